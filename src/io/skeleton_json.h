/* The skeleton file, which people edit: joints by name, in world space. See docs/skeleton-file.md.
 */
#ifndef SN_IO_SKELETON_JSON_H
#define SN_IO_SKELETON_JSON_H

#include "io/formats.h"

#define SN_SKELETON_FORMAT "sinew-skeleton"
enum { SN_SKELETON_VERSION = 1 };

sn_reader_fn sn_read_skeleton_json;
sn_writer_fn sn_write_skeleton_json;

#endif
