/* The sample characters are what other tests take them for. */
#include "support/check.h"

#include "model/humanoid.h"
#include "sample.h"
#include "skin/inspect.h"

static void destroy_character(void *character) { sinew_character_destroy(character); }
static void destroy_skeleton(void *skeleton) { sinew_skeleton_destroy(skeleton); }

static sn_figure figure_of(sn_job *job, sample_options options) {
    sinew_character *character = sample_character(&options);
    assert_non_null(character);
    sn_defer(job, destroy_character, character);
    return sn_figure_build(job, character, NULL);
}

static const sinew_skeleton *skeleton_of(sn_job *job, sample_options options) {
    sinew_skeleton *skeleton = sample_skeleton(&options);
    assert_non_null(skeleton);
    sn_defer(job, destroy_skeleton, skeleton);
    return skeleton;
}

/* The solid angle of the surface, in whole spheres: 1 inside, 0 outside. */
static double winding_number(const sn_figure *figure, vec3 point) {
    double sum = 0;
    for (size_t t = 0; t < figure->triangle_count; t++) {
        const uint32_t *v = &figure->triangles[3 * t];
        vec3 a = vec3_direction(point, figure->positions[v[0]]),
             b = vec3_direction(point, figure->positions[v[1]]),
             c = vec3_direction(point, figure->positions[v[2]]);
        sum += atan2f(vec3_dot(a, vec3_cross(b, c)),
                      1 + vec3_dot(a, b) + vec3_dot(b, c) + vec3_dot(c, a));
    }
    return sum / (2 * SN_PI);
}

JOB_TEST(each_body_is_a_sphere_around_its_joints) {
    const sample_options all[] = {{.bare = true},
                                  {.arms = SAMPLE_T_POSE, .bare = true},
                                  {.arms = SAMPLE_ARMS_DOWN, .bare = true},
                                  {.kind = SAMPLE_CARTOON, .bare = true},
                                  {.kind = SAMPLE_ANIMAL, .bare = true}};
    for (size_t i = 0; i < SN_COUNT(all); i++) {
        sn_figure figure = figure_of(job, all[i]);
        sn_draft welded;
        sinew_surface_facts facts = sn_inspect_surface(job, &figure, &welded);
        assert_between(figure.vertex_count, 12000, 17000);
        assert_int_equal(facts.places, figure.vertex_count);
        assert_int_equal(facts.pieces, 1);
        assert_int_equal(facts.open_edges + facts.non_manifold_edges + facts.flipped_triangles +
                             facts.degenerate_triangles,
                         0);
        assert_int_equal(figure.vertex_count - figure.triangle_count / 2, 2); /* no tunnels */
        assert_near(facts.low.y, 0, 0.002);
        assert_near(facts.low.x, -facts.high.x, 1e-4);

        const sinew_skeleton *skeleton = skeleton_of(job, all[i]);
        const affine *world = sn_skeleton_rest_world(job, skeleton);
        for (int j = 0; j < skeleton->joint_count; j++) {
            assert_vec3_near(world[j].origin, sample_joint(&all[i], skeleton->joints[j].name),
                             1e-5);
            assert_near(winding_number(&figure, world[j].origin), 1, 0.01);
        }
    }
}

JOB_TEST(the_human_has_every_vrm_joint_and_fingers_apart) {
    sn_figure figure = figure_of(job, (sample_options){.bare = true});
    const sinew_skeleton *skeleton = skeleton_of(job, (sample_options){0});
    assert_int_equal(skeleton->joint_count, SN_HUMANOID_JOINTS);
    for (int j = 0; j < SN_HUMANOID_JOINTS; j++)
        assert_true(sinew_skeleton_find_joint(skeleton, sn_humanoid_name(job, j, SN_VRM)) >= 0);
    for (int finger = 0; finger + 1 < SN_FINGERS; finger++) {
        vec3 own =
            sample_joint(NULL, sn_humanoid_name(job, sn_finger_joint(SN_LEFT, finger, 1), SN_VRM));
        vec3 next = sample_joint(
            NULL, sn_humanoid_name(job, sn_finger_joint(SN_LEFT, finger + 1, 1), SN_VRM));
        assert_near(winding_number(&figure, vec3_lerp(own, next, 0.5f)), 0, 0.01);
    }
    assert_near(box3_around(figure.positions, figure.vertex_count).high.y, 1.76, 0.02);
    assert_true(sample_joint(NULL, "leftHand").x > 0);
    assert_true(sample_joint(NULL, "leftToes").z > sample_joint(NULL, "leftFoot").z);
}

JOB_TEST(vertices_grow_with_the_square_of_the_detail) {
    sn_figure coarse = figure_of(job, (sample_options){.detail = 0.6f, .bare = true});
    sn_figure fine = figure_of(job, (sample_options){.detail = 1.2f, .bare = true});
    assert_near((double)fine.vertex_count / coarse.vertex_count, 4, 0.5);
}

JOB_TEST(coarse_bodies_stay_in_one_closed_piece) {
    for (int step = 0; step < 8; step++) {
        sample_options options = {.kind = step % 2 ? SAMPLE_CARTOON : SAMPLE_HUMAN,
                                  .detail = 0.25f + 0.05f * (float)step,
                                  .bare = true};
        sn_figure figure = figure_of(job, options);
        sn_draft welded;
        sinew_surface_facts facts = sn_inspect_surface(job, &figure, &welded);
        assert_int_equal(facts.pieces, 1);
        assert_int_equal(facts.open_edges + facts.non_manifold_edges + facts.flipped_triangles, 0);
    }
}

TEST(wrong_options_give_nothing) {
    assert_null(sample_character(&(sample_options){.detail = 100}));
    assert_null(sample_skeleton(&(sample_options){.kind = (sample_kind)7}));
    assert_true(isnan(sample_joint(NULL, "tail1").x));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_body_is_a_sphere_around_its_joints),
        cmocka_unit_test(the_human_has_every_vrm_joint_and_fingers_apart),
        cmocka_unit_test(vertices_grow_with_the_square_of_the_detail),
        cmocka_unit_test(coarse_bodies_stay_in_one_closed_piece),
        cmocka_unit_test(wrong_options_give_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
