/* All of sinew. A game that only plays characters needs just character.h, clip.h and deform.h. */
#ifndef SINEW_SINEW_H
#define SINEW_SINEW_H

#include "base.h"
#include "bind.h"
#include "character.h"
#include "clip.h"
#include "deform.h"
#include "gpu.h"
#include "gpu_patch.h"
#include "inspect.h"
#include "io.h"
#include "motion.h"
#include "patch.h"
#include "pose.h"
#include "preview.h"
#include "rig.h"
#include "skeleton.h"

#endif
