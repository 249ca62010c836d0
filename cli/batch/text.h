/* Paths and hashes for batches. */
#ifndef CLI_BATCH_TEXT_H
#define CLI_BATCH_TEXT_H

#include "cli.h"

/* Each returns memory for the caller to free. */
char *batch_format(cli_call *call, const char *format, ...) CLI_PRINTF(2);
char *batch_join(cli_call *call, const char *folder, const char *name);
/* The way from the resolved `folder` to the file at `path`, which is the same however the path is
   spelled, and stays so when both are moved together. */
char *batch_way_to(cli_call *call, const char *folder, const char *path);

/* Shards, names and records rest on these two, so they never change. */
uint64_t batch_hash(uint64_t seed, const char *text);
/* Equal for outputs that would collide where letter case does not count, or whose companion files
   would, since those have `_` for awkward characters. */
uint64_t batch_hash_name(const char *name);

#endif
