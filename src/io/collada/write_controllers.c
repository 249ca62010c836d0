/* A morph for each mesh with targets, and a skin for each skinned node. */
#include "io/collada/writer.h"

bool sn_collada_is_skinned(const sinew_character *character, int node) {
    const sn_node *holder = &character->nodes[node];
    return holder->mesh >= 0 && holder->skin >= 0 &&
           sn_collada_has_geometry(&character->meshes[holder->mesh]) &&
           sn_mesh_has_weights(&character->meshes[holder->mesh]);
}

static void write_morph(const collada_writer *writer, int index) {
    const sn_mesh *mesh = &writer->character->meshes[index];
    const char *id = SN_TEXT(writer, "mesh%d-morph", index);
    collada_source targets = {
        SN_TEXT(writer, "%s-targets", id), mesh->target_count, "IDREF", {"MORPH_TARGET"}};
    collada_source weights = {
        SN_TEXT(writer, "%s-weights", id), mesh->target_count, "float", {"MORPH_WEIGHT"}};
    /* Blender finds a morph by its source. assimp 5.2 refuses any file with one, unless it has no
     * id. */
    SN_OPEN(writer->xml, "controller");
    SN_OPEN(writer->xml, "morph", "source", SN_TEXT(writer, "#mesh%d", index), "method",
            "NORMALIZED");
    sn_collada_open_source(writer, &targets);
    for (int t = 0; t < mesh->target_count; t++)
        sn_xml_word(writer->xml, SN_TEXT(writer, "mesh%d-target%d", index, t));
    sn_collada_close_source(writer, &targets);
    sn_collada_open_source(writer, &weights);
    for (int t = 0; t < mesh->target_count; t++)
        sn_xml_floats(writer->xml, &(float){mesh->target_weights ? mesh->target_weights[t] : 0}, 1);
    sn_collada_close_source(writer, &weights);
    SN_OPEN(writer->xml, "targets");
    sn_collada_input(writer, "MORPH_TARGET", targets.id, NULL);
    sn_collada_input(writer, "MORPH_WEIGHT", weights.id, NULL);
    sn_xml_close(writer->xml, 3);
}

/* The format wants three lists over the same weights. */
typedef enum weight_list { NO_LIST, VALUES, COUNTS, PAIRS } weight_list;

/* Returns the number of weights that are not zero. */
static size_t list_weights(const collada_writer *writer, const sn_mesh *mesh, weight_list list) {
    size_t total = 0;
    for (int s = 0; s < mesh->vertex_set_count; s++) {
        const sn_weights *weights = &mesh->vertex_sets[s].weights;
        for (size_t v = 0; v < mesh->vertex_sets[s].count; v++) {
            size_t before = total;
            for (size_t i = v * weights->influences; i < (v + 1) * weights->influences; i++) {
                if (!(weights->values[i] > 0))
                    continue;
                if (list == VALUES)
                    sn_xml_floats(writer->xml, &weights->values[i], 1);
                if (list == PAIRS) {
                    sn_xml_integer(writer->xml, weights->joints[i]);
                    sn_xml_integer(writer->xml, total);
                }
                total++;
            }
            if (list == COUNTS)
                sn_xml_integer(writer->xml, total - before);
        }
    }
    return total;
}

static void write_vertex_weights(const collada_writer *writer, const sn_mesh *mesh,
                                 const char *joints, const char *weights) {
    size_t vertex_count = 0;
    for (int s = 0; s < mesh->vertex_set_count; s++)
        vertex_count += mesh->vertex_sets[s].count;
    SN_OPEN(writer->xml, "vertex_weights", "count", SN_TEXT(writer, "%zu", vertex_count));
    sn_collada_input(writer, "JOINT", joints, "0");
    sn_collada_input(writer, "WEIGHT", weights, "1");
    SN_OPEN(writer->xml, "vcount");
    list_weights(writer, mesh, COUNTS);
    sn_xml_close(writer->xml, 1);
    SN_OPEN(writer->xml, "v");
    list_weights(writer, mesh, PAIRS);
    sn_xml_close(writer->xml, 2);
}

/* Importers take the inverse binds for the joints' places in the world, which glTF's need not be:
   what they have in common at rest belongs in the bind shape. */
static affine bind_shape_of(const sn_skin *skin, const affine *world) {
    affine shape = affine_mul(world[skin->joints[0]], skin->inverse_binds[0]);
    return isnormal(affine_determinant(shape)) ? shape : affine_identity();
}

static void write_skin(const collada_writer *writer, int index) {
    const sn_node *node = &writer->character->nodes[index];
    const sn_mesh *mesh = &writer->character->meshes[node->mesh];
    const sn_skin *skin = &writer->character->skins[node->skin];
    const char *id = SN_TEXT(writer, "%s-skin", writer->node_ids[index]);
    collada_source joints = {
        SN_TEXT(writer, "%s-joints", id), skin->joint_count, "name", {"JOINT"}};
    collada_source binds = {
        SN_TEXT(writer, "%s-binds", id), skin->joint_count, "float4x4", {"TRANSFORM"}};
    collada_source weights = {SN_TEXT(writer, "%s-weights", id),
                              list_weights(writer, mesh, NO_LIST),
                              "float",
                              {"WEIGHT"}};
    SN_OPEN(writer->xml, "controller", "id", id);
    SN_OPEN(writer->xml, "skin", "source", SN_TEXT(writer, "#mesh%d", node->mesh));
    SN_OPEN(writer->xml, "bind_shape_matrix");
    affine shape = bind_shape_of(skin, writer->world), unshape = sn_affine_inverse(shape);
    sn_collada_matrix(writer, shape);
    sn_xml_close(writer->xml, 1);
    sn_collada_open_source(writer, &joints);
    for (int j = 0; j < skin->joint_count; j++)
        sn_xml_word(writer->xml, writer->node_ids[skin->joints[j]]);
    sn_collada_close_source(writer, &joints);
    sn_collada_open_source(writer, &binds);
    for (int j = 0; j < skin->joint_count; j++)
        sn_collada_matrix(writer, affine_mul(sn_collada_scaling(writer->sizes[skin->joints[j]]),
                                             affine_mul(skin->inverse_binds[j], unshape)));
    sn_collada_close_source(writer, &binds);
    sn_collada_open_source(writer, &weights);
    list_weights(writer, mesh, VALUES);
    sn_collada_close_source(writer, &weights);
    SN_OPEN(writer->xml, "joints");
    sn_collada_input(writer, "JOINT", joints.id, NULL);
    sn_collada_input(writer, "INV_BIND_MATRIX", binds.id, NULL);
    sn_xml_close(writer->xml, 1);
    write_vertex_weights(writer, mesh, joints.id, weights.id);
    sn_xml_close(writer->xml, 2);
}

void sn_collada_write_controllers(const collada_writer *writer) {
    const sinew_character *character = writer->character;
    bool is_open = false;
    for (int i = 0; i < character->mesh_count + character->node_count; i++) {
        int node = i - character->mesh_count;
        if (node < 0 ? character->meshes[i].target_count == 0 ||
                           !sn_collada_has_geometry(&character->meshes[i])
                     : !sn_collada_is_skinned(character, node))
            continue;
        if (!is_open)
            SN_OPEN(writer->xml, "library_controllers");
        is_open = true;
        sn_mark mark = sn_scratch_mark(writer->job);
        if (node < 0)
            write_morph(writer, i);
        else
            write_skin(writer, node);
        sn_release(writer->job, mark);
    }
    sn_xml_close(writer->xml, is_open);
}
