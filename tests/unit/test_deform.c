/* The runtime's deformers, against independent sums and geometric identities. */
#include "support/check.h"

#include "deform/pose/volume.h"
#include "model/bake.h"
#include "sample.h"
#include "scenes/bar.h"
#include "scenes/skinning.h"
#include <sinew/bind.h>
#include <string.h>

#define EACH_METHOD(method) \
    for (sinew_deform method = SINEW_DEFORM_LBS; (method) <= SINEW_DEFORM_SLBS; (method)++)

static const test_bar SMALL_BAR = {.rings = 32, .side_steps = 4, .normals = true};

static test_vertex *deformed_once(sn_job *job, const sinew_character *character,
                                  sinew_deform method, const sinew_transform *pose) {
    return deformed(job, deformer_for(job, character, method, SINEW_KERNEL_AUTO), pose, NULL);
}

static sinew_transform *turned_pose(sn_job *job, const sinew_skeleton *skeleton, int joint,
                                    vec3 axis, float degrees) {
    sinew_transform *pose = jittered_pose(job, skeleton, &(test_random){1}, 0, 0);
    pose[joint].rotation = quat_mul(pose[joint].rotation, quat_about(axis, sn_radians(degrees)));
    return pose;
}

/* A shallow copy whose nodes, first mesh and first skin may be changed. */
static sinew_character *editable(sn_job *job, const sinew_character *source) {
    sinew_character *copy = SN_CLONE(job, sinew_character, source, 1);
    copy->skeleton.joints = copy->nodes = SN_CLONE(job, sn_node, copy->nodes, copy->node_count);
    copy->meshes = SN_CLONE(job, sn_mesh, copy->meshes, copy->mesh_count);
    sn_vertices *vertices = copy->meshes->vertex_sets =
        SN_CLONE(job, sn_vertices, copy->meshes->vertex_sets, 1);
    size_t slots = (size_t)vertices->count * vertices->weights.influences;
    vertices->positions = SN_CLONE(job, vec3, vertices->positions, vertices->count);
    vertices->normals = SN_CLONE(job, vec3, vertices->normals, vertices->count);
    vertices->weights.joints = SN_CLONE(job, uint16_t, vertices->weights.joints, slots);
    vertices->weights.values = SN_CLONE(job, float, vertices->weights.values, slots);
    return copy;
}

static double volume_lost(sn_job *job, const sinew_character *character, const test_vertex *posed) {
    sn_figure rest = sn_figure_build(job, character, NULL);
    sn_solid solid =
        sn_solid_build(job, rest.positions, rest.vertex_count, rest.triangles, rest.triangle_count);
    double before = sn_solid_volume(&solid, rest.positions);
    for (uint32_t v = 0; v < rest.vertex_count; v++)
        rest.positions[v] = posed[v].position;
    return 1 - sn_solid_volume(&solid, rest.positions) / before;
}

JOB_TEST(vector_kernels_agree_with_the_plain_one) {
    assert_at_most(kernel_error(job, SINEW_KERNEL_AUTO), 5e-5);
    for (sinew_kernel kernel = SINEW_KERNEL_AVX2; kernel <= SINEW_KERNEL_NEON; kernel++) {
        sinew_deformer *deformer;
        sinew_deformer_options options = {sizeof options, .kernel = kernel};
        if (sinew_kernel_available(kernel))
            assert_at_most(kernel_error(job, kernel), 5e-5);
        else
            assert_int_equal(
                sinew_deformer_create(NULL, awkward_character(job), &options, &deformer, NULL),
                SINEW_ERROR_UNSUPPORTED);
    }
}

JOB_TEST(vector_kernels_give_the_same_bits) {
    const sinew_character *character = awkward_character(job);
    const sinew_transform *pose = jittered_pose(job, &character->skeleton, &(test_random){1}, 2, 0);
    EACH_METHOD(method) {
        const test_vertex *fastest = deformed_once(job, character, method, pose);
        for (sinew_kernel kernel = SINEW_KERNEL_AVX2; kernel <= SINEW_KERNEL_NEON; kernel++)
            if (sinew_kernel_available(kernel))
                assert_memory_equal(
                    deformed(job, deformer_for(job, character, method, kernel), pose, NULL),
                    fastest, sinew_character_vertex_count(character) * sizeof *fastest);
    }
}

static const sinew_character *morphed(sn_job *job, const sinew_character *source,
                                      const float *weights) {
    sinew_character *copy = editable(job, source);
    sn_vertices *own = copy->meshes->vertex_sets;
    own->tangents = SN_CLONE(job, sn_tangent, own->tangents, own->count);
    for (uint32_t v = 0; v < own->count; v++) {
        for (int t = 0; t < AWKWARD_MORPHS; t++)
            own->positions[v] =
                vec3_add_scaled(own->positions[v], own->targets[t].positions[v], weights[t]);
        own->normals[v] = vec3_add_scaled(own->normals[v], own->targets[1].normals[v], weights[1]);
        own->tangents[v].direction =
            vec3_add_scaled(own->tangents[v].direction, own->targets[1].tangents[v], weights[1]);
    }
    return copy;
}

JOB_TEST(lbs_after_morphs_is_what_gltf_prescribes) {
    const sinew_character *character = awkward_character(job);
    const float weights[AWKWARD_MORPHS] = {0.7f, -0.4f};
    test_random random = {2};
    sinew_transform *pose = jittered_pose(job, &character->skeleton, &random, 1, 0.3f);
    const test_vertex *got =
        deformed(job, deformer_for(job, character, SINEW_DEFORM_LBS, 0), pose, weights);
    sinew_character baked = sn_character_baked(job, morphed(job, character, weights), pose);
    for (int m = 0; m < baked.mesh_count; m++) {
        const sn_vertices *wanted = baked.meshes[m].vertex_sets;
        for (uint32_t v = 0; v < wanted->count; v++, got++) {
            test_vertex one = {wanted->positions[v], wanted->normals[v],
                               wanted->tangents ? wanted->tangents[v] : got->tangent};
            assert_at_most(largest_difference(got, &one, 1), 3e-5);
        }
    }
}

JOB_TEST(every_method_follows_a_move_and_a_scale_of_the_root) {
    const sinew_character *character = awkward_character(job);
    size_t count = sinew_character_vertex_count(character), unweighted = count / 3;
    test_random random = {4};
    EACH_METHOD(method) {
        sinew_transform *pose = jittered_pose(job, &character->skeleton, &random, 0.9f, 0);
        const test_vertex *before = deformed_once(job, character, method, pose);
        affine move = sn_affine_from_transform(
            (sinew_transform){{3, -1, 2}, random_rotation(&random), {2, 2, 2}});
        pose[0] = sn_transform_from_affine(affine_mul(move, sn_affine_from_transform(pose[0])));
        const test_vertex *after = deformed_once(job, character, method, pose);
        for (size_t v = 0; v < count; v++)
            assert_vec3_near(
                after[v].position,
                affine_point(v == unweighted ? affine_identity() : move, before[v].position), 1e-4);
    }
}

JOB_TEST(dqs_turns_by_the_blended_angle_the_short_way) {
    const sinew_character *bar = bar_character(job, SMALL_BAR);
    const sn_vertices *rest = bar->meshes->vertex_sets;
    /* The two sides of the joint are 170 degrees apart, across the seam of a quaternion's sign. */
    sinew_transform *pose = turned_pose(job, &bar->skeleton, 2, vec3_axis(1), 170);
    pose[0].rotation = quat_about(vec3_axis(1), sn_radians(130));
    const test_vertex *got = deformed_once(job, bar, SINEW_DEFORM_DQS, pose);
    for (uint32_t v = 0; v < rest->count; v++) {
        float share = 0, half = sn_radians(170) / 2;
        for (size_t i = 4 * v; i < 4 * v + 4; i++)
            share += rest->weights.joints[i] >= 2 ? rest->weights.values[i] : 0;
        float angle = 2 * atan2f(share * sinf(half), 1 - share + share * cosf(half));
        quat turn = quat_about(vec3_axis(1), sn_radians(130) + angle);
        assert_vec3_near(got[v].position, quat_rotate(turn, rest->positions[v]), 1e-5);
        assert_vec3_near(got[v].normal, quat_rotate(turn, rest->normals[v]), 1e-5);
    }
}

JOB_TEST(dqs_scales_as_lbs_does_where_nothing_turns) {
    const sinew_character *bar = bar_character(job, SMALL_BAR);
    sinew_transform *pose = jittered_pose(job, &bar->skeleton, &(test_random){5}, 0, 0.5f);
    assert_at_most(largest_difference(deformed_once(job, bar, SINEW_DEFORM_DQS, pose),
                                      deformed_once(job, bar, SINEW_DEFORM_LBS, pose),
                                      sinew_character_vertex_count(bar)),
                   1e-5);
}

JOB_TEST(slbs_equals_lbs_where_nothing_twists) {
    const sinew_character *bar = bar_character(job, SMALL_BAR);
    sinew_transform *pose = turned_pose(job, &bar->skeleton, 0, vec3_axis(1), 140);
    for (int j = 1; j < 4; j++)
        pose[j].rotation = quat_about((vec3){cosf((float)j), 0, sinf((float)j)}, 1.4f);
    assert_at_most(largest_difference(deformed_once(job, bar, SINEW_DEFORM_SLBS, pose),
                                      deformed_once(job, bar, SINEW_DEFORM_LBS, pose),
                                      sinew_character_vertex_count(bar)),
                   1e-5);
}

/* The same bar along a slanted line, with every joint's axes turned at random. */
static const sinew_character *slanted_bar(sn_job *job, quat slant) {
    sinew_character *bar = editable(job, bar_character(job, SMALL_BAR));
    sn_vertices *vertices = bar->meshes->vertex_sets;
    for (uint32_t v = 0; v < vertices->count; v++)
        vertices->positions[v] = quat_rotate(slant, vertices->positions[v]);
    test_random random = {8};
    quat above = quat_identity();
    for (int j = 0; j < bar->skeleton.joint_count; j++) {
        sinew_transform *rest = &bar->nodes[j].rest;
        rest->translation = quat_rotate(quat_mul(quat_inverse(above), slant), rest->translation);
        rest->rotation = random_rotation(&random);
        above = quat_mul(above, rest->rotation);
    }
    bar->skins = sn_skin_at_rest(job, &bar->skeleton);
    return bar;
}

JOB_TEST(slbs_winds_a_slanted_bone_up_by_delta_from_frame_to_frame) {
    quat slant = quat_about(vec3_unit((vec3){1, 2, -3}), 2);
    const sinew_character *bar = slanted_bar(job, slant);
    const vec3 *rest = bar->meshes->vertex_sets->positions;
    vec3 axis = quat_rotate(slant, vec3_axis(1));
    vec3 own_axis = affine_vector(bar->skins->inverse_binds[2], axis);
    test_deformer slbs = deformer_for(job, bar, SINEW_DEFORM_SLBS, 0);
    for (int step = 1; step <= 10; step++) {
        float degrees = step < 10 ? -100.f * (float)step : 40;
        if (step == 10)
            sinew_palette_forget_twist(slbs.palette);
        const test_vertex *got =
            deformed(job, slbs, turned_pose(job, &bar->skeleton, 2, own_axis, degrees), NULL);
        for (size_t v = 0; v < slbs.vertex_count; v++) {
            float delta = sn_clamp((vec3_dot(rest[v], axis) - 2) / 2, 0, 1);
            assert_vec3_near(got[v].position,
                             quat_rotate(quat_about(axis, sn_radians(degrees) * delta), rest[v]),
                             1e-4);
        }
    }
}

JOB_TEST(slbs_twists_a_foot_that_hangs_under_the_root) {
    const sinew_character *chain = bar_character(job, SMALL_BAR);
    sinew_character *loose = editable(job, chain);
    loose->nodes[3].parent = 0;
    loose->nodes[3].rest.translation.y = 6;
    const sinew_transform *wanted = turned_pose(job, &chain->skeleton, 2, vec3_axis(1), 120);
    sinew_transform *pose = turned_pose(job, &loose->skeleton, 2, vec3_axis(1), 120);
    pose[3].rotation = pose[2].rotation;
    assert_at_most(largest_difference(deformed_once(job, loose, SINEW_DEFORM_SLBS, pose),
                                      deformed_once(job, chain, SINEW_DEFORM_SLBS, wanted),
                                      sinew_character_vertex_count(chain)),
                   1e-5);
}

JOB_TEST(slbs_leaves_the_parts_of_a_robot_rigid) {
    sinew_character *robot = editable(job, bar_character(job, SMALL_BAR));
    sn_vertices *vertices = robot->meshes->vertex_sets;
    memset(vertices->weights.values, 0, 4 * vertices->count * sizeof(float));
    for (uint32_t v = 0; v < vertices->count; v++) {
        vertices->weights.joints[4 * v] = (uint16_t)(vertices->positions[v].y / 2.01f);
        vertices->weights.values[4 * v] = 1;
    }
    const sinew_transform *pose = turned_pose(job, &robot->skeleton, 2, vec3_axis(1), 170);
    const test_vertex *rigid = deformed_once(job, robot, SINEW_DEFORM_LBS, pose);
    assert_at_least(largest_difference(deformed_once(job, robot, SINEW_DEFORM_SLBS, pose), rigid,
                                       vertices->count),
                    1);
    /* Only the first rings keep their triangles, so that no skin runs across a joint. */
    robot->meshes->primitives = SN_CLONE(job, sn_primitive, robot->meshes->primitives, 1);
    robot->meshes->primitives->index_count = 300;
    assert_at_most(largest_difference(deformed_once(job, robot, SINEW_DEFORM_SLBS, pose), rigid,
                                      vertices->count),
                   1e-5);
}

static void destroy_character(void *character) { sinew_character_destroy(character); }

static const sinew_character *bound_sample(sn_job *job, bool named) {
    sample_options options = {.detail = 0.6f, .bare = true};
    sinew_character *mesh = sample_character(&options), *bound;
    sinew_skeleton *skeleton = sample_skeleton(&options);
    sinew_error error;
    assert_ok(sinew_bind(NULL, mesh, skeleton, NULL, &bound, &error), &error);
    sinew_character_destroy(mesh);
    sinew_skeleton_destroy(skeleton);
    sn_defer(job, destroy_character, bound);
    for (int j = 0; !named && j < bound->skeleton.joint_count; j++)
        bound->nodes[j].role = NULL, bound->nodes[j].name = "";
    return bound;
}

JOB_TEST(slbs_keeps_a_body_whole_at_branches_and_leaves_with_or_without_names) {
    const char *const joints[] = {"leftUpperLeg", "rightUpperArm", "leftLowerArm", "leftHand",
                                  "spine",        "neck",          "head"};
    const sinew_character *bodies[] = {bound_sample(job, true), bound_sample(job, false)};
    for (size_t b = 0; b < SN_COUNT(bodies); b++) {
        test_deformer lbs = deformer_for(job, bodies[b], SINEW_DEFORM_LBS, 0);
        test_deformer slbs = deformer_for(job, bodies[b], SINEW_DEFORM_SLBS, 0);
        for (size_t j = 0; j < SN_COUNT(joints); j++) {
            int joint = sinew_skeleton_find_joint(&bodies[0]->skeleton, joints[j]);
            const sinew_transform *pose =
                turned_pose(job, &bodies[b]->skeleton, joint, vec3_axis(1), 120);
            double linear = volume_lost(job, bodies[b], deformed(job, lbs, pose, NULL));
            double spread = volume_lost(job, bodies[b], deformed(job, slbs, pose, NULL));
            assert_at_most(fabs(spread), linear / 5);
        }
    }
}

JOB_TEST(ranges_of_blocks_write_their_own_slots_and_nothing_else) {
    const sinew_character *character = awkward_character(job);
    test_deformer by = deformer_for(job, character, SINEW_DEFORM_SLBS, 0);
    const test_vertex *whole =
        deformed(job, by, jittered_pose(job, &character->skeleton, &(test_random){9}, 1, 0), NULL);
    size_t blocks = sinew_deformer_block_count(by.deformer), slots = blocks * SINEW_BLOCK_SLOTS;
    const uint32_t *slot_vertices = sinew_deformer_slot_vertices(by.deformer);
    test_vertex *pieces = SN_NEW(job, test_vertex, slots), untouched = {0};
    sinew_deform_output output = output_into(pieces);
    output.order = SINEW_ORDER_PREPARED;
    output.normals = NULL;
    sinew_palette_deform(by.palette, &output, 3, 2);
    sinew_palette_deform(by.palette, &output, blocks - 1, 7);
    sinew_palette_deform(by.palette, &output, blocks, 1);
    for (size_t slot = 0; slot < slots; slot++) {
        size_t block = slot / SINEW_BLOCK_SLOTS;
        test_vertex wanted = block == 3 || block == 4 || block == blocks - 1
                                 ? whole[slot_vertices[slot]]
                                 : untouched;
        wanted.normal = untouched.normal;
        assert_at_most(largest_difference(&pieces[slot], &wanted, 1), 0);
    }
    for (size_t v = 0; v < by.vertex_count; v++)
        assert_int_equal(slot_vertices[sinew_deformer_vertex_slots(by.deformer)[v]], v);
}

JOB_TEST(a_joint_scaled_to_nothing_gives_finite_vertices) {
    const sinew_character *character = awkward_character(job);
    sinew_transform *pose = jittered_pose(job, &character->skeleton, &(test_random){7}, 1, 0);
    pose[3].scale = (vec3){0, 0, 0};
    EACH_METHOD(method) {
        const test_vertex *got = deformed_once(job, character, method, pose);
        assert_at_most(largest_difference(got, got, sinew_character_vertex_count(character)), 0);
    }
}

static sinew_status prepare_and_destroy(const sinew_context *context, void *character,
                                        sinew_error *error) {
    sinew_deformer_options options = {sizeof options, .deform = SINEW_DEFORM_SLBS};
    sinew_deformer *deformer;
    sinew_palette *palette = NULL;
    sinew_status status = sinew_deformer_create(context, character, &options, &deformer, error);
    if (status == SINEW_OK)
        status = sinew_palette_create(context, deformer, &palette, error);
    sinew_palette_destroy(palette);
    sinew_deformer_destroy(deformer);
    return status;
}

JOB_TEST(failures_are_clean) {
    check_every_failure(prepare_and_destroy, (void *)awkward_character(job), 150);
    sinew_deformer *deformer;
    sinew_deformer_options options = {sizeof options, .deform = SINEW_DEFORM_PATCH};
    assert_int_equal(sinew_deformer_create(NULL, awkward_character(job), &options, &deformer, NULL),
                     SINEW_ERROR_ARGUMENT);
    assert_int_equal(sinew_deformer_create(NULL, &(sinew_character){0}, NULL, &deformer, NULL),
                     SINEW_ERROR_DATA);
    assert_int_equal(sinew_deformer_create(NULL, NULL, NULL, &deformer, NULL),
                     SINEW_ERROR_ARGUMENT);
    assert_null(deformer);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vector_kernels_agree_with_the_plain_one),
        cmocka_unit_test(vector_kernels_give_the_same_bits),
        cmocka_unit_test(lbs_after_morphs_is_what_gltf_prescribes),
        cmocka_unit_test(every_method_follows_a_move_and_a_scale_of_the_root),
        cmocka_unit_test(dqs_turns_by_the_blended_angle_the_short_way),
        cmocka_unit_test(dqs_scales_as_lbs_does_where_nothing_turns),
        cmocka_unit_test(slbs_equals_lbs_where_nothing_twists),
        cmocka_unit_test(slbs_winds_a_slanted_bone_up_by_delta_from_frame_to_frame),
        cmocka_unit_test(slbs_twists_a_foot_that_hangs_under_the_root),
        cmocka_unit_test(slbs_leaves_the_parts_of_a_robot_rigid),
        cmocka_unit_test(slbs_keeps_a_body_whole_at_branches_and_leaves_with_or_without_names),
        cmocka_unit_test(ranges_of_blocks_write_their_own_slots_and_nothing_else),
        cmocka_unit_test(a_joint_scaled_to_nothing_gives_finite_vertices),
        cmocka_unit_test(failures_are_clean),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
