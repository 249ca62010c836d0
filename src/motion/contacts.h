/* When a foot of the source is planted, and where that puts the character's foot. */
#ifndef SN_MOTION_CONTACTS_H
#define SN_MOTION_CONTACTS_H

#include "motion/transfer.h"

/* One foot in one frame. */
typedef struct sn_footing {
    /* The source's, in legs and in legs a second: */
    float clearance; /* of the sole */
    float ankle_speed, ball_speed;

    float hold; /* 1 in contact, fading to 0 in the air */
    /* In the character's units, from where the plain transfer put the foot: */
    vec3 offset; /* along the floor */
    float lift;  /* to the height that it should have */
    float depth; /* to the floor */
} sn_footing;

typedef struct sn_foot_track {
    sn_leg_pair legs;
    bool locks; /* otherwise `hold` and `offset` stay zero */
    sn_footing *frames;
    int plants; /* outside the transfer's margins */
} sn_foot_track;

/* With `lock` it also steadies the turn of the target's foot while that is flat. */
sn_foot_track sn_track_foot(sn_job *job, const sn_transfer *transfer, sn_leg_pair legs, bool lock);

#endif
