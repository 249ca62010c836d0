#include "skeleton/shape.h"

#include "geometry/primitives.h"
#include <string.h>

/* A stout body is read as well from fewer voxels; a slim one needs wrists three voxels thick. */
static const float STOUT_VOXELS = 45000, STOUT_RESOLUTION = 100, SLIM_RESOLUTION = 130,
                   SLIM_FACTOR = 1.21f;
static const float COARSEST = 48, FINEST = 224;

static float resolution_for(sn_job *job, const sn_surface *surface, box3 box) {
    float resolution = 1 / sn_solid_step_for(job, surface, box, STOUT_VOXELS);
    resolution *=
        sn_lerp(1, SLIM_FACTOR, sn_smoothstep(STOUT_RESOLUTION, SLIM_RESOLUTION, resolution));
    return roundf(sn_clamp(resolution, COARSEST, FINEST));
}

sn_shape sn_shape_build(sn_job *job, const sn_surface *surface, int resolution) {
    box3 box = sn_faces_box(surface->positions, surface->triangles, surface->triangle_count);
    float step = 1 / (resolution > 0 ? (float)resolution : resolution_for(job, surface, box));
    sn_voxels voxels = sn_voxels_build(job, surface, box, step);
    sn_voxels_tie(job, &voxels);
    sn_shape shape = {.surface = surface, .box = box, .solid = sn_solid_from_voxels(job, voxels)};
    if (shape.solid.end <= 1)
        sn_fail(job, SINEW_ERROR_DATA, "the mesh has no extent to hold a skeleton");
    sn_solid_find_seams(job, &shape.solid, surface);
    shape.mirrors = sn_find_mirrors(job, &shape.solid);
    return shape;
}

const vec3 *sn_shape_marker(const sn_shape *shape, const char *joint) {
    for (int m = 0; joint && m < shape->marker_count; m++)
        if (strcmp(shape->markers[m].joint, joint) == 0)
            return &shape->markers[m].position;
    return NULL;
}

const sn_mirror *sn_shape_mirror_across(const sn_shape *shape, vec3 sideways) {
    for (int m = 0; m < shape->mirrors.count; m++)
        if (fabsf(vec3_dot(shape->mirrors.planes[m].normal, vec3_unit(sideways))) > 0.8f)
            return &shape->mirrors.planes[m];
    return NULL;
}

float sn_shape_extent(const sn_shape *shape, vec3 direction) {
    float extent = -FLT_MAX;
    for (uint32_t v = 0; v < shape->surface->vertex_count; v++)
        extent = sn_max(extent, vec3_dot(shape->surface->positions[v], direction));
    return extent;
}
