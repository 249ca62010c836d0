/* Polygons as OBJ, PLY, STL and OFF list them. Readers fill a soup, and it becomes a character. */
#ifndef SN_IO_MESH_SOUP_H
#define SN_IO_MESH_SOUP_H

#include "io/key_table.h"
#include "io/source.h"
#include "model/character.h"

/* In the files' conventions: v points up; colours are sRGB and alpha, up to 1 or else up to 255. */
typedef enum sn_layer_kind { SN_NORMALS, SN_UVS, SN_COLORS, SN_LAYER_COUNT } sn_layer_kind;

static inline int sn_layer_width(sn_layer_kind kind) {
    return kind == SN_NORMALS ? 3 : kind == SN_UVS ? 2 : 4;
}

/* Values that belong to vertices, in their order, unless corners pick them. */
typedef struct sn_layer {
    float *values;
    size_t count, capacity;
    uint32_t *picks; /* a value's number plus one for each corner, or 0; NULL if none picks */
    size_t pick_capacity;
} sn_layer;

/* What the polygons of one primitive have in common. */
typedef struct sn_soup_part {
    uint32_t object, group; /* in the soup's `objects` and `names`; group may be SN_NONE */
    int32_t material;       /* or -1 */
    uint32_t topology;
} sn_soup_part;

/* Polygons in a row with one size and one part. Size 2 is a line, and 1 a point. */
typedef struct sn_soup_run {
    uint32_t part, size, first_corner, count;
} sn_soup_run;

typedef struct sn_soup {
    sn_job *job;
    SN_ARRAY(vec3) positions;
    SN_ARRAY(uint32_t) corners; /* vertices, which the reader has checked, as it has the picks */
    sn_layer layers[SN_LAYER_COUNT];

    sn_soup_part current; /* of the polygons to come; its topology is ignored */
    bool has_changed;     /* since the last polygon */
    size_t polygon_start, triangle_count;
    SN_ARRAY(sn_soup_run) runs;
    sn_key_table parts, names;
    SN_ARRAY(uint32_t) objects; /* their names */

    int material_count, image_count;
    sn_material *materials;
    sn_image *images;
} sn_soup;

/* Starts in an object that is named after the source. */
sn_soup sn_soup_for(sn_job *job, const sn_source *source);
/* Refuses counts beyond the limits. Readers call it with a header's counts before they allocate. */
void sn_soup_check_limits(sn_job *job, uint64_t vertices, uint64_t triangles);
/* Makes room for so many in all, where a header says what is coming. */
void sn_soup_reserve(sn_soup *soup, size_t vertices, size_t corners);

static inline void sn_soup_add_vertex(sn_soup *soup, vec3 position) {
    if (soup->positions.count == soup->positions.capacity)
        sn_soup_reserve(soup, soup->positions.count + 1, 0);
    soup->positions.items[soup->positions.count++] = position;
}

static inline void sn_soup_add_corner(sn_soup *soup, uint32_t vertex) {
    if (soup->corners.count == soup->corners.capacity)
        sn_soup_reserve(soup, 0, soup->corners.count + 1);
    soup->corners.items[soup->corners.count++] = vertex;
}

/* Appends as many floats as the layer is wide, and returns the value's number. */
uint32_t sn_soup_add_value(sn_soup *soup, sn_layer_kind kind, const float *value);
void sn_soup_reserve_picks(sn_soup *soup, sn_layer *layer);

static inline void sn_soup_pick(sn_soup *soup, sn_layer_kind kind, size_t corner, uint32_t value) {
    sn_layer *layer = &soup->layers[kind];
    if (corner >= layer->pick_capacity)
        sn_soup_reserve_picks(soup, layer);
    layer->picks[corner] = value + 1;
}

/* Gives all corners of the unfinished polygon one colour. */
void sn_soup_color_polygon(sn_soup *soup, const float *color);
/* Makes a polygon, a line or a point of the corners that were added since the last one. */
void sn_soup_end_polygon(sn_soup *soup);

/* These hold for the polygons that follow. Names may be empty. Each call begins a new object, but
   a group goes on wherever its name returns. Groups outside any object count as objects. */
void sn_soup_begin_object(sn_soup *soup, sn_text name);
void sn_soup_begin_group(sn_soup *soup, sn_text name);
void sn_soup_use_material(sn_soup *soup, int material);

/*
 * Objects whose vertices lie apart in the file's order become meshes of their own, and each part a
 * primitive. A vertex whose corners pick different values keeps its place with the first of them;
 * its copies go to the end of its mesh. Fails if there is no triangle.
 */
sinew_character sn_soup_character(sn_soup *soup);

#endif
