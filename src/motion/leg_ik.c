/* Two-bone inverse kinematics. Any further joints of a leg turn with the bone that they lie in. */
#include "motion/transfer.h"

/* How much the joint's own hinge counts against the plane that the leg is bent in: it decides while
   the leg is straight, and so keeps the knee from flipping. */
static const float HINGE_SHARE = 0.3f;

static vec3 bend_axis(vec3 upper, vec3 lower, vec3 hinge) {
    vec3 normal = vec3_cross(vec3_unit(upper), vec3_unit(lower));
    bool reversed = vec3_dot(normal, hinge) < -0.8f * HINGE_SHARE;
    return vec3_unit_or(reversed ? normal : vec3_add_scaled(normal, hinge, HINGE_SHARE), hinge);
}

/* The turn of `lower` about `axis` that puts its end at `distance` from the start of `upper`. */
static quat bend_to(vec3 upper, vec3 lower, vec3 axis, float distance) {
    vec3 upper_flat = vec3_reject(upper, axis), lower_flat = vec3_reject(lower, axis);
    float product = vec3_length(upper_flat) * vec3_length(lower_flat);
    if (!(product > 0))
        return quat_identity();
    float wanted = (sn_square(distance) - vec3_dot(upper, upper) - vec3_dot(lower, lower)) / 2 -
                   vec3_dot(upper, axis) * vec3_dot(lower, axis);
    float now = atan2f(vec3_dot(vec3_cross(upper_flat, lower_flat), axis),
                       vec3_dot(upper_flat, lower_flat));
    return quat_about(axis, acosf(sn_clamp(wanted / product, -0.98f, 1)) - now);
}

void sn_reach(const sn_body *body, const sn_leg *leg, sn_frame frame, vec3 goal) {
    vec3 upper = vec3_sub(frame.places[leg->middle], frame.places[leg->upper]);
    vec3 lower = vec3_sub(frame.places[leg->end], frame.places[leg->middle]);
    vec3 wanted = vec3_sub(goal, frame.places[leg->upper]);
    vec3 axis = bend_axis(upper, lower, quat_rotate(frame.turns[leg->upper], leg->hinge));
    quat bend = bend_to(upper, lower, axis, vec3_length(wanted));
    quat swing = sn_quat_between(vec3_add(upper, quat_rotate(bend, lower)), wanted);

    quat turn = quat_mul(swing, bend);
    for (int j = leg->end; j != leg->upper;) {
        turn = j == leg->middle ? swing : turn;
        j = body->points[j].parent;
        frame.turns[j] = quat_mul(turn, frame.turns[j]);
    }
}

void sn_lift_toes(const sn_body *body, const sn_leg *leg, sn_frame frame) {
    vec3 up = body->world_up, tip = sn_body_carry(body, frame, leg->toes, leg->toe_tip);
    float depth = leg->floor - vec3_dot(tip, up);
    vec3 bone = vec3_sub(tip, frame.places[leg->toes]);
    vec3 ahead = vec3_reject(
        quat_rotate(quat_mul(frame.turns[leg->end], body->points[leg->end].frame), (vec3){0, 1, 1}),
        up);
    float height = vec3_dot(bone, up) + depth, level = vec3_dot(bone, bone) - sn_square(height);
    if (depth <= 0 || level <= 0)
        return;
    vec3 lifted = vec3_add_scaled(vec3_scale(up, height), vec3_unit(ahead), sqrtf(level));
    vec3 axis = vec3_unit(vec3_cross(ahead, up));
    quat lift = sn_quat_between(vec3_reject(bone, axis), vec3_reject(lifted, axis));
    frame.turns[leg->toes] = quat_mul(lift, frame.turns[leg->toes]);
}
