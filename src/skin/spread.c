#include "skin/spread.h"

#include <string.h>

/* Batches bound the memory, however many bones and threads there are. Only a surface of thousands
   of loose parts is large. */
enum { BONES_A_BATCH = 32, BONES_IF_LARGE = 8, LARGE_SURFACE = 32000 };

/* Too small to matter, and so common that keeping it would take most of the time. */
static const float NEGLIGIBLE_WEIGHT = 1e-3f;

sn_blend *sn_spread_weights(sn_job *job, const sn_laplacian *laplacian, const float *grips,
                            const sn_blend *sources, int bone_count) {
    size_t count = laplacian->graph.vertex_count;
    sn_blend *blends = SN_NEW(job, sn_blend, count);
    sn_mark mark = sn_scratch_mark(job);
    sn_matrix matrix = sn_laplacian_matrix(job, laplacian);
    for (size_t v = 0; v < count; v++)
        matrix.diagonal[v] += grips[v];
    const sn_cholesky *cholesky = sn_cholesky_factor(job, &matrix);

    int batch = count > LARGE_SURFACE ? BONES_IF_LARGE : BONES_A_BATCH;
    float *sides = sn_alloc(job, count, batch * sizeof *sides);
    for (int first = 0; first < bone_count; first += batch) {
        sn_progress(job, "weights", (float)first / (float)bone_count);
        int width = sn_min_int(batch, bone_count - first);
        memset(sides, 0, count * width * sizeof *sides);
        for (size_t v = 0; v < count; v++)
            for (int i = 0; sn_blend_has_slot(&sources[v], i); i++) {
                int column = sources[v].bones[i] - first;
                if (column >= 0 && column < width)
                    sides[v * width + column] = grips[v] * sources[v].values[i];
            }
        sn_cholesky_solve(job, cholesky, sides, width);
        for (size_t v = 0; v < count; v++)
            for (int column = 0; column < width; column++) {
                float value = sides[v * width + column];
                if (value > NEGLIGIBLE_WEIGHT || value > blends[v].values[0])
                    sn_blend_add(&blends[v], first + column, value);
            }
    }
    for (size_t v = 0; v < count; v++)
        sn_blend_normalise(&blends[v]);
    sn_release(job, mark);
    return blends;
}
