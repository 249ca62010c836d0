#include "skin/skin.h"

#include "base/limits.h"
#include "model/bake.h"
#include "skin/bones.h"
#include "skin/carry.h"
#include "skin/methods.h"
#include "skin/twist.h"

enum { USUAL_INFLUENCES = 4, MOST_TWIST_JOINTS = 8, MOST_GAUSSIAN_DEPTH = 16 };

static const struct segmentation {
    sn_segment_fn *run;
    bool needs_sight;
} SEGMENTATIONS[] = {[SINEW_SEGMENT_AUTO] = {sn_segment_by_sight, true},
                     [SINEW_SEGMENT_NEAREST] = {sn_segment_nearest, false},
                     [SINEW_SEGMENT_VISIBLE] = {sn_segment_visible, false},
                     [SINEW_SEGMENT_GROW] = {sn_segment_grow, false},
                     [SINEW_SEGMENT_PLANES] = {sn_segment_planes, false}};

static const struct weighting {
    sn_weigh_fn *run;
    bool needs_sight, needs_regions;
    int most_influences;
} WEIGHTINGS[] = {[SINEW_WEIGHTS_AUTO] = {sn_weigh_by_diffusion, true, true, SN_MAX_INFLUENCES},
                  [SINEW_WEIGHTS_RIGID] = {sn_weigh_rigid, false, true, 1},
                  [SINEW_WEIGHTS_GAUSSIAN] = {sn_weigh_gaussian, false, true, SN_MAX_INFLUENCES},
                  [SINEW_WEIGHTS_ATLAS] = {sn_weigh_atlas, false, true, SN_MAX_INFLUENCES},
                  [SINEW_WEIGHTS_GEODESIC] = {sn_weigh_geodesic, false, false, SN_MAX_INFLUENCES}};

static void check_range(sn_job *job, const char *name, double value, double least, double most) {
    if (!(value >= least && value <= most))
        sn_fail(job, SINEW_ERROR_ARGUMENT, "%s is %g, and must lie from %g to %g", name, value,
                least, most);
}

static void check_width(sn_job *job, const char *name, float value) {
    check_range(job, name, value, 0.01f, 10);
}

static void check_lists(sn_job *job, const sinew_bind_options *options) {
    for (size_t i = 0; i < options->soft_joint_count; i++) {
        SN_REQUIRE_ARGUMENT(job, options->soft_joints);
        SN_REQUIRE_ARGUMENT(job, options->soft_joints[i]);
        SN_REQUIRE_ARGUMENT(job, options->soft_joint_values);
        check_width(job, "a joint's softness", options->soft_joint_values[i]);
    }
    for (size_t i = 0; i < options->exclude_count; i++) {
        SN_REQUIRE_ARGUMENT(job, options->exclude);
        SN_REQUIRE_ARGUMENT(job, options->exclude[i]);
    }
}

sinew_bind_options sn_bind_options_read(sn_job *job, const sinew_bind_options *given) {
    sinew_bind_options options;
    sn_read_sized(job, &options, sizeof options, given);
    options.influences = options.influences ? options.influences : USUAL_INFLUENCES;
    options.softness = options.softness != 0 ? options.softness : SN_USUAL_SOFTNESS;
    options.gaussian_depth = options.gaussian_depth ? options.gaussian_depth : 1;
    options.gaussian_width = options.gaussian_width != 0 ? options.gaussian_width : 0.25f;

    check_range(job, "segmentation", options.segmentation, 0, SINEW_SEGMENT_PLANES);
    check_range(job, "weighting", options.weighting, 0, SINEW_WEIGHTS_GEODESIC);
    check_range(job, "distance", options.distance, 0, SINEW_DISTANCE_HARMONIC);
    check_range(job, "falloff", options.falloff, 0, SINEW_FALLOFF_LINEAR);
    check_range(job, "influences", options.influences, 1, SN_MAX_INFLUENCES);
    check_range(job, "twist_joints", options.twist_joints, 0, MOST_TWIST_JOINTS);
    check_range(job, "gaussian_depth", options.gaussian_depth, 1, MOST_GAUSSIAN_DEPTH);
    check_range(job, "reserved", options.reserved, 0, 0);
    check_width(job, "softness", options.softness);
    check_width(job, "gaussian_width", options.gaussian_width);
    check_lists(job, &options);
    return options;
}

static sn_binding prepare(sn_job *job, const sn_surface *surface, const sinew_skeleton *skeleton,
                          const sinew_bind_options *options) {
    sn_progress(job, "regions", 0);
    sn_binding binding = sn_binding_create(job, surface, options);
    sn_find_bones(job, &binding, skeleton);
    return binding;
}

uint16_t *sn_segment_surface(sn_job *job, const sn_surface *surface, const sinew_skeleton *skeleton,
                             const sinew_bind_options *options) {
    uint16_t *joints = SN_NEW(job, uint16_t, surface->vertex_count);
    sn_mark mark = sn_scratch_mark(job);
    const struct segmentation *segmentation = &SEGMENTATIONS[options->segmentation];
    sn_binding binding = prepare(job, surface, skeleton, options);
    sn_sight sight = segmentation->needs_sight ? sn_look_for_bones(job, &binding) : (sn_sight){0};
    const uint32_t *regions = segmentation->run(job, &binding, &sight);
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        joints[v] = (uint16_t)binding.bones[regions[v]].joint;
    sn_release(job, mark);
    return joints;
}

uint16_t *sn_segment_figure(sn_job *job, const sn_figure *figure, const sn_surface *surface,
                            const sinew_skeleton *skeleton, const sinew_bind_options *options) {
    uint16_t *joints = SN_NEW(job, uint16_t, figure->vertex_count);
    const uint16_t *regions = sn_segment_surface(job, surface, skeleton, options);
    for (uint32_t v = 0; v < figure->vertex_count; v++) {
        sn_blend votes = {0};
        for (int k = 0; k < 3; k++)
            sn_blend_add(&votes, regions[surface->anchors[v].vertices[k]],
                         surface->anchors[v].shares[k]);
        joints[v] = votes.bones[0];
    }
    sn_free(job, regions);
    return joints;
}

sn_weights sn_weigh_figure(sn_job *job, const sn_figure *figure, const sn_surface *surface,
                           const sinew_skeleton *skeleton, const sinew_bind_options *options) {
    sn_mark mark = sn_scratch_mark(job);
    const struct segmentation *segmentation = &SEGMENTATIONS[options->segmentation];
    const struct weighting *weighting = &WEIGHTINGS[options->weighting];
    sn_binding binding = prepare(job, surface, skeleton, options);
    bool needs_sight =
        weighting->needs_sight || (weighting->needs_regions && segmentation->needs_sight);
    sn_sight sight = needs_sight ? sn_look_for_bones(job, &binding) : (sn_sight){0};
    const uint32_t *regions =
        weighting->needs_regions ? segmentation->run(job, &binding, &sight) : NULL;

    sn_progress(job, "weights", 0);
    const sn_blend *blends = weighting->run(job, &binding, &sight, regions);
    sn_weights weights = sn_carry_weights(
        job, &binding, figure, blends, sn_min_int(options->influences, weighting->most_influences));
    SN_RELEASE_KEEPING(job, mark, weights.joints, weights.values);
    return weights;
}

sinew_character sn_skin_with_weights(sn_job *job, const sinew_character *character,
                                     const sn_figure *figure, const sinew_skeleton *skeleton,
                                     sn_weights weights, affine placement,
                                     const sinew_bind_options *options) {
    sn_twist_rig rig = {*skeleton, weights};
    if (options->twist_joints > 0)
        rig = sn_add_twist_helpers(job, skeleton, figure->positions, figure->vertex_count, weights,
                                   options->twist_joints, options->influences);
    return sn_character_skinned(job, character, &rig.skeleton, rig.weights, placement,
                                skeleton == &character->skeleton);
}

sinew_character sn_skin_character(sn_job *job, const sinew_character *character,
                                  const sn_figure *figure, const sn_surface *surface,
                                  const sinew_skeleton *skeleton, affine placement,
                                  const sinew_bind_options *options) {
    return sn_skin_with_weights(job, character, figure, skeleton,
                                sn_weigh_figure(job, figure, surface, skeleton, options), placement,
                                options);
}
