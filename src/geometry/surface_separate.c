/*
 * Welding fuses closed parts that merely touch. This finds the vertices around which the triangles
 * form several closed fans, and gives each fan its own. It goes by the shape alone, since a file
 * with flat shading does not say which triangles belong together.
 */
#include "geometry/surface_draft.h"

#include "geometry/union_find.h"

/* Parts that share a longer run of vertices than this meet at a seam, which must stay shut. */
enum { LARGEST_CONTACT = 16 };
/* Radians. Faces that lie on one another are told apart by leaning each into its own solid. */
static const float LEAN = 0.02f;

static bool run_opposite(const sn_draft *draft, uint32_t a, uint32_t b) {
    return draft->triangles[a] != draft->triangles[b];
}

/* Each of these finds which of the other three sides on an edge belongs with the first, or 0. */
static int partner_by_patch(const sn_patches *patches, const uint32_t sides[4]) {
    int partner = 0, count = 0;
    for (int i = 1; i < 4; i++)
        if (patches->of_triangle[sides[i] / 3] == patches->of_triangle[sides[0] / 3]) {
            partner = i;
            count++;
        }
    return count == 1 ? partner : 0;
}

/* Turning about the edge from the first face into its solid, the faces must alternate. */
static int partner_by_angle(const sn_draft *draft, const uint32_t sides[4]) {
    const vec3 *positions = draft->positions;
    const uint32_t *triangles = draft->triangles;
    vec3 from = positions[triangles[sides[0]]];
    vec3 axis = vec3_direction(from, positions[triangles[sn_next_corner(sides[0])]]);
    vec3 tip = vec3_sub(positions[triangles[sn_previous_corner(sides[0])]], from);
    vec3 along = vec3_unit(vec3_reject(tip, axis)), inward = vec3_cross(along, axis);
    float angles[4] = {0};
    for (int i = 1; i < 4; i++) {
        tip = vec3_sub(positions[triangles[sn_previous_corner(sides[i])]], from);
        angles[i] = atan2f(vec3_dot(tip, inward), vec3_dot(tip, along));
        angles[i] -= run_opposite(draft, sides[0], sides[i]) ? LEAN : 0;
        angles[i] += angles[i] < 0 ? 2 * SN_PI : 0;
    }
    int partner = 0;
    for (int i = 1; i < 4; i++) {
        int rank = (angles[1] < angles[i]) + (angles[2] < angles[i]) + (angles[3] < angles[i]);
        if (run_opposite(draft, sides[0], sides[i]) != (rank != 1))
            return 0;
        partner = rank == 0 ? i : partner;
    }
    return partner;
}

/* Makes two rings of a ring of four sides, if it can. */
static void pair_up(sn_draft *draft, const sn_patches *patches, const uint32_t sides[4]) {
    int partner = partner_by_patch(patches, sides);
    partner = partner ? partner : partner_by_angle(draft, sides);
    if (partner == 0)
        return;
    const uint32_t pairs[4] = {sides[0], sides[partner], sides[partner % 3 + 1],
                               sides[(partner + 1) % 3 + 1]};
    if (run_opposite(draft, pairs[0], pairs[1]) && run_opposite(draft, pairs[2], pairs[3]))
        for (int i = 0; i < 4; i++)
            draft->rings[pairs[i]] = pairs[i ^ 1];
}

static void pair_up_contacts(sn_job *job, sn_draft *draft) {
    const uint32_t *rings = draft->rings, *triangles = draft->triangles;
    SN_ARRAY(uint32_t) crowded = {0};
    for (uint32_t last = 0; last < 3 * draft->triangle_count; last++)
        if (rings[last] < last && rings[rings[last]] != last)
            SN_PUSH(job, crowded, last);
    if (crowded.count == 0)
        return;

    sn_sets contacts = sn_sets_create(job, draft->vertex_count);
    for (size_t i = 0; i < crowded.count; i++)
        sn_sets_unite(&contacts, triangles[crowded.items[i]],
                      triangles[sn_next_corner(crowded.items[i])]);
    uint32_t *sizes = SN_NEW(job, uint32_t, draft->vertex_count);
    for (uint32_t v = 0; v < draft->vertex_count; v++)
        sizes[sn_sets_find(&contacts, v)]++;
    sn_patches patches = sn_draft_patches(job, draft);
    for (size_t i = 0; i < crowded.count; i++) {
        uint32_t sides[4] = {crowded.items[i]};
        for (int k = 1; k < 4; k++)
            sides[k] = rings[sides[k - 1]];
        if (rings[sides[3]] == sides[0] &&
            sizes[sn_sets_find(&contacts, triangles[sides[0]])] <= LARGEST_CONTACT)
            pair_up(draft, &patches, sides);
    }
}

/* The vertices that lie on a border or on an edge that stays crowded: they are never split. */
static bool *find_seams(sn_job *job, const sn_draft *draft) {
    bool *on_seam = SN_NEW(job, bool, draft->vertex_count);
    for (uint32_t side = 0; side < 3 * draft->triangle_count; side++) {
        uint32_t twin = sn_twin_side(draft->rings, side);
        if (twin == SN_NONE || !run_opposite(draft, side, twin))
            on_seam[draft->triangles[side]] = on_seam[draft->triangles[sn_next_corner(side)]] =
                true;
    }
    return on_seam;
}

/* Moves a corner, and the figure's vertex there, to another vertex. */
static void move_corner(sn_draft *draft, uint32_t corner, uint32_t vertex) {
    const uint32_t *source = &draft->figure->triangles[3 * (size_t)draft->sources[corner / 3]];
    for (int k = 0; k < 3; k++)
        if (draft->homes[source[k]] == draft->triangles[corner])
            draft->homes[source[k]] = vertex;
    draft->triangles[corner] = vertex;
}

void sn_separate_solids(sn_job *job, sn_draft *draft) {
    const uint32_t *rings = sn_draft_rings(job, draft);
    sn_mark mark = sn_scratch_mark(job);
    pair_up_contacts(job, draft);
    const bool *on_seam = find_seams(job, draft);
    bool *has_fan = SN_NEW(job, bool, draft->vertex_count);
    bool *is_visited = SN_NEW(job, bool, 3 * (size_t)draft->triangle_count);
    SN_ARRAY(vec3) added = {0};
    for (uint32_t start = 0; start < 3 * draft->triangle_count; start++) {
        uint32_t v = draft->triangles[start];
        if (is_visited[start] || on_seam[v])
            continue;
        if (has_fan[v])
            SN_PUSH(job, added, draft->positions[v]);
        for (uint32_t corner = start; !is_visited[corner]; corner = sn_next_corner(rings[corner])) {
            is_visited[corner] = true;
            if (has_fan[v])
                move_corner(draft, corner, draft->vertex_count + (uint32_t)added.count - 1);
        }
        has_fan[v] = true;
    }
    if (added.count > 0)
        draft->positions =
            sn_resize(job, draft->positions, draft->vertex_count + added.count, sizeof(vec3));
    for (size_t i = 0; i < added.count; i++)
        draft->positions[draft->vertex_count++] = added.items[i];
    sn_draft_forget_rings(job, draft);
    sn_release(job, mark);
}
