#include "scenes/patched.h"

#include "geometry/primitives.h"
#include "scenes/random.h"

static void destroy_patcher(void *patcher) { sinew_patcher_destroy(patcher); }

sinew_patcher *patcher_for(sn_job *job, const sinew_character *character,
                           sinew_patch_options options) {
    sinew_patcher *patcher;
    sinew_error error;
    options.struct_size = sizeof options;
    if (sinew_patcher_create(NULL, character, &options, &patcher, &error) != SINEW_OK)
        sn_fail(job, error.code, "%s", error.message);
    sn_defer(job, destroy_patcher, patcher);
    return patcher;
}

sinew_transform *pose_at_rest(sn_job *job, const sinew_skeleton *skeleton) {
    sinew_transform *pose = SN_NEW(job, sinew_transform, skeleton->joint_count);
    sinew_skeleton_rest_pose(skeleton, pose);
    return pose;
}

void turn_joint(sinew_transform *pose, int joint, int axis, float degrees) {
    pose[joint].rotation =
        quat_mul(pose[joint].rotation, quat_about(vec3_axis(axis), sn_radians(degrees)));
}

sinew_transform *random_pose(sn_job *job, const sinew_skeleton *skeleton, float degrees,
                             uint64_t seed) {
    sinew_transform *pose = pose_at_rest(job, skeleton);
    test_random random = {seed};
    for (int j = 0; j < skeleton->joint_count; j++) {
        vec3 axis = random_direction(&random);
        quat turn = quat_about(axis, sn_radians(random_between(&random, 0, degrees)));
        pose[j].rotation = quat_mul(pose[j].rotation, turn);
    }
    return pose;
}

double frame_volume(const sinew_patch_frame *frame) {
    double sum = 0;
    for (size_t t = 0; t < frame->triangle_count; t++)
        sum += vec3_dot(frame->positions[frame->indices[3 * t]],
                        sn_face_normal(frame->positions, &frame->indices[3 * t]));
    return sum / 6;
}
