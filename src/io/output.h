/*
 * Writes a file and its companions whole or not at all. They grow under temporary names, take their
 * places on commit, and vanish if the job ends, or an earlier mark is released, before that.
 */
#ifndef SN_IO_OUTPUT_H
#define SN_IO_OUTPUT_H

#include "base/job.h"

typedef struct sn_output sn_output;

/* Reports the stage "write" before any file exists, and now and then while writing. Messages about
   the main file do not name it: that is the job's subject. */
sn_output *sn_output_open(sn_job *job, const char *path);
/* Another file in the same folder, called `file`'s stem and then `suffix`, such as ".bin". Do not
   release a mark from before this call until `file` is committed. */
sn_output *sn_output_companion(sn_output *file, const char *suffix);
/* Puts the companions in place, and then the main file. */
void sn_output_commit(sn_output *file);
/* Ends one file early, to spare descriptors and memory. */
void sn_output_close(sn_output *output);

/* The file's name without its folder. A companion's is UTF-8, without white space, '#' or '%'. */
const char *sn_output_name(const sn_output *output);
/* Bytes written so far. */
uint64_t sn_output_size(const sn_output *output);

void sn_output_bytes(sn_output *output, const void *bytes, size_t size);
void sn_output_text(sn_output *output, const char *text);
/* Not for %f, %g or %e, which follow the host's locale. */
void sn_output_format(sn_output *output, const char *format, ...) SN_PRINTF(2);
void sn_output_integer(sn_output *output, int64_t value);
/* As sn_print_float() prints them, with a space between each two. */
void sn_output_floats(sn_output *output, const float *values, size_t count);

#endif
