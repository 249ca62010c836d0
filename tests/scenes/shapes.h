/* Simple solids for tests and benchmarks. Each call adds one to a mesh, facing outward. */
#ifndef SCENES_SHAPES_H
#define SCENES_SHAPES_H

#include "geometry/surface.h"

/* Empty when zeroed. It lives in the job's scratch memory. */
typedef struct test_shape {
    SN_ARRAY(vec3) positions;
    SN_ARRAY(uint32_t) indices;   /* three a triangle */
    SN_ARRAY(uint32_t) part_ends; /* the triangles up to the end of each solid */
} test_shape;

/* `around` is the number of vertices in a ring; rings lie about as far apart as those do. */
void shape_add_capsule(sn_job *job, test_shape *shape, vec3 from, vec3 to, float radius,
                       int around);
void shape_add_sphere(sn_job *job, test_shape *shape, vec3 centre, float radius, int around);
/* Open at both ends. */
void shape_add_tube(sn_job *job, test_shape *shape, vec3 from, vec3 to, float radius, int around);
/* Lies level, with its hole along Y. */
void shape_add_torus(sn_job *job, test_shape *shape, vec3 centre, float ring_radius, float radius,
                     int around);
/* Each face is a grid of `cells` by `cells` with vertices of its own, so its edges are seams. */
void shape_add_box(sn_job *job, test_shape *shape, box3 box, int cells);

typedef struct test_limb {
    vec3 from, to;
    float radius;
} test_limb;

/* One closed skin around all the capsules, with edges about as long as `spacing`. */
void shape_add_limbs(sn_job *job, test_shape *shape, const test_limb *limbs, int limb_count,
                     float spacing);
/* Limbs of length 1 and radius 0.12 in the XY plane, the first along +Y, from a ball of radius 0.25
   at the origin. */
void shape_add_star(sn_job *job, test_shape *shape, int limb_count, float spacing);
vec3 shape_star_tip(int limb, int limb_count);

/* Moves all that has been added. */
void shape_transform(test_shape *shape, sinew_transform transform);

/* A part a solid. It shares the shape's arrays. */
sn_figure shape_figure(sn_job *job, const test_shape *shape);
sn_surface shape_surface(sn_job *job, const test_shape *shape);
/* One mesh, without a skeleton. The job destroys it. */
const sinew_character *shape_character(sn_job *job, const test_shape *shape);

#endif
