/* COLLADA 1.4.1 and 1.5. */
#ifndef SN_IO_COLLADA_COLLADA_H
#define SN_IO_COLLADA_COLLADA_H

#include "io/formats.h"

/* The profile and version of sinew's <extra> elements. */
#define SN_COLLADA_PROFILE "sinew"
enum { SN_COLLADA_EXTRA_VERSION = 1 };

sn_reader_fn sn_read_collada;
/* With the textures beside it. */
sn_writer_fn sn_write_collada;

#endif
