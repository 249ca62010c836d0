/* Meshes. Primitives that name the same accessors share one vertex set. */
#include "base/limits.h"
#include "io/gltf/reader.h"

#include <stdio.h>
#include <string.h>

enum { MOST_TARGETS = 65536, MOST_WEIGHT_SETS = 64, NAME_BYTES = 24 };

typedef struct mesh_reader {
    gltf_reader *reader;
    size_t vertex_count, corner_count; /* of all meshes so far */
    /* The vertex sets of the current mesh, found by their POSITION accessor. */
    int *newest_set, *older_set;
    json_t **set_primitives;
} mesh_reader;

static const gltf_accessor *attribute_accessor(gltf_reader *reader, const sn_json *attributes,
                                               const char *name, int width, size_t count) {
    const gltf_accessor *accessor = sn_gltf_accessor_of(reader, attributes, name, width);
    if (accessor->count != count)
        sn_json_fail(attributes, SINEW_ERROR_FORMAT, "%s has %zu elements for %zu vertices", name,
                     accessor->count, count);
    return accessor;
}

/* NULL if there is no such attribute. */
static void *optional_floats(gltf_reader *reader, const sn_json *attributes, const char *name,
                             int width, size_t count) {
    if (!sn_json_member(attributes, name).value)
        return NULL;
    return sn_gltf_read_floats(reader, attribute_accessor(reader, attributes, name, width, count));
}

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

static sn_attribute *other_attributes(gltf_reader *reader, const sn_json *attributes,
                                      size_t vertex_count, int *count) {
    sn_attribute *others = SN_NEW(reader->job, sn_attribute, json_object_size(attributes->value));
    const char *name;
    json_t *index;
    json_object_foreach(attributes->value, name, index) {
        if (strcmp(name, "POSITION") == 0 || strcmp(name, "NORMAL") == 0 ||
            strcmp(name, "TANGENT") == 0 || starts_with(name, "JOINTS_") ||
            starts_with(name, "WEIGHTS_"))
            continue;
        const gltf_accessor *accessor = attribute_accessor(
            reader, attributes, name, starts_with(name, "TEXCOORD_") ? 2 : 0, vertex_count);
        if (starts_with(name, "COLOR_") && accessor->width != 3 && accessor->width != 4)
            sn_json_fail(attributes, SINEW_ERROR_FORMAT, "%s must have 3 or 4 channels", name);
        others[(*count)++] = (sn_attribute){sn_format(reader->job, "%s", name), accessor->width,
                                            sn_gltf_read_floats(reader, accessor)};
    }
    return others;
}

static void read_weight_set(gltf_reader *reader, const sn_json *attributes, int set, size_t count,
                            sn_weights *weights) {
    char name[NAME_BYTES];
    snprintf(name, sizeof name, "JOINTS_%d", set);
    uint32_t *joints = sn_gltf_read_integers(
        reader, attribute_accessor(reader, attributes, name, 4, count), UINT16_MAX + 1);
    snprintf(name, sizeof name, "WEIGHTS_%d", set);
    float *values =
        sn_gltf_read_floats(reader, attribute_accessor(reader, attributes, name, 4, count));
    for (size_t i = 0; i < 4 * count; i++)
        if (values[i] > 0) {
            size_t slot = i / 4 * weights->influences + 4 * set + i % 4;
            weights->joints[slot] = (uint16_t)joints[i];
            weights->values[slot] = values[i];
        }
    sn_free(reader->job, joints);
    sn_free(reader->job, values);
}

static sn_weights read_weights(gltf_reader *reader, const sn_json *attributes, size_t count) {
    int sets = 0;
    for (char name[NAME_BYTES]; sets < MOST_WEIGHT_SETS; sets++) {
        snprintf(name, sizeof name, "JOINTS_%d", sets);
        if (!sn_json_member(attributes, name).value)
            break;
    }
    if (sets == 0)
        return (sn_weights){0};
    sn_weights weights = {
        4 * sets, sn_gltf_decoding_room(reader, attributes, count, 4 * sizeof(uint16_t) * sets),
        sn_gltf_decoding_room(reader, attributes, count, 4 * sizeof(float) * sets)};
    for (int set = 0; set < sets; set++)
        read_weight_set(reader, attributes, set, count, &weights);
    return weights;
}

static sn_morph_target *read_targets(gltf_reader *reader, const sn_json *primitive,
                                     int target_count, size_t count) {
    sn_json list = sn_json_array(primitive, "targets", MOST_TARGETS);
    sn_morph_target *targets = sn_gltf_decoding_room(reader, &list, target_count, sizeof *targets);
    for (int t = 0; t < sn_json_length(&list); t++) {
        sn_json target = sn_json_item(&list, t);
        targets[t].positions = optional_floats(reader, &target, "POSITION", 3, count);
        targets[t].normals = optional_floats(reader, &target, "NORMAL", 3, count);
        targets[t].tangents = optional_floats(reader, &target, "TANGENT", 3, count);
        targets[t].attributes =
            other_attributes(reader, &target, count, &targets[t].attribute_count);
    }
    return targets;
}

static sn_vertices read_vertices(gltf_reader *reader, const sn_json *primitive, int target_count,
                                 size_t count) {
    sn_json attributes = sn_json_object(primitive, "attributes");
    sn_vertices vertices = {.count = (uint32_t)count};
    vertices.positions = optional_floats(reader, &attributes, "POSITION", 3, count);
    vertices.normals = optional_floats(reader, &attributes, "NORMAL", 3, count);
    vertices.tangents = optional_floats(reader, &attributes, "TANGENT", 4, count);
    vertices.attributes = other_attributes(reader, &attributes, count, &vertices.attribute_count);
    vertices.weights = read_weights(reader, &attributes, count);
    vertices.targets = read_targets(reader, primitive, target_count, count);
    return vertices;
}

static bool same_member(const json_t *a, const json_t *b, const char *key) {
    a = json_object_get(a, key);
    b = json_object_get(b, key);
    return a == b || json_equal(a, b);
}

/* The primitive's vertex set, which is new unless an earlier primitive has the same accessors. */
static int find_vertex_set(mesh_reader *work, sn_mesh *mesh, const sn_json *primitive,
                           const gltf_accessor *positions) {
    enum { LONGEST_SEARCH = 16 }; /* keeps the time linear on any file */
    int *newest = &work->newest_set[positions - work->reader->accessors];
    int set = *newest - 1;
    for (int tries = 0; set >= 0 && tries < LONGEST_SEARCH; tries++, set = work->older_set[set])
        if (same_member(work->set_primitives[set], primitive->value, "attributes") &&
            same_member(work->set_primitives[set], primitive->value, "targets"))
            return set;

    work->vertex_count += positions->count;
    if (work->vertex_count > SN_MAX_VERTICES)
        sn_json_fail(primitive, SINEW_ERROR_LIMIT, "makes %zu vertices; the limit is %d",
                     work->vertex_count, SN_MAX_VERTICES);
    set = mesh->vertex_set_count++;
    work->older_set[set] = *newest - 1;
    work->set_primitives[set] = primitive->value;
    *newest = set + 1;
    return set;
}

static size_t listed_count(gltf_mode mode, size_t count) {
    switch (mode) {
    case GLTF_POINTS:
        return count;
    case GLTF_LINES:
        return count - count % 2;
    case GLTF_LINE_LOOP:
    case GLTF_LINE_STRIP:
        return count < 2 ? 0 : 2 * (count - (mode == GLTF_LINE_STRIP));
    case GLTF_TRIANGLES:
        return count - count % 3;
    default:
        return count < 3 ? 0 : 3 * (count - 2);
    }
}

/* Where corner `i` of the plain list stands among a primitive's `count` indices. */
static size_t stored_corner(gltf_mode mode, size_t i, size_t count) {
    size_t triangle = i / 3, corner = i % 3;
    switch (mode) {
    case GLTF_LINE_LOOP:
    case GLTF_LINE_STRIP:
        return (i + 1) / 2 % count;
    case GLTF_TRIANGLE_STRIP:
        return triangle + (triangle % 2 == 1 && corner > 0 ? 3 - corner : corner);
    case GLTF_TRIANGLE_FAN:
        return corner == 2 ? 0 : triangle + corner + 1;
    default:
        return i;
    }
}

static gltf_mode mode_of(const sn_json *spec) {
    return sn_json_member(spec, "mode").value ? sn_json_index(spec, "mode", GLTF_TRIANGLE_FAN + 1)
                                              : GLTF_TRIANGLES;
}

static const gltf_accessor *indices_of(gltf_reader *reader, const sn_json *spec) {
    return sn_json_member(spec, "indices").value ? sn_gltf_accessor_of(reader, spec, "indices", 1)
                                                 : NULL;
}

static uint32_t *read_indices(gltf_reader *reader, const sn_json *spec, size_t vertex_count,
                              size_t listed) {
    gltf_mode mode = mode_of(spec);
    const gltf_accessor *accessor = indices_of(reader, spec);
    uint32_t *stored = accessor ? sn_gltf_read_integers(reader, accessor, vertex_count) : NULL;
    if (stored && (mode == GLTF_POINTS || mode == GLTF_LINES || mode == GLTF_TRIANGLES))
        return stored;
    uint32_t *list = sn_gltf_decoding_room(reader, spec, listed, sizeof *list);
    for (size_t i = 0; i < listed; i++) {
        size_t corner = stored_corner(mode, i, accessor ? accessor->count : vertex_count);
        list[i] = stored ? stored[corner] : (uint32_t)corner;
    }
    sn_free(reader->job, stored);
    return list;
}

/* Reads all of a primitive but its data, so that the limits are known to hold first. */
static void plan_primitive(mesh_reader *work, sn_mesh *mesh, const sn_json *spec) {
    gltf_reader *reader = work->reader;
    sn_json attributes = sn_json_object(spec, "attributes");
    if (!sn_json_member(&attributes, "POSITION").value)
        return; /* glTF has viewers skip these */
    const gltf_accessor *positions = sn_gltf_accessor_of(reader, &attributes, "POSITION", 3);
    const gltf_accessor *indices = indices_of(reader, spec);
    gltf_mode mode = mode_of(spec);
    sn_json extras, own = sn_gltf_own_extras(spec, &extras);
    sn_primitive primitive = {
        .group = sn_json_string(&own, "group"),
        .topology = mode >= GLTF_TRIANGLES ? SN_TRIANGLES
                    : mode >= GLTF_LINES   ? SN_LINES
                                           : SN_POINTS,
        .vertex_set = find_vertex_set(work, mesh, spec, positions),
        .index_count = listed_count(mode, indices ? indices->count : positions->count),
        .material = sn_json_index(spec, "material", reader->draft.material_count),
        .origin = (int)spec->index};
    mesh->vertex_sets[primitive.vertex_set].count = (uint32_t)positions->count;
    mesh->primitives[mesh->primitive_count++] = primitive;
    work->corner_count += primitive.index_count;
    if (work->corner_count > 3 * (size_t)SN_MAX_TRIANGLES)
        sn_json_fail(spec, SINEW_ERROR_LIMIT, "makes %zu triangles; the limit is %d",
                     work->corner_count / 3, SN_MAX_TRIANGLES);
    sn_json targets = sn_json_array(spec, "targets", MOST_TARGETS);
    mesh->target_count = sn_max_int(mesh->target_count, sn_json_length(&targets));
}

static sn_mesh plan_mesh(mesh_reader *work, const sn_json *spec) {
    sn_job *job = spec->job;
    sn_json list = sn_json_array(spec, "primitives", SN_MAX_NODES);
    int count = sn_json_length(&list);
    sn_mesh mesh = {.name = sn_json_string(spec, "name"),
                    .vertex_sets = SN_NEW(job, sn_vertices, count),
                    .primitives = SN_NEW(job, sn_primitive, count),
                    .origin = (int)spec->index};
    work->older_set = SN_NEW(job, int, count);
    work->set_primitives = SN_NEW(job, json_t *, count);
    for (int p = 0; p < count; p++) {
        sn_json primitive = sn_json_item(&list, p);
        plan_primitive(work, &mesh, &primitive);
    }
    for (int s = 0; s < mesh.vertex_set_count; s++) {
        const json_t *attributes = json_object_get(work->set_primitives[s], "attributes");
        work->newest_set[(size_t)json_number_value(json_object_get(attributes, "POSITION"))] = 0;
    }
    sn_free(job, work->older_set);
    sn_free(job, work->set_primitives);
    return mesh;
}

/* Names are no part of glTF, but every tool keeps them in extras.targetNames. */
static void read_target_names(const sn_json *spec, sn_mesh *mesh) {
    const json_t *names = json_object_get(json_object_get(spec->value, "extras"), "targetNames");
    if (mesh->target_count == 0 || json_array_size(names) != (size_t)mesh->target_count)
        return;
    mesh->target_names = SN_NEW(spec->job, const char *, mesh->target_count);
    for (int t = 0; t < mesh->target_count; t++) {
        const char *name = json_string_value(json_array_get(names, t));
        mesh->target_names[t] = sn_format(spec->job, "%s", name ? name : "");
    }
    sn_gltf_take_nested(spec, "extras", "targetNames");
}

static void fill_mesh(gltf_reader *reader, const sn_json *spec, sn_mesh *mesh) {
    sn_json list = sn_json_array(spec, "primitives", SN_MAX_NODES);
    for (int p = 0; p < mesh->primitive_count; p++) {
        sn_primitive *primitive = &mesh->primitives[p];
        sn_vertices *vertices = &mesh->vertex_sets[primitive->vertex_set];
        sn_json item = sn_json_item(&list, primitive->origin);
        sn_gltf_decode_draco(reader, &item);
        if (!vertices->positions)
            *vertices = read_vertices(reader, &item, mesh->target_count, vertices->count);
        primitive->indices = read_indices(reader, &item, vertices->count, primitive->index_count);
        SN_GLTF_TAKE(&item, "attributes", "indices", "material", "mode", "targets");
        sn_gltf_take_nested(&item, "extras", "sinew");
    }
    if (mesh->target_count > 0 && sn_json_member(spec, "weights").value) {
        mesh->target_weights = SN_NEW(reader->job, float, mesh->target_count);
        sn_json_floats(spec, "weights", mesh->target_weights, mesh->target_count);
    }
    read_target_names(spec, mesh);
    SN_GLTF_TAKE(spec, "name", "weights");
}

void sn_gltf_read_meshes(gltf_reader *reader) {
    sn_json list = sn_json_array(&reader->root, "meshes", SN_MAX_NODES);
    int count = reader->draft.mesh_count = sn_json_length(&list);
    sn_mesh *meshes = reader->draft.meshes = SN_NEW(reader->job, sn_mesh, count);
    mesh_reader work = {.reader = reader,
                        .newest_set =
                            SN_NEW(reader->job, int, sn_json_length(&reader->accessor_list))};
    for (int m = 0; m < count; m++) {
        sn_json spec = sn_json_item(&list, m);
        meshes[m] = plan_mesh(&work, &spec);
    }
    for (int m = 0; m < count; m++) {
        sn_json spec = sn_json_item(&list, m);
        fill_mesh(reader, &spec, &meshes[m]);
    }
}
