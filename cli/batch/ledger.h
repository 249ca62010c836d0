/*
 * What an output folder remembers: for each output, a small file in .sinew/ that says whose it is
 * and, once it is finished, what it was made from. Creating that file claims the name, so batches
 * that share a folder, on one machine or on many, need no lock.
 */
#ifndef CLI_BATCH_LEDGER_H
#define CLI_BATCH_LEDGER_H

#include "batch/inputs.h"

typedef struct batch_ledger {
    cli_call *call;
    const char *folder, *extension;
    char *resolved_folder, *records;
} batch_ledger;

/* One input's place in the folder. */
typedef struct batch_entry {
    const batch_input *input;
    char *output, *record; /* paths */
    char recipe[17];       /* a hash of all that the output depends on */
    json_t *report;        /* of an earlier run with the same recipe, or NULL */
} batch_entry;

/* Makes the folder if need be. A failure ends the program. */
batch_ledger batch_open_ledger(cli_call *call, const char *folder, const char *extension);
void batch_close_ledger(batch_ledger *ledger);

/* These two return NULL, or why they failed, for the caller to free. */

/* Finds the name that the input has in the folder, or claims one, and makes its subfolder. */
char *batch_enter(const batch_ledger *ledger, const batch_input *input, uint64_t recipe,
                  batch_entry *entry);
/* Marks the entry as finished with this report, or for NULL as unfinished. */
char *batch_record(const batch_ledger *ledger, const batch_entry *entry, json_t *report);

void batch_free_entry(batch_entry *entry);

#endif
