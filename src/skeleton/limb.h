/* A branch of the medial tree, measured as a candidate for a leg, an arm, a head or a tail. */
#ifndef SN_SKELETON_LIMB_H
#define SN_SKELETON_LIMB_H

#include "skeleton/path.h"

typedef struct sn_limb {
    sn_path path;  /* from where it meets the rest of the tree to its end */
    float exit;    /* the place where it leaves the trunk */
    float length;  /* from there on */
    float tubular; /* how much of that length keeps its thickness; a corner of a box has none */
    float volume;  /* from there on, twigs too, as a share of the whole */
    float radius, girth;           /* typical of that stretch */
    vec3 base, start, middle, end; /* the meeting point, the exit, halfway from there, the end */

    /* Where it swells most after narrowing, as a head does after the neck. */
    float narrow, bulb; /* places */
    float bulb_radius;
    float necking;     /* 1 if the narrow is clearly narrower than the bulb, 0 if not at all */
    float bulb_volume; /* beyond the narrow */
} sn_limb;

sn_limb sn_limb_measure(sn_job *job, const sn_medial *medial, int base, int end);

static inline int sn_limb_end(const sn_limb *limb) {
    return limb->path.nodes[limb->path.count - 1];
}

/* Measures it again, as leaving the trunk at another place. */
void sn_limb_leave_at(sn_limb *limb, float exit);

/* The ends of up to `most` branches, those that stand out most first. Returns how many. */
int sn_prominent_ends(sn_job *job, const sn_medial *medial, int *ends, int most);

/* The place where a leg that starts at `start` turns into its foot. */
float sn_foot_corner(const sn_path *path, float start);

#endif
