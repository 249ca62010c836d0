/* A clip that loops must still loop afterwards, so its ends are corrected as if it went on. */
#ifndef SN_MOTION_LOOP_H
#define SN_MOTION_LOOP_H

#include "motion/body.h"

/* If the take ends in the pose that it starts in, repeats some of it before and after, and returns
   how many frames it put at each end. Otherwise returns 0. */
int sn_extend_loop(sn_job *job, const sn_body *body, sn_take *take);
/* Drops `count` frames at each end. */
void sn_trim_take(sn_take *take, int count);

#endif
