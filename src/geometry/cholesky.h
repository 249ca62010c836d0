/* Sparse, symmetric, positive definite systems: factored once, and solved many times. */
#ifndef SN_GEOMETRY_CHOLESKY_H
#define SN_GEOMETRY_CHOLESKY_H

#include "geometry/graph.h"

typedef struct sn_matrix {
    sn_graph pattern;
    double *values;   /* off the diagonal: one a slot, the same in both of an edge's */
    double *diagonal; /* one a vertex */
} sn_matrix;

typedef struct sn_cholesky sn_cholesky;

/* Orders the unknowns, and takes the factor's memory as one block of scratch. */
sn_cholesky *sn_cholesky_analyse(sn_job *job, const sn_graph *pattern);

/* Factors a matrix of the analysed pattern, replacing any earlier factor. False if the matrix is
   not positive definite. */
bool sn_cholesky_try_factor(sn_job *job, sn_cholesky *cholesky, const sn_matrix *matrix);

/* Both steps. Fails the job if the matrix is not positive definite. */
sn_cholesky *sn_cholesky_factor(sn_job *job, const sn_matrix *matrix);

/* Replaces right-hand sides by their solutions, on several threads and in double precision.
   `sides` holds `side_count` numbers for the first vertex, then for the second, and so on. */
void sn_cholesky_solve(sn_job *job, const sn_cholesky *cholesky, float *sides, size_t side_count);

#endif
