/*
 * The fit of Ramirez Flores's thesis, section 2.5: each joint of a template lies at the same
 * normalised length along the curve, from the hips to a limb's end, as it does in the template.
 */
#include "skeleton/humanoid/person.h"

/* The template: a grown person of height 1 in a T-pose, with the ends of head, hand and foot. */
static const vec3 TEMPLATE[SN_FIRST_FINGER] = {
    [SN_HIPS] = {0, 0.54f, 0},           [SN_SPINE] = {0, 0.6f, 0},
    [SN_CHEST] = {0, 0.67f, 0},          [SN_UPPER_CHEST] = {0, 0.75f, 0},
    [SN_NECK] = {0, 0.845f, 0},          [SN_HEAD] = {0, 0.9f, 0},
    [SN_SHOULDER] = {0.03f, 0.78f, 0},   [SN_UPPER_ARM] = {0.105f, 0.81f, 0},
    [SN_LOWER_ARM] = {0.26f, 0.81f, 0},  [SN_HAND] = {0.41f, 0.81f, 0},
    [SN_UPPER_LEG] = {0.05f, 0.52f, 0},  [SN_LOWER_LEG] = {0.05f, 0.285f, 0},
    [SN_FOOT] = {0.05f, 0.045f, -0.01f}, [SN_TOES] = {0.05f, 0.01f, 0.07f},
};
static const vec3 CROWN = {0, 1, 0}, FINGERTIP = {0.515f, 0.81f, 0},
                  TOE_TIP = {0.05f, 0.01f, 0.11f};

/* Places the joints `first` to `last`, a chain that leaves the template's joint `base`. */
static void place_chain(sn_person *person, const sn_path *path, int base, int first, int last,
                        vec3 end, int side) {
    float lengths[SN_FIRST_FINGER], total = 0;
    for (int joint = first; joint <= last; joint++)
        lengths[joint] = total +=
            vec3_distance(TEMPLATE[joint == first ? base : joint - 1], TEMPLATE[joint]);
    total += vec3_distance(TEMPLATE[last], end);
    for (int joint = first; joint <= last; joint++)
        sn_person_place(person, sn_sided(joint, side),
                        sn_path_point(path, path->length * lengths[joint] / total));
}

void sn_place_by_length(sn_person *person) {
    place_chain(person, &person->spine, SN_HIPS, SN_HIPS, SN_HEAD, CROWN, 0);
    person->crown = person->head->end;
    for (int side = 0; side < 2; side++) {
        place_chain(person, &person->arms[side]->path, SN_UPPER_CHEST, SN_SHOULDER, SN_HAND,
                    FINGERTIP, side);
        place_chain(person, &person->legs[side]->path, SN_HIPS, SN_UPPER_LEG, SN_TOES, TOE_TIP,
                    side);
        person->hands[side].tip = person->arms[side]->end;
        person->toe_tips[side] = person->legs[side]->end;
    }
}
