/* The one rigid move that stands a character up: +Y up, facing +Z. */
#ifndef SN_SKELETON_PLACEMENT_H
#define SN_SKELETON_PLACEMENT_H

#include "skeleton/sketch.h"

/* Makes the sketch's up and front those of the scene that it stands in: a character that leans or
   twists keeps its pose, and only one that lies along another axis, or along none, is turned. */
void sn_settle_axes(sn_sketch *sketch);

/* In model space. The identity for a character that stands right already; any other ends up with
   its hips above the origin and its lowest point on the floor. */
affine sn_placement(const sn_sketch *sketch, const sn_shape *shape);

#endif
