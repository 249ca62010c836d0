/* What the commands share: their arguments, the library's context, messages and the report. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include <jansson.h>
#include <sinew/base.h>

#define CLI_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

enum { CLI_DONE = 0, CLI_FAILED = 1, CLI_WRONG_USAGE = 2 };

/* Lists of options end with a zeroed one. */
typedef struct cli_option {
    const char *name;  /* without the dashes */
    const char *value; /* how help names its value, such as "FILE"; NULL for a switch or choices */
    const char *help;
    const char *const *choices; /* optional, ending with NULL, the default first */
    char letter;                /* optional short form */
    bool repeatable;
} cli_option;

typedef struct cli_argument {
    const cli_option *option;
    const char *value; /* NULL for a switch */
} cli_argument;

typedef struct cli_call cli_call;

/* cli/commands/NAME.c defines `const cli_command cli_NAME_command`. */
typedef struct cli_command {
    const char *name;
    const char *summary;  /* one line */
    const char *operands; /* for help, such as "CHARACTER MOTION... -o OUT" */
    int least_operands, most_operands;
    const cli_option *const *options; /* lists of options, ending with NULL */
    const char *examples;             /* lines, each ending with a newline */
    int (*run)(cli_call *call);       /* returns the exit status */
} cli_command;

/* One run of a command. */
struct cli_call {
    const cli_command *command;
    int operand_count, argument_count;
    const char **operands;
    cli_argument *arguments; /* in the order given */

    sinew_context context; /* shows progress and warnings, and times the stages */
    sinew_error error;
    json_t *report; /* commands add to it; --json prints it */
    struct cli_monitor *monitor;
};

extern const cli_command *const cli_commands[]; /* ends with NULL */
extern const cli_option cli_common_options[];   /* every command takes these */

/* Runs a command with the words that follow its name, and returns the exit status. */
int cli_run(const cli_command *command, int count, char **words);

/* Reading options. A value that does not fit ends the program with CLI_WRONG_USAGE. */
bool cli_given(const cli_call *call, const char *name);
const char *cli_text(const cli_call *call, const char *name); /* NULL if not given */
const char *cli_required(const cli_call *call, const char *name);
/* The index-th value of a repeatable option; NULL past the last. */
const char *cli_repeated(const cli_call *call, const char *name, int index);
int cli_count(const cli_call *call, const char *name);
/* The value's index among the option's choices; 0 if not given. An option that has a `value` beside
   its choices takes other text too, and gives -1 for it. */
int cli_choice(const cli_call *call, const char *name);
int cli_integer(const cli_call *call, const char *name, int least, int most, int fallback);
double cli_number(const cli_call *call, const char *name, double least, double most,
                  double fallback);
/* The one of `count` words that `typed` most likely meant, or NULL. */
const char *cli_suggest(const char *typed, const char *const *words, size_t count);

/* Messages. Control characters in them, which may come from files, are shown as escapes. */
_Noreturn void cli_wrong_usage(const cli_call *call, const char *format, ...) CLI_PRINTF(2);
_Noreturn void cli_fail(cli_call *call, const char *format, ...) CLI_PRINTF(2);
/* An error that the command outlives. */
void cli_complain(const cli_call *call, const char *format, ...) CLI_PRINTF(2);
/* Fails with the message in `call->error` unless `status` is SINEW_OK. */
void cli_check(cli_call *call, sinew_status status);
void cli_warn(cli_call *call, const char *format, ...) CLI_PRINTF(2);
/* A line on standard output, unless --quiet or --json is given. */
void cli_say(cli_call *call, const char *format, ...) CLI_PRINTF(2);
/* A JSON string for any text, such as a path that is no UTF-8; null for NULL. */
json_t *cli_json_text(const char *text);
/* Seconds since the command started. */
double cli_elapsed(const cli_call *call);
/* Zeroed memory for the command to free; fails if there is none. */
void *cli_alloc(cli_call *call, size_t count, size_t size);

#endif
