/* Scalars, vectors and boxes. */
#ifndef SN_BASE_VEC3_H
#define SN_BASE_VEC3_H

#include <float.h>
#include <math.h>
#include <sinew/base.h>

#define SN_PI 3.14159265358979323846f

typedef sinew_vec3 vec3;

typedef struct box3 {
    vec3 low, high;
} box3;

/* Unlike fminf and fmaxf these compile to one instruction; they do not skip NaN. */
static inline float sn_min(float a, float b) { return a < b ? a : b; }
static inline float sn_max(float a, float b) { return a > b ? a : b; }
static inline float sn_clamp(float x, float low, float high) {
    return sn_min(sn_max(x, low), high);
}
static inline float sn_lerp(float a, float b, float t) { return a + (b - a) * t; }
static inline float sn_square(float x) { return x * x; }
static inline float sn_radians(float degrees) { return degrees * (SN_PI / 180); }
static inline float sn_degrees(float radians) { return radians * (180 / SN_PI); }
static inline int sn_min_int(int a, int b) { return a < b ? a : b; }
static inline int sn_max_int(int a, int b) { return a > b ? a : b; }

/* 0 at `from`, 1 at `to`, and level at both. */
static inline float sn_smoothstep(float from, float to, float x) {
    float t = sn_clamp((x - from) / (to - from), 0, 1);
    return t * t * (3 - 2 * t);
}

static inline vec3 vec3_add(vec3 a, vec3 b) { return (vec3){a.x + b.x, a.y + b.y, a.z + b.z}; }
static inline vec3 vec3_sub(vec3 a, vec3 b) { return (vec3){a.x - b.x, a.y - b.y, a.z - b.z}; }
static inline vec3 vec3_mul(vec3 a, vec3 b) { return (vec3){a.x * b.x, a.y * b.y, a.z * b.z}; }
static inline vec3 vec3_scale(vec3 a, float s) { return (vec3){a.x * s, a.y * s, a.z * s}; }
static inline vec3 vec3_negate(vec3 a) { return (vec3){-a.x, -a.y, -a.z}; }
static inline vec3 vec3_add_scaled(vec3 a, vec3 b, float s) {
    return vec3_add(a, vec3_scale(b, s));
}
static inline vec3 vec3_lerp(vec3 a, vec3 b, float t) {
    return vec3_add_scaled(a, vec3_sub(b, a), t);
}
static inline float vec3_dot(vec3 a, vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static inline float vec3_length(vec3 a) { return sqrtf(vec3_dot(a, a)); }
static inline float vec3_distance(vec3 a, vec3 b) { return vec3_length(vec3_sub(a, b)); }
static inline float vec3_distance_squared(vec3 a, vec3 b) {
    return vec3_dot(vec3_sub(a, b), vec3_sub(a, b));
}
static inline float vec3_at(vec3 a, int axis) { return axis == 0 ? a.x : axis == 1 ? a.y : a.z; }
static inline vec3 vec3_axis(int axis) {
    return (vec3){axis == 0 ? 1.f : 0, axis == 1 ? 1.f : 0, axis == 2 ? 1.f : 0};
}
static inline bool vec3_is_finite(vec3 a) {
    return isfinite(a.x) && isfinite(a.y) && isfinite(a.z);
}
static inline vec3 vec3_min(vec3 a, vec3 b) {
    return (vec3){sn_min(a.x, b.x), sn_min(a.y, b.y), sn_min(a.z, b.z)};
}
static inline vec3 vec3_max(vec3 a, vec3 b) {
    return (vec3){sn_max(a.x, b.x), sn_max(a.y, b.y), sn_max(a.z, b.z)};
}

static inline vec3 vec3_cross(vec3 a, vec3 b) {
    return (vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* The fallback serves for what is too short to have a direction, and for what has overflowed. */
static inline vec3 vec3_unit_or(vec3 a, vec3 fallback) {
    float length = vec3_length(a);
    return length > 1e-18f && length < INFINITY ? vec3_scale(a, 1 / length) : fallback;
}

/* The zero vector stays zero. */
static inline vec3 vec3_unit(vec3 a) { return vec3_unit_or(a, (vec3){0, 0, 0}); }
static inline vec3 vec3_direction(vec3 from, vec3 to) { return vec3_unit(vec3_sub(to, from)); }

/* The part of `a` at right angles to the unit vector `axis`. */
static inline vec3 vec3_reject(vec3 a, vec3 axis) {
    return vec3_add_scaled(a, axis, -vec3_dot(a, axis));
}

/* Some unit vector at right angles to `a`. */
static inline vec3 vec3_perpendicular(vec3 a) {
    vec3 across = fabsf(a.x) > fabsf(a.z) ? (vec3){-a.y, a.x, 0} : (vec3){0, -a.z, a.y};
    return vec3_unit_or(across, vec3_axis(0));
}

/* Radians, 0 to pi; accurate for small angles too. */
static inline float vec3_angle(vec3 a, vec3 b) {
    return atan2f(vec3_length(vec3_cross(a, b)), vec3_dot(a, b));
}

/* Where `point` projects onto the line: 0 at `from`, 1 at `to`. The papers call it delta. */
static inline float sn_projection(vec3 point, vec3 from, vec3 to) {
    vec3 span = vec3_sub(to, from);
    float squared = vec3_dot(span, span);
    return squared > 0 ? vec3_dot(vec3_sub(point, from), span) / squared : 0;
}

static inline vec3 sn_nearest_on_segment(vec3 point, vec3 from, vec3 to) {
    return vec3_lerp(from, to, sn_clamp(sn_projection(point, from, to), 0, 1));
}

/* As long as twice the triangle's area. */
static inline vec3 sn_triangle_normal(vec3 a, vec3 b, vec3 c) {
    return vec3_cross(vec3_sub(b, a), vec3_sub(c, a));
}

static inline box3 box3_empty(void) {
    return (box3){{FLT_MAX, FLT_MAX, FLT_MAX}, {-FLT_MAX, -FLT_MAX, -FLT_MAX}};
}
static inline box3 box3_include(box3 box, vec3 point) {
    return (box3){vec3_min(box.low, point), vec3_max(box.high, point)};
}
static inline vec3 box3_centre(box3 box) { return vec3_lerp(box.low, box.high, 0.5f); }
static inline vec3 box3_size(box3 box) { return vec3_sub(box.high, box.low); }

static inline float box3_longest_side(box3 box) {
    vec3 size = box3_size(box);
    return sn_max(size.x, sn_max(size.y, size.z));
}

static inline box3 box3_around(const vec3 *points, size_t count) {
    box3 box = box3_empty();
    for (size_t i = 0; i < count; i++)
        box = box3_include(box, points[i]);
    return box;
}

#endif
