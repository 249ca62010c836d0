#include "scenes/random.h"

/* SplitMix64 (Steele, Lea and Flood, 2014). */
uint32_t random_bits(test_random *random) {
    uint64_t z = random->state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return (uint32_t)((z ^ (z >> 31)) >> 32);
}

float random_between(test_random *random, float low, float high) {
    return sn_lerp(low, high, (float)(random_bits(random) >> 8) / (1 << 24));
}

vec3 random_direction(test_random *random) {
    float height = random_between(random, -1, 1), angle = random_between(random, 0, 2 * SN_PI);
    float radius = sqrtf(1 - height * height);
    return (vec3){radius * cosf(angle), height, radius * sinf(angle)};
}

quat random_rotation(test_random *random) {
    vec3 axis = random_direction(random);
    return quat_about(axis, random_between(random, 0, SN_PI));
}
