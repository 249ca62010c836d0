/* Programs, buffers and dispatch. */
#include "deform/gpu/device.h"

#include <string.h>

enum { GROUP_SIZE = 64, MOST_GROUPS_A_ROW = 65535 }; /* as in prelude.glsl */
enum { ITEM_COUNT_LOCATION, ARGUMENTS_LOCATION };

static const char PRELUDE[] = {
#include "prelude.glsl.inc"
};

GLuint sn_gpu_program(sn_job *job, const sinew_gpu *gpu, const char *const *sources) {
    const sn_gl *gl = &gpu->gl;
    SN_ARRAY(const char *) texts = {0};
    SN_PUSH(job, texts, gpu->is_desktop ? "#version 430\n" : "#version 310 es\n");
    SN_PUSH(job, texts, PRELUDE);
    for (; *sources; sources++)
        SN_PUSH(job, texts, *sources);

    GLuint shader = gl->CreateShader(GL_COMPUTE_SHADER), program = gl->CreateProgram();
    gl->ShaderSource(shader, (GLsizei)texts.count, texts.items, NULL);
    gl->CompileShader(shader);
    gl->AttachShader(program, shader);
    gl->LinkProgram(program);
    GLint compiled = 0, linked = 0;
    gl->GetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    gl->GetProgramiv(program, GL_LINK_STATUS, &linked);
    char log[400] = "";
    if (!compiled)
        gl->GetShaderInfoLog(shader, sizeof log, NULL, log);
    else if (!linked)
        gl->GetProgramInfoLog(program, sizeof log, NULL, log);
    gl->DeleteShader(shader);
    if (!linked) {
        gl->DeleteProgram(program);
        sn_fail(job, SINEW_ERROR_UNSUPPORTED, "%s rejects a shader: %s", gpu->name, log);
    }
    return program;
}

GLuint sn_gpu_buffer(sn_job *job, const sinew_gpu *gpu, const void *data, size_t size) {
    const sn_gl *gl = &gpu->gl;
    if (size > gpu->largest_buffer)
        sn_fail(job, SINEW_ERROR_LIMIT, "needs a buffer of %zu bytes, and %s allows %zu", size,
                gpu->name, gpu->largest_buffer);
    GLuint buffer = 0;
    gl->GenBuffers(1, &buffer);
    gl->BindBuffer(GL_SHADER_STORAGE_BUFFER, buffer);
    /* An empty buffer could not be bound. */
    gl->BufferData(GL_SHADER_STORAGE_BUFFER, (GLsizeiptr)(size ? size : sizeof(GLuint)),
                   size ? data : NULL, data ? GL_STATIC_DRAW : GL_DYNAMIC_DRAW);
    if (gl->GetError() != GL_NO_ERROR) {
        gl->DeleteBuffers(1, &buffer);
        sn_fail(job, SINEW_ERROR_MEMORY, "the GPU cannot make a buffer of %zu bytes", size);
    }
    return buffer;
}

void sn_gpu_upload(const sinew_gpu *gpu, GLuint buffer, size_t offset, const void *data,
                   size_t size) {
    gpu->gl.BindBuffer(GL_SHADER_STORAGE_BUFFER, buffer);
    gpu->gl.BufferSubData(GL_SHADER_STORAGE_BUFFER, (GLintptr)offset, (GLsizeiptr)size, data);
}

void sn_gpu_download(sn_job *job, const sinew_gpu *gpu, GLuint buffer, size_t offset, void *data,
                     size_t size) {
    if (size == 0)
        return;
    gpu->gl.BindBuffer(GL_SHADER_STORAGE_BUFFER, buffer);
    const void *mapped = gpu->gl.MapBufferRange(GL_SHADER_STORAGE_BUFFER, (GLintptr)offset,
                                                (GLsizeiptr)size, GL_MAP_READ_BIT);
    if (mapped)
        memcpy(data, mapped, size);
    bool intact = mapped && gpu->gl.UnmapBuffer(GL_SHADER_STORAGE_BUFFER);
    sn_gpu_check(job, gpu, "reading results");
    if (!intact)
        sn_fail(job, SINEW_ERROR_UNSUPPORTED, "the GPU lost its results");
}

void sn_gpu_dispatch(const sinew_gpu *gpu, const sn_gpu_pass *pass) {
    const sn_gl *gl = &gpu->gl;
    if (pass->item_count == 0)
        return;
    gl->UseProgram(pass->program);
    for (GLuint binding = 0; binding < SN_GPU_BINDINGS; binding++)
        gl->BindBufferBase(GL_SHADER_STORAGE_BUFFER, binding, pass->buffers[binding]);
    gl->Uniform1ui(ITEM_COUNT_LOCATION, pass->item_count);
    /* A driver may drop the uniform from a shader that does not read it. */
    if (gl->GetUniformLocation(pass->program, "arguments") >= 0)
        gl->Uniform4uiv(ARGUMENTS_LOCATION, SN_COUNT(pass->arguments) / 4, pass->arguments);
    uint32_t groups = (pass->item_count - 1) / GROUP_SIZE + 1;
    uint32_t rows = (groups - 1) / MOST_GROUPS_A_ROW + 1;
    /* Earlier draw calls may still be reading what this pass overwrites. */
    gl->MemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT);
    gl->DispatchCompute((groups - 1) / rows + 1, rows, 1);
    gl->MemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT | GL_BUFFER_UPDATE_BARRIER_BIT |
                      GL_VERTEX_ATTRIB_ARRAY_BARRIER_BIT | GL_ELEMENT_ARRAY_BARRIER_BIT |
                      GL_COMMAND_BARRIER_BIT);
}
