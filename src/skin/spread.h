/* Spreading weights over the surface from the vertices that hold some. */
#ifndef SN_SKIN_SPREAD_H
#define SN_SKIN_SPREAD_H

#include "geometry/laplacian.h"
#include "skin/blend.h"

/*
 * Solves (L + H) w = H p for every bone with one factorisation, where H holds the `grips` and p the
 * `sources`, one of each a vertex. Each connected piece of L needs some grip. The results are
 * normalised.
 */
sn_blend *sn_spread_weights(sn_job *job, const sn_laplacian *laplacian, const float *grips,
                            const sn_blend *sources, int bone_count);

#endif
