#include "skeleton_options.h"

#include "files.h"
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHOICES(...) ((const char *const[]){__VA_ARGS__, NULL})

static const char *const BODIES[] = {"auto", "humanoid", "quadruped", "free", NULL};

const cli_option cli_skeleton_options[] = {
    {.name = "body",
     .value = "NAME|FILE",
     .choices = BODIES,
     .help = "a JSON, BVH or glTF skeleton of your own to fit, or a body plan"},
    {.name = "marker",
     .value = "JOINT=X,Y,Z",
     .repeatable = true,
     .help = "pin a joint, such as leftHand, to a place in the input's coordinates"},
    {.name = "names",
     .choices = CHOICES("mixamo", "vrm", "godot", "unity", "unreal"),
     .help = "the joints' names"},
    {.name = "no-fingers", .help = "give the hands no finger joints"},
    {.name = "no-extra-chains", .help = "give tails, ears and wings no joints"},
    {.name = "extract",
     .choices = CHOICES("auto", "thinning", "contraction", "principal-axis"),
     .help = "how the curve skeleton is found"},
    {.name = "fit",
     .choices = CHOICES("anatomy", "length"),
     .help = "how a humanoid's or a template's joints are placed along it"},
    {.name = "resolution",
     .value = "N",
     .help =
         "voxels along the longest side, 16 to 512 (default: 155 for thinning, else by the shape)"},
    {.name = "joints",
     .value = "N",
     .help = "contraction: the number of control points (default: by the shape)"},
    {.name = "axis-parts",
     .choices = CHOICES("auto", "file", "segmented"),
     .help = "principal-axis: where the parts come from"},
    {.name = "axis-method",
     .choices = CHOICES("principal", "centroid", "boundary"),
     .help = "principal-axis: what a part's boundaries are linked to"},
    {.name = "axis-refine",
     .choices = CHOICES("both", "local", "hierarchical", "none"),
     .help = "principal-axis: how the axes are refined"},
    {.name = "axis-turn",
     .value = "DEGREES",
     .help = "principal-axis: the most that a refinement may turn the axes (default: 10)"},
    {.name = "axis-minor", .help = "principal-axis: add each part's two minor axes too"},
    {0},
};

static char *read_marker(cli_call *call, const char *text, sinew_vec3 *position) {
    const char *equals = strrchr(text, '='), *at = equals;
    float values[3];
    for (int axis = 0; axis < 3; axis++) {
        char *end = NULL;
        values[axis] = equals && equals > text ? strtof(at + 1, &end) : NAN;
        if (!end || !isfinite(values[axis]) || end == at + 1 || *end != (axis < 2 ? ',' : '\0'))
            cli_wrong_usage(
                call, "--marker takes JOINT=X,Y,Z, such as leftHand=0.7,1.4,0, not '%s'", text);
        at = end;
    }
    *position = (sinew_vec3){values[0], values[1], values[2]};
    return memcpy(cli_alloc(call, (size_t)(equals - text) + 1, 1), text, (size_t)(equals - text));
}

static void read_template(cli_call *call, cli_skeleton_request *request) {
    const char *path = cli_text(call, "body");
    if (!strchr(path, '.')) {
        const char *meant = cli_suggest(path, BODIES, sizeof BODIES / sizeof *BODIES - 1);
        if (meant)
            cli_wrong_usage(call, "--body cannot be '%s'; did you mean '%s'?", path, meant);
        cli_wrong_usage(call,
                        "--body cannot be '%s'; it takes auto, humanoid, quadruped, free or a file",
                        path);
    }
    request->template_file = cli_read(call, path);
    request->options.body = SINEW_BODY_AUTO;
    request->options.template_skeleton = sinew_character_skeleton(request->template_file);
    if (!request->options.template_skeleton)
        cli_fail(call, "%s: has no skeleton to fit", path);
}

/* An extractor's own option selects that extractor, and is wrong with any other. */
static sinew_extractor read_extractor(const cli_call *call) {
    static const struct {
        const char *option, *name;
        sinew_extractor extractor;
    } OWN[] = {{"joints", "contraction", SINEW_EXTRACT_CONTRACTION},
               {"axis-parts", "principal-axis", SINEW_EXTRACT_PRINCIPAL_AXIS},
               {"axis-method", "principal-axis", SINEW_EXTRACT_PRINCIPAL_AXIS},
               {"axis-turn", "principal-axis", SINEW_EXTRACT_PRINCIPAL_AXIS},
               {"axis-minor", "principal-axis", SINEW_EXTRACT_PRINCIPAL_AXIS},
               {"axis-refine", "principal-axis", SINEW_EXTRACT_PRINCIPAL_AXIS}};
    sinew_extractor extractor = (sinew_extractor)cli_choice(call, "extract");
    for (size_t i = 0; i < sizeof OWN / sizeof *OWN; i++) {
        if (!cli_given(call, OWN[i].option))
            continue;
        if (extractor != SINEW_EXTRACT_AUTO && extractor != OWN[i].extractor)
            cli_wrong_usage(call, "--%s goes with --extract %s", OWN[i].option, OWN[i].name);
        extractor = OWN[i].extractor;
    }
    return extractor;
}

cli_skeleton_request cli_read_skeleton_options(cli_call *call) {
    int count = cli_count(call, "marker"), body = cli_choice(call, "body");
    const char **joints = cli_alloc(call, (size_t)count, sizeof *joints);
    sinew_vec3 *positions = cli_alloc(call, (size_t)count, sizeof *positions);
    for (int m = 0; m < count; m++)
        joints[m] = read_marker(call, cli_repeated(call, "marker", m), &positions[m]);
    cli_skeleton_request request = {
        .options = {
            .struct_size = sizeof request.options,
            .body = body < 0 ? SINEW_BODY_AUTO : (sinew_body)body,
            .extractor = read_extractor(call),
            .fit = (sinew_fit)cli_choice(call, "fit"),
            .names = (sinew_names)cli_choice(call, "names"),
            .resolution = cli_integer(call, "resolution", 16, 512, 0),
            .joint_count = cli_integer(call, "joints", 2, 1000, 0),
            .axis_parts = (sinew_axis_parts)cli_choice(call, "axis-parts"),
            .axis_method = (sinew_axis_method)cli_choice(call, "axis-method"),
            .axis_refinement = (sinew_axis_refinement)cli_choice(call, "axis-refine"),
            .axis_turn = (float)cli_number(call, "axis-turn", 1, 90, 0),
            .axis_minor = cli_given(call, "axis-minor"),
            .no_fingers = cli_given(call, "no-fingers"),
            .no_extra_chains = cli_given(call, "no-extra-chains"),
            .keep_placement = cli_given(call, "keep-placement"),
            .marker_count = (size_t)count,
            .marker_joints = joints,
            .marker_positions = positions,
        }};
    if (body < 0)
        read_template(call, &request);
    return request;
}

void cli_free_skeleton_options(cli_skeleton_request *request) {
    for (size_t m = 0; m < request->options.marker_count; m++)
        free((void *)request->options.marker_joints[m]);
    free((void *)request->options.marker_joints);
    free((void *)request->options.marker_positions);
    sinew_character_destroy(request->template_file);
}

static json_t *json_vector(sinew_vec3 v) { return json_pack("[fff]", v.x, v.y, v.z); }

static const char *axis_name(sinew_vec3 v) {
    return fabsf(v.x) == 1   ? (v.x > 0 ? "+X" : "-X")
           : fabsf(v.y) == 1 ? (v.y > 0 ? "+Y" : "-Y")
           : fabsf(v.z) == 1 ? (v.z > 0 ? "+Z" : "-Z")
                             : "oblique";
}

void cli_report_skeleton(cli_call *call, const sinew_skeleton *skeleton,
                         const sinew_skeleton_report *found, char *words, size_t size) {
    static const char *const PHRASES[] = {"", "a humanoid", "a quadruped", "a free skeleton",
                                          "the template"};
    int joints = sinew_skeleton_joint_count(skeleton);
    sinew_quat turn = found->placement.rotation;
    json_t *placement =
        found->moved ? json_pack("{s:[ffff],s:o}", "rotation", turn.x, turn.y, turn.z, turn.w,
                                 "translation", json_vector(found->placement.translation))
                     : json_null();
    json_object_set_new(
        call->report, "skeleton",
        json_pack("{s:s,s:f,s:i,s:{s:i,s:i},s:i,s:b,s:o,s:o,s:o}", "body",
                  found->body == SINEW_BODY_TEMPLATE ? "template" : BODIES[found->body],
                  "confidence", found->confidence, "joints", joints, "fingers", "left",
                  found->finger_counts[0], "right", found->finger_counts[1], "extra_chains",
                  found->extra_chain_count, "symmetric", found->symmetric, "up",
                  json_vector(found->up), "front", json_vector(found->front), "placement",
                  placement));

    char fingers[48] = "", lying[48] = "";
    if (found->finger_counts[0] + found->finger_counts[1] > 0)
        snprintf(fingers, sizeof fingers, ", %d+%d fingers", found->finger_counts[0],
                 found->finger_counts[1]);
    if (found->up.y != 1 || found->front.z != 1)
        snprintf(lying, sizeof lying, ", found with up %s and front %s", axis_name(found->up),
                 axis_name(found->front));
    snprintf(words, size, "%s (%.0f%% sure) with %d joints%s%s", PHRASES[found->body],
             100.0 * found->confidence, joints, fingers, lying);
}
