/* The spatial queries, graphs and solvers, against brute force and against identities. */
#include "geometry/eigen.h"
#include "geometry/laplacian.h"
#include "geometry/paths.h"
#include "geometry/point_tree.h"
#include "geometry/sides.h"
#include "geometry/triangle_tree.h"
#include "scenes/random.h"
#include "scenes/shapes.h"
#include "support/check.h"

static const vec3 ORIGIN = {0, 0, 0};

static vec3 random_point(test_random *random, float reach) {
    vec3 direction = random_direction(random);
    return vec3_scale(direction, random_between(random, 0, reach));
}

static bool is_odd(const void *unused, uint32_t item) {
    (void)unused;
    return item % 2;
}

static sn_triangle_tree *tree_of(sn_job *job, const test_shape *shape) {
    return sn_triangle_tree_build(job, shape->positions.items, shape->indices.items,
                                  (uint32_t)(shape->indices.count / 3));
}

static sn_laplacian laplacian_of(sn_job *job, const test_shape *shape) {
    return sn_laplacian_build(job, shape->positions.items, (uint32_t)shape->positions.count,
                              shape->indices.items, (uint32_t)(shape->indices.count / 3), NULL, 0);
}

static float volume_of(const test_shape *shape) {
    float volume = 0;
    for (size_t c = 0; c < shape->indices.count; c += 3)
        volume += vec3_dot(shape->positions.items[shape->indices.items[c]],
                           sn_face_normal(shape->positions.items, &shape->indices.items[c])) /
                  6;
    return volume;
}

JOB_TEST(shapes_face_outward_and_hold_their_volume) {
    test_shape capsule = {0}, torus = {0}, box = {0}, skin = {0};
    shape_add_capsule(job, &capsule, ORIGIN, (vec3){0, 2, 0}, 1, 48);
    shape_add_torus(job, &torus, ORIGIN, 2, 0.5f, 48);
    shape_add_box(job, &box, (box3){{1, 1, 1}, {2, 3, 4}}, 3);
    shape_add_limbs(job, &skin, &(test_limb){ORIGIN, {0, 2, 0}, 1}, 1, 0.1f);
    assert_near(volume_of(&capsule), SN_PI * 10 / 3, 0.1);
    assert_near(volume_of(&torus), SN_PI * SN_PI, 0.1);
    assert_near(volume_of(&box), 6, 1e-4);
    assert_near(volume_of(&skin), SN_PI * 10 / 3, 0.1);
}

JOB_TEST(the_heap_pops_in_order_after_changes) {
    enum { COUNT = 200 };
    test_random random = {1};
    sn_heap heap = sn_heap_create(job, COUNT);
    float keys[COUNT];
    for (uint32_t i = 0; i < 3 * COUNT; i++)
        sn_heap_set(&heap, i % COUNT, keys[i % COUNT] = random_between(&random, 0, 1));
    for (uint32_t i = 0; i < COUNT; i += 2)
        sn_heap_remove(&heap, i);
    assert_int_equal(heap.count, COUNT / 2);
    for (float last = 0; heap.count > 0;) {
        sn_heap_entry entry = sn_heap_pop(&heap);
        assert_true(entry.item % 2 && entry.key == keys[entry.item] && entry.key >= last);
        last = entry.key;
    }
}

JOB_TEST(paths_keep_to_their_limit_and_their_nearest_source) {
    const sn_edge chain[] = {{0, 1}, {2, 1}, {2, 3}, {3, 4}, {4, 5}, {1, 0}, {3, 3}};
    const vec3 points[] = {{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {4, 0, 0},
                           {5, 0, 0}, {9, 0, 0}, {0, 1, 0}};
    sn_graph graph = sn_graph_build(job, 7, NULL, 0, chain, SN_COUNT(chain));
    uint32_t pieces[7];
    assert_int_equal(sn_graph_slot_count(&graph), 10);
    assert_int_equal(sn_graph_pieces(&graph, NULL, pieces), 2);
    assert_int_equal(sn_graph_pieces(&graph, (const uint32_t[]){0, 0, 1, 0, 0, 0, 0}, pieces), 4);

    sn_paths paths = sn_paths_create(job, &graph, sn_graph_lengths(job, &graph, points));
    sn_paths_add_source(&paths, 0, 0, 10);
    sn_paths_add_source(&paths, 4, 0.5f, 20);
    sn_paths_search(&paths, 3, NULL);
    assert_memory_equal(paths.distances, ((float[]){0, 1, 2, 1.5f, 0.5f, INFINITY}),
                        6 * sizeof(float));
    assert_memory_equal(paths.labels, ((uint32_t[]){10, 10, 10, 20, 20, SN_NONE}),
                        6 * sizeof(uint32_t));
    assert_int_equal(paths.previous[2], 1);

    sn_paths_reset(&paths);
    sn_paths_add_source(&paths, 5, 0, 0);
    sn_paths_search(&paths, INFINITY, (const bool[]){1, 1, 0, 1, 1, 1, 1});
    assert_int_equal(paths.reached_count, 3);
    assert_true(paths.distances[3] == 5 && isinf(paths.distances[1]));
}

static void count_visit(void *count, sn_near_point found) {
    (void)found;
    ++*(int *)count;
}

JOB_TEST(the_point_tree_agrees_with_brute_force) {
    enum { COUNT = 777 };
    test_random random = {2};
    vec3 *points = SN_NEW(job, vec3, COUNT);
    for (int i = 0; i < COUNT; i++)
        points[i] = i % 5 ? random_point(&random, 1) : ORIGIN;
    const sn_point_tree *tree = sn_point_tree_build(job, points, COUNT);
    for (int query = 0; query < 200; query++) {
        vec3 point = random_point(&random, 1.5f);
        sn_near_point found[5];
        assert_int_equal(
            sn_nearest_points(tree, point, INFINITY, &(sn_filter){is_odd, NULL}, found, 5), 5);
        int nearer = 0, within = 0, visited = 0;
        for (int i = 0; i < COUNT; i++) {
            nearer += i % 2 && vec3_distance(points[i], point) < found[4].distance;
            within += vec3_distance(points[i], point) <= 0.4f;
        }
        assert_at_most(nearer, 4);
        sn_visit_points(tree, point, 0.4f, count_visit, &visited);
        assert_int_equal(visited, within);
    }
    assert_int_equal(
        sn_nearest_point(sn_point_tree_build(job, NULL, 0), ORIGIN, INFINITY, NULL).index, SN_NONE);
}

JOB_TEST(closest_points_agree_with_brute_force) {
    test_shape star = {0};
    shape_add_star(job, &star, 3, 0.1f);
    const sn_triangle_tree *tree = tree_of(job, &star);
    const vec3 *p = star.positions.items;
    test_random random = {3};
    for (int query = 0; query < 100; query++) {
        vec3 point = random_point(&random, 1.5f);
        float least = INFINITY, shares[3];
        for (size_t t = 1; t < star.indices.count / 3; t += 2) {
            const uint32_t *v = &star.indices.items[3 * t];
            vec3 nearest = sn_nearest_on_triangle(point, p[v[0]], p[v[1]], p[v[2]], shares);
            least = sn_min(least, vec3_distance(point, nearest));
        }
        sn_hit hit = sn_closest_point(tree, point, INFINITY, &(sn_filter){is_odd, NULL});
        assert_near(hit.distance, least, 1e-6);
        vec3 blend = ORIGIN;
        for (int k = 0; k < 3; k++)
            blend =
                vec3_add_scaled(blend, p[star.indices.items[3 * hit.triangle + k]], hit.shares[k]);
        assert_vec3_near(blend, hit.point, 1e-5);
    }
}

JOB_TEST(no_ray_escapes_a_closed_shape) {
    test_shape ball = {0}, nothing = {0};
    shape_add_sphere(job, &ball, ORIGIN, 1, 32);
    const sn_triangle_tree *tree = tree_of(job, &ball);
    for (size_t v = 0; v < ball.positions.count; v++) {
        vec3 vertex = ball.positions.items[v];
        sn_hit hit = sn_cast_ray(tree, ORIGIN, vertex, INFINITY, NULL);
        assert_near(hit.distance, 1, 1e-5);
        assert_true(hit.from_behind);
        hit = sn_cast_ray(tree, vec3_scale(vertex, 3), vec3_negate(vertex), INFINITY, NULL);
        assert_near(hit.distance, 2, 1e-5);
        assert_false(hit.from_behind);
        assert_true(sn_segment_is_clear(tree, vertex, (vec3){0.1f, 0.2f, 0}, NULL));
        assert_false(sn_segment_is_clear(tree, vec3_scale(vertex, 1.1f), ORIGIN, NULL));
    }
    assert_int_equal(sn_cast_ray(tree, ORIGIN, vec3_axis(0), 0.9f, NULL).triangle, SN_NONE);
    assert_int_equal(sn_closest_point(tree_of(job, &nothing), ORIGIN, INFINITY, NULL).triangle,
                     SN_NONE);
}

TEST(eigenvectors_come_back_in_falling_order) {
    test_random random = {4};
    for (int trial = 0; trial < 50; trial++) {
        quat turn = random_rotation(&random);
        sn_symmetric matrix = {0};
        const double values[3] = {5, 2, trial % 2 ? 0 : -1};
        for (int k = 0; k < 3; k++)
            sn_symmetric_add(&matrix, quat_rotate(turn, vec3_axis(k)), values[k]);
        sn_eigen eigen = sn_symmetric_eigen(matrix);
        for (int k = 0; k < 3; k++) {
            assert_near(eigen.values[k], values[k], 1e-5);
            assert_near(fabsf(vec3_dot(eigen.axes[k], quat_rotate(turn, vec3_axis(k)))), 1, 1e-5);
        }
    }
}

/* One face of a box, so sheared that plain cotangents would be negative. */
JOB_TEST(the_laplacian_of_a_linear_function_is_zero_among_slivers) {
    enum { CELLS = 24, ROW = CELLS + 1 };
    test_shape sheet = {0};
    shape_add_box(job, &sheet, (box3){ORIGIN, {1, 1, 1}}, CELLS);
    sheet.positions.count = (size_t)ROW * ROW;
    sheet.indices.count /= 6;
    vec3 *p = sheet.positions.items;
    for (int v = 0; v < ROW * ROW; v++)
        p[v].y += 2.3f * p[v].z;
    sn_laplacian laplacian = laplacian_of(job, &sheet);
    float area = 0;
    for (uint32_t v = 0; v < ROW * ROW; v++) {
        vec3 pull = ORIGIN;
        for (uint32_t s = laplacian.graph.first[v]; s < laplacian.graph.first[v + 1]; s++) {
            assert_at_least(laplacian.weights[s], 0);
            pull = vec3_add_scaled(pull, vec3_sub(p[laplacian.graph.neighbours[s]], p[v]),
                                   laplacian.weights[s]);
        }
        if (v % ROW > 0 && v % ROW < CELLS && v / ROW > 0 && v / ROW < CELLS)
            assert_vec3_near(pull, ORIGIN, 1e-5);
        area += laplacian.masses[v];
    }
    assert_near(area, 1, 1e-4);
}

JOB_TEST(the_laplacian_survives_degenerate_and_tangled_triangles) {
    test_random random = {5};
    test_shape mess = {0};
    shape_add_sphere(job, &mess, ORIGIN, 1, 16);
    uint32_t count = (uint32_t)mess.positions.count;
    for (uint32_t v = 0; v + 2 < count; v += 3) {
        mess.positions.items[v] = v % 2 ? mess.positions.items[v + 1] : random_point(&random, 1);
        for (uint32_t k = 0; k < 3 && v % 4 == 0; k++)
            SN_PUSH(job, mess.indices, v + k);
    }
    sn_laplacian laplacian = laplacian_of(job, &mess);
    for (uint32_t s = 0; s < sn_graph_slot_count(&laplacian.graph); s++)
        assert_between(laplacian.weights[s], 0, 1e6);
    for (uint32_t v = 0; v < count; v++)
        assert_true(laplacian.masses[v] > 0);
}

JOB_TEST(cholesky_solves_many_sides_and_refactors) {
    enum { SIDES = 11 };
    test_shape torus = {0};
    shape_add_torus(job, &torus, ORIGIN, 1, 0.3f, 10);
    sn_laplacian laplacian = laplacian_of(job, &torus);
    sn_matrix matrix = sn_laplacian_matrix(job, &laplacian);
    const sn_graph *graph = &matrix.pattern;
    sn_cholesky *cholesky = sn_cholesky_analyse(job, graph);
    test_random random = {6};
    size_t count = (size_t)graph->vertex_count * SIDES;
    for (int round = 0; round < 2; round++) {
        float *sides = SN_NEW(job, float, count);
        for (size_t i = 0; i < count; i++) {
            sides[i] = i % 3 ? 0 : random_between(&random, -1, 1);
            matrix.diagonal[i / SIDES] += 0.01;
        }
        assert_true(sn_cholesky_try_factor(job, cholesky, &matrix));
        float *x = SN_CLONE(job, float, sides, count);
        sn_cholesky_solve(job, cholesky, x, SIDES);
        for (size_t i = 0; i < count; i++) {
            double product = matrix.diagonal[i / SIDES] * x[i];
            for (uint32_t s = graph->first[i / SIDES]; s < graph->first[i / SIDES + 1]; s++)
                product += matrix.values[s] * x[graph->neighbours[s] * SIDES + i % SIDES];
            assert_near(product, sides[i], 1e-5);
        }
    }
    matrix.diagonal[7] = -1;
    assert_false(sn_cholesky_try_factor(job, cholesky, &matrix));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shapes_face_outward_and_hold_their_volume),
        cmocka_unit_test(the_heap_pops_in_order_after_changes),
        cmocka_unit_test(paths_keep_to_their_limit_and_their_nearest_source),
        cmocka_unit_test(the_point_tree_agrees_with_brute_force),
        cmocka_unit_test(closest_points_agree_with_brute_force),
        cmocka_unit_test(no_ray_escapes_a_closed_shape),
        cmocka_unit_test(eigenvectors_come_back_in_falling_order),
        cmocka_unit_test(the_laplacian_of_a_linear_function_is_zero_among_slivers),
        cmocka_unit_test(the_laplacian_survives_degenerate_and_tangled_triangles),
        cmocka_unit_test(cholesky_solves_many_sides_and_refactors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
