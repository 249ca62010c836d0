/* Watches a command's work: shows progress and warnings, times the stages, prints the report. */
#ifndef CLI_MONITOR_H
#define CLI_MONITOR_H

#include "cli.h"

enum { CLI_REPORT_VERSION = 1 };

/* Sets up the call's context and report. */
void cli_monitor_start(cli_call *call);
/* Prints the report if --json asks for it, and frees it. */
void cli_monitor_finish(cli_call *call, bool succeeded);

/* For a batch, which prints a report for each file and none of its own. */
void cli_drop_report(cli_call *call);
void cli_print_report(const cli_call *call, const json_t *report); /* if --json asks for it */
/* A line on a terminal, which the next message replaces. */
void cli_show_progress(const cli_call *call, const char *format, ...) CLI_PRINTF(2);

#endif
