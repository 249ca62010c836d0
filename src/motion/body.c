/* Builds a body from a character, and samples it. */
#include "motion/body.h"

#include "model/figure.h"
#include "model/joint_names.h"
#include "motion/body_tree.h"
#include "motion/sample.h"

enum { MOST_POSES = 160, FEWEST_FLESHED_JOINTS = 3 };
static const float LEAST_WEIGHT = 0.01f; /* smaller ones are an exporter's dust */

typedef struct vertex_sum {
    double x, y, z, weight;
} vertex_sum;

/* Notes which joints move vertices, and returns the middle of what each moves. */
static vertex_sum *weigh_joints(sn_job *job, const sinew_character *character, sn_body *body) {
    vertex_sum *sums = SN_NEW(job, vertex_sum, body->skeleton.joint_count);
    if (character->mesh_count == 0)
        return sums;
    sn_mark mark = sn_scratch_mark(job);
    sn_figure figure = sn_figure_build(job, character, NULL);
    sn_weights weights = sn_figure_weights(job, character, &figure);
    for (size_t slot = 0; slot < (size_t)figure.vertex_count * weights.influences; slot++) {
        double weight = weights.values[slot];
        if (weight < LEAST_WEIGHT)
            continue;
        int joint = weights.joints[slot];
        vec3 place = figure.positions[slot / weights.influences];
        vertex_sum *sum = &sums[joint];
        *sum = (vertex_sum){sum->x + weight * place.x, sum->y + weight * place.y,
                            sum->z + weight * place.z, sum->weight + weight};
        if (weight >= 0.4)
            body->points[joint].flesh = box3_include(body->points[joint].flesh, place);
    }
    sn_release(job, mark);

    int fleshed = 0;
    for (int j = 0; j < body->skeleton.joint_count; j++)
        fleshed += sums[j].weight > 0;
    body->has_flesh = fleshed >= FEWEST_FLESHED_JOINTS;
    for (int j = 0; body->has_flesh && j < body->skeleton.joint_count; j++) {
        body->skeleton.joints[j].deforms = sums[j].weight > 0;
        body->points[j].mass = (float)sums[j].weight;
    }
    return sums;
}

/* Some files keep their bones' lengths in position channels, and nothing useful in the offsets.
   Channels that move are believed only where the offset is missing. */
static void adopt_steady_translations(sn_body *body, const sinew_clip *clip) {
    for (int t = 0; t < clip->track_count; t++) {
        const sn_track *track = &clip->tracks[t];
        if (track->channel != SN_TRANSLATION || track->interpolation == SN_CUBIC ||
            track->key_count == 0 || body->skeleton.joints[track->node].parent < 0)
            continue;
        const vec3 *keys = (const vec3 *)track->values;
        box3 range = box3_around(keys, track->key_count);
        vec3 *offset = &body->skeleton.joints[track->node].rest.translation;
        float length = vec3_length(keys[0]),
              leeway = vec3_length(*offset) < 0.1f * length ? 0.5f : 1e-3f;
        if (box3_longest_side(range) <= leeway * length)
            *offset = keys[0];
    }
}

/* A joint counts if it, or one below it, belongs to the body proper. */
static void choose_joints(sn_job *job, sn_body *body) {
    const sn_node *joints = body->skeleton.joints;
    int *children = SN_NEW(job, int, body->skeleton.joint_count);
    for (int j = body->skeleton.joint_count - 1; j >= 0; j--) {
        sn_name_meaning meaning = sn_read_joint_name(joints[j].name);
        bool helper = meaning.twist || joints[j].twist_source >= 0;
        sn_point *point = &body->points[j];
        point->counts |= !helper && (body->has_flesh ? joints[j].deforms : !meaning.control);
        point->is_end = meaning.end && children[j] == 0;
        if (point->parent >= 0) {
            body->points[point->parent].counts |= point->counts;
            children[point->parent]++;
        }
    }
    /* An only child without weight still shows where its parent's bone goes. */
    for (int j = 0; j < body->skeleton.joint_count; j++) {
        sn_point *point = &body->points[j];
        if (!point->counts && point->parent >= 0 && children[point->parent] == 1 &&
            joints[point->parent].deforms && joints[j].twist_source < 0)
            point->counts = point->is_end = true;
    }
}

static void add_tips(sn_body *body, const vertex_sum *sums) {
    for (int j = 0; j < body->skeleton.joint_count; j++) {
        const sn_node *joint = &body->skeleton.joints[j];
        if (!body->points[j].counts || body->points[j].child >= 0 || body->points[j].is_end)
            continue;
        vec3 tip = body->rest[j];
        if (joint->has_tail) {
            tip = affine_point(body->world[j], joint->tail);
        } else if (sums[j].weight > 0) {
            double weight = sums[j].weight;
            vec3 middle = {(float)(sums[j].x / weight), (float)(sums[j].y / weight),
                           (float)(sums[j].z / weight)};
            tip = vec3_lerp(tip, middle, 2);
        }
        if (vec3_distance(tip, body->rest[j]) > 0) {
            body->rest[body->count] = tip;
            body->points[body->count++] =
                (sn_point){.parent = j, .counts = true, .is_end = true, .flesh = box3_empty()};
        }
    }
}

static sn_take show_poses(sn_job *job, const sn_body *body, const sinew_clip *clip) {
    if (!clip)
        return sn_body_sample(job, body, NULL, 0, 0, 1);
    int count = 1;
    for (int t = 0; t < clip->track_count; t++)
        count = sn_max_int(count, (int)clip->tracks[t].key_count);
    count = count < 2 ? 1 : sn_min_int(sn_max_int(count, MOST_POSES / 4), MOST_POSES);
    /* Not the first frame, which is often a T-pose that was put in afterwards. */
    double step = (double)clip->duration / count;
    return sn_body_sample(job, body, clip, step, step, count);
}

sn_body *sn_body_create(sn_job *job, const sinew_character *character, const sinew_clip *clip) {
    int joint_count = character->skeleton.joint_count;
    sn_body *body = SN_NEW(job, sn_body, 1);
    body->skeleton = (sinew_skeleton){
        joint_count, SN_CLONE(job, sn_node, character->skeleton.joints, joint_count)};
    if (clip && character->mesh_count == 0)
        adopt_steady_translations(body, clip);
    body->world = sn_skeleton_rest_world(job, &body->skeleton);
    body->world_turns = SN_NEW(job, quat, joint_count);
    body->count = joint_count;
    body->points = SN_NEW(job, sn_point, 2 * joint_count);
    body->order = SN_NEW(job, int, 2 * joint_count);
    body->rest = SN_NEW(job, vec3, 2 * joint_count);
    body->shape = SN_NEW(job, vec3, 2 * joint_count);
    for (int j = 0; j < joint_count; j++) {
        body->points[j] =
            (sn_point){.parent = body->skeleton.joints[j].parent, .flesh = box3_empty()};
        body->rest[j] = body->world[j].origin;
        body->world_turns[j] = sn_transform_from_affine(body->world[j]).rotation;
        if (!isfinite(vec3_length(body->rest[j])))
            sn_fail(job, SINEW_ERROR_DATA, "joint '%s' lies too far away to compute with",
                    body->skeleton.joints[j].name);
    }
    const vertex_sum *sums = weigh_joints(job, character, body);
    choose_joints(job, body);
    sn_body_link(job, body);
    add_tips(body, sums);
    body->moves = clip != NULL;
    body->poses = show_poses(job, body, clip);
    sn_body_link(job, body);
    return body;
}

/* A mirror is kept as a negative X scale, and reverses the turns about the other two axes. */
static quat mirror_if_needed(const sn_body *body, int joint, quat turn) {
    return affine_determinant(body->world[joint]) < 0 ? (quat){turn.x, -turn.y, -turn.z, turn.w}
                                                      : turn;
}

static quat with_axis_turned(quat turn, quat by) {
    vec3 axis = quat_rotate(by, quat_vector(turn));
    return (quat){axis.x, axis.y, axis.z, turn.w};
}

quat sn_body_turn_in_joint(const sn_body *body, int joint, quat turn) {
    if (joint < 0)
        return turn;
    return mirror_if_needed(body, joint,
                            with_axis_turned(turn, quat_inverse(body->world_turns[joint])));
}

static void fill_frame(const sn_body *body, const sinew_transform *pose, const affine *world,
                       sn_frame frame) {
    for (int j = 0; j < body->skeleton.joint_count; j++) {
        const sn_node *joint = &body->skeleton.joints[j];
        quat turn = quat_mul(pose[j].rotation, quat_inverse(joint->rest.rotation));
        if (joint->parent >= 0) {
            turn = with_axis_turned(mirror_if_needed(body, joint->parent, turn),
                                    body->world_turns[joint->parent]);
            turn = quat_mul(frame.turns[joint->parent], turn);
        }
        frame.turns[j] = quat_unit(turn);
        frame.places[j] = world[j].origin;
    }
    for (int tip = body->skeleton.joint_count; tip < body->count; tip++) {
        int joint = body->points[tip].parent;
        vec3 bone = vec3_sub(body->rest[tip], body->rest[joint]);
        frame.turns[tip] = frame.turns[joint];
        frame.places[tip] = vec3_add(frame.places[joint], quat_rotate(frame.turns[joint], bone));
    }
}

sn_take sn_body_sample(sn_job *job, const sn_body *body, const sinew_clip *clip, double start,
                       double frame_time, int count) {
    sn_take take = sn_take_new(job, count, body->count, (float)frame_time);
    sinew_transform *pose = SN_NEW(job, sinew_transform, body->skeleton.joint_count);
    affine *world = SN_NEW(job, affine, body->skeleton.joint_count);
    for (int f = 0; f < count; f++) {
        sinew_clip_sample(clip, &body->skeleton, (float)(start + f * frame_time), pose);
        sinew_skeleton_world_matrices(&body->skeleton, pose, world);
        fill_frame(body, pose, world, sn_take_frame(&take, f));
    }
    sn_free(job, pose);
    sn_free(job, world);
    return take;
}
