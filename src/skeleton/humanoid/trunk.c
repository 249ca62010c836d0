/* The head, the neck, the spine and the collar bones. */
#include "skeleton/humanoid/person.h"

/* From the middle of the hip joints to the neck's joint. */
static const float SPINE_SHARES[] = {
    [SN_HIPS] = 0.05f, [SN_SPINE] = 0.24f, [SN_CHEST] = 0.47f, [SN_UPPER_CHEST] = 0.71f};

void sn_place_head(sn_person *person) {
    const sn_limb *head = person->head;
    const sn_solid *solid = &person->shape->solid;
    vec3 pelvis = vec3_lerp(person->legs[0]->start, person->legs[1]->start, 0.5f);
    person->skull = sn_path_point(&head->path, head->bulb);
    person->neck = sn_path_point(&head->path, head->narrow);
    vec3 shoulders = vec3_lerp(person->arms[0]->start, person->arms[1]->start, 0.5f);
    person->up = vec3_unit_or(
        vec3_add(vec3_sub(person->neck, pelvis), vec3_scale(vec3_sub(person->skull, pelvis), 0.2f)),
        vec3_axis(1));
    if (vec3_dot(vec3_sub(person->neck, shoulders), person->up) < 0)
        person->neck = vec3_add_scaled(shoulders, person->up, person->arms[0]->radius / 2);

    vec3 rising = vec3_unit(
        vec3_add_scaled(vec3_sub(person->skull, person->neck), person->up, head->bulb_radius));
    float to_skull = sn_max(vec3_dot(vec3_sub(person->skull, person->neck), rising), 0);
    /* The head nods on the top of the neck, low in the skull; in a big head, at its very base. */
    float neck_radius = sn_solid_radius(solid, person->neck);
    float above = sn_clamp(to_skull - 0.6f * head->bulb_radius, 0, 1.3f * neck_radius);
    above *= sn_clamp(3 * neck_radius / head->bulb_radius - 0.7f, 0.2f, 1);
    vec3 joint = sn_person_place(person, SN_HEAD, vec3_add_scaled(person->neck, rising, above));
    person->crown = vec3_add_scaled(joint, rising, sn_max(to_skull - above, 0) + head->bulb_radius);
}

static void place_neck(sn_person *person, vec3 hips) {
    vec3 head = person->joints[SN_HEAD], shoulders = sn_person_middle(person, SN_UPPER_ARM);
    float trunk = vec3_distance(hips, head),
          radius = sn_solid_radius(&person->shape->solid, person->neck);
    float free = sn_max(vec3_dot(vec3_sub(person->neck, shoulders), person->up), 0);
    vec3 neck = vec3_add_scaled(person->neck,
                                vec3_direction(person->neck, vec3_lerp(shoulders, hips, 0.2f)),
                                sn_max(0.45f * free, sn_min(0.5f * radius, free)));
    if (vec3_dot(vec3_sub(head, neck), person->up) < 0.08f * trunk)
        neck = vec3_lerp(head, hips, 0.08f);
    sn_person_place(person, SN_NECK, neck);
}

/* The middle of the trunk near a point of the straight line from hips to neck. */
static vec3 trunk_offset(const sn_person *person, vec3 hips, vec3 neck, float share) {
    vec3 point = vec3_lerp(hips, neck, share), along = vec3_direction(hips, neck);
    vec3 inside = sn_path_point(&person->spine, sn_path_place(&person->spine, point));
    return vec3_reject(vec3_sub(inside, point), along);
}

void sn_place_spine(sn_person *person) {
    vec3 hips = sn_person_middle(person, SN_UPPER_LEG);
    place_neck(person, hips);
    vec3 neck = person->joints[SN_NECK];
    /* One smooth arc, since the curve of a stout trunk wanders; nearer the back, as a spine is. */
    vec3 arc = {0};
    for (int i = 0; i < 5; i++)
        arc = vec3_add_scaled(arc, trunk_offset(person, hips, neck, 0.3f + 0.1f * (float)i), 0.2f);
    float depth =
        sn_solid_radius(&person->shape->solid, vec3_add(vec3_lerp(hips, neck, 0.5f), arc));
    arc = vec3_add_scaled(arc, person->front, -0.15f * depth);
    for (int joint = SN_HIPS; joint <= SN_UPPER_CHEST; joint++) {
        float share = SPINE_SHARES[joint];
        sn_person_place(
            person, joint,
            vec3_add_scaled(vec3_lerp(hips, neck, share), arc, 4 * share * (1 - share)));
    }
    vec3 collar = vec3_lerp(sn_person_middle(person, SN_UPPER_ARM),
                            vec3_lerp(person->joints[SN_UPPER_CHEST], neck, 0.7f), 0.6f);
    for (int side = 0; side < 2; side++)
        sn_person_place(person, sn_sided(SN_SHOULDER, side),
                        vec3_lerp(collar, person->joints[sn_sided(SN_UPPER_ARM, side)], 0.25f));
}
