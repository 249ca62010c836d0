/* Wald, On fast construction of SAH-based bounding volume hierarchies, 2007. */
#include "geometry/triangle_tree_internal.h"

#include "geometry/primitives.h"
#include <string.h>

enum { LEAF_SIZE = 4, BIN_COUNT = 8 };

/* Boxes grow by this share of their coordinates, so that rounding hides no triangle from a ray. */
static const float PADDING = 1e-6f;

typedef struct item {
    box3 box;
    uint32_t triangle;
} item;

typedef struct range {
    uint32_t first, count;
    box3 box;
} range;

typedef struct builder {
    sn_job *job;
    item *items;
    SN_ARRAY(sn_tree_node) nodes;
} builder;

static float half_area(box3 box) {
    vec3 size = box3_size(box);
    return size.x * size.y + size.y * size.z + size.z * size.x;
}

static range range_of(const item *items, uint32_t first, uint32_t count) {
    box3 box = box3_empty();
    for (uint32_t i = first; i < first + count; i++)
        box = box3_union(box, items[i].box);
    return (range){first, count, box};
}

/* Equal slices of a box, along its longest axis. */
typedef struct binning {
    int axis;
    float start, scale;
} binning;

static int bin_of(binning bins, const item *it) {
    float twice_centre = vec3_at(it->box.low, bins.axis) + vec3_at(it->box.high, bins.axis);
    return (int)sn_clamp((twice_centre - bins.start) * bins.scale, 0, BIN_COUNT - 1);
}

/* Returns the first bin of the cheapest split's upper half; or 0, if all items share a bin. */
static int cheapest_split(const item *items, range whole, binning bins, range halves[2]) {
    range below[BIN_COUNT], above[BIN_COUNT];
    for (int b = 0; b < BIN_COUNT; b++)
        below[b] = (range){whole.first, 0, box3_empty()};
    for (uint32_t i = whole.first; i < whole.first + whole.count; i++) {
        range *bin = &below[bin_of(bins, &items[i])];
        bin->count++;
        bin->box = box3_union(bin->box, items[i].box);
    }
    memcpy(above, below, sizeof above);
    for (int b = 1, a = BIN_COUNT - 2; b < BIN_COUNT; b++, a--) {
        below[b].count += below[b - 1].count;
        below[b].box = box3_union(below[b].box, below[b - 1].box);
        above[a].count += above[a + 1].count;
        above[a].box = box3_union(above[a].box, above[a + 1].box);
    }
    int best = 0;
    float least = INFINITY;
    for (int b = 1; b < BIN_COUNT; b++) {
        range low = below[b - 1], high = above[b];
        float cost =
            half_area(low.box) * (float)low.count + half_area(high.box) * (float)high.count;
        if (low.count > 0 && high.count > 0 && cost < least) {
            least = cost;
            best = b;
            halves[0] = low;
            halves[1] = (range){whole.first + low.count, high.count, high.box};
        }
    }
    return best;
}

static void split(item *items, range whole, int depth, range halves[2]) {
    int axis = box3_longest_axis(whole.box);
    binning bins = {axis, 2 * vec3_at(whole.box.low, axis),
                    BIN_COUNT / sn_max(2 * box3_longest_side(whole.box), 1e-30f)};
    int upper = depth < SN_TREE_DEEPEST ? cheapest_split(items, whole, bins, halves) : 0;
    if (upper == 0) {
        halves[0] = range_of(items, whole.first, whole.count / 2);
        halves[1] = range_of(items, whole.first + whole.count / 2, whole.count - whole.count / 2);
        return;
    }
    for (uint32_t low = whole.first, high = halves[1].first; low < halves[1].first; low++) {
        if (bin_of(bins, &items[low]) < upper)
            continue;
        while (bin_of(bins, &items[high]) >= upper)
            high++;
        item swapped = items[low];
        items[low] = items[high];
        items[high++] = swapped;
    }
}

/* Splits the fullest child until there are four, or all are leaves. */
static int split_into_children(item *items, range whole, int depth, range *children) {
    children[0] = whole;
    int count = whole.count > 0;
    while (count < SN_TREE_WIDTH) {
        int fullest = 0;
        for (int c = 1; c < count; c++)
            fullest = children[c].count > children[fullest].count ? c : fullest;
        if (children[fullest].count <= LEAF_SIZE)
            break;
        range halves[2];
        split(items, children[fullest], depth, halves);
        children[fullest] = halves[0];
        children[count++] = halves[1];
    }
    return count;
}

static void set_bounds(sn_tree_node *node, int lane, box3 box, float padding) {
    for (int axis = 0; axis < 3; axis++) {
        float low = vec3_at(box.low, axis), high = vec3_at(box.high, axis);
        float margin = padding * sn_max(fabsf(low), fabsf(high));
        node->bounds[0][axis][lane] = low - margin;
        node->bounds[1][axis][lane] = high + margin;
    }
}

static uint32_t build_node(builder *b, range whole, int depth) {
    uint32_t index = (uint32_t)b->nodes.count;
    sn_tree_node node = {0};
    SN_PUSH(b->job, b->nodes, node);
    range children[SN_TREE_WIDTH];
    int count = split_into_children(b->items, whole, depth, children);
    for (int c = 0; c < count; c++) {
        bool is_leaf = children[c].count <= LEAF_SIZE;
        set_bounds(&node, c, children[c].box, PADDING);
        node.first[c] = is_leaf ? children[c].first : build_node(b, children[c], depth + 1);
        node.count[c] = is_leaf ? children[c].count : 0;
    }
    for (int c = count; c < SN_TREE_WIDTH; c++) {
        set_bounds(&node, c, box3_empty(), 0);
        node.count[c] = SN_NONE;
    }
    b->nodes.items[index] = node;
    return index;
}

sn_triangle_tree *sn_triangle_tree_build(sn_job *job, const vec3 *positions,
                                         const uint32_t *triangles, uint32_t triangle_count) {
    builder b = {.job = job, .items = SN_NEW(job, item, triangle_count)};
    for (uint32_t t = 0; t < triangle_count; t++) {
        b.items[t] = (item){box3_empty(), t};
        for (size_t k = 0; k < 3; k++)
            b.items[t].box = box3_include(b.items[t].box, positions[triangles[3 * (size_t)t + k]]);
    }
    build_node(&b, range_of(b.items, 0, triangle_count), 0);

    size_t node_bytes = b.nodes.count * sizeof(sn_tree_node);
    sn_triangle_tree *tree =
        sn_alloc(job, 1, sizeof *tree + node_bytes + triangle_count * sizeof(sn_tree_triangle));
    memcpy(tree->nodes, b.nodes.items, node_bytes);
    tree->triangles = (sn_tree_triangle *)(tree->nodes + b.nodes.count);
    for (uint32_t i = 0; i < triangle_count; i++) {
        const uint32_t *v = &triangles[3 * (size_t)b.items[i].triangle];
        tree->triangles[i] = (sn_tree_triangle){positions[v[0]], positions[v[1]], positions[v[2]],
                                                b.items[i].triangle};
    }
    sn_free(job, b.nodes.items);
    sn_free(job, b.items);
    return tree;
}
