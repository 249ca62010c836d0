/* What the reader and the writer both know of glTF 2.0. */
#ifndef SN_IO_GLTF_FORMAT_H
#define SN_IO_GLTF_FORMAT_H

#include "io/json_reader.h"
#include "model/character.h"

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "glTF's buffers are read and written as they lie in memory"
#endif

enum {
    GLB_MAGIC = 0x46546c67,
    GLB_JSON_CHUNK = 0x4e4f534a,
    GLB_BINARY_CHUNK = 0x004e4942,
    GLB_HEADER_BYTES = 12,
    GLB_CHUNK_HEADER_BYTES = 8,
    GLTF_EXTRAS_VERSION = 1 /* of what sinew keeps under extras.sinew */
};

typedef enum gltf_component {
    GLTF_BYTE = 5120,
    GLTF_UNSIGNED_BYTE = 5121,
    GLTF_SHORT = 5122,
    GLTF_UNSIGNED_SHORT = 5123,
    GLTF_UNSIGNED_INT = 5125,
    GLTF_FLOAT = 5126
} gltf_component;

typedef enum gltf_mode {
    GLTF_POINTS,
    GLTF_LINES,
    GLTF_LINE_LOOP,
    GLTF_LINE_STRIP,
    GLTF_TRIANGLES,
    GLTF_TRIANGLE_STRIP,
    GLTF_TRIANGLE_FAN
} gltf_mode;

enum { GLTF_TYPE_COUNT = 7 };
extern const char *const sn_gltf_type_names[GLTF_TYPE_COUNT];
extern const int sn_gltf_type_widths[GLTF_TYPE_COUNT];
extern const char *const sn_gltf_paths[4];          /* by sn_channel */
extern const char *const sn_gltf_interpolations[3]; /* by sn_interpolation */
extern const char *const sn_gltf_alpha_modes[3];    /* by sn_alpha_mode */
extern const char *const sn_gltf_texture_keys[SN_TEXTURE_SLOT_COUNT];

/* Whether the slot's texture is named under pbrMetallicRoughness, not in the material itself. */
static inline bool sn_gltf_slot_is_pbr(int slot) { return slot <= SN_METALLIC_ROUGHNESS_MAP; }

/* 0 for a code that glTF does not have. */
size_t sn_gltf_component_size(size_t component);

static inline size_t sn_gltf_aligned(size_t bytes) { return (bytes + 3) & ~(size_t)3; }

/* The first extension in use that may name nodes, accessors or buffer views by index; or NULL. */
const char *sn_gltf_opaque_extension(const json_t *document);

/*
 * A character's `gltf_remainder` is JSON text, a zero byte, and binary data. The text is the source
 * document less all that the model holds, so each object is still found by its `origin`. Beyond
 * that:
 *  - an animation's channels hold their samplers themselves, and only those are left that the model
 *    has no track for, or that have extras or extensions;
 *  - accessors and buffer views are null unless an extension may need them, and the views' offsets
 *    count from the start of the binary data;
 *  - a node outside the scene that is shown keeps its "mesh" and "skin".
 */
typedef struct sn_gltf_remainder {
    json_t *document; /* NULL if the character is not from glTF */
    sn_bytes data;
} sn_gltf_remainder;

sn_gltf_remainder sn_gltf_open_remainder(sn_job *job, const sinew_character *character);

#endif
