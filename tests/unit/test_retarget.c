/* Retargeting: what must be kept, and what must not matter. */
#include "model/joint_names.h"
#include "sample.h"
#include "scenes/mannequin.h"
#include "scenes/motion.h"
#include "scenes/random.h"
#include "support/check.h"
#include "walk.h"

#include <string.h>

static const sinew_animate_options UNLOCKED = {sizeof UNLOCKED, .no_foot_lock = true};

static const sinew_character *walk(sn_job *job) { return owned_character(job, walk_character(2)); }

static const sinew_character *sample(sn_job *job, sample_kind kind, sample_arms arms) {
    return character_of_skeleton(job,
                                 sample_skeleton(&(sample_options){.kind = kind, .arms = arms}));
}

static const sinew_character *human(sn_job *job) {
    return sample(job, SAMPLE_HUMAN, SAMPLE_A_POSE);
}

static playback retargeted(sn_job *job, const sinew_character *character,
                           const sinew_character *motion, const sinew_animate_options *options) {
    return play(job, animated_character(job, character, motion, options, NULL));
}

static vec3 bone(const playback *clip, int frame, int joint) {
    return vec3_sub(played_place(clip, frame, joint + 1), played_place(clip, frame, joint));
}

/* In degrees, over the eight bones of the limbs. */
static float worst_direction(const playback *a, const playback *b) {
    static const int BONES[] = {SN_UPPER_ARM, SN_LOWER_ARM, SN_UPPER_LEG, SN_LOWER_LEG};
    float worst = 0;
    assert_int_equal(a->frame_count, b->frame_count);
    for (int f = 0; f < a->frame_count; f++)
        for (int k = 0; k < 8; k++) {
            int joint = sn_sided(BONES[k / 2], k % 2);
            worst = fmaxf(worst, vec3_angle(bone(a, f, joint), bone(b, f, joint)));
        }
    return sn_degrees(worst);
}

static quat rotation_of(const playback *clip, int frame, int joint) {
    return sn_transform_from_affine(played(clip, frame, joint)).rotation;
}

/* In degrees, over the first `count` joints of two clips on one skeleton. */
static float worst_rotation(const playback *a, const playback *b, int count) {
    float worst = 0;
    assert_int_equal(a->frame_count, b->frame_count);
    for (int f = 0; f < a->frame_count; f++)
        for (int j = 0; j < count; j++)
            worst = fmaxf(worst, quat_angle(quat_mul(quat_inverse(rotation_of(a, f, j)),
                                                     rotation_of(b, f, j))));
    return sn_degrees(worst);
}

JOB_TEST(a_clip_comes_back_on_its_own_skeleton) {
    const sinew_character *motions[] = {walk(job),
                                        disguised(job, walk(job), (disguise){.heaps = true}, NULL),
                                        disguised(job, walk(job),
                                                  (disguise){1, .scrambles = true, .rolls = true,
                                                             .drops_feet = true, .unit = 0.01f},
                                                  NULL)};
    for (size_t m = 0; m < SN_COUNT(motions); m++) {
        playback before = play(job, motions[m]),
                 after = retargeted(job, motions[m], motions[m], NULL);
        assert_at_most(worst_rotation(&before, &after, before.joint_count), 0.01);
        for (int j = 0; j < before.joint_count; j++)
            assert_vec3_near(played(&before, 40, j).origin, played(&after, 40, j).origin, 2e-3);
    }
}

/* No short cut applies here: the two skeletons share neither names, order nor axes. */
JOB_TEST(a_clip_comes_back_on_its_skeleton_in_disguise) {
    const sinew_character *motion =
        disguised(job, walk(job), (disguise){2, .scrambles = true, .rolls = true}, NULL);
    sinew_animate_report report = SINEW_INIT(sinew_animate_report);
    playback before = play(job, walk(job));
    playback after = play(job, animated_character(job, walk(job), motion, &UNLOCKED, &report));
    assert_int_equal(report.match, SINEW_MATCH_STRUCTURE);
    assert_at_most(worst_rotation(&before, &after, SN_FIRST_FINGER), 0.01);
    /* Fingers are aimed, and so come back without their roll. */
    for (int f = 0; f < before.frame_count; f++)
        for (int j = 0; j < before.joint_count; j++)
            assert_vec3_near(
                vec3_sub(played_place(&before, f, j), played_place(&before, f, SN_HIPS)),
                vec3_sub(played_place(&after, f, j), played_place(&after, f, SN_HIPS)), 0.01);
}

JOB_TEST(limbs_point_as_the_sources_from_any_rest_pose) {
    playback source = play(job, walk(job));
    for (int k = 0; k < 6; k++) {
        const sinew_character *character = sample(job, (sample_kind)(k / 3), (sample_arms)(k % 3));
        playback result = retargeted(job, character, walk(job), &UNLOCKED);
        assert_at_most(worst_direction(&source, &result), 0.01);
        /* A positive turn about X flexes our joints, so that is the axis that they must bend on. */
        for (int f = 0; f < result.frame_count; f++) {
            vec3 normal =
                vec3_cross(bone(&result, f, SN_UPPER_ARM), bone(&result, f, SN_LOWER_ARM));
            assert_at_most(
                sn_degrees(vec3_angle(normal, played(&result, f, result.joints[SN_UPPER_ARM]).x)),
                8);
        }
        int finger = sn_finger_joint(SN_RIGHT, 2, 1);
        assert_at_most(vec3_angle(bone(&source, 9, finger), bone(&result, 9, finger)), 1e-3);
    }
}

/* The mannequin has neither toes nor knuckles. It gets a thumb, and its left foot points along
   `toes`. Returns the two directions as they are in the middle of a walk. */
static void walk_mannequin(sn_job *job, vec3 *toes, vec3 *thumb) {
    enum { HAND = 7, FOOT = 13, JOINTS = 17, FRAME = 20 };
    test_joint joints[JOINTS + 3] = {0};
    memcpy(joints, mannequin_joints, JOINTS * sizeof *joints);
    vec3 ankle = joints[FOOT].place, palm = {0.77f, 1.4f, 0};
    joints[JOINTS] =
        (test_joint){"leftThumbMetacarpal", HAND, vec3_add_scaled(palm, *thumb, 0.05f)};
    joints[JOINTS + 1] =
        (test_joint){"leftThumbProximal", JOINTS, vec3_add_scaled(palm, *thumb, 0.1f)};
    test_shape shape = {0};
    shape_add_mannequin(job, &shape, 0.03f);
    for (vec3 *p = shape.positions.items; p < shape.positions.items + shape.positions.count; p++)
        if (p->x > 0 && p->y < 0.14f)
            *p = vec3_add(ankle,
                          quat_rotate(sn_quat_between(vec3_axis(2), *toes), vec3_sub(*p, ankle)));
    shape_add_capsule(job, &shape, joints[JOINTS].place, vec3_add_scaled(palm, *thumb, 0.15f),
                      0.015f, 8);
    sinew_skeleton skeleton = skeleton_from_joints(job, joints);
    playback result =
        retargeted(job, bind_shape(job, &shape, &skeleton, NULL).character, walk(job), &UNLOCKED);
    *toes = quat_rotate(rotation_of(&result, FRAME, result.joints[SN_FOOT]), *toes);
    *thumb = quat_rotate(rotation_of(&result, FRAME, result.joints[SN_HAND]), *thumb);
}

JOB_TEST(a_foot_or_a_hand_that_rests_turned_is_turned_back) {
    vec3 toes = vec3_axis(2), thumb = {0, -sinf(0.55f), cosf(0.55f)};
    vec3 splayed = {sinf(1), 0, cosf(1)}, lowered = {0, -1, 0};
    walk_mannequin(job, &toes, &thumb);
    walk_mannequin(job, &splayed, &lowered);
    assert_at_most(sn_degrees(vec3_angle(toes, splayed)), 10);
    assert_at_most(sn_degrees(vec3_angle(thumb, lowered)), 10);
}

JOB_TEST(how_the_motion_is_written_down_does_not_matter) {
    quat z_up = quat_mul(quat_about(vec3_axis(0), SN_PI / 2), quat_about(vec3_axis(1), SN_PI));
    quat sideways = quat_about(vec3_axis(1), SN_PI / 2);
    const struct {
        disguise how;
        float degrees;
    } cases[] = {{{3, .rolls = true, .unit = 0.01f}, 0.1f},
                 {{4, .scrambles = true, .turn = &sideways}, 0.1f},
                 {{5, .scrambles = true, .rolls = true, .turn = &z_up}, 0.1f},
                 {{6, .drops_feet = true}, 0.1f},
                 {{7, .scrambles = true, .drops_feet = true}, 0.1f},
                 {{8, .heaps = true}, 12},
                 {{9, .heaps = true, .scrambles = true, .turn = &z_up}, 12}};
    playback plain = retargeted(job, human(job), walk(job), &UNLOCKED);
    for (size_t c = 0; c < SN_COUNT(cases); c++) {
        playback result =
            retargeted(job, human(job), disguised(job, walk(job), cases[c].how, NULL), &UNLOCKED);
        assert_at_most(worst_direction(&plain, &result), 0.1);
        assert_at_most(worst_rotation(&plain, &result, plain.joint_count), cases[c].degrees);
        assert_vec3_near(played_place(&plain, 50, SN_HIPS), played_place(&result, 50, SN_HIPS),
                         0.01);
    }
}

JOB_TEST(bones_may_have_their_lengths_in_noisy_position_channels_alone) {
    sinew_character *motion =
        sn_character_publish(job, disguised(job, walk(job), (disguise){0}, NULL));
    owned_character(job, motion);
    test_random random = {1};
    for (int t = 0; t < motion->clips[0].track_count; t++) {
        const sn_track *track = &motion->clips[0].tracks[t];
        motion->nodes[track->node].rest.translation = (vec3){0};
        for (size_t v = 0; track->channel == SN_TRANSLATION && v < sn_track_value_count(track); v++)
            track->values[v] += random_between(&random, -0.05f, 0.05f);
    }
    playback source = play(job, motion), result = retargeted(job, human(job), motion, &UNLOCKED);
    assert_at_most(worst_direction(&source, &result), 0.2);
}

JOB_TEST(how_the_rig_is_written_down_does_not_matter) {
    quat backward = quat_about(vec3_axis(1), SN_PI);
    const disguise cases[] = {{1, .rolls = true, .unit = 0.01f},
                              {2, .drops_feet = true, .unit = 100},
                              {3, .scrambles = true, .rolls = true},
                              {4, .scrambles = true, .drops_feet = true, .turn = &backward}};
    playback plain = retargeted(job, human(job), walk(job), NULL);
    int *numbers = SN_NEW(job, int, plain.joint_count);
    for (size_t c = 0; c < SN_COUNT(cases); c++) {
        playback result =
            retargeted(job, disguised(job, human(job), cases[c], numbers), walk(job), NULL);
        quat turn = cases[c].turn ? *cases[c].turn : quat_identity();
        for (int f = 0; f < plain.frame_count; f++)
            for (int j = 0; j < plain.joint_count; j++)
                assert_vec3_near(quat_rotate(turn, played(&plain, f, j).origin),
                                 played(&result, f, numbers[j]).origin, 1e-3);
    }
}

JOB_TEST(a_mirrored_armature_walks_like_any_other) {
    sinew_character mirrored =
        *disguised(job, human(job), (disguise){1, .scrambles = true, .rolls = true}, NULL);
    mirrored.skeleton.joints = mirrored.nodes =
        SN_CLONE(job, sn_node, mirrored.nodes, mirrored.node_count);
    mirrored.nodes[0].rest.scale.x = -1;
    playback plain = retargeted(job, human(job), walk(job), NULL),
             result = retargeted(job, &mirrored, walk(job), NULL);
    for (int j = 0; j < plain.joint_count; j++) {
        float nearest = FLT_MAX;
        for (int other = 0; other < result.joint_count; other++)
            nearest = fminf(nearest, vec3_distance(played(&plain, 20, j).origin,
                                                   played(&result, 20, other).origin));
        assert_at_most(nearest, 1e-3);
    }
}

static void assert_feet_stay(sn_job *job, const sinew_character *character) {
    playback source = play(job, walk(job)), held = play_retargeted(job, character, walk(job), NULL);
    foot_slide slide = measure_slide(&source, &held);
    assert_at_least(slide.steps, 4);
    assert_at_most(slide.result - slide.source, 0.005);
}

JOB_TEST(a_foot_rolls_over_a_toe_joint_that_lies_under_its_ankle) {
    sinew_skeleton *skeleton = sample_skeleton(NULL);
    for (int side = SN_LEFT; side <= SN_RIGHT; side++) {
        sn_node *toes = &skeleton->joints[sinew_skeleton_find_joint(
            skeleton, sn_humanoid_name(job, sn_sided(SN_TOES, side), SN_VRM))];
        toes->rest.translation = vec3_scale(toes->rest.translation, 0.4f);
        toes->tail = vec3_scale(vec3_unit(toes->tail), 0.25f);
    }
    assert_feet_stay(job, character_of_skeleton(job, skeleton));
}

JOB_TEST(feet_stay_when_the_names_of_the_sides_are_swapped) {
    sinew_skeleton *skeleton = sample_skeleton(NULL);
    for (sn_node *joint = skeleton->joints; joint < skeleton->joints + skeleton->joint_count;
         joint++) {
        joint->role = NULL;
        if (strncmp(joint->name, "left", 4) == 0)
            joint->name = sn_format(job, "right%s", joint->name + 4);
        else if (strncmp(joint->name, "right", 5) == 0)
            joint->name = sn_format(job, "left%s", joint->name + 5);
    }
    assert_feet_stay(job, character_of_skeleton(job, skeleton));
}

JOB_TEST(planted_feet_stay_and_travel_goes_by_the_legs) {
    const sinew_character *cartoon = sample(job, SAMPLE_CARTOON, SAMPLE_A_POSE);
    playback source = play(job, walk(job)), held = retargeted(job, cartoon, walk(job), NULL);
    playback loose = retargeted(job, cartoon, walk(job), &UNLOCKED);
    foot_slide with = measure_slide(&source, &held), without = measure_slide(&source, &loose);
    assert_at_least(with.steps, 4);
    assert_at_most(with.result - with.source, 0.005);
    assert_at_least(without.result - without.source, 0.03);

    int last = source.frame_count - 1;
    vec3 travel = vec3_sub(played_place(&held, last, SN_HIPS), played_place(&held, 0, SN_HIPS));
    float walked =
        vec3_distance(played_place(&source, last, SN_HIPS), played_place(&source, 0, SN_HIPS));
    assert_vec3_near(travel,
                     ((vec3){0, 0, walked * played_leg_length(&held) / played_leg_length(&source)}),
                     1e-3);
    const affine *rest = sn_skeleton_rest_world(job, &cartoon->skeleton);
    assert_near(played_place(&held, 6, SN_FOOT).y, rest[held.joints[SN_FOOT]].origin.y, 0.003);
    for (int f = 0; f <= last; f++) {
        vec3 normal = vec3_cross(vec3_unit(bone(&held, f, SN_UPPER_LEG)),
                                 vec3_unit(bone(&held, f, SN_LOWER_LEG)));
        assert_at_least(normal.x, -1e-3);
    }
}

/* The walk, with each key of one joint's rotation followed by `turn` more than the key before. */
static const sinew_character *with_turning_joint(sn_job *job, int joint, quat turn) {
    sinew_character *motion = walk_character(2);
    owned_character(job, motion);
    sn_track *track = &motion->clips[0].tracks[joint];
    quat *keys = (quat *)track->values, total = quat_identity();
    for (uint32_t k = 0; k < track->key_count; k++, total = quat_mul(total, turn))
        keys[k] = quat_mul(keys[k], total);
    return motion;
}

/* The walk with its rest pose unchanged, but its frames turned about X. */
static const sinew_character *tipped_walk(sn_job *job, bool travels) {
    sinew_character *motion = walk_character(2);
    owned_character(job, motion);
    sn_track *turns = &motion->clips[0].tracks[SN_HIPS],
             *places = &motion->clips[0].tracks[SN_HUMANOID_JOINTS];
    quat tip = quat_about(vec3_axis(0), SN_PI / 2);
    for (uint32_t k = 0; k < turns->key_count; k++) {
        vec3 *place = &((vec3 *)places->values)[k];
        ((quat *)turns->values)[k] = quat_mul(tip, ((quat *)turns->values)[k]);
        *place = travels ? quat_rotate(tip, *place) : (vec3){0, 60, 0};
    }
    return motion;
}

JOB_TEST(frames_with_z_up_are_stood_up_but_a_swimmer_is_not) {
    playback upright = retargeted(job, human(job), tipped_walk(job, true), NULL);
    playback prone = retargeted(job, human(job), tipped_walk(job, false), NULL);
    assert_at_least(vec3_unit(bone(&upright, 9, SN_CHEST)).y, 0.95);
    assert_at_least(vec3_unit(bone(&prone, 9, SN_CHEST)).z, 0.95);
}

static float twist_between(const playback *a, const playback *b, int frame, int joint) {
    return sn_quat_twist(
        quat_mul(quat_inverse(rotation_of(a, frame, joint)), rotation_of(b, frame, joint)),
        vec3_axis(1));
}

JOB_TEST(twist_is_carried_over) {
    const sinew_character *motion =
        with_turning_joint(job, SN_LOWER_ARM, quat_about(vec3_axis(0), 0.02f));
    playback plain = retargeted(job, human(job), walk(job), NULL),
             result = retargeted(job, human(job), motion, NULL);
    assert_near(twist_between(&plain, &result, 60, plain.joints[SN_LOWER_ARM]), 1.2, 0.02);
    assert_near(twist_between(&plain, &result, 60, plain.joints[SN_HAND]), 1.2, 0.05);
}

JOB_TEST(twist_helpers_follow_beyond_half_a_turn) {
    sinew_character rig = *human(job);
    playback still = play(job, &rig);
    int helper = rig.node_count++, elbow = still.joints[SN_LOWER_ARM], hand = still.joints[SN_HAND];
    sn_node *nodes = SN_NEW(job, sn_node, rig.node_count);
    memcpy(nodes, rig.nodes, helper * sizeof *nodes);
    nodes[helper] = sn_node_named("helper", elbow);
    nodes[helper].rest.translation = vec3_scale(nodes[hand].rest.translation, 0.5f);
    nodes[helper].twist_source = hand;
    nodes[helper].twist_share = 0.5f;
    rig.nodes = nodes;
    rig.skeleton = (sinew_skeleton){rig.node_count, nodes};
    const sinew_character *motion =
        with_turning_joint(job, SN_HAND, quat_about(vec3_axis(0), 0.08f));
    playback plain = retargeted(job, &rig, walk(job), NULL),
             result = retargeted(job, &rig, motion, NULL);
    assert_near(twist_between(&plain, &result, 64, helper), 64 * 0.08 / 2, 0.03);
}

/* The fox with a wave running through every joint. */
static const sinew_character *lively_fox(sn_job *job) {
    enum { FRAMES = 20 };
    sinew_character fox = *sample(job, SAMPLE_ANIMAL, SAMPLE_A_POSE);
    float *times = SN_NEW(job, float, FRAMES);
    sinew_clip *clip = SN_NEW(job, sinew_clip, 1);
    *clip = (sinew_clip){"lively",
                         (FRAMES - 1) / 30.f,
                         1 / 30.f,
                         fox.node_count,
                         SN_NEW(job, sn_track, fox.node_count),
                         -1};
    for (int j = 0; j < fox.node_count; j++) {
        quat *keys = SN_NEW(job, quat, FRAMES);
        for (int f = 0; f < FRAMES; f++) {
            times[f] = (float)f / 30;
            keys[f] = quat_mul(fox.nodes[j].rest.rotation,
                               quat_about(vec3_axis(0), 0.15f * sinf(0.4f * (float)f + (float)j)));
        }
        clip->tracks[j] = (sn_track){j, SN_ROTATION, SN_LINEAR, 4, FRAMES, times, (float *)keys};
    }
    fox.clips = clip;
    fox.clip_count = 1;
    return SN_CLONE(job, sinew_character, &fox, 1);
}

JOB_TEST(animals_match_by_structure_whichever_way_they_face) {
    const sinew_character *fox = lively_fox(job),
                          *still = sample(job, SAMPLE_ANIMAL, SAMPLE_A_POSE);
    playback before = play(job, fox);
    int *numbers = SN_NEW(job, int, fox->node_count);
    sinew_animate_report report = {sizeof report, .sources = SN_NEW(job, int, fox->node_count)};
    for (int quarter = 1; quarter <= 3; quarter++) {
        quat turn = quat_about(vec3_axis(1), (float)quarter * SN_PI / 2);
        disguise how = {(uint64_t)quarter, .scrambles = true, .rolls = true, .unit = 0.01f,
                        .turn = &turn};
        playback after = play(job, animated_character(job, still, disguised(job, fox, how, numbers),
                                                      &UNLOCKED, &report));
        assert_int_equal(report.match, SINEW_MATCH_STRUCTURE);
        assert_memory_equal(report.sources, numbers, fox->node_count * sizeof *numbers);
        assert_at_most(worst_rotation(&before, &after, fox->node_count), 0.01);
    }
}

/* A straight chain of unit length along Z, which bends evenly by `bend` in its clip. */
static const sinew_character *worm(sn_job *job, int count, float bend) {
    sinew_character draft = {
        .node_count = count, .nodes = SN_NEW(job, sn_node, count), .clip_count = bend != 0};
    sn_track *tracks = SN_NEW(job, sn_track, count);
    float *times = SN_CLONE(job, float, ((float[]){0, 1}), 2);
    for (int j = 0; j < count; j++) {
        draft.nodes[j] = sn_node_named("", j - 1);
        draft.nodes[j].tail = draft.nodes[j].rest.translation = (vec3){0, 0, 1 / (float)count};
        draft.nodes[j].has_tail = true;
        quat keys[] = {quat_identity(), quat_about(vec3_axis(0), j > 0 ? bend / (float)count : 0)};
        tracks[j] = (sn_track){
            j, SN_ROTATION, SN_LINEAR, 4, 2, times, (float *)SN_CLONE(job, quat, keys, 2)};
    }
    draft.clips = &(sinew_clip){"bend", 1, 1, count, tracks, -1};
    sn_character_arrange(job, &draft);
    return owned_character(job, sn_character_publish(job, &draft));
}

JOB_TEST(chains_of_unequal_joints_are_matched_by_length) {
    static const int COUNTS[][2] = {{12, 5}, {5, 12}};
    for (size_t c = 0; c < SN_COUNT(COUNTS); c++) {
        int count = COUNTS[c][0];
        playback result = retargeted(job, worm(job, count, 0), worm(job, COUNTS[c][1], 1.2f), NULL);
        for (int j = 2; j < count - 2; j++) {
            float middle = ((float)j + 0.5f) / (float)count - 0.5f / (float)COUNTS[c][1];
            assert_near(sn_quat_twist(rotation_of(&result, 1, j), vec3_axis(0)), 1.2f * middle,
                        0.01);
        }
    }
}

static sinew_character *tangled(const sinew_character *character, test_random *random,
                                sn_job *job) {
    sinew_character *copy = sn_character_publish(job, character);
    owned_character(job, copy);
    for (uint32_t changes = random_bits(random) % 12; changes > 0; changes--) {
        sn_node *node = &copy->nodes[random_bits(random) % (uint32_t)copy->node_count];
        const sn_node *other = &copy->nodes[random_bits(random) % (uint32_t)copy->node_count];
        uint32_t kind = random_bits(random) % 5;
        node->parent = kind == 0 && other < node ? (int)(other - copy->nodes)
                       : kind == 1               ? -1
                                                 : node->parent;
        node->name = kind == 2 ? other->name : node->name;
        node->role = kind == 2 ? other->role : node->role;
        node->rest.translation = kind == 3 ? (vec3){0} : node->rest.translation;
        node->rest.scale.y = kind == 4 ? random_between(random, -2, 2) : node->rest.scale.y;
    }
    return copy;
}

JOB_TEST(tangled_skeletons_still_give_a_sound_clip) {
    const sinew_character *motions[] = {
        owned_character(job, walk_character(1)), lively_fox(job), worm(job, 1, 1),
        disguised(job, walk(job), (disguise){1, .scrambles = true}, NULL)};
    test_random random = {7};
    for (int round = 0; round < 300; round++) {
        sn_mark mark = sn_scratch_mark(job);
        sinew_character *character = tangled(motions[random_bits(&random) % 4], &random, job);
        const sinew_character *motion = tangled(motions[random_bits(&random) % 4], &random, job);
        sinew_joint_pair pair = {
            character->nodes[random_bits(&random) % (uint32_t)character->node_count].name,
            motion->nodes[random_bits(&random) % (uint32_t)motion->node_count].name};
        sinew_animate_options options = {sizeof options, .pairs = &pair, .pair_count = round % 2,
                                         .frame_count = 6, .in_place = round % 3};
        character->clip_count = round % 5 == 0;
        playback result = retargeted(job, character, motion, &options);
        for (int j = 0; j < result.joint_count; j++)
            assert_true(vec3_is_finite(played(&result, result.frame_count - 1, j).origin));
        sn_release(job, mark);
    }
}

static sinew_status animate_pair(const sinew_context *context, void *arguments,
                                 sinew_error *error) {
    const sinew_character *const *pair = arguments;
    sinew_animate_options options = {sizeof options, .pairs = &(sinew_joint_pair){"head", NULL},
                                     .pair_count = 1, .in_place = true};
    sinew_character *result;
    sinew_status status =
        sinew_animate(context, pair[0], pair[1], 0, &options, &result, NULL, error);
    sinew_character_destroy(result);
    return status;
}

JOB_TEST(failures_are_clean) {
    check_every_failure(animate_pair, (const sinew_character *[]){human(job), walk(job)}, 150);
    check_every_failure(animate_pair, (const sinew_character *[]){lively_fox(job), walk(job)}, 60);
    sinew_character *result;
    assert_int_equal(sinew_animate(NULL, human(job), walk(job), 1, NULL, &result, NULL, NULL),
                     SINEW_ERROR_ARGUMENT);
    assert_int_equal(sinew_animate(NULL, NULL, walk(job), 0, NULL, &result, NULL, NULL),
                     SINEW_ERROR_ARGUMENT);
    assert_null(result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_clip_comes_back_on_its_own_skeleton),
        cmocka_unit_test(a_clip_comes_back_on_its_skeleton_in_disguise),
        cmocka_unit_test(limbs_point_as_the_sources_from_any_rest_pose),
        cmocka_unit_test(a_foot_or_a_hand_that_rests_turned_is_turned_back),
        cmocka_unit_test(how_the_motion_is_written_down_does_not_matter),
        cmocka_unit_test(bones_may_have_their_lengths_in_noisy_position_channels_alone),
        cmocka_unit_test(how_the_rig_is_written_down_does_not_matter),
        cmocka_unit_test(a_mirrored_armature_walks_like_any_other),
        cmocka_unit_test(a_foot_rolls_over_a_toe_joint_that_lies_under_its_ankle),
        cmocka_unit_test(feet_stay_when_the_names_of_the_sides_are_swapped),
        cmocka_unit_test(planted_feet_stay_and_travel_goes_by_the_legs),
        cmocka_unit_test(frames_with_z_up_are_stood_up_but_a_swimmer_is_not),
        cmocka_unit_test(twist_is_carried_over),
        cmocka_unit_test(twist_helpers_follow_beyond_half_a_turn),
        cmocka_unit_test(animals_match_by_structure_whichever_way_they_face),
        cmocka_unit_test(chains_of_unequal_joints_are_matched_by_length),
        cmocka_unit_test(tangled_skeletons_still_give_a_sound_clip),
        cmocka_unit_test(failures_are_clean),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
