/* Joints along a stretch of curve: at its bends, and about as close as an artist would set them. */
#ifndef SN_SKELETON_CHAIN_H
#define SN_SKELETON_CHAIN_H

#include "skeleton/path.h"

/* The first is the stretch's start and the last its end, so there are at least two. */
typedef struct sn_chain {
    int count;
    float *places;
    vec3 *points;
} sn_chain;

/* With `bones` 0, their number follows from the stretch's length and thickness. */
sn_chain sn_chain_along(sn_job *job, const sn_path *path, float from, float to, int bones);

#endif
