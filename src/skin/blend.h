/* The weights of one vertex while they are worked on: its largest few, in falling order. */
#ifndef SN_SKIN_BLEND_H
#define SN_SKIN_BLEND_H

#include "model/mesh.h"

/* More than are ever written, so that a cut knows the size of what it drops. */
enum { SN_BLEND_SLOTS = 12 };

/* Empty when zeroed. Slots in use come first and have values above zero. */
typedef struct sn_blend {
    float values[SN_BLEND_SLOTS];
    uint16_t bones[SN_BLEND_SLOTS];
} sn_blend;

static inline sn_blend sn_blend_of(int bone) { return (sn_blend){{1}, {(uint16_t)bone}}; }

static inline bool sn_blend_has_slot(const sn_blend *blend, int slot) {
    return slot < SN_BLEND_SLOTS && blend->values[slot] > 0;
}

float sn_blend_value(const sn_blend *blend, int bone);
/* Adds to the bone's value. A full blend drops its smallest. Ignores values of zero or less. */
void sn_blend_add(sn_blend *blend, int bone, float value);
void sn_blend_mix(sn_blend *blend, const sn_blend *other, float share);
/* Scales the values to a sum of one, unless there are none. */
void sn_blend_normalise(sn_blend *blend);

/* Takes `floor` from the smallest values and ever less from larger ones, then normalises. A weight
   thus fades out as it nears the floor, where dropping it would leave a step. The largest stays. */
void sn_blend_fade(sn_blend *blend, float floor);
/* Fades out all but the largest `count` values. */
void sn_blend_cut(sn_blend *blend, int count);

#endif
