/*
 * Brings a curve to a given number of control points. Half-edge collapses go by the costs of Au and
 * others: the shape's, after Garland and Heckbert (Surface simplification using quadric error
 * metrics, 1997), and the sampling's, which keeps bones from growing long.
 */
#include "skeleton/contraction/steps.h"

#include "geometry/heap.h"

static const float SAMPLING_SHARE = 0.1f;

/* A sum of squared distances, to lines and points, as a function of a position. */
typedef struct quadric {
    double squares[3][3], linear[3], constant;
} quadric;

/* With a zero `along` the line is just the point. */
static void add_line(quadric *q, vec3 point, vec3 along) {
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            double entry = (i == j) - (double)vec3_at(along, i) * vec3_at(along, j);
            q->squares[i][j] += entry;
            q->linear[i] -= 2 * entry * vec3_at(point, j);
            q->constant += entry * vec3_at(point, i) * vec3_at(point, j);
        }
}

static void add_quadric(quadric *q, const quadric *other) {
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++)
            q->squares[i][j] += other->squares[i][j];
        q->linear[i] += other->linear[i];
    }
    q->constant += other->constant;
}

static float error_at(const quadric *q, vec3 point) {
    double sum = q->constant;
    for (int i = 0; i < 3; i++) {
        sum += q->linear[i] * vec3_at(point, i);
        for (int j = 0; j < 3; j++)
            sum += q->squares[i][j] * vec3_at(point, i) * vec3_at(point, j);
    }
    return (float)sum;
}

/* A collapse always frees the child's place in the tree; the parent's takes the survivor. */
typedef struct reduction {
    sn_curve curve;
    bool *is_kept;
    quadric *quadrics;
    float *volumes;
    float *reaches; /* the length of all the edges at each node */
} reduction;

static reduction start_reduction(sn_job *job, const sn_curve *curve) {
    reduction r = {{curve->count, SN_CLONE(job, sn_curve_node, curve->nodes, curve->count)},
                   SN_NEW(job, bool, curve->count),
                   SN_NEW(job, quadric, curve->count),
                   SN_NEW(job, float, curve->count),
                   SN_NEW(job, float, curve->count)};
    const int *children = sn_curve_child_counts(job, curve);
    for (int n = 0; n < curve->count; n++) {
        const sn_curve_node *node = &curve->nodes[n];
        r.is_kept[n] = true;
        /* An end would slide down its own line for nothing. */
        if (children[n] + (n > 0) == 1)
            add_line(&r.quadrics[n], node->position, (vec3){0, 0, 0});
        const int ends[2] = {n, node->parent};
        for (int k = 0; k < 2 && n > 0; k++) {
            vec3 edge = vec3_sub(curve->nodes[node->parent].position, node->position);
            add_line(&r.quadrics[ends[k]], node->position, vec3_unit(edge));
            r.volumes[ends[k]] +=
                SN_PI * sn_square(curve->nodes[ends[k]].radius) * vec3_length(edge) / 2;
        }
    }
    return r;
}

static void measure_reaches(reduction *r) {
    const sn_curve_node *nodes = r->curve.nodes;
    for (int n = 0; n < r->curve.count; n++) {
        r->reaches[n] = 0;
        if (n > 0 && r->is_kept[n]) {
            r->reaches[n] = vec3_distance(nodes[n].position, nodes[nodes[n].parent].position);
            r->reaches[nodes[n].parent] += r->reaches[n];
        }
    }
}

static float collapse_cost(const reduction *r, int from, int to) {
    vec3 end = r->curve.nodes[to].position;
    float shape = error_at(&r->quadrics[from], end) + error_at(&r->quadrics[to], end);
    return shape +
           SAMPLING_SHARE * vec3_distance(r->curve.nodes[from].position, end) * r->reaches[from];
}

/* Curves have a few hundred nodes, so looking at them all is quicker than keeping a heap. */
static bool collapse_cheapest(reduction *r, float most_cost) {
    sn_curve_node *nodes = r->curve.nodes;
    measure_reaches(r);
    int child = 0, survivor = 0;
    float least = most_cost;
    for (int n = 1; n < r->curve.count; n++)
        for (int up = 0; up < 2 && r->is_kept[n]; up++) {
            int to = up ? nodes[n].parent : n;
            float cost = collapse_cost(r, up ? n : nodes[n].parent, to);
            if (cost < least) {
                least = cost;
                child = n;
                survivor = to;
            }
        }
    if (child == 0)
        return false;
    int parent = nodes[child].parent;
    nodes[parent] =
        (sn_curve_node){nodes[survivor].position, nodes[survivor].radius, nodes[parent].parent};
    add_quadric(&r->quadrics[parent], &r->quadrics[child]);
    r->volumes[parent] += r->volumes[child];
    r->is_kept[child] = false;
    for (int n = child + 1; n < r->curve.count; n++)
        nodes[n].parent = nodes[n].parent == child ? parent : nodes[n].parent;
    return true;
}

/* Shares the missing nodes among the edges, each to the one whose pieces are longest. */
static sn_curve split_edges(sn_job *job, const sn_curve *curve, int count) {
    int *added = SN_NEW(job, int, curve->count), *numbers = SN_NEW(job, int, curve->count);
    sn_heap longest = sn_heap_create(job, (uint32_t)curve->count);
    for (int n = 1; n < curve->count; n++)
        sn_heap_set(&longest, (uint32_t)n,
                    -vec3_distance(curve->nodes[n].position,
                                   curve->nodes[curve->nodes[n].parent].position));
    for (int missing = count - curve->count; missing > 0; missing--) {
        sn_heap_entry edge = longest.entries[0];
        float pieces = (float)++added[edge.item];
        sn_heap_set(&longest, edge.item, edge.key * pieces / (pieces + 1));
    }
    sn_curve split = {1, SN_NEW(job, sn_curve_node, count)};
    split.nodes[0] = curve->nodes[0];
    for (int n = 1; n < curve->count; n++) {
        sn_curve_node to = curve->nodes[n], from = curve->nodes[to.parent];
        numbers[n] = numbers[to.parent];
        for (int piece = 1; piece <= added[n] + 1; piece++) {
            float t = (float)piece / (float)(added[n] + 1);
            split.nodes[split.count] =
                (sn_curve_node){vec3_lerp(from.position, to.position, t),
                                sn_lerp(from.radius, to.radius, t), numbers[n]};
            numbers[n] = split.count++;
        }
    }
    return split;
}

sn_curve sn_reduce_curve(sn_job *job, const sn_curve *curve, int count, float most_cost) {
    sn_curve enough = count > curve->count ? split_edges(job, curve, count) : *curve;
    reduction r = start_reduction(job, &enough);
    int left = enough.count;
    while (left > count && collapse_cheapest(&r, count > 0 ? INFINITY : most_cost))
        left--;
    int largest = 0, root = 0;
    for (int n = 0, kept = 0; n < enough.count; kept += r.is_kept[n++])
        if (r.is_kept[n] && r.volumes[n] > r.volumes[largest]) {
            largest = n;
            root = kept;
        }
    sn_curve kept = sn_curve_keeping(job, &r.curve, r.is_kept);
    return sn_curve_rerooted(job, &kept, root);
}
