/* The sizes that sinew refuses, well above real use. Readers check them before they allocate. */
#ifndef SN_BASE_LIMITS_H
#define SN_BASE_LIMITS_H

#include <stdint.h>

#define SN_MAX_FILE_BYTES UINT32_MAX /* the most that a GLB can hold */

enum {
    SN_MAX_VERTICES = 50000000,
    SN_MAX_TRIANGLES = 100000000,
    SN_MAX_NODES = 1000000,
    SN_MAX_JOINTS = 8192,
    SN_MAX_FRAMES = 1000000,
    SN_MAX_NESTING = 1024,
    SN_MAX_INFLUENCES = 8 /* that sinew computes or deforms with; files may hold more */
};

#endif
