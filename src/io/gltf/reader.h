/* The parts of the glTF reader. Each takes what the model holds out of the document as it goes. */
#ifndef SN_IO_GLTF_READER_H
#define SN_IO_GLTF_READER_H

#include "io/gltf/format.h"
#include "io/gltf/gltf.h"

typedef struct gltf_view {
    sn_bytes bytes; /* decompressed; NULL until the view is first opened */
    size_t stride;  /* 0: packed */
    bool is_kept;   /* in the remainder */
} gltf_view;

typedef struct gltf_accessor {
    size_t count;
    int width; /* 0 until the accessor is first opened */
    gltf_component component;
    bool normalized;
    const uint8_t *data; /* NULL: zeros */
    size_t stride;
    float *times; /* if it has been read as key times */
    bool is_kept; /* in the remainder, although the model uses it too */
} gltf_accessor;

typedef struct gltf_reader {
    sn_job *job;
    const sn_source *source;
    sn_bytes binary_chunk;
    sn_json root, buffer_list, view_list, accessor_list;
    sn_bytes *buffers;
    gltf_view *views;
    gltf_accessor *accessors;
    size_t stored_bytes, decoded_bytes;
    sinew_character draft; /* its nodes are in the file's order */
    size_t node_room;      /* once nodes have been added to the file's */
} gltf_reader;

/* Deletes the members named in a list that ends with NULL. */
void sn_gltf_take_keys(const sn_json *object, const char *const *keys);
#define SN_GLTF_TAKE(object, ...) \
    sn_gltf_take_keys(object, (const char *const[]){__VA_ARGS__, NULL})
/* Deletes `object[group][key]`, and then the group if nothing is left in it. */
void sn_gltf_take_nested(const sn_json *object, const char *group, const char *key);
/* Strikes an extension that the reader has undone off the document's lists. */
void sn_gltf_take_extension(gltf_reader *reader, const char *name);
/* An object's extras.sinew, absent if it has none; `extras` receives the step in between. */
sn_json sn_gltf_own_extras(const sn_json *object, sn_json *extras);

void sn_gltf_set_number(const sn_json *object, const char *key, size_t number);

/* Counts decoded data, and refuses it once it is out of all proportion to the file. */
void sn_gltf_charge(gltf_reader *reader, const sn_json *at, size_t count, size_t size);
/* Scratch memory that is counted so. */
void *sn_gltf_decoding_room(gltf_reader *reader, const sn_json *at, size_t count, size_t size);
/* What the object's "uri" names. An image that cannot be had gives a warning and no data. */
sn_bytes sn_gltf_read_uri(gltf_reader *reader, const sn_json *object, bool is_buffer);
const gltf_view *sn_gltf_open_view(gltf_reader *reader, int index);
/* The view that the object's "bufferView" names, which is required. */
const gltf_view *sn_gltf_view_of(gltf_reader *reader, const sn_json *object);

/* The accessor that `object[key]` names, which is required. `width` 0 accepts any type. */
gltf_accessor *sn_gltf_accessor_of(gltf_reader *reader, const sn_json *object, const char *key,
                                   int width);
/* The stored value that stands for 1. */
double sn_gltf_full_scale(const gltf_accessor *accessor);
/* All values, packed, in scratch memory. Floats are finite; integers are below `limit`. */
float *sn_gltf_read_floats(gltf_reader *reader, const gltf_accessor *accessor);
uint32_t *sn_gltf_read_integers(gltf_reader *reader, const gltf_accessor *accessor, size_t limit);

/* If the primitive is compressed with Draco, gives its accessors their data. */
void sn_gltf_decode_draco(gltf_reader *reader, const sn_json *primitive);

/* In this order. */
void sn_gltf_read_materials(gltf_reader *reader);
void sn_gltf_read_meshes(gltf_reader *reader);
void sn_gltf_read_nodes(gltf_reader *reader);
void sn_gltf_read_clips(gltf_reader *reader);
void sn_gltf_choose_scene(gltf_reader *reader);
void sn_gltf_mark_attachments(gltf_reader *reader); /* once the nodes are arranged */
void sn_gltf_keep_remainder(gltf_reader *reader);

#endif
