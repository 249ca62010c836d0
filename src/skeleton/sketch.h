/* A skeleton in the making: joints by position, in the surface's space, without frames or names. */
#ifndef SN_SKELETON_SKETCH_H
#define SN_SKELETON_SKETCH_H

#include "model/humanoid.h"
#include "skeleton/shape.h"

enum { SN_MIDDLE = -1 }; /* beside SN_LEFT and SN_RIGHT */

typedef struct sn_sketch_joint {
    vec3 position, tail;
    vec3 bend; /* where the tail moves when the joint flexes; zero: as its parent does */
    int parent;
    int humanoid;     /* the joint of humanoid.h, or -1 if the next three name it */
    const char *part; /* capitalised words, such as "HindFoot" */
    int side;
    int number; /* within a chain, from 1; 0: none */
} sn_sketch_joint;

typedef struct sn_sketch {
    SN_ARRAY(sn_sketch_joint) joints; /* parents first */
    int head; /* of a body plan: joints 0 to this run from the hips to the head */
    vec3 up, front;
    const sn_mirror *mirror; /* if left and right were made alike */
    bool has_front;          /* false if up and front are mere defaults */
    int finger_counts[2];
    int extra_chain_count;
} sn_sketch;

/* Returns the joint's number. */
int sn_sketch_add(sn_job *job, sn_sketch *sketch, sn_sketch_joint joint);

/* Adds a joint at each point but the last, which is the final tail. They take their part, side and
   bend from `first`, and are numbered if it is. Returns the number of the last. */
int sn_sketch_add_chain(sn_job *job, sn_sketch *sketch, sn_sketch_joint first, const vec3 *points,
                        int count);

/* Its VRM name, or a name in that style. In scratch memory. */
const char *sn_sketch_role(sn_job *job, const sn_sketch_joint *joint);

/* Moves each marked joint to its marker; the joints between marked ones follow in part.
   Fails if a marker names no joint. */
void sn_sketch_pin(sn_job *job, sn_sketch *sketch, const sn_shape *shape);

/* The frame on the floor under the first joint, with Y up and Z in front, in model space. */
affine sn_sketch_floor(const sn_sketch *sketch, const sn_shape *shape);

/* With frames and names, in model space. */
sinew_skeleton sn_sketch_skeleton(sn_job *job, const sn_sketch *sketch, const sn_shape *shape,
                                  sn_naming naming);

#endif
