#include "rig/finding.h"

#include "model/joint_names.h"
#include "skeleton/branches.h"
#include "skeleton/humanoid/humanoid.h"
#include "skeleton/placement.h"
#include "skeleton/props.h"
#include "skeleton/quadruped.h"
#include "skeleton/recognition.h"
#include "skeleton/template/template.h"
#include "skeleton/thinning.h"
#include <string.h>

enum { LEAST_RESOLUTION = 16, MOST_RESOLUTION = 512, MOST_CONTROL_POINTS = 1000 };

static void check_choice(sn_job *job, const char *field, int value, int last) {
    if (value < 0 || value > last)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "the option %s cannot be %d", field, value);
}

static void check_markers(sn_job *job, const sinew_skeleton_options *options) {
    for (size_t m = 0; m < options->marker_count; m++) {
        SN_REQUIRE_ARGUMENT(job, options->marker_joints);
        SN_REQUIRE_ARGUMENT(job, options->marker_positions);
        SN_REQUIRE_ARGUMENT(job, options->marker_joints[m]);
        if (!vec3_is_finite(options->marker_positions[m]))
            sn_fail(job, SINEW_ERROR_ARGUMENT, "the marker for '%s' is not finite",
                    options->marker_joints[m]);
        for (size_t earlier = 0; earlier < m; earlier++)
            if (strcmp(options->marker_joints[earlier], options->marker_joints[m]) == 0)
                sn_fail(job, SINEW_ERROR_ARGUMENT, "there are two markers for '%s'",
                        options->marker_joints[m]);
    }
}

sinew_skeleton_options sn_skeleton_options_read(sn_job *job, const sinew_skeleton_options *given) {
    sinew_skeleton_options options;
    sn_read_sized(job, &options, sizeof options, given);
    check_choice(job, "body", options.body, SINEW_BODY_FREE);
    check_choice(job, "extractor", options.extractor, SINEW_EXTRACT_PRINCIPAL_AXIS);
    check_choice(job, "fit", options.fit, SINEW_FIT_LENGTH);
    check_choice(job, "names", options.names, SINEW_NAMES_UNREAL);
    check_choice(job, "joint_count", options.joint_count, MOST_CONTROL_POINTS);
    check_choice(job, "axis_parts", options.axis_parts, SINEW_AXIS_PARTS_SEGMENTED);
    check_choice(job, "axis_method", options.axis_method, SINEW_AXIS_BOUNDARY);
    check_choice(job, "axis_refinement", options.axis_refinement, SINEW_REFINE_NONE);
    check_choice(job, "reserved", options.reserved != 0, 0);
    if (!(options.axis_turn >= 0 && options.axis_turn <= 90))
        sn_fail(job, SINEW_ERROR_ARGUMENT, "the option axis_turn is 0 to 90 degrees");
    if (options.resolution != 0 &&
        (options.resolution < LEAST_RESOLUTION || options.resolution > MOST_RESOLUTION))
        sn_fail(job, SINEW_ERROR_ARGUMENT, "the resolution is %d to %d, not %d", LEAST_RESOLUTION,
                MOST_RESOLUTION, options.resolution);
    if (options.resolution == 0 && options.extractor == SINEW_EXTRACT_THINNING)
        options.resolution = SN_THINNING_RESOLUTION;
    if (options.joint_count > 0 && options.extractor != SINEW_EXTRACT_CONTRACTION)
        sn_fail(job, SINEW_ERROR_ARGUMENT,
                "only the contraction extractor takes a number of joints");
    check_markers(job, &options);
    return options;
}

sn_shape sn_shape_for(sn_job *job, const sn_surface *surface,
                      const sinew_skeleton_options *options) {
    const float farthest = 2; /* sizes from the middle */
    sn_marker *markers = SN_NEW(job, sn_marker, options->marker_count);
    for (size_t m = 0; m < options->marker_count; m++) {
        markers[m] = (sn_marker){options->marker_joints[m],
                                 sn_surface_from_model(surface, options->marker_positions[m])};
        if (!(vec3_length(markers[m].position) < farthest))
            sn_fail(job, SINEW_ERROR_ARGUMENT,
                    "the marker for '%s' lies far outside the mesh; markers are in the mesh's own "
                    "units",
                    markers[m].joint);
    }
    sn_shape shape = sn_shape_build(job, surface, options->resolution);
    shape.marker_count = (int)options->marker_count;
    shape.markers = markers;
    return shape;
}

/* A marker for a hand or a hind foot says what the body is. */
static sinew_body wanted_body(const sn_shape *shape, const sinew_skeleton_options *options) {
    for (int m = 0; options->body == SINEW_BODY_AUTO && m < shape->marker_count; m++) {
        const char *joint = shape->markers[m].joint;
        if (sn_humanoid_by_role(joint) >= SN_SHOULDER)
            return SINEW_BODY_HUMANOID;
        if (strstr(joint, "Front") || strstr(joint, "Hind"))
            return SINEW_BODY_QUADRUPED;
    }
    return options->body;
}

static sn_sketch fit_plan(sn_job *job, const sn_recognition *found,
                          const sinew_skeleton_options *options) {
    sn_humanoid_options humanoid = {options->fit == SINEW_FIT_LENGTH, !options->no_fingers};
    sn_sketch sketch = found->body == SINEW_BODY_HUMANOID
                           ? sn_fit_humanoid(job, found->shape, &found->reading, humanoid)
                           : sn_fit_quadruped(job, found->shape, &found->reading);
    if (!options->no_extra_chains)
        sn_add_extra_chains(job, &sketch, &found->branches);
    return sketch;
}

static sn_sketch fit_body(sn_job *job, const sn_recognition *found, const sn_curve *curve,
                          const sinew_skeleton_options *options) {
    if (found->body != SINEW_BODY_FREE)
        return fit_plan(job, found, options);
    /* These two extractors choose the joints themselves. */
    if (options->extractor == SINEW_EXTRACT_CONTRACTION ||
        options->extractor == SINEW_EXTRACT_PRINCIPAL_AXIS)
        return sn_sketch_from_curve(job, curve, options->extractor == SINEW_EXTRACT_CONTRACTION);
    return sn_fit_free(job, found->shape, found->medial);
}

/* The shape as sinew's own fit sees it under a template: with the markers that name humanoid
   joints, by their VRM names. */
static sn_shape shape_under_template(sn_job *job, sn_shape shape,
                                     const sinew_skeleton *template_skeleton) {
    int joints[SN_HUMANOID_JOINTS];
    sn_find_humanoid_joints(job, template_skeleton, joints);
    sn_marker *markers = SN_NEW(job, sn_marker, shape.marker_count);
    int count = 0;
    for (int m = 0; m < shape.marker_count; m++) {
        int joint = sinew_skeleton_find_joint(template_skeleton, shape.markers[m].joint),
            humanoid = sn_humanoid_by_role(shape.markers[m].joint);
        for (int h = 0; h < SN_HUMANOID_JOINTS && joint >= 0; h++)
            humanoid = joints[h] == joint ? h : humanoid;
        if (humanoid >= 0)
            markers[count++] =
                (sn_marker){sn_humanoid_name(job, humanoid, SN_VRM), shape.markers[m].position};
    }
    shape.markers = markers;
    shape.marker_count = sn_template_is_humanoid(job, template_skeleton) ? count : 0;
    return shape;
}

sn_finding sn_find_skeleton(sn_job *job, const sn_surface *surface,
                            const sinew_skeleton_options *options) {
    const sinew_skeleton *template_skeleton = options->template_skeleton;
    sn_progress(job, "voxels", 0);
    sn_shape marked = sn_shape_for(job, surface, options);
    sn_shape shape =
        template_skeleton ? shape_under_template(job, marked, template_skeleton) : marked;
    sinew_body wanted = template_skeleton && sn_template_is_humanoid(job, template_skeleton)
                            ? SINEW_BODY_HUMANOID
                            : wanted_body(&shape, options);

    sn_progress(job, "curve", 0);
    sn_curve curve = options->extractor == SINEW_EXTRACT_AUTO
                         ? (sn_curve){0}
                         : sn_extract_curve(job, &shape, options);
    sn_recognition found = sn_recognise_body(job, &shape, curve.count > 0 ? &curve : NULL, wanted);
    if (options->extractor == SINEW_EXTRACT_AUTO && wanted != SINEW_BODY_FREE)
        found = sn_recognise_under_props(job, &found, wanted, options->resolution);
    if (found.doubt && (!template_skeleton || wanted == SINEW_BODY_HUMANOID))
        sn_warn(job, "%s", found.doubt);

    sn_progress(job, "joints", 0);
    sn_sketch sketch = fit_body(job, &found, &curve, options);
    if (!template_skeleton)
        sn_sketch_pin(job, &sketch, &shape);
    sn_settle_axes(&sketch);
    sn_finding finding = {
        .skeleton = template_skeleton
                        ? sn_fit_template(job, &marked, &found, &sketch, template_skeleton,
                                          options->fit == SINEW_FIT_LENGTH)
                        : sn_sketch_skeleton(job, &sketch, &shape, (sn_naming)options->names),
        .placement = options->keep_placement ? affine_identity() : sn_placement(&sketch, &shape)};
    finding.report = (sinew_skeleton_report){
        .struct_size = sizeof finding.report,
        .body = template_skeleton ? SINEW_BODY_TEMPLATE : found.body,
        .confidence = found.confidence,
        .up = sketch.up,
        .front = sketch.front,
        .finger_counts = {sketch.finger_counts[0], sketch.finger_counts[1]},
        .extra_chain_count = template_skeleton ? 0 : sketch.extra_chain_count,
        .symmetric = sketch.mirror != NULL && !template_skeleton,
        .moved = finding.placement.y.y != 1 || finding.placement.z.z != 1,
        .placement = sn_rigid_between(affine_identity(), finding.placement)};
    return finding;
}
