/* A picture has a row of views. A strip has a row for each view, and a column for each frame. */
#include <sinew/preview.h>

#include "io/file.h"
#include "render/framing.h"
#include "render/gif.h"
#include <sinew/clip.h>
#include <strings.h>

enum {
    STILL_SIZE = 720,
    MOTION_SIZE = 400,
    STRIP_FRAMES = 6,
    GIF_RATE = 25,      /* frames a second */
    GIF_SECONDS = 20,   /* at most, unless the frames are counted */
    SHORTEST_DELAY = 2, /* centiseconds; browsers show anything shorter for ten */
    PALETTE_SAMPLES = 4
};
#define MOST_ZOOM 100

typedef struct preview_call {
    const sinew_character *character;
    const char *path;
    const sinew_preview_options *options;
    sinew_preview_report *report;
} preview_call;

typedef struct production {
    sn_stage stage;
    sn_timing timing;
    sn_framing framing;
} production;

static void check_ranges(sn_job *job, const sinew_preview_options *options) {
    if ((unsigned)options->show > SINEW_SHOW_MESH)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "%d is nothing to show", (int)options->show);
    if (options->size < SINEW_PREVIEW_LEAST_SIZE || options->size > SINEW_PREVIEW_MOST_SIZE)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "a view is %d to %d pixels high, not %d",
                SINEW_PREVIEW_LEAST_SIZE, SINEW_PREVIEW_MOST_SIZE, options->size);
    if (options->frame_count < 0 || options->frame_count > SINEW_PREVIEW_MOST_FRAMES)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "a preview has 1 to %d frames, not %d",
                SINEW_PREVIEW_MOST_FRAMES, options->frame_count);
    if (!(options->zoom >= 1.f / MOST_ZOOM && options->zoom <= MOST_ZOOM))
        sn_fail(job, SINEW_ERROR_ARGUMENT, "the zoom must lie between 1/%d and %d", MOST_ZOOM,
                MOST_ZOOM);
    if (options->view_count > SINEW_PREVIEW_MOST_VIEWS)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "a preview has at most %d views, not %zu",
                SINEW_PREVIEW_MOST_VIEWS, options->view_count);
    SN_REQUIRE_ARGUMENT(job, options->views);
    for (size_t i = 0; i < options->view_count; i++)
        if ((unsigned)options->views[i] > SINEW_VIEW_BOTTOM)
            sn_fail(job, SINEW_ERROR_ARGUMENT, "%d is no view", (int)options->views[i]);
    if (options->joint && options->show != SINEW_SHOW_WEIGHTS)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "one joint can be shown only as weights");
}

static sinew_show usual_show(const sinew_character *character, const sinew_preview_options *options,
                             bool gif) {
    if (options->joint)
        return SINEW_SHOW_WEIGHTS;
    if (gif && character->clip_count > 0)
        return SINEW_SHOW_MOTION;
    bool has_joints = options->skeleton || character->skeleton.joint_count > 0;
    return has_joints && !options->pose ? SINEW_SHOW_SKELETON : SINEW_SHOW_MESH;
}

static sinew_preview_options read_options(sn_job *job, const preview_call *call, bool gif) {
    static const sinew_view still_views[] = {SINEW_VIEW_FRONT, SINEW_VIEW_SIDE};
    static const sinew_view motion_views[] = {SINEW_VIEW_THREE_QUARTER};
    sinew_preview_options options;
    sn_read_sized(job, &options, sizeof options, call->options);
    if (options.show == SINEW_SHOW_AUTO)
        options.show = usual_show(call->character, &options, gif);
    bool motion = options.show == SINEW_SHOW_MOTION;
    if (options.size == 0)
        options.size = motion ? MOTION_SIZE : STILL_SIZE;
    if (options.zoom == 0)
        options.zoom = 1;
    if (options.view_count == 0) {
        options.views = motion ? motion_views : still_views;
        options.view_count = motion ? SN_COUNT(motion_views) : SN_COUNT(still_views);
    }
    check_ranges(job, &options);
    return options;
}

/* Frames divide the clip evenly and leave out its end, which in a loop is its start. */
static sn_timing choose_timing(sn_job *job, const sn_stage *stage, bool gif) {
    sn_timing timing = {.frame_count = 1, .start = stage->pose.time, .moving = gif};
    double length = sinew_clip_duration(stage->pose.clip) - timing.start;
    if (stage->options->show != SINEW_SHOW_MOTION || !(length > 0))
        return timing;
    timing.frame_count = stage->options->frame_count;
    if (timing.frame_count == 0 && gif && length > GIF_SECONDS) {
        sn_warn(job, "the GIF shows %d of the clip's %.0f seconds", GIF_SECONDS, length);
        length = GIF_SECONDS;
    }
    if (timing.frame_count == 0)
        timing.frame_count = gif ? (int)fmax(round(length * GIF_RATE), 1) : STRIP_FRAMES;
    timing.step = length / timing.frame_count;
    return timing;
}

/* Each view's corner lies `across` the one before, or else below it. */
static void draw_frame(sn_job *job, const production *work, int frame, sn_picture *picture,
                       int left, bool across) {
    sn_mark mark = sn_scratch_mark(job);
    const sn_camera *first = &work->framing.cameras[0];
    sn_shot shot =
        sn_stage_shoot(job, &work->stage, work->timing.start + frame * work->timing.step);
    sn_scene scene = sn_stage_scene(job, &work->stage, &shot, (float)first->height / first->scale);
    for (int view = 0, top = 0; view < work->framing.view_count; view++) {
        sn_camera camera = sn_framing_camera(&work->framing, view, frame);
        scene.floor = sn_framing_floor(&work->framing, view, frame);
        sn_draw(job, &scene, &camera, picture, left, top);
        left += across ? camera.width : 0;
        top += across ? 0 : camera.height;
    }
    sn_release(job, mark);
}

static sn_picture picture_for_row(sn_job *job, const sn_framing *framing) {
    int width = 0;
    for (int view = 0; view < framing->view_count; view++)
        width += framing->cameras[view].width;
    return sn_picture_create(job, width, framing->cameras[0].height);
}

static sn_picture draw_strip(sn_job *job, production *work) {
    sn_framing *framing = &work->framing;
    int width = 0, count = work->timing.frame_count;
    for (int view = 0; view < framing->view_count; view++)
        width = sn_max_int(width, framing->cameras[view].width);
    for (int view = 0; view < framing->view_count; view++)
        framing->cameras[view].width = width;
    sn_picture strip =
        sn_picture_create(job, width * count, framing->cameras[0].height * framing->view_count);
    for (int frame = 0; frame < count; frame++) {
        sn_progress(job, "draw", (float)frame / (float)count);
        draw_frame(job, work, frame, &strip, frame * width, false);
    }
    return strip;
}

static sn_picture write_png(sn_job *job, production *work, const char *path) {
    sn_picture picture;
    if (work->timing.frame_count > 1) {
        picture = draw_strip(job, work);
    } else {
        sn_progress(job, "draw", 0);
        picture = picture_for_row(job, &work->framing);
        draw_frame(job, work, 0, &picture, 0, true);
    }
    sn_set_subject(job, path);
    sn_output *output = sn_output_open(job, path);
    sn_bytes png = sn_picture_png(job, &picture);
    sn_output_bytes(output, png.data, png.size);
    sn_output_commit(output);
    return picture;
}

/* Rounds each frame's end rather than its length, so that the errors do not add up. */
static int delay_of(sn_timing timing, int frame) {
    double delay = round((frame + 1) * timing.step * 100) - round(frame * timing.step * 100);
    return (int)fmin(fmax(delay, SHORTEST_DELAY), UINT16_MAX);
}

static sn_picture write_gif(sn_job *job, const production *work, const char *path) {
    int count = work->timing.frame_count, sample_count = sn_min_int(count, PALETTE_SAMPLES);
    sn_picture samples[PALETTE_SAMPLES], picture = picture_for_row(job, &work->framing);
    for (int i = 0; i < sample_count; i++) {
        samples[i] = picture_for_row(job, &work->framing);
        draw_frame(job, work, i * count / sample_count, &samples[i], 0, true);
    }
    sn_set_subject(job, path);
    sn_output *output = sn_output_open(job, path);
    sn_gif gif = sn_gif_begin(job, output, samples, sample_count);
    for (int frame = 0, sample = 0; frame < count; frame++) {
        sn_progress(job, "draw", (float)frame / (float)count);
        bool drawn = sample < sample_count && frame == sample * count / sample_count;
        if (!drawn)
            draw_frame(job, work, frame, &picture, 0, true);
        sn_gif_add(job, &gif, drawn ? &samples[sample++] : &picture, delay_of(work->timing, frame));
    }
    sn_gif_end(&gif);
    sn_output_commit(output);
    return picture;
}

static void preview(sn_job *job, void *arguments) {
    const preview_call *call = arguments;
    const sinew_character *character = call->character;
    const char *path = call->path;
    SN_REQUIRE_ARGUMENT(job, character);
    SN_REQUIRE_ARGUMENT(job, path);
    bool gif = strcasecmp(sn_path_extension(path), ".gif") == 0;
    if (!gif && strcasecmp(sn_path_extension(path), ".png") != 0)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "%s: a picture's name must end in .png or .gif", path);
    sinew_preview_options options = read_options(job, call, gif);

    sn_set_subject(job, character->name);
    production work = {.stage = sn_stage_build(job, character, &options)};
    work.timing = choose_timing(job, &work.stage, gif);
    work.framing = sn_framing_find(job, &work.stage, work.timing);
    sn_picture picture = gif ? write_gif(job, &work, path) : write_png(job, &work, path);

    sinew_preview_report report = {sizeof report, options.show, picture.width, picture.height,
                                   work.timing.frame_count};
    sn_write_sized(call->report, &report, sizeof report);
}

sinew_status sinew_preview_write(const sinew_context *context, const sinew_character *character,
                                 const char *path, const sinew_preview_options *options,
                                 sinew_preview_report *report, sinew_error *error) {
    return sn_run(context, error, preview, &(preview_call){character, path, options, report});
}
