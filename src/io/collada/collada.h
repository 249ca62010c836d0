/* COLLADA 1.4.1 and 1.5. */
#ifndef SN_IO_COLLADA_COLLADA_H
#define SN_IO_COLLADA_COLLADA_H

#include "io/assimp/import.h"

/* The profile and version of sinew's <extra> elements. */
#define SN_COLLADA_PROFILE "sinew"
enum { SN_COLLADA_EXTRA_VERSION = 1 };

/* The document as assimp can read it, in scratch memory, and what assimp will not tell. */
sn_bytes sn_collada_prepare(sn_job *job, sn_bytes file, sn_import_notes *notes);
sn_reader_fn sn_read_collada;
/* With the textures beside it. */
sn_writer_fn sn_write_collada;

#endif
