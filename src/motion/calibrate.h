/*
 * Gives each point a frame: the rotation, in the rest pose, of axes that mean the same on every
 * body. A pose is carried over by making `turn * frame` equal on both sides, whatever the two rest
 * poses are.
 *
 *   trunk, head, feet   X to the left, Y up and Z forward, when the body stands upright
 *   arms and legs       Y along the bone, Z the way that the elbow or the knee bends the limb
 *   hands               Y toward the knuckles, Z toward the thumb
 *
 * A rest pose gives most of these. A clip shows the rest: the hinges, a flat foot, relaxed
 * shoulders, and everything if its zero pose is no pose.
 */
#ifndef SN_MOTION_CALIBRATE_H
#define SN_MOTION_CALIBRATE_H

#include "motion/body.h"

/* These fill the frames, `world_up`, and the measures of the legs. */
void sn_calibrate_humanoid(sn_job *job, sn_body *body);
/* With `about_mean` the clip's mean pose stands for the rest pose, for unlike bodies. */
void sn_calibrate_creature(sn_job *job, sn_body *body, bool about_mean);

/* The last step of both, in calibrate_feet.c; it needs the frames of the base and the legs. */
void sn_calibrate_feet(sn_job *job, sn_body *body);

/* The axis that points up in the body's poses. It needs `basis`. */
vec3 sn_find_world_up(const sn_body *body);

/* The frame with which `point` is turned as `model` is, on average over the poses that `used`
   marks (NULL: all). */
quat sn_mean_frame(const sn_body *body, int point, int model, const bool *used);

#endif
