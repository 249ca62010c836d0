/*
 * Ramirez Flores's thesis fills voxels by flood, which leaks through any hole. Here a cell is
 * inside if walls block its view in most of 26 directions, so holes and overlaps do no harm.
 */
#include "geometry/voxels.h"

#include <string.h>

enum {
    MARGIN = 2,         /* empty cells around the box */
    MOST_OPEN_VIEWS = 5 /* a cell just within a large hole still counts as inside */
};

void sn_voxels_neighbours(const sn_voxels *voxels, int offsets[26]) {
    for (int i = 0, n = 0; i < 27; i++)
        if (i != 13)
            offsets[n++] =
                ((i / 9 - 1) * voxels->size[1] + i / 3 % 3 - 1) * voxels->size[0] + i % 3 - 1;
}

static sn_voxels empty_grid(sn_job *job, box3 box, float step) {
    sn_voxels voxels = {.step = step};
    /* An odd count about the box's centre keeps a symmetric shape's voxels symmetric. */
    for (int axis = 0; axis < 3; axis++)
        voxels.size[axis] =
            2 * ((int)(vec3_at(box3_size(box), axis) / step / 2 + 0.501f) + MARGIN) + 1;
    vec3 half = {(float)(voxels.size[0] - 1), (float)(voxels.size[1] - 1),
                 (float)(voxels.size[2] - 1)};
    voxels.origin = vec3_add_scaled(box3_centre(box), half, -step / 2);
    voxels.cells = SN_NEW(job, uint8_t, sn_voxels_count(&voxels));
    return voxels;
}

/* One edge of a triangle as seen along an axis: cells with a u + b v + c >= 0 touch its inner side.
 */
typedef struct edge_test {
    float a, b, c;
} edge_test;

static bool passes(const edge_test tests[3], int u, int v) {
    for (int e = 0; e < 3; e++)
        if (tests[e].a * (float)u + tests[e].b * (float)v + tests[e].c < 0)
            return false;
    return true;
}

static void edge_tests_along(int axis, const vec3 corners[3], vec3 normal, edge_test tests[3]) {
    int u = (axis + 1) % 3, v = (axis + 2) % 3;
    float facing = vec3_at(normal, axis) < 0 ? -1.f : 1.f;
    for (int e = 0; e < 3; e++) {
        vec3 edge = vec3_sub(corners[(e + 1) % 3], corners[e]);
        float a = -vec3_at(edge, v) * facing, b = vec3_at(edge, u) * facing;
        tests[e] = (edge_test){a, b,
                               (fabsf(a) + fabsf(b)) / 2 - a * vec3_at(corners[e], u) -
                                   b * vec3_at(corners[e], v)};
    }
}

static int nearest_whole(float x) { return (int)(sn_clamp(x, -1, 1e6f) + 1.5f) - 1; }

/* Marks every cell that the triangle touches (Schwarz and Seidel, 2010), so no diagonal view slips
   through. Corners are in cells. */
static void draw_triangle(sn_voxels *voxels, const vec3 corners[3]) {
    box3 box = box3_around(corners, 3);
    int low[3], high[3];
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = sn_max_int(nearest_whole(vec3_at(box.low, axis)), MARGIN - 1);
        high[axis] =
            sn_min_int(nearest_whole(vec3_at(box.high, axis)), voxels->size[axis] - MARGIN);
        if (low[axis] > high[axis])
            return;
    }
    vec3 normal = sn_triangle_normal(corners[0], corners[1], corners[2]);
    edge_test tests[3][3];
    int w = 0;
    for (int axis = 0; axis < 3; axis++) {
        edge_tests_along(axis, corners, normal, tests[axis]);
        w = fabsf(vec3_at(normal, axis)) > fabsf(vec3_at(normal, w)) ? axis : w;
    }
    if (vec3_at(normal, w) == 0)
        return;

    /* Walk the columns along the normal's largest axis; the plane crosses at most three cells of
     * each. */
    int u = (w + 1) % 3, v = (w + 2) % 3, at[3];
    normal = vec3_scale(normal, 1 / vec3_at(normal, w));
    float slope_u = vec3_at(normal, u), slope_v = vec3_at(normal, v);
    float level = vec3_dot(normal, corners[0]), reach = (fabsf(slope_u) + fabsf(slope_v)) / 2;
    for (at[u] = low[u]; at[u] <= high[u]; at[u]++)
        for (at[v] = low[v]; at[v] <= high[v]; at[v]++) {
            if (!passes(tests[w], at[u], at[v]))
                continue;
            float height = level - slope_u * (float)at[u] - slope_v * (float)at[v];
            int last = sn_min_int(nearest_whole(height + reach), high[w]);
            for (at[w] = sn_max_int(nearest_whole(height - reach), low[w]); at[w] <= last; at[w]++)
                if (passes(tests[u], at[v], at[w]) && passes(tests[v], at[w], at[u]))
                    voxels->cells[sn_voxels_cell(voxels, at[0], at[1], at[2])] = SN_VOXEL_WALL;
        }
}

static void draw_surface(sn_voxels *voxels, const sn_surface *surface) {
    for (size_t t = 0; t < surface->triangle_count; t++) {
        vec3 corners[3];
        for (int c = 0; c < 3; c++)
            corners[c] =
                sn_voxels_from_space(voxels, surface->positions[surface->triangles[3 * t + c]]);
        draw_triangle(voxels, corners);
    }
}

/* The walls as a bit a cell, row by row, so that a view is followed for 64 cells at once. */
typedef struct bit_grid {
    int words, rows, slices; /* words a row, rows a slice */
    size_t count;
    uint64_t *walls;
} bit_grid;

static bit_grid wall_bits(sn_job *job, const sn_voxels *voxels) {
    bit_grid grid = {
        .words = (voxels->size[0] + 63) / 64, .rows = voxels->size[1], .slices = voxels->size[2]};
    grid.count = (size_t)grid.words * grid.rows * grid.slices;
    grid.walls = SN_NEW(job, uint64_t, grid.count);
    for (size_t row = 0; row < (size_t)grid.rows * grid.slices; row++) {
        const uint8_t *cells = &voxels->cells[row * voxels->size[0]];
        const uint8_t *end = cells + voxels->size[0];
        for (const uint8_t *at = cells; (at = memchr(at, SN_VOXEL_WALL, (size_t)(end - at))); at++)
            grid.walls[row * grid.words + (at - cells) / 64] |= (uint64_t)1 << ((at - cells) % 64);
    }
    return grid;
}

static void shade_along_row(const uint64_t *walls, int words, int dx, uint64_t *shaded) {
    bool behind_wall = false;
    for (int i = 0; i < words; i++) {
        int w = dx > 0 ? i : words - 1 - i;
        uint64_t bits = walls[w];
        if (bits)
            bits = dx > 0 ? ~(uint64_t)0 << __builtin_ctzll(bits)
                          : ~(uint64_t)0 >> __builtin_clzll(bits);
        shaded[w] = behind_wall ? ~(uint64_t)0 : bits;
        behind_wall |= bits != 0;
    }
}

/* Sets the cells that light travelling along (dx, dy, dz) does not reach. */
static void shade(const bit_grid *grid, int dx, int dy, int dz, uint64_t *shaded) {
    ptrdiff_t back = -((ptrdiff_t)dz * grid->rows + dy) * grid->words;
    for (int k = 1; k < grid->slices - 1; k++)
        for (int j = 1; j < grid->rows - 1; j++) {
            int z = dz < 0 ? grid->slices - 1 - k : k, y = dy < 0 ? grid->rows - 1 - j : j;
            size_t row = ((size_t)z * grid->rows + y) * grid->words;
            if (back == 0) {
                shade_along_row(&grid->walls[row], grid->words, dx, &shaded[row]);
                continue;
            }
            const uint64_t *before = &shaded[row] + back;
            for (int w = 0; w < grid->words; w++) {
                uint64_t carried = before[w];
                if (dx > 0)
                    carried = carried << 1 | (w > 0 ? before[w - 1] >> 63 : 0);
                if (dx < 0)
                    carried = carried >> 1 | (w + 1 < grid->words ? before[w + 1] << 63 : 0);
                shaded[row + w] = carried | grid->walls[row + w];
            }
        }
}

static void fill_inside(sn_job *job, sn_voxels *voxels) {
    bit_grid grid = wall_bits(job, voxels);
    uint64_t *forth = SN_NEW(job, uint64_t, grid.count), *back = SN_NEW(job, uint64_t, grid.count);
    /* open[k] has the cells with more than k open views. */
    uint64_t(*open)[MOST_OPEN_VIEWS + 1] = sn_alloc(job, grid.count, sizeof *open);
    for (int line = 0; line < 13; line++) {
        int dx = line % 3 - 1, dy = line / 3 % 3 - 1, dz = line / 9 - 1;
        shade(&grid, dx, dy, dz, forth);
        shade(&grid, -dx, -dy, -dz, back);
        for (size_t i = 0; i < grid.count; i++) {
            uint64_t one_way = ~(forth[i] & back[i]);
            for (int k = MOST_OPEN_VIEWS; k > 0; k--)
                open[i][k] |= open[i][k - 1] & one_way;
            open[i][0] |= one_way;
            /* A line that is open both ways proves a gap, however narrow, as between two legs. */
            open[i][MOST_OPEN_VIEWS] |= ~(forth[i] | back[i]);
        }
    }
    for (size_t i = 0; i < grid.count; i++) {
        uint8_t *cells = &voxels->cells[i / grid.words * voxels->size[0] + i % grid.words * 64];
        for (uint64_t inside = ~open[i][MOST_OPEN_VIEWS] & ~grid.walls[i]; inside;
             inside &= inside - 1)
            cells[__builtin_ctzll(inside)] = SN_VOXEL_INSIDE;
    }
}

sn_voxels sn_voxels_build(sn_job *job, const sn_surface *surface, box3 box, float step) {
    sn_voxels voxels = empty_grid(job, box, step);
    sn_mark mark = sn_scratch_mark(job);
    draw_surface(&voxels, surface);
    fill_inside(job, &voxels);
    sn_release(job, mark);
    return voxels;
}
