/* The parts of a surface as the paper's components: a tree of them, joined at their boundaries. */
#ifndef SN_SKELETON_PRINCIPAL_AXIS_COMPONENTS_H
#define SN_SKELETON_PRINCIPAL_AXIS_COMPONENTS_H

#include "geometry/oriented_box.h"
#include "skeleton/principal_axis/principal_axis.h"

/* A point where two parts meet. */
typedef struct sn_contact {
    uint32_t parts[2];
    vec3 point;
    float length;   /* of boundary that it stands for */
    bool is_shared; /* a vertex of both, not a join between shells */
} sn_contact;

/* Sets of triangles with one label, the specks among them joined to a neighbour. */
typedef struct sn_division {
    uint32_t count, contact_count;
    uint32_t *parts; /* one a triangle */
    sn_groups triangles;
    float *areas;
    sn_contact *contacts;
} sn_division;

/* With `into_pieces`, triangles of one label that do not hang together are always different parts;
 * otherwise only if they lie apart. */
sn_division sn_divide_surface(sn_job *job, const sn_surface *surface, const uint32_t *labels,
                              bool into_pieces);

/* A part's vertices. `marks` has a number for each of the surface's, zeroed before the first call.
 */
vec3 *sn_part_points(sn_job *job, const sn_surface *surface, const sn_division *division,
                     uint32_t part, uint32_t *marks, uint32_t *count);

typedef struct sn_component {
    uint32_t part;
    uint32_t point_count;
    vec3 *points;
    vec3 centre; /* of its kernel if it is star-shaped, and otherwise of its hull */
    sn_oriented_box box;
    int parent;                   /* -1 at the root */
    int first_child, child_count; /* children follow each other */
    vec3 joint;                   /* the centroid of its boundary with the parent */
} sn_component;

/* One for each part, parents first. */
sn_component *sn_build_components(sn_job *job, const sn_surface *surface,
                                  const sn_division *division);

/* Turns the components' axes (section 5), and fits their boxes anew. */
void sn_refine_components(sn_component *components, int count, const sn_axis_options *options);

/* A joint boundary's centroid, seen from a principal axis. */
typedef struct sn_axis_point {
    vec3 position;
    float along; /* of its projection, within the axis's ends */
    float link;  /* of the link point of its group */
    int child;   /* -1 for the boundary with the parent */
} sn_axis_point;

/* The line through `origin`, from `ends[0]`, at most 0, to `ends[1]`, at least 0. */
typedef struct sn_axis_segment {
    vec3 origin, direction;
    float ends[2];
} sn_axis_segment;

/* Sorts the points along the axis and sets their `along` and `link` (section 4.2.1). */
void sn_group_on_axis(sn_job *job, const sn_axis_segment *axis, sn_axis_point *points, int count);

#endif
