/*
 * After Sato and others, "TEASAR", 2000: one search finds each voxel's cheapest way to the root,
 * where thin places are dear. The farthest voxel that no branch covers yet starts the next branch.
 * Where limbs touch, the fronts of the search meet in the contact, so no loop needs cutting.
 */
#include "skeleton/tracing.h"

#include "geometry/heap.h"

static const float WALL_COST = 10; /* of a wall voxel at depth 1; a thin arm costs about as much */
static const float COVER_SHARE = 1.3f; /* a branch covers this many radii around it, */
static const float COVER_CELLS = 1.5f; /* and this many cells more */
static const float TIGHT_COVER_SHARE =
    1.1f;                             /* for a last try: finds stubby limbs, and more twigs */
static const float JOIN_SHARE = 0.4f; /* a way this near to a branch, in radii, has met it */

typedef struct tracing {
    const sn_solid *solid;
    uint32_t *toward_root; /* each voxel's next voxel; the root's is itself; 0 if it has no way */
    float *lengths;        /* of those ways, in cells */
    float cover_share;
    bool *covered;
    int *joins; /* the node, counted from 1, that a way meets in this voxel */
    SN_ARRAY(sn_curve_node) nodes;
} tracing;

vec3 sn_trace_root(const sn_solid *solid) {
    /* Limbs weigh more in the skin than in the volume, which pulls away from a cartoon's big head.
     */
    vec3 sum = {0};
    float count = 0;
    for (uint32_t v = 1; v < solid->end; v++)
        if (solid->depths[v] <= 1) {
            sum = vec3_add(sum, sn_solid_centre(solid, v));
            count++;
        }
    vec3 middle = vec3_scale(sum, 1 / count), best = middle;
    float best_merit = -FLT_MAX;
    for (uint32_t v = 1; v < solid->end; v++) {
        if (solid->depths[v] < best_merit)
            continue;
        vec3 centre = sn_solid_centre(solid, v);
        float merit = solid->depths[v] - 0.3f * vec3_distance(centre, middle) / solid->grid.step;
        if (merit > best_merit) {
            best_merit = merit;
            best = centre;
        }
    }
    return best;
}

static uint32_t nearest_voxel(const sn_solid *solid, vec3 point) {
    uint32_t nearest = sn_solid_voxel_at(solid, point);
    float least = nearest ? 0 : FLT_MAX;
    for (uint32_t v = 1; v < solid->end && least > 0; v++) {
        float distance = vec3_distance_squared(sn_solid_centre(solid, v), point);
        nearest = distance < least ? v : nearest;
        least = sn_min(least, distance);
    }
    return nearest;
}

static float *voxel_costs(sn_job *job, const sn_solid *solid, uint32_t root, sn_walls walls) {
    const float near = 0.08f; /* of the body's size */
    float *costs = walls == SN_WALLS_FREE ? SN_CLONE(job, float, solid->depths, solid->end)
                                          : sn_solid_clearances(job, solid);
    vec3 origin = sn_solid_centre(solid, root);
    for (uint32_t v = 1; v < solid->end; v++) {
        float room = costs[v] * solid->depths[v];
        costs[v] = room > 0 ? 1 / (room * sqrtf(room)) : WALL_COST / solid->depths[v];
        if (room > 0)
            continue;
        /* Grazing the outer skin is no crossing, unless another shell is there too. */
        bool is_seam = solid->seams && solid->seams[v];
        costs[v] *= is_seam ? 1.5f : solid->depths[v] <= 1 ? 0.3f : 1;
        if (walls == SN_WALLS_NEAR_ROOT)
            costs[v] *=
                sqrtf(solid->depths[v]) *
                (0.2f + vec3_distance_squared(sn_solid_centre(solid, v), origin) / sn_square(near));
    }
    return costs;
}

static void find_ways(sn_job *job, tracing *work, uint32_t root, sn_walls walls) {
    const sn_solid *solid = work->solid;
    sn_mark mark = sn_scratch_mark(job);
    const float *costs = voxel_costs(job, solid, root, walls);
    float *totals = SN_NEW(job, float, solid->end), strides[26];
    for (uint32_t v = 1; v < solid->end; v++)
        totals[v] = FLT_MAX;
    for (int n = 0; n < 26; n++) {
        int i = n + (n >= 13);
        strides[n] = sqrtf((float)((i % 3 != 1) + (i / 3 % 3 != 1) + (i / 9 != 1)));
    }
    sn_heap heap = sn_heap_create(job, solid->end);
    totals[root] = 0;
    work->toward_root[root] = root;
    sn_heap_set(&heap, root, 0);
    while (heap.count > 0) {
        sn_heap_entry nearest = sn_heap_pop(&heap);
        uint32_t voxel = nearest.item;
        for (int n = 0; n < 26; n++) {
            uint32_t next = sn_solid_neighbour(solid, voxel, n);
            float total = nearest.key + strides[n] * (costs[voxel] + costs[next]);
            if (total < totals[next]) {
                totals[next] = total;
                work->toward_root[next] = voxel;
                work->lengths[next] = work->lengths[voxel] + strides[n];
                sn_heap_set(&heap, next, total);
            }
        }
    }
    sn_release(job, mark);
}

/* Covers a ball of `radius` cells; with a `node`, ways that enter the ball meet that node instead.
 */
static void stamp(tracing *work, uint32_t voxel, float radius, int node) {
    const sn_voxels *grid = &work->solid->grid;
    int cell = (int)work->solid->cells[voxel], reach = (int)radius;
    int x = cell % grid->size[0], y = cell / grid->size[0] % grid->size[1],
        z = cell / grid->size[0] / grid->size[1];
    for (int k = sn_max_int(z - reach, 0); k <= sn_min_int(z + reach, grid->size[2] - 1); k++)
        for (int j = sn_max_int(y - reach, 0); j <= sn_min_int(y + reach, grid->size[1] - 1); j++) {
            float room = radius * radius - (float)((k - z) * (k - z) + (j - y) * (j - y));
            int half = room < 0 ? -1 : (int)sqrtf(room);
            const uint32_t *row = &work->solid->numbers[sn_voxels_cell(grid, 0, j, k)];
            for (int i = sn_max_int(x - half, 0); i <= sn_min_int(x + half, grid->size[0] - 1); i++)
                if (node < 0)
                    work->covered[row[i]] = true;
                else if (work->joins[row[i]] == 0)
                    work->joins[row[i]] = node + 1;
        }
}

static int add_node(sn_job *job, tracing *work, uint32_t voxel, int parent) {
    vec3 position = sn_solid_centre(work->solid, voxel);
    SN_PUSH(job, work->nodes,
            (sn_curve_node){position, sn_solid_radius(work->solid, position), parent});
    int node = (int)work->nodes.count - 1;
    stamp(work, voxel, JOIN_SHARE * work->solid->depths[voxel], node);
    return node;
}

/* The stamps were made in the order of the nodes, so the nearest one lies a little further on. */
static int nearest_from(const tracing *work, int node, vec3 point) {
    const sn_curve_node *nodes = work->nodes.items;
    while (node + 1 < (int)work->nodes.count && nodes[node + 1].parent == node &&
           vec3_distance_squared(nodes[node + 1].position, point) <
               vec3_distance_squared(nodes[node].position, point))
        node++;
    return node;
}

static void trace_branch(sn_job *job, tracing *work, uint32_t end, uint32_t *way) {
    const sn_solid *solid = work->solid;
    int count = 0, uncovered = 0;
    uint32_t voxel = end;
    for (; work->joins[voxel] == 0; voxel = work->toward_root[voxel]) {
        way[count++] = voxel;
        uncovered += !work->covered[voxel];
    }
    int parent = nearest_from(work, work->joins[voxel] - 1, sn_solid_centre(solid, voxel));
    bool is_branch = uncovered >= 2 + (int)(0.15f * (float)count);
    float next_stamp = 0;
    for (int i = count - 1; i >= 0; i--) {
        if (is_branch)
            parent = add_node(job, work, way[i], parent);
        if ((is_branch || !work->covered[way[i]]) &&
            (work->lengths[way[i]] >= next_stamp || i == 0)) {
            stamp(work, way[i], work->cover_share * solid->depths[way[i]] + COVER_CELLS, -1);
            next_stamp = work->lengths[way[i]] + solid->depths[way[i]] / 3;
        }
    }
}

/* The voxels that have a way, by falling length of it, to the nearest quarter of a cell. */
static uint32_t *farthest_first(sn_job *job, const tracing *work, uint32_t *count) {
    float longest = 0;
    for (uint32_t v = 1; v < work->solid->end; v++)
        longest = sn_max(longest, work->lengths[v]);
    size_t bins = (size_t)(4 * longest) + 2;
    uint32_t *next = SN_NEW(job, uint32_t, bins), *order = SN_NEW(job, uint32_t, work->solid->end);
    for (uint32_t v = 1; v < work->solid->end; v++)
        next[(size_t)(4 * (longest - work->lengths[v])) + 1] += work->toward_root[v] != 0;
    for (size_t b = 1; b < bins; b++)
        next[b] += next[b - 1];
    *count = next[bins - 1];
    for (uint32_t v = 1; v < work->solid->end; v++)
        if (work->toward_root[v])
            order[next[(size_t)(4 * (longest - work->lengths[v]))]++] = v;
    return order;
}

sn_curve sn_trace_curve(sn_job *job, const sn_solid *solid, vec3 root, sn_walls walls) {
    enum { SMOOTHING_PASSES = 4 };
    sn_mark mark = sn_scratch_mark(job);
    tracing work = {.solid = solid,
                    .cover_share = walls == SN_WALLS_NEAR_ROOT ? TIGHT_COVER_SHARE : COVER_SHARE,
                    .toward_root = SN_NEW(job, uint32_t, solid->end),
                    .lengths = SN_NEW(job, float, solid->end),
                    .covered = SN_NEW(job, bool, solid->end),
                    .joins = SN_NEW(job, int, solid->end)};
    uint32_t start = nearest_voxel(solid, root), count;
    find_ways(job, &work, start, walls);
    add_node(job, &work, start, -1);
    stamp(&work, start, work.cover_share * solid->depths[start] + COVER_CELLS, -1);

    const uint32_t *order = farthest_first(job, &work, &count);
    uint32_t *way = SN_NEW(job, uint32_t, count);
    for (uint32_t i = 0; i < count; i++)
        if (!work.covered[order[i]])
            trace_branch(job, &work, order[i], way);

    sn_curve curve = {(int)work.nodes.count, work.nodes.items};
    sn_curve_smooth(job, &curve, SMOOTHING_PASSES);
    SN_RELEASE_KEEPING(job, mark, curve.nodes);
    return curve;
}
