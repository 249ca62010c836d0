/* Blending patches for a poser. */
#include "deform/patch/draft.h"
#include "deform/pose/backend.h"
#include "model/twist_angle.h"

typedef struct twist_counter {
    vec3 axis; /* along the bone, in its joint's frame */
    quat undo_rest;
} twist_counter;

typedef struct patches {
    sinew_patcher *patcher;
    sinew_patch_frame frame;
    const sn_pose_device *gpu; /* or NULL */
    struct sinew_gpu_patcher *on_gpu;
    int joint_count;
    twist_counter *counters;
    float *twists;
} patches;

static void pack_patches(sn_packer *packer, const void *source) {
    patches *own = sn_pack_editable(packer, source, 1, sizeof *own);
    SN_PACK(packer, own->counters, own->joint_count);
    SN_PACK(packer, own->twists, own->joint_count);
}

/* A bone points at the mean of its children; one without any goes on as its parent's does. */
static twist_counter *twist_counters(sn_job *job, const sinew_skeleton *skeleton) {
    twist_counter *counters = SN_NEW(job, twist_counter, skeleton->joint_count);
    for (int j = skeleton->joint_count - 1; j >= 0; j--) {
        const sn_node *joint = &skeleton->joints[j];
        quat undo_rest = quat_inverse(joint->rest.rotation);
        vec3 onward =
            joint->has_tail ? joint->tail : quat_rotate(undo_rest, joint->rest.translation);
        counters[j] = (twist_counter){
            vec3_unit_or(counters[j].axis, vec3_unit_or(onward, vec3_axis(1))), undo_rest};
        if (joint->parent >= 0)
            counters[joint->parent].axis =
                vec3_add(counters[joint->parent].axis, joint->rest.translation);
    }
    return counters;
}

static void prepare(sn_job *job, const sinew_character *character,
                    const sinew_poser_options *options, void **state) {
    int joint_count = character->skeleton.joint_count;
    patches draft = {.frame = SINEW_INIT(sinew_patch_frame),
                     .gpu = (const sn_pose_device *)options->gpu,
                     .joint_count = joint_count,
                     .counters = twist_counters(job, &character->skeleton),
                     .twists = SN_NEW(job, float, joint_count)};
    patches *own = *state = sn_pack(job, pack_patches, &draft);
    sn_set_subject(job, NULL); /* the patcher names the file itself */
    SN_DELEGATE(job, sinew_patcher_create, character, options->patch, &own->patcher);
    if (own->gpu)
        SN_DELEGATE(job, own->gpu->create_patcher, options->gpu, own->patcher, &own->on_gpu);
}

static void destroy(void *state) {
    patches *own = state;
    if (own->on_gpu)
        own->gpu->destroy_patcher(own->on_gpu);
    sinew_patcher_destroy(own->patcher);
    sn_result_free(own);
}

static void follow(void *state, const sinew_transform *pose, bool first) {
    patches *own = state;
    for (int j = 0; j < own->joint_count; j++)
        own->twists[j] = sn_unwrapped_twist(quat_mul(own->counters[j].undo_rest, pose[j].rotation),
                                            own->counters[j].axis, first ? 0 : own->twists[j]);
}

static sinew_character deform(sn_job *job, void *state, const sn_posture *posture) {
    patches *own = state;
    if (own->gpu) {
        SN_DELEGATE(job, own->gpu->apply_patcher, own->on_gpu, posture->pose, own->twists);
        SN_DELEGATE(job, own->gpu->read_patcher, own->on_gpu, &own->frame);
    } else {
        sinew_patcher_apply(own->patcher, posture->pose, own->twists, &own->frame);
    }
    return sn_patch_draft(job, posture->character, &own->frame, posture->morph_weights);
}

const sn_pose_backend sn_patch_backend = {prepare, follow, deform, destroy};

const sinew_patcher *sn_patch_backend_result(const void *state, const sinew_patch_frame **frame) {
    const patches *own = state;
    *frame = own->frame.positions ? &own->frame : NULL;
    return own->patcher;
}
