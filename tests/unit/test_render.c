/* Pictures are written to files, and read back by stb_image. */
#include "support/check.h"

#include "io/file.h"
#include "render/color.h"
#include "render/floor.h"
#include "render/gif.h"
#include "sample.h"
#include "scenes/bar.h"
#include "scenes/shapes.h"
#include <sinew/pose.h>
#include <stb/stb_image.h>
#include <stb/stb_image_write.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { SIZE = 96 };
static const sinew_view FRONT = SINEW_VIEW_FRONT;

static void remove_file(void *path) { unlink(path); }
static void remove_folder(void *path) { rmdir(path); }
static void destroy_character(void *character) { sinew_character_destroy(character); }
static void destroy_skeleton(void *skeleton) { sinew_skeleton_destroy(skeleton); }

static const char *scratch_path(sn_job *job, const char *name) {
    char *folder = sn_format(job, "%s/sinew-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    assert_non_null(mkdtemp(folder));
    sn_defer(job, remove_folder, folder);
    char *path = sn_format(job, "%s/%s", folder, name);
    sn_defer(job, remove_file, path);
    return path;
}

static sn_bytes written(sn_job *job, const sinew_character *character,
                        sinew_preview_options options, const char *name, size_t threads) {
    const char *path = scratch_path(job, name);
    sinew_context context = {.struct_size = sizeof context, .thread_count = threads};
    sinew_error error;
    options.struct_size = sizeof options;
    options.size = options.size ? options.size : SIZE;
    assert_ok(sinew_preview_write(&context, character, path, &options, NULL, &error), &error);
    return sn_file_read(job, path);
}

/* From the front, unless the options have views. */
static sn_picture drawn(sn_job *job, const sinew_character *character,
                        sinew_preview_options options) {
    if (options.view_count == 0)
        options.view_count = 1, options.views = &FRONT;
    sn_bytes file = written(job, character, options, "picture.png", 1);
    sn_picture picture;
    picture.pixels =
        stbi_load_from_memory(file.data, (int)file.size, &picture.width, &picture.height, NULL, 3);
    assert_non_null(picture.pixels);
    sn_defer(job, stbi_image_free, picture.pixels);
    return picture;
}

static sn_picture drawn_shape(sn_job *job, const test_shape *shape) {
    return drawn(job, shape_character(job, shape), (sinew_preview_options){0});
}

/* A GIF's frames, one below the other. */
static sn_picture read_gif(sn_job *job, sn_bytes file, int *frame_count, int **milliseconds) {
    sn_picture frames;
    int channels;
    frames.pixels =
        stbi_load_gif_from_memory(file.data, (int)file.size, milliseconds, &frames.width,
                                  &frames.height, frame_count, &channels, 3);
    assert_non_null(frames.pixels);
    sn_defer(job, stbi_image_free, frames.pixels);
    sn_defer(job, stbi_image_free, *milliseconds);
    return frames;
}

typedef bool pixel_test(const uint8_t *rgb);
static bool is_body(const uint8_t *rgb) { return abs(rgb[2] - (SN_BACKGROUND & 255)) > 2; }
static bool is_red(const uint8_t *rgb) { return rgb[0] > rgb[2] + 60 && rgb[0] > 2 * rgb[1]; }
static bool is_blue(const uint8_t *rgb) { return rgb[2] > rgb[0] + 60; }
static bool is_orange(const uint8_t *rgb) { return rgb[0] > rgb[2] + 80; }

typedef struct blob {
    double area, x, y; /* pixels, and their middle as shares of the picture */
} blob;

static blob find(sn_picture picture, pixel_test *test) {
    blob sum = {0};
    for (int y = 0; y < picture.height; y++)
        for (int x = 0; x < picture.width; x++)
            if (test(sn_picture_pixel(&picture, x, y)))
                sum = (blob){sum.area + 1, sum.x + (x + 0.5) / picture.width,
                             sum.y + (y + 0.5) / picture.height};
    return (blob){sum.area, sum.x / sum.area, sum.y / sum.area};
}

static double mean_difference(sn_picture a, sn_picture b) {
    assert_int_equal(a.width, b.width);
    assert_int_equal(a.height, b.height);
    size_t count = 3 * (size_t)a.width * a.height;
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += abs(a.pixels[i] - b.pixels[i]);
    return sum / (double)count;
}

static test_shape capsule(sn_job *job) {
    test_shape shape = {0};
    shape_add_capsule(job, &shape, (vec3){0, 0, 0}, (vec3){0.5f, 2, 0}, 0.6f, 32);
    return shape;
}

/* The bar with a clip of a second, in which it bends at j2 and travels along Z. */
static const sinew_character *moving_bar(sn_job *job) {
    sinew_character draft = *bar_character(job, (test_bar){.rings = 16, .side_steps = 2});
    float times[] = {0, 1}, turns[] = {0, 0, 0, 1, 0.6f, 0, 0, 0.8f},
          places[] = {0, 0, 0, 0, 0, 30};
    sn_track tracks[] = {{2, SN_ROTATION, SN_LINEAR, 4, 2, times, turns},
                         {0, SN_TRANSLATION, SN_LINEAR, 3, 2, times, places}};
    draft.clip_count = 1;
    draft.clips = &(sinew_clip){
        .name = "bend", .duration = 1, .track_count = 2, .tracks = tracks, .origin = -1};
    sinew_character *bar = sn_character_publish(job, &draft);
    sn_defer(job, destroy_character, bar);
    return bar;
}

TEST(colours_follow_the_srgb_curve) {
    for (int byte = 0; byte < 256; byte++) {
        double s = byte / 255.0, linear = s <= 0.04045 ? s / 12.92 : pow((s + 0.055) / 1.055, 2.4);
        assert_near(sn_from_srgb((float)byte), linear, 0.002);
        assert_near(sn_to_srgb((float)linear), byte, 1);
    }
}

JOB_TEST(triangles_leave_no_cracks_and_lie_on_their_plane) {
    enum { SPOKES = 97, SIDE = 64 };
    vec3 points[SPOKES + 1] = {{20.5f, 30.5f, 5}}; /* exactly on a sample */
    uint32_t triangles[3 * SPOKES];
    for (uint32_t i = 0; i < SPOKES; i++) {
        float angle = 2 * SN_PI * (float)i / SPOKES, x = 500 * cosf(angle);
        points[i + 1] = vec3_add(points[0], (vec3){x, 500 * sinf(angle), x / 2});
        memcpy(&triangles[3 * i], (uint32_t[]){0, i + 1, (i + 1) % SPOKES + 1}, 3 * sizeof i);
    }
    sn_raster raster = sn_raster_create(job, 0, 0, SIDE, SIDE, 1);
    sn_raster_draw(&raster, &(sn_model){.triangles = triangles}, points, NULL, SPOKES, -SN_FAR);
    for (int i = 0; i < SIDE * SIDE; i++)
        assert_near(raster.depths[i], 5 + (i % SIDE - 20) / 2.0, 0.01);
}

JOB_TEST(a_ball_is_a_centred_disc_lit_from_above_with_a_soft_edge) {
    test_shape shape = {0};
    shape_add_sphere(job, &shape, (vec3){3, -2, 7}, 1, 64);
    sn_picture picture = drawn_shape(job, &shape);
    blob disc = find(picture, is_body);
    assert_near(sqrt(disc.area / SN_PI), 0.44 * SIZE, 0.7);
    assert_near(disc.x, 0.5, 0.005);
    assert_near(disc.y, 0.5, 0.005);
    assert_true(*sn_picture_pixel(&picture, SIZE / 2, SIZE / 4) >
                *sn_picture_pixel(&picture, SIZE / 2, 3 * SIZE / 4) + 30);

    int darkest = 255, lightest = 0; /* of the first pixels that the rows have of it */
    for (int y = SIZE / 4; y < SIZE / 2; y++) {
        const uint8_t *pixel = sn_picture_pixel(&picture, 0, y);
        while (!is_body(pixel))
            pixel += 3;
        darkest = sn_min_int(darkest, *pixel);
        lightest = sn_max_int(lightest, *pixel);
    }
    assert_at_least(lightest - darkest, 40);
}

JOB_TEST(flips_units_and_far_specks_change_nothing) {
    test_shape shape = capsule(job);
    sn_picture clean = drawn_shape(job, &shape);
    for (size_t c = 0; c < shape.indices.count; c += 6) {
        uint32_t first = shape.indices.items[c];
        shape.indices.items[c] = shape.indices.items[c + 1];
        shape.indices.items[c + 1] = first;
    }
    assert_at_most(mean_difference(drawn_shape(job, &shape), clean), 0.05);
    shape_add_sphere(job, &shape, (vec3){300, 0, 0}, 0.01f, 6);
    assert_at_most(mean_difference(drawn_shape(job, &shape), clean), 0.05);
    shape_transform(&shape,
                    (sinew_transform){{0.1f, 0, 0}, quat_identity(), {1e-3f, 1e-3f, 1e-3f}});
    assert_at_most(mean_difference(drawn_shape(job, &shape), clean), 0.2);
}

JOB_TEST(left_bones_are_blue_and_on_the_viewers_right) {
    sample_options coarse = {.detail = 0.25f};
    sinew_character *body = sample_character(&coarse);
    sn_defer(job, destroy_character, body);
    sinew_skeleton *skeleton = sample_skeleton(&coarse);
    sn_defer(job, destroy_skeleton, skeleton);
    sinew_preview_options options = {.size = 240, .skeleton = skeleton};
    sn_picture front = drawn(job, body, options);
    assert_between(find(front, is_blue).x, 0.55, 0.8);
    assert_between(find(front, is_red).x, 0.2, 0.45);
    options.view_count = 1, options.views = &(sinew_view){SINEW_VIEW_BACK};
    assert_between(find(drawn(job, body, options), is_blue).x, 0.2, 0.45);

    options.view_count = 0, options.focus = "rightHand";
    sn_picture hand = drawn(job, body, options);
    assert_int_equal(find(hand, is_blue).area, 0);
    assert_near(find(hand, is_red).x, 0.5, 0.15);
}

JOB_TEST(a_heat_map_is_red_along_its_bone) {
    const sinew_character *bar = moving_bar(job);
    double low = find(drawn(job, bar, (sinew_preview_options){.joint = "j1"}), is_red).y;
    double high = find(drawn(job, bar, (sinew_preview_options){.joint = "j2"}), is_red).y;
    assert_near(low, 0.5 + 0.11, 0.03); /* the bar fills 0.88 of the height, and has four bones */
    assert_near(high, 0.5 - 0.11, 0.03);
}

JOB_TEST(regions_and_weights_share_their_colours) {
    const sinew_character *bar = moving_bar(job);
    sn_picture regions = drawn(job, bar, (sinew_preview_options){.show = SINEW_SHOW_REGIONS});
    sn_picture weights = drawn(job, bar, (sinew_preview_options){.show = SINEW_SHOW_WEIGHTS});
    sn_picture clay = drawn(job, bar, (sinew_preview_options){.show = SINEW_SHOW_MESH});
    assert_between(mean_difference(regions, weights), 0.5, mean_difference(regions, clay) / 3);
    sn_picture wires =
        drawn(job, bar, (sinew_preview_options){.show = SINEW_SHOW_MESH, .wireframe = 1});
    assert_at_least(mean_difference(wires, clay), 1);
}

JOB_TEST(textures_stand_upright_and_cut_holes) {
    const uint8_t texels[] = {255, 0, 0, 255, 255, 0, 0, 255, 0, 0, 255, 255, 0, 0, 255, 0};
    const char *path = scratch_path(job, "texture.png");
    assert_true(stbi_write_png(path, 2, 2, 4, texels, 0));
    test_shape square = {0};
    float uvs[8];
    for (size_t v = 0; v < 4; v++) {
        SN_PUSH(job, square.positions, (vec3){v & 1 ? 1.f : 0, v & 2 ? 0 : 1.f, 0});
        uvs[2 * v] = v & 1 ? 0.75f : 0.25f;
        uvs[2 * v + 1] = v & 2 ? 0.75f : 0.25f;
    }
    for (size_t c = 0; c < 6; c++)
        SN_PUSH(job, square.indices, (uint32_t)(c / 3 + c % 3));
    sinew_character draft = *shape_character(job, &square);
    sn_material material = sn_material_named("paint");
    material.images[SN_BASE_COLOR_MAP] = 0;
    draft.material_count = draft.image_count = 1;
    draft.materials = &material;
    draft.images = &(sn_image){"paint", "image/png", sn_file_read(job, path)};
    draft.meshes->primitives->material = 0;
    draft.meshes->vertex_sets->attribute_count = 1;
    draft.meshes->vertex_sets->attributes = &(sn_attribute){"TEXCOORD_0", 2, uvs};

    sn_picture opaque = drawn(job, &draft, (sinew_preview_options){0});
    assert_at_most(find(opaque, is_red).y, 0.35);
    assert_at_least(find(opaque, is_blue).y, 0.65);
    material.alpha_mode = SN_ALPHA_MASK;
    sn_picture holed = drawn(job, &draft, (sinew_preview_options){0});
    assert_near(find(holed, is_body).area / find(opaque, is_body).area, 0.75, 0.02);
    assert_at_most(find(holed, is_blue).x, 0.35);
}

JOB_TEST(poses_bend_the_picture_and_patches_are_tinted) {
    const sinew_character *bar = moving_bar(job);
    sinew_pose_desc pose = {
        .struct_size = sizeof pose, .turns = &(sinew_turn){2, {0, 0, 1}, 90}, .turn_count = 1};
    sinew_poser_options patch = {.struct_size = sizeof patch, .deform = SINEW_DEFORM_PATCH};
    sn_picture blended = drawn(job, bar, (sinew_preview_options){.pose = &pose});
    assert_near(blended.width, blended.height, 3);
    assert_int_equal(find(blended, is_orange).area, 0);
    sn_picture patched =
        drawn(job, bar, (sinew_preview_options){.pose = &pose, .deformer = &patch});
    assert_at_least(find(patched, is_orange).x, find(patched, is_blue).x + 0.1);
    assert_at_most(find(patched, is_orange).y, find(patched, is_blue).y - 0.1);
}

JOB_TEST(a_gif_shows_the_strips_frames_at_the_clips_speed) {
    enum { FRAMES = 3 };
    const sinew_character *bar = moving_bar(job);
    sinew_preview_options options = {.show = SINEW_SHOW_MOTION,
                                     .frame_count = FRAMES,
                                     .view_count = 1,
                                     .views = &(sinew_view){SINEW_VIEW_SIDE}};
    int count, *milliseconds;
    sn_picture gif =
        read_gif(job, written(job, bar, options, "bend.gif", 1), &count, &milliseconds);
    assert_int_equal(count, FRAMES);
    assert_int_equal(milliseconds[0] + milliseconds[1] + milliseconds[2], 1000);
    assert_at_most(gif.width, SIZE); /* the camera travels along */
    sn_picture strip = drawn(job, bar, options);
    assert_near(strip.width, FRAMES * gif.width, 0.05 * strip.width);

    sn_picture last = {gif.width, gif.height, sn_picture_pixel(&gif, 0, (FRAMES - 1) * SIZE)};
    assert_at_least(mean_difference(gif, last), 5);
    assert_near(find(gif, is_body).area + find(last, is_body).area,
                2 * find(strip, is_body).area / FRAMES, 60);
}

/* Noise fills the table of codes many times over. With few colours, nothing may be lost. */
JOB_TEST(gifs_decode_to_their_frames) {
    enum { SIDE = 200 };
    sn_picture frames[] = {sn_picture_create(job, SIDE, SIDE), sn_picture_create(job, SIDE, SIDE)};
    uint32_t state = 1;
    for (size_t i = 0; i < 3 * (size_t)SIDE * SIDE; i++) {
        state = state * 1664525 + 1013904223;
        frames[0].pixels[i] = (uint8_t)((state >> 24) % 6 * 51);
        frames[1].pixels[i] = i % 1000 < 500 ? frames[0].pixels[i] : 51;
    }
    const char *path = scratch_path(job, "noise.gif");
    sn_output *output = sn_output_open(job, path);
    sn_gif gif = sn_gif_begin(job, output, frames, 1);
    sn_gif_add(job, &gif, &frames[0], 4);
    sn_gif_add(job, &gif, &frames[1], 4);
    sn_gif_end(&gif);
    sn_output_commit(output);
    int count, *milliseconds;
    sn_picture read = read_gif(job, sn_file_read(job, path), &count, &milliseconds);
    assert_int_equal(count, 2);
    for (int f = 0; f < 2; f++)
        assert_memory_equal(sn_picture_pixel(&read, 0, f * SIDE), frames[f].pixels,
                            3 * SIDE * SIDE);
}

JOB_TEST(threads_do_not_change_a_byte) {
    const sinew_character *bar = moving_bar(job);
    const char *names[] = {"bend.png", "bend.gif"};
    sinew_preview_options options = {.show = SINEW_SHOW_MOTION, .frame_count = 2, .bones = 1};
    for (int i = 0; i < 2; i++) {
        sn_bytes one = written(job, bar, options, names[i], 1);
        for (size_t threads = 2; threads <= 7; threads += 5) {
            sn_bytes many = written(job, bar, options, names[i], threads);
            assert_int_equal(many.size, one.size);
            assert_memory_equal(many.data, one.data, one.size);
        }
    }
}

typedef struct request {
    const sinew_character *character;
    const char *path;
    sinew_preview_options options;
} request;

static sinew_status call_preview(const sinew_context *context, void *arguments,
                                 sinew_error *error) {
    request *call = arguments;
    call->options.struct_size = sizeof call->options;
    sinew_status status =
        sinew_preview_write(context, call->character, call->path, &call->options, NULL, error);
    assert_int_equal(unlink(call->path) == 0, status == SINEW_OK);
    return status;
}

JOB_TEST(failures_are_clean) {
    request call = {
        moving_bar(job), scratch_path(job, "bend.gif"), {.size = 32, .frame_count = 2, .bones = 1}};
    check_every_failure(call_preview, &call, 60);
    call.path = scratch_path(job, "regions.png");
    call.options.show = SINEW_SHOW_REGIONS;
    check_every_failure(call_preview, &call, 40);

    const sinew_preview_options wrong[] = {
        {.size = 5},         {.zoom = NAN},
        {.frame_count = -1}, {.show = (sinew_show)99},
        {.view_count = 1},   {.view_count = 1, .views = &(sinew_view){(sinew_view)99}},
        {.focus = "nose"},   {.show = SINEW_SHOW_MESH, .joint = "j1"}};
    for (size_t i = 0; i < SN_COUNT(wrong); i++) {
        call.options = wrong[i];
        assert_int_equal(call_preview(NULL, &call, NULL), SINEW_ERROR_ARGUMENT);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(colours_follow_the_srgb_curve),
        cmocka_unit_test(triangles_leave_no_cracks_and_lie_on_their_plane),
        cmocka_unit_test(a_ball_is_a_centred_disc_lit_from_above_with_a_soft_edge),
        cmocka_unit_test(flips_units_and_far_specks_change_nothing),
        cmocka_unit_test(left_bones_are_blue_and_on_the_viewers_right),
        cmocka_unit_test(a_heat_map_is_red_along_its_bone),
        cmocka_unit_test(regions_and_weights_share_their_colours),
        cmocka_unit_test(textures_stand_upright_and_cut_holes),
        cmocka_unit_test(poses_bend_the_picture_and_patches_are_tinted),
        cmocka_unit_test(a_gif_shows_the_strips_frames_at_the_clips_speed),
        cmocka_unit_test(gifs_decode_to_their_frames),
        cmocka_unit_test(threads_do_not_change_a_byte),
        cmocka_unit_test(failures_are_clean)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
