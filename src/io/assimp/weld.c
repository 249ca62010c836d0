#include "io/assimp/converter.h"
#include "io/key_table.h"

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

uint32_t *sn_assimp_weld(sn_job *job, sn_vertices *vertices, int target_count) {
    uint32_t *numbers = SN_NEW(job, uint32_t, vertices->count);
    sn_mark mark = sn_scratch_mark(job);
    stream_list streams = list_streams(job, vertices, target_count);
    size_t vertex_size = 0;
    for (size_t s = 0; s < streams.count; s++)
        vertex_size += streams.items[s].size;
    char *key = sn_alloc(job, vertex_size, 1);
    sn_key_table distinct = {0};
    for (size_t v = 0; v < vertices->count; v++) {
        char *end = key;
        for (size_t s = 0; s < streams.count; end += streams.items[s++].size)
            memcpy(end, streams.items[s].data + v * streams.items[s].size, streams.items[s].size);
        numbers[v] = sn_key_add(job, &distinct, (sn_text){key, vertex_size});
    }
    /* Numbers go by first use, so no vertex moves onto one that is still to come. */
    for (size_t s = 0; s < streams.count; s++)
        for (size_t v = 0, size = streams.items[s].size; v < vertices->count; v++)
            memmove(streams.items[s].data + numbers[v] * size, streams.items[s].data + v * size,
                    size);
    vertices->count = distinct.count;
    sn_release(job, mark);
    return numbers;
}
