/* The options of `--deform patch`, and its part of the report. */
#ifndef CLI_PATCH_OPTIONS_H
#define CLI_PATCH_OPTIONS_H

#include "cli.h"
#include <sinew/patch.h>

extern const cli_option cli_patch_options[];

sinew_patch_options cli_read_patch_options(cli_call *call);

/* The value of "patch" in the report of one frame. */
json_t *cli_patch_report(const sinew_patch_measures *measures, const sinew_skeleton *skeleton);

#endif
