#include "patch_options.h"

/* In the order of their enums. */
static const char *const part_sources[] = {"auto", "file", "weights", "segment", NULL};
static const char *const segmentations[] = {"auto", "nearest", "visible", "grow", "planes", NULL};
static const char *const arcs[] = {"reduced", "intersection", "mean", "in-between", NULL};
static const char *const sets[] = {"unused", "rigid",      "extra", "replaced", "opening",
                                   "front",  "in_between", "rear",  "blended",  NULL};

static const double DEGREES_A_RADIAN = 57.29577951308232;

const cli_option cli_patch_options[] = {
    {.name = "parts",
     .choices = part_sources,
     .help = "for patch: where the rigid parts come from"},
    {.name = "segment",
     .choices = segmentations,
     .help = "for regions and patches: the segmentation"},
    {.name = "arc",
     .choices = arcs,
     .help = "for patch: the fold behind a joint, shallowest first"},
    {.name = "free-volume", .help = "for patch: do not make up for the volume that a bend takes"},
    {0}};

sinew_patch_options cli_read_patch_options(cli_call *call) {
    sinew_patch_options options = SINEW_INIT(sinew_patch_options);
    options.parts = (sinew_patch_parts)cli_choice(call, "parts");
    options.segmentation = (sinew_segmentation)cli_choice(call, "segment");
    options.arc = (sinew_patch_arc)cli_choice(call, "arc");
    options.volume =
        cli_given(call, "free-volume") ? SINEW_PATCH_VOLUME_FREE : SINEW_PATCH_VOLUME_KEEP;
    if (cli_given(call, "segment") && options.parts == SINEW_PATCH_PARTS_WEIGHTS)
        cli_wrong_usage(call, "--segment does not go with --parts weights");
    if (cli_given(call, "segment") && options.parts == SINEW_PATCH_PARTS_AUTO)
        options.parts = SINEW_PATCH_PARTS_SEGMENT;
    return options;
}

json_t *cli_patch_report(const sinew_patch_measures *measures, const sinew_skeleton *skeleton) {
    json_t *vertices = json_object();
    for (int set = SINEW_PATCH_RIGID; sets[set]; set++)
        json_object_set_new(vertices, sets[set],
                            json_integer((json_int_t)measures->set_counts[set]));
    json_t *report =
        json_pack("{sI sI so s{sf sf sf}}", "patched_joints", (json_int_t)measures->patched_joints,
                  "blended_joints", (json_int_t)measures->blended_joints, "vertices", vertices,
                  "curvature_degrees", "rest", DEGREES_A_RADIAN * measures->rest_curvature, "parts",
                  DEGREES_A_RADIAN * measures->part_curvature, "patches",
                  DEGREES_A_RADIAN * measures->patch_curvature);
    if (measures->joint >= 0) {
        json_object_set_new(
            report, "joint",
            cli_json_text(sinew_skeleton_joint_name(skeleton, (int)measures->joint)));
        json_object_set_new(report, "joint_volume_change_percent",
                            json_real(100 * measures->joint_volume_change));
    }
    return report;
}
