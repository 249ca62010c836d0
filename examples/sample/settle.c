#include "sample/net.h"

enum { RELAXATIONS = 2, BISECTIONS = 5 };
#define SEAM_PULL 0.7f /* how far a vertex moves toward a change of colour */

/* Where the vertices are being pulled. */
typedef struct pulls {
    vec3 *sums;
    float *counts;
} pulls;

static void pull(pulls *all, uint32_t vertex, vec3 toward) {
    all->sums[vertex] = vec3_add(all->sums[vertex], toward);
    all->counts[vertex]++;
}

/* One step of Newton's method, with central differences so that the two halves stay alike. */
static vec3 onto_surface(const sample_sculpture *body, vec3 point, float cell) {
    float slopes[3], mean = 0, step = cell / 8;
    for (int axis = 0; axis < 3; axis++) {
        float ahead = sample_distance(body, vec3_add_scaled(point, vec3_axis(axis), step));
        float behind = sample_distance(body, vec3_add_scaled(point, vec3_axis(axis), -step));
        slopes[axis] = (ahead - behind) / (2 * step);
        mean += (ahead + behind) / 6;
    }
    vec3 slope = {slopes[0], slopes[1], slopes[2]};
    float way = sn_clamp(mean / sn_max(vec3_length(slope), 0.5f), -cell / 2, cell / 2);
    return vec3_add_scaled(point, vec3_unit(slope), -way);
}

/* Moves each vertex that is pulled `share` of the way, and clears the pulls. */
static void give_way(sample_net *net, pulls *all, float share) {
    for (size_t v = 0; v < net->points.count; v++) {
        if (all->counts[v] > 0)
            net->points.items[v] = vec3_lerp(net->points.items[v],
                                             vec3_scale(all->sums[v], 1 / all->counts[v]), share);
        all->sums[v] = (vec3){0, 0, 0};
        all->counts[v] = 0;
    }
}

/* In a closed net, each edge occurs once in each direction. */
static uint32_t edge_end(const sample_net *net, size_t corner) {
    return net->quads.items[corner - corner % 4 + (corner + 1) % 4];
}

/* Vertex colours blend across a whole edge, so only short edges make a crisp seam. */
static void pull_to_seams(sn_job *job, const sample_net *net, const sample_sculpture *body,
                          pulls *all) {
    const vec3 *points = net->points.items;
    uint32_t *colors = SN_NEW(job, uint32_t, net->points.count);
    for (size_t v = 0; v < net->points.count; v++)
        colors[v] = sample_probe_at(body, points[v]).color;
    for (size_t corner = 0; corner < net->quads.count; corner++) {
        uint32_t from = net->quads.items[corner], to = edge_end(net, corner);
        if (colors[from] == colors[to])
            continue;
        vec3 own = points[from], other = points[to];
        for (int i = 0; i < BISECTIONS; i++) {
            vec3 middle = vec3_lerp(own, other, 0.5f);
            *(sample_probe_at(body, middle).color == colors[from] ? &own : &other) = middle;
        }
        pull(all, from, own);
    }
}

void sample_net_settle(sn_job *job, sample_net *net, const sample_sculpture *body, float cell) {
    pulls all = {SN_NEW(job, vec3, net->points.count), SN_NEW(job, float, net->points.count)};
    for (int round = 0; round < RELAXATIONS; round++) {
        for (size_t corner = 0; corner < net->quads.count; corner++)
            pull(&all, net->quads.items[corner], net->points.items[edge_end(net, corner)]);
        give_way(net, &all, 0.7f);
        for (size_t v = 0; v < net->points.count; v++)
            net->points.items[v] = onto_surface(body, net->points.items[v], cell);
    }
    pull_to_seams(job, net, body, &all);
    give_way(net, &all, SEAM_PULL);
}
