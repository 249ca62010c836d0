/* Meshes and skins. assimp splits a node's mesh by material; each piece becomes a vertex set. */
#include "base/limits.h"
#include "io/assimp/converter.h"
#include "io/polygon.h"

#include <string.h>

enum { MOST_INFLUENCES = 32 }; /* beyond which the weakest are dropped */

typedef struct mesh_converter {
    converter *work;
    int node;
    sn_mesh mesh;
    sn_skin *skin; /* or NULL */
    int *slots;    /* by node: its number in the skin, plus one */
    size_t vertex_total;
} mesh_converter;

static uint16_t slot_of(mesh_converter *self, int node, affine inverse_bind) {
    sn_skin *skin = self->skin;
    if (self->slots[node] == 0) {
        if (skin->joint_count == SN_MAX_JOINTS)
            sn_fail(self->work->job, SINEW_ERROR_LIMIT, "'%s' has more joints than the limit of %d",
                    self->mesh.name, SN_MAX_JOINTS);
        skin->joints[skin->joint_count] = node;
        skin->inverse_binds[skin->joint_count] = inverse_bind;
        self->slots[node] = ++skin->joint_count;
    }
    return (uint16_t)(self->slots[node] - 1);
}

static int count_influences(const mesh_converter *self, const struct aiMesh *piece) {
    int *counts = SN_NEW(self->work->job, int, piece->mNumVertices), most = 1;
    for (unsigned b = 0; b < piece->mNumBones; b++)
        for (unsigned w = 0; w < piece->mBones[b]->mNumWeights; w++) {
            struct aiVertexWeight weight = piece->mBones[b]->mWeights[w];
            if (weight.mVertexId >= piece->mNumVertices || !isfinite(weight.mWeight))
                sn_fail(self->work->job, SINEW_ERROR_FORMAT,
                        "'%s' has a weight that is NaN, infinite or on no vertex", self->mesh.name);
            counts[weight.mVertexId] += weight.mWeight > 0;
            most = sn_max_int(most, counts[weight.mVertexId]);
        }
    sn_free(self->work->job, counts);
    return sn_min_int(most, MOST_INFLUENCES);
}

/* Keeps a vertex's slots sorted, strongest first. */
static void insert_weight(sn_weights *weights, size_t vertex, uint16_t joint, float value) {
    uint16_t *joints = weights->joints + vertex * weights->influences;
    float *values = weights->values + vertex * weights->influences;
    int at = weights->influences - 1;
    if (!(value > values[at]))
        return;
    for (; at > 0 && values[at - 1] < value; at--) {
        joints[at] = joints[at - 1];
        values[at] = values[at - 1];
    }
    joints[at] = joint;
    values[at] = value;
}

static sn_weights copy_weights(mesh_converter *self, const struct aiMesh *piece) {
    converter *work = self->work;
    size_t influences = (size_t)count_influences(self, piece), count = piece->mNumVertices;
    sn_weights weights = {(int)influences, SN_NEW(work->job, uint16_t, count * influences),
                          SN_NEW(work->job, float, count *influences)};
    for (unsigned b = 0; b < piece->mNumBones; b++) {
        const struct aiBone *bone = piece->mBones[b];
        int node = sn_name_table_find(work->joints_by_name, bone->mName.data);
        if (node < 0 || work->nodes[node].is_folded)
            continue;
        work->draft.nodes[node].deforms = true;
        uint16_t slot = slot_of(
            self, node, sn_assimp_matrix(work, &bone->mOffsetMatrix, work->draft.nodes[node].name));
        for (unsigned w = 0; w < bone->mNumWeights; w++)
            insert_weight(&weights, bone->mWeights[w].mVertexId, slot, bone->mWeights[w].mWeight);
    }
    /* A vertex without weight stays with its mesh's node. */
    for (size_t v = 0; v < count; v++)
        if (weights.values[v * influences] == 0)
            insert_weight(&weights, v, slot_of(self, self->node, affine_identity()), 1);
    return weights;
}

static sn_topology topology_of(const struct aiFace *face) {
    return face->mNumIndices >= 3 ? SN_TRIANGLES : face->mNumIndices == 2 ? SN_LINES : SN_POINTS;
}

static size_t listed_corners(const struct aiFace *face) {
    return face->mNumIndices > 3 ? 3 * ((size_t)face->mNumIndices - 2) : face->mNumIndices;
}

static void list_face(const mesh_converter *self, const struct aiFace *face,
                      const sn_vertices *vertices, uint32_t *list) {
    for (unsigned c = 0; c < face->mNumIndices; c++) {
        if (face->mIndices[c] >= vertices->count)
            sn_fail(self->work->job, SINEW_ERROR_FORMAT, "a face of '%s' names vertex %u of %u",
                    self->mesh.name, face->mIndices[c], vertices->count);
        list[c] = c;
    }
    if (face->mNumIndices > 3)
        sn_triangulate(self->work->job, vertices->positions, face->mIndices, face->mNumIndices,
                       list);
    for (size_t c = 0; c < listed_corners(face); c++)
        list[c] = face->mIndices[list[c]];
    if (face->mNumIndices >= 3 && affine_determinant(self->work->nodes[self->node].geometric) < 0)
        for (size_t c = 0; c < listed_corners(face); c += 3)
            memcpy(&list[c + 1], (uint32_t[]){list[c + 2], list[c + 1]}, 2 * sizeof *list);
}

static void add_primitive(mesh_converter *self, const struct aiMesh *piece, sn_topology topology) {
    sn_mesh *mesh = &self->mesh;
    bool has_material = piece->mMaterialIndex < (unsigned)self->work->draft.material_count;
    sn_primitive primitive = {.topology = topology,
                              .vertex_set = mesh->vertex_set_count,
                              .material = has_material ? (int)piece->mMaterialIndex : -1,
                              .origin = -1};
    for (unsigned f = 0; f < piece->mNumFaces; f++)
        if (topology_of(&piece->mFaces[f]) == topology)
            primitive.index_count += listed_corners(&piece->mFaces[f]);
    if (primitive.index_count == 0)
        return;
    uint32_t *end = primitive.indices = SN_NEW(self->work->job, uint32_t, primitive.index_count);
    for (unsigned f = 0; f < piece->mNumFaces; f++)
        if (topology_of(&piece->mFaces[f]) == topology) {
            list_face(self, &piece->mFaces[f], &mesh->vertex_sets[primitive.vertex_set], end);
            end += listed_corners(&piece->mFaces[f]);
        }
    mesh->primitives[mesh->primitive_count++] = primitive;
}

static void add_piece(mesh_converter *self, const struct aiMesh *piece) {
    sn_job *job = self->work->job;
    sn_mesh *mesh = &self->mesh;
    if (!piece->mVertices || piece->mNumVertices == 0)
        return;
    self->vertex_total += piece->mNumVertices;
    if (self->vertex_total > SN_MAX_VERTICES)
        sn_fail(job, SINEW_ERROR_LIMIT, "its faces have more corners than the limit of %d",
                SN_MAX_VERTICES);
    sn_vertices *vertices = &mesh->vertex_sets[mesh->vertex_set_count];
    uint32_t *origins;
    *vertices = sn_assimp_vertices(self->work, self->node, piece, mesh, &origins);
    if (self->skin)
        vertices->weights = copy_weights(self, piece);

    int first = mesh->primitive_count;
    for (sn_topology topology = SN_TRIANGLES; topology <= SN_POINTS; topology++)
        add_primitive(self, piece, topology);
    const uint32_t *numbers = sn_assimp_weld(job, vertices, mesh->target_count, origins);
    for (int p = first; p < mesh->primitive_count; p++)
        for (size_t i = 0; i < mesh->primitives[p].index_count; i++)
            mesh->primitives[p].indices[i] = numbers[mesh->primitives[p].indices[i]];
    sn_free(job, numbers);
    sn_free(job, origins);
    mesh->vertex_set_count++;
}

static void convert_mesh(mesh_converter *self) {
    converter *work = self->work;
    sinew_character *draft = &work->draft;
    const struct aiNode *source = work->nodes[self->node].source;
    struct aiMesh *const *pieces = work->scene->mMeshes;
    sn_node *node = &draft->nodes[self->node];
    self->mesh =
        (sn_mesh){.name = node->name,
                  .vertex_sets = SN_NEW(work->job, sn_vertices, source->mNumMeshes),
                  .primitives = SN_NEW(work->job, sn_primitive, 3 * (size_t)source->mNumMeshes),
                  .origin = -1};
    size_t bone_count = 0;
    for (unsigned m = 0; m < source->mNumMeshes; m++) {
        if (source->mMeshes[m] >= work->scene->mNumMeshes)
            sn_fail(work->job, SINEW_ERROR_FORMAT, "'%s' names a mesh that is not there",
                    node->name);
        bone_count += pieces[source->mMeshes[m]]->mNumBones;
        self->mesh.target_count = sn_max_int(
            self->mesh.target_count, sn_assimp_target_count(work, pieces[source->mMeshes[m]]));
    }
    self->mesh.target_names = SN_NEW(work->job, const char *, self->mesh.target_count);
    self->mesh.target_weights = SN_NEW(work->job, float, self->mesh.target_count);
    sn_skin skin = {node->name, 0, SN_NEW(work->job, int, bone_count + 1),
                    SN_NEW(work->job, affine, bone_count + 1), -1};
    self->skin = bone_count > 0 ? &skin : NULL;
    for (unsigned m = 0; m < source->mNumMeshes; m++)
        add_piece(self, pieces[source->mMeshes[m]]);
    self->skin = NULL;
    for (int j = 0; j < skin.joint_count; j++)
        self->slots[skin.joints[j]] = 0;
    if (self->mesh.vertex_set_count == 0)
        return;
    node->mesh = draft->mesh_count++;
    draft->meshes[node->mesh] = self->mesh;
    if (skin.joint_count > 0) {
        node->skin = draft->skin_count++;
        draft->skins[node->skin] = skin;
    }
}

void sn_assimp_convert_meshes(converter *work) {
    sinew_character *draft = &work->draft;
    draft->meshes = SN_NEW(work->job, sn_mesh, draft->node_count);
    draft->skins = SN_NEW(work->job, sn_skin, draft->node_count);
    mesh_converter self = {.work = work, .slots = SN_NEW(work->job, int, draft->node_count)};
    for (; self.node < draft->node_count; self.node++)
        if (work->nodes[self.node].source->mNumMeshes > 0 && !work->nodes[self.node].is_folded)
            convert_mesh(&self);
}
