/* What a file's old weights tell about its skeleton. */
#ifndef SN_SKIN_CONTROLS_H
#define SN_SKIN_CONTROLS_H

#include "model/figure.h"

/*
 * The character's skeleton, with `deforms` cleared on the controls that its maker left without
 * weight. An IK target in a wrist and a foot that hangs under the root look alike, and only this
 * tells them apart. A limb that lost its weights, as happens to bone heat, still deforms.
 */
const sinew_skeleton *sn_skeleton_without_controls(sn_job *job, const sinew_character *character,
                                                   const sn_figure *figure);

#endif
