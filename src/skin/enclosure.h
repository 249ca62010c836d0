/* Which shells surround a point. Rays decide, so open and overlapping shells do no harm. */
#ifndef SN_SKIN_ENCLOSURE_H
#define SN_SKIN_ENCLOSURE_H

#include "skin/binding.h"

typedef struct sn_enclosure {
    int count; /* 0 if the point lies outside */
    uint32_t shells[SN_MOST_HOMES];
    float radius; /* the mean distance to the tightest of them */
} sn_enclosure;

/* The shells that go round the line through `point` along `axis`, as a sleeve does. `across` is at
   right angles to it, and both have unit length. */
sn_enclosure sn_enclosure_around(const sn_binding *binding, vec3 point, vec3 axis, vec3 across);

/* The same, around whichever of the frame's axes has any. */
sn_enclosure sn_enclosure_at(const sn_binding *binding, vec3 point, affine frame);

/* How far a ray runs until it has left the enclosure; 0 if it leaves through a hole. */
float sn_depth_along(const sn_binding *binding, const sn_enclosure *enclosure, vec3 point,
                     vec3 direction);

/* Sets the bone's homes and radius. `frame` is its joint's. */
void sn_find_homes(const sn_binding *binding, sn_bone *bone, affine frame);

#endif
