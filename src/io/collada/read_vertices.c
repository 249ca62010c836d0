/*
 * assimp forgets which vertex each corner came from, and 5.2 refuses any file with a morph. So each
 * vertex's number travels through it as a colour, and the morphs are read here.
 */
#include "io/collada/document.h"
#include "io/number.h"

#include <assimp/mesh.h>
#include <string.h>

enum { MOST_NUMBERED = 1 << 24 }; /* which floats hold exactly */

typedef struct id_index {
    sn_job *job;
    sn_name_table *numbers;
    sn_xml_list elements;
} id_index;

static xmlNode *with_id(const id_index *ids, const char *url) {
    int number = sn_name_table_find(ids->numbers, url && *url == '#' ? url + 1 : url);
    return number >= 0 && ids->elements.items ? ids->elements.items[number] : NULL;
}

static xmlNode *input_source(const id_index *ids, const xmlNode *parent, const char *semantic) {
    SN_XML_EACH(input, parent, "input") {
        const char *found = sn_xml_attribute(input, "semantic");
        if (found && strcmp(found, semantic) == 0)
            return with_id(ids, sn_xml_attribute(input, "source"));
    }
    return NULL;
}

static xmlNode *vertices_of(const xmlNode *geometry) {
    return sn_xml_child(sn_xml_child(geometry, "mesh"), "vertices");
}

static size_t vertex_count_of(const id_index *ids, const xmlNode *geometry) {
    const xmlNode *source = input_source(ids, vertices_of(geometry), "POSITION");
    const xmlNode *accessor = sn_xml_child(sn_xml_child(source, "technique_common"), "accessor");
    const char *count = sn_xml_attribute(accessor, "count");
    const char *values = sn_xml_text(sn_xml_child(source, "float_array"));
    int64_t number = 0;
    if (!count || !values || !sn_parse_integer(count, &number))
        return 0;
    if (number < 0 || strnlen(values, (size_t)number) < (size_t)number)
        sn_fail(ids->job, SINEW_ERROR_FORMAT,
                "line %ld: claims %.20s vertices, but has no data for them", xmlGetLineNo(accessor),
                count);
    return (size_t)number;
}

/* assimp puts the colour set of the highest number last. */
static void number_vertices(sn_job *job, xmlNode *geometry, size_t count, size_t serial) {
    sn_mark mark = sn_scratch_mark(job);
    char *numbers = SN_NEW(job, char, count * sizeof "16777216" + SN_NUMBER_ROOM), *end = numbers;
    for (size_t v = 0; v < count; v++) {
        end += sn_print_integer(end, (int64_t)v);
        *end++ = ' ';
    }
    const char *url = sn_format(job, "#sinew-numbers-%zu", serial),
               *total = sn_format(job, "%zu", count);
    const char *array_url = sn_format(job, "%s-array", url);
    xmlNode *source = sn_xml_add(job, geometry, "source", NULL);
    xmlNode *array = sn_xml_add(job, source, "float_array", numbers);
    xmlNode *accessor =
        sn_xml_add(job, sn_xml_add(job, source, "technique_common", NULL), "accessor", NULL);
    xmlNode *input = sn_xml_add(job, vertices_of(geometry), "input", NULL);
    sn_xml_set_attribute(job, source, "id", url + 1);
    sn_xml_set_attribute(job, array, "id", array_url + 1);
    sn_xml_set_attribute(job, array, "count", total);
    sn_xml_set_attribute(job, accessor, "source", array_url);
    sn_xml_set_attribute(job, accessor, "count", total);
    sn_xml_set_attribute(job, sn_xml_add(job, accessor, "param", NULL), "type", "float");
    sn_xml_set_attribute(job, input, "semantic", "COLOR");
    sn_xml_set_attribute(job, input, "source", url);
    sn_xml_set_attribute(job, input, "set", sn_format(job, "%d", AI_MAX_NUMBER_OF_COLOR_SETS - 1));
    xmlUnlinkNode(source);
    xmlAddPrevSibling(vertices_of(geometry), source);
    sn_release(job, mark);
}

static sn_label *label_of(const sn_import_notes *notes, const xmlNode *element) {
    int number = sn_name_table_find(notes->labels_by_id, sn_xml_attribute(element, "id"));
    return number >= 0 ? &notes->labels[number] : NULL;
}

static void read_morph(const id_index *ids, const sn_import_notes *notes, const xmlNode *morph) {
    sn_job *job = ids->job;
    sn_label *base = label_of(notes, with_id(ids, sn_xml_attribute(morph, "source")));
    const xmlNode *inputs = sn_xml_child(morph, "targets");
    const xmlNode *names = input_source(ids, inputs, "MORPH_TARGET");
    const char *list = sn_xml_text(sn_xml_child(names, "IDREF_array"));
    const char *method = sn_xml_attribute(morph, "method");
    if (!base || base->vertex_count == 0 || !list)
        return;
    size_t weight_count;
    const float *weights = sn_xml_numbers(
        job, sn_xml_child(input_source(ids, inputs, "MORPH_WEIGHT"), "float_array"), &weight_count);
    SN_ARRAY(sn_noted_target) targets = {0};
    for (size_t length; (length = strcspn(list += strspn(list, SN_XML_BLANKS), SN_XML_BLANKS)) > 0;
         list += length) {
        const xmlNode *geometry = with_id(ids, sn_format(job, "%.*s", (int)length, list));
        sn_label *label = label_of(notes, geometry);
        if (label && !label->coordinates)
            label->coordinates = sn_xml_numbers(
                job,
                sn_xml_child(input_source(ids, vertices_of(geometry), "POSITION"), "float_array"),
                &label->coordinate_count);
        if (!label || label->coordinate_count != 3 * base->vertex_count)
            sn_fail(job, SINEW_ERROR_FORMAT,
                    "line %ld: morph target %zu is missing, or does not have %zu vertices",
                    xmlGetLineNo(morph), targets.count, base->vertex_count);
        SN_PUSH(job, targets,
                (sn_noted_target){label->name, label->coordinates,
                                  targets.count < weight_count ? weights[targets.count] : 0,
                                  method && strcmp(method, "RELATIVE") == 0});
    }
    base->targets = targets.items;
    base->target_count = (int)targets.count;
}

static void bypass_morph(const id_index *ids, xmlNode *element, const char *attribute) {
    const xmlNode *morph =
        sn_xml_child(with_id(ids, sn_xml_attribute(element, attribute)), "morph");
    const char *base = sn_xml_attribute(morph, "source");
    if (base)
        sn_xml_set_attribute(ids->job, element, attribute, base);
}

void sn_collada_note_vertices(sn_job *job, xmlNode *root, sn_import_notes *notes) {
    id_index ids = {job, sn_name_table_create(job), {0}};
    SN_XML_EACH(element, root, NULL) {
        if (sn_xml_attribute(element, "id")) {
            sn_name_table_set(ids.numbers, sn_xml_attribute(element, "id"),
                              (int)ids.elements.count);
            sn_xml_list_add(job, &ids.elements, element);
        }
    }
    size_t serial = 0;
    SN_XML_EACH(geometry, root, "geometry") {
        sn_label *label = label_of(notes, geometry);
        size_t count = vertex_count_of(&ids, geometry);
        if (label && count > 0 && count <= MOST_NUMBERED) {
            label->vertex_count = count;
            number_vertices(job, geometry, count, serial++);
        }
    }
    SN_XML_EACH(element, root, NULL) {
        if (sn_xml_is(element, "morph"))
            read_morph(&ids, notes, element);
        else if (sn_xml_is(element, "skin") || sn_xml_is(element, "instance_controller"))
            bypass_morph(&ids, element, sn_xml_is(element, "skin") ? "source" : "url");
    }
    /* assimp skips a controller without an id. */
    SN_XML_EACH(morph, root, "morph") { xmlUnsetProp(morph->parent, BAD_CAST "id"); }
}
