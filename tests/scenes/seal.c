#include "scenes/seal.h"

#include "geometry/graph.h"
#include "geometry/primitives.h"
#include <string.h>

static uint32_t hash_position(vec3 position) {
    uint32_t bits[3];
    position = vec3_add(position, (vec3){0, 0, 0}); /* no negative zeros */
    memcpy(bits, &position, sizeof bits);
    uint64_t hash = 0;
    for (int k = 0; k < 3; k++)
        hash = (hash ^ bits[k]) * 0x9e3779b97f4a7c15u;
    return (uint32_t)(hash >> 32);
}

/* Each corner as the first vertex at its position. */
static uint32_t *weld_corners(sn_job *job, const sinew_patch_frame *frame) {
    size_t room = 2 * frame->vertex_count;
    uint32_t *table = SN_NEW(job, uint32_t, room);
    uint32_t *corners = SN_NEW(job, uint32_t, 3 * frame->triangle_count);
    for (size_t c = 0; c < 3 * frame->triangle_count; c++) {
        uint32_t v = frame->indices[c];
        vec3 position = frame->positions[v];
        size_t at = hash_position(position) % room;
        while (table[at] && table[at] != v + 1 &&
               !(vec3_distance_squared(frame->positions[table[at] - 1], position) == 0))
            at = (at + 1) % room;
        table[at] = table[at] ? table[at] : v + 1;
        corners[c] = table[at] - 1;
    }
    return corners;
}

/* Walks round the vertex, from each triangle to the only one that starts where it ends. */
static bool is_one_fan(const uint32_t *vertices, const uint32_t *corners, uint32_t count) {
    uint32_t at = corners[0];
    for (uint32_t step = 1; step <= count; step++) {
        uint32_t end = vertices[sn_previous_corner(at)], matches = 0;
        if (end == vertices[at])
            return false;
        for (uint32_t i = 0; i < count; i++)
            if (vertices[sn_next_corner(corners[i])] == end) {
                at = corners[i];
                matches++;
            }
        if (matches != 1 || (at == corners[0]) != (step == count))
            return false;
    }
    return count >= 3;
}

size_t seal_flaws(sn_job *job, const sinew_patch_frame *frame) {
    sn_mark mark = sn_scratch_mark(job);
    const uint32_t *vertices = weld_corners(job, frame);
    sn_groups fans =
        sn_group_by(job, vertices, 3 * frame->triangle_count, (uint32_t)frame->vertex_count);
    size_t flaws = 0;
    for (size_t v = 0; v < frame->vertex_count; v++) {
        uint32_t count = fans.first[v + 1] - fans.first[v];
        flaws += count > 0 && (!vec3_is_finite(frame->positions[v]) ||
                               !is_one_fan(vertices, &fans.items[fans.first[v]], count));
    }
    sn_release(job, mark);
    return flaws;
}
