/* Decides which body plan a shape has, by the best readings of one or several curve skeletons. */
#ifndef SN_SKELETON_RECOGNITION_H
#define SN_SKELETON_RECOGNITION_H

#include "skeleton/reading.h"
#include <sinew/rig.h>

typedef struct sn_recognition {
    sinew_body body;
    const sn_shape *shape; /* the one that was read */
    const sn_medial *medial;
    sn_reading reading;  /* of a free body, only its cost */
    sn_reading branches; /* the same limbs, in the tree that shows the tail, ears and wings */
    float confidence;
    const char *doubt; /* what is unsure and what would settle it, or NULL */
} sn_recognition;

/* `curve` is an extractor's; with NULL, the solid is traced, in further ways if the first is
   unclear. A `wanted` body other than auto is always granted. */
sn_recognition sn_recognise_body(sn_job *job, const sn_shape *shape, const sn_curve *curve,
                                 sinew_body wanted);

/* In stand_in.c: a reading for a shape that shows no limbs, from the markers and its upright box.
 */
sn_reading sn_stand_in_reading(sn_job *job, const sn_shape *shape, sn_plan plan);

/* The medial tree with two legs drawn in place of an upright column; NULL if there is none. */
const sn_medial *sn_stand_in_legs(sn_job *job, const sn_shape *shape, const sn_medial *medial);

#endif
