/* The steps by which surface.c turns a figure into a surface, in their order. */
#ifndef SN_GEOMETRY_SURFACE_DRAFT_H
#define SN_GEOMETRY_SURFACE_DRAFT_H

#include "geometry/sides.h"
#include "geometry/surface.h"
#include "geometry/triangle_tree.h"

/* A mesh under repair. The steps replace its arrays, so they free their scratch block by block or
   release it before they do. */
typedef struct sn_draft {
    const sn_figure *figure;
    uint32_t vertex_count, triangle_count;
    vec3 *positions; /* the figure's times `scale`, which is a power of two and so loses nothing */
    double scale;
    uint32_t *triangles;
    uint32_t *sources; /* each triangle's in the figure */
    uint32_t *homes;   /* for each vertex of the figure, the one that stands for it, or SN_NONE */
    uint32_t *rings;   /* kept by sn_draft_rings(); NULL when out of date */
} sn_draft;

/* surface_draft.c */
const uint32_t *sn_draft_rings(sn_job *job, sn_draft *draft);
void sn_draft_forget_rings(sn_job *job, sn_draft *draft);
bool sn_draft_has_border(sn_job *job, sn_draft *draft);
/* The root of the area: a size that neither the axes nor far specks change. */
float sn_draft_span(const sn_draft *draft);
void sn_draft_drop(sn_job *job, sn_draft *draft, const bool *dropped_triangles);
void sn_draft_flip(sn_job *job, sn_draft *draft, const bool *flipped_triangles);
/* Drops unused vertices and numbers the rest as the triangles meet them. Returns the new numbers
   of the old vertices, and leaves `homes` to the caller. */
uint32_t *sn_draft_renumber(sn_job *job, sn_draft *draft);
void sn_draft_move_homes(sn_draft *draft, const uint32_t *numbers);

/* Patches: the pieces that manifold edges hold together. */
typedef struct sn_patches {
    uint32_t count;
    uint32_t *of_triangle;
} sn_patches;

sn_patches sn_draft_patches(sn_job *job, sn_draft *draft);

/* Shells: the connected pieces, by falling area. */
typedef struct sn_shells {
    uint32_t count;
    uint32_t *of_vertex, *of_triangle;
    float *areas;
} sn_shells;

sn_shells sn_draft_shells(sn_job *job, const sn_draft *draft);

/* surface_weld.c: one vertex a place, and only triangles with three of them. */
sn_draft sn_weld(sn_job *job, const sn_figure *figure);
vec3 sn_draft_from_model(const sn_draft *draft, vec3 point);

/* surface_clean.c. Where two solids share a few faces, `keep_walls` leaves each its own; the
   result tells whether any did. */
bool sn_drop_duplicates(sn_job *job, sn_draft *draft, bool keep_walls);
void sn_cut_strays(sn_job *job, sn_draft *draft);

/* surface_orient.c: each patch one way, and outward if it is closed. */
void sn_orient_patches(sn_job *job, sn_draft *draft);

/* surface_holes.c: false if there are none. A filling may repeat a triangle. */
bool sn_fill_pinholes(sn_job *job, sn_draft *draft);

/* surface_separate.c: gives closed parts that merely touch their own vertices again. */
void sn_separate_solids(sn_job *job, sn_draft *draft);

/* surface_simplify.c: false if the draft is not dense. Homes end up near their vertices. */
bool sn_simplify(sn_job *job, sn_draft *draft, uint32_t wanted);

/* surface_refine.c: splits long edges, until flat areas too have their share of `wanted` vertices.
 */
void sn_refine(sn_job *job, sn_draft *draft, uint32_t wanted);

/* surface_orient.c: open patches too. False if none had to turn. */
bool sn_turn_outward(sn_job *job, sn_draft *draft, const sn_triangle_tree *tree);

/* surface_join.c: edges that make one piece of the shells. */
typedef struct sn_join {
    sn_edge edge;
    float gap; /* between the shells, which is less than the edge is long */
    bool touches;
} sn_join;

typedef SN_ARRAY(sn_join) sn_joins;

sn_joins sn_join_shells(sn_job *job, const sn_draft *draft, const sn_shells *shells,
                        const sn_triangle_tree *tree);

/* surface_debris.c: drops specks and inner shells. False if there are none. */
bool sn_drop_debris(sn_job *job, sn_draft *draft, const sn_shells *shells, const sn_joins *joins);

/* surface_anchors.c */
sn_anchor *sn_anchor_figure(sn_job *job, const sn_draft *draft, bool simplified);

#endif
