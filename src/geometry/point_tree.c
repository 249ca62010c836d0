/* Bentley, Multidimensional binary search trees used for associative searching, 1975. */
#include "geometry/point_tree.h"

#include "geometry/primitives.h"

enum { LEAF_SIZE = 8 };

typedef struct entry {
    vec3 position;
    uint32_t index;
} entry;

/* Balanced, so it needs no links: node n covers a range of entries, and nodes 2n + 1 and 2n + 2
   cover its halves. */
struct sn_point_tree {
    uint32_t count;
    box3 *boxes;
    entry entries[];
};

/* Quickselect: leaves no entry before `middle` that is higher along `axis` than one after it. */
static void split_at(entry *entries, int64_t count, int64_t middle, int axis) {
    int64_t low = 0, high = count - 1;
    for (uint32_t seed = 1; low < high;) {
        seed = seed * 1664525u + 1013904223u;
        float pivot = vec3_at(entries[low + (seed * (high - low + 1) >> 32)].position, axis);
        int64_t i = low, j = high;
        while (i <= j) {
            while (vec3_at(entries[i].position, axis) < pivot)
                i++;
            while (vec3_at(entries[j].position, axis) > pivot)
                j--;
            if (i <= j) {
                entry swapped = entries[i];
                entries[i++] = entries[j];
                entries[j--] = swapped;
            }
        }
        if (j < middle)
            low = i;
        if (middle < i)
            high = j;
    }
}

static void build_node(sn_point_tree *tree, size_t node, entry *entries, uint32_t count) {
    box3 box = box3_empty();
    for (uint32_t i = 0; i < count; i++)
        box = box3_include(box, entries[i].position);
    tree->boxes[node] = box;
    if (count <= LEAF_SIZE)
        return;
    split_at(entries, count, count / 2, box3_longest_axis(box));
    build_node(tree, 2 * node + 1, entries, count / 2);
    build_node(tree, 2 * node + 2, entries + count / 2, count - count / 2);
}

sn_point_tree *sn_point_tree_build(sn_job *job, const vec3 *points, uint32_t count) {
    size_t node_count = 1;
    for (uint32_t size = count; size > LEAF_SIZE; size -= size / 2)
        node_count = 2 * node_count + 1;
    sn_point_tree *tree =
        sn_alloc(job, 1, sizeof *tree + count * sizeof(entry) + node_count * sizeof(box3));
    tree->count = count;
    tree->boxes = (box3 *)(tree->entries + count);
    for (uint32_t i = 0; i < count; i++)
        tree->entries[i] = (entry){points[i], i};
    build_node(tree, 0, tree->entries, count);
    return tree;
}

typedef struct search {
    const sn_point_tree *tree;
    vec3 point;
    float reach; /* squared */
    const sn_filter *filter;
    /* Either a visitor, or a list whose distances stay squared until the search ends. */
    void (*visit)(void *user, sn_near_point found);
    void *user;
    sn_near_point *found;
    uint32_t found_count, most;
} search;

static bool is_nearer(sn_near_point a, sn_near_point b) {
    return a.distance < b.distance || (a.distance == b.distance && a.index < b.index);
}

static void keep_if_near(search *s, sn_near_point candidate) {
    if (s->found_count == s->most && !is_nearer(candidate, s->found[s->most - 1]))
        return;
    uint32_t place = s->found_count < s->most ? s->found_count++ : s->most - 1;
    for (; place > 0 && is_nearer(candidate, s->found[place - 1]); place--)
        s->found[place] = s->found[place - 1];
    s->found[place] = candidate;
    if (s->found_count == s->most)
        s->reach = s->found[s->most - 1].distance;
}

static void search_leaf(search *s, const entry *entries, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        float squared = vec3_distance_squared(entries[i].position, s->point);
        if (squared > s->reach || !sn_filter_accepts(s->filter, entries[i].index))
            continue;
        if (s->visit)
            s->visit(s->user, (sn_near_point){entries[i].index, sqrtf(squared)});
        else if (s->most > 0)
            keep_if_near(s, (sn_near_point){entries[i].index, squared});
    }
}

static void search_node(search *s, size_t node, const entry *entries, uint32_t count) {
    if (count <= LEAF_SIZE) {
        search_leaf(s, entries, count);
        return;
    }
    const box3 *boxes = &s->tree->boxes[2 * node + 1];
    float gaps[2] = {box3_distance_squared(boxes[0], s->point),
                     box3_distance_squared(boxes[1], s->point)};
    for (int turn = 0, side = gaps[1] < gaps[0]; turn < 2; turn++, side = !side)
        if (gaps[side] <= s->reach)
            search_node(s, 2 * node + 1 + side, side ? entries + count / 2 : entries,
                        side ? count - count / 2 : count / 2);
}

uint32_t sn_nearest_points(const sn_point_tree *tree, vec3 point, float radius,
                           const sn_filter *filter, sn_near_point *found, uint32_t most) {
    search s = {tree, point, radius * radius, filter, .found = found, .most = most};
    search_node(&s, 0, tree->entries, tree->count);
    for (uint32_t i = 0; i < s.found_count; i++)
        found[i].distance = sqrtf(found[i].distance);
    return s.found_count;
}

sn_near_point sn_nearest_point(const sn_point_tree *tree, vec3 point, float radius,
                               const sn_filter *filter) {
    sn_near_point nearest = {SN_NONE, INFINITY};
    sn_nearest_points(tree, point, radius, filter, &nearest, 1);
    return nearest;
}

void sn_visit_points(const sn_point_tree *tree, vec3 point, float radius,
                     void (*visit)(void *user, sn_near_point found), void *user) {
    search s = {tree, point, radius * radius, .visit = visit, .user = user};
    search_node(&s, 0, tree->entries, tree->count);
}
