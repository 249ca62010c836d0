#include "guard.h"

#include <signal.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>

/* What assimp may take for any file, and on top of that for each megabyte of it. */
enum {
    IMPORT_SECONDS = 10, /* of processor time, so a busy machine makes no difference */
    IMPORT_SECONDS_A_MEGABYTE = 1,
    IMPORT_MEGABYTES = 2048,
    IMPORT_MEGABYTES_A_MEGABYTE = 200,
};

enum { TICKS_A_SECOND = 20, STACK_BYTES = 1 << 16, LONGEST_PATH = 400, LONGEST_TEXT = 4096 };

typedef enum cause { INTERRUPTED, CRASHED, HUNG, SWELLED, CAUSE_COUNT } cause;

/* A handler can neither format nor allocate, so what it prints is made beforehand. */
typedef struct last_words {
    char message[LONGEST_TEXT], report[LONGEST_TEXT];
} last_words;

static const int CRASH_SIGNALS[] = {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL, SIGTRAP};
enum { CRASH_SIGNAL_COUNT = sizeof CRASH_SIGNALS / sizeof *CRASH_SIGNALS };

static struct {
    cli_call *call;
    bool (*show_progress)(void *user, const char *stage, float fraction);
    last_words words[CAUSE_COUNT];
    atomic_bool is_interrupted, has_begun_writing;

    const char *input;
    bool catches_crashes;
    struct sigaction earlier_actions[CRASH_SIGNAL_COUNT];
    atomic_long ticks_left, most_kilobytes;
    atomic_bool is_importing;
    alignas(max_align_t) char stack[STACK_BYTES]; /* for when the crash is an overflow of the real
                                                     one */
} guard;

static void prepare(cause why, const char *path, const char *text) {
    char message[2 * LONGEST_PATH];
    snprintf(message, sizeof message, "%.*s%s%s", LONGEST_PATH, path, *path ? ": " : "", text);
    for (unsigned char *at = (unsigned char *)message; *at; at++)
        if (*at < ' ' || *at == 0x7f || (at[0] == 0xc2 && at[1] < 0xa0))
            *at = '?';
    last_words *words = &guard.words[why];
    *words = (last_words){0};
    snprintf(words->message, LONGEST_TEXT, "%ssinew: error: %s\n",
             isatty(STDERR_FILENO) ? "\r\033[K" : "", message);
    if (!cli_given(guard.call, "json"))
        return;
    json_t *report = json_pack("{s:O,s:s,s:o,s:b,s:[],s:{}}", "version",
                               json_object_get(guard.call->report, "version"), "command",
                               guard.call->command->name, "error", cli_json_text(message), "ok",
                               false, "warnings", "seconds");
    size_t length = json_dumpb(report, words->report, LONGEST_TEXT - 2, 0);
    words->report[length <= LONGEST_TEXT - 2 ? length : 0] = '\n';
    json_decref(report);
}

static void put(int descriptor, const char *text) {
    for (ssize_t written = 1; *text && written > 0; text += written > 0 ? written : 0)
        written = write(descriptor, text, strlen(text));
}

static _Noreturn void give_up(cause why) {
    put(STDERR_FILENO, guard.words[why].message);
    put(STDOUT_FILENO, guard.words[why].report);
    _exit(CLI_FAILED);
}

/* Until writing begins there is nothing to clean up. From then on the library must remove its
   temporary files, which it does when its next report of progress is refused. */
static void on_interrupt(__attribute__((unused)) int number) {
    if (!atomic_exchange(&guard.is_interrupted, true) && !guard.has_begun_writing)
        give_up(INTERRUPTED);
}

static void on_crash(__attribute__((unused)) int number) { give_up(CRASHED); }

static long peak_kilobytes(void) {
    struct rusage usage;
    return getrusage(RUSAGE_SELF, &usage) == 0 ? usage.ru_maxrss : 0;
}

static void on_tick(__attribute__((unused)) int number) {
    if (guard.is_importing && --guard.ticks_left < 0)
        give_up(HUNG);
    if (guard.is_importing && peak_kilobytes() > guard.most_kilobytes)
        give_up(SWELLED);
}

static void handle(int number, void (*handler)(int), struct sigaction *earlier) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART | SA_ONSTACK};
    sigfillset(&action.sa_mask);
    sigaction(number, &action, earlier);
}

static void set_ticking(bool ticking) {
    struct timeval period = {.tv_usec = ticking ? 1000000 / TICKS_A_SECOND : 0};
    setitimer(ITIMER_PROF, &(struct itimerval){period, period}, NULL);
}

static void begin_watching(void) {
    struct stat file;
    long megabytes = stat(guard.input, &file) == 0 ? (long)(file.st_size >> 20) : 0;
    guard.ticks_left = TICKS_A_SECOND * (IMPORT_SECONDS + IMPORT_SECONDS_A_MEGABYTE * megabytes);
    guard.most_kilobytes =
        peak_kilobytes() + 1024 * (IMPORT_MEGABYTES + IMPORT_MEGABYTES_A_MEGABYTE * megabytes);
    prepare(CRASHED, guard.input, "the file is broken: assimp crashed while reading it");
    prepare(HUNG, guard.input, "the file is broken: assimp does not finish reading it");
    prepare(SWELLED, guard.input, "the file is broken: assimp takes far too much memory for it");
    sigaltstack(&(stack_t){.ss_sp = guard.stack, .ss_size = sizeof guard.stack}, NULL);
    for (int i = 0; i < CRASH_SIGNAL_COUNT; i++)
        handle(CRASH_SIGNALS[i], on_crash, &guard.earlier_actions[i]);
    handle(SIGPROF, on_tick, NULL);
    set_ticking(true);
    guard.catches_crashes = true;
}

/* Damage may show only when assimp's scene is read or freed, so crashes are caught until then. */
void cli_guard_input(const char *path) {
    if (guard.catches_crashes) {
        set_ticking(false);
        for (int i = 0; i < CRASH_SIGNAL_COUNT; i++)
            sigaction(CRASH_SIGNALS[i], &guard.earlier_actions[i], NULL);
    }
    guard.catches_crashes = false;
    guard.is_importing = false;
    guard.input = path;
}

static bool on_progress(void *user, const char *stage, float fraction) {
    if (strcmp(stage, "write") == 0)
        guard.has_begun_writing = true;
    bool is_importing = guard.input && strcmp(stage, "import") == 0;
    if (is_importing && !guard.catches_crashes)
        begin_watching();
    guard.is_importing = is_importing;
    return !guard.is_interrupted && guard.show_progress(user, stage, fraction);
}

void cli_guard_interrupts(void (*handler)(int)) {
    handle(SIGINT, handler, NULL);
    handle(SIGTERM, handler, NULL);
    if (signal(SIGHUP, SIG_IGN) != SIG_IGN) /* as nohup leaves it */
        handle(SIGHUP, handler, NULL);
    signal(SIGXFSZ, SIG_IGN); /* so that a limit on file size is an error like a full disk */
}

void cli_guard_start(cli_call *call) {
    if (guard.call)
        return;
    guard.call = call;
    guard.show_progress = call->context.progress;
    call->context.progress = on_progress;
    prepare(INTERRUPTED, "", "cancelled");
    cli_guard_interrupts(on_interrupt);
}

void cli_guard_reset(void) {
    cli_guard_interrupts(SIG_DFL);
    guard.call = NULL;
}
