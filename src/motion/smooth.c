#include "motion/smooth.h"

#include <string.h>

int sn_frames_in(float seconds, float frame_time, int frame_count) {
    return (int)sn_min(seconds / frame_time + 0.5f, (float)(frame_count - 1));
}

static double extended(const float *values, int count, int at) {
    if (at < 0)
        return 2.0 * values[0] - values[-at];
    return at < count ? values[at] : 2.0 * values[count - 1] - values[2 * (count - 1) - at];
}

void sn_smooth(sn_job *job, float *values, int count, int radius) {
    radius = sn_min_int(radius, count - 1);
    float *before = SN_NEW(job, float, count);
    for (int pass = 0; pass < 2 && radius > 0; pass++) {
        memcpy(before, values, count * sizeof *values);
        double sum = 0;
        for (int at = -radius; at < radius; at++)
            sum += extended(before, count, at);
        for (int at = 0; at < count; at++) {
            sum += extended(before, count, at + radius);
            values[at] = (float)(sum / (2 * radius + 1));
            sum -= extended(before, count, at - radius);
        }
    }
    sn_free(job, before);
}

void sn_smooth_points(sn_job *job, vec3 *points, int count, int radius) {
    float *xs = SN_NEW(job, float, 3 * (size_t)count), *ys = xs + count, *zs = ys + count;
    for (int at = 0; at < count; at++) {
        xs[at] = points[at].x;
        ys[at] = points[at].y;
        zs[at] = points[at].z;
    }
    for (size_t axis = 0; axis < 3; axis++)
        sn_smooth(job, xs + axis * count, count, radius);
    for (int at = 0; at < count; at++)
        points[at] = (vec3){xs[at], ys[at], zs[at]};
    sn_free(job, xs);
}
