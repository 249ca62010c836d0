/*
 * Splits the box of colours with the largest squared error at its mean, again and again: Heckbert,
 * "Color Image Quantization for Frame Buffer Display", 1982, with variance in the median's place.
 * There is no dithering, whose noise would flicker and would not compress.
 */
#include "render/palette.h"

#include "base/vec3.h"

enum { CELL_BITS = 7, CELLS = 1 << 3 * CELL_BITS };

typedef struct swatch {
    vec3 color; /* 0 to 255 */
    float weight;
} swatch;

typedef struct cluster {
    swatch *swatches;
    size_t count;
    vec3 mean, error; /* weighted; the error is squared, along each axis */
} cluster;

static size_t cell_of(const uint8_t rgb[3]) {
    const int dropped = 8 - CELL_BITS;
    return (size_t)(rgb[0] >> dropped) << 2 * CELL_BITS | (size_t)(rgb[1] >> dropped) << CELL_BITS |
           (size_t)(rgb[2] >> dropped);
}

static cluster cluster_of(swatch *swatches, size_t count) {
    cluster made = {.swatches = swatches, .count = count};
    float total = 0;
    for (size_t i = 0; i < count; i++) {
        total += swatches[i].weight;
        made.mean = vec3_lerp(made.mean, swatches[i].color, swatches[i].weight / total);
    }
    for (size_t i = 0; count > 1 && i < count; i++) {
        vec3 away = vec3_sub(swatches[i].color, made.mean);
        made.error = vec3_add_scaled(made.error, vec3_mul(away, away), swatches[i].weight);
    }
    return made;
}

/* The first colour that is met speaks for its cell. */
static cluster gather(sn_job *job, const sn_picture *pictures, int count) {
    uint32_t *swatch_of = SN_NEW(job, uint32_t, CELLS); /* plus one */
    SN_ARRAY(swatch) used = {0};
    for (int p = 0; p < count; p++)
        for (size_t i = 0; i < (size_t)pictures[p].width * pictures[p].height; i++) {
            const uint8_t *rgb = &pictures[p].pixels[3 * i];
            uint32_t *known = &swatch_of[cell_of(rgb)];
            if (*known == 0) {
                SN_PUSH(job, used, (swatch){{rgb[0], rgb[1], rgb[2]}, 0});
                *known = (uint32_t)used.count;
            }
            used.items[*known - 1].weight++; /* stops at 2^24, which is weight enough */
        }
    return cluster_of(used.items, used.count);
}

static float error_of(const cluster *group) {
    return group->error.x + group->error.y + group->error.z;
}

/* Leaves the lower part in `group`, and returns the upper. Neither is empty. */
static cluster split(cluster *group) {
    vec3 error = group->error;
    int axis = error.x >= error.y && error.x >= error.z ? 0 : error.y >= error.z ? 1 : 2;
    swatch *swatches = group->swatches;
    size_t count = group->count, lower = 0;
    for (size_t i = 0; i < count; i++)
        if (vec3_at(swatches[i].color, axis) < vec3_at(group->mean, axis)) {
            swatch moved = swatches[i];
            swatches[i] = swatches[lower];
            swatches[lower++] = moved;
        }
    lower = lower == 0 || lower == count ? count / 2 : lower;
    *group = cluster_of(swatches, lower);
    return cluster_of(swatches + lower, count - lower);
}

sn_palette sn_palette_choose(sn_job *job, const sn_picture *pictures, int count) {
    sn_palette palette = {.count = 1, .nearest = SN_NEW(job, uint8_t, CELLS)};
    sn_mark mark = sn_scratch_mark(job);
    cluster groups[SN_PALETTE_COLORS] = {gather(job, pictures, count)};
    while (palette.count < SN_PALETTE_COLORS) {
        cluster *worst = &groups[0];
        for (int i = 1; i < palette.count; i++)
            if (error_of(&groups[i]) > error_of(worst))
                worst = &groups[i];
        if (error_of(worst) == 0)
            break;
        groups[palette.count++] = split(worst);
    }
    for (int i = 0; i < palette.count; i++)
        for (int c = 0; c < 3; c++)
            palette.colors[i][c] = (uint8_t)sn_clamp(vec3_at(groups[i].mean, c) + 0.5f, 0, 255);
    sn_release(job, mark);
    return palette;
}

/* The first colour that is asked for speaks for its cell. */
uint8_t sn_palette_index(sn_palette *palette, const uint8_t rgb[3]) {
    uint8_t *known = &palette->nearest[cell_of(rgb)];
    if (*known)
        return *known - 1;
    int least = INT32_MAX;
    for (int i = 0; i < palette->count; i++) {
        int distance = 0;
        for (int c = 0; c < 3; c++)
            distance += (rgb[c] - palette->colors[i][c]) * (rgb[c] - palette->colors[i][c]);
        if (distance < least) {
            least = distance;
            *known = (uint8_t)(i + 1);
        }
    }
    return *known - 1;
}
