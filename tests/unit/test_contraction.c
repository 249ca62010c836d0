/* Contraction finds the axes of shapes whose axes are known. */
#include "scenes/shapes.h"
#include "skeleton/contraction/contraction.h"
#include "support/check.h"

static const vec3 ORIGIN = {0, 0, 0};

/* In the shape's own space. */
static sn_curve contracted(sn_job *job, const test_shape *shape, int point_count) {
    sn_surface surface = shape_surface(job, shape);
    sn_curve curve = sn_contract(job, &surface, point_count);
    for (int n = 0; n < curve.count; n++) {
        assert_true(n == 0 ? curve.nodes[n].parent == -1 : curve.nodes[n].parent < n);
        curve.nodes[n].position = sn_surface_to_model(&surface, curve.nodes[n].position);
        curve.nodes[n].radius *= surface.size;
    }
    return curve;
}

static int count_ends(sn_job *job, const sn_curve *curve) {
    const int *children = sn_curve_child_counts(job, curve);
    int ends = 0;
    for (int n = 0; n < curve->count; n++)
        ends += children[n] + (n > 0) == 1;
    return ends;
}

static float distance_to_nodes(const sn_curve *curve, vec3 point) {
    return vec3_distance(curve->nodes[sn_curve_nearest(curve, point)].position, point);
}

JOB_TEST(a_star_has_a_branch_in_each_limb_and_its_root_in_the_middle) {
    test_shape star = {0};
    shape_add_star(job, &star, 5, 0.05f);
    sn_curve curve = contracted(job, &star, 0);
    assert_int_equal(count_ends(job, &curve), 5);
    assert_vec3_near(curve.nodes[0].position, ORIGIN, 0.1);
    for (int n = 1; n < curve.count; n++) {
        vec3 at = curve.nodes[n].position;
        float off_axis = INFINITY;
        for (int limb = 0; limb < 5; limb++)
            off_axis = sn_min(
                off_axis,
                vec3_distance(at, sn_nearest_on_segment(at, ORIGIN, shape_star_tip(limb, 5))));
        assert_at_most(off_axis, 0.06);
    }
    for (int limb = 0; limb < 5; limb++)
        assert_at_most(distance_to_nodes(&curve, shape_star_tip(limb, 5)), 0.12);
}

JOB_TEST(three_control_points_are_the_ends_and_the_bend) {
    const test_limb arm[] = {{ORIGIN, {1, 0, 0}, 0.1f}, {{1, 0, 0}, {1.3f, 1.4f, 0}, 0.1f}};
    test_shape shape = {0};
    shape_add_limbs(job, &shape, arm, 2, 0.04f);
    sn_curve curve = contracted(job, &shape, 3);
    assert_int_equal(curve.count, 3);
    assert_at_most(distance_to_nodes(&curve, arm[0].from), 0.12);
    assert_at_most(distance_to_nodes(&curve, arm[0].to), 0.12);
    assert_at_most(distance_to_nodes(&curve, arm[1].to), 0.12);
}

/* Open tubes of six sides, one over the other, and a closed part that only comes near. */
JOB_TEST(open_layered_and_loose_parts_give_one_line) {
    test_shape shape = {0};
    shape_add_tube(job, &shape, ORIGIN, (vec3){0, 2, 0}, 0.15f, 6);
    shape_add_tube(job, &shape, (vec3){0, 0.5f, 0}, (vec3){0, 1.5f, 0}, 0.16f, 6);
    shape_add_capsule(job, &shape, (vec3){0, 2.18f, 0}, (vec3){0, 3, 0}, 0.15f, 8);
    sn_curve curve = contracted(job, &shape, 0);
    assert_int_equal(count_ends(job, &curve), 2);
    for (int n = 0; n < curve.count; n++)
        assert_at_most(vec3_length(vec3_reject(curve.nodes[n].position, vec3_axis(1))), 0.07);
    assert_near(curve.nodes[sn_curve_nearest(&curve, (vec3){0, 1, 0})].radius, 0.14, 0.03);
    assert_at_most(distance_to_nodes(&curve, ORIGIN), 0.3);
}

JOB_TEST(a_ring_is_opened) {
    test_shape shape = {0};
    shape_add_torus(job, &shape, ORIGIN, 1, 0.15f, 12);
    sn_curve curve = contracted(job, &shape, 0);
    assert_int_equal(count_ends(job, &curve), 2);
    for (int n = 0; n < curve.count; n++)
        assert_near(vec3_length(curve.nodes[n].position), 1, 0.07);
}

JOB_TEST(even_a_ball_gets_as_many_points_as_are_wanted) {
    test_shape shape = {0};
    shape_add_sphere(job, &shape, ORIGIN, 1, 16);
    sn_curve curve = contracted(job, &shape, 40);
    assert_int_equal(curve.count, 40);
    for (int n = 0; n < curve.count; n++)
        assert_at_most(vec3_length(curve.nodes[n].position), 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_star_has_a_branch_in_each_limb_and_its_root_in_the_middle),
        cmocka_unit_test(three_control_points_are_the_ends_and_the_bend),
        cmocka_unit_test(open_layered_and_loose_parts_give_one_line),
        cmocka_unit_test(a_ring_is_opened),
        cmocka_unit_test(even_a_ball_gets_as_many_points_as_are_wanted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
