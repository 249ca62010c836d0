/* The curve skeleton of Ramirez Flores's thesis, chapter 2: a solid, thinned to lines of voxels. */
#ifndef SN_SKELETON_THINNING_H
#define SN_SKELETON_THINNING_H

#include "geometry/voxel_solid.h"
#include "skeleton/curve.h"

enum { SN_THINNING_RESOLUTION = 155 }; /* voxels along the longest side: 0.65% of the height */

/* For each voxel, whether it is left. What is left has the solid's pieces, tunnels and cavities. */
bool *sn_thin_solid(sn_job *job, const sn_solid *solid);

/* The thinned solid as a smooth tree, without loops or twigs. */
sn_curve sn_thinning_curve(sn_job *job, const sn_solid *solid);

#endif
