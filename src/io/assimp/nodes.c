/* The scene's tree, its unit and its axes. */
#include "base/limits.h"
#include "io/assimp/converter.h"

#include <string.h>

static const char PIVOT_MARK[] = "_$AssimpFbx$_";

const sn_label *sn_assimp_label(const converter *work, const struct aiString *id) {
    int label = work->notes ? sn_name_table_find(work->notes->labels_by_id, id->data) : -1;
    return label >= 0 ? &work->notes->labels[label] : NULL;
}

const char *sn_assimp_name(const converter *work, const struct aiString *name) {
    const sn_label *label = sn_assimp_label(work, name);
    return label ? label->name : sn_text_name(work->job, sn_text_of(name->data));
}

vec3 sn_assimp_point(const converter *work, struct aiVector3D point, const char *owner) {
    vec3 scaled = vec3_scale(sn_assimp_vector(point), work->unit);
    if (!vec3_is_finite(scaled))
        sn_fail(work->job, SINEW_ERROR_FORMAT, "'%s' has a position that is NaN or infinite",
                owner);
    return scaled;
}

affine sn_assimp_matrix(const converter *work, const struct aiMatrix4x4 *m, const char *owner) {
    affine matrix = {{m->a1, m->b1, m->c1},
                     {m->a2, m->b2, m->c2},
                     {m->a3, m->b3, m->c3},
                     sn_assimp_point(work, (struct aiVector3D){m->a4, m->b4, m->c4}, owner)};
    if (!isfinite(sn_square(vec3_length(matrix.x) + vec3_length(matrix.y) + vec3_length(matrix.z))))
        sn_fail(work->job, SINEW_ERROR_FORMAT, "'%s' has a matrix that is NaN or infinite", owner);
    return matrix;
}

static double setting(const struct aiScene *scene, const char *key, double absent) {
    const struct aiMetadata *all = scene->mMetaData;
    for (unsigned i = 0; all && i < all->mNumProperties; i++) {
        const struct aiMetadataEntry *entry = &all->mValues[i];
        if (strcmp(all->mKeys[i].data, key) != 0)
            continue;
        return entry->mType == AI_INT32    ? *(const int32_t *)entry->mData
               : entry->mType == AI_FLOAT  ? (double)*(const float *)entry->mData
               : entry->mType == AI_DOUBLE ? *(const double *)entry->mData
                                           : absent;
    }
    return absent;
}

static vec3 fbx_axis(const converter *work, const char *name, int absent) {
    double axis = setting(work->scene, name, absent);
    double sign = setting(work->scene, sn_format(work->job, "%sSign", name), 1);
    return vec3_scale(vec3_axis(axis == 0   ? 0
                                : axis == 1 ? 1
                                : axis == 2 ? 2
                                            : -1),
                      sign < 0 ? -1 : 1);
}

/* Sets the unit, and returns the turn from the file's axes to ours. assimp puts both on the root
   for COLLADA, and in its later versions for FBX. */
static sinew_transform find_unit_and_axes(converter *work) {
    work->unit = 1;
    affine root = sn_assimp_matrix(work, &work->scene->mRootNode->mTransformation, "the scene");
    if (!work->notes && root.x.x == 1 && root.y.y == 1 && root.z.z == 1) {
        affine axes = {fbx_axis(work, "CoordAxis", 0),
                       fbx_axis(work, "UpAxis", 1),
                       fbx_axis(work, "FrontAxis", 2),
                       {0, 0, 0}};
        root = sn_affine_inverse(axes);
        work->unit = (float)(0.01 * fmin(setting(work->scene, "UnitScaleFactor", 1), FLT_MAX));
    } else {
        work->unit = vec3_length(root.y) * (work->notes ? 1 : 0.01f);
    }
    if (!(work->unit > 1e-12f && work->unit < 1e12f))
        sn_fail(work->job, SINEW_ERROR_FORMAT, "its unit of length is zero or absurd");
    sinew_transform turn = sn_transform_from_affine(root);
    turn.scale = (vec3){turn.scale.x < 0 ? -1.f : 1.f, 1, 1};
    return turn;
}

/* A mesh and a bone often have one name; skins and joint tracks then mean the bone. */
static void enter_name(converter *work, int index) {
    const struct aiNode *source = work->nodes[index].source;
    int rival = sn_name_table_find(work->joints_by_name, source->mName.data);
    if (rival <= 0 || (work->nodes[rival].source->mNumMeshes > 0 && source->mNumMeshes == 0))
        sn_name_table_set(work->joints_by_name, source->mName.data, index);
    if (source->mNumMeshes > 0)
        sn_name_table_set(work->meshes_by_name, source->mName.data, index);
}

static void convert_node(converter *work, int index, int parent) {
    converted_node *link = &work->nodes[index];
    const struct aiString *id = &link->source->mName;
    const char *step = work->notes ? NULL : strstr(id->data, PIVOT_MARK);
    sn_node node = sn_node_named(sn_assimp_name(work, id), parent);
    affine local = sn_assimp_matrix(work, &link->source->mTransformation, node.name);
    link->is_folded = parent < 0 || step;
    link->geometric = affine_identity();
    if (parent >= 0 && work->nodes[parent].is_folded)
        link->geometric = work->nodes[parent].geometric;
    if (!step || !strstr(step, "Geometric"))
        node.rest = sn_transform_from_affine(local);
    else if (!strstr(step, "Inverse"))
        link->geometric = affine_mul(link->geometric, local);

    /* assimp does not say which FBX nodes are joints, and a skeleton alone has no skin that would.
     */
    node.deforms = !work->notes && work->scene->mNumMeshes == 0;
    work->draft.nodes[index] = node;
    enter_name(work, index);
}

/* Depth first, so that meshes keep the file's order. */
static void convert_nodes(converter *work) {
    typedef struct visit {
        const struct aiNode *source;
        int parent;
    } visit;
    SN_ARRAY(visit) pending = {0}, order = {0};
    SN_PUSH(work->job, pending, (visit){work->scene->mRootNode, -1});
    while (pending.count > 0) {
        visit next = pending.items[--pending.count];
        for (unsigned c = next.source->mNumChildren; c-- > 0;)
            SN_PUSH(work->job, pending, (visit){next.source->mChildren[c], (int)order.count});
        SN_PUSH(work->job, order, next);
        if (order.count > SN_MAX_NODES)
            sn_fail(work->job, SINEW_ERROR_LIMIT, "has more nodes than the limit of %d",
                    SN_MAX_NODES);
    }
    work->draft.node_count = (int)order.count;
    work->draft.nodes = SN_NEW(work->job, sn_node, order.count);
    work->nodes = SN_NEW(work->job, converted_node, order.count);
    for (int n = 0; n < work->draft.node_count; n++) {
        work->nodes[n].source = order.items[n].source;
        convert_node(work, n, order.items[n].parent);
    }
}

static void apply_labels(converter *work) {
    for (int n = 1; n < work->draft.node_count; n++) {
        const sn_label *label = sn_assimp_label(work, &work->nodes[n].source->mName);
        sn_node *node = &work->draft.nodes[n];
        if (!label)
            continue;
        node->deforms = (node->deforms || label->is_joint) && !label->is_control;
        node->role = label->role;
        node->has_tail = label->has_tail;
        node->tail = sn_assimp_point(
            work, (struct aiVector3D){label->tail.x, label->tail.y, label->tail.z}, node->name);
        node->twist_source = sn_name_table_find(work->joints_by_name, label->twist_source);
        node->twist_share = label->twist_share;
    }
}

sinew_character sn_assimp_character(sn_job *job, const sn_source *source,
                                    const struct aiScene *scene, const sn_import_notes *notes) {
    if (!scene->mRootNode)
        sn_fail(job, SINEW_ERROR_FORMAT, "has no scene");
    converter work = {.job = job,
                      .source = source,
                      .scene = scene,
                      .notes = notes,
                      .joints_by_name = sn_name_table_create(job),
                      .meshes_by_name = sn_name_table_create(job)};
    sinew_transform axes = find_unit_and_axes(&work);
    convert_nodes(&work);
    work.draft.nodes[0].rest = axes;
    sn_assimp_convert_materials(&work);
    sn_assimp_convert_meshes(&work);
    apply_labels(&work);
    sn_assimp_convert_clips(&work);
    sn_assimp_fold_nodes(&work);
    sn_character_arrange(job, &work.draft);
    return work.draft;
}
