/* The tree of nodes as glTF wants it: skinned meshes at the root, and one root for each skin. */
#include "io/gltf/writer.h"

/* A skinned mesh ignores its node's transform, and engines disagree on what to do with one. */
static void lift_skinned_meshes(gltf_writer *writer) {
    sinew_character *draft = &writer->draft;
    int count = draft->node_count;
    bool *has_children = SN_NEW(writer->job, bool, count);
    for (int n = 0; n < count; n++)
        if (draft->nodes[n].parent >= 0)
            has_children[draft->nodes[n].parent] = true;
    for (int n = 0; n < count; n++) {
        sn_node *node = &draft->nodes[n];
        bool is_joint = n < draft->skeleton.joint_count;
        if (node->skin < 0 ||
            (node->parent < 0 && sn_same_transform(node->rest, transform_identity()) && !is_joint))
            continue;
        const json_t *source = sn_gltf_source(writer->source, "nodes", node->origin);
        sn_node lifted = sn_node_named(node->name, -1);
        lifted.mesh = node->mesh;
        lifted.skin = node->skin;
        if (is_joint || has_children[n] || json_object_get(source, "camera")) {
            node->mesh = node->skin = -1;
            writer->mesh_holders[n] = draft->node_count++;
        } else {
            lifted.origin = node->origin;
        }
        draft->nodes[writer->mesh_holders[n]] = lifted;
    }
}

static int root_of(const sn_node *nodes, int node) {
    while (nodes[node].parent >= 0)
        node = nodes[node].parent;
    return node;
}

static void give_skins_one_root(sinew_character *draft) {
    int common = -1;
    for (int s = 0; s < draft->skin_count; s++) {
        const sn_skin *skin = &draft->skins[s];
        for (int j = 1; j < skin->joint_count; j++) {
            int roots[] = {root_of(draft->nodes, skin->joints[0]),
                           root_of(draft->nodes, skin->joints[j])};
            if (roots[0] == roots[1])
                continue;
            if (common < 0) {
                common = draft->node_count++;
                draft->nodes[common] = sn_node_named("Armature", -1);
            }
            for (size_t r = 0; r < SN_COUNT(roots); r++)
                draft->nodes[roots[r]].parent = roots[r] == common ? -1 : common;
        }
    }
}

static void order_nodes(gltf_writer *writer) {
    const sinew_character *draft = &writer->draft;
    int *origins = SN_NEW(writer->job, int, draft->node_count);
    for (int n = 0; n < draft->node_count; n++)
        origins[n] = draft->nodes[n].origin;
    writer->nodes = sn_gltf_order(writer, "nodes", origins, draft->node_count,
                                  writer->keeps_indices ? SN_SOURCE_PLACES : SN_SOURCE_ORDER);
    if (writer->nodes.length > draft->node_count)
        sn_warn(writer->job,
                "extension %s is kept, but any of the %d replaced nodes that it names is now empty",
                sn_gltf_opaque_extension(writer->source), writer->nodes.length - draft->node_count);
}

void sn_gltf_conform_nodes(gltf_writer *writer) {
    sinew_character *draft = &writer->draft;
    const sn_node *given = draft->nodes;
    draft->nodes = SN_NEW(writer->job, sn_node, 2 * (size_t)draft->node_count + 1);
    writer->mesh_holders = SN_NEW(writer->job, int, draft->node_count);
    for (int n = 0; n < draft->node_count; n++) {
        sn_node node = given[n];
        if (node.mesh >= 0 && writer->meshes.places[node.mesh] < 0)
            node.mesh = -1;
        if (node.skin >= 0 && (node.mesh < 0 || !sn_mesh_has_weights(&draft->meshes[node.mesh])))
            node.skin = -1;
        draft->nodes[n] = node;
        writer->mesh_holders[n] = n;
    }
    /* Importers make an armature only of the nodes that a skin names. */
    if (!writer->source && draft->mesh_count + draft->skin_count == 0 &&
        draft->skeleton.joint_count > 0) {
        draft->skins = sn_skin_at_rest(writer->job, &draft->skeleton);
        draft->skin_count = 1;
    }
    lift_skinned_meshes(writer);
    give_skins_one_root(draft);
    order_nodes(writer);
}
