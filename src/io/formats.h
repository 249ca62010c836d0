/* The table of file formats. */
#ifndef SN_IO_FORMATS_H
#define SN_IO_FORMATS_H

#include "io/output.h"
#include "io/source.h"
#include "io/text.h"
#include "model/character.h"
#include <sinew/io.h>

/* Returns a draft that sn_character_arrange() has seen. It may point into the source's bytes.
   The job's subject is the file already, and the source is not empty. */
typedef sinew_character sn_reader_fn(sn_job *job, const sn_source *source);

/* The caller opens and commits `file`. `options` is never NULL, and has been checked. */
typedef void sn_writer_fn(sn_job *job, const sinew_character *character, sn_output *file,
                          const sinew_write_options *options);

/* Reads a source of any format, known by its content or else by its path's extension. */
sinew_character sn_read_source(sn_job *job, const sn_source *source);

#endif
