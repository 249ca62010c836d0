/* What a poser asks of a deformer. */
#ifndef SN_DEFORM_POSE_BACKEND_H
#define SN_DEFORM_POSE_BACKEND_H

#include "model/character.h"
#include <sinew/pose.h>

typedef struct sn_posture {
    const sinew_transform *pose; /* one a joint */
    const float *morph_weights;  /* as sinew_clip_sample_morph_weights() orders them */
} sn_posture;

typedef struct sn_pose_backend {
    /* Stores its state, which outlives the job, in *state as soon as there is something to destroy.
       It may still fail after that. */
    void (*prepare)(sn_job *job, const sinew_character *character,
                    const sinew_poser_options *options, void **state);
    /* Optional. Sees poses in small steps, from a `first` one up to the one that is deformed next,
       so that it can count whole turns of twist. */
    void (*follow)(void *state, const sinew_transform *pose, bool first);
    /* A draft of still meshes on root nodes without transforms. */
    sinew_character (*deform)(sn_job *job, void *state, sn_posture posture);
    void (*destroy)(void *state);
} sn_pose_backend;

/* The start of every sinew_gpu. Posers reach that library through it, and need not link it. */
typedef struct sn_pose_device {
    const sn_pose_backend *blend, *patch;
} sn_pose_device;

extern const sn_pose_backend sn_blend_backend;

#endif
