/* The sinew command: picks a command, reads its arguments and runs it. */
#include "help.h"

#include <stdio.h>
#include <string.h>

static const cli_command *find_command(const char *name) {
    const char *names[32];
    size_t count = 0;
    for (; cli_commands[count] && count < sizeof names / sizeof *names; count++) {
        names[count] = cli_commands[count]->name;
        if (strcmp(names[count], name) == 0)
            return cli_commands[count];
    }
    const char *meant = cli_suggest(name, names, count);
    if (meant)
        cli_wrong_usage(NULL, "unknown command '%s'; did you mean '%s'?", name, meant);
    cli_wrong_usage(NULL, "unknown command '%s'", name);
}

static bool asks_for_help(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static int run(const cli_command *command, int count, char **words) {
    for (int i = 0; i < count && strcmp(words[i], "--") != 0; i++)
        if (asks_for_help(words[i])) {
            cli_print_command_help(stdout, command);
            return CLI_DONE;
        }
    return cli_run(command, count, words);
}

static int dispatch(int count, char **words) {
    if (count == 0) {
        cli_print_overview(stderr);
        return CLI_WRONG_USAGE;
    }
    if (strcmp(words[0], "--version") == 0)
        printf("sinew %s\n", sinew_version());
    else if (!asks_for_help(words[0]) && strcmp(words[0], "help") != 0)
        return run(find_command(words[0]), count - 1, words + 1);
    else if (count > 1)
        cli_print_command_help(stdout, find_command(words[1]));
    else
        cli_print_overview(stdout);
    return CLI_DONE;
}

int main(int argc, char **argv) {
    int status = dispatch(argc - 1, argv + 1);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("sinew: standard output");
        return CLI_FAILED;
    }
    return status;
}
