/* Which way is up in a clip, where its floor is, and how each foot stands on it. */
#include "motion/calibrate.h"
#include "motion/recognise.h"

#include <stdlib.h>

/* The share of a clip's poses, the lowest, in which a foot is taken to stand flat. */
static const float FLAT_SHARE = 0.15f;
/* A foot that is lowest at more than this angle from what its rest pose says was never flat. */
static const float MOST_FOOT_BIAS = 0.65f;
/* In lengths of a leg. */
static const float LEAST_ANKLE_HEIGHT = 0.05f, MOST_FLOOR_DIFFERENCE = 0.04f, LIFTED = 0.06f;
/* The way from the ankle to the tip, in diagonals of the foot's print; and its angle from forward.
 */
static const float ROUND_FOOT = 0.45f, LONG_FOOT = 0.55f;
static const float SLIGHT_SPLAY = 0.3f, CLEAR_SPLAY = 0.6f;

static float lowest_point(const sn_body *body, const vec3 *places, vec3 up) {
    float lowest = vec3_dot(places[body->base], up);
    for (int p = 0; p < body->count; p++)
        if (body->points[p].counts && body->points[p].parent >= 0 &&
            (body->points[p].child < 0 || !sn_body_holds(body, p, body->base)))
            lowest = sn_min(lowest, vec3_dot(places[p], up));
    return lowest;
}

/* A body is mostly upright, and its lowest point stays at one height, often zero. That the usual
   axis and the rest pose count too keeps a clip of someone who lies down from being stood up. */
static float score_up(const sn_body *body, vec3 up) {
    enum { LOOKS = 16 };
    int step = body->poses.frame_count / LOOKS + 1;
    float upright = 0, low = FLT_MAX, high = -FLT_MAX, looks = 0;
    for (int f = 0; f < body->poses.frame_count; f += step) {
        sn_frame pose = sn_take_frame(&body->poses, f);
        quat base = quat_mul(pose.turns[body->base], body->basis);
        float lowest = lowest_point(body, pose.places, up);
        upright += vec3_dot(quat_rotate(base, vec3_axis(1)), up);
        low = sn_min(low, lowest);
        high = sn_max(high, lowest);
        looks++;
    }
    float size = sn_max(body->points[body->base].reach, FLT_MIN);
    float score = upright / looks + 0.25f * sn_max(up.y, 0) + 0.05f * sn_max(up.z, 0) +
                  0.3f * (1 - sn_smoothstep(0.05f, 0.4f, (high - low) / size)) +
                  0.6f * (1 - sn_smoothstep(0.05f, 0.15f, fabsf(low) / size));
    if (!body->rest_is_pose)
        return score;
    if (vec3_dot(up, sn_body_axis(body, 1)) > 0.7f)
        return score + 0.35f;
    /* To overrule the rest pose takes one of the two usual axes, and feet above the floor. */
    return up.y + up.z > 0 && low > -0.2f * size ? score : score - 0.6f;
}

vec3 sn_find_world_up(const sn_body *body) {
    vec3 best = sn_body_axis(body, 1);
    float highest = -FLT_MAX;
    for (int k = 0; body->moves && !body->has_flesh && k < 6; k++) {
        vec3 up = vec3_scale(vec3_axis(k % 3), k < 3 ? 1.f : -1.f);
        float score = score_up(body, up);
        if (score > highest) {
            highest = score;
            best = up;
        }
    }
    return best;
}

static int compare_floats(const void *a, const void *b) {
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

/* Marks the poses in which the foot is lowest while the leg stands on it. */
static bool *find_flat_poses(sn_job *job, const sn_body *body, const sn_leg *leg) {
    int count = body->poses.frame_count;
    float *heights = SN_NEW(job, float, count);
    for (int f = 0; f < count; f++) {
        const vec3 *places = sn_take_frame(&body->poses, f).places;
        float upright =
            vec3_dot(vec3_direction(places[leg->end], places[leg->upper]), body->world_up);
        float height = vec3_dot(vec3_add(places[leg->end], places[leg->ball]), body->world_up);
        heights[f] = isfinite(height + upright) ? height + (upright < 0.8f ? leg->length : 0) : 0;
    }
    float *sorted = SN_CLONE(job, float, heights, count);
    qsort(sorted, count, sizeof *sorted, compare_floats);
    bool *flat = SN_NEW(job, bool, count);
    for (int f = 0; f < count; f++)
        flat[f] = heights[f] <= sorted[(int)(FLAT_SHARE * (float)count)];
    return flat;
}

/* The direction, in the rest pose, that points up while the foot is flat; `likely` if unsure. */
static vec3 up_of_foot(const sn_body *body, const sn_leg *leg, const bool *flat, vec3 likely) {
    vec3 sum = {0};
    for (int f = 0; f < body->poses.frame_count; f++)
        if (flat[f]) {
            quat turn = sn_take_frame(&body->poses, f).turns[leg->end];
            sum = vec3_add(sum, quat_rotate(quat_inverse(turn), body->world_up));
        }
    return vec3_angle(sum, likely) < MOST_FOOT_BIAS ? vec3_unit_or(sum, likely) : likely;
}

/* How far to believe a way to the toes that the mesh suggests, from 0 to 1: only where a long foot
   is clearly turned out, as in a character that was saved standing at ease. */
static float trust_in_splay(const sn_body *body, const sn_leg *leg, vec3 toward_toes, vec3 up,
                            vec3 forward) {
    box3 flesh = body->points[leg->end].flesh;
    if (!(flesh.low.x < flesh.high.x))
        return 0;
    float across = vec3_length(vec3_reject(vec3_sub(flesh.high, flesh.low), up));
    return sn_smoothstep(ROUND_FOOT * across, LONG_FOOT * across, vec3_length(toward_toes)) *
           sn_smoothstep(SLIGHT_SPLAY, CLEAR_SPLAY, vec3_angle(toward_toes, forward));
}

static void calibrate_foot(sn_body *body, const sn_leg *leg, const bool *flat) {
    if (!sn_body_is_joint(body, leg->end))
        return;
    quat standing = body->basis;
    if (!body->rest_is_pose) /* a leg's frame points down and back */
        standing = quat_mul(
            sn_mean_frame(body, leg->end, leg->middle >= 0 ? leg->middle : leg->upper, flat),
            quat_about(vec3_axis(0), SN_PI));
    vec3 up = up_of_foot(body, leg, flat, quat_rotate(standing, vec3_axis(1)));
    vec3 forward = quat_rotate(standing, vec3_axis(2));
    vec3 toward_toes = vec3_reject(vec3_sub(body->rest[leg->ball], body->rest[leg->end]), up);
    /* A tip that was guessed from the mesh says little, and neither does one of many toes. */
    bool telling = !body->has_flesh ||
                   (leg->toes >= 0 && body->points[body->points[leg->end].child].sibling < 0);
    if (vec3_length(toward_toes) > 0.03f * leg->length && vec3_dot(toward_toes, forward) > 0)
        forward = telling ? toward_toes
                          : vec3_lerp(forward, vec3_unit(toward_toes),
                                      trust_in_splay(body, leg, toward_toes, up, forward));
    body->points[leg->end].frame = sn_frame_along(up, forward);
    if (leg->toes >= 0)
        body->points[leg->toes].frame = sn_mean_frame(body, leg->toes, leg->end, flat);
}

/* The box around a foot's vertices, in its frame and from its joint; perhaps empty. */
static box3 foot_box(const sn_body *body, const sn_leg *leg) {
    int top = sn_body_is_joint(body, leg->end) ? leg->end : body->points[leg->end].parent;
    quat back = quat_inverse(body->points[leg->end].frame);
    box3 box = box3_empty();
    for (int j = 0; body->has_flesh && j < body->skeleton.joint_count; j++) {
        box3 flesh = body->points[j].flesh;
        for (int c = 0; c < 8 && flesh.low.x <= flesh.high.x && sn_body_holds(body, top, j); c++) {
            vec3 corner = {c & 1 ? flesh.high.x : flesh.low.x, c & 2 ? flesh.high.y : flesh.low.y,
                           c & 4 ? flesh.high.z : flesh.low.z};
            box = box3_include(box, quat_rotate(back, vec3_sub(corner, body->rest[leg->end])));
        }
    }
    return box;
}

static void find_sole(const sn_body *body, sn_leg *leg) {
    quat frame = body->points[leg->end].frame;
    vec3 end = body->rest[leg->end];
    vec3 ball = quat_rotate(quat_inverse(frame), vec3_sub(body->rest[leg->ball], end));
    vec3 tip =
        quat_rotate(quat_inverse(frame), vec3_sub(body->rest[sn_body_last(body, leg->ball)], end));
    float heel = 0, depth = sn_max(-ball.y, LEAST_ANKLE_HEIGHT * leg->length);
    box3 box = foot_box(body, leg);
    if (box.low.x <= box.high.x) {
        /* Heels and toes are rounded, so they touch down inside their box. */
        depth = -box.low.y;
        heel = sn_min(0.7f * box.low.z, 0);
        tip.z = sn_max(0.9f * box.high.z, 0);
        ball.z = leg->toes >= 0 ? ball.z : tip.z;
    }
    leg->end_height = depth;
    leg->sole[0] = vec3_add(end, quat_rotate(frame, (vec3){0, -depth, heel}));
    leg->sole[1] = vec3_add(end, quat_rotate(frame, (vec3){0, -depth, ball.z}));
    leg->toe_tip = vec3_add(end, quat_rotate(frame, (vec3){0, -depth, tip.z}));
}

static float find_floor(sn_job *job, const sn_body *body, const sn_leg *leg, const bool *flat) {
    float *heights = SN_NEW(job, float, body->poses.frame_count);
    int count = 0;
    for (int f = 0; f < body->poses.frame_count; f++)
        if (flat[f])
            heights[count++] = sn_sole_height(body, leg, sn_take_frame(&body->poses, f));
    qsort(heights, count, sizeof *heights, compare_floats);
    return heights[count / 2];
}

static float leg_length(const sn_body *body, const sn_leg *leg) {
    const vec3 *rest = body->rest;
    int middle = leg->middle >= 0 ? leg->middle : leg->upper;
    return vec3_distance(rest[leg->upper], rest[middle]) +
           vec3_distance(rest[middle], rest[leg->end]);
}

static int find_ball(const sn_body *body, const sn_leg *leg) {
    /* A foot that is given motion bends at its toes' joint, however near the ankle that lies. */
    if (leg->toes >= 0 && !body->moves)
        return leg->toes;
    int ball = leg->toes >= 0 ? leg->toes : sn_body_next(body, leg->end);
    if (ball < 0)
        return leg->end;
    /* Some toe joints lie straight under the ankle. */
    bool at_ankle =
        vec3_distance(body->rest[ball], body->rest[leg->end]) < 0.3f * body->points[leg->end].reach;
    return at_ankle ? sn_body_last(body, ball) : ball;
}

/* A character that was modelled in mid-stride has one foot in the air, which is not flat. That one
   is flat when it lies as the other does. */
static void level_lifted_foot(sn_body *body, const sn_leg *leg, const sn_leg *other) {
    const vec3 *rest = body->rest;
    float lift = vec3_dot(vec3_sub(rest[leg->end], rest[other->end]), body->world_up);
    if (body->moves || lift < LIFTED * leg->length || leg->middle < 0 || leg->ball == leg->end ||
        other->ball == other->end)
        return;
    vec3 flat = quat_rotate(quat_inverse(body->points[other->end].frame),
                            vec3_sub(rest[other->ball], rest[other->end]));
    flat.x = -flat.x;
    quat shin = quat_mul(body->points[leg->middle].frame, quat_about(vec3_axis(0), SN_PI));
    quat frame = quat_mul(
        sn_quat_between(quat_rotate(shin, flat), vec3_sub(rest[leg->ball], rest[leg->end])), shin);
    body->points[leg->end].frame = frame;
    if (leg->toes >= 0)
        body->points[leg->toes].frame = frame;
}

static void calibrate_standing(sn_job *job, sn_body *body) {
    const bool *flats[SN_MOST_LEGS];
    for (int l = 0; l < body->leg_count; l++) {
        flats[l] = find_flat_poses(job, body, &body->legs[l]);
        if (body->is_humanoid)
            calibrate_foot(body, &body->legs[l], flats[l]);
    }
    float lowest = FLT_MAX;
    for (int l = 0; l < body->leg_count; l++) {
        sn_leg *leg = &body->legs[l];
        if (body->is_humanoid)
            level_lifted_foot(body, leg, &body->legs[1 - l]);
        find_sole(body, leg);
        leg->floor = find_floor(job, body, leg, flats[l]);
        lowest = sn_min(lowest, leg->floor);
    }
    /* Captured feet differ a little; one that stays far higher is just never put down. */
    for (int l = 0; l < body->leg_count; l++) {
        sn_leg *leg = &body->legs[l];
        if (!body->moves || leg->floor > lowest + MOST_FLOOR_DIFFERENCE * leg->length)
            leg->floor = lowest;
    }
}

void sn_calibrate_feet(sn_job *job, sn_body *body) {
    body->world_up = sn_find_world_up(body);
    for (int l = 0; l < body->leg_count; l++) {
        body->legs[l].length = leg_length(body, &body->legs[l]);
        body->legs[l].ball = find_ball(body, &body->legs[l]);
        if (!(body->legs[l].length > 0))
            body->leg_count = 0;
    }
    /* A mesh stands on the floor at rest, whether or not its clip ever comes down to it. */
    sn_take poses = body->poses;
    if (body->has_flesh)
        body->poses = sn_body_sample(job, body, NULL, 0, 0, 1);
    calibrate_standing(job, body);
    body->poses = poses;
}
