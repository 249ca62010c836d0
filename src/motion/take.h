/*
 * A take is a clip as plain frames in model space. A point's turn is its rotation away from the
 * rest pose, so nothing that reads a take depends on bone rolls, local axes or an armature's scale.
 */
#ifndef SN_MOTION_TAKE_H
#define SN_MOTION_TAKE_H

#include "base/job.h"
#include "base/transform.h"

/* One of each for every point of a body (body.h). */
typedef struct sn_frame {
    quat *turns;
    vec3 *places;
} sn_frame;

typedef struct sn_take {
    int frame_count, point_count;
    float frame_time;
    sn_frame all; /* frame after frame */
} sn_take;

static inline sn_take sn_take_new(sn_job *job, int frame_count, int point_count, float frame_time) {
    size_t count = (size_t)frame_count * (size_t)point_count;
    return (sn_take){
        frame_count, point_count, frame_time, {SN_NEW(job, quat, count), SN_NEW(job, vec3, count)}};
}

static inline void sn_take_free(sn_job *job, sn_take *take) {
    sn_free(job, take->all.turns);
    sn_free(job, take->all.places);
    take->all = (sn_frame){0};
}

static inline sn_frame sn_take_frame(const sn_take *take, int frame) {
    size_t first = (size_t)frame * (size_t)take->point_count;
    return (sn_frame){take->all.turns + first, take->all.places + first};
}

/* Adds `turn` to a sum whose direction is the mean of turns that lie near each other. */
static inline quat sn_add_turn(quat sum, quat turn) {
    turn = quat_dot(turn, sum) < 0 ? quat_scale(turn, -1) : turn;
    return (quat){sum.x + turn.x, sum.y + turn.y, sum.z + turn.z, sum.w + turn.w};
}

#endif
