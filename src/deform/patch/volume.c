/*
 * Gives each joint back the volume that its bend took, by widening the limb around it. The paper
 * leaves the volume to the shape of the arcs, which cannot make up for a joint that is off centre.
 *
 * Rigid parts keep their volume if each is closed by a cone to its joint. What changes is what
 * their triangles sweep on the way to the patch, and the cone over the band that joins them.
 */
#include "deform/patch/patcher.h"

static const float MOST_SWELL = 0.25f; /* of the girth */
/* A section's area grows with the square of its girth; this is that term, averaged over the band.
 */
static const float SQUARE_TERM = 0.37f;

static float cone(vec3 apex, vec3 a, vec3 b, vec3 c) {
    return vec3_dot(vec3_sub(a, apex), sn_triangle_normal(a, b, c));
}

/* Over the ruled surface that an edge sweeps, which is the mean of its two triangulations. */
static float cone_over_quad(vec3 apex, vec3 a, vec3 b, vec3 c, vec3 d) {
    return (cone(apex, a, b, c) + cone(apex, a, c, d) + cone(apex, a, b, d) + cone(apex, b, c, d)) /
           2;
}

/* Each link answers for the move that it made, and the first also for the merging of copies. */
static void add_site(const sinew_patcher *patcher, uint32_t s) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const sn_patch_work *work = &patcher->work;
    const vec3 *rigid = work->rigid, *positions = work->positions;
    vec3 normal = {0, 0, 0}, mean = {0, 0, 0};
    for (size_t i = mesh->fans.first[s]; i < mesh->fans.first[s + 1]; i++) {
        uint32_t b = mesh->fans.items[2 * i], c = mesh->fans.items[2 * i + 1];
        vec3 to_b = vec3_sub(positions[b], positions[s]),
             to_c = vec3_sub(positions[c], positions[s]);
        normal = vec3_add(normal, vec3_cross(to_b, to_c));
        if (!work->moved[s])
            continue;
        /* The mean normal on the way, for which Simpson's rule is exact. */
        vec3 was_b = vec3_sub(rigid[b], rigid[s]), was_c = vec3_sub(rigid[c], rigid[s]);
        mean = vec3_add(mean, vec3_add(vec3_cross(was_b, was_c),
                                       vec3_cross(vec3_add(was_b, to_b), vec3_add(was_c, to_c))));
    }
    mean = vec3_scale(vec3_add(mean, normal), 1.f / 6);
    vec3 left = vec3_sub(positions[s], rigid[s]);
    for (uint32_t l = mesh->first_links[s + 1]; l-- > mesh->first_links[s];) {
        sn_patch_tally *sum = &work->tallies[mesh->links[l].side / 2];
        sum->change += vec3_dot(l == mesh->first_links[s] ? left : work->moves[l], mean);
        sum->rate += vec3_dot(work->swells[l], normal);
        left = vec3_sub(left, work->moves[l]);
    }
}

static bool takes_part(const sinew_patcher *patcher, uint32_t s) {
    const uint32_t *first = &patcher->mesh.first_links[s];
    for (uint32_t l = first[0]; l < first[1]; l++)
        if (patcher->work.moved[s] ||
            vec3_dot(patcher->work.swells[l], patcher->work.swells[l]) > 0)
            return true;
    return false;
}

static vec3 swell_at_cut(const sinew_patcher *patcher, uint32_t site) {
    const uint32_t *first = &patcher->mesh.first_links[site];
    return first[0] < first[1] ? patcher->work.swells[first[0]] : (vec3){0, 0, 0};
}

static void add_segment(const sinew_patcher *patcher, const sn_patch_hinge *hinge,
                        const sn_patch_segment *segment, vec3 apex, sn_patch_tally *sum) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const vec3 *positions = patcher->work.positions;
    const uint32_t *firsts = segment->sites;
    sn_patch_zipper zipper = sn_patch_zipper_for(segment, patcher->work.steps);
    for (uint32_t side = 0; side < 2; side++) {
        const affine *matrix = &patcher->pose.parts[hinge->sides[side].part].matrix;
        uint32_t from = firsts[!side] + (side && zipper.steps[!side]),
                 to = firsts[side] + (side && zipper.steps[side]);
        sum->change += cone_over_quad(apex, affine_point(*matrix, mesh->sites[from].rest),
                                      affine_point(*matrix, mesh->sites[to].rest), positions[to],
                                      positions[from]);
    }
    vec3 swell =
        vec3_lerp(swell_at_cut(patcher, firsts[0]), swell_at_cut(patcher, firsts[1]), 0.5f);
    for (uint32_t c[3]; sn_patch_zip(&zipper, firsts, c);) {
        vec3 normal = sn_triangle_normal(positions[c[0]], positions[c[1]], positions[c[2]]);
        sum->change += vec3_dot(vec3_sub(positions[c[0]], apex), normal);
        sum->rate += 3 * vec3_dot(swell, normal);
    }
}

static float swell_amount(const sinew_patcher *patcher, uint32_t b) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const sn_patch_hinge *hinge = &patcher->pose.hinges[b];
    if (!hinge->sides[0].is_hinge || hinge->sides[0].reach == 0)
        return 0;
    sn_patch_tally sum = patcher->work.tallies[b];
    vec3 apex =
        affine_point(patcher->pose.parts[hinge->sides[0].part].matrix, hinge->sides[0].pivot);
    const sn_groups *segments = &mesh->boundary_segments;
    for (uint32_t i = segments->first[b]; i < segments->first[b + 1]; i++)
        add_segment(patcher, hinge, &mesh->segments[segments->items[i]], apex, &sum);
    if (!(fabsf(sum.rate) > fabsf(sum.change) * 1e-3f))
        return 0;
    float linear = sn_clamp(-sum.change / sum.rate, -MOST_SWELL, MOST_SWELL);
    return 2 * linear / (1 + sqrtf(1 + 4 * SQUARE_TERM * linear));
}

void sn_patch_keep_volume(sinew_patcher *patcher) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const sn_patch_work *work = &patcher->work;
    for (uint32_t b = 0; b < mesh->boundary_count; b++)
        work->tallies[b] = (sn_patch_tally){0, 0, 0};
    for (uint32_t s = 0; s < mesh->site_count; s++)
        if (takes_part(patcher, s))
            add_site(patcher, s);
    for (uint32_t b = 0; b < mesh->boundary_count; b++)
        work->tallies[b].swell = swell_amount(patcher, b);
    for (uint32_t l = 0; l < mesh->link_count; l++) {
        const sn_patch_link *link = &mesh->links[l];
        vec3 move = vec3_scale(work->swells[l], work->tallies[link->side / 2].swell);
        work->positions[link->site] = vec3_add(work->positions[link->site], move);
        work->moved[link->site] |= vec3_dot(move, move) > 0;
    }
    sn_patch_place_arcs(patcher);
}
