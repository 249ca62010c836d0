/* A humanoid while its joints are placed. Shared by the files of this folder. */
#ifndef SN_SKELETON_HUMANOID_PERSON_H
#define SN_SKELETON_HUMANOID_PERSON_H

#include "skeleton/humanoid/humanoid.h"

typedef struct sn_hand {
    int finger_count;
    bool has[SN_FINGERS];
    vec3 fingers[SN_FINGERS][SN_FINGER_JOINTS + 1]; /* knuckle to tip */
    vec3 tip;                                       /* of the whole hand */
    vec3 palm;                                      /* the direction that it faces, or zero */
} sn_hand;

/* Pairs are left, right. */
typedef struct sn_person {
    const sn_shape *shape;
    const sn_limb *legs[2], *arms[2], *head;
    sn_path spine;                        /* from the pelvis to the end of the head */
    const vec3 *pins[SN_HUMANOID_JOINTS]; /* markers, or NULL */

    vec3 up, front;
    vec3 joints[SN_HUMANOID_JOINTS];
    vec3 neck;  /* its narrowest place */
    vec3 skull; /* the middle of the head */
    vec3 crown; /* where the head's bone ends */
    vec3 toe_tips[2];
    vec3 feet_ahead[2]; /* how each foot juts out from its shin, in the shin's radii */
    sn_hand hands[2];
    const sn_mirror *arm_mirror; /* if the arms were made alike */
} sn_person;

/* Sets a joint, unless it is pinned; returns where it is. */
static inline vec3 sn_person_place(sn_person *person, int joint, vec3 position) {
    return person->joints[joint] = person->pins[joint] ? *person->pins[joint] : position;
}

static inline vec3 sn_person_middle(const sn_person *person, int left_joint) {
    return vec3_lerp(person->joints[left_joint], person->joints[sn_sided(left_joint, SN_RIGHT)],
                     0.5f);
}

/* The arm as it runs to its hand, past what it holds. `other` is the other arm. */
const sn_limb *sn_arm_to_hand(sn_job *job, const sn_limb *arm, const sn_limb *other);

/* In this order. */
void sn_place_head(sn_person *person);
void sn_place_arms(sn_person *person);
void sn_place_legs(sn_person *person);
void sn_place_spine(sn_person *person);

/* Once the joints are placed: positive if the body faces `front`, negative if it faces away. */
float sn_facing(const sn_person *person, vec3 front);

/* How a limb's middle joint stands out from the line of the other two, in the limb's lengths. */
vec3 sn_bulge(const sn_person *person, int upper, int side);

/* Moves the joints along their limbs to the template's normalised lengths. */
void sn_place_by_length(sn_person *person);

/* Returns the plane, or NULL if the body has none. */
const sn_mirror *sn_make_symmetric(sn_job *job, sn_person *person);

/* Finds the fingers of both hands. */
void sn_find_hands(sn_job *job, sn_person *person);

/* The share of the way from `from` to `to` at which two limbs, taken together, bend: near `usual`
   where they are straight. */
float sn_bend_share(const sn_limb *const limbs[2], const vec3 from[2], const vec3 to[2],
                    float usual);

/* The joint at that share of one limb. A sharp bend's joint lies beyond the rounded curve. */
vec3 sn_bend_point(const sn_limb *limb, vec3 from, vec3 to, float share);

#endif
