/*
 * The default weights. Each vertex that sees its region's bone is held toward it, more firmly the
 * nearer the bone is, and weights spread from there over the surface and between its layers. The
 * equation is that of Baran and Popović, Automatic rigging and animation of 3D characters, 2007.
 */
#include "skin/layers.h"
#include "skin/methods.h"
#include "skin/mirror.h"
#include "skin/spread.h"

/* At the usual softness, a blend decays over 1 / sqrt(GRIP) of the distance to the bone. */
static const float GRIP = 4.f;
/* Holds vertices that see no bone just enough for every shell to have a solution. */
static const float BLIND_GRIP = 1e-4f;
/* Each level's equations count this much less than the last, so that loads follow and never lead.
 */
static const float LEVEL_SHARE = 0.01f;
/* Weights fade out as they near this; diffusion alone never quite reaches zero. */
static const float WEIGHT_FLOOR = 0.03f;
static const float SHARPEN = 1.f;
static const float NEAREST_BONE = 0.002f;

static float level_share(const sn_binding *binding, const sn_layers *layers, uint32_t vertex) {
    uint32_t level = layers->levels[binding->surface->shells[vertex]];
    return level == 0 ? 1 : level == 1 ? LEVEL_SHARE : sn_square(LEVEL_SHARE);
}

static sn_laplacian layered_laplacian(sn_job *job, const sn_binding *binding,
                                      const sn_layers *layers) {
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
        for (uint32_t slot = graph->first[v]; slot < graph->first[v + 1]; slot++)
            laplacian.weights[slot] *=
                sn_min(level_share(binding, layers, v),
                       level_share(binding, layers, graph->neighbours[slot]));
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

sn_blend *sn_weigh_by_diffusion(sn_job *job, const sn_binding *binding, const sn_sight *sight,
                                const uint32_t *regions) {
    const sn_surface *surface = binding->surface;
    sn_mark mark = sn_scratch_mark(job);
    sn_layers layers = sn_find_layers(job, binding, sight, regions);
    sn_laplacian laplacian = layered_laplacian(job, binding, &layers);
    sn_blend *sources = SN_NEW(job, sn_blend, surface->vertex_count);
    float *grips = SN_NEW(job, float, surface->vertex_count);
    for (uint32_t v = 0; v < surface->vertex_count; v++) {
        const sn_bone *bone = &binding->bones[regions[v]];
        vec3 place = surface->positions[v];
        bool sees_any = sn_blend_has_slot(&sight->bones[v], 0);
        bool agrees = sees_any && sight->bones[v].bones[0] == regions[v];
        bool holds = layers.levels[surface->shells[v]] == 0 && sees_any &&
                     (agrees || sn_vertex_sees(binding, v, sn_bone_nearest(bone, place)));
        float distance = agrees ? sight->distances[v] : sn_bone_distance(bone, place);
        float width = sn_max(distance, NEAREST_BONE * binding->size) *
                      softness_at(binding, (int)regions[v], place) / SN_USUAL_SOFTNESS;
        sources[v] = agrees ? sight->bones[v] : sn_blend_of((int)regions[v]);
        grips[v] = (holds ? GRIP : BLIND_GRIP * level_share(binding, &layers, v)) *
                   laplacian.masses[v] / sn_square(width);
    }
    sn_blend *blends = sn_spread_weights(job, &laplacian, grips, sources, binding->bone_count);
    sn_mirror_weights(job, binding, blends);
    for (uint32_t v = 0; v < surface->vertex_count; v++) {
        for (int i = 0; sn_blend_has_slot(&blends[v], i); i++)
            blends[v].values[i] = powf(blends[v].values[i], SHARPEN);
        sn_blend_normalise(&blends[v]);
        sn_blend_fade(&blends[v], WEIGHT_FLOOR);
    }
    sn_stiffen_shells(job, binding, &layers, blends);
    SN_RELEASE_KEEPING(job, mark, blends);
    return blends;
}
