/* The options that choose a pose and a deformer, which `pose` and `preview` share. */
#ifndef CLI_POSE_OPTIONS_H
#define CLI_POSE_OPTIONS_H

#include "cli.h"
#include <sinew/pose.h>

extern const cli_option cli_pose_options[];

typedef struct cli_pose {
    sinew_poser_options options; /* with a GPU for --device gpu */
    sinew_pose_desc desc;        /* the clip of --clip, or the first one if only --time is given */
} cli_pose;

/* Whether --clip, --time or --rotate is given. */
bool cli_pose_given(const cli_call *call);

/* Fails if the character lacks a clip or a joint that is named. Free the result after any poser
   that was made with it. */
cli_pose cli_read_pose_options(cli_call *call, const sinew_character *character);
void cli_free_pose_options(cli_pose *pose);

/* The joint of that name or role. Fails, with a suggestion, if there is none. */
int cli_find_joint(cli_call *call, const sinew_skeleton *skeleton, const char *name);

/* Adds the deformer, the device and the clip to the report. */
void cli_report_pose(cli_call *call, const cli_pose *pose);

#endif
