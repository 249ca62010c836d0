/* Blending patches in compute shaders. Part of sinew::gpu. */
#ifndef SINEW_GPU_PATCH_H
#define SINEW_GPU_PATCH_H

#include "gpu.h"
#include "patch.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sinew_gpu_patcher sinew_gpu_patcher;

/* Uploads the rest data. `source` must outlive the result, and is only read. */
SINEW_API sinew_status sinew_gpu_patcher_create(const sinew_context *context, sinew_gpu *gpu,
                                                const sinew_patcher *source,
                                                sinew_gpu_patcher **patcher, sinew_error *error);
/* Accepts NULL. */
SINEW_API void sinew_gpu_patcher_destroy(sinew_gpu_patcher *patcher);

/* Uploads the pose and starts the work, without waiting for it; later draw calls see the result.
   `pose` and `twists` are as for sinew_patcher_apply(). */
SINEW_API sinew_status sinew_gpu_patcher_apply(const sinew_context *context,
                                               sinew_gpu_patcher *patcher,
                                               const sinew_transform *pose, const float *twists,
                                               sinew_error *error);

/*
 * What a host draws from; none of it changes between frames but the buffer's content. Every
 * triangle that a frame may need has its place, and is (0, 0, 0) in frames that do not, so each
 * material is one fixed range of indices.
 */
typedef struct sinew_gpu_patch_layout {
    size_t struct_size;
    size_t buffer; /* the GL name of the one that holds both vertices and indices */
    /* From its start, in the frame's order: position xyz, normal xyz and rotation xyzw as floats,
       and a sinew_patch_set in 32 bits. */
    size_t vertex_count, vertex_stride;
    size_t triangle_count, index_offset; /* three 32-bit indices each, from so many bytes on */
    const sinew_patch_source *sources;   /* one a vertex */
    const uint32_t *triangle_sources;    /* one a triangle, rising */
} sinew_gpu_patch_layout;

SINEW_API void sinew_gpu_patcher_layout(const sinew_gpu_patcher *patcher,
                                        sinew_gpu_patch_layout *layout);

/* Waits for the GPU, and copies the frame last applied into arrays that the patcher owns. */
SINEW_API sinew_status sinew_gpu_patcher_read(const sinew_context *context,
                                              sinew_gpu_patcher *patcher, sinew_patch_frame *frame,
                                              sinew_error *error);

#ifdef __cplusplus
}
#endif

#endif
