/* Connectivity surgery: collapses the contracted surface's edges until it has no face left. */
#include "skeleton/contraction/steps.h"

#include "geometry/heap.h"
#include "geometry/point_tree.h"
#include "geometry/union_find.h"

/* Edges shorter than this share of the span are short. */
static const float SHORT_EDGE = 0.012f;
/* So is any distance under this share of the body's radius, even between shells: layers of
   clothing contract to lines that lie side by side. */
static const float SAME_CORE = 0.4f;

typedef struct surgery {
    const sn_surface *surface;
    const vec3 *shrunk;
    sn_sets regions;
    bool *is_taken;
    uint32_t seed;
    uint32_t *queue, queue_end;
} surgery;

static void take(surgery *s, uint32_t v) {
    if (s->is_taken[v])
        return;
    s->is_taken[v] = true;
    sn_sets_unite(&s->regions, s->seed, v);
    s->queue[s->queue_end++] = v;
}

static void take_found(void *user, sn_near_point found) { take(user, found.index); }

/* Measures from a seed and not from edge to edge, or a whole limb would collapse link by link.
   The seeds go from the thickest parts to the thinnest. */
static void collapse_short_edges(sn_job *job, surgery *s) {
    const sn_surface *surface = s->surface;
    const sn_graph *graph = &surface->joined;
    const sn_point_tree *tree = sn_point_tree_build(job, s->shrunk, surface->vertex_count);
    sn_heap seeds = sn_heap_create(job, surface->vertex_count);
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        sn_heap_set(&seeds, v, -fabsf(sn_depth_below(surface, v, s->shrunk[v])));
    for (uint32_t next = 0; seeds.count > 0;) {
        sn_heap_entry seed = sn_heap_pop(&seeds);
        if (s->is_taken[seed.item])
            continue;
        s->seed = seed.item;
        vec3 centre = s->shrunk[seed.item];
        sn_visit_points(tree, centre, SAME_CORE * -seed.key, take_found, s);
        for (; next < s->queue_end; next++)
            for (uint32_t slot = graph->first[s->queue[next]];
                 slot < graph->first[s->queue[next] + 1]; slot++)
                if (vec3_distance(s->shrunk[graph->neighbours[slot]], centre) <
                    SHORT_EDGE * surface->span)
                    take(s, graph->neighbours[slot]);
    }
}

/* Each region's mean position, at the vertex that names it. */
static vec3 *region_means(sn_job *job, surgery *s) {
    uint32_t count = s->surface->vertex_count;
    vec3 *means = SN_NEW(job, vec3, count);
    float *sizes = SN_NEW(job, float, count);
    for (uint32_t v = 0; v < count; v++) {
        uint32_t region = sn_sets_find(&s->regions, v);
        means[region] = vec3_lerp(means[region], s->shrunk[v], 1 / ++sizes[region]);
    }
    return means;
}

/* Collapses the shortest side of faces that still span three regions: those not much longer than
   the shortest of all, and at most once for each region. False if there is no such face. */
static bool collapse_faces(sn_job *job, surgery *s) {
    const sn_surface *surface = s->surface;
    sn_mark mark = sn_scratch_mark(job);
    const vec3 *means = region_means(job, s);
    sn_heap faces = sn_heap_create(job, surface->triangle_count);
    sn_edge *shortest = SN_NEW(job, sn_edge, surface->triangle_count);
    for (uint32_t t = 0; t < surface->triangle_count; t++) {
        uint32_t r[3];
        for (size_t k = 0; k < 3; k++)
            r[k] = sn_sets_find(&s->regions, surface->triangles[3 * (size_t)t + k]);
        float least = INFINITY;
        for (int k = 0; k < 3 && r[0] != r[1] && r[1] != r[2] && r[2] != r[0]; k++) {
            float length = vec3_distance(means[r[k]], means[r[(k + 1) % 3]]);
            if (length < least) {
                shortest[t] = (sn_edge){r[k], r[(k + 1) % 3]};
                sn_heap_set(&faces, t, least = length);
            }
        }
    }
    bool any = faces.count > 0, *has_moved = SN_NEW(job, bool, surface->vertex_count);
    float most = any ? 1.5f * faces.entries[0].key + SHORT_EDGE * surface->span / 2 : 0;
    while (faces.count > 0 && faces.entries[0].key <= most) {
        sn_edge edge = shortest[sn_heap_pop(&faces).item];
        if (!has_moved[edge.a] && !has_moved[edge.b]) {
            has_moved[edge.a] = has_moved[edge.b] = true;
            sn_sets_unite(&s->regions, edge.a, edge.b);
        }
    }
    sn_release(job, mark);
    return any;
}

sn_regions sn_collapse_to_regions(sn_job *job, const sn_surface *surface, const vec3 *shrunk) {
    surgery s = {.surface = surface,
                 .shrunk = shrunk,
                 .regions = sn_sets_create(job, surface->vertex_count)};
    sn_mark mark = sn_scratch_mark(job);
    s.is_taken = SN_NEW(job, bool, surface->vertex_count);
    s.queue = SN_NEW(job, uint32_t, surface->vertex_count);
    collapse_short_edges(job, &s);
    while (collapse_faces(job, &s))
        continue;
    sn_release(job, mark);
    return (sn_regions){sn_sets_label(&s.regions, s.regions.parents), s.regions.parents};
}
