#include "io/output.h"

#include "io/file.h"
#include "io/number.h"
#include "io/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    BUFFER_BYTES = 1 << 16,
    WRITE_STEP = 1 << 24, /* bytes between chances to cancel */
    NAMING_TRIES = 1000,
};

struct sn_output {
    sn_job *job;
    sn_output *next; /* the main file's companions, newest first */
    bool is_companion;
    const char *path;        /* as it was asked for */
    const char *destination; /* where a link at `path` leads */
    char *temporary;
    bool temporary_exists;
    int descriptor; /* or -1 */
    uint64_t flushed;
    size_t buffered;
    char *buffer;
};

static void discard(void *object) {
    sn_output *output = object;
    if (output->descriptor >= 0)
        close(output->descriptor);
    if (output->temporary_exists)
        unlink(output->temporary);
}

static _Noreturn void fail(const sn_output *output, int cause) {
    if (output->is_companion)
        sn_set_subject(output->job, output->path);
    sn_fail_system(output->job, "write", cause);
}

/* Whatever would stop the renaming is refused now, before any file is replaced. */
static bool find_replaced(const sn_output *output, struct stat *replaced) {
    if (stat(output->destination, replaced) != 0) {
        if (errno != ENOENT)
            fail(output, errno);
        return false;
    }
    if (!S_ISREG(replaced->st_mode))
        fail(output, S_ISDIR(replaced->st_mode) ? EISDIR : ENOTSUP);
    if (access(output->destination, W_OK) != 0)
        fail(output, errno);
    return true;
}

/* Not mkstemp(), whose files only their owner may read. The address tells threads apart. */
static void create_temporary(sn_output *output, const char *folder, size_t room) {
    for (int attempt = 0; output->descriptor < 0; attempt++) {
        snprintf(output->temporary, room, "%s.sinew-%jx-%jx-%d.tmp", folder, (uintmax_t)getpid(),
                 (uintmax_t)(uintptr_t)output & 0xffffff, attempt);
        output->descriptor = open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (output->descriptor < 0 && (errno != EEXIST || attempt == NAMING_TRIES))
            fail(output, errno);
    }
    output->temporary_exists = true;
}

static sn_output *open_output(sn_job *job, const char *path, bool is_companion) {
    sn_progress(job, "write", 0);
    /* The user chose the main file, link or not. A link in a companion's place is replaced. */
    const char *linked = is_companion ? NULL : sn_path_resolve(job, path);
    const char *folder = sn_path_folder(job, linked ? linked : path);
    size_t room = strlen(folder) + 64;
    sn_output *output = SN_NEW(job, sn_output, 1);
    *output = (sn_output){.job = job,
                          .is_companion = is_companion,
                          .path = path,
                          .destination = linked ? linked : path,
                          .temporary = SN_NEW(job, char, room),
                          .descriptor = -1,
                          .buffer = SN_NEW(job, char, BUFFER_BYTES)};
    sn_defer(job, discard, output);
    struct stat replaced;
    bool replaces = find_replaced(output, &replaced);
    create_temporary(output, folder, room);
    if (replaces)
        fchmod(output->descriptor, replaced.st_mode & 0777); /* some file systems have no modes */
    return output;
}

sn_output *sn_output_open(sn_job *job, const char *path) { return open_output(job, path, false); }

sn_output *sn_output_companion(sn_output *file, const char *suffix) {
    sn_job *job = file->job;
    const char *name = sn_format(job, "%s%s", sn_path_stem(job, file->path), suffix);
    const char *path = sn_format(job, "%.*s%s", (int)(sn_output_name(file) - file->path),
                                 file->path, sn_text_word(job, name, "/\\:*?\"<>|#%"));
    sn_output *companion = open_output(job, path, true);
    companion->next = file->next;
    file->next = companion;
    return companion;
}

const char *sn_output_name(const sn_output *output) { return sn_path_name(output->path); }

uint64_t sn_output_size(const sn_output *output) { return output->flushed + output->buffered; }

static void write_through(sn_output *output, const char *bytes, size_t size) {
    while (size > 0) {
        sn_progress(output->job, "write", 0);
        ssize_t written = write(output->descriptor, bytes, size < WRITE_STEP ? size : WRITE_STEP);
        if (written < 0 && errno == EINTR)
            continue;
        if (written <= 0)
            fail(output, written < 0 ? errno : ENOSPC);
        bytes += written;
        size -= (size_t)written;
        output->flushed += (uint64_t)written;
    }
}

static void flush(sn_output *output) {
    write_through(output, output->buffer, output->buffered);
    output->buffered = 0;
}

/* Where the next `size` bytes go; at most a buffer's worth. */
static char *reserve(sn_output *output, size_t size) {
    if (size > BUFFER_BYTES - output->buffered)
        flush(output);
    return output->buffer + output->buffered;
}

void sn_output_close(sn_output *output) {
    if (output->descriptor < 0)
        return;
    flush(output);
    sn_free(output->job, output->buffer);
    output->buffer = NULL;
    int status = close(output->descriptor);
    output->descriptor = -1;
    if (status != 0 && errno != EINTR)
        fail(output, errno);
}

static void put_in_place(sn_output *output) {
    if (rename(output->temporary, output->destination) != 0)
        fail(output, errno);
    output->temporary_exists = false;
}

void sn_output_commit(sn_output *file) {
    sn_output_close(file);
    for (sn_output *companion = file->next; companion; companion = companion->next)
        sn_output_close(companion);
    sn_progress(file->job, "write", 1);
    for (sn_output *companion = file->next; companion; companion = companion->next)
        put_in_place(companion);
    put_in_place(file);
}

void sn_output_bytes(sn_output *output, const void *bytes, size_t size) {
    if (size > BUFFER_BYTES) {
        flush(output);
        write_through(output, bytes, size);
    } else if (size > 0) {
        memcpy(reserve(output, size), bytes, size);
        output->buffered += size;
    }
}

void sn_output_text(sn_output *output, const char *text) {
    sn_output_bytes(output, text, strlen(text));
}

void sn_output_format(sn_output *output, const char *format, ...) {
    va_list values;
    va_start(values, format);
    int length = vsnprintf(NULL, 0, format, values);
    va_end(values);
    if (length < 0)
        sn_fail(output->job, SINEW_ERROR_LIMIT, "a text is too long");
    char *text = SN_NEW(output->job, char, (size_t)length + 1);
    va_start(values, format);
    vsnprintf(text, (size_t)length + 1, format, values);
    va_end(values);
    sn_output_bytes(output, text, (size_t)length);
    sn_free(output->job, text);
}

void sn_output_integer(sn_output *output, int64_t value) {
    char *at = reserve(output, SN_NUMBER_ROOM);
    output->buffered += sn_print_integer(at, value);
}

void sn_output_floats(sn_output *output, const float *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        char *at = reserve(output, 1 + SN_NUMBER_ROOM);
        size_t gap = i > 0;
        *at = ' ';
        output->buffered += gap + sn_print_float(at + gap, values[i]);
    }
}
