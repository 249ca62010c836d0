/* Which nodes show their meshes: those of the default scene, with their GPU instances. */
#include "base/limits.h"
#include "io/gltf/reader.h"

#include <string.h>

static const char INSTANCING[] = "EXT_mesh_gpu_instancing";

/* Whether each node is in the scene. */
static bool *nodes_of_scene(const sinew_character *draft, const sn_json *scene) {
    sn_json roots = sn_json_array(scene, "nodes", SN_MAX_NODES);
    bool *is_in = SN_NEW(scene->job, bool, draft->node_count);
    for (int r = 0; r < sn_json_length(&roots); r++)
        is_in[sn_json_index_item(&roots, r, draft->node_count)] = true;
    for (int n = 0; n < draft->node_count; n++) {
        int above = n;
        /* Cycles and deeper trees are refused when the nodes are arranged. */
        for (int depth = 0; above >= 0 && !is_in[above] && depth < SN_MAX_NESTING; depth++)
            above = draft->nodes[above].parent;
        is_in[n] = above >= 0;
    }
    return is_in;
}

/* Leaves the meshes of other scenes to the remainder, unless the default scene has none. */
static void hide_other_scenes(gltf_reader *reader, const sn_json *node_list) {
    sinew_character *draft = &reader->draft;
    sn_json scenes = sn_json_array(&reader->root, "scenes", SN_MAX_NODES);
    int shown = sn_json_index(&reader->root, "scene", sn_json_length(&scenes));
    for (int s = 0; s < sn_json_length(&scenes); s++) {
        sn_json scene = sn_json_item(&scenes, s);
        sn_json roots = sn_json_array(&scene, "nodes", SN_MAX_NODES);
        for (int r = 0; r < sn_json_length(&roots); r++)
            sn_json_index_item(&roots, r, draft->node_count);
    }
    if (sn_json_length(&scenes) == 0)
        return;
    sn_json scene = sn_json_item(&scenes, sn_max_int(shown, 0));
    const bool *is_shown = nodes_of_scene(draft, &scene);
    bool shows_a_mesh = false;
    for (int n = 0; n < draft->node_count; n++)
        shows_a_mesh |= is_shown[n] && draft->nodes[n].mesh >= 0;
    for (int n = 0; n < draft->node_count && shows_a_mesh; n++) {
        sn_node *node = &draft->nodes[n];
        if (is_shown[n] || node->mesh < 0)
            continue;
        sn_json spec = sn_json_item(node_list, n);
        sn_gltf_set_number(&spec, "mesh", node->mesh);
        if (node->skin >= 0)
            sn_gltf_set_number(&spec, "skin", node->skin);
        node->mesh = node->skin = -1;
    }
}

static sn_node *add_nodes(gltf_reader *reader, size_t count) {
    sinew_character *draft = &reader->draft;
    if (count > (size_t)(SN_MAX_NODES - draft->node_count))
        sn_fail(reader->job, SINEW_ERROR_LIMIT, "has %zu nodes and instances; the limit is %d",
                count + draft->node_count, SN_MAX_NODES);
    if (draft->node_count + count > reader->node_room) {
        reader->node_room = 2 * (size_t)draft->node_count + count;
        draft->nodes = sn_resize(reader->job, draft->nodes, reader->node_room, sizeof(sn_node));
    }
    draft->node_count += (int)count;
    return draft->nodes + draft->node_count - count;
}

/* Each instance becomes a child of the node, since each needs weights of its own. */
static void expand_instances(gltf_reader *reader, const sn_json *spec) {
    static const char *const names[] = {"TRANSLATION", "ROTATION", "SCALE"};
    sn_json extensions = sn_json_object(spec, "extensions");
    sn_json instancing = sn_json_object(&extensions, INSTANCING);
    sn_json attributes = sn_json_object(&instancing, "attributes");
    int parent = (int)spec->index;
    sn_node holder = reader->draft.nodes[parent];
    const float *values[SN_COUNT(names)] = {0};
    size_t count = 0;
    for (int a = 0; a < (int)SN_COUNT(names) && holder.mesh >= 0; a++) {
        if (!sn_json_member(&attributes, names[a]).value)
            continue;
        const gltf_accessor *accessor =
            sn_gltf_accessor_of(reader, &attributes, names[a], a == SN_ROTATION ? 4 : 3);
        if (accessor->count == 0 || (count > 0 && accessor->count != count))
            sn_json_fail(&attributes, SINEW_ERROR_FORMAT, "they differ in length, or are empty");
        count = accessor->count;
        values[a] = sn_gltf_read_floats(reader, accessor);
    }
    if (count == 0)
        return;
    sn_node *instances = add_nodes(reader, count);
    for (size_t i = 0; i < count; i++) {
        sn_node *node = &instances[i];
        *node = sn_node_named(holder.name, parent);
        node->mesh = holder.mesh;
        if (values[SN_TRANSLATION])
            memcpy(&node->rest.translation, values[SN_TRANSLATION] + 3 * i, sizeof(vec3));
        if (values[SN_ROTATION])
            memcpy(&node->rest.rotation, values[SN_ROTATION] + 4 * i, sizeof(quat));
        if (values[SN_SCALE])
            memcpy(&node->rest.scale, values[SN_SCALE] + 3 * i, sizeof(vec3));
        node->rest.rotation = sn_key_rotation(node->rest.rotation);
    }
    reader->draft.nodes[parent].mesh = reader->draft.nodes[parent].skin = -1;
    sn_gltf_take_nested(spec, "extensions", INSTANCING);
}

/* A file may be a library of meshes that no node places. */
static void place_loose_meshes(gltf_reader *reader) {
    const sinew_character *draft = &reader->draft;
    for (int n = 0; n < draft->node_count; n++)
        if (draft->nodes[n].mesh >= 0)
            return;
    sn_node *nodes = add_nodes(reader, draft->mesh_count);
    for (int m = 0; m < draft->mesh_count; m++) {
        nodes[m] = sn_node_named(draft->meshes[m].name, -1);
        nodes[m].mesh = m;
    }
}

/* A mesh without primitives shows nothing, and must not keep real ones out of sight. */
static void drop_empty_meshes(sinew_character *draft) {
    for (sn_node *node = draft->nodes; node < draft->nodes + draft->node_count; node++)
        if (node->mesh >= 0 && draft->meshes[node->mesh].primitive_count == 0)
            node->mesh = node->skin = -1;
}

void sn_gltf_choose_scene(gltf_reader *reader) {
    sn_json list = sn_json_array(&reader->root, "nodes", SN_MAX_NODES);
    drop_empty_meshes(&reader->draft);
    hide_other_scenes(reader, &list);
    bool is_still_instanced = false;
    for (int n = 0; n < sn_json_length(&list); n++) {
        sn_json spec = sn_json_item(&list, n);
        expand_instances(reader, &spec);
        is_still_instanced |=
            json_object_get(json_object_get(spec.value, "extensions"), INSTANCING) != NULL;
    }
    if (!is_still_instanced)
        sn_gltf_take_extension(reader, INSTANCING);
    place_loose_meshes(reader);
}
