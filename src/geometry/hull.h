/* Convex hulls and intersections of half-spaces, by Qhull (Barber, Dobkin and Huhdanpaa, 1996). */
#ifndef SN_GEOMETRY_HULL_H
#define SN_GEOMETRY_HULL_H

#include "base/job.h"
#include "geometry/eigen.h"

typedef struct sn_hull {
    const vec3 *points;
    uint32_t triangle_count; /* 0 if there is no hull, as of fewer than four points */
    uint32_t *triangles;     /* among `points`, facing outward */
} sn_hull;

/* Borrows the points. Flat ones get a hull with two sides. */
sn_hull sn_convex_hull(sn_job *job, const vec3 *points, uint32_t count);

/* The points x with dot(normal, x) <= offset; `normal` has unit length. */
typedef struct sn_half_space {
    vec3 normal;
    float offset;
} sn_half_space;

/* The intersection, which must be bounded. It has no triangles unless a ball of radius `margin`
   is found to fit into it; the search starts at `guess`. */
sn_hull sn_intersect_half_spaces(sn_job *job, const sn_half_space *spaces, uint32_t count,
                                 vec3 guess, float margin);

/* The centroid and the principal axes of the hull's faces, weighted by area, so that they do not
   depend on how densely the points lie (Gottschalk, 2000). False if the hull has no area. */
bool sn_hull_moments(const sn_hull *hull, vec3 *centroid, sn_eigen *eigen);

#endif
