/* GIF89a. A frame is transparent wherever it equals the one before, which compresses to nothing. */
#include "render/gif.h"

#include <string.h>

enum {
    TRANSPARENT = SN_PALETTE_COLORS,
    INDEX_BITS = 8,
    CLEAR_CODE = 1 << INDEX_BITS,
    END_CODE,
    FIRST_CODE,
    CODES = 4096,
    SLOT_BITS = 14,
    LONGEST_BLOCK = 255
};

#define TWO_BYTES(value) (uint8_t)((value)&255), (uint8_t)((value) >> 8)

sn_gif sn_gif_begin(sn_job *job, sn_output *output, const sn_picture *samples, int sample_count) {
    size_t pixel_count = (size_t)samples->width * samples->height;
    sn_gif gif = {output, sn_palette_choose(job, samples, sample_count),
                  SN_NEW(job, uint8_t, pixel_count)};
    memset(gif.shown, TRANSPARENT, pixel_count);

    const uint8_t has_256_colors = 0xf7, unused_color[3] = {0};
    const uint8_t screen[] = {TWO_BYTES(samples->width), TWO_BYTES(samples->height), has_256_colors,
                              0, 0};
    const char loop_for_ever[] = "\x21\xff\x0bNETSCAPE2.0\x03\x01\x00\x00";
    sn_output_text(output, "GIF89a");
    sn_output_bytes(output, screen, sizeof screen);
    sn_output_bytes(output, gif.palette.colors, sizeof gif.palette.colors);
    sn_output_bytes(output, unused_color, sizeof unused_color);
    sn_output_bytes(output, loop_for_ever, sizeof loop_for_ever); /* its NUL ends the extension */
    return gif;
}

/* Welch, "A Technique for High-Performance Data Compression", 1984. */
typedef struct encoder {
    sn_output *output;
    uint8_t block[1 + LONGEST_BLOCK]; /* starts with its length */
    uint32_t bits;
    int bit_count, code_bits;
    uint32_t next_code;
    uint32_t slots[1 << SLOT_BITS]; /* a hash table: (prefix code, index) * CODES + code; or 0 */
} encoder;

static void flush_block(encoder *coder) {
    sn_output_bytes(coder->output, coder->block, 1 + (size_t)coder->block[0]);
    coder->block[0] = 0;
}

static void put_bits(encoder *coder, uint32_t bits, int count) {
    coder->bits |= bits << coder->bit_count;
    for (coder->bit_count += count; coder->bit_count >= 8; coder->bit_count -= 8) {
        coder->block[++coder->block[0]] = (uint8_t)(coder->bits & 255);
        coder->bits >>= 8;
        if (coder->block[0] == LONGEST_BLOCK)
            flush_block(coder);
    }
}

static void put_code(encoder *coder, uint32_t code) {
    put_bits(coder, code, coder->code_bits);
    if (coder->next_code == 1u << coder->code_bits && coder->next_code < CODES)
        coder->code_bits++;
}

static void start_afresh(encoder *coder) {
    put_bits(coder, CLEAR_CODE, coder->code_bits);
    coder->code_bits = INDEX_BITS + 1;
    coder->next_code = FIRST_CODE;
    memset(coder->slots, 0, sizeof coder->slots);
}

static uint32_t *slot_of(encoder *coder, uint32_t key) {
    uint32_t slot = key * 2654435761u >> (32 - SLOT_BITS);
    while (coder->slots[slot] && coder->slots[slot] / CODES != key)
        slot = (slot + 1) % SN_COUNT(coder->slots);
    return &coder->slots[slot];
}

static void compress(encoder *coder, const uint8_t *indices, size_t count) {
    coder->code_bits = INDEX_BITS + 1;
    start_afresh(coder);
    uint32_t prefix = indices[0];
    for (size_t i = 1; i < count; i++) {
        uint32_t key = prefix << INDEX_BITS | indices[i], *slot = slot_of(coder, key);
        if (*slot) {
            prefix = *slot % CODES;
            continue;
        }
        put_code(coder, prefix);
        if (coder->next_code < CODES)
            *slot = key * CODES + coder->next_code++;
        else
            start_afresh(coder);
        prefix = indices[i];
    }
    put_code(coder, prefix);
    put_bits(coder, END_CODE, coder->code_bits);
    put_bits(coder, 0, 7);
    if (coder->block[0] > 0)
        flush_block(coder);
    flush_block(coder); /* an empty block ends the frame */
}

void sn_gif_add(sn_job *job, sn_gif *gif, const sn_picture *frame, int centiseconds) {
    const uint8_t stays_with_holes = 0x05;
    const uint8_t control[] = {0x21,        0xf9, 4, stays_with_holes, TWO_BYTES(centiseconds),
                               TRANSPARENT, 0};
    const uint8_t place[] = {
        0x2c, 0, 0, 0, 0, TWO_BYTES(frame->width), TWO_BYTES(frame->height), 0, INDEX_BITS};
    sn_output_bytes(gif->output, control, sizeof control);
    sn_output_bytes(gif->output, place, sizeof place);

    size_t pixel_count = (size_t)frame->width * frame->height;
    uint8_t *changes = SN_NEW(job, uint8_t, pixel_count);
    for (size_t i = 0; i < pixel_count; i++) {
        uint8_t index = sn_palette_index(&gif->palette, &frame->pixels[3 * i]);
        changes[i] = index == gif->shown[i] ? TRANSPARENT : index;
        gif->shown[i] = index;
    }
    encoder *coder = SN_NEW(job, encoder, 1);
    coder->output = gif->output;
    compress(coder, changes, pixel_count);
    sn_free(job, coder);
    sn_free(job, changes);
}

void sn_gif_end(sn_gif *gif) { sn_output_text(gif->output, ";"); }
