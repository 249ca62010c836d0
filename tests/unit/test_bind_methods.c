/* Every segmentation and weighting: the papers' formulas, and what holds for all of them. */
#include "scenes/mannequin.h"
#include "scenes/random.h"
#include "support/check.h"

#include <string.h>

static const float RADIUS = 0.2f;

/* A straight limb along Y with joints at 0, 1 and 2, and its end at 3. */
static weight_table bind_limb(sn_job *job, sinew_bind_options options) {
    test_shape limb = {0};
    shape_add_capsule(job, &limb, (vec3){0, 0, 0}, (vec3){0, 3, 0}, RADIUS, 32);
    sinew_skeleton skeleton = skeleton_from_joints(
        job, (test_joint[]){{"a", -1, {0, 0, 0}}, {"b", 0, {0, 1, 0}}, {"c", 1, {0, 2, 0}}, {0}});
    for (int j = 0; j < 3; j++) {
        skeleton.joints[j].has_tail = true;
        skeleton.joints[j].tail = (vec3){0, 1, 0};
    }
    options.struct_size = sizeof options;
    return bind_shape(job, &limb, &skeleton, &options);
}

/* The length of limb over which a joint shares vertices with its parent. */
static float blend_length(const weight_table *table, const char *parent, const char *joint) {
    box3 blended = box3_empty();
    for (uint32_t v = 0; v < table->vertex_count; v++)
        if (table_weight(table, v, parent) > 0 && table_weight(table, v, joint) > 0)
            blended = box3_include(blended, table->positions[v]);
    return sn_max(box3_size(blended).y, 0);
}

JOB_TEST(every_segmentation_cuts_a_straight_limb_at_its_joints) {
    for (int method = SINEW_SEGMENT_AUTO; method <= SINEW_SEGMENT_PLANES; method++) {
        weight_table table = bind_limb(
            job, (sinew_bind_options){.segmentation = method, .weighting = SINEW_WEIGHTS_RIGID});
        for (uint32_t v = 0; v < table.vertex_count; v++) {
            float y = table.positions[v].y;
            if (fabsf(y - 1) > 0.01f && fabsf(y - 2) > 0.01f)
                assert_near(table_weight(&table, v, y < 1 ? "a" : y < 2 ? "b" : "c"), 1, 0);
        }
    }
}

JOB_TEST(only_the_nearest_bone_reaches_across_a_gap) {
    /* A thin arm hangs beside a thick trunk, whose flank is nearer to the arm's bone. */
    test_shape shape = {0};
    test_limb limbs[] = {{{0, 0, 0}, {0, 1.4f, 0}, 0.4f},
                         {{0, 1.5f, 0}, {0.6f, 1.5f, 0}, 0.1f},
                         {{0.6f, 1.5f, 0}, {0.6f, 0.2f, 0}, 0.1f}};
    shape_add_limbs(job, &shape, limbs, 3, 0.05f);
    sinew_skeleton skeleton = skeleton_from_joints(job, (test_joint[]){{"trunk", -1, {0, 0, 0}},
                                                                       {"top", 0, {0, 1.5f, 0}},
                                                                       {"arm", 1, {0.6f, 1.5f, 0}},
                                                                       {"hand", 2, {0.6f, 0.3f, 0}},
                                                                       {0}});
    for (int method = SINEW_SEGMENT_AUTO; method <= SINEW_SEGMENT_PLANES; method++) {
        sinew_bind_options options = SINEW_INIT(sinew_bind_options);
        options.segmentation = method;
        options.weighting = SINEW_WEIGHTS_RIGID;
        weight_table table = bind_shape(job, &shape, &skeleton, &options);
        const char *wanted = method == SINEW_SEGMENT_NEAREST ? "arm" : "trunk";
        assert_near(table_weight_at(&table, (vec3){0.4f, 0.7f, 0}, wanted), 1, 0);
        assert_near(table_weight_at(&table, (vec3){0.5f, 0.7f, 0}, "arm"), 1, 0);
    }
}

JOB_TEST(planes_take_the_shortest_cut) {
    /* The bones bend in a straight limb, so the plane that halves their angle is not the shortest.
     */
    test_shape limb = {0};
    shape_add_capsule(job, &limb, (vec3){0, 0, 0}, (vec3){0, 2, 0}, 0.5f, 64);
    sinew_skeleton skeleton =
        skeleton_from_joints(job, (test_joint[]){{"a", -1, {0, 0, 0}}, {"b", 0, {0, 1, 0}}, {0}});
    skeleton.joints[1].has_tail = true;
    skeleton.joints[1].tail = (vec3){0.35f, 0.2f, 0};
    sinew_bind_options options = SINEW_INIT(sinew_bind_options);
    options.segmentation = SINEW_SEGMENT_PLANES;
    options.weighting = SINEW_WEIGHTS_RIGID;
    weight_table table = bind_shape(job, &limb, &skeleton, &options);
    for (uint32_t v = 0; v < table.vertex_count; v++)
        if (fabsf(table.positions[v].y - 1) > 0.03f)
            assert_near(table_weight(&table, v, "b"), table.positions[v].y > 1, 0);
}

static float bell(float delta, float width) {
    return 1.3f * expf(-sn_square(delta - 0.5f) / (2 * sn_square(width)));
}

JOB_TEST(gaussian_weights_follow_the_formula) {
    const float widths[] = {0.25f, 0.6f};
    for (int i = 0; i < 2; i++) {
        weight_table table =
            bind_limb(job, (sinew_bind_options){.weighting = SINEW_WEIGHTS_GAUSSIAN,
                                                .gaussian_width = widths[i]});
        for (uint32_t v = 0; v < table.vertex_count; v++) {
            float y = table.positions[v].y, c = widths[i];
            if (y > 1.01f && y < 1.99f)
                assert_near(table_weight(&table, v, "b"),
                            bell(y - 1, c) / (bell(y, c) + bell(y - 1, c) + bell(y - 2, c)), 1e-4);
        }
    }
}

JOB_TEST(gaussian_depth_bounds_the_reach_along_the_hierarchy) {
    sinew_bind_options options = {.weighting = SINEW_WEIGHTS_GAUSSIAN, .gaussian_width = 1};
    weight_table shallow = bind_limb(job, options);
    options.gaussian_depth = 2;
    weight_table deep = bind_limb(job, options);
    assert_near(table_weight_at(&shallow, (vec3){RADIUS, 0.8f, 0}, "c"), 0, 0);
    assert_at_least(table_weight_at(&deep, (vec3){RADIUS, 0.8f, 0}, "c"), 0.05);
}

JOB_TEST(atlas_overlaps_are_k_l_over_pi_to_either_side) {
    const float softnesses[] = {0.25f, 0.5f, 1};
    for (int distance = SINEW_DISTANCE_GEODESIC; distance <= SINEW_DISTANCE_HARMONIC; distance++)
        for (int i = 0; i < 3; i++) {
            weight_table table =
                bind_limb(job, (sinew_bind_options){.weighting = SINEW_WEIGHTS_ATLAS,
                                                    .distance = distance,
                                                    .softness = softnesses[i]});
            float girth = 2 * SN_PI * RADIUS;
            assert_near(blend_length(&table, "a", "b"), 2 * softnesses[i] * girth / SN_PI, 0.06);
        }
}

JOB_TEST(the_cubic_falloff_starts_more_gently_than_the_linear) {
    sinew_bind_options options = {.weighting = SINEW_WEIGHTS_ATLAS, .softness = 1};
    weight_table cubic = bind_limb(job, options);
    options.falloff = SINEW_FALLOFF_LINEAR;
    weight_table linear = bind_limb(job, options);
    vec3 near_the_edge = {RADIUS, 0.7f, 0};
    assert_between(table_weight_at(&cubic, near_the_edge, "b"), 1e-3,
                   table_weight_at(&linear, near_the_edge, "b") / 2);
}

JOB_TEST(softness_widens_all_joints_or_one) {
    const sinew_weighting weightings[] = {SINEW_WEIGHTS_AUTO, SINEW_WEIGHTS_ATLAS};
    for (int i = 0; i < 2; i++) {
        sinew_bind_options options = {.weighting = weightings[i]};
        weight_table usual = bind_limb(job, options);
        options.softness = 0.1f;
        weight_table stiff = bind_limb(job, options);
        options.softness = 0;
        options.soft_joint_count = 1;
        options.soft_joints = (const char *[]){"c"};
        options.soft_joint_values = (float[]){0.1f};
        weight_table mixed = bind_limb(job, options);
        assert_at_most(blend_length(&stiff, "a", "b"), blend_length(&usual, "a", "b") / 3);
        assert_near(blend_length(&mixed, "a", "b"), blend_length(&usual, "a", "b"), 0.05);
        assert_near(blend_length(&mixed, "b", "c"), blend_length(&stiff, "b", "c"), 0.05);
    }
}

JOB_TEST(geodesic_weights_are_inverse_distances_over_the_surface) {
    weight_table table = bind_limb(job, (sinew_bind_options){.weighting = SINEW_WEIGHTS_GEODESIC});
    uint32_t v = table_nearest(&table, (vec3){RADIUS, 0.8f, 0}, 0, table.vertex_count);
    float inverses[3], total = 0;
    for (int b = 0; b < 3; b++)
        total += inverses[b] = 1 / (RADIUS + fabsf(table.positions[v].y - ((float)b + 0.5f)));
    assert_near(table_weight(&table, v, "a"), inverses[0] / total, 0.02);
    assert_near(table_weight(&table, v, "c"), inverses[2] / total, 0.02);
}

static void assert_valid(const weight_table *table, int influences) {
    for (size_t v = 0; v < table->vertex_count; v++) {
        double sum = 0;
        int used = 0;
        for (int j = 0; j < table->joint_count; j++) {
            float value = table->values[v * table->joint_count + j];
            assert_between(value, 0, 1);
            sum += value;
            used += value > 0;
        }
        assert_near(sum, 1, 2e-7 * used);
        assert_between(used, 1, influences);
    }
}

/* A mannequin with a belt and a sleeve, roughened so that no vertex lies on a tie. */
static test_shape rough_figure(sn_job *job, uint64_t seed) {
    test_shape shape = {0};
    shape_add_mannequin(job, &shape, 0.055f);
    shape_add_torus(job, &shape, (vec3){0, 1.05f, 0}, 0.16f, 0.025f, 6);
    shape_add_tube(job, &shape, (vec3){0.25f, 1.4f, 0}, (vec3){0.65f, 1.4f, 0}, 0.08f, 8);
    test_random random = {seed};
    for (size_t v = 0; v < shape.positions.count; v++)
        shape.positions.items[v] =
            vec3_add_scaled(shape.positions.items[v], random_direction(&random), 0.004f);
    return shape;
}

JOB_TEST(all_weights_are_valid_and_ignore_place_turn_and_scale) {
    test_random random = {5};
    for (int combination = 0; combination < 25; combination++) {
        sn_mark mark = sn_scratch_mark(job);
        sinew_bind_options options = SINEW_INIT(sinew_bind_options);
        options.segmentation = combination / 5;
        options.weighting = combination % 5;
        options.distance = combination / 5 % 3;
        options.influences = 8 - combination % 7;
        test_shape shape = rough_figure(job, combination);
        sinew_skeleton skeleton = skeleton_from_joints(job, mannequin_joints);
        weight_table before = bind_shape(job, &shape, &skeleton, &options);

        float scale = powf(10, random_between(&random, -3, 2));
        sinew_transform move = {vec3_scale(random_direction(&random), 3 * scale),
                                random_rotation(&random),
                                {scale, scale, scale}};
        shape_transform(&shape, move);
        skeleton.joints[0].rest = sn_transform_from_affine(affine_mul(
            sn_affine_from_transform(move), sn_affine_from_transform(skeleton.joints[0].rest)));
        weight_table after = bind_shape(job, &shape, &skeleton, &options);

        assert_valid(&before, options.influences);
        assert_valid(&after, options.influences);
        for (uint32_t v = 0; v < before.vertex_count; v++)
            assert_at_most(table_difference(&before, v, &after, v), 2e-3);
        sn_release(job, mark);
    }
}

/* The largest difference between the weights at the two ends of an edge, on a limb whose bones are
   so short that five reach each vertex. */
static float largest_step(sn_job *job, int influences, int around) {
    test_shape limb = {0};
    shape_add_tube(job, &limb, (vec3){0, 0, 0}, (vec3){0, 1, 0}, 0.3f, around);
    test_joint joints[6] = {0};
    for (int j = 0; j < 5; j++)
        joints[j] = (test_joint){"joint", j - 1, {0, 0.2f * (float)j, 0}};
    sinew_skeleton skeleton = skeleton_from_joints(job, joints);
    sinew_bind_options options = SINEW_INIT(sinew_bind_options);
    options.influences = influences;
    options.softness = 1;
    weight_table table = bind_shape(job, &limb, &skeleton, &options);
    assert_valid(&table, influences);
    float largest = 0;
    for (size_t i = 0; i < limb.indices.count; i++) {
        uint32_t a = limb.indices.items[i], b = limb.indices.items[i - i % 3 + (i + 1) % 3];
        largest = sn_max(largest, table_difference(&table, a, &table, b));
    }
    return largest;
}

JOB_TEST(fewer_influences_leave_no_steps) {
    /* A step would stay as high however fine the mesh is; a slope does not. */
    for (int influences = 3; influences <= 4; influences++)
        assert_at_most(largest_step(job, influences, 150), 0.5 * largest_step(job, influences, 50));
}

typedef struct call {
    const sinew_character *character, *source;
    sinew_skeleton skeleton;
    sinew_bind_options options;
    uint16_t *regions;
} call;

static sinew_status run_call(const sinew_context *context, void *arguments, sinew_error *error) {
    const call *c = arguments;
    if (c->regions)
        return sinew_segment(context, c->character, &c->skeleton, &c->options, c->regions, error);
    sinew_character *bound;
    sinew_status status =
        c->source ? sinew_bind_from(context, c->character, c->source, &c->options, &bound, error)
                  : sinew_bind(context, c->character, &c->skeleton, &c->options, &bound, error);
    assert_true((status == SINEW_OK) == (bound != NULL));
    sinew_character_destroy(bound);
    return status;
}

JOB_TEST(calls_fail_cleanly) {
    test_shape shape = {0};
    shape_add_capsule(job, &shape, (vec3){0, 0, 0}, (vec3){0, 2, 0}, 0.3f, 8);
    shape_add_sphere(job, &shape, (vec3){0.35f, 1, 0}, 0.1f, 6);
    call c = {.character = shape_character(job, &shape),
              .skeleton = skeleton_from_joints(
                  job, (test_joint[]){{"a", -1, {0, 0, 0}}, {"b", 0, {0, 1, 0}}, {0}}),
              .options = SINEW_INIT(sinew_bind_options)};
    c.options.distance = SINEW_DISTANCE_HARMONIC;
    for (int method = 0; method < 5; method++) {
        c.options.segmentation = method;
        c.options.weighting = method == 4 ? SINEW_WEIGHTS_ATLAS : method == 3 ? 4 : method;
        check_every_failure(run_call, &c, 60);
    }
    c.source = bind_shape(job, &shape, &c.skeleton, NULL).character;
    check_every_failure(run_call, &c, 60);
    c.regions = SN_NEW(job, uint16_t, shape.positions.count);
    check_every_failure(run_call, &c, 60);
}

JOB_TEST(bad_options_are_named) {
    test_shape shape = {0};
    shape_add_sphere(job, &shape, (vec3){0, 0, 0}, 1, 8);
    call c = {.character = shape_character(job, &shape),
              .skeleton = skeleton_from_joints(job, (test_joint[]){{"a", -1, {0, 0, 0}}, {0}})};
    const struct {
        sinew_bind_options options;
        const char *cause;
    } cases[] = {{{.influences = 9}, "influences"},
                 {{.softness = NAN}, "softness"},
                 {{.weighting = 5}, "weighting"},
                 {{.exclude_count = 1}, "exclude"},
                 {{.exclude_count = 1, .exclude = (const char *[]){"*"}}, "no joint is left"},
                 {{.soft_joint_count = 1,
                   .soft_joints = (const char *[]){"elbow"},
                   .soft_joint_values = (float[]){1}},
                  "no joint 'elbow'"}};
    for (size_t i = 0; i < SN_COUNT(cases); i++) {
        sinew_error error;
        c.options = cases[i].options;
        c.options.struct_size = sizeof c.options;
        assert_int_not_equal(run_call(NULL, &c, &error), SINEW_OK);
        assert_non_null(strstr(error.message, cases[i].cause));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_segmentation_cuts_a_straight_limb_at_its_joints),
        cmocka_unit_test(only_the_nearest_bone_reaches_across_a_gap),
        cmocka_unit_test(planes_take_the_shortest_cut),
        cmocka_unit_test(gaussian_weights_follow_the_formula),
        cmocka_unit_test(gaussian_depth_bounds_the_reach_along_the_hierarchy),
        cmocka_unit_test(atlas_overlaps_are_k_l_over_pi_to_either_side),
        cmocka_unit_test(the_cubic_falloff_starts_more_gently_than_the_linear),
        cmocka_unit_test(softness_widens_all_joints_or_one),
        cmocka_unit_test(geodesic_weights_are_inverse_distances_over_the_surface),
        cmocka_unit_test(all_weights_are_valid_and_ignore_place_turn_and_scale),
        cmocka_unit_test(fewer_influences_leave_no_steps),
        cmocka_unit_test(calls_fail_cleanly),
        cmocka_unit_test(bad_options_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
