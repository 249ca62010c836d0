#include "geometry/graph.h"

#include "geometry/union_find.h"
#include <stdlib.h>

/* Turns counts kept at first[g + 2] into starts at first[g + 1]. Filling the groups through those
   then leaves each start at first[g]. */
static void accumulate(uint32_t *first, uint32_t group_count) {
    for (uint32_t g = 0; g < group_count; g++)
        first[g + 2] += first[g + 1];
}

sn_groups sn_group_by(sn_job *job, const uint32_t *keys, size_t count, uint32_t group_count) {
    uint32_t *first = SN_NEW(job, uint32_t, (size_t)group_count + 2);
    for (size_t i = 0; i < count; i++)
        if (keys[i] != SN_NONE)
            first[keys[i] + 2]++;
    accumulate(first, group_count);
    uint32_t *items = SN_NEW(job, uint32_t, first[group_count + 1]);
    for (size_t i = 0; i < count; i++)
        if (keys[i] != SN_NONE)
            items[first[keys[i] + 1]++] = (uint32_t)i;
    return (sn_groups){first, items};
}

static int compare_indices(const void *a, const void *b) {
    uint32_t x = *(const uint32_t *)a, y = *(const uint32_t *)b;
    return (x > y) - (x < y);
}

static void sort_indices(uint32_t *items, uint32_t count) {
    enum { MOST_BY_INSERTION = 32 };
    if (count > MOST_BY_INSERTION) {
        qsort(items, count, sizeof *items, compare_indices);
        return;
    }
    for (uint32_t i = 1; i < count; i++) {
        uint32_t item = items[i], j = i;
        for (; j > 0 && items[j - 1] > item; j--)
            items[j] = items[j - 1];
        items[j] = item;
    }
}

/* Sorts each list, without repeats and loops, and closes the gaps. */
static void tidy(sn_job *job, sn_graph *graph) {
    uint32_t *seen_by = SN_NEW(job, uint32_t, graph->vertex_count);
    uint32_t kept = 0;
    for (uint32_t v = 0, slot = 0; v < graph->vertex_count; v++) {
        graph->first[v] = kept;
        seen_by[v] = v + 1;
        for (; slot < graph->first[v + 1]; slot++) {
            uint32_t other = graph->neighbours[slot];
            graph->neighbours[kept] = other;
            kept += seen_by[other] != v + 1;
            seen_by[other] = v + 1;
        }
        sort_indices(graph->neighbours + graph->first[v], kept - graph->first[v]);
    }
    graph->first[graph->vertex_count] = kept;
    sn_free(job, seen_by);
    graph->neighbours = sn_resize(job, graph->neighbours, kept, sizeof(uint32_t));
}

sn_graph sn_graph_build(sn_job *job, uint32_t vertex_count, const uint32_t *triangles,
                        size_t triangle_count, const sn_edge *edges, size_t edge_count) {
    uint32_t *first = SN_NEW(job, uint32_t, (size_t)vertex_count + 2);
    for (size_t c = 0; c < 3 * triangle_count; c++)
        first[triangles[c] + 2] += 2;
    for (size_t e = 0; e < edge_count; e++) {
        first[edges[e].a + 2]++;
        first[edges[e].b + 2]++;
    }
    accumulate(first, vertex_count);

    uint32_t *neighbours = SN_NEW(job, uint32_t, first[vertex_count + 1]);
    for (size_t t = 0; t < triangle_count; t++)
        for (int k = 0; k < 3; k++) {
            uint32_t *next = &first[triangles[3 * t + k] + 1];
            neighbours[(*next)++] = triangles[3 * t + (k + 1) % 3];
            neighbours[(*next)++] = triangles[3 * t + (k + 2) % 3];
        }
    for (size_t e = 0; e < edge_count; e++) {
        neighbours[first[edges[e].a + 1]++] = edges[e].b;
        neighbours[first[edges[e].b + 1]++] = edges[e].a;
    }
    sn_graph graph = {vertex_count, first, neighbours};
    tidy(job, &graph);
    return graph;
}

uint32_t sn_graph_slot(const sn_graph *graph, uint32_t from, uint32_t to) {
    uint32_t low = graph->first[from], high = graph->first[from + 1];
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (graph->neighbours[middle] == to)
            return middle;
        if (graph->neighbours[middle] < to)
            low = middle + 1;
        else
            high = middle;
    }
    return SN_NONE;
}

float *sn_graph_lengths(sn_job *job, const sn_graph *graph, const vec3 *positions) {
    float *lengths = SN_NEW(job, float, sn_graph_slot_count(graph));
    for (uint32_t v = 0; v < graph->vertex_count; v++)
        for (uint32_t slot = graph->first[v]; slot < graph->first[v + 1]; slot++)
            lengths[slot] = vec3_distance(positions[v], positions[graph->neighbours[slot]]);
    return lengths;
}

uint32_t sn_graph_pieces(const sn_graph *graph, const uint32_t *labels, uint32_t *pieces) {
    sn_sets sets = {graph->vertex_count, pieces};
    for (uint32_t v = 0; v < graph->vertex_count; v++) {
        pieces[v] = v;
        for (uint32_t slot = graph->first[v]; slot < graph->first[v + 1]; slot++) {
            uint32_t other = graph->neighbours[slot];
            if (other < v && (!labels || labels[other] == labels[v]))
                sn_sets_unite(&sets, v, other);
        }
    }
    return sn_sets_label(&sets, pieces);
}
