/* The steps from a character to the mesh that frames are built from. All use scratch memory. */
#ifndef SN_DEFORM_PATCH_PREPARE_H
#define SN_DEFORM_PATCH_PREPARE_H

#include "deform/patch/patcher.h"
#include "model/figure.h"

/* A figure with its vertices welded into places, each of which belongs to one joint's part. */
typedef struct sn_patch_body {
    const sinew_skeleton *skeleton;
    const affine *rest; /* one a joint, in model space */
    sn_figure figure;
    uint32_t place_count;
    uint32_t *places;    /* one a vertex */
    uint32_t *triangles; /* the figure's, as places */
    vec3 *positions;     /* one a place */
    uint32_t *parts;     /* one a place */
    sn_graph edges;      /* between places */
    /* Optional: each place's distance from the line that its boundary should follow; -1 if unknown.
     */
    float *margins;
} sn_patch_body;

sn_patch_body sn_patch_divide(sn_job *job, const sinew_character *character,
                              const sinew_patch_options *options);

/* Changes the parts near their boundaries, and sets the margins. */
void sn_patch_straighten(sn_job *job, sn_patch_body *body);

typedef struct sn_patch_crossing {
    uint32_t ends[2]; /* the places in the parent and in the child; SN_NONE at a junction */
    float along;      /* from the first to the second */
    vec3 position;
    uint32_t boundary; /* SN_NONE at a junction where every patch ends */
} sn_patch_crossing;

/* A segment before the mesh is cut. */
typedef struct sn_patch_stretch {
    uint32_t crossings[2];
    uint32_t triangle, boundary;
    vec3 across;    /* unit: along the surface, from the parent into the child */
    float openness; /* as in a link */
} sn_patch_stretch;

/* A part's place in the tree that the rings make. */
typedef struct sn_patch_branch {
    uint32_t ring; /* toward the root; SN_NONE there */
    uint32_t depth;
} sn_patch_branch;

/* The boundaries between the parts, as smooth lines over the triangles. */
typedef struct sn_patch_outline {
    uint32_t crossing_count, stretch_count, boundary_count;
    sn_patch_crossing *crossings;
    uint32_t first_junction;  /* the junctions are the last crossings */
    uint32_t *edge_crossings; /* one a slot of the body's edges, or SN_NONE */
    /* By triangle; three where a junction is their common end. After these come repeats, for the
   rings that a stretch lies on besides the one that patches it. */
    sn_patch_stretch *stretches;
    sn_patch_boundary *boundaries;
    sn_groups boundary_stretches;
    sn_patch_branch *tree; /* one a joint, once the rings are closed */
} sn_patch_outline;

/* With a boundary for each pair of parts that touch. */
sn_patch_outline sn_patch_trace(sn_job *job, const sn_patch_body *body);

/* Turns those, once surveyed, into a boundary for each joint, which must be surveyed again. */
void sn_patch_close_rings(sn_job *job, const sn_patch_body *body, sn_patch_outline *outline);

bool sn_patch_is_on_child_side(const sn_patch_outline *rings, uint32_t ring, uint32_t part);

/* The first `count` stretches, by boundary. */
sn_groups sn_patch_group_stretches(sn_job *job, const sn_patch_outline *outline, size_t count);

static inline uint32_t sn_patch_junction_of(const sn_patch_outline *outline,
                                            const sn_patch_stretch *stretch) {
    return stretch->crossings[outline->crossings[stretch->crossings[1]].ends[0] == SN_NONE];
}

/* Completes the stretches, and the boundaries but for their axes and shares. */
void sn_patch_survey(sn_job *job, const sn_patch_body *body, sn_patch_outline *outline);

/* Returns the parts' boxes, as the mesh holds them, and sets the boundaries' axes and shares. */
affine *sn_patch_fit_boxes(sn_job *job, const sn_patch_body *body, sn_patch_outline *outline);

/* The mesh without its links and boxes. Cuts are numbered as the crossings are, and segments as
   the stretches. `normals` has one for each of the figure's vertices. */
sn_patch_mesh sn_patch_cut_mesh(sn_job *job, const sn_patch_body *body,
                                const sn_patch_outline *outline, const vec3 *normals);

void sn_patch_link_sites(sn_job *job, const sn_patch_body *body, const sn_patch_outline *outline,
                         sn_patch_mesh *mesh);

/* For each joint, the longest boundary that turns about it; SN_NONE if there is none. */
uint32_t *sn_patch_main_boundaries(sn_job *job, const sn_patch_boundary *boundaries, uint32_t count,
                                   int joint_count);

/* Sorts the numbers; 0 if there are none. */
float sn_patch_median(float *values, size_t count);

#endif
