#include "files.h"
#include "patch_options.h"
#include "pose_options.h"

#include <math.h>
#include <sinew/clip.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double DEFAULT_FPS = 30, MOST_FPS = 1000;
enum { MOST_FRAMES = 100000, NUMBER_ROOM = 16 };

static const cli_option own_options[] = {
    {.name = "fps",
     .value = "N",
     .help = "frames a second when a whole clip is written (default: the clip's own, or 30)"},
    {0}};

typedef struct posing {
    sinew_poser *poser;
    const sinew_skeleton *skeleton;
} posing;

static void report_patches(cli_call *call, posing work, json_t *entry) {
    const sinew_patch_frame *frame;
    const sinew_patcher *patcher = sinew_poser_patcher(work.poser, &frame);
    if (!patcher)
        return;
    sinew_patch_measures measures = SINEW_INIT(sinew_patch_measures);
    cli_check(call, sinew_patcher_measure(&call->context, patcher, frame, &measures, &call->error));
    json_object_set_new(entry, "patch", cli_patch_report(&measures, work.skeleton));
}

/* Writes one pose, adds its measures to `entry`, and returns its change of volume in percent. */
static double write_pose(cli_call *call, posing work, const sinew_pose_desc *desc, const char *path,
                         json_t *entry) {
    sinew_character *posed;
    sinew_pose_report report = SINEW_INIT(sinew_pose_report);
    cli_check(call, sinew_poser_evaluate(&call->context, work.poser, desc, &posed, &report,
                                         &call->error));
    cli_write(call, posed, path);
    sinew_character_destroy(posed);
    json_object_set_new(call->report, "rest_volume", json_real(report.rest_volume));
    json_object_set_new(entry, "output", cli_json_text(path));
    if (desc->clip)
        json_object_set_new(entry, "time", json_real(desc->time));
    json_object_set_new(entry, "volume", json_real(report.volume));
    json_object_set_new(entry, "volume_change_percent", json_real(100 * report.volume_change));
    report_patches(call, work, entry);
    return 100 * report.volume_change;
}

/* walk.obj becomes walk_0000.obj, walk_0001.obj and so on. */
static void write_clip(cli_call *call, posing work, sinew_pose_desc desc, const char *path) {
    double frame_time = sinew_clip_frame_time(desc.clip), duration = sinew_clip_duration(desc.clip);
    double fps =
        cli_number(call, "fps", 0.01, MOST_FPS, frame_time > 0 ? 1 / frame_time : DEFAULT_FPS);
    double count = floor(duration * fps + 0.01) + 1;
    if (count > MOST_FRAMES)
        cli_fail(call,
                 "the clip would make %.0f files; the limit is %d. Lower --fps, or give --time",
                 count, MOST_FRAMES);
    const char *dot = strrchr(path, '.');
    int stem = (int)(dot && !strchr(dot, '/') ? (size_t)(dot - path) : strlen(path));
    size_t room = strlen(path) + NUMBER_ROOM;
    char *numbered = cli_alloc(call, room, 1);

    json_t *frames = json_array();
    json_object_set_new(call->report, "frames", frames);
    double least = INFINITY, most = -INFINITY;
    for (int frame = 0; frame < count; frame++) {
        snprintf(numbered, room, "%.*s_%04d%s", stem, path, frame, path + stem);
        desc.time = frame / fps;
        json_t *entry = json_object();
        json_array_append_new(frames, entry);
        double change = write_pose(call, work, &desc, numbered, entry);
        least = fmin(least, change);
        most = fmax(most, change);
    }
    json_object_set_new(call->report, "output", cli_json_text(path));
    cli_say(call, "Wrote %.0f frames, up to %s; the volume changes by %+.2f%% to %+.2f%%.", count,
            numbered, least, most);
    free(numbered);
}

static int run(cli_call *call) {
    const char *path = cli_output(call);
    bool whole_clip = cli_given(call, "clip") && !cli_given(call, "time");
    if (cli_given(call, "fps") && !whole_clip)
        cli_wrong_usage(call, "--fps goes with --clip, and without --time");
    for (const cli_option *option = cli_patch_options; option->name; option++)
        if (cli_given(call, option->name) && cli_choice(call, "deform") != SINEW_DEFORM_PATCH)
            cli_wrong_usage(call, "--%s goes with --deform patch", option->name);
    sinew_patch_options patch = cli_read_patch_options(call);
    sinew_character *character = cli_read(call, call->operands[0]);
    cli_pose pose = cli_read_pose_options(call, character);
    pose.options.patch = &patch;
    posing work = {.skeleton = sinew_character_skeleton(character)};
    cli_check(call, sinew_poser_create(&call->context, character, &pose.options, &work.poser,
                                       &call->error));
    cli_report_pose(call, &pose);
    if (whole_clip)
        write_clip(call, work, pose.desc, path);
    else
        cli_say(call, "Wrote %s; the volume changes by %+.2f%%.", path,
                write_pose(call, work, &pose.desc, path, call->report));
    sinew_poser_destroy(work.poser);
    cli_free_pose_options(&pose);
    sinew_character_destroy(character);
    return CLI_DONE;
}

const cli_command cli_pose_command = {
    .name = "pose",
    .summary = "write the deformed mesh for one pose, or for each frame of a clip",
    .operands = "CHARACTER -o OUT",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const cli_option *const[]){cli_write_options, cli_pose_options, own_options,
                                           cli_patch_options, cli_read_options, NULL},
    .examples = "sinew pose hero.glb --clip walk --time 0.4 -o step.obj\n"
                "sinew pose hero.glb --rotate leftHand=y:150 --deform slbs -o twisted.glb\n"
                "sinew pose hero.glb --clip walk --deform dqs -o walk.ply\n",
    .run = run};
