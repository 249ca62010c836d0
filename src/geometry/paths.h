/*
 * Shortest paths along a graph's edges (Dijkstra, 1959), from any number of sources. A search costs
 * only as much as it reaches, so one sn_paths serves many small ones. Each thread needs its own.
 */
#ifndef SN_GEOMETRY_PATHS_H
#define SN_GEOMETRY_PATHS_H

#include "geometry/graph.h"
#include "geometry/heap.h"

typedef struct sn_paths {
    const sn_graph *graph;
    const float *lengths; /* one a slot, none negative */

    float *distances;   /* INFINITY where not reached */
    uint32_t *labels;   /* of the nearest source; SN_NONE where not reached */
    uint32_t *previous; /* a step towards it; SN_NONE at sources and where not reached */
    uint32_t *reached;  /* by rising distance */
    uint32_t reached_count;

    sn_heap front;
} sn_paths;

/* Borrows the graph and its lengths. */
sn_paths sn_paths_create(sn_job *job, const sn_graph *graph, const float *lengths);

/* `distance` is a head start's opposite: what has been travelled before `vertex`. */
void sn_paths_add_source(sn_paths *paths, uint32_t vertex, float distance, uint32_t label);

/* Spreads from the sources added since the last search, up to `limit` (INFINITY: everywhere), and
   only into vertices that are `allowed` (NULL: all). Earlier results stay where they are nearer;
   `reached` lists the vertices of this search alone. */
void sn_paths_search(sn_paths *paths, float limit, const bool *allowed);

/* Forgets the last search. After several without a reset between them, create a new sn_paths. */
void sn_paths_reset(sn_paths *paths);

#endif
