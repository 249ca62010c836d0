/* A four-legged animal's joints, from a reading of its limbs. */
#ifndef SN_SKELETON_QUADRUPED_H
#define SN_SKELETON_QUADRUPED_H

#include "skeleton/reading.h"
#include "skeleton/sketch.h"

sn_sketch sn_fit_quadruped(sn_job *job, const sn_shape *shape, const sn_reading *reading);

#endif
