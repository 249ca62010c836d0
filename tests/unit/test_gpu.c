#include "support/check.h"

#include "deform/gpu/device.h"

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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pass_reaches_each_item_beyond_one_row_of_groups)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
