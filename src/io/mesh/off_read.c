/* Geomview's OFF with the prefixes ST, C, N, 4 and n, as text and in binary. */
#include "io/mesh/mesh_formats.h"

#include "io/mesh/records.h"
#include "io/mesh/soup.h"

#include <string.h>

enum { MOST_EXTRAS = 3 + 4 + 2 }; /* numbers after a vertex's position */

typedef struct off_reader {
    sn_records body;
    sn_soup soup;
    bool has_uvs, has_colors, has_normals, has_weight, has_dimension;
    uint64_t vertex_count, face_count;
} off_reader;

static bool take_letters(sn_scanner *text, const char *letters) {
    size_t length = strlen(letters);
    if ((size_t)(text->end - text->at) < length ||
        !sn_text_is((sn_text){text->at, length}, letters))
        return false;
    text->at += length;
    return true;
}

/* The keyword is optional, and the counts may follow it without a space, as they do in ModelNet. */
static void read_keyword(off_reader *off, sn_scanner *text) {
    sn_scanner start = *text;
    off->has_uvs = take_letters(text, "ST");
    off->has_colors = take_letters(text, "C");
    bool is_small_n = text->at[0] == 'n' && text->at[1] == 'O';
    off->has_normals = !is_small_n && take_letters(text, "N");
    off->has_colors |= take_letters(text, "C");
    off->has_weight = take_letters(text, "4");
    off->has_dimension = take_letters(text, "n");
    if (take_letters(text, "OFF"))
        return;
    if (sn_digit(*start.at) > 9)
        sn_scan_expected(&start, "'OFF'");
    *off = (off_reader){.soup = off->soup};
    *text = start;
}

static uint64_t read_count(off_reader *off) {
    int64_t count = sn_record_integer(&off->body, SN_INT32);
    if (count < 0)
        sn_record_fail(&off->body, "the count %jd is negative", (intmax_t)count);
    return (uint64_t)count;
}

static void read_header(off_reader *off, sn_text whole) {
    sn_scanner text = sn_scanner_of(off->soup.job, whole, '#');
    sn_scan_skip_space(&text);
    read_keyword(off, &text);
    bool is_binary = sn_scan_keyword(&text, "BINARY");
    if (is_binary)
        sn_scan_next_line(&text);
    off->body = sn_records_from(text, whole, is_binary ? SN_BIG_ENDIAN : SN_ASCII);
    if (off->has_dimension && read_count(off) != 3)
        sn_record_fail(&off->body, "only meshes in three dimensions are read");
    off->vertex_count = read_count(off);
    off->face_count = read_count(off);
    if (is_binary || sn_scan_has_word(&off->body.text))
        sn_record_skip(&off->body, SN_INT32); /* edges */
    sn_soup_check_limits(off->soup.job, off->vertex_count, off->face_count);
}

/* Up to `most` numbers that end a line of text; in binary, just `stated`. */
static int read_extras(sn_records *body, float *values, int stated, int most) {
    int count = 0;
    while (body->encoding == SN_ASCII ? count < most && sn_scan_has_word(&body->text)
                                      : count < stated)
        values[count++] = sn_record_float(body, SN_FLOAT32);
    return count;
}

static void read_vertex(off_reader *off) {
    vec3 position = sn_record_vec3(&off->body, SN_FLOAT32);
    if (off->has_weight) {
        position = vec3_scale(position, 1 / sn_record_float(&off->body, SN_FLOAT32));
        if (!vec3_is_finite(position))
            sn_record_fail(&off->body, "its fourth coordinate puts it at infinity");
    }
    sn_soup_add_vertex(&off->soup, position);

    float extras[MOST_EXTRAS] = {0};
    int before = off->has_normals ? 3 : 0, after = off->has_uvs ? 2 : 0;
    int most = before + (off->has_colors ? 4 : 0) + after;
    int color_count = read_extras(&off->body, extras, most, most) - before - after;
    if (color_count < 0)
        sn_scan_expected(&off->body.text, "a normal or a texture coordinate");
    if (off->has_normals)
        sn_soup_add_value(&off->soup, SN_NORMALS, extras);
    if (off->has_uvs)
        sn_soup_add_value(&off->soup, SN_UVS, &extras[before + color_count]);
    if (off->has_colors) {
        float color[4] = {1, 1, 1, 1};
        for (int i = 0; color_count >= 3 && i < color_count; i++)
            color[i] = extras[before + i];
        sn_soup_add_value(&off->soup, SN_COLORS, color);
    }
}

/* A colour may follow the corners; a single number is a place in a palette that is not here. */
static void read_face(off_reader *off) {
    sn_records *body = &off->body;
    for (uint32_t count = sn_record_count(body, SN_INT32); count > 0; count--)
        sn_soup_add_corner(&off->soup, sn_record_vertex(body, sn_record_integer(body, SN_INT32),
                                                        off->vertex_count));
    float color[4] = {1, 1, 1, 1};
    uint32_t stated = body->encoding == SN_ASCII ? 0 : sn_record_count(body, SN_INT32);
    if (stated > 4)
        sn_record_fail(body, "a colour cannot have %u numbers", stated);
    if (read_extras(body, color, (int)stated, 4) >= 3 && !off->has_colors)
        sn_soup_color_polygon(&off->soup, color);
    sn_soup_end_polygon(&off->soup);
}

sinew_character sn_read_off(sn_job *job, const sn_source *source) {
    off_reader off = {.soup = sn_soup_for(job, source)};
    read_header(&off, sn_text_decode(job, source->bytes));
    sn_records_check_room(&off.body, "vertex", off.vertex_count, 3, 3 * sizeof(float));
    sn_soup_reserve(&off.soup, off.vertex_count, 0);
    for (uint64_t v = 0; v < off.vertex_count; v++) {
        sn_record_begin(&off.body, "vertex", v);
        read_vertex(&off);
        sn_record_end(&off.body);
    }
    sn_records_check_room(&off.body, "face", off.face_count, 2, 3 * sizeof(int32_t));
    sn_soup_reserve(&off.soup, 0, 3 * off.face_count);
    for (uint64_t f = 0; f < off.face_count; f++) {
        sn_record_begin(&off.body, "face", f);
        read_face(&off);
        sn_record_end(&off.body);
    }
    sn_records_finish(&off.body);
    return sn_soup_character(&off.soup);
}
