/* Boxes around triangles, for rays and distances. Queries change nothing, so threads may share it.
 */
#ifndef SN_GEOMETRY_TRIANGLE_TREE_H
#define SN_GEOMETRY_TRIANGLE_TREE_H

#include "base/job.h"
#include "base/vec3.h"
#include "geometry/filter.h"

typedef struct sn_triangle_tree sn_triangle_tree;

typedef struct sn_hit {
    uint32_t triangle; /* SN_NONE: nothing was found, and `distance` is INFINITY */
    float distance;
    vec3 point;
    float shares[3];  /* `point` as a blend of the triangle's corners */
    bool from_behind; /* the ray, or the point, came from the side that the normal does not face */
} sn_hit;

/* Copies the triangles into one block of scratch memory. There may be none. */
sn_triangle_tree *sn_triangle_tree_build(sn_job *job, const vec3 *positions,
                                         const uint32_t *triangles, uint32_t triangle_count);

/* The first triangle, from either side, beyond `origin` and before `reach` (INFINITY: anywhere).
   Distances are in lengths of `direction`. Rays do not slip between neighbouring triangles. */
sn_hit sn_cast_ray(const sn_triangle_tree *tree, vec3 origin, vec3 direction, float reach,
                   const sn_filter *filter);

/* Whether no triangle lies between the two points. Those that touch only the ends, within a
   ten-thousandth of the length, do not count, so a vertex is not hidden by its own triangles. */
bool sn_segment_is_clear(const sn_triangle_tree *tree, vec3 from, vec3 to, const sn_filter *filter);

/* The nearest point of any triangle within `radius` (INFINITY: anywhere). */
sn_hit sn_closest_point(const sn_triangle_tree *tree, vec3 point, float radius,
                        const sn_filter *filter);

/* The same, but of points that are about equally close, as mirror images are, that on the first
   triangle. So rounding does not choose, and turning the character changes nothing. */
sn_hit sn_first_closest_point(const sn_triangle_tree *tree, vec3 point, float radius,
                              const sn_filter *filter);

#endif
