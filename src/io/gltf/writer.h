/* The parts of the glTF writer. */
#ifndef SN_IO_GLTF_WRITER_H
#define SN_IO_GLTF_WRITER_H

#include "io/gltf/format.h"
#include "io/gltf/gltf.h"
#include "io/json_writer.h"

/* Where the items of one of the character's lists go in the file's. */
typedef struct gltf_order {
    int length;       /* of the file's list */
    int *items;       /* by place in the file; -1 for a gap */
    int *places;      /* by item; -1 if it is left out */
    int origin_count; /* the length of the source's list */
    int *by_origin;   /* the place of each of the source's objects, or -1 */
} gltf_order;

typedef enum gltf_target {
    GLTF_NO_TARGET = 0,
    GLTF_VERTEX_TARGET = 34962,
    GLTF_INDEX_TARGET = 34963
} gltf_target;

typedef struct gltf_array {
    const void *data; /* packed; borrowed until the file is written */
    size_t count;
    int width;
    gltf_component component;
    gltf_target target;
    bool has_bounds; /* which positions and key times need */
} gltf_array;

typedef struct gltf_buffer gltf_buffer;

typedef struct gltf_writer {
    sn_job *job;
    sinew_character draft; /* its nodes are as they will be written, so not arranged */
    json_t *source;        /* the remainder's document, or NULL */
    bool keeps_indices;    /* because an extension may rely on them */
    sn_json_writer json;
    gltf_buffer *buffer;
    gltf_order nodes, meshes;
    int *mesh_holders; /* for each of the character's nodes, the node that shows its mesh */
} gltf_writer;

/* The object at `origin` in one of the source's lists, or NULL. */
json_t *sn_gltf_source(const json_t *owner, const char *list, int origin);

/*
 * Orders `count` items. One whose origin is SN_LEFT_OUT gets no place. With SN_SOURCE_ORDER, those
 * from the source come first and in its order; SN_SOURCE_PLACES also leaves gaps for those gone.
 */
enum { SN_LEFT_OUT = -2 };
typedef enum gltf_ordering { SN_OWN_ORDER, SN_SOURCE_ORDER, SN_SOURCE_PLACES } gltf_ordering;
gltf_order sn_gltf_order(gltf_writer *writer, const char *list, const int *origins, int count,
                         gltf_ordering ordering);

/* Opens "extras" with the source's members. If those are no object they are written as they are,
   and the result is false. Otherwise end with sn_put_end_or_drop(). */
bool sn_gltf_begin_extras(gltf_writer *writer, json_t *source);
/* Opens extras.sinew with its version. */
void sn_gltf_begin_own_extras(gltf_writer *writer);

gltf_buffer *sn_gltf_buffer_create(sn_job *job, const sn_gltf_remainder *remainder);
/* These return the new object's index. */
int sn_gltf_add_accessor(gltf_buffer *buffer, gltf_array array);
int sn_gltf_add_view(gltf_buffer *buffer, sn_bytes bytes);
/* A multiple of four. */
size_t sn_gltf_buffer_size(const gltf_buffer *buffer);
/* Lists the accessors and the views, once all have been added. */
void sn_gltf_put_buffer_lists(const gltf_buffer *buffer, sn_json_writer *json);
void sn_gltf_write_buffer(const gltf_buffer *buffer, sn_output *file);

/* Copies of a vertex set's data that the Khronos validator accepts. Where the original does
   already, it is returned. */
const vec3 *sn_gltf_valid_normals(sn_job *job, const sn_vertices *vertices);
const sn_tangent *sn_gltf_valid_tangents(sn_job *job, const sn_vertices *vertices);
const float *sn_gltf_valid_colors(sn_job *job, const float *values, size_t count);
/* Sets of four slots a vertex, one whole set after another. */
sn_weights sn_gltf_valid_weights(sn_job *job, const sn_vertices *vertices);

/* In this order. */
void sn_gltf_order_meshes(gltf_writer *writer);
void sn_gltf_conform_nodes(gltf_writer *writer);

void sn_gltf_put_scenes(gltf_writer *writer);
void sn_gltf_put_nodes(gltf_writer *writer);
void sn_gltf_put_skins(gltf_writer *writer);
void sn_gltf_put_meshes(gltf_writer *writer);
void sn_gltf_put_clips(gltf_writer *writer);
/* Images become companions of `beside`, or if that is NULL, part of the buffer. */
void sn_gltf_put_materials(gltf_writer *writer, sn_output *beside);

#endif
