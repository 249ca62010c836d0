/* The tree of a body's points: its links, queries on it, and moving loose parts to their limbs. */
#include "motion/body_tree.h"

enum { MOST_LOOSE_PARTS = 16 };
/* A branch is a main one from this share of the body's points on. */
static const float MAIN_BRANCH_SHARE = 0.6f;
/* How far a loose part may lie from the line of a limb, and along it, in lengths of its bone. */
static const float LOOSE_ASIDE = 0.6f, LOOSE_ALONG = 2.5f;

float sn_body_span(const sn_body *body, int point) {
    int parent = body->points[point].parent;
    return body->points[point].reach +
           (parent < 0 ? 0 : vec3_distance(body->rest[point], body->rest[parent]));
}

bool sn_body_holds(const sn_body *body, int top, int point) {
    while (point >= 0 && point != top)
        point = body->points[point].parent;
    return point >= 0;
}

int sn_body_fork(const sn_body *body, int a, int b) {
    while (a >= 0 && !sn_body_holds(body, a, b))
        a = body->points[a].parent;
    return a;
}

int sn_body_next(const sn_body *body, int point) {
    float near = 0.02f * body->points[point].reach;
    int next = body->points[point].child;
    while (next >= 0 && vec3_distance(body->rest[next], body->rest[point]) <= near)
        next = body->points[next].child;
    return next;
}

int sn_body_last(const sn_body *body, int point) {
    while (body->points[point].child >= 0)
        point = body->points[point].child;
    return point;
}

static void put_in_order(sn_job *job, sn_body *body) {
    bool *placed = SN_NEW(job, bool, body->count);
    int next = 0;
    for (int p = 0; p < body->count; p++) {
        int missing = 0;
        for (int above = p; above >= 0 && !placed[above]; above = body->points[above].parent)
            missing++;
        for (int above = p, k = missing; k-- > 0; above = body->points[above].parent) {
            body->order[next + k] = above;
            placed[above] = true;
        }
        next += missing;
    }
    sn_free(job, placed);
}

static void join_parent(sn_body *body, int p) {
    sn_point *parent = &body->points[body->points[p].parent];
    float span = sn_body_span(body, p);
    int *link = &parent->child;
    while (*link >= 0 && sn_body_span(body, *link) > span)
        link = &body->points[*link].sibling;
    body->points[p].sibling = *link;
    *link = p;
    parent->counts = true;
    parent->size += body->points[p].size;
    parent->reach = sn_max(parent->reach, span);
}

/* The child that holds most of the body, unless limbs branch off beside it; or -1. */
static int main_branch(const sn_body *body, int point, int whole_size) {
    int main = -1;
    for (int c = body->points[point].child; c >= 0; c = body->points[c].sibling)
        if ((float)body->points[c].size > MAIN_BRANCH_SHARE * (float)whole_size)
            main = c;
        else if (body->points[c].reach > 0.25f * body->points[point].reach)
            return -1;
    return sn_body_is_joint(body, main) ? main : -1;
}

/* Down from the root, past armature nodes and loose parts, to the first flesh or the first fork. */
static int find_base(const sn_body *body) {
    int root = body->order[0];
    for (int p = 0; p < body->count; p++)
        if (body->points[p].parent < 0 && body->points[p].size > body->points[root].size)
            root = p;
    for (int base = root, main;; base = main) {
        const sn_point *point = &body->points[base];
        main = main_branch(body, base, body->points[root].size);
        if (body->has_flesh && body->skeleton.joints[base].deforms &&
            (main < 0 || point->reach < 1.2f * body->points[main].reach))
            return base;
        if (main < 0)
            return point->child >= 0 && body->points[point->child].sibling >= 0 ? base : root;
    }
}

static void average_poses(sn_body *body) {
    float share = 1.f / (float)body->poses.frame_count;
    for (int p = 0; p < body->count; p++)
        body->shape[p] = (vec3){0};
    for (int f = 0; f < body->poses.frame_count; f++) {
        sn_frame frame = sn_take_frame(&body->poses, f);
        quat back = quat_inverse(frame.turns[body->base]);
        for (int p = 0; p < body->count; p++) {
            vec3 away = quat_rotate(back, vec3_sub(frame.places[p], frame.places[body->base]));
            body->shape[p] = vec3_add_scaled(body->shape[p], away, share);
        }
    }
}

void sn_body_link(sn_job *job, sn_body *body) {
    put_in_order(job, body);
    for (int p = 0; p < body->count; p++) {
        sn_point *point = &body->points[p];
        point->child = point->sibling = -1;
        point->size = 0;
        point->reach = 0;
    }
    for (int k = body->count - 1; k >= 0; k--) {
        int p = body->order[k];
        body->points[p].size += body->points[p].counts;
        if (body->points[p].counts && body->points[p].parent >= 0)
            join_parent(body, p);
    }
    body->base = find_base(body);
    if (body->poses.frame_count > 0)
        average_poses(body);
}

void sn_body_hang(sn_job *job, sn_body *body, int point, int parent) {
    if (point < 0 || !sn_body_is_joint(body, parent) || sn_body_holds(body, point, parent) ||
        (sn_body_holds(body, parent, point) && body->points[point].counts))
        return;
    for (int c = body->points[parent].child; c >= 0; c = body->points[c].sibling)
        body->points[c].counts &= !body->points[c].is_end;
    if (!sn_body_holds(body, parent, point))
        body->points[point].parent = parent;
    body->points[point].counts = true;
    sn_body_link(job, body);
}

/* How far `place` lies from the bone of a limb's last joint, in lengths of the bone before it. A
   rig's bones all run along the same axis of their joints, whichever that is. */
static float distance_from_limb(const sn_body *body, int last, vec3 place) {
    int before = body->skeleton.joints[last].parent;
    vec3 bone = vec3_sub(body->rest[last], body->rest[before]);
    float length = vec3_length(bone);
    if (!(length > 0))
        return FLT_MAX;
    vec3 onward = quat_rotate(
        quat_mul(body->world_turns[last], quat_inverse(body->world_turns[before])), bone);
    vec3 far = vec3_add_scaled(body->rest[last], onward, LOOSE_ALONG);
    float along = vec3_distance(place, body->rest[last]);
    return (vec3_distance(place, sn_nearest_on_segment(place, body->rest[last], far)) +
            0.05f * along) /
           length;
}

static int find_limb_for(const sn_body *body, int part) {
    int best = -1;
    float least = LOOSE_ASIDE;
    for (int j = 0; j < body->skeleton.joint_count; j++) {
        const sn_point *point = &body->points[j];
        bool is_last = point->child < 0 || body->points[point->child].is_end;
        if (!point->counts || point->is_end || !is_last || body->skeleton.joints[j].parent < 0 ||
            point->parent == body->base || !sn_body_holds(body, body->base, j))
            continue;
        float distance = distance_from_limb(body, j, body->rest[part]);
        if (distance < least) {
            least = distance;
            best = j;
        }
    }
    return best;
}

void sn_body_gather(sn_job *job, sn_body *body) {
    int tried = 0;
    for (int j = 0; j < body->skeleton.joint_count && tried < MOST_LOOSE_PARTS; j++) {
        const sn_point *point = &body->points[j];
        bool hangs_above = point->parent < 0 || (point->parent != body->base &&
                                                 sn_body_holds(body, point->parent, body->base));
        if (!point->counts || !hangs_above || sn_body_holds(body, j, body->base))
            continue;
        tried++;
        int limb = find_limb_for(body, j);
        if (limb >= 0)
            sn_body_hang(job, body, j, limb);
        else if (body->has_flesh)
            sn_body_hang(job, body, j, body->base);
    }
}
