/* Animation clips, with glTF's meaning. */
#ifndef SN_MODEL_CLIP_H
#define SN_MODEL_CLIP_H

#include "base/transform.h"
#include <sinew/character.h>

typedef enum sn_channel { SN_TRANSLATION, SN_ROTATION, SN_SCALE, SN_MORPH_WEIGHTS } sn_channel;
typedef enum sn_interpolation { SN_LINEAR, SN_STEP, SN_CUBIC } sn_interpolation;

typedef struct sn_track {
    int node;
    sn_channel channel;
    sn_interpolation interpolation;
    int width; /* floats a value: 3, 4, 3, or the number of morph targets */
    uint32_t key_count;
    float *times;  /* seconds, strictly rising; neighbouring tracks may share one array */
    float *values; /* a value a key; cubic keys have three: in-tangent, value, out-tangent */
} sn_track;

struct sinew_clip {
    const char *name;
    float duration;   /* the time of the last key */
    float frame_time; /* seconds between frames where the source has a rate; otherwise 0 */
    int track_count;
    sn_track *tracks;
    int origin; /* its index in the file that it was read from, or -1 */
};

static inline size_t sn_track_value_count(const sn_track *track) {
    return (size_t)track->key_count * (size_t)track->width *
           (track->interpolation == SN_CUBIC ? 3 : 1);
}

/* The validator also refuses a component that rounding has left above 1. */
static inline bool sn_is_unit_rotation(quat q) {
    float largest = sn_max(sn_max(fabsf(q.x), fabsf(q.y)), sn_max(fabsf(q.z), fabsf(q.w)));
    return fabsf(quat_dot(q, q) - 1) < 1e-6f && largest <= 1;
}

/* A stored rotation at unit length. One that is so already keeps its bits, and so round-trips. */
static inline quat sn_key_rotation(quat q) {
    double length =
        sqrt((double)q.x * q.x + (double)q.y * q.y + (double)q.z * q.z + (double)q.w * q.w);
    if (sn_is_unit_rotation(q))
        return q;
    if (!(length > 0))
        return quat_identity();
    return (quat){(float)(q.x / length), (float)(q.y / length), (float)(q.z / length),
                  (float)(q.w / length)};
}

/* Moves each time that is negative, or not after the one before it, just far enough. */
static inline void sn_make_times_rise(float *times, size_t count) {
    /* Well above the smallest float, which some players flush to zero. */
    const float least_step = 1e-7f;
    for (size_t k = 0; k < count; k++)
        if (k == 0)
            times[k] = sn_max(times[k], 0);
        else if (!(times[k] > times[k - 1]))
            times[k] = sn_max(nextafterf(times[k - 1], FLT_MAX), times[k - 1] + least_step);
}

#endif
