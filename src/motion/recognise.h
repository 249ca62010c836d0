/* What kind of body a skeleton is, which joint is which, and which way it stands and faces. */
#ifndef SN_MOTION_RECOGNISE_H
#define SN_MOTION_RECOGNISE_H

#include "motion/body.h"

/* Fills `humanoid`, `is_humanoid` and `by_names`: by roles and names, or else by structure. */
void sn_body_identify(sn_job *job, sn_body *body);

/* Once `humanoid` is final: connects its joints, and fills `base`, `chest`, `basis`,
   `rest_is_pose`, and the joints of `legs`. */
void sn_settle_humanoid(sn_job *job, sn_body *body);
/* The same for any other body. */
void sn_settle_creature(sn_job *job, sn_body *body);

/* The line through a humanoid's two hip joints or its two shoulder joints. */
typedef struct sn_girdle {
    vec3 middle, left;
} sn_girdle;

/* `limb` is SN_UPPER_LEG or SN_UPPER_ARM. A body that lacks those borrows the other's direction. */
sn_girdle sn_girdle_of(const sn_body *body, const vec3 *places, int limb);

/* The rotation that takes Y to `y`, and Z as near to `z` as that allows. */
quat sn_frame_along(vec3 y, vec3 z);
/* The axis of `frame` (or its opposite) that lies within `angle` of `direction`, or else that. */
vec3 sn_snap_to_axis(vec3 direction, quat frame, float angle);

#endif
