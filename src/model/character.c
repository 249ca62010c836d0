/* Queries on a character. */
#include "model/figure.h"

#include <string.h>

affine *sn_character_world(sn_job *job, const sinew_character *character,
                           const sinew_transform *pose) {
    affine *world = SN_NEW(job, affine, character->node_count);
    sinew_skeleton_world_matrices(&character->skeleton, pose, world);
    for (int n = character->skeleton.joint_count; n < character->node_count; n++) {
        const sn_node *node = &character->nodes[n];
        affine local = sn_affine_from_transform(node->rest);
        world[n] = node->parent < 0 ? local : affine_mul(world[node->parent], local);
    }
    return world;
}

int sn_character_joint_above(const sinew_character *character, int node) {
    while (node >= character->skeleton.joint_count)
        node = character->nodes[node].parent;
    return node;
}

sn_skin *sn_skin_at_rest(sn_job *job, const sinew_skeleton *skeleton) {
    sn_skin skin = {"skin", skeleton->joint_count, SN_NEW(job, int, skeleton->joint_count),
                    sn_skeleton_rest_world(job, skeleton), -1};
    for (int j = 0; j < skin.joint_count; j++) {
        skin.joints[j] = j;
        skin.inverse_binds[j] = sn_affine_inverse(skin.inverse_binds[j]);
    }
    return SN_CLONE(job, sn_skin, &skin, 1);
}

void sinew_character_destroy(sinew_character *character) { sn_result_free(character); }

typedef struct totals {
    size_t vertices, triangles, influences;
} totals;

static totals count_geometry(const sinew_character *character) {
    totals sum = {0};
    for (int n = 0; character && n < character->node_count; n++) {
        const sn_node *node = &character->nodes[n];
        if (node->mesh < 0)
            continue;
        const sn_mesh *mesh = &character->meshes[node->mesh];
        for (int s = 0; s < mesh->vertex_set_count; s++) {
            size_t influences =
                node->skin >= 0 ? (size_t)mesh->vertex_sets[s].weights.influences : 0;
            if (influences == 0 && sn_character_joint_above(character, n) >= 0)
                influences = 1;
            sum.influences = influences > sum.influences ? influences : sum.influences;
            sum.vertices += mesh->vertex_sets[s].count;
        }
        for (int p = 0; p < mesh->primitive_count; p++)
            if (mesh->primitives[p].topology == SN_TRIANGLES)
                sum.triangles += mesh->primitives[p].index_count / 3;
    }
    return sum;
}

size_t sinew_character_vertex_count(const sinew_character *character) {
    return count_geometry(character).vertices;
}

size_t sinew_character_triangle_count(const sinew_character *character) {
    return count_geometry(character).triangles;
}

size_t sinew_character_influence_count(const sinew_character *character) {
    return count_geometry(character).influences;
}

const sinew_skeleton *sinew_character_skeleton(const sinew_character *character) {
    return character && character->skeleton.joint_count > 0 ? &character->skeleton : NULL;
}

int sinew_character_clip_count(const sinew_character *character) {
    return character ? character->clip_count : 0;
}

const sinew_clip *sinew_character_clip(const sinew_character *character, int index) {
    return index >= 0 && index < sinew_character_clip_count(character) ? &character->clips[index]
                                                                       : NULL;
}

typedef struct copy_call {
    const sinew_character *character;
    const sinew_geometry_arrays *arrays;
} copy_call;

static void copy_geometry(sn_job *job, void *arguments) {
    const copy_call *call = arguments;
    const sinew_character *character = call->character;
    SN_REQUIRE_ARGUMENT(job, character);
    sinew_geometry_arrays out;
    sn_read_sized(job, &out, sizeof out, call->arrays);

    sn_figure figure = sn_figure_build(job, character, NULL);
    size_t count = figure.vertex_count;
    if (out.positions)
        memcpy(out.positions, figure.positions, count * sizeof *out.positions);
    if (out.normals)
        memcpy(out.normals, sn_figure_normals(job, character, &figure, NULL),
               count * sizeof *out.normals);
    if (out.indices)
        memcpy(out.indices, figure.triangles, 3 * sizeof *out.indices * figure.triangle_count);
    if (out.joints || out.weights) {
        sn_weights weights = sn_figure_weights(job, character, &figure);
        if (out.joints)
            memcpy(out.joints, weights.joints, count * weights.influences * sizeof *out.joints);
        if (out.weights)
            memcpy(out.weights, weights.values, count * weights.influences * sizeof *out.weights);
    }
}

sinew_status sinew_character_copy_geometry(const sinew_context *context,
                                           const sinew_character *character,
                                           const sinew_geometry_arrays *arrays,
                                           sinew_error *error) {
    return sn_run(context, error, copy_geometry, &(copy_call){character, arrays});
}
