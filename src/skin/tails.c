/* Where bones end, when the file does not say. */
#include "skin/bones.h"

enum { AXES = 6, PROBES = 64 };

/* The cosine above which a joint lies straight along an axis. */
static const float STRAIGHT = 0.98f;
/* The share of joints that must point one axis at a child for that to be the rig's convention. */
static const float CONVENTION_SHARE = 0.5f;
/* A last bone runs this share of the way to where the body ends. */
static const float LEAF_REACH = 0.8f;
/* Outside the body it is this share of its parent's length. */
static const float STRAY_LEAF_LENGTH = 0.5f;
/* Joints nearer than this share of the size stand in one place. */
static const float SAME_PLACE = 1e-3f;

typedef struct tailor {
    const sn_binding *binding;
    const sn_joint_facts *joints;
    int joint_count;
    sn_groups children; /* without controls */
    float *reaches;     /* the longest way down from each joint */
    int axis;           /* along which bones run, in either sense; or -1 */
} tailor;

static vec3 place_of(const tailor *work, int joint) { return work->joints[joint].frame.origin; }

static vec3 axis_of(const tailor *work, int joint, int axis) {
    const affine *frame = &work->joints[joint].frame;
    vec3 along = axis % 3 == 0 ? frame->x : axis % 3 == 1 ? frame->y : frame->z;
    return axis < 3 ? along : vec3_negate(along);
}

static bool are_apart(const tailor *work, int a, int b) {
    return vec3_distance(place_of(work, a), place_of(work, b)) > SAME_PLACE * work->binding->size;
}

static float alignment(const tailor *work, int joint, vec3 direction, int other) {
    if (!are_apart(work, joint, other))
        return 0;
    return vec3_dot(direction, vec3_direction(place_of(work, joint), place_of(work, other)));
}

/* A joint that stands where its parent does passes its children up, so the parent has a bone. */
static void list_children(sn_job *job, tailor *work) {
    uint32_t *parents = SN_NEW(job, uint32_t, work->joint_count);
    work->reaches = SN_NEW(job, float, work->joint_count);
    for (int j = 0; j < work->joint_count; j++) {
        parents[j] = work->joints[j].is_control ? SN_NONE : (uint32_t)work->joints[j].parent;
        float way = 0;
        for (int at = j; !work->joints[at].is_control && work->joints[at].parent >= 0;) {
            int parent = work->joints[at].parent;
            way += vec3_distance(place_of(work, at), place_of(work, parent));
            work->reaches[parent] = sn_max(work->reaches[parent], way);
            at = parent;
        }
    }
    work->children = sn_group_by(job, parents, work->joint_count, work->joint_count);
}

/* Of the children that lie straight along a direction, the one that leads farthest; or -1. */
static int child_along(const tailor *work, int joint, vec3 direction) {
    int best = -1;
    float farthest = 0;
    for (uint32_t i = work->children.first[joint]; i < work->children.first[joint + 1]; i++) {
        int child = (int)work->children.items[i];
        float way =
            vec3_distance(place_of(work, joint), place_of(work, child)) + work->reaches[child];
        if (alignment(work, joint, direction, child) > STRAIGHT && way > farthest) {
            farthest = way;
            best = child;
        }
    }
    return best;
}

static int find_convention(const tailor *work) {
    int votes[AXES] = {0}, voters = 0, best = 0;
    bool frames_differ = false;
    for (int j = 0; j < work->joint_count; j++) {
        if (work->joints[j].bone < 0)
            continue;
        int first = work->binding->bones[0].joint;
        frames_differ |= vec3_dot(axis_of(work, j, 0), axis_of(work, first, 0)) < STRAIGHT ||
                         vec3_dot(axis_of(work, j, 1), axis_of(work, first, 1)) < STRAIGHT;
        voters += work->children.first[j] < work->children.first[j + 1];
        for (int axis = 0; axis < AXES; axis++)
            votes[axis] += child_along(work, j, axis_of(work, j, axis)) >= 0;
    }
    for (int axis = 1; axis < AXES; axis++)
        if (votes[axis] > votes[best])
            best = axis;
    int agreeing = votes[best] + votes[(best + 3) % AXES];
    return frames_differ && agreeing > 0 && (float)agreeing >= CONVENTION_SHARE * (float)voters
               ? best
               : -1;
}

/* The joint's axis along its bone. Mirrored limbs run along the opposite one, as their chain shows.
 */
static vec3 bone_axis(const tailor *work, int joint) {
    int opposite = (work->axis + 3) % AXES;
    for (int j = joint, steps = 0; j >= 0 && steps < 2; j = work->joints[j].parent, steps++) {
        if (child_along(work, j, axis_of(work, j, work->axis)) >= 0)
            break;
        if (child_along(work, j, axis_of(work, j, opposite)) >= 0)
            return axis_of(work, joint, opposite);
    }
    return axis_of(work, joint, work->axis);
}

/* Where the children are, each counting by how far it leads. False if there are none. */
static bool children_centre(const tailor *work, int joint, vec3 *centre) {
    vec3 sum = {0};
    float total = 0;
    for (uint32_t i = work->children.first[joint]; i < work->children.first[joint + 1]; i++) {
        int child = (int)work->children.items[i];
        if (!are_apart(work, joint, child) ||
            (work->joints[child].name.twist && work->reaches[child] == 0))
            continue;
        float weight = work->reaches[child] + SAME_PLACE * work->binding->size;
        sum = vec3_add_scaled(sum, place_of(work, child), weight);
        total += weight;
    }
    *centre = total > 0 ? vec3_scale(sum, 1 / total) : sum;
    return total > 0;
}

/* The child that carries the chain on: at a fork, the one between the others, or their centre. */
static bool continuation(const tailor *work, int joint, vec3 *tail) {
    if (!children_centre(work, joint, tail))
        return false;
    int middle = -1, sided = 0;
    for (uint32_t i = work->children.first[joint]; i < work->children.first[joint + 1]; i++) {
        int child = (int)work->children.items[i];
        if (work->joints[child].name.side >= 0)
            sided++;
        else if (are_apart(work, joint, child) &&
                 (middle < 0 || work->reaches[child] > work->reaches[middle]))
            middle = child;
    }
    if (sided > 0 && middle >= 0)
        *tail = place_of(work, middle);
    return true;
}

/* Turns a direction toward where the body reaches farthest from the joint. */
static vec3 toward_the_flesh(const tailor *work, int joint, vec3 direction) {
    const float golden_angle = 2.39996323f;
    const affine *frame = &work->joints[joint].frame;
    vec3 sum = {0};
    for (int i = 0; i < PROBES; i++) {
        float height = 1 - (2 * (float)i + 1) / PROBES, ring = sqrtf(1 - height * height);
        float turn = golden_angle * (float)i;
        vec3 probe =
            vec3_unit(affine_vector(*frame, (vec3){ring * cosf(turn), height, ring * sinf(turn)}));
        float ahead = vec3_length(direction) > 0 ? vec3_dot(probe, direction) : 1;
        if (ahead > 0)
            sum = vec3_add_scaled(
                sum, probe, ahead * sn_square(sn_depth_along(work->binding, frame->origin, probe)));
    }
    return vec3_unit_or(sum, vec3_unit_or(direction, frame->y));
}

/* How far a bone without a child runs: to another tree's root in its way, or as the body does. */
static float leaf_length(const tailor *work, int joint, vec3 direction, float stray_length) {
    const sn_binding *binding = work->binding;
    vec3 head = place_of(work, joint);
    float depth = sn_depth_along(binding, head, direction), length = INFINITY;
    for (int b = 0; b < binding->bone_count; b++)
        if (binding->bones[b].parent < 0 &&
            alignment(work, joint, direction, binding->bones[b].joint) > STRAIGHT)
            length = sn_min(length, vec3_distance(head, binding->bones[b].head));
    if (length < 1.5f * depth)
        return length;
    return depth > 0 ? LEAF_REACH * depth : stray_length;
}

static vec3 guess_tail(const tailor *work, int joint) {
    const sn_joint_facts *facts = &work->joints[joint];
    vec3 head = facts->frame.origin, onward = head;
    int above = facts->parent;
    while (above >= 0 && !are_apart(work, joint, above))
        above = work->joints[above].parent;
    bool follows = above >= 0 && work->joints[above].bone >= 0;
    vec3 link = follows ? vec3_sub(head, place_of(work, above)) : (vec3){0, 0, 0};
    bool goes_on = !facts->is_head && continuation(work, joint, &onward);

    vec3 direction;
    if (work->axis >= 0) {
        direction = bone_axis(work, joint);
        int child = child_along(work, joint, direction);
        if (child >= 0 && (!facts->is_head || work->joints[child].name.end))
            return place_of(work, child);
        if (goes_on)
            return onward;
    } else if (goes_on) {
        return onward;
    } else {
        direction = toward_the_flesh(work, joint, vec3_unit(link));
    }
    float stray_length = STRAY_LEAF_LENGTH * vec3_length(link);
    return vec3_add_scaled(head, direction, leaf_length(work, joint, direction, stray_length));
}

/* A twist joint without children lies along its parent's bone, and the two must share it: each
   takes the stretch from its own place to the next one's. One at the start takes the first half. */
static void share_with_twist_joints(sn_job *job, const tailor *work, int joint, sn_bone *bones) {
    const float at_start = 0.15f, at_end = 0.75f;
    sn_bone *owner = &bones[work->joints[joint].bone];
    vec3 from = owner->head, to = owner->tail;
    SN_ARRAY(sn_bone *) sharers = {0};
    SN_ARRAY(float) starts = {0};
    float own_start = 0;
    for (uint32_t i = work->children.first[joint]; i < work->children.first[joint + 1]; i++) {
        const sn_joint_facts *child = &work->joints[work->children.items[i]];
        if (!child->name.twist || child->bone < 0 || work->reaches[work->children.items[i]] > 0)
            continue;
        float start = sn_min(sn_projection(child->frame.origin, from, to), at_end);
        if (start < at_start) {
            start = 0;
            own_start = 0.5f;
        }
        SN_PUSH(job, sharers, &bones[child->bone]);
        SN_PUSH(job, starts, start);
    }
    if (sharers.count == 0)
        return;
    SN_PUSH(job, sharers, owner);
    SN_PUSH(job, starts, own_start);
    for (size_t i = 0; i < sharers.count; i++) {
        float end = 1;
        for (size_t other = 0; other < starts.count; other++)
            if (starts.items[other] > starts.items[i])
                end = sn_min(end, starts.items[other]);
        sharers.items[i]->head = vec3_lerp(from, to, starts.items[i]);
        sharers.items[i]->tail = vec3_lerp(from, to, end);
    }
}

void sn_find_tails(sn_job *job, sn_binding *binding, const sinew_skeleton *skeleton,
                   const sn_joint_facts *joints) {
    tailor work = {.binding = binding, .joints = joints, .joint_count = skeleton->joint_count};
    list_children(job, &work);
    work.axis = find_convention(&work);
    const affine *world = sn_skeleton_rest_world(job, skeleton);
    for (int b = 0; b < binding->bone_count; b++) {
        int j = binding->bones[b].joint;
        vec3 stored = affine_point(world[j], skeleton->joints[j].tail);
        binding->bones[b].tail = skeleton->joints[j].has_tail
                                     ? sn_surface_from_model(binding->surface, stored)
                                     : guess_tail(&work, j);
    }
    for (int b = 0; b < binding->bone_count; b++)
        share_with_twist_joints(job, &work, binding->bones[b].joint, binding->bones);
}
