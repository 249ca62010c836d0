/*
 * Gives each joint back the volume that its bend took, by widening the limb around it. The paper
 * leaves the volume to the shape of the arcs, which cannot make up for a joint that is off centre.
 *
 * Rigid parts keep their volume if each is closed by a cone to its joint. What changes is what
 * their triangles sweep on the way to the patch, and the cone over the band that joins them.
 */
#include "deform/patch/patcher.h"

static const float MOST_SWELL = 0.2f; /* of the girth */
/* A section's area grows with the square of its girth; this is that term, averaged over the band.
 */
static const float SQUARE_TERM = 0.37f;

/* Both are six times a volume. */
typedef struct tally {
    float change;
    float rate; /* of the change, for each unit of swell */
} tally;

static float cone(vec3 apex, vec3 a, vec3 b, vec3 c) {
    return vec3_dot(vec3_sub(a, apex), sn_triangle_normal(a, b, c));
}

/* Over the ruled surface that an edge sweeps, which is the mean of its two triangulations. */
static float cone_over_quad(vec3 apex, vec3 a, vec3 b, vec3 c, vec3 d) {
    return (cone(apex, a, b, c) + cone(apex, a, c, d) + cone(apex, a, b, d) + cone(apex, b, c, d)) /
           2;
}

/* A site's sweep is counted for its nearest boundary alone. */
static void add_link(const sinew_patcher *patcher, uint32_t link, tally *sum) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const vec3 *rigid = patcher->work.rigid, *positions = patcher->work.positions;
    uint32_t s = mesh->links[link].site;
    vec3 swell = patcher->work.swells[link], move = vec3_sub(positions[s], rigid[s]);
    bool sweeps = link == mesh->first_links[s] && patcher->work.moved[s];
    if (!sweeps && vec3_dot(swell, swell) == 0)
        return;
    vec3 normal = {0, 0, 0}, on_the_way = {0, 0, 0};
    for (size_t i = mesh->fans.first[s]; i < mesh->fans.first[s + 1]; i++) {
        uint32_t b = mesh->fans.items[2 * i], c = mesh->fans.items[2 * i + 1];
        vec3 to_b = vec3_sub(positions[b], positions[s]),
             to_c = vec3_sub(positions[c], positions[s]);
        normal = vec3_add(normal, vec3_cross(to_b, to_c));
        if (!sweeps)
            continue;
        /* With the final normal, six times the mean one: Simpson's rule is exact for it. */
        vec3 was_b = vec3_sub(rigid[b], rigid[s]), was_c = vec3_sub(rigid[c], rigid[s]);
        on_the_way = vec3_add(on_the_way,
                              vec3_add(vec3_cross(was_b, was_c),
                                       vec3_cross(vec3_add(was_b, to_b), vec3_add(was_c, to_c))));
    }
    sum->rate += vec3_dot(swell, normal);
    if (sweeps)
        sum->change += vec3_dot(move, vec3_add(on_the_way, normal)) / 6;
}

static vec3 swell_at_cut(const sinew_patcher *patcher, uint32_t site) {
    const uint32_t *first = &patcher->mesh.first_links[site];
    return first[0] < first[1] ? patcher->work.swells[first[0]] : (vec3){0, 0, 0};
}

static void add_segment(const sinew_patcher *patcher, const sn_patch_hinge *hinge,
                        const sn_patch_segment *segment, vec3 apex, tally *sum) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const vec3 *positions = patcher->work.positions;
    uint32_t firsts[2] = {mesh->cuts[segment->cuts[0]].site, mesh->cuts[segment->cuts[1]].site};
    for (uint32_t side = 0; side < 2; side++) {
        const affine *matrix = &patcher->pose.parts[hinge->sides[side].part].matrix;
        uint32_t from = firsts[!side], to = firsts[side];
        sum->change += cone_over_quad(apex, affine_point(*matrix, mesh->sites[from].rest),
                                      affine_point(*matrix, mesh->sites[to].rest),
                                      positions[to + side], positions[from + side]);
    }
    vec3 swell =
        vec3_lerp(swell_at_cut(patcher, firsts[0]), swell_at_cut(patcher, firsts[1]), 0.5f);
    sn_patch_zipper zipper = {
        .steps = {patcher->work.steps[segment->cuts[0]], patcher->work.steps[segment->cuts[1]]}};
    for (uint32_t c[3]; sn_patch_zip(&zipper, firsts, c);) {
        vec3 normal = sn_triangle_normal(positions[c[0]], positions[c[1]], positions[c[2]]);
        sum->change += vec3_dot(vec3_sub(positions[c[0]], apex), normal);
        sum->rate += 3 * vec3_dot(swell, normal);
    }
}

static float swell_amount(const sinew_patcher *patcher, uint32_t b) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const sn_patch_hinge *hinge = &patcher->pose.hinges[b];
    if (hinge->sides[0].motion != SN_PATCH_HINGE)
        return 0;
    tally sum = {0, 0};
    for (uint32_t i = mesh->boundary_links.first[b]; i < mesh->boundary_links.first[b + 1]; i++)
        add_link(patcher, mesh->boundary_links.items[i], &sum);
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
        work->amounts[b] = swell_amount(patcher, b);
    for (uint32_t l = 0; l < mesh->link_count; l++) {
        const sn_patch_link *link = &mesh->links[l];
        vec3 move = vec3_scale(work->swells[l], work->amounts[link->side / 2]);
        work->positions[link->site] = vec3_add(work->positions[link->site], move);
        work->moved[link->site] |= vec3_dot(move, move) > 0;
    }
    sn_patch_place_arcs(patcher);
}
