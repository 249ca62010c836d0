/* Finding skeletons, checked against the joints that the sample characters were built around. */
#include "model/humanoid.h"
#include "sample.h"
#include "scenes/random.h"
#include "scenes/shapes.h"
#include "support/check.h"

#include <sinew/rig.h>
#include <string.h>

static const float HEIGHT = 1.76f;
static const int LIMB_JOINTS[] = {SN_UPPER_ARM, SN_LOWER_ARM, SN_HAND,
                                  SN_UPPER_LEG, SN_LOWER_LEG, SN_FOOT};

typedef struct finding {
    const sinew_skeleton *skeleton;
    const affine *world;
    sinew_skeleton_report report;
} finding;

static finding find(sn_job *job, const sinew_character *character, sinew_skeleton_options options) {
    finding found = {.report = SINEW_INIT(sinew_skeleton_report)};
    sinew_skeleton *skeleton;
    sinew_error error;
    options.struct_size = sizeof options;
    assert_ok(sinew_find_skeleton(NULL, character, &options, &skeleton, &found.report, &error),
              &error);
    sn_defer(job, sn_result_free, skeleton);
    found.skeleton = skeleton;
    found.world = sn_skeleton_rest_world(job, skeleton);
    return found;
}

static affine frame_of(const finding *found, const char *role) {
    int joint = sinew_skeleton_find_joint(found->skeleton, role);
    if (joint < 0)
        fail_msg("there is no %s", role);
    return found->world[sn_max_int(joint, 0)];
}

static test_shape sample_mesh(sn_job *job, sample_options options) {
    sinew_character *character = sample_character(&options);
    sn_defer(job, sn_result_free, character);
    sn_figure figure = sn_figure_build(job, character, NULL);
    test_shape mesh = {
        {figure.positions, figure.vertex_count, figure.vertex_count},
        {figure.triangles, 3 * (size_t)figure.triangle_count, 3 * (size_t)figure.triangle_count},
        {0}};
    SN_PUSH(job, mesh.part_ends, figure.triangle_count);
    return mesh;
}

static const sinew_character *sample(sn_job *job, sample_options options) {
    test_shape mesh = sample_mesh(job, options);
    return shape_character(job, &mesh);
}

/* The largest error of the twelve limb joints, as a share of a person's height. */
static float worst_error(sn_job *job, const finding *found, sample_options truth, affine move) {
    float worst = 0;
    for (int i = 0; i < 12; i++) {
        const char *role = sn_humanoid_name(job, sn_sided(LIMB_JOINTS[i / 2], i % 2), SN_VRM);
        vec3 place = affine_point(sn_affine_inverse(move), frame_of(found, role).origin);
        worst = sn_max(worst, vec3_distance(place, sample_joint(&truth, role)) / HEIGHT);
    }
    return worst;
}

JOB_TEST(people_and_cartoons_get_their_joints_in_each_pose) {
    const sample_options figures[] = {{.arms = SAMPLE_A_POSE},
                                      {.arms = SAMPLE_T_POSE},
                                      {.arms = SAMPLE_ARMS_DOWN},
                                      {.kind = SAMPLE_CARTOON}};
    for (size_t i = 0; i < SN_COUNT(figures); i++) {
        finding found = find(job, sample(job, figures[i]), (sinew_skeleton_options){0});
        assert_int_equal(found.report.body, SINEW_BODY_HUMANOID);
        assert_at_least(found.report.confidence, 0.8);
        assert_false(found.report.moved);
        assert_int_equal(found.skeleton->joint_count, SN_HUMANOID_JOINTS);
        assert_at_most(worst_error(job, &found, figures[i], affine_identity()), 0.04);
        for (int h = SN_SHOULDER; h < SN_SHOULDER + SN_SIDE_JOINTS; h++) {
            const char *role = sn_humanoid_name(job, h, SN_VRM);
            vec3 left = frame_of(&found, role).origin,
                 right =
                     frame_of(&found, sn_humanoid_name(job, sn_sided(h, SN_RIGHT), SN_VRM)).origin;
            assert_vec3_near(left, ((vec3){-right.x, right.y, right.z}), 1e-3);
            if (h >= SN_FIRST_FINGER)
                assert_vec3_near(left, sample_joint(&figures[i], role), 0.04);
        }
    }
}

JOB_TEST(y_points_at_the_child_and_x_flexes) {
    sample_options truth = {.arms = SAMPLE_T_POSE};
    finding found = find(job, sample(job, truth), (sinew_skeleton_options){0});
    static const char *const BONES[][2] = {{"spine", "chest"},
                                           {"leftLowerArm", "leftHand"},
                                           {"rightLowerLeg", "rightFoot"},
                                           {"rightRingProximal", "rightRingIntermediate"}};
    for (size_t i = 0; i < SN_COUNT(BONES); i++) {
        affine frame = frame_of(&found, BONES[i][0]);
        assert_vec3_near(frame.y,
                         vec3_direction(frame.origin, frame_of(&found, BONES[i][1]).origin), 1e-3);
    }
    /* A positive turn about X takes Y toward Z: elbows fold forward, knees back, fingers down. */
    for (int side = 0; side < 2; side++) {
        assert_at_least(
            frame_of(&found, sn_humanoid_name(job, sn_sided(SN_LOWER_ARM, side), SN_VRM)).z.z, 0.9);
        assert_at_most(
            frame_of(&found, sn_humanoid_name(job, sn_sided(SN_LOWER_LEG, side), SN_VRM)).z.z,
            -0.9);
        assert_at_most(
            frame_of(&found, sn_humanoid_name(job, sn_finger_joint(side, 2, 1), SN_VRM)).z.y, -0.8);
    }
    for (int j = 0; j < found.skeleton->joint_count; j++)
        assert_vec3_near(found.skeleton->joints[j].rest.scale, ((vec3){1, 1, 1}), 0);
}

JOB_TEST(any_turn_and_unit_gives_the_same_skeleton_and_is_undone) {
    test_random random = {4};
    sample_options truth = {.detail = 0.5f};
    const quat turns[] = {quat_about(vec3_axis(0), SN_PI / 2), quat_about(vec3_axis(2), SN_PI),
                          random_rotation(&random), random_rotation(&random)};
    for (size_t i = 0; i < SN_COUNT(turns); i++) {
        float unit = i % 2 ? 100 : 0.01f;
        sinew_transform move = {{3 * unit, -unit, 0}, turns[i], {unit, unit, unit}};
        test_shape mesh = sample_mesh(job, truth);
        shape_transform(&mesh, move);
        finding found =
            find(job, shape_character(job, &mesh), (sinew_skeleton_options){.no_fingers = true});
        assert_int_equal(found.skeleton->joint_count, 22);
        assert_at_most(worst_error(job, &found, truth, sn_affine_from_transform(move)), 0.04);
        assert_true(found.report.moved);
        assert_at_most(sn_degrees(quat_angle(quat_mul(found.report.placement.rotation, turns[i]))),
                       i < 2 ? 0.01 : 4);
    }
}

JOB_TEST(props_and_clothes_do_not_pose_as_limbs) {
    sample_options truth = {.detail = 0.5f};
    vec3 hand = sample_joint(&truth, "rightMiddleProximal"), head = sample_joint(&truth, "head");
    for (int outfit = 0; outfit < 4; outfit++) {
        test_shape mesh = sample_mesh(job, truth);
        if (outfit == 0) { /* a spear and a hat */
            shape_add_capsule(job, &mesh, vec3_add(hand, (vec3){0, 0, -0.3f}),
                              vec3_add(hand, (vec3){0, 0, 0.9f}), 0.02f, 8);
            shape_add_box(job, &mesh, (box3){{-0.25f, 1.72f, -0.25f}, {0.25f, 1.73f, 0.25f}}, 4);
            shape_add_capsule(job, &mesh, head, (vec3){0, 2.05f, -0.1f}, 0.05f, 8);
        } else if (outfit == 1) { /* a cape */
            shape_add_box(job, &mesh, (box3){{-0.25f, 0.4f, -0.135f}, {0.25f, 1.45f, -0.125f}}, 8);
        } else { /* a skirt to the knees, and a robe to the floor */
            shape_add_tube(job, &mesh, (vec3){0, 1, 0}, (vec3){0, outfit == 2 ? 0.5f : 0, 0}, 0.22f,
                           24);
        }
        finding found =
            find(job, shape_character(job, &mesh), (sinew_skeleton_options){.no_fingers = true});
        assert_int_equal(found.report.body, SINEW_BODY_HUMANOID);
        assert_int_equal(found.report.extra_chain_count, 0);

        assert_at_most(worst_error(job, &found, truth, affine_identity()),
                       outfit < 3 ? 0.04 : 0.11);
    }
}

JOB_TEST(an_arm_does_not_stray_into_its_shield) {
    sample_options truth = {.detail = 0.5f};
    vec3 hand = sample_joint(&truth, "rightMiddleProximal"),
         strap = vec3_lerp(sample_joint(&truth, "leftLowerArm"), sample_joint(&truth, "leftHand"),
                           0.2f);
    test_shape mesh = sample_mesh(job, truth);
    shape_add_capsule(job, &mesh, hand, vec3_add(hand, (vec3){0, 0.2f, 0.6f}), 0.02f, 8);
    shape_add_box(job, &mesh,
                  (box3){vec3_add(strap, (vec3){-0.1f, -0.45f, -0.07f}),
                         vec3_add(strap, (vec3){0.4f, 0.5f, -0.02f})},
                  8);
    finding found =
        find(job, shape_character(job, &mesh), (sinew_skeleton_options){.no_fingers = true});
    assert_at_most(worst_error(job, &found, truth, affine_identity()), 0.05);
}

JOB_TEST(a_statue_is_read_without_its_plinth) {
    sample_options truth = {.detail = 0.5f};
    test_shape mesh = sample_mesh(job, truth);
    shape_add_box(job, &mesh, (box3){{-0.45f, -0.25f, -0.45f}, {0.45f, 0.005f, 0.45f}}, 4);
    finding found =
        find(job, shape_character(job, &mesh), (sinew_skeleton_options){.no_fingers = true});
    assert_int_equal(found.skeleton->joint_count, 22);
    assert_at_most(worst_error(job, &found, truth, affine_identity()), 0.04);
}

JOB_TEST(a_wide_gown_gets_legs_that_reach_the_floor) {
    sample_options truth = {.arms = SAMPLE_T_POSE, .detail = 0.5f};
    test_shape mesh = sample_mesh(job, truth);
    size_t first = mesh.positions.count;
    shape_add_tube(job, &mesh, (vec3){0, 1.05f, 0}, (vec3){0, 0.01f, 0}, 0.15f, 24);
    for (vec3 *p = mesh.positions.items + first; p < mesh.positions.items + mesh.positions.count;
         p++)
        *p = (vec3){p->x * (3.1f - 2 * p->y), p->y, p->z * (3.1f - 2 * p->y)};
    finding found =
        find(job, shape_character(job, &mesh), (sinew_skeleton_options){.no_fingers = true});
    assert_int_equal(found.skeleton->joint_count, 22);
    assert_at_most(worst_error(job, &found, truth, affine_identity()), 0.05);
}

JOB_TEST(a_figure_without_feet_faces_where_its_eyes_are) {
    const test_limb limbs[] = {
        {{0, 0.9f, 0}, {0, 1.33f, 0}, 0.15f},        {{0, 1.4f, 0}, {0, 1.6f, 0}, 0.05f},
        {{0, 1.68f, 0}, {0, 1.7f, 0}, 0.14f},        {{-0.8f, 1.4f, 0}, {0.8f, 1.4f, 0}, 0.05f},
        {{0.1f, 0.9f, 0}, {0.14f, 0.07f, 0}, 0.07f}, {{-0.1f, 0.9f, 0}, {-0.14f, 0.07f, 0}, 0.07f}};
    for (int way = -1; way <= 1; way += 2) {
        test_shape mesh = {0};
        shape_add_limbs(job, &mesh, limbs, SN_COUNT(limbs), 0.025f);
        for (int side = -1; side <= 1; side += 2) {
            vec3 eye = {0.05f * (float)side, 1.69f, 0.12f * (float)way};
            shape_add_capsule(job, &mesh, eye, vec3_add(eye, (vec3){0, 0.01f, 0}), 0.025f, 24);
        }
        /* On its back or its belly, so that no axis is the usual one. */
        quat turn = quat_about(vec3_axis(0), SN_PI / 2);
        shape_transform(&mesh, (sinew_transform){.rotation = turn, .scale = {1, 1, 1}});
        finding found =
            find(job, shape_character(job, &mesh),
                 (sinew_skeleton_options){.body = SINEW_BODY_HUMANOID, .no_fingers = true});
        assert_vec3_near(found.report.front, quat_rotate(turn, (vec3){0, 0, (float)way}), 1e-3);
    }
}

JOB_TEST(a_solid_robe_still_gets_two_legs) {
    test_shape mesh = {0};
    const test_limb limbs[] = {{{0, 0.2f, 0}, {0, 0.9f, 0}, 0.2f},
                               {{0, 0.9f, 0}, {0, 1.33f, 0}, 0.15f},
                               {{0, 1.4f, 0}, {0, 1.6f, 0}, 0.05f},
                               {{0, 1.64f, 0.02f}, {0, 1.66f, 0.02f}, 0.11f},
                               {{-0.85f, 1.4f, 0}, {0.85f, 1.4f, 0}, 0.05f}};
    shape_add_limbs(job, &mesh, limbs, SN_COUNT(limbs), 0.025f);
    finding found = find(job, shape_character(job, &mesh), (sinew_skeleton_options){0});
    assert_int_equal(found.report.body, SINEW_BODY_HUMANOID);
    assert_vec3_near(frame_of(&found, "leftUpperLeg").origin, ((vec3){0.09f, 0.9f, 0}), 0.12);
    assert_vec3_near(frame_of(&found, "rightFoot").origin, ((vec3){-0.09f, 0.1f, 0}), 0.1);
    assert_vec3_near(frame_of(&found, "rightHand").origin, ((vec3){-0.7f, 1.4f, 0}), 0.08);
}

JOB_TEST(a_tail_and_ears_get_chains) {
    sample_options truth = {.detail = 0.5f};
    test_shape mesh = sample_mesh(job, truth);
    shape_add_capsule(job, &mesh, (vec3){0, 0.95f, -0.05f}, (vec3){0, 0.8f, -0.7f}, 0.035f, 10);
    for (int side = -1; side <= 1; side += 2)
        shape_add_capsule(job, &mesh, (vec3){0.04f * (float)side, 1.7f, 0},
                          (vec3){0.15f * (float)side, 2.05f, 0}, 0.03f, 10);
    const sinew_character *rabbit = shape_character(job, &mesh);
    finding found = find(job, rabbit, (sinew_skeleton_options){.no_fingers = true});
    assert_int_equal(found.report.extra_chain_count, 3);
    assert_at_most(frame_of(&found, "tail3").origin.z, -0.25);
    assert_at_least(frame_of(&found, "leftEar2").origin.x, 0.06);
    assert_at_most(worst_error(job, &found, truth, affine_identity()), 0.04);
    assert_int_equal(
        find(job, rabbit, (sinew_skeleton_options){.no_fingers = true, .no_extra_chains = true})
            .skeleton->joint_count,
        22);
}

JOB_TEST(an_animal_is_a_quadruped_whichever_way_it_lies) {
    sample_options truth = {.kind = SAMPLE_ANIMAL, .detail = 0.6f};
    for (int turned = 0; turned < 2; turned++) {
        sinew_transform move = {
            .rotation = quat_about(vec3_unit((vec3){1, 1, -1}), (float)turned * 2 * SN_PI / 3),
            .scale = {1, 1, 1}};
        test_shape mesh = sample_mesh(job, truth);
        float size = box3_longest_side(box3_around(mesh.positions.items, mesh.positions.count));
        shape_transform(&mesh, move);
        finding found = find(job, shape_character(job, &mesh), (sinew_skeleton_options){0});
        assert_int_equal(found.report.body, SINEW_BODY_QUADRUPED);
        assert_vec3_near(found.report.up, quat_rotate(move.rotation, vec3_axis(1)), 1e-4);
        assert_vec3_near(found.report.front, quat_rotate(move.rotation, vec3_axis(2)), 1e-4);
        static const char *const SAME[][2] = {{"head", "head"},
                                              {"hips", "hips"},
                                              {"leftFrontToes", "leftHand"},
                                              {"rightHindToes", "rightToes"},
                                              {"tail1", "tail1"}};
        for (size_t i = 0; i < SN_COUNT(SAME); i++)
            assert_vec3_near(frame_of(&found, SAME[i][0]).origin,
                             quat_rotate(move.rotation, sample_joint(&truth, SAME[i][1])),
                             0.08 * size);
    }
}

JOB_TEST(a_free_skeleton_follows_every_limb_with_each_extractor) {
    enum { LIMBS = 7 };
    test_shape mesh = {0};
    shape_add_star(job, &mesh, LIMBS, 0.06f);
    const sinew_character *star = shape_character(job, &mesh);
    for (sinew_extractor extractor = SINEW_EXTRACT_AUTO; extractor <= SINEW_EXTRACT_PRINCIPAL_AXIS;
         extractor++) {
        finding found =
            find(job, star, (sinew_skeleton_options){.extractor = extractor, .resolution = 64});
        assert_int_equal(found.report.body, SINEW_BODY_FREE);
        int per_limb[LIMBS] = {0};
        for (int j = 0; j < found.skeleton->joint_count; j++) {
            vec3 joint = found.world[j].origin;
            bool is_inside = vec3_length(joint) < 0.3f;
            for (int limb = 0; limb < LIMBS && !is_inside; limb++) {
                is_inside = vec3_distance(
                                joint, sn_nearest_on_segment(joint, (vec3){0, 0, 0},
                                                             shape_star_tip(limb, LIMBS))) < 0.12f;
                per_limb[limb] += is_inside;
            }
            assert_true(is_inside);
        }
        for (int limb = 0; limb < LIMBS; limb++)
            assert_between(per_limb[limb], 1, 12);
    }
}

JOB_TEST(each_extractor_and_fit_finds_the_humanoid) {
    sample_options truth = {.detail = 0.5f};
    const sinew_character *person = sample(job, truth);
    for (sinew_extractor extractor = SINEW_EXTRACT_THINNING;
         extractor <= SINEW_EXTRACT_PRINCIPAL_AXIS; extractor++) {
        finding found =
            find(job, person, (sinew_skeleton_options){.extractor = extractor, .no_fingers = true});
        assert_at_most(worst_error(job, &found, truth, affine_identity()), 0.06);
    }
    finding found = find(
        job, person,
        (sinew_skeleton_options){.extractor = SINEW_EXTRACT_THINNING, .fit = SINEW_FIT_LENGTH});
    assert_at_most(worst_error(job, &found, truth, affine_identity()), 0.09);
}

JOB_TEST(markers_pin_joints_and_the_rest_adapts) {
    sample_options truth = {.detail = 0.5f};
    const sinew_character *person = sample(job, truth);
    vec3 elbow = sample_joint(&truth, "leftLowerArm"), wrist = sample_joint(&truth, "leftHand");
    vec3 marker = vec3_lerp(wrist, elbow, 0.5f);
    sinew_skeleton_options options = {.no_fingers = true,
                                      .marker_count = 1,
                                      .marker_joints = (const char *[]){"leftHand"},
                                      .marker_positions = &marker};
    finding found = find(job, person, options);
    assert_vec3_near(frame_of(&found, "leftHand").origin, marker, 1e-4);
    assert_at_least(frame_of(&found, "leftLowerArm").origin.y, elbow.y + 0.02);
    assert_near(frame_of(&found, "rightHand").origin.x, -marker.x, 1e-3);

    /* The user may even say that it faces the other way. */
    marker = sample_joint(&truth, "rightHand");
    found = find(job, person, options);
    assert_vec3_near(found.report.front, ((vec3){0, 0, -1}), 0);
    assert_at_most(frame_of(&found, "leftFoot").origin.x, -0.03);

    options.struct_size = sizeof options;
    options.marker_joints = (const char *[]){"leftHnad"};
    sinew_skeleton *skeleton;
    sinew_error error;
    assert_int_equal(sinew_find_skeleton(NULL, person, &options, &skeleton, NULL, &error),
                     SINEW_ERROR_ARGUMENT);
    assert_non_null(strstr(error.message, "leftHnad"));
    assert_null(skeleton);
}

static void count_warning(void *user, const char *message) {
    *(int *)user += strstr(message, "marker") != NULL;
}

JOB_TEST(a_plan_that_is_forced_on_a_blob_comes_with_a_warning) {
    test_shape mesh = {0};
    shape_add_capsule(job, &mesh, (vec3){0, 0.3f, 0}, (vec3){0, 1.4f, 0}, 0.3f, 16);
    for (sinew_body body = SINEW_BODY_HUMANOID; body <= SINEW_BODY_QUADRUPED; body++) {
        int warnings = 0;
        sinew_context context = {
            .struct_size = sizeof context, .user = &warnings, .warning = count_warning};
        sinew_skeleton_options options = {
            .struct_size = sizeof options, .body = body, .resolution = 40};
        sinew_skeleton_report report = SINEW_INIT(sinew_skeleton_report);
        sinew_skeleton *skeleton;
        sinew_error error;
        assert_ok(sinew_find_skeleton(&context, shape_character(job, &mesh), &options, &skeleton,
                                      &report, &error),
                  &error);
        assert_int_equal(report.body, body);
        assert_at_most(report.confidence, 0.5);
        assert_int_equal(warnings, 1);
        assert_at_least(sinew_skeleton_joint_count(skeleton), 22);
        sinew_skeleton_destroy(skeleton);
    }
}

JOB_TEST(a_template_keeps_its_names_and_hierarchy) {
    const sample_options bodies[] = {{.arms = SAMPLE_ARMS_DOWN, .detail = 0.5f},
                                     {.kind = SAMPLE_ANIMAL, .detail = 0.6f}};
    const sample_options templates[] = {{.kind = SAMPLE_CARTOON, .arms = SAMPLE_T_POSE},
                                        {.kind = SAMPLE_ANIMAL}};
    for (int i = 0; i < 2; i++) {
        sinew_skeleton *given = sample_skeleton(&templates[i]);
        sn_defer(job, sn_result_free, given);
        sinew_skeleton other = {given->joint_count,
                                SN_CLONE(job, sn_node, given->joints, given->joint_count)};
        other.joints[0].rest.scale = (vec3){100, 100, 100};
        finding found = find(job, sample(job, bodies[i]),
                             (sinew_skeleton_options){.template_skeleton = &other});
        assert_int_equal(found.report.body, SINEW_BODY_TEMPLATE);
        assert_int_equal(found.skeleton->joint_count, given->joint_count);
        for (int j = 0; j < given->joint_count; j++) {
            assert_string_equal(found.skeleton->joints[j].name, given->joints[j].name);
            assert_int_equal(found.skeleton->joints[j].parent, given->joints[j].parent);
            assert_vec3_near(found.world[j].origin, sample_joint(&bodies[i], given->joints[j].name),
                             0.12);
        }
    }
}

static sinew_status rig_once(const sinew_context *context, void *character, sinew_error *error) {
    sinew_skeleton_options options = {
        .struct_size = sizeof options, .resolution = 40, .no_fingers = true};
    sinew_character *rigged;
    sinew_status status = sinew_rig(context, character, &options, NULL, &rigged, NULL, error);
    assert_int_equal(status == SINEW_OK, rigged != NULL);
    sinew_character_destroy(rigged);
    return status;
}

JOB_TEST(rigging_survives_failed_allocations_and_cancelling) {
    check_every_failure(rig_once,
                        (void *)sample(job, (sample_options){.detail = 0.25f, .bare = true}), 80);
}

JOB_TEST(two_threads_may_rig_one_character_at_once) {
    const sinew_character *person = sample(job, (sample_options){.detail = 0.4f});
    size_t slots = 4 * sinew_character_vertex_count(person);
    float *weights = SN_NEW(job, float, 2 * slots);
    sinew_status statuses[2];
#pragma omp parallel for num_threads(2)
    for (int i = 0; i < 2; i++) {
        sinew_geometry_arrays arrays = {.struct_size = sizeof arrays,
                                        .weights = weights + i * slots};
        sinew_character *rigged;
        statuses[i] = sinew_rig(NULL, person, NULL, NULL, &rigged, NULL, NULL);
        sinew_character_copy_geometry(NULL, rigged, &arrays, NULL);
        sinew_character_destroy(rigged);
    }
    assert_true(statuses[0] == SINEW_OK && statuses[1] == SINEW_OK);
    assert_at_least(weights[0], 0.25);
    assert_memory_equal(weights, weights + slots, slots * sizeof *weights);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(people_and_cartoons_get_their_joints_in_each_pose),
        cmocka_unit_test(y_points_at_the_child_and_x_flexes),
        cmocka_unit_test(any_turn_and_unit_gives_the_same_skeleton_and_is_undone),
        cmocka_unit_test(props_and_clothes_do_not_pose_as_limbs),
        cmocka_unit_test(an_arm_does_not_stray_into_its_shield),
        cmocka_unit_test(a_statue_is_read_without_its_plinth),
        cmocka_unit_test(a_wide_gown_gets_legs_that_reach_the_floor),
        cmocka_unit_test(a_figure_without_feet_faces_where_its_eyes_are),
        cmocka_unit_test(a_solid_robe_still_gets_two_legs),
        cmocka_unit_test(a_tail_and_ears_get_chains),
        cmocka_unit_test(an_animal_is_a_quadruped_whichever_way_it_lies),
        cmocka_unit_test(a_free_skeleton_follows_every_limb_with_each_extractor),
        cmocka_unit_test(each_extractor_and_fit_finds_the_humanoid),
        cmocka_unit_test(markers_pin_joints_and_the_rest_adapts),
        cmocka_unit_test(a_plan_that_is_forced_on_a_blob_comes_with_a_warning),
        cmocka_unit_test(a_template_keeps_its_names_and_hierarchy),
        cmocka_unit_test(rigging_survives_failed_allocations_and_cancelling),
        cmocka_unit_test(two_threads_may_rig_one_character_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
