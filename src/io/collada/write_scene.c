/* The tree of nodes. Skinned meshes stand at its top, since importers disagree on what a transform
   above one means. */
#include "io/collada/writer.h"

typedef struct scene_writer {
    const collada_writer *writer;
    /* Nodes plus one, so that 0 ends a list; the roots are the children of "node -1". */
    int *first_child, *next_sibling;
    bool *stays;
    int *stamps; /* by node and then by material: the last instance that named it, plus one */
} scene_writer;

static void write_bindings(const scene_writer *scene, const sn_mesh *mesh, int instance) {
    const collada_writer *writer = scene->writer;
    int *stamps = scene->stamps + writer->character->node_count;
    bool is_open = false;
    for (int p = 0; p < mesh->primitive_count; p++) {
        int material = mesh->primitives[p].material;
        if (material < 0 || stamps[material] == instance + 1)
            continue;
        stamps[material] = instance + 1;
        if (!is_open) {
            SN_OPEN(writer->xml, "bind_material");
            SN_OPEN(writer->xml, "technique_common");
        }
        is_open = true;
        const char *url = SN_TEXT(writer, "#material%d", material);
        SN_OPEN(writer->xml, "instance_material", "symbol", url + 1, "target", url);
        SN_LEAF(writer->xml, "bind_vertex_input", "semantic", "UV", "input_semantic", "TEXCOORD",
                "input_set", "0");
        sn_xml_close(writer->xml, 1);
    }
    sn_xml_close(writer->xml, is_open ? 2 : 0);
}

static void write_skeleton_roots(const scene_writer *scene, const sn_skin *skin, int instance) {
    const collada_writer *writer = scene->writer;
    const sn_node *nodes = writer->character->nodes;
    for (int j = 0; j < skin->joint_count; j++) {
        int root = skin->joints[j];
        while (nodes[root].parent >= 0 && writer->is_joint[nodes[root].parent])
            root = nodes[root].parent;
        if (scene->stamps[root] != instance + 1)
            sn_xml_text_element(writer->xml, "skeleton",
                                SN_TEXT(writer, "#%s", writer->node_ids[root]));
        scene->stamps[root] = instance + 1;
    }
}

static void write_instance(const scene_writer *scene, int index) {
    const collada_writer *writer = scene->writer;
    const sn_node *node = &writer->character->nodes[index];
    const sn_mesh *mesh = &writer->character->meshes[node->mesh];
    if (sn_collada_is_skinned(writer->character, index)) {
        SN_OPEN(writer->xml, "instance_controller", "url",
                SN_TEXT(writer, "#%s-skin", writer->node_ids[index]));
        write_skeleton_roots(scene, &writer->character->skins[node->skin], index);
    } else {
        SN_OPEN(writer->xml, "instance_geometry", "url", SN_TEXT(writer, "#mesh%d", node->mesh));
    }
    write_bindings(scene, mesh, index);
    sn_xml_close(writer->xml, 1);
}

/* A node of its own for the mesh of node `index`. */
static void write_holder(const scene_writer *scene, int index, const char *id, float size) {
    const collada_writer *writer = scene->writer;
    const char *name = writer->character->nodes[index].name;
    SN_OPEN(writer->xml, "node", "id", id, "name", sn_collada_shown_name(writer, name), "type",
            "NODE");
    if (size != 1)
        sn_xml_float_element(writer->xml, "scale", (float[]){size, size, size}, 3);
    write_instance(scene, index);
    sn_collada_keep_name(writer, name);
    sn_xml_close(writer->xml, 1);
}

static void write_extra(const scene_writer *scene, int index) {
    const collada_writer *writer = scene->writer;
    const sn_node *node = &writer->character->nodes[index];
    bool is_control = writer->is_joint[index] && !node->deforms;
    if (!node->role && !node->has_tail && !is_control && node->twist_source < 0) {
        sn_collada_keep_name(writer, node->name);
        return;
    }
    sn_collada_open_extra(writer, node->name);
    if (node->role)
        sn_xml_text_element(writer->xml, "role", node->role);
    vec3 tail = vec3_scale(node->tail, writer->sizes[index]);
    if (node->has_tail)
        sn_xml_float_element(writer->xml, "tail", (float[]){tail.x, tail.y, tail.z}, 3);
    if (is_control)
        SN_LEAF(writer->xml, "control");
    if (node->twist_source >= 0) {
        sn_xml_text_element(writer->xml, "twist_source", writer->node_ids[node->twist_source]);
        sn_xml_float_element(writer->xml, "twist_share", &node->twist_share, 1);
    }
    sn_xml_close(writer->xml, 2);
}

static void write_node(const scene_writer *scene, int index) {
    const collada_writer *writer = scene->writer;
    const sn_node *node = &writer->character->nodes[index];
    const char *id = writer->node_ids[index];
    bool is_joint = writer->is_joint[index];
    SN_OPEN(writer->xml, "node", "id", id, "name", sn_collada_shown_name(writer, node->name), "sid",
            is_joint ? id : NULL, "type", is_joint ? "JOINT" : "NODE");
    SN_OPEN(writer->xml, "matrix", "sid", "transform");
    sn_collada_matrix(writer, sn_collada_local(writer, index, NULL));
    sn_xml_close(writer->xml, 1);
    if (node->mesh >= 0 && sn_collada_has_geometry(&writer->character->meshes[node->mesh]) &&
        !sn_collada_is_skinned(writer->character, index)) {
        if (is_joint) /* importers look for no geometry on a joint */
            write_holder(scene, index, SN_TEXT(writer, "%s-mesh", id), writer->sizes[index]);
        else
            write_instance(scene, index);
    }
    for (int child = scene->first_child[index + 1]; child > 0;
         child = scene->next_sibling[child - 1])
        write_node(scene, child - 1);
    write_extra(scene, index);
    sn_xml_close(writer->xml, 1);
}

/* Links the nodes that are still needed where they stand: not those that held only a skinned mesh,
   or only what has moved to the top. */
static void link_nodes(scene_writer *scene) {
    const collada_writer *writer = scene->writer;
    const sinew_character *character = writer->character;
    bool *was_parent = SN_NEW(writer->job, bool, character->node_count + 1);
    for (int n = character->node_count - 1; n >= 0; n--) {
        const sn_node *node = &character->nodes[n];
        bool is_skinned = sn_collada_is_skinned(character, n);
        was_parent[node->parent + 1] = true;
        scene->stays[n] = writer->is_joint[n] || writer->is_animated[n] ||
                          scene->first_child[n + 1] > 0 ||
                          (!is_skinned && (node->mesh >= 0 || !was_parent[n + 1]));
        if (scene->stays[n]) {
            scene->next_sibling[n] = scene->first_child[sn_collada_parent(writer, n) + 1];
            scene->first_child[sn_collada_parent(writer, n) + 1] = n + 1;
        }
    }
}

void sn_collada_write_scene(const collada_writer *writer) {
    const sinew_character *character = writer->character;
    int count = character->node_count;
    if (count == 0)
        return;
    scene_writer scene = {writer, SN_NEW(writer->job, int, count + 1),
                          SN_NEW(writer->job, int, count), SN_NEW(writer->job, bool, count),
                          SN_NEW(writer->job, int, count + character->material_count)};
    link_nodes(&scene);
    SN_OPEN(writer->xml, "library_visual_scenes");
    SN_OPEN(writer->xml, "visual_scene", "id", "scene");
    for (int root = scene.first_child[0]; root > 0; root = scene.next_sibling[root - 1])
        write_node(&scene, root - 1);
    for (int n = 0; n < count; n++)
        if (sn_collada_is_skinned(character, n))
            write_holder(
                &scene, n,
                SN_TEXT(writer, "%s%s", writer->node_ids[n], scene.stays[n] ? "-mesh" : ""), 1);
    sn_xml_close(writer->xml, 2);
    SN_OPEN(writer->xml, "scene");
    SN_LEAF(writer->xml, "instance_visual_scene", "url", "#scene");
    sn_xml_close(writer->xml, 1);
}
