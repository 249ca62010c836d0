/* Tells a humanoid's front from its back. */
#include "skeleton/humanoid/person.h"

vec3 sn_bulge(const sn_person *person, int upper, int side) {
    vec3 from = person->joints[sn_sided(upper, side)],
         joint = person->joints[sn_sided(upper + 1, side)],
         to = person->joints[sn_sided(upper + 2, side)];
    float length = vec3_distance(from, joint) + vec3_distance(joint, to);
    return vec3_scale(vec3_reject(vec3_sub(joint, from), vec3_direction(from, to)),
                      1 / sn_max(length, 1e-4f));
}

/* 1 for a round limb at least twice `radii` long. In a stump or a robe, what looks like a bend or a
   foot is noise. */
static float slenderness(const sn_limb *limb, float radii) {
    return sn_min(limb->tubular / (2 * radii * limb->radius), 1) *
           sn_smoothstep(1.75f, 1.4f, limb->girth / limb->radius);
}

/* Artists and simplifiers alike spend more vertices on a face than on the back of a head. From -1,
   when all those at the height of a face lie behind, to 1. */
static float detail_ahead(const sn_person *person, vec3 front) {
    const sn_surface *surface = person->shape->surface;
    float radius = person->head->bulb_radius, balance = 0, total = FLT_MIN;
    float chin = sn_max(-radius, vec3_dot(vec3_sub(person->neck, person->skull), person->up));
    for (uint32_t v = 0; v < surface->vertex_count; v++) {
        vec3 offset = vec3_sub(surface->positions[v], person->skull);
        float height = vec3_dot(offset, person->up);
        if (height < chin || height > radius / 2 || vec3_length(offset) > 2 * radius)
            continue;
        float ahead = vec3_dot(vec3_unit(vec3_reject(offset, person->up)), front);
        balance += ahead * fabsf(ahead);
        total += ahead * ahead;
    }
    return balance / total;
}

/* Toes and knees point ahead and elbows back, the face juts out and has the detail, and an upright
   figure usually looks along +Z. */
float sn_facing(const sn_person *person, vec3 front) {
    float evidence = front.z * sn_max(person->up.y, 0) + 1.5f * detail_ahead(person, front);
    for (int side = 0; side < 2; side++) {
        evidence += slenderness(person->legs[side], 1) *
                    sn_clamp(vec3_dot(person->feet_ahead[side], front), -1.5f, 1.5f);
        evidence +=
            slenderness(person->legs[side], 4) *
            sn_clamp(5 * vec3_dot(sn_bulge(person, SN_UPPER_LEG, side), front), -0.8f, 0.8f);
        evidence -=
            slenderness(person->arms[side], 4) *
            sn_clamp(4 * vec3_dot(sn_bulge(person, SN_UPPER_ARM, side), front), -0.5f, 0.5f);
    }
    return evidence + sn_clamp(vec3_dot(vec3_sub(person->skull, person->neck), front) /
                                   person->head->bulb_radius,
                               -0.4f, 0.4f);
}
