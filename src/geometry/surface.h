/*
 * The surface: a private, welded, consistently oriented copy of a figure, in a unit box, without
 * specks and inner shells, and simplified when dense. Algorithms work on it, and results are
 * carried back.
 */
#ifndef SN_GEOMETRY_SURFACE_H
#define SN_GEOMETRY_SURFACE_H

#include "geometry/graph.h"
#include "model/figure.h"

/* Where a vertex of the figure lies on the surface: a blend of three of its vertices. */
typedef struct sn_anchor {
    uint32_t vertices[3];
    float shares[3];
} sn_anchor;

typedef struct sn_surface {
    uint32_t vertex_count, triangle_count, shell_count;
    vec3 *positions;     /* centred on the origin; the longest side is 1; the figure's axes */
    vec3 *normals;       /* unit, outward */
    float *areas;        /* a third of each vertex's triangles */
    uint32_t *triangles; /* of three vertices, none repeated; open and non-manifold edges occur */
    uint32_t *shells;    /* each vertex's connected piece, by falling area */
    uint32_t *parts;     /* each triangle's part of the figure */

    sn_graph edges;  /* the triangles' own */
    sn_graph joined; /* those, with joins where shells touch or come nearest: one component */
    uint32_t join_count, touch_count; /* the first `touch_count` joins are where shells touch */
    sn_edge *joins;                   /* the edges that `joined` adds */

    vec3 centre; /* figure = centre + size * surface */
    float size;
    float span; /* the root of the area, about 0.8 for a person: unlike the box, the same at any
                   turn */
    bool simplified;
    sn_anchor *anchors; /* one a figure vertex; those on a seam share their anchor */
} sn_surface;

/* Fails if the figure has no triangles, or is flat or point-like. */
sn_surface sn_surface_build(sn_job *job, const sn_figure *figure);

/* The same shape in the same space, with about `wanted` evenly spread vertices, whether that takes
   more or fewer. Its anchors are for the given surface's vertices, and it has only part 0. */
sn_surface sn_surface_remesh(sn_job *job, const sn_surface *surface, uint32_t wanted);

static inline uint32_t sn_triangle_shell(const sn_surface *surface, uint32_t triangle) {
    return surface->shells[surface->triangles[3 * (size_t)triangle]];
}

static inline vec3 sn_surface_from_model(const sn_surface *surface, vec3 point) {
    return vec3_scale(vec3_sub(point, surface->centre), 1 / surface->size);
}

static inline vec3 sn_surface_to_model(const sn_surface *surface, vec3 point) {
    return vec3_add_scaled(surface->centre, point, surface->size);
}

#endif
