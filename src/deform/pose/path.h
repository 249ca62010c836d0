/* The way to a pose, in steps small enough for twist to be counted past half a turn. */
#ifndef SN_DEFORM_POSE_PATH_H
#define SN_DEFORM_POSE_PATH_H

#include "deform/pose/backend.h"

typedef struct sn_pose_path {
    const sinew_skeleton *skeleton;
    sinew_transform *pose; /* where it has got to */
    float *helper_twists;  /* one a joint */

    const sn_pose_backend *follower;
    void *follower_state;

    /* What it last walked, so that a later frame of the same clip goes on from there. */
    const sinew_clip *clip;
    uint64_t turns_hash;
    float time, step; /* seconds */
} sn_pose_path;

/* `desc` must be valid for the skeleton. */
void sn_pose_path_walk(sn_pose_path *path, const sinew_pose_desc *desc);

#endif
