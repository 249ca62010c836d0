/* glTF 2.0, as text and as GLB. */
#ifndef SN_IO_GLTF_GLTF_H
#define SN_IO_GLTF_GLTF_H

#include "io/formats.h"

/* Reads either kind. */
sn_reader_fn sn_read_gltf;

sn_writer_fn sn_write_glb;
/* With a .bin file and the textures beside it. */
sn_writer_fn sn_write_gltf;

#endif
