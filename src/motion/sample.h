/* The parts of <sinew/clip.h> that other stages use. */
#ifndef SN_MOTION_SAMPLE_H
#define SN_MOTION_SAMPLE_H

#include "model/character.h"
#include <sinew/clip.h>

/* Fills `track->width` floats. */
void sn_track_sample(const sn_track *track, float time, float *value);

/* Fills one weight for each morph target of the node's mesh. A NULL clip gives those at rest. */
void sn_sample_morph_weights(const sinew_clip *clip, const sinew_character *character, int node,
                             float time, float *weights);

#endif
