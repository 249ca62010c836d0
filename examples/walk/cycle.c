/*
 * The feet follow set paths, the legs reach for them, and the rest swings in time. A phase runs
 * from 0 to 1 between two strikes of the same heel. Lengths are in centimetres and angles in
 * degrees.
 */
#include "walk.h"

#include "model/character.h"
#include "model/humanoid.h"

enum { JOINTS = SN_HUMANOID_JOINTS, FIRST_RIGHT = SN_SHOULDER + SN_SIDE_JOINTS };

/* The trunk and the left side, in the order of humanoid.h. */
static const vec3 OFFSETS[SN_FIRST_FINGER] = {
    {0, 98, 0}, {0, 9, 0},  {0, 12, 0}, {0, 13, 0}, {0, 17, 0},  {0, 10, 1},  {3, 13, 0},
    {14, 0, 0}, {29, 0, 0}, {25, 0, 0}, {9, -5, 0}, {0, -43, 0}, {0, -42, 0}, {0, -6, 14}};
static const vec3 HEAD_TAIL = {0, 18, 0}, TOE_TAIL = {0, 0, 7};
/* From the wrist to each knuckle, and along each bone of that finger. The thumb comes first. */
static const vec3 KNUCKLES[SN_FINGERS] = {
    {2.5f, -1, 2}, {9, 0, 2.7f}, {9.3f, 0, 0.9f}, {9, 0, -0.9f}, {8.3f, 0, -2.7f}};
static const vec3 PHALANGES[SN_FINGERS] = {
    {2.8f, -1, 1.7f}, {3, 0, 0.2f}, {3, 0, 0}, {3, 0, -0.1f}, {2.5f, 0, -0.3f}};
static const float ANKLE_HEIGHT = 8, HEEL_BEHIND = 5;

static const float STRIDE = 130, STRIKE_AHEAD = 29.5f, STEP_WIDTH = 14, STEP_LIFT = 6.5f;
static const float FOOT_FLAT = 0.1f, HEEL_OFF = 0.29f, TOE_OFF = 0.62f; /* phases */
static const float STRIKE_PITCH = -18, TOE_OFF_PITCH = 63, TOE_OUT = 5;

static quat about(int axis, float degrees) {
    return quat_about(vec3_axis(axis), sn_radians(degrees));
}

/* Rolls, then pitches, then yaws. */
static quat turned(float pitch, float yaw, float roll) {
    return quat_mul(about(1, yaw), quat_mul(about(0, pitch), about(2, roll)));
}

/* 1 at `peak`, once a cycle. */
static float wave(float phase, float peak) { return cosf(2 * SN_PI * (phase - peak)); }

/* A left foot, relative to where the hips were at its heel strike. */
typedef struct foot_pose {
    vec3 ankle;
    float pitch; /* positive with the heel up */
} foot_pose;

/* The foot rolls down over its heel, lies flat, and rolls up over its ball. */
static foot_pose standing_foot(float phase) {
    float landing = sn_square(sn_max(1 - phase / FOOT_FLAT, 0));
    float leaving = sn_square(sn_max(phase - HEEL_OFF, 0) / (TOE_OFF - HEEL_OFF));
    float pitch = STRIKE_PITCH * landing + TOE_OFF_PITCH * leaving;
    vec3 pivot = pitch < 0 ? (vec3){0, -ANKLE_HEIGHT, -HEEL_BEHIND} : OFFSETS[SN_TOES];
    vec3 rolled = vec3_sub(pivot, quat_rotate(about(0, pitch), pivot));
    vec3 flat = {STEP_WIDTH / 2, ANKLE_HEIGHT, STRIKE_AHEAD};
    return (foot_pose){vec3_add(flat, quat_rotate(about(1, TOE_OUT), rolled)), pitch};
}

static float hermite(float from, float leaving, float to, float arriving, float t) {
    return sn_lerp(from, to, sn_smoothstep(0, 1, t)) +
           t * (1 - t) * ((1 - t) * leaving - t * arriving);
}

static foot_pose foot_at(float phase) {
    if (phase <= TOE_OFF)
        return standing_foot(phase);
    const float step = 0.01f, pace = (1 - TOE_OFF) / step;
    foot_pose before = standing_foot(TOE_OFF - step), from = standing_foot(TOE_OFF),
              to = standing_foot(0);
    vec3 leaving = vec3_scale(vec3_sub(from.ankle, before.ankle), pace);
    float t = (phase - TOE_OFF) / (1 - TOE_OFF);
    vec3 ankle = {sn_lerp(from.ankle.x, to.ankle.x, t) + sn_square(sinf(SN_PI * t)),
                  hermite(from.ankle.y, leaving.y, to.ankle.y, 0, t) +
                      STEP_LIFT * sn_square(sinf(SN_PI * t)) * (1 - 1.4f * t * t),
                  hermite(from.ankle.z, 1.6f * leaving.z, to.ankle.z + STRIDE, 35, t)};
    return (foot_pose){
        ankle, hermite(from.pitch, 0.6f * pace * (from.pitch - before.pitch), to.pitch, -20, t)};
}

/* These three fill rotations in model space, for the left side. */
static void pose_leg(float phase, vec3 hip, quat *turns) {
    foot_pose foot = foot_at(phase);
    vec3 span = vec3_sub(foot.ankle, hip), down = {0, -1, 0};
    float thigh = -OFFSETS[SN_LOWER_LEG].y, shin = -OFFSETS[SN_FOOT].y;
    float length = sn_min(vec3_length(span), thigh + shin);
    float at_hip =
        acosf(sn_min((thigh * thigh + length * length - shin * shin) / (2 * thigh * length), 1));
    float at_ankle = asinf(thigh * sinf(at_hip) / shin);
    quat straight = quat_mul(sn_quat_between(down, span), about(1, TOE_OUT / 2));
    turns[SN_UPPER_LEG] = quat_mul(straight, about(0, -sn_degrees(at_hip)));
    turns[SN_LOWER_LEG] = quat_mul(straight, about(0, sn_degrees(at_ankle)));
    turns[SN_FOOT] = turned(foot.pitch, TOE_OUT, 0);
    /* The toes stay on the floor while the heel rises, and straighten in the air. */
    float bend = sn_max(foot.pitch, 0) * (1 - sn_smoothstep(TOE_OFF + 0.04f, 1, phase));
    turns[SN_TOES] = turned(foot.pitch - bend, TOE_OUT, 0);
}

/* An arm is forward while the leg of its side is back; each joint lags behind the one above. */
static void pose_arm(float phase, quat chest, quat *turns) {
    turns[SN_SHOULDER] = quat_mul(chest, turned(0, -3 * wave(phase, 0.5f), -2));
    turns[SN_UPPER_ARM] = quat_mul(chest, turned(5 - 17 * wave(phase, 0.5f), 0, -79));
    turns[SN_LOWER_ARM] = quat_mul(turns[SN_UPPER_ARM], about(1, -23 - 11 * wave(phase, 0.56f)));
    turns[SN_HAND] = quat_mul(turns[SN_LOWER_ARM], turned(10, -4 * wave(phase, 0.66f), -6));
    for (int finger = 0; finger < SN_FINGERS; finger++)
        for (int k = 0; k < SN_FINGER_JOINTS; k++) {
            float curl = (float)(k + 1) * (10 + 3 * (float)finger);
            turns[sn_finger_joint(SN_LEFT, finger, k)] =
                quat_mul(turns[SN_HAND], finger == 0 ? about(1, curl - 10) : about(2, -curl));
        }
}

/* The pelvis turns with the forward leg and drops toward the swinging one; the chest counters it.
 */
static void pose_trunk(float phase, quat *turns) {
    float yaw = wave(phase, 0.5f), roll = wave(phase, 0.17f), bob = wave(2 * phase, 0.2f);
    turns[SN_HIPS] = turned(2, 5 * yaw, 3 * roll);
    turns[SN_SPINE] = turned(2 + 0.4f * bob, 2 * yaw, 0.8f * roll);
    turns[SN_CHEST] = turned(2 + 0.7f * bob, -1.5f * yaw, -1.2f * roll);
    turns[SN_UPPER_CHEST] = turned(2 + 0.8f * bob, -4 * yaw, -1.5f * roll);
    turns[SN_NECK] = turned(2 + 0.4f * bob, -2 * yaw, -0.6f * roll);
    turns[SN_HEAD] = turned(1 - 0.5f * bob, -0.6f * yaw, 0);
}

static vec3 hips_at(float phase) {
    return (vec3){1.8f * wave(phase, 0.3f), 95.5f + 1.4f * wave(2 * phase, 0.58f),
                  STRIDE * phase + 0.8f * wave(2 * phase, 0.35f)};
}

static void pose_left_side(float phase, quat *turns) {
    pose_trunk(phase, turns);
    pose_arm(phase, turns[SN_UPPER_CHEST], turns);
    pose_leg(phase, vec3_add(hips_at(phase), quat_rotate(turns[SN_HIPS], OFFSETS[SN_UPPER_LEG])),
             turns);
}

/* The right side is the left one mirrored, half a cycle later. */
static void pose_body(float phase, quat turns[JOINTS]) {
    quat later[FIRST_RIGHT];
    pose_left_side(phase, turns);
    pose_left_side(phase < 0.5f ? phase + 0.5f : phase - 0.5f, later);
    for (int j = SN_SHOULDER; j < FIRST_RIGHT; j++)
        turns[sn_sided(j, SN_RIGHT)] = (quat){later[j].x, -later[j].y, -later[j].z, later[j].w};
}

static sn_node make_joint(sn_job *job, int j) {
    sn_node joint = sn_node_named(sn_humanoid_name(job, j, SN_UNITY), sn_humanoid_parent(j));
    int left = j < FIRST_RIGHT ? j : j - SN_SIDE_JOINTS;
    vec3 offset, tail, mirror = {j < FIRST_RIGHT ? 1.f : -1.f, 1, 1};
    if (left < SN_FIRST_FINGER) {
        offset = OFFSETS[left];
        tail = left == SN_HEAD ? HEAD_TAIL : TOE_TAIL;
        joint.has_tail = left == SN_HEAD || left == SN_TOES;
    } else {
        int finger = (left - SN_FIRST_FINGER) / SN_FINGER_JOINTS,
            k = (left - SN_FIRST_FINGER) % SN_FINGER_JOINTS;
        offset = k == 0 ? KNUCKLES[finger] : PHALANGES[finger];
        tail = PHALANGES[finger];
        joint.has_tail = k == SN_FINGER_JOINTS - 1;
    }
    joint.rest.translation = vec3_mul(offset, mirror);
    joint.tail = joint.has_tail ? vec3_mul(tail, mirror) : (vec3){0};
    joint.deforms = true;
    return joint;
}

typedef struct walk_call {
    int cycles;
    sinew_character *character;
} walk_call;

static void generate(sn_job *job, void *arguments) {
    walk_call *call = arguments;
    uint32_t count = (uint32_t)call->cycles * WALK_FRAMES_A_CYCLE + 1;
    float *times = SN_NEW(job, float, count);
    sn_node joints[JOINTS];
    sn_track tracks[JOINTS + 1];
    for (int j = 0; j < JOINTS; j++) {
        joints[j] = make_joint(job, j);
        tracks[j] =
            (sn_track){j, SN_ROTATION, SN_LINEAR, 4, count, times, SN_NEW(job, float, 4 * count)};
    }
    tracks[JOINTS] = (sn_track){
        SN_HIPS, SN_TRANSLATION, SN_LINEAR, 3, count, times, SN_NEW(job, float, 3 * count)};

    for (uint32_t f = 0; f < count; f++) {
        uint32_t cycle = f / WALK_FRAMES_A_CYCLE;
        float phase = (float)(f % WALK_FRAMES_A_CYCLE) / WALK_FRAMES_A_CYCLE;
        quat turns[JOINTS];
        pose_body(phase, turns);
        for (int j = 0; j < JOINTS; j++)
            ((quat *)tracks[j].values)[f] =
                j == SN_HIPS ? turns[j] : quat_mul(quat_inverse(turns[joints[j].parent]), turns[j]);
        ((vec3 *)tracks[JOINTS].values)[f] =
            vec3_add(hips_at(phase), (vec3){0, 0, STRIDE * (float)cycle});
        times[f] = (float)f / WALK_FRAMES_A_SECOND;
    }
    sinew_clip clip = {"walk",     times[count - 1], 1.f / WALK_FRAMES_A_SECOND,
                       JOINTS + 1, tracks,           -1};
    sinew_character draft = {
        .node_count = JOINTS, .nodes = joints, .clip_count = 1, .clips = &clip};
    sn_character_arrange(job, &draft);
    call->character = sn_character_publish(job, &draft);
}

sinew_character *walk_character(int cycles) {
    walk_call call = {cycles, NULL};
    if (cycles >= 1 && cycles <= WALK_MOST_CYCLES)
        sn_run(NULL, NULL, generate, &call);
    return call.character;
}
