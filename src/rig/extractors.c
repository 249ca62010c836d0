/* The table of curve skeleton extractors. */
#include "rig/finding.h"

#include "skeleton/branches.h"
//#include "skeleton/contraction/contraction.h"
#include "skeleton/principal_axis/principal_axis.h"
#include "skeleton/thinning.h"
#include "skeleton/tracing.h"
#include "skin/skin.h"

typedef sn_curve extractor_fn(sn_job *job, const sn_shape *shape,
                              const sinew_skeleton_options *options);

static sn_curve by_tracing(sn_job *job, const sn_shape *shape,
                           const sinew_skeleton_options *options) {
    (void)options;
    return sn_trace_curve(job, &shape->solid, sn_trace_root(&shape->solid), true);
}

static sn_curve by_thinning(sn_job *job, const sn_shape *shape,
                            const sinew_skeleton_options *options) {
    (void)options;
    return sn_thinning_curve(job, &shape->solid);
}

sn_curve sn_extract_curve(sn_job *job, const sn_shape *shape,
                          const sinew_skeleton_options *options) {
    static extractor_fn *const EXTRACTORS[] = {
        [SINEW_EXTRACT_AUTO] = by_tracing,
        [SINEW_EXTRACT_THINNING] = by_thinning,
        [SINEW_EXTRACT_CONTRACTION] = by_thinning,
        [SINEW_EXTRACT_PRINCIPAL_AXIS] = by_thinning,
    };
    return EXTRACTORS[options->extractor](job, shape, options);
}
