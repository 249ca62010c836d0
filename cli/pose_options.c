#include "pose_options.h"

#include <ctype.h>
#include <math.h>
#include <sinew/clip.h>
#include <sinew/gpu.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const deformers[] = {"lbs", "dqs", "slbs", "patch", NULL}; /* as the enum */
static const char *const devices[] = {"cpu", "gpu", NULL};

enum { LONGEST_NAME = 1024 };
static const double LATEST_TIME = 1e9;

const cli_option cli_pose_options[] = {
    {.name = "clip", .value = "NAME", .help = "the clip to play: its name, or its number from 0"},
    {.name = "time", .value = "T", .help = "seconds into the clip"},
    {.name = "rotate",
     .value = "JOINT=AXIS:DEGREES",
     .repeatable = true,
     .help = "turn a joint about x, y or z of its rest frame, in the order given"},
    {.name = "deform", .choices = deformers, .help = "how the skin follows the joints"},
    {.name = "device", .choices = devices, .help = "where the deformer runs"},
    {.name = "preserve-volume", .help = "keep the volume, by a correction near bent joints"},
    {0}};

bool cli_pose_given(const cli_call *call) {
    return cli_given(call, "clip") || cli_given(call, "time") || cli_given(call, "rotate");
}

/* Fails for a name that is none of `names`, which it frees. */
static _Noreturn void fail_for_name(cli_call *call, const char *kind, const char *name,
                                    const char **names, int count) {
    const char *likely = cli_suggest(name, names, count);
    free((void *)names);
    if (likely && *likely)
        cli_fail(call, "%s has no %s '%s'; did you mean '%s'?", call->operands[0], kind, name,
                 likely);
    cli_fail(call, "%s has no %s '%s'; `sinew inspect` lists its %d %ss", call->operands[0], kind,
             name, count, kind);
}

static const sinew_clip *find_clip(cli_call *call, const sinew_character *character) {
    const char *name = cli_text(call, "clip");
    int count = sinew_character_clip_count(character);
    if (count == 0)
        cli_fail(call, "%s has no clip; `sinew animate` adds one", call->operands[0]);
    const sinew_clip *clip =
        name ? sinew_character_find_clip(character, name) : sinew_character_clip(character, 0);
    if (clip || !name)
        return clip;
    char *end;
    long number = strtol(name, &end, 10);
    if (end != name && !*end && number >= 0 && number < count)
        return sinew_character_clip(character, (int)number);
    const char **names = (const char **)cli_alloc(call, count, sizeof *names);
    for (int c = 0; c < count; c++)
        names[c] = sinew_clip_name(sinew_character_clip(character, c));
    fail_for_name(call, "clip", name, names, count);
}

int cli_find_joint(cli_call *call, const sinew_skeleton *skeleton, const char *name) {
    int joint = sinew_skeleton_find_joint(skeleton, name);
    if (joint >= 0)
        return joint;
    int count = sinew_skeleton_joint_count(skeleton);
    if (count == 0)
        cli_fail(call, "%s has no skeleton; `sinew rig` adds one", call->operands[0]);
    const char **names = (const char **)cli_alloc(call, count, sizeof *names);
    for (int j = 0; j < count; j++)
        names[j] = sinew_skeleton_joint_name(skeleton, j);
    fail_for_name(call, "joint", name, names, count);
}

/* Joint names may hold colons and signs of equality themselves. */
static sinew_turn parse_turn(cli_call *call, const sinew_skeleton *skeleton, const char *text) {
    const char *sign = strrchr(text, '=');
    int axis = sign ? tolower((unsigned char)sign[1]) : 0;
    if (!sign || sign == text || axis < 'x' || axis > 'z' || sign[2] != ':')
        cli_wrong_usage(call, "--rotate takes JOINT=AXIS:DEGREES, such as head=y:30, not '%s'",
                        text);
    char *end;
    double degrees = strtod(sign + 3, &end);
    if (end == sign + 3 || *end || !(fabs(degrees) <= SINEW_MAX_TURN_DEGREES))
        cli_wrong_usage(call, "--rotate takes up to %d degrees either way, not '%s'",
                        SINEW_MAX_TURN_DEGREES, sign + 3);
    char name[LONGEST_NAME];
    snprintf(name, sizeof name, "%.*s", (int)(sign - text), text);
    return (sinew_turn){cli_find_joint(call, skeleton, name),
                        {axis == 'x' ? 1.f : 0, axis == 'y' ? 1.f : 0, axis == 'z' ? 1.f : 0},
                        (float)degrees};
}

cli_pose cli_read_pose_options(cli_call *call, const sinew_character *character) {
    cli_pose pose = {SINEW_INIT(sinew_poser_options), SINEW_INIT(sinew_pose_desc)};
    pose.options.deform = (sinew_deform)cli_choice(call, "deform");
    pose.options.preserve_volume = cli_given(call, "preserve-volume");
    if (pose.options.preserve_volume && pose.options.deform == SINEW_DEFORM_PATCH)
        cli_wrong_usage(call, "--preserve-volume goes with lbs, dqs and slbs, not with patch");
    pose.desc.time = cli_number(call, "time", 0, LATEST_TIME, 0);
    if (cli_given(call, "clip") || cli_given(call, "time"))
        pose.desc.clip = find_clip(call, character);
    if (pose.desc.time > sinew_clip_duration(pose.desc.clip) + 1e-3)
        cli_warn(call, "the clip ends at %g s; showing its last pose",
                 sinew_clip_duration(pose.desc.clip));

    int count = cli_count(call, "rotate");
    sinew_turn *turns = cli_alloc(call, count + 1, sizeof *turns);
    pose.desc.turns = turns;
    pose.desc.turn_count = count;
    for (int t = 0; t < count; t++)
        turns[t] =
            parse_turn(call, sinew_character_skeleton(character), cli_repeated(call, "rotate", t));
    if (cli_choice(call, "device") != 0)
        cli_check(call, sinew_gpu_create(&call->context, NULL, &pose.options.gpu, &call->error));
    return pose;
}

void cli_free_pose_options(cli_pose *pose) {
    free((void *)pose->desc.turns);
    sinew_gpu_destroy(pose->options.gpu);
}

void cli_report_pose(cli_call *call, const cli_pose *pose) {
    json_object_set_new(call->report, "deform", json_string(deformers[pose->options.deform]));
    json_object_set_new(call->report, "device", json_string(devices[pose->options.gpu != NULL]));
    if (pose->options.gpu)
        json_object_set_new(call->report, "gpu", cli_json_text(sinew_gpu_name(pose->options.gpu)));
    if (pose->desc.clip)
        json_object_set_new(call->report, "clip", cli_json_text(sinew_clip_name(pose->desc.clip)));
}
