/* The vector layer for AVX2 with FMA; kernel_vector.h says what each part does. */
#include "deform/deformer.h"

#if defined(__x86_64__)
#include <immintrin.h>

#define KERNEL sn_kernel_avx2
#define TARGET __attribute__((target("avx2,fma")))

typedef __m256 lanes;
enum { LANES = 8 };

static inline TARGET lanes load(const float *p) { return _mm256_load_ps(p); }
static inline TARGET lanes splat(float x) { return _mm256_set1_ps(x); }
static inline TARGET lanes mul_add(lanes a, lanes b, lanes c) { return _mm256_fmadd_ps(a, b, c); }
static inline TARGET lanes mul_sub(lanes a, lanes b, lanes c) { return _mm256_fnmadd_ps(a, b, c); }
static inline TARGET lanes root(lanes x) { return _mm256_sqrt_ps(x); }

static inline TARGET lanes nearest_whole(lanes x) {
    return _mm256_round_ps(x, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
}

static inline TARGET lanes flip_sign(lanes x, lanes by) {
    return _mm256_xor_ps(x, _mm256_and_ps(by, splat(-0.f)));
}

/* Three and eight share no factor, so one shuffle puts each input's lanes where some output needs
   them, and blends do the rest. */
static inline TARGET void store_triples(float *p, lanes x, lanes y, lanes z) {
    x = _mm256_permutevar8x32_ps(x, _mm256_setr_epi32(0, 3, 6, 1, 4, 7, 2, 5));
    y = _mm256_permutevar8x32_ps(y, _mm256_setr_epi32(5, 0, 3, 6, 1, 4, 7, 2));
    z = _mm256_permutevar8x32_ps(z, _mm256_setr_epi32(2, 5, 0, 3, 6, 1, 4, 7));
    _mm256_storeu_ps(p, _mm256_blend_ps(_mm256_blend_ps(x, y, 0x92), z, 0x24));
    _mm256_storeu_ps(p + LANES, _mm256_blend_ps(_mm256_blend_ps(x, y, 0x24), z, 0x49));
    _mm256_storeu_ps(p + 2 * LANES, _mm256_blend_ps(_mm256_blend_ps(x, y, 0x49), z, 0x92));
}

static inline TARGET void store_quadruples(float *p, lanes x, lanes y, lanes z, lanes w) {
    lanes xz_low = _mm256_unpacklo_ps(x, z), xz_high = _mm256_unpackhi_ps(x, z);
    lanes yw_low = _mm256_unpacklo_ps(y, w), yw_high = _mm256_unpackhi_ps(y, w);
    _mm256_storeu2_m128(p + 16, p, _mm256_unpacklo_ps(xz_low, yw_low));
    _mm256_storeu2_m128(p + 20, p + 4, _mm256_unpackhi_ps(xz_low, yw_low));
    _mm256_storeu2_m128(p + 24, p + 8, _mm256_unpacklo_ps(xz_high, yw_high));
    _mm256_storeu2_m128(p + 28, p + 12, _mm256_unpackhi_ps(xz_high, yw_high));
}

#include "deform/kernel_vector.h"
#endif
