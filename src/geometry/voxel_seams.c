/* Where separate shells of a surface touch or cross. A thin wrist is all wall, and so is the place
   where the hand meets a skirt; only the shells tell the two apart. */
#include "geometry/voxel_solid.h"

static const uint32_t MIXED = UINT32_MAX;

/* Each voxel's shell, counted from 1; 0 where no sample fell. */
static uint32_t *sample_shells(sn_job *job, const sn_solid *solid, const sn_surface *surface) {
    uint32_t *shells = SN_NEW(job, uint32_t, solid->end);
    for (size_t t = 0; t < surface->triangle_count; t++) {
        const uint32_t *corners = &surface->triangles[3 * t];
        vec3 origin = surface->positions[corners[0]];
        vec3 u = vec3_sub(surface->positions[corners[1]], origin),
             v = vec3_sub(surface->positions[corners[2]], origin);
        int rows = (int)(1.5f * vec3_length(u) / solid->grid.step) + 1,
            columns = (int)(1.5f * vec3_length(v) / solid->grid.step) + 1;
        uint32_t shell = surface->shells[corners[0]] + 1;
        for (int i = 0; i < rows; i++)
            for (int j = 0; j * rows <= (rows - i) * columns; j++) {
                vec3 point = vec3_add_scaled(vec3_add_scaled(origin, u, (float)i / (float)rows), v,
                                             (float)j / (float)columns);
                uint32_t *known = &shells[sn_solid_voxel_at(solid, point)];
                *known = *known == 0 || *known == shell ? shell : MIXED;
            }
    }
    shells[0] = 0;
    return shells;
}

void sn_solid_find_seams(sn_job *job, sn_solid *solid, const sn_surface *surface) {
    if (surface->shell_count < 2)
        return;
    solid->seams = SN_NEW(job, bool, solid->end);
    uint32_t *shells = sample_shells(job, solid, surface);
    for (uint32_t v = 1; v < solid->end; v++) {
        uint32_t own = shells[v];
        bool is_seam = own == MIXED;
        for (int n = 0; n < 26 && !is_seam && sn_solid_is_wall(solid, v); n++) {
            uint32_t other = shells[sn_solid_neighbour(solid, v, n)];
            is_seam = own != 0 && other != 0 && other != own;
            own = own ? own : other;
        }
        solid->seams[v] = is_seam;
    }
    sn_free(job, shells);
}
