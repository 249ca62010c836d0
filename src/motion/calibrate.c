#include "motion/calibrate.h"

#include "motion/recognise.h"

/* Joints whose zero pose is no pose still have axes along the body; a mean this near is that. */
static const float SNAP_ANGLE = 0.5f;
/* A hinge is taken from the bends that a limb shows, from the first angle on to wholly. */
static const float SLIGHT_BEND = 0.2f, CLEAR_BEND = 0.45f;
/* An arm hangs while it points this nearly down (a cosine), and must for this share of a clip. */
static const float HANGING = 0.75f, HANGING_SHARE = 0.05f;
/* A modelled thumb lies about this angle out of the hand's plane, on the side of the palm. */
static const float THUMB_DROOP = 0.55f;

static vec3 axis_of(quat frame, int axis) { return quat_rotate(frame, vec3_axis(axis)); }

static quat swung(quat frame, vec3 direction) {
    return quat_mul(sn_quat_between(axis_of(frame, 1), direction), frame);
}

static quat trunk_frame(vec3 left, vec3 up) {
    return sn_frame_along(vec3_reject(up, left), vec3_cross(left, up));
}

quat sn_mean_frame(const sn_body *body, int point, int model, const bool *used) {
    quat sum = {0};
    for (int f = 0; f < body->poses.frame_count; f++) {
        if (used && !used[f])
            continue;
        const quat *turns = sn_take_frame(&body->poses, f).turns;
        sum = sn_add_turn(sum, quat_mul(quat_inverse(turns[point]), turns[model]));
    }
    return quat_mul(quat_unit(sum), body->points[model].frame);
}

/* `height` is 0 at the hips and 1 from the chest up. */
static quat calibrate_trunk_joint(const sn_body *body, int joint, float height) {
    if (body->rest_is_pose) {
        vec3 left = vec3_lerp(sn_girdle_of(body, body->rest, SN_UPPER_LEG).left,
                              sn_girdle_of(body, body->rest, SN_UPPER_ARM).left, height);
        return trunk_frame(sn_snap_to_axis(left, body->basis, 0.1f), sn_body_axis(body, 1));
    }
    vec3 left = {0}, up = {0};
    for (int f = 0; f < body->poses.frame_count; f++) {
        sn_frame pose = sn_take_frame(&body->poses, f);
        sn_girdle hips = sn_girdle_of(body, pose.places, SN_UPPER_LEG);
        sn_girdle shoulders = sn_girdle_of(body, pose.places, SN_UPPER_ARM);
        quat back = quat_inverse(pose.turns[joint]);
        left = vec3_add(left, quat_rotate(back, vec3_lerp(hips.left, shoulders.left, height)));
        up = vec3_add(up, quat_rotate(back, vec3_direction(hips.middle, shoulders.middle)));
    }
    quat axes = body->world_turns[joint];
    /* A captured pelvis or chest is tilted against its axes even when it stands straight. */
    bool is_spine = sn_body_holds(body, joint, body->chest);
    return trunk_frame(sn_snap_to_axis(left, axes, SNAP_ANGLE),
                       sn_snap_to_axis(up, axes, is_spine ? 0 : SNAP_ANGLE));
}

static void calibrate_trunk(sn_body *body) {
    int head = body->humanoid[SN_HEAD], count = 0;
    for (int j = body->chest; j != body->base; j = body->points[j].parent)
        count++;
    for (int j = body->chest, k = count; k >= 0; j = body->points[j].parent, k--)
        body->points[j].frame =
            calibrate_trunk_joint(body, j, (float)k / (float)sn_max_int(count, 1));
    int fork = head < 0 ? -1 : sn_body_fork(body, head, body->chest);
    for (int j = head; j != fork; j = body->points[j].parent)
        body->points[j].frame = calibrate_trunk_joint(body, j, 1);
}

/* Solvers disagree about where a clavicle's zero is, which makes characters shrug all through a
   clip. While an arm hangs, its shoulder is taken to be relaxed. */
static void calibrate_shoulder(sn_job *job, sn_body *body, int side) {
    const int *joints = &body->humanoid[sn_sided(SN_SHOULDER, side)];
    if (joints[0] < 0 || joints[1] < 0)
        return;
    int clavicle = joints[0], elbow = joints[2] >= 0 ? joints[2] : sn_body_last(body, joints[1]);
    quat chest = body->points[body->chest].frame;
    bool *hangs = SN_NEW(job, bool, body->poses.frame_count);
    int count = 0;
    for (int f = 0; f < body->poses.frame_count; f++) {
        sn_frame pose = sn_take_frame(&body->poses, f);
        vec3 up = axis_of(quat_mul(pose.turns[body->chest], chest), 1);
        hangs[f] =
            vec3_dot(vec3_direction(pose.places[elbow], pose.places[joints[1]]), up) > HANGING;
        count += hangs[f];
    }
    if ((float)count > HANGING_SHARE * (float)body->poses.frame_count)
        chest = sn_mean_frame(body, clavicle, body->chest, hangs);
    else if (!body->rest_is_pose)
        chest = sn_mean_frame(body, clavicle, body->chest, NULL);
    body->points[clavicle].frame = chest;
}

/* A limb's joints, with its last point for a missing end. */
typedef struct limb_joints {
    int upper, middle, end;
    int carrier; /* the joint just above the middle one, which has all of the upper bone's twist */
    int trunk;
    quat neutral; /* its frame in a T-pose, relative to that joint of the trunk */
} limb_joints;

/* The upper bone's frame if the limb had swung from a T-pose without twisting. */
static quat untwisted_frame(const sn_body *body, const limb_joints *limb, vec3 bone) {
    quat neutral = quat_mul(body->points[limb->trunk].frame, limb->neutral);
    if (body->rest_is_pose)
        return swung(neutral, bone);
    vec3 sum = {0};
    for (int f = 0; f < body->poses.frame_count; f++) {
        const quat *turns = sn_take_frame(&body->poses, f).turns;
        quat seen =
            quat_mul(quat_mul(quat_inverse(turns[limb->carrier]), turns[limb->trunk]), neutral);
        sum = vec3_add(sum, axis_of(swung(seen, bone), 2));
    }
    return sn_frame_along(bone, sum);
}

static quat hinged_frame(const sn_body *body, const limb_joints *limb, quat untwisted) {
    vec3 sum = {0}, bone = axis_of(untwisted, 1);
    for (int f = 0; f < body->poses.frame_count; f++) {
        sn_frame pose = sn_take_frame(&body->poses, f);
        vec3 lower = vec3_direction(pose.places[limb->middle], pose.places[limb->end]);
        vec3 aside = vec3_reject(quat_rotate(quat_inverse(pose.turns[limb->carrier]), lower), bone);
        sum = vec3_add_scaled(sum, aside, vec3_length(aside) / (float)body->poses.frame_count);
    }
    float trust = sn_smoothstep(SLIGHT_BEND, CLEAR_BEND, sqrtf(vec3_length(sum)));
    /* In a rest pose, a bend far from the usual way is a bow leg or a bird's, not a turned limb. */
    if (!body->moves)
        trust *= sn_smoothstep(0, 0.5f, vec3_dot(vec3_unit(sum), axis_of(untwisted, 2)));
    return sn_quat_slerp(untwisted, sn_frame_along(bone, sum), trust);
}

/* The frame along `bone` that keeps the twist of the joint before. */
static quat continued_frame(const sn_body *body, int joint, int before, vec3 bone) {
    quat frame = body->points[before].frame;
    if (body->rest_is_pose)
        return swung(frame, bone);
    vec3 sum = {0};
    for (int f = 0; f < body->poses.frame_count; f++) {
        const quat *turns = sn_take_frame(&body->poses, f).turns;
        quat seen = quat_mul(quat_mul(quat_inverse(turns[joint]), turns[before]), frame);
        sum = vec3_add(sum, axis_of(swung(seen, bone), 2));
    }
    return sn_frame_along(bone, sum);
}

/* Returns the lower bone's frame as it would be without what the hinge showed. */
static quat calibrate_limb(sn_body *body, int first, int side) {
    const int *joints = &body->humanoid[sn_sided(first, side)];
    bool is_arm = first == SN_UPPER_ARM;
    limb_joints limb = {
        joints[0],
        joints[1],
        joints[2],
        joints[0],
        is_arm ? body->chest : body->base,
        is_arm ? sn_frame_along((vec3){side == SN_LEFT ? 1.f : -1.f, 0, 0}, vec3_axis(2))
               : sn_frame_along((vec3){0, -1, 0}, (vec3){0, 0, -1})};
    if (limb.end < 0)
        limb.end = sn_body_last(body, limb.middle >= 0 ? limb.middle : limb.upper);
    if (limb.middle >= 0 && sn_body_holds(body, limb.upper, body->points[limb.middle].parent))
        limb.carrier = body->points[limb.middle].parent;

    const vec3 *rest = body->rest;
    vec3 bone = vec3_sub(rest[limb.middle >= 0 ? limb.middle : limb.end], rest[limb.upper]);
    quat untwisted = untwisted_frame(body, &limb, bone);
    quat upper = limb.middle >= 0 ? hinged_frame(body, &limb, untwisted) : untwisted;
    body->points[limb.upper].frame = body->points[limb.carrier].frame = upper;
    if (limb.middle < 0)
        return upper;
    bone = vec3_unit_or(vec3_sub(rest[limb.end], rest[limb.middle]), bone);
    quat lower = continued_frame(body, limb.middle, limb.carrier, bone);
    body->points[limb.middle].frame = lower;
    /* A zero pose has its palms down even where its elbows' hinges are somewhat tilted. */
    bool tilted = body->moves && quat_angle(quat_mul(quat_inverse(upper), untwisted)) < SN_PI / 3;
    return body->rest_is_pose && tilted ? swung(untwisted, bone) : lower;
}

/* Sets `along` and `across` if the hand has knuckles to show them. */
static bool measure_knuckles(const sn_body *body, int side, vec3 *along, vec3 *across) {
    const vec3 *places = body->rest;
    int hand = body->humanoid[sn_sided(SN_HAND, side)], first = -1, last = -1;
    vec3 sum = {0};
    for (int finger = 1; finger < SN_FINGERS; finger++) {
        int knuckle = body->humanoid[sn_finger_joint(side, finger, 0)];
        if (knuckle < 0)
            continue;
        /* Some rigs start every finger at the wrist. */
        int next = sn_body_next(body, knuckle);
        if (next >= 0 && vec3_distance(places[hand], places[knuckle]) <
                             vec3_distance(places[knuckle], places[next]))
            knuckle = next;
        first = first < 0 ? knuckle : first;
        last = knuckle;
        sum = vec3_add(sum, vec3_sub(places[knuckle], places[hand]));
    }
    if (first == last)
        return false;
    *along = sum;
    *across = vec3_sub(places[first], places[last]);
    return vec3_length(vec3_cross(vec3_unit(sum), *across)) > 0.01f * vec3_length(sum);
}

static void calibrate_hand(sn_body *body, int side, quat forearm) {
    const int *joints = &body->humanoid[sn_sided(SN_UPPER_ARM, side)];
    int hand = joints[2], thumb = body->humanoid[sn_finger_joint(side, 0, 0)];
    if (hand < 0)
        return;
    vec3 along, across;
    if (measure_knuckles(body, side, &along, &across)) {
        body->points[hand].frame = sn_frame_along(along, across);
        return;
    }
    /* The middle of a mitten says little; only a clear bend of the wrist is believed. */
    int next = sn_body_next(body, hand);
    along = axis_of(forearm, 1);
    if (next >= 0 && next != thumb) {
        vec3 bone = vec3_sub(body->rest[next], body->rest[hand]);
        along = !body->has_flesh || vec3_angle(bone, along) > SNAP_ANGLE ? bone : along;
    }
    quat frame = body->rest_is_pose || joints[1] < 0
                     ? swung(forearm, along)
                     : continued_frame(body, hand, joints[1], along);
    if (thumb >= 0 && body->rest_is_pose) {
        across =
            vec3_reject(vec3_direction(body->rest[hand], body->rest[sn_body_last(body, thumb)]),
                        axis_of(frame, 1));
        float droop = !body->has_flesh ? 0 : side == SN_LEFT ? THUMB_DROOP : -THUMB_DROOP;
        if (vec3_length(across) > 0.2f && vec3_angle(across, axis_of(frame, 2)) > 1.2f)
            frame = quat_mul(sn_frame_along(along, across), quat_about(vec3_axis(1), -droop));
    }
    body->points[hand].frame = frame;
}

void sn_calibrate_humanoid(sn_job *job, sn_body *body) {
    for (int p = 0; p < body->count; p++)
        body->points[p].frame = body->basis;
    calibrate_trunk(body);
    for (int side = SN_LEFT; side <= SN_RIGHT; side++) {
        calibrate_shoulder(job, body, side);
        if (body->humanoid[sn_sided(SN_UPPER_ARM, side)] >= 0)
            calibrate_hand(body, side, calibrate_limb(body, SN_UPPER_ARM, side));
        if (body->leg_count > 0) {
            calibrate_limb(body, SN_UPPER_LEG, side);
            body->legs[side].hinge = axis_of(body->points[body->legs[side].upper].frame, 0);
        }
    }
    sn_calibrate_feet(job, body);
}

void sn_calibrate_creature(sn_job *job, sn_body *body, bool about_mean) {
    body->points[body->base].frame = body->basis;
    for (int p = 0; p < body->count; p++)
        body->points[p].frame = about_mean || !body->rest_is_pose
                                    ? sn_mean_frame(body, p, body->base, NULL)
                                    : body->basis;
    for (int l = 0; l < body->leg_count; l++) {
        sn_leg *leg = &body->legs[l];
        if (leg->middle < 0)
            continue;
        vec3 bend = vec3_cross(vec3_direction(body->rest[leg->upper], body->rest[leg->middle]),
                               vec3_direction(body->rest[leg->middle], body->rest[leg->end]));
        leg->hinge = vec3_length(bend) > 0.02f ? vec3_unit(bend) : sn_body_axis(body, 0);
    }
    sn_calibrate_feet(job, body);
}
