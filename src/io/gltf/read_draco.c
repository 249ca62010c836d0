/*
 * KHR_draco_mesh_compression. Draco has no C interface, so assimp decodes it: each primitive goes
 * there in a little GLB of its own, with its attributes disguised as colours, the one kind that
 * assimp hands back unchanged at any width.
 */
#include "io/assimp/import.h"
#include "io/gltf/reader.h"

#include <assimp/scene.h>
#include <string.h>

#define DRACO "KHR_draco_mesh_compression"

enum { SHORT_INDEX_RANGE = UINT16_MAX + 1 };

/* What one trip through assimp decodes. */
typedef struct draco_batch {
    const sn_json *spec;
    sn_bytes data;
    size_t position_id, vertex_count;
    gltf_accessor *indices; /* NULL once they are decoded */
    size_t index_count;
    int count;
    size_t ids[AI_MAX_NUMBER_OF_COLOR_SETS];
    gltf_accessor *accessors[AI_MAX_NUMBER_OF_COLOR_SETS];
    float *values[AI_MAX_NUMBER_OF_COLOR_SETS];
} draco_batch;

static const char *float_accessor(sn_job *job, size_t count, int width) {
    return sn_format(job, ",{\"componentType\":%d,\"count\":%zu,\"type\":\"%s\"}", GLTF_FLOAT,
                     count, sn_gltf_type_names[width - 1]);
}

static const char *carrier_json(sn_job *job, const draco_batch *batch) {
    const char *accessors = float_accessor(job, batch->vertex_count, 3), *attributes = "",
               *ids = "";
    for (int a = 0; a < batch->count; a++) {
        accessors = sn_format(job, "%s%s", accessors,
                              float_accessor(job, batch->vertex_count, batch->accessors[a]->width));
        attributes = sn_format(job, "%s,\"COLOR_%d\":%d", attributes, a, a + 2);
        ids = sn_format(job, "%s,\"COLOR_%d\":%zu", ids, a, batch->ids[a]);
    }
    /* assimp 5.2 loses indices of 32 bits, so they are asked for only where they are needed. */
    int index_type =
        batch->vertex_count > SHORT_INDEX_RANGE ? GLTF_UNSIGNED_INT : GLTF_UNSIGNED_SHORT;
    return sn_format(
        job,
        "{\"asset\":{\"version\":\"2.0\"},\"extensionsUsed\":[\"" DRACO "\"],"
        "\"scene\":0,\"scenes\":[{\"nodes\":[0]}],\"nodes\":[{\"mesh\":0}],"
        "\"buffers\":[{\"byteLength\":%zu}],\"bufferViews\":[{\"buffer\":0,\"byteLength\":%zu}],"
        "\"accessors\":[{\"componentType\":%d,\"count\":%zu,\"type\":\"SCALAR\"}%s],"
        "\"meshes\":[{\"primitives\":[{\"indices\":0,\"attributes\":{\"POSITION\":1%s},"
        "\"extensions\":{\"" DRACO
        "\":{\"bufferView\":0,\"attributes\":{\"POSITION\":%zu%s}}}}]}]}",
        batch->data.size, batch->data.size, index_type, batch->index_count, accessors, attributes,
        batch->position_id, ids);
}

static sn_bytes carrier(sn_job *job, const draco_batch *batch) {
    const char *text = carrier_json(job, batch);
    size_t text_size = sn_gltf_aligned(strlen(text)), data_size = sn_gltf_aligned(batch->data.size);
    size_t size = GLB_HEADER_BYTES + 2 * GLB_CHUNK_HEADER_BYTES + text_size + data_size;
    const uint32_t header[] = {GLB_MAGIC, 2, (uint32_t)size, (uint32_t)text_size, GLB_JSON_CHUNK};
    const uint32_t chunk_header[] = {(uint32_t)data_size, GLB_BINARY_CHUNK};
    uint8_t *glb = sn_alloc(job, size, 1), *chunk = glb + sizeof header + text_size;
    memcpy(glb, header, sizeof header);
    memcpy(glb + sizeof header, sn_format(job, "%s   ", text), text_size);
    memcpy(chunk, chunk_header, sizeof chunk_header);
    memcpy(chunk + sizeof chunk_header, batch->data.data, batch->data.size);
    return (sn_bytes){glb, size};
}

static void take_attribute(gltf_accessor *accessor, const struct aiColor4D *decoded,
                           float *values) {
    size_t size = (size_t)accessor->width * sizeof(float),
           total = accessor->count * accessor->width;
    float largest = 0;
    for (size_t v = 0; v < accessor->count; v++)
        memcpy(values + v * accessor->width, &decoded[v], size);
    for (size_t i = 0; i < total; i++)
        largest = sn_max(largest, fabsf(values[i]));
    /* Draco has a flag of its own for normalised integers, which not every encoder sets. */
    double scale = largest > 1.01f ? sn_gltf_full_scale(accessor) : 1;
    for (size_t i = 0; i < total; i++)
        values[i] = (float)(values[i] / scale);
    accessor->component = GLTF_FLOAT;
    accessor->data = (const uint8_t *)values;
    accessor->stride = size;
}

static void take_indices(gltf_accessor *accessor, const struct aiMesh *mesh, uint32_t *indices) {
    for (size_t f = 0; f < mesh->mNumFaces; f++)
        for (unsigned c = 0; c < mesh->mFaces[f].mNumIndices && c < 3; c++)
            indices[3 * f + c] = mesh->mFaces[f].mIndices[c];
    accessor->component = GLTF_UNSIGNED_INT;
    accessor->data = (const uint8_t *)indices;
    accessor->stride = sizeof *indices;
}

static void decode_batch(gltf_reader *reader, draco_batch *batch) {
    sn_job *job = reader->job;
    uint32_t *indices =
        batch->indices ? sn_gltf_decoding_room(reader, batch->spec, batch->index_count, 4) : NULL;
    sn_mark mark = sn_scratch_mark(job);
    const char *cause = "it does not match its accessors";
    const struct aiScene *scene = sn_assimp_import(job, carrier(job, batch), "glb", &cause);
    if (!scene && batch->vertex_count > SHORT_INDEX_RANGE && strstr(cause, "accessor without data"))
        sn_json_fail(batch->spec, SINEW_ERROR_UNSUPPORTED,
                     "this assimp cannot decode a Draco primitive of more than %d vertices; "
                     "export the model without Draco",
                     SHORT_INDEX_RANGE);
    const struct aiMesh *mesh = scene && scene->mNumMeshes == 1 ? scene->mMeshes[0] : NULL;
    bool is_whole = mesh && mesh->mNumVertices == batch->vertex_count &&
                    3 * (size_t)mesh->mNumFaces == batch->index_count;
    for (int a = 0; a < batch->count; a++)
        is_whole = is_whole && mesh->mColors[a];
    if (!is_whole)
        sn_json_fail(batch->spec, SINEW_ERROR_FORMAT, "the data is broken: %s", cause);
    for (int a = 0; a < batch->count; a++)
        take_attribute(batch->accessors[a], mesh->mColors[a], batch->values[a]);
    if (batch->indices)
        take_indices(batch->indices, mesh, indices);
    batch->indices = NULL;
    batch->count = 0;
    sn_release(job, mark);
}

void sn_gltf_decode_draco(gltf_reader *reader, const sn_json *primitive) {
    sn_json extensions = sn_json_object(primitive, "extensions");
    sn_json spec = sn_json_object(&extensions, DRACO);
    if (!spec.value)
        return;
    sn_json ids = sn_json_object(&spec, "attributes");
    sn_json attributes = sn_json_object(primitive, "attributes");
    const gltf_accessor *positions = sn_gltf_accessor_of(reader, &attributes, "POSITION", 3);
    sn_json_require(&ids, "POSITION");
    draco_batch batch = {.spec = &spec,
                         .data = sn_gltf_view_of(reader, &spec)->bytes,
                         .position_id = sn_json_size(&ids, "POSITION", 0),
                         .vertex_count = positions->count,
                         .indices = sn_gltf_accessor_of(reader, primitive, "indices", 1)};
    batch.index_count = batch.indices->count;
    /* A file may hold the same data plainly too. */
    bool is_needed = !positions->data || !batch.indices->data;
    const char *name;
    json_t *id;
    json_object_foreach(is_needed ? ids.value : NULL, name, id) {
        gltf_accessor *accessor = sn_gltf_accessor_of(reader, &attributes, name, 0);
        if (accessor->width > 4 || accessor->count != batch.vertex_count ||
            accessor == batch.indices)
            sn_json_fail(&spec, SINEW_ERROR_FORMAT, "%s does not suit its accessor", name);
        if (batch.count == AI_MAX_NUMBER_OF_COLOR_SETS)
            decode_batch(reader, &batch);
        batch.ids[batch.count] = sn_json_size(&ids, name, 0);
        batch.values[batch.count] =
            sn_gltf_decoding_room(reader, &spec, accessor->count, accessor->width * sizeof(float));
        batch.accessors[batch.count++] = accessor;
    }
    if (is_needed)
        decode_batch(reader, &batch);
    sn_gltf_take_nested(primitive, "extensions", DRACO);
}
