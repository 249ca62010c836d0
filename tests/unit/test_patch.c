#include "support/check.h"

#include "deform/patch/patcher.h"
#include "geometry/primitives.h"
#include "sample.h"
#include "scenes/bar.h"
#include "scenes/motion.h"
#include "scenes/patched.h"
#include "scenes/random.h"
#include "scenes/seal.h"
#include "scenes/shapes.h"
#include "walk.h"
#include <sinew/clip.h>
#include <sinew/rig.h>
#include <stdio.h>
#include <string.h>

enum { X, Y, Z, MIDDLE = 2 }; /* the bar's joint at y = 4 */

static const sinew_character *small_bar(sn_job *job) {
    return bar_character(job, (test_bar){.rings = 48, .side_steps = 8, .normals = true});
}

static sinew_patch_frame patched(sinew_patcher *patcher, const sinew_transform *pose) {
    sinew_patch_frame frame = SINEW_INIT(sinew_patch_frame);
    sinew_patcher_apply(patcher, pose, NULL, &frame);
    return frame;
}

static sinew_patch_frame turned(sn_job *job, sinew_patcher *patcher, int joint, int axis,
                                float degrees) {
    sinew_transform *pose = pose_at_rest(job, &patcher->skeleton);
    turn_joint(pose, joint, axis, degrees);
    return patched(patcher, pose);
}

static sinew_patch_measures measured(const sinew_patcher *patcher, const sinew_patch_frame *frame) {
    sinew_patch_measures measures = SINEW_INIT(sinew_patch_measures);
    sinew_error error;
    assert_ok(sinew_patcher_measure(NULL, patcher, frame, &measures, &error), &error);
    return measures;
}

static vec3 source_position(const sinew_patch_frame *frame, const vec3 *rest, size_t v) {
    vec3 sum = {0, 0, 0};
    for (int k = 0; k < 3; k++)
        sum =
            vec3_add_scaled(sum, rest[frame->sources[v].vertices[k]], frame->sources[v].shares[k]);
    return sum;
}

JOB_TEST(the_rest_pose_is_the_mesh_and_the_check_sees_a_flaw) {
    const sinew_character *bar = small_bar(job);
    const sn_vertices *rest = bar->meshes[0].vertex_sets;
    sinew_patch_frame frame = patched(patcher_for(job, bar, (sinew_patch_options){0}), NULL);
    for (size_t v = 0; v < frame.vertex_count; v++) {
        assert_true(frame.sets[v] == SINEW_PATCH_RIGID || (v >= rest->count && !frame.sets[v]));
        if (frame.sets[v])
            assert_vec3_near(frame.positions[v], source_position(&frame, rest->positions, v), 1e-5);
        if (v < rest->count)
            assert_vec3_near(frame.normals[v], rest->normals[v], 1e-5);
    }
    assert_int_equal(seal_flaws(job, &frame), 0);

    uint32_t *indices = SN_CLONE(job, uint32_t, frame.indices, 3 * frame.triangle_count);
    indices[0] = frame.indices[1];
    indices[1] = frame.indices[0];
    frame.indices = indices;
    assert_int_equal(seal_flaws(job, &frame), 3);
    frame.indices += 3;
    frame.triangle_count--;
    assert_int_equal(seal_flaws(job, &frame), 3);
}

JOB_TEST(the_bar_stays_closed_and_keeps_its_volume) {
    for (sinew_patch_arc arc = 0; arc <= SINEW_PATCH_ARC_IN_BETWEEN; arc++) {
        sinew_patcher *patcher =
            patcher_for(job, small_bar(job), (sinew_patch_options){.arc = arc});
        for (int degrees = -160; degrees <= 180; degrees += 10)
            for (int axis = degrees > 160 ? Y : X; axis <= Y; axis++) {
                sinew_patch_frame frame = turned(job, patcher, MIDDLE, axis, (float)degrees);
                assert_int_equal(seal_flaws(job, &frame), 0);
                if (axis == Y || (degrees >= -100 && degrees <= 100))
                    assert_near(frame_volume(&frame) / 32, 1, 5e-4);
            }
    }
}

JOB_TEST(the_front_is_an_even_arc_about_the_joint) {
    sinew_patcher *patcher =
        patcher_for(job, small_bar(job), (sinew_patch_options){.volume = SINEW_PATCH_VOLUME_FREE});
    sinew_patch_frame frame = turned(job, patcher, MIDDLE, X, 90);
    int count = 0;
    for (size_t v = 0; v < frame.vertex_count; v++) {
        vec3 rest = patcher->mesh.sites[patcher->mesh.vertices[v].site].rest;
        if (frame.sets[v] != SINEW_PATCH_FRONT || rest.z > -0.99f || fabsf(rest.x) > 0.6f)
            continue;
        vec3 lever = vec3_sub(frame.positions[v], (vec3){rest.x, 4, 0});
        assert_near(vec3_length(lever), 1, 0.01);
        assert_at_most(vec3_angle(frame.normals[v], lever), 0.05);
        if (frame.sets[v + 1] == SINEW_PATCH_FRONT)
            assert_near(vec3_distance(frame.positions[v], frame.positions[v + 1]), 0.25, 0.04);
        count++;
    }
    assert_at_least(count, 20);
}

JOB_TEST(each_rear_arc_passes_through_its_point_and_clears_the_overlap) {
    /* At a right angle the surfaces meet at (y, z) = (3, 1), and InB is (3.5, 0.5). */
    const float heights[] = {1, 1, 0.75f, 0.5f};
    double volume = 32;
    for (sinew_patch_arc arc = 0; arc <= SINEW_PATCH_ARC_IN_BETWEEN; arc++) {
        sinew_patcher *patcher =
            patcher_for(job, small_bar(job),
                        (sinew_patch_options){.arc = arc, .volume = SINEW_PATCH_VOLUME_FREE});
        sinew_patch_frame frame = turned(job, patcher, MIDDLE, X, 90);
        int count = 0;
        for (size_t v = 0; v < frame.vertex_count; v++) {
            const sn_patch_site *site = &patcher->mesh.sites[patcher->mesh.vertices[v].site];
            vec3 at = frame.positions[v];
            float beyond_mitre = at.y - 4 + at.z;
            if (site->cut == SN_NONE)
                assert_at_least(site->part >= MIDDLE ? beyond_mitre : -beyond_mitre, -0.01);
            if (frame.sets[v] == SINEW_PATCH_IN_BETWEEN && site->rest.z > 0.99f) {
                assert_vec3_near(at, ((vec3){site->rest.x, 4 - heights[arc], heights[arc]}), 0.03);
                count++;
            }
        }
        assert_at_least(count, 9);
        assert_at_most(frame_volume(&frame), volume - 0.01);
        volume = frame_volume(&frame);
    }
}

TEST(a_half_arc_is_a_conic_sampled_evenly) {
    /* A quarter of the unit circle has the weight cos 45. */
    vec3 shoulder = {sqrtf(0.5f), sqrtf(0.5f), 0};
    for (int k = 0; k <= 10; k++) {
        vec3 point =
            sn_patch_half_arc(shoulder, (vec3){1, 1, 0}, vec3_axis(0), sqrtf(0.5f), (float)k / 10);
        assert_near(vec3_length(point), 1, 1e-5);
        assert_near(sn_degrees(vec3_angle(point, shoulder)), 4.5 * k, 0.1);
    }
}

JOB_TEST(the_sets_are_those_of_the_paper) {
    sinew_patcher *patcher = patcher_for(job, small_bar(job), (sinew_patch_options){0});
    sinew_patch_frame frame = turned(job, patcher, MIDDLE, X, 60);
    unsigned *neighbours = SN_NEW(job, unsigned, frame.vertex_count);
    for (uint32_t c = 0; c < 3 * frame.triangle_count; c++)
        neighbours[frame.indices[c]] |= 1u << frame.sets[frame.indices[sn_next_corner(c)]];
    for (size_t v = 0; v < frame.vertex_count; v++) {
        bool by_removed = neighbours[v] & (1u << SINEW_PATCH_REAR | 1u << SINEW_PATCH_IN_BETWEEN);
        bool by_rim = neighbours[v] & (1u << SINEW_PATCH_REPLACED | 1u << SINEW_PATCH_OPENING);
        assert_int_equal(frame.sets[v] == SINEW_PATCH_UNUSED, neighbours[v] == 0);
        if (frame.sets[v] && frame.sets[v] < SINEW_PATCH_OPENING)
            assert_int_equal(frame.sets[v], by_removed ? SINEW_PATCH_REPLACED
                                            : by_rim   ? SINEW_PATCH_EXTRA
                                                       : SINEW_PATCH_RIGID);
    }
    sinew_patch_measures measures = measured(patcher, &frame);
    for (int set = SINEW_PATCH_RIGID; set <= SINEW_PATCH_REAR; set++)
        assert_at_least((double)measures.set_counts[set], 10);
    assert_int_equal(measures.joint, MIDDLE);
    assert_int_equal(measures.patched_joints, 3);
    assert_near(measures.volume, frame_volume(&frame), 1e-4);
    assert_at_least(measures.patch_curvature, measures.part_curvature + 0.02);
}

JOB_TEST(a_twist_adds_no_vertices_and_counts_whole_turns) {
    sinew_patcher *patcher = patcher_for(job, small_bar(job), (sinew_patch_options){0});
    sinew_transform *pose = pose_at_rest(job, &patcher->skeleton);
    size_t at_rest = patched(patcher, NULL).triangle_count;
    turn_joint(pose, MIDDLE, Y, 300);
    float twists[5] = {[MIDDLE] = sn_radians(300)};
    for (int counted = 0; counted < 2; counted++) {
        sinew_patch_frame frame = SINEW_INIT(sinew_patch_frame);
        sinew_patcher_apply(patcher, pose, counted ? twists : NULL, &frame);
        assert_int_equal(frame.triangle_count, at_rest);
        quat half = quat_about(vec3_axis(Y), sn_radians(counted ? 150 : -30));
        for (uint32_t c = 0; c < patcher->mesh.cut_count; c++) {
            uint32_t s = patcher->mesh.cuts[c].site;
            if (fabsf(patcher->mesh.sites[s].rest.y - 4) < 0.1f)
                assert_vec3_near(patcher->work.positions[s],
                                 quat_rotate(half, patcher->mesh.sites[s].rest), 0.02);
        }
    }
}

JOB_TEST(a_frame_moves_with_its_root_and_forgets_the_last_one) {
    sinew_patcher *patcher = patcher_for(job, small_bar(job), (sinew_patch_options){0});
    sinew_transform *pose = random_pose(job, &patcher->skeleton, 70, 5);
    pose[0] = transform_identity();
    sinew_patch_frame frame = patched(patcher, pose);
    const vec3 *first = SN_CLONE(job, vec3, frame.positions, frame.vertex_count);
    patched(patcher, random_pose(job, &patcher->skeleton, 120, 6));
    assert_memory_equal(patched(patcher, pose).positions, first,
                        frame.vertex_count * sizeof *first);

    pose[0] = (sinew_transform){{3, -2, 1}, random_rotation(&(test_random){7}), {2, 2, 2}};
    frame = patched(patcher, pose);
    for (size_t v = 0; v < frame.vertex_count; v++)
        if (frame.sets[v] && frame.sets[v] != SINEW_PATCH_FRONT)
            assert_vec3_near(frame.positions[v],
                             affine_point(sn_affine_from_transform(pose[0]), first[v]), 0.02);
}

JOB_TEST(a_broken_pose_gives_sound_indices_and_no_lasting_harm) {
    sinew_patcher *patcher = patcher_for(job, small_bar(job), (sinew_patch_options){0});
    const float values[] = {0, -1, 1e30f, INFINITY, NAN};
    for (size_t i = 0; i < 2 * SN_COUNT(values); i++) {
        sinew_transform *pose = random_pose(job, &patcher->skeleton, 90, i + 1);
        float value = values[i / 2];
        *(i % 2 ? &pose[MIDDLE].scale : &pose[MIDDLE].translation) = (vec3){value, value, value};
        sinew_patch_frame frame = SINEW_INIT(sinew_patch_frame);
        sinew_patcher_apply(patcher, pose, (float[5]){[1] = value}, &frame);
        for (size_t c = 0; c < 3 * frame.triangle_count; c++) {
            assert_true(frame.indices[c] < frame.vertex_count && frame.sets[frame.indices[c]]);
            assert_true(i >= 4 || vec3_is_finite(frame.positions[frame.indices[c]]));
        }
    }
    sinew_patch_frame frame = turned(job, patcher, MIDDLE, X, 45);
    assert_int_equal(seal_flaws(job, &frame), 0);
}

static const sinew_character *walking_sample(sn_job *job) {
    sinew_character *rigged;
    sinew_error error;
    sample_options options = {.detail = 0.6f, .bare = true};
    assert_ok(sinew_rig(NULL, owned_character(job, sample_character(&options)), NULL, NULL, &rigged,
                        NULL, &error),
              &error);
    return animated_character(job, owned_character(job, rigged),
                              owned_character(job, walk_character(1)), NULL, NULL);
}

JOB_TEST(the_whole_sample_stays_closed) {
    const sinew_character *sample = walking_sample(job);
    const sinew_skeleton *skeleton = &sample->skeleton;
    sinew_patcher *patcher = patcher_for(job, sample, (sinew_patch_options){0});
    sinew_transform *pose = pose_at_rest(job, skeleton);
    sinew_patch_frame frame = patched(patcher, NULL);
    double volume = frame_volume(&frame);
    assert_at_least((double)measured(patcher, &frame).patched_joints, 16);
    for (int f = 0; f < WALK_FRAMES_A_CYCLE; f++) {
        sinew_clip_sample(sample->clips, skeleton, (float)f / WALK_FRAMES_A_SECOND, pose);
        frame = patched(patcher, pose);
        assert_int_equal(seal_flaws(job, &frame), 0);
        /* The arms, lowered against the ribs, take more than their shoulders may make up for. */
        assert_between(frame_volume(&frame) / volume, 0.98, 1.002);
    }
    int knee = sinew_skeleton_find_joint(skeleton, "leftLowerLeg");
    for (int degrees = 10; degrees <= 100; degrees += 30) {
        frame = turned(job, patcher, knee, X, (float)degrees);
        assert_int_equal(measured(patcher, &frame).joint, knee);
        assert_near(measured(patcher, &frame).joint_volume_change, 0, 1e-3);
    }
    for (sinew_segmentation way = SINEW_SEGMENT_NEAREST; way <= SINEW_SEGMENT_PLANES; way++) {
        patcher = patcher_for(job, sample, (sinew_patch_options){.segmentation = way});
        for (uint64_t seed = 1; seed <= 3; seed++) {
            frame = patched(patcher, random_pose(job, skeleton, 60 * (float)seed, seed));
            assert_int_equal(seal_flaws(job, &frame), 0);
        }
    }
}

/* A ball with a chain of joints through it, whose vertices belong to them as `joint_of` says. */
static const sinew_character *ball(sn_job *job, int (*joint_of)(vec3, test_random *)) {
    test_shape shape = {0};
    shape_add_sphere(job, &shape, (vec3){0, 4, 0}, 3, 24);
    uint16_t *joints = SN_NEW(job, uint16_t, shape.positions.count);
    float *weights = SN_NEW(job, float, shape.positions.count);
    test_random random = {3};
    for (size_t v = 0; v < shape.positions.count; v++) {
        joints[v] = (uint16_t)joint_of(shape.positions.items[v], &random);
        weights[v] = 1;
    }
    sinew_mesh_desc mesh = {.struct_size = sizeof mesh,
                            .vertex_count = shape.positions.count,
                            .triangle_count = shape.indices.count / 3,
                            .indices = shape.indices.items,
                            .positions = &shape.positions.items->x,
                            .influence_count = 1,
                            .joints = joints,
                            .weights = weights};
    sinew_character *made = NULL;
    sinew_character_create(NULL, (const sinew_mesh_desc *[]){&mesh}, 1, &small_bar(job)->skeleton,
                           &made, NULL);
    return owned_character(job, made);
}

static int any_joint(vec3 position, test_random *random) {
    (void)position;
    return (int)(random_bits(random) % 5);
}

/* Two joints share the upper half, so the ring of the first runs through two junctions. */
static int by_thirds(vec3 position, test_random *random) {
    (void)random;
    return position.y < 3.9f ? 1 : position.x > 0.3f ? 2 : 3;
}

JOB_TEST(junctions_and_even_random_parts_leave_no_hole) {
    for (int is_random = 0; is_random < 2; is_random++) {
        sinew_patcher *patcher = patcher_for(job, ball(job, is_random ? any_joint : by_thirds),
                                             (sinew_patch_options){0});
        assert_at_least(patcher->mesh.cut_count - patcher->mesh.first_junction, is_random ? 20 : 2);
        for (uint64_t seed = 1; seed <= 30; seed++) {
            sinew_patch_frame frame =
                patched(patcher, random_pose(job, &patcher->skeleton, 150, seed));
            assert_int_equal(seal_flaws(job, &frame), 0);
        }
    }
}

static int spot_on_the_side(vec3 position, test_random *random) {
    (void)random;
    return position.x > 2.7f ? MIDDLE : 0;
}

static void keep_warning(void *user, const char *message) { snprintf(user, 200, "%s", message); }

JOB_TEST(a_joint_without_a_ring_is_blended_and_named) {
    char warning[200] = "";
    sinew_context context = {
        .struct_size = sizeof context, .user = warning, .warning = keep_warning};
    sinew_patcher *patcher;
    sinew_error error;
    assert_ok(sinew_patcher_create(&context, ball(job, spot_on_the_side), NULL, &patcher, &error),
              &error);
    assert_non_null(strstr(warning, "no boundary goes round the joint: 'j2'"));
    sinew_patch_frame frame = turned(job, patcher, MIDDLE, Z, 40);
    sinew_patch_measures measures = measured(patcher, &frame);
    assert_int_equal(seal_flaws(job, &frame), 0);
    assert_int_equal(measures.blended_joints, 1);
    assert_int_equal(measures.set_counts[SINEW_PATCH_FRONT] + measures.set_counts[SINEW_PATCH_REAR],
                     0);
    assert_at_least((double)measures.set_counts[SINEW_PATCH_BLENDED], 50);
    /* Rigidly, the spot would move 2 along the surface, and an edge beside it is 0.8 long. */
    for (uint32_t c = 0; c < 3 * frame.triangle_count; c++)
        assert_at_most(vec3_distance(frame.positions[frame.indices[c]],
                                     frame.positions[frame.indices[sn_next_corner(c)]]),
                       1.7);
    sinew_patcher_destroy(patcher);
}

static sinew_status patch_and_publish(const sinew_context *context, void *character,
                                      sinew_error *error) {
    sinew_patcher *patcher;
    sinew_status status = sinew_patcher_create(context, character, NULL, &patcher, error);
    if (status != SINEW_OK)
        return status;
    sinew_transform pose[5];
    sinew_skeleton_rest_pose(&patcher->skeleton, pose);
    turn_joint(pose, MIDDLE, X, 50);
    sinew_patch_frame frame = patched(patcher, pose);
    sinew_character *posed = NULL;
    status =
        sinew_patcher_measure(context, patcher, &frame, &SINEW_INIT(sinew_patch_measures), error);
    if (status == SINEW_OK)
        status = sinew_patch_frame_to_character(context, character, &frame, &posed, error);
    sinew_character_destroy(posed);
    sinew_patcher_destroy(patcher);
    return status;
}

JOB_TEST(failures_and_wrong_calls_are_clean) {
    const sinew_character *bar = bar_character(job, (test_bar){.rings = 12, .side_steps = 2});
    check_every_failure(patch_and_publish, (void *)bar, 150);

    sinew_patcher *patcher;
    sinew_patch_options options = {.struct_size = sizeof options, .arc = 4};
    assert_int_equal(sinew_patcher_create(NULL, bar, &options, &patcher, NULL),
                     SINEW_ERROR_ARGUMENT);
    test_shape shape = {0};
    shape_add_sphere(job, &shape, (vec3){0, 0, 0}, 1, 8);
    assert_int_equal(sinew_patcher_create(NULL, shape_character(job, &shape), NULL, &patcher, NULL),
                     SINEW_ERROR_DATA);
    assert_null(patcher);

    sinew_character *posed;
    sinew_patch_frame frame = SINEW_INIT(sinew_patch_frame);
    assert_int_equal(sinew_patch_frame_to_character(NULL, bar, &frame, &posed, NULL),
                     SINEW_ERROR_ARGUMENT);
    frame = patched(patcher_for(job, small_bar(job), (sinew_patch_options){0}), NULL);
    assert_int_equal(sinew_patch_frame_to_character(NULL, bar, &frame, &posed, NULL),
                     SINEW_ERROR_ARGUMENT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_rest_pose_is_the_mesh_and_the_check_sees_a_flaw),
        cmocka_unit_test(the_bar_stays_closed_and_keeps_its_volume),
        cmocka_unit_test(the_front_is_an_even_arc_about_the_joint),
        cmocka_unit_test(each_rear_arc_passes_through_its_point_and_clears_the_overlap),
        cmocka_unit_test(a_half_arc_is_a_conic_sampled_evenly),
        cmocka_unit_test(the_sets_are_those_of_the_paper),
        cmocka_unit_test(a_twist_adds_no_vertices_and_counts_whole_turns),
        cmocka_unit_test(a_frame_moves_with_its_root_and_forgets_the_last_one),
        cmocka_unit_test(a_broken_pose_gives_sound_indices_and_no_lasting_harm),
        cmocka_unit_test(the_whole_sample_stays_closed),
        cmocka_unit_test(junctions_and_even_random_parts_leave_no_hole),
        cmocka_unit_test(a_joint_without_a_ring_is_blended_and_named),
        cmocka_unit_test(failures_and_wrong_calls_are_clean)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
