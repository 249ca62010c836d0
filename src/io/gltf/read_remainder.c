/* Takes from the document what the model holds, and keeps the rest as format.h describes. */
#include "io/gltf/reader.h"

#include <string.h>

void sn_gltf_take_keys(const sn_json *object, const char *const *keys) {
    for (; *keys; keys++)
        json_object_del(object->value, *keys);
}

void sn_gltf_take_nested(const sn_json *object, const char *group, const char *key) {
    json_t *members = json_object_get(object->value, group);
    if (json_object_del(members, key) == 0 && json_object_size(members) == 0)
        json_object_del(object->value, group);
}

void sn_gltf_take_extension(gltf_reader *reader, const char *name) {
    static const char *const lists[] = {"extensionsUsed", "extensionsRequired"};
    for (size_t l = 0; l < SN_COUNT(lists); l++) {
        json_t *names = json_object_get(reader->root.value, lists[l]);
        for (size_t i = json_array_size(names); i-- > 0;) {
            const char *listed = json_string_value(json_array_get(names, i));
            if (listed && strcmp(listed, name) == 0)
                json_array_remove(names, i);
        }
        if (json_array_size(names) == 0)
            json_object_del(reader->root.value, lists[l]);
    }
}

sn_json sn_gltf_own_extras(const sn_json *object, sn_json *extras) {
    *extras = sn_json_member(object, "extras");
    sn_json own = sn_json_member(extras, "sinew");
    /* Without a version it is not ours. */
    if (!sn_json_member(&own, "version").value)
        own.value = NULL;
    else
        sn_json_check_version(&own, GLTF_EXTRAS_VERSION);
    return own;
}

static void keep_view_of(gltf_reader *reader, const sn_json *object) {
    if (sn_json_member(object, "bufferView").value)
        reader->views[sn_gltf_view_of(reader, object) - reader->views].is_kept = true;
}

/* Nulls an element, or cuts it off if it is the last. Call it from the end backward. */
static void drop_element(const sn_json *list, int index) {
    if (index == sn_json_length(list) - 1)
        json_array_remove(list->value, index);
    else
        json_array_set_new(list->value, index, json_null());
}

static void keep_accessors(gltf_reader *reader, bool keeps_unused) {
    for (int a = sn_json_length(&reader->accessor_list); a-- > 0;) {
        const gltf_accessor *accessor = &reader->accessors[a];
        if (!accessor->is_kept && (accessor->width != 0 || !keeps_unused)) {
            drop_element(&reader->accessor_list, a);
            continue;
        }
        sn_json spec = sn_json_item(&reader->accessor_list, a);
        sn_json sparse = sn_json_object(&spec, "sparse");
        sn_json indices = sn_json_object(&sparse, "indices");
        sn_json values = sn_json_object(&sparse, "values");
        keep_view_of(reader, &spec);
        keep_view_of(reader, &indices);
        keep_view_of(reader, &values);
    }
}

/* Gives the kept views their places in the remainder's data, and returns its size. */
static size_t lay_out_views(gltf_reader *reader, bool keeps_unused) {
    size_t size = 0;
    for (int v = sn_json_length(&reader->view_list); v-- > 0;) {
        gltf_view *view = &reader->views[v];
        view->is_kept |= keeps_unused && !view->bytes.data;
        if (!view->is_kept) {
            drop_element(&reader->view_list, v);
            continue;
        }
        sn_json spec = sn_json_item(&reader->view_list, v);
        size_t length = sn_gltf_open_view(reader, v)->bytes.size;
        sn_gltf_charge(reader, &spec, length, 1);
        sn_gltf_set_number(&spec, "buffer", 0);
        sn_gltf_set_number(&spec, "byteOffset", size);
        sn_gltf_set_number(&spec, "byteLength", length);
        size += sn_gltf_aligned(length);
    }
    return size;
}

void sn_gltf_set_number(const sn_json *object, const char *key, size_t number) {
    sn_json_check_memory(object->job, json_object_set_new(object->value, key,
                                                          json_integer((json_int_t)number)) == 0);
}

void sn_gltf_keep_remainder(gltf_reader *reader) {
    static const char *const undone[] = {"KHR_draco_mesh_compression", "EXT_meshopt_compression",
                                         "KHR_meshopt_compression", "KHR_mesh_quantization"};
    for (size_t i = 0; i < SN_COUNT(undone); i++)
        sn_gltf_take_extension(reader, undone[i]);
    bool keeps_unused = sn_gltf_opaque_extension(reader->root.value) != NULL;
    keep_accessors(reader, keeps_unused);
    size_t data_size = lay_out_views(reader, keeps_unused);
    SN_GLTF_TAKE(&reader->root, "buffers");

    size_t length = json_dumpb(reader->root.value, NULL, 0, JSON_COMPACT);
    uint8_t *remainder = sn_alloc(reader->job, length + 1 + data_size, 1);
    sn_json_check_memory(reader->job,
                         length > 0 && json_dumpb(reader->root.value, (char *)remainder, length,
                                                  JSON_COMPACT) == length);
    uint8_t *data = remainder + length + 1;
    for (int v = sn_json_length(&reader->view_list); v-- > 0;)
        if (reader->views[v].is_kept) {
            memcpy(data, reader->views[v].bytes.data, reader->views[v].bytes.size);
            data += sn_gltf_aligned(reader->views[v].bytes.size);
        }
    reader->draft.gltf_remainder = (sn_bytes){remainder, length + 1 + data_size};
}
