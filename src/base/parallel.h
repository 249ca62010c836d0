/* Loops over several threads. Not in sinew::runtime, which leaves threads to its host. */
#ifndef SN_BASE_PARALLEL_H
#define SN_BASE_PARALLEL_H

#include "base/job.h"

/* `worker` is a job of its own: it may allocate and fail, and its scratch is freed on return.
   Its warnings and progress go nowhere. */
typedef void sn_range_fn(sn_job *worker, void *shared, size_t begin, size_t end);

/* Runs `body` over [0, count) in ranges of `grain` items. The ranges, and which failure is
   reported, do not depend on the number of threads. Inside a worker it runs on that one thread. */
void sn_parallel_for(sn_job *job, size_t count, size_t grain, sn_range_fn *body, void *shared);

#endif
