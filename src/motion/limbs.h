/* A body's limbs, found from its structure alone. */
#ifndef SN_MOTION_LIMBS_H
#define SN_MOTION_LIMBS_H

#include "motion/body.h"

enum { SN_MOST_PAIRS = 16, SN_LONGEST_LIMB = 16 };

/* Two branches of the trunk that mirror each other. */
typedef struct sn_limb_pair {
    int roots[2]; /* the first lies toward `across` */
    vec3 middle;  /* between the places where they leave the trunk, in the body's shape */
    float reach;
} sn_limb_pair;

typedef struct sn_limbs {
    int count;
    sn_limb_pair pairs[SN_MOST_PAIRS]; /* those near the base first */
    vec3 across;                       /* the body's left or its right; zero without pairs */
    float reach;                       /* of the longest pair */
} sn_limbs;

sn_limbs sn_find_limbs(sn_job *job, const sn_body *body);

/* False for ears, eyes and the like. */
static inline bool sn_is_major_pair(const sn_limbs *limbs, int pair) {
    return limbs->pairs[pair].reach >= 0.22f * limbs->reach;
}

/* Fills `path` with the points down the longest way from `root`, and returns how many. */
int sn_limb_path(const sn_body *body, int root, int path[SN_LONGEST_LIMB]);

/* Names the joints of a body that stands on two legs, as if `limbs->across` were its left. */
bool sn_humanoid_by_structure(const sn_body *body, const sn_limbs *limbs,
                              int joints[SN_HUMANOID_JOINTS]);

#endif
