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

/* How many children each node has: 0 at an end, 1 along a flow, more at a connection. */
int *sn_curve_child_counts(sn_job *job, const sn_curve *curve);

/* The same tree, hanging from `root`. */
sn_curve sn_curve_rerooted(sn_job *job, const sn_curve *curve, int root);

/* The nodes that are kept; each hangs from its nearest kept ancestor. The root always stays. */
sn_curve sn_curve_keeping(sn_job *job, const sn_curve *curve, const bool *keep);

/* Without the twigs that reach less than `share` of a radius, plus `slack`, out of the body
   that they start from. */
sn_curve sn_curve_pruned(sn_job *job, const sn_curve *curve, float share, float slack);

/* With nodes about `spacing` apart. Ends and connections stay where they are. */
sn_curve sn_curve_resampled(sn_job *job, const sn_curve *curve, float spacing);

/* Moves each flow node toward its two neighbours, `passes` times. */
void sn_curve_smooth(sn_job *job, sn_curve *curve, int passes);

int sn_curve_nearest(const sn_curve *curve, vec3 point);

#endif
