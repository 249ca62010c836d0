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

#ifdef __cplusplus
}
#endif

#endif
