#include "support/check.h"

#include "geometry/hull.h"
#include "geometry/primitives.h"
#include "scenes/shapes.h"
#include "skeleton/principal_axis/components.h"
#include <stdio.h>
#include <unistd.h>

static float hull_volume(const sn_hull *hull) {
    float volume = 0;
    for (size_t t = 0; t < hull->triangle_count; t++)
        volume += vec3_dot(hull->points[hull->triangles[3 * t]],
                           sn_face_normal(hull->points, &hull->triangles[3 * t]));
    return volume / 6;
}

/* The corners of a turned 6 x 2 x 1 box, and a crowd of points inside one end of it. */
static vec3 *crowded_box(sn_job *job, quat turn, uint32_t count) {
    vec3 *points = SN_NEW(job, vec3, count);
    for (uint32_t i = 0; i < count; i++) {
        vec3 corner = {i & 1 ? 3.f : -3.f, i & 2 ? 1.f : -1.f, i & 4 ? 0.5f : -0.5f};
        vec3 inner = {2.5f, sinf((float)i) * 0.9f, sinf((float)i) * 0.4f};
        points[i] = vec3_add(quat_rotate(turn, i < 8 ? corner : inner), (vec3){1, 2, 3});
    }
    return points;
}

JOB_TEST(a_hull_faces_outward_and_ignores_inner_points) {
    quat turn = quat_about(vec3_unit((vec3){1, 2, 3}), 1);
    const vec3 *points = crowded_box(job, turn, 500);
    sn_hull hull = sn_convex_hull(job, points, 500);
    assert_int_equal(hull.triangle_count, 12);
    assert_near(hull_volume(&hull), 12, 1e-3);

    vec3 centroid;
    sn_oriented_box box = sn_oriented_box_around(job, points, 500, &centroid);
    assert_vec3_near(centroid, ((vec3){1, 2, 3}), 1e-4);
    const float reach[] = {3, 1, 0.5f};
    for (int a = 0; a < 3; a++) {
        assert_near(fabsf(vec3_dot(box.axes[a], quat_rotate(turn, vec3_axis(a)))), 1, 1e-4);
        assert_near(box.reach[a], reach[a], 1e-3);
        vec3 in_cube = affine_point(sn_oriented_box_to_cube(&box), points[7]);
        assert_near(fabsf(vec3_at(in_cube, a)), 1, 1e-3);
    }
}

JOB_TEST(degenerate_points_get_a_box_in_silence) {
    FILE *captured = tmpfile();
    assert_non_null(captured);
    int error_stream = dup(STDERR_FILENO);
    dup2(fileno(captured), STDERR_FILENO);
    float longest[3];
    for (int dimensions = 0; dimensions < 3; dimensions++) {
        vec3 points[9], centroid;
        for (int i = 0; i < 9; i++)
            points[i] = (vec3){dimensions > 0 ? 4.f * (float)(i % 3) : 0,
                               dimensions > 1 ? floorf((float)i / 3) : 0, 7};
        longest[dimensions] = sn_oriented_box_around(job, points, 9, &centroid).reach[0];
        sn_oriented_box_around(job, points, 2, &centroid);
    }
    dup2(error_stream, STDERR_FILENO);
    close(error_stream);
    assert_int_equal(lseek(fileno(captured), 0, SEEK_END), 0);
    fclose(captured);
    assert_near(longest[0], 0, 1e-6);
    assert_near(longest[1], 4, 1e-3);
    assert_near(longest[2], 4, 1e-3);
}

JOB_TEST(half_spaces_meet_in_their_kernel) {
    /* The inner sides of an L with arms of 1 x 3 leave the square at its corner. */
    sn_half_space spaces[] = {{{-1, 0, 0}, 0}, {{0, -1, 0}, 0}, {{1, 0, 0}, 3}, {{0, 1, 0}, 3},
                              {{1, 0, 0}, 1},  {{0, 1, 0}, 1},  {{0, 0, 1}, 2}, {{0, 0, -1}, 0}};
    sn_hull kernel = sn_intersect_half_spaces(job, spaces, 8, (vec3){2, 2, 9}, 0.05f);
    assert_near(hull_volume(&kernel), 2, 1e-3);
    vec3 centroid;
    assert_true(sn_hull_moments(&kernel, &centroid, &(sn_eigen){0}));
    assert_vec3_near(centroid, ((vec3){0.5f, 0.5f, 1}), 1e-3);

    spaces[0].offset = -2;
    assert_int_equal(sn_intersect_half_spaces(job, spaces, 8, centroid, 0.05f).triangle_count, 0);
}

JOB_TEST(near_boundaries_share_a_link_point) {
    /* A trunk: two hips, two shoulders a little apart, and a neck beyond the axis's end. */
    sn_axis_segment axis = {{0, 0, 0}, {0, 1, 0}, {-1, 1}};
    sn_axis_point points[] = {{{0.4f, 0.52f, 0}, .child = 0},
                              {{-0.2f, -0.9f, 0}, .child = 1},
                              {{0, 1.2f, 0}, .child = 2},
                              {{-0.4f, 0.48f, 0}, .child = 3},
                              {{0.2f, -0.94f, 0}, .child = 4}};
    sn_group_on_axis(job, &axis, points, 5);
    const int order[] = {4, 1, 3, 0, 2};
    for (int k = 0; k < 5; k++)
        assert_int_equal(points[k].child, order[k]);
    assert_near(points[0].link, -0.92, 1e-5);
    assert_near(points[1].link, -0.92, 1e-5);
    assert_near(points[2].link, points[3].link, 0);
    assert_at_least(points[2].link, 0.49);
    assert_near(points[4].along, 1, 0);

    sn_axis_point ends[] = {{{0, -1, 0}, .child = -1}, {{0, 1, 0}, .child = 0}};
    sn_group_on_axis(job, &axis, ends, 2);
    assert_near(ends[1].link - ends[0].link, 2, 1e-6);
}

static float tilt_after(sn_axis_refinement refinement, float degrees, vec3 toward) {
    vec3 points[] = {{0, 1, 0}, {0, 3, 0}};
    quat tilt = quat_about(vec3_axis(2), sn_radians(degrees));
    sn_component parts[2] = {{.parent = -1, .first_child = 1, .child_count = 1},
                             {.centre = {0, 2, 0}, .joint = {0, 1, 0}}};
    for (int c = 0; c < 2; c++) {
        parts[c].points = points;
        parts[c].point_count = 2;
        for (int a = 0; a < 3; a++)
            parts[c].box.axes[a] = quat_rotate(c ? tilt : quat_identity(), vec3_axis((a + 1) % 3));
    }
    parts[1].joint = vec3_sub(parts[1].centre, toward);
    sn_refine_components(parts, 2, &(sn_axis_options){.refinement = refinement});
    return sn_degrees(vec3_angle(parts[1].box.axes[0], vec3_axis(1)));
}

TEST(refinement_turns_axes_but_only_a_little) {
    vec3 slanted = quat_rotate(quat_about(vec3_axis(2), sn_radians(3)), vec3_axis(1));
    assert_near(tilt_after(SN_REFINE_NONE, 8, slanted), 8, 0.01);
    assert_near(tilt_after(SN_REFINE_LOCAL, 8, slanted), 3, 0.01);
    assert_near(tilt_after(SN_REFINE_HIERARCHICAL, 8, slanted), 0, 0.01);
    assert_near(tilt_after(SN_REFINE_BOTH, 30, slanted), 30, 0.01);
}

enum { LIMBS = 5 };

/* A star's hub, and each limb in two halves. */
static uint32_t *star_labels(sn_job *job, const sn_surface *surface) {
    uint16_t *regions = SN_NEW(job, uint16_t, surface->vertex_count);
    for (uint32_t v = 0; v < surface->vertex_count; v++) {
        vec3 point = sn_surface_to_model(surface, surface->positions[v]);
        for (int limb = 0; limb < LIMBS; limb++) {
            float along = vec3_dot(point, vec3_unit(shape_star_tip(limb, LIMBS)));
            if (along > 0.3f && along > 0.85f * vec3_length(point))
                regions[v] = (uint16_t)(1 + 2 * limb + (along > 0.68f));
        }
    }
    return sn_labels_from_regions(job, surface, regions);
}

static float distance_to_star(vec3 point) {
    float least = INFINITY;
    for (int limb = 0; limb < LIMBS; limb++)
        least =
            sn_min(least, vec3_distance(point, sn_nearest_on_segment(
                                                   point, (vec3){0, 0, 0},
                                                   vec3_scale(shape_star_tip(limb, LIMBS), 1.1f))));
    return least;
}

JOB_TEST(each_method_follows_a_star_as_far_as_it_can) {
    test_shape shape = {0};
    shape_add_star(job, &shape, LIMBS, 0.04f);
    sn_surface surface = shape_surface(job, &shape);
    const uint32_t *labels = star_labels(job, &surface);
    /* How far out each gets: to the tip, to the outer half's centre, to its boundary. */
    const float reached[] = {
        [SN_AXIS_PRINCIPAL] = 1.05f, [SN_AXIS_CENTROID] = 0.87f, [SN_AXIS_BOUNDARY] = 0.68f};
    int plain_count = 0;
    for (sn_axis_method method = 0; method <= SN_AXIS_BOUNDARY; method++) {
        sn_curve curve =
            sn_principal_axis_curve(job, &surface, labels, &(sn_axis_options){.method = method});
        plain_count = method == SN_AXIS_PRINCIPAL ? curve.count : plain_count;
        float farthest[LIMBS] = {0};
        for (int n = 0; n < curve.count; n++) {
            assert_true(curve.nodes[n].parent < n && (n == 0 || curve.nodes[n].parent >= 0));
            vec3 point = sn_surface_to_model(&surface, curve.nodes[n].position);
            assert_at_most(distance_to_star(point), vec3_length(point) > 0.4f ? 0.02 : 0.17);
            assert_between(curve.nodes[n].radius * surface.size, 0.03, 0.3);
            for (int limb = 0; limb < LIMBS; limb++)
                farthest[limb] =
                    sn_max(farthest[limb], vec3_dot(point, vec3_unit(shape_star_tip(limb, LIMBS))));
        }
        for (int limb = 0; limb < LIMBS; limb++)
            assert_near(farthest[limb], reached[method], 0.06);
    }
    sn_curve with_minor_axes =
        sn_principal_axis_curve(job, &surface, labels, &(sn_axis_options){.minor_axes = true});
    assert_at_least(with_minor_axes.count - plain_count, 4 * (2 * LIMBS + 1));
}

/* Open tubes that do not touch, along a line. */
static sn_surface loose_tubes(sn_job *job, int count) {
    test_shape shape = {0};
    for (int i = 0; i < count; i++)
        shape_add_tube(job, &shape, (vec3){(float)i, 0, 0}, (vec3){(float)i + 0.97f, 0, 0}, 0.2f,
                       10);
    return shape_surface(job, &shape);
}

JOB_TEST(a_file_has_usable_parts_only_if_they_are_many_and_short) {
    sn_surface few = loose_tubes(job, 3), many = loose_tubes(job, 10);
    assert_null(sn_file_part_labels(job, &few));
    const uint32_t *labels = sn_file_part_labels(job, &many);
    assert_non_null(labels);
    sn_curve curve = sn_principal_axis_curve(job, &many, labels, &(sn_axis_options){0});
    box3 box = box3_empty();
    for (int n = 0; n < curve.count; n++)
        box = box3_include(box, sn_surface_to_model(&many, curve.nodes[n].position));
    assert_near(box3_size(box).x, 10, 0.1);
    assert_at_most(sn_max(box3_size(box).y, box3_size(box).z), 0.1);
}

JOB_TEST(thin_slices_merge_into_parts_with_an_axis) {
    test_shape shape = {0};
    shape_add_tube(job, &shape, (vec3){0, 0, 0}, (vec3){8, 0, 0}, 1, 48);
    sn_surface surface = shape_surface(job, &shape);
    uint16_t *regions = SN_NEW(job, uint16_t, surface.vertex_count);
    for (uint32_t v = 0; v < surface.vertex_count; v++)
        regions[v] = (uint16_t)((surface.positions[v].x + 0.5f) * 19.9f);
    const uint32_t *labels = sn_labels_from_regions(job, &surface, regions);
    assert_between(sn_divide_surface(job, &surface, labels, false).count, 2, 6);
}

static void extract(sn_job *job, void *surface) {
    sn_principal_axis_curve(job, surface, sn_file_part_labels(job, surface), &(sn_axis_options){0});
}

static sinew_status run_extraction(const sinew_context *context, void *surface,
                                   sinew_error *error) {
    return sn_run(context, error, extract, surface);
}

JOB_TEST(failures_leave_nothing_behind) {
    sn_surface surface = loose_tubes(job, 8);
    check_every_failure(run_extraction, &surface, 100);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_hull_faces_outward_and_ignores_inner_points),
        cmocka_unit_test(degenerate_points_get_a_box_in_silence),
        cmocka_unit_test(half_spaces_meet_in_their_kernel),
        cmocka_unit_test(near_boundaries_share_a_link_point),
        cmocka_unit_test(refinement_turns_axes_but_only_a_little),
        cmocka_unit_test(each_method_follows_a_star_as_far_as_it_can),
        cmocka_unit_test(a_file_has_usable_parts_only_if_they_are_many_and_short),
        cmocka_unit_test(thin_slices_merge_into_parts_with_an_axis),
        cmocka_unit_test(failures_leave_nothing_behind)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
