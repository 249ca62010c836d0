/* Biovision's BVH: a skeleton without rest rotations, and at most one clip of Euler angles. */
#ifndef SN_IO_BVH_H
#define SN_IO_BVH_H

#include "io/formats.h"

/* End Sites become tails, and the clip is named after the file's stem. */
sn_reader_fn sn_read_bvh;
/* The skeleton, with every joint's axes turned to the model's, and the character's last clip. */
sn_writer_fn sn_write_bvh;

#endif
