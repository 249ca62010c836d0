/* What every GPU deformer builds on: the context, programs, buffers and dispatch. */
#ifndef SN_DEFORM_GPU_DEVICE_H
#define SN_DEFORM_GPU_DEVICE_H

#include "deform/gpu/egl.h"
#include "deform/pose/backend.h"

#define GL_GLES_PROTOTYPES 0
#include <GLES3/gl31.h>

#define SN_GL_FUNCTIONS(X) \
    X(ATTACHSHADER, AttachShader) \
    X(BINDBUFFER, BindBuffer) \
    X(BINDBUFFERBASE, BindBufferBase) \
    X(BUFFERDATA, BufferData) \
    X(BUFFERSUBDATA, BufferSubData) \
    X(COMPILESHADER, CompileShader) \
    X(CREATEPROGRAM, CreateProgram) \
    X(CREATESHADER, CreateShader) \
    X(DELETEBUFFERS, DeleteBuffers) \
    X(DELETEPROGRAM, DeleteProgram) \
    X(DELETESHADER, DeleteShader) \
    X(DISPATCHCOMPUTE, DispatchCompute) \
    X(FINISH, Finish) \
    X(GENBUFFERS, GenBuffers) \
    X(GETBUFFERPARAMETERI64V, GetBufferParameteri64v) \
    X(GETERROR, GetError) \
    X(GETINTEGER64V, GetInteger64v) \
    X(GETINTEGERV, GetIntegerv) \
    X(GETPROGRAMINFOLOG, GetProgramInfoLog) \
    X(GETPROGRAMIV, GetProgramiv) \
    X(GETSHADERINFOLOG, GetShaderInfoLog) \
    X(GETSHADERIV, GetShaderiv) \
    X(GETSTRING, GetString) \
    X(GETUNIFORMLOCATION, GetUniformLocation) \
    X(ISBUFFER, IsBuffer) \
    X(LINKPROGRAM, LinkProgram) \
    X(MAPBUFFERRANGE, MapBufferRange) \
    X(MEMORYBARRIER, MemoryBarrier) \
    X(SHADERSOURCE, ShaderSource) \
    X(UNIFORM1UI, Uniform1ui) \
    X(UNIFORM4UIV, Uniform4uiv) \
    X(UNMAPBUFFER, UnmapBuffer) \
    X(USEPROGRAM, UseProgram)

typedef struct sn_gl {
#define X(upper, name) PFNGL##upper##PROC name;
    SN_GL_FUNCTIONS(X)
#undef X
} sn_gl;

struct sinew_gpu {
    sn_pose_device calls;
    sn_gl gl;
    sn_egl egl;            /* zeroed in the host's context */
    bool is_desktop;       /* OpenGL, not OpenGL ES */
    size_t largest_buffer; /* bytes that a shader can address */
    char name[128];
};

/* GL may be used only during a visit, which afterwards restores the host's context and program. */
typedef struct sn_gpu_visit {
    const sinew_gpu *gpu;
    sn_egl_binding binding;
    GLint program;
    bool entered;
} sn_gpu_visit;

/* For calls without a job. Always leave, but use GL only if `entered`. */
sn_gpu_visit sn_gpu_enter(const sinew_gpu *gpu);
void sn_gpu_leave(const sn_gpu_visit *visit);
/* A visit that lasts until the job ends, or an earlier mark is released. Visits may nest. */
void sn_gpu_enter_job(sn_job *job, const sinew_gpu *gpu);
/* Fails if GL has recorded an error. `doing` is such as "skinning". */
void sn_gpu_check(sn_job *job, const sinew_gpu *gpu, const char *doing);

/*
 * Compiles a compute program from `sources`, which end with NULL. Before them come the version,
 * high precision, the size of a work group, and:
 *
 *     uniform uint item_count;   uniform uvec4 arguments[4];   uint item_index();
 *
 * main() must return if item_index() >= item_count. Delete the result with gl.DeleteProgram.
 */
GLuint sn_gpu_program(sn_job *job, const sinew_gpu *gpu, const char *const *sources);

/* A storage buffer with a copy of `data`; NULL leaves it undefined. Delete with gl.DeleteBuffers.
 */
GLuint sn_gpu_buffer(sn_job *job, const sinew_gpu *gpu, const void *data, size_t size);
/* Offsets and sizes are in bytes. */
void sn_gpu_upload(const sinew_gpu *gpu, GLuint buffer, size_t offset, const void *data,
                   size_t size);
/* Waits for the GPU. */
void sn_gpu_download(sn_job *job, const sinew_gpu *gpu, GLuint buffer, size_t offset, void *data,
                     size_t size);

enum { SN_GPU_BINDINGS = 4 }; /* the storage blocks that OpenGL ES 3.1 guarantees a shader */

typedef struct sn_gpu_pass {
    GLuint program;
    GLuint buffers[SN_GPU_BINDINGS]; /* by binding; 0: none */
    uint32_t item_count;
    uint32_t arguments[16];
} sn_gpu_pass;

/* Runs one invocation an item, then a barrier that shows the results to later passes, uploads,
   downloads and draw calls. */
void sn_gpu_dispatch(const sinew_gpu *gpu, const sn_gpu_pass *pass);

#endif
