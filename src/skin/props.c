/* A sword or a gun comes in parts, and those that touch a finger must not leave with it. */
#include "skin/layers.h"

/* A finger, a nail or a ring lies within this many of the hand's radii from its bone. */
static const float FINGER_REACH = 1.f;

/* Whether the shell has only this hand's weights, and is neither the hand nor worn on a finger. */
static bool is_held(const sn_binding *binding, const sn_layers *layers, const sn_blend *blends,
                    uint32_t shell, int hand) {
    const sn_bone *bones = binding->bones;
    if (!bones[hand].is_of_hand || !(bones[hand].radius > 0) || sn_bone_home(&bones[hand], shell))
        return false;
    bool stands_off = false;
    for (uint32_t i = layers->members.first[shell]; i < layers->members.first[shell + 1]; i++) {
        uint32_t v = layers->members.items[i];
        int bone = blends[v].bones[0];
        if (!sn_bone_lies_below(binding, bone, hand, binding->bone_count))
            return false;
        stands_off |= sn_bone_distance(&bones[bone], binding->surface->positions[v]) >
                      FINGER_REACH * bones[hand].radius;
    }
    return stands_off;
}

void sn_complete_props(sn_job *job, const sn_binding *binding, const sn_layers *layers,
                       int *holders, sn_blend *blends) {
    const sn_surface *surface = binding->surface;
    sn_mark mark = sn_scratch_mark(job);
    sn_graph touching = sn_shell_graph(job, surface, surface->touch_count);
    uint32_t *queue = SN_NEW(job, uint32_t, surface->shell_count), queued = 0;
    for (uint32_t s = 0; s < surface->shell_count; s++)
        if (holders[s] >= 0)
            queue[queued++] = s;
    for (uint32_t next = 0; next < queued; next++) {
        int hand = holders[queue[next]];
        for (uint32_t slot = touching.first[queue[next]]; slot < touching.first[queue[next] + 1];
             slot++) {
            uint32_t part = touching.neighbours[slot];
            if (holders[part] >= 0 || !is_held(binding, layers, blends, part, hand))
                continue;
            holders[part] = hand;
            queue[queued++] = part;
            for (uint32_t i = layers->members.first[part]; i < layers->members.first[part + 1]; i++)
                blends[layers->members.items[i]] = sn_blend_of(hand);
        }
    }
    sn_release(job, mark);
}
