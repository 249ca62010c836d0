#include "render/stage.h"

#include "model/joint_names.h"
#include "render/paint.h"
#include "render/patched.h"
#include "skin/skin.h"
#include <sinew/clip.h>

/* VRM names also find the joints of other people's rigs. */
static int named_joint(sn_job *job, const sinew_skeleton *skeleton, const char *name) {
    if (!name)
        return -1;
    int joint = sinew_skeleton_find_joint(skeleton, name), humanoid[SN_HUMANOID_JOINTS];
    if (joint < 0 && sn_humanoid_by_role(name) >= 0) {
        sn_find_humanoid_joints(job, skeleton, humanoid);
        joint = humanoid[sn_humanoid_by_role(name)];
    }
    if (joint < 0)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "has no joint '%s'", name);
    return joint;
}

static const uint16_t *segment(sn_job *job, const sn_stage *stage, const sn_figure *figure) {
    sn_mark mark = sn_scratch_mark(job);
    sinew_bind_options options = sn_bind_options_read(job, stage->options->regions);
    sn_surface surface = sn_surface_build(job, figure);
    const uint16_t *regions = sn_segment_figure(job, figure, &surface, stage->skeleton, &options);
    SN_RELEASE_KEEPING(job, mark, regions);
    return regions;
}

static void paint(sn_job *job, sn_stage *stage, const sn_figure *figure, sn_weights weights) {
    sinew_show show = stage->options->show;
    const vec3 *joint_colors = sn_joint_colors(job, stage->skeleton);
    if (show == SINEW_SHOW_WEIGHTS && weights.influences == 0)
        sn_fail(job, SINEW_ERROR_DATA, "has no weights; rig it first");
    if (show == SINEW_SHOW_MESH || show == SINEW_SHOW_MOTION)
        sn_model_dress(job, &stage->rest, stage->character, figure);
    else if (show == SINEW_SHOW_REGIONS)
        sn_paint_regions(&stage->rest, segment(job, stage, figure), joint_colors);
    else if (stage->options->joint)
        sn_paint_heat(job, &stage->rest, weights,
                      named_joint(job, stage->skeleton, stage->options->joint));
    else if (show == SINEW_SHOW_WEIGHTS)
        sn_paint_weights(&stage->rest, weights, joint_colors);
}

/* The poser's calls are steps of this one, and report no progress of their own. */
static sinew_context inner_context(const sn_job *job) {
    sinew_context context = *sn_job_context(job);
    context.progress = NULL;
    return context;
}

static void check_inner(sn_job *job, sinew_status status, const sinew_error *error) {
    if (status == SINEW_OK)
        return;
    sn_set_subject(job, NULL); /* the message names it already */
    sn_fail(job, status, "%s", error->message);
}

static void destroy_poser(void *poser) { sinew_poser_destroy(poser); }
static void destroy_character(void *character) { sinew_character_destroy(character); }

static void prepare_pose(sn_job *job, sn_stage *stage) {
    const sinew_preview_options *options = stage->options;
    sn_read_sized(job, &stage->pose, sizeof stage->pose, options->pose);
    if (options->skeleton)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "a skeleton other than its own is shown only at rest");
    if (options->show == SINEW_SHOW_MOTION && !stage->pose.clip)
        stage->pose.clip = sinew_character_clip(stage->character, 0);
    if (options->show == SINEW_SHOW_MOTION && !stage->pose.clip)
        sn_fail(job, SINEW_ERROR_DATA, "has no clip; animate it first");
    if (stage->rest.vertex_count == 0 && !stage->pose.pose && stage->pose.turn_count == 0)
        return; /* a motion file: its clip is sampled directly */
    sinew_context context = inner_context(job);
    sinew_error error;
    check_inner(
        job,
        sinew_poser_create(&context, stage->character, options->deformer, &stage->poser, &error),
        &error);
    sn_defer(job, destroy_poser, stage->poser);
}

sn_stage sn_stage_build(sn_job *job, const sinew_character *character,
                        const sinew_preview_options *options) {
    sn_figure figure = sn_figure_build(job, character, NULL);
    sn_stage stage = {.character = character,
                      .options = options,
                      .skeleton = options->skeleton ? options->skeleton : &character->skeleton,
                      .rest = sn_model_of(job, character, &figure)};
    bool has_bones =
        options->show == SINEW_SHOW_SKELETON || options->bones || figure.triangle_count == 0;
    if (figure.triangle_count == 0 && stage.skeleton->joint_count == 0)
        sn_fail(job, SINEW_ERROR_DATA, "has neither triangles nor joints to draw");
    if (stage.skeleton->joint_count == 0 && (has_bones || options->show == SINEW_SHOW_REGIONS))
        sn_fail(job, SINEW_ERROR_DATA, "has no skeleton; rig it first");
    if (options->skeleton && options->show == SINEW_SHOW_WEIGHTS)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "its weights belong to its own skeleton");
    stage.focus = named_joint(job, stage.skeleton, options->focus);

    sn_weights weights =
        options->skeleton ? (sn_weights){0} : sn_figure_weights(job, character, &figure);
    paint(job, &stage, &figure, weights);
    if (has_bones)
        stage.looks = sn_bone_looks(job, stage.skeleton, &figure, weights);
    if (options->pose || options->show == SINEW_SHOW_MOTION)
        prepare_pose(job, &stage);
    return stage;
}

static sn_model patched_body(sn_job *job, const sn_stage *stage, const sinew_patch_frame *frame) {
    sn_model body = sn_model_patched(job, &stage->rest, frame);
    if (stage->options->show != SINEW_SHOW_WEIGHTS && stage->options->show != SINEW_SHOW_REGIONS)
        sn_tint_patches(job, &body, frame);
    return body;
}

static sn_model posed_body(sn_job *job, const sn_stage *stage, double time) {
    sinew_context context = inner_context(job);
    sinew_pose_desc pose = stage->pose;
    pose.struct_size = sizeof pose;
    pose.time = time;
    const sinew_patch_frame *frame;
    sinew_character *posed = NULL;
    sinew_error error;
    check_inner(job, sinew_poser_evaluate(&context, stage->poser, &pose, &posed, NULL, &error),
                &error);
    sn_defer(job, destroy_character, posed);
    if (sinew_poser_patcher(stage->poser, &frame))
        return patched_body(job, stage, frame);
    sn_figure figure = sn_figure_build(job, posed, NULL);
    sn_model body = stage->rest;
    body.positions = figure.positions;
    body.normals = sn_model_normals(job, posed, &figure);
    return body;
}

sn_shot sn_stage_shoot(sn_job *job, const sn_stage *stage, double time) {
    int joint_count = stage->skeleton->joint_count;
    sn_model body = stage->poser ? posed_body(job, stage, time) : stage->rest;
    sinew_transform *sampled = SN_NEW(job, sinew_transform, joint_count);
    sinew_clip_sample(stage->pose.clip, stage->skeleton, (float)time, sampled);
    affine *world = SN_NEW(job, affine, joint_count);
    sinew_skeleton_world_matrices(stage->skeleton,
                                  stage->poser ? sinew_poser_pose(stage->poser) : sampled, world);
    return (sn_shot){body, world};
}

sn_scene sn_stage_scene(sn_job *job, const sn_stage *stage, const sn_shot *shot, float size) {
    sn_scene scene = {.body = shot->body,
                      .wireframe = stage->options->wireframe,
                      .pale = stage->options->show == SINEW_SHOW_SKELETON};
    if (stage->looks)
        scene.bones = sn_bones_model(job, stage->skeleton, stage->looks, shot->world, size);
    if (scene.body.triangle_count == 0) /* the bones stand in, and cast the shadow */
        scene = (sn_scene){.body = scene.bones};
    return scene;
}
