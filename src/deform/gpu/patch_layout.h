/* How a patcher's mesh lies in the GPU's buffers; patch_data.glsl reads it. */
#ifndef SN_DEFORM_GPU_PATCH_LAYOUT_H
#define SN_DEFORM_GPU_PATCH_LAYOUT_H

#include "deform/patch/patcher.h"

typedef struct sn_gpu_patch_vertex {
    vec3 position, normal;
    quat rotation;
    uint32_t set;
} sn_gpu_patch_vertex;

/* Sizes are in bytes. */
typedef struct sn_gpu_patch_plan {
    uint32_t *rest; /* the content of the first buffer */
    size_t rest_size, pose_size, work_size, result_size;
    size_t hinges_at, indices_at;
    uint32_t chunk_count;
    uint32_t *slot_sources; /* the figure's triangle for each place in the index buffer */
} sn_gpu_patch_plan;

sn_gpu_patch_plan sn_gpu_plan_patches(sn_job *job, const sinew_patcher *patcher);

#endif
