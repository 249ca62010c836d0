/* Twist as an angle that counts whole turns, which a quaternion cannot. */
#ifndef SN_MODEL_TWIST_ANGLE_H
#define SN_MODEL_TWIST_ANGLE_H

#include "base/transform.h"

/*
 * The twist of `q` about the axis, within half a turn of `previous`. A bone that swings past its
 * opposite direction gains a full turn that no limb has, so the count starts anew close to there.
 */
static inline float sn_unwrapped_twist(quat q, vec3 unit_axis, float previous) {
    const float least_swing_cosine = 0.2f; /* of half the swing: 157 degrees */
    float angle = sn_quat_twist(q, unit_axis);
    float along = vec3_dot(quat_vector(q), unit_axis);
    if (fabsf(previous - angle) <= SN_PI || !isfinite(previous) ||
        along * along + q.w * q.w < sn_square(least_swing_cosine))
        return angle;
    return angle + 2 * SN_PI * rintf((previous - angle) / (2 * SN_PI));
}

#endif
