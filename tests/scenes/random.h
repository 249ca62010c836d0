/* Seeded random numbers, the same on every machine. */
#ifndef SCENES_RANDOM_H
#define SCENES_RANDOM_H

#include "base/transform.h"

typedef struct test_random {
    uint64_t state; /* the seed */
} test_random;

uint32_t random_bits(test_random *random);
float random_between(test_random *random, float low, float high);
vec3 random_direction(test_random *random);
quat random_rotation(test_random *random);

#endif
