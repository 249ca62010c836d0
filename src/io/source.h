/* What readers parse, and the other files that it may refer to. */
#ifndef SN_IO_SOURCE_H
#define SN_IO_SOURCE_H

#include "base/job.h"
#include "model/material.h"

typedef struct sn_source {
    sn_bytes bytes;         /* with a NUL after them */
    const char *path;       /* NULL for bytes that come from no file, and so can refer to none */
    const char *asset_root; /* or NULL */
    const char *model_path; /* of the model that referred to this file; NULL for the model itself */
} sn_source;

/*
 * Reads a file that `from` refers to, or fails with the reference and the cause. `reference` is a
 * path, with any percent escapes already decoded. It may use backslashes or the wrong letter case,
 * or be a path on the author's machine whose end is found here. Only regular files under the
 * model's folder or the asset root are opened, wherever links lead. `what` is such as "buffer".
 */
sn_source sn_source_require(sn_job *job, const sn_source *from, const char *reference,
                            const char *what);

/* Likewise for a file that the model can do without: warns, and returns no bytes (NULL). */
sn_source sn_source_optional(sn_job *job, const sn_source *from, const char *reference,
                             const char *what);

/* The resolved path of the file that would be read, or NULL. */
const char *sn_source_find(sn_job *job, const sn_source *from, const char *reference);

static inline bool sn_source_exists(sn_job *job, const sn_source *from, const char *reference) {
    const char *path = sn_source_find(job, from, reference);
    sn_free(job, path);
    return path != NULL;
}

#endif
