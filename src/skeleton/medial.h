/* A curve skeleton, from any extractor, measured against the solid: what body plans are read from.
 */
#ifndef SN_SKELETON_MEDIAL_H
#define SN_SKELETON_MEDIAL_H

#include "geometry/voxel_solid.h"
#include "skeleton/curve.h"

typedef struct sn_medial_node {
    vec3 position;
    float radius; /* of the largest ball */
    float girth;  /* of a disc as large as the cross-section */
    float width;  /* half the cross-section's longest chord */
    float below;  /* the volume of the node and all under it, as a share of the whole */
    float reach;  /* the length of the longest way down from it */
    int parent, child_count;
    int end; /* where that longest way ends */
} sn_medial_node;

/* Nodes lie about `spacing` apart, parents first. */
typedef struct sn_medial {
    int count;
    sn_medial_node *nodes;
    float spacing;
    const sn_solid *solid;
    bool has_drawn_legs; /* which the solid does not show */
} sn_medial;

/* Centres the curve in the solid first. */
sn_medial sn_medial_build(sn_job *job, const sn_curve *curve, const sn_solid *solid);
/* For a curve that is meant to run where it does. */
sn_medial sn_medial_as_drawn(sn_job *job, const sn_curve *curve, const sn_solid *solid);

/* Where the ways between three nodes meet. */
int sn_medial_meeting(const sn_medial *medial, int a, int b, int c);

/* The share of the volume on the side of `to`, a neighbour of `from`. */
float sn_medial_volume_beyond(const sn_medial *medial, int from, int to);

int sn_medial_nearest(const sn_medial *medial, vec3 point);

#endif
