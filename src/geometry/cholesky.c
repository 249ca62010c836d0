/*
 * Amestoy, Davis and Duff, An approximate minimum degree ordering algorithm, 1996.
 * Davis, A concise sparse Cholesky factorization package, 2005.
 */
#include "geometry/cholesky.h"

#include "base/parallel.h"
#include <amd.h>
#include <ldl.h>
#include <limits.h>
#include <string.h>

/* The sides that one pass over the factor solves: a cache line of doubles. */
enum { LANES = 8 };

/* P A P' = L D L', with L by columns. The arrays follow in the same block. */
struct sn_cholesky {
    int size;
    int *order, *places; /* the vertex at each place, and the reverse */
    int *parents;        /* the elimination tree */
    int *starts, *rows;
    double *lower, *pivots;
};

/* The upper triangle of P A P', by columns. */
typedef struct columns {
    int *starts, *rows;
    double *values;
} columns;

static int checked_count(sn_job *job, size_t count) {
    if (count > INT_MAX)
        sn_fail(job, SINEW_ERROR_LIMIT, "a system of equations is too large to solve");
    return (int)count;
}

/* Calls AMD's core, which unlike amd_order() takes no memory of its own. */
static void choose_order(sn_job *job, const sn_graph *pattern, int *order, int *places) {
    size_t size = pattern->vertex_count, used = sn_graph_slot_count(pattern);
    int room = checked_count(job, used + used / 4 + 2 * size);
    int *lists = SN_NEW(job, int, room), *work = SN_NEW(job, int, 7 * size);
    int *starts = work, *lengths = work + size;
    memcpy(lists, pattern->neighbours, used * sizeof(int));
    for (size_t v = 0; v < size; v++) {
        starts[v] = (int)pattern->first[v];
        lengths[v] = (int)(pattern->first[v + 1] - pattern->first[v]);
    }
    if (size > 0)
        amd_2((int)size, starts, lists, lengths, room, (int)used, work + 2 * size, places, order,
              work + 3 * size, work + 4 * size, work + 5 * size, work + 6 * size, NULL, NULL);
}

/* Without values, it gives only the pattern. */
static columns permute(sn_job *job, const sn_matrix *matrix, const int *order, const int *places) {
    const sn_graph *pattern = &matrix->pattern;
    size_t count = sn_graph_slot_count(pattern) / 2 + pattern->vertex_count;
    columns upper = {SN_NEW(job, int, pattern->vertex_count + 1), SN_NEW(job, int, count),
                     SN_NEW(job, double, count)};
    for (int column = 0, next = 0; column < (int)pattern->vertex_count; column++) {
        int v = order[column];
        for (uint32_t slot = pattern->first[v]; slot < pattern->first[v + 1]; slot++)
            if (places[pattern->neighbours[slot]] < column) {
                upper.rows[next] = places[pattern->neighbours[slot]];
                upper.values[next++] = matrix->values ? matrix->values[slot] : 0;
            }
        upper.rows[next] = column;
        upper.values[next++] = matrix->values ? matrix->diagonal[v] : 0;
        upper.starts[column + 1] = next;
    }
    return upper;
}

sn_cholesky *sn_cholesky_analyse(sn_job *job, const sn_graph *pattern) {
    sn_mark mark = sn_scratch_mark(job);
    size_t size = pattern->vertex_count;
    int *kept = SN_NEW(job, int, 4 * size + 1); /* order, places, parents and starts */
    choose_order(job, pattern, kept, kept + size);
    columns upper = permute(job, &(sn_matrix){.pattern = *pattern}, kept, kept + size);
    int *counts = SN_NEW(job, int, size);
    ldl_symbolic((int)size, upper.starts, upper.rows, kept + 3 * size, kept + 2 * size, counts,
                 SN_NEW(job, int, size), NULL, NULL);
    size_t entries = 0;
    for (size_t column = 0; column < size; column++)
        entries += (size_t)counts[column];
    checked_count(job, entries);

    sn_cholesky *cholesky = sn_alloc(job, 1,
                                     sizeof *cholesky + (entries + size) * sizeof(double) +
                                         (entries + 4 * size + 1) * sizeof(int));
    double *numbers = (double *)(cholesky + 1);
    int *indices = memcpy(numbers + entries + size, kept, (4 * size + 1) * sizeof(int));
    *cholesky = (sn_cholesky){.size = (int)size,
                              .order = indices,
                              .places = indices + size,
                              .parents = indices + 2 * size,
                              .starts = indices + 3 * size,
                              .rows = indices + 4 * size + 1,
                              .lower = numbers,
                              .pivots = numbers + entries};
    SN_RELEASE_KEEPING(job, mark, cholesky);
    return cholesky;
}

bool sn_cholesky_try_factor(sn_job *job, sn_cholesky *cholesky, const sn_matrix *matrix) {
    sn_mark mark = sn_scratch_mark(job);
    int size = cholesky->size;
    columns upper = permute(job, matrix, cholesky->order, cholesky->places);
    int *work = SN_NEW(job, int, 3 * (size_t)size);
    bool definite =
        size == ldl_numeric(size, upper.starts, upper.rows, upper.values, cholesky->starts,
                            cholesky->parents, work, cholesky->rows, cholesky->lower,
                            cholesky->pivots, SN_NEW(job, double, size), work + size,
                            work + 2 * (size_t)size, NULL, NULL);
    for (int k = 0; k < size && definite; k++)
        definite = cholesky->pivots[k] > 0 && isfinite(cholesky->pivots[k]);
    sn_release(job, mark);
    return definite;
}

sn_cholesky *sn_cholesky_factor(sn_job *job, const sn_matrix *matrix) {
    sn_cholesky *cholesky = sn_cholesky_analyse(job, &matrix->pattern);
    if (!sn_cholesky_try_factor(job, cholesky, matrix))
        sn_fail(job, SINEW_ERROR_SOLVER, "a system of equations has no single solution");
    return cholesky;
}

/* LDL's own solvers take one side at a time, and spend their time fetching the factor. */
static inline void substitute_forward(const sn_cholesky *cholesky, double *x, size_t lanes) {
    for (int column = 0; column < cholesky->size; column++) {
        double known[LANES];
        bool is_zero = true;
        for (size_t lane = 0; lane < lanes; lane++) {
            known[lane] = x[column * lanes + lane];
            is_zero &= known[lane] == 0;
        }
        for (int e = cholesky->starts[column]; !is_zero && e < cholesky->starts[column + 1]; e++) {
            double factor = cholesky->lower[e], *row = &x[cholesky->rows[e] * lanes];
#pragma omp simd
            for (size_t lane = 0; lane < lanes; lane++)
                row[lane] -= factor * known[lane];
        }
    }
}

static inline void substitute_backward(const sn_cholesky *cholesky, double *x, size_t lanes) {
    for (int column = cholesky->size - 1; column >= 0; column--) {
        double sum[LANES], inverse = 1 / cholesky->pivots[column];
        for (size_t lane = 0; lane < lanes; lane++)
            sum[lane] = x[column * lanes + lane] * inverse;
        for (int e = cholesky->starts[column]; e < cholesky->starts[column + 1]; e++) {
            const double factor = cholesky->lower[e], *row = &x[cholesky->rows[e] * lanes];
#pragma omp simd
            for (size_t lane = 0; lane < lanes; lane++)
                sum[lane] -= factor * row[lane];
        }
        memcpy(&x[column * lanes], sum, lanes * sizeof(double));
    }
}

typedef struct solving {
    const sn_cholesky *cholesky;
    float *sides;
    size_t side_count;
} solving;

static void solve_range(sn_job *worker, void *shared, size_t begin, size_t end) {
    const solving *work = shared;
    const sn_cholesky *cholesky = work->cholesky;
    size_t size = (size_t)cholesky->size, lanes = end - begin > LANES / 2 ? LANES : LANES / 2;
    double *x = SN_NEW(worker, double, lanes *size);
    for (size_t v = 0; v < size; v++)
        for (size_t side = begin; side < end; side++)
            x[cholesky->places[v] * lanes + side - begin] =
                work->sides[v * work->side_count + side];
    /* Constant widths let the compiler keep the lanes in registers. */
    if (lanes == LANES) {
        substitute_forward(cholesky, x, LANES);
        substitute_backward(cholesky, x, LANES);
    } else {
        substitute_forward(cholesky, x, LANES / 2);
        substitute_backward(cholesky, x, LANES / 2);
    }
    for (size_t v = 0; v < size; v++)
        for (size_t side = begin; side < end; side++)
            work->sides[v * work->side_count + side] =
                (float)x[cholesky->places[v] * lanes + side - begin];
}

void sn_cholesky_solve(sn_job *job, const sn_cholesky *cholesky, float *sides, size_t side_count) {
    sn_parallel_for(job, side_count, LANES, solve_range, &(solving){cholesky, sides, side_count});
}
