/* Closes the holes that a few missing faces leave. Sleeves, necks and hems stay open. */
#include "geometry/surface_draft.h"

#include <string.h>

/* A pinhole has at most this many sides, and this share of its patch's area. */
enum { MOST_SIDES = 8 };
static const float LARGEST_SHARE = 0.005f;

typedef struct filling {
    uint32_t vertices[3];
    uint32_t source;
} filling;

typedef struct mender {
    sn_job *job;
    const sn_draft *draft;
    sn_patches patches;
    float *patch_areas;
    SN_ARRAY(filling) fillings;
} mender;

static float ear_cost(const vec3 *positions, const uint32_t *loop, int count, int tip,
                      vec3 normal) {
    vec3 before = positions[loop[(tip + count - 1) % count]];
    vec3 after = positions[loop[(tip + 1) % count]];
    bool is_convex = vec3_dot(sn_triangle_normal(before, positions[loop[tip]], after), normal) > 0;
    return vec3_distance(before, after) * (is_convex ? 1 : 1000.f);
}

/* `sides` run round the hole. Clips the ear with the shortest base until none is left. */
static void fill_if_small(mender *m, const uint32_t *sides, int count) {
    const sn_draft *draft = m->draft;
    uint32_t loop[MOST_SIDES];
    float around = 0;
    for (int i = 0; i < count; i++) {
        loop[i] = draft->triangles[sides[count - 1 - i]];
        around = sn_max(around, m->patch_areas[m->patches.of_triangle[sides[i] / 3]]);
    }
    vec3 normal = {0, 0, 0};
    float area = 0;
    for (int i = 2; i < count; i++) {
        vec3 part = sn_face_normal(draft->positions, (uint32_t[]){loop[0], loop[i - 1], loop[i]});
        normal = vec3_add(normal, part);
        area += vec3_length(part) / 2;
    }
    if (area > LARGEST_SHARE * around)
        return;
    for (; count >= 3; count--) {
        int best = 0;
        for (int tip = 1; tip < count; tip++)
            if (ear_cost(draft->positions, loop, count, tip, normal) <
                0.99f * ear_cost(draft->positions, loop, count, best, normal))
                best = tip;
        filling ear = {{loop[(best + count - 1) % count], loop[best], loop[(best + 1) % count]},
                       draft->sources[sides[0] / 3]};
        SN_PUSH(m->job, m->fillings, ear);
        memmove(&loop[best], &loop[best + 1], (size_t)(count - 1 - best) * sizeof *loop);
    }
}

/* Walks along the borders, and cuts off a loop whenever it meets its own path; so holes that touch
   at a vertex come apart. `starts` is the border sides' first vertices, SN_NONE for the others. */
static void trace_borders(mender *m, const uint32_t *starts) {
    const sn_draft *draft = m->draft;
    sn_groups leaving =
        sn_group_by(m->job, starts, 3 * (size_t)draft->triangle_count, draft->vertex_count);
    uint32_t *next = SN_CLONE(m->job, uint32_t, leaving.first, draft->vertex_count);
    uint32_t *path = SN_NEW(m->job, uint32_t, leaving.first[draft->vertex_count]);
    uint32_t *left_at = SN_NEW(m->job, uint32_t, draft->vertex_count); /* 1 + its step, or 0 */
    for (uint32_t start = 0; start < draft->vertex_count; start++) {
        uint32_t length = 0;
        for (uint32_t v = start; next[v] < leaving.first[v + 1];) {
            uint32_t side = path[length++] = leaving.items[next[v]++];
            left_at[v] = length;
            v = draft->triangles[sn_next_corner(side)];
            if (left_at[v] == 0)
                continue;
            uint32_t first = left_at[v] - 1;
            if (length - first <= MOST_SIDES)
                fill_if_small(m, &path[first], (int)(length - first));
            while (length > first)
                left_at[draft->triangles[path[--length]]] = 0;
        }
        while (length > 0)
            left_at[draft->triangles[path[--length]]] = 0;
    }
}

bool sn_fill_pinholes(sn_job *job, sn_draft *draft) {
    if (!sn_draft_has_border(job, draft))
        return false;
    const uint32_t *rings = draft->rings, side_count = 3 * draft->triangle_count;
    sn_mark mark = sn_scratch_mark(job);
    mender m = {.job = job, .draft = draft, .patches = sn_draft_patches(job, draft)};
    m.patch_areas = SN_NEW(job, float, m.patches.count);
    for (size_t t = 0; t < draft->triangle_count; t++)
        m.patch_areas[m.patches.of_triangle[t]] +=
            sn_face_area(draft->positions, &draft->triangles[3 * t]);
    uint32_t *starts = SN_NEW(job, uint32_t, side_count);
    for (uint32_t side = 0; side < side_count; side++)
        starts[side] = rings[side] == side ? draft->triangles[side] : SN_NONE;
    trace_borders(&m, starts);

    if (m.fillings.count > 0) {
        size_t count = draft->triangle_count + m.fillings.count;
        draft->triangles = sn_resize(job, draft->triangles, 3 * count, sizeof(uint32_t));
        draft->sources = sn_resize(job, draft->sources, count, sizeof(uint32_t));
        sn_draft_forget_rings(job, draft);
    }
    for (size_t i = 0; i < m.fillings.count; i++) {
        const filling *ear = &m.fillings.items[i];
        memcpy(&draft->triangles[3 * (size_t)draft->triangle_count], ear->vertices,
               sizeof ear->vertices);
        draft->sources[draft->triangle_count++] = ear->source;
    }
    sn_release(job, mark);
    return m.fillings.count > 0;
}
