/* sinew animate: adds clips to a rigged character. */
#include "files.h"
#include "motion_options.h"

#include <limits.h>

static int run(cli_call *call) {
    const char *input = call->operands[0], *output = cli_output(call);
    cli_check_motion_options(call);
    sinew_character *character = cli_read(call, input);
    json_object_set_new(call->report, "input", cli_json_text(input));
    for (int m = 1; m < call->operand_count; m++)
        cli_add_motion(call, &character, call->operands[m]);
    cli_write(call, character, output);
    cli_say(call, "Wrote %s.", output);
    sinew_character_destroy(character);
    return CLI_DONE;
}

const cli_command cli_animate_command = {
    .name = "animate",
    .summary = "put clips from BVH, glTF or FBX files on a rigged character",
    .operands = "CHARACTER MOTION... -o OUT",
    .least_operands = 2,
    .most_operands = INT_MAX,
    .options =
        (const cli_option *const[]){cli_write_options, cli_motion_options, cli_read_options, NULL},
    .examples = "sinew animate hero.glb walk.bvh run.bvh -o moving.glb\n"
                "sinew animate hero.glb take.bvh --range 120:360 --fps 30 --in-place -o loop.glb\n"
                "sinew animate wolf.glb fox.glb --take Run --map joints.json -o running.glb\n",
    .run = run};
