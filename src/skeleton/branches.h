/* Chains that follow whatever branches a body has: all of a free skeleton, and a plan's extras. */
#ifndef SN_SKELETON_BRANCHES_H
#define SN_SKELETON_BRANCHES_H

#include "skeleton/reading.h"
#include "skeleton/sketch.h"

/* For any shape. It stays as it lies, since nothing tells its up from its down. */
sn_sketch sn_fit_free(sn_job *job, const sn_shape *shape, const sn_medial *medial);

/* A joint at each node of a sparse curve but its ends, as the papers' extractors mean it. */
sn_sketch sn_sketch_from_curve(sn_job *job, const sn_curve *curve, bool joints_at_ends);

/* Adds a tail, ears and wings to a humanoid or a quadruped. */
void sn_add_extra_chains(sn_job *job, sn_sketch *sketch, const sn_reading *reading);

#endif
