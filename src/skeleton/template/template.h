/* Fits the user's own skeleton into a shape, keeping its names, hierarchy and joint axes. */
#ifndef SN_SKELETON_TEMPLATE_TEMPLATE_H
#define SN_SKELETON_TEMPLATE_TEMPLATE_H

#include "skeleton/recognition.h"
#include "skeleton/sketch.h"

/* Whether its joints' names show a humanoid that stands on two legs. */
bool sn_template_is_humanoid(sn_job *job, const sinew_skeleton *template_skeleton);

/*
 * `own` is sinew's own skeleton for the shape. A humanoid template takes its anatomy, unless
 * `by_length`; any other is laid along the curve by normalised length. The result is in model
 * space. The shape's markers name the template's joints.
 */
sinew_skeleton sn_fit_template(sn_job *job, const sn_shape *shape, const sn_recognition *found,
                               const sn_sketch *own, const sinew_skeleton *template_skeleton,
                               bool by_length);

#endif
