#include "geometry/sides.h"

#include "geometry/graph.h"

uint32_t *sn_side_rings(sn_job *job, uint32_t vertex_count, const uint32_t *triangles,
                        uint32_t triangle_count) {
    uint32_t side_count = 3 * triangle_count;
    uint32_t *rings = SN_NEW(job, uint32_t, side_count);
    sn_mark mark = sn_scratch_mark(job);
    for (uint32_t side = 0; side < side_count; side++) {
        uint32_t from = triangles[side], to = triangles[sn_next_corner(side)];
        rings[side] = from < to ? from : to;
    }
    sn_groups by_lower_end = sn_group_by(job, rings, side_count, vertex_count);

    /* For each higher end, one more than the place of the last side that led there. */
    uint32_t *latest = SN_NEW(job, uint32_t, vertex_count);
    for (uint32_t v = 0; v < vertex_count; v++)
        for (uint32_t i = by_lower_end.first[v]; i < by_lower_end.first[v + 1]; i++) {
            uint32_t side = by_lower_end.items[i];
            uint32_t higher = triangles[side] ^ triangles[sn_next_corner(side)] ^ v;
            rings[side] = side;
            if (latest[higher] > by_lower_end.first[v]) {
                uint32_t earlier = by_lower_end.items[latest[higher] - 1];
                rings[side] = rings[earlier];
                rings[earlier] = side;
            }
            latest[higher] = i + 1;
        }
    sn_release(job, mark);
    return rings;
}
