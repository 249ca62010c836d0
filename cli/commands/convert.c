/* sinew convert: changes the format, nothing else. */
#include "files.h"

static int run(cli_call *call) {
    const char *input = call->operands[0], *output = cli_output(call);
    sinew_character *character = cli_read(call, input);
    cli_write(call, character, output);

    const sinew_skeleton *skeleton = sinew_character_skeleton(character);
    size_t vertices = sinew_character_vertex_count(character);
    size_t triangles = sinew_character_triangle_count(character);
    int joints = skeleton ? sinew_skeleton_joint_count(skeleton) : 0;
    int clips = sinew_character_clip_count(character);
    json_object_update_new(call->report,
                           json_pack("{s:o,s:I,s:I,s:i,s:i}", "input", cli_json_text(input),
                                     "vertices", (json_int_t)vertices, "triangles",
                                     (json_int_t)triangles, "joints", joints, "clips", clips));
    cli_say(call, "%s: %zu vertices, %zu triangles, %d joints, %d clips; wrote %s", input, vertices,
            triangles, joints, clips, output);
    sinew_character_destroy(character);
    return CLI_DONE;
}

const cli_command cli_convert_command = {
    .name = "convert",
    .summary = "change a file's format, and nothing else",
    .operands = "IN -o OUT",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const cli_option *const[]){cli_write_options, cli_read_options, NULL},
    .examples = "sinew convert scan.ply -o scan.glb\n"
                "sinew convert knight.fbx -o knight.gltf --asset-root ../textures\n"
                "sinew convert knight.glb -o knight.dae --collada-version 1.4.1\n",
    .run = run};
