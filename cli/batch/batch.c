#include "batch/batch.h"

#include "batch/ledger.h"
#include "batch/tally.h"
#include "batch/text.h"
#include "batch/worker.h"
#include "files.h"
#include "guard.h"
#include "monitor.h"

#include <errno.h>
#include <omp.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_SHARDS = 1000000, PROGRESS_MILLISECONDS = 200 };

static const char *const FORMATS[] = {"glb", "gltf", "dae", NULL};

const cli_option cli_batch_options[] = {
    {.name = "files-from",
     .value = "LIST",
     .help = "batch: also take the paths in this file, one a line; - is standard input"},
    {.name = "format", .choices = FORMATS, .help = "batch: what to write"},
    {.name = "shard", .value = "I/N", .help = "batch: do only part I of N, counted from 1"},
    {.name = "force", .help = "batch: do finished files again"},
    {0}};

typedef struct task {
    batch_worker worker;
    batch_entry entry;
    int thread_count;
} task;

typedef struct batch {
    cli_call *call;
    const char *picture; /* the extension that --preview gives, or NULL */
    batch_ledger ledger;
    batch_inputs inputs;
    batch_tally tally;
    uint64_t recipe; /* the part that all files share */
    size_t started;
    int core_count, busy_count;
    task *tasks; /* one for each core, as are the pipes */
    struct pollfd *pipes;
} batch;

static volatile sig_atomic_t is_interrupted;

static void on_interrupt(__attribute__((unused)) int number) { is_interrupted = true; }

bool cli_is_batch(const cli_call *call) {
    if (call->operand_count == 0 && !cli_given(call, "files-from"))
        cli_wrong_usage(call, "too few files; the form is: sinew %s %s", call->command->name,
                        call->command->operands);
    const char *output = cli_required(call, "output");
    if (*output && !*cli_name_in(output))
        return true;
    bool has_many = call->operand_count != 1 || cli_is_folder(call->operands[0]);
    if (has_many && !cli_is_folder(output))
        cli_wrong_usage(call, "for many files, -o takes a folder with a slash, such as 'rigged/'");
    for (const cli_option *option = cli_batch_options; option->name && !has_many; option++)
        if (cli_given(call, option->name))
            cli_wrong_usage(call, "--%s goes with a folder after -o, such as 'rigged/'",
                            option->name);
    return has_many;
}

static void read_shard(const cli_call *call, int *index, int *count) {
    const char *text = cli_given(call, "shard") ? cli_text(call, "shard") : "1/1";
    char *end;
    long part = strtol(text, &end, 10), parts = *end == '/' ? strtol(end + 1, &end, 10) : 0;
    if (*end || part < 1 || part > parts || parts > MOST_SHARDS)
        cli_wrong_usage(call, "--shard takes I/N with I from 1 to N, such as 3/8, not '%s'", text);
    *index = (int)part - 1;
    *count = (int)parts;
}

static const char *read_picture(const cli_call *call) {
    const char *kind = cli_text(call, "preview");
    if (kind && strcmp(kind, "png") != 0 && strcmp(kind, "gif") != 0)
        cli_wrong_usage(call, "in a batch, --preview takes png or gif, not '%s'", kind);
    if (kind && strcmp(kind, "gif") == 0 && !cli_given(call, "motion"))
        cli_wrong_usage(call, "--preview gif draws a clip, so it needs --motion");
    return kind;
}

/* Whether the option goes to each worker as it was given. */
static bool is_passed_on(const cli_option *option) {
    static const char *const own[] = {"output", "preview", "json", "quiet", "threads"};
    for (size_t i = 0; i < sizeof own / sizeof *own; i++)
        if (strcmp(option->name, own[i]) == 0)
            return false;
    for (const cli_option *other = cli_batch_options; other->name; other++)
        if (option == other)
            return false;
    return true;
}

/* As make does, a file is taken to be the same while its size and its time are. */
static uint64_t hash_file(uint64_t seed, const struct stat *file) {
    char stamp[80];
    snprintf(stamp, sizeof stamp, "%jd %jd.%ld", (intmax_t)file->st_size,
             (intmax_t)file->st_mtim.tv_sec, file->st_mtim.tv_nsec);
    return batch_hash(seed, stamp);
}

static uint64_t shared_recipe(const cli_call *call, const char *picture) {
    uint64_t recipe = batch_hash(batch_hash(0, sinew_version()), picture ? picture : "");
    for (int a = 0; a < call->argument_count; a++) {
        const cli_argument *given = &call->arguments[a];
        const char *value = given->value ? given->value : "";
        struct stat file;
        if (cli_names_an_input(given->option) && stat(value, &file) == 0 && S_ISREG(file.st_mode)) {
            recipe = hash_file(recipe, &file);
            value = cli_name_in(value);
        }
        if (is_passed_on(given->option))
            recipe = batch_hash(batch_hash(recipe, given->option->name), value);
    }
    return recipe;
}

static char *picture_path(const batch *all, const batch_entry *entry) {
    return all->picture ? batch_format(all->call, "%s.%s", entry->output, all->picture) : NULL;
}

static bool is_finished(const batch *all, const batch_entry *entry) {
    char *picture = picture_path(all, entry);
    bool is_there = access(entry->output, F_OK) == 0 && (!picture || access(picture, F_OK) == 0);
    free(picture);
    return is_there && json_is_object(entry->report) && !cli_given(all->call, "force");
}

/* Gives the task's worker the command line for its one file. */
static char *start_worker(const batch *all, task *one) {
    cli_call *call = all->call;
    char **words = (char **)cli_alloc(call, (size_t)call->argument_count + 8, sizeof *words);
    char *picture = picture_path(all, &one->entry);
    int count = 0;
    for (const cli_argument *at = call->arguments; at < call->arguments + call->argument_count;
         at++)
        if (is_passed_on(at->option))
            words[count++] = batch_format(call, "--%s%s%s", at->option->name, at->value ? "=" : "",
                                          at->value ? at->value : "");
    if (picture)
        words[count++] = batch_format(call, "--preview=%s", picture);
    words[count++] = batch_format(call, "--output=%s", one->entry.output);
    words[count++] = batch_format(call, "--threads=%d", one->thread_count);
    words[count++] = batch_format(call, "--json");
    words[count++] = batch_format(call, "--quiet");
    words[count++] = batch_format(call, "--");
    words[count++] = batch_format(call, "%s", one->entry.input->path);

    char *failure = batch_start_worker(&one->worker, call->command, count, words)
                        ? NULL
                        : batch_format(call, "cannot start a process: %s", strerror(errno));
    while (count > 0)
        free(words[--count]);
    free((void *)words);
    free(picture);
    return failure;
}

static char *check_input(cli_call *call, const char *path, struct stat *file) {
    if (stat(path, file) != 0 || access(path, S_ISDIR(file->st_mode) ? R_OK | X_OK : R_OK) != 0)
        return batch_format(call, "cannot read: %s", strerror(errno));
    return S_ISREG(file->st_mode) ? NULL : batch_format(call, "cannot read: it is not a file");
}

static void skip(batch *all, const batch_entry *entry) {
    json_object_set_new(entry->report, "output", cli_json_text(entry->output));
    char *picture = picture_path(all, entry);
    json_object_set_new(json_object_get(entry->report, "preview"), "file", cli_json_text(picture));
    free(picture);
    batch_tell(&all->tally, entry->input->path, json_incref(entry->report), true);
}

/* Whole files side by side use the cores best; only with fewer files does each get several. */
static void begin_next(batch *all, task *one) {
    size_t share = (size_t)(all->core_count - all->busy_count) / (all->inputs.count - all->started);
    one->thread_count = share > 1 ? (int)share : 1;
    const batch_input *input = &all->inputs.items[all->started++];
    struct stat file;
    char *failure = check_input(all->call, input->path, &file);
    if (!failure)
        failure = batch_enter(&all->ledger, input, hash_file(all->recipe, &file), &one->entry);
    if (!failure && is_finished(all, &one->entry))
        skip(all, &one->entry);
    else if (!failure && !(failure = batch_record(&all->ledger, &one->entry, NULL)))
        failure = start_worker(all, one);

    if (failure)
        batch_tell(&all->tally, input->path, batch_failure(all->call, input->path, failure), false);
    free(failure);
    if (one->worker.process)
        all->busy_count += one->thread_count;
    else
        batch_free_entry(&one->entry);
}

static void finish(batch *all, task *one) {
    const char *path = one->entry.input->path;
    char cause[512];
    json_t *report = batch_end_worker(&one->worker, cause, sizeof cause);
    bool succeeded = json_is_true(json_object_get(report, "ok"));
    char *failure = succeeded ? batch_record(&all->ledger, &one->entry, report) : NULL;
    if (failure || !report) {
        json_decref(report);
        report = batch_failure(all->call, path, failure ? failure : cause);
    }
    if (succeeded || !is_interrupted)
        batch_tell(&all->tally, path, report, false);
    else
        json_decref(report);
    free(failure);
    batch_free_entry(&one->entry);
    all->busy_count -= one->thread_count;
}

static bool has_more(const batch *all) {
    return all->started < all->inputs.count && !is_interrupted;
}

static void attend_workers(batch *all) {
    for (int t = 0; t < all->core_count; t++) {
        const batch_worker *worker = &all->tasks[t].worker;
        all->pipes[t] = (struct pollfd){worker->process ? worker->pipe : -1, POLLIN, 0};
        if (worker->process && is_interrupted)
            kill(worker->process, SIGTERM);
    }
    if (poll(all->pipes, (nfds_t)all->core_count, PROGRESS_MILLISECONDS) <= 0)
        return;
    for (int t = 0; t < all->core_count; t++)
        if (all->pipes[t].revents && !batch_listen(&all->tasks[t].worker))
            finish(all, &all->tasks[t]);
}

static void work_through(batch *all) {
    all->tasks = cli_alloc(all->call, (size_t)all->core_count, sizeof *all->tasks);
    all->pipes = cli_alloc(all->call, (size_t)all->core_count, sizeof *all->pipes);
    cli_guard_interrupts(on_interrupt);
    while (has_more(all) || all->busy_count > 0) {
        batch_show_progress(&all->tally);
        if (has_more(all) && all->busy_count < all->core_count) {
            task *idle = all->tasks;
            while (idle->worker.process)
                idle++;
            begin_next(all, idle);
        } else {
            attend_workers(all);
        }
    }
    free(all->tasks);
    free(all->pipes);
}

int cli_run_batch(cli_call *call) {
    int shard, shard_count;
    read_shard(call, &shard, &shard_count);
    /* OpenMP knows which cores a scheduler has granted. */
    size_t threads = call->context.thread_count;
    batch all = {.call = call,
                 .picture = read_picture(call),
                 .core_count = threads ? (int)threads : omp_get_max_threads()};
    all.recipe = shared_recipe(call, all.picture);
    all.ledger =
        batch_open_ledger(call, cli_text(call, "output"), FORMATS[cli_choice(call, "format")]);
    all.inputs = batch_gather(call, all.ledger.resolved_folder);
    batch_keep_shard(&all.inputs, shard, shard_count);
    all.tally = (batch_tally){.call = call, .total = all.inputs.count};
    cli_drop_report(call);
    work_through(&all);
    batch_free_inputs(&all.inputs);
    batch_close_ledger(&all.ledger);
    return batch_sum_up(&all.tally);
}
