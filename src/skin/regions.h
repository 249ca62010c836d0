/* Steps that several segmentations share. A vertex without a region yet has SN_NONE. */
#ifndef SN_SKIN_REGIONS_H
#define SN_SKIN_REGIONS_H

#include "skin/binding.h"

uint32_t *sn_no_regions(sn_job *job, const sn_surface *surface);

/* Of bones that are equally near, as at a joint, the one that the point lies least beyond. */
int sn_nearest_bone(const sn_binding *binding, vec3 point);
/* The distance that decides it. */
float sn_bone_remoteness(const sn_bone *bone, vec3 point);

/* Gives each vertex without a region that of the nearest over the surface: within its shell if
   that has any, or else across the joins. If no vertex has one, the nearest bone decides. */
void sn_fill_regions(sn_job *job, const sn_binding *binding, uint32_t *regions);

/* Clears every piece of a region that has less than `least_share` of the area of that region's
   largest piece in the same shell. Returns each vertex's piece. */
uint32_t *sn_clear_islands(sn_job *job, const sn_binding *binding, uint32_t *regions,
                           float least_share);

/* Clears the pieces of regions that have strayed, as a hand's does onto the skirt beside it: those
   that no chain of neighbours related in the hierarchy ties to the bulk of their shell, while
   their bone, or one just above it, has a better place. Every vertex must have a region. */
void sn_clear_strays(sn_job *job, const sn_binding *binding, uint32_t *regions);

#endif
