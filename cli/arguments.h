/* Turning a command line into operands and options. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "cli.h"

/* Fills the call's operands and arguments, which point into `words`, or ends the program. */
void cli_parse(cli_call *call, int count, char **words);

/* The command's options and then the common ones, by index; NULL past the last. */
const cli_option *cli_option_at(const cli_command *command, int index);

static inline bool cli_takes_value(const cli_option *option) {
    return option->value || option->choices;
}

#endif
