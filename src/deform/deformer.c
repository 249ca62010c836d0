#include "deform/deformer.h"

#include <sinew/clip.h>
#include <string.h>

static sn_kernel_fn *named_kernel(sinew_kernel kernel) {
#if defined(__x86_64__)
    if (kernel == SINEW_KERNEL_AVX512 && __builtin_cpu_supports("avx512f"))
        return sn_kernel_avx512;
    if (kernel == SINEW_KERNEL_AVX2 && __builtin_cpu_supports("avx2") &&
        __builtin_cpu_supports("fma"))
        return sn_kernel_avx2;
#elif defined(__aarch64__)
    if (kernel == SINEW_KERNEL_NEON)
        return sn_kernel_neon;
#endif
    return kernel == SINEW_KERNEL_PLAIN ? sn_kernel_plain : NULL;
}

/* NULL if this processor lacks it. */
static sn_kernel_fn *find_kernel(sinew_kernel kernel) {
    const sinew_kernel fastest_first[] = {SINEW_KERNEL_AVX512, SINEW_KERNEL_AVX2, SINEW_KERNEL_NEON,
                                          SINEW_KERNEL_PLAIN};
    sn_kernel_fn *found = named_kernel(kernel);
    for (size_t i = 0; kernel == SINEW_KERNEL_AUTO && !found && i < SN_COUNT(fastest_first); i++)
        found = named_kernel(fastest_first[i]);
    return found;
}

bool sinew_kernel_available(sinew_kernel kernel) { return find_kernel(kernel) != NULL; }

static void pack_deformer(sn_packer *packer, const void *source) {
    sinew_deformer *own = sn_pack_editable(packer, source, 1, sizeof *own);
    own->skeleton.joints = sn_pack_nodes(packer, own->skeleton.joints, own->skeleton.joint_count);
    SN_PACK(packer, own->bones, own->bone_count);
    SN_PACK(packer, own->twists, own->bone_count);
    SN_PACK(packer, own->blocks, own->block_count);
    SN_PACK(packer, own->rows, own->row_count + 1);
    SN_PACK(packer, own->words, own->word_count);
    SN_PACK(packer, own->slot_vertices, own->block_count * SINEW_BLOCK_SLOTS);
    SN_PACK(packer, own->vertex_slots, own->vertex_count);
    SN_PACK(packer, own->rest_morph_weights, own->morph_count);
    SN_PACK(packer, own->entries, own->entry_count);
}

sinew_deformer *sn_deformer_create(sn_job *job, const sinew_character *character,
                                   const sn_bound_mesh *mesh, sinew_deformer_options options) {
    sinew_deformer draft = {.deform = options.deform,
                            .kernel = find_kernel(options.kernel),
                            .skeleton = character->skeleton,
                            .bone_count = mesh->bone_count,
                            .bones = mesh->bones};
    if ((unsigned)options.deform > SINEW_DEFORM_SLBS)
        sn_fail(job, SINEW_ERROR_ARGUMENT,
                "a deformer blends by LBS, DQS or SLBS, not by method %d", (int)options.deform);
    if (!draft.kernel)
        sn_fail(job, SINEW_ERROR_UNSUPPORTED, "this processor cannot run kernel %d",
                (int)options.kernel);
    if (mesh->figure.vertex_count == 0)
        sn_fail(job, SINEW_ERROR_DATA, "has no mesh to deform");

    sn_mark mark = sn_scratch_mark(job);
    draft.morph_count = sinew_clip_sample_morph_weights(NULL, character, 0, NULL, 0);
    draft.rest_morph_weights = SN_NEW(job, float, draft.morph_count);
    sinew_clip_sample_morph_weights(NULL, character, 0, draft.rest_morph_weights,
                                    draft.morph_count);
    if (options.deform == SINEW_DEFORM_SLBS)
        draft.twists = sn_find_twist_spans(job, &character->skeleton, mesh);
    sn_build_blocks(job, character, mesh, &draft);

    sinew_deformer *deformer = sn_pack(job, pack_deformer, &draft);
    char *aligned = (char *)deformer->rows + -(uintptr_t)deformer->rows % sizeof(sn_row);
    deformer->rows = memmove(aligned, deformer->rows, deformer->row_count * sizeof(sn_row));
    sn_release(job, mark);
    return deformer;
}

typedef struct create_call {
    const sinew_character *character;
    const sinew_deformer_options *options;
    sinew_deformer **deformer;
} create_call;

static void create(sn_job *job, void *arguments) {
    const create_call *call = arguments;
    const sinew_character *character = call->character;
    sinew_deformer **deformer = call->deformer;
    SN_REQUIRE_ARGUMENT(job, deformer);
    *deformer = NULL;
    SN_REQUIRE_ARGUMENT(job, character);
    sinew_deformer_options options;
    sn_read_sized(job, &options, sizeof options, call->options);
    sn_set_subject(job, character->name);
    sn_progress(job, "prepare", 0);
    sn_bound_mesh mesh = sn_bound_mesh_build(job, character);
    *deformer = sn_deformer_create(job, character, &mesh, options);
}

sinew_status sinew_deformer_create(const sinew_context *context, const sinew_character *character,
                                   const sinew_deformer_options *options, sinew_deformer **deformer,
                                   sinew_error *error) {
    return sn_run(context, error, create, &(create_call){character, options, deformer});
}

void sinew_deformer_destroy(sinew_deformer *deformer) { sn_result_free(deformer); }

size_t sinew_deformer_block_count(const sinew_deformer *deformer) {
    return deformer ? deformer->block_count : 0;
}

const uint32_t *sinew_deformer_slot_vertices(const sinew_deformer *deformer) {
    return deformer ? deformer->slot_vertices : NULL;
}

const uint32_t *sinew_deformer_vertex_slots(const sinew_deformer *deformer) {
    return deformer ? deformer->vertex_slots : NULL;
}

static sn_stream stream_of(float *start, size_t stride, size_t size, sinew_vertex_order order) {
    stride = stride ? stride : size;
    return (sn_stream){(char *)start, stride,
                       start && stride == size && order == SINEW_ORDER_PREPARED};
}

sn_target sn_target_of(const sinew_deformer *deformer, const sinew_deform_output *output) {
    sinew_deform_output out = {0};
    memcpy(&out, output, output->struct_size < sizeof out ? output->struct_size : sizeof out);
    return (sn_target){stream_of(out.positions, out.position_stride, sizeof(vec3), out.order),
                       stream_of(out.normals, out.normal_stride, sizeof(vec3), out.order),
                       stream_of(deformer->first_tangent_row ? out.tangents : NULL,
                                 out.tangent_stride, sizeof(sn_tangent), out.order),
                       out.order == SINEW_ORDER_PREPARED ? NULL : deformer->slot_vertices};
}

void sinew_palette_deform(const sinew_palette *palette, const sinew_deform_output *output,
                          size_t first_block, size_t block_count) {
    if (!palette || !output || first_block >= palette->deformer->block_count)
        return;
    const sinew_deformer *deformer = palette->deformer;
    sn_target target = sn_target_of(deformer, output);
    size_t left = deformer->block_count - first_block;
    deformer->kernel(palette, &target, first_block,
                     first_block + (block_count < left ? block_count : left));
}
