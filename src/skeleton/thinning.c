/*
 * Sequential thinning in six directions (Palagyi and others, "A sequential 3D thinning algorithm
 * and its medical applications", 2001), as Ramirez Flores's thesis uses it.
 */
#include "skeleton/thinning.h"

#include "geometry/heap.h"

/* Sets of cells in a 3 x 3 x 3 block, as bit x + 3 y + 9 z. */
enum {
    BLOCK = 0x7ffffff,
    CENTRE = 1 << 13,
    FACES = 1 << 4 | 1 << 10 | 1 << 12 | 1 << 14 | 1 << 16 | 1 << 22,
    CORNERS = 1 << 0 | 1 << 2 | 1 << 6 | 1 << 8 | 1 << 18 | 1 << 20 | 1 << 24 | 1 << 26,
    LOW_X = 0x1249249,
    LOW_Y = 0x01c0e07
};

static uint32_t spread_x(uint32_t set) {
    return set | (set & ~(LOW_X << 2)) << 1 | (set & ~LOW_X) >> 1;
}
static uint32_t spread_y(uint32_t set) {
    return set | (set & ~(LOW_Y << 6)) << 3 | (set & ~LOW_Y) >> 3;
}
static uint32_t spread_z(uint32_t set) { return (set | set << 9 | set >> 9) & BLOCK; }

/* The part of `within` that is connected to its lowest cell among `seeds`. */
static uint32_t component(uint32_t seeds, uint32_t within, bool across_corners) {
    uint32_t reached = seeds & (0U - seeds), before = 0;
    while (reached != before) {
        before = reached;
        reached =
            within & (across_corners ? spread_z(spread_y(spread_x(reached)))
                                     : spread_x(reached) | spread_y(reached) | spread_z(reached));
    }
    return reached;
}

/* A simple voxel can go without changing the topology; the end of a line is simple but must stay.
 */
static bool is_removable(const sn_solid *solid, const bool *left, uint32_t voxel) {
    uint32_t filled = 0;
    for (int n = 0; n < 26; n++)
        filled |= (uint32_t)left[sn_solid_neighbour(solid, voxel, n)] << (n + (n >= 13));
    if ((filled & (filled - 1)) == 0 || component(filled, filled, true) != filled)
        return false;
    uint32_t empty = ~filled & BLOCK & ~(uint32_t)(CENTRE | CORNERS), open_faces = empty & FACES;
    return open_faces && (component(open_faces, empty, false) & FACES) == open_faces;
}

typedef struct thinning {
    const sn_solid *solid;
    bool *left;
    bool *queued; /* a voxel is looked at only while its surroundings change */
    uint32_t *queue, *candidates;
    uint32_t queue_length;
    int *last_change; /* the step in which a neighbour last went */
} thinning;

static void enqueue(thinning *work, uint32_t voxel, int step) {
    work->last_change[voxel] = step;
    if (work->left[voxel] && !work->queued[voxel]) {
        work->queued[voxel] = true;
        work->queue[work->queue_length++] = voxel;
    }
}

/* Marks the border of one direction, then removes it one by one, asking each voxel again. */
static void peel(thinning *work, int step) {
    const sn_solid *solid = work->solid;
    uint32_t count = 0, kept = 0;
    for (uint32_t i = 0; i < work->queue_length; i++) {
        uint32_t voxel = work->queue[i];
        work->queued[voxel] = work->left[voxel] && step - work->last_change[voxel] <= 6;
        if (!work->queued[voxel])
            continue;
        work->queue[kept++] = voxel;
        if (!work->left[sn_solid_neighbour(solid, voxel, sn_voxel_face(step % 6))] &&
            is_removable(solid, work->left, voxel))
            work->candidates[count++] = voxel;
    }
    work->queue_length = kept;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t voxel = work->candidates[i];
        if (!is_removable(solid, work->left, voxel))
            continue;
        work->left[voxel] = false;
        for (int n = 0; n < 26; n++)
            enqueue(work, sn_solid_neighbour(solid, voxel, n), step);
    }
}

bool *sn_thin_solid(sn_job *job, const sn_solid *solid) {
    bool *left = SN_NEW(job, bool, solid->end);
    sn_mark mark = sn_scratch_mark(job);
    thinning work = {solid,
                     left,
                     SN_NEW(job, bool, solid->end),
                     SN_NEW(job, uint32_t, solid->end),
                     SN_NEW(job, uint32_t, solid->end),
                     0,
                     SN_NEW(job, int, solid->end)};
    for (uint32_t v = 1; v < solid->end; v++) {
        left[v] = true;
        if (solid->depths[v] <= 1)
            enqueue(&work, v, 0);
    }
    for (int step = 0; work.queue_length > 0; step++)
        peel(&work, step);
    sn_release(job, mark);
    return left;
}

/* Grows the tree from the thickest place, thick lines first, so that a loop opens where it is
   thinnest: where two limbs touch. */
static sn_curve spanning_tree(sn_job *job, const sn_solid *solid, const bool *left) {
    uint32_t root = 0, count = 0;
    for (uint32_t v = 1; v < solid->end; v++) {
        count += left[v];
        root = left[v] && solid->depths[v] > solid->depths[root] ? v : root;
    }
    sn_curve curve = {0, SN_NEW(job, sn_curve_node, count)};
    int *hangs_from = SN_NEW(job, int, solid->end); /* a node, counted from 1; 0: not reached */
    sn_heap heap = sn_heap_create(job, solid->end);
    hangs_from[root] = -1;
    sn_heap_set(&heap, root, 0);
    while (heap.count > 0) {
        uint32_t voxel = sn_heap_pop(&heap).item;
        vec3 position = sn_solid_centre(solid, voxel);
        curve.nodes[curve.count++] = (sn_curve_node){position, sn_solid_radius(solid, position),
                                                     sn_max_int(hangs_from[voxel] - 1, -1)};
        for (int n = 0; n < 26; n++) {
            uint32_t next = sn_solid_neighbour(solid, voxel, n);
            if (left[next] && hangs_from[next] == 0) {
                hangs_from[next] = curve.count;
                sn_heap_set(&heap, next, -solid->depths[next]);
            }
        }
    }
    return curve;
}

sn_curve sn_thinning_curve(sn_job *job, const sn_solid *solid) {
    enum { SMOOTHING_PASSES = 6 };
    const float twig_share = 0.75f, twig_voxels = 2;
    sn_mark mark = sn_scratch_mark(job);
    sn_curve tree = spanning_tree(job, solid, sn_thin_solid(job, solid));
    sn_curve curve = sn_curve_pruned(job, &tree, twig_share, twig_voxels * solid->grid.step);
    sn_curve_smooth(job, &curve, SMOOTHING_PASSES);
    SN_RELEASE_KEEPING(job, mark, curve.nodes);
    return curve;
}
