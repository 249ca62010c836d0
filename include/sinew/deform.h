/* Skinning. Part of sinew::runtime. */
#ifndef SINEW_DEFORM_H
#define SINEW_DEFORM_H

#include "character.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum sinew_deform {
    SINEW_DEFORM_LBS = 0,  /* linear blend skinning, as engines play it */
    SINEW_DEFORM_DQS = 1,  /* dual quaternions */
    SINEW_DEFORM_SLBS = 2, /* linear blending, with twist spread along the bones */
    SINEW_DEFORM_PATCH = 3 /* rigid parts and blending patches; only through a poser (pose.h) */
} sinew_deform;

#ifdef __cplusplus
}
#endif

#endif
