/*
 * The default weights. Each vertex that sees its region's bone is held toward it, more firmly the
 * nearer the bone is, and weights spread from there over the surface and between its layers. The
 * equation is that of Baran and Popović, Automatic rigging and animation of 3D characters, 2007.
 */
#include "skin/layers.h"
#include "skin/methods.h"
#include "skin/mirror.h"
#include "skin/spread.h"

/* A hand's neighbours on its own arm are at most this many steps from any of its bones. */
enum { ARM_STEPS = 4 };

/* At the usual softness, a blend decays over 1 / sqrt(GRIP) of the distance to the bone. */
static const float GRIP = 4.f;
/* A vertex that sees no bone is held loosely, and one on a carried shell only enough for the
   equations to have a solution. A plate does not give; its grip is not scaled by area. */
static const float BLIND_GRIP = 0.1f;
static const float CARRIED_GRIP = 1e-6f;
static const float PLATE_GRIP = 1e3f;
/* Each level's equations count this much less than the last, so that loads follow and never lead.
 */
static const float LEVEL_SHARE = 0.003f;
/* Weights fade out as they near this; diffusion alone never quite reaches zero. */
static const float WEIGHT_FLOOR = 0.03f;
/* A skull does not bend, so its skin blends over this much less. */
static const float SKULL_WIDTH = 0.5f;
/* A face joint lies on the skin, and still blends over this share of the head's radius. */
static const float FACIAL_WIDTH = 0.2f;
/* Thin limbs bend as far as thick ones, and blend over more of their width: the width grows as
   this power of the distance, and equals it at the share of the size below. */
static const float WIDTH_POWER = 0.9f;
static const float USUAL_DISTANCE = 0.05f;
static const float LEAST_DISTANCE = 0.002f;

static float level_share(const sn_binding *binding, const sn_layers *layers, uint32_t vertex) {
    uint32_t level = layers->levels[binding->surface->shells[vertex]];
    return level == 0 ? 1 : level == 1 ? LEVEL_SHARE : sn_square(LEVEL_SHARE);
}

/* Scans fuse a hand with the thigh or the hip that it rests on. */
static bool are_fused(const sn_binding *binding, uint32_t a, uint32_t b) {
    return binding->bones[a].is_of_hand != binding->bones[b].is_of_hand &&
           sn_bone_steps(binding, (int)a, (int)b, ARM_STEPS) > ARM_STEPS;
}

static sn_laplacian layered_laplacian(sn_job *job, const sn_binding *binding,
                                      const sn_layers *layers, const uint32_t *regions) {
    const sn_surface *surface = binding->surface;
    SN_ARRAY(sn_spring) springs = {0};
    for (uint32_t v = 0; v < surface->vertex_count; v++) {
        const sn_contact *contact = &layers->contacts[v];
        for (int k = 0; contact->stiffness > 0 && k < 3; k++)
            if (contact->hit.shares[k] > 0)
                SN_PUSH(job, springs,
                        (sn_spring){v, surface->triangles[3 * (size_t)contact->hit.triangle + k],
                                    contact->stiffness * contact->hit.shares[k]});
    }
    sn_laplacian laplacian =
        sn_laplacian_build(job, surface->positions, surface->vertex_count, surface->triangles,
                           surface->triangle_count, springs.items, springs.count);
    const sn_graph *graph = &laplacian.graph;
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        for (uint32_t slot = graph->first[v]; slot < graph->first[v + 1]; slot++) {
            uint32_t other = graph->neighbours[slot];
            float share =
                sn_min(level_share(binding, layers, v), level_share(binding, layers, other));
            laplacian.weights[slot] *=
                share == 1 && are_fused(binding, regions[v], regions[other]) ? 0 : share;
        }
    return laplacian;
}

/* That of the nearest joint that bounds the bone. */
static float softness_at(const sn_binding *binding, int bone, vec3 place) {
    float softness = binding->bones[bone].softness;
    if (binding->options->soft_joint_count == 0)
        return softness;
    float least = vec3_distance(place, binding->bones[bone].head);
    for (const sn_bone *child = binding->bones; child < binding->bones + binding->bone_count;
         child++)
        if (child->parent == bone && vec3_distance(place, child->head) < least) {
            least = vec3_distance(place, child->head);
            softness = child->softness;
        }
    return softness;
}

static float blend_width(const sn_binding *binding, int bone, vec3 place, float distance) {
    float usual = USUAL_DISTANCE * binding->size;
    distance = sn_max(distance, LEAST_DISTANCE * binding->size);
    float width = usual * powf(distance / usual, WIDTH_POWER);
    if (sn_is_skull(binding, bone))
        width *= SKULL_WIDTH;
    if (binding->bones[bone].is_facial)
        width = sn_max(width * SKULL_WIDTH,
                       FACIAL_WIDTH * binding->bones[binding->bones[bone].skull].radius);
    return width * softness_at(binding, bone, place) / SN_USUAL_SOFTNESS;
}

/* Sets what a vertex is held toward, and returns how firmly, for each unit of its area. */
static float hold(const sn_binding *binding, const sn_sight *sight, const sn_layers *layers,
                  uint32_t v, int region, sn_blend *source) {
    vec3 place = binding->surface->positions[v];
    const sn_blend *seen = &sight->bones[v];
    bool sees_any = sn_blend_has_slot(seen, 0), agrees = sees_any && seen->bones[0] == region;
    *source = agrees ? *seen : sn_blend_of(region);
    float grip = BLIND_GRIP;
    if (layers->levels[binding->surface->shells[v]] > 0)
        grip = CARRIED_GRIP * level_share(binding, layers, v);
    else if (agrees || (sees_any && sn_vertex_sees(binding, v, region)))
        grip = GRIP;
    float distance =
        agrees ? sight->distances[v] : sn_bone_distance(&binding->bones[region], place);
    return grip / sn_square(blend_width(binding, region, place, distance));
}

sn_blend *sn_weigh_by_diffusion(sn_job *job, const sn_binding *binding, const sn_sight *sight,
                                const uint32_t *regions) {
    const sn_surface *surface = binding->surface;
    sn_mark mark = sn_scratch_mark(job);
    sn_layers layers = sn_find_layers(job, binding, sight, regions);
    sn_laplacian laplacian = layered_laplacian(job, binding, &layers, regions);
    sn_blend *sources = SN_NEW(job, sn_blend, surface->vertex_count);
    float *grips = SN_NEW(job, float, surface->vertex_count);
    for (uint32_t v = 0; v < surface->vertex_count; v++) {
        int plate = layers.plates[surface->shells[v]];
        if (plate >= 0) {
            sources[v] = sn_blend_of(plate);
            grips[v] = PLATE_GRIP;
        } else {
            grips[v] = laplacian.masses[v] *
                       hold(binding, sight, &layers, v, (int)regions[v], &sources[v]);
        }
    }
    sn_blend *blends = sn_spread_weights(job, &laplacian, grips, sources, binding->bone_count);
    sn_mirror_weights(job, binding, layers.levels, blends);
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        sn_blend_fade(&blends[v], WEIGHT_FLOOR);
    sn_stiffen_shells(job, binding, &layers, blends);
    SN_RELEASE_KEEPING(job, mark, blends);
    return blends;
}
