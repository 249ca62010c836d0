/* The inside of a job, shared by the files of base/ alone. */
#ifndef SN_BASE_JOB_INTERNAL_H
#define SN_BASE_JOB_INTERNAL_H

#include "base/job.h"
#include <setjmp.h>
#include <stdatomic.h>

typedef struct sn_block sn_block;

struct sn_job {
    sinew_context context;
    sinew_error error;
    jmp_buf *escape;
    const char *subject;
    bool is_worker;

    sn_block *newest; /* scratch blocks, linked by age */
    sn_mark next_age;
    atomic_size_t *bytes_held; /* shared with the job's workers */
};

/* Runs `body`, and returns false if it failed; the cause is then in `job->error`. */
bool sn_job_guard(sn_job *job, sn_job_fn *body, void *arguments);
/* Unwinds with the error that is already in `job->error`. */
_Noreturn void sn_job_unwind(sn_job *job);

#endif
