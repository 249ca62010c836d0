/* Planes in which a shape mirrors itself. */
#ifndef SN_SKELETON_MIRROR_H
#define SN_SKELETON_MIRROR_H

#include "geometry/voxel_solid.h"

typedef struct sn_mirror {
    vec3 normal;
    float offset; /* of the plane from the origin, along the normal */
    float match;  /* 1 for a perfect mirror image; about 0.5 by chance */
} sn_mirror;

/* The best first. A plain figure mirrors front to back too, so only its limbs can tell which
 * counts. */
typedef struct sn_mirrors {
    int count;
    sn_mirror planes[3];
} sn_mirrors;

sn_mirrors sn_find_mirrors(sn_job *job, const sn_solid *solid);

static inline float sn_mirror_height(const sn_mirror *mirror, vec3 point) {
    return vec3_dot(mirror->normal, point) - mirror->offset;
}

static inline vec3 sn_mirror_point(const sn_mirror *mirror, vec3 point) {
    return vec3_add_scaled(point, mirror->normal, -2 * sn_mirror_height(mirror, point));
}

static inline vec3 sn_mirror_vector(const sn_mirror *mirror, vec3 vector) {
    return vec3_add_scaled(vector, mirror->normal, -2 * vec3_dot(mirror->normal, vector));
}

static inline vec3 sn_mirror_onto(const sn_mirror *mirror, vec3 point) {
    return vec3_add_scaled(point, mirror->normal, -sn_mirror_height(mirror, point));
}

#endif
