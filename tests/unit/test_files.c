/* Reading and writing through the public calls: failures, leftovers and the host's locale. */
#include "io/file.h"
#include "scenes/bar.h"
#include "support/check.h"

#include <glob.h>
#include <locale.h>
#include <sinew/io.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char folder[] = "/tmp/sinew-test-XXXXXX";

static void put_bytes(const char *path, const void *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    assert_true(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

static void put(const char *path, const char *text) { put_bytes(path, text, strlen(text)); }

static size_t count_files(const char *pattern) {
    glob_t found;
    size_t count = glob(pattern, 0, NULL, &found) == 0 ? found.gl_pathc : 0;
    globfree(&found);
    return count;
}

static int enter_folder(__attribute__((unused)) void **state) {
    static const uint8_t one_pixel_tga[21] = {[2] = 2, [12] = 1, [14] = 1, [16] = 24};
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return -1;
    put("in.obj", "mtllib in.mtl\nv 0 0 0\nv 1.5 0 0\nv 2 1 0\nv 1 2 0\nv 0 1 0 1 0 0\nvt 0 0.5\n"
                  "vt 1 1\nvn 0 0 1\nusemtl a\nf 1/1/1 2/1 3/1 4/1 5/1\ng b\nf 1/2 2/2 3/2\n");
    put("in.mtl", "newmtl a\nKd 0.5 0.25 1\nmap_Kd SKIN.tga\nmap_Ke missing.png\n");
    put_bytes("skin.tga", one_pixel_tga, sizeof one_pixel_tga);
    put("in.ply",
        "ply\nformat ascii 1.0\ncomment TextureFile skin.tga\nelement vertex 3\n"
        "property float x\nproperty float y\nproperty float z\nelement face 1\n"
        "property list uchar int vertex_indices\nend_header\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n");
    put("in.stl", "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\n"
                  "vertex 0 1 0\nendloop\nendfacet\nendsolid\n");
    put("in.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2 255 0 0\n");
    return 0;
}

static int remove_folder(__attribute__((unused)) void **state) {
    char command[64];
    snprintf(command, sizeof command, "rm -r %s", folder);
    return system(command);
}

static sinew_status read_file(const sinew_context *context, void *path, sinew_error *error) {
    sinew_character *character;
    sinew_status status = sinew_character_read(context, path, NULL, &character, error);
    assert_true((status == SINEW_OK) == (character != NULL));
    sinew_character_destroy(character);
    return status;
}

TEST(reading_fails_cleanly_at_every_step) {
    char paths[][8] = {"in.obj", "in.ply", "in.stl", "in.off"};
    int first_free = dup(0);
    close(first_free);
    for (size_t i = 0; i < SN_COUNT(paths); i++)
        check_every_failure(read_file, paths[i], 400);
    assert_int_equal(dup(0), first_free);
}

typedef struct writing {
    const sinew_character *character;
    const char *path;
} writing;

static sinew_status write_file(const sinew_context *context, void *arguments, sinew_error *error) {
    const writing *call = arguments;
    sinew_status status = sinew_character_write(context, call->character, call->path, NULL, error);
    assert_int_equal(count_files(".sinew*"), 0);
    assert_int_equal(count_files("out*"), status != SINEW_OK           ? 0
                                          : strstr(call->path, ".obj") ? 3
                                                                       : 2);
    remove(call->path);
    remove("out.mtl");
    remove("out_0_skin.png");
    return status;
}

TEST(writing_leaves_all_files_or_none) {
    sinew_character *character;
    sinew_error error;
    assert_ok(sinew_character_read(NULL, "in.obj", NULL, &character, &error), &error);
    check_every_failure(write_file, &(writing){character, "out.obj"}, 400);
    check_every_failure(write_file, &(writing){character, "out.ply"}, 400);
    sinew_character_destroy(character);
}

TEST(wrong_calls_are_refused) {
    sinew_character *character;
    sinew_write_options options = SINEW_INIT(sinew_write_options);
    options.collada_version = "2";
    assert_int_equal(sinew_character_read(NULL, NULL, NULL, &character, NULL),
                     SINEW_ERROR_ARGUMENT);
    assert_int_equal(sinew_character_read(NULL, "in.obj", NULL, NULL, NULL), SINEW_ERROR_ARGUMENT);
    assert_int_equal(sinew_character_write(NULL, NULL, "out.obj", NULL, NULL),
                     SINEW_ERROR_ARGUMENT);
    assert_int_equal(sinew_check_output_format(NULL, "a.OBJ", NULL, NULL), SINEW_OK);
    assert_int_equal(sinew_check_output_format(NULL, "a.stl", NULL, NULL), SINEW_ERROR_UNSUPPORTED);
    assert_int_equal(sinew_check_output_format(NULL, "a.obj", &options, NULL),
                     SINEW_ERROR_ARGUMENT);
}

/* The bytes of the character after it has been written, read and written again. */
static sn_bytes rewritten(sn_job *job, const sinew_character *character, const char *path) {
    sinew_character *copy;
    sinew_error error;
    assert_ok(sinew_character_write(NULL, character, path, NULL, &error), &error);
    assert_ok(sinew_character_read(NULL, path, NULL, &copy, &error), &error);
    assert_ok(sinew_character_write(NULL, copy, path, NULL, &error), &error);
    sinew_character_destroy(copy);
    return sn_file_read(job, path);
}

JOB_TEST(a_decimal_comma_in_the_hosts_locale_changes_nothing) {
    static const char *const paths[] = {"bar.obj", "bar.ply", "bar.gltf", "bar.json", "bar.dae"};
    put("comma.txt",
        "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\nEND LC_NUMERIC\n");
    /* It complains of the missing categories, and makes this one. */
    assert_int_not_equal(system("localedef --quiet -c -i ./comma.txt ./comma"), -1);
    setenv("LOCPATH", folder, 1);
    const sinew_character *bar =
        bar_character(job, (test_bar){.rings = 8, .side_steps = 2, .normals = true});
    for (size_t i = 0; i < SN_COUNT(paths); i++) {
        sn_bytes plain = rewritten(job, bar, paths[i]);
        assert_non_null(setlocale(LC_NUMERIC, "comma"));
        assert_string_equal(sn_format(job, "%.1f", 0.5), "0,5");
        sn_bytes local = rewritten(job, bar, paths[i]);
        setlocale(LC_NUMERIC, "C");
        assert_int_equal(local.size, plain.size);
        assert_memory_equal(local.data, plain.data, plain.size);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reading_fails_cleanly_at_every_step),
        cmocka_unit_test(writing_leaves_all_files_or_none),
        cmocka_unit_test(wrong_calls_are_refused),
        cmocka_unit_test(a_decimal_comma_in_the_hosts_locale_changes_nothing)};
    return cmocka_run_group_tests(tests, enter_folder, remove_folder);
}
