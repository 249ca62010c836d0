#include "help.h"

#include "arguments.h"
#include <string.h>

enum { HELP_COLUMN = 28, LINE_WIDTH = 100 };

void cli_print_overview(FILE *out) {
    fputs("sinew finds a skeleton and skin weights for a mesh, and puts motion capture on it.\n\n"
          "Usage: sinew COMMAND [OPTION]... FILE...\n\nCommands:\n",
          out);
    for (const cli_command *const *command = cli_commands; *command; command++)
        fprintf(out, "  %-11s %s\n", (*command)->name, (*command)->summary);
    fputs(
        "\nExamples:\n"
        "  sinew rig character.obj -o character.glb --preview character.png\n"
        "  sinew animate character.glb walk.bvh -o walking.glb\n\n"
        "'sinew COMMAND --help' lists a command's options; 'sinew --version' gives the version.\n",
        out);
}

/* Prints words from `column` on, breaking lines back to the help column; returns the column
 * reached. */
static int print_wrapped(FILE *out, int column, const char *text, const char *ending) {
    while (*text) {
        int length = (int)strcspn(text, " ");
        if (column + length >= LINE_WIDTH)
            column = fprintf(out, "\n%*s", HELP_COLUMN - 1, "") - 1;
        column += fprintf(out, " %.*s", length, text);
        text += length + (text[length] == ' ');
    }
    return column + fprintf(out, "%s", ending);
}

static void print_option(FILE *out, const cli_option *option) {
    int column = option->letter ? fprintf(out, "  -%c, ", option->letter) : fprintf(out, "      ");
    column += fprintf(out, "--%s", option->name);
    if (cli_takes_value(option))
        column += fprintf(out, " %s", option->value ? option->value : "NAME");
    if (column >= HELP_COLUMN - 1)
        column = fprintf(out, "\n") - 1;
    column += fprintf(out, "%*s", HELP_COLUMN - 1 - column, "");

    column = print_wrapped(out, column, option->help, option->choices ? ":" : "");
    for (const char *const *choice = option->choices; choice && *choice; choice++) {
        const char *comma = choice[1] ? "," : "";
        bool is_default = choice == option->choices;
        column = print_wrapped(out, column, *choice, is_default ? "" : comma);
        column = is_default ? print_wrapped(out, column, "(default)", comma) : column;
    }
    if (option->repeatable)
        print_wrapped(out, column, "(repeatable)", "");
    fputc('\n', out);
}

void cli_print_command_help(FILE *out, const cli_command *command) {
    fprintf(out, "sinew %s: %s\n\nUsage: sinew %s %s [OPTION]...\n\nOptions:\n", command->name,
            command->summary, command->name, command->operands);
    const cli_option *option;
    for (int i = 0; (option = cli_option_at(command, i)); i++)
        print_option(out, option);
    fputs("\nExamples:\n", out);
    for (const char *line = command->examples; *line;) {
        int length = (int)strcspn(line, "\n");
        fprintf(out, "  %.*s\n", length, line);
        line += length + (line[length] == '\n');
    }
}
