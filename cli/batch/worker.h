/* A command in a process of its own, so that no crash takes the batch with it. */
#ifndef CLI_BATCH_WORKER_H
#define CLI_BATCH_WORKER_H

#include "cli.h"
#include <stdio.h>
#include <sys/types.h>

typedef struct batch_worker {
    pid_t process; /* 0: none */
    int pipe;      /* brings all that it prints */
    FILE *heard;   /* collects that in `text`, so a worker must not be moved */
    char *text;
    size_t length;
} batch_worker;

/* `words` must ask for --json. Sets errno on failure. No OpenMP thread may have been started in
   this process, as a fork would not have it. */
bool batch_start_worker(batch_worker *worker, const cli_command *command, int count, char **words);

/* Takes what is waiting in the pipe. False once the worker has ended. */
bool batch_listen(batch_worker *worker);

/* The worker's report; or NULL if it died without one, and then `cause` says how. */
json_t *batch_end_worker(batch_worker *worker, char *cause, size_t size);

#endif
