/* Writes binary, little-endian PLY with the property names that Blender and MeshLab read. */
#include "io/mesh/mesh_formats.h"

#include "io/image.h"
#include "io/mesh/still.h"

#include <string.h>

enum { LONGEST_RECORD = 8 * 4 + 4 };

static uint8_t *put_integer(uint8_t *out, uint32_t value) {
    for (int i = 0; i < 4; i++)
        *out++ = (uint8_t)(value >> 8 * i);
    return out;
}

static uint8_t *put_float(uint8_t *out, float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return put_integer(out, bits);
}

static uint8_t *put_vec3(uint8_t *out, vec3 value) {
    return put_float(put_float(put_float(out, value.x), value.y), value.z);
}

/* The one base colour texture, which is all that UVs of vertices can serve; or -1. */
static int only_texture(sn_job *job, const sinew_character *character) {
    int only = -1;
    for (int m = 0; m < character->material_count; m++) {
        int image = character->materials[m].images[SN_BASE_COLOR_MAP];
        if (image >= 0 && only >= 0 && image != only) {
            sn_warn(job, "PLY holds one texture and there are several, so all are left out");
            return -1;
        }
        only = image >= 0 ? image : only;
    }
    return only;
}

static void write_header(sn_output *file, const sn_still *still, const char *texture) {
    sn_output_text(file, "ply\nformat binary_little_endian 1.0\ncomment Written by sinew\n");
    if (texture)
        sn_output_format(file, "comment TextureFile %s\n", texture);
    sn_output_format(file, "element vertex %u\n", still->figure.vertex_count);
    sn_output_text(file, "property float x\nproperty float y\nproperty float z\n");
    if (still->normals)
        sn_output_text(file, "property float nx\nproperty float ny\nproperty float nz\n");
    if (still->has_uvs)
        sn_output_text(file, "property float s\nproperty float t\n");
    if (still->has_colors)
        sn_output_text(file, "property uchar red\nproperty uchar green\nproperty uchar blue\n"
                             "property uchar alpha\n");
    sn_output_format(file, "element face %u\nproperty list uchar int vertex_indices\nend_header\n",
                     still->figure.triangle_count);
}

static void write_vertex(sn_output *file, const sn_still *still, int span, uint32_t vertex) {
    size_t placed = still->figure.spans[span].first + vertex;
    uint8_t record[LONGEST_RECORD], *out = put_vec3(record, still->figure.positions[placed]);
    float values[4];
    if (still->normals)
        out = put_vec3(out, still->normals[placed]);
    if (still->has_uvs) {
        sn_still_uv(&still->spans[span], vertex, values);
        out = put_float(put_float(out, values[0]), values[1]);
    }
    if (still->has_colors) {
        sn_still_color(&still->spans[span], vertex, values);
        for (int i = 0; i < 4; i++)
            *out++ = (uint8_t)lrintf(255 * values[i]);
    }
    sn_output_bytes(file, record, (size_t)(out - record));
}

void sn_write_ply(sn_job *job, const sinew_character *character, sn_output *file,
                  const sinew_write_options *options) {
    (void)options;
    sn_still still = sn_still_of(job, character, "PLY");
    int image = still.has_uvs ? only_texture(job, character) : -1;
    write_header(file, &still, image >= 0 ? sn_image_write(job, file, character, image) : NULL);
    for (int s = 0; s < still.figure.span_count; s++)
        for (uint32_t v = 0; v < still.figure.spans[s].count; v++)
            write_vertex(file, &still, s, v);
    for (size_t t = 0; t < still.figure.triangle_count; t++) {
        uint8_t record[1 + 3 * 4] = {3};
        for (size_t c = 0; c < 3; c++)
            put_integer(&record[1 + 4 * c], still.figure.triangles[3 * t + c]);
        sn_output_bytes(file, record, sizeof record);
    }
}
