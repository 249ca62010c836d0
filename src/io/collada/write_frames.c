/*
 * Blender's importer loses whatever stands above an armature, and its bones have no scale. So each
 * topmost joint goes to the top of the scene, and a joint's scale at rest moves into what is below
 * it. Every pose stays the same.
 */
#include "io/collada/writer.h"

/* The skins' joints and those that sinew knows as such, and the skeleton's nodes below them. */
static bool *find_joints(sn_job *job, const sinew_character *character) {
    bool *is_joint = SN_NEW(job, bool, character->node_count);
    for (int s = 0; s < character->skin_count; s++)
        for (int j = 0; j < character->skins[s].joint_count; j++)
            is_joint[character->skins[s].joints[j]] = true;
    for (int j = 0; j < character->skeleton.joint_count; j++) {
        const sn_node *node = &character->nodes[j];
        is_joint[j] |= node->deforms || node->role || (node->parent >= 0 && is_joint[node->parent]);
    }
    return is_joint;
}

static bool *find_animated(const collada_writer *writer) {
    const sinew_character *character = writer->character;
    bool *is_animated = SN_NEW(writer->job, bool, character->node_count);
    for (int c = 0; c < character->clip_count; c++)
        for (int t = 0; t < character->clips[c].track_count; t++) {
            const sn_track *track = &character->clips[c].tracks[t];
            is_animated[track->node] |= track->channel != SN_MORPH_WEIGHTS;
        }
    /* A topmost joint takes over the motion of the nodes above it. */
    for (int j = 0; j < character->skeleton.joint_count; j++)
        for (int above = j; above != sn_collada_parent(writer, j);
             above = character->nodes[above].parent)
            is_animated[j] |= is_animated[above];
    return is_animated;
}

void sn_collada_choose_frames(collada_writer *writer) {
    const sinew_character *character = writer->character;
    writer->is_joint = find_joints(writer->job, character);
    writer->is_animated = find_animated(writer);
    writer->world = sn_character_world(writer->job, character, NULL);
    writer->sizes = SN_NEW(writer->job, float, character->node_count);
    for (int n = 0; n < character->node_count; n++) {
        float size = cbrtf(fabsf(affine_determinant(writer->world[n])));
        bool is_scaled = writer->is_joint[n] && isnormal(size) && fabsf(size - 1) > 1e-4f;
        writer->sizes[n] = is_scaled ? size : 1;
    }
}

int sn_collada_parent(const collada_writer *writer, int node) {
    int parent = writer->character->nodes[node].parent;
    return parent >= 0 && writer->is_joint[node] && !writer->is_joint[parent] ? -1 : parent;
}

affine sn_collada_scaling(float factor) {
    return (affine){{factor, 0, 0}, {0, factor, 0}, {0, 0, factor}, {0, 0, 0}};
}

affine sn_collada_local(const collada_writer *writer, int node, const sinew_transform *pose) {
    const sn_node *nodes = writer->character->nodes;
    int parent = sn_collada_parent(writer, node);
    affine local = sn_collada_scaling(1 / writer->sizes[node]);
    for (; node != parent; node = nodes[node].parent)
        local = affine_mul(sn_affine_from_transform(pose ? pose[node] : nodes[node].rest), local);
    return parent < 0 ? local : affine_mul(sn_collada_scaling(writer->sizes[parent]), local);
}
