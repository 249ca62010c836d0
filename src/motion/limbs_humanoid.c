/* Tells a humanoid's joints apart by where they lie along its limbs. */
#include "motion/limbs.h"
#include "motion/recognise.h"

/* How nearly the legs continue the trunk: 1 for a person who stands, 0 for a dog. */
static const float LEAST_UPRIGHTNESS = 0.45f;
/* Half the least distance between the shoulders, and the hips, as a share of the limb. */
static const float SHOULDER_WIDTH = 0.14f, HIP_WIDTH = 0.03f;

typedef struct limb_path {
    int count, points[SN_LONGEST_LIMB];
    float along[SN_LONGEST_LIMB];
    float aside[SN_LONGEST_LIMB]; /* from the body's middle */
    int first_fork;
} limb_path;

static limb_path measure_limb(const sn_body *body, const sn_limbs *limbs, int pair, int side) {
    limb_path path = {0};
    path.count = sn_limb_path(body, limbs->pairs[pair].roots[side], path.points);
    path.first_fork = path.count;
    for (int k = 0; k < path.count; k++) {
        int p = path.points[k], child = body->points[p].child;
        if (k > 0)
            path.along[k] =
                path.along[k - 1] + vec3_distance(body->rest[p], body->rest[path.points[k - 1]]);
        path.aside[k] =
            fabsf(vec3_dot(vec3_sub(body->shape[p], limbs->pairs[pair].middle), limbs->across));
        if (k >= 2 && child >= 0 && body->points[child].sibling >= 0)
            path.first_fork = sn_min_int(path.first_fork, k);
    }
    return path;
}

/* Counts the joints that lie inside a bone, and adds up how much they bend it. */
static int count_inside(const sn_body *body, const limb_path *path, int from, int to, float *bend) {
    int count = 0;
    float near = 0.01f * path->along[path->count - 1];
    for (int k = from + 1; k < to; k++) {
        if (path->along[k] - path->along[k - 1] < near || path->along[to] - path->along[k] < near)
            continue;
        vec3 place = body->shape[path->points[k]];
        *bend += vec3_angle(vec3_sub(place, body->shape[path->points[from]]),
                            vec3_sub(body->shape[path->points[to]], place));
        count++;
    }
    return count;
}

/* Two long, straight bones of about one length, which start aside and end before the fingers. */
static float score_bones(const sn_body *body, const limb_path *path, const int *at, float width) {
    float upper = path->along[at[1]] - path->along[at[0]];
    float lower = path->along[at[2]] - path->along[at[1]], bend = 0;
    int in_upper = count_inside(body, path, at[0], at[1], &bend);
    int in_lower = count_inside(body, path, at[1], at[2], &bend);
    /* Twist joints split both bones, or neither. */
    float score = (upper + lower - 0.6f * fabsf(upper - lower)) / path->along[path->count - 1] -
                  (float)(in_upper + in_lower) * (in_upper == in_lower ? 0.05f : 0.2f) -
                  0.5f * bend;
    score -= path->aside[at[0]] < width * (upper + lower) ? 0.4f : 0;
    score -= upper < 0.45f * lower ? 0.3f : 0;
    /* Fingers may hang from a forearm, and then lie a whole bone away. */
    bool handless = at[1] == path->first_fork && at[2] == at[1] + 1 && lower > 0.75f * upper;
    score += handless ? 0.1f : at[2] > path->first_fork ? -0.2f : 0;
    score -= body->points[path->points[at[2]]].is_end ? 0.4f : 0;
    return score;
}

static void name_limb(const sn_body *body, const limb_path *path, float width, int *limb) {
    limb[0] = path->points[0];
    float best = -FLT_MAX;
    for (int i = 0; i < path->count; i++)
        for (int j = i + 1; j < path->count; j++)
            for (int k = j + 1; k < path->count; k++) {
                float score = score_bones(body, path, (int[]){i, j, k}, width);
                if (score > best + 1e-4f) {
                    best = score;
                    limb[0] = path->points[i];
                    limb[1] = path->points[j];
                    limb[2] = path->points[k];
                }
            }
}

typedef struct finger {
    int count, joints[SN_FINGER_JOINTS + 1];
} finger;

/* The joints from the last fork above `leaf` down to it, without any that lies in the palm. */
static finger trace_finger(const sn_body *body, int hand, int leaf) {
    int top = leaf;
    while (body->points[top].parent != hand &&
           body->points[body->points[top].parent].size == body->points[top].size + 1)
        top = body->points[top].parent;
    finger found = {0};
    for (int p = top; p >= 0 && !body->points[p].is_end && found.count <= SN_FINGER_JOINTS;
         p = body->points[p].child)
        found.joints[found.count++] = p;
    if (found.count > SN_FINGER_JOINTS &&
        vec3_distance(body->rest[hand], body->rest[top]) <
            1.2f * vec3_distance(body->rest[top], body->rest[found.joints[1]]))
        for (int k = 0; k < SN_FINGER_JOINTS; k++)
            found.joints[k] = found.joints[k + 1];
    found.count = sn_min_int(found.count, SN_FINGER_JOINTS);
    return found;
}

/* From the wrist, the first joint alone would not tell where all fingers start there, and the
   second alone would take a curled little finger for the thumb. */
static float remoteness(const sn_body *body, vec3 from, const finger *digit, bool from_wrist) {
    return vec3_distance(from, body->shape[digit->joints[0]]) +
           (from_wrist ? vec3_distance(from, body->shape[digit->joints[1]]) : 0);
}

/* The thumb is nearest to the wrist, and the others follow by their distance from the thumb. */
static void name_fingers(const sn_body *body, int side, int *joints) {
    int hand = joints[sn_sided(SN_HAND, side)], count = 0;
    finger fingers[SN_FINGERS];
    for (int p = 0; hand >= 0 && p < body->count && count < SN_FINGERS; p++)
        if (p != hand && body->points[p].counts && body->points[p].child < 0 &&
            sn_body_holds(body, hand, p)) {
            fingers[count] = trace_finger(body, hand, p);
            count += fingers[count].count >= 2;
        }
    vec3 from = hand >= 0 ? body->shape[hand] : (vec3){0};
    for (int f = 0; count >= 2 && f < count; f++) {
        for (int other = f + 1; other < count; other++)
            if (remoteness(body, from, &fingers[other], f == 0) <
                remoteness(body, from, &fingers[f], f == 0)) {
                finger nearer = fingers[other];
                fingers[other] = fingers[f];
                fingers[f] = nearer;
            }
        from = body->shape[fingers[0].joints[1]];
        for (int k = 0; k < fingers[f].count; k++)
            joints[sn_finger_joint(side, f, k)] = fingers[f].joints[k];
    }
}

static bool is_paired(const sn_limbs *limbs, int point) {
    for (int p = 0; p < limbs->count; p++)
        if (limbs->pairs[p].roots[0] == point || limbs->pairs[p].roots[1] == point)
            return true;
    return false;
}

/* Up the trunk from `from`, to its end or to the last joint before a face. A joint on top of the
   head may pass for it, unless there is a mesh to show how little it moves. */
static int find_head(const sn_body *body, const sn_limbs *limbs, int from, vec3 up) {
    for (int head = -1, at = from;; at = head) {
        int next = -1, branches = 0;
        float highest = 0;
        for (int c = body->points[at].child; c >= 0; c = body->points[c].sibling) {
            float rise =
                vec3_dot(vec3_sub(body->shape[sn_body_last(body, c)], body->shape[at]), up);
            branches++;
            if (rise > highest && !body->points[c].is_end && !is_paired(limbs, c)) {
                highest = rise;
                next = c;
            }
        }
        if (next < 0 || (at != from && branches > 1))
            return head;
        if (at != from && body->points[next].size <= 2 &&
            body->points[next].mass < 0.2f * body->points[at].mass)
            return head;
        head = next;
    }
}

/* Between the last joints of a pair; the tip of a long foot would lie far ahead of its leg. */
static vec3 ends_of(const sn_body *body, const sn_limb_pair *pair) {
    int ends[2];
    for (int side = 0; side < 2; side++) {
        ends[side] = sn_body_last(body, pair->roots[side]);
        if (body->points[pair->roots[side]].size > 3 && body->points[ends[side]].is_end)
            ends[side] = body->points[ends[side]].parent;
    }
    return vec3_lerp(body->shape[ends[0]], body->shape[ends[1]], 0.5f);
}

/* How well two pairs pass for legs and arms; 0 or less if not at all. Pairs near the base count for
   more, since rigs start at the hips, and ears are no arms. */
static float score_pairs(const sn_body *body, const sn_limbs *limbs, int l, int a) {
    const sn_limb_pair *legs = &limbs->pairs[l], *arms = &limbs->pairs[a];
    vec3 up = vec3_direction(legs->middle, arms->middle),
         rise = vec3_sub(legs->middle, ends_of(body, legs));
    float upright =
        vec3_dot(rise, up) / sn_max(vec3_length(rise), 0.5f * body->points[legs->roots[0]].reach);
    int majors = 0;
    for (int p = 0; p < limbs->count; p++)
        majors += sn_is_major_pair(limbs, p);
    /* A spider is built like a person who lies down, and a bat like one who hangs. */
    bool stands = !body->has_flesh || up.y > (majors > 2 ? 0.3f : -0.3f);
    if (a == l || !sn_is_major_pair(limbs, l) || !sn_is_major_pair(limbs, a) || !stands ||
        upright < LEAST_UPRIGHTNESS)
        return 0;
    return 2 + upright + 0.5f * (legs->reach + arms->reach) / limbs->reach -
           0.15f * (float)(l + a) + (l < a ? 0.5f : 0) + 0.5f * up.y;
}

static bool choose_pairs(const sn_body *body, const sn_limbs *limbs, int *legs, int *arms) {
    float best = 0;
    for (int l = 0; l < limbs->count; l++)
        for (int a = 0; a < limbs->count; a++)
            if (score_pairs(body, limbs, l, a) > best) {
                best = score_pairs(body, limbs, l, a);
                *legs = l;
                *arms = a;
            }
    return best > 0;
}

/* Whether another pair, well before or behind the legs, stands on the floor too. */
static bool has_more_legs(const sn_body *body, const sn_limbs *limbs, int legs) {
    const sn_limb_pair *own = &limbs->pairs[legs];
    vec3 feet = ends_of(body, own);

    vec3 up = vec3_direction(feet, own->middle);
    up = up.y > 0.5f ? vec3_axis(1) : sn_snap_to_axis(up, quat_identity(), SN_PI / 5);
    for (int p = 0; p < limbs->count; p++) {
        const sn_limb_pair *other = &limbs->pairs[p];
        vec3 trunk = vec3_direction(own->middle, other->middle);
        if (p != legs && sn_is_major_pair(limbs, p) && vec3_dot(trunk, up) < 0.8f &&
            vec3_dot(vec3_sub(ends_of(body, other), feet), up) < 0.2f * own->reach)
            return true;
    }
    return false;
}

bool sn_humanoid_by_structure(const sn_body *body, const sn_limbs *limbs,
                              int joints[SN_HUMANOID_JOINTS]) {
    int legs = -1, arms = -1;
    if (!choose_pairs(body, limbs, &legs, &arms) || has_more_legs(body, limbs, legs))
        return false;
    for (int h = 0; h < SN_HUMANOID_JOINTS; h++)
        joints[h] = -1;
    for (int side = SN_LEFT; side <= SN_RIGHT; side++) {
        limb_path leg = measure_limb(body, limbs, legs, side);
        limb_path arm = measure_limb(body, limbs, arms, side);
        name_limb(body, &leg, HIP_WIDTH, &joints[sn_sided(SN_UPPER_LEG, side)]);
        name_limb(body, &arm, SHOULDER_WIDTH, &joints[sn_sided(SN_UPPER_ARM, side)]);
        /* Three or more branches of a forearm are fingers, and none of them a hand. */
        int *hand = &joints[sn_sided(SN_HAND, side)],
            second = *hand < 0 ? -1 : body->points[*hand].sibling;
        if (second >= 0 && body->points[second].sibling >= 0)
            *hand = -1;
        if (arm.points[0] != joints[sn_sided(SN_UPPER_ARM, side)])
            joints[sn_sided(SN_SHOULDER, side)] = arm.points[0];
        int foot = joints[sn_sided(SN_FOOT, side)];
        int toes = foot < 0 ? -1 : sn_body_next(body, foot);
        if (toes >= 0 && !body->points[toes].is_end)
            joints[sn_sided(SN_TOES, side)] = toes;
        name_fingers(body, side, joints);
    }
    joints[SN_HIPS] = body->base;
    joints[SN_HEAD] =
        find_head(body, limbs, body->points[limbs->pairs[arms].roots[0]].parent,
                  vec3_direction(limbs->pairs[legs].middle, limbs->pairs[arms].middle));
    return true;
}
