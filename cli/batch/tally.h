/* Telling the user how a batch goes: a line for each file, its progress, and a summary. */
#ifndef CLI_BATCH_TALLY_H
#define CLI_BATCH_TALLY_H

#include "cli.h"

typedef struct batch_tally {
    cli_call *call;
    size_t total, done, skipped, failed;
} batch_tally;

/* The report of a file that failed without making one. */
json_t *batch_failure(const cli_call *call, const char *path, const char *cause);

/* Counts and prints the report of the file at `path`, and frees it. */
void batch_tell(batch_tally *tally, const char *path, json_t *report, bool is_skipped);
void batch_show_progress(const batch_tally *tally);
/* Returns the exit status. */
int batch_sum_up(const batch_tally *tally);

#endif
