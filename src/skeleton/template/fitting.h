/* A template while it is fitted. Shared by the files of this folder. */
#ifndef SN_SKELETON_TEMPLATE_FITTING_H
#define SN_SKELETON_TEMPLATE_FITTING_H

#include "skeleton/template/template.h"

/* A joint, or the end of a leaf's bone. */
typedef struct sn_template_point {
    int parent;
    bool is_body; /* it deforms, or ends a bone that does */
    vec3 rest;    /* in the template's own space at first, then laid over the shape */
    bool is_placed;
    vec3 position;
    int node; /* of the medial tree, for a matched end or fork; otherwise -1 */
} sn_template_point;

typedef struct sn_fitting {
    const sn_shape *shape;
    const sn_medial *medial;
    const sinew_skeleton *skeleton;
    int count; /* the joints, then the ends */
    sn_template_point *points;
    quat turn; /* that lays the template over the shape */
} sn_fitting;

/* Turns the template, then scales and moves it into the box of the medial tree. */
void sn_template_lay_over(sn_fitting *fitting, quat turn);

/* Of the 24 quarter turns, the one that fits best, in the frame `upright`; no turn if in doubt. */
quat sn_template_best_turn(sn_job *job, const sn_fitting *fitting, quat upright);

/* Matches the ends of the template's long branches to the nearest ends of the medial tree. */
void sn_template_match_ends(sn_job *job, sn_fitting *fitting);

/* Places the forks between the matched ends, and the joints between those by normalised length. */
void sn_template_follow_curve(sn_job *job, sn_fitting *fitting);

/* The end of the longest way down from a point. */
int *sn_template_farthest_ends(sn_job *job, const sn_fitting *fitting, float **lengths);

#endif
