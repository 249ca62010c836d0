/* Two humanoids: limbs joint for joint, spines and necks by length, and the rest by name. */
#include "model/joint_names.h"
#include "motion/match.h"
#include "motion/recognise.h"

static int left_twin(int slot) {
    return slot >= SN_SHOULDER + SN_SIDE_JOINTS ? slot - SN_SIDE_JOINTS : slot;
}

static bool is_upper(int slot) {
    return left_twin(slot) == SN_UPPER_ARM || left_twin(slot) == SN_UPPER_LEG;
}

static bool is_lower(int slot) { return slot > 0 && is_upper(slot - 1); }
static bool is_finger(int slot) { return left_twin(slot) >= SN_FIRST_FINGER; }

/* Where the joint's bone ends, or -1. With `whole_limb`, an upper bone takes the lower one in. */
static int bone_end(const sn_body *body, int slot, bool whole_limb) {
    const int *joints = &body->humanoid[slot];
    int end;
    if (is_finger(slot))
        end = sn_body_next(body, joints[0]);
    else if (whole_limb && is_upper(slot))
        end = joints[2] >= 0 ? joints[2] : sn_body_last(body, joints[0]);
    else
        end = joints[1] >= 0 ? joints[1] : sn_body_last(body, joints[0]);
    return end >= 0 && vec3_distance(body->rest[end], body->rest[joints[0]]) > 0 ? end : -1;
}

static bool has_bone(int slot) { return is_upper(slot) || is_lower(slot) || is_finger(slot); }

sn_drive sn_humanoid_drive(const sn_match *match, int own, int other) {
    const sn_body *target = match->target, *source = match->source;
    int joint = source->humanoid[other];
    sn_drive drive = sn_drive_of(is_finger(own) ? SN_DRIVE_BEND : SN_DRIVE_COPY, joint);
    if (!has_bone(own) || !has_bone(other))
        return drive;
    bool whole_limb = is_upper(own) && is_upper(other) &&
                      (target->humanoid[own + 1] < 0 || source->humanoid[other + 1] < 0);
    drive.aim_from = joint;
    drive.aim_to = bone_end(source, other, whole_limb);
    drive.aim = drive.aim_to < 0 ? -1 : bone_end(target, own, whole_limb);
    /* Twist joints inside the source's upper bone add to its twist. */
    int middle = is_upper(other) ? source->humanoid[other + 1] : -1;
    if (drive.aim >= 0 && middle >= 0 &&
        sn_body_holds(source, joint, source->points[middle].parent))
        drive.sources[0] = drive.sources[1] = source->points[middle].parent;
    return drive;
}

/* Fingers that were not captured stand out stiff; the character's own look better. */
static bool has_live_fingers(const sn_body *body, int side) {
    for (int finger = 0; finger < SN_FINGERS; finger++) {
        const int *joints = &body->humanoid[sn_finger_joint(side, finger, 0)];
        for (int f = 0; joints[0] >= 0 && joints[1] >= 0 && f < body->poses.frame_count; f++) {
            const quat *turns = sn_take_frame(&body->poses, f).turns;
            quat above = turns[sn_max_int(body->points[joints[0]].parent, 0)];
            if (quat_angle(quat_mul(quat_inverse(above), turns[joints[1]])) > 0.01f)
                return true;
        }
    }
    return false;
}

static void match_limbs(sn_match *match) {
    const sn_body *target = match->target, *source = match->source;
    for (int side = SN_LEFT; side <= SN_RIGHT; side++) {
        int last = has_live_fingers(source, side) ? SN_SHOULDER + SN_SIDE_JOINTS : SN_FIRST_FINGER;
        for (int slot = sn_sided(SN_SHOULDER, side); slot < sn_sided(last, side); slot++)
            if (sn_body_is_joint(target, target->humanoid[slot]) &&
                sn_body_is_joint(source, source->humanoid[slot]))
                match->drives[target->humanoid[slot]] = sn_humanoid_drive(match, slot, slot);
    }
}

/* The child of `top` on the way to `below`, or -1. */
static int child_toward(const sn_body *body, int top, int below) {
    while (below >= 0 && body->points[below].parent != top)
        below = body->points[below].parent;
    return below;
}

/* The joints above the hips. Any that also carry the legs stay with the hips. */
static sn_chain spine_of(sn_job *job, const sn_body *body) {
    int hips = body->leg_count == 2 ? sn_body_fork(body, body->legs[0].upper, body->chest) : -1;
    hips = hips >= 0 && hips != body->chest ? hips : body->base;
    return sn_chain_between(job, body, child_toward(body, hips, body->chest), body->chest,
                            sn_girdle_of(body, body->rest, SN_UPPER_ARM).middle);
}

static sn_chain neck_of(sn_job *job, const sn_body *body) {
    int head = body->humanoid[SN_HEAD], arm = body->humanoid[SN_UPPER_ARM];
    int top = head < 0 || arm < 0 ? body->chest : sn_body_fork(body, head, arm);
    if (head < 0 || top < 0)
        return (sn_chain){0};
    return sn_chain_between(job, body, child_toward(body, top, head), body->points[head].parent,
                            body->rest[head]);
}

/* A source without a neck lends the target's half of the head's turn. */
static void match_neck(sn_job *job, sn_match *match) {
    const sn_body *source = match->source;
    sn_chain own = neck_of(job, match->target), other = neck_of(job, source);
    sn_match_by_length(match, own, other);
    for (int k = 0; other.count == 0 && k < own.count; k++) {
        sn_drive *drive = &match->drives[own.joints[k]];
        *drive = sn_drive_of(SN_DRIVE_COPY, source->chest);
        drive->sources[1] = source->humanoid[SN_HEAD];
        drive->blend = 0.5f;
    }
}

static void match_trunk(sn_job *job, sn_match *match) {
    const sn_body *target = match->target, *source = match->source;
    sn_match_by_length(match, spine_of(job, target), spine_of(job, source));
    int own_head = target->humanoid[SN_HEAD], head = source->humanoid[SN_HEAD];
    if (own_head >= 0 && head >= 0) {
        match_neck(job, match);
        match->drives[own_head] = sn_drive_of(SN_DRIVE_COPY, head);
    }
    match->drives[target->chest] = sn_drive_of(SN_DRIVE_COPY, source->chest);
    match->drives[target->base] = sn_drive_of(SN_DRIVE_COPY, source->base);
    if (target->chest == target->base) {
        match->drives[target->base].sources[1] = source->chest;
        match->drives[target->base].blend = 0.5f;
    }
}

/* Other rigs' twist joints on a forearm turn with the hand, by how far down they sit. */
static void find_roll_joints(sn_match *match, int side) {
    const sn_body *body = match->target;
    int elbow = body->humanoid[sn_sided(SN_LOWER_ARM, side)];
    int hand = body->humanoid[sn_sided(SN_HAND, side)];
    if (elbow < 0 || hand < 0 || match->drives[hand].kind != SN_DRIVE_COPY)
        return;
    for (int j = 0; j < body->skeleton.joint_count; j++) {
        const sn_node *joint = &body->skeleton.joints[j];
        if (j == elbow || joint->twist_source >= 0 || match->drives[j].kind != SN_DRIVE_NONE ||
            !sn_body_holds(body, elbow, j) || sn_body_holds(body, hand, j) ||
            !(sn_body_holds(body, j, hand) || sn_read_joint_name(joint->name).twist))
            continue;
        float along = sn_projection(body->rest[j], body->rest[elbow], body->rest[hand]);
        match->drives[j] =
            (sn_drive){SN_DRIVE_ROLL, {elbow, elbow}, sn_clamp(along, 0, 1), hand, -1, -1};
    }
}

/* Tails, jaws, eyes and hair, where both rigs hang the same name under matched joints. */
static void match_namesakes(sn_job *job, sn_match *match) {
    const sn_body *target = match->target, *source = match->source;
    const int *namesakes = sn_namesakes(job, &target->skeleton, &source->skeleton);
    for (int j = 0; j < target->skeleton.joint_count; j++) {
        int parent = target->points[j].parent, twin = namesakes[j];
        sn_name_meaning meaning = sn_read_joint_name(target->skeleton.joints[j].name);
        bool is_extra = meaning.part == SN_PART_UNKNOWN || meaning.part == SN_PART_TAIL;
        if (twin >= 0 && parent >= 0 && is_extra && !meaning.twist &&
            match->drives[j].kind == SN_DRIVE_NONE && source->points[twin].parent >= 0 &&
            source->points[twin].parent == sn_matched_source(match, parent))
            match->drives[j] = sn_drive_of(SN_DRIVE_RELATIVE, twin);
    }
}

void sn_match_humanoids(sn_job *job, sn_match *match) {
    match_trunk(job, match);
    match_limbs(match);
    find_roll_joints(match, SN_LEFT);
    find_roll_joints(match, SN_RIGHT);
    if (match->target->by_names && match->source->by_names && match->source->rest_is_pose)
        match_namesakes(job, match);
}
