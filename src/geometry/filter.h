/* Lets a query skip some of a tree's points or triangles. */
#ifndef SN_GEOMETRY_FILTER_H
#define SN_GEOMETRY_FILTER_H

#include <stdbool.h>
#include <stdint.h>

typedef struct sn_filter {
    bool (*accepts)(const void *user, uint32_t item);
    const void *user;
} sn_filter;

/* A NULL filter accepts everything. */
static inline bool sn_filter_accepts(const sn_filter *filter, uint32_t item) {
    return !filter || filter->accepts(filter->user, item);
}

#endif
