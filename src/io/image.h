/* Textures as files: telling their kind, and writing them beside a model. */
#ifndef SN_IO_IMAGE_H
#define SN_IO_IMAGE_H

#include "io/key_table.h"
#include "io/output.h"
#include "io/source.h"
#include "model/character.h"

/* By content: "image/png", "image/jpeg", "image/webp", "image/ktx2"; or NULL. */
const char *sn_image_mime_type(sn_bytes file);

/* An image that glTF can hold: PNG and JPEG as they are; TGA, BMP, GIF and PSD as PNG. For anything
   else it warns, and the image's file is empty. */
sn_image sn_image_from_bytes(sn_job *job, const char *name, sn_bytes file);
/* Likewise for a texture that `from` refers to, named after its file's stem. */
sn_image sn_image_from_reference(sn_job *job, const sn_source *from, const char *reference);

/* Textures, each read once however its references are spelled. Empty when zeroed. */
typedef struct sn_image_list {
    SN_ARRAY(sn_image) images;
    sn_key_table paths;
    SN_ARRAY(int) numbers; /* for each of `paths`, its image or -1 */
} sn_image_list;

/* The texture's number in the list; -1, with one warning, if it is left out. */
int sn_image_list_add(sn_job *job, sn_image_list *list, const sn_source *from,
                      const char *reference);

/* Writes an image as a companion of `file`, and returns its file name; NULL if it is empty. */
const char *sn_image_write(sn_job *job, sn_output *file, const sinew_character *character,
                           int image);

#endif
