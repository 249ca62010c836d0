/* The vector layer for AVX-512F; kernel_vector.h says what each part does. */
#include "deform/deformer.h"

#if defined(__x86_64__)
#include <immintrin.h>

#define KERNEL sn_kernel_avx512
#define TARGET __attribute__((target("avx512f")))

typedef __m512 lanes;
enum { LANES = 16 };

static inline TARGET lanes load(const float *p) { return _mm512_load_ps(p); }
static inline TARGET lanes splat(float x) { return _mm512_set1_ps(x); }
static inline TARGET lanes mul_add(lanes a, lanes b, lanes c) { return _mm512_fmadd_ps(a, b, c); }
static inline TARGET lanes mul_sub(lanes a, lanes b, lanes c) { return _mm512_fnmadd_ps(a, b, c); }
static inline TARGET lanes root(lanes x) { return _mm512_sqrt_ps(x); }

static inline TARGET lanes nearest_whole(lanes x) {
    return _mm512_roundscale_ps(x, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
}

static inline TARGET lanes flip_sign(lanes x, lanes by) {
    return (lanes)((__m512i)x ^ ((__m512i)by & _mm512_set1_epi32(INT32_MIN)));
}

/* Lanes 0 to 15 are those of `a`, and 16 to 31 those of `b`. */
static inline TARGET lanes pick(lanes a, lanes b, const int32_t *sources) {
    return _mm512_permutex2var_ps(a, _mm512_loadu_si512(sources), b);
}

static inline TARGET void store_triples(float *p, lanes x, lanes y, lanes z) {
    static const int32_t SOURCES[3][LANES] = {
        {0, 16, 0, 1, 17, 1, 2, 18, 2, 3, 19, 3, 4, 20, 4, 5},
        {21, 5, 6, 22, 6, 7, 23, 7, 8, 24, 8, 9, 25, 9, 10, 26},
        {10, 11, 27, 11, 12, 28, 12, 13, 29, 13, 14, 30, 14, 15, 31, 15}};
    static const __mmask16 Z_LANES[3] = {0x4924, 0x2492, 0x9249};
    for (int i = 0; i < 3; i++)
        _mm512_storeu_ps(p + i * LANES,
                         _mm512_mask_permutexvar_ps(pick(x, y, SOURCES[i]), Z_LANES[i],
                                                    _mm512_loadu_si512(SOURCES[i]), z));
}

static inline TARGET void store_quadruples(float *p, lanes x, lanes y, lanes z, lanes w) {
    static const int32_t ZIP[2][LANES] = {
        {0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23},
        {8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31}};
    for (int i = 0; i < 4; i++)
        _mm512_storeu_ps(p + i * LANES,
                         pick(pick(x, z, ZIP[i / 2]), pick(y, w, ZIP[i / 2]), ZIP[i % 2]));
}

#include "deform/kernel_vector.h"
#endif
