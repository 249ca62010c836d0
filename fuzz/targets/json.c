#include "frame.h"

#include "io/skeleton_json.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_read(data, size, sn_read_skeleton_json);
}
