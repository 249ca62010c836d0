/* Watches a command's work: shows progress and warnings, times the stages, prints the report. */
#ifndef CLI_MONITOR_H
#define CLI_MONITOR_H

#include "cli.h"

/* Sets up the call's context and report. */
void cli_monitor_start(cli_call *call);
/* Prints the report if --json asks for it, and frees it. */
void cli_monitor_finish(cli_call *call, bool succeeded);

#endif
