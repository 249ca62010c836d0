#include "skin/binding.h"

enum { MOST_CROSSINGS = 16, SPOKES = 8 };

/* A ray moves on by this share of the size after each crossing. */
static const float CROSSING_STEP = 1e-5f;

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

int sn_bone_steps(const sn_binding *binding, int a, int b, int most) {
    const sn_bone *bones = binding->bones;
    for (int up = 0; a >= 0 && up <= most; up++, a = bones[a].parent)
        for (int down = 0, c = b; c >= 0 && up + down <= most; down++, c = bones[c].parent)
            if (c == a)
                return up + down;
    return most + 1;
}

float sn_depth_along(const sn_binding *binding, vec3 point, vec3 direction) {
    uint32_t met[MOST_CROSSINGS];
    float depth = 0, travelled = 0;
    for (int count = 0; count < MOST_CROSSINGS; count++) {
        sn_hit hit = sn_cast_ray(binding->tree, vec3_add_scaled(point, direction, travelled),
                                 direction, INFINITY, NULL);
        if (hit.triangle == SN_NONE)
            break;
        met[count] = sn_triangle_shell(binding->surface, hit.triangle);
        int first = 0;
        while (met[first] != met[count])
            first++;
        if (first == count && hit.from_behind)
            depth = travelled + hit.distance;
        travelled += hit.distance + CROSSING_STEP * binding->size;
    }
    return depth;
}

float sn_depth_around(const sn_binding *binding, vec3 point, vec3 axis, vec3 across) {
    float depths[SPOKES];
    for (int spoke = 0; spoke < SPOKES; spoke++) {
        vec3 direction = quat_rotate(quat_about(axis, 2 * SN_PI * (float)spoke / SPOKES), across);
        float depth = sn_depth_along(binding, point, direction);
        int place = spoke;
        for (; place > 0 && depths[place - 1] > depth; place--)
            depths[place] = depths[place - 1];
        depths[place] = depth;
    }
    /* Some spokes may leave through holes, and some run down a limb. */
    return depths[SPOKES / 4] > 0 ? (depths[SPOKES / 2 - 1] + depths[SPOKES / 2]) / 2 : 0;
}

void sn_mix_at_hit(const sn_surface *surface, const sn_blend *blends, const sn_hit *hit,
                   float share, sn_blend *sum) {
    for (int k = 0; k < 3; k++)
        sn_blend_mix(sum, &blends[surface->triangles[3 * (size_t)hit->triangle + k]],
                     share * hit->shares[k]);
}
