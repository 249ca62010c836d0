/* Pairs the branches of the trunk by their bones' lengths, which no pose changes. */
#include "motion/limbs.h"

enum { COMPARED_BONES = 4 };
enum { MOST_BRANCHES = 12 }; /* of one joint; the longest are looked at */
static const float MOST_DIFFERENCE = 0.4f;
static const float SHORTEST_LIMB = 0.04f;   /* of the body's reach */
static const float LEAST_ALIGNMENT = 0.75f; /* cosine between a pair's axis and the body's */

int sn_limb_path(const sn_body *body, int root, int path[SN_LONGEST_LIMB]) {
    int count = 0;
    for (int p = root; p >= 0 && count < SN_LONGEST_LIMB; p = body->points[p].child)
        path[count++] = p;
    return count;
}

static float bone_length(const sn_body *body, int point) {
    return sn_body_span(body, point) - body->points[point].reach;
}

/* The first bones count most: one hand may hold a sword. */
static float difference(const sn_body *body, int a, int b) {
    float spans[2] = {sn_body_span(body, a), sn_body_span(body, b)};
    float sizes[2] = {(float)body->points[a].size, (float)body->points[b].size};
    float gaps = 0, total = 0;
    for (int k = 0; k < COMPARED_BONES && a >= 0 && b >= 0; k++) {
        float share = sn_body_is_joint(body, a) && sn_body_is_joint(body, b) ? 1 : 0.3f;
        gaps += share * fabsf(bone_length(body, a) - bone_length(body, b));
        total += share * sn_max(bone_length(body, a), bone_length(body, b));
        a = body->points[a].child;
        b = body->points[b].child;
    }
    return 1.5f * gaps / sn_max(total, FLT_MIN) +
           0.4f * fabsf(spans[0] - spans[1]) / sn_max(spans[0], spans[1]) +
           0.5f * fabsf(sizes[0] - sizes[1]) / (sizes[0] + sizes[1]);
}

/* Limbs may start at one place, as clavicles often do. */
static void step_apart(const sn_body *body, int *a, int *b) {
    float apart = 0.1f * sn_body_span(body, *a);
    while (vec3_distance(body->shape[*a], body->shape[*b]) < apart && body->points[*a].child >= 0 &&
           body->points[*b].child >= 0) {
        *a = body->points[*a].child;
        *b = body->points[*b].child;
    }
}

static vec3 pair_axis(const sn_body *body, int a, int b) {
    step_apart(body, &a, &b);
    return vec3_direction(body->shape[b], body->shape[a]);
}

static void add_pair(const sn_body *body, sn_limbs *limbs, int a, int b) {
    bool swapped = vec3_dot(pair_axis(body, a, b), limbs->across) < 0;
    sn_limb_pair pair = {.roots = {swapped ? b : a, swapped ? a : b},
                         .reach = sn_min(sn_body_span(body, a), sn_body_span(body, b))};
    step_apart(body, &a, &b);
    pair.middle = vec3_lerp(body->shape[a], body->shape[b], 0.5f);
    limbs->reach = sn_max(limbs->reach, pair.reach);
    limbs->pairs[limbs->count++] = pair;
}

/* Takes the most alike two out of `branches` and adds them; false if none are alike. */
static bool take_pair(const sn_body *body, sn_limbs *limbs, int *branches, int count) {
    float least = MOST_DIFFERENCE;
    int best[2] = {-1, -1};
    bool has_axis = vec3_length(limbs->across) > 0;
    for (int i = 0; i < count; i++)
        for (int k = i + 1; k < count && branches[i] >= 0; k++) {
            if (branches[k] < 0)
                continue;
            float aligned =
                has_axis ? fabsf(vec3_dot(pair_axis(body, branches[i], branches[k]), limbs->across))
                         : 1;
            float cost = difference(body, branches[i], branches[k]) + 0.5f * (1 - aligned);
            if (cost < least && aligned > LEAST_ALIGNMENT) {
                least = cost;
                best[0] = i;
                best[1] = k;
            }
        }
    if (best[0] < 0 || limbs->count == SN_MOST_PAIRS)
        return false;
    add_pair(body, limbs, branches[best[0]], branches[best[1]]);
    branches[best[0]] = branches[best[1]] = -1;
    return true;
}

/* Whatever has no twin continues the trunk. */
static sn_limbs walk_trunk(sn_job *job, const sn_body *body, vec3 across) {
    sn_limbs limbs = {.across = across};
    float shortest = SHORTEST_LIMB * body->points[body->base].reach;
    int *trunk = SN_NEW(job, int, body->count), length = 0;
    trunk[length++] = body->base;
    for (int t = 0; t < length; t++) {
        int branches[MOST_BRANCHES], count = 0;
        for (int c = body->points[trunk[t]].child; c >= 0 && count < MOST_BRANCHES;
             c = body->points[c].sibling)
            if (sn_body_span(body, c) > shortest)
                branches[count++] = c;
        while (take_pair(body, &limbs, branches, count)) {
        }
        for (int b = 0; b < count; b++)
            if (branches[b] >= 0)
                trunk[length++] = branches[b];
    }
    sn_free(job, trunk);
    return limbs;
}

sn_limbs sn_find_limbs(sn_job *job, const sn_body *body) {
    /* A neck and a tail can pass for a pair until the surest pair has shown the body's axis. */
    sn_limbs guess = walk_trunk(job, body, (vec3){0});
    vec3 across = {0};
    float surest = 0;
    for (int p = 0; p < guess.count; p++) {
        const int *roots = guess.pairs[p].roots;
        float sureness = guess.pairs[p].reach / (0.02f + difference(body, roots[0], roots[1]));
        if (sureness > surest) {
            surest = sureness;
            across = pair_axis(body, roots[0], roots[1]);
        }
    }
    return guess.count > 0 ? walk_trunk(job, body, across) : guess;
}
