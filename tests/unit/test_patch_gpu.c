#include "support/check.h"

#include "deform/gpu/device.h"
#include "sample.h"
#include "scenes/bar.h"
#include "scenes/motion.h"
#include "scenes/patched.h"
#include "scenes/seal.h"
#include <sinew/gpu_patch.h>

static void destroy_gpu(void *gpu) { sinew_gpu_destroy(gpu); }
static void destroy_patcher(void *patcher) { sinew_gpu_patcher_destroy(patcher); }

static sinew_gpu *open_gpu(sn_job *job) {
    sinew_gpu *gpu;
    sinew_error error;
    assert_ok(sinew_gpu_create(NULL, NULL, &gpu, &error), &error);
    sn_defer(job, destroy_gpu, gpu);
    return gpu;
}

static sinew_gpu_patcher *upload(sn_job *job, sinew_gpu *gpu, const sinew_patcher *source) {
    sinew_gpu_patcher *patcher;
    sinew_error error;
    assert_ok(sinew_gpu_patcher_create(NULL, gpu, source, &patcher, &error), &error);
    sn_defer(job, destroy_patcher, patcher);
    return patcher;
}

static sinew_patch_frame patched(sinew_gpu_patcher *patcher, const sinew_transform *pose) {
    sinew_patch_frame frame = SINEW_INIT(sinew_patch_frame);
    sinew_error error;
    assert_ok(sinew_gpu_patcher_apply(NULL, patcher, pose, NULL, &error), &error);
    assert_ok(sinew_gpu_patcher_read(NULL, patcher, &frame, &error), &error);
    return frame;
}

/* Rounding may give an arc one step more or less, so a few vertices may differ. */
static void compare(sn_job *job, sinew_patcher *source, sinew_gpu_patcher *patcher,
                    const sinew_transform *pose, float size) {
    sinew_patch_frame cpu = SINEW_INIT(sinew_patch_frame), gpu = patched(patcher, pose);
    sinew_patcher_apply(source, pose, NULL, &cpu);
    assert_int_equal(seal_flaws(job, &gpu), 0);
    assert_near(frame_volume(&gpu) / frame_volume(&cpu), 1, 1e-4);
    assert_near((double)gpu.triangle_count, (double)cpu.triangle_count, 8);
    double differing = 0;
    for (size_t v = 0; v < cpu.vertex_count; v++)
        differing += gpu.sets[v] != cpu.sets[v] ||
                     !(vec3_distance(gpu.positions[v], cpu.positions[v]) < 1e-4f * size) ||
                     !(vec3_distance(gpu.normals[v], cpu.normals[v]) < 0.02f);
    assert_at_most(differing / (double)cpu.vertex_count, 0.005);
}

JOB_TEST(the_bar_agrees_with_the_cpu_for_every_arc) {
    sinew_gpu *gpu = open_gpu(job);
    const sinew_character *bar = bar_character(job, (test_bar){.rings = 32, .side_steps = 6});
    for (sinew_patch_arc arc = 0; arc <= SINEW_PATCH_ARC_IN_BETWEEN; arc++) {
        sinew_patcher *source =
            patcher_for(job, bar, (sinew_patch_options){.arc = arc, .volume = arc % 2});
        sinew_gpu_patcher *patcher = upload(job, gpu, source);
        for (int step = 0; step <= 4; step++) {
            sinew_transform *pose = pose_at_rest(job, &bar->skeleton);
            turn_joint(pose, 2, 0, 30 * (float)step);
            turn_joint(pose, 3, 1, 44 * (float)step);
            compare(job, source, patcher, pose, 8);
        }
    }
}

JOB_TEST(the_whole_sample_agrees_with_the_cpu) {
    sample_options options = {.detail = 0.6f, .bare = true};
    const sinew_character *body = owned_character(job, sample_character(&options));
    const sinew_skeleton *skeleton =
        &character_of_skeleton(job, sample_skeleton(&options))->skeleton;
    sinew_character *rigged = NULL;
    sinew_bind(NULL, body, skeleton, NULL, &rigged, NULL);
    sinew_patcher *source =
        patcher_for(job, owned_character(job, rigged), (sinew_patch_options){0});
    sinew_gpu_patcher *patcher = upload(job, open_gpu(job), source);
    for (uint64_t seed = 1; seed <= 5; seed++)
        compare(job, source, patcher, random_pose(job, &rigged->skeleton, 15 * (float)seed, seed),
                1.76f);
}

JOB_TEST(a_host_can_draw_from_the_buffer) {
    sinew_gpu *gpu = open_gpu(job);
    const sinew_character *bar = bar_character(job, (test_bar){.rings = 16, .side_steps = 3});
    sinew_gpu_patcher *patcher = upload(job, gpu, patcher_for(job, bar, (sinew_patch_options){0}));
    sinew_patch_frame frame = SINEW_INIT(sinew_patch_frame);
    assert_int_equal(sinew_gpu_patcher_read(NULL, patcher, &frame, NULL), SINEW_ERROR_ARGUMENT);
    frame = patched(patcher, random_pose(job, &bar->skeleton, 80, 2));

    sinew_gpu_patch_layout layout = SINEW_INIT(sinew_gpu_patch_layout);
    sinew_gpu_patcher_layout(patcher, &layout);
    char *bytes = SN_NEW(job, char, layout.vertex_count *layout.vertex_stride);
    uint32_t *indices = SN_NEW(job, uint32_t, 3 * layout.triangle_count);
    sn_gpu_enter_job(job, gpu);
    sn_gpu_download(job, gpu, (GLuint)layout.buffer, 0, bytes,
                    layout.vertex_count * layout.vertex_stride);
    sn_gpu_download(job, gpu, (GLuint)layout.buffer, layout.index_offset, indices,
                    3 * layout.triangle_count * sizeof *indices);
    for (size_t v = 0; v < layout.vertex_count; v++) {
        assert_memory_equal(&bytes[v * layout.vertex_stride], &frame.positions[v], sizeof(vec3));
        assert_memory_equal(&bytes[v * layout.vertex_stride + 12], &frame.normals[v], sizeof(vec3));
    }
    size_t drawn = 0;
    for (size_t t = 0; t < layout.triangle_count; t++)
        if (indices[3 * t] != indices[3 * t + 1]) {
            assert_memory_equal(&indices[3 * t], &frame.indices[3 * drawn], 3 * sizeof *indices);
            assert_int_equal(layout.triangle_sources[t], frame.triangle_sources[drawn++]);
        }
    assert_int_equal(drawn, frame.triangle_count);
}

typedef struct failing_call {
    sinew_gpu *gpu;
    const sinew_patcher *source;
} failing_call;

static sinew_status patch_once(const sinew_context *context, void *arguments, sinew_error *error) {
    const failing_call *call = arguments;
    sinew_gpu_patcher *patcher;
    sinew_status status =
        sinew_gpu_patcher_create(context, call->gpu, call->source, &patcher, error);
    if (status == SINEW_OK)
        status = sinew_gpu_patcher_apply(context, patcher, NULL, NULL, error);
    if (status == SINEW_OK)
        status = sinew_gpu_patcher_read(context, patcher, &SINEW_INIT(sinew_patch_frame), error);
    sinew_gpu_patcher_destroy(patcher);
    return status;
}

JOB_TEST(failures_leave_nothing_behind) {
    const sinew_character *bar = bar_character(job, (test_bar){.rings = 8, .side_steps = 1});
    failing_call call = {open_gpu(job), patcher_for(job, bar, (sinew_patch_options){0})};
    check_every_failure(patch_once, &call, 12);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_bar_agrees_with_the_cpu_for_every_arc),
                                       cmocka_unit_test(the_whole_sample_agrees_with_the_cpu),
                                       cmocka_unit_test(a_host_can_draw_from_the_buffer),
                                       cmocka_unit_test(failures_leave_nothing_behind)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
