/* Readings of a medial tree as a body with two pairs of limbs and a head, scored against each
 * other. */
#ifndef SN_SKELETON_READING_H
#define SN_SKELETON_READING_H

#include "skeleton/limb.h"
#include "skeleton/shape.h"

typedef enum sn_plan { SN_PLAN_HUMANOID, SN_PLAN_QUADRUPED, SN_PLAN_COUNT } sn_plan;

/* Which of a pair is the left one is still open. */
typedef struct sn_reading {
    const sn_limb *rear[2];  /* from the pelvis */
    const sn_limb *front[2]; /* each from its own place on the spine */
    const sn_limb *head;     /* from the higher of those */
    float leftover;          /* how much stands out that is none of these, in limbs */
    float cost; /* minus the logarithm of a likelihood; FLT_MAX if there is no reading */
} sn_reading;

/* The best reading for each plan, and the cost of the best that reads the body otherwise. */
typedef struct sn_readings {
    sn_reading best[SN_PLAN_COUNT];
    sn_reading rival[SN_PLAN_COUNT];
} sn_readings;

sn_readings sn_no_readings(void);

/* Whether the two take the same parts for the legs and for the arms. */
bool sn_reads_alike(const sn_reading *a, const sn_reading *b);

/* Tries every choice of limbs among the tree's prominent ends, and keeps those that beat
 * `readings`. */
void sn_read_limbs(sn_job *job, const sn_shape *shape, const sn_medial *medial,
                   sn_readings *readings);

/* Plausibility, in plausibility.c. */
float sn_pair_cost(const sn_shape *shape, const sn_limb *a, const sn_limb *b);
float sn_humanoid_cost(const sn_shape *shape, const sn_reading *reading);
float sn_quadruped_cost(const sn_shape *shape, const sn_reading *reading);

/* In markers.c: how far the markers lie from the limbs that they name. */
float sn_marker_cost(const sn_shape *shape, const sn_reading *reading);

static inline const sn_medial *sn_reading_medial(const sn_reading *reading) {
    return reading->head->path.medial;
}

#endif
