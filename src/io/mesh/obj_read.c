/* Wavefront OBJ: polygons, lines and points, with the usual extensions for vertex colours. */
#include "io/mesh/mesh_formats.h"

#include "base/limits.h"
#include "io/mesh/mtl.h"
#include "io/scanner.h"

#include <string.h>

enum { PROGRESS_BYTES = 1 << 22, SAMPLE_EVERY = 1 << 15, SAMPLE_BYTES = 1 << 8 };

/* A file that stops within a line, with more than this share of its vertices unused, is cut off. */
static const double CUT_OFF_SHARE = 0.01;

/* Faces may name what comes later, so the largest index of each list is checked at the end. */
typedef struct largest_index {
    int64_t value;
    const char *place;
} largest_index;

typedef struct obj_reader {
    sn_scanner text;
    sn_soup soup;
    largest_index vertex, uv, normal;
    sn_key_table materials, libraries;
    bool warned_of_statement, warned_of_face;
} obj_reader;

static void add_color(obj_reader *obj, size_t vertex, const float *color) {
    static const float white[4] = {1, 1, 1, 1};
    while (obj->soup.layers[SN_COLORS].count < vertex)
        sn_soup_add_value(&obj->soup, SN_COLORS, white);
    if (obj->soup.layers[SN_COLORS].count == vertex)
        sn_soup_add_value(&obj->soup, SN_COLORS, color);
}

/* After x y z may come a weight, which only curves use, and r g b. */
static void read_vertex(obj_reader *obj) {
    sn_soup_add_vertex(&obj->soup, sn_scan_vec3(&obj->text, "a coordinate"));
    if (*obj->text.at == '\n')
        return;
    float more[4] = {1, 1, 1, 1};
    int count = 0;
    while (count < 4 && sn_scan_has_word(&obj->text))
        more[count++] = sn_scan_float(&obj->text, "a colour");
    if (count >= 3)
        add_color(obj, obj->soup.positions.count - 1, more);
}

static void read_uv(obj_reader *obj) {
    float uv[2] = {sn_scan_float(&obj->text, "a texture coordinate"), 0};
    if (sn_scan_has_word(&obj->text))
        uv[1] = sn_scan_float(&obj->text, "a texture coordinate");
    sn_soup_add_value(&obj->soup, SN_UVS, uv);
}

static void read_normal(obj_reader *obj) {
    vec3 normal = sn_scan_vec3(&obj->text, "a normal's coordinate");
    sn_soup_add_value(&obj->soup, SN_NORMALS, (float[]){normal.x, normal.y, normal.z});
}

static int hex_digit(char c) {
    c = sn_lower(c);
    return sn_digit(c) <= 9 ? c - '0' : c >= 'a' && c <= 'f' ? c - 'a' + 10 : -1;
}

/* ZBrush's comment "#MRGB" lists mask, red, green and blue of the next vertices in hexadecimal. */
static void read_polypaint(obj_reader *obj, const char *digits) {
    for (;;) {
        float color[4] = {1, 1, 1, 1};
        for (int i = -1; i < 3; i++, digits += 2) {
            if (hex_digit(digits[0]) < 0 || hex_digit(digits[1]) < 0)
                return;
            if (i >= 0)
                color[i] = (float)(16 * hex_digit(digits[0]) + hex_digit(digits[1])) / 255;
        }
        sn_soup_add_value(&obj->soup, SN_COLORS, color);
    }
}

/* Indices count from 1, or back from the last of the `count` items so far. */
static inline uint32_t resolve(obj_reader *obj, int64_t index, size_t count, largest_index *largest,
                               const char *what) {
    if (index <= 0) {
        if (index == 0 || index < -(int64_t)count)
            sn_scan_fail(&obj->text,
                         "there is no %s %jd: indices count from 1, or back from -1 to -%zu", what,
                         (intmax_t)index, count);
        index += (int64_t)count + 1;
    }
    if (index > (int64_t)count && index > largest->value)
        *largest = (largest_index){index, obj->text.at};
    return (uint32_t)(index - 1);
}

/* Reads what may follow a slash. Some exporters write 0 for "none". */
static inline const char *read_pick(obj_reader *obj, const char *at, sn_layer_kind kind) {
    int64_t index = 0;
    const char *end = sn_parse_integer(at, &index);
    if (index != 0) {
        bool is_uv = kind == SN_UVS;
        uint32_t value =
            resolve(obj, index, obj->soup.layers[kind].count, is_uv ? &obj->uv : &obj->normal,
                    is_uv ? "texture coordinate" : "normal");
        sn_soup_pick(&obj->soup, kind, obj->soup.corners.count - 1, value);
    }
    return end ? end : at;
}

/* Reads "v", "v/vt", "v//vn" or "v/vt/vn" if the line has more. */
static inline bool read_corner(obj_reader *obj) {
    sn_scanner *text = &obj->text;
    if (text->at[0] == ' ' && sn_digit(text->at[1]) <= 9)
        text->at++;
    else if (text->at[0] == '\n' || !sn_scan_has_word(text))
        return false;
    int64_t index;
    const char *at = sn_parse_integer(text->at, &index);
    if (!at)
        sn_scan_expected(text, "a vertex index");
    sn_soup_add_corner(&obj->soup,
                       resolve(obj, index, obj->soup.positions.count, &obj->vertex, "vertex"));
    if (*at == '/') {
        at = read_pick(obj, at + 1, SN_UVS);
        if (*at == '/')
            at = read_pick(obj, at + 1, SN_NORMALS);
    }
    if (!sn_ends_number(*at) && *at != '#')
        sn_scan_expected(text, "a corner such as 7, 7/2 or 7/2/5");
    text->at = at;
    return true;
}

static void read_face(obj_reader *obj) {
    size_t count = 0;
    while (read_corner(obj))
        count++;
    if (count < 3 && obj->text.at == obj->text.end)
        sn_scan_expected(&obj->text, "a face's third corner");
    if (count < 3 && !obj->warned_of_face) {
        sn_warn(obj->soup.job, "line %zu: faces of fewer than three corners become lines or points",
                sn_scan_line_number(&obj->text));
        obj->warned_of_face = true;
    }
    sn_soup_end_polygon(&obj->soup);
}

/* Each corner but the first and the last is read twice, to end one line and begin the next. */
static void read_polyline(obj_reader *obj) {
    for (bool more = read_corner(obj); more;) {
        const char *joint = obj->text.at;
        more = read_corner(obj) && sn_scan_has_word(&obj->text);
        sn_soup_end_polygon(&obj->soup);
        if (more) {
            obj->text.at = joint;
            read_corner(obj);
        }
    }
}

static void read_points(obj_reader *obj) {
    while (read_corner(obj))
        sn_soup_end_polygon(&obj->soup);
}

static void use_material(obj_reader *obj) {
    sn_text name = sn_text_as_utf8(obj->soup.job, sn_scan_rest(&obj->text));
    bool is_none = name.length == 0 || sn_text_is(name, SN_NO_MATERIAL);
    sn_soup_use_material(&obj->soup,
                         is_none ? -1 : (int)sn_key_add(obj->soup.job, &obj->materials, name));
}

static void skip_statement(obj_reader *obj, sn_text keyword) {
    static const char *const harmless[] = {"s",        "vp",         "mg",       "lod",
                                           "bevel",    "usemap",     "maplib",   "c_interp",
                                           "d_interp", "shadow_obj", "trace_obj"};
    for (size_t i = 0; i < SN_COUNT(harmless); i++)
        if (sn_text_is(keyword, harmless[i]))
            return;
    /* A stray line is likelier a broken vertex or face than an extension, unless it is a word. */
    for (size_t i = 0; i < keyword.length; i++) {
        char c = sn_lower(keyword.start[i]);
        if (!(c >= 'a' && c <= 'z') && c != '_' && !sn_text_is(keyword, "curv2")) {
            obj->text.at = keyword.start;
            sn_scan_expected(&obj->text, "an OBJ statement such as 'v' or 'f'");
        }
    }
    if (!obj->warned_of_statement)
        sn_warn(obj->soup.job,
                "line %zu: left out '%.*s', and any other statement that is not about polygons",
                sn_scan_line_number(&obj->text), SN_QUOTE(keyword));
    obj->warned_of_statement = true;
}

static void read_rare_statement(obj_reader *obj, sn_text keyword) {
    if (sn_text_is(keyword, "o"))
        sn_soup_begin_object(&obj->soup, sn_scan_rest(&obj->text));
    else if (sn_text_is(keyword, "g"))
        sn_soup_begin_group(&obj->soup, sn_scan_rest(&obj->text));
    else if (sn_text_is(keyword, "usemtl"))
        use_material(obj);
    else if (sn_text_is(keyword, "mtllib"))
        sn_key_add(obj->soup.job, &obj->libraries, sn_scan_rest(&obj->text));
    else if (sn_text_is(keyword, "l"))
        read_polyline(obj);
    else if (sn_text_is(keyword, "p"))
        read_points(obj);
    else if (keyword.length > 0)
        skip_statement(obj, keyword);
    else if (strncmp(obj->text.at, "#MRGB ", 6) == 0)
        read_polypaint(obj, obj->text.at + 6);
}

/* Takes the keywords of nearly all lines without the scanner's help. */
static sn_text read_keyword(sn_scanner *text) {
    const char *at = text->at;
    size_t length = at[0] != 'v' && at[0] != 'f' ? 0 : at[1] == 't' || at[1] == 'n' ? 2 : 1;
    if (length == 0 || at[length] != ' ')
        return sn_scan_word(text);
    text->at += length;
    return (sn_text){at, length};
}

static void read_statement(obj_reader *obj) {
    sn_text keyword = read_keyword(&obj->text);
    if (sn_text_is(keyword, "f") || sn_text_is(keyword, "fo"))
        read_face(obj);
    else if (sn_text_is(keyword, "v"))
        read_vertex(obj);
    else if (sn_text_is(keyword, "vt"))
        read_uv(obj);
    else if (sn_text_is(keyword, "vn"))
        read_normal(obj);
    else
        read_rare_statement(obj, keyword);
}

/* Growing the arrays as they fill would cost as much as parsing, so samples of the text foretell
   their sizes. A wrong guess only costs time. */
static void reserve_by_sampling(obj_reader *obj) {
    size_t size = (size_t)(obj->text.end - obj->text.start), vertices = 0, corners = 0;
    for (size_t first = 0; first + SAMPLE_EVERY < size; first += SAMPLE_EVERY) {
        const char *at = obj->text.start + first;
        char line = 0;                                             /* its first letter */
        for (int i = -SAMPLE_BYTES; i < SAMPLE_BYTES; i++, at++) { /* the first half finds a line */
            line = at[0] == '\n' ? at[1] : line;
            vertices += i >= 0 && at[0] == '\n' && at[1] == 'v' && at[2] == ' ';
            corners += i >= 0 && line == 'f' && at[0] == ' ' && at[1] > ' ';
        }
    }
    size_t scale = SAMPLE_EVERY / SAMPLE_BYTES * 9 / 8;
    if (scale * vertices < SN_MAX_VERTICES && scale * corners < SN_MAX_TRIANGLES)
        sn_soup_reserve(&obj->soup, scale * vertices, scale * corners);
}

static void read_statements(obj_reader *obj) {
    sn_scanner *text = &obj->text;
    size_t size = (size_t)(text->end - text->start), reported = 0;
    while (text->at < text->end) {
        read_statement(obj);
        if (*text->at == '\n')
            text->at++;
        else
            sn_scan_next_line(text);
        size_t done = (size_t)(text->at - text->start);
        if (done - reported > PROGRESS_BYTES) {
            sn_progress(text->job, "read", (float)done / (float)size);
            reported = done;
        }
    }
}

static void check_largest(obj_reader *obj, largest_index largest, size_t count, const char *what) {
    if (largest.value <= (int64_t)count)
        return;
    obj->text.at = largest.place;
    sn_scan_fail(&obj->text, "there is no %s %jd: the file has %zu", what, (intmax_t)largest.value,
                 count);
}

static size_t count_unused_vertices(const sn_soup *soup) {
    bool *is_used = SN_NEW(soup->job, bool, soup->positions.count);
    size_t unused = soup->positions.count;
    for (size_t c = 0; c < soup->corners.count; c++) {
        unused -= !is_used[soup->corners.items[c]];
        is_used[soup->corners.items[c]] = true;
    }
    sn_free(soup->job, is_used);
    return unused;
}

/* OBJ has no counts and no end mark, so only circumstances show that a file is cut off. */
static void check_ending(const obj_reader *obj) {
    const sn_scanner *text = &obj->text;
    if (obj->soup.triangle_count == 0 || text->end[-1] == '\n' || text->end[-1] == '\r')
        return;
    size_t unused = count_unused_vertices(&obj->soup), all = obj->soup.positions.count;
    if ((double)unused > CUT_OFF_SHARE * (double)all)
        sn_scan_fail(text,
                     "the file is cut off: it stops within a line, and no face uses %zu of its %zu "
                     "vertices (if it is whole, end its last line)",
                     unused, all);
    if (unused > 0)
        sn_warn(
            text->job,
            "the file may be cut off: it stops within a line, and no face uses %zu of its vertices",
            unused);
}

sinew_character sn_read_obj(sn_job *job, const sn_source *source) {
    obj_reader obj = {.text = sn_scanner_of(job, sn_text_decode(job, source->bytes), '#'),
                      .soup = sn_soup_for(job, source)};
    sn_layer *layers = obj.soup.layers;
    reserve_by_sampling(&obj);
    read_statements(&obj);
    check_largest(&obj, obj.vertex, obj.soup.positions.count, "vertex");
    check_largest(&obj, obj.uv, layers[SN_UVS].count, "texture coordinate");
    check_largest(&obj, obj.normal, layers[SN_NORMALS].count, "normal");
    check_ending(&obj);
    /* Values that no face picks are the vertices' own only if there is one for each. */
    for (sn_layer_kind kind = SN_NORMALS; kind <= SN_UVS; kind++)
        if (!layers[kind].picks && layers[kind].count != obj.soup.positions.count)
            layers[kind].count = 0;
    sn_read_materials(&obj.soup, source, &obj.libraries, &obj.materials);
    return sn_soup_character(&obj.soup);
}
