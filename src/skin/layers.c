#include "skin/layers.h"

#include "base/parallel.h"
#include "geometry/primitives.h"

#include <string.h>

enum { VERTICES_A_TASK = 256 };

/* A shell belongs to the body if this share of its area sees bones. */
static const float BODY_SEEN_SHARE = 0.3f;
/* Gaps below this share of the size count as touching. */
static const float TOUCH = 0.005f;
/* Two layers of the body are tied where the gap is below this share of the way to the bone. */
static const float LAYER_GAP = 0.5f;
/* They lie along each other if their normals agree by this cosine, and their bones are at most so
   many steps apart. */
static const float LAYER_AGREEMENT = 0.5f;
enum { LAYER_STEPS = 2 };

/* A closed fan has as many triangles as edges, and an open one has fewer. */
static bool *find_borders(sn_job *job, const sn_surface *surface) {
    bool *on_border = SN_NEW(job, bool, surface->vertex_count);
    uint32_t *fans = SN_NEW(job, uint32_t, surface->vertex_count);
    for (size_t corner = 0; corner < 3 * (size_t)surface->triangle_count; corner++)
        fans[surface->triangles[corner]]++;
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        on_border[v] = fans[v] < surface->edges.first[v + 1] - surface->edges.first[v];
    sn_free(job, fans);
    return on_border;
}

/* Whether the bone runs inside this shell, and in no other, for most of its length. */
static bool is_only_home(const sn_bone *bone, const sn_home *home) {
    for (int i = 0; i < bone->home_count; i++)
        if (&bone->homes[i] != home && bone->homes[i].share >= home->share)
            return false;
    return home->share > 0.5f && !home->is_beside[SN_BONE_STRETCHES / 2];
}

/* Level 0 for the shells of the body, of which there is at least one, and SN_NONE for the rest. */
static void find_body(sn_job *job, const sn_binding *binding, const sn_sight *sight,
                      uint32_t *levels) {
    const sn_surface *surface = binding->surface;
    uint32_t count = surface->shell_count, best = 0;
    float *areas = SN_NEW(job, float, count), *seen = SN_NEW(job, float, count);
    for (uint32_t v = 0; v < surface->vertex_count; v++) {
        areas[surface->shells[v]] += surface->areas[v];
        if (sn_blend_has_slot(&sight->bones[v], 0))
            seen[surface->shells[v]] += surface->areas[v];
    }
    for (uint32_t s = 0; s < count; s++) {
        levels[s] = seen[s] > BODY_SEEN_SHARE * areas[s] ? 0 : SN_NONE;
        best = seen[s] > seen[best] ? s : best;
    }
    levels[best] = 0;
    for (const sn_bone *bone = binding->bones; bone < binding->bones + binding->bone_count; bone++)
        for (const sn_home *home = bone->homes; home < bone->homes + bone->home_count; home++)
            if (seen[home->shell] > 0 && is_only_home(bone, home))
                levels[home->shell] = 0;
}

sn_graph sn_shell_graph(sn_job *job, const sn_surface *surface, uint32_t join_count) {
    sn_edge *joins = SN_NEW(job, sn_edge, join_count);
    for (uint32_t i = 0; i < join_count; i++)
        joins[i] =
            (sn_edge){surface->shells[surface->joins[i].a], surface->shells[surface->joins[i].b]};
    return sn_graph_build(job, surface->shell_count, NULL, 0, joins, join_count);
}

static uint32_t *find_levels(sn_job *job, const sn_binding *binding, const sn_sight *sight) {
    const sn_surface *surface = binding->surface;
    uint32_t count = surface->shell_count, *levels = SN_NEW(job, uint32_t, count);
    sn_mark mark = sn_scratch_mark(job);
    find_body(job, binding, sight, levels);
    uint32_t *queue = SN_NEW(job, uint32_t, count), queued = 0;
    for (uint32_t s = 0; s < count; s++)
        if (levels[s] == 0)
            queue[queued++] = s;
    sn_graph touching = sn_shell_graph(job, surface, surface->join_count);
    for (uint32_t next = 0; next < queued; next++)
        for (uint32_t s = queue[next], slot = touching.first[s]; slot < touching.first[s + 1];
             slot++)
            if (levels[touching.neighbours[slot]] == SN_NONE) {
                levels[touching.neighbours[slot]] = levels[s] + 1;
                queue[queued++] = touching.neighbours[slot];
            }
    sn_release(job, mark);
    return levels;
}

typedef struct touching {
    const sn_binding *binding;
    const uint32_t *regions;
    sn_layers layers;
    /* The body alone, which a search through a mass of hair would be slow to find. */
    const sn_triangle_tree *body;
    const uint32_t *body_triangles; /* the surface's number for each of that tree's */
} touching;

typedef struct reaching {
    const touching *work;
    uint32_t vertex;
} reaching;

static bool is_lower(const void *user, uint32_t triangle) {
    const reaching *from = user;
    const sn_surface *surface = from->work->binding->surface;
    const uint32_t *levels = from->work->layers.levels;
    return levels[sn_triangle_shell(surface, triangle)] < levels[surface->shells[from->vertex]];
}

/* Another shell of the body, on the same limb, that lies along this one or meets its border. */
static bool is_neighbouring_layer(const void *user, uint32_t triangle) {
    const reaching *from = user;
    const touching *work = from->work;
    const sn_surface *surface = work->binding->surface;
    const uint32_t *corners = &surface->triangles[3 * (size_t)work->body_triangles[triangle]];
    uint32_t shell = surface->shells[corners[0]], v = from->vertex;
    if (shell == surface->shells[v])
        return false;
    if (!work->layers.on_border[v] &&
        (work->layers.plates[shell] >= 0 ||
         vec3_dot(vec3_unit(sn_face_normal(surface->positions, corners)), surface->normals[v]) <
             LAYER_AGREEMENT))
        return false;
    return sn_bone_steps(work->binding, (int)work->regions[v], (int)work->regions[corners[0]],
                         LAYER_STEPS) <= LAYER_STEPS;
}

/* More of the vertex's own shell, on the same limb, that faces as it does. */
static bool is_own_fold(const void *user, uint32_t triangle) {
    const reaching *from = user;
    const touching *work = from->work;
    const sn_surface *surface = work->binding->surface;
    const uint32_t *corners = &surface->triangles[3 * (size_t)triangle], v = from->vertex;
    return surface->shells[corners[0]] == surface->shells[v] && corners[0] != v &&
           corners[1] != v && corners[2] != v &&
           vec3_dot(vec3_unit(sn_face_normal(surface->positions, corners)), surface->normals[v]) >
               LAYER_AGREEMENT &&
           sn_bone_steps(work->binding, (int)work->regions[v], (int)work->regions[corners[0]],
                         LAYER_STEPS) <= LAYER_STEPS;
}

/* Skin that ends under a shirt may be one shell with it, joined somewhere else. The nearest point
   of a vertex's own shell lies beside it, so this looks straight over and under it. */
static sn_hit nearer_fold(const touching *work, uint32_t v, float reach, sn_hit nearest) {
    const sn_surface *surface = work->binding->surface;
    for (int side = -1; side <= 1; side += 2) {
        sn_hit hit = sn_cast_ray(work->binding->tree, surface->positions[v],
                                 vec3_scale(surface->normals[v], (float)side),
                                 sn_min(reach, nearest.distance),
                                 &(sn_filter){is_own_fold, &(reaching){work, v}});
        nearest = hit.triangle == SN_NONE ? nearest : hit;
    }
    return nearest;
}

static sn_hit closest_on_body(const touching *work, uint32_t v, float reach,
                              const sn_filter *filter) {
    sn_hit hit = sn_closest_point(work->body, work->binding->surface->positions[v], reach, filter);
    hit.triangle = hit.triangle == SN_NONE ? SN_NONE : work->body_triangles[hit.triangle];
    return hit;
}

/* The stiffness falls with the fourth power of the gap, so that where it touches decides. */
static sn_contact carrying_contact(const touching *work, uint32_t v) {
    const sn_surface *surface = work->binding->surface;
    sn_hit hit = work->layers.levels[surface->shells[v]] == 1
                     ? closest_on_body(work, v, INFINITY, NULL)
                     : sn_closest_point(work->binding->tree, surface->positions[v], INFINITY,
                                        &(sn_filter){is_lower, &(reaching){work, v}});
    float touch = sn_square(TOUCH * work->binding->size);
    return (sn_contact){hit,
                        surface->areas[v] * touch / sn_square(sn_square(hit.distance) + touch)};
}

static sn_contact layer_contact(const touching *work, uint32_t v) {
    const sn_binding *binding = work->binding;
    const sn_surface *surface = binding->surface;
    vec3 place = surface->positions[v];
    float touch = TOUCH * binding->size;
    float reach = LAYER_GAP * sn_bone_distance(&binding->bones[work->regions[v]], place);
    sn_hit hit = {.triangle = SN_NONE, .distance = INFINITY};
    if (surface->shell_count > 1)
        hit = closest_on_body(work, v, reach,
                              &(sn_filter){is_neighbouring_layer, &(reaching){work, v}});
    if (work->layers.on_border[v])
        hit = nearer_fold(work, v, reach, hit);
    if (!(hit.distance < reach))
        return (sn_contact){0};
    float stiffness = surface->areas[v] * sn_square(1 - hit.distance / reach) /
                      (sn_square(hit.distance) + sn_square(touch));
    /* A layer lies over or under the vertex; what lies beside it is another part. */
    float height = fabsf(vec3_dot(vec3_sub(hit.point, place), surface->normals[v]));
    if (!work->layers.on_border[v])
        stiffness *= sn_smoothstep(0.5f, 0.9f, (height + touch / 8) / (hit.distance + touch / 8));
    return (sn_contact){hit, stiffness};
}

static void find_contacts(sn_job *worker, void *shared, size_t begin, size_t end) {
    (void)worker;
    const touching *work = shared;
    for (uint32_t v = (uint32_t)begin; v < end; v++) {
        uint32_t shell = work->binding->surface->shells[v];
        if (work->layers.levels[shell] > 0)
            work->layers.contacts[v] = carrying_contact(work, v);
        else if (work->layers.plates[shell] < 0)
            work->layers.contacts[v] = layer_contact(work, v);
    }
}

static void build_body_tree(sn_job *job, touching *work) {
    const sn_surface *surface = work->binding->surface;
    uint32_t *numbers = SN_NEW(job, uint32_t, surface->triangle_count), count = 0;
    uint32_t *corners = SN_NEW(job, uint32_t, 3 * (size_t)surface->triangle_count);
    for (uint32_t t = 0; t < surface->triangle_count; t++)
        if (work->layers.levels[sn_triangle_shell(surface, t)] == 0) {
            memcpy(&corners[3 * (size_t)count], &surface->triangles[3 * (size_t)t],
                   3 * sizeof *corners);
            numbers[count++] = t;
        }
    work->body_triangles = numbers;
    work->body = count == surface->triangle_count
                     ? work->binding->tree
                     : sn_triangle_tree_build(job, surface->positions, corners, count);
}

sn_layers sn_find_layers(sn_job *job, const sn_binding *binding, const sn_sight *sight,
                         const uint32_t *regions) {
    const sn_surface *surface = binding->surface;
    sn_layers layers = {
        .levels = find_levels(job, binding, sight),
        .contacts = SN_NEW(job, sn_contact, surface->vertex_count),
        .members = sn_group_by(job, surface->shells, surface->vertex_count, surface->shell_count),
        .plates = SN_CLONE(job, int, &(int){-1}, 1),
        .on_border = find_borders(job, surface)};
    if (surface->shell_count > 1)
        sn_find_plates(job, binding, regions, &layers);
    sn_mark mark = sn_scratch_mark(job);
    touching work = {.binding = binding, .regions = regions, .layers = layers};
    build_body_tree(job, &work);
    sn_parallel_for(job, surface->vertex_count, VERTICES_A_TASK, find_contacts, &work);
    sn_release(job, mark);
    return layers;
}
