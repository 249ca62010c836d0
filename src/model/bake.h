/* Drafts of a character whose meshes are moved into model space, to be skinned anew or left posed.
   Nodes that have attachments, and meshes that no node places, stay. */
#ifndef SN_MODEL_BAKE_H
#define SN_MODEL_BAKE_H

#include "model/figure.h"

/* The meshes in `pose` (NULL: at rest) on root nodes without transforms, with no skeleton, skin or
   joint animation. Vertex sets keep the order of the figure's spans. */
sinew_character sn_character_baked(sn_job *job, const sinew_character *character,
                                   const sinew_transform *pose);

/*
 * The character at rest with one new skin. `weights` covers the vertices of its figure and numbers
 * joints as `skeleton` does. The rigid move `placement` is applied to meshes and skeleton alike.
 *
 * With `keep_nodes`, `skeleton` is the character's own, perhaps with joints appended: its clips
 * stay, as do the meshes that hang under its joints without a skin. Otherwise the old rig goes.
 */
sinew_character sn_character_skinned(sn_job *job, const sinew_character *character,
                                     const sinew_skeleton *skeleton, sn_weights weights,
                                     affine placement, bool keep_nodes);

/* Whether the node's mesh has no skin and hangs under a deforming joint, as a sword does. */
bool sn_character_is_prop(const sinew_character *character, int node);

#endif
