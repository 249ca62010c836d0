/* Rotations and affine matrices. Angles are in radians; a product applies its right factor first.
 */
#ifndef SN_BASE_TRANSFORM_H
#define SN_BASE_TRANSFORM_H

#include "base/vec3.h"

typedef sinew_quat quat;
typedef sinew_affine affine;

static inline quat quat_identity(void) { return (quat){0, 0, 0, 1}; }
static inline quat quat_inverse(quat q) { return (quat){-q.x, -q.y, -q.z, q.w}; }
static inline quat quat_scale(quat q, float s) {
    return (quat){q.x * s, q.y * s, q.z * s, q.w * s};
}
static inline vec3 quat_vector(quat q) { return (vec3){q.x, q.y, q.z}; }
static inline float quat_dot(quat a, quat b) {
    return a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w;
}

static inline quat quat_unit(quat q) {
    float length = sqrtf(quat_dot(q, q));
    return length > 1e-18f ? quat_scale(q, 1 / length) : quat_identity();
}

static inline quat quat_mul(quat a, quat b) {
    return (quat){a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
                  a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x,
                  a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w,
                  a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z};
}

static inline vec3 quat_rotate(quat q, vec3 v) {
    vec3 twice = vec3_scale(vec3_cross(quat_vector(q), v), 2);
    return vec3_add(vec3_add_scaled(v, twice, q.w), vec3_cross(quat_vector(q), twice));
}

static inline quat quat_about(vec3 unit_axis, float angle) {
    vec3 part = vec3_scale(unit_axis, sinf(angle / 2));
    return (quat){part.x, part.y, part.z, cosf(angle / 2)};
}

/* 0 to pi. */
static inline float quat_angle(quat q) {
    return 2 * atan2f(vec3_length(quat_vector(q)), fabsf(q.w));
}

/* The shortest turn from one direction to another; neither needs unit length. */
quat sn_quat_between(vec3 from, vec3 to);
/* Along the shorter arc. */
quat sn_quat_slerp(quat a, quat b, float t);
/* The angle, -pi to pi, of the twist in q = swing * twist. */
float sn_quat_twist(quat q, vec3 unit_axis);
/* From three orthonormal, right-handed axes. */
quat sn_quat_from_axes(vec3 x, vec3 y, vec3 z);

static inline affine affine_identity(void) {
    return (affine){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}};
}

static inline vec3 affine_vector(affine m, vec3 v) {
    return vec3_add_scaled(vec3_add_scaled(vec3_scale(m.x, v.x), m.y, v.y), m.z, v.z);
}

static inline vec3 affine_point(affine m, vec3 p) {
    return vec3_add(affine_vector(m, p), m.origin);
}
static inline float affine_determinant(affine m) { return vec3_dot(m.x, vec3_cross(m.y, m.z)); }

static inline affine affine_mul(affine a, affine b) {
    return (affine){affine_vector(a, b.x), affine_vector(a, b.y), affine_vector(a, b.z),
                    affine_point(a, b.origin)};
}

static inline sinew_transform transform_identity(void) {
    return (sinew_transform){{0, 0, 0}, {0, 0, 0, 1}, {1, 1, 1}};
}

affine sn_affine_from_transform(sinew_transform transform);
/* Drops shear; a mirror becomes a negative x scale. */
sinew_transform sn_transform_from_affine(affine m);
/* The frame `child` relative to `parent`, with a scale of exactly one. Both must be rigid. */
sinew_transform sn_rigid_between(affine parent, affine child);
/* The identity if `m` is singular. */
affine sn_affine_inverse(affine m);
/* Carries normals as `m` carries points, up to their length; right for mirrors too. */
affine sn_affine_for_normals(affine m);

#endif
