/* Writes an endlessly looping GIF, a frame at a time. */
#ifndef SN_RENDER_GIF_H
#define SN_RENDER_GIF_H

#include "io/output.h"
#include "render/palette.h"

typedef struct sn_gif {
    sn_output *output;
    sn_palette palette;
    uint8_t *shown; /* the index that each pixel has so far */
} sn_gif;

/* The palette is chosen for `samples`, which have the frames' size. */
sn_gif sn_gif_begin(sn_job *job, sn_output *output, const sn_picture *samples, int sample_count);
void sn_gif_add(sn_job *job, sn_gif *gif, const sn_picture *frame, int centiseconds);
void sn_gif_end(sn_gif *gif);

#endif
