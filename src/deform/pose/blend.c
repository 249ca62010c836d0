/* LBS, DQS and SLBS for a poser: the runtime on all cores, or the GPU. */
#include "base/parallel.h"
#include "deform/pose/backend.h"
#include "deform/pose/swell.h"
#include "model/bake.h"

enum { BLOCKS_A_TASK = 2048 };

typedef struct blender {
    sinew_deformer *deformer;
    sinew_palette *palette;
    sn_swell *swell;           /* NULL unless volume is preserved */
    sinew_palette *at_rest;    /* with `swell` */
    const sn_pose_device *gpu; /* or NULL */
    sinew_gpu_deformer *on_gpu;
} blender;

static void prepare(sn_job *job, const sinew_character *character,
                    const sinew_poser_options *options, void **state) {
    blender *own = *state = sn_result_alloc(job, sizeof *own);
    sn_bound_mesh mesh = sn_bound_mesh_build(job, character);
    own->deformer = sn_deformer_create(job, character, &mesh,
                                       (sinew_deformer_options){.deform = options->deform});
    own->palette = sn_palette_create(job, own->deformer);
    if (options->preserve_volume) {
        own->swell = sn_swell_create(job, &mesh);
        own->at_rest = sn_palette_create(job, own->deformer);
    }
    own->gpu = (const sn_pose_device *)options->gpu;
    if (own->gpu)
        SN_DELEGATE(job, own->gpu->create_deformer, options->gpu, own->deformer, &own->on_gpu);
}

static void destroy(void *state) {
    blender *own = state;
    if (own->on_gpu)
        own->gpu->destroy_deformer(own->on_gpu);
    sn_result_free(own->swell);
    sinew_palette_destroy(own->at_rest);
    sinew_palette_destroy(own->palette);
    sinew_deformer_destroy(own->deformer);
    sn_result_free(own);
}

static void follow(void *state, const sinew_transform *pose, bool first) {
    const blender *own = state;
    if (first)
        sinew_palette_forget_twist(own->palette);
    if (own->deformer->deform == SINEW_DEFORM_SLBS)
        sinew_palette_update(own->palette, pose, NULL);
}

typedef struct shared_frame {
    const sinew_palette *palette;
    const sinew_deform_output *output;
} shared_frame;

static void deform_range(sn_job *worker, void *shared, size_t begin, size_t end) {
    const shared_frame *frame = shared;
    (void)worker;
    sinew_palette_deform(frame->palette, frame->output, begin, end - begin);
}

static void deform_on_all_cores(sn_job *job, const sinew_palette *palette,
                                const sinew_deform_output *output) {
    sn_parallel_for(job, palette->deformer->block_count, BLOCKS_A_TASK, deform_range,
                    &(shared_frame){palette, output});
}

static double unposed_volume(sn_job *job, const blender *own, const sn_solid *solid,
                             const float *morph_weights) {
    vec3 *positions = SN_NEW(job, vec3, own->deformer->vertex_count);
    sinew_palette_update(own->at_rest, NULL, morph_weights);
    deform_on_all_cores(job, own->at_rest,
                        &(sinew_deform_output){.struct_size = sizeof(sinew_deform_output),
                                               .positions = (float *)positions});
    double volume = sn_solid_volume(solid, positions);
    sn_free(job, positions);
    return volume;
}

/* Morph targets and scales are meant to change the volume. */
static double wanted_volume(sn_job *job, const blender *own, const sn_posture *posture) {
    double volume = posture->rest_volume;
    size_t morph_count = own->deformer->morph_count;
    if (morph_count > 0)
        volume += unposed_volume(job, own, posture->solid, posture->morph_weights) -
                  unposed_volume(job, own, posture->solid, SN_NEW(job, float, morph_count));
    double rest_bulk = sn_swell_bulk(own->swell, own->at_rest);
    return rest_bulk != 0 ? volume * sn_swell_bulk(own->swell, own->palette) / rest_bulk : volume;
}

/* Baking lists the vertex sets in the order of the deformer's vertices. */
static sinew_character still_draft(sn_job *job, const sinew_character *character, vec3 *positions,
                                   vec3 *normals, sn_tangent *tangents) {
    sinew_character draft = sn_character_baked(job, character, NULL);
    draft.clip_count = 0;
    size_t first = 0;
    for (sn_mesh *mesh = draft.meshes; mesh < draft.meshes + draft.mesh_count; mesh++) {
        mesh->target_count = 0;
        mesh->target_names = NULL;
        mesh->target_weights = NULL;
        for (int s = 0; s < mesh->vertex_set_count; s++) {
            sn_vertices *vertices = &mesh->vertex_sets[s];
            vertices->positions = positions + first;
            vertices->normals = vertices->normals ? normals + first : NULL;
            vertices->tangents = vertices->tangents ? tangents + first : NULL;
            first += vertices->count;
        }
    }
    return draft;
}

static sinew_character deform(sn_job *job, void *state, const sn_posture *posture) {
    const blender *own = state;
    size_t count = own->deformer->vertex_count;
    vec3 *positions = SN_NEW(job, vec3, count), *normals = SN_NEW(job, vec3, count);
    sn_tangent *tangents = SN_NEW(job, sn_tangent, own->deformer->first_tangent_row ? count : 0);
    sinew_deform_output output = {.struct_size = sizeof output,
                                  .positions = (float *)positions,
                                  .normals = (float *)normals,
                                  .tangents = (float *)tangents};
    sinew_palette_update(own->palette, posture->pose, posture->morph_weights);
    if (own->gpu) {
        SN_DELEGATE(job, own->gpu->apply_deformer, own->on_gpu, own->palette, 0);
        SN_DELEGATE(job, own->gpu->read_deformer, own->on_gpu, &output);
    } else {
        deform_on_all_cores(job, own->palette, &output);
    }
    if (own->swell)
        sn_swell_to_volume(job, own->swell, own->palette, posture->solid,
                           wanted_volume(job, own, posture), positions);
    for (size_t v = 0; v < count; v++) {
        if (!vec3_is_finite(positions[v]))
            sn_fail(job, SINEW_ERROR_DATA, "the pose puts vertex %zu at infinity", v);
        /* Where the skin collapses there is no direction left, and files want unit vectors. */
        normals[v] = vec3_unit_or(normals[v], vec3_axis(1));
        if (own->deformer->first_tangent_row)
            tangents[v].direction = vec3_unit_or(tangents[v].direction, vec3_axis(0));
    }
    return still_draft(job, posture->character, positions, normals, tangents);
}

const sn_pose_backend sn_blend_backend = {prepare, follow, deform, destroy};
