/* A figure is all of a character's geometry in model space and in one numbering. */
#ifndef SN_MODEL_FIGURE_H
#define SN_MODEL_FIGURE_H

#include "model/character.h"

/* The vertices that one vertex set of one node contributes. */
typedef struct sn_figure_span {
    int node, vertex_set;
    uint32_t first, count;
    bool mirrored; /* its triangles were turned over to keep facing outward */
} sn_figure_span;

/* The triangles that one primitive of one node contributes. */
typedef struct sn_figure_part {
    int span, primitive;
    uint32_t first, count;
} sn_figure_part;

typedef struct sn_figure {
    uint32_t vertex_count, triangle_count;
    vec3 *positions;     /* without morph targets */
    uint32_t *triangles; /* three vertices each */
    int span_count, part_count;
    sn_figure_span *spans; /* by mesh, then by node */
    sn_figure_part *parts;
} sn_figure;

/* Places the meshes as a glTF viewer would. `pose` has one transform a joint; NULL is at rest. */
sn_figure sn_figure_build(sn_job *job, const sinew_character *character,
                          const sinew_transform *pose);

/* One unit normal a vertex: the file's, placed likewise, or else computed. */
vec3 *sn_figure_normals(sn_job *job, const sinew_character *character, const sn_figure *figure,
                        const sinew_transform *pose);

/* The character's own weights, with joints numbered as in its skeleton. A mesh without a skin
   follows the nearest joint above it; if there is none, its weights are zero. */
sn_weights sn_figure_weights(sn_job *job, const sinew_character *character,
                             const sn_figure *figure);

const sn_vertices *sn_span_vertices(const sinew_character *character, const sn_figure_span *span);

/* Places the vertices of one node: by its skin's matrices, or else by its own. */
typedef struct sn_placer {
    const affine *palette; /* NULL without a skin */
    affine whole;          /* for vertices without weight */
} sn_placer;

sn_placer sn_placer_for(sn_job *job, const sinew_character *character, const affine *world,
                        int node);
affine sn_placer_matrix(const sn_placer *placer, const sn_vertices *vertices, uint32_t vertex);

#endif
