/*
 * Ties each site to the boundaries near it. A link is what the paper searches for in every frame as
 * a triplet: the boundary point, and the directions to the Replaced points on either side. Nearness
 * is measured through space, so that layers of clothing fold together.
 */
#include "deform/patch/prepare.h"

#include "geometry/primitives.h"

/* A foot is the mean of the boundary's points that are this much farther than the nearest, so that
   it moves smoothly from site to site. */
static const float FOOT_BLUR = 0.1f;
static const float RIVALRY = 0.6f; /* in radii: how near another boundary takes a share */
enum { MOST_LINKS = 6, COARSE_PIECES = 96 };

typedef struct piece {
    vec3 from, to, across;
    float length, openness;
} piece;

typedef struct linker {
    const sn_patch_mesh *mesh;
    sn_groups part_sites;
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

static void link_to_boundary(sn_job *job, linker *work, const sn_patch_outline *outline,
                             uint32_t b) {
    const sn_patch_boundary *boundary = &outline->boundaries[b];
    const sn_groups *stretches = &outline->boundary_stretches;
    box3 bounds = box3_empty();
    work->piece_count = 0;
    for (uint32_t i = stretches->first[b]; i < stretches->first[b + 1]; i++) {
        const sn_patch_stretch *stretch = &outline->stretches[stretches->items[i]];
        vec3 from = outline->crossings[stretch->crossings[0]].position;
        vec3 to = outline->crossings[stretch->crossings[1]].position;
        work->pieces[work->piece_count++] =
            (piece){from, to, stretch->across, vec3_distance(from, to) / boundary->length,
                    stretch->openness};
        bounds = box3_include(box3_include(bounds, from), to);
    }
    for (uint32_t side = 0; side < 2; side++) {
        const uint32_t *first = &work->part_sites.first[boundary->parts[side]];
        for (uint32_t i = first[0]; i < first[1]; i++) {
            uint32_t site = work->part_sites.items[i];
            vec3 point = work->mesh->sites[site].rest;
            sn_patch_link link;
            if (box3_distance_squared(bounds, point) >
                    sn_square(SN_PATCH_REACH * boundary->radius) ||
                !find_foot(work, boundary, point, &link))
                continue;
            link.inward = side ? link.inward : vec3_negate(link.inward);
            link.side = 2 * b + side;
            link.site = site;
            SN_PUSH(job, work->links, link);
        }
    }
}

/* Keeps `links` sorted by depth, and drops the deepest beyond MOST_LINKS. */
static uint32_t insert_link(sn_patch_link *links, uint32_t count, sn_patch_link link) {
    uint32_t at = count;
    for (; at > 0 && links[at - 1].depth > link.depth; at--)
        if (at < MOST_LINKS)
            links[at] = links[at - 1];
    if (at < MOST_LINKS)
        links[at] = link;
    return count < MOST_LINKS ? count + 1 : count;
}

/* Alone, a boundary draws its points halfway to the other part. Sharing as skin weights do makes
   that a third of the way to each at a junction, where all three copies then agree. */
static void share_out(const sn_patch_boundary *boundaries, sn_patch_link *links, uint32_t count) {
    float total = 1;
    for (uint32_t i = 0; i < count; i++) {
        float radius = boundaries[links[i].side / 2].radius;
        float pull = sn_patch_fade(links[i].depth / (RIVALRY * radius)) / 2;
        links[i].share = 1 / (1 - pull);
        total += pull / (1 - pull);
    }
    for (uint32_t i = 0; i < count; i++)
        links[i].share /= total;
}

static void sort_links(sn_job *job, const linker *work, sn_patch_mesh *mesh) {
    uint32_t *keys = SN_NEW(job, uint32_t, work->links.count);
    for (size_t i = 0; i < work->links.count; i++)
        keys[i] = work->links.items[i].site;
    sn_groups found = sn_group_by(job, keys, work->links.count, mesh->site_count);
    mesh->links = SN_NEW(job, sn_patch_link, work->links.count);
    mesh->first_links = SN_NEW(job, uint32_t, mesh->site_count + 1);
    for (uint32_t s = 0; s < mesh->site_count; s++) {
        sn_patch_link *links = &mesh->links[mesh->link_count];
        uint32_t count = 0;
        for (uint32_t i = found.first[s]; i < found.first[s + 1]; i++)
            count = insert_link(links, count, work->links.items[found.items[i]]);
        share_out(mesh->boundaries, links, count);
        mesh->first_links[s + 1] = mesh->link_count += count;
    }
    for (uint32_t i = 0; i < mesh->link_count; i++)
        keys[i] = mesh->links[i].side / 2;
    mesh->boundary_links = sn_group_by(job, keys, mesh->link_count, mesh->boundary_count);
}

void sn_patch_link_sites(sn_job *job, const sn_patch_body *body, const sn_patch_outline *outline,
                         sn_patch_mesh *mesh) {
    uint32_t *parts = SN_NEW(job, uint32_t, mesh->site_count);
    for (uint32_t s = 0; s < mesh->site_count; s++)
        parts[s] = sn_patch_is_arc_site(mesh, s) ? SN_NONE : mesh->sites[s].part;
    linker work = {.mesh = mesh,
                   .part_sites = sn_group_by(job, parts, mesh->site_count,
                                             (uint32_t)body->skeleton->joint_count),
                   .pieces = SN_NEW(job, piece, outline->stretch_count),
                   .distances = SN_NEW(job, float, outline->stretch_count)};
    for (uint32_t b = 0; b < outline->boundary_count; b++) {
        sn_progress(job, "boundaries", (float)b / (float)outline->boundary_count);
        link_to_boundary(job, &work, outline, b);
    }
    sort_links(job, &work, mesh);
}
