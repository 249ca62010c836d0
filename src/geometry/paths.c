#include "geometry/paths.h"

static void record(sn_paths *paths, uint32_t vertex, float distance, uint32_t label,
                   uint32_t previous) {
    paths->distances[vertex] = distance;
    paths->labels[vertex] = label;
    paths->previous[vertex] = previous;
}

sn_paths sn_paths_create(sn_job *job, const sn_graph *graph, const float *lengths) {
    uint32_t count = graph->vertex_count;
    sn_paths paths = {.graph = graph,
                      .lengths = lengths,
                      .distances = SN_NEW(job, float, count),
                      .labels = SN_NEW(job, uint32_t, count),
                      .previous = SN_NEW(job, uint32_t, count),
                      .reached = SN_NEW(job, uint32_t, count),
                      .front = sn_heap_create(job, count)};
    for (uint32_t v = 0; v < count; v++)
        record(&paths, v, INFINITY, SN_NONE, SN_NONE);
    return paths;
}

void sn_paths_add_source(sn_paths *paths, uint32_t vertex, float distance, uint32_t label) {
    if (distance < paths->distances[vertex]) {
        record(paths, vertex, distance, label, SN_NONE);
        sn_heap_set(&paths->front, vertex, distance);
    }
}

void sn_paths_search(sn_paths *paths, float limit, const bool *allowed) {
    const sn_graph *graph = paths->graph;
    paths->reached_count = 0;
    while (paths->front.count > 0) {
        sn_heap_entry nearest = sn_heap_pop(&paths->front);
        uint32_t v = nearest.item;
        paths->reached[paths->reached_count++] = v;
        for (uint32_t slot = graph->first[v]; slot < graph->first[v + 1]; slot++) {
            uint32_t other = graph->neighbours[slot];
            float distance = nearest.key + paths->lengths[slot];
            if (distance < paths->distances[other] && distance <= limit &&
                (!allowed || allowed[other])) {
                record(paths, other, distance, paths->labels[v], v);
                sn_heap_set(&paths->front, other, distance);
            }
        }
    }
}

void sn_paths_reset(sn_paths *paths) {
    for (uint32_t i = 0; i < paths->reached_count; i++)
        record(paths, paths->reached[i], INFINITY, SN_NONE, SN_NONE);
    paths->reached_count = 0;
}
