/* Jobs, scratch memory, parallel loops and the maths under everything else. */
#include "base/parallel.h"
#include "scenes/random.h"
#include "support/check.h"

static void count_call(void *counter) { ++*(int *)counter; }

static void defer_then_fail(sn_job *job, void *counter) {
    sn_defer(job, count_call, counter);
    sn_set_subject(job, "a.obj");
    sn_fail(job, SINEW_ERROR_FORMAT, "line %d: broken", 7);
}

TEST(a_failure_unwinds_cleans_up_and_names_its_subject) {
    int cleanups = 0;
    sinew_error error;
    assert_int_equal(sn_run(NULL, &error, defer_then_fail, &cleanups), SINEW_ERROR_FORMAT);
    assert_string_equal(error.message, "a.obj: line 7: broken");
    assert_int_equal(cleanups, 1);
}

JOB_TEST(a_tried_step_fails_alone) {
    int cleanups = 0;
    sinew_error error;
    assert_false(sn_try(job, defer_then_fail, &cleanups, &error));
    assert_int_equal(error.code, SINEW_ERROR_FORMAT);
    assert_int_equal(cleanups, 1);
}

JOB_TEST(releasing_keeps_the_listed_and_the_older_blocks) {
    SN_ARRAY(int) older = {0};
    SN_PUSH(job, older, 0);
    sn_mark mark = sn_scratch_mark(job);
    char *kept = sn_format(job, "kept %d", 1);
    int cleanups = 0;
    sn_defer(job, count_call, &cleanups);
    for (int i = 1; i < 1000; i++)
        SN_PUSH(job, older, i);
    SN_RELEASE_KEEPING(job, mark, kept);
    assert_int_equal(cleanups, 1);
    assert_string_equal(kept, "kept 1");
    assert_int_equal(older.items[999], 999);
}

static void allocate_a_megabyte(sn_job *job, __attribute__((unused)) void *unused) {
    SN_NEW(job, char, 1 << 20);
}

TEST(the_memory_limit_holds) {
    sinew_context context = SINEW_INIT(sinew_context);
    context.memory_limit = 1 << 19;
    assert_int_equal(sn_run(&context, NULL, allocate_a_megabyte, NULL), SINEW_ERROR_MEMORY);
    context.memory_limit = 1 << 21;
    assert_int_equal(sn_run(&context, NULL, allocate_a_megabyte, NULL), SINEW_OK);
}

TEST(older_and_newer_structs_are_read_by_their_size) {
    struct {
        sinew_context known;
        size_t unknown;
    } newer = {.known.struct_size = sizeof newer};
    assert_int_equal(sn_run(&newer.known, NULL, allocate_a_megabyte, NULL), SINEW_OK);
    newer.unknown = 1;
    assert_int_equal(sn_run(&newer.known, NULL, allocate_a_megabyte, NULL),
                     SINEW_ERROR_UNSUPPORTED);
    sinew_context older = {.struct_size = offsetof(sinew_context, memory_limit), .memory_limit = 1};
    assert_int_equal(sn_run(&older, NULL, allocate_a_megabyte, NULL), SINEW_OK);
}

static void fail_from_item_40(sn_job *worker, __attribute__((unused)) void *shared, size_t begin,
                              size_t end) {
    SN_NEW(worker, int, end - begin);
    if (begin >= 40)
        sn_fail(worker, SINEW_ERROR_DATA, "item %zu", begin);
}

static void run_failing_loop(sn_job *job, void *shared) {
    sn_parallel_for(job, 1000, 10, fail_from_item_40, shared);
}

TEST(a_parallel_loop_reports_its_first_failure) {
    for (size_t threads = 1; threads <= 7; threads += 3) {
        sinew_context context = {.struct_size = sizeof context, .thread_count = threads};
        sinew_error error;
        assert_int_equal(sn_run(&context, &error, run_failing_loop, NULL), SINEW_ERROR_DATA);
        assert_string_equal(error.message, "item 40");
    }
}

TEST(transforms_survive_matrices_and_their_inverses) {
    test_random random = {1};
    for (int i = 0; i < 500; i++) {
        sinew_transform given = {.translation = random_direction(&random),
                                 .scale = {i % 2 ? -2.f : 2.f, 0.5f, 3}};
        given.rotation = random_rotation(&random);
        affine m = sn_affine_from_transform(given);
        sinew_transform found = sn_transform_from_affine(m);
        assert_vec3_near(found.scale, given.scale, 1e-5);
        assert_at_most(quat_angle(quat_mul(found.rotation, quat_inverse(given.rotation))), 1e-5);

        vec3 point = random_direction(&random), along = vec3_perpendicular(point);
        assert_vec3_near(affine_point(sn_affine_inverse(m), affine_point(m, point)), point, 1e-5);
        vec3 normal = affine_vector(sn_affine_for_normals(m), point);
        assert_near(vec3_dot(normal, affine_vector(m, along)), 0, 1e-5);
        assert_true(vec3_dot(normal, affine_vector(m, point)) > 0);
    }
}

TEST(swing_and_twist_are_recovered) {
    test_random random = {2};
    for (int i = 0; i < 500; i++) {
        vec3 from = random_direction(&random),
             to = i % 10 ? random_direction(&random) : vec3_negate(from);
        quat swing = sn_quat_between(from, to);
        assert_vec3_near(quat_rotate(swing, from), to, 1e-4);
        float twist = random_between(&random, -3, 3);
        if (i % 10)
            assert_near(sn_quat_twist(quat_mul(swing, quat_about(from, twist)), from), twist, 1e-3);
        assert_near(quat_angle(sn_quat_slerp(quat_identity(), swing, 0.25f)), quat_angle(swing) / 4,
                    1e-4);
    }
}

TEST(a_direction_is_never_not_a_number) {
    assert_vec3_near(vec3_unit_or((vec3){INFINITY, 1, 0}, vec3_axis(2)), vec3_axis(2), 0);
    assert_vec3_near(vec3_unit_or((vec3){NAN, 1, 0}, vec3_axis(2)), vec3_axis(2), 0);
    assert_vec3_near(vec3_unit((vec3){0, 1e18f, 0}), vec3_axis(1), 1e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failure_unwinds_cleans_up_and_names_its_subject),
        cmocka_unit_test(a_tried_step_fails_alone),
        cmocka_unit_test(releasing_keeps_the_listed_and_the_older_blocks),
        cmocka_unit_test(the_memory_limit_holds),
        cmocka_unit_test(a_direction_is_never_not_a_number),
        cmocka_unit_test(older_and_newer_structs_are_read_by_their_size),
        cmocka_unit_test(a_parallel_loop_reports_its_first_failure),
        cmocka_unit_test(transforms_survive_matrices_and_their_inverses),
        cmocka_unit_test(swing_and_twist_are_recovered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
