/* A k-d tree over points. Queries change nothing, so threads may share it. */
#ifndef SN_GEOMETRY_POINT_TREE_H
#define SN_GEOMETRY_POINT_TREE_H

#include "base/job.h"
#include "base/vec3.h"
#include "geometry/filter.h"

typedef struct sn_point_tree sn_point_tree;

typedef struct sn_near_point {
    uint32_t index;
    float distance;
} sn_near_point;

/* Copies the points into one block of scratch memory. There may be none. */
sn_point_tree *sn_point_tree_build(sn_job *job, const vec3 *points, uint32_t count);

/* The nearest point within `radius` (INFINITY: anywhere); its index is SN_NONE if there is none. */
sn_near_point sn_nearest_point(const sn_point_tree *tree, vec3 point, float radius,
                               const sn_filter *filter);

/* Up to `most` points within `radius`, the nearest first. Returns how many it found. */
uint32_t sn_nearest_points(const sn_point_tree *tree, vec3 point, float radius,
                           const sn_filter *filter, sn_near_point *found, uint32_t most);

/* Calls `visit` for each point within `radius`. */
void sn_visit_points(const sn_point_tree *tree, vec3 point, float radius,
                     void (*visit)(void *user, sn_near_point found), void *user);

#endif
