/* Cutting polygons into triangles. */
#ifndef SN_IO_POLYGON_H
#define SN_IO_POLYGON_H

#include "base/job.h"
#include "base/vec3.h"

/* Cuts a polygon of `count` >= 3 corners, which may be concave, bent or keyholed, into `count` - 2
   triangles that keep its winding. Corner c lies at positions[vertices[c]]. `triangles` gets corner
   numbers, not vertices. One that crosses itself still gets that many triangles. */
void sn_triangulate(sn_job *job, const vec3 *positions, const uint32_t *vertices, uint32_t count,
                    uint32_t *triangles);

#endif
