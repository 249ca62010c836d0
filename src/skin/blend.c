#include "skin/blend.h"

float sn_blend_value(const sn_blend *blend, int bone) {
    for (int i = 0; sn_blend_has_slot(blend, i); i++)
        if (blend->bones[i] == bone)
            return blend->values[i];
    return 0;
}

void sn_blend_add(sn_blend *blend, int bone, float value) {
    if (!(value > 0))
        return;
    int slot = 0;
    while (slot < SN_BLEND_SLOTS - 1 && blend->values[slot] > 0 && blend->bones[slot] != bone)
        slot++;
    if (blend->bones[slot] == bone)
        value += blend->values[slot];
    else if (value <= blend->values[slot])
        return;
    for (; slot > 0 && blend->values[slot - 1] < value; slot--) {
        blend->values[slot] = blend->values[slot - 1];
        blend->bones[slot] = blend->bones[slot - 1];
    }
    blend->values[slot] = value;
    blend->bones[slot] = (uint16_t)bone;
}

void sn_blend_mix(sn_blend *blend, const sn_blend *other, float share) {
    for (int i = 0; share > 0 && sn_blend_has_slot(other, i); i++)
        sn_blend_add(blend, other->bones[i], other->values[i] * share);
}

void sn_blend_normalise(sn_blend *blend) {
    double total = 0;
    for (int i = 0; sn_blend_has_slot(blend, i); i++)
        total += blend->values[i];
    for (int i = 0; sn_blend_has_slot(blend, i); i++)
        blend->values[i] = (float)(blend->values[i] / total);
}

void sn_blend_fade(sn_blend *blend, float floor) {
    sn_blend faded = {0};
    for (int i = 0; i < SN_BLEND_SLOTS && blend->values[i] > floor; i++) {
        faded.values[i] = blend->values[i] - floor * sn_square(floor / blend->values[i]);
        faded.bones[i] = blend->bones[i];
    }
    sn_blend_normalise(&faded);
    if (faded.values[0] > 0)
        *blend = faded;
    else if (blend->values[0] > 0)
        *blend = sn_blend_of(blend->bones[0]);
}

void sn_blend_cut(sn_blend *blend, int count) { sn_blend_fade(blend, blend->values[count]); }
