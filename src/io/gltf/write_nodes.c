/* Nodes and skins. */
#include "io/gltf/writer.h"

static bool differs(vec3 a, vec3 b) { return a.x != b.x || a.y != b.y || a.z != b.z; }

static void put_transform(sn_json_writer *json, sinew_transform transform) {
    if (differs(transform.translation, (vec3){0, 0, 0}))
        sn_put_vec3(json, "translation", transform.translation);
    if (differs(quat_vector(transform.rotation), (vec3){0, 0, 0}))
        sn_put_quat(json, "rotation", sn_key_rotation(transform.rotation));
    if (differs(transform.scale, (vec3){1, 1, 1}))
        sn_put_vec3(json, "scale", transform.scale);
}

static int source_index(const json_t *source, const char *key) {
    const json_t *index = json_object_get(source, key);
    return json_is_integer(index) ? (int)json_integer_value(index) : -1;
}

static void put_mesh_and_skin(gltf_writer *writer, const sn_node *node, const json_t *source) {
    const sinew_character *draft = &writer->draft;
    int mesh = node->mesh >= 0 ? writer->meshes.places[node->mesh] : -1, skin = node->skin;
    if (mesh < 0 && source_index(source, "mesh") >= 0) { /* in another scene */
        mesh = writer->meshes.by_origin[source_index(source, "mesh")];
        int origin = source_index(source, "skin");
        bool is_there = mesh >= 0 && origin >= 0 && origin < draft->skin_count &&
                        sn_mesh_has_weights(&draft->meshes[writer->meshes.items[mesh]]);
        skin = is_there && draft->skins[origin].origin == origin ? origin : -1;
    }
    if (mesh < 0)
        return;
    sn_put_integer(&writer->json, "mesh", mesh);
    if (skin >= 0)
        sn_put_integer(&writer->json, "skin", skin);
    sn_put_value(&writer->json, "weights", json_object_get(source, "weights"));
}

/* Only what a reader would not infer, so that other people's nodes stay as they were. */
static void put_own_extras(gltf_writer *writer, const sn_node *node, bool seems_to_deform) {
    sn_json_writer *json = &writer->json;
    if (node->deforms == seems_to_deform && !node->role && !node->has_tail &&
        node->twist_source < 0)
        return;
    sn_gltf_begin_own_extras(writer);
    sn_put_string(json, "role", node->role);
    if (node->has_tail)
        sn_put_vec3(json, "tail", node->tail);
    if (node->deforms != seems_to_deform)
        sn_put_bool(json, "deforms", node->deforms);
    if (node->twist_source >= 0) {
        sn_put_integer(json, "twistSource", writer->nodes.places[node->twist_source]);
        sn_put_float(json, "twistShare", node->twist_share);
    }
    sn_put_end(json);
}

static bool *find_skin_joints(const gltf_writer *writer) {
    const sinew_character *draft = &writer->draft;
    bool *is_joint = SN_NEW(writer->job, bool, draft->node_count);
    for (int n = 0; n < draft->node_count; n++)
        is_joint[n] = writer->meshes.length + draft->skin_count == 0;
    for (int s = 0; s < draft->skin_count; s++)
        for (int j = 0; j < draft->skins[s].joint_count; j++)
            is_joint[draft->skins[s].joints[j]] = true;
    return is_joint;
}

void sn_gltf_put_nodes(gltf_writer *writer) {
    sn_json_writer *json = &writer->json;
    const gltf_order *order = &writer->nodes;
    const sn_node *nodes = writer->draft.nodes;
    const bool *seems_to_deform = find_skin_joints(writer);
    /* Places plus one, so that 0 ends a list. */
    int *first_child = SN_NEW(writer->job, int, order->length);
    int *next_sibling = SN_NEW(writer->job, int, order->length);
    for (int place = order->length - 1; place >= 0; place--)
        if (order->items[place] >= 0 && nodes[order->items[place]].parent >= 0) {
            int *first = &first_child[order->places[nodes[order->items[place]].parent]];
            next_sibling[place] = *first;
            *first = place + 1;
        }

    sn_put_array(json, "nodes");
    for (int place = 0; place < order->length; place++) {
        sn_put_object(json, NULL);
        if (order->items[place] >= 0) {
            const sn_node *node = &nodes[order->items[place]];
            json_t *source = sn_gltf_source(writer->source, "nodes", node->origin);
            sn_put_string(json, "name", *node->name ? node->name : NULL);
            sn_put_array(json, "children");
            for (int child = first_child[place]; child > 0; child = next_sibling[child - 1])
                sn_put_integer(json, NULL, child - 1);
            sn_put_end_or_drop(json);
            put_transform(json, node->rest);
            put_mesh_and_skin(writer, node, source);
            SN_PUT_MEMBERS_BUT(json, source, "children", "mesh", "skin", "weights", "extras");
            if (sn_gltf_begin_extras(writer, source)) {
                put_own_extras(writer, node, seems_to_deform[order->items[place]]);
                sn_put_end_or_drop(json);
            }
        }
        sn_put_end(json);
    }
    sn_put_end_or_drop(json);
}

static int add_inverse_binds(gltf_writer *writer, const sn_skin *skin) {
    typedef struct column {
        vec3 xyz;
        float w;
    } column;
    column *columns = SN_NEW(writer->job, column, 4 * (size_t)skin->joint_count);
    for (int j = 0; j < skin->joint_count; j++) {
        affine m = skin->inverse_binds[j];
        columns[4 * j] = (column){m.x, 0};
        columns[4 * j + 1] = (column){m.y, 0};
        columns[4 * j + 2] = (column){m.z, 0};
        columns[4 * j + 3] = (column){m.origin, 1};
    }
    return sn_gltf_add_accessor(writer->buffer, (gltf_array){columns, skin->joint_count, 16,
                                                             GLTF_FLOAT, GLTF_NO_TARGET, false});
}

/* Keeps the source's "skeleton" if it is above all the joints, as it has to be. */
static void put_skeleton_root(gltf_writer *writer, const sn_skin *skin, int origin) {
    const gltf_order *order = &writer->nodes;
    int place = origin >= 0 && origin < order->origin_count ? order->by_origin[origin] : -1;
    for (int j = 0; j < skin->joint_count; j++) {
        int above = skin->joints[j];
        while (above >= 0 && order->places[above] != place)
            above = writer->draft.nodes[above].parent;
        if (above < 0)
            return;
    }
    sn_put_integer(&writer->json, "skeleton", place);
}

void sn_gltf_put_skins(gltf_writer *writer) {
    sn_json_writer *json = &writer->json;
    const gltf_order *order = &writer->nodes;
    sn_put_array(json, "skins");
    for (int s = 0; s < writer->draft.skin_count; s++) {
        const sn_skin *skin = &writer->draft.skins[s];
        json_t *source = sn_gltf_source(writer->source, "skins", skin->origin);
        sn_put_object(json, NULL);
        sn_put_string(json, "name", skin->name);
        sn_put_integer(json, "inverseBindMatrices", add_inverse_binds(writer, skin));
        put_skeleton_root(writer, skin, source_index(source, "skeleton"));
        sn_put_array(json, "joints");
        for (int j = 0; j < skin->joint_count; j++)
            sn_put_integer(json, NULL, order->places[skin->joints[j]]);
        sn_put_end(json);
        SN_PUT_MEMBERS_BUT(json, source, "skeleton");
        sn_put_end(json);
    }
    sn_put_end_or_drop(json);
}
