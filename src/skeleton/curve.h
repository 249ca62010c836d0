/* Curve skeletons: what an extractor finds, and what joints are then fitted to. */
#ifndef SN_SKELETON_CURVE_H
#define SN_SKELETON_CURVE_H

#include "base/job.h"
#include "base/vec3.h"

typedef struct sn_curve_node {
    vec3 position; /* in the surface's space */
    float radius;  /* the body's thickness here: the distance to its outside */
    int parent;    /* -1 at the root */
} sn_curve_node;

/* One tree, parents first. */
typedef struct sn_curve {
    int count;
    sn_curve_node *nodes;
} sn_curve;

#endif
