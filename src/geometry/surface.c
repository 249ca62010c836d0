#include "geometry/surface.h"

#include "geometry/point_tree.h"
#include "geometry/primitives.h"
#include "geometry/union_find.h"

static const float WELD_DISTANCE = 1e-5f, JOIN_DISTANCE = 0.01f;

static void weld(sn_job *job, const sn_figure *figure, sn_surface *surface) {
    uint32_t count = figure->vertex_count;
    vec3 *points = SN_NEW(job, vec3, count);
    for (uint32_t v = 0; v < count; v++)
        points[v] = sn_surface_from_model(surface, figure->positions[v]);
    const sn_point_tree *tree = sn_point_tree_build(job, points, count);
    sn_sets places = sn_sets_create(job, count);
    for (uint32_t v = 0; v < count; v++) {
        sn_near_point near[16];
        for (uint32_t i = sn_nearest_points(tree, points[v], WELD_DISTANCE, NULL, near, 16); i--;)
            sn_sets_unite(&places, v, near[i].index);
    }
    uint32_t *numbers = SN_NEW(job, uint32_t, count);
    for (int p = 0; p < figure->part_count; p++)
        for (size_t t = figure->parts[p].first; t < figure->parts[p].first + figure->parts[p].count;
             t++) {
            uint32_t v[3];
            for (int k = 0; k < 3; k++)
                v[k] = sn_sets_find(&places, figure->triangles[3 * t + k]);
            if (v[0] == v[1] || v[1] == v[2] || v[2] == v[0])
                continue;
            for (int k = 0; k < 3; k++) {
                if (!numbers[v[k]]) {
                    surface->positions[surface->vertex_count] = points[v[k]];
                    numbers[v[k]] = ++surface->vertex_count;
                }
                surface->triangles[3 * surface->triangle_count + k] = numbers[v[k]] - 1;
            }
            surface->parts[surface->triangle_count++] = (uint32_t)p;
        }
    if (surface->triangle_count == 0)
        sn_fail(job, SINEW_ERROR_DATA, "has no triangles with an area");
    tree = sn_point_tree_build(job, surface->positions, surface->vertex_count);
    for (uint32_t v = 0; v < count; v++) {
        uint32_t at = sn_nearest_point(tree, points[v], INFINITY, NULL).index;
        surface->anchors[v] = (sn_anchor){{at, at, at}, {1, 0, 0}};
    }
}

typedef struct shell_filter {
    const uint32_t *shells;
    uint32_t own;
} shell_filter;

static bool is_earlier(const void *user, uint32_t v) {
    const shell_filter *filter = user;
    return filter->shells[v] < filter->own;
}

static void join(sn_job *job, sn_surface *surface) {
    const sn_point_tree *tree = sn_point_tree_build(job, surface->positions, surface->vertex_count);
    bool *is_joined = SN_NEW(job, bool, surface->shell_count);
    surface->joins = SN_NEW(job, sn_edge, surface->vertex_count + surface->shell_count);
    for (int pass = 0; pass < 2; pass++)
        for (uint32_t v = 0; v < surface->vertex_count; v++) {
            shell_filter own = {surface->shells, surface->shells[v]};
            if (own.own == 0 || (pass && is_joined[own.own]))
                continue;
            uint32_t other =
                sn_nearest_point(tree, surface->positions[v], pass ? INFINITY : JOIN_DISTANCE,
                                 &(sn_filter){is_earlier, &own})
                    .index;
            if (other != SN_NONE) {
                surface->joins[surface->join_count++] = (sn_edge){v, other};
                is_joined[own.own] = true;
            }
        }
}

sn_surface sn_surface_build(sn_job *job, const sn_figure *figure) {
    box3 box = box3_around(figure->positions, figure->vertex_count);
    if (figure->triangle_count == 0 || !(box3_longest_side(box) > 0))
        sn_fail(job, SINEW_ERROR_DATA, "has no triangles with an area");
    sn_surface s = {.centre = box3_centre(box),
                    .size = box3_longest_side(box),
                    .positions = SN_NEW(job, vec3, figure->vertex_count),
                    .triangles = SN_NEW(job, uint32_t, 3 * (size_t)figure->triangle_count),
                    .parts = SN_NEW(job, uint32_t, figure->triangle_count),
                    .anchors = SN_NEW(job, sn_anchor, figure->vertex_count)};
    sn_mark mark = sn_scratch_mark(job);
    weld(job, figure, &s);
    sn_release(job, mark);
    s.normals = SN_NEW(job, vec3, s.vertex_count);
    sn_vertex_normals(s.positions, s.vertex_count, s.triangles, s.triangle_count, s.normals);
    s.areas = SN_NEW(job, float, s.vertex_count);
    for (size_t c = 0; c < 3 * (size_t)s.triangle_count; c++)
        s.areas[s.triangles[c]] += sn_face_area(s.positions, &s.triangles[c - c % 3]) / 3;
    s.edges = sn_graph_build(job, s.vertex_count, s.triangles, s.triangle_count, NULL, 0);
    s.shells = SN_NEW(job, uint32_t, s.vertex_count);
    s.shell_count = sn_graph_pieces(&s.edges, NULL, s.shells);
    join(job, &s);
    s.joined =
        sn_graph_build(job, s.vertex_count, s.triangles, s.triangle_count, s.joins, s.join_count);
    return s;
}
