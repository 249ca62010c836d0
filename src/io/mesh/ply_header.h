/* The header of a PLY file (Turk, "The PLY Polygon File Format", 1994). */
#ifndef SN_IO_MESH_PLY_HEADER_H
#define SN_IO_MESH_PLY_HEADER_H

#include "io/mesh/records.h"

/* What a property means. Those of one vector are in a row. */
typedef enum sn_ply_meaning {
    SN_PLY_X,
    SN_PLY_Y,
    SN_PLY_Z,
    SN_PLY_NX,
    SN_PLY_NY,
    SN_PLY_NZ,
    SN_PLY_U,
    SN_PLY_V,
    SN_PLY_RED,
    SN_PLY_GREEN,
    SN_PLY_BLUE,
    SN_PLY_ALPHA,
    SN_PLY_TEXTURE_NUMBER,
    SN_PLY_VERTEX_LIST,
    SN_PLY_UV_LIST,
    SN_PLY_UNKNOWN
} sn_ply_meaning;

typedef struct sn_ply_property {
    sn_ply_meaning meaning;
    bool is_list;
    sn_scalar count_type, type;
} sn_ply_property;

typedef enum sn_ply_kind { SN_PLY_VERTICES, SN_PLY_FACES, SN_PLY_STRIPS, SN_PLY_OTHER } sn_ply_kind;

typedef struct sn_ply_element {
    const char *name;
    sn_ply_kind kind;
    uint64_t count;
    SN_ARRAY(sn_ply_property) properties;
    bool has[SN_PLY_UNKNOWN + 1]; /* by meaning */
} sn_ply_element;

typedef struct sn_ply_header {
    SN_ARRAY(sn_ply_element) elements;
    SN_ARRAY(sn_text) textures; /* from MeshLab's "comment TextureFile" */
    uint64_t vertex_count;
    sn_records body;
} sn_ply_header;

sn_ply_header sn_read_ply_header(sn_job *job, sn_bytes bytes);

#endif
