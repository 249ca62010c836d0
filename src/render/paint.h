/* Colours that show a rig on a model. Weights and regions cover the model's vertices. */
#ifndef SN_RENDER_PAINT_H
#define SN_RENDER_PAINT_H

#include "render/model.h"

/* One colour a joint; joints that are close in the hierarchy get different ones. */
const vec3 *sn_joint_colors(sn_job *job, const sinew_skeleton *skeleton);

/* Vertices without weight come out black. */
void sn_paint_weights(sn_model *model, sn_weights weights, const vec3 *joint_colors);
void sn_paint_heat(sn_job *job, sn_model *model, sn_weights weights, int joint);
void sn_paint_regions(sn_model *model, const uint16_t *regions, const vec3 *joint_colors);

#endif
