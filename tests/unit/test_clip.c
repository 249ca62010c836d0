/* Sampling clips. */
#include "model/clip_frames.h"
#include "motion/sample.h"
#include "scenes/random.h"
#include "support/check.h"

static float sampled(sn_interpolation interpolation, uint32_t count, float *times, float *values,
                     float time) {
    float value;
    sn_track_sample(&(sn_track){0, SN_MORPH_WEIGHTS, interpolation, 1, count, times, values}, time,
                    &value);
    return value;
}

TEST(steps_and_lines_hold_their_ends) {
    float times[] = {1, 2, 6}, values[] = {10, 20, 0};
    static const float CASES[][3] = {{-5, 10, 10}, {1, 10, 10}, {1.5f, 10, 15},   {2, 20, 20},
                                     {5, 20, 5},   {6, 0, 0},   {INFINITY, 0, 0}, {NAN, 10, 10}};
    for (size_t c = 0; c < SN_COUNT(CASES); c++) {
        assert_near(sampled(SN_STEP, 3, times, values, CASES[c][0]), CASES[c][1], 0);
        assert_near(sampled(SN_LINEAR, 3, times, values, CASES[c][0]), CASES[c][2], 1e-5);
    }
    assert_near(sampled(SN_LINEAR, 1, times, values, 3), 10, 0);
}

TEST(uneven_keys_are_found) {
    enum { COUNT = 200 };
    test_random random = {1};
    float times[COUNT] = {0}, values[COUNT] = {0};
    for (int k = 1; k < COUNT; k++) {
        times[k] = times[k - 1] + powf(random_between(&random, 0.2f, 1), 4);
        values[k] = (float)k;
    }
    for (int k = 1; k < COUNT; k++) {
        assert_near(sampled(SN_STEP, COUNT, times, values, times[k]), k, 0);
        assert_near(sampled(SN_STEP, COUNT, times, values, nextafterf(times[k], 0)), k - 1, 0);
    }
}

TEST(cubic_keys_reproduce_a_cubic) {
    float times[] = {-1, 0.5f, 3}, values[9];
    for (int k = 0; k < 3; k++) {
        values[3 * k] = values[3 * k + 2] = 3 * times[k] * times[k] - 2;
        values[3 * k + 1] = times[k] * times[k] * times[k] - 2 * times[k];
    }
    for (int step = 0; step <= 20; step++) {
        float t = -1 + 0.2f * (float)step;
        assert_near(sampled(SN_CUBIC, 3, times, values, t), t * t * t - 2 * t, 1e-4);
    }
}

TEST(a_pose_turns_evenly_the_short_way_and_rests_elsewhere) {
    sn_node joints[] = {sn_node_named("a", -1), sn_node_named("b", 0)};
    joints[1].rest.translation = (vec3){0, 2, 0};
    quat keys[] = {quat_identity(), quat_scale(quat_about(vec3_axis(2), 2), -1)};
    float times[] = {0, 1};
    sn_track tracks[] = {{1, SN_ROTATION, SN_LINEAR, 4, 2, times, (float *)keys},
                         {0, SN_SCALE, SN_LINEAR, 3, 2, times, (float[]){1, 1, 1, 5, 1, 1}},
                         {7, SN_ROTATION, SN_LINEAR, 4, 2, times, (float *)keys}};
    sinew_transform pose[2];
    sinew_clip_sample(&(sinew_clip){.track_count = 3, .tracks = tracks},
                      &(sinew_skeleton){2, joints}, 0.25f, pose);
    assert_near(sn_quat_twist(pose[1].rotation, vec3_axis(2)), 0.5, 1e-5);
    assert_vec3_near(pose[1].translation, joints[1].rest.translation, 0);
    assert_near(pose[0].scale.x, 2, 1e-6);
    sinew_clip_sample(NULL, &(sinew_skeleton){2, joints}, 0.25f, pose);
    assert_near(quat_angle(pose[1].rotation), 0, 0);
}

TEST(morph_weights_fill_no_more_than_there_is_room_for) {
    sn_mesh mesh = {.target_count = 2, .target_weights = (float[]){0.1f, 0.2f}};
    sn_node nodes[] = {sn_node_named("a", -1), sn_node_named("b", -1)};
    nodes[0].mesh = nodes[1].mesh = 0;
    sn_track track = {1, SN_MORPH_WEIGHTS, SN_LINEAR, 2, 2, (float[]){0, 1}, (float[]){0, 1, 1, 0}};
    sinew_clip clip = {.name = "smile", .track_count = 1, .tracks = &track};
    sinew_character character = {.node_count = 2,
                                 .nodes = nodes,
                                 .mesh_count = 1,
                                 .meshes = &mesh,
                                 .clip_count = 1,
                                 .clips = &clip};
    float weights[] = {9, 9, 9, 9};
    assert_ptr_equal(sinew_character_find_clip(&character, "smile"), &clip);
    assert_null(sinew_character_find_clip(&character, "frown"));
    assert_int_equal(sinew_clip_sample_morph_weights(&clip, &character, 0, NULL, 0), 4);
    assert_int_equal(sinew_clip_sample_morph_weights(&clip, &character, 0.75f, weights, 3), 4);
    assert_memory_equal(weights, ((float[]){0.1f, 0.2f, 0.75f, 9}), sizeof weights);
}

TEST(a_rate_is_found_where_keys_were_dropped) {
    float times[] = {1, 1 + 1 / 24.f, 1.5f, 2};
    sn_track track = {.channel = SN_ROTATION, .key_count = 4, .times = times};
    sn_clip_frames frames =
        sn_frames_of_clip(&(sinew_clip){.duration = 2, .track_count = 1, .tracks = &track});
    assert_near(frames.start, 1, 0);
    assert_near(frames.step, 1 / 24., 1e-9);
    assert_near(frames.count, 25, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steps_and_lines_hold_their_ends),
        cmocka_unit_test(uneven_keys_are_found),
        cmocka_unit_test(cubic_keys_reproduce_a_cubic),
        cmocka_unit_test(a_pose_turns_evenly_the_short_way_and_rests_elsewhere),
        cmocka_unit_test(morph_weights_fill_no_more_than_there_is_room_for),
        cmocka_unit_test(a_rate_is_found_where_keys_were_dropped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
