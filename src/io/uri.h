/* Percent escapes, for the formats that name files by URI. */
#ifndef SN_IO_URI_H
#define SN_IO_URI_H

#include "base/job.h"

/* A file name with all but ASCII letters, digits and "-._~" escaped. */
char *sn_uri_escaped(sn_job *job, const char *name);
/* A '%' that starts no escape, or that of a NUL, stays as it is. */
char *sn_uri_unescaped(sn_job *job, const char *uri);

/* -1 for any other character. */
int sn_hex_digit(char c);

#endif
