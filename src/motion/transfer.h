/* The steps of retargeting, each of which works on the target's take. */
#ifndef SN_MOTION_TRANSFER_H
#define SN_MOTION_TRANSFER_H

#include "motion/match.h"

/* Takes a place `p` of the motion to `to + scale * turn * (p - from)` on the character's floor. */
typedef struct sn_placement {
    quat turn;
    float scale;
    vec3 from, to;
} sn_placement;

typedef struct sn_leg_pair {
    const sn_leg *own, *other;
} sn_leg_pair;

typedef struct sn_transfer {
    sn_match match;
    sn_take source, target;
    int margin; /* frames at each end of both that are only there for a loop (loop.h) */
    sn_placement placement;
    int leg_count;
    sn_leg_pair legs[SN_MOST_LEGS];
    int *carried; /* the target's base and the points under it, parents first */
    int carried_count;
    bool *shifts; /* the target's joints whose translation changes */
} sn_transfer;

/* placement.c: pairs the legs, and finds the placement. */
void sn_place_motion(sn_transfer *transfer);
/* The middle of the hip joints, or else the base. */
vec3 sn_transfer_anchor(const sn_transfer *transfer, const vec3 *places, bool of_target);

/* transfer.c: fills `target`, `carried` and `shifts` from `source`. */
void sn_transfer_poses(sn_job *job, sn_transfer *transfer);
void sn_copy_poses(sn_job *job, sn_transfer *transfer, const sinew_clip *clip);
/* After turns or the base's place were changed: brings the other points along. */
void sn_settle_frame(const sn_transfer *transfer, sn_frame frame);
/* Takes the travel along the floor out. */
void sn_keep_in_place(sn_job *job, sn_transfer *transfer);

/* feet.c: puts the feet on the floor, and with `lock` holds planted ones. Returns how often. */
int sn_ground_feet(sn_job *job, const sn_transfer *transfer, bool lock);

/* leg_ik.c: moves a leg's end toward `goal` by turning its bones; the end keeps its turn. */
void sn_reach(const sn_body *body, const sn_leg *leg, sn_frame frame, vec3 goal);
/* Bends the toes up if their tip is under the floor. */
void sn_lift_toes(const sn_body *body, const sn_leg *leg, sn_frame frame);

/* keys.c: the target's take as a clip of its skeleton, without a name. */
sinew_clip sn_keys_from_take(sn_job *job, const sn_transfer *transfer);

#endif
