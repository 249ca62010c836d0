#include "frame.h"

#include "io/gltf/format.h"
#include "io/gltf/gltf.h"

#include <string.h>

/* An input of JSON, a zero byte and data is wrapped as a GLB here, so that a mutation may change
   the length of either part. Any other input is read as it is. */
static sinew_character read_wrapped(sn_job *job, const sn_source *source) {
    const char *text = (const char *)source->bytes.data;
    uint32_t text_size = (uint32_t)strlen(text);
    if (text[0] != '{' || text_size == source->bytes.size)
        return sn_read_gltf(job, source);
    uint32_t data_size = (uint32_t)source->bytes.size - text_size - 1;
    uint32_t size = GLB_HEADER_BYTES + 2 * GLB_CHUNK_HEADER_BYTES + text_size + data_size;
    const uint32_t header[] = {GLB_MAGIC, 2, size, text_size, GLB_JSON_CHUNK};
    const uint32_t chunk_header[] = {data_size, GLB_BINARY_CHUNK};
    uint8_t *glb = sn_alloc(job, (size_t)size + 1, 1), *chunk = glb + sizeof header + text_size;
    memcpy(glb, header, sizeof header);
    memcpy(glb + sizeof header, source->bytes.data, text_size);
    memcpy(chunk, chunk_header, sizeof chunk_header);
    memcpy(chunk + sizeof chunk_header, text + text_size + 1, data_size);
    return sn_read_gltf(job, &(sn_source){.bytes = {glb, size}});
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    /* Draco goes to assimp, whose crashes the command guards against. */
    for (size_t i = 0; i + strlen("draco") <= size; i++)
        if (memcmp(data + i, "draco", strlen("draco")) == 0)
            return 0;
    return fuzz_read(data, size, read_wrapped);
}
