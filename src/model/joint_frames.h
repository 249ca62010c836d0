/* Rest transforms for joints that are known by their places. */
#ifndef SN_MODEL_JOINT_FRAMES_H
#define SN_MODEL_JOINT_FRAMES_H

#include "model/skeleton.h"

/* In world space. */
typedef struct sn_joint_place {
    vec3 position, tail;
    quat rotation;
    bool has_tail, has_rotation;
} sn_joint_place;

/*
 * Sets each joint's rest transform and tail. A rotation without a tail is taken as it is; with one,
 * it is turned the least that points +Y at the tail. Without a rotation, +Y points at the tail or
 * the main child, and a positive turn about X flexes the joint.
 */
void sn_place_joints(sn_job *job, sinew_skeleton *skeleton, const sn_joint_place *places);

#endif
