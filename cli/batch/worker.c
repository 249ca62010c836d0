#include "batch/worker.h"

#include "guard.h"
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static _Noreturn void work(const int ends[2], const cli_command *command, int count, char **words) {
    cli_guard_reset();
    close(ends[0]);
    if (dup2(ends[1], STDOUT_FILENO) < 0 || dup2(ends[1], STDERR_FILENO) < 0)
        _Exit(CLI_FAILED);
    int status = cli_run(command, count, words);
    fflush(stdout);
    _Exit(status);
}

bool batch_start_worker(batch_worker *worker, const cli_command *command, int count, char **words) {
    int ends[2];
    if (pipe(ends) != 0)
        return false;
    signal(SIGCHLD, SIG_DFL); /* were it ignored, there would be no status to wait for */
    fflush(stdout);           /* or the worker would print it again */
    *worker = (batch_worker){.pipe = ends[0]};
    worker->heard = open_memstream(&worker->text, &worker->length);
    worker->process = worker->heard ? fork() : -1;
    if (worker->process == 0)
        work(ends, command, count, words);
    int cause = errno;
    close(ends[1]);
    if (worker->process > 0)
        return true;
    close(ends[0]);
    if (worker->heard)
        fclose(worker->heard);
    free(worker->text);
    *worker = (batch_worker){0};
    errno = cause;
    return false;
}

bool batch_listen(batch_worker *worker) {
    char bytes[1 << 14];
    ssize_t count = read(worker->pipe, bytes, sizeof bytes);
    if (count > 0)
        fwrite(bytes, 1, (size_t)count, worker->heard);
    return count > 0 || (count < 0 && errno == EINTR);
}

/* The report is the last line; before it may come messages, also of other people's libraries. */
static json_t *find_report(const char *text, size_t length) {
    size_t start = length > 0 ? length - 1 : 0;
    while (start > 0 && text[start - 1] != '\n')
        start--;
    json_t *report = json_loadb(text + start, length - start, 0, NULL);
    if (json_is_boolean(json_object_get(report, "ok")))
        return report;
    json_decref(report);
    return NULL;
}

static void describe_death(int status, const char *text, char *cause, size_t size) {
    text += strspn(text, "=\n");
    int said = (int)strcspn(text, "\n");
    const char *colon = said > 0 ? ": " : "";
    if (WIFSIGNALED(status))
        snprintf(cause, size, "its process died of signal %d (%s)%s%s%.*s", WTERMSIG(status),
                 strsignal(WTERMSIG(status)),
                 WTERMSIG(status) == SIGKILL ? ", perhaps at a limit on memory or time" : "", colon,
                 said, text);
    else
        snprintf(cause, size, "its process ended with status %d%s%.*s", WEXITSTATUS(status), colon,
                 said, text);
}

json_t *batch_end_worker(batch_worker *worker, char *cause, size_t size) {
    int status = 0;
    while (waitpid(worker->process, &status, 0) < 0 && errno == EINTR)
        continue;
    close(worker->pipe);
    fclose(worker->heard);
    const char *text = worker->text ? worker->text : "";
    json_t *report = find_report(text, strlen(text));
    if (!report)
        describe_death(status, text, cause, size);
    free(worker->text);
    *worker = (batch_worker){0};
    return report;
}
