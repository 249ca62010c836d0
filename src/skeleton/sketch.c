#include "skeleton/sketch.h"

#include <string.h>

int sn_sketch_add(sn_job *job, sn_sketch *sketch, sn_sketch_joint joint) {
    SN_PUSH(job, sketch->joints, joint);
    return (int)sketch->joints.count - 1;
}

int sn_sketch_add_chain(sn_job *job, sn_sketch *sketch, sn_sketch_joint first, const vec3 *points,
                        int count) {
    sn_sketch_joint joint = first;
    for (int i = 0; i + 1 < count; i++) {
        joint.position = points[i];
        joint.tail = points[i + 1];
        joint.parent = sn_sketch_add(job, sketch, joint);
        joint.number += joint.number > 0;
        joint.humanoid += joint.humanoid >= 0;
    }
    return joint.parent;
}

static bool is_capital(char letter) { return letter >= 'A' && letter <= 'Z'; }

/* "HindFoot" as "hind_foot". */
static char *with_underscores(sn_job *job, const char *words) {
    char *text = SN_NEW(job, char, 2 * strlen(words) + 1), *out = text;
    for (; *words; words++) {
        if (is_capital(*words) && out > text)
            *out++ = '_';
        *out++ = (char)(is_capital(*words) ? *words - 'A' + 'a' : *words);
    }
    return text;
}

static const char *name_of(sn_job *job, const sn_sketch_joint *joint, sn_naming naming) {
    if (joint->humanoid >= 0)
        return sn_humanoid_name(job, joint->humanoid, naming);
    if (naming == SN_UNREAL)
        return sn_format(job, "%s%s%s", with_underscores(job, joint->part),
                         joint->number ? sn_format(job, "_%02d", joint->number) : "",
                         (const char *[]){"", "_l", "_r"}[joint->side + 1]);
    char *name = sn_format(job, "%s%s%s%s", naming == SN_MIXAMO ? "mixamorig:" : "",
                           (const char *[]){"", "Left", "Right"}[joint->side + 1], joint->part,
                           joint->number ? sn_format(job, "%d", joint->number) : "");
    if (naming == SN_VRM)
        name[0] = (char)(name[0] - 'A' + 'a');
    return name;
}

const char *sn_sketch_role(sn_job *job, const sn_sketch_joint *joint) {
    return name_of(job, joint, SN_VRM);
}

static int find_role(sn_job *job, const sn_sketch *sketch, const char *role) {
    sn_mark mark = sn_scratch_mark(job);
    int found = -1;
    for (int j = 0; j < (int)sketch->joints.count && found < 0; j++)
        found = strcmp(sn_sketch_role(job, &sketch->joints.items[j]), role) == 0 ? j : -1;
    sn_release(job, mark);
    return found;
}

void sn_sketch_pin(sn_job *job, sn_sketch *sketch, const sn_shape *shape) {
    sn_sketch_joint *joints = sketch->joints.items;
    size_t count = sketch->joints.count;
    vec3 *moves = SN_NEW(job, vec3, count);
    bool *pinned = SN_NEW(job, bool, count);
    for (int m = 0; m < shape->marker_count; m++) {
        int j = find_role(job, sketch, shape->markers[m].joint);
        if (j < 0)
            sn_fail(job, SINEW_ERROR_ARGUMENT,
                    "a marker names '%s', but the skeleton that was found has no such joint",
                    shape->markers[m].joint);
        moves[j] = vec3_sub(shape->markers[m].position, joints[j].position);
        pinned[j] = true;
    }
    /* A joint within a chain goes halfway with each neighbour that is pinned. */
    for (size_t j = 1; j < count; j++) {
        int above = joints[j].parent;
        bool is_chained = vec3_distance_squared(joints[above].tail, joints[j].position) < 1e-12f;
        if (is_chained && pinned[j] != pinned[above])
            moves[pinned[j] ? (size_t)above : j] = vec3_add_scaled(
                moves[pinned[j] ? (size_t)above : j], moves[pinned[j] ? j : (size_t)above], 0.5f);
    }
    for (size_t j = count; j-- > 0;) {
        int above = joints[j].parent;
        if (above >= 0 && vec3_distance_squared(joints[above].tail, joints[j].position) < 1e-12f)
            joints[above].tail = vec3_add(joints[j].position, moves[j]);
        joints[j].position = vec3_add(joints[j].position, moves[j]);
    }
}

/* Y runs along the bone, and a positive turn about X takes it toward the bend. */
static affine frame_of(const sn_sketch_joint *joint, const affine *parent, vec3 front) {
    vec3 y = vec3_unit_or(vec3_sub(joint->tail, joint->position), parent->y);
    vec3 inherited = quat_rotate(sn_quat_between(parent->y, y), parent->z);
    vec3 wanted = vec3_length(joint->bend) > 0 ? joint->bend
                  : joint->parent < 0          ? front
                                               : inherited;
    vec3 across = vec3_reject(vec3_unit(wanted), y);
    vec3 z = vec3_length(across) > 0.05f ? vec3_unit(across) : inherited;
    return (affine){vec3_cross(y, z), y, z, joint->position};
}

affine sn_sketch_floor(const sn_sketch *sketch, const sn_shape *shape) {
    vec3 hips = sketch->joints.items[0].position;
    float height = vec3_dot(hips, sketch->up) + sn_shape_extent(shape, vec3_negate(sketch->up));
    return (affine){
        vec3_cross(sketch->up, sketch->front), sketch->up, sketch->front,
        sn_surface_to_model(shape->surface, vec3_add_scaled(hips, sketch->up, -height))};
}

sinew_skeleton sn_sketch_skeleton(sn_job *job, const sn_sketch *sketch, const sn_shape *shape,
                                  sn_naming naming) {
    int first = naming == SN_GODOT || naming == SN_UNREAL;
    sinew_skeleton skeleton = {first + (int)sketch->joints.count,
                               SN_NEW(job, sn_node, first + sketch->joints.count)};
    affine *frames = SN_NEW(job, affine, skeleton.joint_count);
    const affine upright = sn_sketch_floor(sketch, shape);
    if (first) { /* these engines expect a joint on the floor, which carries no weight */
        frames[0] = upright;
        skeleton.joints[0] = sn_node_named(naming == SN_GODOT ? "Root" : "root", -1);
        skeleton.joints[0].rest = sn_rigid_between(affine_identity(), upright);
        skeleton.joints[0].role = "root";
    }
    for (int j = first; j < skeleton.joint_count; j++) {
        const sn_sketch_joint *joint = &sketch->joints.items[j - first];
        int parent = joint->parent + first;
        frames[j] = frame_of(joint, parent < 0 ? &upright : &frames[parent], sketch->front);
        frames[j].origin = sn_surface_to_model(shape->surface, joint->position);

        sn_node *node = &skeleton.joints[j];
        *node = sn_node_named(name_of(job, joint, naming), parent);
        node->rest = sn_rigid_between(parent < 0 ? affine_identity() : frames[parent], frames[j]);
        node->role = sn_sketch_role(job, joint);
        node->deforms = node->has_tail = true;
        node->tail.y =
            sn_max(vec3_distance(joint->position, joint->tail), 1e-3f) * shape->surface->size;
    }
    return skeleton;
}
