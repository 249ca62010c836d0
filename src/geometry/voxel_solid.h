/* The solid cells of a voxel grid, numbered, each with its depth below the outside. */
#ifndef SN_GEOMETRY_VOXEL_SOLID_H
#define SN_GEOMETRY_VOXEL_SOLID_H

#include "geometry/voxels.h"

/* Voxels are numbered from 1, so that 0 stands for every empty cell. */
typedef struct sn_solid {
    sn_voxels grid;
    uint32_t end;      /* one past the last voxel */
    uint32_t *cells;   /* each voxel's cell */
    uint32_t *numbers; /* each cell's voxel */
    float *depths;     /* each voxel's distance to the nearest empty cell, in cells: 1 or more */
    bool *seams;       /* for each voxel, whether two shells meet there; or NULL */
    int neighbours[26];
} sn_solid;

/* Takes over the grid. */
sn_solid sn_solid_from_voxels(sn_job *job, sn_voxels grid);

void sn_solid_find_seams(sn_job *job, sn_solid *solid, const sn_surface *surface);

/* Each voxel's distance, in cells, to the nearest wall, inner ones too. */
float *sn_solid_clearances(sn_job *job, const sn_solid *solid);

/* The step at which the part of the surface within `box` has about `wanted` solid voxels. */
float sn_solid_step_for(sn_job *job, const sn_surface *surface, box3 box, float wanted);

/* The radius of the largest ball about `point` within the solid; 0 outside. */
float sn_solid_radius(const sn_solid *solid, vec3 point);

/* How far a ray from inside goes before it leaves the solid, up to `most`. */
float sn_solid_exit(const sn_solid *solid, vec3 from, vec3 direction, float most);

/* The solid's outline in a plane, as seen from a point inside. */
typedef struct sn_section {
    vec3 centre;
    float girth;      /* the radius of a disc of the same area */
    float width;      /* half the longest chord through the point */
    vec3 wide;        /* that chord's direction */
    float open_share; /* of the directions, those in which the outline lies beyond `most` */
} sn_section;

sn_section sn_solid_section(const sn_solid *solid, vec3 point, vec3 normal, float most);

static inline vec3 sn_solid_centre(const sn_solid *solid, uint32_t voxel) {
    return sn_voxels_centre(&solid->grid, solid->cells[voxel]);
}

static inline uint32_t sn_solid_voxel_at(const sn_solid *solid, vec3 point) {
    return solid->numbers[sn_voxels_cell_at(&solid->grid, point)];
}

static inline uint32_t sn_solid_neighbour(const sn_solid *solid, uint32_t voxel, int which) {
    return solid->numbers[(ptrdiff_t)solid->cells[voxel] + solid->neighbours[which]];
}

static inline bool sn_solid_is_wall(const sn_solid *solid, uint32_t voxel) {
    return solid->grid.cells[solid->cells[voxel]] == SN_VOXEL_WALL;
}

#endif
