/* Each fault is put into a sound shape, and must be counted exactly. */
#include "support/check.h"

#include "scenes/bar.h"
#include "scenes/shapes.h"
#include <sinew/inspect.h>

static void destroy_inspection(void *inspection) { sinew_inspection_destroy(inspection); }

static const sinew_inspection *inspect(sn_job *job, const sinew_character *character) {
    sinew_inspection *inspection;
    sinew_error error;
    assert_ok(sinew_inspect(NULL, character, &inspection, &error), &error);
    sn_defer(job, destroy_inspection, inspection);
    return inspection;
}

static sinew_surface_facts surface_of(sn_job *job, const test_shape *shape) {
    return *sinew_inspection_surface(inspect(job, shape_character(job, shape)));
}

static size_t fault_count(sinew_surface_facts facts) {
    return facts.unused_vertices + facts.open_edges + facts.non_manifold_edges +
           facts.degenerate_triangles + facts.duplicate_triangles + facts.flipped_triangles;
}

static test_shape ball(sn_job *job) {
    test_shape shape = {0};
    shape_add_sphere(job, &shape, (vec3){0, 0, 0}, 1, 16);
    return shape;
}

static void add_triangle(sn_job *job, test_shape *shape, uint32_t a, uint32_t b, uint32_t c) {
    const uint32_t corners[] = {a, b, c};
    for (int i = 0; i < 3; i++)
        SN_PUSH(job, shape->indices, corners[i]);
}

static void flip(test_shape *shape, size_t triangle) {
    uint32_t *corners = &shape->indices.items[3 * triangle], first = corners[0];
    corners[0] = corners[1];
    corners[1] = first;
}

JOB_TEST(seams_are_no_fault) {
    test_shape shape = {0};
    shape_add_box(job, &shape, (box3){{1, 2, 3}, {2, 4, 6}}, 2);
    const sinew_inspection *inspection = inspect(job, shape_character(job, &shape));
    sinew_surface_facts facts = *sinew_inspection_surface(inspection);
    assert_int_equal(fault_count(facts), 0);
    assert_int_equal(facts.places, 26);
    assert_int_equal(facts.pieces, 1);
    assert_vec3_near(facts.high, ((vec3){2, 4, 6}), 0);
    assert_int_equal(sinew_inspection_mesh(inspection, 0)->vertices, 54);
    assert_int_equal(sinew_inspection_mesh(inspection, 0)->triangles, 48);
    assert_null(sinew_inspection_mesh(inspection, 1));
    assert_null(sinew_inspection_skin(inspection));
}

JOB_TEST(holes_and_loose_parts) {
    test_shape shape = ball(job);
    shape_add_tube(job, &shape, (vec3){5, 0, 0}, (vec3){5, 2, 0}, 0.5f, 12);
    sinew_surface_facts facts = surface_of(job, &shape);
    assert_int_equal(facts.pieces, 2);
    assert_int_equal(facts.holes, 2);
    assert_int_equal(facts.open_edges, 24);
    assert_int_equal(fault_count(facts), 24);
}

JOB_TEST(flipped_faces) {
    test_shape shape = ball(job);
    size_t count = shape.indices.count / 3;
    for (size_t t = 0; t < 3; t++)
        flip(&shape, 40 * t);
    assert_int_equal(surface_of(job, &shape).flipped_triangles, 3);
    for (size_t t = 0; t < count; t++)
        flip(&shape, t);
    assert_int_equal(surface_of(job, &shape).flipped_triangles, count - 3);
}

JOB_TEST(copies_slivers_fins_and_stray_vertices) {
    test_shape shape = ball(job);
    const uint32_t *v = SN_CLONE(job, uint32_t, shape.indices.items, 3);
    add_triangle(job, &shape, v[1], v[2], v[0]);
    add_triangle(job, &shape, v[2], v[1], v[0]);
    add_triangle(job, &shape, v[0], v[0], v[1]);
    SN_PUSH(job, shape.positions, (vec3){3, 3, 3});
    sinew_surface_facts facts = surface_of(job, &shape);
    assert_int_equal(facts.duplicate_triangles, 2);
    assert_int_equal(facts.degenerate_triangles, 1);
    assert_int_equal(facts.unused_vertices, 1);
    assert_int_equal(fault_count(facts), 4);

    add_triangle(job, &shape, v[0], v[1], (uint32_t)shape.positions.count - 1);
    facts = surface_of(job, &shape);
    assert_int_equal(facts.non_manifold_edges, 1);
    assert_int_equal(facts.open_edges, 2);
    assert_int_equal(facts.unused_vertices, 0);
}

JOB_TEST(a_mesh_without_area_is_all_degenerate) {
    test_shape shape = ball(job);
    for (size_t v = 0; v < shape.positions.count; v++)
        shape.positions.items[v] = (vec3){1, 1, 1};
    assert_int_equal(surface_of(job, &shape).degenerate_triangles, shape.indices.count / 3);
}

/* A bar of the test's own, whose weights it may spoil. */
static sn_vertices *bar_vertices(const sinew_character *bar) {
    return &bar->meshes[0].vertex_sets[0];
}

static const sinew_character *small_bar(sn_job *job) {
    return bar_character(job, (test_bar){.rings = 16, .side_steps = 2});
}

static void give_to(sn_vertices *vertices, size_t vertex, uint16_t joint, float weight) {
    sn_weights *weights = &vertices->weights;
    for (int i = 0; i < weights->influences; i++) {
        weights->joints[vertex * weights->influences + i] = i == 0 ? joint : 0;
        weights->values[vertex * weights->influences + i] = i == 0 ? weight : 0;
    }
}

static size_t vertex_at_height(const sn_vertices *vertices, float height) {
    size_t v = 0;
    while (fabsf(vertices->positions[v].y - height) > 0.01f)
        v++;
    return v;
}

JOB_TEST(bad_weights) {
    const sinew_character *bar = small_bar(job);
    sinew_skin_facts facts = *sinew_inspection_skin(inspect(job, bar));
    assert_int_equal(facts.unweighted_vertices + facts.bad_sums + facts.islands + facts.split_seams,
                     0);

    sn_vertices *vertices = bar_vertices(bar);
    give_to(vertices, vertex_at_height(vertices, 1), 0, 0);
    give_to(vertices, vertex_at_height(vertices, 3), 1, 0.9f);
    give_to(vertices, vertex_at_height(vertices, 7.5f), 0, 1);
    const sinew_inspection *inspection = inspect(job, bar);
    const sinew_skin_facts *spoiled = sinew_inspection_skin(inspection);
    assert_int_equal(spoiled->unweighted_vertices, 1);
    assert_int_equal(spoiled->bad_sums, 1);
    assert_int_equal(spoiled->islands, 1);
    assert_int_equal(sinew_inspection_joint(inspection, 0)->islands, 1);
    assert_at_least(spoiled->stretch, 1.5 * facts.stretch);
}

JOB_TEST(one_joint_stretches_nothing_and_leaves_those_below_idle) {
    const sinew_character *bar = small_bar(job);
    for (size_t v = 0; v < bar_vertices(bar)->count; v++)
        give_to(bar_vertices(bar), v, 1, 1);
    const sinew_inspection *inspection = inspect(job, bar);
    assert_at_most(sinew_inspection_skin(inspection)->stretch, 1e-5);
    assert_int_equal(sinew_inspection_skin(inspection)->influences, 1);
    assert_false(sinew_inspection_joint(inspection, 0)->idle);
    assert_true(sinew_inspection_joint(inspection, 2)->idle);
    assert_int_equal(sinew_inspection_joint(inspection, 1)->vertices, bar_vertices(bar)->count);
}

JOB_TEST(a_seam_splits_where_its_vertices_disagree) {
    test_shape shape = {0};
    shape_add_box(job, &shape, (box3){{0, 0, 0}, {1, 1, 1}}, 2);
    size_t count = shape.positions.count;
    uint16_t *joints = SN_NEW(job, uint16_t, count);
    float *weights = SN_NEW(job, float, count);
    for (size_t v = 0; v < count; v++) {
        joints[v] = v < count / 6; /* one face of the box, with eight places on its rim */
        weights[v] = 1;
    }
    sinew_mesh_desc mesh = {.struct_size = sizeof mesh,
                            .vertex_count = count,
                            .triangle_count = shape.indices.count / 3,
                            .indices = shape.indices.items,
                            .positions = &shape.positions.items->x,
                            .influence_count = 1,
                            .joints = joints,
                            .weights = weights};
    sinew_character *box;
    sinew_error error;
    assert_ok(sinew_character_create(NULL, (const sinew_mesh_desc *const[]){&mesh}, 1,
                                     &small_bar(job)->skeleton, &box, &error),
              &error);
    const sinew_inspection *inspection = inspect(job, box);
    sinew_character_destroy(box);
    assert_int_equal(sinew_inspection_skin(inspection)->split_seams, 8);
}

static sinew_status call_inspect(const sinew_context *context, void *character,
                                 sinew_error *error) {
    sinew_inspection *inspection;
    sinew_status status = sinew_inspect(context, character, &inspection, error);
    assert_true((status == SINEW_OK) == (inspection != NULL));
    sinew_inspection_destroy(inspection);
    return status;
}

JOB_TEST(failures_are_clean) {
    check_every_failure(call_inspect, (void *)small_bar(job), 200);
    assert_int_equal(call_inspect(NULL, NULL, NULL), SINEW_ERROR_ARGUMENT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(seams_are_no_fault),
        cmocka_unit_test(holes_and_loose_parts),
        cmocka_unit_test(flipped_faces),
        cmocka_unit_test(copies_slivers_fins_and_stray_vertices),
        cmocka_unit_test(a_mesh_without_area_is_all_degenerate),
        cmocka_unit_test(bad_weights),
        cmocka_unit_test(one_joint_stretches_nothing_and_leaves_those_below_idle),
        cmocka_unit_test(a_seam_splits_where_its_vertices_disagree),
        cmocka_unit_test(failures_are_clean)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
