/* Places a humanoid's joints, tells its left from its right, and makes the two sides alike. */
#include "skeleton/humanoid/person.h"

static void place_joints(sn_person *person) {
    sn_place_head(person);
    sn_place_arms(person);
    sn_place_legs(person);
    sn_place_spine(person);
}

static vec3 sided(const sn_person *person, int left_joint, int side) {
    return person->joints[sn_sided(left_joint, side)];
}

static vec3 across(const sn_person *person, int left_joint) {
    return vec3_sub(sided(person, left_joint, SN_LEFT), sided(person, left_joint, SN_RIGHT));
}

/* Positive if the sided markers lie on the limbs that they name. */
static float marked_facing(const sn_person *person, const vec3 *const pins[SN_HUMANOID_JOINTS]) {
    float evidence = 0;
    for (int joint = SN_SHOULDER; joint < SN_FIRST_FINGER; joint++)
        for (int side = 0; side < 2; side++) {
            const vec3 *pin = pins[sn_sided(joint, side)];
            if (pin)
                evidence += vec3_distance(*pin, sided(person, joint, !side)) -
                            vec3_distance(*pin, sided(person, joint, side));
        }
    return evidence;
}

static void swap_limbs(const sn_limb *pair[2]) {
    const sn_limb *first = pair[0];
    pair[0] = pair[1];
    pair[1] = first;
}

/* Places the joints once to see which way the body faces, and sorts the limbs by it. */
static void find_sides(sn_job *job, sn_person *person) {
    vec3 legs =
        vec3_add(vec3_sub(person->legs[0]->start, person->legs[1]->start),
                 vec3_sub(sn_path_point(&person->legs[0]->path, person->legs[0]->exit / 2),
                          sn_path_point(&person->legs[1]->path, person->legs[1]->exit / 2)));
    if (vec3_dot(legs, vec3_sub(person->arms[0]->start, person->arms[1]->start)) < 0)
        swap_limbs(person->arms);
    place_joints(person);
    vec3 left =
        vec3_add(vec3_unit(across(person, SN_UPPER_ARM)), vec3_unit(across(person, SN_UPPER_LEG)));
    person->front = vec3_unit_or(vec3_cross(left, person->up), vec3_perpendicular(person->up));

    const vec3 *pins[SN_HUMANOID_JOINTS];
    for (int joint = 0; joint < SN_HUMANOID_JOINTS; joint++)
        pins[joint] = sn_shape_marker(person->shape, sn_humanoid_name(job, joint, SN_VRM));
    float marked = marked_facing(person, pins);
    if ((marked != 0 ? marked : sn_facing(person, person->front)) < 0) {
        swap_limbs(person->legs);
        swap_limbs(person->arms);
        person->front = vec3_negate(person->front);
    }
    for (int joint = 0; joint < SN_HUMANOID_JOINTS; joint++)
        person->pins[joint] = pins[joint];
}

/* The hinge of an elbow or a knee: from the bend where there is one, else square to `usual`. */
static vec3 hinge_of(const sn_person *person, int upper, int side, vec3 usual) {
    vec3 line = vec3_direction(sided(person, upper, side), sided(person, upper + 2, side));
    vec3 seen = vec3_negate(sn_bulge(person, upper, side));
    float trust = sn_smoothstep(0.04f, 0.2f, vec3_length(seen));
    trust *= vec3_dot(vec3_unit(seen), usual) > -0.5f || vec3_length(seen) > 0.15f ? 1.f : 0;
    vec3 bend = vec3_lerp(vec3_unit(vec3_reject(usual, line)), vec3_unit(seen), trust);
    return vec3_unit_or(vec3_cross(line, bend), vec3_cross(person->up, person->front));
}

static int add_joint(sn_job *job, sn_sketch *sketch, const sn_person *person, int joint, int parent,
                     vec3 tail, vec3 hinge) {
    vec3 position = person->joints[joint];
    return sn_sketch_add(
        job, sketch,
        (sn_sketch_joint){.position = position,
                          .tail = tail,
                          .parent = parent,
                          .humanoid = joint,
                          .bend = vec3_cross(hinge, vec3_direction(position, tail))});
}

static void add_fingers(sn_job *job, sn_sketch *sketch, const sn_hand *hand, int side, int parent) {
    for (int finger = 0; finger < SN_FINGERS; finger++) {
        if (!hand->has[finger])
            continue;
        /* A thumb closes across the palm. */
        vec3 bend = hand->palm;
        if (finger == 0)
            bend = vec3_add_scaled(vec3_scale(bend, 0.6f),
                                   vec3_direction(hand->fingers[0][1], hand->tip), 1);
        sn_sketch_joint first = {
            .parent = parent, .humanoid = sn_finger_joint(side, finger, 0), .bend = bend};
        sn_sketch_add_chain(job, sketch, first, hand->fingers[finger], SN_FINGER_JOINTS + 1);
    }
    sketch->finger_counts[side] = hand->finger_count;
}

static void add_limbs(sn_job *job, sn_sketch *sketch, const sn_person *person, int side) {
    const sn_hand *hand = &person->hands[side];
    vec3 forward = vec3_add_scaled(person->front, person->up,
                                   0.05f); /* still defined for an arm held forward */
    vec3 elbow = hinge_of(person, SN_UPPER_ARM, side, vec3_unit(forward));
    int parent = SN_UPPER_CHEST;
    for (int joint = SN_SHOULDER; joint <= SN_HAND; joint++) {
        vec3 tail = joint == SN_HAND ? hand->tip : sided(person, joint + 1, side);
        vec3 along = vec3_direction(sided(person, joint, side), tail);
        vec3 hinge = joint == SN_SHOULDER ? vec3_cross(along, person->front) : elbow;
        if (joint == SN_HAND && vec3_length(hand->palm) > 0)
            hinge = vec3_cross(along, hand->palm);
        parent = add_joint(job, sketch, person, sn_sided(joint, side), parent, tail, hinge);
    }
    add_fingers(job, sketch, hand, side, parent);

    vec3 back = vec3_negate(vec3_add_scaled(person->front, person->up, 0.05f));
    vec3 knee = hinge_of(person, SN_UPPER_LEG, side, vec3_unit(back));
    parent = SN_HIPS;
    for (int joint = SN_UPPER_LEG; joint <= SN_TOES; joint++)
        parent = add_joint(
            job, sketch, person, sn_sided(joint, side), parent,
            joint == SN_TOES ? person->toe_tips[side] : sided(person, joint + 1, side), knee);
}

/* Up is along the trunk, unless the body leans far over legs that stand on a floor, as a raptor's
 * does. */
static vec3 stance(const sn_person *person) {
    vec3 feet = sn_person_middle(person, SN_TOES), left = vec3_cross(person->up, person->front);
    vec3 legs =
        vec3_unit(vec3_reject(vec3_sub(sn_person_middle(person, SN_UPPER_LEG), feet), left));
    for (int axis = 0; axis < 3 && vec3_dot(legs, person->up) < 0.8f && person->up.y < 0.95f;
         axis++) {
        float along = vec3_at(legs, axis),
              floor = vec3_at(along > 0 ? person->shape->box.low : person->shape->box.high, axis);

        if (fabsf(along) > 0.85f && fabsf(vec3_at(feet, axis) - floor) < 0.05f)
            return legs;
    }
    return person->up;
}

sn_sketch sn_fit_humanoid(sn_job *job, const sn_shape *shape, const sn_reading *reading,
                          sn_humanoid_options options) {
    sn_person person = {.shape = shape,
                        .legs = {reading->rear[0], reading->rear[1]},
                        .arms = {sn_arm_to_hand(job, reading->front[0], reading->front[1]),
                                 sn_arm_to_hand(job, reading->front[1], reading->front[0])},
                        .head = reading->head};
    person.spine = sn_path_between(job, sn_reading_medial(reading), reading->rear[0]->path.nodes[0],
                                   sn_limb_end(reading->head));
    find_sides(job, &person);
    place_joints(&person);
    if (options.by_length)
        sn_place_by_length(&person);
    sn_sketch sketch = {
        .head = SN_HEAD, .mirror = sn_make_symmetric(job, &person), .has_front = true};
    if (options.fingers)
        sn_find_hands(job, &person);

    vec3 left = vec3_cross(person.up, person.front);
    sketch.up = stance(&person);
    sketch.front = vec3_cross(left, sketch.up);
    for (int joint = SN_HIPS; joint <= SN_HEAD; joint++)
        add_joint(job, &sketch, &person, joint, joint - 1,
                  joint == SN_HEAD ? person.crown : person.joints[joint + 1], left);
    for (int side = 0; side < 2; side++)
        add_limbs(job, &sketch, &person, side);
    return sketch;
}
