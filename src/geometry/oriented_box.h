/* Boxes that lie along the principal axes of what they hold. */
#ifndef SN_GEOMETRY_ORIENTED_BOX_H
#define SN_GEOMETRY_ORIENTED_BOX_H

#include "base/job.h"
#include "base/transform.h"

typedef struct sn_oriented_box {
    vec3 centre;
    vec3 axes[3];   /* unit, at right angles, the principal one first */
    float reach[3]; /* half its length along each */
} sn_oriented_box;

/* Along the axes of the points' convex hull. Stores the hull's centroid too. There must be a point.
 */
sn_oriented_box sn_oriented_box_around(sn_job *job, const vec3 *points, uint32_t count,
                                       vec3 *centroid);

/* Keeps the axes, and sets the centre and the reach to hold the points. */
void sn_oriented_box_fit(sn_oriented_box *box, const vec3 *points, uint32_t count);

/* Which axis, from `first` on, is most nearly parallel to `direction`. */
int sn_oriented_box_nearest_axis(const sn_oriented_box *box, vec3 direction, int first);

/* Turns all axes by `share` of the turn that makes `axis` parallel to `direction`, unless that is
   more than `largest` radians. The box must be fitted anew afterwards. */
void sn_oriented_box_turn(sn_oriented_box *box, int axis, vec3 direction, float share,
                          float largest);

/* Takes the box to the cube from -1 to 1. */
affine sn_oriented_box_to_cube(const sn_oriented_box *box);

#endif
