#include "skin/binding.h"

/* Twice the distance from the centre of area to the farthest vertex. */
static float diameter(const sn_surface *surface) {
    double sum[3] = {0}, area = 0;
    for (uint32_t v = 0; v < surface->vertex_count; v++) {
        for (int axis = 0; axis < 3; axis++)
            sum[axis] += (double)surface->areas[v] * vec3_at(surface->positions[v], axis);
        area += surface->areas[v];
    }
    vec3 centre = {(float)(sum[0] / area), (float)(sum[1] / area), (float)(sum[2] / area)};
    float farthest = 0;
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        farthest = sn_max(farthest, vec3_distance(centre, surface->positions[v]));
    return 2 * farthest;
}

sn_binding sn_binding_create(sn_job *job, const sn_surface *surface,
                             const sinew_bind_options *options) {
    return (sn_binding){.surface = surface,
                        .tree = sn_triangle_tree_build(job, surface->positions, surface->triangles,
                                                       surface->triangle_count),
                        .lengths = sn_graph_lengths(job, &surface->joined, surface->positions),
                        .size = diameter(surface),
                        .options = options};
}

bool sn_bone_lies_below(const sn_binding *binding, int bone, int ancestor, int depth) {
    for (; bone >= 0 && bone != ancestor && depth > 0; depth--)
        bone = binding->bones[bone].parent;
    return bone == ancestor;
}

int sn_bone_steps(const sn_binding *binding, int a, int b, int most) {
    const sn_bone *bones = binding->bones;
    for (int up = 0; a >= 0 && up <= most; up++, a = bones[a].parent)
        for (int down = 0, c = b; c >= 0 && up + down <= most; down++, c = bones[c].parent)
            if (c == a)
                return up + down;
    return most + 1;
}

void sn_mix_at_hit(const sn_surface *surface, const sn_blend *blends, const sn_hit *hit,
                   float share, sn_blend *sum) {
    for (int k = 0; k < 3; k++)
        sn_blend_mix(sum, &blends[surface->triangles[3 * (size_t)hit->triangle + k]],
                     share * hit->shares[k]);
}
