#include "base/parallel.h"

#include "base/job_internal.h"
#include <omp.h>

typedef struct range {
    sn_range_fn *body;
    void *shared;
    size_t begin, end;
} range;

static void run_range(sn_job *worker, void *arguments) {
    const range *work = arguments;
    work->body(worker, work->shared, work->begin, work->end);
}

static int thread_count(const sn_job *job, size_t range_count) {
    enum { MOST_THREADS = 256 };
    size_t wanted =
        job->context.thread_count ? job->context.thread_count : (size_t)omp_get_max_threads();
    if (job->is_worker || range_count < 2)
        return 1;
    wanted = wanted < range_count ? wanted : range_count;
    return wanted < MOST_THREADS ? (int)wanted : MOST_THREADS;
}

void sn_parallel_for(sn_job *job, size_t count, size_t grain, sn_range_fn *body, void *shared) {
    size_t range_count = (count + grain - 1) / grain;
    atomic_size_t first_failed = range_count;

#pragma omp parallel for schedule(dynamic) num_threads(thread_count(job, range_count))
    for (size_t r = 0; r < range_count; r++) {
        if (r > first_failed)
            continue;
        sn_job worker = {.context = job->context,
                         .subject = job->subject,
                         .is_worker = true,
                         .bytes_held = job->bytes_held};
        range work = {body, shared, r * grain, r + 1 < range_count ? (r + 1) * grain : count};
        if (!sn_job_guard(&worker, run_range, &work)) {
#pragma omp critical(sn_parallel_failure)
            if (r < first_failed) {
                first_failed = r;
                job->error = worker.error;
            }
        }
        sn_release(&worker, 0);
    }
    if (first_failed < range_count)
        sn_job_unwind(job);
}
