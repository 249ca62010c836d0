/* The poser, the papers' figures for the bar, and twist helpers. */
#include "support/check.h"

#include "deform/pose/volume.h"
#include "model/bake.h"
#include "sample.h"
#include "scenes/bar.h"
#include "scenes/skinning.h"
#include "skin/twist.h"
#include <sinew/pose.h>

enum { STEPS = 6 };
static const sinew_turn PAPER_TURNS[STEPS] = {{1, {0, 1, 0}, 180}, {2, {0, 1, 0}, 200},
                                              {3, {0, 1, 0}, 120}, {1, {1, 0, 0}, 90},
                                              {2, {0, 0, 1}, 60},  {3, {0, 0, 1}, 80}};
static const double LBS_LOSSES[STEPS] = {6.29, 12.40, 17.12, 15.57, 14.84, 14.20};
static const double SLBS_LOSSES[STEPS] = {0.04, 0.09, 0.11, 1.70, 2.50, 3.81};
static const test_bar SMALL_BAR = {.rings = 32, .side_steps = 4};

static void destroy_poser(void *poser) { sinew_poser_destroy(poser); }
static void destroy_character(void *character) { sinew_character_destroy(character); }

static sinew_poser *poser_for(sn_job *job, const sinew_character *character, sinew_deform deform,
                              bool preserve_volume) {
    sinew_poser_options options = {sizeof options, .deform = deform,
                                   .preserve_volume = preserve_volume};
    sinew_poser *poser;
    sinew_error error;
    assert_ok(sinew_poser_create(NULL, character, &options, &poser, &error), &error);
    sn_defer(job, destroy_poser, poser);
    return poser;
}

static sinew_pose_desc by_turns(const sinew_turn *turns, size_t count) {
    return (sinew_pose_desc){sizeof(sinew_pose_desc), .turns = turns, .turn_count = count};
}

static double percent_lost(sinew_poser *poser, sinew_pose_desc desc) {
    sinew_pose_report report = SINEW_INIT(sinew_pose_report);
    sinew_error error;
    assert_ok(sinew_poser_evaluate(NULL, poser, &desc, NULL, &report, &error), &error);
    return -100 * report.volume_change;
}

static sn_figure posed_figure(sn_job *job, sinew_poser *poser, sinew_pose_desc desc,
                              size_t threads) {
    sinew_character *posed;
    sinew_context context = {sizeof context, .thread_count = threads};
    sinew_error error;
    assert_ok(sinew_poser_evaluate(&context, poser, &desc, &posed, NULL, &error), &error);
    sn_defer(job, destroy_character, posed);
    return sn_figure_build(job, posed, NULL);
}

static float largest_gap(sn_figure a, sn_figure b) {
    float largest = 0;
    assert_int_equal(a.vertex_count, b.vertex_count);
    for (uint32_t v = 0; v < a.vertex_count; v++)
        largest = sn_max(largest, vec3_distance(a.positions[v], b.positions[v]));
    return largest;
}

JOB_TEST(bars_of_any_length_lose_what_the_table_says) {
    const float lengths[] = {8, 20.8f, 72};
    for (size_t l = 0; l < SN_COUNT(lengths); l++) {
        const sinew_character *bar = bar_character(job, (test_bar){.length = lengths[l]});
        sinew_poser *lbs = poser_for(job, bar, SINEW_DEFORM_LBS, false);
        sinew_poser *slbs = poser_for(job, bar, SINEW_DEFORM_SLBS, false);
        for (int s = 0; s < STEPS; s++) {
            assert_near(percent_lost(lbs, by_turns(PAPER_TURNS, s + 1)), LBS_LOSSES[s], 0.05);
            assert_near(percent_lost(slbs, by_turns(PAPER_TURNS, s + 1)), SLBS_LOSSES[s], 0.05);
        }
    }
}

JOB_TEST(slbs_survives_two_whole_turns) {
    const sinew_character *bar = bar_character(job, (test_bar){0});
    sinew_poser *slbs = poser_for(job, bar, SINEW_DEFORM_SLBS, false);
    sinew_pose_desc desc = by_turns(&(sinew_turn){1, {0, 1, 0}, 720}, 1);
    assert_between(percent_lost(slbs, desc), 0, 1);
    /* A quarter of the way up the first bone, the corner (-1, -1) has come half way round. */
    assert_vec3_near(posed_figure(job, slbs, desc, 0).positions[8 * 64], ((vec3){1, 0.5f, 1}),
                     1e-4);
}

JOB_TEST(volume_is_preserved_through_all_six_steps) {
    const sinew_character *bar = bar_character(job, (test_bar){0});
    for (sinew_deform method = SINEW_DEFORM_LBS; method <= SINEW_DEFORM_SLBS; method++) {
        sinew_poser *poser = poser_for(job, bar, method, true);
        for (int s = 0; s < STEPS; s++)
            assert_near(percent_lost(poser, by_turns(PAPER_TURNS, s + 1)), 0, 0.01);
    }
}

JOB_TEST(the_correction_stays_near_the_bent_joint_and_lets_scale_be) {
    const sinew_character *bar = bar_character(job, SMALL_BAR);
    sinew_poser *kept = poser_for(job, bar, SINEW_DEFORM_SLBS, true);
    sinew_pose_desc desc = by_turns(&(sinew_turn){2, {1, 0, 0}, 90}, 1);
    sn_figure plain = posed_figure(job, poser_for(job, bar, SINEW_DEFORM_SLBS, false), desc, 0);
    sn_figure swollen = posed_figure(job, kept, desc, 0);
    assert_between(largest_gap(plain, swollen), 0.1, 0.6);
    for (uint32_t v = 0; v < plain.vertex_count; v++)
        if (fabsf(bar->meshes->vertex_sets->positions[v].y - 4) > 1)
            assert_vec3_near(plain.positions[v], swollen.positions[v], 2e-3);
    sinew_transform *pose = jittered_pose(job, &bar->skeleton, &(test_random){1}, 0, 0);
    pose[0].scale = (vec3){2, 2, 2};
    desc.pose = pose;
    assert_near(percent_lost(kept, desc), -700, 0.1);
}

JOB_TEST(the_volume_kept_is_that_at_rest_even_if_the_rest_pose_is_twisted) {
    sinew_character *bar = SN_CLONE(job, sinew_character, bar_character(job, SMALL_BAR), 1);
    bar->skeleton.joints = bar->nodes = SN_CLONE(job, sn_node, bar->nodes, bar->node_count);
    bar->nodes[1].rest.rotation = quat_about(vec3_axis(1), 0.5f);
    sinew_pose_desc desc = by_turns(&(sinew_turn){2, {1, 0, 0}, 90}, 1);
    assert_near(percent_lost(poser_for(job, bar, SINEW_DEFORM_SLBS, true), desc), 0, 0.01);
}

JOB_TEST(holes_and_seams_do_not_change_the_volume) {
    sn_figure bar = sn_figure_build(job, bar_character(job, SMALL_BAR), NULL);
    uint32_t open_count = bar.triangle_count - 2 * 16; /* without the two ends */
    vec3 *loose = SN_NEW(job, vec3, 3 * open_count);
    uint32_t *triangles = SN_NEW(job, uint32_t, 3 * open_count);
    for (uint32_t c = 0; c < 3 * open_count; c++)
        loose[triangles[c] = c] = vec3_add(bar.positions[bar.triangles[c]], (vec3){50, 7, 0});
    sn_solid solid = sn_solid_build(job, loose, 3 * open_count, triangles, open_count);
    assert_int_equal(solid.rim_count, 2 * 16);
    assert_near(sn_solid_volume(&solid, loose), 32, 1e-3);
}

/* Its clip turns j2 by 170 degrees a key, up to 680 after four seconds. */
static const sinew_character *winding_bar(sn_job *job) {
    enum { KEYS = 5 };
    sn_track track = {
        2, SN_ROTATION, SN_LINEAR, 4, KEYS, SN_NEW(job, float, KEYS), SN_NEW(job, float, 4 * KEYS)};
    for (int k = 0; k < KEYS; k++) {
        track.times[k] = (float)k;
        ((quat *)track.values)[k] = quat_about(vec3_axis(1), sn_radians(170) * (float)k);
    }
    sinew_clip clip = {"wind", KEYS - 1, 0, 1, SN_CLONE(job, sn_track, &track, 1), -1};
    sinew_character *bar = SN_CLONE(job, sinew_character, bar_character(job, SMALL_BAR), 1);
    bar->clips = SN_CLONE(job, sinew_clip, &clip, 1);
    bar->clip_count = 1;
    return bar;
}

JOB_TEST(twist_stays_unwrapped_through_a_clip_in_any_order) {
    const sinew_character *bar = winding_bar(job);
    const double times[] = {3.5, 4, 0.5, 2.25, 2.5, 9};
    for (sinew_deform method = SINEW_DEFORM_SLBS; method <= SINEW_DEFORM_PATCH; method++) {
        sinew_poser *played = poser_for(job, bar, method, false),
                    *turned = poser_for(job, bar, method, false);
        for (size_t t = 0; t < SN_COUNT(times); t++) {
            sinew_pose_desc frame = {sizeof frame, .clip = bar->clips, .time = times[t]};
            sinew_turn turn = {2, {0, 1, 0}, 170 * (float)fmin(times[t], 4)};
            assert_at_most(largest_gap(posed_figure(job, played, frame, 0),
                                       posed_figure(job, turned, by_turns(&turn, 1), 0)),
                           1e-3);
        }
    }
}

JOB_TEST(threads_do_not_change_a_pose) {
    const sinew_character *bar = bar_character(job, (test_bar){.rings = 600});
    sinew_poser *poser = poser_for(job, bar, SINEW_DEFORM_SLBS, true);
    assert_at_most(largest_gap(posed_figure(job, poser, by_turns(PAPER_TURNS, STEPS), 1),
                               posed_figure(job, poser, by_turns(PAPER_TURNS, STEPS), 3)),
                   0);
}

static const sinew_character *with_helpers(sn_job *job, const sinew_character *source,
                                           int per_bone) {
    sn_figure figure = sn_figure_build(job, source, NULL);
    sn_twist_rig rig =
        sn_add_twist_helpers(job, &source->skeleton, figure.positions, figure.vertex_count,
                             sn_figure_weights(job, source, &figure), per_bone, 4);
    sinew_character draft =
        sn_character_skinned(job, source, &rig.skeleton, rig.weights, affine_identity(), true);
    return SN_CLONE(job, sinew_character, &draft, 1);
}

JOB_TEST(three_twist_helpers_halve_the_loss_of_lbs_and_change_nothing_else) {
    const sinew_character *bar = bar_character(job, (test_bar){0}),
                          *helped = with_helpers(job, bar, 3);
    assert_int_equal(helped->skeleton.joint_count, 5 + 4 * 3);
    assert_int_equal(with_helpers(job, helped, 3)->skeleton.joint_count, 5 + 4 * 3);
    sinew_poser *lbs = poser_for(job, helped, SINEW_DEFORM_LBS, false);
    assert_between(percent_lost(lbs, by_turns(PAPER_TURNS, 1)), 0, LBS_LOSSES[0] / 2);
    sinew_pose_desc bent = by_turns(&PAPER_TURNS[3], 3), all = by_turns(PAPER_TURNS, STEPS);
    assert_at_most(
        largest_gap(posed_figure(job, lbs, bent, 0),
                    posed_figure(job, poser_for(job, bar, SINEW_DEFORM_LBS, false), bent, 0)),
        2e-3);
    assert_at_most(
        largest_gap(posed_figure(job, poser_for(job, helped, SINEW_DEFORM_SLBS, false), all, 0),
                    posed_figure(job, poser_for(job, bar, SINEW_DEFORM_SLBS, false), all, 0)),
        2e-3);
}

JOB_TEST(an_upper_arm_lags_and_a_forearm_follows_the_hand) {
    sinew_skeleton *plain = sample_skeleton(NULL);
    sinew_skeleton rig = sn_add_twist_helpers(job, plain, NULL, 0, (sn_weights){0}, 2, 4).skeleton;
    assert_int_equal(rig.joint_count, plain->joint_count + 8 * 2);
    sinew_transform *pose = jittered_pose(job, &rig, &(test_random){1}, 0, 0);
    float *twists = SN_NEW(job, float, rig.joint_count);
    int arm = sinew_skeleton_find_joint(&rig, "leftUpperArm"),
        hand = sinew_skeleton_find_joint(&rig, "leftHand");
    vec3 forearm = vec3_unit(rig.joints[hand].rest.translation);
    for (int step = 0; step < 3; step++) {
        pose[arm].rotation = quat_mul(pose[arm].rotation, quat_about(vec3_axis(1), sn_radians(30)));
        pose[hand].rotation = quat_mul(quat_about(forearm, sn_radians(80)), pose[hand].rotation);
        sn_drive_twist_helpers(&rig, pose, twists);
    }
    const char *const names[] = {"leftUpperArm_twist_01", "leftUpperArm_twist_02",
                                 "leftLowerArm_twist_01", "leftLowerArm_twist_02",
                                 "rightLowerArm_twist_02"};
    const float degrees[] = {-60, -30, 80, 160, 0};
    for (size_t h = 0; h < SN_COUNT(names); h++) {
        quat turn = pose[sinew_skeleton_find_joint(&rig, names[h])].rotation;
        assert_near(sn_degrees(sn_quat_twist(turn, vec3_axis(1))), degrees[h], 0.01);
    }
    sinew_skeleton_destroy(plain);
}

typedef struct pose_call {
    const sinew_character *character;
    sinew_poser_options options;
} pose_call;

static sinew_status pose_and_destroy(const sinew_context *context, void *arguments,
                                     sinew_error *error) {
    const pose_call *call = arguments;
    sinew_poser *poser;
    sinew_character *posed = NULL;
    sinew_pose_desc desc = by_turns(&PAPER_TURNS[3], 1);
    sinew_status status =
        sinew_poser_create(context, call->character, &call->options, &poser, error);
    if (status == SINEW_OK)
        status = sinew_poser_evaluate(context, poser, &desc, &posed, &SINEW_INIT(sinew_pose_report),
                                      error);
    sinew_character_destroy(posed);
    sinew_poser_destroy(poser);
    return status;
}

JOB_TEST(failures_are_clean) {
    pose_call call = {awkward_character(job),
                      {sizeof call.options, .deform = SINEW_DEFORM_SLBS, .preserve_volume = 1}};
    check_every_failure(pose_and_destroy, &call, 250);
    call = (pose_call){bar_character(job, SMALL_BAR),
                       {sizeof call.options, .deform = SINEW_DEFORM_PATCH}};
    check_every_failure(pose_and_destroy, &call, 40);

    sinew_poser *poser = poser_for(job, call.character, SINEW_DEFORM_LBS, false);
    const sinew_pose_desc wrong[] = {by_turns(&(sinew_turn){5, {0, 1, 0}, 10}, 1),
                                     by_turns(&(sinew_turn){1, {0, 0, 0}, 10}, 1),
                                     by_turns(&(sinew_turn){1, {0, 1, 0}, NAN}, 1),
                                     by_turns(NULL, 1),
                                     {sizeof(sinew_pose_desc), .time = INFINITY},
                                     {sizeof(sinew_pose_desc), .clip = winding_bar(job)->clips}};
    for (size_t w = 0; w < SN_COUNT(wrong); w++)
        assert_int_equal(sinew_poser_evaluate(NULL, poser, &wrong[w], NULL, NULL, NULL),
                         SINEW_ERROR_ARGUMENT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bars_of_any_length_lose_what_the_table_says),
        cmocka_unit_test(slbs_survives_two_whole_turns),
        cmocka_unit_test(volume_is_preserved_through_all_six_steps),
        cmocka_unit_test(the_correction_stays_near_the_bent_joint_and_lets_scale_be),
        cmocka_unit_test(the_volume_kept_is_that_at_rest_even_if_the_rest_pose_is_twisted),
        cmocka_unit_test(holes_and_seams_do_not_change_the_volume),
        cmocka_unit_test(twist_stays_unwrapped_through_a_clip_in_any_order),
        cmocka_unit_test(threads_do_not_change_a_pose),
        cmocka_unit_test(three_twist_helpers_halve_the_loss_of_lbs_and_change_nothing_else),
        cmocka_unit_test(an_upper_arm_lags_and_a_forearm_follows_the_hand),
        cmocka_unit_test(failures_are_clean),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
