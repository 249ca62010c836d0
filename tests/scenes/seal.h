/* Whether triangles make a closed, consistently oriented manifold. */
#ifndef SCENES_SEAL_H
#define SCENES_SEAL_H

#include "base/job.h"
#include <sinew/patch.h>

/* Degenerate triangles, edges that are not run along once in each direction, and vertices whose
   triangles are not one fan. Vertices count as one only where their positions are equal. */
size_t seal_flaws(sn_job *job, const sinew_patch_frame *frame);

#endif
