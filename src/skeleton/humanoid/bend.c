/* Elbows and knees: where a limb bends, or else where bodies usually have them. */
#include "skeleton/humanoid/person.h"

static const float USUAL_SPREAD = 0.05f; /* of a joint's share among bodies */
static const float CURVE_NOISE =
    0.012f; /* how far a straight limb's curve strays, in its lengths */

float sn_bend_share(const sn_limb *const limbs[2], const vec3 from[2], const vec3 to[2],
                    float usual) {
    enum { STEPS = 20 };
    float starts[2], ends[2], best = usual, least = FLT_MAX;
    for (int side = 0; side < 2; side++) {
        starts[side] = sn_path_place(&limbs[side]->path, from[side]);
        ends[side] = sn_path_place(&limbs[side]->path, to[side]);
    }
    for (int step = -STEPS; step <= STEPS; step++) {
        float share = usual + 0.2f * (float)step / STEPS;
        float cost = sn_square((share - usual) / USUAL_SPREAD);
        for (int side = 0; side < 2; side++) {
            const sn_path *path = &limbs[side]->path;
            float length = sn_max(ends[side] - starts[side], 1e-3f),
                  place = starts[side] + share * length;
            /* Near the trunk the curve swerves toward the spine, and a stout limb's is vague. */
            float noise = CURVE_NOISE * length + 0.06f * limbs[side]->radius;
            float straying = sn_path_straying(path, starts[side] + 0.2f * length, place) +
                             sn_path_straying(path, place, ends[side] - 0.08f * length);
            cost += 4 * straying / length / sn_square(noise);
        }
        if (cost < least) {
            least = cost;
            best = share;
        }
    }
    return best;
}

vec3 sn_bend_point(const sn_limb *limb, vec3 from, vec3 to, float share) {
    const sn_path *path = &limb->path;
    float start = sn_path_place(path, from), end = sn_path_place(path, to);
    if (end - start < 4 * path->medial->spacing)
        return vec3_lerp(from, to, share);
    /* The curve may reach the upper joint late or early, so lengths count from the joint itself. */
    float place = sn_lerp(start, end, share);
    for (int round = 0; round < 3; round++) {
        vec3 point = sn_path_point(path, place);
        float upper = vec3_distance(from, point), lower = vec3_distance(point, to);
        place = sn_clamp(place + share * (upper + lower) - upper, start, end);
    }
    float span = sn_min(limb->radius, (end - start) / 4);
    vec3 point = sn_path_point(path, place);
    vec3 chord =
        vec3_lerp(sn_path_point(path, place - span), sn_path_point(path, place + span), 0.5f);
    return vec3_add_scaled(point, vec3_sub(point, chord), 0.5f);
}
