/* sinew skeleton: the skeleton alone, to edit and then bind. */
#include "files.h"
#include "preview_options.h"
#include "skeleton_options.h"

static const cli_option OPTIONS[] = {
    {.name = "curve", .help = "write the curve skeleton, before any joints are fitted to it"},
    {0},
};

static int run(cli_call *call) {
    const char *input = call->operands[0], *output = cli_output(call);
    cli_check_picture(call, cli_text(call, "preview"));
    cli_skeleton_request request = cli_read_skeleton_options(call);
    request.options.keep_placement = true;
    sinew_character *mesh = cli_read(call, input), *file;

    sinew_skeleton *skeleton;
    char words[256] = "a curve skeleton";
    if (cli_given(call, "curve")) {
        cli_check(call, sinew_find_curve(&call->context, mesh, &request.options, &skeleton,
                                         &call->error));
    } else {
        sinew_skeleton_report found = SINEW_INIT(sinew_skeleton_report);
        cli_check(call, sinew_find_skeleton(&call->context, mesh, &request.options, &skeleton,
                                            &found, &call->error));
        cli_report_skeleton(call, skeleton, &found, words, sizeof words);
    }
    cli_check(call, sinew_character_create(&call->context, NULL, 0, skeleton, &file, &call->error));
    cli_write(call, file, output);
    cli_preview(call, mesh, skeleton);

    json_object_set_new(call->report, "input", cli_json_text(input));
    cli_say(call, "%s: %s; wrote %s in %.2f s", input, words, output, cli_elapsed(call));
    sinew_character_destroy(file);
    sinew_skeleton_destroy(skeleton);
    sinew_character_destroy(mesh);
    cli_free_skeleton_options(&request);
    return CLI_DONE;
}

const cli_command cli_skeleton_command = {
    .name = "skeleton",
    .summary = "find the skeleton alone, as a small file that you can edit",
    .operands = "MESH -o OUT.json",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const cli_option *const[]){cli_write_options, cli_preview_options, OPTIONS,
                                           cli_skeleton_options, cli_read_options, NULL},
    .examples = "sinew skeleton character.obj -o skeleton.json --preview skeleton.png\n"
                "sinew bind character.obj --skeleton skeleton.json -o character.glb\n"
                "sinew skeleton octopus.ply -o octopus.json --body free --joints 40\n",
    .run = run};
