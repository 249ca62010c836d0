/* Makes a humanoid's left and right alike where its shape allows, limb by limb. */
#include "skeleton/humanoid/person.h"

static const float PERFECT_MATCH = 0.97f;
static const float NEAR = 0.04f; /* of the body's size */

typedef struct limb_pair {
    int first, last; /* the left one's joints */
    vec3 *tips[2];
} limb_pair;

static vec3 point_of(const sn_person *person, const limb_pair *pair, int side, int joint) {
    return joint > pair->last ? *pair->tips[side] : person->joints[sn_sided(joint, side)];
}

/* Whether the mirror image of one side's limb lies in a limb as thick. */
static bool has_image(const sn_person *person, const sn_mirror *mirror, const limb_pair *pair,
                      int side) {
    enum { SAMPLES = 3 };
    const sn_solid *solid = &person->shape->solid;
    int looks = 0, misses = 0;
    for (int joint = pair->first; joint <= pair->last; joint++)
        for (int i = 0; i < SAMPLES; i++) {
            vec3 point = vec3_lerp(point_of(person, pair, side, joint),
                                   point_of(person, pair, side, joint + 1), (float)i / SAMPLES);
            float own = sn_solid_radius(solid, point),
                  other = sn_solid_radius(solid, sn_mirror_point(mirror, point));
            if (own == 0 || other < 0.3f * own)
                misses += 2;
            else
                misses += other < 0.55f * own || other > 2 * own + solid->grid.step;
            looks++;
        }
    return 4 * misses <= looks;
}

static bool are_near(const sn_person *person, const sn_mirror *mirror, const limb_pair *pair) {
    for (int joint = pair->first; joint <= pair->last; joint++)
        if (vec3_distance(sn_mirror_point(mirror, point_of(person, pair, SN_LEFT, joint)),
                          point_of(person, pair, SN_RIGHT, joint)) > NEAR)
            return false;
    return true;
}

static void blend(const sn_mirror *mirror, vec3 *left, vec3 *right, float toward_right) {
    *left = vec3_lerp(*left, sn_mirror_point(mirror, *right), toward_right);
    *right = sn_mirror_point(mirror, *left);
}

/* A marker on one side serves both. So does the side whose image fits, when the other has strayed
   into a shield or a sword. Returns whether the pair is now alike. */
static bool mirror_limbs(sn_person *person, const sn_mirror *mirror, limb_pair pair) {
    bool pinned[2] = {false, false}, fits[2];
    for (int joint = pair.first; joint <= pair.last; joint++)
        for (int side = 0; side < 2; side++)
            pinned[side] |= person->pins[sn_sided(joint, side)] != NULL;
    for (int side = 0; side < 2; side++)
        fits[side] = mirror->match >= PERFECT_MATCH || has_image(person, mirror, &pair, side);
    if ((pinned[SN_LEFT] && pinned[SN_RIGHT]) || (!fits[SN_LEFT] && !fits[SN_RIGHT]))
        return false;

    float toward_right = fits[SN_LEFT] == fits[SN_RIGHT] ? 0.5f : (float)fits[SN_RIGHT];
    if (pinned[SN_LEFT] || pinned[SN_RIGHT]) {
        if (!fits[pinned[SN_RIGHT]])
            return false;
        toward_right = (float)pinned[SN_RIGHT];
    } else if (toward_right == 0.5f && !are_near(person, mirror, &pair)) {
        toward_right = 0; /* the mean of two different limbs may lie in neither */
    }
    for (int joint = pair.first; joint <= pair.last; joint++)
        blend(mirror, &person->joints[joint], &person->joints[sn_sided(joint, SN_RIGHT)],
              toward_right);
    blend(mirror, pair.tips[SN_LEFT], pair.tips[SN_RIGHT], toward_right);
    return true;
}

/* A large prop spoils the whole shape's match, but not the plane between the legs. */
static const sn_mirror *plane_between_legs(sn_job *job, const sn_person *person, vec3 across) {
    for (int axis = 0; axis < 3; axis++)
        if (fabsf(vec3_at(vec3_unit(across), axis)) > 0.99f) {
            vec3 middle = vec3_lerp(sn_person_middle(person, SN_LOWER_LEG),
                                    sn_person_middle(person, SN_FOOT), 0.5f);
            sn_mirror plane = {vec3_axis(axis), vec3_at(middle, axis), 0};
            return SN_CLONE(job, sn_mirror, &plane, 1);
        }
    return NULL;
}

const sn_mirror *sn_make_symmetric(sn_job *job, sn_person *person) {
    vec3 across =
        vec3_sub(person->joints[SN_UPPER_LEG], person->joints[sn_sided(SN_UPPER_LEG, SN_RIGHT)]);
    const sn_mirror *mirror = sn_shape_mirror_across(person->shape, across);
    limb_pair legs = {
        SN_UPPER_LEG, SN_TOES, {&person->toe_tips[SN_LEFT], &person->toe_tips[SN_RIGHT]}};
    limb_pair arms = {
        SN_SHOULDER, SN_HAND, {&person->hands[SN_LEFT].tip, &person->hands[SN_RIGHT].tip}};
    if (!mirror) {
        mirror = plane_between_legs(job, person, vec3_cross(person->up, person->front));
        if (!mirror || !are_near(person, mirror, &legs) ||
            !has_image(person, mirror, &legs, SN_LEFT))
            return NULL;
    }
    float lean = fabsf(sn_mirror_height(mirror, person->skull)) +
                 fabsf(sn_mirror_height(mirror, person->joints[SN_CHEST]));
    if (mirror->match < PERFECT_MATCH && lean > NEAR)
        return NULL;

    mirror_limbs(person, mirror, legs);
    person->arm_mirror = mirror_limbs(person, mirror, arms) ? mirror : NULL;
    for (int joint = SN_HIPS; joint <= SN_HEAD; joint++)
        sn_person_place(person, joint, sn_mirror_onto(mirror, person->joints[joint]));
    person->crown = sn_mirror_onto(mirror, person->crown);
    person->up = vec3_unit(vec3_reject(person->up, mirror->normal));
    person->front = vec3_unit(vec3_reject(vec3_reject(person->front, mirror->normal), person->up));
    return mirror;
}
