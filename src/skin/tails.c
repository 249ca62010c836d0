/* Where bones end, when the file does not say. */
#include "geometry/primitives.h"
#include "skin/bones.h"
#include "skin/enclosure.h"

enum { AXES = 6, MOST_SAMPLES = 2048, ROUNDS = 3, MOST_CROSSINGS = 8 };

/* The share of joints that must point one axis at a child for that to be the rig's convention. */
static const float CONVENTION_SHARE = 0.5f;
/* A last bone runs this share of the way to where the body ends. */
static const float LEAF_REACH = 0.8f;
/* But no longer than so many times its distance from its parent, or so many of its radii. */
static const float LEAF_LINKS = 1.5f;
static const float LEAF_RADII = 3.f;
/* One that would end within the first share of the size has met a small part, not the body's end,
   if another follows within the second. */
static const float STUB = 0.005f, PART_GAP = 0.025f;
/* A growing bone ends this many times as far out as the centre of its surface. */
static const float PULL_REACH = 1.5f;
/* Without axes, how much a last bone keeps to its parent's direction, against the pull's 1. */
static const float INERTIA = 0.3f;
/* The cosine within which a last bone finds another tree's root ahead. */
static const float AIM = 0.93f;
/* Siblings are twins if their lengths differ by less than this share. */
static const float TWIN_TOLERANCE = 0.03f;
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

/* The way from a joint to the end of all that hangs on one of its children. */
static float way_through(const tailor *work, int joint, int child) {
    return vec3_distance(place_of(work, joint), place_of(work, child)) + work->reaches[child];
}

/* Of the children that lie straight along a direction, the one that leads farthest; or -1. */
static int child_along(const tailor *work, int joint, vec3 direction) {
    int best = -1;
    float farthest = 0;
    for (uint32_t i = work->children.first[joint]; i < work->children.first[joint + 1]; i++) {
        int child = (int)work->children.items[i];
        float way = way_through(work, joint, child);
        if (alignment(work, joint, direction, child) > SN_STRAIGHT && way > farthest) {
            farthest = way;
            best = child;
        }
    }
    return best;
}

bool sn_frames_differ(const sn_binding *binding, const sn_joint_facts *joints) {
    const affine *first = &joints[binding->bones[0].joint].frame;
    for (int b = 1; b < binding->bone_count; b++) {
        const affine *frame = &joints[binding->bones[b].joint].frame;
        if (vec3_dot(frame->x, first->x) < SN_STRAIGHT ||
            vec3_dot(frame->y, first->y) < SN_STRAIGHT)
            return true;
    }
    return false;
}

static int find_convention(const tailor *work) {
    int votes[AXES] = {0}, voters = 0, best = 0;
    for (int j = 0; j < work->joint_count; j++) {
        if (work->joints[j].bone < 0)
            continue;
        voters += work->children.first[j] < work->children.first[j + 1];
        for (int axis = 0; axis < AXES; axis++)
            votes[axis] += child_along(work, j, axis_of(work, j, axis)) >= 0;
    }
    for (int axis = 1; axis < AXES; axis++)
        if (votes[axis] > votes[best])
            best = axis;
    int agreeing = votes[best] + votes[(best + 3) % AXES];
    return sn_frames_differ(work->binding, work->joints) && agreeing > 0 &&
                   (float)agreeing >= CONVENTION_SHARE * (float)voters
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

/* Whether a child leaves the joint to one side: by its name, or since a sibling is its twin. */
static bool is_sided(const tailor *work, int joint, int child) {
    if (work->joints[child].name.side >= 0)
        return work->joints[joint].name.side < 0;
    float link = vec3_distance(place_of(work, joint), place_of(work, child));
    for (uint32_t i = work->children.first[joint]; i < work->children.first[joint + 1]; i++) {
        int other = (int)work->children.items[i];
        float other_link = vec3_distance(place_of(work, joint), place_of(work, other));
        if (other != child && fabsf(other_link - link) < TWIN_TOLERANCE * link &&
            fabsf(work->reaches[other] - work->reaches[child]) <=
                TWIN_TOLERANCE * work->reaches[child])
            return true;
    }
    return false;
}

/* Where the chain goes on: among the children, nearest to those that lead farthest, and to a spine
   rather than the limbs beside it. False if there are none. */
static bool continuation(const tailor *work, int joint, vec3 *tail) {
    vec3 sums[2] = {0};
    float totals[2] = {0};
    for (uint32_t i = work->children.first[joint]; i < work->children.first[joint + 1]; i++) {
        int child = (int)work->children.items[i];
        if (!are_apart(work, joint, child) ||
            (work->joints[child].name.twist && work->reaches[child] == 0))
            continue;
        int side = is_sided(work, joint, child);
        float weight = sn_square(sn_square(sn_min(way_through(work, joint, child), 1e3f)));
        sums[side] = vec3_add_scaled(sums[side], place_of(work, child), weight);
        totals[side] += weight;
    }
    int side = totals[0] == 0;
    if (totals[side] > 0)
        *tail = vec3_scale(sums[side], 1 / totals[side]);
    return totals[side] > 0;
}

/* A bone that no child ends. */
typedef struct leaf {
    vec3 axis;   /* zero if the rig has no convention */
    vec3 onward; /* its parent's direction, if that ends at its head; otherwise zero */
    vec3 pull;   /* the sum of the offsets of the triangles nearest to it, by area */
    float area;
    bool is_open;
} leaf;

/* False if no child ends the bone. */
static bool tail_at_child(const tailor *work, int joint, vec3 *tail) {
    bool is_head = sn_is_skull(work->binding, work->joints[joint].bone);
    int child = work->axis < 0 ? -1 : child_along(work, joint, bone_axis(work, joint));
    if (child >= 0 && (!is_head || work->joints[child].bone < 0 ||
                       !work->binding->bones[work->joints[child].bone].is_facial)) {
        *tail = place_of(work, child);
        return true;
    }
    return !is_head && continuation(work, joint, tail);
}

/* Each of a sample of triangles pulls on the nearest bone that it faces away from. */
static void gather_pulls(const sn_binding *binding, leaf *leaves) {
    const sn_surface *surface = binding->surface;
    for (int b = 0; b < binding->bone_count; b++) {
        leaves[b].pull = (vec3){0, 0, 0};
        leaves[b].area = 0;
    }
    size_t stride = surface->triangle_count / MOST_SAMPLES + 1;
    for (size_t t = 0; t < surface->triangle_count; t += stride) {
        vec3 centre = sn_face_centre(surface->positions, &surface->triangles[3 * t]);
        vec3 normal = sn_face_normal(surface->positions, &surface->triangles[3 * t]);
        float least = INFINITY;
        int nearest = 0;
        for (int b = 0; b < binding->bone_count; b++) {
            vec3 offset = vec3_sub(centre, sn_bone_nearest(&binding->bones[b], centre));
            float cost = vec3_dot(offset, offset) * (vec3_dot(offset, normal) < 0 ? 4.f : 1.f);
            /* An open bone starts as a point on its parent's end, and must win that tie. */
            cost *= leaves[b].is_open ? 0.99f : 1;
            if (cost < least) {
                least = cost;
                nearest = b;
            }
        }
        leaves[nearest].pull =
            vec3_add_scaled(leaves[nearest].pull, vec3_sub(centre, binding->bones[nearest].head),
                            vec3_length(normal));
        leaves[nearest].area += vec3_length(normal);
    }
}

/* Grows the open bones toward the middle of the surface that is left to them. */
static void grow_into_the_flesh(const sn_binding *binding, leaf *leaves, int rounds) {
    for (int round = 0; round < rounds; round++) {
        gather_pulls(binding, leaves);
        for (int b = 0; b < binding->bone_count; b++) {
            if (!leaves[b].is_open || leaves[b].area == 0)
                continue;
            vec3 span = vec3_scale(leaves[b].pull, PULL_REACH / leaves[b].area);
            vec3 direction = vec3_unit_or(
                leaves[b].axis,
                vec3_unit(vec3_add_scaled(vec3_unit(span), leaves[b].onward, INERTIA)));
            span = vec3_scale(direction, sn_max(vec3_dot(span, direction), 0));
            binding->bones[b].tail = vec3_add(binding->bones[b].head, span);
        }
    }
}

/* A machine's joint may lie in a pin or a hinge, with the part that it moves beyond. From where a
   ray leaves the first, this is the way on to the end of the parts that follow closely. */
static float way_past_parts(const sn_binding *binding, vec3 from, vec3 direction) {
    float way = 0, gap = PART_GAP * binding->size, limit = gap;
    for (int crossing = 0; crossing < MOST_CROSSINGS; crossing++) {
        float start = way + SAME_PLACE * binding->size;
        sn_hit hit = sn_cast_ray(binding->tree, vec3_add_scaled(from, direction, start), direction,
                                 limit, NULL);
        if (hit.triangle == SN_NONE)
            break;
        way = start + hit.distance;
        limit = hit.from_behind ? gap : INFINITY;
    }
    return way;
}

/* Runs an open bone on to another tree's root in its way, or nearly to where the body ends. */
static void finish_leaf(const tailor *work, sn_bone *bone, vec3 axis) {
    const sn_binding *binding = work->binding;
    vec3 direction = vec3_unit_or(axis, sn_bone_direction(bone));
    if (vec3_length(direction) == 0)
        return;
    vec3 inside = vec3_lerp(bone->head, bone->tail, 0.25f);
    sn_enclosure enclosure = sn_enclosure_at(binding, inside, work->joints[bone->joint].frame);
    float depth = sn_depth_along(binding, &enclosure, inside, direction);
    bool is_stub = depth + vec3_distance(bone->head, inside) < STUB * binding->size;
    if (is_stub && work->axis >= 0 && bone->skull < 0)
        depth += way_past_parts(binding, vec3_add_scaled(inside, direction, depth), direction);
    float length = depth > 0 ? LEAF_REACH * (depth + vec3_distance(bone->head, inside))
                             : vec3_distance(bone->head, bone->tail);
    if (bone->parent >= 0 && !sn_is_skull(binding, work->joints[bone->joint].bone))
        length =
            sn_min(length,
                   sn_max(LEAF_LINKS * vec3_distance(bone->head, binding->bones[bone->parent].head),
                          LEAF_RADII * enclosure.radius));
    bone->tail = vec3_add_scaled(bone->head, direction, length);
    float limit = 2 * length;
    for (const sn_bone *root = binding->bones; root < binding->bones + binding->bone_count; root++)
        if (root->parent < 0 &&
            alignment(work, bone->joint, direction, root->joint) >
                (work->axis < 0 ? AIM : SN_STRAIGHT) &&
            vec3_distance(bone->head, root->head) < limit) {
            limit = vec3_distance(bone->head, root->head);
            bone->tail = root->head;
        }
}

/* A twist joint without children lies along its parent's bone, and the two must share it: each
   takes the stretch from its own place to the next one's. One at the start takes the first half. */
static void share_with_twist_joints(sn_job *job, const tailor *work, int joint, sn_bone *bones) {
    const float at_start = 0.15f, at_end = 0.75f;
    const sn_bone *owner = &bones[work->joints[joint].bone];
    vec3 from = owner->head, to = owner->tail;
    SN_ARRAY(int) sharers = {0};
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
        SN_PUSH(job, sharers, child->bone);
        SN_PUSH(job, starts, start);
    }
    if (sharers.count == 0)
        return;
    SN_PUSH(job, sharers, work->joints[joint].bone);
    SN_PUSH(job, starts, own_start);
    for (size_t i = 0; i < sharers.count; i++) {
        float end = 1;
        for (size_t other = 0; other < starts.count; other++)
            if (starts.items[other] > starts.items[i])
                end = sn_min(end, starts.items[other]);
        bones[sharers.items[i]].head = vec3_lerp(from, to, starts.items[i]);
        bones[sharers.items[i]].tail = vec3_lerp(from, to, end);
    }
}

void sn_find_tails(sn_job *job, sn_binding *binding, const sinew_skeleton *skeleton,
                   const sn_joint_facts *joints) {
    tailor work = {.binding = binding, .joints = joints, .joint_count = skeleton->joint_count};
    list_children(job, &work);
    work.axis = find_convention(&work);
    leaf *leaves = SN_NEW(job, leaf, binding->bone_count);
    bool any_open = false;
    for (int b = 0; b < binding->bone_count; b++) {
        sn_bone *bone = &binding->bones[b];
        if (skeleton->joints[bone->joint].has_tail) {
            bone->tail = joints[bone->joint].tail;
        } else if (!tail_at_child(&work, bone->joint, &bone->tail)) {
            leaves[b].is_open = !bone->is_facial;
            any_open |= leaves[b].is_open;
            leaves[b].axis = work.axis < 0 ? (vec3){0, 0, 0} : bone_axis(&work, bone->joint);
            /* Where two start in one place, as toes and a heel do, each must win its own side. */
            bone->tail = vec3_add_scaled(bone->head, leaves[b].axis,
                                         leaves[b].is_open ? SAME_PLACE * binding->size : 0);
        }
    }
    for (int b = 0; b < binding->bone_count; b++) {
        sn_bone *bone = &binding->bones[b];
        if (bone->parent < 0 || !leaves[b].is_open || work.axis >= 0)
            continue;
        const sn_bone *parent = &binding->bones[bone->parent];
        if (vec3_distance(parent->tail, bone->head) < SAME_PLACE * binding->size)
            leaves[b].onward = sn_bone_direction(parent);
        /* A large head must stake its claim before the arms below it do. */
        if (sn_is_skull(binding, b)) {
            bone->tail = vec3_lerp(parent->head, bone->head, 1.5f);
            finish_leaf(&work, bone, leaves[b].axis);
        }
    }
    grow_into_the_flesh(binding, leaves, !any_open ? 0 : work.axis < 0 ? ROUNDS : 1);
    for (int b = 0; b < binding->bone_count; b++)
        if (leaves[b].is_open)
            finish_leaf(&work, &binding->bones[b], leaves[b].axis);
    for (int b = 0; b < binding->bone_count; b++)
        share_with_twist_joints(job, &work, binding->bones[b].joint, binding->bones);
}
