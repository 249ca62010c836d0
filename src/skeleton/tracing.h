/* The default curve skeleton: the best-centred ways from the solid's far ends to its root. */
#ifndef SN_SKELETON_TRACING_H
#define SN_SKELETON_TRACING_H

#include "geometry/voxel_solid.h"
#include "skeleton/curve.h"

/* What it costs to cross the surface inside the solid. */
typedef enum sn_walls {
    SN_WALLS_FREE,     /* only thickness counts, which suits a robot's parts */
    SN_WALLS_DEAR,     /* keeps a hand apart from the hip that it sinks into */
    SN_WALLS_NEAR_ROOT /* dear, and dearer far from the root, so parts are entered at their near end
                        */
} sn_walls;

/* The root is the voxel nearest to `root`. */
sn_curve sn_trace_curve(sn_job *job, const sn_solid *solid, vec3 root, sn_walls walls);

/* A thick place near the middle of the solid. */
vec3 sn_trace_root(const sn_solid *solid);

#endif
