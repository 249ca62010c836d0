/* A frame of patches as a character. */
#ifndef SN_DEFORM_PATCH_DRAFT_H
#define SN_DEFORM_PATCH_DRAFT_H

#include "model/character.h"
#include <sinew/patch.h>

/* A draft of still meshes on root nodes, with only the vertices that the frame uses.
   `morph_weights` are as sinew_clip_sample_morph_weights() orders them; NULL: those at rest. */
sinew_character sn_patch_draft(sn_job *job, const sinew_character *character,
                               const sinew_patch_frame *frame, const float *morph_weights);

/* A caller's frame, which must have every array. */
sinew_patch_frame sn_patch_frame_read(sn_job *job, const sinew_patch_frame *given);

#endif
