/* What the tests of blending patches share. Everything lives until the job ends. */
#ifndef SCENES_PATCHED_H
#define SCENES_PATCHED_H

#include "model/character.h"
#include <sinew/patch.h>

/* `options` needs no size. */
sinew_patcher *patcher_for(sn_job *job, const sinew_character *character,
                           sinew_patch_options options);

sinew_transform *pose_at_rest(sn_job *job, const sinew_skeleton *skeleton);
/* Adds a turn about one of the joint's own axes. */
void turn_joint(sinew_transform *pose, int joint, int axis, float degrees);
/* Turns every joint about a random axis, by up to `degrees`. */
sinew_transform *random_pose(sn_job *job, const sinew_skeleton *skeleton, float degrees,
                             uint64_t seed);

/* Of a closed frame. */
double frame_volume(const sinew_patch_frame *frame);

#endif
