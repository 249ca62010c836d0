#include "skin/regions.h"

#include "geometry/paths.h"
#include "geometry/union_find.h"

#include <string.h>

/* Bones at most this many steps apart may border on each other: a coarse mesh can skip some. */
enum { KIN_STEPS = 3 };

/* A stray is smaller than this share of the bulk. */
static const float STRAY_SHARE = 0.25f;
/* Breaks the tie between bones that end in one joint, along the plane that halves their angle. */
static const float OVERSHOOT_COST = 1e-3f;

uint32_t *sn_no_regions(sn_job *job, const sn_surface *surface) {
    return memset(SN_NEW(job, uint32_t, surface->vertex_count), 0xff,
                  surface->vertex_count * sizeof(uint32_t));
}

float sn_bone_remoteness(const sn_bone *bone, vec3 point) {
    vec3 offset = vec3_sub(point, sn_bone_nearest(bone, point));
    return vec3_length(offset) + OVERSHOOT_COST * fabsf(vec3_dot(offset, sn_bone_direction(bone)));
}

int sn_nearest_bone(const sn_binding *binding, vec3 point) {
    float least = INFINITY;
    int nearest = 0;
    for (int b = 0; b < binding->bone_count; b++) {
        if (sn_bone_distance(&binding->bones[b], point) >= least)
            continue;
        float remoteness = sn_bone_remoteness(&binding->bones[b], point);
        if (remoteness < least) {
            least = remoteness;
            nearest = b;
        }
    }
    return nearest;
}

static void flood(sn_job *job, const sn_graph *graph, const float *lengths, uint32_t *regions) {
    sn_paths paths = sn_paths_create(job, graph, lengths);
    bool *is_open = SN_NEW(job, bool, graph->vertex_count);
    for (uint32_t v = 0; v < graph->vertex_count; v++) {
        is_open[v] = regions[v] == SN_NONE;
        for (uint32_t slot = graph->first[v]; is_open[v] && slot < graph->first[v + 1]; slot++)
            if (regions[graph->neighbours[slot]] != SN_NONE)
                sn_paths_add_source(&paths, v, lengths[slot], regions[graph->neighbours[slot]]);
    }
    sn_paths_search(&paths, INFINITY, is_open);
    for (uint32_t i = 0; i < paths.reached_count; i++)
        regions[paths.reached[i]] = paths.labels[paths.reached[i]];
}

void sn_fill_regions(sn_job *job, const sn_binding *binding, uint32_t *regions) {
    const sn_surface *surface = binding->surface;
    sn_mark mark = sn_scratch_mark(job);
    flood(job, &surface->edges, sn_graph_lengths(job, &surface->edges, surface->positions),
          regions);
    flood(job, &surface->joined, binding->lengths, regions);
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        if (regions[v] == SN_NONE)
            regions[v] = (uint32_t)sn_nearest_bone(binding, surface->positions[v]);
    sn_release(job, mark);
}

uint32_t *sn_clear_islands(sn_job *job, const sn_binding *binding, uint32_t *regions,
                           float least_share) {
    const sn_surface *surface = binding->surface;
    uint32_t *pieces = SN_NEW(job, uint32_t, surface->vertex_count);
    sn_mark mark = sn_scratch_mark(job);
    float *areas = SN_NEW(job, float, sn_graph_pieces(&surface->edges, regions, pieces));
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        areas[pieces[v]] += surface->areas[v];

    sn_groups members = sn_group_by(job, regions, surface->vertex_count, binding->bone_count);
    float *largest = SN_NEW(job, float, surface->shell_count);
    for (int b = 0; b < binding->bone_count; b++) {
        const uint32_t *begin = members.items + members.first[b];
        const uint32_t *end = members.items + members.first[b + 1];
        for (const uint32_t *v = begin; v < end; v++)
            largest[surface->shells[*v]] = sn_max(largest[surface->shells[*v]], areas[pieces[*v]]);
        for (const uint32_t *v = begin; v < end; v++)
            if (areas[pieces[*v]] < least_share * largest[surface->shells[*v]])
                regions[*v] = SN_NONE;
        for (const uint32_t *v = begin; v < end; v++)
            largest[surface->shells[*v]] = 0;
    }
    sn_release(job, mark);
    return pieces;
}

/* Numbers the clans: vertices joined by edges between related bones. Returns their count. */
static uint32_t find_clans(sn_job *job, const sn_binding *binding, const uint32_t *regions,
                           uint32_t *clans) {
    const sn_graph *edges = &binding->surface->edges;
    sn_sets sets = sn_sets_create(job, edges->vertex_count);
    for (uint32_t v = 0; v < edges->vertex_count; v++)
        for (uint32_t slot = edges->first[v]; slot < edges->first[v + 1]; slot++) {
            uint32_t other = edges->neighbours[slot];
            if (other < v && sn_bone_steps(binding, (int)regions[v], (int)regions[other],
                                           KIN_STEPS) <= KIN_STEPS)
                sn_sets_unite(&sets, v, other);
        }
    return sn_sets_label(&sets, clans);
}

/* A finger's bone that misses the hand has no region there, but the hand's bone has. */
static bool has_better_place(const sn_binding *binding, const bool *is_settled, int bone) {
    for (int steps = 0; bone >= 0 && steps <= KIN_STEPS; steps++) {
        if (is_settled[bone])
            return true;
        bone = binding->bones[bone].parent;
    }
    return false;
}

void sn_clear_strays(sn_job *job, const sn_binding *binding, uint32_t *regions) {
    const sn_surface *surface = binding->surface;
    sn_mark mark = sn_scratch_mark(job);
    uint32_t *clans = SN_NEW(job, uint32_t, surface->vertex_count);
    float *areas = SN_NEW(job, float, find_clans(job, binding, regions, clans));
    float *bulks = SN_NEW(job, float, surface->shell_count);
    bool *is_settled = SN_NEW(job, bool, binding->bone_count);
    for (uint32_t v = 0; v < surface->vertex_count; v++) {
        areas[clans[v]] += surface->areas[v];
        bulks[surface->shells[v]] = sn_max(bulks[surface->shells[v]], areas[clans[v]]);
    }
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        is_settled[regions[v]] |= areas[clans[v]] == bulks[surface->shells[v]];
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        if (areas[clans[v]] < STRAY_SHARE * bulks[surface->shells[v]] &&
            has_better_place(binding, is_settled, (int)regions[v]))
            regions[v] = SN_NONE;
    sn_release(job, mark);
}
