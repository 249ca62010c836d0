#include "skeleton/placement.h"

/* The nearest of the six coordinate directions, if it is square to `across`. */
static vec3 nearest_axis(vec3 direction, vec3 across) {
    vec3 nearest = {0};
    float best = -1;
    for (int axis = 0; axis < 3; axis++) {
        float along = vec3_at(direction, axis);
        if (fabsf(along) > best && fabsf(vec3_at(across, axis)) < 0.5f) {
            best = fabsf(along);
            nearest = vec3_scale(vec3_axis(axis), along < 0 ? -1.f : 1.f);
        }
    }
    return nearest;
}

void sn_settle_axes(sn_sketch *sketch) {
    /* A mirror plane that is oblique shows that the file's axes mean nothing, as in a raw scan. */
    const float square = 0.995f, clear_mirror = 0.85f, leaning = 0.6f;
    vec3 none = {0}, up = nearest_axis(sketch->up, none);
    if (sketch->up.y > leaning)
        up = vec3_axis(1);
    const sn_mirror *mirror = sketch->mirror;
    if (mirror && mirror->match > clear_mirror &&
        vec3_dot(mirror->normal, nearest_axis(mirror->normal, none)) < square) {
        if (fabsf(vec3_dot(mirror->normal, up)) < 0.05f && vec3_dot(up, sketch->up) > 0.95f)
            sketch->up = up;
        sketch->front = vec3_unit(vec3_reject(sketch->front, sketch->up));
        return;
    }
    sketch->up = up;
    vec3 front = vec3_unit(vec3_reject(sketch->front, up));
    sketch->front = up.y == 1 && front.z > leaning ? vec3_axis(2) : nearest_axis(front, up);
}

affine sn_placement(const sn_sketch *sketch, const sn_shape *shape) {
    if (sketch->up.y == 1 && sketch->front.z == 1)
        return affine_identity();
    return sn_affine_inverse(sn_sketch_floor(sketch, shape));
}
