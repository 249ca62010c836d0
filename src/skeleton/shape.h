/* All that is known of a body before its limbs are read. Places are in the surface's space. */
#ifndef SN_SKELETON_SHAPE_H
#define SN_SKELETON_SHAPE_H

#include "skeleton/mirror.h"

typedef struct sn_marker {
    const char *joint; /* its role, or its name in a template */
    vec3 position;
} sn_marker;

typedef struct sn_shape {
    const sn_surface *surface;
    box3 box;
    sn_solid solid;
    sn_mirrors mirrors;
    int marker_count;
    const sn_marker *markers;
} sn_shape;

/* `resolution` is the voxels along the longest side; 0 gives slim and stout bodies equally many. */
sn_shape sn_shape_build(sn_job *job, const sn_surface *surface, int resolution);

/* NULL if the joint is not pinned. */
const vec3 *sn_shape_marker(const sn_shape *shape, const char *joint);

/* The mirror plane that faces along `sideways`, or NULL. */
const sn_mirror *sn_shape_mirror_across(const sn_shape *shape, vec3 sideways);

/* How far the surface reaches along a unit direction. */
float sn_shape_extent(const sn_shape *shape, vec3 direction);

#endif
