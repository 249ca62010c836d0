#include "bind_options.h"

#include <stdlib.h>
#include <string.h>

/* In the order of their enums. */
static const char *const segmentations[] = {"auto", "nearest", "visible", "grow", "planes", NULL};
static const char *const weightings[] = {"auto", "rigid", "gaussian", "atlas", "geodesic", NULL};
static const char *const distances[] = {"geodesic", "euclidean", "harmonic", NULL};
static const char *const falloffs[] = {"cubic", "linear", NULL};

static const double LEAST_SOFTNESS = 0.01, MOST_SOFTNESS = 10;

const cli_option cli_bind_options[] = {
    {.name = "segment", .choices = segmentations, .help = "how to divide the surface among joints"},
    {.name = "weights", .choices = weightings, .help = "how to turn the regions into weights"},
    {.name = "influences", .value = "N", .help = "joints a vertex, 1 to 8 (default 4)"},
    {.name = "softness",
     .value = "[JOINT=]K",
     .repeatable = true,
     .help = "0.1 is nearly rigid, 2 rubbery (default 0.5); for all joints or for one"},
    {.name = "exclude",
     .value = "PATTERN",
     .repeatable = true,
     .help = "give no weight to joints with such a name; * and ? are wildcards"},
    {.name = "twist-joints", .value = "N", .help = "add N twist helpers to each limb bone"},
    {.name = "distance", .choices = distances, .help = "for atlas: how overlaps are measured"},
    {.name = "falloff", .choices = falloffs, .help = "for atlas: how weights fade"},
    {.name = "gaussian-depth",
     .value = "N",
     .help = "for gaussian: steps along the hierarchy that a weight reaches (default 1)"},
    {.name = "gaussian-width",
     .value = "C",
     .help = "for gaussian: the bell's width, in bone lengths (default 0.25)"},
    {0}};

static float parse_softness(const cli_call *call, const char *text) {
    char *end;
    double value = strtod(text, &end);
    if (end == text || *end || !(value >= LEAST_SOFTNESS && value <= MOST_SOFTNESS))
        cli_wrong_usage(call, "--softness takes a number from %g to %g, not '%s'", LEAST_SOFTNESS,
                        MOST_SOFTNESS, text);
    return (float)value;
}

/* All values are parsed before anything is allocated, since wrong usage ends the program. */
static void read_softness(cli_call *call, sinew_bind_options *options) {
    int count = cli_count(call, "softness");
    for (int i = 0; i < count; i++) {
        const char *text = cli_repeated(call, "softness", i), *sign = strrchr(text, '=');
        float value = parse_softness(call, sign ? sign + 1 : text);
        if (!sign)
            options->softness = value;
    }
    const char **names = (const char **)cli_alloc(call, count + 1, sizeof *names);
    float *values = cli_alloc(call, count + 1, sizeof *values);
    for (int i = 0; i < count; i++) {
        const char *text = cli_repeated(call, "softness", i), *sign = strrchr(text, '=');
        if (!sign)
            continue;
        size_t length = (size_t)(sign - text);
        names[options->soft_joint_count] = memcpy(cli_alloc(call, length + 1, 1), text, length);
        values[options->soft_joint_count++] = parse_softness(call, sign + 1);
    }
    options->soft_joints = names;
    options->soft_joint_values = values;
}

static void read_exclusions(cli_call *call, sinew_bind_options *options) {
    int count = cli_count(call, "exclude");
    const char **patterns = (const char **)cli_alloc(call, count + 1, sizeof *patterns);
    for (int i = 0; i < count; i++)
        patterns[i] = cli_repeated(call, "exclude", i);
    options->exclude = patterns;
    options->exclude_count = count;
}

static void refuse_idle_options(const cli_call *call, sinew_weighting chosen) {
    static const struct {
        const char *name;
        sinew_weighting weighting;
    } owners[] = {{"distance", SINEW_WEIGHTS_ATLAS},
                  {"falloff", SINEW_WEIGHTS_ATLAS},
                  {"gaussian-depth", SINEW_WEIGHTS_GAUSSIAN},
                  {"gaussian-width", SINEW_WEIGHTS_GAUSSIAN}};
    for (size_t i = 0; i < sizeof owners / sizeof *owners; i++)
        if (cli_given(call, owners[i].name) && chosen != owners[i].weighting)
            cli_wrong_usage(call, "--%s only applies to --weights %s", owners[i].name,
                            weightings[owners[i].weighting]);
}

sinew_bind_options cli_read_bind_options(cli_call *call) {
    sinew_bind_options options = SINEW_INIT(sinew_bind_options);
    options.segmentation = (sinew_segmentation)cli_choice(call, "segment");
    options.weighting = (sinew_weighting)cli_choice(call, "weights");
    options.distance = (sinew_distance)cli_choice(call, "distance");
    options.falloff = (sinew_falloff)cli_choice(call, "falloff");
    options.influences = cli_integer(call, "influences", 1, 8, 0);
    options.twist_joints = cli_integer(call, "twist-joints", 0, 8, 0);
    options.gaussian_depth = cli_integer(call, "gaussian-depth", 1, 16, 0);
    options.gaussian_width = (float)cli_number(call, "gaussian-width", 0.01, 10, 0);
    refuse_idle_options(call, options.weighting);
    if (cli_given(call, "softness") && options.weighting != SINEW_WEIGHTS_AUTO &&
        options.weighting != SINEW_WEIGHTS_ATLAS)
        cli_warn(call, "--softness does nothing with --weights %s", weightings[options.weighting]);
    read_softness(call, &options);
    read_exclusions(call, &options);
    return options;
}

void cli_free_bind_options(sinew_bind_options *options) {
    for (size_t i = 0; i < options->soft_joint_count; i++)
        free((void *)options->soft_joints[i]);
    free((void *)options->soft_joints);
    free((void *)options->soft_joint_values);
    free((void *)options->exclude);
    *options = SINEW_INIT(sinew_bind_options);
}

void cli_report_weights(cli_call *call, const sinew_bind_options *options,
                        const sinew_character *bound) {
    json_object_set_new(call->report, "segment", json_string(segmentations[options->segmentation]));
    json_object_set_new(call->report, "weights", json_string(weightings[options->weighting]));
    json_object_set_new(call->report, "influences",
                        json_integer((json_int_t)sinew_character_influence_count(bound)));
}
