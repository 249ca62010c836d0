/* Bodies of any other build: which way they stand and face, and which limbs are legs. */
#include "model/joint_names.h"
#include "motion/limbs.h"
#include "motion/recognise.h"

/* As shares of the height of a leg: a leg ends this near the floor, and its foot starts so.
 */
static const float FLOOR_MARGIN = 0.2f, FOOT_HEIGHT = 0.15f;

static vec3 toward_limb_ends(const sn_body *body, const sn_limbs *limbs) {
    vec3 sum = {0};
    for (int p = 0; p < limbs->count; p++)
        for (int side = 0; side < 2 && sn_is_major_pair(limbs, p); side++) {
            vec3 end = body->shape[sn_body_last(body, limbs->pairs[p].roots[side])];
            sum = vec3_add_scaled(sum, vec3_sub(end, limbs->pairs[p].middle),
                                  0.5f / limbs->pairs[p].reach);
        }
    return sum;
}

/* +Y, unless the legs clearly say otherwise. */
static vec3 find_up(const sn_body *body, const sn_limbs *limbs) {
    vec3 up = vec3_negate(toward_limb_ends(body, limbs));
    if (vec3_length(up) > 1.1f && vec3_unit(up).y < 0.5f)
        return sn_snap_to_axis(up, quat_identity(), SN_PI / 6);
    return vec3_axis(fabsf(limbs->across.y) > 0.7f ? 2 : 1);
}

static float named_evidence(const sn_body *body, vec3 left, vec3 forward) {
    float sum = 0;
    for (int j = 0; j < body->skeleton.joint_count; j++) {
        const sn_node *joint = &body->skeleton.joints[j];
        sn_name_meaning meaning = sn_read_joint_name(joint->role ? joint->role : joint->name);
        vec3 away = vec3_unit(body->shape[j]);
        if (meaning.part == SN_PART_HEAD || meaning.part == SN_PART_TAIL)
            sum += (meaning.part == SN_PART_HEAD ? 3.f : -1.f) * vec3_dot(away, forward);
        if (meaning.side >= 0)
            sum += (meaning.side == SN_LEFT ? 1.f : -1.f) * vec3_dot(away, left);
    }
    return sum;
}

/* Paws point forward. Rigs start at the hips, so most joints lie ahead of the base, and so do the
   eyes and the ears. */
static float shape_evidence(const sn_body *body, const sn_limbs *limbs, vec3 forward) {
    float sum = 0;
    for (int p = 0; p < limbs->count; p++) {
        int end = sn_body_last(body, limbs->pairs[p].roots[0]);
        float ahead = vec3_dot(limbs->pairs[p].middle, forward) / body->points[body->base].reach;
        sum += (sn_is_major_pair(limbs, p) ? 1.f : 2.f) * ahead;
        if (sn_is_major_pair(limbs, p))
            sum += 0.5f *
                   vec3_dot(vec3_direction(body->shape[body->points[end].parent], body->shape[end]),
                            forward);
    }
    return sum;
}

static quat find_basis(const sn_body *body, const sn_limbs *limbs) {
    vec3 up = find_up(body, limbs);
    vec3 left = vec3_reject(limbs->across, up);
    if (limbs->count == 0) { /* a snake lies along its own forward, and a tree has none */
        vec3 along = vec3_scale(body->shape[sn_body_last(body, body->base)],
                                1 / sn_max(body->points[body->base].reach, FLT_MIN));
        left = fabsf(along.x) > 0.7f ? vec3_axis(2) : vec3_axis(0);
    }
    left = sn_snap_to_axis(left, quat_identity(), SN_PI / 8);
    vec3 forward = vec3_cross(left, up);
    float evidence = named_evidence(body, left, forward) + shape_evidence(body, limbs, forward) +
                     (body->has_flesh ? 0.5f : 0.1f) * left.x;
    return sn_frame_along(up, evidence < 0 ? vec3_negate(forward) : forward);
}

static bool rest_is_symmetric(const sn_body *body, const sn_limbs *limbs) {
    vec3 left = sn_body_axis(body, 0);
    for (int p = 0; p < limbs->count; p++) {
        const int *roots = limbs->pairs[p].roots;
        vec3 ends[2] = {body->rest[sn_body_last(body, roots[0])],
                        body->rest[sn_body_last(body, roots[1])]};
        vec3 out = vec3_direction(body->rest[roots[0]], ends[0]);
        vec3 shaped =
            vec3_direction(body->shape[roots[0]], body->shape[sn_body_last(body, roots[0])]);
        if (sn_is_major_pair(limbs, p) &&
            (vec3_length(vec3_reject(vec3_sub(ends[0], ends[1]), left)) >
                 0.25f * limbs->pairs[p].reach ||
             vec3_dot(out, shaped) < 0.3f))
            return false;
    }
    return true;
}

static const vec3 *standing(const sn_body *body) {
    return body->rest_is_pose ? body->rest : body->shape;
}

/* Whether the bone from `joint` to `next` is a pelvis or a shoulder: level, or leading outward. */
static bool is_girdle(const sn_body *body, int joint, int next, float height) {
    vec3 left = sn_body_axis(body, 0), middle = standing(body)[body->base];
    vec3 from = vec3_sub(standing(body)[joint], middle),
         to = vec3_sub(standing(body)[next], middle);
    return vec3_dot(vec3_sub(from, to), sn_body_axis(body, 1)) < 0.15f * height ||
           fabsf(vec3_dot(from, left)) < 0.5f * fabsf(vec3_dot(to, left));
}

/* Two-bone IK needs three joints of however many: the top, the foot, and the sharpest bend. */
static void add_leg(sn_body *body, int root, float floor) {
    int path[SN_LONGEST_LIMB], count = sn_limb_path(body, root, path), top = 0;
    float heights[SN_LONGEST_LIMB] = {0};
    for (int k = 0; k < count; k++)
        heights[k] = vec3_dot(standing(body)[path[k]], sn_body_axis(body, 1)) - floor;
    while (top + 1 < count && is_girdle(body, path[top], path[top + 1], heights[0]) &&
           body->points[path[top + 1]].reach > 0.65f * body->points[root].reach)
        top++;
    float highest = 0; /* a spider's knees are above its hips */
    for (int k = top; k < count; k++)
        highest = sn_max(highest, heights[k]);
    if (highest < 0.15f * body->points[root].reach || heights[count - 1] > FLOOR_MARGIN * highest ||
        body->leg_count == SN_MOST_LEGS)
        return;
    int end = count - 1;
    while (end > top + 2 && heights[end - 1] <= FOOT_HEIGHT * highest)
        end--;
    sn_leg leg = {.upper = path[top], .middle = -1, .end = path[end], .toes = -1};
    float farthest = -1;
    for (int k = top + 1; k < end; k++) {
        vec3 place = standing(body)[path[k]];
        float aside = vec3_distance(place, sn_nearest_on_segment(place, standing(body)[leg.upper],
                                                                 standing(body)[leg.end]));
        if (aside > farthest) {
            farthest = aside;
            leg.middle = path[k];
        }
    }
    body->legs[body->leg_count++] = leg;
}

/* A spider's legs on each side may share a first joint. */
static void add_legs(sn_body *body, int root, float floor) {
    int fork = root;
    while (body->points[fork].child >= 0 && body->points[body->points[fork].child].sibling < 0)
        fork = body->points[fork].child;
    if (body->points[fork].reach < 0.7f * body->points[root].reach ||
        body->points[fork].child < 0) {
        add_leg(body, root, floor);
        return;
    }
    for (int c = body->points[fork].child; c >= 0; c = body->points[c].sibling)
        add_leg(body, c, floor);
}

void sn_settle_creature(sn_job *job, sn_body *body) {
    sn_limbs limbs = sn_find_limbs(job, body);
    body->basis = find_basis(body, &limbs);
    body->rest_is_pose = body->has_flesh || !body->moves || rest_is_symmetric(body, &limbs);

    float floor = FLT_MAX;
    for (int p = 0; p < body->count; p++)
        if (body->points[p].counts && sn_body_holds(body, body->base, p))
            floor = sn_min(floor, vec3_dot(standing(body)[p], sn_body_axis(body, 1)));
    for (int p = 0; p < limbs.count; p++)
        for (int side = 0; side < 2 && sn_is_major_pair(&limbs, p); side++)
            add_legs(body, limbs.pairs[p].roots[side], floor);
}
