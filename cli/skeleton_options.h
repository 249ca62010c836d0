/* The options that shape a skeleton, which `rig` and `skeleton` share. */
#ifndef CLI_SKELETON_OPTIONS_H
#define CLI_SKELETON_OPTIONS_H

#include "cli.h"
#include <sinew/rig.h>

extern const cli_option cli_skeleton_options[];

typedef struct cli_skeleton_request {
    sinew_skeleton_options options;
    sinew_character *template_file; /* owns the template's skeleton */
} cli_skeleton_request;

cli_skeleton_request cli_read_skeleton_options(cli_call *call);
void cli_free_skeleton_options(cli_skeleton_request *request);

/* Adds "skeleton" to the report, and writes what was found in words, such as
   "a humanoid with 52 joints". */
void cli_report_skeleton(cli_call *call, const sinew_skeleton *skeleton,
                         const sinew_skeleton_report *found, char *words, size_t size);

#endif
