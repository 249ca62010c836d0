#include "io/assimp/converter.h"
#include "io/key_table.h"

#include <stdlib.h>
#include <string.h>

typedef struct stream {
    char *data;
    size_t size; /* bytes a vertex */
} stream;

typedef SN_ARRAY(stream) stream_list;

static void add_stream(sn_job *job, stream_list *streams, void *data, size_t size) {
    if (data)
        SN_PUSH(job, *streams, (stream){data, size});
}

static stream_list list_streams(sn_job *job, const sn_vertices *vertices, int target_count) {
    stream_list streams = {0};
    size_t influences = (size_t)vertices->weights.influences;
    add_stream(job, &streams, vertices->positions, sizeof(vec3));
    add_stream(job, &streams, vertices->normals, sizeof(vec3));
    add_stream(job, &streams, vertices->tangents, sizeof(sn_tangent));
    add_stream(job, &streams, vertices->weights.joints, influences * sizeof(uint16_t));
    add_stream(job, &streams, vertices->weights.values, influences * sizeof(float));
    for (int a = 0; a < vertices->attribute_count; a++)
        add_stream(job, &streams, vertices->attributes[a].values,
                   vertices->attributes[a].width * sizeof(float));
    for (int t = 0; t < target_count; t++) {
        add_stream(job, &streams, vertices->targets[t].positions, sizeof(vec3));
        add_stream(job, &streams, vertices->targets[t].normals, sizeof(vec3));
    }
    return streams;
}

static int by_value(const void *a, const void *b) {
    uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

uint32_t *sn_assimp_weld(sn_job *job, sn_vertices *vertices, int target_count, uint32_t *origins) {
    size_t count = vertices->count, vertex_size = 0;
    uint32_t *numbers = SN_NEW(job, uint32_t, count);
    sn_mark mark = sn_scratch_mark(job);
    stream_list streams = list_streams(job, vertices, target_count);
    add_stream(job, &streams, origins, sizeof *origins);
    for (size_t s = 0; s < streams.count; s++)
        vertex_size += streams.items[s].size;
    uint64_t *order = SN_NEW(job, uint64_t, count); /* the origin, and in the low half the corner */
    for (size_t v = 0; v < count; v++)
        order[v] = (origins ? (uint64_t)origins[v] << 32 : 0) | v;
    if (origins)
        qsort(order, count, sizeof *order, by_value);

    char *key = sn_alloc(job, vertex_size, 1);
    sn_key_table distinct = {0};
    for (size_t i = 0; i < count; i++) {
        size_t v = (uint32_t)order[i];
        for (size_t s = 0, at = 0; s < streams.count; at += streams.items[s++].size)
            memcpy(key + at, streams.items[s].data + v * streams.items[s].size,
                   streams.items[s].size);
        numbers[v] = sn_key_add(job, &distinct, (sn_text){key, vertex_size});
    }
    for (uint32_t v = 0; v < distinct.count; v++)
        for (size_t s = 0, at = 0; s < streams.count; at += streams.items[s++].size)
            memcpy(streams.items[s].data + v * streams.items[s].size,
                   sn_key_at(&distinct, v).start + at, streams.items[s].size);
    vertices->count = distinct.count;
    sn_release(job, mark);
    return numbers;
}
