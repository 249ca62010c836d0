/* The public calls of sinew/rig.h. */
#include "rig/finding.h"

#include "skin/skin.h"

typedef struct rig_call {
    const sinew_character *character;
    const sinew_skeleton_options *skeleton_options;
    const sinew_bind_options *bind_options;
    sinew_skeleton **skeleton;
    sinew_character **rigged;
    sinew_skeleton_report *report;
} rig_call;

typedef struct body {
    sinew_skeleton_options options;
    sn_figure figure;
    sn_surface surface;
} body;

static body prepare(sn_job *job, const rig_call *call) {
    const sinew_character *character = call->character;
    SN_REQUIRE_ARGUMENT(job, character);
    body prepared = {.options = sn_skeleton_options_read(job, call->skeleton_options)};
    sn_set_subject(job, character->name);
    prepared.figure = sn_figure_build(job, character, NULL);
    prepared.surface = sn_surface_build(job, &prepared.figure);
    return prepared;
}

static void find_skeleton(sn_job *job, void *arguments) {
    const rig_call *call = arguments;
    sinew_skeleton **skeleton = call->skeleton;
    SN_REQUIRE_ARGUMENT(job, skeleton);
    *skeleton = NULL;
    body prepared = prepare(job, call);
    sn_finding found = sn_find_skeleton(job, &prepared.surface, &prepared.options);
    *skeleton = sn_skeleton_publish(job, &found.skeleton);
    sn_write_sized(call->report, &found.report, sizeof found.report);
}

sinew_status sinew_find_skeleton(const sinew_context *context, const sinew_character *character,
                                 const sinew_skeleton_options *options, sinew_skeleton **skeleton,
                                 sinew_skeleton_report *report, sinew_error *error) {
    return sn_run(context, error, find_skeleton,
                  &(rig_call){character, options, .skeleton = skeleton, .report = report});
}

static void find_curve(sn_job *job, void *arguments) {
    enum { MOST_POINTS = 4000 };
    const rig_call *call = arguments;
    sinew_skeleton **curve = call->skeleton;
    SN_REQUIRE_ARGUMENT(job, curve);
    *curve = NULL;
    body prepared = prepare(job, call);
    sn_shape shape = sn_shape_for(job, &prepared.surface, &prepared.options);
    sn_progress(job, "curve", 0);
    sn_curve extracted = sn_extract_curve(job, &shape, &prepared.options);
    sn_curve even = sn_curve_resampled(job, &extracted, 0.01f);

    sinew_skeleton points = {sn_min_int(even.count, MOST_POINTS), SN_NEW(job, sn_node, even.count)};
    for (int n = 0; n < points.joint_count; n++) {
        int parent = even.nodes[n].parent;
        vec3 from = parent < 0
                        ? (vec3){0, 0, 0}
                        : sn_surface_to_model(&prepared.surface, even.nodes[parent].position);
        points.joints[n] = sn_node_named(sn_format(job, "point%d", n), parent);
        points.joints[n].rest.translation =
            vec3_sub(sn_surface_to_model(&prepared.surface, even.nodes[n].position), from);
        points.joints[n].deforms = true;
    }
    *curve = sn_skeleton_publish(job, &points);
}

sinew_status sinew_find_curve(const sinew_context *context, const sinew_character *character,
                              const sinew_skeleton_options *options, sinew_skeleton **curve,
                              sinew_error *error) {
    return sn_run(context, error, find_curve, &(rig_call){character, options, .skeleton = curve});
}

static void rig(sn_job *job, void *arguments) {
    const rig_call *call = arguments;
    sinew_character **rigged = call->rigged;
    SN_REQUIRE_ARGUMENT(job, rigged);
    *rigged = NULL;
    sinew_bind_options bind_options = sn_bind_options_read(job, call->bind_options);
    body prepared = prepare(job, call);
    const sinew_character *character = call->character;
    if (character->skin_count > 0)
        sn_warn(job, "its rig of %d joints%s is replaced; to keep the skeleton, bind instead",
                character->skeleton.joint_count,
                character->clip_count > 0 ? ", with its clips," : "");

    /* The voxels and the curves make room for the weights. */
    sn_mark mark = sn_scratch_mark(job);
    sn_finding found = sn_find_skeleton(job, &prepared.surface, &prepared.options);
    sinew_skeleton *skeleton = sn_skeleton_publish(job, &found.skeleton);
    sn_release(job, mark);
    sn_defer(job, sn_result_free, skeleton);

    sinew_character draft = sn_skin_character(job, character, &prepared.figure, &prepared.surface,
                                              skeleton, found.placement, &bind_options);
    *rigged = sn_character_publish(job, &draft);
    sn_write_sized(call->report, &found.report, sizeof found.report);
}

sinew_status sinew_rig(const sinew_context *context, const sinew_character *character,
                       const sinew_skeleton_options *skeleton_options,
                       const sinew_bind_options *bind_options, sinew_character **rigged,
                       sinew_skeleton_report *report, sinew_error *error) {
    return sn_run(
        context, error, rig,
        &(rig_call){character, skeleton_options, bind_options, .rigged = rigged, .report = report});
}
