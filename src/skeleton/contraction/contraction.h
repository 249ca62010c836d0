/*
 * Madaras, Extraction of skinning data by mesh contraction with Collada 1.5 support, which builds
 * on Au, Tai, Chu, Cohen-Or and Lee, Skeleton extraction by mesh contraction, 2008.
 */
#ifndef SN_SKELETON_CONTRACTION_H
#define SN_SKELETON_CONTRACTION_H

#include "geometry/surface.h"
#include "skeleton/curve.h"

/* A tree of exactly `point_count` control points, rooted at the one with the largest volume.
   With 0 it has those that the shape needs: its ends, forks and bends, and a few along each limb.
   Reports the progress of the stage "skeleton" up to one half. */
sn_curve sn_contract(sn_job *job, const sn_surface *surface, int point_count);

#endif
