/* Reads MTL with its PBR extension. Colours and shininess are taken as Blender takes them. */
#include "io/mesh/mtl.h"

#include "base/limits.h"
#include "io/image.h"
#include "io/scanner.h"

enum { MOST_LIBRARIES = 1024 };

/* What a library says about one material. Textures are read once all libraries have been. */
typedef struct definition {
    sn_material material;
    const sn_source *library; /* NULL while it is undefined */
    sn_text maps[SN_TEXTURE_SLOT_COUNT];
    bool has_opacity, has_roughness, has_alpha_map;
} definition;

typedef struct mtl_reader {
    sn_job *job;
    const sn_key_table *names;
    definition *definitions;
    sn_key_table opened; /* libraries, by their resolved paths */
    bool lacks_library;
    const sn_source *library;
    sn_scanner text;
} mtl_reader;

static float read_share(sn_scanner *text) {
    return sn_clamp(sn_scan_float(text, "a number"), 0, 1);
}

/* One number is a grey. Spectra and CIE XYZ leave the colour as it is. */
static vec3 read_color(sn_scanner *text, vec3 color) {
    if (sn_scan_keyword(text, "spectral") || sn_scan_keyword(text, "xyz"))
        return color;
    color.x = read_share(text);
    color.y = sn_scan_has_word(text) ? read_share(text) : color.x;
    color.z = sn_scan_has_word(text) ? read_share(text) : color.y;
    return color;
}

static bool skip_map_option(sn_scanner *text) {
    static const char *const with_numbers[] = {"-bm", "-boost", "-mm", "-o", "-s", "-t", "-texres"};
    static const char *const with_a_word[] = {"-blendu",  "-blendv", "-cc",        "-clamp",
                                              "-imfchan", "-type",   "-colorspace"};
    float ignored;
    for (size_t i = 0; i < SN_COUNT(with_numbers); i++)
        if (sn_scan_keyword(text, with_numbers[i])) {
            for (int n = 0; n < 3 && sn_scan_try_float(text, &ignored);)
                n++;
            return true;
        }
    for (size_t i = 0; i < SN_COUNT(with_a_word); i++)
        if (sn_scan_keyword(text, with_a_word[i]))
            return sn_scan_word(text).length > 0;
    return false;
}

static sn_text without_quotes(sn_text name) {
    bool quoted = name.length >= 2 && name.start[0] == '"' && name.start[name.length - 1] == '"';
    return quoted ? (sn_text){name.start + 1, name.length - 2} : name;
}

static void read_map(sn_scanner *text, sn_text keyword, definition *defined) {
    static const struct {
        const char *keyword;
        sn_texture_slot slot;
    } maps[] = {{"map_Kd", SN_BASE_COLOR_MAP}, {"map_Ke", SN_EMISSIVE_MAP},
                {"norm", SN_NORMAL_MAP},       {"map_Bump", SN_NORMAL_MAP},
                {"bump", SN_NORMAL_MAP},       {"map_ao", SN_OCCLUSION_MAP}};
    defined->has_alpha_map |= sn_text_is(keyword, "map_d");
    for (size_t i = 0; i < SN_COUNT(maps); i++)
        if (sn_text_is(keyword, maps[i].keyword)) {
            while (skip_map_option(text))
                continue;
            defined->maps[maps[i].slot] = without_quotes(sn_scan_rest(text));
        }
}

static void read_property(sn_scanner *text, sn_text keyword, definition *defined) {
    sn_material *material = &defined->material;
    float *base = material->base_color;
    if (sn_text_is(keyword, "Kd")) {
        vec3 color = read_color(text, (vec3){1, 1, 1});
        for (int i = 0; i < 3; i++)
            base[i] = vec3_at(color, i);
    } else if (sn_text_is(keyword, "Ke")) {
        material->emissive = read_color(text, material->emissive);
    } else if (sn_text_is(keyword, "d")) {
        sn_scan_keyword(text, "-halo");
        base[3] = read_share(text);
        defined->has_opacity = true;
    } else if (sn_text_is(keyword, "Tr") && !defined->has_opacity) {
        /* Programs disagree on its sense, but nobody means an invisible material. */
        float transparency = read_share(text);
        base[3] = transparency < 1 ? 1 - transparency : 1;
    } else if (sn_text_is(keyword, "Ns") && !defined->has_roughness) {
        material->roughness = 1 - sqrtf(sn_clamp(sn_scan_float(text, "a number") / 1000, 0, 1));
    } else if (sn_text_is(keyword, "Pr")) {
        material->roughness = read_share(text);
        defined->has_roughness = true;
    } else if (sn_text_is(keyword, "Pm")) {
        material->metallic = read_share(text);
    } else {
        read_map(text, keyword, defined);
    }
}

/* Programs add statements of their own, which are skipped. A garbled one may have begun a material,
   whose properties would then go to the one before. */
static sn_text read_keyword(sn_scanner *text) {
    sn_text keyword = sn_scan_word(text);
    for (size_t i = 0; i < keyword.length; i++)
        if ((unsigned char)keyword.start[i] < ' ' || (unsigned char)keyword.start[i] > '~') {
            text->at = keyword.start;
            sn_scan_expected(text, "an MTL statement such as 'Kd'");
        }
    return keyword;
}

static void read_definitions(sn_job *job, void *arguments) {
    mtl_reader *mtl = arguments;
    sn_set_subject(job, NULL);
    definition *current = NULL;
    while (sn_scan_skip_space(&mtl->text)) {
        sn_text keyword = read_keyword(&mtl->text);
        if (sn_text_is(keyword, "newmtl")) {
            uint32_t m = sn_key_find(mtl->names, sn_text_as_utf8(job, sn_scan_rest(&mtl->text)));
            current = m == SN_NONE || mtl->definitions[m].library ? NULL : &mtl->definitions[m];
            if (current)
                current->library = mtl->library;
        } else if (current) {
            read_property(&mtl->text, keyword, current);
        }
        sn_scan_next_line(&mtl->text);
    }
}

static void read_library(mtl_reader *mtl, const sn_source *model, sn_text name) {
    sn_job *job = mtl->job;
    const char *reference = sn_text_copy(job, without_quotes(name));
    const char *path = sn_source_find(job, model, reference);
    uint32_t known = mtl->opened.count;
    if (sn_key_add(job, &mtl->opened, sn_text_of(path ? path : reference)) < known)
        return;
    if (known == MOST_LIBRARIES)
        sn_fail(job, SINEW_ERROR_LIMIT, "more material libraries than the limit of %d",
                MOST_LIBRARIES);
    sn_source library = sn_source_optional(job, model, reference, "material library");
    if (!library.bytes.data) {
        mtl->lacks_library = true;
        return;
    }
    mtl->library = SN_CLONE(job, sn_source, &library, 1);
    mtl->text = sn_scanner_of(job, sn_text_decode(job, library.bytes), '#');
    sinew_error cause;
    if (!sn_try(job, read_definitions, mtl, &cause)) {
        sn_warn(job, "left out the rest of material library '%.*s': %s", SN_QUOTE(name),
                cause.message);
        mtl->lacks_library = true;
    }
}

/* The line holds one name with spaces in it, or several names. */
static void read_libraries(mtl_reader *mtl, const sn_source *model, sn_text line) {
    const char *whole = sn_text_copy(mtl->job, line);
    sn_scanner words = sn_scanner_of(mtl->job, sn_text_of(whole), '#');
    sn_text word = sn_scan_word(&words);
    bool is_list = word.length > 4 && sn_text_is((sn_text){words.at - 4, 4}, ".mtl") &&
                   !sn_source_exists(mtl->job, model, whole);
    if (!is_list && line.length > 0)
        read_library(mtl, model, line);
    for (; is_list && word.length > 0; word = sn_scan_word(&words))
        read_library(mtl, model, word);
}

static sn_material finished_material(sn_job *job, const definition *defined,
                                     sn_image_list *images) {
    sn_material material = defined->material;
    for (int slot = 0; slot < SN_TEXTURE_SLOT_COUNT; slot++)
        if (defined->maps[slot].length > 0)
            material.images[slot] = sn_image_list_add(job, images, defined->library,
                                                      sn_text_copy(job, defined->maps[slot]));
    /* A colour multiplies its texture, but Maya and others write black beside one. */
    float *base = material.base_color;
    if (defined->maps[SN_BASE_COLOR_MAP].length > 0 && base[0] + base[1] + base[2] == 0)
        base[0] = base[1] = base[2] = 1;
    if (material.images[SN_EMISSIVE_MAP] >= 0 && vec3_length(material.emissive) == 0)
        material.emissive = (vec3){1, 1, 1};
    if (base[3] < 1 || defined->has_alpha_map)
        material.alpha_mode = SN_ALPHA_BLEND;
    return material;
}

void sn_read_materials(sn_soup *soup, const sn_source *model, const sn_key_table *libraries,
                       const sn_key_table *names) {
    sn_job *job = soup->job;
    if (names->count > SN_MAX_NODES)
        sn_fail(job, SINEW_ERROR_LIMIT, "more materials than the limit of %d", SN_MAX_NODES);
    mtl_reader mtl = {
        .job = job, .names = names, .definitions = SN_NEW(job, definition, names->count)};
    for (uint32_t m = 0; m < names->count; m++)
        mtl.definitions[m].material = sn_material_named(sn_text_name(job, sn_key_at(names, m)));
    for (uint32_t l = 0; l < libraries->count; l++)
        read_libraries(&mtl, model, sn_key_at(libraries, l));

    sn_image_list images = {0};
    bool has_warned = mtl.lacks_library || libraries->count == 0;
    soup->materials = SN_NEW(job, sn_material, names->count);
    for (uint32_t m = 0; m < names->count; m++) {
        if (!mtl.definitions[m].library && !has_warned) {
            sn_warn(job, "no library defines material '%.160s', which stays white",
                    mtl.definitions[m].material.name);
            has_warned = true;
        }
        soup->materials[soup->material_count++] =
            finished_material(job, &mtl.definitions[m], &images);
    }
    soup->images = images.images.items;
    soup->image_count = (int)images.images.count;
    sn_free(job, mtl.definitions);
}
