#include "deform/pose/path.h"
#include "deform/pose/volume.h"
#include "model/figure.h"

#include <sinew/clip.h>

struct sinew_poser {
    const sinew_character *character;
    sinew_deform deform;
    sn_pose_path path; /* which holds the backend and its state */
    sn_solid solid;
    double rest_volume;
};

static const sn_pose_backend *choose_backend(sn_job *job, const sinew_poser_options *options) {
    if ((unsigned)options->deform > SINEW_DEFORM_PATCH)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "there is no deformer %d", (int)options->deform);
    if (options->deform != SINEW_DEFORM_PATCH)
        return &sn_blend_backend;
    if (options->preserve_volume)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "volume is preserved for lbs, dqs and slbs, not patch");
    return &sn_patch_backend;
}

static void pack_poser(sn_packer *packer, const void *source) {
    sinew_poser *poser = sn_pack_editable(packer, source, 1, sizeof *poser);
    SN_PACK(packer, poser->path.pose, poser->path.skeleton->joint_count);
    SN_PACK(packer, poser->path.helper_twists, poser->path.skeleton->joint_count);
    SN_PACK(packer, poser->solid.triangles, 3 * poser->solid.triangle_count);
    SN_PACK(packer, poser->solid.rims, poser->solid.rim_count);
}

static sn_solid solid_of(sn_job *job, const sn_figure *figure) {
    return sn_solid_build(job, figure->positions, figure->vertex_count, figure->triangles,
                          figure->triangle_count);
}

typedef struct create_call {
    const sinew_character *character;
    const sinew_poser_options *options;
    sinew_poser **poser;
} create_call;

static void create(sn_job *job, void *arguments) {
    const create_call *call = arguments;
    const sinew_character *character = call->character;
    sinew_poser **poser = call->poser;
    SN_REQUIRE_ARGUMENT(job, poser);
    SN_REQUIRE_ARGUMENT(job, character);
    sinew_poser_options options;
    sn_read_sized(job, &options, sizeof options, call->options);
    const sn_pose_backend *backend = choose_backend(job, &options);
    sn_set_subject(job, character->name);
    const sinew_skeleton *skeleton = &character->skeleton;
    if (skeleton->joint_count == 0)
        sn_fail(job, SINEW_ERROR_DATA, "has no skeleton to pose; rig it first");
    if (sinew_character_vertex_count(character) == 0)
        sn_fail(job, SINEW_ERROR_DATA, "has no mesh to deform");

    sn_progress(job, "prepare", 0);
    sn_mark mark = sn_scratch_mark(job);
    sn_figure rest = sn_figure_build(job, character, NULL);
    sinew_poser draft = {.character = character,
                         .deform = options.deform,
                         .path = {.skeleton = skeleton,
                                  .pose = SN_NEW(job, sinew_transform, skeleton->joint_count),
                                  .helper_twists = SN_NEW(job, float, skeleton->joint_count),
                                  .follower = backend},
                         .solid = solid_of(job, &rest)};
    draft.rest_volume = sn_solid_volume(&draft.solid, rest.positions);
    sinew_skeleton_rest_pose(skeleton, draft.path.pose);
    *poser = sn_pack(job, pack_poser, &draft);
    sn_release(job, mark);
    backend->prepare(job, character, &options, &(*poser)->path.follower_state);
}

sinew_status sinew_poser_create(const sinew_context *context, const sinew_character *character,
                                const sinew_poser_options *options, sinew_poser **poser,
                                sinew_error *error) {
    if (poser)
        *poser = NULL;
    sinew_status status = sn_run(context, error, create, &(create_call){character, options, poser});
    if (status != SINEW_OK && poser) {
        sinew_poser_destroy(*poser);
        *poser = NULL;
    }
    return status;
}

void sinew_poser_destroy(sinew_poser *poser) {
    if (poser && poser->path.follower_state)
        poser->path.follower->destroy(poser->path.follower_state);
    sn_result_free(poser);
}

const sinew_transform *sinew_poser_pose(const sinew_poser *poser) {
    return poser ? poser->path.pose : NULL;
}

const sinew_patcher *sinew_poser_patcher(const sinew_poser *poser,
                                         const sinew_patch_frame **frame) {
    const sinew_patch_frame *last = NULL;
    const sinew_patcher *patcher = poser && poser->deform == SINEW_DEFORM_PATCH
                                       ? sn_patch_backend_result(poser->path.follower_state, &last)
                                       : NULL;
    if (frame)
        *frame = last;
    return patcher;
}

static void check_turn(sn_job *job, const sinew_turn *turn, size_t index, int joint_count) {
    if (turn->joint < 0 || turn->joint >= joint_count)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "turn %zu names joint %d of %d", index, turn->joint,
                joint_count);
    if (!isfinite(vec3_length(turn->axis)) || vec3_length(vec3_unit(turn->axis)) == 0)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "turn %zu has no axis", index);
    if (!(fabsf(turn->degrees) <= SINEW_MAX_TURN_DEGREES))
        sn_fail(job, SINEW_ERROR_ARGUMENT, "turn %zu is of %g degrees; the limit is %d", index,
                turn->degrees, SINEW_MAX_TURN_DEGREES);
}

static sinew_pose_desc read_desc(sn_job *job, const sinew_character *character,
                                 const sinew_pose_desc *given) {
    sinew_pose_desc desc;
    sn_read_sized(job, &desc, sizeof desc, given);
    int joint_count = character->skeleton.joint_count;
    bool own_clip = false;
    for (int c = 0; c < character->clip_count; c++)
        own_clip |= desc.clip == &character->clips[c];
    if (desc.clip && !own_clip)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "the clip is not one of the character's");
    if (desc.clip && desc.pose)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "give a clip or a pose, not both");
    if (!(fabs(desc.time) <= FLT_MAX))
        sn_fail(job, SINEW_ERROR_ARGUMENT, "the time is not finite");
    if (desc.turn_count > 0)
        SN_REQUIRE_ARGUMENT(job, desc.turns);
    for (size_t t = 0; t < desc.turn_count; t++)
        check_turn(job, &desc.turns[t], t, joint_count);
    if (desc.pose) /* it may be the poser's own, which the walk overwrites */
        desc.pose = SN_CLONE(job, sinew_transform, desc.pose, joint_count);
    return desc;
}

static sinew_pose_report measure(sn_job *job, const sinew_poser *poser,
                                 const sinew_character *posed) {
    sn_figure figure = sn_figure_build(job, posed, NULL);
    sn_solid solid = poser->deform == SINEW_DEFORM_PATCH ? solid_of(job, &figure) : poser->solid;
    double rest = poser->rest_volume, volume = sn_solid_volume(&solid, figure.positions);
    return (sinew_pose_report){.rest_volume = fabs(rest),
                               .volume = rest < 0 ? -volume : volume,
                               .volume_change = rest != 0 ? volume / rest - 1 : 0};
}

typedef struct evaluate_call {
    sinew_poser *poser;
    const sinew_pose_desc *desc;
    sinew_character **posed;
    sinew_pose_report *report;
} evaluate_call;

static void evaluate(sn_job *job, void *arguments) {
    const evaluate_call *call = arguments;
    sinew_poser *poser = call->poser;
    if (call->posed)
        *call->posed = NULL;
    SN_REQUIRE_ARGUMENT(job, poser);
    const sinew_character *character = poser->character;
    sinew_pose_desc desc = read_desc(job, character, call->desc);
    sn_set_subject(job, character->name);
    sn_progress(job, "deform", 0);

    sn_pose_path *path = &poser->path;
    sn_pose_path_walk(path, &desc);
    size_t morph_count = sinew_clip_sample_morph_weights(NULL, character, 0, NULL, 0);
    float *morph_weights = SN_NEW(job, float, morph_count);
    sinew_clip_sample_morph_weights(desc.clip, character, path->time, morph_weights, morph_count);
    sinew_character posed = path->follower->deform(
        job, path->follower_state,
        &(sn_posture){character, path->pose, morph_weights, &poser->solid, poser->rest_volume});

    if (call->report) {
        sinew_pose_report report = measure(job, poser, &posed);
        sn_write_sized(call->report, &report, sizeof report);
    }
    if (call->posed)
        *call->posed = sn_character_publish(job, &posed);
}

sinew_status sinew_poser_evaluate(const sinew_context *context, sinew_poser *poser,
                                  const sinew_pose_desc *desc, sinew_character **posed,
                                  sinew_pose_report *report, sinew_error *error) {
    return sn_run(context, error, evaluate, &(evaluate_call){poser, desc, posed, report});
}
