#include "scenes/motion.h"

#include "model/clip_frames.h"
#include "model/joint_names.h"
#include "scenes/random.h"
#include <sinew/io.h>

static const float PLANTED_SPEED = 0.25f;                         /* leg lengths a second */
static const float PLANTED_SHARE = 0.15f;                         /* of a runner's speed */
static const float SHORTEST_PLANT = 0.06f, SPEED_SPAN = 1.f / 30; /* seconds */

static void destroy(void *character) { sinew_character_destroy(character); }

const sinew_character *owned_character(sn_job *job, sinew_character *character) {
    if (!character)
        sn_fail(job, SINEW_ERROR_MEMORY, "no character was made");
    sn_defer(job, destroy, character);
    return character;
}

const sinew_character *read_character(sn_job *job, const char *path) {
    sinew_character *character;
    sinew_error error;
    if (sinew_character_read(NULL, path, NULL, &character, &error) != SINEW_OK)
        sn_fail(job, error.code, "%s", error.message);
    return owned_character(job, character);
}

const sinew_character *animated_character(sn_job *job, const sinew_character *character,
                                          const sinew_character *motion,
                                          const sinew_animate_options *options,
                                          sinew_animate_report *report) {
    sinew_character *result;
    sinew_error error;
    if (sinew_animate(NULL, character, motion, 0, options, &result, report, &error) != SINEW_OK)
        sn_fail(job, error.code, "%s", error.message);
    return owned_character(job, result);
}

const sinew_character *character_of_skeleton(sn_job *job, sinew_skeleton *skeleton) {
    sinew_character draft = {.node_count = skeleton->joint_count, .nodes = skeleton->joints};
    sn_character_arrange(job, &draft);
    sinew_character *character = sn_character_publish(job, &draft);
    sinew_skeleton_destroy(skeleton);
    return owned_character(job, character);
}

playback play(sn_job *job, const sinew_character *character) {
    const sinew_skeleton *skeleton = &character->skeleton;
    const sinew_clip *clip = sinew_character_clip(character, character->clip_count - 1);
    sn_clip_frames frames = sn_frames_of_clip(clip);
    playback out = {.frame_count = sn_max_int((int)frames.count, 1),
                    .joint_count = skeleton->joint_count,
                    .frame_time = (float)frames.step};
    out.world = SN_NEW(job, affine, (size_t)out.frame_count * out.joint_count);
    sinew_transform *pose = SN_NEW(job, sinew_transform, out.joint_count);
    for (int f = 0; f < out.frame_count; f++) {
        sinew_clip_sample(clip, skeleton, (float)(frames.start + f * frames.step), pose);
        sinew_skeleton_world_matrices(skeleton, pose, out.world + (size_t)f * out.joint_count);
    }
    sn_find_humanoid_joints(job, skeleton, out.joints);
    return out;
}

playback play_retargeted(sn_job *job, const sinew_character *character,
                         const sinew_character *motion, const sinew_animate_options *options) {
    sinew_animate_report report = SINEW_INIT(sinew_animate_report);
    report.sources = SN_NEW(job, int, character->skeleton.joint_count);
    playback out = play(job, animated_character(job, character, motion, options, &report));
    int named[SN_HUMANOID_JOINTS];
    sn_find_humanoid_joints(job, &motion->skeleton, named);
    for (int h = 0; h < SN_HUMANOID_JOINTS; h++) {
        if (out.joints[h] >= 0 && report.sources[out.joints[h]] == named[h])
            continue;
        out.joints[h] = -1;
        for (int j = character->skeleton.joint_count - 1; j >= 0 && named[h] >= 0; j--)
            out.joints[h] = report.sources[j] == named[h] ? j : out.joints[h];
    }
    return out;
}

float played_leg_length(const playback *clip) {
    vec3 knee = played_place(clip, 0, SN_LOWER_LEG);
    return vec3_distance(played_place(clip, 0, SN_UPPER_LEG), knee) +
           vec3_distance(knee, played_place(clip, 0, SN_FOOT));
}

static float speed(const playback *clip, int f, int joint) {
    int span = sn_max_int((int)(SPEED_SPAN / clip->frame_time + 0.5f), 1);
    if (f + span >= clip->frame_count)
        return INFINITY;
    return vec3_distance(played_place(clip, f, joint), played_place(clip, f + span, joint)) /
           (played_leg_length(clip) * (float)span * clip->frame_time);
}

static bool is_planted(const playback *clip, int f, int joint) {
    return speed(clip, f, joint) <
           sn_max(PLANTED_SPEED, PLANTED_SHARE * speed(clip, f, SN_UPPER_LEG));
}

/* The farthest that the joint gets from where it was put down. */
static float drift(const playback *clip, int joint, int first, int last) {
    int hip = sn_sided(SN_UPPER_LEG, joint > SN_TOES ? SN_RIGHT : SN_LEFT);
    vec3 leg = vec3_sub(played_place(clip, first, hip), played_place(clip, first, joint));
    vec3 up = vec3_axis(fabsf(leg.z) > fabsf(leg.y) ? 2 : 1);
    float farthest = 0;
    for (int f = first; f <= last; f++) {
        vec3 away = vec3_sub(played_place(clip, f, joint), played_place(clip, first, joint));
        farthest = sn_max(farthest, vec3_length(vec3_reject(away, up)));
    }
    return farthest / played_leg_length(clip);
}

static foot_slide slide_of(const playback *source, const playback *result, int left_joint) {
    foot_slide sum = {0};
    for (int side = SN_LEFT; side <= SN_RIGHT; side++) {
        int joint = sn_sided(left_joint, side);
        if (source->joints[joint] < 0 || result->joints[joint] < 0)
            continue;
        for (int first = 0, last; first < source->frame_count; first = last + 1) {
            for (last = first; is_planted(source, last, joint);)
                last++;
            if ((float)(last - first) * source->frame_time < SHORTEST_PLANT)
                continue;
            sum.steps++;
            sum.source += drift(source, joint, first, last);
            sum.result += drift(result, joint, first, last);
        }
    }
    float share = 1 / (float)sn_max_int(sum.steps, 1);
    return (foot_slide){sum.steps, sum.source * share, sum.result * share};
}

foot_slide measure_slide(const playback *source, const playback *result) {
    foot_slide ankle = slide_of(source, result, SN_FOOT), ball = slide_of(source, result, SN_TOES);
    bool ball_is_worse = ball.result - ball.source > ankle.result - ankle.source;
    return ankle.steps == 0 || (ball.steps > 0 && ball_is_worse) ? ball : ankle;
}

/* A skeleton in the making: each joint's parent, and the turn of its axes. */
typedef struct costume {
    int count;
    int *parents;
    affine *axes, scene, armature;
} costume;

static sinew_transform local_of(const costume *dress, const affine *world, int j) {
    int parent = dress->parents[j];
    affine above = parent < 0 ? dress->armature : affine_mul(world[parent], dress->axes[parent]);
    above = parent < 0 ? above : affine_mul(dress->scene, above);
    affine own = affine_mul(dress->scene, affine_mul(world[j], dress->axes[j]));
    sinew_transform local = sn_transform_from_affine(affine_mul(sn_affine_inverse(above), own));
    local.scale = (vec3){1, 1, 1};
    return local;
}

static affine rotation_matrix(quat turn, float scale) {
    return sn_affine_from_transform((sinew_transform){{0, 0, 0}, turn, {scale, scale, scale}});
}

static costume choose_costume(sn_job *job, const sinew_skeleton *skeleton, disguise how,
                              const int *humanoid) {
    test_random random = {how.seed};
    int count = skeleton->joint_count;
    float unit = how.unit != 0 ? how.unit : 1;
    costume dress = {
        count, SN_NEW(job, int, count), SN_NEW(job, affine, count),
        rotation_matrix(how.turn ? *how.turn : quat_identity(), 1),
        rotation_matrix(quat_about(vec3_axis(0), how.unit != 0 ? SN_PI / 2 : 0), unit)};
    for (int j = count - 1; j >= 0; j--) {
        const sn_node *joint = &skeleton->joints[j];
        bool is_foot = j == humanoid[SN_FOOT] || j == humanoid[sn_sided(SN_FOOT, SN_RIGHT)];
        dress.parents[j] = how.drops_feet && is_foot ? -1 : joint->parent;
        vec3 bone = joint->tail;
        for (int child = count - 1; child > j; child--)
            bone = skeleton->joints[child].parent == j ? skeleton->joints[child].rest.translation
                                                       : bone;
        dress.axes[j] = rotation_matrix(how.heaps   ? sn_quat_between(vec3_axis(0), bone)
                                        : how.rolls ? random_rotation(&random)
                                                    : quat_identity(),
                                        unit);
    }
    return dress;
}

static sinew_clip *disguised_clip(sn_job *job, const costume *dress, const playback *clip,
                                  const int *places) {
    uint32_t count = (uint32_t)clip->frame_count;
    float *times = SN_NEW(job, float, count);
    sn_track *tracks = SN_NEW(job, sn_track, 2 * dress->count);
    for (int j = 0; j < dress->count; j++) {
        quat *rotations = SN_NEW(job, quat, count);
        vec3 *translations = SN_NEW(job, vec3, count);
        for (uint32_t f = 0; f < count; f++) {
            sinew_transform key = local_of(dress, clip->world + (size_t)f * dress->count, j);
            rotations[f] = key.rotation;
            translations[f] = key.translation;
            times[f] = (float)f * clip->frame_time;
        }
        tracks[2 * j] =
            (sn_track){places[j], SN_ROTATION, SN_LINEAR, 4, count, times, (float *)rotations};
        tracks[2 * j + 1] = (sn_track){places[j], SN_TRANSLATION,       SN_LINEAR, 3, count,
                                       times,     (float *)translations};
    }
    sinew_clip made = {"disguised",      times[count - 1], clip->frame_time,
                       2 * dress->count, tracks,           -1};
    return SN_CLONE(job, sinew_clip, &made, 1);
}

const sinew_character *disguised(sn_job *job, const sinew_character *character, disguise how,
                                 int *numbers) {
    const sinew_skeleton *skeleton = &character->skeleton;
    playback clip = play(job, character);
    costume dress = choose_costume(job, skeleton, how, clip.joints);
    const affine *rest = sn_skeleton_rest_world(job, skeleton);
    test_random random = {how.seed + 1};
    int count = dress.count, *places = SN_NEW(job, int, count);
    for (int j = 0; j < count; j++) {
        int other = how.scrambles ? (int)(random_bits(&random) % (uint32_t)(j + 1)) : j;
        places[j] = places[other];
        places[other] = j;
    }
    sinew_character draft = {.node_count = count + 1, .nodes = SN_NEW(job, sn_node, count + 1)};
    draft.nodes[count] = sn_node_named("", -1);
    draft.nodes[count].rest = sn_transform_from_affine(dress.armature);
    for (int j = 0; j < count; j++) {
        sn_node joint = skeleton->joints[j];
        joint.name = how.scrambles ? sn_format(job, "n%u", random_bits(&random)) : joint.name;
        joint.role = how.scrambles ? NULL : joint.role;
        joint.parent = dress.parents[j] < 0 ? count : places[dress.parents[j]];
        joint.rest = local_of(&dress, rest, j);
        joint.rest.rotation = how.heaps ? quat_identity() : joint.rest.rotation;
        joint.tail = affine_vector(sn_affine_inverse(dress.axes[j]), joint.tail);
        joint.mesh = joint.skin = joint.twist_source = -1;
        joint.origin = j;
        draft.nodes[places[j]] = joint;
    }
    draft.clip_count = character->clip_count > 0;
    draft.clips = disguised_clip(job, &dress, &clip, places);
    sn_character_arrange(job, &draft);
    for (int n = 0; n <= count; n++) {
        if (numbers && draft.nodes[n].origin >= 0)
            numbers[draft.nodes[n].origin] = n;
        draft.nodes[n].origin = -1;
    }
    return owned_character(job, sn_character_publish(job, &draft));
}
