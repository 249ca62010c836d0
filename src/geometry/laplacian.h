/* A cotangent Laplacian that bad triangles cannot break. */
#ifndef SN_GEOMETRY_LAPLACIAN_H
#define SN_GEOMETRY_LAPLACIAN_H

#include "geometry/cholesky.h"

/* (L x)[v] is the sum, over v's slots, of weight * (x[v] - x[neighbour]). */
typedef struct sn_laplacian {
    sn_graph graph; /* not quite the triangles' edges: those across slivers are flipped */
    float *weights; /* one a slot: half the sum of two cotangents, finite and never negative */
    float *masses;  /* one a vertex: its share of the area; positive if it has a triangle */
} sn_laplacian;

/* A coupling beyond the triangles, such as a join between shells. */
typedef struct sn_spring {
    uint32_t a, b;
    float weight;
} sn_spring;

/* Takes open, non-manifold and degenerate triangles, if each has three different vertices.
   The springs, which may be absent, add to the weights. */
sn_laplacian sn_laplacian_build(sn_job *job, const vec3 *positions, uint32_t vertex_count,
                                const uint32_t *triangles, uint32_t triangle_count,
                                const sn_spring *springs, size_t spring_count);

/* L as a matrix, which shares its graph. It is singular until each piece gains on the diagonal. */
sn_matrix sn_laplacian_matrix(sn_job *job, const sn_laplacian *laplacian);

#endif
