/* A deformer on the GPU; blend.glsl does the work. */
#include "deform/deformer.h"
#include "deform/gpu/device.h"

#include <string.h>

static const char SHADER[] = {
#include "blend.glsl.inc"
};

enum { PREPARED, PALETTE, VERTICES }; /* bindings */
enum {
    BLOCKS_AT,
    WORDS_AT,
    SLOT_VERTICES_AT,
    FIRST_TANGENT_ROW,
    IS_DUAL,
    IS_DISTORTED
}; /* arguments */

_Static_assert(sizeof(sn_block_header) == 16 && offsetof(sn_block_header, entry_count) == 8,
               "blend.glsl reads block headers as four words");

struct sinew_gpu_deformer {
    const sinew_gpu *gpu;
    const sinew_deformer *source;
    sn_gpu_pass pass;
};

size_t sinew_gpu_deformer_stride(const sinew_gpu_deformer *deformer) {
    if (!deformer)
        return 0;
    return 2 * sizeof(vec3) + (deformer->source->first_tangent_row ? sizeof(sn_tangent) : 0);
}

uint32_t sinew_gpu_deformer_buffer(const sinew_gpu_deformer *deformer) {
    return deformer ? deformer->pass.buffers[VERTICES] : 0;
}

static size_t vertex_bytes(const sinew_gpu_deformer *deformer) {
    return deformer->source->vertex_count * sinew_gpu_deformer_stride(deformer);
}

/* Four arrays share one buffer, since a shader is sure of only four buffers in all. */
static void upload_prepared(sn_job *job, sinew_gpu_deformer *own) {
    const sinew_deformer *source = own->source;
    const sn_bytes arrays[] = {
        {(const uint8_t *)source->rows, source->row_count * sizeof *source->rows},
        {(const uint8_t *)source->blocks, source->block_count * sizeof *source->blocks},
        {(const uint8_t *)source->words, source->word_count * sizeof *source->words},
        {(const uint8_t *)source->slot_vertices, own->pass.item_count * sizeof(uint32_t)}};
    size_t starts[SN_COUNT(arrays) + 1] = {0};
    for (size_t a = 0; a < SN_COUNT(arrays); a++)
        starts[a + 1] = starts[a] + arrays[a].size;
    uint8_t *joined = sn_alloc(job, starts[SN_COUNT(arrays)], 1);
    for (size_t a = 0; a < SN_COUNT(arrays); a++)
        memcpy(joined + starts[a], arrays[a].data, arrays[a].size);
    own->pass.buffers[PREPARED] = sn_gpu_buffer(job, own->gpu, joined, starts[SN_COUNT(arrays)]);
    for (int a = BLOCKS_AT; a <= SLOT_VERTICES_AT; a++)
        own->pass.arguments[a] = (uint32_t)(starts[a + 1] / sizeof(uint32_t));
}

typedef struct create_call {
    const sinew_gpu *gpu;
    const sinew_deformer *source;
    sinew_gpu_deformer **deformer;
} create_call;

static void create(sn_job *job, void *arguments) {
    const create_call *call = arguments;
    const sinew_gpu *gpu = call->gpu;
    const sinew_deformer *source = call->source;
    sinew_gpu_deformer **deformer = call->deformer;
    SN_REQUIRE_ARGUMENT(job, deformer);
    SN_REQUIRE_ARGUMENT(job, gpu);
    SN_REQUIRE_ARGUMENT(job, source);
    sn_gpu_enter_job(job, gpu);
    sinew_gpu_deformer *own = *deformer = sn_result_alloc(job, sizeof *own);
    *own = (sinew_gpu_deformer){
        gpu,
        source,
        {.item_count = (uint32_t)(source->block_count * SINEW_BLOCK_SLOTS),
         .arguments = {[FIRST_TANGENT_ROW] = (uint32_t)source->first_tangent_row,
                       [IS_DUAL] = source->deform == SINEW_DEFORM_DQS}}};
    own->pass.program = sn_gpu_program(job, gpu, (const char *const[]){SHADER, NULL});
    upload_prepared(job, own);
    own->pass.buffers[PALETTE] = sn_gpu_buffer(job, gpu, NULL, source->value_count * sizeof(float));
    own->pass.buffers[VERTICES] = sn_gpu_buffer(job, gpu, NULL, vertex_bytes(own));
}

sinew_status sinew_gpu_deformer_create(const sinew_context *context, sinew_gpu *gpu,
                                       const sinew_deformer *source, sinew_gpu_deformer **deformer,
                                       sinew_error *error) {
    if (deformer)
        *deformer = NULL;
    sinew_status status = sn_run(context, error, create, &(create_call){gpu, source, deformer});
    if (status != SINEW_OK && deformer) {
        sinew_gpu_deformer_destroy(*deformer);
        *deformer = NULL;
    }
    return status;
}

void sinew_gpu_deformer_destroy(sinew_gpu_deformer *deformer) {
    if (!deformer)
        return;
    sn_gpu_visit visit = sn_gpu_enter(deformer->gpu);
    if (visit.entered) {
        deformer->gpu->gl.DeleteProgram(deformer->pass.program);
        deformer->gpu->gl.DeleteBuffers(SN_GPU_BINDINGS, deformer->pass.buffers);
    }
    sn_gpu_leave(&visit);
    sn_result_free(deformer);
}

typedef struct apply_call {
    const sinew_gpu_deformer *deformer;
    const sinew_palette *palette;
    uint32_t buffer;
} apply_call;

static void check_room(sn_job *job, const sinew_gpu_deformer *deformer, GLuint buffer) {
    const sn_gl *gl = &deformer->gpu->gl;
    GLint64 size = 0;
    if (gl->IsBuffer(buffer)) {
        gl->BindBuffer(GL_SHADER_STORAGE_BUFFER, buffer);
        gl->GetBufferParameteri64v(GL_SHADER_STORAGE_BUFFER, GL_BUFFER_SIZE, &size);
    }
    if ((size_t)size < vertex_bytes(deformer))
        sn_fail(job, SINEW_ERROR_ARGUMENT, "buffer %u has %zu bytes, and the vertices need %zu",
                buffer, (size_t)size, vertex_bytes(deformer));
}

static void apply(sn_job *job, void *arguments) {
    const apply_call *call = arguments;
    const sinew_gpu_deformer *deformer = call->deformer;
    const sinew_palette *palette = call->palette;
    SN_REQUIRE_ARGUMENT(job, deformer);
    SN_REQUIRE_ARGUMENT(job, palette);
    if (palette->deformer != deformer->source)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "the palette belongs to another deformer");
    sn_gpu_enter_job(job, deformer->gpu);
    sn_gpu_pass pass = deformer->pass;
    if (call->buffer) {
        check_room(job, deformer, call->buffer);
        pass.buffers[VERTICES] = call->buffer;
    }
    pass.arguments[IS_DISTORTED] = palette->is_distorted;
    sn_gpu_upload(deformer->gpu, pass.buffers[PALETTE], 0, palette->values,
                  deformer->source->value_count * sizeof(float));
    sn_gpu_dispatch(deformer->gpu, &pass);
    sn_gpu_check(job, deformer->gpu, "skinning");
}

sinew_status sinew_gpu_deformer_apply(const sinew_context *context, sinew_gpu_deformer *deformer,
                                      const sinew_palette *palette, uint32_t buffer,
                                      sinew_error *error) {
    return sn_run(context, error, apply, &(apply_call){deformer, palette, buffer});
}

typedef struct read_call {
    const sinew_gpu_deformer *deformer;
    const sinew_deform_output *output;
} read_call;

static void read_back(sn_job *job, void *arguments) {
    const read_call *call = arguments;
    const sinew_gpu_deformer *deformer = call->deformer;
    SN_REQUIRE_ARGUMENT(job, deformer);
    sinew_deform_output output;
    sn_read_sized(job, &output, sizeof output, call->output);
    sn_gpu_enter_job(job, deformer->gpu);
    char *vertices = sn_alloc(job, vertex_bytes(deformer), 1);
    sn_gpu_download(job, deformer->gpu, deformer->pass.buffers[VERTICES], 0, vertices,
                    vertex_bytes(deformer));

    sn_target target = sn_target_of(deformer->source, &output);
    size_t stride = sinew_gpu_deformer_stride(deformer);
    for (size_t slot = 0; slot < deformer->pass.item_count; slot++) {
        const char *vertex = vertices + deformer->source->slot_vertices[slot] * stride;
        sn_put(&target, &target.positions, slot, vertex, sizeof(vec3));
        sn_put(&target, &target.normals, slot, vertex + sizeof(vec3), sizeof(vec3));
        sn_put(&target, &target.tangents, slot, vertex + 2 * sizeof(vec3), sizeof(sn_tangent));
    }
}

sinew_status sinew_gpu_deformer_read(const sinew_context *context, sinew_gpu_deformer *deformer,
                                     const sinew_deform_output *output, sinew_error *error) {
    return sn_run(context, error, read_back, &(read_call){deformer, output});
}
