#include "model/joint_frames.h"

#include "model/joint_names.h"

/* Sines of angles: a chain that bends by less is straight; a hint that is nearer to the bone says
   nothing of its roll. */
static const float VISIBLE_BEND = 0.25f, LEAST_ACROSS = 0.05f;

static const vec3 UP = {0, 1, 0}, FRONT = {0, 0, 1};

/* The child that carries the joint's line on, or 0: the one with the longest way to an end, less
   for turning aside. So hips point at the spine, and a hand at its middle finger. */
static int *find_main_children(sn_job *job, const sinew_skeleton *skeleton,
                               const sn_joint_place *places) {
    int *children = SN_NEW(job, int, skeleton->joint_count);
    float *scores = SN_NEW(job, float, skeleton->joint_count);
    float *reaches = SN_NEW(job, float, skeleton->joint_count);
    for (int j = skeleton->joint_count - 1; j > 0; j--) {
        int parent = skeleton->joints[j].parent;
        if (parent < 0 || skeleton->joints[j].twist_source >= 0)
            continue;
        int above = skeleton->joints[parent].parent;
        vec3 here = places[parent].position, step = vec3_sub(places[j].position, here);
        vec3 line = above < 0 ? UP : vec3_unit_or(vec3_sub(here, places[above].position), UP);
        float reach = reaches[j] + vec3_length(step);
        float score = powf(1.1f + vec3_dot(line, vec3_unit(step)), 4) * sqrtf(reach);
        reaches[parent] = sn_max(reaches[parent], reach);
        if (vec3_length(step) > 0 && score >= scores[parent]) {
            scores[parent] = score;
            children[parent] = j;
        }
    }
    return children;
}

/* Where each humanoid joint's tail goes when it flexes, in an upright figure that faces +Z. */
static vec3 *find_known_bends(sn_job *job, const sinew_skeleton *skeleton,
                              const sn_joint_place *places) {
    vec3 *bends = SN_NEW(job, vec3, skeleton->joint_count);
    int joints[SN_HUMANOID_JOINTS];
    sn_find_humanoid_joints(job, skeleton, joints);
    for (int h = 0; h < SN_HUMANOID_JOINTS; h++) {
        int side = h >= sn_sided(SN_SHOULDER, SN_RIGHT), left = h - side * SN_SIDE_JOINTS;
        int hand = joints[sn_sided(SN_HAND, side)], elbow = joints[sn_sided(SN_LOWER_ARM, side)];
        vec3 bend = left == SN_LOWER_LEG                 ? vec3_negate(FRONT)
                    : left == SN_FOOT || left == SN_TOES ? UP
                                                         : FRONT;
        if ((left == SN_HAND || left >= SN_FIRST_FINGER) && hand >= 0 && elbow >= 0) {
            /* With the thumb in front, the palm faces down, or the thigh once the arm hangs. */
            vec3 forearm = vec3_sub(places[hand].position, places[elbow].position);
            bend = side == SN_LEFT ? vec3_cross(forearm, FRONT) : vec3_cross(FRONT, forearm);
        }
        if (joints[h] >= 0)
            bends[joints[h]] = vec3_unit(bend);
    }
    return bends;
}

static quat rotation_along(vec3 y, vec3 bend, quat parent) {
    quat inherited = quat_mul(sn_quat_between(quat_rotate(parent, UP), y), parent);
    vec3 across = vec3_reject(bend, y);
    if (vec3_length(across) < LEAST_ACROSS)
        return quat_unit(inherited);
    vec3 z = vec3_unit(across);
    return sn_quat_from_axes(vec3_cross(y, z), y, z);
}

static quat chosen_rotation(const sn_joint_place *place, vec3 aim, vec3 bend, quat parent,
                            bool continues_parent) {
    if (place->has_rotation && !place->has_tail)
        return place->rotation;
    vec3 before = quat_rotate(place->has_rotation ? place->rotation : parent, UP);
    vec3 y = vec3_unit_or(vec3_sub(place->has_tail ? place->tail : aim, place->position), before);
    if (place->has_rotation)
        return quat_unit(quat_mul(sn_quat_between(before, y), place->rotation));
    vec3 further = vec3_reject(vec3_negate(before), y);
    if (vec3_length(bend) == 0 && continues_parent && vec3_length(further) > VISIBLE_BEND)
        bend = further;
    return rotation_along(y, bend, parent);
}

void sn_place_joints(sn_job *job, sinew_skeleton *skeleton, const sn_joint_place *places) {
    sn_mark mark = sn_scratch_mark(job);
    sn_node *joints = skeleton->joints;
    /* Recognising the joints needs their places. */
    for (int j = 0; j < skeleton->joint_count; j++) {
        joints[j].rest = transform_identity();
        joints[j].rest.translation =
            joints[j].parent < 0 ? places[j].position
                                 : vec3_sub(places[j].position, places[joints[j].parent].position);
    }
    const int *children = find_main_children(job, skeleton, places);
    const vec3 *bends = find_known_bends(job, skeleton, places);
    quat *rotations = SN_NEW(job, quat, skeleton->joint_count);
    for (int j = 0; j < skeleton->joint_count; j++) {
        int parent = joints[j].parent;
        quat above = parent < 0 ? quat_identity() : rotations[parent];
        rotations[j] = chosen_rotation(&places[j], places[children[j] ? children[j] : j].position,
                                       bends[j], above, parent >= 0 && children[parent] == j);
        joints[j].rest.translation = quat_rotate(quat_inverse(above), joints[j].rest.translation);
        joints[j].rest.rotation = quat_unit(quat_mul(quat_inverse(above), rotations[j]));
        joints[j].has_tail = places[j].has_tail;
        if (places[j].has_tail)
            joints[j].tail = (vec3){0, vec3_distance(places[j].tail, places[j].position), 0};
    }
    sn_release(job, mark);
}
