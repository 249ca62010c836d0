#include "base/job_internal.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *sinew_version(void) { return SINEW_VERSION; }

bool sn_job_guard(sn_job *job, sn_job_fn *body, void *arguments) {
    jmp_buf escape;
    jmp_buf *outer_escape = job->escape;
    const char *outer_subject = job->subject;
    volatile bool finished = false;
    job->escape = &escape;
    if (setjmp(escape) == 0) {
        body(job, arguments);
        finished = true;
    }
    job->escape = outer_escape;
    job->subject = outer_subject;
    return finished;
}

void sn_job_unwind(sn_job *job) { longjmp(*job->escape, 1); }

typedef struct public_call {
    const sinew_context *context;
    sn_job_fn *body;
    void *arguments;
} public_call;

static void run_with_context(sn_job *job, void *arguments) {
    const public_call *call = arguments;
    sinew_context context;
    sn_read_sized(job, &context, sizeof context, call->context);
    if (!context.allocate != !context.release)
        sn_fail(job, SINEW_ERROR_ARGUMENT,
                "the context needs both allocate and release, or neither");
    job->context = context;
    call->body(job, call->arguments);
}

sinew_status sn_run(const sinew_context *context, sinew_error *error, sn_job_fn *body,
                    void *arguments) {
    atomic_size_t bytes_held = 0;
    sn_job job = {.bytes_held = &bytes_held};
    sn_job_guard(&job, run_with_context, &(public_call){context, body, arguments});
    sn_release(&job, 0);
    if (error)
        *error = job.error;
    return job.error.code;
}

bool sn_try(sn_job *job, sn_job_fn *body, void *arguments, sinew_error *error) {
    sn_mark mark = sn_scratch_mark(job);
    if (sn_job_guard(job, body, arguments))
        return true;
    if (job->error.code == SINEW_ERROR_MEMORY || job->error.code == SINEW_ERROR_CANCELLED)
        sn_job_unwind(job);
    sn_release(job, mark);
    if (error)
        *error = job->error;
    job->error = (sinew_error){0};
    return false;
}

const sinew_context *sn_job_context(const sn_job *job) { return &job->context; }

const char *sn_set_subject(sn_job *job, const char *subject) {
    const char *previous = job->subject;
    job->subject = subject;
    return previous;
}

/* A message that was cut short must not end inside a UTF-8 sequence. */
static void drop_last_character(char *text) {
    size_t length = strlen(text);
    while (length > 0 && (text[length - 1] & 0xc0) == 0x80)
        length--;
    text[length > 0 ? length - 1 : 0] = '\0';
}

__attribute__((format(printf, 3, 0))) static void compose(const sn_job *job, sinew_error *error,
                                                          const char *format, va_list values) {
    enum { LONGEST_SUBJECT = 240 };
    size_t used = 0;
    if (job->subject) {
        /* A long path loses its beginning, so that the file's name and the cause both fit. */
        size_t length = strlen(job->subject);
        const char *shown =
            job->subject + (length > LONGEST_SUBJECT ? length - LONGEST_SUBJECT : 0);
        while ((*shown & 0xc0) == 0x80)
            shown++;
        used = (size_t)snprintf(error->message, sizeof error->message,
                                "%s%s: ", shown == job->subject ? "" : "...", shown);
    }
    size_t room = sizeof error->message - used;
    if (vsnprintf(error->message + used, room, format, values) >= (int)room)
        drop_last_character(error->message);
}

void sn_fail(sn_job *job, sinew_status code, const char *format, ...) {
    va_list values;
    va_start(values, format);
    compose(job, &job->error, format, values);
    va_end(values);
    job->error.code = code;
    sn_job_unwind(job);
}

void sn_warn(sn_job *job, const char *format, ...) {
    if (job->is_worker || !job->context.warning)
        return;
    sinew_error warning;
    va_list values;
    va_start(values, format);
    compose(job, &warning, format, values);
    va_end(values);
    job->context.warning(job->context.user, warning.message);
}

void sn_progress(sn_job *job, const char *stage, float fraction) {
    if (!job->is_worker && job->context.progress &&
        !job->context.progress(job->context.user, stage, fraction))
        sn_fail(job, SINEW_ERROR_CANCELLED, "cancelled");
}

void sn_read_sized(sn_job *job, void *own, size_t own_size, const void *given) {
    memset(own, 0, own_size);
    if (given) {
        size_t given_size = *(const size_t *)given;
        if (given_size < sizeof(size_t))
            sn_fail(job, SINEW_ERROR_ARGUMENT, "struct_size is not set; start from SINEW_INIT");
        for (size_t i = own_size; i < given_size; i++)
            if (((const unsigned char *)given)[i] != 0)
                sn_fail(job, SINEW_ERROR_UNSUPPORTED,
                        "an option is set that is newer than sinew %s", SINEW_VERSION);
        memcpy(own, given, given_size < own_size ? given_size : own_size);
    }
    *(size_t *)own = own_size;
}

void sn_write_sized(void *given, const void *own, size_t own_size) {
    size_t given_size = given ? *(size_t *)given : 0;
    if (given_size < sizeof(size_t))
        return;
    memset(given, 0, given_size);
    memcpy(given, own, given_size < own_size ? given_size : own_size);
    *(size_t *)given = given_size;
}
