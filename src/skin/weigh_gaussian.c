/* Ramírez Flores and Susín, Segmentation-based skinning, 2015, section 4: rigid weights, and a bell
   curve over the projection onto each bone near the region's in the hierarchy. */
#include "skin/methods.h"

/* The bell peaks in the middle of the bone. The paper's height, 1.3, cancels when normalising. */
static const float PEAK = 0.5f;

sn_blend *sn_weigh_rigid(sn_job *job, const sn_binding *binding, const sn_sight *sight,
                         const uint32_t *regions) {
    (void)sight;
    sn_blend *blends = SN_NEW(job, sn_blend, binding->surface->vertex_count);
    for (uint32_t v = 0; v < binding->surface->vertex_count; v++)
        blends[v] = sn_blend_of((int)regions[v]);
    return blends;
}

/* The bell's exponent. A vertex beyond the ends of its own bone counts as at that end. */
static float exponent(const sn_binding *binding, int bone, vec3 place, bool is_own) {
    float delta = sn_projection(place, binding->bones[bone].head, binding->bones[bone].tail);
    delta = is_own ? sn_clamp(delta, 0, 1) : delta;
    return sn_square((delta - PEAK) / binding->options->gaussian_width) / 2;
}

sn_blend *sn_weigh_gaussian(sn_job *job, const sn_binding *binding, const sn_sight *sight,
                            const uint32_t *regions) {
    (void)sight;
    const sn_surface *surface = binding->surface;
    int depth = binding->options->gaussian_depth;
    sn_blend *blends = SN_NEW(job, sn_blend, surface->vertex_count);
    sn_groups members = sn_group_by(job, regions, surface->vertex_count, binding->bone_count);
    int *kin = SN_NEW(job, int, binding->bone_count);
    for (int own = 0; own < binding->bone_count; own++) {
        int kin_count = 0;
        for (int b = 0; b < binding->bone_count; b++)
            if (sn_bone_lies_below(binding, b, own, depth) ||
                sn_bone_lies_below(binding, own, b, depth))
                kin[kin_count++] = b;
        for (uint32_t i = members.first[own]; i < members.first[own + 1]; i++) {
            uint32_t v = members.items[i];
            /* Heights are taken relative to the own bone's, so a narrow bell cannot underflow. No
               other may be higher: a bone at right angles would take the far side of the body. */
            float base = exponent(binding, own, surface->positions[v], true);
            for (int k = 0; k < kin_count; k++) {
                float drop = exponent(binding, kin[k], surface->positions[v], kin[k] == own) - base;
                sn_blend_add(&blends[v], kin[k], expf(-sn_max(drop, 0)));
            }
            sn_blend_normalise(&blends[v]);
        }
    }
    return blends;
}
