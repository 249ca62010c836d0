/*
 * Madaras, Extraction of skinning data by mesh contraction with Collada 1.5 support, equations 3
 * and 4: the nearest control points weigh by their inverse distances over the surface. A bone's
 * control point is its middle. One search from each replaces the paper's table of all pairs.
 */
#include "geometry/paths.h"
#include "skin/methods.h"

/* Keeps a control point on the surface from dividing by zero; a share of the size. */
static const float HEAD_START = 1e-5f;
/* Vertices this much farther than the nearest are as near, so that rounding picks none of a ring.
 */
static const float AS_NEAR = 1.001f;

static void start_at_nearest(sn_paths *paths, const sn_binding *binding, vec3 point) {
    const sn_surface *surface = binding->surface;
    float least = INFINITY;
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        least = sn_min(least, vec3_distance(point, surface->positions[v]));
    for (uint32_t v = 0; v < surface->vertex_count; v++) {
        float distance = vec3_distance(point, surface->positions[v]);
        if (distance <= AS_NEAR * least)
            sn_paths_add_source(paths, v, distance + HEAD_START * binding->size, 0);
    }
}

sn_blend *sn_weigh_geodesic(sn_job *job, const sn_binding *binding, const sn_sight *sight,
                            const uint32_t *regions) {
    (void)sight;
    (void)regions;
    const sn_surface *surface = binding->surface;
    sn_blend *blends = SN_NEW(job, sn_blend, surface->vertex_count);
    sn_paths paths = sn_paths_create(job, &surface->joined, binding->lengths);
    for (int b = 0; b < binding->bone_count; b++) {
        sn_progress(job, "weights", (float)b / (float)binding->bone_count);
        start_at_nearest(&paths, binding, sn_bone_middle(&binding->bones[b]));
        sn_paths_search(&paths, INFINITY, NULL);
        for (uint32_t v = 0; v < surface->vertex_count; v++)
            sn_blend_add(&blends[v], b, 1 / paths.distances[v]);
        sn_paths_reset(&paths);
    }
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        sn_blend_cut(&blends[v], binding->options->influences);
    return blends;
}
