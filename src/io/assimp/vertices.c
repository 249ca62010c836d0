/* Vertex attributes and morph targets. */
#include "io/assimp/converter.h"
#include "io/mesh/color.h"

typedef struct piece_copier {
    const converter *work;
    affine geometric;
    sn_mesh *mesh;
} piece_copier;

/* Broken normals are common, and the writers mend zero ones. */
static vec3 finite_or_zero(vec3 v) { return vec3_is_finite(v) ? v : (vec3){0, 0, 0}; }
static float finite_float(float value) { return isfinite(value) ? value : 0; }

static vec3 *copy_positions(const piece_copier *self, const struct aiVector3D *from, size_t count) {
    vec3 *positions = SN_NEW(self->work->job, vec3, count);
    for (size_t v = 0; v < count; v++)
        positions[v] =
            affine_point(self->geometric, sn_assimp_point(self->work, from[v], self->mesh->name));
    return positions;
}

static vec3 *copy_normals(const piece_copier *self, const struct aiVector3D *from, size_t count) {
    affine turn = sn_affine_for_normals(self->geometric);
    vec3 *normals = from ? SN_NEW(self->work->job, vec3, count) : NULL;
    for (size_t v = 0; from && v < count; v++)
        normals[v] = finite_or_zero(vec3_unit(affine_vector(turn, sn_assimp_vector(from[v]))));
    return normals;
}

static sn_tangent *copy_tangents(const piece_copier *self, const struct aiMesh *piece,
                                 const vec3 *normals) {
    if (!normals || !piece->mTangents || !piece->mBitangents)
        return NULL;
    sn_tangent *tangents = SN_NEW(self->work->job, sn_tangent, piece->mNumVertices);
    for (size_t v = 0; v < piece->mNumVertices; v++) {
        vec3 along = affine_vector(self->geometric, sn_assimp_vector(piece->mTangents[v]));
        vec3 across = affine_vector(self->geometric, sn_assimp_vector(piece->mBitangents[v]));
        tangents[v] = (sn_tangent){finite_or_zero(vec3_unit(along)),
                                   vec3_dot(vec3_cross(normals[v], along), across) < 0 ? -1 : 1};
    }
    return tangents;
}

static float *add_attribute(sn_job *job, sn_vertices *vertices, const char *kind, int set,
                            int width) {
    float *values = sn_alloc(job, vertices->count, width * sizeof(float));
    vertices->attributes[vertices->attribute_count++] =
        (sn_attribute){sn_format(job, "%s_%d", kind, set), width, values};
    return values;
}

static void copy_attributes(sn_job *job, const struct aiMesh *piece, int color_sets,
                            sn_vertices *vertices) {
    vertices->attributes =
        SN_NEW(job, sn_attribute, AI_MAX_NUMBER_OF_TEXTURECOORDS + AI_MAX_NUMBER_OF_COLOR_SETS);
    for (int set = 0; set < AI_MAX_NUMBER_OF_TEXTURECOORDS && piece->mTextureCoords[set]; set++) {
        float *uvs = add_attribute(job, vertices, "TEXCOORD", set, 2);
        for (size_t v = 0; v < vertices->count; v++) {
            *uvs++ = finite_float(piece->mTextureCoords[set][v].x);
            *uvs++ = 1 - finite_float(piece->mTextureCoords[set][v].y);
        }
    }
    for (int set = 0; set < color_sets; set++) {
        float *colors = add_attribute(job, vertices, "COLOR", set, 4);
        for (size_t v = 0; v < vertices->count; v++) {
            struct aiColor4D c = piece->mColors[set][v];
            *colors++ = finite_float(sn_linear_from_srgb(c.r));
            *colors++ = finite_float(sn_linear_from_srgb(c.g));
            *colors++ = finite_float(sn_linear_from_srgb(c.b));
            *colors++ = finite_float(c.a);
        }
    }
}

static void copy_fbx_targets(const piece_copier *self, const struct aiMesh *piece,
                             sn_vertices *vertices) {
    for (unsigned t = 0; t < piece->mNumAnimMeshes; t++) {
        const struct aiAnimMesh *shape = piece->mAnimMeshes[t];
        self->mesh->target_names[t] = sn_assimp_name(self->work, &shape->mName);
        if (shape->mNumVertices != vertices->count || !shape->mVertices)
            continue;
        sn_morph_target *target = &vertices->targets[t];
        target->positions = copy_positions(self, shape->mVertices, vertices->count);
        target->normals =
            copy_normals(self, vertices->normals ? shape->mNormals : NULL, vertices->count);
        for (size_t v = 0; v < vertices->count; v++) {
            target->positions[v] =
                finite_or_zero(vec3_sub(target->positions[v], vertices->positions[v]));
            if (target->normals && vertices->normals)
                target->normals[v] = vec3_sub(target->normals[v], vertices->normals[v]);
        }
    }
}

static void copy_noted_targets(const piece_copier *self, const sn_label *label,
                               const uint32_t *origins, sn_vertices *vertices) {
    for (int t = 0; t < label->target_count; t++) {
        const sn_noted_target *noted = &label->targets[t];
        self->mesh->target_names[t] = noted->name;
        self->mesh->target_weights[t] = noted->weight;
        vec3 *moves = vertices->targets[t].positions =
            SN_NEW(self->work->job, vec3, vertices->count);
        for (size_t v = 0; v < vertices->count; v++) {
            const float *xyz = &noted->coordinates[3 * (size_t)origins[v]];
            vec3 point = sn_assimp_point(self->work, (struct aiVector3D){xyz[0], xyz[1], xyz[2]},
                                         noted->name);
            moves[v] = noted->is_relative ? point
                                          : finite_or_zero(vec3_sub(point, vertices->positions[v]));
        }
    }
}

static uint32_t *read_origins(sn_job *job, const struct aiColor4D *numbers, size_t count,
                              size_t limit) {
    uint32_t *origins = SN_NEW(job, uint32_t, count);
    for (size_t v = 0; v < count; v++)
        origins[v] = numbers[v].r >= 0 && numbers[v].r < (float)limit ? (uint32_t)numbers[v].r : 0;
    return origins;
}

int sn_assimp_target_count(const converter *work, const struct aiMesh *piece) {
    const sn_label *label = sn_assimp_label(work, &piece->mName);
    return label ? label->target_count : (int)piece->mNumAnimMeshes;
}

sn_vertices sn_assimp_vertices(const converter *work, int node, const struct aiMesh *piece,
                               sn_mesh *mesh, uint32_t **origins) {
    const piece_copier self = {work, work->nodes[node].geometric, mesh};
    const sn_label *label = sn_assimp_label(work, &piece->mName);
    sn_vertices vertices = {.count = piece->mNumVertices,
                            .targets = SN_NEW(work->job, sn_morph_target, mesh->target_count)};
    int color_sets = 0;
    while (color_sets < AI_MAX_NUMBER_OF_COLOR_SETS && piece->mColors[color_sets])
        color_sets++;
    *origins = label && label->vertex_count > 0 && color_sets > 0
                   ? read_origins(work->job, piece->mColors[--color_sets], vertices.count,
                                  label->vertex_count)
                   : NULL;
    vertices.positions = copy_positions(&self, piece->mVertices, vertices.count);
    vertices.normals = copy_normals(&self, piece->mNormals, vertices.count);
    vertices.tangents = copy_tangents(&self, piece, vertices.normals);
    copy_attributes(work->job, piece, color_sets, &vertices);
    if (*origins)
        copy_noted_targets(&self, label, *origins, &vertices);
    else if (!label)
        copy_fbx_targets(&self, piece, &vertices);
    return vertices;
}
