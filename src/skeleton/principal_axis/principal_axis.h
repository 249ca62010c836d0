/*
 * A skeleton from the parts of a surface: each part's principal axis, linked to the centroids of
 * its joint boundaries. After Vasilakis and Fudos, "Skeletal rigid skinning with blending patches
 * on the GPU", sections 3 to 5.
 */
#ifndef SN_SKELETON_PRINCIPAL_AXIS_H
#define SN_SKELETON_PRINCIPAL_AXIS_H

#include "geometry/surface.h"
#include "skeleton/curve.h"

/* What a part's joint boundaries are linked to. */
typedef enum sn_axis_method {
    SN_AXIS_PRINCIPAL, /* points on its principal axis */
    SN_AXIS_CENTROID,  /* its kernel's centroid */
    SN_AXIS_BOUNDARY   /* each other */
} sn_axis_method;

typedef enum sn_axis_refinement {
    SN_REFINE_BOTH,
    SN_REFINE_LOCAL,        /* axes turn toward the part's boundaries */
    SN_REFINE_HIERARCHICAL, /* axes turn toward the parent's */
    SN_REFINE_NONE
} sn_axis_refinement;

/* Zero selects each default. */
typedef struct sn_axis_options {
    sn_axis_method method;
    sn_axis_refinement refinement;
    float largest_turn; /* radians by which one refinement may turn the axes; 0: 10 degrees */
    bool minor_axes;    /* adds the four ends of each part's other two axes, as twigs */
} sn_axis_options;

/* `labels` has any number for each triangle; triangles with the same one make a part. The curve has
   few nodes, one at each joint boundary among them, and straight stretches between them. */
sn_curve sn_principal_axis_curve(sn_job *job, const sn_surface *surface, const uint32_t *labels,
                                 const sn_axis_options *options);

/* Labels from the file's objects and groups; NULL if those do not divide the body into limbs, as
   when there are few of them or they are its materials or clothes. */
uint32_t *sn_file_part_labels(sn_job *job, const sn_surface *surface);

/* Labels from a region for each vertex: the one that most of a triangle's corners have. Regions
 * that are mere slices or scraps, as of a spine, are merged. */
uint32_t *sn_labels_from_regions(sn_job *job, const sn_surface *surface, const uint16_t *regions);

#endif
