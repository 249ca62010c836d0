/*
 * Ties each site to the boundaries near it. A link is what the paper searches for in every frame as
 * a triplet: the boundary point, and the directions to the Replaced points on either side. Nearness
 * is measured through space, so that layers of clothing fold together, but a limb that only happens
 * to lie close, such as the next finger, is told apart by its distance over the surface.
 */
#include "deform/patch/prepare.h"

#include "geometry/paths.h"
#include "geometry/primitives.h"
#include <stdlib.h>

/* A foot is the mean of the boundary's points that are this much farther than the nearest, so that
   it moves smoothly from site to site. */
static const float FOOT_BLUR = 0.1f;
static const float DETOUR = 1.5f; /* by which a path along edges may be longer than the line */
/* A site that lies on the wrong side of its foot, along the bone, counts as deeper by so much of
   that: so a hip leaves the other thigh be. */
static const float BACKWARD_TOLL = 1.5f;
enum { MOST_LINKS = 12, COARSE_PIECES = 96 };

typedef struct piece {
    vec3 from, to, across;
    float length, openness;
} piece;

typedef struct linker {
    const sn_patch_outline *outline;
    const sn_patch_mesh *mesh;
    sn_groups part_sites;
    sn_paths paths; /* between sites, from the boundary at hand */

    uint32_t *shells;      /* one a site */
    uint32_t *shell_marks; /* one more than the last boundary that crossed each shell */
    SN_ARRAY(sn_patch_link) links;
    /* The boundary at hand, and room for one number a piece. */
    piece *pieces;
    float *distances;
    uint32_t piece_count;
} linker;

static float measure_distances(linker *work, vec3 point, uint32_t stride) {
    float least = INFINITY;
    for (uint32_t i = 0; i < work->piece_count; i += stride) {
        vec3 nearest = sn_nearest_on_segment(point, work->pieces[i].from, work->pieces[i].to);
        work->distances[i] = vec3_distance_squared(point, nearest);
        least = sn_min(least, work->distances[i]);
    }
    return sqrtf(least);
}

/* The link from `point` to the boundary, as from its child. False if it is out of reach. */
static bool find_foot(linker *work, const sn_patch_boundary *boundary, vec3 point,
                      sn_patch_link *link) {
    /* From far enough, every few pieces of a dense boundary stand for all. */
    uint32_t stride = work->piece_count / COARSE_PIECES + 1;
    float depth = measure_distances(work, point, stride);
    if (stride > 1 && depth < 8 * boundary->length / COARSE_PIECES)
        depth = measure_distances(work, point, stride = 1);
    if (!(depth < SN_PATCH_REACH * boundary->radius))
        return false;

    float window = FOOT_BLUR * depth + 1e-3f * boundary->radius, total = 0;
    *link = (sn_patch_link){.depth = depth};
    for (uint32_t i = 0; i < work->piece_count; i += stride) {
        if (work->distances[i] >= sn_square(depth + window))
            continue;
        const piece *near = &work->pieces[i];
        float weight = near->length * sn_square(1 - (sqrtf(work->distances[i]) - depth) / window);
        vec3 offset = vec3_sub(sn_nearest_on_segment(point, near->from, near->to), point);
        link->foot = vec3_add_scaled(link->foot, offset, weight);
        link->inward = vec3_add_scaled(link->inward, near->across, weight);
        link->openness += near->openness * weight;
        total += weight;
    }
    if (!(total > 0))
        return false;
    link->foot = vec3_add_scaled(point, link->foot, 1 / total);
    link->inward = vec3_unit_or(link->inward, boundary->normal);
    link->openness /= total;
    return true;
}

/* `walked` is the distance over the surface. */
static void add_link(sn_job *job, linker *work, uint32_t b, uint32_t site, float walked) {
    const sn_patch_site *at = &work->mesh->sites[site];
    sn_patch_link link;
    if (!find_foot(work, &work->outline->boundaries[b], at->rest, &link))
        return;
    bool is_child = sn_patch_is_on_child_side(work->outline, b, at->part);
    link.inward = is_child ? link.inward : vec3_negate(link.inward);
    float along = vec3_dot(vec3_sub(at->rest, link.foot), work->outline->boundaries[b].axis);
    float behind = sn_max(is_child ? -along : along, 0);
    link.depth = sn_max(link.depth, walked / DETOUR) + BACKWARD_TOLL * behind;
    if (link.depth >= SN_PATCH_REACH * work->outline->boundaries[b].radius)
        return;
    link.side = 2 * b + is_child;
    link.site = site;
    SN_PUSH(job, work->links, link);
}

/* Sets the pieces, starts the paths from their ends, and returns their bounds. */
static box3 begin_boundary(linker *work, uint32_t b) {
    const sn_patch_outline *outline = work->outline;
    const sn_groups *stretches = &outline->boundary_stretches;
    box3 bounds = box3_empty();
    work->piece_count = 0;
    sn_paths_reset(&work->paths);
    for (uint32_t i = stretches->first[b]; i < stretches->first[b + 1]; i++) {
        const sn_patch_stretch *stretch = &outline->stretches[stretches->items[i]];
        vec3 from = outline->crossings[stretch->crossings[0]].position;
        vec3 to = outline->crossings[stretch->crossings[1]].position;
        float length = vec3_distance(from, to) / outline->boundaries[b].length;
        work->pieces[work->piece_count++] =
            (piece){from, to, stretch->across, length, stretch->openness};
        bounds = box3_include(box3_include(bounds, from), to);
        for (int end = 0; end < 2; end++) {
            uint32_t site = work->mesh->cuts[stretch->crossings[end]].site;
            sn_paths_add_source(&work->paths, site, 0, 0);
            work->shell_marks[work->shells[site]] = b + 1;
        }
    }
    return bounds;
}

static void link_to_boundary(sn_job *job, linker *work, uint32_t b) {
    const sn_patch_boundary *boundary = &work->outline->boundaries[b];
    float reach = SN_PATCH_REACH * boundary->radius;
    box3 bounds = begin_boundary(work, b);

    sn_paths_search(&work->paths, DETOUR * reach, NULL);

    for (uint32_t i = 0; i < work->paths.reached_count; i++)
        add_link(job, work, b, work->paths.reached[i],
                 work->paths.distances[work->paths.reached[i]]);

    /* Loose pieces of the joint's own parts, such as a knee pad. */
    for (int side = 0; side < 2; side++) {
        const uint32_t *first = &work->part_sites.first[boundary->parts[side]];
        for (uint32_t i = first[0]; i < first[1]; i++) {
            uint32_t site = work->part_sites.items[i];
            if (work->shell_marks[work->shells[site]] != b + 1 &&
                box3_distance_squared(bounds, work->mesh->sites[site].rest) < sn_square(reach))
                add_link(job, work, b, site, 0);
        }
    }
}

/* Keeps `links` sorted by their depth in radii, and drops the deepest beyond MOST_LINKS. */
static uint32_t insert_link(const sn_patch_boundary *boundaries, sn_patch_link *links,
                            uint32_t count, sn_patch_link link) {
    float depth = link.depth / boundaries[link.side / 2].radius;
    uint32_t at = count;
    for (; at > 0 && links[at - 1].depth > depth * boundaries[links[at - 1].side / 2].radius; at--)
        if (at < MOST_LINKS)
            links[at] = links[at - 1];
    if (at < MOST_LINKS)
        links[at] = link;
    return count < MOST_LINKS ? count + 1 : count;
}

static int compare_links(const void *left, const void *right) {
    const sn_patch_link *a = left, *b = right;
    if (a->side != b->side)
        return a->side < b->side ? -1 : 1;
    if (a->depth != b->depth)
        return a->depth < b->depth ? -1 : 1;
    return a->site < b->site ? -1 : 1;
}

static void sort_links(sn_job *job, const linker *work, sn_patch_mesh *mesh) {
    uint32_t *keys = SN_NEW(job, uint32_t, work->links.count);
    for (size_t i = 0; i < work->links.count; i++)
        keys[i] = work->links.items[i].site;
    sn_groups found = sn_group_by(job, keys, work->links.count, mesh->site_count);
    mesh->links = SN_NEW(job, sn_patch_link, work->links.count);
    for (uint32_t s = 0; s < mesh->site_count; s++) {
        uint32_t count = 0;
        for (uint32_t i = found.first[s]; i < found.first[s + 1]; i++)
            count = insert_link(mesh->boundaries, &mesh->links[mesh->link_count], count,
                                work->links.items[found.items[i]]);
        mesh->link_count += count;
    }
    qsort(mesh->links, mesh->link_count, sizeof *mesh->links, compare_links);
    for (uint32_t l = 0; l < mesh->link_count; l++)
        keys[l] = mesh->links[l].side;
    mesh->first_links = sn_group_by(job, keys, mesh->link_count, 2 * mesh->boundary_count).first;
}

uint32_t sn_patch_links_within(const sn_patch_mesh *mesh, uint32_t side, float depth) {
    uint32_t low = mesh->first_links[side], high = mesh->first_links[side + 1];
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (mesh->links[middle].depth < depth)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The edges of the parts, and one between the copies of each cut. */
static sn_graph join_sites(sn_job *job, const sn_patch_mesh *mesh) {
    sn_edge *joins = SN_NEW(job, sn_edge, mesh->cut_count);
    for (uint32_t c = 0; c < mesh->cut_count; c++)
        joins[c] = (sn_edge){mesh->cuts[c].site, mesh->cuts[c].site + 1};
    return sn_graph_build(job, mesh->site_count, mesh->triangle_sites, mesh->triangle_count, joins,
                          mesh->cut_count);
}

void sn_patch_link_sites(sn_job *job, const sn_patch_body *body, const sn_patch_outline *outline,
                         sn_patch_mesh *mesh) {
    sn_mark mark = sn_scratch_mark(job);
    uint32_t *parts = SN_NEW(job, uint32_t, mesh->site_count);
    vec3 *positions = SN_NEW(job, vec3, mesh->site_count);
    for (uint32_t s = 0; s < mesh->site_count; s++) {
        parts[s] = sn_patch_is_arc_site(mesh, s) ? SN_NONE : mesh->sites[s].part;
        positions[s] = mesh->sites[s].rest;
    }
    sn_graph graph = join_sites(job, mesh);
    linker work = {.outline = outline,
                   .mesh = mesh,
                   .part_sites = sn_group_by(job, parts, mesh->site_count,
                                             (uint32_t)body->skeleton->joint_count),
                   .paths = sn_paths_create(job, &graph, sn_graph_lengths(job, &graph, positions)),
                   .shells = SN_NEW(job, uint32_t, mesh->site_count),
                   .pieces = SN_NEW(job, piece, outline->stretch_count),
                   .distances = SN_NEW(job, float, outline->stretch_count)};
    work.shell_marks = SN_NEW(job, uint32_t, sn_graph_pieces(&graph, NULL, work.shells));
    for (uint32_t b = 0; b < outline->boundary_count; b++) {
        sn_progress(job, "boundaries", (float)b / (float)outline->boundary_count);
        link_to_boundary(job, &work, b);
    }
    sort_links(job, &work, mesh);
    SN_RELEASE_KEEPING(job, mark, mesh->links, mesh->first_links);
}
