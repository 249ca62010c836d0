/* Reading whole files, and taking paths apart. */
#ifndef SN_IO_FILE_H
#define SN_IO_FILE_H

#include "base/job.h"
#include "model/material.h"

/* The bytes of a regular file, in one scratch block, with a NUL after them. Messages do not name
   the file: that is the job's subject. */
sn_bytes sn_file_read(sn_job *job, const char *path);

/* Fails with "cannot `action`: " and the system's words for the errno value `cause`. */
_Noreturn void sn_fail_system(sn_job *job, const char *action, int cause);

/* Of "a/b.tar.gz": the name is "b.tar.gz" and the extension ".gz" (or ""), both within `path`. */
const char *sn_path_name(const char *path);
const char *sn_path_extension(const char *path);
/* The stem, "b.tar", as UTF-8. NULL gives "model". */
char *sn_path_stem(sn_job *job, const char *path);
/* The folder, "a/" or "./". */
char *sn_path_folder(sn_job *job, const char *path);
/* The absolute path without links or dots; NULL if there is no such file. */
char *sn_path_resolve(sn_job *job, const char *path);

#endif
