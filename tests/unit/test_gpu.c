#include "support/check.h"

#include "deform/gpu/device.h"
#include "scenes/bar.h"
#include "scenes/skinning.h"
#include <string.h>

static void destroy_gpu(void *gpu) { sinew_gpu_destroy(gpu); }

static sinew_gpu *open_gpu(sn_job *job, const sinew_gpu_options *options) {
    sinew_gpu *gpu;
    sinew_error error;
    assert_ok(sinew_gpu_create(NULL, options, &gpu, &error), &error);
    sn_defer(job, destroy_gpu, gpu);
    return gpu;
}

JOB_TEST(a_pass_reaches_each_item_beyond_one_row_of_groups) {
    const char *source = "layout(std430, binding = 0) buffer Out { uint values[]; };\n"
                         "void main() {\n"
                         "    uint i = item_index();\n"
                         "    if (i < item_count) values[i] += i + arguments[3].w;\n"
                         "}\n";
    const uint32_t count = 65535 * 64 + 70;
    sinew_gpu *gpu = open_gpu(job, NULL);
    sn_gpu_enter_job(job, gpu);
    uint32_t *values = SN_NEW(job, uint32_t, count + 1);
    size_t size = (count + 1) * sizeof *values;
    sn_gpu_pass pass = {.program = sn_gpu_program(job, gpu, (const char *[]){source, NULL}),
                        .buffers = {sn_gpu_buffer(job, gpu, values, size)},
                        .item_count = count,
                        .arguments[15] = 7};
    sn_gpu_dispatch(gpu, &pass);
    sn_gpu_download(job, gpu, pass.buffers[0], 0, values, size);
    uint32_t wrong = 0;
    for (uint32_t i = 0; i <= count; i++)
        wrong += values[i] != (i < count ? i + 7 : 0);
    assert_int_equal(wrong, 0);
}

static void destroy_deformer(void *deformer) { sinew_gpu_deformer_destroy(deformer); }

static sinew_gpu_deformer *upload(sn_job *job, sinew_gpu *gpu, test_deformer source) {
    sinew_gpu_deformer *deformer;
    sinew_error error;
    assert_ok(sinew_gpu_deformer_create(NULL, gpu, source.deformer, &deformer, &error), &error);
    sn_defer(job, destroy_deformer, deformer);
    return deformer;
}

/* The largest difference between the GPU's vertices and the CPU's. */
static float gpu_error(sn_job *job, sinew_gpu_deformer *deformer, test_deformer source,
                       const sinew_transform *pose, const float *morphs) {
    const test_vertex *wanted = deformed(job, source, pose, morphs);
    test_vertex *got = SN_NEW(job, test_vertex, source.vertex_count);
    sinew_deform_output output = output_into(got);
    sinew_error error;
    assert_ok(sinew_gpu_deformer_apply(NULL, deformer, source.palette, 0, &error), &error);
    assert_ok(sinew_gpu_deformer_read(NULL, deformer, &output, &error), &error);
    return largest_difference(wanted, got, source.vertex_count);
}

JOB_TEST(every_blend_agrees_with_the_cpu) {
    sinew_gpu *gpu = open_gpu(job, NULL);
    const sinew_character *characters[] = {awkward_character(job),
                                           bar_character(job, (test_bar){.rings = 32})};
    test_random random = {1};
    for (size_t c = 0; c < SN_COUNT(characters); c++)
        for (sinew_deform method = SINEW_DEFORM_LBS; method <= SINEW_DEFORM_SLBS; method++) {
            test_deformer source = deformer_for(job, characters[c], method, SINEW_KERNEL_PLAIN);
            sinew_gpu_deformer *deformer = upload(job, gpu, source);
            for (int round = 0; round < 6; round++) {
                sinew_transform *pose = jittered_pose(job, &characters[c]->skeleton, &random, 0.7f,
                                                      round % 2 ? 0.2f : 0);
                if (method == SINEW_DEFORM_SLBS)
                    pose[3].rotation = quat_about(vec3_axis(1), 2.f * (float)round);
                pose[0].scale.z *= round == 5 ? -1.f : 1.f;
                /* Both characters are 8 units tall. */
                assert_at_most(
                    gpu_error(job, deformer, source, pose, (float[]){0.5f, (float)round / 5}),
                    1e-4);
            }
        }
}

/* Another sinew_gpu plays the host: its context is made current, and its loader is passed on. */
JOB_TEST(in_a_host_context_results_land_in_the_host_buffer) {
    sinew_gpu *host = open_gpu(job, NULL);
    sinew_gpu_options options = {sizeof options, host->egl.GetProcAddress};
    sinew_gpu *guest;
    sinew_error error;
    assert_int_equal(sinew_gpu_create(NULL, &options, &guest, &error), SINEW_ERROR_ARGUMENT);
    assert_non_null(strstr(error.message, "no GL context is current"));

    sn_gpu_enter_job(job, host);
    GLint program = (GLint)sn_gpu_program(job, host, (const char *[]){"void main() {}", NULL}),
          kept;
    host->gl.UseProgram((GLuint)program);
    const sinew_character *character = awkward_character(job);
    test_deformer source = deformer_for(job, character, SINEW_DEFORM_DQS, SINEW_KERNEL_AUTO);
    sinew_gpu_deformer *deformer = upload(job, open_gpu(job, &options), source);
    const test_vertex *wanted = deformed(
        job, source, jittered_pose(job, &character->skeleton, &(test_random){2}, 1, 0), NULL);
    assert_int_equal(sinew_gpu_deformer_stride(deformer), sizeof(test_vertex));
    size_t size = source.vertex_count * sizeof(test_vertex);
    GLuint buffer = sn_gpu_buffer(job, host, NULL, size),
           small = sn_gpu_buffer(job, host, NULL, size - 4);
    assert_int_equal(sinew_gpu_deformer_apply(NULL, deformer, source.palette, small, NULL),
                     SINEW_ERROR_ARGUMENT);
    assert_ok(sinew_gpu_deformer_apply(NULL, deformer, source.palette, buffer, &error), &error);
    assert_true(host->gl.IsBuffer(sinew_gpu_deformer_buffer(deformer)));

    /* A context of sinew's own, used in between, leaves the host's current. */
    assert_at_most(gpu_error(job, upload(job, open_gpu(job, NULL), source), source, NULL, NULL),
                   1e-4);
    test_vertex *got = sn_alloc(job, size, 1);
    sn_gpu_download(job, host, buffer, 0, got, size);
    assert_at_most(largest_difference(wanted, got, source.vertex_count), 1e-4);
    host->gl.GetIntegerv(GL_CURRENT_PROGRAM, &kept);
    assert_int_equal(kept, program);
}

static void close_egl(void *egl) {
    ((sn_egl *)egl)->MakeCurrent(((sn_egl *)egl)->display, NULL, NULL, NULL);
    ((sn_egl *)egl)->BindAPI(EGL_OPENGL_ES_API);
    sn_egl_close(egl);
}

JOB_TEST(the_shader_runs_in_desktop_opengl_too) {
    sn_egl *egl = SN_CLONE(job, sn_egl, &open_gpu(job, NULL)->egl, 1);
    egl->BindAPI(EGL_OPENGL_API);
    egl->context = egl->CreateContext(
        egl->display, NULL, NULL,
        (const EGLint[]){EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 3, EGL_NONE});
    sn_defer(job, close_egl, egl);
    assert_true(egl->MakeCurrent(egl->display, NULL, NULL, egl->context));
    sinew_gpu *gpu =
        open_gpu(job, &(sinew_gpu_options){sizeof(sinew_gpu_options), egl->GetProcAddress});
    assert_true(gpu->is_desktop);
    const sinew_character *character = awkward_character(job);
    test_deformer source = deformer_for(job, character, SINEW_DEFORM_SLBS, SINEW_KERNEL_AUTO);
    sinew_transform *pose = jittered_pose(job, &character->skeleton, &(test_random){3}, 1, 0);
    assert_at_most(gpu_error(job, upload(job, gpu, source), source, pose, NULL), 1e-4);
}

JOB_TEST(a_buffer_beyond_the_device_limit_is_refused) {
    sinew_gpu *gpu = open_gpu(job, NULL);
    assert_at_least((double)gpu->largest_buffer, 1 << 27);
    gpu->largest_buffer = 1000;
    test_deformer source =
        deformer_for(job, awkward_character(job), SINEW_DEFORM_LBS, SINEW_KERNEL_AUTO);
    sinew_gpu_deformer *deformer;
    assert_int_equal(sinew_gpu_deformer_create(NULL, gpu, source.deformer, &deformer, NULL),
                     SINEW_ERROR_LIMIT);
    assert_null(deformer);
}

static sinew_status deform_and_destroy(const sinew_context *context, void *arguments,
                                       sinew_error *error) {
    const test_deformer *source = arguments;
    sinew_gpu *gpu;
    sinew_gpu_deformer *deformer = NULL;
    sinew_status status = sinew_gpu_create(context, NULL, &gpu, error);
    if (status == SINEW_OK)
        status = sinew_gpu_deformer_create(context, gpu, source->deformer, &deformer, error);
    if (status == SINEW_OK)
        status = sinew_gpu_deformer_apply(context, deformer, source->palette, 0, error);
    if (status == SINEW_OK)
        status = sinew_gpu_deformer_read(context, deformer, NULL, error);
    sinew_gpu_deformer_destroy(deformer);
    sinew_gpu_destroy(gpu);
    return status;
}

JOB_TEST(failures_are_clean) {
    test_deformer source =
        deformer_for(job, awkward_character(job), SINEW_DEFORM_LBS, SINEW_KERNEL_AUTO);
    check_every_failure(deform_and_destroy, &source, 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pass_reaches_each_item_beyond_one_row_of_groups),
        cmocka_unit_test(every_blend_agrees_with_the_cpu),
        cmocka_unit_test(in_a_host_context_results_land_in_the_host_buffer),
        cmocka_unit_test(the_shader_runs_in_desktop_opengl_too),
        cmocka_unit_test(a_buffer_beyond_the_device_limit_is_refused),
        cmocka_unit_test(failures_are_clean),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
