/* Which triangles meet along each edge. */
#ifndef SN_GEOMETRY_SIDES_H
#define SN_GEOMETRY_SIDES_H

#include "base/job.h"
#include "geometry/primitives.h"

/* For each side (see sn_next_corner), the next one on the same edge, whichever way it runs. These
   form rings: a side on a border leads to itself, and two on a manifold edge to each other. A ring
   rises, so only its last side leads to one that is no higher. */
uint32_t *sn_side_rings(sn_job *job, uint32_t vertex_count, const uint32_t *triangles,
                        uint32_t triangle_count);

/* The other side of a manifold edge, or SN_NONE. */
static inline uint32_t sn_twin_side(const uint32_t *rings, uint32_t side) {
    return rings[side] != side && rings[rings[side]] == side ? rings[side] : SN_NONE;
}

#endif
