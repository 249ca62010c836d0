/*
 * The test bar of Ramirez Flores and Susin, Segmentation-based skinning, 2015: closed, 2 by 2
 * across, from y = 0 to `length`, with the joints j0 to j4 evenly along it and Gaussian weights.
 */
#ifndef SCENES_BAR_H
#define SCENES_BAR_H

#include "model/character.h"

typedef struct test_bar {
    float length;   /* 0: 8 */
    int rings;      /* intervals along it; 0: 128 */
    int side_steps; /* intervals across each side; 0: 16 */
    bool normals;
} test_bar;

/* Destroyed when the job ends. */
const sinew_character *bar_character(sn_job *job, test_bar bar);

#endif
