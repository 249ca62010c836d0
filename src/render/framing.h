/* Where the cameras stand, so that the character fills the picture in every frame. */
#ifndef SN_RENDER_FRAMING_H
#define SN_RENDER_FRAMING_H

#include "render/stage.h"

/* The moments of a clip that are shown. A still picture has one. */
typedef struct sn_timing {
    int frame_count;
    double start, step; /* seconds */
    bool moving;        /* the frames are seen one after the other, so the camera must not jerk */
} sn_timing;

typedef struct sn_framing {
    int view_count;
    sn_camera cameras[SINEW_PREVIEW_MOST_VIEWS]; /* for a character at the origin */
    vec3 *places;                                /* one a frame: where they follow it to */
    bool floored[SINEW_PREVIEW_MOST_VIEWS];
    float floor_level, floor_tile;
} sn_framing;

sn_framing sn_framing_find(sn_job *job, const sn_stage *stage, sn_timing timing);

sn_camera sn_framing_camera(const sn_framing *framing, int view, int frame);
sn_floor sn_framing_floor(const sn_framing *framing, int view, int frame);

#endif
