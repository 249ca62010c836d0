#include "geometry/oriented_box.h"

#include "geometry/hull.h"

/* More points than this change the hull's axes too little to pay for themselves. */
enum { MOST_HULL_POINTS = 2000 };

sn_oriented_box sn_oriented_box_around(sn_job *job, const vec3 *points, uint32_t count,
                                       vec3 *centroid) {
    sn_mark mark = sn_scratch_mark(job);
    uint32_t sample_count = count < MOST_HULL_POINTS ? count : MOST_HULL_POINTS;
    vec3 *samples = SN_NEW(job, vec3, sample_count);
    for (uint64_t i = 0; i < sample_count; i++)
        samples[i] = points[i * count / sample_count];
    sn_hull hull = sn_convex_hull(job, samples, sample_count);

    sn_eigen eigen;
    if (!sn_hull_moments(&hull, centroid, &eigen))
        eigen = sn_principal_axes(samples, NULL, sample_count, centroid);
    sn_release(job, mark);

    sn_oriented_box box = {.axes = {eigen.axes[0], eigen.axes[1], eigen.axes[2]}};
    sn_oriented_box_fit(&box, points, count);
    return box;
}

void sn_oriented_box_fit(sn_oriented_box *box, const vec3 *points, uint32_t count) {
    box->centre = points[0];
    for (int a = 0; a < 3; a++) {
        float low = 0, high = 0;
        for (uint32_t i = 0; i < count; i++) {
            float along = vec3_dot(vec3_sub(points[i], points[0]), box->axes[a]);
            low = sn_min(low, along);
            high = sn_max(high, along);
        }
        box->centre = vec3_add_scaled(box->centre, box->axes[a], (low + high) / 2);
        box->reach[a] = (high - low) / 2;
    }
}

int sn_oriented_box_nearest_axis(const sn_oriented_box *box, vec3 direction, int first) {
    int nearest = first;
    for (int a = first + 1; a < 3; a++)
        if (fabsf(vec3_dot(box->axes[a], direction)) >
            fabsf(vec3_dot(box->axes[nearest], direction)))
            nearest = a;
    return nearest;
}

void sn_oriented_box_turn(sn_oriented_box *box, int axis, vec3 direction, float share,
                          float largest) {
    if (vec3_dot(box->axes[axis], direction) < 0)
        direction = vec3_negate(direction);
    quat turn = sn_quat_slerp(quat_identity(), sn_quat_between(box->axes[axis], direction), share);
    if (quat_angle(turn) > largest)
        return;
    for (int a = 0; a < 3; a++)
        box->axes[a] = vec3_unit(quat_rotate(turn, box->axes[a]));
}

affine sn_oriented_box_to_cube(const sn_oriented_box *box) {
    /* A flat box gets some thickness, so that the matrix has an inverse. */
    float least = 1e-3f * sn_max(box->reach[0], sn_max(box->reach[1], box->reach[2]));
    return sn_affine_inverse((affine){vec3_scale(box->axes[0], sn_max(box->reach[0], least)),
                                      vec3_scale(box->axes[1], sn_max(box->reach[1], least)),
                                      vec3_scale(box->axes[2], sn_max(box->reach[2], least)),
                                      box->centre});
}
