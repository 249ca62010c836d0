/* Reduces pictures to the few colours that a GIF can hold. */
#ifndef SN_RENDER_PALETTE_H
#define SN_RENDER_PALETTE_H

#include "render/picture.h"

enum { SN_PALETTE_COLORS = 255 }; /* a GIF's 256th is transparent */

typedef struct sn_palette {
    int count;
    uint8_t colors[SN_PALETTE_COLORS][3];
    uint8_t *nearest; /* for each cell of similar colours: 0 until asked for, then the index + 1 */
} sn_palette;

/* The colours that suit these pictures best. */
sn_palette sn_palette_choose(sn_job *job, const sn_picture *pictures, int count);

uint8_t sn_palette_index(sn_palette *palette, const uint8_t rgb[3]);

#endif
