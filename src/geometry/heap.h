/* A binary heap of the numbers 0 to capacity - 1, each at most once, whose keys may change. */
#ifndef SN_GEOMETRY_HEAP_H
#define SN_GEOMETRY_HEAP_H

#include "base/job.h"

typedef struct sn_heap_entry {
    float key;
    uint32_t item;
} sn_heap_entry;

typedef struct sn_heap {
    uint32_t count;
    sn_heap_entry *entries; /* the first has the least key; of equal keys, the lowest item */
    uint32_t *places;       /* one more than each item's place in `entries`; 0: absent */
} sn_heap;

sn_heap sn_heap_create(sn_job *job, uint32_t capacity);

/* Adds the item, or changes its key. */
void sn_heap_set(sn_heap *heap, uint32_t item, float key);
/* Does nothing if the item is absent. */
void sn_heap_remove(sn_heap *heap, uint32_t item);
/* The heap must not be empty. */
sn_heap_entry sn_heap_pop(sn_heap *heap);

#endif
