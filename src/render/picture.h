/* Pictures in memory, and as PNG. */
#ifndef SN_RENDER_PICTURE_H
#define SN_RENDER_PICTURE_H

#include "base/job.h"
#include "model/material.h"

typedef struct sn_picture {
    int width, height;
    uint8_t *pixels; /* three bytes of sRGB each, from the top row down */
} sn_picture;

/* Black. Fails beyond the limit on a picture's size. */
sn_picture sn_picture_create(sn_job *job, int width, int height);

static inline uint8_t *sn_picture_pixel(const sn_picture *picture, int x, int y) {
    return &picture->pixels[3 * ((size_t)y * picture->width + x)];
}

sn_bytes sn_picture_png(sn_job *job, const sn_picture *picture);

#endif
