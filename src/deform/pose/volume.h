/* The volume of a mesh that may be open and cut along seams. */
#ifndef SN_DEFORM_POSE_VOLUME_H
#define SN_DEFORM_POSE_VOLUME_H

#include "base/job.h"
#include "base/vec3.h"

/* An edge that only one triangle has, in that triangle's direction. */
typedef struct sn_rim_edge {
    uint32_t from, to, hole;
} sn_rim_edge;

/* Triangles, and the holes that a fan from each one's middle closes. It fits any pose. */
typedef struct sn_solid {
    size_t triangle_count, rim_count;
    const uint32_t *triangles;
    sn_rim_edge *rims; /* by hole */
} sn_solid;

/* Vertices at one place count as one. Borrows `triangles`. */
sn_solid sn_solid_build(sn_job *job, const vec3 *positions, size_t vertex_count,
                        const uint32_t *triangles, size_t triangle_count);

/* Negative if the triangles face inward. */
double sn_solid_volume(const sn_solid *solid, const vec3 *positions);

#endif
