/* Solid voxels, and the curve skeletons that are thinned or traced from them. */
#include "scenes/shapes.h"
#include "skeleton/chain.h"
#include "skeleton/shape.h"
#include "skeleton/thinning.h"
#include "skeleton/tracing.h"
#include "support/check.h"

static sn_shape shape_of(sn_job *job, const test_shape *mesh, int resolution) {
    sn_surface surface = shape_surface(job, mesh);
    return sn_shape_build(job, SN_CLONE(job, sn_surface, &surface, 1), resolution);
}

static float radius_at(const sn_shape *shape, vec3 point) {
    return sn_solid_radius(&shape->solid, sn_surface_from_model(shape->surface, point)) *
           shape->surface->size;
}

static int count_ends(sn_job *job, const sn_curve *curve) {
    const int *children = sn_curve_child_counts(job, curve);
    int ends = children[0] == 1;
    for (int n = 1; n < curve->count; n++)
        ends += children[n] == 0;
    return ends;
}

static float distance_to_curve(const sn_shape *shape, const sn_curve *curve, vec3 point) {
    vec3 nearest =
        curve->nodes[sn_curve_nearest(curve, sn_surface_from_model(shape->surface, point))]
            .position;
    return vec3_distance(sn_surface_to_model(shape->surface, nearest), point);
}

JOB_TEST(a_ball_has_its_radius_and_its_section) {
    test_shape mesh = {0};
    shape_add_sphere(job, &mesh, (vec3){3, 0, 0}, 1, 48);
    sn_shape shape = shape_of(job, &mesh, 64);
    assert_near(radius_at(&shape, (vec3){3, 0, 0}), 1, 0.04);
    assert_near(radius_at(&shape, (vec3){3, 0.5f, 0}), 0.5, 0.05);
    assert_near(radius_at(&shape, (vec3){3.9f, 0.9f, 0}), 0, 0);
    sn_section section = sn_solid_section(&shape.solid, (vec3){0.1f, 0.3f, 0}, vec3_axis(1), 2);
    assert_vec3_near(section.centre, ((vec3){0, 0.3f, 0}), 0.01);
    assert_near(section.girth, 0.4, 0.015);
}

JOB_TEST(open_and_overlapping_parts_are_filled_and_gaps_are_not) {
    test_shape mesh = {0};
    shape_add_tube(job, &mesh, (vec3){0, 0, 0}, (vec3){0, 2, 0}, 0.3f, 24);
    shape_add_sphere(job, &mesh, (vec3){0, 2.1f, 0}, 0.5f, 24);
    shape_add_capsule(job, &mesh, (vec3){0.7f, 0, 0}, (vec3){0.7f, 2, 0}, 0.3f, 24);
    sn_shape shape = shape_of(job, &mesh, 96);
    assert_near(radius_at(&shape, (vec3){0, 1, 0}), 0.3, 0.03);
    assert_at_least(radius_at(&shape, (vec3){0, 1.9f, 0}), 0.3);
    assert_near(radius_at(&shape, (vec3){0.35f, 1, 0}), 0, 0.005);
}

JOB_TEST(thinning_keeps_a_ring_closed_and_one_voxel_thin) {
    test_shape mesh = {0};
    shape_add_torus(job, &mesh, (vec3){0, 0, 0}, 1, 0.25f, 16);
    sn_shape shape = shape_of(job, &mesh, 48);
    const bool *left = sn_thin_solid(job, &shape.solid);
    int count = 0, octants = 0;
    for (uint32_t v = 1; v < shape.solid.end; v++) {
        if (!left[v])
            continue;
        int neighbours = 0;
        for (int n = 0; n < 26; n++)
            neighbours += left[sn_solid_neighbour(&shape.solid, v, n)];
        assert_int_equal(neighbours, 2);
        vec3 point = sn_surface_to_model(shape.surface, sn_solid_centre(&shape.solid, v));
        assert_near(vec3_length(point), 1, 0.1);
        octants |= 1 << (int)(3.999f * (atan2f(point.z, point.x) / SN_PI + 1));
        count++;
    }
    assert_int_equal(octants, 255);
    assert_at_most(count, 140);
    sn_curve curve = sn_thinning_curve(job, &shape.solid);
    assert_int_equal(count_ends(job, &curve), 2);
}

JOB_TEST(both_extractors_find_each_limb_of_a_star) {
    for (int limbs = 3; limbs <= 7; limbs += 2) {
        test_shape mesh = {0};
        shape_add_star(job, &mesh, limbs, 0.05f);
        sn_shape shape = shape_of(job, &mesh, 80);
        sn_curve curves[] = {
            sn_thinning_curve(job, &shape.solid),
            sn_trace_curve(job, &shape.solid, sn_trace_root(&shape.solid), SN_WALLS_DEAR)};
        for (int c = 0; c < 2; c++) {
            assert_int_equal(count_ends(job, &curves[c]), limbs);
            for (int limb = 0; limb < limbs; limb++)
                assert_at_most(distance_to_curve(&shape, &curves[c],
                                                 vec3_scale(shape_star_tip(limb, limbs), 0.7f)),
                               0.04);
        }
    }
}

JOB_TEST(tracing_takes_the_long_way_round_a_contact) {
    test_shape mesh = {
        0}; /* an arm that leaves the top of a trunk and sinks its hand into the bottom */
    shape_add_limbs(job, &mesh,
                    (test_limb[]){{{0, 0, 0}, {0, 2, 0}, 0.4f}, {{0, 2, 0}, {1, 1.2f, 0}, 0.13f}},
                    2, 0.05f);
    shape_add_capsule(job, &mesh, (vec3){1, 1.2f, 0}, (vec3){0.5f, 0.2f, 0}, 0.13f, 16);
    sn_shape shape = shape_of(job, &mesh, 96);
    sn_curve curve =
        sn_trace_curve(job, &shape.solid, sn_surface_from_model(shape.surface, (vec3){0, 2, 0}),
                       SN_WALLS_NEAR_ROOT);
    int node =
        sn_curve_nearest(&curve, sn_surface_from_model(shape.surface, (vec3){0.65f, 0.5f, 0}));
    float farthest = 0;
    for (; node >= 0; node = curve.nodes[node].parent)
        farthest =
            sn_max(farthest, sn_surface_to_model(shape.surface, curve.nodes[node].position).x);
    assert_at_least(farthest, 0.9);
}

JOB_TEST(loose_pieces_are_tied_into_one_tree) {
    test_shape mesh = {0};
    for (int i = 0; i < 3; i++)
        shape_add_capsule(job, &mesh, (vec3){0, (float)i, 0}, (vec3){0, (float)i + 0.6f, 0}, 0.1f,
                          12);
    sn_shape shape = shape_of(job, &mesh, 96);
    sn_curve curve = sn_trace_curve(job, &shape.solid, sn_trace_root(&shape.solid), SN_WALLS_FREE);
    for (int i = 0; i < 3; i++)
        assert_at_most(distance_to_curve(&shape, &curve, (vec3){0, (float)i + 0.3f, 0}), 0.03);
}

JOB_TEST(an_oblique_mirror_plane_is_found) {
    test_shape mesh = {0};
    shape_add_limbs(job, &mesh,
                    (test_limb[]){{{0, -1, 0}, {0, 1, 0.3f}, 0.25f},
                                  {{0, 0.5f, 0.2f}, {0.8f, 0.6f, 0.9f}, 0.12f},
                                  {{0, 0.5f, 0.2f}, {-0.8f, 0.6f, 0.9f}, 0.12f}},
                    3, 0.05f);
    quat turn = quat_about(vec3_unit((vec3){1, 2, 3}), 0.9f);
    shape_transform(&mesh, (sinew_transform){{5, 0, 0}, turn, {1, 1, 1}});
    sn_shape shape = shape_of(job, &mesh, 0);
    assert_int_equal(shape.mirrors.count, 1);
    assert_at_least(
        fabsf(vec3_dot(shape.mirrors.planes[0].normal, quat_rotate(turn, vec3_axis(0)))),
        cosf(sn_radians(1.5f)));
    assert_near(sn_mirror_height(&shape.mirrors.planes[0],
                                 sn_surface_from_model(shape.surface, (vec3){5, 0, 0})),
                0, 0.005);
}

JOB_TEST(a_chain_puts_its_joint_at_the_bend) {
    test_shape mesh = {0};
    const vec3 start = {0, 0, 0}, bend = {0.8f, 0, 0}, end = {1.4f, 1, 0};
    shape_add_limbs(job, &mesh, (test_limb[]){{start, bend, 0.08f}, {bend, end, 0.08f}}, 2, 0.03f);
    sn_shape shape = shape_of(job, &mesh, 96);
    sn_curve curve = sn_trace_curve(job, &shape.solid, sn_surface_from_model(shape.surface, start),
                                    SN_WALLS_FREE);
    sn_medial medial = sn_medial_build(job, &curve, &shape.solid);
    sn_path path = sn_path_between(job, &medial, 0, medial.nodes[0].end);
    sn_chain chain = sn_chain_along(job, &path, 0, path.length, 2);
    assert_vec3_near(sn_surface_to_model(shape.surface, chain.points[1]), bend, 0.08);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ball_has_its_radius_and_its_section),
        cmocka_unit_test(open_and_overlapping_parts_are_filled_and_gaps_are_not),
        cmocka_unit_test(thinning_keeps_a_ring_closed_and_one_voxel_thin),
        cmocka_unit_test(both_extractors_find_each_limb_of_a_star),
        cmocka_unit_test(tracing_takes_the_long_way_round_a_contact),
        cmocka_unit_test(loose_pieces_are_tied_into_one_tree),
        cmocka_unit_test(an_oblique_mirror_plane_is_found),
        cmocka_unit_test(a_chain_puts_its_joint_at_the_bend),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
