/* The vector layer for NEON on 64-bit Arm; kernel_vector.h says what each part does. */
#include "deform/deformer.h"

#if defined(__aarch64__)
#include <arm_neon.h>

#define KERNEL sn_kernel_neon
#define TARGET

typedef float32x4_t lanes;
enum { LANES = 4 };

static inline lanes load(const float *p) { return vld1q_f32(p); }
static inline lanes splat(float x) { return vdupq_n_f32(x); }
static inline lanes mul_add(lanes a, lanes b, lanes c) { return vfmaq_f32(c, a, b); }
static inline lanes mul_sub(lanes a, lanes b, lanes c) { return vfmsq_f32(c, a, b); }
static inline lanes nearest_whole(lanes x) { return vrndnq_f32(x); }
static inline lanes root(lanes x) { return vsqrtq_f32(x); }
static inline lanes flip_sign(lanes x, lanes by) { return vbslq_f32(vcltzq_f32(by), -x, x); }

static inline void store_triples(float *p, lanes x, lanes y, lanes z) {
    vst3q_f32(p, ((float32x4x3_t){{x, y, z}}));
}

static inline void store_quadruples(float *p, lanes x, lanes y, lanes z, lanes w) {
    vst4q_f32(p, ((float32x4x4_t){{x, y, z, w}}));
}

#include "deform/kernel_vector.h"
#endif
