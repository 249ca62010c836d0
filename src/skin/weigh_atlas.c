/*
 * Hétroy, Gérot, Lu and Thibert, Simple flexible skinning based on manifold modeling, 2009,
 * sections 3.2 and 4. Each region is widened by K L / pi across each boundary of length L into a
 * chart. A vertex weighs by its depth in each chart: its distance from the chart's edge.
 *
 * The edge runs between vertices, so depths are measured from the region's own boundary: the
 * overlap plus the distance from there inside the region, and minus that distance outside.
 */
#include "geometry/laplacian.h"
#include "geometry/paths.h"
#include "geometry/primitives.h"
#include "skin/methods.h"

/* Harmonic depths are pinned where geodesic ones exceed this share of the greatest. */
static const float FARTHEST_SHARE = 0.8f;

/* An edge from a region to another, which the boundary crosses in the middle. */
typedef struct gate {
    uint32_t inner, outer;
    float half_length, overlap;
} gate;

typedef struct chart {
    const sn_binding *binding;
    const uint32_t *regions;
    uint32_t bone;
    SN_ARRAY(gate) gates;
    float widest;  /* of the overlaps */
    float *depths; /* one a vertex; zero or less outside the chart */
} chart;

/* The length of the region's boundary with each other region. */
static float *boundary_lengths(sn_job *job, const chart *work) {
    const sn_surface *surface = work->binding->surface;
    float *lengths = SN_NEW(job, float, work->binding->bone_count);
    for (uint32_t corner = 0; corner < 3 * surface->triangle_count; corner++) {
        uint32_t a = surface->triangles[sn_next_corner(corner)];
        uint32_t b = surface->triangles[sn_previous_corner(corner)];
        uint32_t apex = work->regions[surface->triangles[corner]], base = work->regions[a];
        if (base == work->regions[b] && apex != base && (apex == work->bone || base == work->bone))
            lengths[apex == work->bone ? base : apex] +=
                vec3_distance(surface->positions[a], surface->positions[b]) / 2;
    }
    return lengths;
}

/* That of the joint between two bones; the mean if they do not meet. */
static float softness_between(const sn_bone *bones, uint32_t a, uint32_t b) {
    if (bones[a].parent == (int)b)
        return bones[a].softness;
    return bones[b].parent == (int)a ? bones[b].softness
                                     : (bones[a].softness + bones[b].softness) / 2;
}

static void find_gates(sn_job *job, chart *work) {
    const sn_graph *graph = &work->binding->surface->joined;
    const float *lengths = boundary_lengths(job, work);
    for (uint32_t v = 0; v < graph->vertex_count; v++)
        for (uint32_t slot = graph->first[v];
             work->regions[v] == work->bone && slot < graph->first[v + 1]; slot++) {
            uint32_t outer = graph->neighbours[slot], other = work->regions[outer];
            if (other == work->bone || lengths[other] == 0)
                continue;
            float overlap =
                softness_between(work->binding->bones, work->bone, other) * lengths[other] / SN_PI;
            SN_PUSH(job, work->gates, (gate){v, outer, work->binding->lengths[slot] / 2, overlap});
            work->widest = sn_max(work->widest, overlap);
        }
}

static void measure_geodesic(sn_job *job, const chart *work) {
    const sn_graph *graph = &work->binding->surface->joined;
    bool *allowed = SN_NEW(job, bool, graph->vertex_count);
    sn_paths paths = sn_paths_create(job, graph, work->binding->lengths);
    for (int inside = 0; inside < 2; inside++) {
        for (uint32_t v = 0; v < graph->vertex_count; v++)
            allowed[v] = (work->regions[v] == work->bone) == inside;
        for (const gate *g = work->gates.items; g < work->gates.items + work->gates.count; g++)
            sn_paths_add_source(&paths, inside ? g->inner : g->outer,
                                g->half_length + (inside ? g->overlap : -g->overlap), 0);
        sn_paths_search(&paths, inside ? INFINITY : 0, allowed);
        for (uint32_t i = 0; i < paths.reached_count; i++)
            work->depths[paths.reached[i]] = (inside ? 1 : -1) * paths.distances[paths.reached[i]];
        sn_paths_reset(&paths);
    }
}

static void measure_euclidean(sn_job *job, const chart *work) {
    const sn_surface *surface = work->binding->surface;
    vec3 *middles = SN_NEW(job, vec3, work->gates.count);
    for (size_t i = 0; i < work->gates.count; i++)
        middles[i] = vec3_lerp(surface->positions[work->gates.items[i].inner],
                               surface->positions[work->gates.items[i].outer], 0.5f);
    box3 around = box3_around(middles, work->gates.count);
    for (uint32_t v = 0; v < surface->vertex_count; v++) {
        float sign = work->regions[v] == work->bone ? 1 : -1, least = INFINITY;
        /* The paper's remedy for parts that merely lie near: ask the hierarchy. */
        if (sign < 0 &&
            (box3_distance_squared(around, surface->positions[v]) > sn_square(work->widest) ||
             sn_bone_steps(work->binding, (int)work->bone, (int)work->regions[v], 2) > 2))
            continue;
        for (size_t i = 0; i < work->gates.count; i++)
            least = sn_min(least, vec3_distance(surface->positions[v], middles[i]) +
                                      sign * work->gates.items[i].overlap);
        work->depths[v] = sign * least;
    }
}

static float deepest(const chart *work) {
    float most = 0;
    for (uint32_t v = 0; v < work->binding->surface->vertex_count; v++)
        most = sn_max(most, work->depths[v]);
    return most;
}

/* The harmonic function that is zero outside the chart and keeps the depth of its farthest points.
   The chart's vertices between those are the unknowns. */
static void make_harmonic(sn_job *job, const chart *work, const sn_laplacian *laplacian) {
    const sn_graph *graph = &laplacian->graph;
    /* Keeps a piece that touches nothing pinned at its geodesic depths. */
    const double anchoring = 1e-7;
    float pinned = FARTHEST_SHARE * deepest(work), *depths = work->depths;
    uint32_t *unknowns = SN_NEW(job, uint32_t, graph->vertex_count), count = 0, slots = 0;
    for (uint32_t v = 0; v < graph->vertex_count; v++)
        unknowns[v] = depths[v] > 0 && depths[v] < pinned ? count++ : SN_NONE;
    sn_matrix matrix = {{count, SN_NEW(job, uint32_t, count + 1),
                         SN_NEW(job, uint32_t, sn_graph_slot_count(graph))},
                        SN_NEW(job, double, sn_graph_slot_count(graph)),
                        SN_NEW(job, double, count)};
    float *side = SN_NEW(job, float, count);
    for (uint32_t v = 0; v < graph->vertex_count; v++) {
        uint32_t row = unknowns[v];
        if (row == SN_NONE)
            continue;
        matrix.diagonal[row] = anchoring;
        side[row] = (float)anchoring * depths[v];
        for (uint32_t slot = graph->first[v]; slot < graph->first[v + 1]; slot++) {
            uint32_t other = graph->neighbours[slot];
            matrix.diagonal[row] += laplacian->weights[slot];
            if (unknowns[other] == SN_NONE) {
                side[row] += laplacian->weights[slot] * sn_max(depths[other], 0);
            } else {
                matrix.pattern.neighbours[slots] = unknowns[other];
                matrix.values[slots++] = -laplacian->weights[slot];
            }
        }
        matrix.pattern.first[row + 1] = slots;
    }
    sn_cholesky_solve(job, sn_cholesky_factor(job, &matrix), side, 1);
    for (uint32_t v = 0; v < graph->vertex_count; v++)
        if (unknowns[v] != SN_NONE)
            depths[v] = side[unknowns[v]];
}

static void add_chart(sn_job *job, chart *work, const sn_laplacian *laplacian, sn_blend *blends) {
    const sinew_bind_options *options = work->binding->options;
    find_gates(job, work);
    if (work->gates.count == 0)
        return;
    if (options->distance == SINEW_DISTANCE_EUCLIDEAN)
        measure_euclidean(job, work);
    else
        measure_geodesic(job, work);
    if (options->distance == SINEW_DISTANCE_HARMONIC)
        make_harmonic(job, work, laplacian);
    float most = deepest(work);
    for (uint32_t v = 0; v < work->binding->surface->vertex_count; v++)
        if (work->depths[v] > 0)
            sn_blend_add(&blends[v], (int)work->bone,
                         options->falloff == SINEW_FALLOFF_LINEAR
                             ? work->depths[v] / most
                             : sn_smoothstep(0, most, work->depths[v]));
}

sn_blend *sn_weigh_atlas(sn_job *job, const sn_binding *binding, const sn_sight *sight,
                         const uint32_t *regions) {
    (void)sight;
    const sn_surface *surface = binding->surface;
    sn_blend *blends = SN_NEW(job, sn_blend, surface->vertex_count);
    sn_laplacian laplacian = {0};
    if (binding->options->distance == SINEW_DISTANCE_HARMONIC)
        laplacian = sn_laplacian_build(job, surface->positions, surface->vertex_count,
                                       surface->triangles, surface->triangle_count, NULL, 0);
    for (int b = 0; b < binding->bone_count; b++) {
        sn_progress(job, "weights", (float)b / (float)binding->bone_count);
        sn_mark mark = sn_scratch_mark(job);
        chart work = {.binding = binding,
                      .regions = regions,
                      .bone = (uint32_t)b,
                      .depths = SN_NEW(job, float, surface->vertex_count)};
        add_chart(job, &work, &laplacian, blends);
        sn_release(job, mark);
    }
    for (uint32_t v = 0; v < surface->vertex_count; v++) {
        /* A piece of a region with no boundary, such as a whole shell, is all depth. */
        if (sn_blend_value(&blends[v], (int)regions[v]) == 0)
            sn_blend_add(&blends[v], (int)regions[v], 1);
        sn_blend_normalise(&blends[v]);
    }
    return blends;
}
