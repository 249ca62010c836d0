#include "model/skeleton.h"

#include "base/limits.h"
#include <string.h>

sn_node sn_node_named(const char *name, int parent) {
    return (sn_node){.name = name ? name : "",
                     .parent = parent,
                     .rest = transform_identity(),
                     .twist_source = -1,
                     .mesh = -1,
                     .skin = -1,
                     .origin = -1};
}

static bool same_vector(vec3 a, vec3 b) { return a.x == b.x && a.y == b.y && a.z == b.z; }

bool sn_same_transform(sinew_transform a, sinew_transform b) {
    return same_vector(a.translation, b.translation) && same_vector(a.scale, b.scale) &&
           same_vector(quat_vector(a.rotation), quat_vector(b.rotation)) &&
           a.rotation.w == b.rotation.w;
}

affine *sn_skeleton_rest_world(sn_job *job, const sinew_skeleton *skeleton) {
    affine *world = SN_NEW(job, affine, skeleton->joint_count);
    sinew_skeleton_world_matrices(skeleton, NULL, world);
    return world;
}

bool sn_skeleton_is_ancestor(const sinew_skeleton *skeleton, int ancestor, int joint) {
    do
        joint = skeleton->joints[joint].parent;
    while (joint > ancestor);
    return joint == ancestor;
}

sn_node *sn_pack_nodes(sn_packer *packer, const sn_node *nodes, int count) {
    sn_node *copies = sn_pack_editable(packer, nodes, count, sizeof *nodes);
    for (int n = 0; n < count; n++) {
        SN_PACK_STRING(packer, copies[n].name);
        SN_PACK_STRING(packer, copies[n].role);
    }
    return copies;
}

static void pack_skeleton(sn_packer *packer, const void *source) {
    sinew_skeleton *skeleton = sn_pack_editable(packer, source, 1, sizeof *skeleton);
    skeleton->joints = sn_pack_nodes(packer, skeleton->joints, skeleton->joint_count);
    for (int j = 0; j < skeleton->joint_count; j++)
        skeleton->joints[j].mesh = skeleton->joints[j].skin = skeleton->joints[j].origin = -1;
}

sinew_skeleton *sn_skeleton_publish(sn_job *job, const sinew_skeleton *draft) {
    return sn_pack(job, pack_skeleton, draft);
}

typedef struct create_call {
    const sinew_skeleton_desc *desc;
    sinew_skeleton **skeleton;
} create_call;

static sn_node described_joint(sn_job *job, const sinew_skeleton_desc *desc, int j) {
    sn_node joint = sn_node_named(desc->names[j], desc->parents[j]);
    joint.rest = desc->rest[j];
    joint.deforms = !desc->deforms || desc->deforms[j];
    joint.has_tail = desc->tails != NULL;
    if (desc->tails)
        joint.tail = desc->tails[j];
    if (joint.parent < -1 || joint.parent >= j)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "joint %d: its parent, %d, does not come before it", j,
                joint.parent);
    if (!vec3_is_finite(joint.rest.translation) || !vec3_is_finite(joint.rest.scale) ||
        !vec3_is_finite(joint.tail) ||
        !isfinite(quat_dot(joint.rest.rotation, joint.rest.rotation)))
        sn_fail(job, SINEW_ERROR_ARGUMENT, "joint %d: its transform or tail is not finite", j);
    joint.rest.rotation = quat_unit(joint.rest.rotation);
    return joint;
}

static void create(sn_job *job, void *arguments) {
    const create_call *call = arguments;
    sinew_skeleton **skeleton = call->skeleton;
    SN_REQUIRE_ARGUMENT(job, skeleton);
    *skeleton = NULL;
    sinew_skeleton_desc desc;
    sn_read_sized(job, &desc, sizeof desc, call->desc);
    SN_REQUIRE_ARGUMENT(job, desc.names);
    SN_REQUIRE_ARGUMENT(job, desc.parents);
    SN_REQUIRE_ARGUMENT(job, desc.rest);
    if (desc.joint_count < 1 || desc.joint_count > SN_MAX_JOINTS)
        sn_fail(job, SINEW_ERROR_LIMIT, "a skeleton has 1 to %d joints, not %zu", SN_MAX_JOINTS,
                desc.joint_count);

    sinew_skeleton draft = {(int)desc.joint_count, SN_NEW(job, sn_node, desc.joint_count)};
    for (int j = 0; j < draft.joint_count; j++)
        draft.joints[j] = described_joint(job, &desc, j);
    *skeleton = sn_skeleton_publish(job, &draft);
}

sinew_status sinew_skeleton_create(const sinew_context *context, const sinew_skeleton_desc *desc,
                                   sinew_skeleton **skeleton, sinew_error *error) {
    return sn_run(context, error, create, &(create_call){desc, skeleton});
}

void sinew_skeleton_destroy(sinew_skeleton *skeleton) { sn_result_free(skeleton); }

int sinew_skeleton_joint_count(const sinew_skeleton *skeleton) {
    return skeleton ? skeleton->joint_count : 0;
}

static bool has_joint(const sinew_skeleton *skeleton, int joint) {
    return skeleton && joint >= 0 && joint < skeleton->joint_count;
}

const char *sinew_skeleton_joint_name(const sinew_skeleton *skeleton, int joint) {
    return has_joint(skeleton, joint) ? skeleton->joints[joint].name : NULL;
}

int sinew_skeleton_joint_parent(const sinew_skeleton *skeleton, int joint) {
    return has_joint(skeleton, joint) ? skeleton->joints[joint].parent : -1;
}

const char *sinew_skeleton_joint_role(const sinew_skeleton *skeleton, int joint) {
    return has_joint(skeleton, joint) ? skeleton->joints[joint].role : NULL;
}

bool sinew_skeleton_joint_deforms(const sinew_skeleton *skeleton, int joint) {
    return has_joint(skeleton, joint) && skeleton->joints[joint].deforms;
}

bool sinew_skeleton_joint_tail(const sinew_skeleton *skeleton, int joint, sinew_vec3 *tail) {
    if (!has_joint(skeleton, joint) || !skeleton->joints[joint].has_tail)
        return false;
    *tail = skeleton->joints[joint].tail;
    return true;
}

int sinew_skeleton_find_joint(const sinew_skeleton *skeleton, const char *name) {
    int by_role = -1;
    for (int j = 0; name && has_joint(skeleton, j); j++) {
        const sn_node *joint = &skeleton->joints[j];
        if (strcmp(joint->name, name) == 0)
            return j;
        if (by_role < 0 && joint->role && strcmp(joint->role, name) == 0)
            by_role = j;
    }
    return by_role;
}

void sinew_skeleton_rest_pose(const sinew_skeleton *skeleton, sinew_transform *pose) {
    for (int j = 0; has_joint(skeleton, j); j++)
        pose[j] = skeleton->joints[j].rest;
}

void sinew_skeleton_world_matrices(const sinew_skeleton *skeleton, const sinew_transform *pose,
                                   sinew_affine *world) {
    for (int j = 0; has_joint(skeleton, j); j++) {
        const sn_node *joint = &skeleton->joints[j];
        affine local = sn_affine_from_transform(pose ? pose[j] : joint->rest);
        world[j] = joint->parent < 0 ? local : affine_mul(world[joint->parent], local);
    }
}
