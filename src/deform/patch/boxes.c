/* The parts' oriented boxes, against which the overlap is tested. */
#include "deform/patch/prepare.h"

#include "geometry/oriented_box.h"

static const float LARGEST_BOX_TURN = 0.35f; /* radians */
static const float LEAST_BONE_COSINE = 0.7f;
/* A head is a lump, at most so many times as long as it is thick, with only small boundaries beyond
   its neck's. It takes little of a twist, which would shear the face. */
static const float LONGEST_LUMP = 2, LARGEST_OUTLET = 0.8f, LUMP_SHARE = 0.12f;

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
static void share_blends(sn_job *job, sn_patch_outline *outline, const bool *is_lump,
                         uint32_t joint_count) {
    float *outlets = SN_NEW(job, float, joint_count);
    for (uint32_t b = 0; b < outline->boundary_count; b++) {
        const sn_patch_boundary *boundary = &outline->boundaries[b];
        outlets[boundary->parts[0]] = sn_max(outlets[boundary->parts[0]], boundary->radius);
    }
    for (uint32_t b = 0; b < outline->boundary_count; b++) {
        sn_patch_boundary *boundary = &outline->boundaries[b];
        uint32_t child = boundary->parts[1];
        bool is_head = is_lump[child] && outlets[child] < LARGEST_OUTLET * boundary->radius;
        boundary->child_share = is_head ? LUMP_SHARE : 0.5f;
    }
}

affine *sn_patch_fit_boxes(sn_job *job, const sn_patch_body *body, sn_patch_outline *outline) {
    uint32_t joint_count = (uint32_t)body->skeleton->joint_count;
    size_t count = body->place_count + 2 * (size_t)outline->crossing_count;
    affine *boxes = SN_NEW(job, affine, joint_count);
    sn_mark mark = sn_scratch_mark(job);
    bool *is_lump = SN_NEW(job, bool, joint_count);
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
        is_lump[j] = box.reach[0] < LONGEST_LUMP * sn_min(box.reach[1], box.reach[2]);
    }
    for (uint32_t b = 0; b < outline->boundary_count; b++) {
        sn_patch_boundary *boundary = &outline->boundaries[b];
        vec3 bone = vec3_unit_or(bones[boundary->joint], boundary->normal);
        boundary->axis = boundary->joint == boundary->parts[1] ? bone : vec3_negate(bone);
    }
    share_blends(job, outline, is_lump, joint_count);
    sn_release(job, mark);
    return boxes;
}
