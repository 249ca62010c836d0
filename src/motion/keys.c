/* Turns a take back into the tracks of a clip: local transforms, relative to the real parents. */
#include "motion/transfer.h"
#include "skin/twist.h"

#include <string.h>

static quat local_rotation(const sn_body *body, sn_frame frame, int j) {
    const sn_node *joint = &body->skeleton.joints[j];
    quat turn = frame.turns[j];
    if (joint->parent >= 0)
        turn = quat_mul(quat_inverse(frame.turns[joint->parent]), turn);
    return quat_unit(
        quat_mul(sn_body_turn_in_joint(body, joint->parent, turn), joint->rest.rotation));
}

static vec3 local_translation(const sn_body *body, sn_frame frame, int j, affine into_parent) {
    int parent = body->skeleton.joints[j].parent;
    if (parent < 0)
        return frame.places[j];
    vec3 away = vec3_sub(frame.places[j], frame.places[parent]);
    return affine_vector(into_parent, quat_rotate(quat_inverse(frame.turns[parent]), away));
}

static bool turns(const sn_transfer *transfer, int j) {
    const sn_body *body = transfer->match.target;
    if (transfer->shifts[j] || body->skeleton.joints[j].twist_source >= 0)
        return true;
    return transfer->match.drives[j].kind != SN_DRIVE_NONE;
}

static sinew_clip empty_clip(sn_job *job, const sn_transfer *transfer) {
    int count = transfer->target.frame_count, joints = transfer->match.target->skeleton.joint_count;
    float *times = SN_NEW(job, float, count);
    for (int f = 0; f < count; f++)
        times[f] = (float)(f * (double)transfer->target.frame_time);
    sinew_clip clip = {.duration = times[count - 1],
                       .frame_time = transfer->target.frame_time,
                       .tracks = SN_NEW(job, sn_track, 2 * joints),
                       .origin = -1};
    for (int j = 0; j < joints; j++)
        for (int width = 3; width <= 4; width++)
            if (width == 3 ? transfer->shifts[j] : turns(transfer, j))
                clip.tracks[clip.track_count++] =
                    (sn_track){j,
                               width == 3 ? SN_TRANSLATION : SN_ROTATION,
                               SN_LINEAR,
                               width,
                               (uint32_t)count,
                               times,
                               SN_NEW(job, float, (size_t)width *count)};
    return clip;
}

static void store_key(sn_job *job, sn_track *track, size_t f, const sinew_transform *transform) {
    float *key = track->values + f * track->width;
    quat rotation = transform->rotation, previous = rotation;
    if (!isfinite(vec3_length(transform->translation) + quat_dot(rotation, rotation)))
        sn_fail(job, SINEW_ERROR_DATA, "frame %zu is too large to compute with", f);
    if (track->channel == SN_TRANSLATION) {
        memcpy(key, &transform->translation, sizeof(vec3));
        return;
    }
    /* Players that blend components rather than rotations need neighbours of the same sign. */
    if (f > 0)
        memcpy(&previous, key - 4, sizeof previous);
    rotation = quat_dot(rotation, previous) < 0 ? quat_scale(rotation, -1) : rotation;
    memcpy(key, &rotation, sizeof rotation);
}

sinew_clip sn_keys_from_take(sn_job *job, const sn_transfer *transfer) {
    const sn_body *body = transfer->match.target;
    const sinew_skeleton *skeleton = &body->skeleton;
    sinew_clip clip = empty_clip(job, transfer);
    sinew_transform *pose = SN_NEW(job, sinew_transform, skeleton->joint_count);
    float *twists = SN_NEW(job, float, skeleton->joint_count);
    affine *into_parents = SN_NEW(job, affine, skeleton->joint_count);
    for (int j = 0; j < skeleton->joint_count; j++)
        if (skeleton->joints[j].parent >= 0)
            into_parents[j] = sn_affine_inverse(body->world[skeleton->joints[j].parent]);

    sinew_skeleton_rest_pose(skeleton, pose);
    for (int f = 0; f < transfer->target.frame_count; f++) {
        sn_frame frame = sn_take_frame(&transfer->target, f);
        for (const sn_track *track = clip.tracks; track < clip.tracks + clip.track_count; track++) {
            int j = track->node;
            if (track->channel == SN_ROTATION)
                pose[j].rotation = local_rotation(body, frame, j);
            else
                pose[j].translation = local_translation(body, frame, j, into_parents[j]);
        }
        sn_drive_twist_helpers(skeleton, pose, twists);
        for (int t = 0; t < clip.track_count; t++)
            store_key(job, &clip.tracks[t], (size_t)f, &pose[clip.tracks[t].node]);
    }
    return clip;
}
