/* Finding a skeleton for a mesh, and rigging it in one call. Part of sinew::rig. */
#ifndef SINEW_RIG_H
#define SINEW_RIG_H

#include "character.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum sinew_body {
    SINEW_BODY_AUTO = 0,
    SINEW_BODY_HUMANOID = 1,
    SINEW_BODY_QUADRUPED = 2,
    SINEW_BODY_FREE = 3, /* follows the shape */
    SINEW_BODY_TEMPLATE = 4
} sinew_body;

#ifdef __cplusplus
}
#endif

#endif
