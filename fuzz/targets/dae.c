#include "frame.h"

#include "io/collada/collada.h"

/* Our part of reading COLLADA ends where assimp's begins, whose crashes the command guards against.
 */
static sinew_character prepare(sn_job *job, const sn_source *source) {
    sn_import_notes notes = {0};
    sn_collada_prepare(job, source->bytes, &notes);
    return (sinew_character){0};
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_read(data, size, prepare);
}
