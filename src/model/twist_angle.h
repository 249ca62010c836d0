/* Twist as an angle that counts whole turns, which a quaternion cannot. */
#ifndef SN_MODEL_TWIST_ANGLE_H
#define SN_MODEL_TWIST_ANGLE_H

#include "base/transform.h"

/* The twist in q = swing * twist. */
static inline quat sn_twist_part(quat q, vec3 unit_axis) {
    float along = vec3_dot(quat_vector(q), unit_axis), length = sqrtf(along * along + q.w * q.w);
    vec3 part = vec3_scale(unit_axis, along);
    return length > 0 ? quat_scale((quat){part.x, part.y, part.z, q.w}, 1 / length)
                      : quat_identity();
}

/* A minimax fit from -1 to 1, good to 1e-7. atanf() took a sixth of a frame's work on the joints.
 */
static inline float sn_small_arctangent(float x) {
    float x2 = x * x, x4 = x2 * x2;
    float low = (0.99999934f - 0.33329861f * x2) + (0.19946564f - 0.1390862f * x2) * x4;
    float high = (0.096421719f - 0.05591196f * x2) + (0.021862691f - 0.00405449f * x2) * x4;
    return x * (low + high * (x4 * x4));
}

/*
 * The twist of `q` about the axis, within half a turn of `previous`. A bone that swings past its
 * opposite direction gains a full turn that no limb has, so the count starts anew close to there.
 */
static inline float sn_unwrapped_twist(quat q, vec3 unit_axis, float previous) {
    const float least_swing_cosine = 0.2f; /* of half the swing: 157 degrees */
    float along = vec3_dot(quat_vector(q), unit_axis),
          swing_cosine = sqrtf(along * along + q.w * q.w);
    /* As sn_quat_twist(), by the tangent of a quarter of the angle. */
    float angle =
        4 * sn_small_arctangent(along / copysignf(swing_cosine + fabsf(q.w) + FLT_MIN, q.w));
    if (fabsf(previous - angle) <= SN_PI || !isfinite(previous) ||
        swing_cosine < least_swing_cosine)
        return angle;
    return angle + 2 * SN_PI * rintf((previous - angle) / (2 * SN_PI));
}

#endif
