/* The parts' oriented boxes, against which the overlap is tested. */
#include "deform/patch/prepare.h"

#include "geometry/oriented_box.h"

static const float LARGEST_BOX_TURN = 0.35f; /* radians */
static const float LEAST_BONE_COSINE = 0.7f;

/* Toward the child joint or the tail that lies most nearly where the part does. */
static vec3 bone_direction(const sn_patch_body *body, uint32_t joint, vec3 part_centre) {
    const sinew_skeleton *skeleton = body->skeleton;
    vec3 origin = body->rest[joint].origin;
    vec3 toward_part = vec3_direction(origin, part_centre), best = toward_part;
    float closest = LEAST_BONE_COSINE;
    for (int j = (int)joint; j < skeleton->joint_count; j++) {
        const sn_node *node = &skeleton->joints[j];
        if (j == (int)joint ? !node->has_tail : node->parent != (int)joint)
            continue;
        vec3 end = j == (int)joint ? affine_point(body->rest[j], node->tail) : body->rest[j].origin;
        vec3 direction = vec3_direction(origin, end);
        if (vec3_dot(direction, toward_part) > closest) {
            closest = vec3_dot(direction, toward_part);
            best = direction;
        }
    }
    return best;
}

/* Each box holds its part up to the boundaries, and is refined to lie along the bone. */
affine *sn_patch_fit_boxes(sn_job *job, const sn_patch_body *body, sn_patch_outline *outline) {
    uint32_t joint_count = (uint32_t)body->skeleton->joint_count;
    size_t count = body->place_count + 2 * (size_t)outline->crossing_count;
    affine *boxes = SN_NEW(job, affine, joint_count);
    sn_mark mark = sn_scratch_mark(job);
    vec3 *bones = SN_NEW(job, vec3, joint_count);
    uint32_t *keys = SN_NEW(job, uint32_t, count);
    vec3 *points = SN_NEW(job, vec3, count), *own = SN_NEW(job, vec3, count);
    for (uint32_t p = 0; p < body->place_count; p++) {
        keys[p] = body->parts[p];
        points[p] = body->positions[p];
    }
    for (size_t i = body->place_count; i < count; i++) {
        const sn_patch_crossing *crossing = &outline->crossings[(i - body->place_count) / 2];
        keys[i] = crossing->ends[0] == SN_NONE ? SN_NONE : body->parts[crossing->ends[i % 2]];
        points[i] = crossing->position;
    }
    sn_groups parts = sn_group_by(job, keys, count, joint_count);
    for (uint32_t j = 0; j < joint_count; j++) {
        uint32_t size = parts.first[j + 1] - parts.first[j];
        if (size == 0)
            continue;
        for (uint32_t i = 0; i < size; i++)
            own[i] = points[parts.items[parts.first[j] + i]];
        vec3 centroid;
        sn_oriented_box box = sn_oriented_box_around(job, own, size, &centroid);
        bones[j] = bone_direction(body, j, centroid);
        sn_oriented_box_turn(&box, sn_oriented_box_nearest_axis(&box, bones[j], 0), bones[j], 1,
                             LARGEST_BOX_TURN);
        sn_oriented_box_fit(&box, own, size);
        boxes[j] = sn_oriented_box_to_cube(&box);
    }
    for (uint32_t b = 0; b < outline->boundary_count; b++) {
        sn_patch_boundary *boundary = &outline->boundaries[b];
        vec3 bone = vec3_unit_or(bones[boundary->joint], boundary->normal);
        boundary->axis = boundary->joint == boundary->parts[1] ? bone : vec3_negate(bone);
    }
    sn_release(job, mark);
    return boxes;
}
