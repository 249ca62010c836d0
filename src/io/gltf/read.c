/* The GLB container, and the order in which a document is read. */
#include "io/gltf/reader.h"

#include <string.h>

static uint32_t word_at(sn_bytes bytes, size_t offset) {
    uint32_t word;
    memcpy(&word, bytes.data + offset, sizeof word);
    return word;
}

/* Returns the JSON chunk. */
static sn_bytes open_glb(sn_job *job, sn_bytes file, sn_bytes *binary) {
    if (file.size < GLB_HEADER_BYTES + GLB_CHUNK_HEADER_BYTES)
        sn_fail(job, SINEW_ERROR_FORMAT, "is cut off within its GLB header");
    if (word_at(file, 4) != 2)
        sn_fail(job, SINEW_ERROR_UNSUPPORTED, "is GLB version %u; sinew reads version 2",
                word_at(file, 4));
    size_t end = word_at(file, 8);
    if (end > file.size)
        sn_fail(job, SINEW_ERROR_FORMAT, "is cut off: it has %zu of its %zu bytes", file.size, end);

    sn_bytes json = {0};
    for (size_t at = GLB_HEADER_BYTES; at + GLB_CHUNK_HEADER_BYTES <= end;) {
        sn_bytes chunk = {file.data + at + GLB_CHUNK_HEADER_BYTES, word_at(file, at)};
        if (chunk.size > end - at - GLB_CHUNK_HEADER_BYTES)
            sn_fail(job, SINEW_ERROR_FORMAT, "the chunk at byte %zu runs past the end of the file",
                    at);
        if (word_at(file, at + 4) == GLB_JSON_CHUNK && !json.data)
            json = chunk;
        if (word_at(file, at + 4) == GLB_BINARY_CHUNK && !binary->data)
            *binary = chunk;
        at += GLB_CHUNK_HEADER_BYTES + chunk.size;
    }
    if (!json.data)
        sn_fail(job, SINEW_ERROR_FORMAT, "the GLB has no JSON chunk");
    while (json.size > 0 && json.data[json.size - 1] == 0) /* some pad with zeros, not spaces */
        json.size--;
    return json;
}

static void check_asset(const sn_json *root) {
    sn_json asset = sn_json_object(root, "asset");
    const char *version = sn_json_string(&asset, "version");
    const char *least = sn_json_string(&asset, "minVersion");
    if (!version)
        sn_fail(root->job, SINEW_ERROR_FORMAT, "is not glTF: it has no asset.version");
    if (version[0] != '2' || (least && strcmp(least, "2.0") != 0))
        sn_fail(root->job, SINEW_ERROR_UNSUPPORTED, "is glTF %s; sinew reads 2.0",
                least ? least : version);
    SN_GLTF_TAKE(&asset, "version", "generator");
}

sinew_character sn_read_gltf(sn_job *job, const sn_source *source) {
    gltf_reader reader = {.job = job, .source = source, .stored_bytes = source->bytes.size};
    sn_bytes text = source->bytes;
    if (text.size >= 4 && word_at(text, 0) == GLB_MAGIC)
        reader.root = sn_json_parse(job, open_glb(job, text, &reader.binary_chunk));
    else
        reader.root = sn_json_parse_file(job, text);
    check_asset(&reader.root);
    reader.buffer_list = sn_json_array(&reader.root, "buffers", INT32_MAX);
    reader.view_list = sn_json_array(&reader.root, "bufferViews", INT32_MAX);
    reader.accessor_list = sn_json_array(&reader.root, "accessors", INT32_MAX);
    reader.buffers = SN_NEW(job, sn_bytes, sn_json_length(&reader.buffer_list));
    reader.views = SN_NEW(job, gltf_view, sn_json_length(&reader.view_list));
    reader.accessors = SN_NEW(job, gltf_accessor, sn_json_length(&reader.accessor_list));

    sn_gltf_read_materials(&reader);
    sn_gltf_read_meshes(&reader);
    sn_gltf_read_nodes(&reader);
    sn_gltf_read_clips(&reader);
    sn_gltf_choose_scene(&reader);
    sn_character_arrange(job, &reader.draft);
    sn_gltf_mark_attachments(&reader);
    sn_gltf_keep_remainder(&reader);
    /* The tree is often the largest thing held, and publishing is about to double the rest. */
    json_object_clear(reader.root.value);
    return reader.draft;
}
