/* sinew bind: new weights for a skeleton that exists already. */
#include "bind_options.h"
#include "files.h"

static const cli_option own_options[] = {
    {.name = "skeleton",
     .value = "FILE",
     .help = "bind to this skeleton (JSON, BVH or glTF), not to the character's own"},
    {.name = "from",
     .value = "RIGGED",
     .help = "take the skeleton and the weights of this body, which stands in the same place"},
    {0}};

/* Of the shared options, those that only shape computed weights. */
static void refuse_with_from(const cli_call *call) {
    static const char *const names[] = {"skeleton", "segment", "weights",        "softness",
                                        "distance", "falloff", "gaussian-depth", "gaussian-width"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (cli_given(call, names[i]))
            cli_wrong_usage(call, "--from copies weights, so it does not go with --%s", names[i]);
}

static void report(cli_call *call, const sinew_character *bound, const char *output) {
    const char *input = call->operands[0];
    size_t vertices = sinew_character_vertex_count(bound);
    int joints = sinew_skeleton_joint_count(sinew_character_skeleton(bound));
    json_object_update_new(call->report,
                           json_pack("{s:o,s:I,s:i}", "input", cli_json_text(input), "vertices",
                                     (json_int_t)vertices, "joints", joints));
    cli_say(call, "%s: bound %zu vertices to %d joints in %.2f s; wrote %s", input, vertices,
            joints, cli_elapsed(call), output);
}

static int run(cli_call *call) {
    const char *from = cli_text(call, "from"), *other_path = cli_text(call, "skeleton");
    if (from) {
        refuse_with_from(call);
        other_path = from;
    }
    const char *output = cli_output(call);
    sinew_bind_options options = cli_read_bind_options(call);
    sinew_character *character = cli_read(call, call->operands[0]), *bound;
    sinew_character *other = other_path ? cli_read(call, other_path) : NULL;
    const sinew_skeleton *skeleton = sinew_character_skeleton(other ? other : character);
    if (!skeleton && other)
        cli_fail(call, "%s: holds no skeleton", other_path);
    if (!skeleton)
        cli_fail(call, "%s: has no skeleton; give one with --skeleton, or let 'sinew rig' find one",
                 call->operands[0]);

    cli_check(
        call,
        from ? sinew_bind_from(&call->context, character, other, &options, &bound, &call->error)
             : sinew_bind(&call->context, character, skeleton, &options, &bound, &call->error));
    cli_write(call, bound, output);
    cli_report_weights(call, &options, bound);
    report(call, bound, output);

    sinew_character_destroy(bound);
    sinew_character_destroy(other);
    sinew_character_destroy(character);
    cli_free_bind_options(&options);
    return CLI_DONE;
}

const cli_command cli_bind_command = {
    .name = "bind",
    .summary = "compute new weights for a character's skeleton, or for another one",
    .operands = "CHARACTER -o OUT",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const cli_option *const[]){cli_write_options, own_options, cli_bind_options,
                                           cli_read_options, NULL},
    .examples =
        "sinew bind hero.glb -o bound.glb\n"
        "sinew bind hero.obj --skeleton edited.json -o hero.glb\n"
        "sinew bind hero.glb --softness leftLowerArm=0.2 --exclude '*Socket*' -o bound.glb\n"
        "sinew bind coat.obj --from hero.glb -o coat.glb\n",
    .run = run};
