/* A character from the caller's arrays. */
#include "base/limits.h"
#include "model/character.h"

#include <string.h>

typedef struct create_call {
    const sinew_mesh_desc *const *meshes;
    size_t mesh_count;
    const sinew_skeleton *skeleton;
    sinew_character **character;
} create_call;

static vec3 *gather(sn_job *job, const float *values, size_t stride, size_t count,
                    const char *what) {
    if (!values)
        return NULL;
    vec3 *packed = SN_NEW(job, vec3, count);
    for (size_t v = 0; v < count; v++) {
        memcpy(&packed[v], (const char *)values + v * (stride ? stride : sizeof(vec3)),
               sizeof(vec3));
        if (!vec3_is_finite(packed[v]))
            sn_fail(job, SINEW_ERROR_DATA, "the %s of vertex %zu is not finite", what, v);
    }
    return packed;
}

static sn_tangent *gather_tangents(sn_job *job, const sinew_mesh_desc *desc) {
    size_t stride = desc->tangent_stride ? desc->tangent_stride : sizeof(sn_tangent);
    sn_tangent *packed = desc->tangents ? SN_NEW(job, sn_tangent, desc->vertex_count) : NULL;
    for (size_t v = 0; packed && v < desc->vertex_count; v++) {
        memcpy(&packed[v], (const char *)desc->tangents + v * stride, sizeof *packed);
        if (!vec3_is_finite(packed[v].direction) || !isfinite(packed[v].handedness))
            sn_fail(job, SINEW_ERROR_DATA, "the tangent of vertex %zu is not finite", v);
    }
    return packed;
}

static sn_morph_target *gather_targets(sn_job *job, const sinew_mesh_desc *desc) {
    if (desc->target_count > UINT16_MAX)
        sn_fail(job, SINEW_ERROR_LIMIT, "%zu morph targets; the limit is %d", desc->target_count,
                UINT16_MAX);
    sn_morph_target *targets = SN_NEW(job, sn_morph_target, desc->target_count);
    for (size_t t = 0; t < desc->target_count; t++) {
        SN_REQUIRE_ARGUMENT(job, desc->target_positions);
        const float *normals = desc->target_normals ? desc->target_normals[t] : NULL;
        targets[t].positions =
            gather(job, desc->target_positions[t], 0, desc->vertex_count, "morphed position");
        targets[t].normals = gather(job, normals, 0, desc->vertex_count, "morphed normal");
    }
    return targets;
}

static sn_weights gather_weights(sn_job *job, const sinew_mesh_desc *desc, int joint_count) {
    if (desc->influence_count == 0)
        return (sn_weights){0};
    if (desc->influence_count > SN_MAX_INFLUENCES)
        sn_fail(job, SINEW_ERROR_LIMIT, "%zu influences a vertex; the limit is %d",
                desc->influence_count, SN_MAX_INFLUENCES);
    SN_REQUIRE_ARGUMENT(job, desc->joints);
    SN_REQUIRE_ARGUMENT(job, desc->weights);
    size_t slots = desc->vertex_count * desc->influence_count;
    sn_weights weights = {(int)desc->influence_count, SN_CLONE(job, uint16_t, desc->joints, slots),
                          SN_CLONE(job, float, desc->weights, slots)};
    for (size_t i = 0; i < slots; i++) {
        if (weights.values[i] == 0)
            weights.joints[i] = 0;
        if (weights.joints[i] >= joint_count ||
            !(weights.values[i] >= 0 && isfinite(weights.values[i])))
            sn_fail(job, SINEW_ERROR_DATA,
                    "vertex %zu has a bad weight, or a joint that the skeleton lacks",
                    i / desc->influence_count);
    }
    return weights;
}

static sn_mesh described_mesh(sn_job *job, const sinew_mesh_desc *given, int joint_count) {
    sinew_mesh_desc desc;
    sn_read_sized(job, &desc, sizeof desc, given);
    SN_REQUIRE_ARGUMENT(job, desc.positions);
    SN_REQUIRE_ARGUMENT(job, desc.indices);
    if (desc.vertex_count > SN_MAX_VERTICES || desc.triangle_count > SN_MAX_TRIANGLES)
        sn_fail(job, SINEW_ERROR_LIMIT, "the limits are %d vertices and %d triangles",
                SN_MAX_VERTICES, SN_MAX_TRIANGLES);
    for (size_t i = 0; i < 3 * desc.triangle_count; i++)
        if (desc.indices[i] >= desc.vertex_count)
            sn_fail(job, SINEW_ERROR_DATA, "triangle %zu names vertex %u of %zu", i / 3,
                    desc.indices[i], desc.vertex_count);

    sn_vertices vertices = {
        .count = (uint32_t)desc.vertex_count,
        .positions =
            gather(job, desc.positions, desc.position_stride, desc.vertex_count, "position"),
        .normals = gather(job, desc.normals, desc.normal_stride, desc.vertex_count, "normal"),
        .tangents = gather_tangents(job, &desc),
        .targets = gather_targets(job, &desc),
        .weights = gather_weights(job, &desc, joint_count)};
    if (desc.colors) {
        vec3 *colors = gather(job, desc.colors, desc.color_stride, desc.vertex_count, "colour");
        sn_attribute attribute = {"COLOR_0", 3, (float *)colors};
        vertices.attribute_count = 1;
        vertices.attributes = SN_CLONE(job, sn_attribute, &attribute, 1);
    }
    sn_primitive primitive = {.index_count = 3 * desc.triangle_count,
                              .indices =
                                  SN_CLONE(job, uint32_t, desc.indices, 3 * desc.triangle_count),
                              .material = -1,
                              .origin = -1};
    return (sn_mesh){.name = desc.name ? desc.name : "mesh",
                     .vertex_set_count = 1,
                     .primitive_count = 1,
                     .target_count = (int)desc.target_count,
                     .vertex_sets = SN_CLONE(job, sn_vertices, &vertices, 1),
                     .primitives = SN_CLONE(job, sn_primitive, &primitive, 1),
                     .origin = -1};
}

static void create(sn_job *job, void *arguments) {
    const create_call *call = arguments;
    sinew_character **character = call->character;
    SN_REQUIRE_ARGUMENT(job, character);
    *character = NULL;
    if (call->mesh_count > 0 && !call->meshes)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "meshes is NULL");
    if (call->mesh_count > SN_MAX_NODES)
        sn_fail(job, SINEW_ERROR_LIMIT, "%zu meshes; the limit is %d", call->mesh_count,
                SN_MAX_NODES);

    int joint_count = sinew_skeleton_joint_count(call->skeleton);
    sinew_character draft = {.mesh_count = (int)call->mesh_count,
                             .node_count = joint_count + (int)call->mesh_count};
    draft.nodes = SN_NEW(job, sn_node, draft.node_count);
    draft.meshes = SN_NEW(job, sn_mesh, draft.mesh_count);
    draft.skeleton = (sinew_skeleton){joint_count, draft.nodes};
    for (int j = 0; j < joint_count; j++) {
        draft.nodes[j] = call->skeleton->joints[j];
        draft.nodes[j].mesh = draft.nodes[j].skin = draft.nodes[j].origin = -1;
    }
    for (int m = 0; m < draft.mesh_count; m++) {
        sn_set_subject(job, sn_format(job, "mesh %d", m));
        draft.meshes[m] = described_mesh(job, call->meshes[m], joint_count);
        sn_node *node = &draft.nodes[joint_count + m];
        *node = sn_node_named(draft.meshes[m].name, -1);
        node->mesh = m;
        if (draft.meshes[m].vertex_sets[0].weights.influences > 0) {
            node->skin = 0;
            draft.skin_count = 1;
        }
    }
    sn_set_subject(job, NULL);
    if (draft.skin_count > 0)
        draft.skins = sn_skin_at_rest(job, &draft.skeleton);
    *character = sn_character_publish(job, &draft);
}

sinew_status sinew_character_create(const sinew_context *context,
                                    const sinew_mesh_desc *const *meshes, size_t mesh_count,
                                    const sinew_skeleton *skeleton, sinew_character **character,
                                    sinew_error *error) {
    return sn_run(context, error, create, &(create_call){meshes, mesh_count, skeleton, character});
}
