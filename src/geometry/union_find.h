/* Disjoint sets of the numbers 0 to count - 1. A set's name is its lowest member. */
#ifndef SN_GEOMETRY_UNION_FIND_H
#define SN_GEOMETRY_UNION_FIND_H

#include "base/job.h"

typedef struct sn_sets {
    uint32_t count;
    uint32_t *parents;
} sn_sets;

static inline sn_sets sn_sets_create(sn_job *job, uint32_t count) {
    sn_sets sets = {count, SN_NEW(job, uint32_t, count)};
    for (uint32_t i = 0; i < count; i++)
        sets.parents[i] = i;
    return sets;
}

/* Shortens paths as it goes, so it is not for several threads at once. */
static inline uint32_t sn_sets_find(sn_sets *sets, uint32_t item) {
    uint32_t *parents = sets->parents;
    while (parents[item] != item) {
        parents[item] = parents[parents[item]];
        item = parents[item];
    }
    return item;
}

/* False if the two were in one set already. */
static inline bool sn_sets_unite(sn_sets *sets, uint32_t a, uint32_t b) {
    a = sn_sets_find(sets, a);
    b = sn_sets_find(sets, b);
    sets->parents[a > b ? a : b] = a > b ? b : a;
    return a != b;
}

/* Numbers the sets from 0 by their lowest members, writes each item's number to `labels`, and
   returns how many there are. `labels` may be `sets->parents`, which uses the sets up. */
static inline uint32_t sn_sets_label(const sn_sets *sets, uint32_t *labels) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < sets->count; i++)
        labels[i] = sets->parents[i] == i ? count++ : labels[sets->parents[i]];
    return count;
}

#endif
