#include "skin/inspect.h"

struct sinew_inspection {
    sinew_surface_facts surface;
    sinew_skin_facts skin;
    bool has_skin;
    int mesh_count, material_count, joint_count;
    sinew_mesh_facts *meshes;
    sinew_material_facts *materials;
    sinew_joint_facts *joints;
};

static sinew_mesh_facts describe_mesh(const sn_mesh *mesh) {
    sinew_mesh_facts facts = {.name = mesh->name ? mesh->name : "",
                              .morph_targets = mesh->target_count};
    for (int s = 0; s < mesh->vertex_set_count; s++) {
        const sn_vertices *vertices = &mesh->vertex_sets[s];
        facts.vertices += vertices->count;
        facts.has_normals |= vertices->normals != NULL;
        facts.has_uvs |= sn_vertices_attribute(vertices, "TEXCOORD_0") != NULL;
        facts.has_colors |= sn_vertices_attribute(vertices, "COLOR_0") != NULL;
        facts.has_weights |= vertices->weights.influences > 0;
    }
    for (int p = 0; p < mesh->primitive_count; p++)
        if (mesh->primitives[p].topology == SN_TRIANGLES)
            facts.triangles += mesh->primitives[p].index_count / 3;
    return facts;
}

static sinew_material_facts describe_material(const sinew_character *character,
                                              const sn_material *material) {
    sinew_material_facts facts = {.name = material->name ? material->name : ""};
    for (int c = 0; c < 4; c++)
        facts.color[c] = material->base_color[c];
    for (int slot = 0; slot < SN_TEXTURE_SLOT_COUNT; slot++)
        if (material->images[slot] >= 0) {
            facts.textures++;
            facts.missing_textures += character->images[material->images[slot]].file.size == 0;
        }
    return facts;
}

static sinew_inspection describe(sn_job *job, const sinew_character *character) {
    sinew_inspection draft = {.mesh_count = character->mesh_count,
                              .material_count = character->material_count,
                              .joint_count = character->skeleton.joint_count};
    draft.meshes = SN_NEW(job, sinew_mesh_facts, draft.mesh_count);
    draft.materials = SN_NEW(job, sinew_material_facts, draft.material_count);
    draft.joints = SN_NEW(job, sinew_joint_facts, draft.joint_count);
    for (int m = 0; m < draft.mesh_count; m++)
        draft.meshes[m] = describe_mesh(&character->meshes[m]);
    for (int n = 0; n < character->node_count; n++)
        if (character->nodes[n].mesh >= 0)
            draft.meshes[character->nodes[n].mesh].placements++;
    for (int m = 0; m < draft.material_count; m++)
        draft.materials[m] = describe_material(character, &character->materials[m]);
    const affine *world = sn_skeleton_rest_world(job, &character->skeleton);
    for (int j = 0; j < draft.joint_count; j++)
        draft.joints[j].position = world[j].origin;
    return draft;
}

static void pack_inspection(sn_packer *packer, const void *source) {
    sinew_inspection *copy = sn_pack_editable(packer, source, 1, sizeof *copy);
    SN_PACK_EDITABLE(packer, copy->meshes, copy->mesh_count);
    for (int m = 0; m < copy->mesh_count; m++)
        SN_PACK_STRING(packer, copy->meshes[m].name);
    SN_PACK_EDITABLE(packer, copy->materials, copy->material_count);
    for (int m = 0; m < copy->material_count; m++)
        SN_PACK_STRING(packer, copy->materials[m].name);
    SN_PACK(packer, copy->joints, copy->joint_count);
}

typedef struct inspect_call {
    const sinew_character *character;
    sinew_inspection **inspection;
} inspect_call;

static void inspect(sn_job *job, void *arguments) {
    const inspect_call *call = arguments;
    const sinew_character *character = call->character;
    sinew_inspection **inspection = call->inspection;
    SN_REQUIRE_ARGUMENT(job, inspection);
    *inspection = NULL;
    SN_REQUIRE_ARGUMENT(job, character);
    sn_set_subject(job, character->name);
    sn_progress(job, "inspect", 0);
    sinew_inspection draft = describe(job, character);
    sn_figure figure = sn_figure_build(job, character, NULL);
    sn_draft welded;
    draft.surface = sn_inspect_surface(job, &figure, &welded);
    sn_progress(job, "inspect", 0.5f);
    draft.has_skin = figure.vertex_count > 0 && draft.joint_count > 0;
    if (draft.has_skin)
        draft.skin = sn_inspect_skin(job, character, &welded, draft.joints);
    *inspection = sn_pack(job, pack_inspection, &draft);
}

sinew_status sinew_inspect(const sinew_context *context, const sinew_character *character,
                           sinew_inspection **inspection, sinew_error *error) {
    return sn_run(context, error, inspect, &(inspect_call){character, inspection});
}

void sinew_inspection_destroy(sinew_inspection *inspection) { sn_result_free(inspection); }

const sinew_surface_facts *sinew_inspection_surface(const sinew_inspection *inspection) {
    return inspection ? &inspection->surface : NULL;
}

const sinew_skin_facts *sinew_inspection_skin(const sinew_inspection *inspection) {
    return inspection && inspection->has_skin ? &inspection->skin : NULL;
}

const sinew_mesh_facts *sinew_inspection_mesh(const sinew_inspection *inspection, int mesh) {
    return inspection && mesh >= 0 && mesh < inspection->mesh_count ? &inspection->meshes[mesh]
                                                                    : NULL;
}

const sinew_material_facts *sinew_inspection_material(const sinew_inspection *inspection,
                                                      int material) {
    return inspection && material >= 0 && material < inspection->material_count
               ? &inspection->materials[material]
               : NULL;
}

const sinew_joint_facts *sinew_inspection_joint(const sinew_inspection *inspection, int joint) {
    return inspection && joint >= 0 && joint < inspection->joint_count ? &inspection->joints[joint]
                                                                       : NULL;
}
