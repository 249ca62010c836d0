/* Buffers and their views, from the GLB's chunk, data URIs or files; EXT_meshopt_compression. */
#include "base/limits.h"
#include "io/gltf/reader.h"
#include "io/uri.h"

#include <meshoptimizer.h>
#include <string.h>
#include <strings.h>

/* Compression, sparse accessors and reuse let a small file ask for any amount of memory. */
enum { FREE_DECODED_BYTES = 64 << 20, MOST_EXPANSION = 1000 };

void sn_gltf_charge(gltf_reader *reader, const sn_json *at, size_t count, size_t size) {
    double most = fmin(FREE_DECODED_BYTES + (double)MOST_EXPANSION * (double)reader->stored_bytes,
                       2.0 * SN_MAX_FILE_BYTES);
    if ((double)reader->decoded_bytes + (double)count * (double)size > most)
        sn_json_fail(at, SINEW_ERROR_LIMIT,
                     "%zu bytes of glTF would unpack to more than the limit of %.0f",
                     reader->stored_bytes, most);
    reader->decoded_bytes += count * size;
}

void *sn_gltf_decoding_room(gltf_reader *reader, const sn_json *at, size_t count, size_t size) {
    sn_gltf_charge(reader, at, count, size);
    return sn_alloc(reader->job, count, size);
}

static int base64_digit(char c) {
    if (c >= 'A' && c <= 'Z')
        return c - 'A';
    if (c >= 'a' && c <= 'z')
        return c - 'a' + 26;
    if (c >= '0' && c <= '9')
        return c - '0' + 52;
    return c == '+' || c == '-' ? 62 : c == '/' || c == '_' ? 63 : -1;
}

static sn_bytes decode_base64(const sn_json *at, const char *text) {
    uint8_t *bytes = sn_alloc(at->job, strlen(text) / 4 + 1, 3);
    size_t size = 0;
    uint32_t bits = 0;
    int bit_count = 0;
    for (const char *c = text; *c && *c != '='; c++) {
        int digit = base64_digit(*c);
        if (digit < 0 && strchr(" \r\n", *c))
            continue;
        if (digit < 0)
            sn_json_fail(at, SINEW_ERROR_FORMAT, "character %td of the data is not base64",
                         c - text + 1);
        bits = (bits & 0xff) << 6 | (uint32_t)digit;
        bit_count += 6;
        if (bit_count >= 8) {
            bit_count -= 8;
            bytes[size++] = (uint8_t)(bits >> bit_count);
        }
    }
    return (sn_bytes){bytes, size};
}

sn_bytes sn_gltf_read_uri(gltf_reader *reader, const sn_json *object, bool is_buffer) {
    sn_json uri = sn_json_member(object, "uri");
    const char *text = json_string_value(uri.value);
    if (!text)
        sn_json_fail(&uri, SINEW_ERROR_FORMAT, "must be a string");
    if (strncasecmp(text, "data:", strlen("data:")) != 0) {
        const char *path = sn_uri_unescaped(reader->job, text);
        /* Some exporters do not escape their names. */
        if (strcmp(path, text) != 0 && !sn_source_exists(reader->job, reader->source, path) &&
            sn_source_exists(reader->job, reader->source, text))
            path = text;
        sn_bytes file =
            is_buffer ? sn_source_require(reader->job, reader->source, path, "buffer").bytes
                      : sn_source_optional(reader->job, reader->source, path, "texture").bytes;
        reader->stored_bytes += file.size;
        return file;
    }
    const char *data = strstr(text, ";base64,");
    if (!data)
        sn_json_fail(&uri, SINEW_ERROR_UNSUPPORTED, "a data URI must be in base64");
    return decode_base64(&uri, data + strlen(";base64,"));
}

static sn_bytes open_buffer(gltf_reader *reader, int index) {
    if (reader->buffers[index].data)
        return reader->buffers[index];
    sn_json buffer = sn_json_item(&reader->buffer_list, index);
    sn_json_require(&buffer, "byteLength");
    size_t length = sn_json_size(&buffer, "byteLength", 0);
    bool is_chunk =
        !sn_json_member(&buffer, "uri").value && index == 0 && reader->binary_chunk.data;
    if (!is_chunk)
        sn_json_require(&buffer, "uri");
    sn_bytes bytes = is_chunk ? reader->binary_chunk : sn_gltf_read_uri(reader, &buffer, true);
    if (bytes.size < length)
        sn_json_fail(&buffer, SINEW_ERROR_FORMAT, "is cut off: it has %zu of its %zu bytes",
                     bytes.size, length);
    return reader->buffers[index] = (sn_bytes){bytes.data, length};
}

static sn_bytes slice_of_buffer(gltf_reader *reader, const sn_json *view) {
    sn_json_require(view, "buffer");
    sn_json_require(view, "byteLength");
    sn_bytes buffer =
        open_buffer(reader, sn_json_index(view, "buffer", sn_json_length(&reader->buffer_list)));
    size_t offset = sn_json_size(view, "byteOffset", 0);
    size_t length = sn_json_size(view, "byteLength", 0);
    if (offset > buffer.size || length > buffer.size - offset)
        sn_json_fail(view, SINEW_ERROR_FORMAT,
                     "%zu bytes at offset %zu lie outside a buffer of %zu", length, offset,
                     buffer.size);
    return (sn_bytes){buffer.data + offset, length};
}

typedef enum meshopt_mode { ATTRIBUTES, TRIANGLES, INDICES } meshopt_mode;
typedef enum meshopt_filter { NO_FILTER, OCTAHEDRAL, QUATERNION, EXPONENTIAL } meshopt_filter;

/* meshoptimizer asserts these. */
static bool meshopt_accepts(meshopt_mode mode, meshopt_filter filter, size_t count, size_t stride) {
    if (mode != ATTRIBUTES)
        return filter == NO_FILTER && (stride == 2 || stride == 4) &&
               (mode == INDICES || count % 3 == 0);
    if (filter == OCTAHEDRAL || filter == QUATERNION)
        return stride == 8 || (stride == 4 && filter == OCTAHEDRAL);
    return stride > 0 && stride <= 256 && stride % 4 == 0;
}

static sn_bytes decompress(gltf_reader *reader, const sn_json *spec) {
    static const char *const modes[] = {"ATTRIBUTES", "TRIANGLES", "INDICES"};
    static const char *const filters[] = {"NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL"};
    sn_json_require(spec, "mode");
    meshopt_mode mode = sn_json_choice(spec, "mode", modes, SN_COUNT(modes), ATTRIBUTES);
    meshopt_filter filter = sn_json_choice(spec, "filter", filters, SN_COUNT(filters), NO_FILTER);
    size_t count = sn_json_size(spec, "count", 0), stride = sn_json_size(spec, "byteStride", 0);
    if (count == 0 || !meshopt_accepts(mode, filter, count, stride))
        sn_json_fail(spec, SINEW_ERROR_FORMAT, "count %zu and stride %zu do not suit %s, filter %s",
                     count, stride, modes[mode], filters[filter]);

    sn_bytes packed = slice_of_buffer(reader, spec);
    void *data = sn_gltf_decoding_room(reader, spec, count, stride);
    int (*const decoders[])(void *, size_t, size_t, const unsigned char *, size_t) = {
        meshopt_decodeVertexBuffer, meshopt_decodeIndexBuffer, meshopt_decodeIndexSequence};
    if (decoders[mode](data, count, stride, packed.data, packed.size) != 0)
        sn_json_fail(spec, SINEW_ERROR_FORMAT,
                     "the data is broken, or in a newer encoding than meshoptimizer %d.%d reads",
                     MESHOPTIMIZER_VERSION / 1000, MESHOPTIMIZER_VERSION % 1000 / 10);
    void (*const unfilters[])(void *, size_t, size_t) = {
        NULL, meshopt_decodeFilterOct, meshopt_decodeFilterQuat, meshopt_decodeFilterExp};
    if (filter != NO_FILTER)
        unfilters[filter](data, count, stride);
    return (sn_bytes){data, count * stride};
}

const gltf_view *sn_gltf_open_view(gltf_reader *reader, int index) {
    gltf_view *view = &reader->views[index];
    if (view->bytes.data)
        return view;
    sn_json spec = sn_json_item(&reader->view_list, index);
    sn_json extensions = sn_json_object(&spec, "extensions");
    sn_json compression = sn_json_object(&extensions, "EXT_meshopt_compression");
    if (!compression.value)
        compression = sn_json_object(&extensions, "KHR_meshopt_compression");
    view->stride = sn_json_size(&spec, "byteStride", 0);
    view->bytes =
        compression.value ? decompress(reader, &compression) : slice_of_buffer(reader, &spec);
    if (compression.value)
        sn_gltf_take_nested(&spec, "extensions", compression.key);
    return view;
}

const gltf_view *sn_gltf_view_of(gltf_reader *reader, const sn_json *object) {
    sn_json_require(object, "bufferView");
    return sn_gltf_open_view(
        reader, sn_json_index(object, "bufferView", sn_json_length(&reader->view_list)));
}
