/* The segmentations and the weightings. Each gives one result for each vertex of the surface. */
#ifndef SN_SKIN_METHODS_H
#define SN_SKIN_METHODS_H

#include "skin/sight.h"

/* A region is a bone's number. `sight` is there only for the methods that skin.c says need it. */
typedef uint32_t *sn_segment_fn(sn_job *job, const sn_binding *binding, const sn_sight *sight);
typedef sn_blend *sn_weigh_fn(sn_job *job, const sn_binding *binding, const sn_sight *sight,
                              const uint32_t *regions);

sn_segment_fn sn_segment_by_sight, sn_segment_nearest, sn_segment_visible, sn_segment_grow,
    sn_segment_planes;
sn_weigh_fn sn_weigh_by_diffusion, sn_weigh_rigid, sn_weigh_gaussian, sn_weigh_atlas,
    sn_weigh_geodesic;

#endif
