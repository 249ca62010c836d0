#include "io/mesh/mesh_formats.h"

#include "io/mesh/mtl.h"
#include "io/mesh/still.h"

#include <string.h>

/* How many UVs and normals came before a span's. */
typedef struct span_offsets {
    int64_t uv, normal;
} span_offsets;

typedef struct obj_writer {
    sn_job *job;
    const sinew_character *character;
    sn_output *file;
    sn_still still;
    const char **material_names;
    span_offsets *offsets; /* of each span, and of the end */
    int material;          /* in use */
} obj_writer;

static void write_name(const obj_writer *obj, const char *keyword, const char *name) {
    const char *word = sn_text_word(obj->job, name, "#\\");
    sn_output_format(obj->file, "%s %s\n", keyword, word);
    sn_free(obj->job, word);
}

static void write_line(sn_output *file, const char *start, const float *values, size_t count) {
    sn_output_text(file, start);
    sn_output_floats(file, values, count);
    sn_output_bytes(file, "\n", 1);
}

static void write_vertices(const obj_writer *obj, int s) {
    const sn_figure_span *span = &obj->still.figure.spans[s];
    const sn_still_span *extras = &obj->still.spans[s];
    for (uint32_t v = 0; v < span->count; v++) {
        vec3 position = obj->still.figure.positions[span->first + v];
        float values[7] = {position.x, position.y, position.z};
        if (obj->still.has_colors)
            sn_still_color(extras, v, &values[3]);
        write_line(obj->file, "v ", values, obj->still.has_colors ? 6 : 3);
    }
    for (uint32_t v = 0; extras->uvs && v < span->count; v++) {
        float uv[2];
        sn_still_uv(extras, v, uv);
        write_line(obj->file, "vt ", uv, 2);
    }
    for (uint32_t v = 0; extras->has_normals && v < span->count; v++) {
        vec3 normal = obj->still.normals[span->first + v];
        write_line(obj->file, "vn ", (float[]){normal.x, normal.y, normal.z}, 3);
    }
    obj->offsets[s + 1] =
        (span_offsets){obj->offsets[s].uv + (extras->uvs ? span->count : 0),
                       obj->offsets[s].normal + (extras->has_normals ? span->count : 0)};
}

static void write_corner(const obj_writer *obj, int s, int64_t vertex, bool of_face) {
    const sn_still_span *extras = &obj->still.spans[s];
    sn_output *file = obj->file;
    sn_output_bytes(file, " ", 1);
    sn_output_integer(file, obj->still.figure.spans[s].first + vertex + 1);
    if (of_face && extras->uvs) {
        sn_output_bytes(file, "/", 1);
        sn_output_integer(file, obj->offsets[s].uv + vertex + 1);
    }
    if (of_face && extras->has_normals) {
        sn_output_bytes(file, "//", extras->uvs ? 1 : 2);
        sn_output_integer(file, obj->offsets[s].normal + vertex + 1);
    }
}

static void write_primitive(obj_writer *obj, int s, const sn_primitive *primitive) {
    if (primitive->material != obj->material)
        sn_output_format(obj->file, "usemtl %s\n",
                         primitive->material < 0 ? SN_NO_MATERIAL
                                                 : obj->material_names[primitive->material]);
    obj->material = primitive->material;
    size_t size = primitive->topology == SN_TRIANGLES ? 3 : primitive->topology == SN_LINES ? 2 : 1;
    bool turned = size == 3 && obj->still.figure.spans[s].mirrored;
    for (size_t i = 0; i + size <= primitive->index_count; i += size) {
        sn_output_text(obj->file, size == 3 ? "f" : size == 2 ? "l" : "p");
        for (size_t c = 0; c < size; c++)
            write_corner(obj, s, primitive->indices[i + (turned ? (3 - c) % 3 : c)], size == 3);
        sn_output_bytes(obj->file, "\n", 1);
    }
}

/* Writes the node whose spans begin at `first_span`, and returns how many it has. */
static int write_object(obj_writer *obj, int first_span) {
    const sn_node *node = &obj->character->nodes[obj->still.figure.spans[first_span].node];
    const sn_mesh *mesh = &obj->character->meshes[node->mesh];
    const char *object = *node->name ? node->name : mesh->name && *mesh->name ? mesh->name : "mesh";
    const char *group = object;
    write_name(obj, "o", object);
    for (int s = 0; s < mesh->vertex_set_count; s++)
        write_vertices(obj, first_span + s);
    for (const sn_primitive *p = mesh->primitives; p < mesh->primitives + mesh->primitive_count;
         p++) {
        const char *own = p->group ? p->group : object;
        if (strcmp(own, group) != 0)
            write_name(obj, "g", own);
        group = own;
        write_primitive(obj, first_span + p->vertex_set, p);
    }
    return mesh->vertex_set_count;
}

void sn_write_obj(sn_job *job, const sinew_character *character, sn_output *file,
                  const sinew_write_options *options) {
    (void)options;
    obj_writer obj = {job, character, file, sn_still_of(job, character, "OBJ"), .material = -1};
    obj.offsets = SN_NEW(job, span_offsets, obj.still.figure.span_count + 1);
    sn_output_text(file, "# Written by sinew\n");
    obj.material_names = sn_write_materials(job, character, file);
    for (int s = 0; s < obj.still.figure.span_count;)
        s += write_object(&obj, s);
}
