/*
 * Twist helpers bring the spread twist of segmentation-based skinning to engines that only blend
 * linearly. A helper is a leaf on its parent's bone, with the parent's axes. It turns about its own
 * rest translation by `twist_share` times the twist of `twist_source` about that line, measured
 * from the rest pose. The source is one of two joints:
 *
 * - the joint at the bone's end, with a share that rises to 1 there (a forearm follows the hand);
 * - the parent itself, with a negative share, so that the bone's start lags (an upper arm).
 */
#ifndef SN_SKIN_TWIST_H
#define SN_SKIN_TWIST_H

#include "model/mesh.h"
#include "model/skeleton.h"

typedef struct sn_twist_rig {
    sinew_skeleton skeleton; /* the given joints, then the helpers */
    sn_weights weights;
} sn_twist_rig;

/*
 * Adds `per_bone` helpers to each limb bone that has none, and shares out that bone's weights.
 * `positions` are in model space, at rest. The result has `influences` slots a vertex, strongest
 * first. Warns if there is no limb.
 */
sn_twist_rig sn_add_twist_helpers(sn_job *job, const sinew_skeleton *skeleton,
                                  const vec3 *positions, size_t vertex_count, sn_weights weights,
                                  int per_bone, int influences);

/* Sets the helpers' rotations in `pose` from its other joints. `twists`, one a joint, counts whole
   turns: zero it before the first frame, and pass it on from frame to frame. */
void sn_drive_twist_helpers(const sinew_skeleton *skeleton, sinew_transform *pose, float *twists);

#endif
