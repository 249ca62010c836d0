/* Ties a solid's loose pieces together: a robot's floating limbs, a halo, a box figure's boxes. */
#include "geometry/voxels.h"

#include "geometry/point_tree.h"

enum { UNSEEN_MASK = 3, SEEN = 4, MOST_PROBES = 400 };

typedef struct piece {
    uint32_t first, end; /* its walls */
} piece;

typedef struct pieces {
    SN_ARRAY(vec3) walls;
    SN_ARRAY(uint32_t) owners; /* each wall's piece */
    SN_ARRAY(piece) list;
    uint32_t asking; /* the piece that looks for larger ones */
} pieces;

static pieces find_pieces(sn_job *job, sn_voxels *voxels) {
    pieces found = {0};
    SN_ARRAY(uint32_t) stack = {0};
    SN_ARRAY(uint32_t) seen = {0};
    int offsets[26];
    sn_voxels_neighbours(voxels, offsets);
    uint8_t *cells = voxels->cells;
    for (size_t start = 0, count = sn_voxels_count(voxels); start < count; start++) {
        if (cells[start] != SN_VOXEL_WALL)
            continue;
        piece next = {.first = (uint32_t)found.walls.count};
        cells[start] |= SEEN;
        SN_PUSH(job, stack, (uint32_t)start);
        while (stack.count > 0) {
            uint32_t cell = stack.items[--stack.count];
            SN_PUSH(job, seen, cell);
            if (cells[cell] == (SN_VOXEL_WALL | SEEN)) {
                SN_PUSH(job, found.walls, sn_voxels_centre(voxels, cell));
                SN_PUSH(job, found.owners, (uint32_t)found.list.count);
            }
            for (int n = 0; n < 26; n++) {
                uint8_t *beside = &cells[(ptrdiff_t)cell + offsets[n]];
                if (*beside != SN_VOXEL_EMPTY && *beside < SEEN) {
                    *beside |= SEEN;
                    SN_PUSH(job, stack, (uint32_t)(beside - cells));
                }
            }
        }
        next.end = (uint32_t)found.walls.count;
        SN_PUSH(job, found.list, next);
    }
    for (size_t i = 0; i < seen.count; i++)
        cells[seen.items[i]] &= UNSEEN_MASK;
    return found;
}

static bool is_larger(const pieces *all, uint32_t a, uint32_t b) {
    uint32_t size_a = all->list.items[a].end - all->list.items[a].first;
    uint32_t size_b = all->list.items[b].end - all->list.items[b].first;
    return size_a > size_b || (size_a == size_b && a < b);
}

static bool is_in_larger_piece(const void *user, uint32_t wall) {
    const pieces *all = user;
    return is_larger(all, all->owners.items[wall], all->asking);
}

static void draw_line(sn_voxels *voxels, vec3 from, vec3 to) {
    int steps = 2 * (int)(vec3_distance(from, to) / voxels->step) + 2;
    for (int i = 0; i <= steps; i++) {
        size_t cell = sn_voxels_cell_at(voxels, vec3_lerp(from, to, (float)i / (float)steps));
        if (voxels->cells[cell] == SN_VOXEL_EMPTY)
            voxels->cells[cell] = SN_VOXEL_WALL;
    }
}

/* Draws every bridge that is about as short as the shortest, which leaves the choice to later
   stages: a box figure's leg is as near to the other leg as to the trunk. */
static void tie_piece(sn_voxels *voxels, const pieces *all, const sn_point_tree *tree) {
    piece own = all->list.items[all->asking];
    uint32_t stride = (own.end - own.first) / MOST_PROBES + 1;
    sn_filter larger = {is_in_larger_piece, all};
    sn_near_point nearest[MOST_PROBES];
    float reach = INFINITY;
    for (uint32_t wall = own.first, i = 0; wall < own.end; wall += stride, i++) {
        nearest[i] = sn_nearest_point(tree, all->walls.items[wall], reach, &larger);
        if (nearest[i].index != SN_NONE)
            reach = sn_min(reach, nearest[i].distance + 2.1f * voxels->step);
    }
    for (uint32_t wall = own.first, i = 0; wall < own.end; wall += stride, i++)
        if (nearest[i].index != SN_NONE && nearest[i].distance <= reach)
            draw_line(voxels, all->walls.items[wall], all->walls.items[nearest[i].index]);
}

void sn_voxels_tie(sn_job *job, sn_voxels *voxels) {
    sn_mark mark = sn_scratch_mark(job);
    pieces all = find_pieces(job, voxels);
    if (all.list.count > 1) {
        const sn_point_tree *tree =
            sn_point_tree_build(job, all.walls.items, (uint32_t)all.walls.count);
        uint32_t largest = 0;
        for (uint32_t p = 1; p < all.list.count; p++)
            largest = is_larger(&all, p, largest) ? p : largest;
        for (all.asking = 0; all.asking < all.list.count; all.asking++)
            if (all.asking != largest)
                tie_piece(voxels, &all, tree);
    }
    sn_release(job, mark);
}
