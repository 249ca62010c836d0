/* Measures of single triangles and boxes. */
#ifndef SN_GEOMETRY_PRIMITIVES_H
#define SN_GEOMETRY_PRIMITIVES_H

#include "base/vec3.h"

/* Corner 3t + k is the k-th of triangle t, and names the side from there to the next corner. */
static inline uint32_t sn_next_corner(uint32_t corner) {
    return corner + 1 - 3 * (corner % 3 == 2);
}
static inline uint32_t sn_previous_corner(uint32_t corner) {
    return corner - 1 + 3 * (corner % 3 == 0);
}

/* As long as twice the area of the triangle with these three vertices. */
static inline vec3 sn_face_normal(const vec3 *positions, const uint32_t *vertices) {
    return sn_triangle_normal(positions[vertices[0]], positions[vertices[1]],
                              positions[vertices[2]]);
}
static inline float sn_face_area(const vec3 *positions, const uint32_t *vertices) {
    return vec3_length(sn_face_normal(positions, vertices)) / 2;
}
/* Around the vertices that the triangles use, which may be only some of them. */
static inline box3 sn_faces_box(const vec3 *positions, const uint32_t *triangles, size_t count) {
    box3 box = box3_empty();
    for (size_t c = 0; c < 3 * count; c++)
        box = box3_include(box, positions[triangles[c]]);
    return box;
}
static inline vec3 sn_face_centre(const vec3 *positions, const uint32_t *vertices) {
    vec3 sum = vec3_add(positions[vertices[0]], positions[vertices[1]]);
    return vec3_scale(vec3_add(sum, positions[vertices[2]]), 1.f / 3);
}

/* The triangle's point that is nearest to `point`, and in `shares` its blend of the corners.
   The triangle may be degenerate. */
vec3 sn_nearest_on_triangle(vec3 point, vec3 a, vec3 b, vec3 c, float shares[3]);

static inline box3 box3_union(box3 a, box3 b) {
    return (box3){vec3_min(a.low, b.low), vec3_max(a.high, b.high)};
}

static inline int box3_longest_axis(box3 box) {
    vec3 size = box3_size(box);
    return size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
}

/* Zero inside the box. */
static inline float box3_distance_squared(box3 box, vec3 point) {
    return vec3_distance_squared(point, vec3_min(vec3_max(point, box.low), box.high));
}

#endif
