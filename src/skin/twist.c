#include "skin/twist.h"

#include "base/limits.h"
#include "model/joint_names.h"
#include "model/twist_angle.h"

/* A bone to be given helpers, under the number of its joint. */
typedef struct limb_bone {
    int source; /* of its twist; -1 if it gets no helpers */
    int end;
    int first_helper;
    vec3 from, to; /* in model space */
} limb_bone;

static void choose(limb_bone *bones, const sinew_skeleton *skeleton, int joint, int end,
                   bool lags) {
    if (joint >= 0 && end >= 0 && skeleton->joints[joint].deforms &&
        skeleton->joints[end].parent == joint &&
        vec3_length(skeleton->joints[end].rest.translation) > 0)
        bones[joint] = (limb_bone){.source = lags ? joint : end, .end = end};
}

static bool choose_named_limbs(sn_job *job, const sinew_skeleton *skeleton, limb_bone *bones) {
    int found[SN_HUMANOID_JOINTS];
    sn_find_humanoid_joints(job, skeleton, found);
    bool any = false;
    for (int limb = 0; limb < 4; limb++) {
        const int *chain = &found[sn_sided(limb < 2 ? SN_UPPER_ARM : SN_UPPER_LEG, limb % 2)];
        choose(bones, skeleton, chain[0], chain[1], true);
        choose(bones, skeleton, chain[1], chain[2], false);
        any |= chain[0] >= 0 && bones[chain[0]].source >= 0;
    }
    return any;
}

/* Without names, a limb is a chain that runs from a branch, or from the root, to a leaf. */
static void choose_chains(sn_job *job, const sinew_skeleton *skeleton, limb_bone *bones) {
    const sn_node *joints = skeleton->joints;
    int *children = SN_NEW(job, int, skeleton->joint_count);
    for (int j = 0; j < skeleton->joint_count; j++)
        if (joints[j].parent >= 0 && joints[j].deforms && joints[j].twist_source < 0)
            children[joints[j].parent]++;
    for (int leaf = 0; leaf < skeleton->joint_count; leaf++) {
        if (children[leaf] > 0 || !joints[leaf].deforms || joints[leaf].twist_source >= 0)
            continue;
        for (int end = leaf, j = joints[leaf].parent; j >= 0 && children[j] == 1;
             end = j, j = joints[j].parent) {
            int above = joints[j].parent;
            choose(bones, skeleton, j, end, above >= 0 && children[above] > 1);
        }
    }
}

static limb_bone *find_limb_bones(sn_job *job, const sinew_skeleton *skeleton) {
    limb_bone *bones = SN_NEW(job, limb_bone, skeleton->joint_count);
    for (int j = 0; j < skeleton->joint_count; j++)
        bones[j].source = -1;
    if (!choose_named_limbs(job, skeleton, bones))
        choose_chains(job, skeleton, bones);
    const affine *world = sn_skeleton_rest_world(job, skeleton);
    for (int j = 0; j < skeleton->joint_count; j++) {
        const sn_node *joint = &skeleton->joints[j];
        if (joint->parent >= 0 &&
            (joint->twist_source >= 0 || sn_read_joint_name(joint->name).twist))
            bones[joint->parent].source = -1;
        bones[j].from = world[j].origin;
        bones[j].to = world[bones[j].end].origin;
    }
    return bones;
}

/* Helpers divide the bone evenly. */
static sn_node helper_joint(sn_job *job, const sinew_skeleton *skeleton, const limb_bone *bone,
                            int joint, int index, int per_bone) {
    float place = (float)(index + 1) / (float)(per_bone + 1);
    vec3 span = skeleton->joints[bone->end].rest.translation;
    sn_node helper = sn_node_named(
        sn_format(job, "%s_twist_%02d", skeleton->joints[joint].name, index + 1), joint);
    helper.rest.translation = vec3_scale(span, place);
    helper.deforms = helper.has_tail = true;
    helper.tail = vec3_scale(span, 1 / (float)(per_bone + 1));
    helper.twist_source = bone->source;
    helper.twist_share = bone->source == joint ? place - 1 : place;
    return helper;
}

static sinew_skeleton with_helpers(sn_job *job, const sinew_skeleton *skeleton, limb_bone *bones,
                                   int per_bone) {
    int count = skeleton->joint_count;
    for (int j = 0; j < skeleton->joint_count; j++) {
        bones[j].first_helper = count;
        count += bones[j].source >= 0 ? per_bone : 0;
    }
    if (count > SN_MAX_JOINTS)
        sn_fail(job, SINEW_ERROR_LIMIT, "%d joints with the twist helpers; the limit is %d", count,
                SN_MAX_JOINTS);
    if (count == skeleton->joint_count)
        sn_warn(job, "found no limb bone that lacks twist helpers; none were added");
    sn_node *joints = SN_NEW(job, sn_node, count);
    for (int j = 0; j < skeleton->joint_count; j++) {
        joints[j] = skeleton->joints[j];
        for (int i = 0; bones[j].source >= 0 && i < per_bone; i++)
            joints[bones[j].first_helper + i] =
                helper_joint(job, skeleton, &bones[j], j, i, per_bone);
    }
    return (sinew_skeleton){count, joints};
}

/* Inserts into one vertex's slots, which are kept strongest first. */
static void offer(sn_weights slots, int joint, float weight) {
    int at = slots.influences;
    for (; at > 0 && slots.values[at - 1] < weight; at--)
        if (at < slots.influences) {
            slots.values[at] = slots.values[at - 1];
            slots.joints[at] = slots.joints[at - 1];
        }
    if (at < slots.influences) {
        slots.values[at] = weight;
        slots.joints[at] = (uint16_t)joint;
    }
}

/* The bone's own joint stands in the row of its helpers, at the end whose twist it has. */
static void offer_along(sn_weights slots, const limb_bone *bone, int joint, int per_bone,
                        vec3 position, float weight) {
    bool lags = bone->source == joint;
    float place = sn_projection(position, bone->from, bone->to) * (float)(per_bone + 1);
    place = sn_clamp(lags ? place - 1 : place, 0, (float)per_bone);
    int below = sn_min_int((int)place, per_bone - 1);
    for (int step = below; step <= below + 1; step++) {
        int helper = lags ? step : step - 1;
        offer(slots, helper >= 0 && helper < per_bone ? bone->first_helper + helper : joint,
              weight * (1 - fabsf(place - (float)step)));
    }
}

static void normalise(sn_weights slots) {
    float total = 0;
    for (int i = 0; i < slots.influences; i++)
        total += slots.values[i];
    for (int i = 0; total > 0 && i < slots.influences; i++)
        slots.values[i] /= total;
}

sn_twist_rig sn_add_twist_helpers(sn_job *job, const sinew_skeleton *skeleton,
                                  const vec3 *positions, size_t vertex_count, sn_weights weights,
                                  int per_bone, int influences) {
    limb_bone *bones = find_limb_bones(job, skeleton);
    sn_twist_rig rig = {with_helpers(job, skeleton, bones, per_bone),
                        {influences, SN_NEW(job, uint16_t, vertex_count * influences),
                         SN_NEW(job, float, vertex_count *influences)}};
    for (size_t v = 0; v < vertex_count; v++) {
        sn_weights slots = {influences, &rig.weights.joints[v * influences],
                            &rig.weights.values[v * influences]};
        for (size_t i = v * weights.influences; i < (v + 1) * weights.influences; i++) {
            int joint = weights.joints[i];
            if (bones[joint].source >= 0)
                offer_along(slots, &bones[joint], joint, per_bone, positions[v], weights.values[i]);
            else
                offer(slots, joint, weights.values[i]);
        }
        normalise(slots);
    }
    return rig;
}

void sn_drive_twist_helpers(const sinew_skeleton *skeleton, sinew_transform *pose, float *twists) {
    for (int j = 0; j < skeleton->joint_count; j++) {
        const sn_node *helper = &skeleton->joints[j];
        int source = helper->twist_source;
        if (source < 0 || source >= skeleton->joint_count)
            continue;
        /* The source's turn away from rest, in the frame of the helper's parent. */
        quat undo_rest = quat_inverse(skeleton->joints[source].rest.rotation);
        quat turn = source == helper->parent ? quat_mul(undo_rest, pose[source].rotation)
                                             : quat_mul(pose[source].rotation, undo_rest);
        vec3 axis = vec3_unit_or(helper->rest.translation, vec3_axis(1));
        twists[j] = sn_unwrapped_twist(turn, axis, twists[j]);
        pose[j].rotation =
            quat_mul(quat_about(axis, helper->twist_share * twists[j]), helper->rest.rotation);
    }
}
