/* Materials, textures and images: the source's if it is glTF, and otherwise the model's. */
#include "io/gltf/writer.h"
#include "io/image.h"
#include "io/uri.h"

#include <string.h>

/* Holds the index of a source's image that could not be read. */
static const uint8_t WHITE_PIXEL_PNG[] = {
    137, 80, 78,  71, 13, 10, 26, 10,  0,   0,  0,   13, 73,  72,  68,  82, 0,
    0,   0,  1,   0,  0,  0,  1,  8,   0,   0,  0,   0,  58,  126, 155, 85, 0,
    0,   0,  10,  73, 68, 65, 84, 120, 156, 99, 248, 15, 0,   1,   1,   1,  0,
    177, 56, 246, 20, 0,  0,  0,  0,   73,  69, 78,  68, 174, 66,  96,  130};

static void put_image(gltf_writer *writer, int index, sn_output *beside) {
    sn_json_writer *json = &writer->json;
    sn_image image = writer->draft.images[index];
    sn_put_object(json, NULL);
    sn_put_string(json, "name", image.name);
    if (beside && image.file.size > 0) {
        const char *name = sn_image_write(writer->job, beside, &writer->draft, index);
        sn_put_string(json, "uri", sn_uri_escaped(writer->job, name));
    } else {
        if (image.file.size == 0)
            image = (sn_image){NULL, "image/png", {WHITE_PIXEL_PNG, sizeof WHITE_PIXEL_PNG}};
        sn_put_integer(json, "bufferView", sn_gltf_add_view(writer->buffer, image.file));
    }
    sn_put_string(json, "mimeType", image.mime_type ? image.mime_type : "application/octet-stream");
    sn_put_members(json, sn_gltf_source(writer->source, "images", index), NULL);
    sn_put_end(json);
}

static bool names_a_lost_image(const gltf_writer *writer, const json_t *info) {
    const json_t *index = json_object_get(info, "index");
    const json_t *textures = json_object_get(writer->source, "textures");
    if (!json_is_integer(index))
        return false;
    const json_t *source =
        json_object_get(json_array_get(textures, (size_t)json_integer_value(index)), "source");
    json_int_t image = json_is_integer(source) ? json_integer_value(source) : -1;
    return image >= 0 && image < writer->draft.image_count &&
           writer->draft.images[image].file.size == 0;
}

/* Every material extension calls its textures "...Texture". */
static void forget_lost_textures(const gltf_writer *writer, json_t *object) {
    const char *key;
    json_t *value;
    void *next;
    json_object_foreach_safe(object, next, key, value) {
        if (strstr(key, "Texture") && names_a_lost_image(writer, value))
            json_object_del(object, key);
        else if (strcmp(key, "extras") != 0)
            forget_lost_textures(writer, value);
    }
}

static void put_source_materials(gltf_writer *writer, sn_output *beside) {
    static const char *const lists[] = {"materials", "textures"};
    sn_json_writer *json = &writer->json;
    for (int m = 0; m < writer->draft.material_count; m++)
        forget_lost_textures(writer, sn_gltf_source(writer->source, "materials", m));
    for (size_t l = 0; l < SN_COUNT(lists); l++) {
        const json_t *list = json_object_get(writer->source, lists[l]);
        sn_put_array(json, lists[l]);
        for (size_t i = 0; i < json_array_size(list); i++)
            sn_put_value(json, NULL, json_array_get(list, i));
        sn_put_end_or_drop(json);
    }
    sn_put_array(json, "images");
    for (int i = 0; i < writer->draft.image_count; i++)
        put_image(writer, i, beside);
    sn_put_end_or_drop(json);
}

static void put_factors(sn_json_writer *json, const char *key, const float *values, int count) {
    float factors[4];
    for (int i = 0; i < count; i++)
        factors[i] = sn_clamp(values[i], 0, 1);
    sn_put_floats(json, key, factors, count);
}

static void put_maps(sn_json_writer *json, const sn_material *material, const int *textures,
                     bool pbr) {
    for (int slot = 0; slot < SN_TEXTURE_SLOT_COUNT; slot++) {
        int image = material->images[slot];
        if (image < 0 || textures[image] < 0 || sn_gltf_slot_is_pbr(slot) != pbr)
            continue;
        sn_put_object(json, sn_gltf_texture_keys[slot]);
        sn_put_integer(json, "index", textures[image]);
        sn_put_end(json);
    }
}

static void put_material(sn_json_writer *json, const sn_material *material, const int *textures) {
    vec3 glow = material->emissive;
    sn_put_object(json, NULL);
    sn_put_string(json, "name", material->name);
    sn_put_object(json, "pbrMetallicRoughness");
    put_factors(json, "baseColorFactor", material->base_color, 4);
    sn_put_float(json, "metallicFactor", sn_clamp(material->metallic, 0, 1));
    sn_put_float(json, "roughnessFactor", sn_clamp(material->roughness, 0, 1));
    put_maps(json, material, textures, true);
    sn_put_end(json);
    put_maps(json, material, textures, false);
    if (vec3_length(glow) > 0)
        put_factors(json, "emissiveFactor", (float[]){glow.x, glow.y, glow.z}, 3);
    if (material->alpha_mode != SN_OPAQUE)
        sn_put_string(json, "alphaMode", sn_gltf_alpha_modes[material->alpha_mode]);
    if (material->double_sided)
        sn_put_bool(json, "doubleSided", true);
    sn_put_end(json);
}

static void put_model_materials(gltf_writer *writer, sn_output *beside) {
    const sinew_character *draft = &writer->draft;
    sn_json_writer *json = &writer->json;
    int *textures = SN_NEW(writer->job, int, draft->image_count), texture_count = 0;
    for (int i = 0; i < draft->image_count; i++)
        textures[i] = draft->images[i].file.size > 0 ? texture_count++ : -1;

    sn_put_array(json, "materials");
    for (int m = 0; m < draft->material_count; m++)
        put_material(json, &draft->materials[m], textures);
    sn_put_end_or_drop(json);
    sn_put_array(json, "textures");
    for (int t = 0; t < texture_count; t++) {
        sn_put_object(json, NULL);
        sn_put_integer(json, "source", t);
        sn_put_end(json);
    }
    sn_put_end_or_drop(json);
    sn_put_array(json, "images");
    for (int i = 0; i < draft->image_count; i++)
        if (textures[i] >= 0)
            put_image(writer, i, beside);
    sn_put_end_or_drop(json);
}

void sn_gltf_put_materials(gltf_writer *writer, sn_output *beside) {
    size_t source_count = json_array_size(json_object_get(writer->source, "materials"));
    if (writer->source && source_count == (size_t)writer->draft.material_count)
        put_source_materials(writer, beside);
    else
        put_model_materials(writer, beside);
}
