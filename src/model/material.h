/* Materials in glTF's metallic-roughness model, and their images. */
#ifndef SN_MODEL_MATERIAL_H
#define SN_MODEL_MATERIAL_H

#include "base/vec3.h"

typedef struct sn_bytes {
    const uint8_t *data;
    size_t size;
} sn_bytes;

typedef struct sn_image {
    const char *name;
    const char *mime_type;
    sn_bytes file; /* still encoded; empty if it could not be read */
} sn_image;

typedef enum sn_texture_slot {
    SN_BASE_COLOR_MAP,
    SN_METALLIC_ROUGHNESS_MAP,
    SN_NORMAL_MAP,
    SN_OCCLUSION_MAP,
    SN_EMISSIVE_MAP,
    SN_TEXTURE_SLOT_COUNT
} sn_texture_slot;

typedef enum sn_alpha_mode { SN_OPAQUE, SN_ALPHA_MASK, SN_ALPHA_BLEND } sn_alpha_mode;

typedef struct sn_material {
    const char *name;
    float base_color[4]; /* linear */
    float metallic, roughness;
    vec3 emissive;
    sn_alpha_mode alpha_mode;
    bool double_sided;
    int images[SN_TEXTURE_SLOT_COUNT]; /* or -1 */
} sn_material;

/* White, matt, opaque and without images. */
static inline sn_material sn_material_named(const char *name) {
    return (sn_material){
        .name = name, .base_color = {1, 1, 1, 1}, .roughness = 1, .images = {-1, -1, -1, -1, -1}};
}

#endif
