/* Undirected graphs as lists of neighbours. */
#ifndef SN_GEOMETRY_GRAPH_H
#define SN_GEOMETRY_GRAPH_H

#include "base/job.h"
#include "base/vec3.h"

/* Vertex v's neighbours are neighbours[first[v]] up to, but without, neighbours[first[v + 1]], in
   rising order. A place in `neighbours` is a slot, and each edge has two. */
typedef struct sn_graph {
    uint32_t vertex_count;
    uint32_t *first, *neighbours;
} sn_graph;

typedef struct sn_edge {
    uint32_t a, b;
} sn_edge;

/* The triangles' sides and the further edges; either may be absent. Repeats and loops are dropped.
 */
sn_graph sn_graph_build(sn_job *job, uint32_t vertex_count, const uint32_t *triangles,
                        size_t triangle_count, const sn_edge *edges, size_t edge_count);

static inline uint32_t sn_graph_slot_count(const sn_graph *graph) {
    return graph->first[graph->vertex_count];
}

/* The slot of `to` among the neighbours of `from`, or SN_NONE. */
uint32_t sn_graph_slot(const sn_graph *graph, uint32_t from, uint32_t to);

/* One length a slot. */
float *sn_graph_lengths(sn_job *job, const sn_graph *graph, const vec3 *positions);

/* Numbers the connected pieces into `pieces`, and returns their count. With `labels`, only edges
   between vertices of one label connect. */
uint32_t sn_graph_pieces(const sn_graph *graph, const uint32_t *labels, uint32_t *pieces);

/* Items sorted into groups: group g's are items[first[g]] up to items[first[g + 1]], rising. */
typedef struct sn_groups {
    uint32_t *first, *items;
} sn_groups;

/* Groups the numbers 0 to count - 1 by their keys, leaving out those whose key is SN_NONE. With
   triangles as keys, it lists the corners at each vertex. */
sn_groups sn_group_by(sn_job *job, const uint32_t *keys, size_t count, uint32_t group_count);

#endif
