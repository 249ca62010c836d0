/* STL, as text and in binary. Each triangle keeps its own three vertices, as in the file. Facet
   normals follow from those, and are often wrong, so they are not read. */
#include "io/mesh/mesh_formats.h"

#include "io/mesh/records.h"
#include "io/mesh/soup.h"

#include <string.h>

enum { COUNT_AT = 80, HEADER_BYTES = 84, FACET_BYTES = 50, PROGRESS_FACETS = 1 << 15 };

static uint64_t stated_count(sn_bytes bytes) {
    uint64_t count = 0;
    for (int i = 3; i >= 0; i--)
        count = count << 8 | bytes.data[COUNT_AT + i];
    return count;
}

bool sn_is_binary_stl(sn_bytes bytes) {
    return bytes.size > HEADER_BYTES &&
           bytes.size == HEADER_BYTES + FACET_BYTES * stated_count(bytes);
}

static void add_corner(sn_soup *soup, vec3 position) {
    sn_soup_add_corner(soup, (uint32_t)soup->positions.count);
    sn_soup_add_vertex(soup, position);
}

static void read_binary(sn_soup *soup, sn_bytes bytes) {
    if (bytes.size < HEADER_BYTES)
        sn_fail(soup->job, SINEW_ERROR_FORMAT,
                "byte %zu: the file is cut off within the header of a binary STL", bytes.size);
    uint64_t count = stated_count(bytes), held = (bytes.size - HEADER_BYTES) / FACET_BYTES;
    if (count != held)
        sn_fail(soup->job, SINEW_ERROR_FORMAT,
                "byte %d: this binary STL counts %ju triangles but holds %ju%s", COUNT_AT,
                (uintmax_t)count, (uintmax_t)held, count > held ? "; is it cut off?" : "");
    sn_soup_reserve(soup, 3 * count, 3 * count);
    sn_text whole = {(const char *)bytes.data, bytes.size};
    sn_records facets =
        sn_records_from(sn_scanner_of(soup->job, whole, 0), whole, SN_LITTLE_ENDIAN);
    for (uint64_t t = 0; t < count; t++) {
        sn_record_begin(&facets, "triangle", t);
        facets.text.at = whole.start + HEADER_BYTES + FACET_BYTES * t + 3 * sizeof(float);
        for (int c = 0; c < 3; c++)
            add_corner(soup, sn_record_vec3(&facets, SN_FLOAT32));
        sn_soup_end_polygon(soup);
    }
}

static bool take(sn_scanner *text, const char *keyword) {
    sn_scan_skip_space(text);
    return sn_scan_keyword(text, keyword);
}

static void require(sn_scanner *text, const char *keyword) {
    if (!take(text, keyword))
        sn_scan_expected(text, sn_format(text->job, "'%s'", keyword));
}

/* "endloop" and the like, which some exporters write as two words. */
static bool take_end(sn_scanner *text, const char *joined) {
    sn_scanner ahead = *text;
    if (take(&ahead, "end") && sn_scan_keyword(&ahead, joined + strlen("end"))) {
        *text = ahead;
        return true;
    }
    return take(text, joined);
}

static void read_facet(sn_soup *soup, sn_scanner *text) {
    if (sn_scan_keyword(text, "normal"))
        for (int i = 0; i < 3; i++)
            sn_scan_word(text);
    require(text, "outer");
    require(text, "loop");
    for (int count = 0; count < 3 || !take_end(text, "endloop"); count++) {
        require(text, "vertex");
        add_corner(soup, sn_scan_vec3(text, "a coordinate"));
    }
    if (!take_end(text, "endfacet"))
        sn_scan_expected(text, "'endfacet'");
    sn_soup_end_polygon(soup);
    if (soup->triangle_count % PROGRESS_FACETS == 0)
        sn_progress(soup->job, "read",
                    (float)(text->at - text->start) / (float)(text->end - text->start));
}

static void read_text(sn_soup *soup, sn_scanner *text) {
    while (sn_scan_skip_space(text)) {
        require(text, "solid");
        sn_soup_begin_object(soup, sn_scan_rest(text));
        while (!take_end(text, "endsolid")) {
            if (take(text, "color"))
                sn_scan_rest(text);
            else if (take(text, "facet"))
                read_facet(soup, text);
            else
                sn_scan_expected(text, "'facet' or 'endsolid'");
        }
        sn_scan_rest(text);
    }
}

/* A binary file may begin with "solid" too. Even if it is cut off, its count has a zero byte. */
static bool is_text(sn_scanner text) {
    size_t length = (size_t)(text.end - text.start);
    return !memchr(text.start, 0,
                   length < HEADER_BYTES + FACET_BYTES ? length : HEADER_BYTES + FACET_BYTES) &&
           (take(&text, "solid") || length > HEADER_BYTES);
}

sinew_character sn_read_stl(sn_job *job, const sn_source *source) {
    sn_soup soup = sn_soup_for(job, source);
    bool is_binary = sn_is_binary_stl(source->bytes);
    sn_scanner text =
        sn_scanner_of(job, is_binary ? sn_text_of("") : sn_text_decode(job, source->bytes), '#');
    if (!is_binary && is_text(text))
        read_text(&soup, &text);
    else
        read_binary(&soup, source->bytes);
    return sn_soup_character(&soup);
}
