#include "deform/pose/volume.h"

#include "geometry/primitives.h"
#include "geometry/union_find.h"
#include <stdlib.h>
#include <string.h>

static uint32_t hash_place(vec3 point) {
    uint32_t bits[3];
    point = vec3_add(point, (vec3){0, 0, 0}); /* makes -0 into 0 */
    memcpy(bits, &point, sizeof bits);
    uint64_t mixed = (bits[0] * 0x9E3779B97F4A7C15u) ^ (bits[1] * 0xC2B2AE3D27D4EB4Fu) ^
                     (bits[2] * 0x165667B19E3779F9u);
    return (uint32_t)(mixed >> 32);
}

/* For each vertex, the first one at its place. */
static uint32_t *first_at_place(sn_job *job, const vec3 *positions, size_t count) {
    uint32_t *first = SN_NEW(job, uint32_t, count);
    size_t size = 2 * count + 1;
    uint32_t *table = SN_NEW(job, uint32_t, size); /* a vertex plus one */
    for (uint32_t v = 0; v < count; v++) {
        size_t at = hash_place(positions[v]) % size;
        while (table[at] && vec3_distance_squared(positions[table[at] - 1], positions[v]) > 0)
            at = (at + 1) % size;
        table[at] = table[at] ? table[at] : v + 1;
        first[v] = table[at] - 1;
    }
    sn_free(job, table);
    return first;
}

typedef SN_ARRAY(sn_rim_edge) rim_list;

/* The edges that are left when opposite ones have cancelled. */
static rim_list find_rims(sn_job *job, const sn_solid *solid, const uint32_t *welded,
                          size_t vertex_count) {
    /* Each edge is listed under its lower end, as twice its higher end, plus 1 if it runs down. */
    size_t corner_count = 3 * solid->triangle_count;
    uint32_t *starts = SN_NEW(job, uint32_t, vertex_count + 2);
    uint32_t *edges = SN_NEW(job, uint32_t, corner_count);
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t c = 0; c < corner_count; c++) {
            uint32_t a = welded[solid->triangles[c]];
            uint32_t b = welded[solid->triangles[sn_next_corner(c)]];
            if (a != b && pass == 0)
                starts[(a < b ? a : b) + 2]++;
            else if (a != b)
                edges[starts[(a < b ? a : b) + 1]++] = a < b ? 2 * b : 2 * a + 1;
        }
        for (size_t v = 0; pass == 0 && v < vertex_count; v++)
            starts[v + 2] += starts[v + 1];
    }
    rim_list rims = {0};
    int *surplus = SN_NEW(job, int, vertex_count);
    for (uint32_t low = 0; low < vertex_count; low++) {
        for (uint32_t e = starts[low]; e < starts[low + 1]; e++)
            surplus[edges[e] / 2] += edges[e] % 2 ? -1 : 1;
        for (uint32_t e = starts[low]; e < starts[low + 1]; e++) {
            uint32_t high = edges[e] / 2;
            for (; surplus[high] > 0; surplus[high]--)
                SN_PUSH(job, rims, (sn_rim_edge){low, high, 0});
            for (; surplus[high] < 0; surplus[high]++)
                SN_PUSH(job, rims, (sn_rim_edge){high, low, 0});
        }
    }
    return rims;
}

static int by_hole(const void *left, const void *right) {
    const sn_rim_edge *a = left, *b = right;
    if (a->hole != b->hole)
        return a->hole < b->hole ? -1 : 1;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    return (a->to > b->to) - (a->to < b->to);
}

sn_solid sn_solid_build(sn_job *job, const vec3 *positions, size_t vertex_count,
                        const uint32_t *triangles, size_t triangle_count) {
    sn_mark mark = sn_scratch_mark(job);
    sn_solid solid = {.triangle_count = triangle_count, .triangles = triangles};
    rim_list rims =
        find_rims(job, &solid, first_at_place(job, positions, vertex_count), vertex_count);
    sn_sets holes = sn_sets_create(job, (uint32_t)vertex_count);
    for (size_t e = 0; e < rims.count; e++)
        sn_sets_unite(&holes, rims.items[e].from, rims.items[e].to);
    for (size_t e = 0; e < rims.count; e++)
        rims.items[e].hole = sn_sets_find(&holes, rims.items[e].from);
    if (rims.count > 0)
        qsort(rims.items, rims.count, sizeof *rims.items, by_hole);
    solid.rims = rims.items;
    solid.rim_count = rims.count;
    SN_RELEASE_KEEPING(job, mark, solid.rims);
    return solid;
}

/* Six times the volume of the tetrahedron. */
static double cone(vec3 apex, vec3 a, vec3 b, vec3 c) {
    return vec3_dot(vec3_sub(a, apex), sn_triangle_normal(a, b, c));
}

static double cap_cones(const sn_rim_edge *rim, size_t count, const vec3 *positions, vec3 apex) {
    vec3 middle = {0, 0, 0};
    for (size_t e = 0; e < count; e++)
        middle = vec3_lerp(middle, positions[rim[e].from], 1 / (float)(e + 1));
    double sum = 0;
    for (size_t e = 0; e < count; e++)
        sum += cone(apex, middle, positions[rim[e].to], positions[rim[e].from]);
    return sum;
}

double sn_solid_volume(const sn_solid *solid, const vec3 *positions) {
    if (solid->triangle_count == 0)
        return 0;
    vec3 apex = positions[solid->triangles[0]]; /* near the mesh, so that little cancels */
    double sum = 0;
    for (size_t t = 0; t < solid->triangle_count; t++) {
        const uint32_t *corners = &solid->triangles[3 * t];
        sum += cone(apex, positions[corners[0]], positions[corners[1]], positions[corners[2]]);
    }
    for (size_t first = 0, end = 0; first < solid->rim_count; first = end) {
        while (end < solid->rim_count && solid->rims[end].hole == solid->rims[first].hole)
            end++;
        sum += cap_cones(&solid->rims[first], end - first, positions, apex);
    }
    return sum / 6;
}
