/* Nodes and skins. */
#include "base/limits.h"
#include "io/gltf/reader.h"

static affine affine_from_columns(const float *m) {
    return (affine){
        {m[0], m[1], m[2]}, {m[4], m[5], m[6]}, {m[8], m[9], m[10]}, {m[12], m[13], m[14]}};
}

static sn_skin read_skin(gltf_reader *reader, const sn_json *spec) {
    sn_job *job = reader->job;
    sn_json joints = sn_json_array(spec, "joints", SN_MAX_JOINTS);
    int count = sn_json_length(&joints);
    if (count == 0)
        sn_json_fail(spec, SINEW_ERROR_FORMAT, "has no joints");
    sn_skin skin = {sn_json_string(spec, "name"), count, SN_NEW(job, int, count),
                    SN_NEW(job, affine, count), (int)spec->index};
    float *matrices = NULL;
    if (sn_json_member(spec, "inverseBindMatrices").value) {
        const gltf_accessor *accessor =
            sn_gltf_accessor_of(reader, spec, "inverseBindMatrices", 16);
        if (accessor->count < (size_t)count)
            sn_json_fail(spec, SINEW_ERROR_FORMAT, "has %zu inverse bind matrices for %d joints",
                         accessor->count, count);
        matrices = sn_gltf_read_floats(reader, accessor);
    }
    for (int j = 0; j < count; j++) {
        skin.joints[j] = sn_json_index_item(&joints, j, reader->draft.node_count);
        skin.inverse_binds[j] =
            matrices ? affine_from_columns(matrices + 16 * j) : affine_identity();
    }
    sn_free(job, matrices);
    SN_GLTF_TAKE(spec, "name", "joints", "inverseBindMatrices");
    return skin;
}

static void read_skins(gltf_reader *reader) {
    sinew_character *draft = &reader->draft;
    sn_json list = sn_json_array(&reader->root, "skins", SN_MAX_NODES);
    draft->skin_count = sn_json_length(&list);
    draft->skins = SN_NEW(reader->job, sn_skin, draft->skin_count);
    for (int s = 0; s < draft->skin_count; s++) {
        sn_json spec = sn_json_item(&list, s);
        draft->skins[s] = read_skin(reader, &spec);
        for (int j = 0; j < draft->skins[s].joint_count; j++)
            draft->nodes[draft->skins[s].joints[j]].deforms = true;
    }
}

static sinew_transform read_transform(const sn_json *spec) {
    float matrix[16];
    if (!sn_json_floats(spec, "matrix", matrix, 16))
        return (sinew_transform){sn_json_vec3(spec, "translation", (vec3){0, 0, 0}),
                                 sn_json_quat(spec, "rotation", quat_identity()),
                                 sn_json_vec3(spec, "scale", (vec3){1, 1, 1})};
    sinew_transform transform = sn_transform_from_affine(affine_from_columns(matrix));
    if (!vec3_is_finite(transform.scale) ||
        !isfinite(quat_dot(transform.rotation, transform.rotation)))
        sn_json_fail(spec, SINEW_ERROR_FORMAT, "its matrix is too large to work with");
    return transform;
}

static void read_own_extras(const sn_json *spec, sn_node *node, int node_count) {
    sn_json extras, own = sn_gltf_own_extras(spec, &extras);
    node->deforms = sn_json_bool(&own, "deforms", node->deforms);
    node->role = sn_json_string(&own, "role");
    node->has_tail = sn_json_member(&own, "tail").value != NULL;
    node->tail = sn_json_vec3(&own, "tail", node->tail);
    node->twist_source = sn_json_index(&own, "twistSource", node_count);
    node->twist_share = sn_json_float(&own, "twistShare", 0);
    sn_gltf_take_nested(spec, "extras", "sinew");
}

static void read_children(const sn_json *spec, sn_node *nodes, int node_count) {
    sn_json children = sn_json_array(spec, "children", SN_MAX_NODES);
    for (int c = 0; c < sn_json_length(&children); c++) {
        int child = sn_json_index_item(&children, c, node_count);
        if (nodes[child].parent >= 0 && nodes[child].parent != (int)spec->index)
            sn_json_fail(&children, SINEW_ERROR_FORMAT, "node %d is a child of node %d already",
                         child, nodes[child].parent);
        nodes[child].parent = (int)spec->index;
    }
}

/* How many joints a skin needs for this mesh; 0 if the mesh has no weights. */
static int joints_needed(const sn_mesh *mesh) {
    int needed = 0;
    for (int s = 0; s < mesh->vertex_set_count; s++) {
        const sn_vertices *vertices = &mesh->vertex_sets[s];
        for (size_t i = 0; i < (size_t)vertices->count * vertices->weights.influences; i++)
            needed = sn_max_int(needed, vertices->weights.joints[i] + 1);
    }
    return needed;
}

static void read_mesh_and_skin(const sinew_character *draft, const sn_json *spec, sn_node *node,
                               const int *needed) {
    node->mesh = sn_json_index(spec, "mesh", draft->mesh_count);
    node->skin = sn_json_index(spec, "skin", draft->skin_count);
    if (node->mesh < 0 || needed[node->mesh] == 0)
        node->skin = -1;
    if (node->skin >= 0 && needed[node->mesh] > draft->skins[node->skin].joint_count)
        sn_json_fail(spec, SINEW_ERROR_FORMAT, "mesh %d names joint %d, but skin %d has only %d",
                     node->mesh, needed[node->mesh] - 1, node->skin,
                     draft->skins[node->skin].joint_count);
}

void sn_gltf_read_nodes(gltf_reader *reader) {
    sinew_character *draft = &reader->draft;
    sn_json list = sn_json_array(&reader->root, "nodes", SN_MAX_NODES);
    draft->node_count = sn_json_length(&list);
    draft->nodes = SN_NEW(reader->job, sn_node, draft->node_count);
    for (int n = 0; n < draft->node_count; n++)
        draft->nodes[n] = sn_node_named(NULL, -1);
    read_skins(reader);
    int *needed = SN_NEW(reader->job, int, draft->mesh_count);
    for (int m = 0; m < draft->mesh_count; m++)
        needed[m] = joints_needed(&draft->meshes[m]);

    for (int n = 0; n < draft->node_count; n++) {
        sn_json spec = sn_json_item(&list, n);
        sn_node *node = &draft->nodes[n];
        const char *name = sn_json_string(&spec, "name");
        node->name = name ? name : "";
        node->origin = n;
        node->rest = read_transform(&spec);
        /* Files that hold a skeleton or a motion alone often have no skin to tell the joints by. */
        node->deforms |= draft->mesh_count == 0 && draft->skin_count == 0;
        read_own_extras(&spec, node, draft->node_count);
        read_children(&spec, draft->nodes, draft->node_count);
        read_mesh_and_skin(draft, &spec, node, needed);
        SN_GLTF_TAKE(&spec, "name", "matrix", "translation", "rotation", "scale", "mesh", "skin");
    }
}

void sn_gltf_mark_attachments(gltf_reader *reader) {
    sn_node *nodes = reader->draft.nodes;
    int count = reader->draft.node_count;
    const json_t *list = json_object_get(reader->root.value, "nodes");
    bool *is_rig = SN_NEW(reader->job, bool, count), *is_parent = SN_NEW(reader->job, bool, count);
    for (int n = 0; n < count; n++) {
        is_rig[n] = nodes[n].deforms || (nodes[n].parent >= 0 && is_rig[nodes[n].parent]);
        if (nodes[n].parent >= 0)
            is_parent[nodes[n].parent] = true;
    }
    for (int n = 0; n < count; n++) {
        const json_t *rest = nodes[n].origin >= 0 ? json_array_get(list, nodes[n].origin) : NULL;
        /* A lone named node marks a place. In a rig it is a bone's end, and goes with the rig. */
        bool is_marker = !is_parent[n] && nodes[n].mesh < 0 && *nodes[n].name &&
                         n >= reader->draft.skeleton.joint_count;
        nodes[n].has_attachment = json_object_get(rest, "camera") ||
                                  json_object_get(rest, "mesh") ||
                                  json_object_get(rest, "extensions") ||
                                  (!is_rig[n] && (is_marker || json_object_get(rest, "extras")));
    }
}
