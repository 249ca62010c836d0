/* The default curve skeleton: the best-centred ways from the solid's far ends to its root. */
#ifndef SN_SKELETON_TRACING_H
#define SN_SKELETON_TRACING_H

#include "geometry/voxel_solid.h"
#include "skeleton/curve.h"

/*
 * With `mind_walls`, crossing the surface is dear even inside the solid, which keeps a hand apart
 * from the hip that it sinks into. Without, only thickness counts, which suits a robot's parts.
 * The root is the voxel nearest to `root`.
 */
sn_curve sn_trace_curve(sn_job *job, const sn_solid *solid, vec3 root, bool mind_walls);

/* A thick place near the middle of the solid. */
vec3 sn_trace_root(const sn_solid *solid);

#endif
