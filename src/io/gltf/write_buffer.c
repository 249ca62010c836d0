/*
 * The one buffer, as a list of borrowed arrays, with its views and accessors. The source's that
 * extensions may name keep their indices, and new ones fill the gaps between them.
 */
#include "io/gltf/writer.h"

typedef struct new_view {
    size_t offset, size;
    gltf_target target;
} new_view;

typedef struct new_accessor {
    gltf_array array;
    int view;
    size_t offset; /* within the view */
} new_accessor;

typedef struct index_dealer {
    const json_t *kept; /* null where an index is free */
    int next;
} index_dealer;

struct gltf_buffer {
    sn_job *job;
    size_t size;
    SN_ARRAY(sn_bytes) pieces;
    SN_ARRAY(new_view) views;
    SN_ARRAY(new_accessor) accessors;
    index_dealer view_indices, accessor_indices;
    bool can_extend_view; /* the newest holds animation keys, which may share one */
};

static bool is_taken(const index_dealer *dealer, size_t index) {
    return json_is_object(json_array_get(dealer->kept, index));
}

static int deal_index(index_dealer *dealer) {
    while (is_taken(dealer, dealer->next))
        dealer->next++;
    return dealer->next++;
}

static void add_piece(gltf_buffer *buffer, sn_bytes bytes) {
    SN_PUSH(buffer->job, buffer->pieces, bytes);
    buffer->size += sn_gltf_aligned(bytes.size);
}

gltf_buffer *sn_gltf_buffer_create(sn_job *job, const sn_gltf_remainder *remainder) {
    gltf_buffer *buffer = SN_NEW(job, gltf_buffer, 1);
    buffer->job = job;
    buffer->view_indices.kept = json_object_get(remainder->document, "bufferViews");
    buffer->accessor_indices.kept = json_object_get(remainder->document, "accessors");
    if (remainder->data.size > 0)
        add_piece(buffer, remainder->data);
    return buffer;
}

int sn_gltf_add_view(gltf_buffer *buffer, sn_bytes bytes) {
    SN_PUSH(buffer->job, buffer->views, (new_view){buffer->size, bytes.size, GLTF_NO_TARGET});
    add_piece(buffer, bytes);
    buffer->can_extend_view = false;
    return deal_index(&buffer->view_indices);
}

int sn_gltf_add_accessor(gltf_buffer *buffer, gltf_array array) {
    sn_bytes bytes = {array.data,
                      array.count * array.width * sn_gltf_component_size(array.component)};
    size_t start = buffer->size;
    bool is_keys = array.target == GLTF_NO_TARGET && array.width <= 4;
    if (buffer->can_extend_view && is_keys)
        add_piece(buffer, bytes);
    else
        sn_gltf_add_view(buffer, bytes);
    new_view *view = &buffer->views.items[buffer->views.count - 1];
    view->size = start + bytes.size - view->offset;
    view->target = array.target;
    buffer->can_extend_view = is_keys;
    SN_PUSH(buffer->job, buffer->accessors,
            (new_accessor){array, buffer->view_indices.next - 1, start - view->offset});
    return deal_index(&buffer->accessor_indices);
}

size_t sn_gltf_buffer_size(const gltf_buffer *buffer) { return buffer->size; }

static void put_bounds(sn_json_writer *json, const gltf_array *array) {
    const float *values = array->data;
    int width = array->width == 3 ? 3 : 1; /* positions or times */
    float low[3] = {FLT_MAX, FLT_MAX, FLT_MAX}, high[3] = {-FLT_MAX, -FLT_MAX, -FLT_MAX};
    for (size_t e = 0; e < array->count; e++)
        for (int c = 0; c < width; c++, values++) {
            low[c] = sn_min(low[c], *values);
            high[c] = sn_max(high[c], *values);
        }
    sn_put_floats(json, "min", low, width);
    sn_put_floats(json, "max", high, width);
}

static void put_accessor(sn_json_writer *json, const gltf_buffer *buffer, size_t index) {
    /* A gap that is left gets the least that is valid. */
    new_accessor accessor = {{.count = 1, .width = 1, .component = GLTF_FLOAT}, -1, 0};
    if (index < buffer->accessors.count)
        accessor = buffer->accessors.items[index];
    int type = 0;
    while (sn_gltf_type_widths[type] != accessor.array.width && type < GLTF_TYPE_COUNT - 1)
        type++;
    if (accessor.view >= 0)
        sn_put_integer(json, "bufferView", accessor.view);
    if (accessor.offset > 0)
        sn_put_integer(json, "byteOffset", (int64_t)accessor.offset);
    sn_put_integer(json, "componentType", accessor.array.component);
    sn_put_integer(json, "count", (int64_t)accessor.array.count);
    sn_put_string(json, "type", sn_gltf_type_names[type]);
    if (accessor.array.has_bounds)
        put_bounds(json, &accessor.array);
}

static void put_view(sn_json_writer *json, const gltf_buffer *buffer, size_t index) {
    new_view view =
        index < buffer->views.count ? buffer->views.items[index] : (new_view){.size = 1};
    sn_put_integer(json, "buffer", 0);
    sn_put_integer(json, "byteOffset", (int64_t)view.offset);
    sn_put_integer(json, "byteLength", (int64_t)view.size);
    if (view.target != GLTF_NO_TARGET)
        sn_put_integer(json, "target", view.target);
}

static void put_list(sn_json_writer *json, const gltf_buffer *buffer, const char *key,
                     const index_dealer *dealer,
                     void (*put_new)(sn_json_writer *, const gltf_buffer *, size_t)) {
    size_t length = (size_t)sn_max_int(dealer->next, (int)json_array_size(dealer->kept));
    sn_put_array(json, key);
    for (size_t i = 0, added = 0; i < length; i++) {
        sn_put_object(json, NULL);
        if (is_taken(dealer, i))
            sn_put_members(json, json_array_get(dealer->kept, i), NULL);
        else
            put_new(json, buffer, added++);
        sn_put_end(json);
    }
    sn_put_end_or_drop(json);
}

void sn_gltf_put_buffer_lists(const gltf_buffer *buffer, sn_json_writer *json) {
    put_list(json, buffer, "accessors", &buffer->accessor_indices, put_accessor);
    put_list(json, buffer, "bufferViews", &buffer->view_indices, put_view);
}

void sn_gltf_write_buffer(const gltf_buffer *buffer, sn_output *file) {
    for (size_t p = 0; p < buffer->pieces.count; p++) {
        sn_bytes piece = buffer->pieces.items[p];
        sn_output_bytes(file, piece.data, piece.size);
        sn_output_bytes(file, "\0\0\0", sn_gltf_aligned(piece.size) - piece.size);
    }
}
