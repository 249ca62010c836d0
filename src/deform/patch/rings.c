/*
 * Gathers the boundaries between pairs of parts into one boundary for each joint: a ring that
 * parts all that is above the joint from all that is below. The armpit, where the arm meets the
 * chest, then lies on the rings of both the shoulder and the collarbone. Each ring closes the gap
 * that its own joint makes, and these add up to the whole gap, however many joints turn.
 *
 * The tree of parts follows the skeleton where that agrees with the mesh, and the mesh elsewhere.
 */
#include "deform/patch/prepare.h"

#include "geometry/union_find.h"
#include <stdlib.h>

typedef struct candidate {
    uint32_t boundary;
    bool follows_skeleton;
    float length;
} candidate;

static int compare_candidates(const void *left, const void *right) {
    const candidate *a = left, *b = right;
    if (a->follows_skeleton != b->follows_skeleton)
        return a->follows_skeleton ? -1 : 1;
    if (a->length != b->length)
        return a->length > b->length ? -1 : 1;
    return a->boundary < b->boundary ? -1 : 1;
}

static candidate *rank_pairs(sn_job *job, const sinew_skeleton *skeleton,
                             const sn_patch_outline *pairs) {
    bool *touches = SN_NEW(job, bool, skeleton->joint_count);
    for (uint32_t b = 0; b < pairs->boundary_count; b++)
        touches[pairs->boundaries[b].parts[0]] = touches[pairs->boundaries[b].parts[1]] = true;
    candidate *candidates = SN_NEW(job, candidate, pairs->boundary_count);
    for (uint32_t b = 0; b < pairs->boundary_count; b++) {
        const sn_patch_boundary *pair = &pairs->boundaries[b];
        int above = skeleton->joints[pair->parts[1]].parent;
        while (above >= 0 && !touches[above])
            above = skeleton->joints[above].parent;
        candidates[b] = (candidate){b, above == (int)pair->parts[0], pair->length};
    }
    qsort(candidates, pairs->boundary_count, sizeof *candidates, compare_candidates);
    return candidates;
}

/* Kruskal's spanning forest. */
static void choose_rings(sn_job *job, const sinew_skeleton *skeleton, const sn_patch_outline *pairs,
                         sn_patch_outline *rings) {
    const candidate *candidates = rank_pairs(job, skeleton, pairs);
    sn_sets trees = sn_sets_create(job, (uint32_t)skeleton->joint_count);
    rings->boundaries = SN_NEW(job, sn_patch_boundary, pairs->boundary_count);
    rings->boundary_count = 0;
    for (uint32_t i = 0; i < pairs->boundary_count; i++) {
        const sn_patch_boundary *pair = &pairs->boundaries[candidates[i].boundary];
        if (sn_sets_unite(&trees, pair->parts[0], pair->parts[1]))
            rings->boundaries[rings->boundary_count++] = *pair;
    }
}

static uint32_t across_ring(const sn_patch_boundary *ring, uint32_t part) {
    return ring->parts[ring->parts[0] == part];
}

static sn_patch_branch *root_trees(sn_job *job, uint32_t joint_count,
                                   const sn_patch_outline *rings) {
    uint32_t *ends = SN_NEW(job, uint32_t, 2 * (size_t)rings->boundary_count);
    for (size_t i = 0; i < 2 * (size_t)rings->boundary_count; i++)
        ends[i] = rings->boundaries[i / 2].parts[i % 2];
    sn_groups at_part = sn_group_by(job, ends, 2 * (size_t)rings->boundary_count, joint_count);
    sn_patch_branch *nodes = SN_NEW(job, sn_patch_branch, joint_count);
    uint32_t *queue = SN_NEW(job, uint32_t, joint_count), done = 0, queued = 0;
    for (uint32_t root = 0; root < joint_count; root++) {
        if (nodes[root].depth > 0)
            continue;
        nodes[queue[queued++] = root] = (sn_patch_branch){SN_NONE, 1};
        for (; done < queued; done++)
            for (uint32_t i = at_part.first[queue[done]]; i < at_part.first[queue[done] + 1]; i++) {
                uint32_t ring = at_part.items[i] / 2, next = ends[at_part.items[i] ^ 1];
                if (nodes[next].depth == 0)
                    nodes[queue[queued++] = next] =
                        (sn_patch_branch){ring, nodes[queue[done]].depth + 1};
            }
    }
    return nodes;
}

bool sn_patch_is_on_child_side(const sn_patch_outline *rings, uint32_t ring, uint32_t part) {
    const sn_patch_branch *nodes = rings->tree;
    const uint32_t *parts = rings->boundaries[ring].parts;
    bool child_is_deeper = nodes[parts[1]].ring == ring;
    uint32_t deeper = parts[child_is_deeper];
    while (nodes[part].depth > nodes[deeper].depth)
        part = across_ring(&rings->boundaries[nodes[part].ring], part);
    return (part == deeper) == child_is_deeper;
}

/* A ring that a pair's boundary lies on. */
typedef struct membership {
    uint32_t ring;
    bool is_reversed; /* the pair's first part is on the ring's child side */
} membership;

/* The rings on the way from one part to the other; first the one that is to patch the boundary. */
static uint32_t find_rings(const sn_patch_outline *rings, const sn_patch_boundary *pair,
                           membership *found) {
    const sn_patch_branch *nodes = rings->tree;
    uint32_t at[2] = {pair->parts[0], pair->parts[1]}, count = 0;
    float nearest = INFINITY;
    for (; at[0] != at[1]; count++) {
        int end = nodes[at[1]].depth > nodes[at[0]].depth;
        const sn_patch_boundary *ring = &rings->boundaries[nodes[at[end]].ring];
        membership member = {nodes[at[end]].ring, ring->parts[end] != at[end]};
        at[end] = across_ring(ring, at[end]);
        found[count] = member;
        if (vec3_distance(ring->pivot, pair->centroid) < nearest) {
            nearest = vec3_distance(ring->pivot, pair->centroid);
            found[count] = found[0];
            found[0] = member;
        }
    }
    return count;
}

static sn_patch_stretch stretch_on(sn_patch_stretch stretch, membership member) {
    uint32_t from = stretch.crossings[member.is_reversed];
    stretch.crossings[1] = stretch.crossings[!member.is_reversed];
    stretch.crossings[0] = from;
    stretch.boundary = member.ring;
    return stretch;
}

/* A patch passes through a junction if its ring patches two of the three stretches there. */
static void assign_junctions(sn_patch_outline *rings) {
    for (uint32_t s = 0; s + 2 < rings->stretch_count; s++) {
        const sn_patch_stretch *three = &rings->stretches[s];
        if (three[0].triangle != three[2].triangle)
            continue;
        uint32_t a = three[0].boundary, b = three[1].boundary, c = three[2].boundary;
        rings->crossings[sn_patch_junction_of(rings, three)].boundary = a == b || a == c ? a
                                                                        : b == c         ? b
                                                                                         : SN_NONE;
    }
}

void sn_patch_close_rings(sn_job *job, const sn_patch_body *body, sn_patch_outline *outline) {
    const sn_patch_outline pairs = *outline;
    uint32_t joint_count = (uint32_t)body->skeleton->joint_count;
    choose_rings(job, body->skeleton, &pairs, outline);
    outline->tree = root_trees(job, joint_count, outline);
    membership *leaders = SN_NEW(job, membership, pairs.boundary_count);
    membership *found = SN_NEW(job, membership, joint_count);
    SN_ARRAY(sn_patch_stretch)
    stretches = {SN_CLONE(job, sn_patch_stretch, pairs.stretches, pairs.stretch_count),
                 pairs.stretch_count, pairs.stretch_count};
    const sn_groups *groups = &pairs.boundary_stretches;
    for (uint32_t b = 0; b < pairs.boundary_count; b++) {
        uint32_t count = find_rings(outline, &pairs.boundaries[b], found);
        leaders[b] = found[0];
        for (uint32_t i = groups->first[b]; i < groups->first[b + 1]; i++) {
            uint32_t s = groups->items[i];
            stretches.items[s] = stretch_on(pairs.stretches[s], found[0]);
            for (uint32_t m = 1; m < count; m++)
                SN_PUSH(job, stretches, stretch_on(pairs.stretches[s], found[m]));
        }
    }
    for (uint32_t c = 0; c < outline->crossing_count; c++) {
        sn_patch_crossing *crossing = &outline->crossings[c];
        membership leader = leaders[crossing->boundary];
        crossing->boundary = leader.ring;
        if (leader.is_reversed)
            *crossing = (sn_patch_crossing){{crossing->ends[1], crossing->ends[0]},
                                            1 - crossing->along,
                                            crossing->position,
                                            leader.ring};
    }
    outline->stretches = stretches.items;
    outline->boundary_stretches = sn_patch_group_stretches(job, outline, stretches.count);
    assign_junctions(outline);
}
