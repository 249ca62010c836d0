/* Help texts, made from the commands' own tables. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "cli.h"
#include <stdio.h>

void cli_print_overview(FILE *out);
void cli_print_command_help(FILE *out, const cli_command *command);

#endif
