#include "model/clip_frames.h"

#include <math.h>

/* Keys that lie closer or farther than this were not set at a frame rate. */
static const double SHORTEST_FRAME = 1e-3, LONGEST_FRAME = 0.11, USUAL_FRAME = 1.0 / 30;

sn_clip_frames sn_frames_of_clip(const sinew_clip *clip) {
    const sn_track *densest = NULL;
    double start = INFINITY;
    for (int t = 0; clip && t < clip->track_count; t++) {
        const sn_track *track = &clip->tracks[t];
        if (track->channel == SN_MORPH_WEIGHTS || track->key_count == 0)
            continue;
        start = fmin(start, track->times[0]);
        densest = densest && densest->key_count >= track->key_count ? densest : track;
    }
    if (!densest)
        return (sn_clip_frames){.step = USUAL_FRAME};
    double step = clip->frame_time, length = fmax(clip->duration - start, 0);
    if (!(step > 0)) {
        /* Exporters drop the keys that add nothing, so the shortest gap is a frame. */
        step = INFINITY;
        for (uint32_t k = 1; k < densest->key_count; k++)
            step = fmin(step, densest->times[k] - densest->times[k - 1]);
        step = step < SHORTEST_FRAME || step > LONGEST_FRAME ? USUAL_FRAME : step;
        step = length > 0 ? length / fmax(round(length / step), 1) : step;
    }
    return (sn_clip_frames){start, step, round(length / step) + 1};
}
