/* The list of commands, and running one. */
#include "arguments.h"
#include "monitor.h"

#include <stdlib.h>

#define COMMAND(name) extern const cli_command cli_##name##_command;
#include "commands.def"
#undef COMMAND

const cli_command *const cli_commands[] = {
#define COMMAND(name) &cli_##name##_command,
#include "commands.def"
    NULL};

int cli_run(const cli_command *command, int count, char **words) {
    cli_call call = {.command = command};
    cli_parse(&call, count, words);
    cli_monitor_start(&call);
    int status = command->run(&call);
    cli_monitor_finish(&call, status == CLI_DONE);
    free(call.operands);
    free(call.arguments);
    return status;
}
