/* Turns a soup's corners into the vertices of one mesh, which have one value of each layer. */
#ifndef SN_IO_MESH_SPLITTER_H
#define SN_IO_MESH_SPLITTER_H

#include "io/mesh/soup.h"

/* A vertex of the soup, and the picks of the corner that it was made for. */
typedef struct sn_split_vertex {
    uint32_t original, picks[SN_LAYER_COUNT];
} sn_split_vertex;

typedef struct sn_splitter {
    const sn_soup *soup;
    uint32_t first, count; /* the soup's vertices that the mesh takes */
    /* Empty if no layer is picked. `original` is SN_NONE until a corner uses the vertex. */
    SN_ARRAY(sn_split_vertex) vertices;
    sn_key_table copies;
} sn_splitter;

sn_splitter sn_splitter_for(const sn_soup *soup, uint32_t first, uint32_t count);

uint32_t sn_split_picked_corner(sn_splitter *splitter, size_t corner);

/* The mesh's vertex for a corner. */
static inline uint32_t sn_split_corner(sn_splitter *splitter, size_t corner) {
    return splitter->vertices.items ? sn_split_picked_corner(splitter, corner)
                                    : splitter->soup->corners.items[corner] - splitter->first;
}

/* The vertices in the model's conventions; a normal that is missing or too short is zero. Frees the
   splitter. With `needs_uvs` there are UVs even if the file has none. */
sn_vertices sn_splitter_finish(sn_splitter *splitter, bool needs_uvs);

#endif
