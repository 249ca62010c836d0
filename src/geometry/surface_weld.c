/* Finds the vertices that share a place, through a hashed grid. */
#include "geometry/surface_draft.h"

/* Vertices this near, as a share of the span, are one: a hundredth of a millimetre on a person. */
static const double WELD_DISTANCE = 1e-5;
/* In weld distances. Most vertices then lie far enough from a cell's walls to search it alone. */
static const double CELL_WIDTH = 32;
/* In spans. Keeps the squares of areas finite, wherever a speck lies. */
static const double FARTHEST = 1e9;

/* Buckets are fetched this many vertices early: on dense meshes each one misses the cache. */
enum { LOOK_AHEAD = 16 };

typedef struct place_grid {
    double cells_per_unit;
    float reach;      /* squared */
    int shift;        /* from a hash to a bucket */
    uint32_t *newest; /* for each bucket, one more than its last place; 0: empty */
    uint32_t *older;  /* the same for each place: the one before it in its bucket */
} place_grid;

/* In double precision, since nothing is yet known of the units. */
static double figure_span(const sn_figure *figure) {
    double area = 0;
    for (size_t c = 0; c < 3 * (size_t)figure->triangle_count; c += 3) {
        vec3 a = figure->positions[figure->triangles[c]];
        vec3 b = figure->positions[figure->triangles[c + 1]];
        vec3 d = figure->positions[figure->triangles[c + 2]];
        double u[3] = {(double)b.x - a.x, (double)b.y - a.y, (double)b.z - a.z};
        double v[3] = {(double)d.x - a.x, (double)d.y - a.y, (double)d.z - a.z};
        double x = u[1] * v[2] - u[2] * v[1], y = u[2] * v[0] - u[0] * v[2];
        double z = u[0] * v[1] - u[1] * v[0];
        area += sqrt(x * x + y * y + z * z) / 2;
    }
    return sqrt(area);
}

static float scaled(float coordinate, double scale) {
    double x = coordinate * scale;
    return (float)(x < -FARTHEST ? -FARTHEST : x > FARTHEST ? FARTHEST : x);
}

vec3 sn_draft_from_model(const sn_draft *draft, vec3 point) {
    return (vec3){scaled(point.x, draft->scale), scaled(point.y, draft->scale),
                  scaled(point.z, draft->scale)};
}

static uint32_t *bucket_of(const place_grid *grid, int64_t x, int64_t y, int64_t z) {
    uint64_t hash = (uint64_t)x * 0x9e3779b97f4a7c15u + (uint64_t)y * 0xc2b2ae3d27d4eb4fu +
                    (uint64_t)z * 0x165667b19e3779f9u;
    return &grid->newest[hash >> grid->shift];
}

/* Cell 0 is centred on the origin, where mirror planes and floors put many vertices. */
static int64_t cell_at(double cells) {
    int64_t truncated = (int64_t)(cells + 0.5);
    return truncated - (cells + 0.5 < (double)truncated);
}

static uint32_t *own_bucket(const place_grid *grid, vec3 point) {
    return bucket_of(grid, cell_at(point.x * grid->cells_per_unit),
                     cell_at(point.y * grid->cells_per_unit),
                     cell_at(point.z * grid->cells_per_unit));
}

/* The earliest place within reach of the point, which becomes a new one if there is none. */
static uint32_t find_place(place_grid *grid, sn_draft *draft, vec3 point) {
    int64_t own[3], low[3], high[3];
    for (int axis = 0; axis < 3; axis++) {
        double cells = vec3_at(point, axis) * grid->cells_per_unit;
        own[axis] = cell_at(cells);
        low[axis] = own[axis] - (cells - (double)own[axis] < 1 / CELL_WIDTH - 0.5);
        high[axis] = own[axis] + (cells - (double)own[axis] > 0.5 - 1 / CELL_WIDTH);
    }
    uint32_t found = SN_NONE;
    for (int64_t x = low[0]; x <= high[0]; x++)
        for (int64_t y = low[1]; y <= high[1]; y++)
            for (int64_t z = low[2]; z <= high[2]; z++)
                for (uint32_t p = *bucket_of(grid, x, y, z); p-- > 0; p = grid->older[p])
                    if (p < found &&
                        vec3_distance_squared(draft->positions[p], point) <= grid->reach)
                        found = p;
    if (found != SN_NONE)
        return found;
    uint32_t *bucket = bucket_of(grid, own[0], own[1], own[2]);
    draft->positions[draft->vertex_count] = point;
    grid->older[draft->vertex_count] = *bucket;
    *bucket = ++draft->vertex_count;
    return *bucket - 1;
}

static void find_homes(sn_job *job, sn_draft *draft, double distance) {
    const sn_figure *figure = draft->figure;
    sn_mark mark = sn_scratch_mark(job);
    int bits = 1;
    while ((size_t)1 << bits < 2 * (size_t)figure->vertex_count)
        bits++;
    place_grid grid = {.cells_per_unit = 1 / (CELL_WIDTH * distance),
                       .reach = (float)(distance * distance),
                       .shift = 64 - bits,
                       .newest = SN_NEW(job, uint32_t, (size_t)1 << bits),
                       .older = SN_NEW(job, uint32_t, figure->vertex_count)};
    for (uint32_t v = 0; v < figure->vertex_count; v++) {
        if (v + LOOK_AHEAD < figure->vertex_count)
            __builtin_prefetch(
                own_bucket(&grid, sn_draft_from_model(draft, figure->positions[v + LOOK_AHEAD])));
        draft->homes[v] =
            find_place(&grid, draft, sn_draft_from_model(draft, figure->positions[v]));
    }
    sn_release(job, mark);
}

sn_draft sn_weld(sn_job *job, const sn_figure *figure) {
    double span = figure_span(figure);
    if (!(span > 0))
        return (sn_draft){.figure = figure};
    sn_draft draft = {.figure = figure,
                      .positions = SN_NEW(job, vec3, figure->vertex_count),
                      .scale = ldexp(1, -ilogb(span)),
                      .triangles = SN_NEW(job, uint32_t, 3 * (size_t)figure->triangle_count),
                      .sources = SN_NEW(job, uint32_t, figure->triangle_count),
                      .homes = SN_NEW(job, uint32_t, figure->vertex_count)};
    find_homes(job, &draft, WELD_DISTANCE * span * draft.scale);
    for (size_t t = 0; t < figure->triangle_count; t++) {
        uint32_t *v = &draft.triangles[3 * (size_t)draft.triangle_count];
        for (size_t k = 0; k < 3; k++)
            v[k] = draft.homes[figure->triangles[3 * t + k]];
        if (v[0] != v[1] && v[1] != v[2] && v[2] != v[0])
            draft.sources[draft.triangle_count++] = (uint32_t)t;
    }
    return draft;
}
