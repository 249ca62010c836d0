/* The document as a whole, and the pieces that all of its libraries use. */
#include "io/collada/writer.h"
#include "io/name_table.h"
#include "io/number.h"

#include <libxml/tree.h>
#include <string.h>

static bool is_letter(char c) { return (sn_lower(c) >= 'a' && sn_lower(c) <= 'z') || c == '_'; }

/* Replaces each character that `keeps` refuses. */
static char *mended_name(sn_job *job, const char *name, bool keeps(const char *, size_t)) {
    char *mended = SN_NEW(job, char, strlen(name) + 2), *end = mended;
    if (!is_letter(*name))
        *end++ = '_';
    for (size_t length; *name; name += length) {
        for (length = 1; (name[length] & 0xc0) == 0x80;)
            length++;
        bool is_kept = keeps(name, length);
        memcpy(end, is_kept ? name : "_", is_kept ? length : 1);
        end += is_kept ? length : 1;
    }
    return mended;
}

/* Dots, brackets and hyphens mean something in an animation's target, or in our other ids. */
static bool suits_an_id(const char *character, __attribute__((unused)) size_t length) {
    return is_letter(*character) || sn_digit(*character) <= 9;
}

static bool suits_an_old_name(const char *character, size_t length) {
    char name[8] = "_";
    memcpy(name + 1, character, length <= 4 ? length : 0);
    return length <= 4 && xmlValidateNCName(BAD_CAST name, 0) == 0;
}

const char *sn_collada_shown_name(const collada_writer *writer, const char *name) {
    if (!name || !*name)
        return NULL;
    if (!writer->is_old || xmlValidateNCName(BAD_CAST name, 0) == 0)
        return name;
    return mended_name(writer->job, name, suits_an_old_name);
}

static bool needs_keeping(const collada_writer *writer, const char *name) {
    return name && *name && sn_collada_shown_name(writer, name) != name;
}

void sn_collada_open_extra(const collada_writer *writer, const char *name) {
    SN_OPEN(writer->xml, "extra");
    SN_OPEN(writer->xml, "technique", "profile", SN_COLLADA_PROFILE);
    sn_xml_text_element(writer->xml, "version", SN_TEXT(writer, "%d", SN_COLLADA_EXTRA_VERSION));
    if (needs_keeping(writer, name))
        sn_xml_text_element(writer->xml, "name", name);
}

void sn_collada_keep_name(const collada_writer *writer, const char *name) {
    if (!needs_keeping(writer, name))
        return;
    sn_collada_open_extra(writer, name);
    sn_xml_close(writer->xml, 2);
}

static size_t stride_of(const collada_source *source) {
    size_t count = 0;
    while (count < SN_COUNT(source->parameters) && source->parameters[count])
        count++;
    return strcmp(source->type, "float4x4") == 0 ? 16 : count;
}

void sn_collada_open_source(const collada_writer *writer, const collada_source *source) {
    const char *array = source->type[0] == 'f'   ? "float_array"
                        : source->type[0] == 'n' ? "Name_array"
                                                 : "IDREF_array";
    SN_OPEN(writer->xml, "source", "id", source->id);
    SN_OPEN(writer->xml, array, "id", SN_TEXT(writer, "%s-array", source->id), "count",
            SN_TEXT(writer, "%zu", source->count * stride_of(source)));
}

void sn_collada_close_source(const collada_writer *writer, const collada_source *source) {
    sn_xml_close(writer->xml, 1);
    SN_OPEN(writer->xml, "technique_common");
    SN_OPEN(writer->xml, "accessor", "source", SN_TEXT(writer, "#%s-array", source->id), "count",
            SN_TEXT(writer, "%zu", source->count), "stride",
            SN_TEXT(writer, "%zu", stride_of(source)));
    for (size_t p = 0; p < SN_COUNT(source->parameters) && source->parameters[p]; p++)
        SN_LEAF(writer->xml, "param", "name", source->parameters[p], "type", source->type);
    sn_xml_close(writer->xml, 3);
}

void sn_collada_input(const collada_writer *writer, const char *semantic, const char *id,
                      const char *offset) {
    SN_LEAF(writer->xml, "input", "semantic", semantic, "source", SN_TEXT(writer, "#%s", id),
            "offset", offset);
}

void sn_collada_matrix(const collada_writer *writer, affine m) {
    const float rows[4][4] = {{m.x.x, m.y.x, m.z.x, m.origin.x},
                              {m.x.y, m.y.y, m.z.y, m.origin.y},
                              {m.x.z, m.y.z, m.z.z, m.origin.z},
                              {0, 0, 0, 1}};
    for (int r = 0; r < 4; r++)
        sn_xml_floats(writer->xml, rows[r], 4);
}

/* Some importers name joints by id or sid, so these resemble the names. */
static const char **choose_node_ids(sn_job *job, const sinew_character *character) {
    static const char *const reserved[] = {"scene", "image", "effect", "material", "mesh", "clip"};
    sn_name_table *taken = sn_name_table_create(job);
    const char **ids = SN_NEW(job, const char *, character->node_count);
    for (int n = 0; n < character->node_count; n++) {
        const char *id = mended_name(job, character->nodes[n].name, suits_an_id);
        for (size_t r = 0; r < SN_COUNT(reserved); r++)
            if (strncmp(id, reserved[r], strlen(reserved[r])) == 0)
                id = sn_format(job, "_%s", id);
        ids[n] = sn_name_table_claim(taken, id);
    }
    return ids;
}

static void write_asset(sn_xml_writer *xml) {
    /* The schemas demand dates; real ones would make equal characters differ. */
    const char *date = "1970-01-01T00:00:00Z";
    SN_OPEN(xml, "asset");
    SN_OPEN(xml, "contributor");
    sn_xml_text_element(xml, "authoring_tool", "sinew " SINEW_VERSION);
    sn_xml_close(xml, 1);
    sn_xml_text_element(xml, "created", date);
    sn_xml_text_element(xml, "modified", date);
    SN_LEAF(xml, "unit", "name", "meter", "meter", "1");
    sn_xml_text_element(xml, "up_axis", "Y_UP");
    sn_xml_close(xml, 1);
}

void sn_write_collada(sn_job *job, const sinew_character *character, sn_output *file,
                      const sinew_write_options *options) {
    bool is_old = options->collada_version && strcmp(options->collada_version, "1.4.1") == 0;
    collada_writer writer = {.job = job,
                             .character = character,
                             .file = file,
                             .xml = sn_xml_begin_document(job, file),
                             .is_old = is_old,
                             .node_ids = choose_node_ids(job, character)};
    sn_collada_choose_frames(&writer);
    SN_OPEN(writer.xml, "COLLADA", "xmlns",
            is_old ? "http://www.collada.org/2005/11/COLLADASchema"
                   : "http://www.collada.org/2008/03/COLLADASchema",
            "version", is_old ? "1.4.1" : "1.5.0");
    write_asset(writer.xml);
    sn_collada_write_materials(&writer);
    sn_collada_write_geometries(&writer);
    sn_collada_write_controllers(&writer);
    sn_collada_write_clips(&writer);
    sn_collada_write_scene(&writer);
    sn_xml_end_document(writer.xml);
}
