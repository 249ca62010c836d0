#include "motion_options.h"

#include "files.h"
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAP_VERSION = 1, MOST_LISTED = 400 };
static const double FEWEST_FPS = 0.01, MOST_FPS = 1000;
static const char *const MATCH_NAMES[] = {"identical", "names", "structure"};
static const char *const MATCH_PHRASES[] = {"on the same skeleton", "matched by name",
                                            "matched by structure"};

const cli_option cli_motion_options[] = {
    {.name = "take",
     .value = "NAME",
     .help = "of a file with several clips, only this one",
     .repeatable = true},
    {.name = "range",
     .value = "FIRST:LAST",
     .help = "only these frames of the motion, counted from 0; either may be left out"},
    {.name = "fps",
     .value = "N",
     .help = "keys a second (default: one for each frame of the motion)"},
    {.name = "in-place", .help = "take out the travel along the floor"},
    {.name = "no-foot-lock", .help = "keep every limb's direction, and let planted feet slide"},
    {.name = "map",
     .value = "FILE",
     .help = "pairs of joints that override those found; --json shows the form"},
    {0}};

/* Reads digits, if there are any, and says so. */
static bool read_frame(const char **text, size_t *frame) {
    size_t digits = strspn(*text, "0123456789");
    if (digits == 0 || digits > 9)
        return false;
    *frame = strtoul(*text, NULL, 10);
    *text += digits;
    return true;
}

static sinew_animate_options read_options(cli_call *call) {
    sinew_animate_options options = SINEW_INIT(sinew_animate_options);
    options.frames_per_second = (float)cli_number(call, "fps", FEWEST_FPS, MOST_FPS, 0);
    options.in_place = cli_given(call, "in-place");
    options.no_foot_lock = cli_given(call, "no-foot-lock");
    const char *range = cli_text(call, "range"), *at = range;
    if (!range)
        return options;
    size_t last = 0;
    read_frame(&at, &options.first_frame);
    bool separated = *at == ':' || (*at == '-' && at != range);
    at += separated;
    bool has_last = read_frame(&at, &last);
    if (!separated || *at || (has_last && last < options.first_frame))
        cli_wrong_usage(call, "--range takes two frames in order, such as 120:360, not '%s'",
                        range);
    options.frame_count = has_last ? last - options.first_frame + 1 : 0;
    return options;
}

void cli_check_motion_options(cli_call *call) { read_options(call); }

/* Without the armature's name, which exporters put first. */
static const char *short_name(const sinew_clip *clip) {
    const char *name = sinew_clip_name(clip), *bar = strrchr(name, '|');
    return bar ? bar + 1 : name;
}

static bool is_chosen(const cli_call *call, const sinew_clip *clip) {
    const char *name;
    for (int t = 0; (name = cli_repeated(call, "take", t)); t++)
        if (strcmp(name, sinew_clip_name(clip)) == 0 || strcmp(name, short_name(clip)) == 0)
            return true;
    return !cli_given(call, "take");
}

static _Noreturn void fail_for_takes(cli_call *call, const sinew_character *motion,
                                     const char *path) {
    char list[MOST_LISTED] = "";
    size_t used = 0;
    for (int c = 0; c < sinew_character_clip_count(motion) && used < sizeof list; c++)
        used += (size_t)snprintf(list + used, sizeof list - used, "%s'%s'", c ? ", " : "",
                                 short_name(sinew_character_clip(motion, c)));
    cli_fail(call, "%s: has no clip that --take names; it has %s", path, list);
}

static bool was_added(const cli_call *call, const char *name) {
    json_t *clips = json_object_get(call->report, "clips"), *text = cli_json_text(name);
    bool found = false;
    for (size_t c = 0; c < json_array_size(clips); c++)
        found |= json_equal(json_object_get(json_array_get(clips, c), "name"), text);
    json_decref(text);
    return found;
}

/* The file's stem; `take` follows it for a file with several clips. Never one made in this run. */
static char *name_clip(cli_call *call, const char *path, const char *take) {
    const char *stem = strrchr(path, '/') ? strrchr(path, '/') + 1 : path,
               *dot = strrchr(stem, '.');
    int length = (int)(dot && dot != stem ? (size_t)(dot - stem) : strlen(stem));
    size_t room = (size_t)length + strlen(take) + sizeof "__4294967295";
    char *name = cli_alloc(call, room, 1);
    size_t used = (size_t)snprintf(name, room, "%.*s%s%s", length, stem, *take ? "_" : "", take);
    for (unsigned number = 2; was_added(call, name); number++)
        snprintf(name + used, room - used, "_%u", number);
    json_t *text = cli_json_text(name); /* a path need not be UTF-8, but a name must */
    free(name);
    name = cli_alloc(call, json_string_length(text) + 1, 1);
    memcpy(name, text ? json_string_value(text) : "", json_string_length(text));
    json_decref(text);
    return name;
}

static json_t *map_of(const sinew_skeleton *own, const sinew_skeleton *other, const int *sources) {
    json_t *joints = json_object();
    for (int j = 0; j < sinew_skeleton_joint_count(own); j++) {
        const char *name = sinew_skeleton_joint_name(own, j);
        if (sources[j] >= 0 && sinew_skeleton_find_joint(own, name) == j)
            json_object_set_new(joints, name,
                                cli_json_text(sinew_skeleton_joint_name(other, sources[j])));
    }
    return json_pack("{s:i,s:o}", "version", MAP_VERSION, "joints", joints);
}

static void add_clip(cli_call *call, sinew_character **character, const sinew_character *motion,
                     int clip, const char *path, const sinew_animate_options *options) {
    const sinew_skeleton *skeleton = sinew_character_skeleton(*character);
    sinew_animate_report report = SINEW_INIT(sinew_animate_report);
    report.sources = cli_alloc(call, (size_t)sinew_skeleton_joint_count(skeleton) + 1, sizeof(int));
    sinew_character *animated;
    cli_check(call, sinew_animate(&call->context, *character, motion, clip, options, &animated,
                                  &report, &call->error));
    double seconds = sinew_clip_duration(
        sinew_character_clip(animated, sinew_character_clip_count(animated) - 1));
    json_t *map = map_of(skeleton, sinew_character_skeleton(motion), report.sources);
    cli_say(call, "Clip '%s': %zu frames, %.2f s, %zu joints %s.", options->name,
            report.frame_count, seconds, json_object_size(json_object_get(map, "joints")),
            MATCH_PHRASES[report.match]);
    if (!json_is_array(json_object_get(call->report, "clips")))
        json_object_set_new(call->report, "clips", json_array());
    json_array_append_new(
        json_object_get(call->report, "clips"),
        json_pack("{s:o,s:o,s:I,s:f,s:f,s:I,s:s,s:o}", "name", cli_json_text(options->name),
                  "motion", cli_json_text(path), "frames", (json_int_t)report.frame_count,
                  "duration", seconds, "scale", (double)report.scale, "plants",
                  (json_int_t)report.plant_count, "match", MATCH_NAMES[report.match], "map", map));
    free(report.sources);
    sinew_character_destroy(*character);
    *character = animated;
}

static sinew_joint_pair *read_map(cli_call *call, size_t *count) {
    sinew_joint_pair *pairs = NULL;
    if (cli_given(call, "map"))
        cli_check(call, sinew_joint_pairs_read(&call->context, cli_text(call, "map"), &pairs, count,
                                               &call->error));
    return pairs;
}

/* Fails if there is none. */
static int count_chosen(cli_call *call, const sinew_character *motion, const char *path) {
    int count = sinew_character_clip_count(motion), chosen = 0;
    for (int c = 0; c < count; c++)
        chosen += count == 1 || is_chosen(call, sinew_character_clip(motion, c));
    if (count == 0)
        cli_fail(call, "%s: has no animation", path);
    if (chosen == 0)
        fail_for_takes(call, motion, path);
    return chosen;
}

void cli_check_motion(cli_call *call, const char *path) {
    size_t pair_count;
    sinew_joint_pairs_destroy(read_map(call, &pair_count));
    sinew_character *motion = cli_read(call, path);
    count_chosen(call, motion, path);
    sinew_character_destroy(motion);
}

void cli_add_motion(cli_call *call, sinew_character **character, const char *path) {
    sinew_animate_options options = read_options(call);
    sinew_joint_pair *pairs = read_map(call, &options.pair_count);
    options.pairs = pairs;
    sinew_character *motion = cli_read(call, path);
    int count = sinew_character_clip_count(motion), chosen = count_chosen(call, motion, path);
    for (int c = 0; c < count; c++) {
        const sinew_clip *clip = sinew_character_clip(motion, c);
        if (count > 1 && !is_chosen(call, clip))
            continue;
        char *name = name_clip(call, path, chosen > 1 ? short_name(clip) : "");
        options.name = name;
        add_clip(call, character, motion, c, path, &options);
        free(name);
    }
    sinew_character_destroy(motion);
    sinew_joint_pairs_destroy(pairs);
}
