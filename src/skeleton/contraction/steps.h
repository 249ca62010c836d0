/* The steps of contraction.c. */
#ifndef SN_SKELETON_CONTRACTION_STEPS_H
#define SN_SKELETON_CONTRACTION_STEPS_H

#include "geometry/surface.h"
#include "skeleton/curve.h"

/* How far a point lies behind the skin at vertex v. */
static inline float sn_depth_below(const sn_surface *surface, uint32_t v, vec3 point) {
    return vec3_dot(vec3_sub(surface->positions[v], point), surface->normals[v]);
}

/* shrink.c: where each vertex lies once the surface has lost its volume. */
vec3 *sn_shrink(sn_job *job, const sn_surface *surface);

/* regions.c: the vertices that each control point stands for, as a number for each vertex. */
typedef struct sn_regions {
    uint32_t count;
    uint32_t *of_vertex;
} sn_regions;

sn_regions sn_collapse_to_regions(sn_job *job, const sn_surface *surface, const vec3 *shrunk);

/* reduce.c: collapses or splits edges until `count` nodes are left, or with 0 until the next
   collapse would cost more than `most_cost`, a squared length. Roots the tree at the largest
   volume. */
sn_curve sn_reduce_curve(sn_job *job, const sn_curve *curve, int count, float most_cost);

#endif
