/* Closes the surface (section 6.3) by zipping each arc to the next one along its boundary. */
#include "deform/patch/patcher.h"

sn_patch_zipper sn_patch_zipper_for(const sn_patch_segment *segment, const uint32_t *steps) {
    sn_patch_zipper zipper = {0};
    for (int end = 0; end < 2; end++)
        zipper.steps[end] = segment->cuts[end] == SN_NONE ? 0 : steps[segment->cuts[end]];
    return zipper;
}

bool sn_patch_zip(sn_patch_zipper *zipper, const uint32_t firsts[2], uint32_t corners[3]) {
    const uint32_t *steps = zipper->steps;
    uint32_t *done = zipper->done;
    if (done[0] == steps[0] && done[1] == steps[1])
        return false;
    corners[0] = firsts[1] + sn_patch_arc_point(done[1], steps[1]);
    corners[1] = firsts[0] + sn_patch_arc_point(done[0], steps[0]);
    /* The arc whose next step has its middle first advances, which keeps the diagonals short. */
    int arc = (2 * done[0] + 1) * steps[1] >= (2 * done[1] + 1) * steps[0];
    corners[2] = firsts[arc] + sn_patch_arc_point(++done[arc], steps[arc]);
    return true;
}

static void add_triangle(sn_patch_output *output, const uint32_t *corners, uint32_t source) {
    for (size_t k = 0; k < 3; k++)
        output->triangles[3 * (size_t)output->triangle_count + k] = output->stand_ins[corners[k]];
    output->triangle_sources[output->triangle_count++] = source;
}

static void add_patch(sinew_patcher *patcher, const sn_patch_segment *segment) {
    sn_patch_output *output = &patcher->output;
    sn_patch_zipper zipper = sn_patch_zipper_for(segment, patcher->work.steps);
    for (uint32_t corners[3]; sn_patch_zip(&zipper, segment->vertices, corners);)
        add_triangle(output, corners, segment->triangle);
}

void sn_patch_triangulate(sinew_patcher *patcher) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    sn_patch_output *output = &patcher->output;
    uint32_t segment = 0;
    output->triangle_count = 0;
    for (size_t t = 0; t < mesh->triangle_count; t++) {
        uint32_t source = mesh->triangle_sources[t];
        while (segment < mesh->segment_count && mesh->segments[segment].triangle == source)
            add_patch(patcher, &mesh->segments[segment++]);
        add_triangle(output, &mesh->triangles[3 * t], source);
    }
}
