/* Accessors, whether strided, quantised, sparse or without data, as packed arrays. */
#include "io/gltf/reader.h"

#include <string.h>

static sn_json spec_of(gltf_reader *reader, const gltf_accessor *accessor) {
    return sn_json_item(&reader->accessor_list, (int)(accessor - reader->accessors));
}

static gltf_component component_of(const sn_json *spec) {
    size_t component = sn_json_size(spec, "componentType", 0);
    if (sn_gltf_component_size(component) == 0)
        sn_json_fail(spec, SINEW_ERROR_FORMAT, "unknown componentType %zu", component);
    return (gltf_component)component;
}

static size_t element_size(const gltf_accessor *accessor) {
    return sn_gltf_component_size(accessor->component) * (size_t)accessor->width;
}

/* Points the accessor at the view and offset that `spec` names. */
static void locate(gltf_reader *reader, const sn_json *spec, gltf_accessor *accessor) {
    const gltf_view *view = sn_gltf_view_of(reader, spec);
    size_t offset = sn_json_size(spec, "byteOffset", 0), size = element_size(accessor);
    accessor->stride = view->stride ? view->stride : size;
    if (accessor->stride < size || accessor->stride == 0)
        sn_json_fail(spec, SINEW_ERROR_FORMAT, "elements of %zu bytes overlap at a stride of %zu",
                     size, accessor->stride);
    size_t room = offset <= view->bytes.size ? view->bytes.size - offset : 0;
    size_t fitting = room < size ? 0 : (room - size) / accessor->stride + 1;
    if (accessor->count > fitting)
        sn_json_fail(spec, SINEW_ERROR_FORMAT,
                     "claims %zu elements, but its buffer view has room for %zu", accessor->count,
                     fitting);
    accessor->data = accessor->count > 0 ? view->bytes.data + offset : NULL;
}

static void open_accessor(gltf_reader *reader, gltf_accessor *accessor) {
    sn_json spec = spec_of(reader, accessor);
    sn_json_require(&spec, "type");
    sn_json_require(&spec, "count");
    int type = sn_json_choice(&spec, "type", sn_gltf_type_names, GLTF_TYPE_COUNT, 0);
    accessor->width = sn_gltf_type_widths[type];
    accessor->count = sn_json_size(&spec, "count", 0);
    accessor->component = component_of(&spec);
    accessor->normalized = sn_json_bool(&spec, "normalized", false);
    if (sn_gltf_type_names[type][0] == 'M' && accessor->width < 16 &&
        accessor->component != GLTF_FLOAT)
        sn_json_fail(&spec, SINEW_ERROR_UNSUPPORTED, "small matrices of integers are not read");
    if (sn_json_member(&spec, "bufferView").value)
        locate(reader, &spec, accessor);
}

gltf_accessor *sn_gltf_accessor_of(gltf_reader *reader, const sn_json *object, const char *key,
                                   int width) {
    sn_json_require(object, key);
    int index = sn_json_index(object, key, sn_json_length(&reader->accessor_list));
    gltf_accessor *accessor = &reader->accessors[index];
    if (accessor->width == 0)
        open_accessor(reader, accessor);
    if (width != 0 && accessor->width != width) {
        sn_json member = sn_json_member(object, key);
        sn_json_fail(&member, SINEW_ERROR_FORMAT,
                     "needs %d numbers an element, but accessor %d has %d", width, index,
                     accessor->width);
    }
    return accessor;
}

/* A double holds every component exactly. */
static inline double raw_value(const uint8_t *element, gltf_component component, int at) {
    if (component == GLTF_BYTE || component == GLTF_UNSIGNED_BYTE)
        return component == GLTF_BYTE ? (int8_t)element[at] : element[at];
    if (component == GLTF_SHORT || component == GLTF_UNSIGNED_SHORT) {
        uint16_t half;
        memcpy(&half, element + 2 * at, sizeof half);
        return component == GLTF_SHORT ? (int16_t)half : half;
    }
    if (component == GLTF_UNSIGNED_INT) {
        uint32_t whole;
        memcpy(&whole, element + 4 * at, sizeof whole);
        return whole;
    }
    float real;
    memcpy(&real, element + 4 * at, sizeof real);
    return real;
}

double sn_gltf_full_scale(const gltf_accessor *accessor) {
    if (!accessor->normalized || accessor->component == GLTF_FLOAT)
        return 1;
    bool is_signed = accessor->component == GLTF_BYTE || accessor->component == GLTF_SHORT;
    return ldexp(1, 8 * (int)sn_gltf_component_size(accessor->component) - is_signed) - 1;
}

static void convert_to_floats(const gltf_accessor *from, float *to) {
    size_t size = element_size(from);
    if (from->component == GLTF_FLOAT && from->stride == size) {
        memcpy(to, from->data, from->count * size);
        return;
    }
    double scale = sn_gltf_full_scale(from);
    for (size_t e = 0; e < from->count; e++)
        for (int c = 0; c < from->width; c++) {
            double value = raw_value(from->data + e * from->stride, from->component, c) / scale;
            *to++ = (float)(scale > 1 && value < -1 ? -1 : value);
        }
}

static void convert_to_integers(const sn_json *at, const gltf_accessor *from, size_t limit,
                                uint32_t *to) {
    for (size_t e = 0; e < from->count; e++)
        for (int c = 0; c < from->width; c++) {
            double value = raw_value(from->data + e * from->stride, from->component, c);
            if (!(value >= 0 && value < (double)limit))
                sn_json_fail(at, SINEW_ERROR_FORMAT,
                             "element %zu holds the index %.0f, but there are only %zu", e, value,
                             limit);
            *to++ = (uint32_t)value;
        }
}

/* Both kinds of result have four bytes a value. `limit` is SIZE_MAX for floats. */
static void *unpack(gltf_reader *reader, const sn_json *at, const gltf_accessor *accessor,
                    size_t limit) {
    void *values = sn_gltf_decoding_room(reader, at, accessor->count, 4 * (size_t)accessor->width);
    if (accessor->data && limit == SIZE_MAX)
        convert_to_floats(accessor, values);
    else if (accessor->data)
        convert_to_integers(at, accessor, limit, values);
    else if (limit == 0 && accessor->count > 0)
        sn_json_fail(at, SINEW_ERROR_FORMAT, "holds indices, but there is nothing to name");
    return values;
}

static void *unpack_with_sparse(gltf_reader *reader, const gltf_accessor *accessor, size_t limit) {
    sn_json spec = spec_of(reader, accessor);
    uint8_t *all = unpack(reader, &spec, accessor, limit);
    sn_json sparse = sn_json_object(&spec, "sparse");
    if (!sparse.value)
        return all;

    sn_json index_spec = sn_json_object(&sparse, "indices");
    sn_json value_spec = sn_json_object(&sparse, "values");
    size_t count = sn_json_size(&sparse, "count", 0), size = 4 * (size_t)accessor->width;
    gltf_accessor index_list = {.count = count, .width = 1, .component = component_of(&index_spec)};
    gltf_accessor value_list = {.count = count,
                                .width = accessor->width,
                                .component = component_of(&spec),
                                .normalized = sn_json_bool(&spec, "normalized", false)};
    locate(reader, &index_spec, &index_list);
    locate(reader, &value_spec, &value_list);
    const uint32_t *places = unpack(reader, &index_spec, &index_list, accessor->count);
    const uint8_t *values = unpack(reader, &value_spec, &value_list, limit);
    for (size_t i = 0; i < count; i++)
        memcpy(all + places[i] * size, values + i * size, size);
    sn_free(reader->job, places);
    sn_free(reader->job, values);
    return all;
}

float *sn_gltf_read_floats(gltf_reader *reader, const gltf_accessor *accessor) {
    float *values = unpack_with_sparse(reader, accessor, SIZE_MAX);
    for (size_t i = 0; i < accessor->count * accessor->width; i++)
        if (!isfinite(values[i])) {
            sn_json spec = spec_of(reader, accessor);
            sn_json_fail(&spec, SINEW_ERROR_FORMAT, "element %zu is %s", i / accessor->width,
                         isnan(values[i]) ? "not a number (NaN)" : "infinite");
        }
    return values;
}

uint32_t *sn_gltf_read_integers(gltf_reader *reader, const gltf_accessor *accessor, size_t limit) {
    return unpack_with_sparse(reader, accessor, limit);
}
