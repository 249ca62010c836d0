/* Images, and metallic-roughness materials as Phong effects. */
#include "io/collada/writer.h"
#include "io/image.h"
#include "io/uri.h"

static const sn_texture_slot WRITTEN_SLOTS[] = {SN_BASE_COLOR_MAP, SN_EMISSIVE_MAP, SN_NORMAL_MAP};
static const char *const SLOT_NAMES[SN_TEXTURE_SLOT_COUNT] = {
    [SN_BASE_COLOR_MAP] = "diffuse", [SN_EMISSIVE_MAP] = "emission", [SN_NORMAL_MAP] = "bump"};

/* -1 if the slot is empty, or its image is. */
static int image_in(const collada_writer *writer, const sn_material *material,
                    sn_texture_slot slot) {
    int image = material->images[slot];
    return image >= 0 && writer->character->images[image].file.size > 0 ? image : -1;
}

static void write_image(const collada_writer *writer, int index) {
    const char *name = writer->character->images[index].name;
    const char *uri = sn_uri_escaped(
        writer->job, sn_image_write(writer->job, writer->file, writer->character, index));
    SN_OPEN(writer->xml, "image", "id", SN_TEXT(writer, "image%d", index), "name",
            sn_collada_shown_name(writer, name));
    if (!writer->is_old)
        SN_OPEN(writer->xml, "init_from");
    sn_xml_text_element(writer->xml, writer->is_old ? "init_from" : "ref", uri);
    sn_xml_close(writer->xml, !writer->is_old);
    sn_collada_keep_name(writer, name);
    sn_xml_close(writer->xml, 1);
}

static void write_images(const collada_writer *writer) {
    const sinew_character *character = writer->character;
    bool *is_written = SN_NEW(writer->job, bool, character->image_count), is_open = false;
    for (int m = 0; m < character->material_count; m++)
        for (size_t s = 0; s < SN_COUNT(WRITTEN_SLOTS); s++) {
            int image = image_in(writer, &character->materials[m], WRITTEN_SLOTS[s]);
            if (image < 0 || is_written[image])
                continue;
            if (!is_open)
                SN_OPEN(writer->xml, "library_images");
            is_open = is_written[image] = true;
            write_image(writer, image);
        }
    sn_xml_close(writer->xml, is_open);
    if (is_open && !writer->is_old)
        sn_warn(writer->job, "the textures are written, but valid COLLADA 1.5 cannot attach them "
                             "in a way that other programs follow; version 1.4.1 can");
}

static void write_samplers(const collada_writer *writer, const sn_material *material) {
    sn_xml_writer *xml = writer->xml;
    for (size_t s = 0; s < SN_COUNT(WRITTEN_SLOTS); s++) {
        int image = image_in(writer, material, WRITTEN_SLOTS[s]);
        if (image < 0)
            continue;
        const char *surface = SN_TEXT(writer, "surface%d", WRITTEN_SLOTS[s]);
        SN_OPEN(xml, "newparam", "sid", surface);
        SN_OPEN(xml, "surface", "type", "2D");
        sn_xml_text_element(xml, "init_from", SN_TEXT(writer, "image%d", image));
        sn_xml_close(xml, 2);
        SN_OPEN(xml, "newparam", "sid", SN_TEXT(writer, "sampler%d", WRITTEN_SLOTS[s]));
        SN_OPEN(xml, "sampler2D");
        sn_xml_text_element(xml, "source", surface);
        sn_xml_close(xml, 2);
    }
}

static bool is_sampled(const collada_writer *writer, const sn_material *material,
                       sn_texture_slot slot) {
    return writer->is_old && image_in(writer, material, slot) >= 0;
}

static void write_color_or_texture(const collada_writer *writer, const sn_material *material,
                                   sn_texture_slot slot, const float color[4]) {
    if (is_sampled(writer, material, slot))
        SN_LEAF(writer->xml, "texture", "texture", SN_TEXT(writer, "sampler%d", slot), "texcoord",
                "UV");
    else
        sn_xml_float_element(writer->xml, "color", color, 4);
}

static void write_slot(const collada_writer *writer, const sn_material *material,
                       sn_texture_slot slot, const float color[4]) {
    SN_OPEN(writer->xml, SLOT_NAMES[slot]);
    write_color_or_texture(writer, material, slot, color);
    sn_xml_close(writer->xml, 1);
}

/*
 * The schema of 1.5 has a slip: it allows a <sampler2D> no content, so no image. Each other way to
 * name one makes Blender or assimp refuse the whole file. So there the images go into an extra.
 */
static void write_maps_as_extra(const collada_writer *writer, const sn_material *material) {
    bool is_open = false;
    for (size_t s = 0; s < SN_COUNT(WRITTEN_SLOTS); s++) {
        int image = image_in(writer, material, WRITTEN_SLOTS[s]);
        if (image < 0)
            continue;
        if (!is_open)
            sn_collada_open_extra(writer, NULL);
        is_open = true;
        SN_OPEN(writer->xml, SLOT_NAMES[WRITTEN_SLOTS[s]]);
        SN_LEAF(writer->xml, "texture", "texture", SN_TEXT(writer, "image%d", image), "texcoord",
                "UV");
        sn_xml_close(writer->xml, 1);
    }
    sn_xml_close(writer->xml, is_open ? 2 : 0);
}

static void write_number(const collada_writer *writer, const char *name, float value) {
    SN_OPEN(writer->xml, name);
    sn_xml_float_element(writer->xml, "float", &value, 1);
    sn_xml_close(writer->xml, 1);
}

static void write_shading(const collada_writer *writer, const sn_material *material) {
    sn_xml_writer *xml = writer->xml;
    const float *base = material->base_color;
    /* A glow that lacks its map would cover the whole surface. */
    bool lacks_map = !writer->is_old && image_in(writer, material, SN_EMISSIVE_MAP) >= 0;
    vec3 glow = vec3_scale(material->emissive, lacks_map ? 0 : 1);
    SN_OPEN(xml, "phong");
    write_slot(writer, material, SN_EMISSIVE_MAP, (float[]){glow.x, glow.y, glow.z, 1});
    write_slot(writer, material, SN_BASE_COLOR_MAP, (float[]){base[0], base[1], base[2], 1});
    write_number(writer, "shininess", sn_square(10 * (1 - material->roughness)));
    if (material->alpha_mode != SN_OPAQUE) {
        SN_OPEN(xml, "transparent", "opaque", "A_ONE");
        write_color_or_texture(writer, material, SN_BASE_COLOR_MAP, (float[]){1, 1, 1, 1});
        sn_xml_close(xml, 1);
        write_number(writer, "transparency", base[3]);
    }
    sn_xml_close(xml, 1);
    /* COLLADA has neither of these; the two profiles are those that importers look for. */
    if (is_sampled(writer, material, SN_NORMAL_MAP)) {
        SN_OPEN(xml, "extra");
        SN_OPEN(xml, "technique", "profile", "FCOLLADA");
        write_slot(writer, material, SN_NORMAL_MAP, base);
        sn_xml_close(xml, 2);
    }
    if (material->double_sided) {
        SN_OPEN(xml, "extra");
        SN_OPEN(xml, "technique", "profile", "GOOGLEEARTH");
        sn_xml_text_element(xml, "double_sided", "1");
        sn_xml_close(xml, 2);
    }
}

static void write_effect(const collada_writer *writer, int index) {
    const sn_material *material = &writer->character->materials[index];
    SN_OPEN(writer->xml, "effect", "id", SN_TEXT(writer, "effect%d", index));
    SN_OPEN(writer->xml, "profile_COMMON");
    if (writer->is_old)
        write_samplers(writer, material);
    SN_OPEN(writer->xml, "technique", "sid", "common");
    write_shading(writer, material);
    sn_xml_close(writer->xml, 2);
    if (!writer->is_old)
        write_maps_as_extra(writer, material);
    sn_xml_close(writer->xml, 1);
}

void sn_collada_write_materials(const collada_writer *writer) {
    const sinew_character *character = writer->character;
    if (character->material_count == 0)
        return;
    write_images(writer);
    SN_OPEN(writer->xml, "library_effects");
    for (int m = 0; m < character->material_count; m++)
        write_effect(writer, m);
    sn_xml_close(writer->xml, 1);
    SN_OPEN(writer->xml, "library_materials");
    for (int m = 0; m < character->material_count; m++) {
        const char *name = character->materials[m].name;
        SN_OPEN(writer->xml, "material", "id", SN_TEXT(writer, "material%d", m), "name",
                sn_collada_shown_name(writer, name));
        SN_LEAF(writer->xml, "instance_effect", "url", SN_TEXT(writer, "#effect%d", m));
        sn_collada_keep_name(writer, name);
        sn_xml_close(writer->xml, 1);
    }
    sn_xml_close(writer->xml, 1);
}
