/* Halves long edges, so that a coarse mesh has vertices along its limbs too. */
#include "geometry/surface_draft.h"

#include <string.h>

/* The longest edge to keep, times the root of the vertices that a unit of area is to have. */
static const float LONGEST = 2;
/* Needles would need more vertices than their area is worth: stop at this many times the wanted. */
enum { MOST_GROWTH = 8 };

/* Adds a vertex in the middle of each long edge. Returns each side's, or SN_NONE. */
static uint32_t *add_midpoints(sn_job *job, sn_draft *draft, float longest) {
    const uint32_t *rings = sn_draft_rings(job, draft);
    uint32_t side_count = 3 * draft->triangle_count;
    uint32_t *midpoints = SN_NEW(job, uint32_t, side_count);
    memset(midpoints, 0xff, side_count * sizeof *midpoints);
    draft->positions =
        sn_resize(job, draft->positions, (size_t)draft->vertex_count + side_count, sizeof(vec3));
    for (uint32_t first = 0; first < side_count; first++) {
        vec3 from = draft->positions[draft->triangles[first]];
        vec3 to = draft->positions[draft->triangles[sn_next_corner(first)]];
        if (midpoints[first] != SN_NONE || vec3_distance(from, to) <= longest)
            continue;
        for (uint32_t side = first; midpoints[side] == SN_NONE; side = rings[side])
            midpoints[side] = draft->vertex_count;
        draft->positions[draft->vertex_count++] = vec3_lerp(from, to, 0.5f);
    }
    return midpoints;
}

/* Appends a triangle, cut through the midpoints of its sides, from the longest on. */
static void add_pieces(sn_draft *draft, const uint32_t v[3], const uint32_t midpoints[3],
                       uint32_t source) {
    int cut = -1;
    float bar = 0;
    for (int k = 0; k < 3; k++) {
        float length = vec3_distance(draft->positions[v[k]], draft->positions[v[(k + 1) % 3]]);
        if (midpoints[k] != SN_NONE && length > bar) {
            cut = k;
            bar = 1.01f * length; /* so that rounding does not decide between equals */
        }
    }
    if (cut < 0) {
        memcpy(&draft->triangles[3 * (size_t)draft->triangle_count], v, 3 * sizeof *v);
        draft->sources[draft->triangle_count++] = source;
        return;
    }
    int next = (cut + 1) % 3, tip = (cut + 2) % 3;
    add_pieces(draft, (uint32_t[]){v[cut], midpoints[cut], v[tip]},
               (uint32_t[]){SN_NONE, SN_NONE, midpoints[tip]}, source);
    add_pieces(draft, (uint32_t[]){midpoints[cut], v[next], v[tip]},
               (uint32_t[]){SN_NONE, midpoints[next], SN_NONE}, source);
}

void sn_refine(sn_job *job, sn_draft *draft, uint32_t wanted) {
    float longest = LONGEST * sn_draft_span(draft) / sqrtf((float)wanted);
    for (uint32_t before = 0;
         before < draft->vertex_count && draft->vertex_count < MOST_GROWTH * wanted;) {
        before = draft->vertex_count;
        const uint32_t *midpoints = add_midpoints(job, draft, longest);
        sn_draft old = *draft;
        draft->triangle_count = 0;
        draft->triangles = SN_NEW(job, uint32_t, 12 * (size_t)old.triangle_count);
        draft->sources = SN_NEW(job, uint32_t, 4 * (size_t)old.triangle_count);
        for (size_t t = 0; t < old.triangle_count; t++)
            add_pieces(draft, &old.triangles[3 * t], &midpoints[3 * t], old.sources[t]);
        sn_free(job, old.triangles);
        sn_free(job, old.sources);
        sn_free(job, midpoints);
        sn_draft_forget_rings(job, draft);
    }
}
