/* Which bone continues which, where the skeleton does not say. */
#include "geometry/heap.h"
#include "skin/bones.h"

/* A skeleton is a flat list if this share of its joints, and at least so many, are childless
   siblings. */
static const float FLAT_SHARE = 0.8f;
enum { FLAT_LEAST = 4 };

static vec3 frame_axis(const affine *frame, int axis) {
    return axis == 0 ? frame->x : axis == 1 ? frame->y : frame->z;
}

static bool lies_along(const sn_joint_facts *from, int axis, const sn_joint_facts *to) {
    vec3 direction = vec3_direction(from->frame.origin, to->frame.origin);
    return fabsf(vec3_dot(frame_axis(&from->frame, axis), direction)) > SN_STRAIGHT;
}

/* The axis along which most of the listed joints have another. */
static int most_aimed_axis(const sn_joint_facts *joints, const bool *listed, int count) {
    int votes[3] = {0}, best = 0;
    for (int axis = 0; axis < 3; axis++) {
        for (int j = 0; j < count; j++) {
            int other = 0;
            while (listed[j] && other < count && !lies_along(&joints[j], axis, &joints[other]))
                other++;
            votes[axis] += listed[j] && other < count;
        }
        best = votes[axis] > votes[best] ? axis : best;
    }
    return best;
}

/* Links the childless siblings of a flat list into the shortest tree that starts at the first
   (Prim, 1957). A link counts as longer if it leaves the body or the joint's axis. */
static void chain_flat_list(sn_job *job, const sn_binding *binding, sn_joint_facts *joints,
                            int count) {
    enum { THROUGH_AIR = 4, OFF_AXIS = 6 };
    int *siblings = SN_NEW(job, int, count + 1), used = 0, parent = -1;
    bool *has_child = SN_NEW(job, bool, count + 1), *waits = SN_NEW(job, bool, count);
    for (int j = 0; j < count; j++)
        has_child[joints[j].parent + 1] = true;
    for (int j = 0; j < count; j++) {
        used += joints[j].bone >= 0;
        if (joints[j].bone >= 0 && !has_child[j + 1] &&
            ++siblings[joints[j].parent + 1] > siblings[parent + 1])
            parent = joints[j].parent;
    }
    if (siblings[parent + 1] < FLAT_LEAST || (float)siblings[parent + 1] < FLAT_SHARE * (float)used)
        return;

    sn_heap front = sn_heap_create(job, count);
    float *costs = SN_NEW(job, float, count);
    if (parent >= 0 && joints[parent].bone >= 0)
        sn_heap_set(&front, parent, 0);
    for (int j = 0; j < count; j++) {
        waits[j] = joints[j].parent == parent && !has_child[j + 1] && !joints[j].is_control;
        costs[j] = INFINITY;
        if (waits[j] && front.count == 0)
            sn_heap_set(&front, j, 0);
    }
    int axis = sn_frames_differ(binding, joints) ? most_aimed_axis(joints, waits, count) : -1;
    while (front.count > 0) {
        int last = (int)sn_heap_pop(&front).item;
        waits[last] = false;
        for (int j = 0; j < count; j++) {
            vec3 from = joints[last].frame.origin, to = joints[j].frame.origin;
            float cost = vec3_distance(from, to) *
                         (axis < 0 || lies_along(&joints[last], axis, &joints[j]) ? 1 : OFF_AXIS);
            if (waits[j] && cost < costs[j] && !sn_segment_is_clear(binding->tree, from, to, NULL))
                cost *= THROUGH_AIR;
            if (waits[j] && cost < costs[j]) {
                costs[j] = cost;
                joints[j].parent = last;
                sn_heap_set(&front, j, cost);
            }
        }
    }
}

void sn_link_bones(sn_job *job, sn_binding *binding, sn_joint_facts *joints, int count) {
    chain_flat_list(job, binding, joints, count);
    for (int b = 0; b < binding->bone_count; b++) {
        int above = joints[binding->bones[b].joint].parent;
        while (above >= 0 && joints[above].bone < 0)
            above = joints[above].parent;
        binding->bones[b].parent = above < 0 ? -1 : joints[above].bone;
    }
}

static int root_of(const sn_binding *binding, int bone) {
    while (binding->bones[bone].parent >= 0)
        bone = binding->bones[bone].parent;
    return bone;
}

void sn_adopt_roots(sn_job *job, sn_binding *binding) {
    int *sizes = SN_NEW(job, int, binding->bone_count), largest = root_of(binding, 0);
    for (int b = 0; b < binding->bone_count; b++) {
        int root = root_of(binding, b);
        if (++sizes[root] > sizes[largest])
            largest = root;
    }
    for (int root = 0; root < binding->bone_count; root++) {
        if (sizes[root] == 0 || root == largest)
            continue;
        float least = INFINITY;
        int nearest = largest;
        for (int b = 0; b < binding->bone_count; b++) {
            float distance = sn_bone_distance(&binding->bones[b], binding->bones[root].head);
            if (distance < least && root_of(binding, b) != root) {
                least = distance;
                nearest = b;
            }
        }
        binding->bones[root].parent = nearest;
    }
}
