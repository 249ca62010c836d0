/*
 * Posing a character for files and pictures: a character and a pose go in, a still character comes
 * out. Games use deform.h instead, which fills their buffers. Part of sinew::rig.
 */
#ifndef SINEW_POSE_H
#define SINEW_POSE_H

#include "deform.h"
#include "patch.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A character prepared for one deformer. One thread may use it at a time. */
typedef struct sinew_poser sinew_poser;

struct sinew_gpu;

typedef struct sinew_poser_options {
    size_t struct_size;
    struct sinew_gpu *gpu;            /* from gpu.h; it must outlive the poser. NULL: the CPU */
    const sinew_patch_options *patch; /* for SINEW_DEFORM_PATCH */
    sinew_deform deform;
    int preserve_volume; /* not 0: swell or thin the skin near bent joints to keep the volume */
} sinew_poser_options;

/* A rotation of one joint about an axis of its rest frame. */
typedef struct sinew_turn {
    int joint;
    sinew_vec3 axis; /* of any length but 0 */
    float degrees;   /* whole turns count, up to SINEW_MAX_TURN_DEGREES either way */
} sinew_turn;

#define SINEW_MAX_TURN_DEGREES 36000

/* Zeroed, it is the rest pose. */
typedef struct sinew_pose_desc {
    size_t struct_size;
    const sinew_clip *clip;      /* one of the character's; twist adds up from its start */
    double time;                 /* seconds into the clip */
    const sinew_transform *pose; /* instead of a clip: one transform a joint */
    const sinew_turn *turns;     /* applied in order, on top; twist helpers follow them */
    size_t turn_count;
} sinew_pose_desc;

typedef struct sinew_pose_report {
    size_t struct_size;
    double rest_volume, volume; /* in the model's units, with any holes capped */
    double volume_change;       /* as a share of the rest volume: -0.05 is a loss of 5% */
} sinew_pose_report;

/* The character must have a skeleton, and must outlive the poser. On failure *poser is NULL. */
SINEW_API sinew_status sinew_poser_create(const sinew_context *context,
                                          const sinew_character *character,
                                          const sinew_poser_options *options, sinew_poser **poser,
                                          sinew_error *error);
/* Accepts NULL. */
SINEW_API void sinew_poser_destroy(sinew_poser *poser);

/*
 * Makes a character of the deformed meshes, in model space, without joints, clips or morph targets,
 * for the caller to destroy. But for patches, its vertices are the character's, in the same order.
 * `posed` and `report` may be NULL. The frames of a clip are quickest in rising order.
 */
SINEW_API sinew_status sinew_poser_evaluate(const sinew_context *context, sinew_poser *poser,
                                            const sinew_pose_desc *desc, sinew_character **posed,
                                            sinew_pose_report *report, sinew_error *error);

/* The pose last evaluated, one transform a joint. Owned by the poser. */
SINEW_API const sinew_transform *sinew_poser_pose(const sinew_poser *poser);
/* For SINEW_DEFORM_PATCH, the poser's own patcher and the frame last evaluated, as
   sinew_patcher_measure() takes them. Otherwise both are NULL. `frame` may be NULL. */
SINEW_API const sinew_patcher *sinew_poser_patcher(const sinew_poser *poser,
                                                   const sinew_patch_frame **frame);

#ifdef __cplusplus
}
#endif

#endif
