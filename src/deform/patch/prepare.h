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
} sn_patch_body;

sn_patch_body sn_patch_divide(sn_job *job, const sinew_character *character,
                              const sinew_patch_options *options);

typedef struct sn_patch_crossing {
    uint32_t ends[2]; /* the places in the parent and in the child; SN_NONE at a junction */
    float along;      /* from the first to the second */
    vec3 position;
    uint32_t boundary; /* at a junction, any of the three */
} sn_patch_crossing;

/* A segment before the mesh is cut. */
typedef struct sn_patch_stretch {
    uint32_t crossings[2];
    uint32_t triangle, boundary;
    vec3 across;    /* unit: along the surface, from the parent into the child */
    float openness; /* as in a link */
} sn_patch_stretch;

/* The boundaries between the parts, as smooth lines over the triangles. */
typedef struct sn_patch_outline {
    uint32_t crossing_count, stretch_count, boundary_count;
    sn_patch_crossing *crossings;
    uint32_t *edge_crossings;    /* one a slot of the body's edges, or SN_NONE */
    sn_patch_stretch *stretches; /* by triangle; three to a junction, which is then an end */
    sn_patch_boundary *boundaries;
    sn_groups boundary_stretches;
} sn_patch_outline;

sn_patch_outline sn_patch_trace(sn_job *job, const sn_patch_body *body);

/* Completes the boundaries and their stretches, and returns the parts' boxes. Warns of each joint
   that cannot be patched. */
affine *sn_patch_survey(sn_job *job, const sn_patch_body *body, sn_patch_outline *outline);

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
