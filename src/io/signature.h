/* Telling a file's format by its first bytes. */
#ifndef SN_IO_SIGNATURE_H
#define SN_IO_SIGNATURE_H

#include "base/job.h"
#include "model/material.h"

typedef struct sn_signature {
    const char *extension; /* of the format, such as ".ply"; NULL if it is unknown */
    bool is_certain;       /* enough to overrule the file's own extension */
    const char *foreign;   /* what it is instead of a model, such as "a ZIP archive"; or NULL */
} sn_signature;

sn_signature sn_signature_of(sn_job *job, sn_bytes bytes);

#endif
