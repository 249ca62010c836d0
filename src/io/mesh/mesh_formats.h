/* The formats that hold polygons and no rig. The functions are as io/formats.h describes them. */
#ifndef SN_IO_MESH_MESH_FORMATS_H
#define SN_IO_MESH_MESH_FORMATS_H

#include "io/formats.h"

sn_reader_fn sn_read_obj, sn_read_ply, sn_read_stl, sn_read_off;
sn_writer_fn sn_write_obj, sn_write_ply;

/* Whether the size is just what the count of a binary STL says; its first bytes may be anything. */
bool sn_is_binary_stl(sn_bytes bytes);

#endif
