#include "geometry/surface_draft.h"

#include "geometry/eigen.h"

/* Enough for fingers, and few enough to solve for all joints in a moment. */
enum { WANTED_VERTICES = 10000 };
/* A mesh is flat if it is thinner than this share of its length. */
static const double FLAT = 2e-4;

static void require_triangles(sn_job *job, const sn_draft *draft) {
    if (draft->figure->triangle_count == 0)
        sn_fail(job, SINEW_ERROR_DATA, "has no triangles");
    if (draft->triangle_count == 0)
        sn_fail(job, SINEW_ERROR_DATA, "has no area: all its triangles are points or lines");
}

static void renumber(sn_job *job, sn_draft *draft) {
    uint32_t *numbers = sn_draft_renumber(job, draft);
    sn_draft_move_homes(draft, numbers);
    sn_free(job, numbers);
}

/* Picks each triangle's first corner by a hash of the triangles around it. Then neither the file's
   numbering of vertices nor its winding shows in the surface. */
static void settle_corners(sn_job *job, sn_draft *draft) {
    uint32_t *keys = SN_NEW(job, uint32_t, draft->vertex_count);
    for (uint32_t c = 0; c < 3 * draft->triangle_count; c++)
        keys[draft->triangles[c]] += (c / 3) * (c / 3) * 0x9e3779b1u + c / 3;
    for (size_t t = 0; t < draft->triangle_count; t++) {
        uint32_t *v = &draft->triangles[3 * t];
        const uint32_t twice[5] = {v[0], v[1], v[2], v[0], v[1]};
        int first = keys[v[1]] < keys[v[0]];
        first = keys[v[2]] < keys[v[first]] ? 2 : first;
        for (int k = 0; k < 3; k++)
            v[k] = twice[first + k];
    }
    sn_free(job, keys);
    sn_draft_forget_rings(job, draft);
    renumber(job, draft);
}

static void repair(sn_job *job, sn_draft *draft) {
    bool may_repeat = sn_drop_duplicates(job, draft, true);
    sn_cut_strays(job, draft);
    require_triangles(job, draft);
    sn_orient_patches(job, draft);
    may_repeat |= sn_fill_pinholes(job, draft);
    sn_separate_solids(job, draft);
    if (may_repeat)
        sn_drop_duplicates(job, draft, false);
    settle_corners(job, draft);
}

static sn_triangle_tree *build_tree(sn_job *job, const sn_draft *draft) {
    return sn_triangle_tree_build(job, draft->positions, draft->triangles, draft->triangle_count);
}

static sn_joins join_if_many(sn_job *job, const sn_draft *draft, const sn_shells *shells) {
    return shells->count > 1 ? sn_join_shells(job, draft, shells, build_tree(job, draft))
                             : (sn_joins){0};
}

/* The steps that look through space, which one closed shell does not need. */
static sn_joins relate_shells(sn_job *job, sn_draft *draft, sn_shells *shells) {
    const sn_triangle_tree *tree = sn_draft_has_border(job, draft) ? build_tree(job, draft) : NULL;
    if (tree && sn_turn_outward(job, draft, tree)) {
        settle_corners(job, draft);
        sn_free(job, tree);
        tree = NULL;
    }
    *shells = sn_draft_shells(job, draft);
    if (shells->count == 1)
        return (sn_joins){0};
    tree = tree ? tree : build_tree(job, draft);
    sn_joins joins = sn_join_shells(job, draft, shells, tree);
    if (!sn_drop_debris(job, draft, shells, &joins))
        return joins;
    sn_free(job, tree);
    renumber(job, draft);
    *shells = sn_draft_shells(job, draft);
    return join_if_many(job, draft, shells);
}

static void fit_unit_box(sn_job *job, const sn_draft *draft, sn_surface *surface) {
    box3 box = box3_around(draft->positions, draft->vertex_count);
    vec3 centre = box3_centre(box);
    float size = box3_longest_side(box);
    if (size / draft->scale > FLT_MAX || size / draft->scale < FLT_MIN)
        sn_fail(job, SINEW_ERROR_DATA, "is %g units across, beyond the range of 32-bit numbers",
                size / draft->scale);
    surface->positions = SN_NEW(job, vec3, draft->vertex_count);
    for (uint32_t v = 0; v < draft->vertex_count; v++)
        surface->positions[v] = vec3_scale(vec3_sub(draft->positions[v], centre), 1 / size);
    surface->centre = (vec3){(float)(centre.x / draft->scale), (float)(centre.y / draft->scale),
                             (float)(centre.z / draft->scale)};
    surface->size = (float)(size / draft->scale);
    surface->span = sn_draft_span(draft) / size;

    sn_eigen spread = sn_principal_axes(surface->positions, NULL, draft->vertex_count, &centre);
    if (!(spread.values[2] > FLAT * FLAT * spread.values[0]))
        sn_fail(job, SINEW_ERROR_DATA, "is flat, so it has no inside for a skeleton");
}

static uint32_t part_of(const sn_figure *figure, uint32_t triangle) {
    int low = 0, high = figure->part_count - 1;
    while (low < high) {
        int middle = (low + high + 1) / 2;
        if (figure->parts[middle].first <= triangle)
            low = middle;
        else
            high = middle - 1;
    }
    return (uint32_t)low;
}

static void describe(sn_job *job, const sn_draft *draft, const sn_joins *joins, sn_surface *s) {
    s->triangles = SN_CLONE(job, uint32_t, draft->triangles, 3 * (size_t)s->triangle_count);
    s->normals = SN_NEW(job, vec3, s->vertex_count);
    sn_vertex_normals(s->positions, s->vertex_count, s->triangles, s->triangle_count, s->normals);
    s->areas = SN_NEW(job, float, s->vertex_count);
    s->parts = SN_NEW(job, uint32_t, s->triangle_count);
    for (size_t t = 0; t < s->triangle_count; t++) {
        float third = sn_face_area(s->positions, &s->triangles[3 * t]) / 3;
        for (size_t k = 0; k < 3; k++)
            s->areas[s->triangles[3 * t + k]] += third;
        s->parts[t] = part_of(draft->figure, draft->sources[t]);
    }
    s->edges = sn_graph_build(job, s->vertex_count, s->triangles, s->triangle_count, NULL, 0);
    s->join_count = (uint32_t)joins->count;
    s->joins = SN_NEW(job, sn_edge, joins->count);
    for (size_t i = 0; i < joins->count; i++) {
        s->joins[i] = joins->items[i].edge;
        s->touch_count += joins->items[i].touches;
    }
    s->joined = s->join_count == 0 ? s->edges
                                   : sn_graph_build(job, s->vertex_count, s->triangles,
                                                    s->triangle_count, s->joins, s->join_count);
}

/* Completes a surface whose positions and frame are set, and frees all else since `mark`. */
static void finish(sn_job *job, sn_mark mark, const sn_draft *draft, const sn_shells *shells,
                   const sn_joins *joins, sn_surface *s) {
    s->vertex_count = draft->vertex_count;
    s->triangle_count = draft->triangle_count;
    s->shell_count = shells->count;
    s->shells = shells->of_vertex;
    describe(job, draft, joins, s);
    s->anchors = sn_anchor_figure(job, draft, s->simplified);
    SN_RELEASE_KEEPING(job, mark, s->positions, s->normals, s->areas, s->triangles, s->shells,
                       s->parts, s->edges.first, s->edges.neighbours, s->joined.first,
                       s->joined.neighbours, s->joins, s->anchors);
}

sn_surface sn_surface_build(sn_job *job, const sn_figure *figure) {
    sn_mark mark = sn_scratch_mark(job);
    sn_progress(job, "surface", 0);
    sn_draft draft = sn_weld(job, figure);
    require_triangles(job, &draft);
    sn_progress(job, "surface", 0.1f);
    repair(job, &draft);
    sn_progress(job, "surface", 0.4f);
    sn_surface surface = {.simplified = sn_simplify(job, &draft, WANTED_VERTICES)};
    sn_progress(job, "surface", 0.8f);
    sn_shells shells;
    sn_joins joins = relate_shells(job, &draft, &shells);
    fit_unit_box(job, &draft, &surface);
    finish(job, mark, &draft, &shells, &joins, &surface);
    sn_progress(job, "surface", 1);
    return surface;
}

sn_surface sn_surface_remesh(sn_job *job, const sn_surface *surface, uint32_t wanted) {
    sn_mark mark = sn_scratch_mark(job);
    sn_figure figure = {.vertex_count = surface->vertex_count, .positions = surface->positions};
    sn_draft draft = {.figure = &figure,
                      .vertex_count = surface->vertex_count,
                      .triangle_count = surface->triangle_count,
                      .positions = SN_CLONE(job, vec3, surface->positions, surface->vertex_count),
                      .scale = 1,
                      .triangles = SN_CLONE(job, uint32_t, surface->triangles,
                                            3 * (size_t)surface->triangle_count),
                      .sources = SN_NEW(job, uint32_t, surface->triangle_count),
                      .homes = SN_NEW(job, uint32_t, surface->vertex_count)};
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        draft.homes[v] = v;
    sn_refine(job, &draft, wanted);
    sn_surface even = {.centre = surface->centre,
                       .size = surface->size,
                       .span = surface->span,
                       .simplified = sn_simplify(job, &draft, wanted)};
    even.positions = draft.positions;
    sn_shells shells = sn_draft_shells(job, &draft);
    sn_joins joins = join_if_many(job, &draft, &shells);
    finish(job, mark, &draft, &shells, &joins, &even);
    return even;
}
