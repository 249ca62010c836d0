/*
 * Geometry contraction. Each round solves, by least squares,
 *
 *     [ W_L L ]        [   0   ]
 *     [  W_H  ] V'  =  [ W_H V ]
 *
 * with the cotangent Laplacian L of the current shape. W_L grows from round to round, so thin parts
 * collapse first; W_H grows where the area has shrunk, and holds those parts in place. Both rows
 * are weighted by area here, so the result depends on the shape and not on its triangles.
 */
#include "skeleton/contraction/steps.h"

#include "geometry/laplacian.h"
#include "geometry/primitives.h"

enum { MOST_ROUNDS = 16 };
/* W_L is the square of the radius, in spans, below which a tube collapses in one round. It starts
   at a finger's or so, and grows by a factor each round. */
static const float FIRST_RADIUS = 0.012f;
static const float GROWTH = 2.5f;
/* Contraction ends when this share of the area is left. Open shells have no volume to go by. */
static const float LAST_AREA = 0.03f;
/* The most by which W_H squared grows. */
static const float MOST_HOLD = 1e4f;
/* As a share of the mean. Tiny triangles would make the system too stiff to solve. */
static const float LEAST_MASS = 0.01f;
/* The weight of a join where shells touch; an edge between even triangles has 0.58. */
static const float JOIN_WEIGHT = 2;

/* Vertices within two edges of each other: the pattern of L times L. */
static sn_graph squared_pattern(sn_job *job, const sn_graph *graph) {
    SN_ARRAY(sn_edge) pairs = {0};
    uint32_t *seen_by = SN_NEW(job, uint32_t, graph->vertex_count);
    for (uint32_t v = 0; v < graph->vertex_count; v++)
        for (uint32_t s = graph->first[v]; s < graph->first[v + 1]; s++) {
            uint32_t near = graph->neighbours[s];
            for (uint32_t t = graph->first[near]; t < graph->first[near + 1]; t++) {
                uint32_t far = graph->neighbours[t] == v ? near : graph->neighbours[t];
                if (far < v && seen_by[far] != v)
                    SN_PUSH(job, pairs, (sn_edge){v, far});
                seen_by[far] = v;
            }
        }
    return sn_graph_build(job, graph->vertex_count, NULL, 0, pairs.items, pairs.count);
}

static void add_row(const sn_matrix *l, uint32_t row, double factor, double *sums) {
    sums[row] += factor * l->diagonal[row];
    for (uint32_t s = l->pattern.first[row]; s < l->pattern.first[row + 1]; s++)
        sums[l->pattern.neighbours[s]] += factor * l->values[s];
}

/* L D L, for the diagonal matrix D of `scales`. */
static sn_matrix squared(sn_job *job, const sn_matrix *l, const double *scales) {
    const sn_graph *graph = &l->pattern;
    sn_matrix product = {.pattern = squared_pattern(job, graph),
                         .diagonal = SN_NEW(job, double, graph->vertex_count)};
    product.values = SN_NEW(job, double, sn_graph_slot_count(&product.pattern));
    double *sums = SN_NEW(job, double, graph->vertex_count);
    for (uint32_t v = 0; v < graph->vertex_count; v++) {
        add_row(l, v, scales[v] * l->diagonal[v], sums);
        for (uint32_t s = graph->first[v]; s < graph->first[v + 1]; s++)
            add_row(l, graph->neighbours[s], scales[graph->neighbours[s]] * l->values[s], sums);
        product.diagonal[v] = sums[v];
        sums[v] = 0;
        for (uint32_t s = product.pattern.first[v]; s < product.pattern.first[v + 1]; s++) {
            product.values[s] = sums[product.pattern.neighbours[s]];
            sums[product.pattern.neighbours[s]] = 0;
        }
    }
    return product;
}

typedef struct shrinking {
    const sn_surface *surface;
    sn_spring *springs;
    float *masses; /* at the start; none tiny */
    vec3 *positions;
} shrinking;

static float *vertex_areas(sn_job *job, const shrinking *s, float *total) {
    float *areas = SN_NEW(job, float, s->surface->vertex_count);
    *total = 0;
    for (size_t c = 0; c < 3 * (size_t)s->surface->triangle_count; c += 3) {
        float area = sn_face_area(s->positions, &s->surface->triangles[c]);
        for (size_t k = 0; k < 3; k++)
            areas[s->surface->triangles[c + k]] += area / 3;
        *total += area;
    }
    return areas;
}

/* False if nothing is left to contract, or too little to tell from rounding. */
static bool contract_once(sn_job *job, shrinking *s, double pull) {
    const sn_surface *surface = s->surface;
    uint32_t count = surface->vertex_count;
    float total;
    const float *areas = vertex_areas(job, s, &total);
    if (total < LAST_AREA * sn_square(surface->span))
        return false;
    sn_laplacian laplacian =
        sn_laplacian_build(job, s->positions, count, surface->triangles, surface->triangle_count,
                           s->springs, surface->touch_count);
    sn_matrix l = sn_laplacian_matrix(job, &laplacian);
    double *scales = SN_NEW(job, double, count);
    for (uint32_t v = 0; v < count; v++)
        scales[v] = pull * pull / s->masses[v];
    sn_matrix system = squared(job, &l, scales);

    vec3 *sides = SN_NEW(job, vec3, count);
    for (uint32_t v = 0; v < count; v++) {
        float hold =
            s->masses[v] * sn_clamp(surface->areas[v] / (areas[v] + FLT_MIN), 1, MOST_HOLD);
        system.diagonal[v] += hold;
        sides[v] = vec3_scale(s->positions[v], hold);
    }
    sn_cholesky *cholesky = sn_cholesky_analyse(job, &system.pattern);
    if (!sn_cholesky_try_factor(job, cholesky, &system))
        return false;
    sn_cholesky_solve(job, cholesky, (float *)sides, 3);
    for (uint32_t v = 0; v < count; v++)
        s->positions[v] = sides[v];
    return true;
}

vec3 *sn_shrink(sn_job *job, const sn_surface *surface) {
    uint32_t count = surface->vertex_count;
    shrinking s = {.surface = surface, .positions = SN_CLONE(job, vec3, surface->positions, count)};
    sn_mark mark = sn_scratch_mark(job);
    s.springs = SN_NEW(job, sn_spring, surface->touch_count);
    for (uint32_t j = 0; j < surface->touch_count; j++)
        s.springs[j] = (sn_spring){surface->joins[j].a, surface->joins[j].b, JOIN_WEIGHT};
    s.masses = SN_NEW(job, float, count);
    for (uint32_t v = 0; v < count; v++)
        s.masses[v] =
            sn_max(surface->areas[v], LEAST_MASS * sn_square(surface->span) / (float)count);

    double pull = sn_square(FIRST_RADIUS * surface->span);
    bool goes_on = true;
    for (int round = 0; round < MOST_ROUNDS && goes_on; round++) {
        sn_progress(job, "skeleton", 0.5f * (float)round / MOST_ROUNDS);
        sn_mark before = sn_scratch_mark(job);
        goes_on = contract_once(job, &s, pull);
        sn_release(job, before);
        pull *= GROWTH;
    }
    sn_release(job, mark);
    return s.positions;
}
