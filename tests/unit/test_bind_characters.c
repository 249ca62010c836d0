/* The default weights on what real characters have: clothes, props, plates, fingers and faces. */
#include "sample.h"
#include "scenes/mannequin.h"
#include "support/check.h"

#include <string.h>

/* A mannequin, to which a test adds things; their vertices start at `body_count`. */
typedef struct scene {
    test_shape shape;
    uint32_t body_count;
} scene;

static scene mannequin(sn_job *job) {
    scene figure = {0};
    shape_add_mannequin(job, &figure.shape, 0.03f);
    figure.body_count = (uint32_t)figure.shape.positions.count;
    return figure;
}

static weight_table bind_scene(sn_job *job, const scene *figure) {
    sinew_skeleton skeleton = skeleton_from_joints(job, mannequin_joints);
    return bind_shape(job, &figure->shape, &skeleton, NULL);
}

static void assert_rigid(const weight_table *table, uint32_t begin, uint32_t end,
                         const char *joint) {
    assert_true(begin < end);
    for (uint32_t v = begin; v < end; v++)
        assert_near(table_weight(table, v, joint), 1, 0);
}

/* The largest difference between an added vertex's weights and those of the skin nearest to it. */
static float largest_slip(const weight_table *table, uint32_t body_count) {
    float largest = 0;
    for (uint32_t v = body_count; v < table->vertex_count; v++)
        largest = sn_max(
            largest, table_difference(table, v, table,
                                      table_nearest(table, table->positions[v], 0, body_count)));
    return largest;
}

/* Adds a copy of the body between two heights, lifted off the skin. */
static void add_garment(sn_job *job, scene *figure, float low, float high, float gap) {
    test_shape *shape = &figure->shape;
    size_t corner_count = shape->indices.count;
    vec3 *normals = SN_NEW(job, vec3, figure->body_count);
    uint32_t *copies = SN_NEW(job, uint32_t, figure->body_count);
    sn_vertex_normals(shape->positions.items, figure->body_count, shape->indices.items,
                      corner_count / 3, normals);
    for (size_t corner = 0; corner < corner_count; corner++) {
        float y = shape->positions.items[shape->indices.items[corner - corner % 3]].y;
        uint32_t v = shape->indices.items[corner];
        if (y < low || y > high)
            continue;
        if (!copies[v]) {
            vec3 lifted = vec3_add_scaled(shape->positions.items[v], normals[v], gap);
            copies[v] = (uint32_t)shape->positions.count;
            SN_PUSH(job, shape->positions, lifted);
        }
        SN_PUSH(job, shape->indices, copies[v]);
    }
    SN_PUSH(job, shape->part_ends, (uint32_t)(shape->indices.count / 3));
}

JOB_TEST(clothes_keep_up_with_the_skin_under_them) {
    scene figure = mannequin(job);
    add_garment(job, &figure, 0.47f, 1.52f, 0.008f);
    weight_table table = bind_scene(job, &figure);
    assert_at_most(largest_slip(&table, figure.body_count), 0.25);
}

JOB_TEST(a_belt_follows_the_waist_and_leaves_it_as_it_was) {
    scene bare = mannequin(job), belted = mannequin(job);
    shape_add_torus(job, &belted.shape, (vec3){0, 1.0f, 0}, 0.15f, 0.012f, 8);
    weight_table before = bind_scene(job, &bare), after = bind_scene(job, &belted);
    assert_at_most(largest_slip(&after, belted.body_count), 0.3);
    for (uint32_t v = 0; v < bare.body_count; v++)
        if (fabsf(before.positions[v].y - 1) < 0.3f)
            assert_at_most(table_difference(&before, v, &after, v), 0.02);
}

JOB_TEST(a_band_below_the_knee_goes_with_the_shin) {
    scene figure = mannequin(job);
    shape_add_torus(job, &figure.shape, (vec3){0.11f, 0.44f, 0.017f}, 0.076f, 0.006f, 8);
    weight_table table = bind_scene(job, &figure);
    assert_at_most(largest_slip(&table, figure.body_count), 0.4);
}

JOB_TEST(skin_that_ends_under_a_sleeve_of_its_own_shell_stays_under_it) {
    test_shape shape = {0};
    shape_add_tube(job, &shape, (vec3){0, 0, 0}, (vec3){0, 1, 0}, 0.1f, 24);
    uint32_t sleeve = (uint32_t)shape.positions.count;
    shape_add_tube(job, &shape, (vec3){0, 2, 0}, (vec3){0, 0.95f, 0}, 0.105f, 24);
    /* One triangle joins their far ends. */
    const uint32_t link[] = {0, sleeve, (uint32_t)shape.positions.count};
    SN_PUSH(job, shape.positions, (vec3){0.5f, 1, 0.5f});
    for (int k = 0; k < 3; k++)
        SN_PUSH(job, shape.indices, link[k]);
    shape.part_ends.items[0] = (uint32_t)shape.indices.count / 3;
    shape.part_ends.count = 1;
    sinew_skeleton skeleton = skeleton_from_joints(
        job, (test_joint[]){
                 {"a", -1, {0, 0.1f, 0}}, {"b", 0, {0, 0.97f, 0}}, {"c", 1, {0, 1.8f, 0}}, {0}});
    weight_table table = bind_shape(job, &shape, &skeleton, NULL);
    vec3 seam = {-0.1f, 0.98f, 0};
    assert_at_most(table_difference(&table, table_nearest(&table, seam, 0, sleeve), &table,
                                    table_nearest(&table, seam, sleeve, link[2])),
                   0.3);
}

JOB_TEST(a_skirt_blends_between_the_legs) {
    scene figure = mannequin(job);
    shape_add_tube(job, &figure.shape, (vec3){0, 0.55f, 0}, (vec3){0, 1, 0}, 0.24f, 48);
    weight_table table = bind_scene(job, &figure);
    float last = 0;
    for (int step = -12; step <= 12; step++) {
        float angle = SN_PI / 24 * (float)step;
        uint32_t v = table_nearest(&table, (vec3){0.24f * sinf(angle), 0.7f, 0.24f * cosf(angle)},
                                   figure.body_count, table.vertex_count);
        float left = table_weight(&table, v, "leftUpperLeg");
        assert_between(left - last, -0.03, 0.2);
        if (step == 0)
            assert_near(left, table_weight(&table, v, "rightUpperLeg"), 0.02);
        last = left;
    }
    assert_at_least(last, 0.7);
    assert_near(table_weight_at(&table, (vec3){0.04f, 0.62f, 0}, "rightUpperLeg"), 0, 0.03);
}

JOB_TEST(a_sword_and_its_gem_go_with_the_hand_however_near_the_head) {
    scene figure = mannequin(job);
    shape_add_capsule(job, &figure.shape, (vec3){0.84f, 1.4f, 0.06f}, (vec3){0.2f, 1.9f, 0.2f},
                      0.015f, 8);
    shape_add_sphere(job, &figure.shape, (vec3){0.18f, 1.915f, 0.2f}, 0.02f, 8);
    weight_table table = bind_scene(job, &figure);
    assert_rigid(&table, figure.body_count, table.vertex_count, "leftHand");
}

JOB_TEST(the_parts_of_a_prop_stay_together_whichever_finger_they_touch) {
    enum { LEFT_HAND = 7, JOINTS = 17 };
    scene figure = mannequin(job);
    shape_add_capsule(job, &figure.shape, (vec3){0.89f, 1.4f, 0}, (vec3){1.05f, 1.4f, 0}, 0.015f,
                      8);
    uint32_t finger_end = (uint32_t)figure.shape.positions.count;
    /* A barrel from the fist, and a drum between it and the tip of the finger. */
    shape_add_capsule(job, &figure.shape, (vec3){0.82f, 1.4f, 0.04f}, (vec3){1.5f, 1.4f, 0.3f},
                      0.015f, 8);
    shape_add_sphere(job, &figure.shape, (vec3){1.f, 1.4f, 0.05f}, 0.055f, 12);
    test_joint joints[JOINTS + 2] = {[JOINTS] = {"leftIndexProximal", LEFT_HAND, {0.91f, 1.4f, 0}}};
    memcpy(joints, mannequin_joints, JOINTS * sizeof *joints);
    sinew_skeleton skeleton = skeleton_from_joints(job, joints);
    skeleton.joints[JOINTS].has_tail = true;
    skeleton.joints[JOINTS].tail = (vec3){0.14f, 0, 0};
    weight_table table = bind_shape(job, &figure.shape, &skeleton, NULL);
    assert_rigid(&table, finger_end, table.vertex_count, "leftHand");
    assert_at_least(table_weight_at(&table, (vec3){1.07f, 1.4f, 0}, "leftIndexProximal"), 0.9);
}

JOB_TEST(a_hat_goes_with_the_head_and_long_hair_lies_on_the_back) {
    scene figure = mannequin(job);
    shape_add_torus(job, &figure.shape, (vec3){0, 1.74f, 0.01f}, 0.13f, 0.04f, 8);
    uint32_t hat_end = (uint32_t)figure.shape.positions.count;
    shape_add_capsule(job, &figure.shape, (vec3){0, 1.66f, -0.1f}, (vec3){0, 1.25f, -0.165f}, 0.02f,
                      8);
    weight_table table = bind_scene(job, &figure);
    assert_rigid(&table, figure.body_count, hat_end, "head");
    assert_at_least(table_weight_at(&table, (vec3){0, 1.66f, -0.12f}, "head"), 0.9);
    assert_at_most(table_weight_at(&table, (vec3){0, 1.27f, -0.185f}, "head"), 0.1);
}

JOB_TEST(a_buckle_does_not_bend_and_stays_on_its_skin) {
    scene figure = mannequin(job);
    shape_add_box(job, &figure.shape, (box3){{-0.03f, 1.07f, 0.135f}, {0.03f, 1.13f, 0.15f}}, 3);
    weight_table table = bind_scene(job, &figure);
    for (uint32_t v = figure.body_count; v < table.vertex_count; v++)
        assert_near(table_difference(&table, v, &table, figure.body_count), 0, 1e-6);
    assert_near(table_weight(&table, figure.body_count, "spine"),
                table_weight_at(&table, (vec3){0.04f, 1.1f, 0.12f}, "spine"), 0.15);
}

JOB_TEST(specks_and_inner_shells_do_no_harm) {
    scene bare = mannequin(job), dirty = mannequin(job);
    shape_add_sphere(job, &dirty.shape, (vec3){0, 1.25f, 0.03f}, 0.08f, 12);
    shape_add_sphere(job, &dirty.shape, (vec3){0.11f, 0.5f, 0}, 0.03f, 12);
    shape_add_sphere(job, &dirty.shape, (vec3){30, 5, 0}, 0.002f, 4);
    weight_table before = bind_scene(job, &bare), after = bind_scene(job, &dirty);
    for (uint32_t v = 0; v < bare.body_count; v++)
        assert_at_most(table_difference(&before, v, &after, v), 0.03);
}

JOB_TEST(a_robots_plates_move_rigidly) {
    test_shape robot = {0};
    uint32_t ends[4] = {0};
    for (int part = 0; part < 3; part++) {
        float y = (float)part, half = 0.2f - 0.03f * y;
        shape_add_box(job, &robot, (box3){{-half, y - 0.15f, -half}, {half, y + 1.15f, half}}, 6);
        ends[part + 1] = (uint32_t)robot.positions.count;
    }
    const test_joint joints[] = {
        {"a", -1, {0, 0, 0}}, {"b", 0, {0, 1, 0}}, {"c", 1, {0, 2, 0}}, {0}};
    sinew_skeleton skeleton = skeleton_from_joints(job, joints);
    weight_table table = bind_shape(job, &robot, &skeleton, NULL);
    for (int part = 0; part < 3; part++)
        assert_rigid(&table, ends[part], ends[part + 1], joints[part].name);
}

JOB_TEST(trousers_with_a_lining_and_no_leg_inside_still_bend_at_the_knee) {
    /* A torus, drawn out along its hole, is a tube with two walls. */
    test_shape shape = {0};
    shape_add_torus(job, &shape, (vec3){0, 0, 0}, 0.1f, 0.02f, 24);
    shape_transform(&shape, (sinew_transform){{0, 0.5f, 0}, quat_identity(), {1, 22, 1}});
    uint32_t trouser_count = (uint32_t)shape.positions.count;
    shape_add_sphere(job, &shape, (vec3){0, 1, 0}, 0.15f, 12);
    shape_add_sphere(job, &shape, (vec3){0, 0.04f, 0}, 0.12f, 12);
    sinew_skeleton skeleton = skeleton_from_joints(
        job,
        (test_joint[]){{"a", -1, {0, 1, 0}}, {"b", 0, {0, 0.5f, 0}}, {"c", 1, {0, 0.08f, 0}}, {0}});
    weight_table table = bind_shape(job, &shape, &skeleton, NULL);
    assert_at_least(
        table_weight(&table, table_nearest(&table, (vec3){0.12f, 0.3f, 0}, 0, trouser_count), "b"),
        0.8);
}

JOB_TEST(a_hand_fused_with_the_thigh_drags_no_more_than_the_seam) {
    test_shape shape = {0};
    test_limb limbs[] = {{{0, 0.3f, 0}, {0, 1.5f, 0}, 0.12f},
                         {{0, 1.45f, 0}, {0.3f, 1.45f, 0}, 0.04f},
                         {{0.3f, 1.45f, 0}, {0.3f, 1.1f, 0}, 0.04f},
                         {{0.3f, 1.1f, 0}, {0.14f, 0.8f, 0}, 0.035f},
                         {{0.14f, 0.8f, 0}, {0.14f, 0.68f, 0}, 0.03f}};
    shape_add_limbs(job, &shape, limbs, 5, 0.018f);
    sinew_skeleton skeleton =
        skeleton_from_joints(job, (test_joint[]){{"hips", -1, {0, 1, 0}},
                                                 {"leftUpperLeg", 0, {0, 0.95f, 0}},
                                                 {"spine", 0, {0, 1.15f, 0}},
                                                 {"leftShoulder", 2, {0, 1.45f, 0}},
                                                 {"leftUpperArm", 3, {0.3f, 1.45f, 0}},
                                                 {"leftLowerArm", 4, {0.3f, 1.1f, 0}},
                                                 {"leftHand", 5, {0.15f, 0.82f, 0}},
                                                 {"leftLowerLeg", 1, {0, 0.4f, 0}},
                                                 {0}});
    skeleton.joints[6].has_tail = true;
    skeleton.joints[6].tail = (vec3){-0.01f, -0.14f, 0};
    weight_table table = bind_shape(job, &shape, &skeleton, NULL);
    assert_at_least(table_weight_at(&table, (vec3){0.17f, 0.72f, 0}, "leftHand"), 0.97);
    assert_at_most(table_weight_at(&table, (vec3){0.09f, 0.72f, 0.08f}, "leftHand"), 0.03);
}

static void destroy_character(void *character) { sinew_character_destroy(character); }
static void destroy_skeleton(void *skeleton) { sinew_skeleton_destroy(skeleton); }

static weight_table bind_sample(sn_job *job, sample_options kind, const sinew_context *context,
                                const sinew_bind_options *options) {
    sinew_character *character = sample_character(&kind), *bound;
    sinew_skeleton *skeleton = sample_skeleton(&kind);
    sn_defer(job, destroy_character, character);
    sn_defer(job, destroy_skeleton, skeleton);
    sinew_error error;
    assert_ok(sinew_bind(context, character, skeleton, options, &bound, &error), &error);
    return table_of(job, bound);
}

JOB_TEST(the_chin_turns_with_the_head) {
    weight_table table = bind_sample(job, (sample_options){.bare = true}, NULL, NULL);
    vec3 joint = sample_joint(NULL, "head");
    int on_jaw = 0;
    for (uint32_t v = 0; v < table.vertex_count; v++) {
        vec3 offset = vec3_sub(table.positions[v], joint);
        if (offset.y < 0 && offset.y > -0.06f && offset.z > 0.08f) {
            assert_at_least(table_weight(&table, v, "head"), 0.9);
            on_jaw++;
        }
    }
    assert_at_least(on_jaw, 10);
}

JOB_TEST(a_finger_takes_nothing_from_its_neighbours_or_the_thigh) {
    weight_table table = bind_sample(job, (sample_options){.arms = SAMPLE_ARMS_DOWN}, NULL, NULL);
    int on_finger = 0;
    for (uint32_t v = 0; v < table.vertex_count; v++) {
        float middle = table_weight(&table, v, "leftMiddleIntermediate") +
                       table_weight(&table, v, "leftMiddleDistal");
        if (middle < 0.5f)
            continue;
        on_finger++;
        assert_at_least(middle + table_weight(&table, v, "leftMiddleProximal"), 0.99);
    }
    assert_at_least(on_finger, 10);
    for (uint32_t v = 0; v < table.vertex_count; v++)
        if (table_weight(&table, v, "leftUpperLeg") > 0)
            assert_near(table_weight(&table, v, "leftHand"), 0, 0);
}

JOB_TEST(every_joint_of_our_own_moves_a_vertex_of_a_coarse_mesh) {
    test_shape box = {0};
    shape_add_box(job, &box, (box3){{-0.9f, 0, -0.2f}, {0.9f, 1.8f, 0.2f}}, 4);
    sinew_skeleton *skeleton = sample_skeleton(NULL);
    sn_defer(job, destroy_skeleton, skeleton);
    for (int weighting = SINEW_WEIGHTS_AUTO; weighting <= SINEW_WEIGHTS_GEODESIC; weighting++) {
        sinew_bind_options options = SINEW_INIT(sinew_bind_options);
        options.weighting = weighting;
        weight_table table = bind_shape(job, &box, skeleton, &options);
        for (int j = 0; j < skeleton->joint_count; j++)
            if (skeleton->joints[j].deforms)
                assert_at_least(table_largest(&table, skeleton->joints[j].name), 0.01);
        /* The box's faces have vertices of their own, and its seams must stay shut. */
        for (uint32_t v = 0; v < table.vertex_count; v++)
            assert_near(table_difference(&table, v, &table,
                                         table_nearest(&table, table.positions[v], 0, v + 1)),
                        0, 0);
    }
}

JOB_TEST(symmetric_characters_get_symmetric_weights) {
    /* The boxes' diagonals all lean one way. */
    test_shape shape = {0};
    shape_add_box(job, &shape, (box3){{-1, -0.3f, -0.2f}, {1, 0.5f, 0.2f}}, 7);
    for (size_t v = 0; v < shape.positions.count; v++) {
        vec3 *p = &shape.positions.items[v];
        p->z += 0.1f * p->x * p->x * p->y;
    }
    sinew_skeleton skeleton = skeleton_from_joints(job, (test_joint[]){{"a", -1, {0, -0.2f, 0}},
                                                                       {"b", 0, {0.3f, 0.2f, 0}},
                                                                       {"c", 0, {-0.3f, 0.2f, 0}},
                                                                       {0}});
    weight_table table = bind_shape(job, &shape, &skeleton, NULL);
    for (uint32_t v = 0; v < table.vertex_count; v++) {
        vec3 image = vec3_mul(table.positions[v], (vec3){-1, 1, 1});
        assert_near(table_weight(&table, v, "b"), table_weight_at(&table, image, "c"), 1e-4);
    }
}

JOB_TEST(thighs_that_touch_are_not_taken_for_their_mirror_images) {
    test_shape shape = {0};
    shape_add_capsule(job, &shape, (vec3){0.1f, 0.9f, 0}, (vec3){0.1f, 0.1f, 0}, 0.1f, 24);
    uint32_t left_count = (uint32_t)shape.positions.count;
    shape_add_capsule(job, &shape, (vec3){-0.1f, 0.9f, 0}, (vec3){-0.1f, 0.1f, 0}, 0.098f, 17);
    shape_add_sphere(job, &shape, (vec3){0, 1.1f, 0}, 0.2f, 12);
    sinew_skeleton skeleton =
        skeleton_from_joints(job, (test_joint[]){{"hips", -1, {0, 1.1f, 0}},
                                                 {"leftUpperLeg", 0, {0.1f, 0.9f, 0}},
                                                 {"leftLowerLeg", 1, {0.1f, 0.5f, 0}},
                                                 {"rightUpperLeg", 0, {-0.1f, 0.9f, 0}},
                                                 {"rightLowerLeg", 3, {-0.1f, 0.5f, 0}},
                                                 {0}});
    weight_table table = bind_shape(job, &shape, &skeleton, NULL);
    for (uint32_t v = 0; v < left_count; v++)
        if (table.positions[v].y < 0.6f)
            assert_near(table_weight(&table, v, "rightUpperLeg") +
                            table_weight(&table, v, "rightLowerLeg"),
                        0, 0.01);
}

JOB_TEST(a_dense_mesh_gets_the_weights_of_a_light_one_for_any_thread_count) {
    sinew_context one = SINEW_INIT(sinew_context), seven = one;
    one.thread_count = 1;
    seven.thread_count = 7;
    weight_table light = bind_sample(job, (sample_options){.bare = true}, NULL, NULL);
    sample_options kind = {.bare = true, .detail = 1.5f};
    weight_table dense = bind_sample(job, kind, &one, NULL);
    weight_table again = bind_sample(job, kind, &seven, NULL);
    assert_memory_equal(dense.values, again.values,
                        sizeof(float) * dense.vertex_count * dense.joint_count);
    float sum = 0;
    int samples = 0;
    for (uint32_t v = 0; v < light.vertex_count; v += 41, samples++)
        sum += table_difference(&light, v, &dense,
                                table_nearest(&dense, light.positions[v], 0, dense.vertex_count));
    assert_at_most(sum / (float)samples, 0.1);
}

static weight_table transfer(sn_job *job, const test_shape *shape, const weight_table *source) {
    sinew_character *bound;
    sinew_error error;
    assert_ok(
        sinew_bind_from(NULL, shape_character(job, shape), source->character, NULL, &bound, &error),
        &error);
    return table_of(job, bound);
}

JOB_TEST(a_transfer_to_the_same_mesh_changes_nothing) {
    scene figure = mannequin(job);
    weight_table body = bind_scene(job, &figure), copy = transfer(job, &figure.shape, &body);
    for (uint32_t v = 0; v < body.vertex_count; v++)
        assert_at_most(table_difference(&body, v, &copy, v), 5e-3);
}

JOB_TEST(a_transfer_fills_in_smoothly_where_nothing_lies_near) {
    scene figure = mannequin(job);
    weight_table body = bind_scene(job, &figure);
    test_shape skirt = {0};
    shape_add_tube(job, &skirt, (vec3){0, 0.55f, 0}, (vec3){0, 0.85f, 0}, 0.19f, 64);
    weight_table table = transfer(job, &skirt, &body);
    assert_at_least(table_weight_at(&table, (vec3){0.19f, 0.7f, 0}, "leftUpperLeg"), 0.9);
    assert_near(table_weight_at(&table, (vec3){0, 0.7f, 0.19f}, "leftUpperLeg"), 0.47, 0.08);
    /* The nearest point alone would jump from one leg to the other, by 2. */
    for (size_t i = 0; i < skirt.indices.count; i += 3)
        assert_at_most(
            table_difference(&table, skirt.indices.items[i], &table, skirt.indices.items[i + 1]),
            0.3);
}

JOB_TEST(a_transfer_refuses_a_mesh_in_other_units) {
    scene figure = mannequin(job);
    weight_table body = bind_scene(job, &figure);
    test_shape belt = {0};
    shape_add_torus(job, &belt, (vec3){0, 100, 0}, 15, 1, 8);
    sinew_character *bound;
    sinew_error error;
    assert_int_equal(
        sinew_bind_from(NULL, shape_character(job, &belt), body.character, NULL, &bound, &error),
        SINEW_ERROR_DATA);
    assert_non_null(strstr(error.message, "same units"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(clothes_keep_up_with_the_skin_under_them),
        cmocka_unit_test(a_belt_follows_the_waist_and_leaves_it_as_it_was),
        cmocka_unit_test(a_band_below_the_knee_goes_with_the_shin),
        cmocka_unit_test(skin_that_ends_under_a_sleeve_of_its_own_shell_stays_under_it),
        cmocka_unit_test(a_skirt_blends_between_the_legs),
        cmocka_unit_test(a_sword_and_its_gem_go_with_the_hand_however_near_the_head),
        cmocka_unit_test(the_parts_of_a_prop_stay_together_whichever_finger_they_touch),
        cmocka_unit_test(a_hat_goes_with_the_head_and_long_hair_lies_on_the_back),
        cmocka_unit_test(a_buckle_does_not_bend_and_stays_on_its_skin),
        cmocka_unit_test(specks_and_inner_shells_do_no_harm),
        cmocka_unit_test(a_robots_plates_move_rigidly),
        cmocka_unit_test(trousers_with_a_lining_and_no_leg_inside_still_bend_at_the_knee),
        cmocka_unit_test(a_hand_fused_with_the_thigh_drags_no_more_than_the_seam),
        cmocka_unit_test(the_chin_turns_with_the_head),
        cmocka_unit_test(a_finger_takes_nothing_from_its_neighbours_or_the_thigh),
        cmocka_unit_test(every_joint_of_our_own_moves_a_vertex_of_a_coarse_mesh),
        cmocka_unit_test(symmetric_characters_get_symmetric_weights),
        cmocka_unit_test(thighs_that_touch_are_not_taken_for_their_mirror_images),
        cmocka_unit_test(a_dense_mesh_gets_the_weights_of_a_light_one_for_any_thread_count),
        cmocka_unit_test(a_transfer_to_the_same_mesh_changes_nothing),
        cmocka_unit_test(a_transfer_fills_in_smoothly_where_nothing_lies_near),
        cmocka_unit_test(a_transfer_refuses_a_mesh_in_other_units),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
