#include "io/file.h"

#include "base/limits.h"
#include "io/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { READ_STEP = 1 << 24 }; /* bytes between chances to cancel */

void sn_fail_system(sn_job *job, const char *action, int cause) {
    char words[128];
    if (strerror_r(cause, words, sizeof words) != 0)
        sn_fail(job, SINEW_ERROR_FILE, "cannot %s: error %d", action, cause);
    words[0] = sn_lower(words[0]);
    sn_fail(job, SINEW_ERROR_FILE, "cannot %s: %s", action, words);
}

static void close_descriptor(void *descriptor) { close(*(const int *)descriptor); }

static size_t checked_size(sn_job *job, const struct stat *status) {
    if (!S_ISREG(status->st_mode))
        sn_fail(job, SINEW_ERROR_FILE, "cannot read: it is %s, not a file",
                S_ISDIR(status->st_mode) ? "a folder" : "a device, pipe or socket");
    if ((uintmax_t)status->st_size > SN_MAX_FILE_BYTES)
        sn_fail(job, SINEW_ERROR_LIMIT, "the file has %jd bytes; the limit is %ju",
                (intmax_t)status->st_size, (uintmax_t)SN_MAX_FILE_BYTES);
    return (size_t)status->st_size;
}

sn_bytes sn_file_read(sn_job *job, const char *path) {
    /* Merely opening a device can block or act, so look first, and again once it is open. */
    struct stat status;
    if (stat(path, &status) != 0)
        sn_fail_system(job, "read", errno);
    checked_size(job, &status);

    sn_mark mark = sn_scratch_mark(job);
    int *descriptor = SN_NEW(job, int, 1);
    *descriptor = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (*descriptor < 0)
        sn_fail_system(job, "read", errno);
    sn_defer(job, close_descriptor, descriptor);
    if (fstat(*descriptor, &status) != 0)
        sn_fail_system(job, "read", errno);

    size_t size = checked_size(job, &status);
    uint8_t *data = SN_NEW(job, uint8_t, size + 1);
    for (size_t done = 0; done < size;) {
        sn_progress(job, "read", 0);
        size_t wanted = size - done < READ_STEP ? size - done : READ_STEP;
        ssize_t got = read(*descriptor, data + done, wanted);
        if (got == 0)
            sn_fail(job, SINEW_ERROR_FILE, "the file shrank while it was being read");
        if (got < 0 && errno != EINTR)
            sn_fail_system(job, "read", errno);
        done += got > 0 ? (size_t)got : 0;
    }
    SN_RELEASE_KEEPING(job, mark, data);
    return (sn_bytes){data, size};
}

const char *sn_path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *sn_path_extension(const char *path) {
    const char *dot = strrchr(sn_path_name(path), '.');
    return dot ? dot : path + strlen(path);
}

char *sn_path_stem(sn_job *job, const char *path) {
    if (!path || sn_path_name(path) == sn_path_extension(path))
        path = "model";
    const char *name = sn_path_name(path);
    return sn_text_name(job, (sn_text){name, (size_t)(sn_path_extension(path) - name)});
}

char *sn_path_folder(sn_job *job, const char *path) {
    int length = (int)(sn_path_name(path) - path);
    return length > 0 ? sn_format(job, "%.*s", length, path) : sn_format(job, "./");
}

char *sn_path_resolve(sn_job *job, const char *path) {
    char resolved[PATH_MAX];
    return realpath(path, resolved) ? sn_format(job, "%s", resolved) : NULL;
}
