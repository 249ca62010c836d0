/*
 * Deformers in OpenGL ES 3.1 compute shaders. EGL and GL are loaded at run time, so a program that
 * links this starts without them. Part of sinew::gpu.
 */
#ifndef SINEW_GPU_H
#define SINEW_GPU_H

#include "deform.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A GL context. It, and all that is made with it, is for one thread at a time. */
typedef struct sinew_gpu sinew_gpu;

typedef void (*sinew_gl_function)(void);

typedef struct sinew_gpu_options {
    size_t struct_size;
    /*
     * To work in the host's context (OpenGL ES 3.1 or OpenGL 4.3), its loader: eglGetProcAddress,
     * glfwGetProcAddress or the like. That context must then be current in every call, and calls
     * change its shader storage bindings. NULL: sinew makes a context of its own, without a window,
     * which is current only during calls.
     */
    sinew_gl_function (*host_loader)(const char *name);
} sinew_gpu_options;

/* Fails with SINEW_ERROR_UNSUPPORTED, and says what is missing, on a machine that cannot do it. */
SINEW_API sinew_status sinew_gpu_create(const sinew_context *context,
                                        const sinew_gpu_options *options, sinew_gpu **gpu,
                                        sinew_error *error);
/* After all that was made with it. Accepts NULL. */
SINEW_API void sinew_gpu_destroy(sinew_gpu *gpu);
/* The driver's name for the device. */
SINEW_API const char *sinew_gpu_name(const sinew_gpu *gpu);

/* LBS, DQS or SLBS, with the prepared vertices uploaded once. Patches are in gpu_patch.h. */
typedef struct sinew_gpu_deformer sinew_gpu_deformer;

/* `source` must outlive the result. */
SINEW_API sinew_status sinew_gpu_deformer_create(const sinew_context *context, sinew_gpu *gpu,
                                                 const sinew_deformer *source,
                                                 sinew_gpu_deformer **deformer, sinew_error *error);
/* Accepts NULL. */
SINEW_API void sinew_gpu_deformer_destroy(sinew_gpu_deformer *deformer);

/*
 * Uploads the palette and starts the work, without waiting for it; later draw calls see the result.
 * It goes to `buffer`, the name of a GL buffer of the host's, or for 0 to the deformer's own.
 */
SINEW_API sinew_status sinew_gpu_deformer_apply(const sinew_context *context,
                                                sinew_gpu_deformer *deformer,
                                                const sinew_palette *palette, uint32_t buffer,
                                                sinew_error *error);

/* The GL name of the deformer's own buffer. Vertices are in the character's order, as floats:
   position xyz, normal xyz and, if the character has tangents, tangent xyz and handedness. */
SINEW_API uint32_t sinew_gpu_deformer_buffer(const sinew_gpu_deformer *deformer);
/* Bytes a vertex: 24 or 40. */
SINEW_API size_t sinew_gpu_deformer_stride(const sinew_gpu_deformer *deformer);

/* Waits for the GPU, and copies the deformer's own buffer into the caller's arrays. */
SINEW_API sinew_status sinew_gpu_deformer_read(const sinew_context *context,
                                               sinew_gpu_deformer *deformer,
                                               const sinew_deform_output *output,
                                               sinew_error *error);

#ifdef __cplusplus
}
#endif

#endif
