#include "io/mesh/ply_header.h"

#include "io/mesh/soup.h"

#include <string.h>

enum { MOST_HEADER_LINES = 1 << 16 };

static sn_scalar read_type(sn_scanner *text) {
    static const char *const names[][2] = {
        [SN_INT8] = {"char", "int8"},        [SN_UINT8] = {"uchar", "uint8"},
        [SN_INT16] = {"short", "int16"},     [SN_UINT16] = {"ushort", "uint16"},
        [SN_INT32] = {"int", "int32"},       [SN_UINT32] = {"uint", "uint32"},
        [SN_FLOAT32] = {"float", "float32"}, [SN_FLOAT64] = {"double", "float64"}};
    for (sn_scalar type = SN_INT8; type <= SN_FLOAT64; type++)
        if (sn_scan_keyword(text, names[type][0]) || sn_scan_keyword(text, names[type][1]))
            return type;
    sn_scan_expected(text, "a type such as float or uchar");
}

static sn_ply_meaning meaning_of(sn_text name) {
    static const char *const names[SN_PLY_UNKNOWN][4] = {
        [SN_PLY_X] = {"x"},
        [SN_PLY_Y] = {"y"},
        [SN_PLY_Z] = {"z"},
        [SN_PLY_NX] = {"nx", "normal_x"},
        [SN_PLY_NY] = {"ny", "normal_y"},
        [SN_PLY_NZ] = {"nz", "normal_z"},
        [SN_PLY_U] = {"u", "s", "texture_u", "texture_s"},
        [SN_PLY_V] = {"v", "t", "texture_v", "texture_t"},
        [SN_PLY_RED] = {"red", "r", "diffuse_red"},
        [SN_PLY_GREEN] = {"green", "g", "diffuse_green"},
        [SN_PLY_BLUE] = {"blue", "b", "diffuse_blue"},
        [SN_PLY_ALPHA] = {"alpha", "a", "diffuse_alpha"},
        [SN_PLY_TEXTURE_NUMBER] = {"texnumber"},
        [SN_PLY_VERTEX_LIST] = {"vertex_indices", "vertex_index"},
        [SN_PLY_UV_LIST] = {"texcoord"}};
    for (sn_ply_meaning meaning = 0; meaning < SN_PLY_UNKNOWN; meaning++)
        for (int i = 0; i < 4 && names[meaning][i]; i++)
            if (sn_text_is(name, names[meaning][i]))
                return meaning;
    return SN_PLY_UNKNOWN;
}

static bool is_used(sn_ply_kind kind, sn_ply_property property) {
    if (property.is_list != (property.meaning >= SN_PLY_VERTEX_LIST))
        return false;
    return kind == SN_PLY_VERTICES ? property.meaning <= SN_PLY_ALPHA
           : kind == SN_PLY_FACES  ? property.meaning >= SN_PLY_RED
                                  : kind == SN_PLY_STRIPS && property.meaning == SN_PLY_VERTEX_LIST;
}

static void read_property(sn_scanner *text, sn_ply_header *header) {
    if (header->elements.count == 0)
        sn_scan_fail(text, "a property comes before any element");
    sn_ply_element *element = &header->elements.items[header->elements.count - 1];
    sn_ply_property property = {.is_list = sn_scan_keyword(text, "list")};
    if (property.is_list)
        property.count_type = read_type(text);
    property.type = read_type(text);
    property.meaning = meaning_of(sn_scan_word(text));
    if (!is_used(element->kind, property) || element->has[property.meaning])
        property.meaning = SN_PLY_UNKNOWN;
    element->has[property.meaning] = true;
    SN_PUSH(text->job, element->properties, property);
}

static void read_element(sn_scanner *text, sn_ply_header *header) {
    sn_text name = sn_scan_word(text);
    int64_t count = sn_scan_integer(text, "the element's count");
    if (count < 0)
        sn_scan_fail(text, "the count %jd is negative", (intmax_t)count);
    sn_ply_kind kind = sn_text_is(name, "vertex")      ? SN_PLY_VERTICES
                       : sn_text_is(name, "face")      ? SN_PLY_FACES
                       : sn_text_is(name, "tristrips") ? SN_PLY_STRIPS
                                                       : SN_PLY_OTHER;
    if (kind == SN_PLY_VERTICES && header->vertex_count > 0)
        sn_scan_fail(text, "there is a second element 'vertex'");
    if (kind == SN_PLY_VERTICES)
        header->vertex_count = (uint64_t)count;
    sn_soup_check_limits(text->job, header->vertex_count,
                         kind == SN_PLY_FACES ? (uint64_t)count : 0);
    name.length = (size_t)sn_text_quoted_length(name);
    SN_PUSH(text->job, header->elements,
            (sn_ply_element){
                .name = sn_text_name(text->job, name), .kind = kind, .count = (uint64_t)count});
}

/* Before the first element, some exporters write comments without marking them as such. */
static void read_declaration(sn_scanner *text, sn_ply_header *header) {
    if (sn_scan_keyword(text, "element")) {
        read_element(text, header);
    } else if (sn_scan_keyword(text, "property")) {
        read_property(text, header);
    } else if (sn_scan_keyword(text, "comment") || sn_scan_keyword(text, "obj_info")) {
        if (sn_scan_keyword(text, "TextureFile"))
            SN_PUSH(text->job, header->textures, sn_scan_rest(text));
    } else if (header->elements.count > 0 && sn_scan_has_word(text)) {
        sn_scan_expected(text, "'property', 'element' or 'end_header'");
    }
}

static sn_encoding read_encoding(sn_scanner *text) {
    if (sn_scan_keyword(text, "ascii"))
        return SN_ASCII;
    if (sn_scan_keyword(text, "binary_little_endian"))
        return SN_LITTLE_ENDIAN;
    if (sn_scan_keyword(text, "binary_big_endian"))
        return SN_BIG_ENDIAN;
    sn_scan_expected(text, "ascii, binary_little_endian or binary_big_endian");
}

static void check_element(const sn_scanner *text, const sn_ply_element *element) {
    const bool *has = element->has;
    if (element->count == 0 || element->kind == SN_PLY_OTHER)
        return;
    if (element->kind == SN_PLY_VERTICES && !(has[SN_PLY_X] && has[SN_PLY_Y] && has[SN_PLY_Z]))
        sn_scan_fail(text, "the header gives the vertices no x, y and z");
    if (element->kind != SN_PLY_VERTICES && !has[SN_PLY_VERTEX_LIST])
        sn_scan_fail(text, "the header gives '%s' no list vertex_indices", element->name);
}

sn_ply_header sn_read_ply_header(sn_job *job, sn_bytes bytes) {
    sn_text whole = sn_text_decode(job, bytes);
    sn_scanner text = sn_scanner_of(job, whole, 0);
    sn_scan_skip_space(&text);
    if (!sn_scan_keyword(&text, "ply"))
        sn_scan_expected(&text, "'ply'");
    bool lines_end_in_cr = !sn_scan_has_word(&text) && text.at[0] == '\r' && text.at[1] != '\n';

    sn_ply_header header = {0};
    int encoding = -1;
    for (int line = 0; !sn_scan_keyword(&text, "end_header"); line++) {
        if (sn_scan_keyword(&text, "format"))
            encoding = (int)read_encoding(&text);
        else
            read_declaration(&text, &header);
        if (!sn_scan_next_line(&text) || line == MOST_HEADER_LINES)
            sn_scan_fail(&text, "the header has no 'end_header'; is the file cut off?");
    }
    if (encoding < 0)
        sn_scan_fail(&text, "the header has no 'format'");
    for (size_t e = 0; e < header.elements.count; e++)
        check_element(&text, &header.elements.items[e]);
    /* After a lone CR, an LF is the first byte of the data. */
    text.at += strspn(text.at, " \t");
    bool has_cr = *text.at == '\r';
    text.at += has_cr;
    text.at += *text.at == '\n' && !(has_cr && lines_end_in_cr);
    if (encoding == SN_ASCII)
        text.comment = '#';
    header.body = sn_records_from(text, whole, (sn_encoding)encoding);
    return header;
}
