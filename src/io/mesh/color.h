/* These formats hold vertex colours in sRGB (IEC 61966-2-1); the model holds them linear. */
#ifndef SN_IO_MESH_COLOR_H
#define SN_IO_MESH_COLOR_H

#include "base/vec3.h"

static inline float sn_linear_from_srgb(float x) {
    x = sn_clamp(x, 0, 1);
    return x <= 0.04045f ? x / 12.92f : x == 1 ? 1 : powf((x + 0.055f) / 1.055f, 2.4f);
}

static inline float sn_srgb_from_linear(float x) {
    x = sn_clamp(x, 0, 1);
    return x <= 0.0031308f ? x * 12.92f : x == 1 ? 1 : 1.055f * powf(x, 1 / 2.4f) - 0.055f;
}

#endif
