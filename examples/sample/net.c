/*
 * Gibson, "Constrained Elastic Surface Nets", 1998: a vertex in each cell that the surface crosses,
 * and a quad across each edge that it crosses. The net is a manifold because the samples are first
 * made well-composed: Latecki, "3D Well-Composed Pictures", 1997.
 */
#include "sample/net.h"

enum { BLOCK = 4 /* samples a side, which are skipped together */ };
#define SAFE_CELLS (1.3f * BLOCK) /* more than half a block's diagonal, as distances are rough */

/* Symmetric about x = 0, which lies between two samples. */
typedef struct grid {
    int size[3];
    ptrdiff_t steps[3], corners[8]; /* from a sample to the next, and to its cell's corners */
    vec3 origin;
    float cell;
    float *values;
} grid;

static vec3 place_of(const grid *g, ptrdiff_t sample) {
    int x = (int)(sample % g->size[0]), y = (int)(sample / g->steps[1] % g->size[1]),
        z = (int)(sample / g->steps[2]);
    return vec3_add_scaled(
        g->origin, (vec3){(float)x + 0.5f - (float)g->size[0] / 2, (float)y, (float)z}, g->cell);
}

static ptrdiff_t twin_of(const grid *g, ptrdiff_t sample) {
    return sample + g->size[0] - 1 - 2 * (sample % g->size[0]);
}

/* With a margin of a block or more on every side. */
static grid grid_around(sn_job *job, const sample_sculpture *body, float cell) {
    box3 box = box3_empty();
    for (int i = 0; i < body->limb_count; i++)
        box =
            box3_include(box3_include(box, body->limbs[i].bounds.low), body->limbs[i].bounds.high);
    float block = BLOCK * cell;
    grid g = {.origin = {0, -block - cell / 2, box.low.z - block}, .cell = cell};
    g.size[0] = 2 * BLOCK * ((int)(box.high.x / block) + 2);
    g.size[1] = BLOCK * ((int)(box.high.y / block) + 4);
    g.size[2] = BLOCK * ((int)(box3_size(box).z / block) + 4);
    g.steps[0] = 1, g.steps[1] = g.size[0], g.steps[2] = (ptrdiff_t)g.size[0] * g.size[1];
    for (int c = 0; c < 8; c++)
        g.corners[c] = (c & 1) + (c >> 1 & 1) * g.steps[1] + (c >> 2) * g.steps[2];
    g.values = SN_NEW(job, float, g.steps[2] * g.size[2]);
    return g;
}

static void fill_block(grid *g, const sample_sculpture *body, ptrdiff_t first) {
    vec3 middle = vec3_add_scaled(place_of(g, first), (vec3){1, 1, 1}, g->cell * (BLOCK - 1) / 2);
    float distance = sample_distance(body, middle);
    bool near = fabsf(distance) < SAFE_CELLS * g->cell;
    for (int i = 0; i < BLOCK * BLOCK * BLOCK; i++) {
        ptrdiff_t sample =
            first + i % BLOCK + i / BLOCK % BLOCK * g->steps[1] + i / (BLOCK * BLOCK) * g->steps[2];
        g->values[sample] = g->values[twin_of(g, sample)] =
            near ? sample_distance(body, place_of(g, sample)) : distance;
    }
}

static bool is_near(const grid *g, ptrdiff_t cell) {
    return fabsf(g->values[cell]) < SAFE_CELLS * g->cell;
}

/* A bit for each corner of the cell that is inside. */
static unsigned inside_corners(const grid *g, ptrdiff_t cell) {
    unsigned inside = 0;
    for (int c = 0; c < 8; c++)
        inside |= (unsigned)(g->values[cell + g->corners[c]] < 0) << c;
    return inside;
}

/* Whether the inside, or the outside, meets itself only across a face's or the cell's diagonal. */
static bool is_pinched(unsigned inside) {
    static const uint8_t faces[6][2] = {{0x0f, 0x09}, {0xf0, 0x90}, {0x33, 0x21},
                                        {0xcc, 0x84}, {0x55, 0x41}, {0xaa, 0x82}};
    for (int f = 0; f < 6; f++)
        if ((inside & faces[f][0]) == faces[f][1] || (~inside & faces[f][0]) == faces[f][1])
            return true;
    for (int c = 0; c < 4; c++)
        if (inside == (1u << c | 0x80u >> c) || (~inside & 0xff) == (1u << c | 0x80u >> c))
            return true;
    return false;
}

static ptrdiff_t cell_count(const grid *g) { return g->steps[2] * g->size[2] - g->corners[7]; }

/* Takes the shallowest corner out of each pinched cell. Returns whether there was one. */
static bool open_pinches(grid *g) {
    bool found = false;
    for (ptrdiff_t cell = 0; cell < cell_count(g); cell++) {
        if (!is_near(g, cell) || !is_pinched(inside_corners(g, cell)))
            continue;
        ptrdiff_t shallowest = -1;
        for (int c = 0; c < 8; c++) {
            ptrdiff_t sample = cell + g->corners[c];
            if (g->values[sample] < 0 &&
                (shallowest < 0 || g->values[sample] > g->values[shallowest]))
                shallowest = sample;
        }
        g->values[shallowest] = g->values[twin_of(g, shallowest)] = g->cell / 100;
        found = true;
    }
    return found;
}

/* Keeps what hangs together with the deepest sample: a coarse grid can cut off a fingertip. */
static void drop_crumbs(sn_job *job, grid *g) {
    sn_mark mark = sn_scratch_mark(job);
    ptrdiff_t deepest = 0;
    for (ptrdiff_t sample = 0; sample < cell_count(g); sample++)
        deepest = g->values[sample] < g->values[deepest] ? sample : deepest;
    bool *reached = SN_NEW(job, bool, g->steps[2] * g->size[2]);
    SN_ARRAY(ptrdiff_t) waiting = {0};
    SN_PUSH(job, waiting, deepest);
    while (waiting.count > 0) {
        ptrdiff_t sample = waiting.items[--waiting.count];
        for (int way = 0; way < 6; way++) {
            ptrdiff_t next = way < 3 ? sample + g->steps[way] : sample - g->steps[way - 3];
            if (g->values[next] < 0 && !reached[next]) {
                reached[next] = true;
                SN_PUSH(job, waiting, next);
            }
        }
    }
    for (ptrdiff_t sample = 0; sample < cell_count(g); sample++)
        if (g->values[sample] < 0 && !reached[sample])
            g->values[sample] = g->cell;
    sn_release(job, mark);
}

/* The mean of the places where the surface crosses the cell's edges. */
static vec3 vertex_in(const grid *g, ptrdiff_t cell) {
    vec3 sum = {0, 0, 0};
    float count = 0;
    for (int c = 0; c < 8; c++)
        for (int axis = 0; axis < 3; axis++) {
            float from = g->values[cell + g->corners[c]],
                  to = g->values[cell + g->corners[c | 1 << axis]];
            if ((from < 0) == (to < 0))
                continue;
            vec3 corner = {(float)(c & 1), (float)(c >> 1 & 1), (float)(c >> 2)};
            sum = vec3_add(sum, vec3_add_scaled(corner, vec3_axis(axis), from / (from - to)));
            count++;
        }
    return vec3_add_scaled(place_of(g, cell), sum, g->cell / count);
}

sample_net sample_net_build(sn_job *job, const sample_sculpture *body, float cell) {
    grid g = grid_around(job, body, cell);
    for (int z = 0; z < g.size[2]; z += BLOCK)
        for (int y = 0; y < g.size[1]; y += BLOCK)
            for (int x = g.size[0] / 2; x < g.size[0]; x += BLOCK)
                fill_block(&g, body, x + y * g.steps[1] + z * g.steps[2]);
    while (open_pinches(&g))
        ;
    drop_crumbs(job, &g);
    sample_net net = {0};
    ptrdiff_t window = 2 * g.steps[2]; /* a quad's cells lie within two layers */
    uint32_t *vertices = SN_NEW(job, uint32_t, window);
    for (ptrdiff_t at = 0; at < cell_count(&g); at++) {
        unsigned inside = is_near(&g, at) ? inside_corners(&g, at) : 0;
        if (inside == 0 || inside == 0xff)
            continue;
        vertices[at % window] = (uint32_t)net.points.count;
        SN_PUSH(job, net.points, vertex_in(&g, at));
        for (int axis = 0; axis < 3; axis++) {
            if ((inside & 1) == (inside >> (1 << axis) & 1))
                continue;
            ptrdiff_t u = g.steps[(axis + 1) % 3], v = g.steps[(axis + 2) % 3];
            ptrdiff_t around[] = {0, inside & 1 ? u : v, u + v, inside & 1 ? v : u};
            for (int c = 0; c < 4; c++)
                SN_PUSH(job, net.quads, vertices[(at - around[c]) % window]);
        }
    }
    sn_free(job, g.values);
    return net;
}
