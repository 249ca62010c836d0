/* The man page, and the tables of docs/commands.md. */
#include "manual/manual.h"

static const char ROFF_SPECIAL[] = "\\-";

static const char MAN_START[] =
    ".TH SINEW 1 \"\" \"sinew " SINEW_VERSION "\"\n"
    ".nh\n.ad l\n"
    ".SH NAME\n"
    "sinew \\- find a skeleton and skin weights for a mesh, and animate it\n"
    ".SH SYNOPSIS\n"
    ".B sinew\n.I COMMAND\n.RI [ OPTION ]...\n.IR FILE ...\n.br\n"
    ".B sinew \\-\\-version\n"
    ".SH DESCRIPTION\n"
    "sinew reads glTF, VRM, FBX, COLLADA, OBJ, PLY, STL, OFF, BVH and its own skeleton files.\n"
    "The extension of the output picks its format: .glb, .gltf, .dae, .obj, .ply, .bvh or .json.\n"
    "An output is written whole or not at all, and never over an input.\n"
    ".PP\n"
    "With a folder after \\fB\\-o\\fR, \\fBrig\\fR runs a batch: it takes many files and folders,\n"
    "uses all cores, carries on past failures, and skips finished files when it is run again.\n"
    ".SH OPTIONS\n"
    "Every command takes these.\n";

static const char MAN_END[] =
    ".SH EXIT STATUS\n"
    ".TP\n0\nDone, perhaps with warnings.\n"
    ".TP\n1\nFailed or interrupted; in a batch, at least one file is not finished.\n"
    ".TP\n2\nWrong usage.\n"
    ".SH ENVIRONMENT\n"
    ".TP\n.B OMP_NUM_THREADS\nThe default for \\fB\\-\\-threads\\fR.\n"
    ".SH SEE ALSO\n"
    "The full manual is installed under the same prefix as this page, in "
    "\\fIshare/doc/sinew\\fR.\n";

static const char *value_name(const cli_option *option) {
    return option->value ? option->value : "NAME";
}

/* `quote` stands on both sides of each choice. */
static void write_meaning(FILE *out, const cli_option *option, const char *special,
                          const char *quote) {
    manual_escape(out, option->help, special);
    for (int c = 0; option->choices && option->choices[c]; c++) {
        fprintf(out, "%s %s", c == 0 ? ":" : ",", quote);
        manual_escape(out, option->choices[c], special);
        fprintf(out, "%s%s", quote, c == 0 ? " (default)" : "");
    }
    fputs(option->repeatable ? " (repeatable)" : "", out);
}

static void write_man_options(FILE *out, const cli_option *list) {
    for (const cli_option *option = list; option->name; option++) {
        fputs(".TP\n", out);
        if (option->letter)
            fprintf(out, "\\fB\\-%c\\fR, ", option->letter);
        fputs("\\fB\\-\\-", out);
        manual_escape(out, option->name, ROFF_SPECIAL);
        if (cli_takes_value(option))
            fprintf(out, " \\fI%s", value_name(option));
        fputs("\\fR\n\\&", out);
        write_meaning(out, option, ROFF_SPECIAL, "");
        fputc('\n', out);
    }
}

void manual_write_man(FILE *out) {
    fputs(MAN_START, out);
    write_man_options(out, cli_common_options);
    fputs(".SH COMMANDS\n", out);
    for (int c = 0; cli_commands[c]; c++) {
        const cli_command *command = cli_commands[c];
        fprintf(out, ".SS sinew %s ", command->name);
        manual_escape(out, command->operands, ROFF_SPECIAL);
        fputc('\n', out);
        manual_escape(out, command->summary, ROFF_SPECIAL);
        fputs("\n.PP\n.EX\n", out);
        manual_escape(out, command->examples, ROFF_SPECIAL);
        fputs(".EE\n", out);
        for (const cli_option *const *list = command->options; *list; list++)
            write_man_options(out, *list);
    }
    fputs(MAN_END, out);
}

static const char TABLE_HEAD[] = "| Option | Meaning |\n|---|---|\n";

static void write_rows(FILE *out, const cli_option *list) {
    for (const cli_option *option = list; option->name; option++) {
        fputs("| ", out);
        if (option->letter)
            fprintf(out, "`-%c`, ", option->letter);
        fprintf(out, "`--%s%s", option->name, cli_takes_value(option) ? " " : "");
        manual_escape(out, cli_takes_value(option) ? value_name(option) : "", "|");
        fputs("` | ", out);
        write_meaning(out, option, "|*", "`");
        fputs(" |\n", out);
    }
}

void manual_write_markdown(FILE *out) {
    fprintf(out, "\n## Every command\n\n%s", TABLE_HEAD);
    write_rows(out, cli_common_options);
    for (int c = 0; cli_commands[c]; c++) {
        const cli_command *command = cli_commands[c];
        fprintf(out, "\n## %s\n\n`sinew %s %s`: %s.\n\n```sh\n%s```\n\n%s", command->name,
                command->name, command->operands, command->summary, command->examples, TABLE_HEAD);
        for (const cli_option *const *list = command->options; *list; list++)
            write_rows(out, *list);
    }
}
