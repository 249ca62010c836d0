#include "geometry/voxel_solid.h"

/* A wall's centre lies on the surface, on average a little outside, and has depth 1. */
static const float SURFACE_DEPTH = 1.0f;

/*
 * One axis of the exact Euclidean distance transform (Felzenszwalb and Huttenlocher, 2012), on a
 * run of solid cells: the lower envelope of a parabola a cell. `squares` has an empty cell at each
 * end.
 */
static void transform_run(const float *squares, int count, int *apexes, float *starts, float *out) {
    int top = 0;
    apexes[0] = 0;
    starts[0] = -FLT_MAX;
    for (int q = 1; q < count; q++) {
        float start;
        for (;; top--) {
            int p = apexes[top];
            start = (squares[q] - squares[p] + (float)(q * q - p * p)) / (float)(2 * (q - p));
            if (top == 0 || start > starts[top])
                break;
        }
        apexes[++top] = q;
        starts[top] = start;
    }
    for (int q = count - 1; q >= 0; q--) {
        while (top > 0 && starts[top] > (float)q)
            top--;
        out[q] = squares[apexes[top]] + (float)((q - apexes[top]) * (q - apexes[top]));
    }
}

/* Each voxel's distance to the nearest empty cell, or to a wall if `to_walls` and that is nearer.
 */
static float *measure_depths(sn_job *job, const sn_solid *solid, bool to_walls) {
    float *depths = SN_NEW(job, float, solid->end);
    sn_mark mark = sn_scratch_mark(job);
    const int *size = solid->grid.size;
    int longest = sn_max_int(size[0], sn_max_int(size[1], size[2]));
    float *squares = SN_NEW(job, float, longest), *out = SN_NEW(job, float, longest);
    float *starts = SN_NEW(job, float, longest);
    int *apexes = SN_NEW(job, int, longest);
    for (uint32_t v = 1; v < solid->end; v++)
        depths[v] = to_walls && sn_solid_is_wall(solid, v) ? 0 : (float)(longest * longest);

    const ptrdiff_t strides[3] = {1, size[0], (ptrdiff_t)size[0] * size[1]};
    for (int axis = 0; axis < 3; axis++)
        for (uint32_t v = 1; v < solid->end; v++) {
            ptrdiff_t stride = strides[axis];
            const uint32_t *before = &solid->numbers[solid->cells[v]] - stride;
            if (*before)
                continue;
            int count = 1;
            for (; before[count * stride]; count++)
                squares[count] = depths[before[count * stride]];
            squares[count] = 0;
            transform_run(squares, count + 1, apexes, starts, out);
            for (int i = 1; i < count; i++)
                depths[before[i * stride]] = out[i];
        }
    for (uint32_t v = 1; v < solid->end; v++)
        depths[v] = sqrtf(depths[v]);
    sn_release(job, mark);
    return depths;
}

float *sn_solid_clearances(sn_job *job, const sn_solid *solid) {
    return measure_depths(job, solid, true);
}

sn_solid sn_solid_from_voxels(sn_job *job, sn_voxels grid) {
    sn_solid solid = {.grid = grid, .end = 1};
    size_t cell_count = sn_voxels_count(&grid), solid_count = 0;
    for (size_t c = 0; c < cell_count; c++)
        solid_count += grid.cells[c] != SN_VOXEL_EMPTY;
    solid.cells = SN_NEW(job, uint32_t, solid_count + 1);
    solid.numbers = SN_NEW(job, uint32_t, cell_count);
    for (size_t c = 0; c < cell_count; c++)
        if (grid.cells[c] != SN_VOXEL_EMPTY) {
            solid.numbers[c] = solid.end;
            solid.cells[solid.end++] = (uint32_t)c;
        }
    sn_voxels_neighbours(&grid, solid.neighbours);
    solid.depths = measure_depths(job, &solid, false);
    return solid;
}

float sn_solid_step_for(sn_job *job, const sn_surface *surface, box3 box, float wanted) {
    enum { TRIAL_CELLS = 40 };
    sn_voxels trial = sn_voxels_build(job, surface, box, box3_longest_side(box) / TRIAL_CELLS);
    float walls = 1, inside = 0;
    for (size_t c = 0; c < sn_voxels_count(&trial); c++) {
        walls += (float)(trial.cells[c] == SN_VOXEL_WALL);
        inside += (float)(trial.cells[c] == SN_VOXEL_INSIDE);
    }
    sn_free(job, trial.cells);
    /* At k times the cells, the volume's share grows as k^3 and the walls' outer half as k^2. */
    float k = 1;
    for (int round = 0; round < 8; round++)
        k = cbrtf(wanted / (inside + walls / 2 + walls / 2 / k));
    return trial.step / k;
}

static float depth_at(const sn_solid *solid, vec3 point) {
    const int *size = solid->grid.size;
    vec3 p = sn_voxels_from_space(&solid->grid, point);
    if (!(p.x >= 0 && p.y >= 0 && p.z >= 0 && p.x < (float)(size[0] - 1) &&
          p.y < (float)(size[1] - 1) && p.z < (float)(size[2] - 1)))
        return 0;
    int x = (int)p.x, y = (int)p.y, z = (int)p.z;
    float rows[4];
    for (int i = 0; i < 4; i++) {
        const uint32_t *pair =
            &solid->numbers[sn_voxels_cell(&solid->grid, x, y + i % 2, z + i / 2)];
        rows[i] = sn_lerp(solid->depths[pair[0]], solid->depths[pair[1]], p.x - (float)x);
    }
    return sn_lerp(sn_lerp(rows[0], rows[1], p.y - (float)y),
                   sn_lerp(rows[2], rows[3], p.y - (float)y), p.z - (float)z);
}

float sn_solid_radius(const sn_solid *solid, vec3 point) {
    /* Even a sheet has some thickness, so that radii can be compared by ratio. */
    float depth = depth_at(solid, point);
    return sn_max(depth - SURFACE_DEPTH / 2, depth / 2) * solid->grid.step;
}

float sn_solid_exit(const sn_solid *solid, vec3 from, vec3 direction, float most) {
    const float edge = 0.7f * SURFACE_DEPTH;
    float travelled = 0, depth = depth_at(solid, from);
    while (depth > edge && travelled < most) {
        float stride = sn_max(depth - 1.2f, 0.6f) * solid->grid.step;
        float next = depth_at(solid, vec3_add_scaled(from, direction, travelled + stride));
        travelled += next > edge ? stride : stride * (depth - edge) / (depth - next);
        depth = next;
    }
    return sn_min(travelled, most);
}

sn_section sn_solid_section(const sn_solid *solid, vec3 point, vec3 normal, float most) {
    enum { RAYS = 16 };
    vec3 u = vec3_perpendicular(normal), v = vec3_cross(normal, u), spokes[RAYS];
    sn_section section = {.wide = u};
    for (int r = 0; r < RAYS; r++) {
        float angle = 2 * SN_PI * (float)r / RAYS;
        vec3 direction = vec3_add_scaled(vec3_scale(u, cosf(angle)), v, sinf(angle));
        float reach = sn_solid_exit(solid, point, direction, most);
        section.open_share += reach >= most ? 1.f / RAYS : 0;
        spokes[r] = vec3_scale(direction, reach);
    }
    float area = 0;
    vec3 moment = {0};
    for (int r = 0; r < RAYS; r++) {
        vec3 next = spokes[(r + 1) % RAYS],
             chord = vec3_sub(spokes[r], spokes[(r + RAYS / 2) % RAYS]);
        float wedge = vec3_length(vec3_cross(spokes[r], next)) / 2;
        area += wedge;
        moment = vec3_add_scaled(moment, vec3_add(spokes[r], next), wedge / 3);
        if (vec3_length(chord) > 2 * section.width) {
            section.width = vec3_length(chord) / 2;
            section.wide = vec3_unit(chord);
        }
    }
    section.centre = area > 0 ? vec3_add_scaled(point, moment, 1 / area) : point;
    section.girth = sn_max(sqrtf(area / SN_PI), solid->grid.step / 2);
    section.width = sn_max(section.width, section.girth);
    return section;
}
