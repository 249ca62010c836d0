/* Swords, shields, capes and plinths, which hide a body's limbs or pose as further ones. */
#ifndef SN_SKELETON_PROPS_H
#define SN_SKELETON_PROPS_H

#include "skeleton/recognition.h"

/* Reads the shape again without whatever looks like a prop, and returns the better recognition.
   The arguments are those that gave `dressed`. */
sn_recognition sn_recognise_under_props(sn_job *job, const sn_recognition *dressed,
                                        sinew_body wanted, int resolution);

#endif
