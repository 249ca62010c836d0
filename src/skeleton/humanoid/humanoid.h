/* A humanoid's joints, from a reading of its limbs. */
#ifndef SN_SKELETON_HUMANOID_HUMANOID_H
#define SN_SKELETON_HUMANOID_HUMANOID_H

#include "skeleton/reading.h"
#include "skeleton/sketch.h"

typedef struct sn_humanoid_options {
    bool by_length; /* the thesis's template instead of anatomy */
    bool fingers;
} sn_humanoid_options;

sn_sketch sn_fit_humanoid(sn_job *job, const sn_shape *shape, const sn_reading *reading,
                          sn_humanoid_options options);

#endif
