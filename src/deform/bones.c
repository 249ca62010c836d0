#include "deform/bones.h"

#include "base/limits.h"

/* How far two bind matrices may differ, relative to their size, and still be one. */
static const float SAME_BIND = 2e-5f;

typedef struct bone_entry {
    sn_bone bone;
    int skin; /* that brought it */
    int next; /* the same joint's next bone, or -1 */
} bone_entry;

typedef struct skin_binding {
    affine to_bind, from_bind;
    int *bones; /* by the skin's joint numbers; -1 without weight */
} skin_binding;

typedef struct gathering {
    const sinew_character *character;
    const affine *rest_world;
    SN_ARRAY(bone_entry) entries;
    int *first_bones; /* by joint, from -1 on */
    skin_binding *skins;
    size_t cut_count; /* vertices that lost influences */
} gathering;

static bool nearly_equal(affine a, affine b) {
    float size = vec3_length(a.x) + vec3_length(a.y) + vec3_length(a.z);
    float drift = vec3_distance(a.x, b.x) + vec3_distance(a.y, b.y) + vec3_distance(a.z, b.z);
    return drift <= SAME_BIND * size &&
           vec3_distance(a.origin, b.origin) <= SAME_BIND * vec3_length(a.origin) + 1e-7f * size;
}

static int find_or_add_bone(sn_job *job, gathering *work, sn_bone bone, int skin) {
    int *first = &work->first_bones[bone.joint + 1];
    for (int b = *first; b >= 0; b = work->entries.items[b].next) {
        const sn_bone *known = &work->entries.items[b].bone;
        if (known->is_rigid == bone.is_rigid &&
            nearly_equal(known->inverse_bind, bone.inverse_bind))
            return b;
    }
    bone.parent = -1;
    SN_PUSH(job, work->entries, (bone_entry){bone, skin, *first});
    return *first = (int)work->entries.count - 1;
}

/* The joint's bone in the tree, that of `skin` if it has several; or -1. */
static int tree_bone(const gathering *work, int joint, int skin) {
    int found = -1;
    for (int b = work->first_bones[joint + 1]; b >= 0; b = work->entries.items[b].next)
        if (!work->entries.items[b].bone.is_rigid &&
            (found < 0 || work->entries.items[found].skin != skin))
            found = b;
    return found;
}

/* Marks the joints that carry weight with 0. */
static skin_binding *find_weighted_joints(sn_job *job, const sinew_character *character,
                                          const sn_figure *figure) {
    skin_binding *skins = SN_NEW(job, skin_binding, character->skin_count);
    for (int s = 0; s < character->skin_count; s++) {
        skins[s].bones = SN_NEW(job, int, character->skins[s].joint_count);
        for (int j = 0; j < character->skins[s].joint_count; j++)
            skins[s].bones[j] = -1;
    }
    for (int s = 0; s < figure->span_count; s++) {
        const sn_vertices *vertices = sn_span_vertices(character, &figure->spans[s]);
        int skin = character->nodes[figure->spans[s].node].skin;
        size_t slots = skin < 0 ? 0 : (size_t)vertices->count * vertices->weights.influences;
        for (size_t i = 0; i < slots; i++)
            if (vertices->weights.values[i] > 0)
                skins[skin].bones[vertices->weights.joints[i]] = 0;
    }
    return skins;
}

/*
 * A skin's meshes may be in any space, scaled or quantised. They are moved to where another skin
 * has a joint in common, or else to where their topmost joint rests.
 */
static affine skin_to_bind(const gathering *work, const sn_skin *skin, const int *bones) {
    int top = -1;
    for (int j = 0; j < skin->joint_count; j++) {
        if (bones[j] < 0)
            continue;
        int known = tree_bone(work, skin->joints[j], -1);
        if (known >= 0)
            return affine_mul(sn_affine_inverse(work->entries.items[known].bone.inverse_bind),
                              skin->inverse_binds[j]);
        if (top < 0 || skin->joints[j] < skin->joints[top])
            top = j;
    }
    return top < 0 ? affine_identity()
                   : affine_mul(work->rest_world[skin->joints[top]], skin->inverse_binds[top]);
}

static void bind_skin(sn_job *job, gathering *work, int index) {
    const sn_skin *skin = &work->character->skins[index];
    skin_binding *binding = &work->skins[index];
    binding->to_bind = skin_to_bind(work, skin, binding->bones);
    if (!isnormal(affine_determinant(binding->to_bind)))
        binding->to_bind = affine_identity();
    binding->from_bind = sn_affine_inverse(binding->to_bind);
    for (int j = 0; j < skin->joint_count; j++) {
        sn_bone bone = {.joint = skin->joints[j],
                        .inverse_bind = affine_mul(skin->inverse_binds[j], binding->from_bind)};
        if (binding->bones[j] >= 0)
            binding->bones[j] = find_or_add_bone(job, work, bone, index);
    }
}

/* The bone that carries a mesh without a skin; *to_bind is where the mesh rests. */
static int rigid_bone(sn_job *job, gathering *work, int node, affine *to_bind) {
    const sinew_character *character = work->character;
    sn_bone bone = {.joint = sn_character_joint_above(character, node), .is_rigid = true};
    bone.inverse_bind =
        bone.joint < 0 ? affine_identity() : sn_affine_inverse(work->rest_world[bone.joint]);
    /* Not simply the node's rest matrix, since a hidden prop's joint rests at a scale of 0. */
    affine offset = affine_identity();
    for (int n = node; n != bone.joint; n = character->nodes[n].parent)
        offset = affine_mul(sn_affine_from_transform(character->nodes[n].rest), offset);
    *to_bind = affine_mul(sn_affine_inverse(bone.inverse_bind), offset);
    return find_or_add_bone(job, work, bone, -1);
}

/* Fills `slots` zeroed influences. False if the vertex has no weight. */
static bool gather_influences(gathering *work, const sn_weights *weights, size_t vertex,
                              const int *bones, sn_influence *out, int slots) {
    int count = 0;
    bool cut = false;
    for (size_t i = vertex * weights->influences; i < (vertex + 1) * weights->influences; i++) {
        if (!(weights->values[i] > 0))
            continue;
        sn_influence next = {bones[weights->joints[i]], weights->values[i]};
        int at = 0;
        while (at < count && out[at].bone != next.bone)
            at++;
        next.weight += at < count ? out[at].weight : 0;
        cut |= at == slots;
        count += at == count && count < slots;
        for (; at > 0 && out[at - 1].weight < next.weight; at--)
            if (at < slots)
                out[at] = out[at - 1];
        if (at < slots)
            out[at] = next;
    }
    work->cut_count += cut;
    float total = 0;
    for (int i = 0; i < count; i++)
        total += out[i].weight;
    for (int i = 0; i < count; i++)
        out[i].weight /= total;
    return count > 0;
}

static void weigh_span(sn_job *job, gathering *work, sn_bound_mesh *mesh, int index) {
    const sn_figure_span *span = &mesh->figure.spans[index];
    const sn_weights *weights = &sn_span_vertices(work->character, span)->weights;
    int skin = work->character->nodes[span->node].skin, carrier = -1;
    const skin_binding *binding = skin >= 0 ? &work->skins[skin] : NULL;
    if (binding)
        mesh->to_bind[index] = binding->to_bind;
    else
        carrier = rigid_bone(job, work, span->node, &mesh->to_bind[index]);
    for (size_t v = 0; v < span->count; v++) {
        sn_influence *out = &mesh->influences[(span->first + v) * mesh->slots];
        if (binding && gather_influences(work, weights, v, binding->bones, out, mesh->slots))
            continue;
        if (binding &&
            carrier < 0) /* a skinned vertex without weight stays where the file has it */
            carrier = find_or_add_bone(
                job, work,
                (sn_bone){.joint = -1, .inverse_bind = binding->from_bind, .is_rigid = true}, -1);
        *out = (sn_influence){carrier, 1};
    }
}

static void place_vertices(sn_job *job, const sinew_character *character, sn_bound_mesh *mesh) {
    sn_figure *figure = &mesh->figure;
    for (int s = 0; s < figure->span_count; s++) {
        const sn_vertices *vertices = sn_span_vertices(character, &figure->spans[s]);
        for (uint32_t v = 0; v < vertices->count; v++)
            figure->positions[figure->spans[s].first + v] =
                affine_point(mesh->to_bind[s], vertices->positions[v]);
        if (vertices->tangents && !mesh->tangents)
            mesh->tangents = SN_NEW(job, sn_tangent, figure->vertex_count);
    }
    mesh->normals = SN_NEW(job, vec3, figure->vertex_count);
    sn_vertex_normals(figure->positions, figure->vertex_count, figure->triangles,
                      figure->triangle_count, mesh->normals);
    for (int s = 0; s < figure->span_count; s++) {
        const sn_vertices *vertices = sn_span_vertices(character, &figure->spans[s]);
        affine move = mesh->to_bind[s], for_normals = sn_affine_for_normals(move);
        float mirror = affine_determinant(move) < 0 ? -1.f : 1.f;
        for (uint32_t v = 0, at = figure->spans[s].first; v < vertices->count; v++, at++) {
            if (vertices->normals && vec3_length(vertices->normals[v]) > 0)
                mesh->normals[at] = affine_vector(for_normals, vertices->normals[v]);
            if (!mesh->tangents)
                continue;
            if (vertices->tangents)
                mesh->tangents[at] =
                    (sn_tangent){affine_vector(move, vertices->tangents[v].direction),
                                 mirror * vertices->tangents[v].handedness};
            else
                mesh->tangents[at] = (sn_tangent){vec3_perpendicular(mesh->normals[at]), 1};
        }
    }
}

/* Each bone hangs under that of the nearest joint above it that has one. */
static sn_bone *linked_bones(sn_job *job, const gathering *work) {
    const sn_node *joints = work->character->nodes;
    sn_bone *bones = SN_NEW(job, sn_bone, work->entries.count);
    for (size_t b = 0; b < work->entries.count; b++) {
        sn_bone bone = work->entries.items[b].bone;
        for (int j = bone.is_rigid ? -1 : joints[bone.joint].parent; j >= 0 && bone.parent < 0;
             j = joints[j].parent)
            bone.parent = tree_bone(work, j, work->entries.items[b].skin);
        bones[b] = bone;
    }
    return bones;
}

sn_bound_mesh sn_bound_mesh_build(sn_job *job, const sinew_character *character) {
    sn_bound_mesh mesh = {.figure = sn_figure_build(job, character, NULL)};
    int slots = (int)sinew_character_influence_count(character);
    mesh.slots = sn_max_int(1, sn_min_int(slots, SN_MAX_INFLUENCES));
    mesh.influences = SN_NEW(job, sn_influence, (size_t)mesh.figure.vertex_count * mesh.slots);
    mesh.to_bind = SN_NEW(job, affine, mesh.figure.span_count);

    sn_mark mark = sn_scratch_mark(job);
    size_t usual_count = (size_t)character->skeleton.joint_count + 1;
    gathering work = {.character = character,
                      .entries = {SN_NEW(job, bone_entry, usual_count), 0, usual_count},
                      .rest_world = sn_skeleton_rest_world(job, &character->skeleton),
                      .first_bones = SN_NEW(job, int, character->skeleton.joint_count + 1),
                      .skins = find_weighted_joints(job, character, &mesh.figure)};
    for (int j = 0; j <= character->skeleton.joint_count; j++)
        work.first_bones[j] = -1;
    for (int s = 0; s < character->skin_count; s++)
        bind_skin(job, &work, s);
    for (int s = 0; s < mesh.figure.span_count; s++)
        weigh_span(job, &work, &mesh, s);
    if (work.cut_count > 0)
        sn_warn(job, "%zu vertices have more than %d influences; the strongest are used",
                work.cut_count, SN_MAX_INFLUENCES);
    mesh.bone_count = (int)work.entries.count;
    mesh.bones = linked_bones(job, &work);
    SN_RELEASE_KEEPING(job, mark, mesh.bones);

    place_vertices(job, character, &mesh);
    sn_arrange_bones(job, &mesh);
    return mesh;
}
