/* One geometry a mesh, with its vertex sets end to end, and one more for each morph target. */
#include "io/collada/writer.h"
#include "io/mesh/color.h"

enum { MOST_SETS = 8 }; /* of texture coordinates, and of colours */

typedef struct geometry {
    const collada_writer *writer;
    const sn_mesh *mesh;
    const char *id;
    size_t *firsts; /* each vertex set's first vertex, and then the number of all */
} geometry;

static bool is_drawn(const sn_primitive *primitive) {
    return primitive->topology != SN_POINTS && primitive->index_count > 0;
}

bool sn_collada_has_geometry(const sn_mesh *mesh) {
    for (int p = 0; p < mesh->primitive_count; p++)
        if (is_drawn(&mesh->primitives[p]))
            return true;
    return false;
}

static collada_source open_vertex_source(const geometry *self, const char *suffix,
                                         collada_source source) {
    source.id = SN_TEXT(self->writer, "%s-%s", self->id, suffix);
    source.count = self->firsts[self->mesh->vertex_set_count];
    source.type = "float";
    sn_collada_open_source(self->writer, &source);
    return source;
}

static void add_vector(const geometry *self, vec3 v) {
    sn_xml_floats(self->writer->xml, (float[]){v.x, v.y, v.z}, 3);
}

/* `target` is -1 for the mesh itself. */
static void write_positions(const geometry *self, int target) {
    collada_source source =
        open_vertex_source(self, "positions", (collada_source){.parameters = {"X", "Y", "Z"}});
    for (int s = 0; s < self->mesh->vertex_set_count; s++) {
        const sn_vertices *set = &self->mesh->vertex_sets[s];
        const vec3 *moves = target >= 0 ? set->targets[target].positions : NULL;
        for (uint32_t v = 0; v < set->count; v++)
            add_vector(self, moves ? vec3_add(set->positions[v], moves[v]) : set->positions[v]);
    }
    sn_collada_close_source(self->writer, &source);
}

/* Returns whether there are any. A mesh with only some gets none, and importers compute them. */
static bool write_normals(const geometry *self) {
    for (int s = 0; s < self->mesh->vertex_set_count; s++)
        if (!self->mesh->vertex_sets[s].normals)
            return false;
    collada_source source =
        open_vertex_source(self, "normals", (collada_source){.parameters = {"X", "Y", "Z"}});
    for (int s = 0; s < self->mesh->vertex_set_count; s++)
        for (uint32_t v = 0; v < self->mesh->vertex_sets[s].count; v++)
            add_vector(self, self->mesh->vertex_sets[s].normals[v]);
    sn_collada_close_source(self->writer, &source);
    return true;
}

static void add_attribute_value(const geometry *self, const sn_attribute *attribute, size_t vertex,
                                bool is_color) {
    float value[4] = {is_color, 1, 1, 1};
    for (int c = 0; attribute && c < attribute->width && c < 4; c++)
        value[c] = attribute->values[vertex * attribute->width + c];
    for (int c = 0; is_color && c < 3; c++)
        value[c] = sn_srgb_from_linear(value[c]);
    value[1] = is_color ? value[1] : 1 - value[1];
    sn_xml_floats(self->writer->xml, value, is_color ? 4 : 2);
}

/* Writes the sources TEXCOORD_n or COLOR_n, and returns how many. */
static int write_attributes(const geometry *self, bool is_color) {
    const sn_mesh *mesh = self->mesh;
    for (int set = 0;; set++) {
        const char *name = SN_TEXT(self->writer, "%s_%d", is_color ? "COLOR" : "TEXCOORD", set);
        bool is_there = false;
        for (int s = 0; s < mesh->vertex_set_count; s++)
            is_there |= sn_vertices_attribute(&mesh->vertex_sets[s], name) != NULL;
        if (!is_there || set == MOST_SETS)
            return set;
        collada_source source =
            open_vertex_source(self, name,
                               is_color ? (collada_source){.parameters = {"R", "G", "B", "A"}}
                                        : (collada_source){.parameters = {"S", "T"}});
        for (int s = 0; s < mesh->vertex_set_count; s++) {
            const sn_attribute *attribute = sn_vertices_attribute(&mesh->vertex_sets[s], name);
            for (uint32_t v = 0; v < mesh->vertex_sets[s].count; v++)
                add_attribute_value(self, attribute, v, is_color);
        }
        sn_collada_close_source(self->writer, &source);
    }
}

static void write_vertices(const geometry *self) {
    SN_OPEN(self->writer->xml, "vertices", "id", SN_TEXT(self->writer, "%s-vertices", self->id));
    sn_collada_input(self->writer, "POSITION", SN_TEXT(self->writer, "%s-positions", self->id),
                     NULL);
    sn_xml_close(self->writer->xml, 1);
}

static void open_primitive(const geometry *self, sn_topology topology, size_t index_count,
                           int material) {
    const collada_writer *writer = self->writer;
    SN_OPEN(writer->xml, topology == SN_LINES ? "lines" : "triangles", "count",
            SN_TEXT(writer, "%zu", index_count / (topology == SN_LINES ? 2 : 3)), "material",
            material >= 0 ? SN_TEXT(writer, "material%d", material) : NULL);
    sn_collada_input(writer, "VERTEX", SN_TEXT(writer, "%s-vertices", self->id), "0");
}

static void write_set_inputs(const geometry *self, const char *semantic, int count) {
    const collada_writer *writer = self->writer;
    for (int set = 0; set < count; set++)
        SN_LEAF(writer->xml, "input", "semantic", semantic, "source",
                SN_TEXT(writer, "#%s-%s_%d", self->id, semantic, set), "offset", "0", "set",
                SN_TEXT(writer, "%d", set));
}

static void add_indices(const geometry *self, const sn_primitive *primitive) {
    for (size_t i = 0; i < primitive->index_count; i++)
        sn_xml_integer(self->writer->xml,
                       self->firsts[primitive->vertex_set] + primitive->indices[i]);
}

static void write_base(const geometry *self) {
    const collada_writer *writer = self->writer;
    write_positions(self, -1);
    bool has_normals = write_normals(self);
    int uv_sets = write_attributes(self, false), color_sets = write_attributes(self, true);
    write_vertices(self);
    for (int p = 0; p < self->mesh->primitive_count; p++) {
        const sn_primitive *primitive = &self->mesh->primitives[p];
        if (!is_drawn(primitive))
            continue;
        open_primitive(self, primitive->topology, primitive->index_count, primitive->material);
        if (has_normals)
            sn_collada_input(writer, "NORMAL", SN_TEXT(writer, "%s-normals", self->id), "0");
        write_set_inputs(self, "TEXCOORD", uv_sets);
        write_set_inputs(self, "COLOR", color_sets);
        SN_OPEN(writer->xml, "p");
        add_indices(self, primitive);
        sn_xml_close(writer->xml, 2);
    }
}

static void write_target(const geometry *self, int target) {
    const sn_mesh *mesh = self->mesh;
    size_t index_count = 0;
    for (int p = 0; p < mesh->primitive_count; p++)
        if (mesh->primitives[p].topology == SN_TRIANGLES)
            index_count += mesh->primitives[p].index_count;
    write_positions(self, target);
    write_vertices(self);
    open_primitive(self, SN_TRIANGLES, index_count, -1);
    SN_OPEN(self->writer->xml, "p");
    for (int p = 0; p < mesh->primitive_count; p++)
        if (mesh->primitives[p].topology == SN_TRIANGLES)
            add_indices(self, &mesh->primitives[p]);
    sn_xml_close(self->writer->xml, 2);
}

static void write_geometry(const geometry *self, const char *name, int target) {
    const collada_writer *writer = self->writer;
    SN_OPEN(writer->xml, "geometry", "id", self->id, "name", sn_collada_shown_name(writer, name));
    SN_OPEN(writer->xml, "mesh");
    if (target < 0)
        write_base(self);
    else
        write_target(self, target);
    sn_xml_close(writer->xml, 1);
    sn_collada_keep_name(writer, name);
    sn_xml_close(writer->xml, 1);
}

static void write_mesh(const collada_writer *writer, int index) {
    sn_mark mark = sn_scratch_mark(writer->job);
    const sn_mesh *mesh = &writer->character->meshes[index];
    geometry self = {writer, mesh, SN_TEXT(writer, "mesh%d", index),
                     SN_NEW(writer->job, size_t, mesh->vertex_set_count + 1)};
    for (int s = 0; s < mesh->vertex_set_count; s++)
        self.firsts[s + 1] = self.firsts[s] + mesh->vertex_sets[s].count;
    write_geometry(&self, mesh->name, -1);
    for (int t = 0; t < mesh->target_count; t++) {
        self.id = SN_TEXT(writer, "mesh%d-target%d", index, t);
        write_geometry(&self, mesh->target_names ? mesh->target_names[t] : NULL, t);
    }
    sn_release(writer->job, mark);
}

void sn_collada_write_geometries(const collada_writer *writer) {
    const sinew_character *character = writer->character;
    bool is_open = false, has_points = false;
    for (int m = 0; m < character->mesh_count; m++) {
        for (int p = 0; p < character->meshes[m].primitive_count; p++)
            has_points |= character->meshes[m].primitives[p].topology == SN_POINTS;
        if (!sn_collada_has_geometry(&character->meshes[m]))
            continue;
        if (!is_open)
            SN_OPEN(writer->xml, "library_geometries");
        is_open = true;
        write_mesh(writer, m);
    }
    sn_xml_close(writer->xml, is_open);
    if (has_points)
        sn_warn(writer->job, "left out the points, which COLLADA does not have");
}
