#include "io/mesh/splitter.h"

#include "io/mesh/color.h"

#include <string.h>

enum { ALL_LAYERS_WIDTH = 9 };

static const float MISSING[SN_LAYER_COUNT][4] = {[SN_UVS] = {0, 1}, [SN_COLORS] = {1, 1, 1, 1}};

sn_splitter sn_splitter_for(const sn_soup *soup, uint32_t first, uint32_t count) {
    sn_splitter splitter = {.soup = soup, .first = first, .count = count};
    const sn_layer *layers = soup->layers;
    if (layers[SN_NORMALS].picks || layers[SN_UVS].picks || layers[SN_COLORS].picks) {
        splitter.vertices.items = SN_NEW(soup->job, sn_split_vertex, count);
        splitter.vertices.count = splitter.vertices.capacity = count;
        for (uint32_t v = 0; v < count; v++)
            splitter.vertices.items[v].original = SN_NONE;
    }
    return splitter;
}

static const float *picked_value(const sn_soup *soup, sn_layer_kind kind, uint32_t pick) {
    return pick > 0 ? &soup->layers[kind].values[(size_t)(pick - 1) * sn_layer_width(kind)]
                    : MISSING[kind];
}

/* Exporters often repeat a value under a new number, so vertices are told apart by value. */
typedef struct vertex_key {
    uint32_t length; /* bytes of `words` */
    uint32_t words[1 + ALL_LAYERS_WIDTH];
} vertex_key;

static vertex_key key_of(const sn_soup *soup, const sn_split_vertex *vertex) {
    vertex_key key = {sizeof(uint32_t), {vertex->original}};
    for (sn_layer_kind kind = 0; kind < SN_LAYER_COUNT; kind++)
        if (soup->layers[kind].picks) {
            uint32_t size = (uint32_t)sizeof(float) * sn_layer_width(kind);
            memcpy((char *)key.words + key.length, picked_value(soup, kind, vertex->picks[kind]),
                   size);
            key.length += size;
        }
    return key;
}

static uint32_t vertex_by_value(sn_splitter *splitter, const sn_split_vertex *wanted,
                                uint32_t own) {
    const sn_soup *soup = splitter->soup;
    vertex_key key = key_of(soup, wanted), own_key = key_of(soup, &splitter->vertices.items[own]);
    if (memcmp(key.words, own_key.words, key.length) == 0)
        return own;
    uint32_t copy = splitter->count + sn_key_add(soup->job, &splitter->copies,
                                                 (sn_text){(char *)key.words, key.length});
    if (copy == splitter->vertices.count) {
        sn_soup_check_limits(soup->job, (uint64_t)copy + 1, 0);
        SN_PUSH(soup->job, splitter->vertices, *wanted);
    }
    return copy;
}

uint32_t sn_split_picked_corner(sn_splitter *splitter, size_t corner) {
    const sn_soup *soup = splitter->soup;
    sn_split_vertex wanted = {soup->corners.items[corner], {0}};
    uint32_t own = wanted.original - splitter->first;
    sn_split_vertex *held = &splitter->vertices.items[own];
    bool differs = false;
    for (int kind = 0; kind < SN_LAYER_COUNT; kind++) {
        const sn_layer *layer = &soup->layers[kind];
        wanted.picks[kind] = corner < layer->pick_capacity ? layer->picks[corner] : 0;
        differs |= wanted.picks[kind] != held->picks[kind];
    }
    if (held->original == SN_NONE)
        *held = wanted;
    else if (differs)
        return vertex_by_value(splitter, &wanted, own);
    return own;
}

static uint32_t original_of(const sn_splitter *splitter, uint32_t vertex) {
    return vertex < splitter->count ? splitter->first + vertex
                                    : splitter->vertices.items[vertex].original;
}

static uint32_t pick_of(const sn_splitter *splitter, sn_layer_kind kind, uint32_t vertex) {
    const sn_layer *layer = &splitter->soup->layers[kind];
    if (layer->picks)
        return splitter->vertices.items[vertex].picks[kind];
    uint32_t original = original_of(splitter, vertex);
    return original < layer->count ? original + 1 : 0;
}

/* One value a vertex; NULL if none of them has any, unless the layer is needed. */
static float *gather(const sn_splitter *splitter, sn_layer_kind kind, uint32_t count, bool needed) {
    for (uint32_t v = 0; !needed && splitter->soup->layers[kind].count > 0 && v < count; v++)
        needed = pick_of(splitter, kind, v) > 0;
    if (!needed)
        return NULL;
    size_t width = (size_t)sn_layer_width(kind);
    float *values = sn_alloc(splitter->soup->job, count, width * sizeof *values);
    for (uint32_t v = 0; v < count; v++) {
        const float *value = picked_value(splitter->soup, kind, pick_of(splitter, kind, v));
        for (size_t i = 0; i < width; i++)
            values[width * v + i] = value[i];
    }
    return values;
}

/* One that is of unit length to six digits, as files print them, stays as it is. */
static vec3 unit_or_zero(vec3 normal) {
    float length = vec3_length(normal);
    return fabsf(length - 1) < 1e-5f ? normal : isfinite(length) ? vec3_unit(normal) : (vec3){0};
}

static sn_attribute uv_attribute(float *uvs, size_t count) {
    for (size_t v = 0; v < count; v++)
        uvs[2 * v + 1] = 1 - uvs[2 * v + 1];
    return (sn_attribute){"TEXCOORD_0", 2, uvs};
}

/* Alpha is dropped if it says nothing: all opaque, or all zero as some scanners leave it. */
static sn_attribute color_attribute(float *colors, size_t count) {
    float least_alpha = 1, most_alpha = 0;
    for (size_t v = 0; v < count; v++) {
        least_alpha = sn_min(least_alpha, colors[4 * v + 3]);
        most_alpha = sn_max(most_alpha, colors[4 * v + 3]);
    }
    size_t width = least_alpha < 1 && most_alpha > 0 ? 4 : 3;
    for (size_t v = 0; v < count; v++)
        for (size_t i = 0; i < width; i++) {
            float value = colors[4 * v + i];
            colors[width * v + i] = i < 3 ? sn_linear_from_srgb(value) : sn_clamp(value, 0, 1);
        }
    return (sn_attribute){"COLOR_0", (int)width, colors};
}

sn_vertices sn_splitter_finish(sn_splitter *splitter, bool needs_uvs) {
    const sn_soup *soup = splitter->soup;
    uint32_t count = splitter->count + splitter->copies.count;
    sn_key_table_free(soup->job, &splitter->copies);
    sn_vertices vertices = {.count = count,
                            .positions = soup->positions.items + splitter->first,
                            .normals = (vec3 *)gather(splitter, SN_NORMALS, count, false),
                            .attributes = SN_NEW(soup->job, sn_attribute, 2)};
    if (count > splitter->count) {
        vertices.positions = SN_NEW(soup->job, vec3, count);
        for (uint32_t v = 0; v < count; v++)
            vertices.positions[v] = soup->positions.items[original_of(splitter, v)];
    }
    for (uint32_t v = 0; vertices.normals && v < count; v++)
        vertices.normals[v] = unit_or_zero(vertices.normals[v]);
    float *uvs = gather(splitter, SN_UVS, count, needs_uvs);
    float *colors = gather(splitter, SN_COLORS, count, false);
    if (uvs)
        vertices.attributes[vertices.attribute_count++] = uv_attribute(uvs, count);
    if (colors)
        vertices.attributes[vertices.attribute_count++] = color_attribute(colors, count);
    sn_free(soup->job, splitter->vertices.items);
    return vertices;
}
