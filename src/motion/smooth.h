/* Filters over the frames of a take, in time that does not depend on their width. */
#ifndef SN_MOTION_SMOOTH_H
#define SN_MOTION_SMOOTH_H

#include "base/job.h"
#include "base/vec3.h"

/* The whole number of frames nearest to `seconds`, but no more than the take has. */
int sn_frames_in(float seconds, float frame_time, int frame_count);

/* Averages each value with those up to `radius` away, twice. Beyond its ends the series is taken to
   be mirrored through its end values, so these stay, and so does any straight line. */
void sn_smooth(sn_job *job, float *values, int count, int radius);
void sn_smooth_points(sn_job *job, vec3 *points, int count, int radius);

#endif
