#include "skeleton/curve.h"

int *sn_curve_child_counts(sn_job *job, const sn_curve *curve) {
    int *counts = SN_NEW(job, int, curve->count);
    for (int n = 1; n < curve->count; n++)
        counts[curve->nodes[n].parent]++;
    return counts;
}

sn_curve sn_curve_rerooted(sn_job *job, const sn_curve *curve, int root) {
    sn_curve rerooted = {0, SN_NEW(job, sn_curve_node, curve->count)};
    int *numbers = SN_NEW(job, int, curve->count); /* the new number plus one */
    for (int n = root; n >= 0; n = curve->nodes[n].parent) {
        rerooted.nodes[rerooted.count] = curve->nodes[n];
        rerooted.nodes[rerooted.count].parent = rerooted.count - 1;
        numbers[n] = ++rerooted.count;
    }
    for (int n = 0; n < curve->count; n++)
        if (numbers[n] == 0) {
            rerooted.nodes[rerooted.count] = curve->nodes[n];
            rerooted.nodes[rerooted.count].parent = numbers[curve->nodes[n].parent] - 1;
            numbers[n] = ++rerooted.count;
        }
    sn_free(job, numbers);
    return rerooted;
}

sn_curve sn_curve_keeping(sn_job *job, const sn_curve *curve, const bool *keep) {
    sn_curve kept = {0, SN_NEW(job, sn_curve_node, curve->count)};
    int *numbers = SN_NEW(job, int, curve->count);
    for (int n = 0; n < curve->count; n++) {
        sn_curve_node node = curve->nodes[n];
        numbers[n] = node.parent = n == 0 ? -1 : numbers[node.parent];
        if (n == 0 || keep[n]) {
            numbers[n] = kept.count;
            kept.nodes[kept.count++] = node;
        }
    }
    sn_free(job, numbers);
    return kept;
}

/* For each node, the end of the longest way down from it. */
static int *farthest_ends(sn_job *job, const sn_curve *curve) {
    int *ends = SN_NEW(job, int, curve->count);
    float *lengths = SN_NEW(job, float, curve->count);
    for (int n = 0; n < curve->count; n++)
        ends[n] = n;
    for (int n = curve->count - 1; n > 0; n--) {
        int parent = curve->nodes[n].parent;
        float length =
            lengths[n] + vec3_distance(curve->nodes[n].position, curve->nodes[parent].position);
        if (length >= lengths[parent]) {
            lengths[parent] = length;
            ends[parent] = ends[n];
        }
    }
    return ends;
}

static bool is_twig(const sn_curve *curve, int start, int end, float share, float slack) {
    const sn_curve_node *base = &curve->nodes[start];
    for (int n = end; n != start; n = curve->nodes[n].parent)
        if (vec3_distance(curve->nodes[n].position, base->position) + curve->nodes[n].radius >
            (1 + share) * base->radius + slack)
            return false;
    return true;
}

sn_curve sn_curve_pruned(sn_job *job, const sn_curve *curve, float share, float slack) {
    sn_mark mark = sn_scratch_mark(job);
    const int *ends = farthest_ends(job, curve);
    bool *keep = SN_NEW(job, bool, curve->count);
    keep[0] = true;
    for (int n = 1; n < curve->count; n++) {
        int parent = curve->nodes[n].parent;
        keep[n] = keep[parent] &&
                  (ends[n] == ends[parent] || !is_twig(curve, parent, ends[n], share, slack));
    }
    sn_curve pruned = sn_curve_keeping(job, curve, keep);
    SN_RELEASE_KEEPING(job, mark, pruned.nodes);
    return pruned;
}

sn_curve sn_curve_resampled(sn_job *job, const sn_curve *curve, float spacing) {
    SN_ARRAY(sn_curve_node) nodes = {0};
    SN_PUSH(job, nodes, curve->nodes[0]);
    sn_mark mark = sn_scratch_mark(job);
    const int *child_counts = sn_curve_child_counts(job, curve);
    int *latest = SN_NEW(job, int, curve->count); /* the last new node at or above each old one */
    float *since = SN_NEW(job, float, curve->count); /* and the way from there */
    for (int n = 1; n < curve->count; n++) {
        const sn_curve_node *to = &curve->nodes[n], *from = &curve->nodes[to->parent];
        float length = vec3_distance(from->position, to->position),
              next = spacing - since[to->parent];
        bool stays = child_counts[n] != 1;
        latest[n] = latest[to->parent];
        while (next < length - (stays ? spacing / 2 : 0)) {
            float t = next / length;
            SN_PUSH(job, nodes,
                    (sn_curve_node){vec3_lerp(from->position, to->position, t),
                                    sn_lerp(from->radius, to->radius, t), latest[n]});
            latest[n] = (int)nodes.count - 1;
            next += spacing;
        }
        since[n] = stays ? 0 : spacing - (next - length);
        if (stays) {
            SN_PUSH(job, nodes, (sn_curve_node){to->position, to->radius, latest[n]});
            latest[n] = (int)nodes.count - 1;
        }
    }
    sn_release(job, mark);
    return (sn_curve){(int)nodes.count, nodes.items};
}

void sn_curve_smooth(sn_job *job, sn_curve *curve, int passes) {
    int *child_counts = sn_curve_child_counts(job, curve);
    vec3 *between = SN_NEW(job, vec3, curve->count);
    for (int pass = 0; pass < passes; pass++) {
        for (int n = 1; n < curve->count; n++) {
            int middle = curve->nodes[n].parent;
            if (middle > 0)
                between[middle] =
                    vec3_lerp(curve->nodes[n].position,
                              curve->nodes[curve->nodes[middle].parent].position, 0.5f);
        }
        for (int n = 1; n < curve->count; n++)
            if (child_counts[n] == 1)
                curve->nodes[n].position = vec3_lerp(curve->nodes[n].position, between[n], 0.5f);
    }
    sn_free(job, between);
    sn_free(job, child_counts);
}

int sn_curve_nearest(const sn_curve *curve, vec3 point) {
    int nearest = 0;
    for (int n = 1; n < curve->count; n++)
        if (vec3_distance_squared(curve->nodes[n].position, point) <
            vec3_distance_squared(curve->nodes[nearest].position, point))
            nearest = n;
    return nearest;
}
