#include "model/clip.h"

#include <stdlib.h>
#include <string.h>

bool sn_is_unit_rotation(quat q) {
    float largest = sn_max(sn_max(fabsf(q.x), fabsf(q.y)), sn_max(fabsf(q.z), fabsf(q.w)));
    return fabsf(quat_dot(q, q) - 1) < 1e-6f && largest <= 1;
}

quat sn_key_rotation(quat q) {
    if (sn_is_unit_rotation(q))
        return q;
    double x = q.x, y = q.y, z = q.z, w = q.w, length = sqrt(x * x + y * y + z * z + w * w);
    if (length == 0)
        return quat_identity();
    return (quat){(float)(x / length), (float)(y / length), (float)(z / length),
                  (float)(w / length)};
}

void sn_make_times_rise(float *times, size_t count) {
    /* Well above the smallest float, which some players flush to zero. */
    const float least_step = 1e-7f;
    for (size_t k = 0; k < count; k++)
        if (k == 0)
            times[k] = sn_max(times[k], 0);
        else if (!(times[k] > times[k - 1]))
            times[k] = sn_max(nextafterf(times[k - 1], INFINITY), times[k - 1] + least_step);
}

static int by_time(const void *a, const void *b) {
    float first = *(const float *)a, second = *(const float *)b;
    return (first > second) - (first < second);
}

static bool repeats_times(const sn_track *tracks, int t) {
    return t > 0 && tracks[t].key_count == tracks[t - 1].key_count &&
           memcmp(tracks[t].times, tracks[t - 1].times, tracks[t].key_count * sizeof(float)) == 0;
}

float *sn_key_times(sn_job *job, const sn_track *tracks, int track_count, uint32_t *count) {
    SN_ARRAY(float) times = {SN_NEW(job, float, 0), 0, 0};
    for (int t = 0; t < track_count; t++)
        for (uint32_t k = repeats_times(tracks, t) ? tracks[t].key_count : 0;
             k < tracks[t].key_count; k++)
            SN_PUSH(job, times, tracks[t].times[k]);
    qsort(times.items, times.count, sizeof(float), by_time);
    *count = 0;
    for (size_t k = 0; k < times.count; k++)
        if (k == 0 || times.items[k] > times.items[*count - 1])
            times.items[(*count)++] = times.items[k];
    return times.items;
}
