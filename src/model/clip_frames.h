/* The frames of a clip, also where its file has keys but no rate. */
#ifndef SN_MODEL_CLIP_FRAMES_H
#define SN_MODEL_CLIP_FRAMES_H

#include "model/clip.h"

/* Evenly spaced times, in seconds. */
typedef struct sn_clip_frames {
    double start, step;
    double count; /* whole, but perhaps beyond any limit; 0 if the clip moves no joint */
} sn_clip_frames;

/* Accepts NULL. */
sn_clip_frames sn_frames_of_clip(const sinew_clip *clip);

#endif
