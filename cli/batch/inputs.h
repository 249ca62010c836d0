/* The files of a batch: its operands, the models under its folders, and its list. */
#ifndef CLI_BATCH_INPUTS_H
#define CLI_BATCH_INPUTS_H

#include "cli.h"

typedef struct batch_input {
    char *path;     /* as given or found */
    char *identity; /* the way to it from the output folder */
    char *stem;     /* what its output would be called, under that folder and without extension */
    uint64_t lot;   /* picks its shard, by nothing but its own name */
    bool has_namesake;
} batch_input;

typedef struct batch_inputs {
    batch_input *items;
    size_t count, room;
} batch_inputs;

/* Each file once, sorted by path. `output_folder` is a resolved path, and is not searched. */
batch_inputs batch_gather(cli_call *call, const char *output_folder);
/* Drops all but shard `index` of `count`, from 0. */
void batch_keep_shard(batch_inputs *inputs, int index, int count);
void batch_free_inputs(batch_inputs *inputs);

#endif
