/* Animation clips, with glTF's meaning. */
#ifndef SN_MODEL_CLIP_H
#define SN_MODEL_CLIP_H

#include "base/job.h"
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

/* The Khronos validator also refuses a component that rounding has left above 1. */
bool sn_is_unit_rotation(quat q);
/* A stored rotation at unit length. One that is so already keeps its bits, and so round-trips. */
quat sn_key_rotation(quat q);

/* Moves each time that is negative, or not after the one before it, just far enough. */
void sn_make_times_rise(float *times, size_t count);
/* The times at which any of the tracks has a key, rising, in scratch memory. */
float *sn_key_times(sn_job *job, const sn_track *tracks, int track_count, uint32_t *count);

#endif
