/* The paper's Algorithm 1: which joint boundaries share a link point on the principal axis. */
#include "skeleton/principal_axis/components.h"

#include <stdlib.h>

static const float LEAST_SPAN = 0.15f; /* of the axis; the paper's c */

/* The best grouping of a run of points. */
typedef struct solution {
    float variation; /* the mean over its points */
    int split;       /* the last point of its first half; -1 if it is one group */
} solution;

typedef struct grouper {
    const sn_axis_segment *axis;
    sn_axis_point *points;
    int count;
    float *least, *most; /* each point's distance to the axis, and to the farthest other point */
    float span;
    solution *table; /* by first point, then by last */
} grouper;

static int compare_along(const void *left, const void *right) {
    const sn_axis_point *a = left, *b = right;
    return a->along != b->along ? (a->along < b->along ? -1 : 1) : a->child - b->child;
}

static float distance_to(const grouper *work, int point, float along) {
    return vec3_distance(work->points[point].position,
                         vec3_add_scaled(work->axis->origin, work->axis->direction, along));
}

static float mean_along(const grouper *work, int first, int last) {
    float sum = 0;
    for (int k = first; k <= last; k++)
        sum += work->points[k].along;
    return sum / (float)(last - first + 1);
}

/* Equations 3 and 6. The paper's divisor can vanish, so each term is held to 1. */
static float merged_variation(const grouper *work, int first, int last) {
    float link = mean_along(work, first, last), sum = 0;
    for (int k = first; k <= last; k++) {
        float detour = distance_to(work, k, link) - work->least[k];
        sum += detour > 0 ? detour / sn_max(work->most[k] - work->least[k], detour) : 0;
    }
    return sum / (float)(last - first + 1);
}

static solution solve(const grouper *work, int first, int last) {
    const sn_axis_point *points = work->points;
    solution best = {merged_variation(work, first, last), -1};
    float score = (best.variation + (points[last].along - points[first].along) / work->span) / 2;
    for (int k = first; k < last; k++) {
        float left = work->table[first * work->count + k].variation;
        float right = work->table[(k + 1) * work->count + last].variation;
        float apart = (left + right + 1 - (points[k + 1].along - points[k].along) / work->span) / 3;
        if (apart < score) {
            score = apart;
            best =
                (solution){sn_lerp(left, right, (float)(last - k) / (float)(last - first + 1)), k};
        }
    }
    return best;
}

static void assign_links(const grouper *work, int first, int last) {
    int split = work->table[first * work->count + last].split;
    if (split >= 0) {
        assign_links(work, first, split);
        assign_links(work, split + 1, last);
        return;
    }
    float link = mean_along(work, first, last);
    for (int k = first; k <= last; k++)
        work->points[k].link = link;
}

void sn_group_on_axis(sn_job *job, const sn_axis_segment *axis, sn_axis_point *points, int count) {
    if (count == 0)
        return;
    for (int k = 0; k < count; k++)
        points[k].along =
            sn_clamp(vec3_dot(vec3_sub(points[k].position, axis->origin), axis->direction),
                     axis->ends[0], axis->ends[1]);
    qsort(points, (size_t)count, sizeof *points, compare_along);

    sn_mark mark = sn_scratch_mark(job);
    float least_span = sn_max(LEAST_SPAN * (axis->ends[1] - axis->ends[0]), FLT_MIN);
    grouper work = {.axis = axis,
                    .points = points,
                    .count = count,
                    .least = SN_NEW(job, float, count),
                    .most = SN_NEW(job, float, count),
                    .span = sn_max(points[count - 1].along - points[0].along, least_span),
                    .table = SN_NEW(job, solution, (size_t)count * count)};
    for (int k = 0; k < count; k++) {
        work.least[k] = distance_to(&work, k, points[k].along);
        for (int l = 0; l < count; l++)
            work.most[k] =
                sn_max(work.most[k], vec3_distance(points[k].position, points[l].position));
    }
    for (int length = 1; length <= count; length++)
        for (int first = 0; first + length <= count; first++)
            work.table[first * count + first + length - 1] =
                solve(&work, first, first + length - 1);
    assign_links(&work, 0, count - 1);
    sn_release(job, mark);
}
