/* Images, and as much of the materials as other formats can use. The remainder keeps them whole. */
#include "base/limits.h"
#include "io/gltf/reader.h"
#include "io/image.h"

static sn_image read_image(gltf_reader *reader, const sn_json *spec) {
    sn_image image = {.name = sn_json_string(spec, "name"),
                      .mime_type = sn_json_string(spec, "mimeType")};
    if (sn_json_member(spec, "uri").value)
        image.file = sn_gltf_read_uri(reader, spec, false);
    else
        image.file = sn_gltf_view_of(reader, spec)->bytes;
    /* Many images may name one view, and each gets a copy when the character is published. */
    sn_gltf_charge(reader, spec, image.file.size, 1);
    const char *found = sn_image_mime_type(image.file);
    image.mime_type = found ? found : image.mime_type;
    SN_GLTF_TAKE(spec, "name", "mimeType", "uri", "bufferView");
    return image;
}

/* The image that a textureInfo leads to, or -1. */
static int image_of(gltf_reader *reader, const sn_json *info) {
    sn_json textures = sn_json_array(&reader->root, "textures", SN_MAX_NODES);
    int index = sn_json_index(info, "index", sn_json_length(&textures));
    if (index < 0)
        return -1;
    sn_json texture = sn_json_item(&textures, index);
    return sn_json_index(&texture, "source", reader->draft.image_count);
}

/* Older files give their colour only in this extension. */
static void read_diffuse(gltf_reader *reader, const sn_json *spec, sn_material *material) {
    sn_json extensions = sn_json_object(spec, "extensions");
    sn_json glossy = sn_json_object(&extensions, "KHR_materials_pbrSpecularGlossiness");
    sn_json info = sn_json_object(&glossy, "diffuseTexture");
    if (!glossy.value || sn_json_member(spec, "pbrMetallicRoughness").value)
        return;
    sn_json_floats(&glossy, "diffuseFactor", material->base_color, 4);
    material->metallic = 0;
    material->roughness = 1 - sn_json_float(&glossy, "glossinessFactor", 1);
    material->images[SN_BASE_COLOR_MAP] = image_of(reader, &info);
}

static sn_material read_material(gltf_reader *reader, const sn_json *spec) {
    sn_json pbr = sn_json_object(spec, "pbrMetallicRoughness");
    sn_material material = sn_material_named(sn_json_string(spec, "name"));
    sn_json_floats(&pbr, "baseColorFactor", material.base_color, 4);
    material.metallic = sn_json_float(&pbr, "metallicFactor", 1);
    material.roughness = sn_json_float(&pbr, "roughnessFactor", 1);
    material.emissive = sn_json_vec3(spec, "emissiveFactor", material.emissive);
    material.alpha_mode = sn_json_choice(spec, "alphaMode", sn_gltf_alpha_modes,
                                         SN_COUNT(sn_gltf_alpha_modes), SN_OPAQUE);
    material.double_sided = sn_json_bool(spec, "doubleSided", false);
    for (int slot = 0; slot < SN_TEXTURE_SLOT_COUNT; slot++) {
        sn_json info =
            sn_json_object(sn_gltf_slot_is_pbr(slot) ? &pbr : spec, sn_gltf_texture_keys[slot]);
        material.images[slot] = image_of(reader, &info);
    }
    read_diffuse(reader, spec, &material);
    return material;
}

void sn_gltf_read_materials(gltf_reader *reader) {
    sinew_character *draft = &reader->draft;
    sn_json images = sn_json_array(&reader->root, "images", SN_MAX_NODES);
    draft->image_count = sn_json_length(&images);
    draft->images = SN_NEW(reader->job, sn_image, draft->image_count);
    for (int i = 0; i < draft->image_count; i++) {
        sn_json spec = sn_json_item(&images, i);
        draft->images[i] = read_image(reader, &spec);
    }
    sn_json materials = sn_json_array(&reader->root, "materials", SN_MAX_NODES);
    draft->material_count = sn_json_length(&materials);
    draft->materials = SN_NEW(reader->job, sn_material, draft->material_count);
    for (int m = 0; m < draft->material_count; m++) {
        sn_json spec = sn_json_item(&materials, m);
        draft->materials[m] = read_material(reader, &spec);
    }
}
