/* Skeletons: trees of named joints. Immutable, so threads may share one. Part of sinew::runtime. */
#ifndef SINEW_SKELETON_H
#define SINEW_SKELETON_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sinew_skeleton sinew_skeleton;

/* Arrays of `joint_count` elements, borrowed until the call returns. */
typedef struct sinew_skeleton_desc {
    size_t struct_size;
    size_t joint_count;
    const char *const *names;
    const int *parents;          /* -1 at a root; parents come before their children */
    const sinew_transform *rest; /* relative to the parent */
    const sinew_vec3 *tails;     /* optional: where each bone ends, in its joint's frame */
    const bool *deforms;         /* optional: false for controls, which get no weight */
} sinew_skeleton_desc;

SINEW_API sinew_status sinew_skeleton_create(const sinew_context *context,
                                             const sinew_skeleton_desc *desc,
                                             sinew_skeleton **skeleton, sinew_error *error);
/* Accepts NULL. */
SINEW_API void sinew_skeleton_destroy(sinew_skeleton *skeleton);

/* Joints are numbered from 0, parents first. Out of range, a query gives NULL, -1 or false. */
SINEW_API int sinew_skeleton_joint_count(const sinew_skeleton *skeleton);
SINEW_API const char *sinew_skeleton_joint_name(const sinew_skeleton *skeleton, int joint);
SINEW_API int sinew_skeleton_joint_parent(const sinew_skeleton *skeleton, int joint);
/* What sinew recognised the joint as, such as "leftLowerArm"; NULL if nothing. */
SINEW_API const char *sinew_skeleton_joint_role(const sinew_skeleton *skeleton, int joint);
SINEW_API bool sinew_skeleton_joint_deforms(const sinew_skeleton *skeleton, int joint);
/* The end of the joint's bone in the joint's frame; false if the skeleton does not store one. */
SINEW_API bool sinew_skeleton_joint_tail(const sinew_skeleton *skeleton, int joint,
                                         sinew_vec3 *tail);
/* The joint of that name, or else of that role; -1 if there is none. */
SINEW_API int sinew_skeleton_find_joint(const sinew_skeleton *skeleton, const char *name);

/* A pose is an array with one transform a joint, each relative to the joint's parent. */
SINEW_API void sinew_skeleton_rest_pose(const sinew_skeleton *skeleton, sinew_transform *pose);
/* Fills one model-space matrix a joint. A NULL pose is the rest pose. */
SINEW_API void sinew_skeleton_world_matrices(const sinew_skeleton *skeleton,
                                             const sinew_transform *pose, sinew_affine *world);

#ifdef __cplusplus
}
#endif

#endif
