#include "monitor.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { LONGEST_MESSAGE = 2048 };

/* Work that ends sooner than this many seconds shows no progress. */
static const double PROGRESS_DELAY = 0.5;

struct cli_monitor {
    double started, stage_started;
    const char *stage;
    json_t *seconds, *warnings;
    bool shows_progress, progress_is_shown;
};

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

double cli_elapsed(const cli_call *call) { return now() - call->monitor->started; }

/* The bytes in the well-formed UTF-8 sequence at `text`, or 0. */
static int sequence_length(const unsigned char *text) {
    if (text[0] < 0x80)
        return 1;
    int length = text[0] < 0xc2 || text[0] > 0xf4 ? 0 : text[0] < 0xe0 ? 2 : text[0] < 0xf0 ? 3 : 4;
    for (int i = 1; i < length; i++)
        if ((text[i] & 0xc0) != 0x80)
            return 0;
    bool overlong = (text[0] == 0xe0 && text[1] < 0xa0) || (text[0] == 0xf0 && text[1] < 0x90);
    bool no_character = (text[0] == 0xed && text[1] > 0x9f) || (text[0] == 0xf4 && text[1] > 0x8f);
    return overlong || no_character ? 0 : length;
}

/* Spells out what a terminal would obey or JSON would refuse. `out` takes four bytes for one. */
static void escape(const char *text, char *out) {
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        int length = sequence_length(at);
        if (length == 0 || *at < 0x20 || *at == 0x7f || (at[0] == 0xc2 && at[1] < 0xa0)) {
            out += sprintf(out, "\\x%02x", *at++);
        } else {
            memcpy(out, at, (size_t)length);
            out += length;
            at += length;
        }
    }
    *out = '\0';
}

json_t *cli_json_text(const char *text) {
    json_t *string = json_string(text);
    char *escaped = string || !text ? NULL : malloc(4 * strlen(text) + 1);
    if (escaped) {
        escape(text, escaped);
        string = json_string(escaped);
        free(escaped);
    }
    return string ? string : json_null();
}

static void clear_progress(const cli_call *call) {
    if (call && call->monitor && call->monitor->progress_is_shown) {
        fputs("\r\033[K", stderr);
        call->monitor->progress_is_shown = false;
    }
}

static void print_line(const cli_call *call, FILE *out, const char *prefix, const char *message) {
    char escaped[4 * LONGEST_MESSAGE];
    escape(message, escaped);
    clear_progress(call);
    fprintf(out, "%s%s\n", prefix, escaped);
}

/* Not exit(): the command's results are left behind, which a leak checker would report. */
static _Noreturn void abandon(int status) {
    fflush(stdout);
    _Exit(status);
}

#define FORMAT_MESSAGE(message, format) \
    do { \
        va_list values; \
        va_start(values, format); \
        vsnprintf(message, sizeof(message), format, values); \
        va_end(values); \
    } while (0)

void cli_wrong_usage(const cli_call *call, const char *format, ...) {
    char message[LONGEST_MESSAGE];
    FORMAT_MESSAGE(message, format);
    print_line(call, stderr, "sinew: ", message);
    fprintf(stderr, "See 'sinew %s%s--help'.\n", call ? call->command->name : "", call ? " " : "");
    abandon(CLI_WRONG_USAGE);
}

void cli_fail(cli_call *call, const char *format, ...) {
    char message[LONGEST_MESSAGE];
    FORMAT_MESSAGE(message, format);
    print_line(call, stderr, "sinew: error: ", message);
    if (call->monitor) {
        json_object_set_new(call->report, "error", cli_json_text(message));
        cli_monitor_finish(call, false);
    }
    abandon(CLI_FAILED);
}

void cli_complain(const cli_call *call, const char *format, ...) {
    char message[LONGEST_MESSAGE];
    FORMAT_MESSAGE(message, format);
    print_line(call, stderr, "sinew: error: ", message);
}

void cli_check(cli_call *call, sinew_status status) {
    if (status != SINEW_OK)
        cli_fail(call, "%s", call->error.message);
}

void cli_warn(cli_call *call, const char *format, ...) {
    char message[LONGEST_MESSAGE];
    FORMAT_MESSAGE(message, format);
    json_array_append_new(call->monitor->warnings, cli_json_text(message));
    if (!cli_given(call, "quiet"))
        print_line(call, stderr, "sinew: warning: ", message);
}

void cli_say(cli_call *call, const char *format, ...) {
    char message[LONGEST_MESSAGE];
    FORMAT_MESSAGE(message, format);
    if (!cli_given(call, "quiet") && !cli_given(call, "json"))
        print_line(call, stdout, "", message);
}

void *cli_alloc(cli_call *call, size_t count, size_t size) {
    void *memory = calloc(count ? count : 1, size);
    if (!memory)
        cli_fail(call, "out of memory");
    return memory;
}

static void enter_stage(struct cli_monitor *monitor, const char *stage) {
    double time = now();
    if (monitor->stage) {
        double earlier = json_number_value(json_object_get(monitor->seconds, monitor->stage));
        json_object_set_new(monitor->seconds, monitor->stage,
                            json_real(earlier + time - monitor->stage_started));
    }
    monitor->stage = stage;
    monitor->stage_started = time;
}

void cli_show_progress(const cli_call *call, const char *format, ...) {
    if (!call->monitor->shows_progress || cli_elapsed(call) <= PROGRESS_DELAY)
        return;
    char message[LONGEST_MESSAGE];
    FORMAT_MESSAGE(message, format);
    fprintf(stderr, "\r\033[K%s", message);
    call->monitor->progress_is_shown = true;
}

static bool on_progress(void *user, const char *stage, float fraction) {
    const cli_call *call = user;
    enter_stage(call->monitor, stage);
    cli_show_progress(call, "%s %3.0f%%", stage, 100.0 * fraction);
    return true;
}

static void on_warning(void *user, const char *message) { cli_warn(user, "%s", message); }

void cli_monitor_start(cli_call *call) {
    call->context =
        (sinew_context){.struct_size = sizeof(sinew_context),
                        .user = call,
                        .progress = on_progress,
                        .warning = on_warning,
                        .thread_count = (size_t)cli_integer(call, "threads", 1, 1024, 0)};
    call->report =
        json_pack("{s:i,s:s}", "version", CLI_REPORT_VERSION, "command", call->command->name);
    struct cli_monitor *monitor = cli_alloc(call, 1, sizeof *monitor);
    *monitor =
        (struct cli_monitor){.started = now(),
                             .seconds = json_object(),
                             .warnings = json_array(),
                             .shows_progress = isatty(STDERR_FILENO) && !cli_given(call, "quiet")};
    call->monitor = monitor;
}

void cli_drop_report(cli_call *call) {
    json_decref(call->report);
    call->report = NULL;
}

void cli_print_report(const cli_call *call, const json_t *report) {
    if (!cli_given(call, "json") || !report)
        return;
    clear_progress(call);
    json_dumpf(report, stdout, JSON_REAL_PRECISION(7));
    fputc('\n', stdout);
}

void cli_monitor_finish(cli_call *call, bool succeeded) {
    struct cli_monitor *monitor = call->monitor;
    clear_progress(call);
    enter_stage(monitor, NULL);
    json_object_set_new(monitor->seconds, "total", json_real(cli_elapsed(call)));
    json_object_set_new(call->report, "ok", json_boolean(succeeded));
    json_object_set_new(call->report, "warnings", monitor->warnings);
    json_object_set_new(call->report, "seconds", monitor->seconds);
    cli_print_report(call, call->report);
    cli_drop_report(call);
    free(monitor);
    call->monitor = NULL;
}
