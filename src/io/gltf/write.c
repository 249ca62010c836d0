/* The document as a whole, and its two containers. */
#include "base/limits.h"
#include "io/gltf/writer.h"
#include "io/uri.h"

json_t *sn_gltf_source(const json_t *owner, const char *list, int origin) {
    return origin >= 0 ? json_array_get(json_object_get(owner, list), origin) : NULL;
}

static void place_item(gltf_order *order, int item) {
    order->items[order->length] = item;
    if (item >= 0)
        order->places[item] = order->length;
    order->length++;
}

gltf_order sn_gltf_order(gltf_writer *writer, const char *list, const int *origins, int count,
                         gltf_ordering ordering) {
    int origin_count = (int)json_array_size(json_object_get(writer->source, list));
    gltf_order order = {0, SN_NEW(writer->job, int, origin_count + count),
                        SN_NEW(writer->job, int, count), origin_count,
                        SN_NEW(writer->job, int, origin_count)};
    int *heirs = order.by_origin; /* the first item from each origin */
    for (int o = 0; o < origin_count; o++)
        heirs[o] = -1;
    for (int i = count - 1; i >= 0; i--) {
        order.places[i] = -1;
        if (origins[i] >= 0 && origins[i] < origin_count)
            heirs[origins[i]] = i;
    }
    for (int o = 0; o < origin_count && ordering != SN_OWN_ORDER; o++)
        if (heirs[o] >= 0 || ordering == SN_SOURCE_PLACES)
            place_item(&order, heirs[o]);
    for (int i = 0; i < count; i++)
        if (order.places[i] < 0 && origins[i] != SN_LEFT_OUT)
            place_item(&order, i);
    for (int o = 0; o < origin_count; o++)
        order.by_origin[o] = heirs[o] >= 0 ? order.places[heirs[o]] : -1;
    return order;
}

bool sn_gltf_begin_extras(gltf_writer *writer, json_t *source) {
    json_t *extras = json_object_get(source, "extras");
    if (extras && !json_is_object(extras)) {
        sn_put_value(&writer->json, "extras", extras);
        return false;
    }
    sn_put_object(&writer->json, "extras");
    sn_put_members(&writer->json, extras, NULL);
    return true;
}

void sn_gltf_begin_own_extras(gltf_writer *writer) {
    sn_put_object(&writer->json, "sinew");
    sn_put_integer(&writer->json, "version", GLTF_EXTRAS_VERSION);
}

/* Writes all of the document but its "buffers" and its end. */
static gltf_writer begin_document(sn_job *job, const sinew_character *character,
                                  sn_output *beside) {
    sn_gltf_remainder remainder = sn_gltf_open_remainder(job, character);
    gltf_writer writer = {.job = job,
                          .draft = *character,
                          .source = remainder.document,
                          .keeps_indices = sn_gltf_opaque_extension(remainder.document) != NULL,
                          .json = {.job = job, .line_depth = beside ? 2 : 0},
                          .buffer = sn_gltf_buffer_create(job, &remainder)};
    sn_gltf_order_meshes(&writer);
    sn_gltf_conform_nodes(&writer);

    sn_json_writer *json = &writer.json;
    sn_put_object(json, NULL);
    sn_put_object(json, "asset");
    sn_put_string(json, "version", "2.0");
    sn_put_string(json, "generator", "sinew " SINEW_VERSION);
    sn_put_members(json, json_object_get(writer.source, "asset"), NULL);
    sn_put_end(json);
    SN_PUT_MEMBERS_BUT(json, writer.source, "asset", "scene", "scenes", "nodes", "skins", "meshes",
                       "animations", "materials", "textures", "images", "accessors", "bufferViews");
    sn_gltf_put_scenes(&writer);
    sn_gltf_put_nodes(&writer);
    sn_gltf_put_meshes(&writer);
    sn_gltf_put_skins(&writer);
    sn_gltf_put_clips(&writer);
    sn_gltf_put_materials(&writer, beside);
    sn_gltf_put_buffer_lists(writer.buffer, json);
    return writer;
}

static void end_document(gltf_writer *writer, const char *uri) {
    sn_json_writer *json = &writer->json;
    if (sn_gltf_buffer_size(writer->buffer) > 0) {
        sn_put_array(json, "buffers");
        sn_put_object(json, NULL);
        sn_put_string(json, "uri", uri);
        sn_put_integer(json, "byteLength", (int64_t)sn_gltf_buffer_size(writer->buffer));
        sn_put_end(json);
        sn_put_end(json);
    }
    sn_put_end(json);
}

void sn_write_glb(sn_job *job, const sinew_character *character, sn_output *file,
                  __attribute__((unused)) const sinew_write_options *options) {
    gltf_writer writer = begin_document(job, character, NULL);
    end_document(&writer, NULL);
    size_t text_size = sn_gltf_aligned(writer.json.length);
    size_t data_size = sn_gltf_buffer_size(writer.buffer);
    size_t size = GLB_HEADER_BYTES + GLB_CHUNK_HEADER_BYTES + text_size +
                  (data_size > 0 ? GLB_CHUNK_HEADER_BYTES + data_size : 0);
    if (size > SN_MAX_FILE_BYTES)
        sn_fail(job, SINEW_ERROR_LIMIT, "%zu bytes are more than a GLB can hold", size);

    const uint32_t header[] = {GLB_MAGIC, 2, (uint32_t)size, (uint32_t)text_size, GLB_JSON_CHUNK};
    sn_output_bytes(file, header, sizeof header);
    sn_output_bytes(file, writer.json.text, writer.json.length);
    sn_output_bytes(file, "   ", text_size - writer.json.length);
    if (data_size > 0) {
        const uint32_t chunk_header[] = {(uint32_t)data_size, GLB_BINARY_CHUNK};
        sn_output_bytes(file, chunk_header, sizeof chunk_header);
        sn_gltf_write_buffer(writer.buffer, file);
    }
}

void sn_write_gltf(sn_job *job, const sinew_character *character, sn_output *file,
                   __attribute__((unused)) const sinew_write_options *options) {
    gltf_writer writer = begin_document(job, character, file);
    const char *uri = NULL;
    if (sn_gltf_buffer_size(writer.buffer) > 0) {
        sn_output *data = sn_output_companion(file, ".bin");
        sn_gltf_write_buffer(writer.buffer, data);
        uri = sn_uri_escaped(job, sn_output_name(data));
    }
    end_document(&writer, uri);
    sn_output_bytes(file, writer.json.text, writer.json.length);
}
