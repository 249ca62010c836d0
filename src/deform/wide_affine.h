/* Affine matrices with a column in each of four vector registers, for a palette's many products. */
#ifndef SN_DEFORM_WIDE_AFFINE_H
#define SN_DEFORM_WIDE_AFFINE_H

#include "base/transform.h"

#include <string.h>

/* The fourth lane is 0. Every target has such vectors, or the compiler makes do without. */
typedef float wide_column __attribute__((vector_size(16), aligned(4)));

typedef struct wide_affine {
    wide_column x, y, z, origin;
} wide_affine;

static inline wide_column widen_vec3(vec3 v) { return (wide_column){v.x, v.y, v.z, 0}; }
static inline vec3 narrow_vec3(wide_column v) { return (vec3){v[0], v[1], v[2]}; }

static inline wide_affine widen_affine(affine m) {
    return (wide_affine){widen_vec3(m.x), widen_vec3(m.y), widen_vec3(m.z), widen_vec3(m.origin)};
}

static inline affine narrow_affine(wide_affine m) {
    return (affine){narrow_vec3(m.x), narrow_vec3(m.y), narrow_vec3(m.z), narrow_vec3(m.origin)};
}

static inline wide_column wide_vector(wide_affine m, wide_column v) {
    return m.x * v[0] + m.y * v[1] + m.z * v[2];
}

static inline wide_affine wide_mul(wide_affine a, wide_affine b) {
    return (wide_affine){wide_vector(a, b.x), wide_vector(a, b.y), wide_vector(a, b.z),
                         wide_vector(a, b.origin) + a.origin};
}

static inline wide_affine wide_rigid_inverse(wide_affine m) {
    wide_affine inverse = {.x = {m.x[0], m.y[0], m.z[0], 0},
                           .y = {m.x[1], m.y[1], m.z[1], 0},
                           .z = {m.x[2], m.y[2], m.z[2], 0}};
    inverse.origin = -wide_vector(inverse, m.origin);
    return inverse;
}

/* As the twelve floats of an affine. */
static inline void wide_store(float *values, wide_affine m) {
    memcpy(values, &m.x, sizeof m.x);
    memcpy(values + 3, &m.y, sizeof m.y);
    wide_column last = {m.z[2], m.origin[0], m.origin[1], m.origin[2]};
    memcpy(values + 6, &m.z, sizeof m.z);
    memcpy(values + 8, &last, sizeof last);
}

#endif
