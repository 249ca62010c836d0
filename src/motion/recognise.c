/* Humanoids: finding their joints, their sides, and whether their rest pose is a pose at all. */
#include "motion/recognise.h"

#include "model/joint_names.h"
#include "motion/limbs.h"

/* Names lose to the body's shape only if feet and knees both say that the sides are swapped. */
static const float SURELY_BACKWARD = -2.2f;

quat sn_frame_along(vec3 y, vec3 z) {
    y = vec3_unit_or(y, vec3_axis(1));
    vec3 x = vec3_cross(y, vec3_unit(z));
    x = vec3_length(x) > 1e-4f ? vec3_unit(x) : vec3_perpendicular(y);
    return sn_quat_from_axes(x, y, vec3_cross(x, y));
}

vec3 sn_snap_to_axis(vec3 direction, quat frame, float angle) {
    direction = vec3_unit(direction);
    for (int a = 0; a < 3; a++) {
        vec3 axis = quat_rotate(frame, vec3_axis(a));
        float cosine = vec3_dot(axis, direction);
        if (fabsf(cosine) > cosf(angle))
            return cosine > 0 ? axis : vec3_negate(axis);
    }
    return direction;
}

static bool has_both(const int *joints, int left_joint) {
    return joints[left_joint] >= 0 && joints[sn_sided(left_joint, SN_RIGHT)] >= 0;
}

sn_girdle sn_girdle_of(const sn_body *body, const vec3 *places, int limb) {
    const int *joints = body->humanoid;
    int used = has_both(joints, limb) ? limb : SN_UPPER_LEG + SN_UPPER_ARM - limb;
    vec3 left = places[joints[used]], right = places[joints[sn_sided(used, SN_RIGHT)]];
    sn_girdle girdle = {vec3_lerp(left, right, 0.5f), vec3_direction(right, left)};
    if (used != limb)
        girdle.middle =
            places[limb == SN_UPPER_ARM && joints[SN_HEAD] >= 0 ? joints[SN_HEAD] : body->base];
    return girdle;
}

/* From the upper joint to the limb's end; zero if there is no such limb. */
static vec3 limb_direction(const sn_body *body, const vec3 *places, int limb, int side) {
    const int *joints = &body->humanoid[sn_sided(limb, side)];
    if (joints[0] < 0)
        return (vec3){0};
    int end = joints[2] >= 0 ? joints[2] : sn_body_last(body, joints[0]);
    return vec3_direction(places[joints[0]], places[end]);
}

static vec3 both_limbs(const sn_body *body, const vec3 *places, int limb) {
    return vec3_lerp(limb_direction(body, places, limb, SN_LEFT),
                     limb_direction(body, places, limb, SN_RIGHT), 0.5f);
}

static vec3 trunk_direction(const sn_body *body, const vec3 *places) {
    vec3 trunk = vec3_sub(sn_girdle_of(body, places, SN_UPPER_ARM).middle,
                          sn_girdle_of(body, places, SN_UPPER_LEG).middle);
    return vec3_unit_or(trunk, vec3_negate(both_limbs(body, places, SN_UPPER_LEG)));
}

/* Positive if toes and knees point the way that the sides say is forward, and elbows back. */
static float forward_evidence(const sn_body *body) {
    const vec3 *shape = body->shape;
    vec3 forward = vec3_unit(
        vec3_cross(sn_girdle_of(body, shape, SN_UPPER_LEG).left, trunk_direction(body, shape)));
    float sum = 0;
    for (int k = 0; k < 4; k++) {
        bool is_leg = k < 2;
        const int *limb = &body->humanoid[sn_sided(is_leg ? SN_UPPER_LEG : SN_UPPER_ARM, k % 2)];
        if (limb[0] < 0 || limb[1] < 0 || limb[2] < 0)
            continue;
        vec3 bend = vec3_sub(vec3_direction(shape[limb[0]], shape[limb[1]]),
                             vec3_direction(shape[limb[1]], shape[limb[2]]));
        sum += (is_leg ? 0.75f : -0.25f) * sn_clamp(3 * vec3_dot(bend, forward), -1, 1);
        if (is_leg)
            sum += vec3_dot(vec3_direction(shape[limb[2]], shape[sn_body_last(body, limb[2])]),
                            forward);
    }
    return sum;
}

static void swap_sides(int *joints) {
    for (int left = SN_SHOULDER; left < SN_SHOULDER + SN_SIDE_JOINTS; left++) {
        int joint = joints[left];
        joints[left] = joints[sn_sided(left, SN_RIGHT)];
        joints[sn_sided(left, SN_RIGHT)] = joint;
    }
}

/* Hangs each named joint of a limb under the one before it. */
static void connect_limbs(sn_job *job, sn_body *body) {
    const int *joints = body->humanoid;
    for (int h = SN_SHOULDER; h < SN_HUMANOID_JOINTS; h++) {
        int above = sn_humanoid_parent(h);
        while (above >= SN_SHOULDER && joints[above] < 0)
            above = sn_humanoid_parent(above);
        if (above >= SN_SHOULDER && sn_body_is_joint(body, joints[h]))
            sn_body_hang(job, body, joints[h], joints[above]);
    }
}

/* An animal may bear a person's names. Its trunk lies across its legs, and its arms stand too. */
static bool is_on_all_fours(const sn_body *body, const vec3 *places) {
    vec3 legs = both_limbs(body, places, SN_UPPER_LEG), trunk = trunk_direction(body, places);
    if (!has_both(body->humanoid, SN_UPPER_LEG) || vec3_dot(legs, trunk) < -0.5f)
        return false;
    return !has_both(body->humanoid, SN_UPPER_ARM) ||
           vec3_dot(legs, both_limbs(body, places, SN_UPPER_ARM)) > 0.6f;
}

/* Whether a pair that is not the arms may reach down to the floor. */
static bool has_unnamed_legs(const sn_body *body, const sn_limbs *limbs) {
    vec3 shoulders = sn_girdle_of(body, body->shape, SN_UPPER_ARM).middle;
    int hand = sn_body_last(body, body->humanoid[SN_UPPER_ARM]);
    for (int p = 0; p < limbs->count; p++) {
        const int *roots = limbs->pairs[p].roots;
        float drop = shoulders.y - body->shape[sn_body_last(body, roots[0])].y;
        if (sn_is_major_pair(limbs, p) && !sn_body_holds(body, roots[0], hand) &&
            !sn_body_holds(body, roots[1], hand) &&
            (!body->has_flesh || drop > 0.5f * limbs->pairs[p].reach))
            return true;
    }
    return false;
}

static bool names_suffice(const sn_body *body, const sn_limbs *limbs) {
    int named = has_both(body->humanoid, SN_UPPER_LEG) + has_both(body->humanoid, SN_UPPER_ARM);
    int majors = 0;
    for (int p = 0; p < limbs->count; p++)
        majors += sn_is_major_pair(limbs, p);
    /* Structure would take the arms of something with wings and no legs for its legs. */
    bool winged = majors == 2 && has_both(body->humanoid, SN_LOWER_ARM) &&
                  has_both(body->humanoid, SN_UPPER_ARM) && !has_unnamed_legs(body, limbs);
    return named == 2 || (named == 1 && (majors < 2 || winged));
}

/* Hands that sit right on the trunk are arms of one bone. */
static void promote_hands(sn_body *body) {
    int *joints = body->humanoid, right = sn_sided(SN_HAND, SN_RIGHT);
    if (joints[SN_UPPER_ARM] >= 0 || joints[SN_LOWER_ARM] >= 0 || !has_both(joints, SN_HAND) ||
        body->points[joints[SN_HAND]].parent != body->points[joints[right]].parent)
        return;
    for (int side = SN_LEFT; side <= SN_RIGHT; side++) {
        joints[sn_sided(SN_UPPER_ARM, side)] = joints[sn_sided(SN_HAND, side)];
        joints[sn_sided(SN_HAND, side)] = -1;
    }
}

void sn_body_identify(sn_job *job, sn_body *body) {
    sn_find_humanoid_joints(job, &body->skeleton, body->humanoid);
    promote_hands(body);
    if (has_both(body->humanoid, SN_UPPER_LEG) && has_both(body->humanoid, SN_UPPER_ARM))
        connect_limbs(job, body);
    sn_body_gather(job, body);
    sn_limbs limbs = sn_find_limbs(job, body);

    if (names_suffice(body, &limbs)) {
        body->is_humanoid = body->by_names =
            !is_on_all_fours(body, body->rest) || !is_on_all_fours(body, body->shape);
        float usual = body->has_flesh ? sn_girdle_of(body, body->rest, SN_UPPER_LEG).left.x : 0;
        if (body->is_humanoid && forward_evidence(body) + usual < SURELY_BACKWARD)
            swap_sides(body->humanoid);
    } else if (sn_humanoid_by_structure(body, &limbs, body->humanoid)) {
        body->is_humanoid = true;
        /* Without other evidence a body's left is +X, whether Y or Z is up. */
        int side =
            sn_read_joint_name(body->skeleton.joints[body->humanoid[SN_UPPER_LEG]].name).side;
        float named = side < 0 ? 0 : side == SN_LEFT ? -SURELY_BACKWARD : SURELY_BACKWARD;
        if (forward_evidence(body) + named + 0.5f * limbs.across.x < 0)
            swap_sides(body->humanoid);
    }
}

static int top_of_arm(const sn_body *body, int side) {
    int shoulder = body->humanoid[sn_sided(SN_SHOULDER, side)];
    return shoulder >= 0 ? shoulder : body->humanoid[sn_sided(SN_UPPER_ARM, side)];
}

static int top_of_spine(const int *joints) {
    int top = SN_UPPER_CHEST;
    while (top > SN_HIPS && joints[top] < 0)
        top--;
    return joints[top];
}

static int fork_of_trunk(const sn_body *body) {
    static const int ENDS[] = {SN_HIPS,      SN_HEAD,
                               SN_UPPER_LEG, SN_UPPER_LEG + SN_SIDE_JOINTS,
                               SN_UPPER_ARM, SN_UPPER_ARM + SN_SIDE_JOINTS};
    int fork = -1;
    for (size_t e = 0; e < SN_COUNT(ENDS); e++) {
        int joint = body->humanoid[ENDS[e]];
        if (joint >= 0 && (fork = fork < 0 ? joint : sn_body_fork(body, fork, joint)) < 0)
            break;
    }
    return fork;
}

/* Rigs that are driven by constraints often export their limbs side by side under the root. */
static void connect_trunk(sn_job *job, sn_body *body) {
    const int *joints = body->humanoid;
    int hips = joints[SN_HIPS], fork = fork_of_trunk(body);
    if (hips < 0)
        return;
    int chest = top_of_spine(joints);
    bool far = fork < 0 ||
               vec3_distance(body->rest[fork], body->rest[hips]) > 0.3f * body->points[hips].reach;
    for (int side = SN_LEFT; side <= SN_RIGHT; side++) {
        int arm = top_of_arm(body, side);
        if (arm >= 0 && !sn_body_holds(body, hips, arm) &&
            (far || sn_body_holds(body, hips, chest)))
            sn_body_hang(job, body, arm, chest);
        if (far)
            sn_body_hang(job, body, joints[sn_sided(SN_UPPER_LEG, side)], hips);
    }
    if (far && !sn_body_holds(body, hips, joints[SN_HEAD]))
        sn_body_hang(job, body, joints[joints[SN_NECK] >= 0 ? SN_NECK : SN_HEAD], chest);
}

static void find_base_and_chest(sn_body *body) {
    const int *joints = body->humanoid;
    int base = fork_of_trunk(body);
    /* Whatever has flesh above the hips, or beside them, must come along. */
    if (base >= 0 && !(body->has_flesh && sn_body_holds(body, body->base, base)))
        body->base = base;

    int above_head = joints[SN_HEAD] < 0 ? -1 : body->points[joints[SN_HEAD]].parent;
    body->chest = has_both(joints, SN_UPPER_ARM)
                      ? sn_body_fork(body, top_of_arm(body, SN_LEFT), top_of_arm(body, SN_RIGHT))
                      : above_head;
    if (body->chest >= 0 && body->chest == joints[SN_NECK]) /* Biped's clavicles hang there */
        body->chest = body->points[body->chest].parent;
    if (!sn_body_holds(body, body->base, body->chest))
        body->chest = body->base;
}

static bool limbs_mirror(const sn_body *body, int limb, vec3 left) {
    vec3 one = limb_direction(body, body->rest, limb, SN_LEFT);
    vec3 mirrored = vec3_add_scaled(one, left, -2 * vec3_dot(one, left));
    return vec3_distance(mirrored, limb_direction(body, body->rest, limb, SN_RIGHT)) < 0.3f;
}

static bool rest_is_pose(const sn_body *body) {
    const vec3 *rest = body->rest;
    vec3 up = trunk_direction(body, rest), left = sn_girdle_of(body, rest, SN_UPPER_LEG).left;
    int head = body->humanoid[SN_HEAD];
    vec3 neck = head < 0 ? up : vec3_direction(rest[body->chest], rest[head]);
    return (!has_both(body->humanoid, SN_UPPER_LEG) ||
            vec3_dot(both_limbs(body, rest, SN_UPPER_LEG), up) < -0.8f) &&
           vec3_dot(both_limbs(body, rest, SN_UPPER_ARM), up) < 0.5f &&
           vec3_dot(sn_girdle_of(body, rest, SN_UPPER_ARM).left, left) > 0.95f &&
           fabsf(vec3_dot(up, left)) < 0.2f && vec3_dot(neck, up) > 0.6f &&
           limbs_mirror(body, SN_UPPER_ARM, left) && limbs_mirror(body, SN_UPPER_LEG, left);
}

static void list_legs(sn_body *body) {
    for (int side = SN_LEFT; side <= SN_RIGHT && has_both(body->humanoid, SN_UPPER_LEG); side++) {
        const int *joints = &body->humanoid[sn_sided(SN_UPPER_LEG, side)];
        sn_leg leg = {.upper = joints[0], .middle = joints[1], .end = joints[2], .toes = joints[3]};
        if (leg.end < 0)
            leg.end = sn_body_last(body, leg.middle >= 0 ? leg.middle : leg.upper);
        if (leg.middle == leg.end)
            leg.middle = -1;
        if (!sn_body_is_joint(body, leg.toes) || !sn_body_holds(body, leg.end, leg.toes))
            leg.toes = -1;
        body->legs[body->leg_count++] = leg;
    }
}

void sn_settle_humanoid(sn_job *job, sn_body *body) {
    connect_limbs(job, body);
    connect_trunk(job, body);
    find_base_and_chest(body);
    /* A mesh is bound in its rest pose, so that is a pose, however odd. */
    body->rest_is_pose = body->has_flesh || !body->moves || rest_is_pose(body);

    const vec3 *places = body->rest_is_pose ? body->rest : body->shape;
    vec3 up = vec3_sub(trunk_direction(body, places), both_limbs(body, places, SN_UPPER_LEG));
    up = vec3_unit(up).y > 0.6f ? vec3_axis(1) : sn_snap_to_axis(up, quat_identity(), SN_PI / 6);
    vec3 left = vec3_reject(sn_girdle_of(body, places, SN_UPPER_LEG).left, up);
    body->basis =
        sn_frame_along(up, vec3_cross(sn_snap_to_axis(left, quat_identity(), SN_PI / 6), up));
    list_legs(body);
}
