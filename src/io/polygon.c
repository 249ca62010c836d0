/* Ear clipping (Meisters, "Polygons Have Ears", 1975) in the plane of Newell's normal. */
#include "io/polygon.h"

#include <math.h>
#include <stdlib.h>

/* Steps a corner after which the rest is cut blindly, so that no polygon takes quadratic time. */
enum { STEPS_A_CORNER = 2000 };

typedef struct point {
    double x, y;
} point;

typedef struct ring_corner {
    point at;
    uint32_t before, after;
    bool is_cut;
} ring_corner;

/* A corner that is not convex. Only those can lie in an ear. */
typedef struct dent {
    double x;
    uint32_t corner;
} dent;

typedef struct ring {
    ring_corner *corners;
    dent *dents; /* by x */
    size_t dent_count;
    int64_t steps_left;
} ring;

/* Twice the signed area. */
static double turn(point a, point b, point c) {
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

static bool same_point(point a, point b) { return a.x == b.x && a.y == b.y; }

static double corner_turn(const ring_corner *corners, uint32_t c) {
    return turn(corners[corners[c].before].at, corners[c].at, corners[corners[c].after].at);
}

/* Drops the axis that the polygon faces most, so that it runs anticlockwise. */
static void flatten(const vec3 *positions, const uint32_t *vertices, uint32_t count,
                    ring_corner *corners) {
    vec3 origin = positions[vertices[0]];
    double normal[3] = {0}, last[3] = {0};
    for (uint32_t c = 1; c < count; c++) {
        vec3 p = positions[vertices[c]];
        double next[3] = {(double)p.x - origin.x, (double)p.y - origin.y, (double)p.z - origin.z};
        normal[0] += last[1] * next[2] - last[2] * next[1];
        normal[1] += last[2] * next[0] - last[0] * next[2];
        normal[2] += last[0] * next[1] - last[1] * next[0];
        for (int axis = 0; axis < 3; axis++)
            last[axis] = next[axis];
    }
    int facing = fabs(normal[0]) > fabs(normal[1]) ? 0 : 1;
    facing = fabs(normal[2]) > fabs(normal[facing]) ? 2 : facing;
    int across = (facing + (normal[facing] < 0 ? 2 : 1)) % 3, up = 3 - facing - across;
    for (uint32_t c = 0; c < count; c++) {
        vec3 p = positions[vertices[c]];
        float xyz[3] = {p.x, p.y, p.z};
        corners[c] = (ring_corner){
            {xyz[across], xyz[up]}, c > 0 ? c - 1 : count - 1, c + 1 < count ? c + 1 : 0, false};
    }
}

static int compare_dents(const void *left, const void *right) {
    const dent *a = left, *b = right;
    if (a->x != b->x)
        return a->x < b->x ? -1 : 1;
    return (a->corner > b->corner) - (a->corner < b->corner);
}

static size_t first_dent_from(const ring *polygon, double x) {
    size_t low = 0, high = polygon->dent_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (polygon->dents[middle].x < x)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool is_ear(ring *polygon, uint32_t tip) {
    const ring_corner *corners = polygon->corners;
    point a = corners[corners[tip].before].at, b = corners[tip].at,
          c = corners[corners[tip].after].at;
    polygon->steps_left--;
    if (same_point(a, b) || same_point(b, c) || same_point(c, a))
        return true;
    if (turn(a, b, c) <= 0)
        return false;
    double right = fmax(a.x, fmax(b.x, c.x));
    for (size_t d = first_dent_from(polygon, fmin(a.x, fmin(b.x, c.x)));
         d < polygon->dent_count && polygon->dents[d].x <= right; d++) {
        const ring_corner *other = &corners[polygon->dents[d].corner];
        point p = other->at;
        polygon->steps_left--;
        /* A keyhole's slit visits the same place twice. */
        if (other->is_cut || same_point(p, a) || same_point(p, b) || same_point(p, c))
            continue;
        if (turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0)
            return false;
    }
    return true;
}

static void clip_ears(ring *polygon, uint32_t count, uint32_t *triangles) {
    ring_corner *corners = polygon->corners;
    uint32_t tip = 1;
    for (uint32_t left = count; left >= 3; left--) {
        /* After a whole round without an ear the polygon crosses itself, and any corner will do. */
        for (uint32_t tried = 0;
             tried < left && left > 3 && polygon->steps_left > 0 && !is_ear(polygon, tip); tried++)
            tip = corners[tip].after;
        uint32_t before = corners[tip].before, after = corners[tip].after;
        *triangles++ = before;
        *triangles++ = tip;
        *triangles++ = after;
        corners[tip].is_cut = true;
        corners[before].after = after;
        corners[after].before = before;
        tip = corners[after].after; /* skipping one avoids fans of slivers */
    }
}

/* Cuts from corner 0 to 2 as other programs do, unless that leaves the quad or one side empty. */
static void cut_quad(const vec3 *positions, const uint32_t *vertices, uint32_t *triangles) {
    static const uint32_t cuts[2][6] = {{0, 1, 2, 0, 2, 3}, {0, 1, 3, 1, 2, 3}};
    ring_corner corners[4];
    flatten(positions, vertices, 4, corners);
    bool other_way = corner_turn(corners, 1) <= 0 || corner_turn(corners, 3) <= 0;
    for (int i = 0; i < 6; i++)
        triangles[i] = cuts[other_way][i];
}

void sn_triangulate(sn_job *job, const vec3 *positions, const uint32_t *vertices, uint32_t count,
                    uint32_t *triangles) {
    if (count == 4) {
        cut_quad(positions, vertices, triangles);
        return;
    }
    sn_mark mark = sn_scratch_mark(job);
    ring polygon = {SN_NEW(job, ring_corner, count), SN_NEW(job, dent, count), 0,
                    (int64_t)count * STEPS_A_CORNER};
    flatten(positions, vertices, count, polygon.corners);
    for (uint32_t c = 0; c < count; c++)
        if (corner_turn(polygon.corners, c) <= 0)
            polygon.dents[polygon.dent_count++] = (dent){polygon.corners[c].at.x, c};
    qsort(polygon.dents, polygon.dent_count, sizeof(dent), compare_dents);
    clip_ears(&polygon, count, triangles);
    if (polygon.steps_left <= 0)
        sn_warn(job, "a polygon of %u corners is too tangled to be cut up exactly", count);
    sn_release(job, mark);
}
