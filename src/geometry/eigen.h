/* Symmetric 3 x 3 matrices, such as covariances, and their principal axes. */
#ifndef SN_GEOMETRY_EIGEN_H
#define SN_GEOMETRY_EIGEN_H

#include "base/vec3.h"

typedef struct sn_symmetric {
    double xx, xy, xz, yy, yz, zz;
} sn_symmetric;

typedef struct sn_eigen {
    double values[3]; /* falling */
    vec3 axes[3];     /* unit, at right angles, right-handed */
} sn_eigen;

/* Adds `weight` times the outer product of `v` with itself. */
static inline void sn_symmetric_add(sn_symmetric *m, vec3 v, double weight) {
    m->xx += weight * v.x * v.x;
    m->xy += weight * v.x * v.y;
    m->xz += weight * v.x * v.z;
    m->yy += weight * v.y * v.y;
    m->yz += weight * v.y * v.z;
    m->zz += weight * v.z * v.z;
}

sn_eigen sn_symmetric_eigen(sn_symmetric m);

/* The axes of the points' covariance, whose values are variances. `weights` may be NULL. */
sn_eigen sn_principal_axes(const vec3 *points, const float *weights, size_t count, vec3 *mean);

#endif
