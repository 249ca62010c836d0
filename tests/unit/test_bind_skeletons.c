/* Other people's skeletons: no tails, controls, markers, odd hierarchies, twist and face joints. */
#include "scenes/mannequin.h"
#include "support/check.h"

enum { HEAD = 4, LEFT_LOWER_ARM = 6, LEFT_HAND, LEFT_FOOT = 13, JOINTS = 17, ROOM = 40 };

/* The mannequin's joints, with room for more. */
static test_joint *editable_joints(sn_job *job) {
    return sn_resize(job, SN_CLONE(job, test_joint, mannequin_joints, JOINTS), ROOM,
                     sizeof(test_joint));
}

static weight_table bind_mannequin(sn_job *job, const test_joint *joints,
                                   const sinew_bind_options *options) {
    test_shape shape = {0};
    shape_add_mannequin(job, &shape, 0.035f);
    sinew_skeleton skeleton = skeleton_from_joints(job, joints);
    return bind_shape(job, &shape, &skeleton, options);
}

/* The mean difference from the weights for the plain skeleton, joint by joint as named. */
static float change(sn_job *job, const weight_table *table) {
    weight_table plain = bind_mannequin(job, mannequin_joints, NULL);
    float sum = 0;
    for (const test_joint *joint = mannequin_joints; joint->name; joint++)
        for (uint32_t v = 0; v < plain.vertex_count; v++)
            sum +=
                fabsf(table_weight(&plain, v, joint->name) - table_weight(table, v, joint->name));
    return sum / (float)plain.vertex_count;
}

JOB_TEST(last_bones_reach_the_ends_of_the_body) {
    weight_table table = bind_mannequin(job, mannequin_joints, NULL);
    assert_at_least(table_weight_at(&table, (vec3){0, 1.7f, 0.11f}, "head"), 0.97);
    assert_at_least(table_weight_at(&table, (vec3){0.9f, 1.4f, 0}, "leftHand"), 0.99);
    assert_at_least(table_weight_at(&table, (vec3){0.11f, 0.06f, 0.23f}, "leftFoot"), 0.97);
}

/* The mannequin's joints below a chain of `count` more in one place. */
static test_joint *under_roots(sn_job *job, int count, vec3 place) {
    test_joint *joints = SN_NEW(job, test_joint, ROOM);
    for (int j = 0; j < count; j++)
        joints[j] = (test_joint){j ? "Inner" : "Base", j - 1, place};
    for (int j = 0; j < JOINTS; j++) {
        joints[j + count] = mannequin_joints[j];
        joints[j + count].parent += count;
    }
    return joints;
}

JOB_TEST(roots_on_the_floor_get_no_weight_with_tails_or_without) {
    test_shape shape = {0};
    shape_add_mannequin(job, &shape, 0.035f);
    for (int has_tails = 0; has_tails < 2; has_tails++) {
        sinew_skeleton skeleton = skeleton_from_joints(job, under_roots(job, 2, (vec3){0, 0, 0}));
        for (int j = 0; j < 2; j++) {
            skeleton.joints[j].has_tail = has_tails;
            skeleton.joints[j].tail = mannequin_joints[0].place;
        }
        weight_table table = bind_shape(job, &shape, &skeleton, NULL);
        assert_near(table_largest(&table, "Base") + table_largest(&table, "Inner"), 0, 0);
        assert_at_most(change(job, &table), 0.01);
    }
}

JOB_TEST(a_root_with_a_tail_may_run_beside_the_mesh) {
    test_shape shape = {0};
    shape_add_capsule(job, &shape, (vec3){0, 0, 0}, (vec3){0, 2, 0}, 0.1f, 12);
    sinew_skeleton skeleton = skeleton_from_joints(
        job, (test_joint[]){{"a", -1, {0.2f, 0, 0}}, {"b", 0, {0.2f, 1, 0}}, {0}});
    for (int j = 0; j < 2; j++) {
        skeleton.joints[j].has_tail = true;
        skeleton.joints[j].tail = vec3_axis(1);
    }
    weight_table table = bind_shape(job, &shape, &skeleton, NULL);
    assert_at_least(table_weight_at(&table, (vec3){0.1f, 0.2f, 0}, "a"), 0.9);
}

/* A bird's foot of a machine: toes and heel are parts of their own, on joints in one place, and a
   small pin may lie there. The shin slants over the heel. */
JOB_TEST(a_heel_that_starts_where_the_toes_do_gets_its_part) {
    const vec3 ankle = {0, 0.05f, 0}, knee = {0, 0.6f, -0.6f}, hip = {0, 2, -0.6f};
    const test_joint joints[] = {
        {"thigh", -1, hip}, {"shin", 0, knee}, {"a", 1, ankle}, {"b", 1, ankle}, {0}};
    const vec3 axes[] = {{0, -1, 0}, vec3_direction(knee, ankle), {0, 0, 1}, {0, 0, -1}};
    sinew_skeleton skeleton = skeleton_from_joints(job, joints);
    for (int j = 0; j < skeleton.joint_count; j++) {
        int parent = joints[j].parent;
        quat back = parent < 0 ? quat_identity()
                               : quat_inverse(sn_quat_between(vec3_axis(1), axes[parent]));
        sinew_transform *rest = &skeleton.joints[j].rest;
        rest->translation = quat_rotate(back, rest->translation);
        rest->rotation = quat_mul(back, sn_quat_between(vec3_axis(1), axes[j]));
    }
    for (int has_pin = 0; has_pin < 2; has_pin++) {
        test_shape shape = {0};
        shape_add_capsule(job, &shape, hip, knee, 0.08f, 12);
        shape_add_capsule(job, &shape, knee, vec3_lerp(ankle, knee, 0.15f), 0.05f, 12);
        shape_add_box(job, &shape, (box3){{-0.1f, 0, 0.03f}, {0.1f, 0.1f, 0.5f}}, 4);
        shape_add_box(job, &shape, (box3){{-0.03f, 0.02f, -0.2f}, {0.03f, 0.2f, -0.03f}}, 1);
        if (has_pin)
            shape_add_sphere(job, &shape, ankle, 0.008f, 8);
        weight_table table = bind_shape(job, &shape, &skeleton, NULL);
        assert_at_least(table_weight_at(&table, (vec3){0, 0, 0.5f}, "a"), 0.99);
        assert_at_least(table_weight_at(&table, (vec3){0.03f, 0.02f, -0.2f}, "b"), 0.99);
    }
}

JOB_TEST(controls_and_end_markers_get_no_weight) {
    test_joint *joints = under_roots(job, 1, (vec3){0, 0, 0});
    const test_joint idle[] = {{"ik_foot_l", 0, mannequin_joints[LEFT_FOOT].place},
                               {"IK-hand.L", 0, {0.84f, 1.4f, 0}},
                               {"KneePole.L", 0, {0.11f, 0.5f, 0.4f}},
                               {"HeadTop_End", HEAD + 1, {0, 1.8f, 0}}};
    for (size_t i = 0; i < SN_COUNT(idle); i++)
        joints[JOINTS + 1 + i] = idle[i];
    weight_table table = bind_mannequin(job, joints, NULL);
    assert_near(table_largest(&table, "Base"), 0, 0);
    for (size_t i = 0; i < SN_COUNT(idle); i++)
        assert_near(table_largest(&table, idle[i].name), 0, 0);
    assert_at_most(change(job, &table), 0.01);
}

JOB_TEST(old_weights_tell_controls_from_a_limb_that_lost_its_own) {
    test_joint *joints = under_roots(job, 1, (vec3){0, 0.95f, -0.12f});
    joints[JOINTS + 1] = (test_joint){"Grip", 0, {0, 1.2f, 0.12f}};
    weight_table unknown = bind_mannequin(job, joints, NULL);
    assert_at_least(table_largest(&unknown, "Base"), 0.2);
    assert_at_least(table_largest(&unknown, "Grip"), 0.2);

    const char *const unpainted[] = {"Base", "Grip", "left*Leg", "leftFoot"};
    sinew_bind_options options = SINEW_INIT(sinew_bind_options);
    options.exclude = unpainted;
    options.exclude_count = SN_COUNT(unpainted);
    sinew_character *bound;
    sinew_error error;
    assert_ok(sinew_bind(NULL, bind_mannequin(job, joints, &options).character, NULL, NULL, &bound,
                         &error),
              &error);
    weight_table again = table_of(job, bound);
    assert_near(table_largest(&again, "Base"), 0, 0);
    assert_near(table_largest(&again, "Grip"), 0, 0);
    assert_at_least(table_largest(&again, "leftFoot"), 0.9);
}

JOB_TEST(a_foot_that_hangs_on_no_leg_still_continues_it) {
    test_joint *joints = editable_joints(job);
    joints[LEFT_FOOT].parent = -1;
    weight_table table = bind_mannequin(job, joints, NULL);
    assert_at_most(change(job, &table), 0.02);
}

JOB_TEST(a_flat_list_is_chained) {
    test_joint *joints = editable_joints(job);
    for (int j = 0; j < JOINTS; j++)
        joints[j].parent = -1;
    weight_table table = bind_mannequin(job, joints, NULL);
    assert_at_least(table_weight_at(&table, (vec3){0.11f, 0.25f, 0.08f}, "leftLowerLeg"), 0.95);
    assert_at_least(table_weight_at(&table, (vec3){0.58f, 1.45f, 0}, "leftLowerArm"), 0.95);
    assert_at_most(change(job, &table), 0.2);
}

JOB_TEST(joints_outside_the_mesh_still_bind_it) {
    test_joint *joints = editable_joints(job);
    joints[LEFT_LOWER_ARM].place.z -= 0.08f;
    joints[LEFT_HAND].place.z -= 0.08f;
    weight_table table = bind_mannequin(job, joints, NULL);
    assert_at_least(table_weight_at(&table, (vec3){0.58f, 1.4f, 0.04f}, "leftLowerArm"), 0.8);
    assert_at_least(table_weight_at(&table, (vec3){0.88f, 1.4f, 0.03f}, "leftHand"), 0.8);
}

JOB_TEST(a_twist_joint_shares_its_parents_bone) {
    test_joint *joints = editable_joints(job);
    joints[JOINTS] = (test_joint){"lowerarm_twist_01_l", LEFT_LOWER_ARM, {0.585f, 1.4f, -0.01f}};
    weight_table table = bind_mannequin(job, joints, NULL);
    assert_at_least(table_weight_at(&table, (vec3){0.52f, 1.45f, 0}, "leftLowerArm"), 0.8);
    assert_at_least(table_weight_at(&table, (vec3){0.65f, 1.45f, 0}, joints[JOINTS].name), 0.8);
}

JOB_TEST(face_joints_stay_local_and_an_eye_turns_with_its_own) {
    test_joint *joints = editable_joints(job);
    for (int i = 0; i < 8; i++) {
        float angle = SN_PI / 4 * (float)i;
        joints[JOINTS + i] =
            (test_joint){sn_format(job, "face%d", i),
                         HEAD,
                         {0.05f * cosf(angle), 1.68f + 0.05f * sinf(angle), 0.09f}};
    }
    vec3 eye = {0.02f, 1.7f, 0.098f};
    joints[JOINTS + 8] = (test_joint){"eye", HEAD, eye};
    test_shape shape = {0};
    shape_add_mannequin(job, &shape, 0.02f);
    uint32_t body_count = (uint32_t)shape.positions.count;
    shape_add_sphere(job, &shape, eye, 0.015f, 8);
    sinew_skeleton skeleton = skeleton_from_joints(job, joints);
    weight_table table = bind_shape(job, &shape, &skeleton, NULL);
    assert_at_least(table_largest(&table, "face6"), 0.1);
    assert_at_least(table_weight_at(&table, (vec3){0, 1.8f, 0.02f}, "head"), 0.97);
    assert_at_least(table_weight_at(&table, (vec3){0.1f, 1.69f, 0.01f}, "head"), 0.95);
    for (uint32_t v = body_count; v < table.vertex_count; v++)
        assert_near(table_weight(&table, v, "eye"), 1, 0);
}

JOB_TEST(excluded_joints_leave_their_skin_to_others) {
    sinew_bind_options options = SINEW_INIT(sinew_bind_options);
    options.exclude_count = 2;
    options.exclude = (const char *[]){"*HAND", "r?ghtFoot"};
    weight_table table = bind_mannequin(job, mannequin_joints, &options);
    assert_near(table_largest(&table, "leftHand") + table_largest(&table, "rightHand"), 0, 0);
    assert_near(table_largest(&table, "rightFoot"), 0, 0);
    assert_near(table_largest(&table, "leftFoot"), 1, 0);
    assert_near(table_weight_at(&table, (vec3){0.9f, 1.4f, 0}, "leftLowerArm"), 1, 0);
}

JOB_TEST(vrm_names_find_joints_that_are_called_otherwise) {
    test_joint *joints = editable_joints(job);
    joints[LEFT_LOWER_ARM].name = "mixamorig:LeftForeArm";
    sinew_bind_options options = SINEW_INIT(sinew_bind_options);
    options.soft_joint_count = 1;
    options.soft_joints = (const char *[]){"leftLowerArm"};
    options.soft_joint_values = (float[]){2};
    weight_table table = bind_mannequin(job, joints, &options);
    assert_at_least(table_weight_at(&table, (vec3){0.35f, 1.45f, 0}, "mixamorig:LeftForeArm"),
                    0.1 + table_weight_at(&table, (vec3){-0.35f, 1.45f, 0}, "rightLowerArm"));
}

JOB_TEST(senseless_skeletons_still_give_every_vertex_weight) {
    const test_joint *const skeletons[] = {
        (test_joint[]){{"ik_target", -1, {0, 1, 0}}, {0}},
        (test_joint[]){{"a", -1, {0, 1, 0}}, {"a", 0, {0, 1, 0}}, {"", 1, {0, 1, 0}}, {0}},
        (test_joint[]){{"a", -1, {900, 0, 0}}, {"b", 0, {900, 1e5f, 0}}, {0}}};
    for (size_t i = 0; i < SN_COUNT(skeletons); i++)
        for (int method = 0; method < 5; method++) {
            sinew_bind_options options = SINEW_INIT(sinew_bind_options);
            options.segmentation = method;
            options.weighting = method;
            weight_table table = bind_mannequin(job, skeletons[i], &options);
            double sum = 0;
            for (size_t k = 0; k < (size_t)table.vertex_count * table.joint_count; k++)
                sum += table.values[k];
            assert_near(sum, table.vertex_count, 0.01);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(last_bones_reach_the_ends_of_the_body),
        cmocka_unit_test(roots_on_the_floor_get_no_weight_with_tails_or_without),
        cmocka_unit_test(a_root_with_a_tail_may_run_beside_the_mesh),
        cmocka_unit_test(a_heel_that_starts_where_the_toes_do_gets_its_part),
        cmocka_unit_test(controls_and_end_markers_get_no_weight),
        cmocka_unit_test(old_weights_tell_controls_from_a_limb_that_lost_its_own),
        cmocka_unit_test(a_foot_that_hangs_on_no_leg_still_continues_it),
        cmocka_unit_test(a_flat_list_is_chained),
        cmocka_unit_test(joints_outside_the_mesh_still_bind_it),
        cmocka_unit_test(a_twist_joint_shares_its_parents_bone),
        cmocka_unit_test(face_joints_stay_local_and_an_eye_turns_with_its_own),
        cmocka_unit_test(excluded_joints_leave_their_skin_to_others),
        cmocka_unit_test(vrm_names_find_joints_that_are_called_otherwise),
        cmocka_unit_test(senseless_skeletons_still_give_every_vertex_weight),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
