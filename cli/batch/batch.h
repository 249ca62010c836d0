/* Running a command over many files, each in a process of its own. docs/batches.md describes it. */
#ifndef CLI_BATCH_BATCH_H
#define CLI_BATCH_BATCH_H

#include "cli.h"

extern const cli_option cli_batch_options[];

/* Whether -o names a folder. Ends the program if the files given do not fit the answer. */
bool cli_is_batch(const cli_call *call);

/* Runs the call's command once for each input, and returns the exit status. */
int cli_run_batch(cli_call *call);

#endif
