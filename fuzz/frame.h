/* What the libFuzzer targets share. */
#ifndef FUZZ_FRAME_H
#define FUZZ_FRAME_H

#include "io/formats.h"

/* Each target defines it. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Hands the bytes to a reader, and aborts unless it gives a message or a sound character. Some of
   the characters are also written, into the working folder, and must then be read back. */
int fuzz_read(const uint8_t *data, size_t size, sn_reader_fn *read);

#endif
