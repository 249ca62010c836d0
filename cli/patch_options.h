/* The options of `--deform patch`, and its part of the report. */
#ifndef CLI_PATCH_OPTIONS_H
#define CLI_PATCH_OPTIONS_H

#include "cli.h"
#include <sinew/patch.h>

extern const cli_option cli_patch_options[];

sinew_patch_options cli_read_patch_options(cli_call *call);

/* Adds the object "patch" to the report, and says its main figures. */
void cli_report_patch(cli_call *call, const sinew_patch_measures *measures);

#endif
