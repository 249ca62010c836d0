#include "geometry/surface_draft.h"

#include "geometry/union_find.h"
#include <stdlib.h>
#include <string.h>

const uint32_t *sn_draft_rings(sn_job *job, sn_draft *draft) {
    if (!draft->rings)
        draft->rings =
            sn_side_rings(job, draft->vertex_count, draft->triangles, draft->triangle_count);
    return draft->rings;
}

void sn_draft_forget_rings(sn_job *job, sn_draft *draft) {
    sn_free(job, draft->rings);
    draft->rings = NULL;
}

bool sn_draft_has_border(sn_job *job, sn_draft *draft) {
    const uint32_t *rings = sn_draft_rings(job, draft);
    for (uint32_t side = 0; side < 3 * draft->triangle_count; side++)
        if (rings[side] == side)
            return true;
    return false;
}

float sn_draft_span(const sn_draft *draft) {
    double area = 0;
    for (size_t t = 0; t < draft->triangle_count; t++)
        area += sn_face_area(draft->positions, &draft->triangles[3 * t]);
    return (float)sqrt(area);
}

void sn_draft_drop(sn_job *job, sn_draft *draft, const bool *dropped_triangles) {
    size_t kept = 0;
    for (size_t t = 0; t < draft->triangle_count; t++) {
        if (kept < t) {
            memcpy(&draft->triangles[3 * kept], &draft->triangles[3 * t], 3 * sizeof(uint32_t));
            draft->sources[kept] = draft->sources[t];
        }
        kept += !dropped_triangles[t];
    }
    if (kept < draft->triangle_count)
        sn_draft_forget_rings(job, draft);
    draft->triangle_count = (uint32_t)kept;
}

void sn_draft_flip(sn_job *job, sn_draft *draft, const bool *flipped_triangles) {
    for (size_t t = 0; t < draft->triangle_count; t++)
        if (flipped_triangles[t]) {
            uint32_t *v = &draft->triangles[3 * t], second = v[1];
            v[1] = v[2];
            v[2] = second;
            sn_draft_forget_rings(job, draft);
        }
}

uint32_t *sn_draft_renumber(sn_job *job, sn_draft *draft) {
    uint32_t *numbers = SN_NEW(job, uint32_t, draft->vertex_count), count = 0;
    memset(numbers, 0xff, draft->vertex_count * sizeof *numbers);
    for (size_t c = 0; c < 3 * (size_t)draft->triangle_count; c++) {
        uint32_t *number = &numbers[draft->triangles[c]];
        if (*number == SN_NONE)
            *number = count++;
        draft->triangles[c] = *number;
    }
    vec3 *positions = SN_NEW(job, vec3, count);
    for (uint32_t v = 0; v < draft->vertex_count; v++)
        if (numbers[v] != SN_NONE)
            positions[numbers[v]] = draft->positions[v];
    sn_free(job, draft->positions);
    draft->positions = positions;
    draft->vertex_count = count;
    return numbers;
}

void sn_draft_move_homes(sn_draft *draft, const uint32_t *numbers) {
    for (uint32_t v = 0; v < draft->figure->vertex_count; v++)
        if (draft->homes[v] != SN_NONE)
            draft->homes[v] = numbers[draft->homes[v]];
}

sn_patches sn_draft_patches(sn_job *job, sn_draft *draft) {
    const uint32_t *rings = sn_draft_rings(job, draft);
    sn_sets sets = sn_sets_create(job, draft->triangle_count);
    for (uint32_t side = 0; side < 3 * draft->triangle_count; side++)
        if (rings[side] < side && rings[rings[side]] == side)
            sn_sets_unite(&sets, side / 3, rings[side] / 3);
    return (sn_patches){sn_sets_label(&sets, sets.parents), sets.parents};
}

typedef struct ranked_shell {
    double area;
    long grade;
    uint32_t shell;
} ranked_shell;

static int compare_shells(const void *first, const void *second) {
    const ranked_shell *a = first, *b = second;
    if (a->grade != b->grade)
        return a->grade > b->grade ? -1 : 1;
    return a->shell < b->shell ? -1 : 1;
}

/* Areas within a percent or so count as equal, so that rounding does not reorder mirror images. */
static void rank_by_area(ranked_shell *shells, uint32_t count) {
    double total = 0;
    for (uint32_t s = 0; s < count; s++)
        total += shells[s].area;
    for (uint32_t s = 0; s < count; s++) {
        shells[s].shell = s;
        shells[s].grade = lround(100 * log((shells[s].area + DBL_MIN) / (total + DBL_MIN)));
    }
    qsort(shells, count, sizeof *shells, compare_shells);
}

sn_shells sn_draft_shells(sn_job *job, const sn_draft *draft) {
    sn_sets sets = sn_sets_create(job, draft->vertex_count);
    for (uint32_t c = 0; c < 3 * draft->triangle_count; c++)
        sn_sets_unite(&sets, draft->triangles[c], draft->triangles[c - c % 3]);
    uint32_t count = sn_sets_label(&sets, sets.parents);
    sn_shells shells = {count, sets.parents, SN_NEW(job, uint32_t, draft->triangle_count),
                        SN_NEW(job, float, count)};

    sn_mark mark = sn_scratch_mark(job);
    ranked_shell *ranked = SN_NEW(job, ranked_shell, count);
    for (size_t c = 0; c < 3 * (size_t)draft->triangle_count; c += 3)
        ranked[shells.of_vertex[draft->triangles[c]]].area +=
            sn_face_area(draft->positions, &draft->triangles[c]);
    rank_by_area(ranked, count);
    uint32_t *ranks = SN_NEW(job, uint32_t, count);
    for (uint32_t rank = 0; rank < count; rank++) {
        ranks[ranked[rank].shell] = rank;
        shells.areas[rank] = (float)ranked[rank].area;
    }
    for (uint32_t v = 0; v < draft->vertex_count; v++)
        shells.of_vertex[v] = ranks[shells.of_vertex[v]];
    for (size_t t = 0; t < draft->triangle_count; t++)
        shells.of_triangle[t] = shells.of_vertex[draft->triangles[3 * t]];
    sn_release(job, mark);
    return shells;
}
