#include "deform/gpu/device.h"

#include <sinew/gpu_patch.h>
#include <stdio.h>
#include <string.h>

sn_gpu_visit sn_gpu_enter(const sinew_gpu *gpu) {
    sn_gpu_visit visit = {.gpu = gpu, .entered = true};
    if (gpu->egl.context)
        visit.entered = sn_egl_make_current(&gpu->egl, &visit.binding);
    else
        gpu->gl.GetIntegerv(GL_CURRENT_PROGRAM, &visit.program);
    return visit;
}

void sn_gpu_leave(const sn_gpu_visit *visit) {
    if (visit->gpu->egl.context)
        sn_egl_restore(&visit->gpu->egl, &visit->binding);
    else
        visit->gpu->gl.UseProgram((GLuint)visit->program);
}

static void leave(void *visit) { sn_gpu_leave(visit); }

void sn_gpu_enter_job(sn_job *job, const sinew_gpu *gpu) {
    enum { MOST_ERROR_FLAGS = 8 };
    sn_gpu_visit *visit = SN_NEW(job, sn_gpu_visit, 1);
    *visit = sn_gpu_enter(gpu);
    sn_defer(job, leave, visit);
    if (!visit->entered)
        sn_fail(job, SINEW_ERROR_UNSUPPORTED,
                "the GPU's context cannot be made current; is another thread using it?");
    /* Errors that the host left behind are not ours to fail for. */
    for (int i = 0; !gpu->egl.context && i < MOST_ERROR_FLAGS; i++)
        if (gpu->gl.GetError() == GL_NO_ERROR)
            break;
}

void sn_gpu_check(sn_job *job, const sinew_gpu *gpu, const char *doing) {
    GLenum code = gpu->gl.GetError();
    if (code == GL_OUT_OF_MEMORY)
        sn_fail(job, SINEW_ERROR_MEMORY, "the GPU ran out of memory while %s", doing);
    if (code != GL_NO_ERROR)
        sn_fail(job, SINEW_ERROR_UNSUPPORTED, "GL reports error 0x%x while %s", code, doing);
}

static sinew_gl_function find_function(sn_job *job, sinew_gl_function (*loader)(const char *),
                                       const char *name) {
    sinew_gl_function function = loader(name);
    if (!function)
        sn_fail(job, SINEW_ERROR_UNSUPPORTED, "the GPU needs %s, which the GL driver lacks", name);
    return function;
}

static void read_capabilities(sn_job *job, sinew_gpu *gpu) {
    const char *version = (const char *)gpu->gl.GetString(GL_VERSION);
    if (!version)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "no GL context is current on this thread");
    GLint major = 0, minor = 0;
    gpu->gl.GetIntegerv(GL_MAJOR_VERSION, &major);
    gpu->gl.GetIntegerv(GL_MINOR_VERSION, &minor);
    gpu->is_desktop = strstr(version, "OpenGL ES") == NULL;
    if (10 * major + minor < (gpu->is_desktop ? 43 : 31))
        sn_fail(job, SINEW_ERROR_UNSUPPORTED,
                "the GPU needs OpenGL ES 3.1 or OpenGL 4.3, and the context has %s", version);
    GLint64 largest = 0;
    gpu->gl.GetInteger64v(GL_MAX_SHADER_STORAGE_BLOCK_SIZE, &largest);
    gpu->largest_buffer = (size_t)largest;
    snprintf(gpu->name, sizeof gpu->name, "%s", (const char *)gpu->gl.GetString(GL_RENDERER));
}

typedef struct create_call {
    const sinew_gpu_options *options;
    sinew_gpu **gpu;
} create_call;

static void create(sn_job *job, void *arguments) {
    const create_call *call = arguments;
    sinew_gpu **result = call->gpu;
    if (!result)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "gpu is NULL");
    sinew_gpu_options options;
    sn_read_sized(job, &options, sizeof options, call->options);
    sn_progress(job, "gpu", 0);
    sinew_gpu *gpu = *result = sn_result_alloc(job, sizeof *gpu);
    gpu->calls = (sn_pose_device){.create_deformer = sinew_gpu_deformer_create,
                                  .apply_deformer = sinew_gpu_deformer_apply,
                                  .read_deformer = sinew_gpu_deformer_read,
                                  .destroy_deformer = sinew_gpu_deformer_destroy,
                                  .create_patcher = sinew_gpu_patcher_create,
                                  .apply_patcher = sinew_gpu_patcher_apply,
                                  .read_patcher = sinew_gpu_patcher_read,
                                  .destroy_patcher = sinew_gpu_patcher_destroy};
    if (!options.host_loader)
        sn_egl_open(job, &gpu->egl);
    sinew_gl_function (*loader)(const char *) =
        options.host_loader ? options.host_loader : gpu->egl.GetProcAddress;
#define X(upper, name) gpu->gl.name = (PFNGL##upper##PROC)find_function(job, loader, "gl" #name);
    SN_GL_FUNCTIONS(X)
#undef X
    sn_gpu_enter_job(job, gpu);
    read_capabilities(job, gpu);
}

sinew_status sinew_gpu_create(const sinew_context *context, const sinew_gpu_options *options,
                              sinew_gpu **gpu, sinew_error *error) {
    if (gpu)
        *gpu = NULL;
    sinew_status status = sn_run(context, error, create, &(create_call){options, gpu});
    if (status != SINEW_OK && gpu) {
        sinew_gpu_destroy(*gpu);
        *gpu = NULL;
    }
    return status;
}

void sinew_gpu_destroy(sinew_gpu *gpu) {
    if (gpu)
        sn_egl_close(&gpu->egl);
    sn_result_free(gpu);
}

const char *sinew_gpu_name(const sinew_gpu *gpu) { return gpu ? gpu->name : NULL; }
