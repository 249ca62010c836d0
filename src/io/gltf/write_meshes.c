/* Meshes. The primitives of one vertex set share its accessors. */
#include "io/gltf/writer.h"

#include <string.h>

typedef struct named_accessor {
    const char *name;
    int index;
    int target; /* the morph target that it belongs to, or -1 */
} named_accessor;

/* The base attributes, and then each target's. */
typedef SN_ARRAY(named_accessor) accessor_list;

typedef struct set_writer {
    gltf_writer *writer;
    const sn_vertices *vertices;
    accessor_list *list;
    int target;
} set_writer;

static size_t drawn_index_count(const sn_primitive *primitive) {
    size_t corners = primitive->topology == SN_TRIANGLES ? 3
                     : primitive->topology == SN_LINES   ? 2
                                                         : 1;
    return primitive->index_count - primitive->index_count % corners;
}

void sn_gltf_order_meshes(gltf_writer *writer) {
    const sinew_character *draft = &writer->draft;
    int *origins = SN_NEW(writer->job, int, draft->mesh_count);
    for (int m = 0; m < draft->mesh_count; m++) {
        origins[m] = SN_LEFT_OUT;
        for (int p = 0; p < draft->meshes[m].primitive_count; p++)
            if (drawn_index_count(&draft->meshes[m].primitives[p]) > 0)
                origins[m] = draft->meshes[m].origin;
    }
    writer->meshes = sn_gltf_order(writer, "meshes", origins, draft->mesh_count,
                                   writer->keeps_indices ? SN_SOURCE_ORDER : SN_OWN_ORDER);
}

static void add_array(set_writer *set, const char *name, const void *data, int width,
                      gltf_component component) {
    if (!data)
        return;
    gltf_array array = {data,      set->vertices->count, width,
                        component, GLTF_VERTEX_TARGET,   strcmp(name, "POSITION") == 0};
    int index = sn_gltf_add_accessor(set->writer->buffer, array);
    SN_PUSH(set->writer->job, *set->list, (named_accessor){name, index, set->target});
}

static void add_floats(set_writer *set, const char *name, const void *data, int width) {
    add_array(set, name, data, width, GLTF_FLOAT);
}

static void add_weights(set_writer *set) {
    sn_job *job = set->writer->job;
    sn_weights weights = sn_gltf_valid_weights(job, set->vertices);
    size_t stride = 4 * (size_t)set->vertices->count;
    for (int s = 0; s < weights.influences / 4; s++) {
        add_array(set, s ? sn_format(job, "JOINTS_%d", s) : "JOINTS_0", weights.joints + s * stride,
                  4, GLTF_UNSIGNED_SHORT);
        add_floats(set, s ? sn_format(job, "WEIGHTS_%d", s) : "WEIGHTS_0",
                   weights.values + s * stride, 4);
    }
}

static void add_target(set_writer *set, const sn_morph_target *target) {
    const sn_vertices *base = set->vertices;
    size_t before = set->list->count;
    add_floats(set, "POSITION", target->positions, 3);
    add_floats(set, "NORMAL", base->normals ? target->normals : NULL, 3);
    add_floats(set, "TANGENT", base->tangents ? target->tangents : NULL, 3);
    for (int a = 0; a < target->attribute_count; a++) {
        const sn_attribute *attribute = &target->attributes[a];
        if (sn_vertices_attribute(base, attribute->name))
            add_floats(set, attribute->name, attribute->values, attribute->width);
    }
    if (set->list->count == before) /* a target may not be empty */
        add_floats(set, "POSITION", SN_NEW(set->writer->job, vec3, base->count), 3);
}

static void add_vertex_set(set_writer *set, int target_count, bool needs_weights, bool needs_uvs) {
    sn_job *job = set->writer->job;
    const sn_vertices *vertices = set->vertices;
    add_floats(set, "POSITION", vertices->positions, 3);
    add_floats(set, "NORMAL", sn_gltf_valid_normals(job, vertices), 3);
    add_floats(set, "TANGENT", sn_gltf_valid_tangents(job, vertices), 4);
    for (int a = 0; a < vertices->attribute_count; a++) {
        const sn_attribute *attribute = &vertices->attributes[a];
        const float *values = attribute->values;
        if (strcmp(attribute->name, "COLOR_0") == 0)
            values = sn_gltf_valid_colors(job, values, (size_t)vertices->count * attribute->width);
        add_floats(set, attribute->name, values, attribute->width);
    }
    if (needs_uvs && !sn_vertices_attribute(vertices, "TEXCOORD_0"))
        add_floats(set, "TEXCOORD_0", sn_alloc(job, vertices->count, 2 * sizeof(float)), 2);
    if (needs_weights)
        add_weights(set);
    for (set->target = 0; set->target < target_count; set->target++)
        add_target(set, &vertices->targets[set->target]);
}

static int add_indices(gltf_writer *writer, const sn_primitive *primitive, size_t vertex_count) {
    gltf_array array = {primitive->indices,
                        drawn_index_count(primitive),
                        1,
                        GLTF_UNSIGNED_INT,
                        GLTF_INDEX_TARGET,
                        false};
    if (vertex_count <= UINT16_MAX) { /* 65535 itself would restart a strip */
        uint16_t *narrow = SN_NEW(writer->job, uint16_t, array.count);
        for (size_t i = 0; i < array.count; i++)
            narrow[i] = (uint16_t)primitive->indices[i];
        array.data = narrow;
        array.component = GLTF_UNSIGNED_SHORT;
    }
    return sn_gltf_add_accessor(writer->buffer, array);
}

static void put_accessor_names(sn_json_writer *json, const accessor_list *list, int target_count) {
    size_t at = 0;
    for (int target = -1; target < target_count; target++) {
        if (target == 0)
            sn_put_array(json, "targets");
        sn_put_object(json, target < 0 ? "attributes" : NULL);
        for (; at < list->count && list->items[at].target == target; at++)
            sn_put_integer(json, list->items[at].name, list->items[at].index);
        sn_put_end(json);
    }
    if (target_count > 0)
        sn_put_end(json);
}

static void put_primitive(gltf_writer *writer, const sn_mesh *mesh, const sn_primitive *primitive,
                          const accessor_list *accessors, json_t *source) {
    sn_json_writer *json = &writer->json;
    sn_put_object(json, NULL);
    put_accessor_names(json, accessors, mesh->target_count);
    sn_put_integer(json, "indices",
                   add_indices(writer, primitive, mesh->vertex_sets[primitive->vertex_set].count));
    if (primitive->material >= 0)
        sn_put_integer(json, "material", primitive->material);
    if (primitive->topology != SN_TRIANGLES)
        sn_put_integer(json, "mode", primitive->topology == SN_LINES ? GLTF_LINES : GLTF_POINTS);
    SN_PUT_MEMBERS_BUT(json, source, "extras");
    if (sn_gltf_begin_extras(writer, source)) {
        if (primitive->group) {
            sn_gltf_begin_own_extras(writer);
            sn_put_string(json, "group", primitive->group);
            sn_put_end(json);
        }
        sn_put_end_or_drop(json);
    }
    sn_put_end(json);
}

/* Whether each vertex set is drawn with a texture, which glTF allows only with coordinates. */
static bool *find_textured_sets(const gltf_writer *writer, const sn_mesh *mesh) {
    bool *is_textured = SN_NEW(writer->job, bool, mesh->vertex_set_count);
    for (int p = 0; p < mesh->primitive_count; p++) {
        const sn_primitive *primitive = &mesh->primitives[p];
        for (int slot = 0; primitive->material >= 0 && slot < SN_TEXTURE_SLOT_COUNT; slot++) {
            int image = writer->draft.materials[primitive->material].images[slot];
            is_textured[primitive->vertex_set] |=
                image >= 0 && writer->draft.images[image].file.size > 0;
        }
    }
    return is_textured;
}

static void put_primitives(gltf_writer *writer, const sn_mesh *mesh, const json_t *source) {
    accessor_list *lists = SN_NEW(writer->job, accessor_list, mesh->vertex_set_count);
    bool *is_textured = find_textured_sets(writer, mesh);
    bool is_weighted = sn_mesh_has_weights(mesh);
    sn_put_array(&writer->json, "primitives");
    for (int p = 0; p < mesh->primitive_count; p++) {
        const sn_primitive *primitive = &mesh->primitives[p];
        int s = primitive->vertex_set;
        if (drawn_index_count(primitive) == 0)
            continue;
        if (lists[s].count == 0)
            add_vertex_set(&(set_writer){writer, &mesh->vertex_sets[s], &lists[s], -1},
                           mesh->target_count, is_weighted, is_textured[s]);
        put_primitive(writer, mesh, primitive, &lists[s],
                      sn_gltf_source(source, "primitives", primitive->origin));
    }
    sn_put_end(&writer->json);
    for (int s = 0; s < mesh->vertex_set_count; s++)
        sn_free(writer->job, lists[s].items);
    sn_free(writer->job, lists);
    sn_free(writer->job, is_textured);
}

static void put_mesh(gltf_writer *writer, const sn_mesh *mesh) {
    sn_json_writer *json = &writer->json;
    json_t *source = sn_gltf_source(writer->source, "meshes", mesh->origin);
    sn_put_object(json, NULL);
    sn_put_string(json, "name", mesh->name);
    put_primitives(writer, mesh, source);
    if (mesh->target_weights && mesh->target_count > 0)
        sn_put_floats(json, "weights", mesh->target_weights, mesh->target_count);
    SN_PUT_MEMBERS_BUT(json, source, "primitives", "extras");
    if (sn_gltf_begin_extras(writer, source)) {
        sn_put_array(json, "targetNames");
        for (int t = 0; mesh->target_names && t < mesh->target_count; t++)
            sn_put_string(json, NULL, mesh->target_names[t] ? mesh->target_names[t] : "");
        sn_put_end_or_drop(json);
        sn_put_end_or_drop(json);
    }
    sn_put_end(json);
}

void sn_gltf_put_meshes(gltf_writer *writer) {
    sn_put_array(&writer->json, "meshes");
    for (int place = 0; place < writer->meshes.length; place++)
        put_mesh(writer, &writer->draft.meshes[writer->meshes.items[place]]);
    sn_put_end_or_drop(&writer->json);
}
