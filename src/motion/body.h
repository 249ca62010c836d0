/*
 * A body is a skeleton as retargeting sees it: a tree of points in model space, without controls,
 * with a tip where each last bone ends, and with every foot under its shin wherever the rig hangs
 * it. The thesis calls this the logic skeleton.
 */
#ifndef SN_MOTION_BODY_H
#define SN_MOTION_BODY_H

#include "model/character.h"
#include "model/humanoid.h"
#include "motion/take.h"

enum { SN_MOST_LEGS = 12 };

typedef struct sn_point {
    int parent;         /* not always the skeleton's; or -1 */
    int child, sibling; /* among the points that count, the longest first; or -1 */
    bool counts;        /* false for controls and helpers */
    bool is_end;        /* a tip, or a joint that only marks one */
    int size;           /* points that count, from this one down */
    float reach;        /* the longest way down from this point */
    float mass;         /* the sum of its weights */
    box3 flesh;         /* around the vertices that follow it most; may be empty */
    quat frame;         /* see calibrate.h */
} sn_point;

/* A limb that stands on the floor. Places are in the rest pose. */
typedef struct sn_leg {
    int upper, middle, end; /* a leg of one bone has no middle */
    int ball;               /* the point that the foot rolls over; `end` if it has none */
    int toes;               /* a joint, or -1 */
    float length;
    vec3 hinge;       /* a positive turn about it bends the middle joint */
    vec3 sole[2];     /* under the heel and the ball; they move with `end` */
    vec3 toe_tip;     /* on the sole; it moves with `toes` */
    float end_height; /* above the floor, when standing */
    float floor;      /* along the body's `world_up` */
} sn_leg;

typedef struct sn_body {
    sinew_skeleton skeleton; /* `deforms` says which joints really move vertices */
    affine *world;           /* of the joints, at rest */
    quat *world_turns;       /* the rotations in those matrices */
    bool has_flesh;

    int count; /* the joints, then the tips */
    sn_point *points;
    int *order; /* parents first */
    vec3 *rest;
    int base; /* carries the whole body: the hips of a humanoid */

    /* What shows how the body is built: frames from all through its clip, or else its rest pose. */
    sn_take poses;
    bool moves;
    vec3 *shape; /* the mean of those poses, with the base as it is at rest */

    /* The rest is filled by recognise.h and calibrate.h. */
    bool is_humanoid, by_names;
    int humanoid[SN_HUMANOID_JOINTS]; /* points, or -1 */
    int chest;                        /* carries the arms */
    bool rest_is_pose;                /* many zero poses are a heap of bones */
    quat basis;                       /* takes X, Y and Z to its left, up and forward at rest */
    vec3 world_up;                    /* in `poses` */
    int leg_count;
    sn_leg legs[SN_MOST_LEGS];
} sn_body;

/* `clip` may be NULL. */
sn_body *sn_body_create(sn_job *job, const sinew_character *character, const sinew_clip *clip);

/* Moves a point under another, unless it is below that one already, or above it. */
void sn_body_hang(sn_job *job, sn_body *body, int point, int parent);
/* Hangs each loose part, such as a foot under the rig's root, from the limb that points at it. */
void sn_body_gather(sn_job *job, sn_body *body);

/* `count` frames of the clip, the first at `start` seconds. */
sn_take sn_body_sample(sn_job *job, const sn_body *body, const sinew_clip *clip, double start,
                       double frame_time, int count);
/* A turn in model space as the same turn in a joint's rest frame. -1 is model space itself. */
quat sn_body_turn_in_joint(const sn_body *body, int joint, quat turn);

/* Whether `point` is `top` or hangs under it. */
bool sn_body_holds(const sn_body *body, int top, int point);
/* The lowest point that holds both, or -1. */
int sn_body_fork(const sn_body *body, int a, int b);
/* The first point down the longest way from `point` that lies elsewhere, or -1. */
int sn_body_next(const sn_body *body, int point);
/* The last point down the longest way. */
int sn_body_last(const sn_body *body, int point);
/* The length of the bone from the point's parent, plus the point's reach. */
float sn_body_span(const sn_body *body, int point);

static inline bool sn_body_is_joint(const sn_body *body, int point) {
    return point >= 0 && point < body->skeleton.joint_count;
}

/* Where something that lies at `at_rest` and moves with `point` is in a frame. */
static inline vec3 sn_body_carry(const sn_body *body, sn_frame frame, int point, vec3 at_rest) {
    return vec3_add(frame.places[point],
                    quat_rotate(frame.turns[point], vec3_sub(at_rest, body->rest[point])));
}

/* Of the heel or the ball, whichever is lower, along `world_up`. */
static inline float sn_sole_height(const sn_body *body, const sn_leg *leg, sn_frame frame) {
    return sn_min(vec3_dot(sn_body_carry(body, frame, leg->end, leg->sole[0]), body->world_up),
                  vec3_dot(sn_body_carry(body, frame, leg->end, leg->sole[1]), body->world_up));
}

static inline vec3 sn_body_axis(const sn_body *body, int axis) {
    return quat_rotate(body->basis, vec3_axis(axis));
}

#endif
