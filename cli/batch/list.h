/* The list of paths that --files-from names. */
#ifndef CLI_BATCH_LIST_H
#define CLI_BATCH_LIST_H

#include "cli.h"

typedef void batch_path_fn(void *user, const char *path);

/* Calls `take` for each path in the list at `path`, or on standard input for "-". */
void batch_read_list(cli_call *call, const char *path, batch_path_fn *take, void *user);

#endif
