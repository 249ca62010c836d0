/* Symmetric weights for symmetric characters, however their two sides are triangulated. */
#ifndef SN_SKIN_MIRROR_H
#define SN_SKIN_MIRROR_H

#include "skin/binding.h"

/* If the bones mirror each other in some plane, averages each vertex's blend with that at its
   mirror image, wherever the surface is symmetric too. An image lies on a shell of the same level.
 */
void sn_mirror_weights(sn_job *job, const sn_binding *binding, const uint32_t *levels,
                       sn_blend *blends);

#endif
