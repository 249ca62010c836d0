/* The body of a PLY file: vertices, faces and triangle strips. */
#include "io/mesh/mesh_formats.h"

#include "io/file.h"
#include "io/image.h"
#include "io/mesh/ply_header.h"
#include "io/mesh/soup.h"

typedef struct ply_reader {
    sn_ply_header header;
    sn_records *body;
    sn_soup soup;
    float values[SN_PLY_VERTEX_LIST]; /* of the current record, by meaning */
    SN_ARRAY(float) corner_uvs;       /* of the current face */
} ply_reader;

static void read_face_corners(ply_reader *ply, sn_scalar type, uint32_t count) {
    for (uint32_t c = 0; c < count; c++)
        sn_soup_add_corner(&ply->soup,
                           sn_record_vertex(ply->body, sn_record_integer(ply->body, type),
                                            ply->header.vertex_count));
}

/* -1 begins a new strip. Triangles that name a vertex twice only join strips. */
static void read_strips(ply_reader *ply, sn_scalar type, uint32_t count) {
    uint32_t a = 0, b = 0, length = 0;
    for (uint32_t i = 0; i < count; i++) {
        int64_t index = sn_record_integer(ply->body, type);
        if (index == -1 || index == UINT32_MAX) {
            length = 0;
            continue;
        }
        uint32_t c = sn_record_vertex(ply->body, index, ply->header.vertex_count);
        if (++length >= 3 && a != b && b != c && c != a) {
            sn_soup_add_corner(&ply->soup, length % 2 ? a : b);
            sn_soup_add_corner(&ply->soup, length % 2 ? b : a);
            sn_soup_add_corner(&ply->soup, c);
            sn_soup_end_polygon(&ply->soup);
        }
        a = b;
        b = c;
    }
}

static void read_list(ply_reader *ply, sn_ply_kind kind, const sn_ply_property *property) {
    uint32_t count = sn_record_count(ply->body, property->count_type);
    if (property->meaning == SN_PLY_VERTEX_LIST && kind == SN_PLY_STRIPS)
        read_strips(ply, property->type, count);
    else if (property->meaning == SN_PLY_VERTEX_LIST)
        read_face_corners(ply, property->type, count);
    else if (property->meaning == SN_PLY_UV_LIST)
        for (ply->corner_uvs.count = 0; count > 0; count--)
            SN_PUSH(ply->soup.job, ply->corner_uvs, sn_record_float(ply->body, property->type));
    else
        for (; count > 0; count--)
            sn_record_skip(ply->body, property->type);
}

static void read_value(ply_reader *ply, const sn_ply_property *property) {
    float value = sn_record_float(ply->body, property->type);
    size_t size = sn_scalar_size(property->type);
    if (property->meaning >= SN_PLY_RED && property->meaning <= SN_PLY_ALPHA &&
        property->type < SN_FLOAT32)
        value /= size == 2 ? 65535.f : 255.f;
    ply->values[property->meaning] = value;
}

static void add_vertex(ply_reader *ply, const bool *has) {
    const float *values = ply->values;
    sn_soup_add_vertex(&ply->soup, (vec3){values[SN_PLY_X], values[SN_PLY_Y], values[SN_PLY_Z]});
    if (has[SN_PLY_NX])
        sn_soup_add_value(&ply->soup, SN_NORMALS, &values[SN_PLY_NX]);
    if (has[SN_PLY_U] && has[SN_PLY_V])
        sn_soup_add_value(&ply->soup, SN_UVS, &values[SN_PLY_U]);
    if (has[SN_PLY_RED])
        sn_soup_add_value(&ply->soup, SN_COLORS, &values[SN_PLY_RED]);
}

static void add_face(ply_reader *ply, const bool *has) {
    sn_soup *soup = &ply->soup;
    size_t first = soup->polygon_start, count = soup->corners.count - first;
    if (has[SN_PLY_UV_LIST] && ply->corner_uvs.count > 0) {
        if (ply->corner_uvs.count != 2 * count)
            sn_record_fail(ply->body, "it has %zu corners but %zu texture coordinates", count,
                           ply->corner_uvs.count);
        for (size_t c = 0; c < count; c++)
            sn_soup_pick(soup, SN_UVS, first + c,
                         sn_soup_add_value(soup, SN_UVS, &ply->corner_uvs.items[2 * c]));
    }
    if (has[SN_PLY_RED])
        sn_soup_color_polygon(soup, &ply->values[SN_PLY_RED]);
    if (has[SN_PLY_TEXTURE_NUMBER]) {
        float texture = ply->values[SN_PLY_TEXTURE_NUMBER];
        sn_soup_use_material(
            soup, texture >= 0 && texture < (float)soup->material_count ? (int)texture : -1);
    }
    sn_soup_end_polygon(soup);
}

static void read_record(ply_reader *ply, const sn_ply_element *element) {
    for (size_t p = 0; p < element->properties.count; p++) {
        const sn_ply_property *property = &element->properties.items[p];
        if (property->is_list)
            read_list(ply, element->kind, property);
        else if (property->meaning == SN_PLY_UNKNOWN)
            sn_record_skip(ply->body, property->type);
        else
            read_value(ply, property);
    }
    if (element->kind == SN_PLY_VERTICES)
        add_vertex(ply, element->has);
    else if (element->kind == SN_PLY_FACES)
        add_face(ply, element->has);
    sn_record_end(ply->body);
}

static void read_element(ply_reader *ply, const sn_ply_element *element) {
    size_t least_bytes = 0;
    for (size_t p = 0; p < element->properties.count; p++) {
        const sn_ply_property *property = &element->properties.items[p];
        least_bytes += sn_scalar_size(property->is_list ? property->count_type : property->type);
    }
    if (least_bytes == 0)
        return;
    sn_records_check_room(ply->body, element->name, element->count, element->properties.count,
                          least_bytes);
    sn_soup_reserve(&ply->soup, element->kind == SN_PLY_VERTICES ? element->count : 0,
                    element->kind == SN_PLY_FACES ? 3 * element->count : 0);
    for (int i = SN_PLY_RED; i <= SN_PLY_ALPHA; i++)
        ply->values[i] = 1;
    for (uint64_t r = 0; r < element->count; r++) {
        sn_record_begin(ply->body, element->name, r);
        read_record(ply, element);
    }
}

static void prefer_vertex_colors(sn_ply_header *header) {
    bool vertex_colors = false;
    for (size_t e = 0; e < header->elements.count; e++)
        if (header->elements.items[e].kind == SN_PLY_VERTICES)
            vertex_colors |= header->elements.items[e].has[SN_PLY_RED];
    for (size_t e = 0; e < header->elements.count; e++)
        if (header->elements.items[e].kind == SN_PLY_FACES && vertex_colors)
            header->elements.items[e].has[SN_PLY_RED] = false;
}

static void read_textures(ply_reader *ply, const sn_source *source) {
    sn_soup *soup = &ply->soup;
    sn_image_list images = {0};
    soup->materials = SN_NEW(soup->job, sn_material, ply->header.textures.count);
    for (size_t t = 0; t < ply->header.textures.count; t++) {
        const char *reference = sn_text_copy(soup->job, ply->header.textures.items[t]);
        sn_material material = sn_material_named(sn_path_stem(soup->job, reference));
        material.images[SN_BASE_COLOR_MAP] =
            sn_image_list_add(soup->job, &images, source, reference);
        soup->materials[soup->material_count++] = material;
    }
    soup->images = images.images.items;
    soup->image_count = (int)images.images.count;
    sn_soup_use_material(soup, soup->material_count > 0 ? 0 : -1);
}

sinew_character sn_read_ply(sn_job *job, const sn_source *source) {
    ply_reader ply = {.header = sn_read_ply_header(job, source->bytes),
                      .soup = sn_soup_for(job, source)};
    ply.body = &ply.header.body;
    prefer_vertex_colors(&ply.header);
    read_textures(&ply, source);
    for (size_t e = 0; e < ply.header.elements.count; e++)
        read_element(&ply, &ply.header.elements.items[e]);
    sn_records_finish(ply.body);
    return sn_soup_character(&ply.soup);
}
