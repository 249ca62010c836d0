/*
 * Reads COLLADA through assimp, after noting what assimp would drop (names, joints, clips, sinew's
 * extras) and rewriting what it cannot read (morphs; the images and samplers of 1.5).
 */
#include "io/collada/collada.h"
#include "io/collada/document.h"
#include "io/number.h"
#include "io/uri.h"

#include <string.h>

/* The element's <technique> of sinew's, or NULL. */
static const xmlNode *own_technique(sn_job *job, const xmlNode *element) {
    for (const xmlNode *extra = element->children; extra; extra = extra->next) {
        const xmlNode *technique =
            sn_xml_is(extra, "extra") ? sn_xml_child(extra, "technique") : NULL;
        const char *profile = sn_xml_attribute(technique, "profile");
        const char *version = sn_xml_text(sn_xml_child(technique, "version"));
        int64_t number = 0;
        if (!profile || strcmp(profile, SN_COLLADA_PROFILE) != 0)
            continue;
        if (version && sn_parse_integer(version, &number) && number > SN_COLLADA_EXTRA_VERSION)
            sn_fail(job, SINEW_ERROR_UNSUPPORTED,
                    "line %ld: version %.20s of sinew's extras is newer than sinew %s reads (%d)",
                    xmlGetLineNo(technique), version, SINEW_VERSION, SN_COLLADA_EXTRA_VERSION);
        return technique;
    }
    return NULL;
}

const char *sn_collada_name(sn_job *job, const xmlNode *element) {
    const char *name = sn_xml_text(sn_xml_child(own_technique(job, element), "name"));
    name = name ? name : sn_xml_attribute(element, "name");
    name = name ? name : sn_xml_attribute(element, "id");
    return sn_format(job, "%s", name ? name : "");
}

static sn_label label_of(sn_job *job, const xmlNode *element) {
    const xmlNode *own = own_technique(job, element);
    const char *type = sn_xml_attribute(element, "type");
    const char *role = sn_xml_text(sn_xml_child(own, "role"));
    const char *source = sn_xml_text(sn_xml_child(own, "twist_source"));
    size_t tail_count, share_count;
    const float *tail = sn_xml_numbers(job, sn_xml_child(own, "tail"), &tail_count);
    const float *share = sn_xml_numbers(job, sn_xml_child(own, "twist_share"), &share_count);
    sn_label label = {.name = sn_collada_name(job, element),
                      .role = role ? sn_format(job, "%s", role) : NULL,
                      .twist_source = source ? sn_format(job, "%s", source) : NULL,
                      .is_joint = type && strcmp(type, "JOINT") == 0,
                      .is_control = sn_xml_child(own, "control") != NULL,
                      .has_tail = tail_count == 3,
                      .twist_share = share_count == 1 ? *share : 0};
    if (label.has_tail)
        label.tail = (vec3){tail[0], tail[1], tail[2]};
    return label;
}

static void note_labels(sn_job *job, xmlNode *root, sn_import_notes *notes) {
    SN_ARRAY(sn_label) labels = {0};
    notes->labels_by_id = sn_name_table_create(job);
    SN_XML_EACH(element, root, NULL) {
        if (!sn_xml_is(element, "material") && !sn_xml_is(element, "node") &&
            !sn_xml_is(element, "geometry"))
            continue;
        const char *id = sn_xml_attribute(element, "id");
        id = id ? id : sn_xml_attribute(element, "sid");
        if (!id)
            id = sn_format(job, "sinew-unnamed-%zu", labels.count);
        id = sn_format(job, "%s", id);
        sn_name_table_set(notes->labels_by_id, id, (int)labels.count);
        SN_PUSH(job, labels, label_of(job, element));
        /* assimp takes ids and names for one another, so they are made the same. A skin may list
           its joints by their names, which assimp finds as sids too. */
        if (!sn_xml_attribute(element, "sid"))
            sn_xml_set_attribute(job, element, "sid", labels.items[labels.count - 1].name);
        sn_xml_set_attribute(job, element, "id", id);
        sn_xml_set_attribute(job, element, "name", id);
    }
    notes->labels = labels.items;
}

static sn_bytes decode_hex(sn_job *job, const char *text) {
    uint8_t *bytes = sn_alloc(job, text ? strlen(text) / 2 + 1 : 0, 1);
    size_t digits = 0;
    for (; text && *text; text++)
        if (sn_hex_digit(*text) >= 0) {
            bytes[digits / 2] = (uint8_t)(16 * bytes[digits / 2] + sn_hex_digit(*text));
            digits++;
        }
    return (sn_bytes){bytes, digits / 2};
}

static const char *path_of_uri(sn_job *job, const char *uri) {
    uri = uri ? uri + strspn(uri, SN_XML_BLANKS) : "";
    char *path = sn_uri_unescaped(job, strncmp(uri, "file://", 7) == 0 ? uri + 7 : uri);
    for (size_t end = strlen(path); end > 0 && strchr(SN_XML_BLANKS, path[end - 1]); end--)
        path[end - 1] = '\0';
    return path;
}

static void note_images(sn_job *job, xmlNode *root, sn_import_notes *notes) {
    SN_ARRAY(struct sn_noted_image) images = {0};
    SN_XML_EACH(image, root, "image") {
        const xmlNode *from = sn_xml_child(image, "init_from"), *hex = sn_xml_child(from, "hex");
        const xmlNode *reference = sn_xml_child(from, "ref");
        struct sn_noted_image noted = {
            sn_collada_name(job, image),
            path_of_uri(job, sn_xml_text(reference ? reference : from)),
            decode_hex(job, sn_xml_text(hex ? hex : sn_xml_child(image, "data")))};
        sn_xml_empty(image);
        sn_xml_add(job, image, "init_from", sn_format(job, "%zu", images.count));
        SN_PUSH(job, images, noted);
    }
    notes->images = images.items;
    notes->image_count = (int)images.count;
}

static void downgrade_samplers(sn_job *job, xmlNode *root) {
    sn_xml_set_attribute(job, root, "version", "1.4.1");
    SN_XML_EACH(sampler, root, "sampler2D") {
        const char *url = sn_xml_attribute(sn_xml_child(sampler, "instance_image"), "url");
        if (url && *url == '#')
            sn_xml_add(job, sampler, "source", url + 1);
    }
    SN_XML_EACH(effect, root, "effect") {
        xmlNode *profile = sn_xml_child(effect, "profile_COMMON");
        const xmlNode *maps = own_technique(job, effect); /* see write_materials.c */
        for (xmlNode *map = maps && profile ? maps->children : NULL; map; map = map->next)
            if (sn_xml_child(map, "texture"))
                sn_xml_add_copy(job, profile, map);
    }
}

sn_bytes sn_collada_prepare(sn_job *job, sn_bytes file, sn_import_notes *notes) {
    xmlNode *root = sn_xml_parse(job, file);
    if (!sn_xml_is(root, "COLLADA"))
        sn_fail(job, SINEW_ERROR_FORMAT, "is XML, but not COLLADA");
    note_labels(job, root, notes);
    note_images(job, root, notes);
    downgrade_samplers(job, root);
    sn_collada_note_vertices(job, root, notes);
    sn_collada_group_clips(job, root, notes);
    sn_bytes text = sn_xml_print(job, root);
    sn_xml_empty(root); /* assimp is about to hold the whole document twice more */
    return text;
}

sinew_character sn_read_collada(sn_job *job, const sn_source *source) {
    sn_import_notes notes = {0};
    const char *cause = NULL;
    const struct aiScene *scene =
        sn_assimp_import(job, sn_collada_prepare(job, source->bytes, &notes), "dae", &cause);
    if (!scene)
        sn_fail(job, SINEW_ERROR_FORMAT, "cannot be read as COLLADA: %s", cause);
    return sn_assimp_character(job, source, scene, &notes);
}
