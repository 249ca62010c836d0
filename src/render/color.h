/* Colours are linear RGB in a vec3; pictures and textures store sRGB bytes. */
#ifndef SN_RENDER_COLOR_H
#define SN_RENDER_COLOR_H

#include "base/vec3.h"

/* Polynomials within about one step of a byte of the sRGB curve, at a tenth of powf's cost. */
static inline float sn_from_srgb(float byte) {
    float s = byte * (1.f / 255);
    return s <= 0.04f ? s * (1 / 12.92f) : s * (s * (s * 0.3053f + 0.6822f) + 0.0125f);
}

static inline uint8_t sn_to_srgb(float linear) {
    float x = sn_clamp(linear, 0, 1);
    float half = sqrtf(x), quarter = sqrtf(half), eighth = sqrtf(quarter);
    float s = x < 0.0031f ? 12.92f * x
                          : 0.6620f * half + 0.6841f * quarter - 0.3236f * eighth - 0.0225f * x;
    return (uint8_t)(s * 255 + 0.5f);
}

/* From 0xRRGGBB. */
static inline vec3 sn_color(uint32_t srgb) {
    return (vec3){sn_from_srgb((float)(srgb >> 16)), sn_from_srgb((float)(srgb >> 8 & 255)),
                  sn_from_srgb((float)(srgb & 255))};
}

#endif
