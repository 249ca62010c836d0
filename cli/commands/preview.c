#include "files.h"
#include "patch_options.h"
#include "pose_options.h"
#include "preview_options.h"
#include <stdio.h>
#include <string.h>

/* In the order of sinew_view. */
static const char *const view_names[] = {"front",         "side",  "back",  "top",
                                         "three-quarter", "right", "bottom"};
enum { VIEW_NAMES = sizeof view_names / sizeof *view_names };

static const cli_option own_options[] = {
    {.name = "output", .letter = 'o', .value = "FILE", .help = "the picture: .png or .gif"},
    {.name = "show", .choices = cli_show_names, .help = "what to draw"},
    {.name = "joint", .value = "JOINT", .help = "show this joint's weights as a heat map"},
    {.name = "view",
     .value = "VIEW,...",
     .repeatable = true,
     .help = "front, side, back, top, three-quarter, right or bottom (default: front,side)"},
    {.name = "size", .value = "PIXELS", .help = "each view's height (default: 720; motion: 400)"},
    {.name = "focus", .value = "JOINT", .help = "a close-up of this joint"},
    {.name = "zoom", .value = "FACTOR", .help = "enlarge, and crop"},
    {.name = "wireframe", .help = "draw the triangles' edges"},
    {.name = "bones", .help = "draw the skeleton over whatever is shown"},
    {.name = "frames", .value = "N", .help = "of a motion (default: 6; in a GIF, 25 a second)"},
    {.name = "skeleton", .value = "FILE", .help = "draw this skeleton in place of its own"},
    {0}};

static sinew_view named_view(const cli_call *call, const char *text, size_t length) {
    char word[32];
    snprintf(word, sizeof word, "%.*s", (int)length, text);
    for (int view = 0; view < VIEW_NAMES; view++)
        if (strcmp(word, view_names[view]) == 0)
            return (sinew_view)view;
    const char *meant = cli_suggest(word, view_names, VIEW_NAMES);
    if (meant)
        cli_wrong_usage(call, "'%s' is no view; did you mean '%s'?", word, meant);
    cli_wrong_usage(call, "'%s' is no view", word);
}

static size_t read_views(const cli_call *call, sinew_view views[SINEW_PREVIEW_MOST_VIEWS]) {
    size_t count = 0;
    for (int i = 0; i < cli_count(call, "view"); i++) {
        const char *text = cli_repeated(call, "view", i);
        do {
            size_t length = strcspn(text, ",");
            if (count == SINEW_PREVIEW_MOST_VIEWS)
                cli_wrong_usage(call, "a picture has at most %d views", SINEW_PREVIEW_MOST_VIEWS);
            views[count++] = named_view(call, text, length);
            text += length;
        } while (*text++ == ',');
    }
    return count;
}

static sinew_preview_options read_options(const cli_call *call, sinew_view *views) {
    sinew_preview_options options = SINEW_INIT(sinew_preview_options);
    options.show = (sinew_show)cli_choice(call, "show");
    options.size = cli_integer(call, "size", SINEW_PREVIEW_LEAST_SIZE, SINEW_PREVIEW_MOST_SIZE, 0);
    options.frame_count = cli_integer(call, "frames", 1, SINEW_PREVIEW_MOST_FRAMES, 0);
    options.zoom = (float)cli_number(call, "zoom", 0.01, 100, 1);
    options.wireframe = cli_given(call, "wireframe");
    options.bones = cli_given(call, "bones");
    options.view_count = read_views(call, views);
    options.views = views;
    options.joint = cli_text(call, "joint");
    options.focus = cli_text(call, "focus");
    if (options.joint && options.show != SINEW_SHOW_AUTO && options.show != SINEW_SHOW_WEIGHTS)
        cli_wrong_usage(call, "--joint goes with --show weights; for a close-up, use --focus");
    return options;
}

static int run(cli_call *call) {
    sinew_view views[SINEW_PREVIEW_MOST_VIEWS];
    sinew_preview_options options = read_options(call, views);
    sinew_patch_options patch = cli_read_patch_options(call);
    const char *path = cli_required(call, "output"), *skeleton_path = cli_text(call, "skeleton");
    cli_check_picture(call, path);

    sinew_character *character = cli_read(call, call->operands[0]);
    sinew_character *other = skeleton_path ? cli_read(call, skeleton_path) : NULL;
    if (other && !(options.skeleton = sinew_character_skeleton(other)))
        cli_fail(call, "%s: has no skeleton", skeleton_path);

    sinew_bind_options regions = SINEW_INIT(sinew_bind_options);
    regions.segmentation = patch.segmentation;
    options.regions = &regions;
    cli_pose pose = cli_read_pose_options(call, character);
    if (cli_pose_given(call) || cli_given(call, "deform")) {
        options.pose = &pose.desc;
        cli_report_pose(call, &pose);
    }
    pose.options.patch = &patch;
    options.deformer = &pose.options;

    sinew_preview_report drawn = cli_write_picture(call, character, path, &options);
    cli_say(call, "%s: the %s, %d x %d pixels, %d frame%s", path, cli_show_names[drawn.show],
            drawn.width, drawn.height, drawn.frame_count, drawn.frame_count == 1 ? "" : "s");
    cli_free_pose_options(&pose);
    sinew_character_destroy(other);
    sinew_character_destroy(character);
    return CLI_DONE;
}

const cli_command cli_preview_command = {
    .name = "preview",
    .summary = "draw a character, its skeleton, regions, weights or motion",
    .operands = "CHARACTER -o OUT.png",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const cli_option *const[]){own_options, cli_pose_options, cli_patch_options,
                                           cli_read_options, NULL},
    .examples = "sinew preview hero.glb -o skeleton.png\n"
                "sinew preview hero.glb -o weights.png --show weights --view front,back\n"
                "sinew preview hero.glb -o hand.png --joint leftHand --focus leftHand\n"
                "sinew preview hero.glb -o elbow.png --rotate leftLowerArm=x:120 --deform slbs\n"
                "sinew preview hero.glb -o walk.gif --clip walk\n",
    .run = run};
