/* The rear patch's arcs: rational quadratic Bezier curves (section 6.2.2). */
#include "deform/patch/patcher.h"

enum { CHORDS = 4 }; /* that stand for half an arc when its length is measured */

sn_patch_arc_shape sn_patch_arc_shape_of(sinew_patch_arc arc) {
    /* The paper's points are InB = 0, Vm = 0.5, Ip = 1 and Vk = -0.5. */
    static const sn_patch_arc_shape shapes[] = {[SINEW_PATCH_ARC_REDUCED] = {1, 0.5f},
                                                [SINEW_PATCH_ARC_INTERSECTION] = {1, 0},
                                                [SINEW_PATCH_ARC_MEAN] = {0.5f, 0},
                                                [SINEW_PATCH_ARC_IN_BETWEEN] = {0, -0.5f}};
    return shapes[arc];
}

/* The conic that starts at the origin. */
static vec3 conic(vec3 control, vec3 end, float weight, float t) {
    float middle = 2 * weight * t * (1 - t), last = t * t;
    float total = sn_square(1 - t) + middle + last;
    return vec3_add_scaled(vec3_scale(control, middle / total), end, last / total);
}

vec3 sn_patch_half_arc(vec3 shoulder, vec3 apex, vec3 end, float weight, float share) {
    /* Half of a conic is again one, with this control point and weight. */
    vec3 control = vec3_sub(vec3_lerp(apex, end, 1 / (1 + weight)), shoulder);
    weight = sqrtf((1 + weight) / 2);
    end = vec3_sub(end, shoulder);

    float lengths[CHORDS], left = 0;
    vec3 previous = {0, 0, 0};
    for (int i = 0; i < CHORDS; i++) {
        vec3 point = conic(control, end, weight, (float)(i + 1) / CHORDS);
        left += lengths[i] = vec3_distance(previous, point);
        previous = point;
    }
    left *= share;
    int chord = 0;
    for (; chord < CHORDS - 1 && left > lengths[chord]; chord++)
        left -= lengths[chord];
    float t = ((float)chord + left / sn_max(lengths[chord], FLT_MIN)) / CHORDS;
    return vec3_add(shoulder, conic(control, end, weight, t));
}
