/* Blending patches on the GPU: a pass for each stage of sinew_patcher_apply(). */
#include "deform/gpu/device.h"
#include "deform/gpu/patch_layout.h"

#include <sinew/gpu_patch.h>
#include <string.h>

static const char DATA[] = {
#include "patch_data.glsl.inc"
};
static const char CLASSIFY[] = {
#include "patch_classify.glsl.inc"
};
static const char FRONT[] = {
#include "patch_front.glsl.inc"
};
static const char VOLUME[] = {
#include "patch_volume.glsl.inc"
};
static const char SURFACE[] = {
#include "patch_surface.glsl.inc"
};

enum { REST, POSE, WORK, RESULT };       /* bindings */
enum { SHOULDER, APEX, TRIANGLE_COUNT }; /* arguments */
enum { MOST_PASSES = 9 };

struct sinew_gpu_patcher {
    const sinew_gpu *gpu;
    const sinew_patcher *source;
    sn_gpu_patch_plan plan; /* without its `rest` */
    sn_patch_pose pose;
    sn_patch_output output;
    bool has_frame;
    GLuint buffers[SN_GPU_BINDINGS];
    int pass_count;
    sn_gpu_pass passes[MOST_PASSES];
};

static void pack_patcher(sn_packer *packer, const void *source) {
    sinew_gpu_patcher *own = sn_pack_editable(packer, source, 1, sizeof *own);
    own->plan.rest = NULL;
    SN_PACK(packer, own->plan.slot_sources, own->source->mesh.triangle_capacity);
    sn_patch_pack_frame_room(packer, own->source, &own->pose, &own->output);
}

/* Runs the shader's `function` for each item. */
static void add_pass(sn_job *job, sinew_gpu_patcher *own, const char *shader, const char *function,
                     uint32_t item_count) {
    const char *entry = sn_format(
        job, "void main() { if (item_index() < item_count) %s(item_index()); }", function);
    sn_gpu_pass pass = {
        .program = sn_gpu_program(job, own->gpu, (const char *const[]){DATA, shader, entry, NULL}),
        .item_count = item_count,
        .arguments[TRIANGLE_COUNT] = own->source->mesh.triangle_count};
    sn_patch_arc_shape shape = sn_patch_arc_shape_of(own->source->options.arc);
    memcpy(&pass.arguments[SHOULDER], &shape.shoulder, sizeof(float));
    memcpy(&pass.arguments[APEX], &shape.apex, sizeof(float));
    memcpy(pass.buffers, own->buffers, sizeof pass.buffers);
    own->passes[own->pass_count++] = pass;
}

static void add_passes(sn_job *job, sinew_gpu_patcher *own) {
    const sn_patch_mesh *mesh = &own->source->mesh;
    add_pass(job, own, CLASSIFY, "classify", mesh->site_count);
    add_pass(job, own, FRONT, "add_vertices", mesh->cut_count);
    add_pass(job, own, SURFACE, "measure_bend", mesh->site_count);
    if (own->source->options.volume == SINEW_PATCH_VOLUME_KEEP) {
        add_pass(job, own, VOLUME, "tally_chunk", own->plan.chunk_count);
        add_pass(job, own, VOLUME, "find_amount", mesh->boundary_count);
        add_pass(job, own, VOLUME, "swell_site", mesh->site_count);
        add_pass(job, own, FRONT, "place_arc", mesh->cut_count);
    }
    add_pass(job, own, SURFACE, "write_vertex", mesh->vertex_count);
    add_pass(job, own, SURFACE, "triangulate", mesh->triangle_count + mesh->segment_count);
}

typedef struct create_call {
    const sinew_gpu *gpu;
    const sinew_patcher *source;
    sinew_gpu_patcher **patcher;
} create_call;

static void create(sn_job *job, void *arguments) {
    const create_call *call = arguments;
    const sinew_gpu *gpu = call->gpu;
    const sinew_patcher *source = call->source;
    sinew_gpu_patcher **patcher = call->patcher;
    SN_REQUIRE_ARGUMENT(job, patcher);
    SN_REQUIRE_ARGUMENT(job, gpu);
    SN_REQUIRE_ARGUMENT(job, source);
    sn_gpu_enter_job(job, gpu);
    sn_gpu_patch_plan plan = sn_gpu_plan_patches(job, source);
    sinew_gpu_patcher *own = *patcher = sn_pack(
        job, pack_patcher, &(sinew_gpu_patcher){.gpu = gpu, .source = source, .plan = plan});
    own->buffers[REST] = sn_gpu_buffer(job, gpu, plan.rest, plan.rest_size);
    own->buffers[POSE] = sn_gpu_buffer(job, gpu, NULL, plan.pose_size);
    own->buffers[WORK] = sn_gpu_buffer(job, gpu, NULL, plan.work_size);
    own->buffers[RESULT] = sn_gpu_buffer(job, gpu, NULL, plan.result_size);
    add_passes(job, own);
}

sinew_status sinew_gpu_patcher_create(const sinew_context *context, sinew_gpu *gpu,
                                      const sinew_patcher *source, sinew_gpu_patcher **patcher,
                                      sinew_error *error) {
    if (patcher)
        *patcher = NULL;
    sinew_status status = sn_run(context, error, create, &(create_call){gpu, source, patcher});
    if (status != SINEW_OK && patcher) {
        sinew_gpu_patcher_destroy(*patcher);
        *patcher = NULL;
    }
    return status;
}

void sinew_gpu_patcher_destroy(sinew_gpu_patcher *patcher) {
    if (!patcher)
        return;
    sn_gpu_visit visit = sn_gpu_enter(patcher->gpu);
    if (visit.entered) {
        for (int p = 0; p < patcher->pass_count; p++)
            patcher->gpu->gl.DeleteProgram(patcher->passes[p].program);
        patcher->gpu->gl.DeleteBuffers(SN_GPU_BINDINGS, patcher->buffers);
    }
    sn_gpu_leave(&visit);
    sn_result_free(patcher);
}

typedef struct apply_call {
    sinew_gpu_patcher *patcher;
    const sinew_transform *pose;
    const float *twists;
} apply_call;

static void apply(sn_job *job, void *arguments) {
    const apply_call *call = arguments;
    sinew_gpu_patcher *patcher = call->patcher;
    SN_REQUIRE_ARGUMENT(job, patcher);
    const sinew_gpu *gpu = patcher->gpu;
    const sn_gpu_patch_plan *plan = &patcher->plan;
    sn_patch_read_pose(patcher->source, call->pose, call->twists, &patcher->pose);
    sn_gpu_enter_job(job, gpu);
    sn_gpu_upload(gpu, patcher->buffers[POSE], 0, patcher->pose.parts, plan->hinges_at);
    sn_gpu_upload(gpu, patcher->buffers[POSE], plan->hinges_at, patcher->pose.hinges,
                  plan->pose_size - plan->hinges_at);
    for (int p = 0; p < patcher->pass_count; p++)
        sn_gpu_dispatch(gpu, &patcher->passes[p]);
    sn_gpu_check(job, gpu, "patching");
    patcher->has_frame = true;
}

sinew_status sinew_gpu_patcher_apply(const sinew_context *context, sinew_gpu_patcher *patcher,
                                     const sinew_transform *pose, const float *twists,
                                     sinew_error *error) {
    return sn_run(context, error, apply, &(apply_call){patcher, pose, twists});
}

void sinew_gpu_patcher_layout(const sinew_gpu_patcher *patcher, sinew_gpu_patch_layout *layout) {
    sinew_gpu_patch_layout own = {.struct_size = sizeof own};
    if (patcher)
        own = (sinew_gpu_patch_layout){.struct_size = sizeof own,
                                       .buffer = patcher->buffers[RESULT],
                                       .vertex_count = patcher->source->mesh.vertex_count,
                                       .vertex_stride = sizeof(sn_gpu_patch_vertex),
                                       .triangle_count = patcher->source->mesh.triangle_capacity,
                                       .index_offset = patcher->plan.indices_at,
                                       .sources = patcher->source->mesh.sources,
                                       .triangle_sources = patcher->plan.slot_sources};
    sn_write_sized(layout, &own, sizeof own);
}

static void read_vertices(sn_job *job, sinew_gpu_patcher *patcher) {
    const sn_patch_output *output = &patcher->output;
    uint32_t count = patcher->source->mesh.vertex_count;
    sn_gpu_patch_vertex *vertices = SN_NEW(job, sn_gpu_patch_vertex, count);
    sn_gpu_download(job, patcher->gpu, patcher->buffers[RESULT], 0, vertices,
                    count * sizeof *vertices);
    for (uint32_t v = 0; v < count; v++) {
        output->positions[v] = vertices[v].position;
        output->normals[v] = vertices[v].normal;
        output->rotations[v] = vertices[v].rotation;
        output->sets[v] = (uint8_t)vertices[v].set;
    }
}

/* Leaves out the places that this frame does not use. */
static void read_triangles(sn_job *job, sinew_gpu_patcher *patcher) {
    const sn_gpu_patch_plan *plan = &patcher->plan;
    sn_patch_output *output = &patcher->output;
    sn_gpu_download(job, patcher->gpu, patcher->buffers[RESULT], plan->indices_at,
                    output->triangles, plan->result_size - plan->indices_at);
    output->triangle_count = 0;
    uint32_t capacity = patcher->source->mesh.triangle_capacity;
    for (size_t slot = 0; slot < capacity; slot++) {
        const uint32_t *corners = &output->triangles[3 * slot];
        /* The last place of each source is a part's triangle, which may be (0, 0, 0) in the file.
         */
        bool is_last =
            slot + 1 == capacity || plan->slot_sources[slot + 1] != plan->slot_sources[slot];
        if (!is_last && (corners[0] | corners[1] | corners[2]) == 0)
            continue;
        memmove(&output->triangles[3 * (size_t)output->triangle_count], corners,
                3 * sizeof *corners);
        output->triangle_sources[output->triangle_count++] = plan->slot_sources[slot];
    }
}

typedef struct read_call {
    sinew_gpu_patcher *patcher;
    sinew_patch_frame *frame;
} read_call;

static void read_frame(sn_job *job, void *arguments) {
    sinew_gpu_patcher *patcher = ((const read_call *)arguments)->patcher;
    sinew_patch_frame *frame = ((const read_call *)arguments)->frame;
    SN_REQUIRE_ARGUMENT(job, patcher);
    SN_REQUIRE_ARGUMENT(job, frame);
    if (!patcher->has_frame)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "no pose has been applied yet");
    sn_gpu_enter_job(job, patcher->gpu);
    read_vertices(job, patcher);
    read_triangles(job, patcher);
    sn_patch_describe(&patcher->source->mesh, &patcher->output, frame);
}

sinew_status sinew_gpu_patcher_read(const sinew_context *context, sinew_gpu_patcher *patcher,
                                    sinew_patch_frame *frame, sinew_error *error) {
    return sn_run(context, error, read_frame, &(read_call){patcher, frame});
}
