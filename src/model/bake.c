#include "model/bake.h"

static vec3 *copy_or_null(sn_job *job, const vec3 *vectors, size_t count) {
    return vectors ? SN_CLONE(job, vec3, vectors, count) : NULL;
}

static sn_vertices editable_vertices(sn_job *job, sn_vertices vertices, int target_count) {
    vertices.positions = copy_or_null(job, vertices.positions, vertices.count);
    vertices.normals = copy_or_null(job, vertices.normals, vertices.count);
    if (vertices.tangents)
        vertices.tangents = SN_CLONE(job, sn_tangent, vertices.tangents, vertices.count);
    vertices.targets = SN_CLONE(job, sn_morph_target, vertices.targets, target_count);
    for (int t = 0; t < target_count; t++) {
        sn_morph_target *target = &vertices.targets[t];
        target->positions = copy_or_null(job, target->positions, vertices.count);
        target->normals = copy_or_null(job, target->normals, vertices.count);
        target->tangents = copy_or_null(job, target->tangents, vertices.count);
    }
    return vertices;
}

/* Rounding leaves a skin's matrices at rest a hair off the identity, which must move nothing. */
static bool is_identity_at(affine m, vec3 point) {
    affine one = affine_identity();
    float drift = vec3_distance(m.x, one.x) + vec3_distance(m.y, one.y) + vec3_distance(m.z, one.z);
    return drift < 1e-5f && vec3_length(m.origin) <= 1e-5f * vec3_length(point);
}

static void move_vertex(sn_vertices *vertices, int target_count, uint32_t v, affine move) {
    vertices->positions[v] = affine_point(move, vertices->positions[v]);
    if (!vertices->normals && !vertices->tangents && target_count == 0)
        return;
    affine for_normals = sn_affine_for_normals(move);
    float tangent_scale = 1;
    if (vertices->normals)
        vertices->normals[v] =
            vec3_unit_or(affine_vector(for_normals, vertices->normals[v]), vec3_axis(1));
    if (vertices->tangents) {
        sn_tangent *tangent = &vertices->tangents[v];
        vec3 direction = affine_vector(move, tangent->direction);
        tangent_scale = 1 / sn_max(vec3_length(direction), 1e-18f);
        tangent->direction = vec3_unit_or(direction, vec3_axis(0));
        tangent->handedness *= affine_determinant(move) < 0 ? -1.f : 1.f;
    }
    for (int t = 0; t < target_count; t++) {
        sn_morph_target *target = &vertices->targets[t];
        if (target->positions)
            target->positions[v] = affine_vector(move, target->positions[v]);
        if (target->normals)
            target->normals[v] = affine_vector(for_normals, target->normals[v]);
        if (target->tangents)
            target->tangents[v] =
                vec3_scale(affine_vector(move, target->tangents[v]), tangent_scale);
    }
}

/* Shares the original's arrays if nothing moves, as is usual. */
static sn_vertices baked_vertices(sn_job *job, const sn_vertices *original, int target_count,
                                  const sn_placer *placer, affine placement) {
    sn_vertices baked = *original;
    uint32_t v = 0;
    while (v < baked.count &&
           is_identity_at(affine_mul(placement, sn_placer_matrix(placer, original, v)),
                          original->positions[v]))
        v++;
    if (v < baked.count) {
        baked = editable_vertices(job, baked, target_count);
        for (v = 0; v < baked.count; v++)
            move_vertex(&baked, target_count, v,
                        affine_mul(placement, sn_placer_matrix(placer, original, v)));
    }
    baked.weights = (sn_weights){0};
    return baked;
}

static void turn_over(sn_job *job, sn_primitive *primitive) {
    const uint32_t *original = primitive->indices;
    primitive->indices = SN_CLONE(job, uint32_t, original, primitive->index_count);
    for (size_t i = 0; i + 2 < primitive->index_count; i += 3) {
        primitive->indices[i + 1] = original[i + 2];
        primitive->indices[i + 2] = original[i + 1];
    }
}

typedef struct baking {
    const sinew_character *source;
    sn_figure figure;
    const affine *world;
    affine placement;
    sinew_character draft;
    int *new_nodes; /* for each of the source's nodes, the draft's that shows its mesh, or -1 */
} baking;

static sn_mesh baked_mesh(sn_job *job, const baking *work, const sn_figure_span *spans) {
    sn_mesh mesh = work->source->meshes[work->source->nodes[spans->node].mesh];
    sn_placer placer = sn_placer_for(job, work->source, work->world, spans->node);
    const sn_vertices *originals = mesh.vertex_sets;
    mesh.vertex_sets = SN_NEW(job, sn_vertices, mesh.vertex_set_count);
    for (int s = 0; s < mesh.vertex_set_count; s++)
        mesh.vertex_sets[s] =
            baked_vertices(job, &originals[s], mesh.target_count, &placer, work->placement);
    mesh.primitives = SN_CLONE(job, sn_primitive, mesh.primitives, mesh.primitive_count);
    for (int p = 0; p < mesh.primitive_count; p++)
        if (mesh.primitives[p].topology == SN_TRIANGLES &&
            spans[mesh.primitives[p].vertex_set].mirrored)
            turn_over(job, &mesh.primitives[p]);
    sn_free(job, placer.palette);
    return mesh;
}

/* A draft without nodes, meshes or skins, but with room for all that it can get. */
static baking begin_baking(sn_job *job, const sinew_character *source, const sinew_transform *pose,
                           affine placement, int joint_room) {
    baking work = {source,
                   sn_figure_build(job, source, pose),
                   sn_character_world(job, source, pose),
                   placement,
                   *source,
                   SN_NEW(job, int, source->node_count)};
    sn_free(job, work.figure.positions);
    sn_free(job, work.figure.triangles);
    for (int n = 0; n < source->node_count; n++)
        work.new_nodes[n] = -1;
    work.draft.nodes =
        SN_NEW(job, sn_node, joint_room + source->node_count + work.figure.span_count);
    work.draft.meshes = SN_NEW(job, sn_mesh, source->mesh_count + work.figure.span_count);
    work.draft.node_count = work.draft.mesh_count = work.draft.skin_count = 0;
    work.draft.skeleton = (sinew_skeleton){0, work.draft.nodes};
    return work;
}

/* Bakes the mesh whose first span is given onto the draft's node `target`, which becomes a root. */
static sn_mesh *bake_onto(sn_job *job, baking *work, const sn_figure_span *spans, int target) {
    const sn_node *original = &work->source->nodes[spans->node];
    sn_node *node = &work->draft.nodes[target];
    *node = sn_node_named(original->name, -1);
    node->origin = original->origin;
    node->has_attachment = original->has_attachment;
    node->mesh = work->draft.mesh_count++;
    work->new_nodes[spans->node] = target;
    work->draft.meshes[node->mesh] = baked_mesh(job, work, spans);
    return &work->draft.meshes[node->mesh];
}

/* Cameras, lights and the like outlast the old rig, each where it stood. */
static void keep_attachments(sn_job *job, baking *work) {
    const sinew_character *source = work->source;
    int *kept = SN_NEW(job, int, source->node_count);
    for (int n = 0; n < source->node_count; n++) {
        sn_node node = source->nodes[n];
        bool stays = node.has_attachment && work->new_nodes[n] < 0 && !node.deforms && !node.role;
        kept[n] = stays ? work->draft.node_count++ : -1;
        if (!stays)
            continue;
        bool is_moved = n < source->skeleton.joint_count || node.parent >= 0 ||
                        !is_identity_at(work->placement, (vec3){0, 0, 0});
        node.parent = node.parent >= 0 ? kept[node.parent] : -1;
        if (node.parent < 0 && is_moved)
            node.rest = sn_transform_from_affine(affine_mul(work->placement, work->world[n]));
        node.mesh = node.skin = node.twist_source = -1;
        work->draft.nodes[kept[n]] = node;
    }
}

/* A glTF file's other scenes may show these. */
static void keep_unplaced_meshes(sn_job *job, baking *work) {
    const sinew_character *source = work->source;
    bool *is_placed = SN_NEW(job, bool, source->mesh_count);
    for (int s = 0; s < work->figure.span_count; s++)
        is_placed[source->nodes[work->figure.spans[s].node].mesh] = true;
    for (int m = 0; m < source->mesh_count; m++) {
        sn_mesh mesh = source->meshes[m];
        if (is_placed[m] || mesh.origin < 0)
            continue;
        mesh.vertex_sets = SN_CLONE(job, sn_vertices, mesh.vertex_sets, mesh.vertex_set_count);
        for (int s = 0; s < mesh.vertex_set_count; s++)
            mesh.vertex_sets[s].weights = (sn_weights){0};
        work->draft.meshes[work->draft.mesh_count++] = mesh;
    }
}

/* Morph animation follows its mesh. Joint animation stays only where the nodes do. */
static void carry_clips(sn_job *job, baking *work, const int *kept_nodes) {
    const sinew_character *source = work->source;
    work->draft.clips = SN_NEW(job, sinew_clip, source->clip_count);
    work->draft.clip_count = 0;
    for (int c = 0; c < source->clip_count; c++) {
        sinew_clip clip = source->clips[c];
        clip.tracks = SN_NEW(job, sn_track, clip.track_count);
        clip.track_count = 0;
        for (int t = 0; t < source->clips[c].track_count; t++) {
            sn_track track = source->clips[c].tracks[t];
            if (track.channel == SN_MORPH_WEIGHTS)
                track.node = work->new_nodes[track.node];
            else
                track.node = kept_nodes ? kept_nodes[track.node] : -1;
            if (track.node >= 0)
                clip.tracks[clip.track_count++] = track;
        }
        if (clip.track_count > 0 || source->clips[c].track_count == 0) /* or an extension's */
            work->draft.clips[work->draft.clip_count++] = clip;
    }
}

sinew_character sn_character_baked(sn_job *job, const sinew_character *character,
                                   const sinew_transform *pose) {
    baking work = begin_baking(job, character, pose, affine_identity(), 0);
    for (int s = 0; s < work.figure.span_count; s++)
        if (work.figure.spans[s].vertex_set == 0)
            bake_onto(job, &work, &work.figure.spans[s], work.draft.node_count++);
    keep_attachments(job, &work);
    keep_unplaced_meshes(job, &work);
    carry_clips(job, &work, NULL);
    return work.draft;
}

static void add_joints(baking *work, const sinew_skeleton *skeleton, bool keep_nodes) {
    for (int j = 0; j < skeleton->joint_count; j++) {
        sn_node joint = skeleton->joints[j];
        joint.mesh = joint.skin = -1;
        joint.origin = keep_nodes ? joint.origin : -1;
        if (joint.parent < 0 && !is_identity_at(work->placement, (vec3){0, 0, 0}))
            joint.rest = sn_transform_from_affine(
                affine_mul(work->placement, sn_affine_from_transform(joint.rest)));
        work->draft.nodes[j] = joint;
    }
    work->draft.node_count = work->draft.skeleton.joint_count = skeleton->joint_count;
}

/* Adds the source's other nodes after the joints, and returns where each of its nodes went. */
static int *keep_other_nodes(sn_job *job, baking *work) {
    const sinew_character *source = work->source;
    int *kept = SN_NEW(job, int, source->node_count);
    for (int n = 0; n < source->node_count; n++) {
        kept[n] = n < source->skeleton.joint_count ? n : work->draft.node_count++;
        if (n < source->skeleton.joint_count)
            continue;
        sn_node node = source->nodes[n];
        node.parent = node.parent < 0 ? -1 : kept[node.parent];
        node.mesh = node.skin = -1;
        work->draft.nodes[kept[n]] = node;
    }
    return kept;
}

bool sn_character_is_prop(const sinew_character *character, int node) {
    if (character->nodes[node].skin >= 0)
        return false;
    while (node >= 0 && !character->nodes[node].deforms)
        node = character->nodes[node].parent;
    return node >= 0;
}

static void keep_prop(baking *work, int node, int target) {
    work->draft.meshes[work->draft.mesh_count] =
        work->source->meshes[work->source->nodes[node].mesh];
    work->draft.nodes[target].mesh = work->draft.mesh_count++;
    work->new_nodes[node] = target;
}

static void skin_mesh(sn_mesh *mesh, const sn_figure_span *spans, sn_weights weights) {
    for (int s = 0; s < mesh->vertex_set_count; s++) {
        size_t first = (size_t)spans[s].first * weights.influences;
        mesh->vertex_sets[s].weights =
            (sn_weights){weights.influences, weights.joints + first, weights.values + first};
    }
}

/* Which of the skeleton's nodes the new skin lists. Above the character's own joints stand
   armature nodes, which importers would turn into bones. */
static bool *find_skin_joints(sn_job *job, const baking *work, sn_weights weights,
                              bool keep_nodes) {
    const sinew_character *source = work->source;
    bool *is_listed = SN_NEW(job, bool, work->draft.skeleton.joint_count);
    for (int j = 0; j < work->draft.skeleton.joint_count; j++)
        is_listed[j] = !keep_nodes || work->draft.nodes[j].deforms || work->draft.nodes[j].role;
    if (!keep_nodes)
        return is_listed;
    for (int s = 0; s < source->skin_count; s++)
        for (int j = 0; j < source->skins[s].joint_count; j++)
            is_listed[source->skins[s].joints[j]] = true;
    for (size_t i = 0; i < (size_t)work->figure.vertex_count * weights.influences; i++)
        is_listed[weights.joints[i]] |= weights.values[i] > 0;
    return is_listed;
}

/* Returns the weights with their joints numbered as in the new skin. */
static sn_weights add_skin(sn_job *job, baking *work, sn_weights weights, bool keep_nodes) {
    const bool *is_listed = find_skin_joints(job, work, weights, keep_nodes);
    int joint_count = work->draft.skeleton.joint_count;
    sn_skin *skin = work->draft.skins = sn_skin_at_rest(job, &work->draft.skeleton);
    work->draft.skin_count = 1;
    if (keep_nodes && work->source->skin_count > 0) {
        skin->name = work->source->skins[0].name;
        skin->origin = work->source->skins[0].origin;
    }
    uint16_t *numbers = SN_NEW(job, uint16_t, joint_count);
    int listed = 0;
    for (int j = 0; j < joint_count; j++)
        if (is_listed[j]) {
            skin->joints[listed] = j;
            skin->inverse_binds[listed] = skin->inverse_binds[j];
            numbers[j] = (uint16_t)listed++;
        }
    if (listed == joint_count || listed == 0)
        return weights;
    skin->joint_count = listed;
    size_t slots = (size_t)work->figure.vertex_count * weights.influences;
    weights.joints = SN_CLONE(job, uint16_t, weights.joints, slots);
    for (size_t i = 0; i < slots; i++)
        weights.joints[i] = numbers[weights.joints[i]];
    return weights;
}

/* The joints and the parents, which must stay where they stand. */
static bool *find_bearing_nodes(sn_job *job, const sinew_character *character) {
    bool *is_bearing = SN_NEW(job, bool, character->node_count);
    for (int n = 0; n < character->node_count; n++) {
        is_bearing[n] |= n < character->skeleton.joint_count;
        if (character->nodes[n].parent >= 0)
            is_bearing[character->nodes[n].parent] = true;
    }
    return is_bearing;
}

sinew_character sn_character_skinned(sn_job *job, const sinew_character *character,
                                     const sinew_skeleton *skeleton, sn_weights weights,
                                     affine placement, bool keep_nodes) {
    baking work = begin_baking(job, character, NULL, placement, skeleton->joint_count);
    add_joints(&work, skeleton, keep_nodes);
    weights = add_skin(job, &work, weights, keep_nodes);
    const int *kept = keep_nodes ? keep_other_nodes(job, &work) : NULL;
    const bool *is_bearing = find_bearing_nodes(job, character);
    for (int s = 0; s < work.figure.span_count; s++) {
        const sn_figure_span *spans = &work.figure.spans[s];
        if (spans->vertex_set != 0)
            continue;
        if (kept && sn_character_is_prop(character, spans->node)) {
            keep_prop(&work, spans->node, kept[spans->node]);
            continue;
        }
        int target = kept && !is_bearing[spans->node] ? kept[spans->node] : work.draft.node_count++;
        skin_mesh(bake_onto(job, &work, spans, target), spans, weights);
        work.draft.nodes[target].skin = 0;
        if (kept && target != kept[spans->node])
            work.draft.nodes[target].origin = -1;
    }
    if (!kept)
        keep_attachments(job, &work);
    keep_unplaced_meshes(job, &work);
    carry_clips(job, &work, kept);
    return work.draft;
}
