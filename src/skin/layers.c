#include "skin/layers.h"

#include "base/parallel.h"
#include "geometry/sides.h"

enum { VERTICES_A_TASK = 256 };

/* A shell belongs to the body if this share of its area sees bones. */
static const float BODY_SEEN_SHARE = 0.3f;
/* Gaps below this share of the size count as touching. */
static const float TOUCH = 0.005f;
/* Two layers of the body are tied where the gap is below this share of the way to the bone. */
static const float LAYER_GAP = 0.5f;
static const float LAYER_STIFFNESS = 1.f;
static const float SEAM_STIFFNESS = 1.f;
static const float CARRY_STIFFNESS = 1.f;
static const float LAYER_AGREEMENT = 0.5f;
enum { LAYER_STEPS = 2 };

static bool *find_borders(sn_job *job, const sn_surface *surface) {
    bool *on_border = SN_NEW(job, bool, surface->vertex_count);
    const uint32_t *rings =
        sn_side_rings(job, surface->vertex_count, surface->triangles, surface->triangle_count);
    for (uint32_t side = 0; side < 3 * surface->triangle_count; side++)
        if (rings[side] == side)
            on_border[surface->triangles[side]] = true;
    sn_free(job, rings);
    return on_border;
}

static uint32_t *find_levels(sn_job *job, const sn_surface *surface, const sn_sight *sight) {
    uint32_t count = surface->shell_count, *levels = SN_NEW(job, uint32_t, count);
    sn_mark mark = sn_scratch_mark(job);
    float *areas = SN_NEW(job, float, count), *seen = SN_NEW(job, float, count);
    for (uint32_t v = 0; v < surface->vertex_count; v++) {
        areas[surface->shells[v]] += surface->areas[v];
        if (sn_blend_has_slot(&sight->bones[v], 0))
            seen[surface->shells[v]] += surface->areas[v];
    }
    uint32_t *queue = SN_NEW(job, uint32_t, count), queued = 0, best = 0;
    for (uint32_t s = 0; s < count; s++)
        if (seen[s] > seen[best])
            best = s;
    for (uint32_t s = 0; s < count; s++) {
        levels[s] = s == best || seen[s] > BODY_SEEN_SHARE * areas[s] ? 0 : SN_NONE;
        if (levels[s] == 0)
            queue[queued++] = s;
    }
    sn_edge *joins = SN_NEW(job, sn_edge, surface->join_count);
    for (uint32_t i = 0; i < surface->join_count; i++)
        joins[i] =
            (sn_edge){surface->shells[surface->joins[i].a], surface->shells[surface->joins[i].b]};
    sn_graph touching = sn_graph_build(job, count, NULL, 0, joins, surface->join_count);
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
    const sn_sight *sight;
    const uint32_t *regions;
    sn_layers layers;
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
    const uint32_t *corners = &surface->triangles[3 * (size_t)triangle];
    uint32_t shell = surface->shells[corners[0]], v = from->vertex;
    if (shell == surface->shells[v] || work->layers.levels[shell] > 0)
        return false;
    if (!work->layers.on_border[v] && work->layers.plates[shell] >= 0)
        return false;
    if (!work->layers.on_border[v] &&
        vec3_dot(vec3_unit(sn_face_normal(surface->positions, corners)), surface->normals[v]) <
            LAYER_AGREEMENT)
        return false;
    return sn_bone_steps(work->binding, (int)work->regions[v], (int)work->regions[corners[0]],
                         LAYER_STEPS) <= LAYER_STEPS;
}

static sn_contact find_contact(const touching *work, uint32_t v) {
    const sn_binding *binding = work->binding;
    const sn_surface *surface = binding->surface;
    vec3 place = surface->positions[v];
    reaching from = {work, v};
    float touch = TOUCH * binding->size;
    if (work->layers.levels[surface->shells[v]] > 0) {
        sn_hit hit =
            sn_closest_point(binding->tree, place, INFINITY, &(sn_filter){is_lower, &from});
        return (sn_contact){hit, CARRY_STIFFNESS * surface->areas[v] * sn_square(touch) /
                                     sn_square(sn_square(hit.distance) + sn_square(touch))};
    }
    if (work->layers.plates[surface->shells[v]] >= 0)
        return (sn_contact){{.triangle = SN_NONE}, 0};
    float reach = LAYER_GAP * sn_bone_distance(&binding->bones[work->regions[v]], place);
    sn_hit hit =
        sn_closest_point(binding->tree, place, reach, &(sn_filter){is_neighbouring_layer, &from});
    if (hit.triangle == SN_NONE || !(hit.distance < reach))
        return (sn_contact){{.triangle = SN_NONE}, 0};
    /* A layer lies over or under the vertex; what lies beside it is another part. */
    float squareness = fabsf(vec3_dot(vec3_sub(hit.point, place), surface->normals[v]));
    float strength =
        work->layers.on_border[v]
            ? SEAM_STIFFNESS
            : LAYER_STIFFNESS *
                  sn_smoothstep(0.5f, 0.9f, (squareness + touch / 8) / (hit.distance + touch / 8));
    return (sn_contact){hit, strength * surface->areas[v] * sn_square(1 - hit.distance / reach) /
                                 (sn_square(hit.distance) + sn_square(touch))};
}

static void find_contacts(sn_job *worker, void *shared, size_t begin, size_t end) {
    (void)worker;
    const touching *work = shared;
    for (size_t v = begin; v < end; v++)
        work->layers.contacts[v] = work->binding->surface->shell_count > 1
                                       ? find_contact(work, (uint32_t)v)
                                       : (sn_contact){{.triangle = SN_NONE}, 0};
}

sn_layers sn_find_layers(sn_job *job, const sn_binding *binding, const sn_sight *sight,
                         const uint32_t *regions) {
    const sn_surface *surface = binding->surface;
    sn_layers layers = {
        .levels = find_levels(job, surface, sight),
        .contacts = SN_NEW(job, sn_contact, surface->vertex_count),
        .members = sn_group_by(job, surface->shells, surface->vertex_count, surface->shell_count),
        .on_border = find_borders(job, surface)};
    sn_find_plates(job, binding, regions, &layers);
    sn_parallel_for(job, surface->vertex_count, VERTICES_A_TASK, find_contacts,
                    &(touching){binding, sight, regions, layers});
    return layers;
}
