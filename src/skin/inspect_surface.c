/* The faults of a mesh are what the steps that build the surface would have to repair. */
#include "skin/inspect.h"

#include "geometry/union_find.h"
#include <string.h>

#define FLATTEST 1e-6f /* a triangle's height over its length, below which it is only a line */

static size_t count_unused(sn_job *job, const sn_figure *figure) {
    bool *used = SN_NEW(job, bool, figure->vertex_count);
    size_t unused = figure->vertex_count;
    for (size_t c = 0; c < 3 * (size_t)figure->triangle_count; c++) {
        unused -= !used[figure->triangles[c]];
        used[figure->triangles[c]] = true;
    }
    sn_free(job, used);
    return unused;
}

static size_t count_lines(const sn_draft *draft) {
    size_t lines = 0;
    for (size_t t = 0; t < draft->triangle_count; t++) {
        const uint32_t *v = &draft->triangles[3 * t];
        float longest = 0;
        for (int k = 0; k < 3; k++)
            longest = sn_max(longest, vec3_distance_squared(draft->positions[v[k]],
                                                            draft->positions[v[(k + 1) % 3]]));
        lines += 2 * sn_face_area(draft->positions, v) < FLATTEST * longest;
    }
    return lines;
}

/* The sets with more than one member. */
static size_t count_groups(sn_job *job, sn_sets *sets) {
    bool *counted = SN_NEW(job, bool, sets->count);
    size_t groups = 0;
    for (uint32_t i = 0; i < sets->count; i++) {
        uint32_t name = sn_sets_find(sets, i);
        groups += name != i && !counted[name];
        counted[name] |= name != i;
    }
    return groups;
}

static void count_edges(sn_job *job, sn_draft *draft, sinew_surface_facts *facts) {
    const uint32_t *rings = sn_draft_rings(job, draft);
    sn_mark mark = sn_scratch_mark(job);
    sn_sets pieces = sn_sets_create(job, draft->vertex_count);
    sn_sets borders = sn_sets_create(job, draft->vertex_count);
    for (uint32_t side = 0; side < 3 * draft->triangle_count; side++) {
        uint32_t from = draft->triangles[side], to = draft->triangles[sn_next_corner(side)];
        sn_sets_unite(&pieces, from, to);
        if (rings[side] == side) {
            facts->open_edges++;
            sn_sets_unite(&borders, from, to);
        }
        facts->non_manifold_edges += rings[side] < side && sn_twin_side(rings, side) == SN_NONE;
    }
    facts->pieces = count_groups(job, &pieces);
    facts->holes = count_groups(job, &borders);
    sn_release(job, mark);
}

/* Orients a copy. */
static size_t count_flipped(sn_job *job, const sn_draft *draft) {
    sn_mark mark = sn_scratch_mark(job);
    size_t corner_count = 3 * (size_t)draft->triangle_count, flipped = 0;
    sn_draft oriented = *draft;
    oriented.triangles = SN_CLONE(job, uint32_t, draft->triangles, corner_count);
    oriented.rings = SN_CLONE(job, uint32_t, draft->rings, corner_count);
    sn_orient_patches(job, &oriented);
    for (size_t c = 0; c < corner_count; c += 3)
        flipped += memcmp(&oriented.triangles[c], &draft->triangles[c], 3 * sizeof(uint32_t)) != 0;
    sn_release(job, mark);
    return flipped;
}

sinew_surface_facts sn_inspect_surface(sn_job *job, const sn_figure *figure, sn_draft *welded) {
    sinew_surface_facts facts = {.unused_vertices = count_unused(job, figure)};
    if (figure->vertex_count > 0) {
        box3 box = box3_around(figure->positions, figure->vertex_count);
        facts.low = box.low;
        facts.high = box.high;
    }
    *welded = sn_weld(job, figure);
    uint32_t proper = welded->triangle_count;
    facts.places = welded->vertex_count;
    facts.degenerate_triangles = figure->triangle_count - proper;
    if (proper == 0)
        return facts;
    sn_drop_duplicates(job, welded, false);
    facts.duplicate_triangles = proper - welded->triangle_count;
    facts.degenerate_triangles += count_lines(welded);
    count_edges(job, welded, &facts);
    facts.flipped_triangles = count_flipped(job, welded);
    return facts;
}
