/* Shoulders, elbows and wrists. */
#include "skeleton/humanoid/person.h"

static const float WRIST_SHARE = 0.73f, WRIST_SPREAD = 0.06f; /* from shoulder to fingertips */
static const float LEAST_HAND = 0.12f;                        /* of the arm's volume */
static const float ELBOW_SHARE = 0.51f;                       /* from shoulder to wrist */

/* The direction of the last stretch, without the very end, where the curve curls into a corner. */
static vec3 heading(const sn_limb *arm) {
    return sn_path_direction(&arm->path, arm->path.length - 0.25f * arm->length,
                             0.15f * arm->length);
}

/* Whether the solid goes on where the arm's curve ends, as when the hand sinks into a skirt. */
static bool ends_buried(const sn_limb *arm) {
    const sn_solid *solid = arm->path.medial->solid;
    vec3 onward = heading(arm);
    float reach = 2 * arm->radius + 2 * solid->grid.step;
    return sn_solid_voxel_at(solid, vec3_add_scaled(arm->end, onward, reach)) &&
           sn_solid_voxel_at(solid, vec3_add_scaled(arm->end, onward, 1.7f * reach));
}

/* The place where the hand ends. A sword or a staff carries the curve on, so the shorter arm tells,
   unless it is the one that is wrong, being cut off where it sinks into the body. */
static void find_hand_ends(const sn_person *person, const float starts[2], float ends[2]) {
    float lengths[2];
    for (int side = 0; side < 2; side++)
        lengths[side] = person->arms[side]->path.length - starts[side];
    float shorter = sn_min(lengths[0], lengths[1]), longer = sn_max(lengths[0], lengths[1]);
    float height = vec3_distance(person->legs[0]->base, person->neck) +
                   (person->legs[0]->path.length + person->legs[1]->path.length) / 2;
    float usual = 0.48f * height;
    bool is_cut_off = ends_buried(person->arms[shorter == lengths[SN_RIGHT]]) ||
                      shorter * longer < sn_square(0.9f * usual);
    float length =
        longer < 1.1f * shorter || (is_cut_off && longer < 1.6f * usual) ? longer : shorter;
    if (length < 0.9f * usual && ends_buried(person->arms[length == lengths[SN_RIGHT]]))
        length = 0.9f * usual;
    for (int side = 0; side < 2; side++)
        ends[side] = starts[side] + length;
}

/* Follows the upper arm's line back into the body, until it is level with the side of the chest or,
   on a hanging arm, comes within the arm's radius of the top of the shoulder. */
static vec3 find_shoulder(const sn_person *person, int side, float length) {
    const sn_limb *arm = person->arms[side];
    const sn_path *path = &arm->path;
    const sn_solid *solid = &person->shape->solid;
    float radius =
        sn_path_typical(path, SN_RADIUS, arm->exit + 0.05f * length, arm->exit + 0.3f * length);
    float upper = arm->exit + 0.13f * length;
    vec3 top = sn_path_point(path, upper);
    vec3 back = vec3_direction(sn_path_point(path, upper + 0.25f * length), top);

    vec3 chest = sn_path_point(&person->spine, sn_path_place(&person->spine, arm->start));
    vec3 outward = vec3_unit(vec3_reject(vec3_sub(arm->start, chest), person->up));
    float inward = sn_max(-vec3_dot(back, outward), 0.05f);
    float wanted = vec3_dot(vec3_sub(arm->start, chest), outward) +
                   radius * (0.2f - 1.2f * sn_square(1 - inward));
    float to_chest = (vec3_dot(vec3_sub(top, chest), outward) - wanted) / inward;
    float to_top = sn_solid_exit(solid, top, back, length) - 1.5f * radius;
    return vec3_add_scaled(top, back, sn_clamp(sn_min(to_chest, to_top), 0, 0.45f * length));
}

/* Below 0 where the arm is narrower than both the forearm and the hand. */
static float narrowness(const sn_path *path, float place, float length) {
    float span = 0.16f * length, sum = 0;
    for (sn_measure measure = SN_GIRTH; measure <= SN_WIDTH; measure++) {
        float here = sn_path_measure(path, measure, place);
        float before =
            sn_path_measure(path, measure, sn_path_peak(path, measure, place - span, place));
        float after =
            sn_path_measure(path, measure, sn_path_peak(path, measure, place, place + span));
        sum += logf(here / after) + 0.5f * sn_max(logf(here / before), -0.3f);
    }
    return sum;
}

static float find_wrist_share(const sn_person *person, const float starts[2], const float ends[2]) {
    enum { STEPS = 30 };
    float best = WRIST_SHARE, least = FLT_MAX;
    for (int step = -STEPS; step <= STEPS; step++) {
        float share = WRIST_SHARE + 0.17f * (float)step / STEPS;
        float cost = sn_square((share - WRIST_SHARE) / WRIST_SPREAD) / 2;
        for (int side = 0; side < 2; side++) {
            const sn_limb *arm = person->arms[side];
            float place = sn_lerp(starts[side], ends[side], share);
            cost += 2.5f * narrowness(&arm->path, place, ends[side] - starts[side]);
            /* A finger's base is narrow too, but little lies beyond it. */
            if (place < arm->path.length && arm->path.length > 0.95f * ends[side])
                cost += 3 * sn_smoothstep(LEAST_HAND, LEAST_HAND / 3,
                                          sn_path_volume_from(&arm->path, place) /
                                              sn_max(arm->volume, 1e-6f));
        }
        if (cost < least) {
            least = cost;
            best = share;
        }
    }
    return best;
}

/* Beyond the curve's end, the line of its last stretch. */
static vec3 point_on_arm(const sn_limb *arm, float place) {
    const sn_path *path = &arm->path;
    vec3 onward = heading(arm);
    return vec3_add_scaled(sn_path_point(path, place), onward, sn_max(place - path->length, 0));
}

void sn_place_arms(sn_person *person) {
    vec3 shoulders[2], wrists[2];
    float starts[2], ends[2];
    for (int side = 0; side < 2; side++) {
        float length = sn_min(person->arms[side]->length, 1.3f * person->arms[!side]->length);
        shoulders[side] = sn_person_place(person, sn_sided(SN_UPPER_ARM, side),
                                          find_shoulder(person, side, length));
        /* As if the curve ran straight from the joint, which it may pass at a distance. */
        const sn_limb *arm = person->arms[side];
        float joined = arm->exit + 0.3f * length;
        starts[side] = joined - vec3_distance(shoulders[side], sn_path_point(&arm->path, joined));
    }
    find_hand_ends(person, starts, ends);
    float share = find_wrist_share(person, starts, ends);
    for (int side = 0; side < 2; side++) {
        const sn_limb *arm = person->arms[side];
        vec3 found = point_on_arm(arm, sn_lerp(starts[side], ends[side], share));
        wrists[side] = sn_person_place(person, sn_sided(SN_HAND, side), found);
        vec3 tip = point_on_arm(arm, ends[side]);
        if (vec3_dot(vec3_sub(tip, wrists[side]), vec3_sub(tip, found)) <
            0.25f * vec3_distance_squared(tip, found))
            tip = vec3_add_scaled(wrists[side], vec3_sub(tip, found), 0.5f);
        person->hands[side].tip = tip;
    }
    share = sn_bend_share(person->arms, shoulders, wrists, ELBOW_SHARE);
    for (int side = 0; side < 2; side++)
        sn_person_place(person, sn_sided(SN_LOWER_ARM, side),
                        sn_bend_point(person->arms[side], shoulders[side], wrists[side], share));
}
