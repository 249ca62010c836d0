/* sinew rig: a skeleton and weights for a mesh, and perhaps motion and a picture. */
#include "batch/batch.h"
#include "bind_options.h"
#include "files.h"
#include "motion_options.h"
#include "preview_options.h"
#include "skeleton_options.h"

#include <limits.h>

static const cli_option OPTIONS[] = {
    {.name = "motion",
     .value = "FILE",
     .repeatable = true,
     .help = "add the clip of a BVH, glTF or FBX file"},
    {.name = "keep-placement", .help = "do not stand up a character that lies down or faces away"},
    {0},
};

static int rig_one(cli_call *call) {
    const char *input = call->operands[0], *output = cli_output(call);
    cli_check_picture(call, cli_text(call, "preview"));
    cli_check_motion_options(call);
    sinew_bind_options bind_options = cli_read_bind_options(call);
    cli_skeleton_request request = cli_read_skeleton_options(call);

    sinew_character *mesh = cli_read(call, input), *rigged;
    sinew_skeleton_report found = SINEW_INIT(sinew_skeleton_report);
    cli_check(call, sinew_rig(&call->context, mesh, &request.options, &bind_options, &rigged,
                              &found, &call->error));
    sinew_character_destroy(mesh);
    for (int m = 0; m < cli_count(call, "motion"); m++)
        cli_add_motion(call, &rigged, cli_repeated(call, "motion", m));
    cli_write(call, rigged, output);
    cli_preview(call, rigged, NULL);

    char words[256];
    size_t vertices = sinew_character_vertex_count(rigged);
    json_object_update_new(call->report, json_pack("{s:o,s:I}", "input", cli_json_text(input),
                                                   "vertices", (json_int_t)vertices));
    cli_report_skeleton(call, sinew_character_skeleton(rigged), &found, words, sizeof words);
    cli_report_weights(call, &bind_options, rigged);
    cli_say(call, "%s: %s%s; bound %zu vertices and wrote %s in %.2f s", input, words,
            found.moved ? ", and stood up" : "", vertices, output, cli_elapsed(call));
    sinew_character_destroy(rigged);
    cli_free_skeleton_options(&request);
    cli_free_bind_options(&bind_options);
    return CLI_DONE;
}

/* What would fail for every file of a batch fails once, before it starts. */
static void check_shared_options(cli_call *call) {
    cli_check_motion_options(call);
    sinew_bind_options bind_options = cli_read_bind_options(call);
    cli_skeleton_request request = cli_read_skeleton_options(call);
    cli_free_skeleton_options(&request);
    cli_free_bind_options(&bind_options);
    for (int m = 0; m < cli_count(call, "motion"); m++)
        cli_check_motion(call, cli_repeated(call, "motion", m));
}

static int run(cli_call *call) {
    if (!cli_is_batch(call))
        return rig_one(call);
    check_shared_options(call);
    return cli_run_batch(call);
}

const cli_command cli_rig_command = {
    .name = "rig",
    .summary = "find a skeleton and skin weights for a mesh, or for many",
    .operands = "MESH... -o OUT|DIR/",
    .least_operands = 0,
    .most_operands = INT_MAX,
    .options =
        (const cli_option *const[]){cli_write_options, cli_preview_options, OPTIONS,
                                    cli_skeleton_options, cli_bind_options, cli_motion_options,
                                    cli_batch_options, cli_read_options, NULL},
    .examples = "sinew rig character.obj -o character.glb --preview character.png\n"
                "sinew rig scan.ply -o scan.glb --motion walk.bvh --names godot\n"
                "sinew rig knight.fbx -o knight.glb --marker leftHand=0.7,1.4,0\n"
                "sinew rig wolf.glb -o rigged.glb --body quadruped\n"
                "sinew rig models/ -o rigged/ --preview png --json > rigged.jsonl\n",
    .run = run};
