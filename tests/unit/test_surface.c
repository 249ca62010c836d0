/* The surface: messy meshes give the same one as clean meshes, and parts stay what they are. */
#include "geometry/sides.h"
#include "scenes/random.h"
#include "scenes/shapes.h"
#include "support/check.h"

#include <stdlib.h>
#include <string.h>

static const vec3 ORIGIN = {0, 0, 0};

/* A star with a ball that overlaps it, an open sleeve, and a ball that floats nearby. */
static test_shape dressed_star(sn_job *job) {
    test_shape shape = {0};
    shape_add_star(job, &shape, 5, 0.06f);
    shape_add_sphere(job, &shape, (vec3){0.02f, 0.01f, 0.3f}, 0.13f, 12);
    shape_add_tube(job, &shape, (vec3){0, 0.5f, 0}, (vec3){0.01f, 0.8f, 0}, 0.131f, 14);
    shape_add_sphere(job, &shape, (vec3){0.03f, -0.6f, 0.01f}, 0.15f, 12);
    return shape;
}

static void add_triangle(sn_job *job, test_shape *shape, uint32_t a, uint32_t b, uint32_t c) {
    SN_PUSH(job, shape->indices, a);
    SN_PUSH(job, shape->indices, b);
    SN_PUSH(job, shape->indices, c);
}

static uint32_t add_vertex(sn_job *job, test_shape *shape, vec3 position) {
    SN_PUSH(job, shape->positions, position);
    return (uint32_t)shape->positions.count - 1;
}

static void loosen(sn_job *job, test_shape *shape) {
    const vec3 *shared = shape->positions.items;
    memset(&shape->positions, 0, sizeof shape->positions);
    for (size_t c = 0; c < shape->indices.count; c++)
        shape->indices.items[c] = add_vertex(job, shape, shared[shape->indices.items[c]]);
}

static void flip(test_shape *shape, size_t triangle) {
    uint32_t *v = &shape->indices.items[3 * triangle], first = v[0];
    v[0] = v[2];
    v[2] = first;
}

static vec3 anchored_at(const sn_surface *surface, size_t vertex) {
    vec3 point = ORIGIN;
    const sn_anchor *anchor = &surface->anchors[vertex];
    for (int k = 0; k < 3; k++)
        point = vec3_add_scaled(point, surface->positions[anchor->vertices[k]], anchor->shares[k]);
    return sn_surface_to_model(surface, point);
}

static uint32_t shell_at(const sn_surface *surface, size_t vertex) {
    return surface->shells[surface->anchors[vertex].vertices[0]];
}

static uint32_t count_unpaired_sides(sn_job *job, const sn_surface *s) {
    const uint32_t *rings = sn_side_rings(job, s->vertex_count, s->triangles, s->triangle_count);
    uint32_t count = 0;
    for (uint32_t side = 0; side < 3 * s->triangle_count; side++)
        count +=
            sn_twin_side(rings, side) == SN_NONE || s->triangles[rings[side]] == s->triangles[side];
    return count;
}

static void assert_same_topology(const sn_surface *a, const sn_surface *b) {
    assert_int_equal(a->vertex_count, b->vertex_count);
    assert_int_equal(a->triangle_count, b->triangle_count);
    assert_int_equal(a->join_count, b->join_count);
    assert_memory_equal(a->triangles, b->triangles, 3 * sizeof(uint32_t) * a->triangle_count);
    assert_memory_equal(a->shells, b->shells, sizeof(uint32_t) * a->vertex_count);
    assert_memory_equal(a->joins, b->joins, sizeof(sn_edge) * a->join_count);
}

static void assert_as_clean(sn_job *job, const test_shape *messy) {
    test_shape clean = dressed_star(job);
    sn_surface wanted = shape_surface(job, &clean), found = shape_surface(job, messy);
    assert_same_topology(&found, &wanted);
    assert_memory_equal(found.positions, wanted.positions, sizeof(vec3) * wanted.vertex_count);
}

JOB_TEST(a_clean_mesh_keeps_its_shape_and_becomes_one_graph) {
    test_shape shape = dressed_star(job);
    sn_surface s = shape_surface(job, &shape);
    assert_int_equal(s.vertex_count, shape.positions.count);
    assert_int_equal(s.shell_count, 4);
    assert_int_equal(sn_graph_pieces(&s.joined, NULL, SN_NEW(job, uint32_t, s.vertex_count)), 1);
    assert_near(box3_longest_side(box3_around(s.positions, s.vertex_count)), 1, 1e-6);
    assert_int_equal(s.parts[s.triangle_count - 1], 3);
    for (size_t v = 0; v < shape.positions.count; v++)
        assert_vec3_near(anchored_at(&s, v), shape.positions.items[v], 1e-6);
}

JOB_TEST(loose_triangles_are_welded) {
    test_shape shape = dressed_star(job);
    loosen(job, &shape);
    assert_as_clean(job, &shape);

    test_random random = {1};
    for (size_t v = 0; v < shape.positions.count; v++)
        shape.positions.items[v] =
            vec3_add_scaled(shape.positions.items[v], random_direction(&random), 2e-6f);
    assert_int_equal(shape_surface(job, &shape).vertex_count, dressed_star(job).positions.count);
}

JOB_TEST(duplicate_and_degenerate_faces_are_dropped) {
    test_shape shape = dressed_star(job);
    for (size_t c = 0, count = shape.indices.count; c < count; c += 21) {
        uint32_t v[3];
        memcpy(v, &shape.indices.items[c], sizeof v);
        add_triangle(job, &shape, v[1], v[c % 2 ? 2 : 0], v[c % 2 ? 0 : 2]);
        add_triangle(job, &shape, v[0], v[1], v[0]);
        vec3 between = vec3_lerp(shape.positions.items[v[0]], shape.positions.items[v[1]], 0.5f);
        if (c < 3 * (size_t)shape.part_ends.items[0] && c % 5 == 0)
            add_triangle(job, &shape, v[0], add_vertex(job, &shape, between), v[1]);
    }
    assert_as_clean(job, &shape);
}

JOB_TEST(a_mesh_with_both_sides_keeps_the_outer_one) {
    test_shape shape = dressed_star(job);
    for (size_t c = 0, count = shape.indices.count; c < count; c += 3)
        add_triangle(job, &shape, shape.indices.items[c + 2], shape.indices.items[c + 1],
                     shape.indices.items[c]);
    assert_as_clean(job, &shape);
}

JOB_TEST(flipped_faces_are_turned_outward) {
    test_random random = {2};
    for (int percent = 10; percent <= 100; percent += 45) {
        test_shape shape = dressed_star(job);
        for (size_t t = 0; t < shape.indices.count / 3; t++)
            if (random_between(&random, 0, 100) < (float)percent)
                flip(&shape, t);
        assert_as_clean(job, &shape);
    }
}

JOB_TEST(specks_and_inner_shells_are_left_out_but_anchored) {
    test_shape shape = dressed_star(job);
    size_t first = shape.positions.count;
    shape_add_sphere(job, &shape, (vec3){0, 0, -0.5f}, 0.01f, 6);
    shape_add_sphere(job, &shape, (vec3){0.01f, 0, -0.53f}, 0.01f, 6);
    shape_add_box(job, &shape, (box3){{900, 0, 0}, {900.01f, 0.01f, 0.01f}}, 1);
    shape_add_sphere(job, &shape, ORIGIN, 0.15f, 12);
    add_vertex(job, &shape, (vec3){-1e30f, 0, 0});
    assert_as_clean(job, &shape);
    sn_surface s = shape_surface(job, &shape);
    assert_vec3_near(anchored_at(&s, first), ((vec3){0, 0, -0.25f}), 0.03);
}

JOB_TEST(stray_triangles_between_limbs_are_cut) {
    test_shape shape = dressed_star(job);
    uint32_t a = shape.indices.items[0], b = shape.indices.items[1];
    uint32_t far = shape.indices.items[3 * (size_t)shape.part_ends.items[0] / 2];
    add_triangle(job, &shape, a, b, far);
    vec3 beside = vec3_add(shape.positions.items[far], (vec3){0.003f, 0.002f, 0.001f});
    add_triangle(job, &shape, far, add_vertex(job, &shape, beside), shape.indices.items[300]);
    assert_as_clean(job, &shape);
}

JOB_TEST(pinholes_are_closed_and_a_sleeve_stays_open) {
    test_shape shape = dressed_star(job);
    sn_surface clean = shape_surface(job, &shape);
    test_random random = {3};
    for (size_t c = 0; c < 3 * (size_t)shape.part_ends.items[0]; c += 3)
        if (random_between(&random, 0, 1) < 0.03f)
            shape.indices.items[c] = shape.indices.items[c + 1];
    sn_surface s = shape_surface(job, &shape);
    assert_int_equal(s.triangle_count, clean.triangle_count);
    assert_int_equal(count_unpaired_sides(job, &s), 2 * 14);
}

JOB_TEST(place_turn_and_size_change_nothing) {
    const float scales[] = {0.001f, 100, 1e-20f, 1e20f};
    test_shape clean = dressed_star(job);
    sn_surface wanted = shape_surface(job, &clean);
    test_random random = {4};
    for (size_t i = 0; i < SN_COUNT(scales); i++) {
        test_shape shape = dressed_star(job);
        vec3 scale = {scales[i], scales[i], scales[i]};
        quat turn = random_rotation(&random);
        shape_transform(&shape, (sinew_transform){vec3_scale(scale, 3), turn, scale});
        sn_surface s = shape_surface(job, &shape);
        assert_same_topology(&s, &wanted);
        assert_near(s.span * s.size / scales[i], wanted.span * wanted.size, 1e-4);
    }
}

/* The second box meets the first at a corner, along an edge, or face to face. */
JOB_TEST(solids_that_touch_stay_apart) {
    const vec3 offsets[] = {{1, 1, 1}, {1, 1, 0}, {1, 0, 0}};
    for (size_t i = 0; i < 4 * SN_COUNT(offsets); i++) {
        test_shape shape = {0};
        int cells = 1 + (int)(i % 2);
        shape_add_box(job, &shape, (box3){ORIGIN, {1, 1, 1}}, cells);
        shape_add_box(job, &shape,
                      (box3){offsets[i / 4], vec3_add(offsets[i / 4], (vec3){1, 1, 1})}, cells);
        if (i % 4 >= 2)
            loosen(job, &shape);
        sn_surface s = shape_surface(job, &shape);
        assert_int_equal(s.shell_count, 2);
        assert_int_equal(count_unpaired_sides(job, &s), 0);
        for (size_t v = 0; v < shape.positions.count; v++)
            assert_int_equal(shell_at(&s, v), v >= shape.positions.count / 2);
    }
}

JOB_TEST(halves_with_a_wall_between_them_stay_one) {
    test_shape shape = {0};
    shape_add_box(job, &shape, (box3){ORIGIN, {1, 1, 1}}, 6);
    shape_add_box(job, &shape, (box3){{1, 0, 0}, {2, 1, 1}}, 6);
    assert_int_equal(shape_surface(job, &shape).shell_count, 1);
}

JOB_TEST(boots_are_joined_to_their_legs_and_not_to_each_other) {
    test_shape shape = {0};
    shape_add_capsule(job, &shape, (vec3){-0.5f, 1, 0}, (vec3){0.5f, 1, 0}, 0.3f, 24);
    for (int side = -1; side <= 1; side += 2)
        shape_add_capsule(job, &shape, (vec3){0.4f * (float)side, 0.9f, 0},
                          (vec3){0.102f * (float)side, 0, 0}, 0.1f, 16);
    sn_surface s = shape_surface(job, &shape);
    assert_at_least(s.join_count, 16);
    for (uint32_t j = 0; j < s.join_count; j++)
        assert_true(s.shells[s.joins[j].a] == 0 || s.shells[s.joins[j].b] == 0);
}

JOB_TEST(a_cloud_of_parts_is_joined_between_neighbours) {
    test_shape shape = {0};
    for (int i = 0; i < 216; i++) {
        div_t row = div(i, 6), layer = div(row.quot, 6);
        shape_add_sphere(job, &shape, (vec3){(float)row.rem, (float)layer.rem, (float)layer.quot},
                         0.05f, 4);
    }
    sn_surface s = shape_surface(job, &shape);
    assert_int_equal(s.join_count, 215);
    for (uint32_t j = 0; j < s.join_count; j++)
        assert_at_most(s.size * vec3_distance(s.positions[s.joins[j].a], s.positions[s.joins[j].b]),
                       1.1);
}

/* Two long fingers, far closer together than the simplified edges are long; a sleeve; a button. */
JOB_TEST(dense_meshes_are_thinned_evenly_and_anchored_on_their_own_part) {
    test_shape shape = {0};
    shape_add_capsule(job, &shape, ORIGIN, (vec3){0, 2, 0}, 0.1f, 72);
    shape_add_capsule(job, &shape, (vec3){0.2002f, 0, 0}, (vec3){0.2002f, 1.5f, 0}, 0.1f, 72);
    shape_add_tube(job, &shape, (vec3){0.1f, 1, 0}, (vec3){0.1f, 1.2f, 0}, 0.21f, 160);
    shape_add_sphere(job, &shape, (vec3){0, 2.1f, 0}, 0.005f, 48);
    sn_surface s = shape_surface(job, &shape);
    assert_true(s.simplified);
    assert_between(s.vertex_count, 6000, 16000);
    assert_int_equal(s.shell_count, 4);
    uint32_t borders = count_unpaired_sides(job, &s), edges = (3 * s.triangle_count + borders) / 2;
    assert_int_equal(s.vertex_count + s.triangle_count - edges, 3 * 2);
    const float *lengths = sn_graph_lengths(job, &s.edges, s.positions);
    for (uint32_t slot = 0; slot < sn_graph_slot_count(&s.edges); slot++)
        assert_at_most(lengths[slot] * s.size, 0.06);
    for (size_t c = 0, part = 0; c < shape.indices.count; c++) {
        uint32_t v = shape.indices.items[c];
        part += c / 3 == shape.part_ends.items[part];
        assert_int_equal(shell_at(&s, v), part);
        assert_vec3_near(anchored_at(&s, v), shape.positions.items[v], 0.004);
    }
}

static void build_surface(sn_job *job, void *shape) { shape_surface(job, shape); }

static void assert_refused(sn_job *job, test_shape *shape, const char *cause) {
    sinew_error error;
    assert_false(sn_try(job, build_surface, shape, &error));
    assert_int_equal(error.code, SINEW_ERROR_DATA);
    assert_non_null(strstr(error.message, cause));
}

JOB_TEST(empty_flat_and_point_like_meshes_are_refused) {
    test_shape shape = {0};
    assert_refused(job, &shape, "no triangles");
    shape_add_box(job, &shape, (box3){ORIGIN, ORIGIN}, 1);
    assert_refused(job, &shape, "no area");
    shape_add_box(job, &shape, (box3){ORIGIN, {1, 0, 2}}, 3);
    shape_transform(&shape, (sinew_transform){{5, 6, 7}, quat_about(vec3_axis(0), 1), {1, 1, 1}});
    assert_refused(job, &shape, "flat");
}

/* Random triangles among few points on a grid meet in every way that a file can make them. */
JOB_TEST(any_tangle_gives_a_valid_surface) {
    test_random random = {5};
    for (uint32_t trial = 0; trial < 200; trial++) {
        test_shape shape = {0};
        shape_add_box(job, &shape, (box3){ORIGIN, {1, 1, 1}}, 1 + (int)(trial % 3));
        shape_add_box(job, &shape, (box3){{1, 0, 0}, {2, 1, 1}}, 1 + (int)(trial % 2));
        for (uint32_t change = 0; change < trial / 4; change++)
            shape.indices.items[random_bits(&random) % shape.indices.count] =
                random_bits(&random) % shape.positions.count;
        sn_surface s = shape_surface(job, &shape);
        assert_int_equal(sn_graph_pieces(&s.joined, NULL, SN_NEW(job, uint32_t, s.vertex_count)),
                         1);
        for (uint32_t c = 0; c < 3 * s.triangle_count; c++)
            assert_int_not_equal(s.triangles[c], s.triangles[sn_next_corner(c)]);
        for (size_t v = 0; v < shape.positions.count; v++)
            assert_true(vec3_is_finite(anchored_at(&s, v)));
    }
}

static sinew_status build_call(const sinew_context *context, void *shape, sinew_error *error) {
    return sn_run(context, error, build_surface, shape);
}

JOB_TEST(every_failure_is_clean) {
    test_shape shape = {0};
    shape_add_sphere(job, &shape, ORIGIN, 1, 8);
    shape_add_tube(job, &shape, ORIGIN, (vec3){0, 2, 0}, 0.5f, 6);
    shape_add_sphere(job, &shape, (vec3){9, 0, 0}, 0.01f, 4);
    check_every_failure(build_call, &shape, 200);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_clean_mesh_keeps_its_shape_and_becomes_one_graph),
        cmocka_unit_test(loose_triangles_are_welded),
        cmocka_unit_test(duplicate_and_degenerate_faces_are_dropped),
        cmocka_unit_test(a_mesh_with_both_sides_keeps_the_outer_one),
        cmocka_unit_test(flipped_faces_are_turned_outward),
        cmocka_unit_test(specks_and_inner_shells_are_left_out_but_anchored),
        cmocka_unit_test(stray_triangles_between_limbs_are_cut),
        cmocka_unit_test(pinholes_are_closed_and_a_sleeve_stays_open),
        cmocka_unit_test(place_turn_and_size_change_nothing),
        cmocka_unit_test(solids_that_touch_stay_apart),
        cmocka_unit_test(halves_with_a_wall_between_them_stay_one),
        cmocka_unit_test(boots_are_joined_to_their_legs_and_not_to_each_other),
        cmocka_unit_test(a_cloud_of_parts_is_joined_between_neighbours),
        cmocka_unit_test(dense_meshes_are_thinned_evenly_and_anchored_on_their_own_part),
        cmocka_unit_test(empty_flat_and_point_like_meshes_are_refused),
        cmocka_unit_test(any_tangle_gives_a_valid_surface),
        cmocka_unit_test(every_failure_is_clean),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
