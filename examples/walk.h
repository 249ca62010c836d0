/* The project's own motion: a generated walk along +Z, in centimetres, on a skeleton in a T-pose.
 */
#ifndef WALK_H
#define WALK_H

#include <sinew/character.h>

enum { WALK_FRAMES_A_CYCLE = 32, WALK_FRAMES_A_SECOND = 30, WALK_MOST_CYCLES = 10000 };

/* A cycle is two steps. The last frame has the pose of the first, so the clip loops. NULL if memory
   runs out or `cycles` is out of range. */
sinew_character *walk_character(int cycles);

#endif
