#include "arguments.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_OPTIONS = 128, LONGEST_WORD = 64 };

const cli_option cli_common_options[] = {
    {.name = "json", .help = "print a report as JSON on standard output"},
    {.name = "quiet", .letter = 'q', .help = "print errors only"},
    {.name = "threads", .value = "N", .help = "use N threads (default: one for each core)"},
    {.name = "help", .letter = 'h', .help = "show this help"},
    {0},
};

const cli_option *cli_option_at(const cli_command *command, int index) {
    for (const cli_option *const *list = command->options;; list++) {
        for (const cli_option *option = *list ? *list : cli_common_options; option->name; option++)
            if (index-- == 0)
                return option;
        if (!*list)
            return NULL;
    }
}

/* Edits between two words, where swapping neighbours is one edit and case does not count. */
static int edit_distance(const char *a, const char *b) {
    int rows = (int)strlen(a), columns = (int)strlen(b);
    if (rows >= LONGEST_WORD || columns >= LONGEST_WORD)
        return LONGEST_WORD;
    int cost[LONGEST_WORD][LONGEST_WORD] = {{0}};
    for (int r = 0; r <= rows; r++)
        for (int c = 0; c <= columns; c++) {
            int best = r + c;
            if (r > 0 && c > 0) {
                bool same = tolower((unsigned char)a[r - 1]) == tolower((unsigned char)b[c - 1]);
                best = cost[r - 1][c - 1] + !same;
                best = cost[r - 1][c] + 1 < best ? cost[r - 1][c] + 1 : best;
                best = cost[r][c - 1] + 1 < best ? cost[r][c - 1] + 1 : best;
            }
            if (r > 1 && c > 1 && a[r - 1] == b[c - 2] && a[r - 2] == b[c - 1] &&
                cost[r - 2][c - 2] < best)
                best = cost[r - 2][c - 2] + 1;
            cost[r][c] = best;
        }
    return cost[rows][columns];
}

const char *cli_suggest(const char *typed, const char *const *words, size_t count) {
    size_t length = strlen(typed);
    int fewest = 2 + (int)length / 4;
    const char *meant = NULL;
    for (size_t i = 0; i < count; i++) {
        bool abbreviates = length >= 3 && strncmp(typed, words[i], length) == 0;
        int edits = abbreviates ? 1 : edit_distance(typed, words[i]);
        if (edits < fewest) {
            fewest = edits;
            meant = words[i];
        }
    }
    return meant;
}

static const cli_option *find_option(const cli_call *call, const char *word, size_t length) {
    size_t dashes = word[1] == '-' ? 2 : 1;
    char name[LONGEST_WORD];
    snprintf(name, sizeof name, "%.*s", (int)(length - dashes), word + dashes);
    const char *names[MOST_OPTIONS];
    int count = 0;
    for (const cli_option *option;
         count < MOST_OPTIONS && (option = cli_option_at(call->command, count)); count++) {
        if (dashes == 2 ? strcmp(option->name, name) == 0
                        : length == 2 && option->letter == name[0])
            return option;
        names[count] = option->name;
    }
    const char *meant = cli_suggest(name, names, (size_t)count);
    if (meant)
        cli_wrong_usage(call, "unknown option '%.*s'; did you mean '--%s'?", (int)length, word,
                        meant);
    cli_wrong_usage(call, "unknown option '%.*s'", (int)length, word);
}

/* Reads one option, and returns how many words it took. `next` may be NULL. */
static int parse_option(cli_call *call, const char *word, const char *next) {
    size_t length = strcspn(word, "=");
    const cli_option *option = find_option(call, word, length);
    const char *attached = word[length] ? word + length + 1 : NULL;
    if (!cli_takes_value(option) && attached)
        cli_wrong_usage(call, "--%s takes no value", option->name);
    if (cli_takes_value(option) && !attached && !next)
        cli_wrong_usage(call, "--%s needs a value", option->name);
    if (cli_takes_value(option) && !option->repeatable && cli_given(call, option->name))
        cli_wrong_usage(call, "--%s is given twice", option->name);

    bool takes_next = cli_takes_value(option) && !attached;
    call->arguments[call->argument_count++] = (cli_argument){option, takes_next ? next : attached};
    if (option->choices && !option->value)
        cli_choice(call, option->name);
    return takes_next ? 2 : 1;
}

void cli_parse(cli_call *call, int count, char **words) {
    call->operands = cli_alloc(call, (size_t)count + 1, sizeof *call->operands);
    call->arguments = cli_alloc(call, (size_t)count + 1, sizeof *call->arguments);
    bool options_ended = false;
    for (int i = 0; i < count;) {
        if (options_ended || words[i][0] != '-' || words[i][1] == '\0') {
            call->operands[call->operand_count++] = words[i++];
        } else if (strcmp(words[i], "--") == 0) {
            options_ended = true;
            i++;
        } else {
            i += parse_option(call, words[i], i + 1 < count ? words[i + 1] : NULL);
        }
    }
    const cli_command *command = call->command;
    if (call->operand_count < command->least_operands)
        cli_wrong_usage(call, "too few files; the form is: sinew %s %s", command->name,
                        command->operands);
    if (call->operand_count > command->most_operands)
        cli_wrong_usage(call, "unexpected '%s'; the form is: sinew %s %s",
                        call->operands[command->most_operands], command->name, command->operands);
}

static const cli_argument *find_argument(const cli_call *call, const char *name, int index) {
    for (int a = 0; a < call->argument_count; a++)
        if (strcmp(call->arguments[a].option->name, name) == 0 && index-- == 0)
            return &call->arguments[a];
    return NULL;
}

bool cli_given(const cli_call *call, const char *name) {
    return find_argument(call, name, 0) != NULL;
}

int cli_count(const cli_call *call, const char *name) {
    int count = 0;
    while (find_argument(call, name, count))
        count++;
    return count;
}

const char *cli_repeated(const cli_call *call, const char *name, int index) {
    const cli_argument *argument = find_argument(call, name, index);
    return argument ? argument->value : NULL;
}

const char *cli_text(const cli_call *call, const char *name) { return cli_repeated(call, name, 0); }

const char *cli_required(const cli_call *call, const char *name) {
    const char *value = cli_text(call, name);
    if (!value)
        cli_wrong_usage(call, "--%s is missing; the form is: sinew %s %s", name,
                        call->command->name, call->command->operands);
    return value;
}

int cli_choice(const cli_call *call, const char *name) {
    const cli_argument *argument = find_argument(call, name, 0);
    if (!argument)
        return 0;
    const char *const *choices = argument->option->choices;
    char listed[256] = "";
    int count = 0;
    for (; choices[count]; count++) {
        if (strcmp(choices[count], argument->value) == 0)
            return count;
        size_t used = strlen(listed);
        snprintf(listed + used, sizeof listed - used, "%s%s", count ? ", " : "", choices[count]);
    }
    if (argument->option->value)
        return -1;
    const char *meant = cli_suggest(argument->value, choices, (size_t)count);
    if (meant)
        cli_wrong_usage(call, "--%s cannot be '%s'; did you mean '%s'?", name, argument->value,
                        meant);
    cli_wrong_usage(call, "--%s cannot be '%s'; it takes one of: %s", name, argument->value,
                    listed);
}

double cli_number(const cli_call *call, const char *name, double least, double most,
                  double fallback) {
    const char *text = cli_text(call, name);
    if (!text)
        return fallback;
    char *end;
    double value = strtod(text, &end);
    if (end == text || *end || !(value >= least && value <= most))
        cli_wrong_usage(call, "--%s takes a number from %.10g to %.10g, not '%s'", name, least,
                        most, text);
    return value;
}

int cli_integer(const cli_call *call, const char *name, int least, int most, int fallback) {
    double value = cli_number(call, name, least, most, fallback);
    if (value != floor(value))
        cli_wrong_usage(call, "--%s takes a whole number, not '%s'", name, cli_text(call, name));
    return (int)value;
}
