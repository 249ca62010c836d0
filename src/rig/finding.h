/* From a character to a skeleton: the stages of skeleton/, put together as the options say. */
#ifndef SN_RIG_FINDING_H
#define SN_RIG_FINDING_H

#include "skeleton/curve.h"
#include "skeleton/shape.h"
#include <sinew/rig.h>

typedef struct sn_finding {
    sinew_skeleton skeleton; /* in model space */
    affine placement;
    sinew_skeleton_report report;
} sn_finding;

/* A caller's options, or NULL, checked. */
sinew_skeleton_options sn_skeleton_options_read(sn_job *job, const sinew_skeleton_options *given);

/* The solid, mirror planes and markers that those options ask for. */
sn_shape sn_shape_for(sn_job *job, const sn_surface *surface,
                      const sinew_skeleton_options *options);

/* In extractors.c. */
sn_curve sn_extract_curve(sn_job *job, const sn_shape *shape,
                          const sinew_skeleton_options *options);

sn_finding sn_find_skeleton(sn_job *job, const sn_surface *surface,
                            const sinew_skeleton_options *options);

#endif
