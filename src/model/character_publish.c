/* The deep copy of a character. A field that is added to the model is added here. */
#include "model/character.h"

static sn_attribute *pack_attributes(sn_packer *packer, sn_attribute *attributes, int count,
                                     size_t vertex_count) {
    SN_PACK_EDITABLE(packer, attributes, count);
    for (int a = 0; a < count; a++) {
        SN_PACK_STRING(packer, attributes[a].name);
        SN_PACK(packer, attributes[a].values, vertex_count * attributes[a].width);
    }
    return attributes;
}

static void pack_vertices(sn_packer *packer, sn_vertices *vertices, int target_count) {
    size_t count = vertices->count;
    SN_PACK(packer, vertices->positions, count);
    SN_PACK(packer, vertices->normals, count);
    SN_PACK(packer, vertices->tangents, count);
    SN_PACK(packer, vertices->weights.joints, count * vertices->weights.influences);
    SN_PACK(packer, vertices->weights.values, count * vertices->weights.influences);
    vertices->attributes =
        pack_attributes(packer, vertices->attributes, vertices->attribute_count, count);
    SN_PACK_EDITABLE(packer, vertices->targets, target_count);
    for (int t = 0; t < target_count; t++) {
        sn_morph_target *target = &vertices->targets[t];
        SN_PACK(packer, target->positions, count);
        SN_PACK(packer, target->normals, count);
        SN_PACK(packer, target->tangents, count);
        target->attributes =
            pack_attributes(packer, target->attributes, target->attribute_count, count);
    }
}

static void pack_mesh(sn_packer *packer, sn_mesh *mesh) {
    SN_PACK_STRING(packer, mesh->name);
    SN_PACK_EDITABLE(packer, mesh->vertex_sets, mesh->vertex_set_count);
    for (int s = 0; s < mesh->vertex_set_count; s++)
        pack_vertices(packer, &mesh->vertex_sets[s], mesh->target_count);
    SN_PACK_EDITABLE(packer, mesh->primitives, mesh->primitive_count);
    for (int p = 0; p < mesh->primitive_count; p++) {
        SN_PACK_STRING(packer, mesh->primitives[p].group);
        SN_PACK(packer, mesh->primitives[p].indices, mesh->primitives[p].index_count);
    }
    SN_PACK(packer, mesh->target_weights, mesh->target_count);
    if (mesh->target_names) {
        SN_PACK_EDITABLE(packer, mesh->target_names, mesh->target_count);
        for (int t = 0; t < mesh->target_count; t++)
            SN_PACK_STRING(packer, mesh->target_names[t]);
    }
}

static void pack_clip(sn_packer *packer, sinew_clip *clip) {
    const sn_track *originals = clip->tracks;
    SN_PACK_STRING(packer, clip->name);
    SN_PACK_EDITABLE(packer, clip->tracks, clip->track_count);
    for (int t = 0; t < clip->track_count; t++) {
        sn_track *track = &clip->tracks[t];
        if (t > 0 && originals[t].times == originals[t - 1].times &&
            originals[t].key_count == originals[t - 1].key_count)
            track->times = track[-1].times;
        else
            SN_PACK(packer, track->times, track->key_count);
        SN_PACK(packer, track->values, sn_track_value_count(track));
    }
}

static void pack_character(sn_packer *packer, const void *source) {
    sinew_character *character = sn_pack_editable(packer, source, 1, sizeof *character);
    SN_PACK_STRING(packer, character->name);
    character->nodes = sn_pack_nodes(packer, character->nodes, character->node_count);
    character->skeleton.joints = character->nodes;

    SN_PACK_EDITABLE(packer, character->meshes, character->mesh_count);
    for (int m = 0; m < character->mesh_count; m++)
        pack_mesh(packer, &character->meshes[m]);
    SN_PACK_EDITABLE(packer, character->skins, character->skin_count);
    for (int s = 0; s < character->skin_count; s++) {
        sn_skin *skin = &character->skins[s];
        SN_PACK_STRING(packer, skin->name);
        SN_PACK(packer, skin->joints, skin->joint_count);
        SN_PACK(packer, skin->inverse_binds, skin->joint_count);
    }
    SN_PACK_EDITABLE(packer, character->clips, character->clip_count);
    for (int c = 0; c < character->clip_count; c++)
        pack_clip(packer, &character->clips[c]);
    SN_PACK_EDITABLE(packer, character->materials, character->material_count);
    for (int m = 0; m < character->material_count; m++)
        SN_PACK_STRING(packer, character->materials[m].name);
    SN_PACK_EDITABLE(packer, character->images, character->image_count);
    for (int i = 0; i < character->image_count; i++) {
        sn_image *image = &character->images[i];
        SN_PACK_STRING(packer, image->name);
        SN_PACK_STRING(packer, image->mime_type);
        SN_PACK(packer, image->file.data, image->file.size);
    }
    SN_PACK(packer, character->gltf_remainder.data, character->gltf_remainder.size);
}

sinew_character *sn_character_publish(sn_job *job, const sinew_character *draft) {
    return sn_pack(job, pack_character, draft);
}
