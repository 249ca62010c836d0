/* Solid voxels of a surface that may be open, overlapping, badly oriented and in many parts. */
#ifndef SN_GEOMETRY_VOXELS_H
#define SN_GEOMETRY_VOXELS_H

#include "geometry/surface.h"

enum { SN_VOXEL_EMPTY, SN_VOXEL_WALL, SN_VOXEL_INSIDE }; /* a triangle passes through a wall */

/* The outermost cells are always empty, so every solid cell has all its neighbours. */
typedef struct sn_voxels {
    int size[3];
    vec3 origin; /* the centre of the first cell */
    float step;
    uint8_t *cells; /* x runs fastest */
} sn_voxels;

/* Voxelises what lies within `box`. */
sn_voxels sn_voxels_build(sn_job *job, const sn_surface *surface, box3 box, float step);

/* Bridges the gaps between pieces with walls, so that the solid is one piece. */
void sn_voxels_tie(sn_job *job, sn_voxels *voxels);

/* The distances in `cells` to a cell's 26 neighbours, with x running fastest. */
void sn_voxels_neighbours(const sn_voxels *voxels, int offsets[26]);

/* Which of those 26 lie up, down, left, right, in front and behind. */
static inline int sn_voxel_face(int face) { return (const int[]){15, 10, 12, 13, 21, 4}[face]; }

static inline size_t sn_voxels_count(const sn_voxels *voxels) {
    return (size_t)voxels->size[0] * voxels->size[1] * voxels->size[2];
}

static inline size_t sn_voxels_cell(const sn_voxels *voxels, int x, int y, int z) {
    return ((size_t)z * voxels->size[1] + y) * voxels->size[0] + x;
}

/* In cells, from the centre of the first. */
static inline vec3 sn_voxels_from_space(const sn_voxels *voxels, vec3 point) {
    return vec3_scale(vec3_sub(point, voxels->origin), 1 / voxels->step);
}

static inline vec3 sn_voxels_centre(const sn_voxels *voxels, uint32_t cell) {
    uint32_t row = cell / (uint32_t)voxels->size[0], slice = row / (uint32_t)voxels->size[1];
    vec3 place = {(float)(cell - row * voxels->size[0]), (float)(row - slice * voxels->size[1]),
                  (float)slice};
    return vec3_add_scaled(voxels->origin, place, voxels->step);
}

/* The cell that holds `point`; for a point outside the grid, the first cell, which is empty. */
static inline size_t sn_voxels_cell_at(const sn_voxels *voxels, vec3 point) {
    vec3 p = vec3_add(sn_voxels_from_space(voxels, point), (vec3){0.5f, 0.5f, 0.5f});
    bool within = p.x >= 0 && p.y >= 0 && p.z >= 0 && p.x < (float)voxels->size[0] &&
                  p.y < (float)voxels->size[1] && p.z < (float)voxels->size[2];
    return within ? sn_voxels_cell(voxels, (int)p.x, (int)p.y, (int)p.z) : 0;
}

#endif
