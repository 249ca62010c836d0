/* The parts of the COLLADA writer. Names from the model never go into a URL or a list unescaped. */
#ifndef SN_IO_COLLADA_WRITER_H
#define SN_IO_COLLADA_WRITER_H

#include "io/collada/collada.h"
#include "io/collada/xml_writer.h"

typedef struct collada_writer {
    sn_job *job;
    const sinew_character *character;
    sn_output *file;
    sn_xml_writer *xml;
    bool is_old;           /* 1.4.1 */
    const char **node_ids; /* which serve as sids too */
    const bool *is_joint, *is_animated;
    const affine *world; /* of the character's nodes, at rest */
    float *sizes;        /* the scale that is taken out of each node's frame */
} collada_writer;

/* Sets the last four fields. */
void sn_collada_choose_frames(collada_writer *writer);
/* The tree as it is written. `pose` is NULL at rest, and otherwise `node` is in the skeleton. */
int sn_collada_parent(const collada_writer *writer, int node);
affine sn_collada_local(const collada_writer *writer, int node, const sinew_transform *pose);
affine sn_collada_scaling(float factor);

/* Short for sn_format(). */
#define SN_TEXT(writer, ...) sn_format((writer)->job, __VA_ARGS__)

/* A value for a name attribute, or NULL. Version 1.4.1 allows few characters there. */
const char *sn_collada_shown_name(const collada_writer *writer, const char *name);
/* Opens sinew's <extra> and <technique>, and gives the name there if the attribute could not. */
void sn_collada_open_extra(const collada_writer *writer, const char *name);
/* An <extra> with just the name, if the attribute could not hold it. */
void sn_collada_keep_name(const collada_writer *writer, const char *name);

/* A <source> of `count` elements: open it, add the values, and close it. */
typedef struct collada_source {
    const char *id;
    size_t count;
    const char *type; /* of each parameter: "float", "float4x4", "name" or "IDREF" */
    const char *parameters[4];
} collada_source;
void sn_collada_open_source(const collada_writer *writer, const collada_source *source);
void sn_collada_close_source(const collada_writer *writer, const collada_source *source);
/* An <input> of the source with that id. `offset` may be NULL. */
void sn_collada_input(const collada_writer *writer, const char *semantic, const char *id,
                      const char *offset);
void sn_collada_matrix(const collada_writer *writer, affine matrix);

/* Whether the mesh has something to draw; COLLADA has no points. */
bool sn_collada_has_geometry(const sn_mesh *mesh);
bool sn_collada_is_skinned(const sinew_character *character, int node);

/* The ids are "material0", "mesh0", and a node's id with "-skin". */
void sn_collada_write_materials(const collada_writer *writer);
void sn_collada_write_geometries(const collada_writer *writer);
void sn_collada_write_controllers(const collada_writer *writer);
void sn_collada_write_clips(const collada_writer *writer);
void sn_collada_write_scene(const collada_writer *writer);

#endif
