#include "io/gltf/format.h"

#include <string.h>

const char *const sn_gltf_type_names[] = {"SCALAR", "VEC2", "VEC3", "VEC4", "MAT2", "MAT3", "MAT4"};
const int sn_gltf_type_widths[] = {1, 2, 3, 4, 4, 9, 16};
const char *const sn_gltf_paths[] = {"translation", "rotation", "scale", "weights"};
const char *const sn_gltf_interpolations[] = {"LINEAR", "STEP", "CUBICSPLINE"};
const char *const sn_gltf_alpha_modes[] = {"OPAQUE", "MASK", "BLEND"};
const char *const sn_gltf_texture_keys[] = {"baseColorTexture", "metallicRoughnessTexture",
                                            "normalTexture", "occlusionTexture", "emissiveTexture"};

size_t sn_gltf_component_size(size_t component) {
    switch (component) {
    case GLTF_BYTE:
    case GLTF_UNSIGNED_BYTE:
        return 1;
    case GLTF_SHORT:
    case GLTF_UNSIGNED_SHORT:
        return 2;
    case GLTF_UNSIGNED_INT:
    case GLTF_FLOAT:
        return 4;
    default:
        return 0;
    }
}

static bool is_opaque(const char *extension) {
    static const char *const harmless[] = {"KHR_materials_", "KHR_texture_", "EXT_texture_",
                                           "KHR_lights_",    "KHR_xmp",      "FB_ngon_encoding"};
    for (size_t i = 0; i < SN_COUNT(harmless); i++)
        if (strncmp(extension, harmless[i], strlen(harmless[i])) == 0)
            return false;
    return true;
}

const char *sn_gltf_opaque_extension(const json_t *document) {
    const json_t *used = json_object_get(document, "extensionsUsed");
    for (size_t i = 0; i < json_array_size(used); i++) {
        const char *name = json_string_value(json_array_get(used, i));
        if (name && is_opaque(name))
            return name;
    }
    return NULL;
}

sn_gltf_remainder sn_gltf_open_remainder(sn_job *job, const sinew_character *character) {
    sn_bytes all = character->gltf_remainder;
    if (all.size == 0)
        return (sn_gltf_remainder){0};
    size_t length = strlen((const char *)all.data);
    return (sn_gltf_remainder){sn_json_parse(job, (sn_bytes){all.data, length}).value,
                               {all.data + length + 1, all.size - length - 1}};
}
