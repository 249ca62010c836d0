/* The input is the library of a fixed OBJ in the working folder, so references are followed too. */
#include "frame.h"

#include "io/mesh/mesh_formats.h"

#include <stdio.h>

static sinew_character read_as_library(sn_job *job, const sn_source *library) {
    static const uint8_t obj[] = "mtllib fuzzed.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\n"
                                 "usemtl skin\nf 1 2 3\nusemtl glass\nf 3 2 1\n";
    remove("fuzzed.mtl"); /* replacing a file makes some file systems wait for the disk */
    sn_output *file = sn_output_open(job, "fuzzed.mtl");
    sn_output_bytes(file, library->bytes.data, library->bytes.size);
    sn_output_commit(file);
    return sn_read_obj(job, &(sn_source){.bytes = {obj, sizeof obj - 1}, .path = "fuzzed.obj"});
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_read(data, size, read_as_library);
}
