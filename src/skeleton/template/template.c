#include "skeleton/template/fitting.h"

#include "model/joint_names.h"

static bool has_limbs(const int joints[SN_HUMANOID_JOINTS]) {
    static const int NEEDED[] = {SN_UPPER_ARM, SN_LOWER_ARM, SN_UPPER_LEG, SN_LOWER_LEG};
    for (size_t i = 0; i < 2 * SN_COUNT(NEEDED); i++)
        if (joints[sn_sided(NEEDED[i / 2], (int)(i % 2))] < 0)
            return false;
    return true;
}

static vec3 middle_of(const affine *world, const int *joints, int left_joint) {
    return vec3_lerp(world[joints[left_joint]].origin,
                     world[joints[sn_sided(left_joint, SN_RIGHT)]].origin, 0.5f);
}

bool sn_template_is_humanoid(sn_job *job, const sinew_skeleton *template_skeleton) {
    int joints[SN_HUMANOID_JOINTS];
    sn_find_humanoid_joints(job, template_skeleton, joints);
    if (!has_limbs(joints))
        return false;
    /* An animal's legs may be named as arms, but they stand square to its spine, side by side. */
    const affine *world = sn_skeleton_rest_world(job, template_skeleton);
    vec3 hips = middle_of(world, joints, SN_UPPER_LEG),
         shoulders = middle_of(world, joints, SN_UPPER_ARM);
    vec3 legs = vec3_direction(hips, middle_of(world, joints, SN_LOWER_LEG));
    vec3 arm =
        vec3_direction(world[joints[SN_UPPER_ARM]].origin, world[joints[SN_LOWER_ARM]].origin);
    vec3 spine = vec3_direction(hips, shoulders);
    return fabsf(vec3_dot(legs, spine)) > 0.8f ||
           vec3_dot(vec3_unit(vec3_reject(legs, spine)), arm) < 0.5f;
}

/* The joints, and an end for each deforming leaf: its tail, or else half its parent's bone on. */
static sn_fitting begin_fitting(sn_job *job, const sinew_skeleton *skeleton, const affine *world) {
    sn_fitting fitting = {.skeleton = skeleton,
                          .count = skeleton->joint_count,
                          .points =
                              SN_NEW(job, sn_template_point, 2 * (size_t)skeleton->joint_count)};
    bool *has_child = SN_NEW(job, bool, skeleton->joint_count), any_deforms = false;
    for (int j = 0; j < skeleton->joint_count; j++) {
        any_deforms |= skeleton->joints[j].deforms;
        if (skeleton->joints[j].parent >= 0)
            has_child[skeleton->joints[j].parent] = true;
    }
    for (int j = 0; j < skeleton->joint_count; j++) {
        const sn_node *joint = &skeleton->joints[j];
        sn_name_meaning meaning = sn_read_joint_name(joint->name);
        bool is_body = (joint->deforms || !any_deforms) && !meaning.control;
        fitting.points[j] =
            (sn_template_point){joint->parent, is_body, world[j].origin, .node = -1};
        if (has_child[j] || !is_body || meaning.end || (joint->parent < 0 && !joint->has_tail))
            continue;
        vec3 end = joint->has_tail ? affine_point(world[j], joint->tail)
                                   : vec3_lerp(world[joint->parent].origin, world[j].origin, 1.5f);
        fitting.points[fitting.count++] = (sn_template_point){j, true, end, .node = -1};
    }
    return fitting;
}

static const sn_sketch_joint *own_joint(const sn_sketch *own, int humanoid) {
    for (size_t j = 0; j < own->joints.count; j++)
        if (own->joints.items[j].humanoid == humanoid)
            return &own->joints.items[j];
    return NULL;
}

static quat humanoid_turn(const affine *world, const int *joints, const sn_sketch *own) {
    vec3 up = vec3_unit_or(
        vec3_sub(middle_of(world, joints, SN_UPPER_ARM), middle_of(world, joints, SN_UPPER_LEG)),
        vec3_axis(1));
    vec3 left = vec3_sub(world[joints[SN_UPPER_LEG]].origin,
                         world[joints[sn_sided(SN_UPPER_LEG, SN_RIGHT)]].origin);
    left = vec3_unit_or(vec3_reject(left, up), vec3_perpendicular(up));
    quat wanted = sn_quat_from_axes(vec3_cross(own->up, own->front), own->up, own->front);
    return quat_mul(wanted, quat_inverse(sn_quat_from_axes(left, up, vec3_cross(left, up))));
}

static void put(sn_fitting *fitting, int point, vec3 position) {
    fitting->points[point].position = position;
    fitting->points[point].is_placed = true;
}

/* The spine's joints are left to keep the template's own spacing and curve. */
static void take_anatomy(sn_job *job, sn_fitting *fitting, const int *joints,
                         const sn_sketch *own) {
    float *lengths;
    const int *ends = sn_template_farthest_ends(job, fitting, &lengths);
    for (int h = 0; h < SN_HUMANOID_JOINTS; h++) {
        const sn_sketch_joint *joint = own_joint(own, h);
        bool is_spine =
            h > SN_HIPS && h < SN_NECK && (joints[SN_NECK] >= 0 || joints[SN_HEAD] >= 0);
        if (joints[h] < 0 || !joint || is_spine)
            continue;
        put(fitting, joints[h], joint->position);
        int left = h >= SN_SHOULDER + SN_SIDE_JOINTS ? h - SN_SIDE_JOINTS : h;
        bool is_last = left == SN_HEAD || left == SN_TOES ||
                       (left >= SN_FIRST_FINGER &&
                        (left - SN_FIRST_FINGER) % SN_FINGER_JOINTS == SN_FINGER_JOINTS - 1) ||
                       (left == SN_HAND && own->finger_counts[left != h] == 0);
        if (is_last && ends[joints[h]] != joints[h] &&
            (left != SN_HEAD || fitting->points[ends[joints[h]]].parent == joints[h]))
            put(fitting, ends[joints[h]], joint->tail);
    }
}

static void match_named_ends(sn_job *job, sn_fitting *fitting, const int *joints,
                             const sn_sketch *own, const sn_reading *reading) {
    float *lengths;
    const int *ends = sn_template_farthest_ends(job, fitting, &lengths);
    if (joints[SN_HEAD] >= 0)
        fitting->points[ends[joints[SN_HEAD]]].node = sn_limb_end(reading->head);
    for (int i = 0; i < 4; i++) {
        int joint = sn_sided(i < 2 ? SN_LOWER_LEG : SN_LOWER_ARM, i % 2);
        const sn_limb *const *pair = i < 2 ? reading->rear : reading->front;
        vec3 middle = own_joint(own, joint)->position;
        fitting->points[ends[joints[joint]]].node = sn_limb_end(
            pair[vec3_distance(pair[1]->middle, middle) < vec3_distance(pair[0]->middle, middle)]);
    }
}

static void pin_markers(sn_job *job, sn_fitting *fitting, const int *joints) {
    for (int m = 0; m < fitting->shape->marker_count; m++) {
        const sn_marker *marker = &fitting->shape->markers[m];
        int joint = sinew_skeleton_find_joint(fitting->skeleton, marker->joint),
            humanoid = sn_humanoid_by_role(marker->joint);
        joint = joint < 0 && humanoid >= 0 ? joints[humanoid] : joint;
        if (joint < 0)
            sn_fail(job, SINEW_ERROR_ARGUMENT,
                    "a marker names '%s', but the template has no such joint", marker->joint);
        put(fitting, joint, marker->position);
        fitting->points[joint].node = sn_medial_nearest(fitting->medial, marker->position);
    }
}

/* The turn and scale that take a stretch of the template to where its two ends were placed. */
typedef struct similarity {
    quat turn;
    float scale;
} similarity;

static similarity similarity_between(const sn_template_point *a, const sn_template_point *b,
                                     similarity fallback) {
    vec3 before = quat_rotate(fallback.turn, vec3_sub(b->rest, a->rest)),
         after = vec3_sub(b->position, a->position);
    if (vec3_length(before) < 1e-4f || vec3_length(after) < 1e-4f)
        return fallback;
    return (similarity){quat_mul(sn_quat_between(before, after), fallback.turn),
                        vec3_length(after) / vec3_length(before)};
}

/* Places the other points as the bones around them moved, and returns each point's turn. */
static similarity *complete(sn_job *job, sn_fitting *fitting) {
    sn_template_point *points = fitting->points;
    /* The placed point under each that its bone leads to: the one most nearly straight on. */
    int *leads_to = SN_NEW(job, int, fitting->count);
    float *asides = SN_NEW(job, float, fitting->count);
    for (int p = fitting->count - 1; p >= 0; p--) {
        int parent = points[p].parent, target = points[p].is_placed ? p : leads_to[p];
        if (parent < 0 || target == 0)
            continue;
        int before = points[parent].parent;
        vec3 onward =
            before < 0 ? (vec3){0, 0, 0} : vec3_direction(points[before].rest, points[parent].rest);
        float aside =
            2 - vec3_dot(onward, vec3_direction(points[parent].rest, points[target].rest));
        if (leads_to[parent] == 0 || aside <= asides[parent]) {
            leads_to[parent] = target;
            asides[parent] = aside;
        }
    }
    similarity *moves = SN_NEW(job, similarity, fitting->count);
    bool *hangs = SN_NEW(job, bool, fitting->count); /* under a placed point */
    for (int p = 0; p < fitting->count; p++) {
        sn_template_point *point = &points[p];
        const sn_template_point *parent = point->parent < 0 ? NULL : &points[point->parent];
        moves[p] = parent ? moves[point->parent] : (similarity){quat_identity(), 1};
        hangs[p] = parent && (parent->is_placed || hangs[point->parent]);
        if (!point->is_placed && parent && hangs[p])
            point->position = vec3_add_scaled(
                parent->position, quat_rotate(moves[p].turn, vec3_sub(point->rest, parent->rest)),
                moves[p].scale);
        else if (!point->is_placed)
            point->position = point->rest;
        if (leads_to[p] != 0 && (point->is_placed || hangs[p]))
            moves[p] = similarity_between(point, &points[leads_to[p]], moves[p]);
    }
    return moves;
}

static sinew_skeleton fitted_skeleton(sn_job *job, const sn_fitting *fitting, const affine *world,
                                      const similarity *moves) {
    const sinew_skeleton *original = fitting->skeleton;
    const sn_surface *surface = fitting->shape->surface;
    sinew_skeleton skeleton = {original->joint_count,
                               SN_CLONE(job, sn_node, original->joints, original->joint_count)};
    affine *frames = SN_NEW(job, affine, skeleton.joint_count);
    for (int j = 0; j < skeleton.joint_count; j++) {
        quat rotation = quat_mul(quat_mul(moves[j].turn, fitting->turn),
                                 sn_transform_from_affine(world[j]).rotation);
        frames[j] = sn_affine_from_transform(
            (sinew_transform){sn_surface_to_model(surface, fitting->points[j].position),
                              quat_unit(rotation),
                              {1, 1, 1}});
        sn_node *joint = &skeleton.joints[j];
        joint->rest = sn_rigid_between(
            joint->parent < 0 ? affine_identity() : frames[joint->parent], frames[j]);
        joint->has_tail = false;
    }
    for (int p = skeleton.joint_count; p < fitting->count; p++) {
        int j = fitting->points[p].parent;
        skeleton.joints[j].has_tail = true;
        skeleton.joints[j].tail =
            affine_point(sn_affine_inverse(frames[j]),
                         sn_surface_to_model(surface, fitting->points[p].position));
    }
    return skeleton;
}

sinew_skeleton sn_fit_template(sn_job *job, const sn_shape *shape, const sn_recognition *found,
                               const sn_sketch *own, const sinew_skeleton *template_skeleton,
                               bool by_length) {
    const affine *world = sn_skeleton_rest_world(job, template_skeleton);
    sn_fitting fitting = begin_fitting(job, template_skeleton, world);
    fitting.shape = shape;
    fitting.medial = found->medial;
    int joints[SN_HUMANOID_JOINTS];
    sn_find_humanoid_joints(job, template_skeleton, joints);
    bool is_humanoid =
        found->body == SINEW_BODY_HUMANOID && sn_template_is_humanoid(job, template_skeleton);
    quat upright = sn_quat_from_axes(vec3_cross(own->up, own->front), own->up, own->front);
    sn_template_lay_over(&fitting, is_humanoid ? humanoid_turn(world, joints, own)
                                               : sn_template_best_turn(job, &fitting, upright));

    if (is_humanoid && !by_length) {
        take_anatomy(job, &fitting, joints, own);
    } else {
        if (is_humanoid)
            match_named_ends(job, &fitting, joints, own, &found->reading);
        else
            sn_template_match_ends(job, &fitting);
        pin_markers(job, &fitting, joints);
        sn_template_follow_curve(job, &fitting);
    }
    pin_markers(job, &fitting, joints);
    return fitted_skeleton(job, &fitting, world, complete(job, &fitting));
}
