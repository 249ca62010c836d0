/* Filling a soup. */
#include "io/mesh/soup.h"

#include "base/limits.h"
#include "io/file.h"

enum { MOST_CORNERS = 3 * SN_MAX_TRIANGLES };

sn_soup sn_soup_for(sn_job *job, const sn_source *source) {
    sn_soup soup = {.job = job, .current.material = -1};
    sn_soup_begin_object(&soup, sn_text_of(sn_path_stem(job, source->path)));
    return soup;
}

void sn_soup_check_limits(sn_job *job, uint64_t vertices, uint64_t triangles) {
    if (vertices > SN_MAX_VERTICES)
        sn_fail(job, SINEW_ERROR_LIMIT, "%ju vertices are more than the limit of %d",
                (uintmax_t)vertices, SN_MAX_VERTICES);
    if (triangles > SN_MAX_TRIANGLES)
        sn_fail(job, SINEW_ERROR_LIMIT, "%ju triangles are more than the limit of %d",
                (uintmax_t)triangles, SN_MAX_TRIANGLES);
}

/* Doubles, but stops at `most`, so that passing it means growing and is noticed. */
static size_t grown(size_t capacity, size_t needed, size_t most) {
    size_t doubled = 2 * capacity + 16 < most ? 2 * capacity + 16 : most;
    return doubled > needed ? doubled : needed;
}

void sn_soup_reserve(sn_soup *soup, size_t vertices, size_t corners) {
    sn_soup_check_limits(soup->job, vertices, (corners + 2) / 3);
    if (vertices > soup->positions.capacity) {
        soup->positions.capacity = grown(soup->positions.capacity, vertices, SN_MAX_VERTICES);
        soup->positions.items =
            sn_resize(soup->job, soup->positions.items, soup->positions.capacity, sizeof(vec3));
    }
    if (corners > soup->corners.capacity) {
        soup->corners.capacity = grown(soup->corners.capacity, corners, MOST_CORNERS);
        soup->corners.items =
            sn_resize(soup->job, soup->corners.items, soup->corners.capacity, sizeof(uint32_t));
    }
}

uint32_t sn_soup_add_value(sn_soup *soup, sn_layer_kind kind, const float *value) {
    sn_layer *layer = &soup->layers[kind];
    size_t width = (size_t)sn_layer_width(kind);
    if (layer->count == layer->capacity) {
        if (layer->count == MOST_CORNERS)
            sn_fail(soup->job, SINEW_ERROR_LIMIT,
                    "more normals, UVs or colours than the limit of %d", MOST_CORNERS);
        layer->capacity = grown(layer->capacity, soup->positions.capacity, MOST_CORNERS);
        layer->values = sn_resize(soup->job, layer->values, layer->capacity, width * sizeof(float));
    }
    for (size_t i = 0; i < width; i++)
        layer->values[width * layer->count + i] = value[i] + 0.0f; /* so that -0 splits no vertex */
    return (uint32_t)layer->count++;
}

void sn_soup_reserve_picks(sn_soup *soup, sn_layer *layer) {
    layer->pick_capacity = soup->corners.capacity;
    layer->picks = sn_resize(soup->job, layer->picks, layer->pick_capacity, sizeof(uint32_t));
}

void sn_soup_color_polygon(sn_soup *soup, const float *color) {
    uint32_t value = sn_soup_add_value(soup, SN_COLORS, color);
    for (size_t c = soup->polygon_start; c < soup->corners.count; c++)
        sn_soup_pick(soup, SN_COLORS, c, value);
}

static void begin_run(sn_soup *soup, uint32_t size) {
    sn_soup_part part = soup->current;
    part.topology = size == 1 ? SN_POINTS : size == 2 ? SN_LINES : SN_TRIANGLES;
    uint32_t number = sn_key_add(soup->job, &soup->parts, (sn_text){(char *)&part, sizeof part});
    if (number >= SN_MAX_NODES)
        sn_fail(soup->job, SINEW_ERROR_LIMIT, "more parts than the limit of %d", SN_MAX_NODES);
    SN_PUSH(soup->job, soup->runs, (sn_soup_run){number, size, (uint32_t)soup->polygon_start, 0});
    soup->has_changed = false;
}

void sn_soup_end_polygon(sn_soup *soup) {
    uint32_t size = (uint32_t)(soup->corners.count - soup->polygon_start);
    if (size == 0)
        return;
    if (soup->has_changed || soup->runs.items[soup->runs.count - 1].size != size)
        begin_run(soup, size);
    soup->runs.items[soup->runs.count - 1].count++;
    soup->triangle_count += size > 2 ? size - 2 : 0;
    soup->polygon_start = soup->corners.count;
}

void sn_soup_begin_object(sn_soup *soup, sn_text name) {
    if (soup->objects.count > SN_MAX_NODES)
        sn_fail(soup->job, SINEW_ERROR_LIMIT, "more objects than the limit of %d", SN_MAX_NODES);
    uint32_t number = name.length > 0 ? sn_key_add(soup->job, &soup->names, name) : 0;
    soup->current.object = (uint32_t)soup->objects.count;
    soup->current.group = SN_NONE;
    soup->has_changed = true;
    SN_PUSH(soup->job, soup->objects, number);
}

void sn_soup_begin_group(sn_soup *soup, sn_text name) {
    soup->current.group = name.length > 0 ? sn_key_add(soup->job, &soup->names, name) : SN_NONE;
    soup->has_changed = true;
}

void sn_soup_use_material(sn_soup *soup, int material) {
    soup->has_changed |= material != soup->current.material;
    soup->current.material = material;
}
