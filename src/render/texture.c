#include "render/texture.h"

#include "render/color.h"
#include <limits.h>
#include <stb/stb_image.h>

enum { LONGEST_SIDE = 8192 };

const sn_texture *sn_texture_decode(sn_job *job, const sn_image *image) {
    if (image->file.size == 0)
        return NULL; /* the reader has warned of it */
    const uint8_t *bytes = image->file.data;
    int size = image->file.size < INT_MAX ? (int)image->file.size : INT_MAX;
    int width, height, channels;
    uint8_t *texels = NULL;
    if (stbi_info_from_memory(bytes, size, &width, &height, &channels) && width > 0 && height > 0 &&
        width <= LONGEST_SIDE && height <= LONGEST_SIDE)
        texels = stbi_load_from_memory(bytes, size, &width, &height, &channels, 4);
    if (!texels) {
        sn_warn(job, "image '%s' is not drawn: it is no PNG or JPEG of up to %d pixels a side",
                image->name ? image->name : "", LONGEST_SIDE);
        return NULL;
    }
    sn_defer(job, stbi_image_free, texels);
    sn_texture *texture = SN_NEW(job, sn_texture, 1);
    *texture = (sn_texture){width, height, texels};
    return texture;
}

/* The two texels around a coordinate, and the share of the second. */
typedef struct texel_pair {
    int first, second;
    float share;
} texel_pair;

static texel_pair pair_at(float coordinate, int size) {
    if (coordinate < 0 || coordinate > 1)
        coordinate -= floorf(coordinate);
    float place = sn_clamp(coordinate, 0, 1) * (float)size + 0.5f;
    int second = (int)place;
    return (texel_pair){second > 0 ? second - 1 : size - 1, second < size ? second : 0,
                        place - (float)second};
}

static const uint8_t *texel(const sn_texture *texture, int x, int y) {
    return &texture->texels[4 * ((size_t)y * texture->width + x)];
}

static vec3 row_bytes(const sn_texture *texture, texel_pair x, int y) {
    const uint8_t *a = texel(texture, x.first, y), *b = texel(texture, x.second, y);
    return vec3_lerp((vec3){a[0], a[1], a[2]}, (vec3){b[0], b[1], b[2]}, x.share);
}

/* Blends the bytes before it makes them linear, which spares three conversions in four. */
vec3 sn_texture_color(const sn_texture *texture, sn_uv at) {
    texel_pair x = pair_at(at.u, texture->width), y = pair_at(at.v, texture->height);
    vec3 bytes =
        vec3_lerp(row_bytes(texture, x, y.first), row_bytes(texture, x, y.second), y.share);
    return (vec3){sn_from_srgb(bytes.x), sn_from_srgb(bytes.y), sn_from_srgb(bytes.z)};
}

float sn_texture_alpha(const sn_texture *texture, sn_uv at) {
    texel_pair x = pair_at(at.u, texture->width), y = pair_at(at.v, texture->height);
    int column = x.share < 0.5f ? x.first : x.second, row = y.share < 0.5f ? y.first : y.second;
    return (float)texel(texture, column, row)[3] / 255;
}
