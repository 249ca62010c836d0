/* Completions for bash, zsh and fish. */
#include "manual/manual.h"

#include "files.h"
#include <string.h>

static bool takes_file(const cli_option *option) {
    return option->value && (cli_names_an_input(option) || strcmp(option->value, "FILE") == 0 ||
                             strcmp(option->value, "LIST") == 0);
}

static bool takes_folder(const cli_option *option) {
    return option->value && strcmp(option->value, "DIR") == 0;
}

static void write_choices(FILE *out, const cli_option *option) {
    for (int c = 0; option->choices && option->choices[c]; c++)
        fprintf(out, "%s%s", c ? " " : "", option->choices[c]);
}

/* Bash makes three words of --name=value, and two of --name=. */
static const char BASH_START[] =
    "_sinew() {\n"
    "    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}\n"
    "    local command=${COMP_WORDS[1]} words= paths=file\n"
    "    [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD - 2]}\n"
    "    [[ $word == = ]] && word=\n"
    "    [[ $word == -* ]] && before=options\n"
    "    ((COMP_CWORD == 1)) && command=help\n"
    "    case $command:$before in\n";

static const char BASH_END[] = "    esac\n"
                               "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n"
                               "    if [[ $paths == file && ${#COMPREPLY[@]} == 0 ]]; then\n"
                               "        compopt -o default\n"
                               "    elif [[ $paths == folder ]]; then\n"
                               "        compopt -o dirnames\n"
                               "    fi\n"
                               "}\n"
                               "complete -F _sinew sinew\n";

static void write_bash_cases(FILE *out, const cli_command *command) {
    const cli_option *option;
    fprintf(out, "    %s:options) paths= words='", command->name);
    for (int i = 0; (option = cli_option_at(command, i)); i++)
        fprintf(out, "%s--%s", i ? " " : "", option->name);
    fputs("' ;;\n", out);
    for (int i = 0; (option = cli_option_at(command, i)); i++) {
        if (!cli_takes_value(option))
            continue;
        const char *paths = takes_file(option) ? "file" : takes_folder(option) ? "folder" : "";
        fprintf(out, "    %s:--%s) paths=%s words='", command->name, option->name, paths);
        write_choices(out, option);
        fputs("' ;;\n", out);
    }
}

void manual_write_bash(FILE *out) {
    fputs(BASH_START, out);
    fputs("    help:options) paths= words='--help --version' ;;\n    help:*) paths= words='help",
          out);
    for (int c = 0; cli_commands[c]; c++)
        fprintf(out, " %s", cli_commands[c]->name);
    fputs("' ;;\n", out);
    for (int c = 0; cli_commands[c]; c++)
        write_bash_cases(out, cli_commands[c]);
    fputs(BASH_END, out);
}

/* Within double quotes, which leave the backslashes that _arguments wants before brackets. */
static const char ZSH_SPECIAL[] = "\"$`[]";

static void write_zsh_option(FILE *out, const cli_option *option) {
    const char *equals = cli_takes_value(option) ? "=" : "";
    fprintf(out, "        %s", option->repeatable ? "\\*" : "");
    if (option->letter)
        fprintf(out, "{-%c,--%s%s}\"[", option->letter, option->name, equals);
    else
        fprintf(out, "--%s%s\"[", option->name, equals);
    manual_escape(out, option->help, ZSH_SPECIAL);
    fputc(']', out);
    if (cli_takes_value(option)) {
        fputc(':', out);
        manual_escape(out, option->value ? option->value : option->name, ":");
        fputc(':', out);
    }
    if (option->choices) {
        fputs(takes_file(option) ? "{_files; compadd " : "(", out);
        write_choices(out, option);
        fputc(takes_file(option) ? '}' : ')', out);
    } else if (option->value) {
        fputs(takes_file(option) ? "_files" : takes_folder(option) ? "_files -/" : " ", out);
    }
    fputs("\" \\\n", out);
}

void manual_write_zsh(FILE *out) {
    fputs("#compdef sinew\n\nlocal -a subcommands=(\n", out);
    for (int c = 0; cli_commands[c]; c++) {
        const cli_command *command = cli_commands[c];
        fprintf(out, "    \"%s:", command->name);
        manual_escape(out, command->summary, "\"$`");
        fputs("\"\n", out);
    }
    fputs(")\n"
          "if ((CURRENT == 2)) || [[ $words[2] == help ]]; then\n"
          "    [[ $PREFIX == -* ]] && compadd -- --help --version\n"
          "    _describe command subcommands\n"
          "    return\n"
          "fi\n"
          "shift words\n((CURRENT--))\ncase $words[1] in\n",
          out);
    for (int c = 0; cli_commands[c]; c++) {
        const cli_command *command = cli_commands[c];
        fprintf(out, "%s)\n    _arguments -S \\\n", command->name);
        const cli_option *option;
        for (int i = 0; (option = cli_option_at(command, i)); i++)
            write_zsh_option(out, option);
        fputs("        '*:file:_files' ;;\n", out);
    }
    fputs("esac\n", out);
}

static void write_fish_description(FILE *out, const char *text) {
    fputs(" -d '", out);
    manual_escape(out, text, "\\'");
    fputs("'\n", out);
}

static void write_fish_option(FILE *out, const cli_command *command, const cli_option *option) {
    fprintf(out, "complete -c sinew -n '__sinew_runs %s' -l %s", command->name, option->name);
    if (option->letter)
        fprintf(out, " -s %c", option->letter);
    if (cli_takes_value(option))
        fputs(takes_file(option) ? " -r" : " -x", out);
    if (option->choices || takes_folder(option)) {
        fputs(takes_folder(option) ? " -a '(__fish_complete_directories)" : " -a '", out);
        write_choices(out, option);
        fputc('\'', out);
    }
    write_fish_description(out, option->help);
}

void manual_write_fish(FILE *out) {
    fputs("function __sinew_runs\n"
          "    set -l words (commandline -opc)\n"
          "    test \"$words[2]\" = \"$argv[1]\"\n"
          "end\n"
          "complete -c sinew -n __sinew_runs -l help -d 'list the commands'\n"
          "complete -c sinew -n __sinew_runs -l version -d 'give the version'\n",
          out);
    for (int c = 0; cli_commands[c]; c++) {
        const cli_command *command = cli_commands[c];
        fprintf(out, "complete -c sinew -n '__sinew_runs; or __sinew_runs help' -f -a %s",
                command->name);
        write_fish_description(out, command->summary);
        const cli_option *option;
        for (int i = 0; (option = cli_option_at(command, i)); i++)
            write_fish_option(out, command, option);
    }
}
