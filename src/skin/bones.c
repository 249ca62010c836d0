#include "skin/bones.h"

#include "skin/enclosure.h"
#include "skin/names.h"

/* Lengths as shares of the size. */
static const float FAR_FROM_ROOT = 0.15f;     /* a root that carries the body from the floor */
static const float CONTROL_CLEARANCE = 0.02f; /* a control this near a bone only doubles it */
static const float BRANCH_GAP = 0.005f;       /* between a tail and a head that do not meet */
/* An end marker with this share of its parent's length of body beyond it is a joint after all. */
static const float FLESH_BEYOND_END = 0.1f;
/* A head with this many joints on it has a face rig. Ears, eyes and a jaw are fewer. */
enum { FACE_JOINTS = 8 };

static sn_joint_facts *gather_facts(sn_job *job, const sn_surface *surface,
                                    const sinew_skeleton *skeleton) {
    const affine *world = sn_skeleton_rest_world(job, skeleton);
    sn_joint_facts *joints = SN_NEW(job, sn_joint_facts, skeleton->joint_count);
    for (int j = 0; j < skeleton->joint_count; j++) {
        affine frame = {vec3_unit_or(world[j].x, vec3_axis(0)),
                        vec3_unit_or(world[j].y, vec3_axis(1)),
                        vec3_unit_or(world[j].z, vec3_axis(2)),
                        sn_surface_from_model(surface, world[j].origin)};
        if (!(vec3_length(frame.origin) < 1e9f))
            sn_fail(job, SINEW_ERROR_DATA, "joint '%s' lies too far from the mesh",
                    skeleton->joints[j].name);
        sn_name_meaning name = sn_read_joint_name(skeleton->joints[j].name);
        name.twist |= skeleton->joints[j].twist_source >= 0;
        vec3 tail = affine_point(world[j], skeleton->joints[j].tail);
        joints[j] = (sn_joint_facts){.frame = frame,
                                     .tail = sn_surface_from_model(surface, tail),
                                     .name = name,
                                     .parent = skeleton->joints[j].parent,
                                     .bone = -1};
    }
    return joints;
}

static bool is_enclosed(const sn_binding *binding, vec3 point, affine frame) {
    return sn_enclosure_at(binding, point, frame).count > 0;
}

static bool name_one_extremity(sn_name_meaning a, sn_name_meaning b) {
    return a.part == b.part && a.side == b.side &&
           (a.part == SN_PART_HAND || a.part == SN_PART_FOOT || a.part == SN_PART_TOES);
}

/* Some rigs skin a foot straight to its IK target, which is then the only bone in that place. */
static bool stands_in_for_a_bone(const sn_binding *binding, const sinew_skeleton *skeleton,
                                 const sn_joint_facts *joints, int control) {
    vec3 place = joints[control].frame.origin;
    float clearance = CONTROL_CLEARANCE * binding->size;
    for (int j = 0; j < skeleton->joint_count; j++) {
        int parent = joints[j].parent;
        if (joints[j].name.control || !skeleton->joints[j].deforms || parent < 0 ||
            joints[parent].name.control || !skeleton->joints[parent].deforms)
            continue;
        vec3 nearest =
            sn_nearest_on_segment(place, joints[parent].frame.origin, joints[j].frame.origin);
        if (vec3_distance(place, nearest) < clearance ||
            name_one_extremity(joints[control].name, joints[j].name))
            return false;
    }
    return is_enclosed(binding, place, joints[control].frame) ||
           sn_closest_point(binding->tree, place, clearance, NULL).triangle != SN_NONE;
}

/* Whether the joint holds a child from afar, through the air or, for the hips, between the legs. */
static bool carries_from_afar(const sn_binding *binding, const sn_joint_facts *joint,
                              const sn_joint_facts *child, bool child_is_hips) {
    vec3 from = joint->frame.origin, to = child->frame.origin;
    return vec3_distance(from, to) > FAR_FROM_ROOT * binding->size &&
           (child_is_hips || !(is_enclosed(binding, from, joint->frame) ||
                               is_enclosed(binding, vec3_lerp(from, to, 0.5f), joint->frame)));
}

/* To overrule a bone's maker takes more: it lies in the air, and what it carries in the body. */
static bool is_surely_idle(const sn_binding *binding, const sn_joint_facts *joint,
                           const sn_joint_facts *child, bool child_is_hips) {
    vec3 head = joint->frame.origin;
    return (child_is_hips || is_enclosed(binding, child->frame.origin, child->frame)) &&
           !is_enclosed(binding, head, joint->frame) &&
           !is_enclosed(binding, vec3_lerp(head, joint->tail, 0.5f), joint->frame);
}

/* For a joint with no bone above it. Exporters often stack several such roots in one place. */
static bool only_carries(const sn_binding *binding, const sinew_skeleton *skeleton,
                         const sn_joint_facts *joints, int root, int hips) {
    const sn_joint_facts *joint = &joints[root];
    for (int j = root + 1; j < skeleton->joint_count; j++) {
        int above = joints[j].parent;
        while (above > root && vec3_distance(joints[above].frame.origin, joint->frame.origin) <
                                   BRANCH_GAP * binding->size)
            above = joints[above].parent;
        if (above == root && carries_from_afar(binding, joint, &joints[j], j == hips) &&
            (!skeleton->joints[root].has_tail ||
             is_surely_idle(binding, joint, &joints[j], j == hips)))
            return true;
    }
    return false;
}

static bool only_marks_an_end(const sn_binding *binding, const sn_joint_facts *joints, int j) {
    if (!joints[j].name.end || joints[j].parent < 0)
        return false;
    vec3 from = joints[joints[j].parent].frame.origin, place = joints[j].frame.origin;
    sn_enclosure enclosure = sn_enclosure_at(binding, place, joints[j].frame);
    return sn_depth_along(binding, &enclosure, place, vec3_direction(from, place)) <=
           FLESH_BEYOND_END * vec3_distance(from, place);
}

/* One flag a joint. A joint with a tail comes from a tool that also knows whether it deforms, but
   that flag is often left on for a root. */
static bool *guess_idle_joints(sn_job *job, const sn_binding *binding,
                               const sinew_skeleton *skeleton, sn_joint_facts *joints, int hips) {
    int count = skeleton->joint_count;
    bool *idle = SN_NEW(job, bool, count), *is_below_bone = SN_NEW(job, bool, count);
    bool *has_child = SN_NEW(job, bool, count);
    for (int j = 0; j < count; j++)
        if (joints[j].parent >= 0)
            has_child[joints[j].parent] = true;
    for (int j = 0; j < count; j++) {
        const sn_node *node = &skeleton->joints[j];
        int parent = joints[j].parent;
        is_below_bone[j] = parent >= 0 && (is_below_bone[parent] ||
                                           (skeleton->joints[parent].deforms && !idle[parent]));
        idle[j] = joints[j].is_control = has_child[j] && !is_below_bone[j] &&
                                         !(node->has_tail && (node->role || !node->deforms)) &&
                                         only_carries(binding, skeleton, joints, j, hips);
        if (node->has_tail || idle[j])
            continue;
        joints[j].is_control =
            joints[j].name.control && !stands_in_for_a_bone(binding, skeleton, joints, j);
        idle[j] = joints[j].is_control || (!has_child[j] && only_marks_an_end(binding, joints, j));
    }
    return idle;
}

static void create_bones(sn_job *job, sn_binding *binding, const sinew_skeleton *skeleton,
                         sn_joint_facts *joints, const bool *idle) {
    const bool *excluded = sn_excluded_joints(job, skeleton, binding->options);
    binding->bones = SN_NEW(job, sn_bone, skeleton->joint_count);
    /* Guesses must not leave a skeleton without any bone. */
    for (int pass = 0; pass < 2 && binding->bone_count == 0; pass++)
        for (int j = 0; j < skeleton->joint_count; j++)
            if (skeleton->joints[j].deforms && !excluded[j] && (pass > 0 || !idle[j])) {
                joints[j].bone = binding->bone_count;
                binding->bones[binding->bone_count++] =
                    (sn_bone){.joint = j,
                              .skull = -1,
                              .carries = -1,
                              .head = joints[j].frame.origin,
                              .softness = binding->options->softness};
            }
    if (binding->bone_count == 0)
        sn_fail(job, SINEW_ERROR_DATA, "no joint is left to take weight: each is %s",
                binding->options->exclude_count ? "excluded or a control" : "a control");
}

static void measure_bones(sn_binding *binding, const sinew_skeleton *skeleton,
                          const sn_joint_facts *joints) {
    sn_bone *bones = binding->bones;
    for (sn_bone *bone = bones; bone < bones + binding->bone_count; bone++) {
        const sn_node *node = &skeleton->joints[bone->joint];
        sn_find_homes(binding, bone, joints[bone->joint].frame);
        bone->must_move = node->has_tail && (node->role || bone->radius > 0);
        sn_part part = joints[bone->joint].name.part;
        bone->is_finger = part >= SN_PART_FINGER;
        bone->is_of_hand = bone->is_finger || part == SN_PART_HAND || part == SN_PART_PALM;
        bone->is_leaf = true;
    }
    for (sn_bone *bone = bones; bone < bones + binding->bone_count; bone++)
        if (bone->parent >= 0) {
            bones[bone->parent].is_leaf = false;
            bone->is_branch =
                vec3_distance(bones[bone->parent].tail, bone->head) > BRANCH_GAP * binding->size;
            /* What continues the head's bone, as a snout does, is more of the skull. */
            if (!bone->is_branch && !bone->is_facial && sn_is_skull(binding, bone->parent))
                bone->skull = (int)(bone - bones);
        }
}

/* A head at the root, as a snake's is, leads the body and is no skull in this sense. */
static void find_skull(sn_binding *binding, const sinew_skeleton *skeleton,
                       const sn_joint_facts *joints, int head) {
    sn_bone *bones = binding->bones;
    int skull = head < 0 ? -1 : joints[head].bone, children = 0;
    if (skull < 0 || bones[skull].parent < 0)
        return;
    for (int b = 0; b < binding->bone_count; b++) {
        int above = b;
        while (above >= 0 && above != skull)
            above = bones[above].parent;
        bones[b].skull = above;
        children += bones[b].parent == skull;
    }
    for (int b = bones[skull].parent; b >= 0 && joints[bones[b].joint].name.part == SN_PART_NECK;
         b = bones[b].parent)
        bones[b].carries = skull;
    for (int b = 0; children >= FACE_JOINTS && b < binding->bone_count; b++)
        bones[b].is_facial = bones[b].skull >= 0 && b != skull &&
                             !sn_name_matches("*jaw*", skeleton->joints[bones[b].joint].name);
}

/* By its role, by its name, or by the face that hangs on it. */
static int find_head(sn_job *job, const sn_binding *binding, const sn_joint_facts *joints,
                     const char *const *roles, int count) {
    int head = sn_find_role(roles, count, "head");
    for (int j = 0; j < count && head < 0; j++)
        if (joints[j].name.part == SN_PART_HEAD && !joints[j].name.control && !joints[j].name.end)
            head = j;
    bool *has_child = SN_NEW(job, bool, count);
    int *leaves = SN_NEW(job, int, count);
    for (int b = 0; b < binding->bone_count; b++)
        if (binding->bones[b].parent >= 0)
            has_child[binding->bones[b].parent] = true;
    for (int b = 0; b < binding->bone_count && head < 0; b++) {
        int parent = binding->bones[b].parent;
        if (parent >= 0 && !has_child[b] && ++leaves[parent] == FACE_JOINTS)
            head = binding->bones[parent].joint;
    }
    return head;
}

static void soften_joints(sn_job *job, sn_binding *binding, const sinew_skeleton *skeleton,
                          const sn_joint_facts *joints, const char *const *roles) {
    for (size_t i = 0; i < binding->options->soft_joint_count; i++) {
        const char *name = binding->options->soft_joints[i];
        int joint = sinew_skeleton_find_joint(skeleton, name);
        joint = joint >= 0 ? joint : sn_find_role(roles, skeleton->joint_count, name);
        if (joint < 0)
            sn_fail(job, SINEW_ERROR_ARGUMENT,
                    "the skeleton has no joint '%s' to set a softness for", name);
        if (joints[joint].bone < 0)
            sn_warn(job, "joint '%s' gets no weight, so its softness does nothing", name);
        else
            binding->bones[joints[joint].bone].softness = binding->options->soft_joint_values[i];
    }
}

void sn_find_bones(sn_job *job, sn_binding *binding, const sinew_skeleton *skeleton) {
    sn_mark mark = sn_scratch_mark(job);
    int count = skeleton->joint_count;
    const char **roles = sn_find_roles(job, skeleton);
    sn_joint_facts *joints = gather_facts(job, binding->surface, skeleton);
    const bool *idle =
        guess_idle_joints(job, binding, skeleton, joints, sn_find_role(roles, count, "hips"));
    create_bones(job, binding, skeleton, joints, idle);
    sn_link_bones(job, binding, joints, count);
    find_skull(binding, skeleton, joints, find_head(job, binding, joints, roles, count));
    sn_find_tails(job, binding, skeleton, joints);
    sn_adopt_roots(job, binding);
    measure_bones(binding, skeleton, joints);
    soften_joints(job, binding, skeleton, joints, roles);
    SN_RELEASE_KEEPING(job, mark, binding->bones);
}
