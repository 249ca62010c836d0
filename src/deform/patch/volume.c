/*
 * Gives each joint back the volume that its bend took, by widening the limb around it. The paper
 * leaves the volume to the shape of the arcs, which cannot make up for a joint that is off centre.
 *
 * Rigid parts keep their volume if each is closed by a cone to its joint. What changes is what
 * their triangles sweep on the way to the patch, and the cone over the band that joins them.
 */
#include "deform/patch/patcher.h"

/* Of the girth: at any bend, for each unit of the half angle's sine, and at most. An arm that is
   pressed into the ribs takes more volume than a shoulder can make up for unseen. */
static const float FREE_SWELL = 0.03f, SWELL_A_BEND = 0.35f, MOST_SWELL = 0.3f;
/* A section's area grows with the square of its girth; this is that term over the band. */
static const float SQUARE_TERM = 0.37f;

/* What a joint does to the volume. */
typedef struct tally {
    float change; /* six times what the bend adds */
    float rate;   /* six times what a swell of 1 would add */
} tally;

static float cone(vec3 apex, vec3 a, vec3 b, vec3 c) {
    return vec3_dot(vec3_sub(a, apex), sn_triangle_normal(a, b, c));
}

/* Over the ruled surface that an edge sweeps, which is the mean of its two triangulations. */
static float cone_over_quad(vec3 apex, vec3 a, vec3 b, vec3 c, vec3 d) {
    return (cone(apex, a, b, c) + cone(apex, a, c, d) + cone(apex, a, b, d) + cone(apex, b, c, d)) /
           2;
}

static void add_links(const sinew_patcher *patcher, uint32_t side, tally *sum) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const sn_patch_work *work = &patcher->work;
    uint32_t end = sn_patch_links_within(mesh, side, sn_patch_side_of(patcher, side)->swell_reach);
    float change = 0, rate = 0;
    for (uint32_t l = mesh->first_links[side]; l < end; l++) {
        const sn_patch_bend *bend = &work->bends[mesh->links[l].site];
        change += vec3_dot(work->moves[l], bend->sweep);
        rate += vec3_dot(work->swells[l], bend->normal);
    }
    sum->change += change / 6;
    sum->rate += rate;
}

static void add_segment(const sinew_patcher *patcher, const sn_patch_hinge *hinge,
                        const sn_patch_segment *segment, vec3 apex, tally *sum) {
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
    vec3 area = {0, 0, 0};
    for (uint32_t c[3]; sn_patch_zip(&zipper, firsts, c);) {
        vec3 normal = sn_triangle_normal(positions[c[0]], positions[c[1]], positions[c[2]]);
        sum->change += vec3_dot(vec3_sub(positions[c[0]], apex), normal);
        area = vec3_add(area, normal);
    }
    if (zipper.steps[0] + zipper.steps[1] == 0)
        return;
    vec3 levers[2];
    sn_patch_cut_levers(patcher, &mesh->cuts[segment->cuts[zipper.steps[0] == 0]], levers);
    affine parent = patcher->pose.parts[hinge->sides[0].part].matrix;
    sum->rate += 3 * vec3_dot(affine_vector(parent, vec3_lerp(levers[0], levers[1], 0.5f)), area);
}

static float swell_amount(const sinew_patcher *patcher, uint32_t b) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const sn_patch_hinge *hinge = &patcher->pose.hinges[b];
    if (!hinge->sides[0].is_hinge || hinge->sides[0].reach == 0)
        return 0;
    tally sum = {0, 0};
    add_links(patcher, 2 * b, &sum);
    add_links(patcher, 2 * b + 1, &sum);
    vec3 apex =
        affine_point(patcher->pose.parts[hinge->sides[0].part].matrix, hinge->sides[0].pivot);
    const sn_groups *segments = &mesh->boundary_segments;
    for (uint32_t i = segments->first[b]; i < segments->first[b + 1]; i++)
        add_segment(patcher, hinge, &mesh->segments[segments->items[i]], apex, &sum);
    if (!(fabsf(sum.rate) > fabsf(sum.change) * 1e-3f))
        return 0;
    float most =
        sn_min(FREE_SWELL + SWELL_A_BEND * vec3_length(quat_vector(hinge->swing)), MOST_SWELL);
    float linear = sn_clamp(-sum.change / sum.rate, -most, most);
    return 2 * linear / (1 + sqrtf(1 + 4 * SQUARE_TERM * linear));
}

void sn_patch_keep_volume(sinew_patcher *patcher) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const sn_patch_work *work = &patcher->work;

    for (uint32_t b = 0; b < mesh->boundary_count; b++)
        work->amounts[b] = swell_amount(patcher, b);
    for (uint32_t side = 0; side < 2 * mesh->boundary_count; side++) {
        uint32_t end =
            sn_patch_links_within(mesh, side, sn_patch_side_of(patcher, side)->swell_reach);
        float amount = work->amounts[side / 2];
        for (uint32_t l = mesh->first_links[side]; l < end; l++) {
            uint32_t s = mesh->links[l].site;
            work->positions[s] = vec3_add_scaled(work->positions[s], work->swells[l], amount);
        }
    }
    sn_patch_place_arcs(patcher);
}
