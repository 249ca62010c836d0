/* Decoded images, and reading colours from them. */
#ifndef SN_RENDER_TEXTURE_H
#define SN_RENDER_TEXTURE_H

#include "base/job.h"
#include "model/material.h"

typedef struct sn_uv {
    float u, v;
} sn_uv;

typedef struct sn_texture {
    int width, height;
    const uint8_t *texels; /* sRGB and alpha */
} sn_texture;

/* NULL, with a warning, if the image cannot be decoded. */
const sn_texture *sn_texture_decode(sn_job *job, const sn_image *image);

/* Textures repeat. */
vec3 sn_texture_color(const sn_texture *texture, sn_uv at);
float sn_texture_alpha(const sn_texture *texture, sn_uv at);

#endif
