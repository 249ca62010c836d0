#include "skeleton/contraction/contraction.h"

#include "geometry/eigen.h"
#include "geometry/heap.h"
#include "skeleton/contraction/steps.h"

/* The surface is contracted at this many vertices. */
enum { WORKING_VERTICES = 4000 };
/* A twig stays if it leaves the body by this share of the body's radius, plus this of the span. */
static const float TWIG_SHARE = 0.3f;
static const float TWIG_SLACK = 0.01f;
/* Without a number of points, collapses stop at the square of this share of the span. */
static const float TOLERANCE = 0.025f;
/* What a join counts for, beside an edge, in how firmly two regions hold together. */
static const float JOIN_SHARE = 0.25f;

/* Means by area. */
typedef struct region_skin {
    float area, depth;
    vec3 centre, normal;
} region_skin;

/* A node at the centre of each region's skin, as thick as that skin is far. Where the skin does not
   go all the way round, its normals do not cancel, and their mean tells how far the centre is off.
 */
static sn_curve_node *centre_in_regions(sn_job *job, const sn_surface *surface, const vec3 *shrunk,
                                        sn_regions regions) {
    region_skin *skins = SN_NEW(job, region_skin, regions.count);
    for (uint32_t v = 0; v < surface->vertex_count; v++) {
        region_skin *skin = &skins[regions.of_vertex[v]];
        skin->area += surface->areas[v] + FLT_MIN;
        float share = (surface->areas[v] + FLT_MIN) / skin->area;
        skin->centre = vec3_lerp(skin->centre, surface->positions[v], share);
        skin->normal = vec3_lerp(skin->normal, surface->normals[v], share);
        skin->depth = sn_lerp(skin->depth, sn_depth_below(surface, v, shrunk[v]), share);
    }
    sn_curve_node *nodes = SN_NEW(job, sn_curve_node, regions.count);
    for (uint32_t r = 0; r < regions.count; r++)
        nodes[r].position = vec3_add_scaled(skins[r].centre, skins[r].normal, -skins[r].depth);
    for (uint32_t v = 0; v < surface->vertex_count; v++) {
        uint32_t r = regions.of_vertex[v];
        nodes[r].radius += fabsf(sn_depth_below(surface, v, nodes[r].position)) *
                           (surface->areas[v] / skins[r].area);
    }
    return nodes;
}

/* The regions that touch, and for each slot about how long their common border is. */
static sn_graph connect_regions(sn_job *job, const sn_surface *surface, sn_regions regions,
                                float **borders) {
    const sn_graph *joined = &surface->joined;
    sn_edge *pairs = SN_NEW(job, sn_edge, sn_graph_slot_count(joined));
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        for (uint32_t s = joined->first[v]; s < joined->first[v + 1]; s++)
            pairs[s] = (sn_edge){regions.of_vertex[v], regions.of_vertex[joined->neighbours[s]]};
    sn_graph graph =
        sn_graph_build(job, regions.count, NULL, 0, pairs, sn_graph_slot_count(joined));
    *borders = SN_NEW(job, float, sn_graph_slot_count(&graph));
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        for (uint32_t s = joined->first[v]; s < joined->first[v + 1]; s++) {
            uint32_t other = joined->neighbours[s];
            float share = surface->shells[v] == surface->shells[other] ? 1 : JOIN_SHARE;
            if (pairs[s].a != pairs[s].b)
                (*borders)[sn_graph_slot(&graph, pairs[s].a, pairs[s].b)] +=
                    share * sqrtf(surface->areas[v] + surface->areas[other]);
        }
    return graph;
}

/* Prim's spanning tree over the longest borders, which opens each loop where it is thinnest. */
static sn_curve span_regions(sn_job *job, const sn_surface *surface, sn_regions regions,
                             sn_curve_node *nodes) {
    float *borders, *longest = SN_NEW(job, float, regions.count);
    sn_graph graph = connect_regions(job, surface, regions, &borders);
    uint32_t thickest = 0;
    for (uint32_t r = 0; r < regions.count; r++) {
        thickest = nodes[r].radius > nodes[thickest].radius ? r : thickest;
        nodes[r].parent = -1;
        longest[r] = -1;
    }
    sn_curve curve = {0, SN_NEW(job, sn_curve_node, regions.count)};
    sn_heap front = sn_heap_create(job, regions.count);
    sn_heap_set(&front, thickest, 0);
    for (; front.count > 0; curve.count++) {
        uint32_t r = sn_heap_pop(&front).item;
        curve.nodes[curve.count] = nodes[r];
        longest[r] = INFINITY;
        for (uint32_t s = graph.first[r]; s < graph.first[r + 1]; s++) {
            uint32_t other = graph.neighbours[s];
            if (borders[s] > longest[other]) {
                longest[other] = borders[s];
                nodes[other].parent = curve.count;
                sn_heap_set(&front, other, -borders[s]);
            }
        }
    }
    return curve;
}

/* The rim of an open end frays into scraps: thin nodes within the ball of the last whole ring. */
static sn_curve without_scraps(sn_job *job, const sn_curve *curve) {
    bool *keep = SN_NEW(job, bool, curve->count);
    for (int n = curve->count - 1; n > 0; n--) {
        sn_curve_node node = curve->nodes[n], parent = curve->nodes[node.parent];
        keep[n] |= node.radius > parent.radius / 2 ||
                   vec3_distance(node.position, parent.position) > parent.radius;
        keep[node.parent] |= keep[n];
    }
    return sn_curve_keeping(job, curve, keep);
}

/* A ball contracts to a point, which has no edge to split: this gives it its longest axis. */
static sn_curve axis_through(sn_job *job, const sn_surface *surface, sn_curve_node node) {
    vec3 mean;
    sn_eigen spread =
        sn_principal_axes(surface->positions, surface->areas, surface->vertex_count, &mean);
    sn_curve curve = {3, SN_NEW(job, sn_curve_node, 3)};
    curve.nodes[0] = node;
    for (int end = 1; end < 3; end++) {
        float reach = (float)sqrt(spread.values[0]) * (end == 1 ? 1.f : -1.f);
        curve.nodes[end] = (sn_curve_node){vec3_add_scaled(node.position, spread.axes[0], reach),
                                           node.radius / 2, 0};
    }
    return curve;
}

sn_curve sn_contract(sn_job *job, const sn_surface *surface, int point_count) {
    sn_mark mark = sn_scratch_mark(job);
    sn_surface even = sn_surface_remesh(job, surface, WORKING_VERTICES);
    const vec3 *shrunk = sn_shrink(job, &even);
    sn_regions regions = sn_collapse_to_regions(job, &even, shrunk);
    sn_curve curve =
        span_regions(job, &even, regions, centre_in_regions(job, &even, shrunk, regions));
    curve = sn_curve_pruned(job, &curve, TWIG_SHARE, TWIG_SLACK * surface->span);
    curve = without_scraps(job, &curve);
    if (curve.count == 1)
        curve = axis_through(job, &even, curve.nodes[0]);
    curve = sn_reduce_curve(job, &curve, point_count, sn_square(TOLERANCE * surface->span));
    SN_RELEASE_KEEPING(job, mark, curve.nodes);
    return curve;
}
