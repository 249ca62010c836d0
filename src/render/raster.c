/* Pineda, "A Parallel Algorithm for Polygon Rasterization", 1988, in integers: no cracks. */
#include "render/raster.h"

enum { STEPS = 256 }; /* of the fixed-point coordinates, from one sample to the next */

typedef struct corner {
    int64_t x, y;
} corner;

/* Twice the signed area between an edge and a sample, and its change to the next sample. */
typedef struct edge {
    int64_t value, across, down;
} edge;

sn_raster sn_raster_create(sn_job *job, int left, int top, int width, int height, int density) {
    size_t count = (size_t)width * height;
    sn_raster raster = {
        left, top, width, height, density, SN_NEW(job, float, count), SN_NEW(job, uint32_t, count)};
    for (size_t i = 0; i < count; i++)
        raster.depths[i] = SN_FAR;
    return raster;
}

/* Samples lie at whole multiples of STEPS. The clamp keeps the edge functions within 64 bits. */
static int64_t fixed(float pixels, int density) {
    const float reach = 1e9f;
    return (int64_t)sn_clamp(pixels * (float)(density * STEPS), -reach, reach) - STEPS / 2;
}

static int first_sample(int64_t a, int64_t b, int64_t c) {
    int64_t least = a < b ? (a < c ? a : c) : (b < c ? b : c);
    return least <= 0 ? 0 : (int)((least + STEPS - 1) / STEPS);
}

static int last_sample(int64_t a, int64_t b, int64_t c, int size) {
    int64_t most = a > b ? (a > c ? a : c) : (b > c ? b : c);
    return most < 0 ? -1 : sn_min_int((int)(most / STEPS), size - 1);
}

static edge edge_at(corner from, corner to, int x, int y, int64_t sign) {
    int64_t dx = (to.x - from.x) * sign, dy = (to.y - from.y) * sign;
    return (edge){dx * ((int64_t)y * STEPS - from.y) - dy * ((int64_t)x * STEPS - from.x),
                  -dy * STEPS, dx * STEPS};
}

static void draw_triangle(sn_raster *raster, const sn_model *model, const vec3 *points,
                          uint32_t triangle, float near) {
    corner at[3];
    float z[3];
    for (int c = 0; c < 3; c++) {
        vec3 point = points[model->triangles[3 * (size_t)triangle + c]];
        at[c] = (corner){fixed(point.x, raster->density) - (int64_t)raster->left * STEPS,
                         fixed(point.y, raster->density) - (int64_t)raster->top * STEPS};
        z[c] = point.z;
    }
    int left = first_sample(at[0].x, at[1].x, at[2].x);
    int top = first_sample(at[0].y, at[1].y, at[2].y);
    int right = last_sample(at[0].x, at[1].x, at[2].x, raster->width);
    int bottom = last_sample(at[0].y, at[1].y, at[2].y, raster->height);
    int64_t area =
        (at[1].x - at[0].x) * (at[2].y - at[0].y) - (at[1].y - at[0].y) * (at[2].x - at[0].x);
    if (left > right || top > bottom || area == 0)
        return;
    int64_t sign = area < 0 ? -1 : 1;
    edge a = edge_at(at[1], at[2], left, top, sign), b = edge_at(at[2], at[0], left, top, sign),
         c = edge_at(at[0], at[1], left, top, sign);
    float unit = 1 / (float)(area * sign);
    bool holed = model->finishes && model->finishes[triangle] && model->finishes[triangle]->cut_out;

    for (int y = top; y <= bottom; y++, a.value += a.down, b.value += b.down, c.value += c.down) {
        int64_t first = a.value, second = b.value, third = c.value;
        int x = left;
        for (; x <= right && (first | second | third) < 0; x++)
            first += a.across, second += b.across, third += c.across;
        for (; x <= right && (first | second | third) >= 0; x++) {
            sn_spot spot = {triangle, (float)second * unit, (float)third * unit};
            float depth = z[0] + (z[1] - z[0]) * spot.second + (z[2] - z[0]) * spot.third;
            size_t sample = (size_t)y * raster->width + x;
            if (depth < raster->depths[sample] && depth > near &&
                !(holed && sn_model_has_hole(model, spot))) {
                raster->depths[sample] = depth;
                raster->triangles[sample] = triangle;
            }
            first += a.across, second += b.across, third += c.across;
        }
    }
}

void sn_raster_draw(sn_raster *raster, const sn_model *model, const vec3 *points,
                    const uint32_t *list, size_t count, float near) {
    for (size_t i = 0; i < count; i++)
        draw_triangle(raster, model, points, list ? list[i] : (uint32_t)i, near);
}
