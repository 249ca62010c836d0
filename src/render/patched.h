/* Models of meshes with blending patches, whose vertices and triangles change with the pose. */
#ifndef SN_RENDER_PATCHED_H
#define SN_RENDER_PATCHED_H

#include "render/model.h"
#include <sinew/patch.h>

/* The frame, painted as the character's `rest` model is. */
sn_model sn_model_patched(sn_job *job, const sn_model *rest, const sinew_patch_frame *frame);

/* Front patches turn orange, rear ones blue, and what is blended instead violet. */
void sn_tint_patches(sn_job *job, sn_model *model, const sinew_patch_frame *frame);

#endif
