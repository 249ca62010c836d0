/* Reading and writing files. Part of sinew::io. */
#ifndef SINEW_IO_H
#define SINEW_IO_H

#include "character.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sinew_read_options {
    size_t struct_size;
    /* A model may refer to files under its own folder, and under this one. */
    const char *asset_root;
} sinew_read_options;

typedef struct sinew_write_options {
    size_t struct_size;
    const char *collada_version; /* "1.5" (the default) or "1.4.1" */
} sinew_write_options;

/* Reads a mesh, a motion or a skeleton file. On failure *character is NULL. */
SINEW_API sinew_status sinew_character_read(const sinew_context *context, const char *path,
                                            const sinew_read_options *options,
                                            sinew_character **character, sinew_error *error);

/* The extension picks the format. The file and its companions are written whole or not at all. */
SINEW_API sinew_status sinew_character_write(const sinew_context *context,
                                             const sinew_character *character, const char *path,
                                             const sinew_write_options *options,
                                             sinew_error *error);

/* Fails as sinew_character_write() would for this extension and these options, so that a host can
   refuse before long work. It touches no file. */
SINEW_API sinew_status sinew_check_output_format(const sinew_context *context, const char *path,
                                                 const sinew_write_options *options,
                                                 sinew_error *error);

#ifdef __cplusplus
}
#endif

#endif
