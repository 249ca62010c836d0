/* What a poser asks of a deformer. */
#ifndef SN_DEFORM_POSE_BACKEND_H
#define SN_DEFORM_POSE_BACKEND_H

#include "deform/pose/volume.h"
#include "model/character.h"
#include <sinew/gpu.h>
#include <sinew/patch.h>
#include <sinew/pose.h>

typedef struct sn_posture {
    const sinew_character *character;
    const sinew_transform *pose; /* one a joint */
    const float *morph_weights;  /* as sinew_clip_sample_morph_weights() orders them */
    const sn_solid *solid;       /* of the character's own triangles */
    double rest_volume;
} sn_posture;

typedef struct sn_pose_backend {
    /* Stores its state, which outlives the job, in *state as soon as there is something to destroy.
       It may still fail after that. */
    void (*prepare)(sn_job *job, const sinew_character *character,
                    const sinew_poser_options *options, void **state);
    /* Sees poses in small steps, from a `first` one up to the one that is deformed next, so that it
       can count whole turns of twist. */
    void (*follow)(void *state, const sinew_transform *pose, bool first);
    /* A draft of still meshes on root nodes without transforms. */
    sinew_character (*deform)(sn_job *job, void *state, const sn_posture *posture);
    void (*destroy)(void *state);
} sn_pose_backend;

extern const sn_pose_backend sn_blend_backend, sn_patch_backend;

const sinew_patcher *sn_patch_backend_result(const void *state, const sinew_patch_frame **frame);

struct sinew_gpu_patcher;

/* The start of every sinew_gpu: public calls of that library, which posers thus need not link. */
typedef struct sn_pose_device {
    sinew_status (*create_deformer)(const sinew_context *, sinew_gpu *, const sinew_deformer *,
                                    sinew_gpu_deformer **, sinew_error *);
    sinew_status (*apply_deformer)(const sinew_context *, sinew_gpu_deformer *,
                                   const sinew_palette *, uint32_t, sinew_error *);
    sinew_status (*read_deformer)(const sinew_context *, sinew_gpu_deformer *,
                                  const sinew_deform_output *, sinew_error *);
    void (*destroy_deformer)(sinew_gpu_deformer *);

    sinew_status (*create_patcher)(const sinew_context *, sinew_gpu *, const sinew_patcher *,
                                   struct sinew_gpu_patcher **, sinew_error *);
    sinew_status (*apply_patcher)(const sinew_context *, struct sinew_gpu_patcher *,
                                  const sinew_transform *, const float *, sinew_error *);
    sinew_status (*read_patcher)(const sinew_context *, struct sinew_gpu_patcher *,
                                 sinew_patch_frame *, sinew_error *);
    void (*destroy_patcher)(struct sinew_gpu_patcher *);
} sn_pose_device;

/* Makes a public call with the job's context, and fails the job if it fails. */
#define SN_DELEGATE(job, function, ...) \
    do { \
        sinew_error delegated_error; \
        if ((function)(sn_job_context(job), __VA_ARGS__, &delegated_error) != SINEW_OK) \
            sn_fail(job, delegated_error.code, "%s", delegated_error.message); \
    } while (0)

#endif
