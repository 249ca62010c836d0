/* The table of curve skeleton extractors. */
#include "rig/finding.h"

#include "skeleton/branches.h"
#include "skeleton/contraction/contraction.h"
#include "skeleton/principal_axis/principal_axis.h"
#include "skeleton/thinning.h"
#include "skeleton/tracing.h"
#include "skin/skin.h"

typedef sn_curve extractor_fn(sn_job *job, const sn_shape *shape,
                              const sinew_skeleton_options *options);

static sn_curve by_tracing(sn_job *job, const sn_shape *shape,
                           const sinew_skeleton_options *options) {
    (void)options;
    return sn_trace_curve(job, &shape->solid, sn_trace_root(&shape->solid), SN_WALLS_DEAR);
}

static sn_curve by_thinning(sn_job *job, const sn_shape *shape,
                            const sinew_skeleton_options *options) {
    (void)options;
    return sn_thinning_curve(job, &shape->solid);
}

static sn_curve by_contraction(sn_job *job, const sn_shape *shape,
                               const sinew_skeleton_options *options) {
    return sn_contract(job, shape->surface, options->joint_count);
}

/* The paper has an artist divide the mesh. Ours are the regions of a first, free skeleton. */
static uint32_t *segmented_parts(sn_job *job, const sn_shape *shape) {
    sn_curve curve =
        sn_trace_curve(job, &shape->solid, sn_trace_root(&shape->solid), SN_WALLS_DEAR);
    sn_medial medial = sn_medial_build(job, &curve, &shape->solid);
    sn_sketch sketch = sn_fit_free(job, shape, &medial);
    sinew_skeleton skeleton = sn_sketch_skeleton(job, &sketch, shape, SN_VRM);
    sinew_bind_options defaults = sn_bind_options_read(job, NULL);
    return sn_labels_from_regions(job, shape->surface,
                                  sn_segment_surface(job, shape->surface, &skeleton, &defaults));
}

static sn_curve by_principal_axes(sn_job *job, const sn_shape *shape,
                                  const sinew_skeleton_options *options) {
    const uint32_t *labels = options->axis_parts == SINEW_AXIS_PARTS_FILE ? shape->surface->parts
                             : options->axis_parts == SINEW_AXIS_PARTS_AUTO
                                 ? sn_file_part_labels(job, shape->surface)
                                 : NULL;
    sn_axis_options axes = {.method = (sn_axis_method)options->axis_method,
                            .refinement = (sn_axis_refinement)options->axis_refinement,
                            .largest_turn = sn_radians(options->axis_turn),
                            .minor_axes = options->axis_minor};
    return sn_principal_axis_curve(job, shape->surface,
                                   labels ? labels : segmented_parts(job, shape), &axes);
}

sn_curve sn_extract_curve(sn_job *job, const sn_shape *shape,
                          const sinew_skeleton_options *options) {
    static extractor_fn *const EXTRACTORS[] = {
        [SINEW_EXTRACT_AUTO] = by_tracing,
        [SINEW_EXTRACT_THINNING] = by_thinning,
        [SINEW_EXTRACT_CONTRACTION] = by_contraction,
        [SINEW_EXTRACT_PRINCIPAL_AXIS] = by_principal_axes,
    };
    return EXTRACTORS[options->extractor](job, shape, options);
}
