/*
 * Any two skeletons, by structure: Ramírez Flores's thesis, section "Adjust between two logic
 * skeletons". Chains are grouped by branching level and paired by direction, and their joints are
 * paired by normalised length.
 *
 * There every fork ends a chain, so one extra ear or toe shifts all levels below it. Here a chain
 * runs on through forks along its main branch, and what leaves it anywhere is the next level.
 * Directions are taken in each body's own basis, so the two need not face the same way.
 */
#include "motion/match.h"

enum { MOST_BRANCHES = 48 }; /* of one chain */
static const float MOST_COST = 2.2f;
static const float FACE_SIZE = 0.3f; /* of the body's reach */

static float *bone_middles(sn_job *job, const sn_body *body, sn_chain chain, vec3 end) {
    float *middles = SN_NEW(job, float, chain.count), total = 0;
    for (int k = 0; k < chain.count; k++) {
        vec3 next = k + 1 < chain.count ? body->rest[chain.joints[k + 1]] : end;
        float length = vec3_distance(body->rest[chain.joints[k]], next);
        middles[k] = total + length / 2;
        total += length;
    }
    for (int k = 0; k < chain.count; k++)
        middles[k] = total > 0 ? middles[k] / total : ((float)k + 0.5f) / (float)chain.count;
    return middles;
}

sn_chain sn_chain_between(sn_job *job, const sn_body *body, int first, int last, vec3 end) {
    sn_chain chain = {0};
    if (first < 0 || !sn_body_holds(body, first, last))
        return chain;
    for (int j = last; j != body->points[first].parent; j = body->points[j].parent)
        chain.count++;
    chain.joints = SN_NEW(job, int, chain.count);
    for (int j = last, k = chain.count - 1; k >= 0; j = body->points[j].parent)
        chain.joints[k--] = j;
    chain.middles = bone_middles(job, body, chain, end);
    return chain;
}

/* Turns are in model space, so a blend of two holds those of any surplus joints before them. */
void sn_match_by_length(sn_match *match, sn_chain target, sn_chain source) {
    for (int k = 0, below = 0; k < target.count && source.count > 0; k++) {
        sn_drive *drive = &match->drives[target.joints[k]];
        if (source.count == target.count) {
            *drive = sn_drive_of(SN_DRIVE_COPY, source.joints[k]);
            continue;
        }
        while (below + 1 < source.count && source.middles[below + 1] <= target.middles[k])
            below++;
        int above = sn_min_int(below + 1, source.count - 1);
        float gap = source.middles[above] - source.middles[below];
        float share = gap > 0 ? sn_max(target.middles[k] - source.middles[below], 0) / gap : 0;
        *drive = sn_drive_of(SN_DRIVE_COPY, source.joints[share > 0.5f ? above : below]);
        drive->sources[1] = source.joints[share > 0.5f ? below : above];
        drive->blend = sn_min(share, 1 - share);
    }
}

/* A chain that leaves another, described in the body's basis and size. */
typedef struct branch {
    int root, last;
    vec3 direction;
    float along; /* where it leaves, 0 to 1 */
    float aside; /* -1 on the right, 1 on the left */
    float span;
    bool is_leg, taken;
} branch;

static vec3 in_basis(const sn_body *body, int from, int to) {
    return quat_rotate(quat_inverse(body->basis), vec3_sub(body->shape[to], body->shape[from]));
}

/* How much of a branch lies off the body's middle. */
static float side_of(const sn_body *body, int root) {
    float aside = 0;
    int count = 0;
    for (int p = root; p >= 0; p = body->points[p].child, count++)
        aside += in_basis(body, body->base, p).x;
    return aside / sn_max((float)count * sn_body_span(body, root), FLT_MIN);
}

static bool has_twin(const sn_body *body, int point) {
    float side = side_of(body, point), span = sn_body_span(body, point);
    int others = 0;
    for (int c = body->points[body->points[point].parent].child; c >= 0 && others < MOST_BRANCHES;
         c = body->points[c].sibling, others++)
        if (c != point && fabsf(sn_body_span(body, c) - span) < 0.15f * span &&
            body->points[c].size == body->points[point].size && fabsf(side) > 0.02f &&
            fabsf(side + side_of(body, c)) < fabsf(side))
            return true;
    return false;
}

/* Whether only short branches leave the joint, two of them twins: ears or eyes. */
static bool carries_face(const sn_body *body, int joint) {
    if (body->points[joint].reach > FACE_SIZE * body->points[body->base].reach)
        return false;
    for (int c = body->points[joint].child; c >= 0; c = body->points[c].sibling)
        if (has_twin(body, c))
            return true;
    return false;
}

/* The trunk runs from the base to the head: forward, and along whatever has no twin. */
static int trunk_end(const sn_body *body) {
    int head = body->humanoid[SN_HEAD];
    if (head != body->base && sn_body_holds(body, body->base, head))
        return head;
    for (int at = body->base, next;; at = next) {
        float best = -FLT_MAX;
        next = -1;
        for (int c = body->points[at].child, k = 0; c >= 0 && k < MOST_BRANCHES;
             c = body->points[c].sibling, k++) {
            vec3 way = vec3_unit(in_basis(body, at, sn_body_last(body, c)));
            float score = (float)body->points[c].size * (1.2f + way.z + 0.3f * way.y);
            bool backward = at == body->base && way.z < -0.5f;
            score = backward ? -1 / (float)body->points[c].size : score;
            if (score > best && !has_twin(body, c)) {
                best = score;
                next = c;
            }
        }
        if (next < 0 || carries_face(body, at))
            return at;
    }
}

static sn_chain chain_to(sn_job *job, const sn_body *body, int first, int last) {
    bool is_end = body->points[last].is_end && last != first;
    return sn_chain_between(job, body, first, is_end ? body->points[last].parent : last,
                            body->rest[last]);
}

static bool holds_leg(const sn_body *body, int root) {
    for (int l = 0; l < body->leg_count; l++)
        if (sn_body_holds(body, root, body->legs[l].upper))
            return true;
    return false;
}

static branch *list_branches(sn_job *job, const sn_body *body, sn_chain chain, int *count) {
    branch *branches = SN_NEW(job, branch, MOST_BRANCHES);
    *count = 0;
    for (int k = 0; k < chain.count; k++) {
        int joint = chain.joints[k], onward = k + 1 < chain.count ? chain.joints[k + 1] : -1;
        for (int c = body->points[joint].child; c >= 0 && *count < MOST_BRANCHES;
             c = body->points[c].sibling) {
            if (c == onward || body->points[c].is_end)
                continue;
            int last = sn_body_last(body, c);
            branches[(*count)++] = (branch){
                .root = c,
                .last = last,
                .direction = vec3_unit(in_basis(body, joint, last)),
                .along = k == 0 ? 0 : chain.middles[k],
                .aside = has_twin(body, c) || chain.joints[0] != body->base
                             ? copysignf(1, side_of(body, c))
                             : 0,
                .span = sn_body_span(body, c) / sn_max(body->points[body->base].reach, FLT_MIN),
                .is_leg = holds_leg(body, c)};
        }
    }
    return branches;
}

static float pairing_cost(const branch *a, const branch *b) {
    return 0.7f * vec3_distance(a->direction, b->direction) + 1.2f * fabsf(a->along - b->along) +
           MOST_COST * fabsf(a->aside - b->aside) + (a->is_leg != b->is_leg ? 0.3f : 0) +
           0.6f * fabsf(logf((a->span + 0.01f) / (b->span + 0.01f)));
}

static sn_chain part_of(sn_job *job, const sn_body *body, sn_chain chain, int from, int to,
                        vec3 end) {
    sn_chain part = {to - from, chain.joints + from, NULL};
    part.middles =
        bone_middles(job, body, part, to < chain.count ? body->rest[chain.joints[to]] : end);
    return part;
}

static int index_in(sn_chain chain, int joint) {
    for (int k = 0; k < chain.count; k++)
        if (chain.joints[k] == joint)
            return k;
    return -1;
}

/* Matches two chains in stretches, so that each pair of joints in `marks` starts one. */
static void match_stretches(sn_job *job, sn_match *match, const sn_chain chains[2],
                            const int lasts[2], int marks[][2], int mark_count) {
    const sn_body *bodies[2] = {match->target, match->source};
    int from[2] = {0, 0};
    for (int m = 0; m <= mark_count; m++) {
        int to[2];
        sn_chain parts[2];
        for (int b = 0; b < 2; b++)
            to[b] = m < mark_count ? index_in(chains[b], marks[m][b]) : chains[b].count;
        /* Joints before the first mark may have no partner; later ones must. */
        if (to[0] < from[0] || to[1] < from[1] || (m == 1 && to[1] == from[1]))
            continue;
        for (int b = 0; b < 2; b++) {
            parts[b] =
                part_of(job, bodies[b], chains[b], from[b], to[b], bodies[b]->rest[lasts[b]]);
            from[b] = to[b];
        }
        sn_match_by_length(match, parts[0], parts[1]);
    }
}

static const sn_leg *leg_in(const sn_body *body, sn_chain chain) {
    for (int l = 0; l < body->leg_count; l++)
        if (index_in(chain, body->legs[l].upper) >= 0)
            return &body->legs[l];
    return NULL;
}

static void match_level(sn_job *job, sn_match *match, const int roots[2], const int lasts[2]);

/* Pairs the branches, the most alike first. Returns the pair of joints at which the longest paired
   limbs leave the two chains, other than their first. */
static void match_branches(sn_job *job, sn_match *match, const sn_chain chains[2], int forks[2]) {
    int own_count, other_count;
    branch *own = list_branches(job, match->target, chains[0], &own_count);
    branch *other = list_branches(job, match->source, chains[1], &other_count);
    for (float longest = 0;;) {
        branch *best[2] = {NULL, NULL};
        float least = MOST_COST;
        for (int k = 0; k < own_count * other_count; k++) {
            branch *a = &own[k / other_count], *b = &other[k % other_count];
            if (!a->taken && !b->taken && pairing_cost(a, b) < least) {
                least = pairing_cost(a, b);
                best[0] = a;
                best[1] = b;
            }
        }
        if (!best[0])
            return;
        best[0]->taken = best[1]->taken = true;
        match_level(job, match, (int[]){best[0]->root, best[1]->root},
                    (int[]){best[0]->last, best[1]->last});
        if (best[0]->along > 0.15f && best[1]->along > 0.15f && best[0]->span > longest) {
            longest = best[0]->span;
            forks[0] = match->target->points[best[0]->root].parent;
            forks[1] = match->source->points[best[1]->root].parent;
        }
    }
}

static void match_level(sn_job *job, sn_match *match, const int roots[2], const int lasts[2]) {
    sn_mark mark = sn_scratch_mark(job);
    sn_chain chains[2] = {chain_to(job, match->target, roots[0], lasts[0]),
                          chain_to(job, match->source, roots[1], lasts[1])};
    int marks[2][2] = {{-1, -1}, {-1, -1}};
    match_branches(job, match, chains, marks[0]);
    const sn_leg *own = leg_in(match->target, chains[0]), *other = leg_in(match->source, chains[1]);
    if (own && other) {
        marks[0][0] = own->upper;
        marks[0][1] = other->upper;
        marks[1][0] = own->end;
        marks[1][1] = other->end;
    } else if (roots[0] == match->target->base && marks[0][0] >= 0) { /* head to head */
        marks[1][0] = chains[0].joints[chains[0].count - 1];
        marks[1][1] = chains[1].joints[chains[1].count - 1];
    }
    match_stretches(job, match, chains, lasts, marks, chains[0].count == chains[1].count ? 0 : 2);
    sn_release(job, mark);
}

void sn_match_chains(sn_job *job, sn_match *match) {
    const sn_body *target = match->target, *source = match->source;
    match_level(job, match, (int[]){target->base, source->base},
                (int[]){trunk_end(target), trunk_end(source)});
    match->drives[target->base] = sn_drive_of(SN_DRIVE_COPY, source->base);
}
