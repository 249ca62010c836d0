/*
 * Skinning for games. A deformer is a character prepared once; any number of palettes pose it, one
 * for each instance on the screen. A frame allocates nothing, cannot fail, and starts no thread.
 * Part of sinew::runtime.
 */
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
    SINEW_DEFORM_PATCH = 3 /* rigid parts and blending patches: see patch.h and pose.h */
} sinew_deform;

/* The vector kernels give the same bits; the plain one differs from them by rounding. */
typedef enum sinew_kernel {
    SINEW_KERNEL_AUTO = 0, /* the fastest that this processor runs */
    SINEW_KERNEL_PLAIN = 1,
    SINEW_KERNEL_AVX2 = 2, /* with FMA */
    SINEW_KERNEL_AVX512 = 3,
    SINEW_KERNEL_NEON = 4
} sinew_kernel;

SINEW_API bool sinew_kernel_available(sinew_kernel kernel);

/* Immutable, so threads may share one. */
typedef struct sinew_deformer sinew_deformer;

typedef struct sinew_deformer_options {
    size_t struct_size;
    sinew_deform deform;
    sinew_kernel kernel;
} sinew_deformer_options;

/* Takes all of the character's meshes, numbered as by sinew_character_copy_geometry(), and the
   eight strongest influences of each vertex. The character may be destroyed afterwards. */
SINEW_API sinew_status sinew_deformer_create(const sinew_context *context,
                                             const sinew_character *character,
                                             const sinew_deformer_options *options,
                                             sinew_deformer **deformer, sinew_error *error);
/* After its palettes. Accepts NULL. */
SINEW_API void sinew_deformer_destroy(sinew_deformer *deformer);

/*
 * Vertices are prepared in blocks that share their joints. Block b fills the slots from
 * b * SINEW_BLOCK_SLOTS on; a block with too few vertices repeats its last one.
 */
#define SINEW_BLOCK_SLOTS 16
SINEW_API size_t sinew_deformer_block_count(const sinew_deformer *deformer);
/* The vertex in each slot. Owned by the deformer. */
SINEW_API const uint32_t *sinew_deformer_slot_vertices(const sinew_deformer *deformer);
/* A slot for each vertex, to renumber indices with. Owned by the deformer. */
SINEW_API const uint32_t *sinew_deformer_vertex_slots(const sinew_deformer *deformer);

/* One instance's pose, in the form that the kernels read. It starts at rest. */
typedef struct sinew_palette sinew_palette;

SINEW_API sinew_status sinew_palette_create(const sinew_context *context,
                                            const sinew_deformer *deformer, sinew_palette **palette,
                                            sinew_error *error);
/* Accepts NULL. */
SINEW_API void sinew_palette_destroy(sinew_palette *palette);

/*
 * `pose` has one transform a joint, and `morph_weights` is ordered as by
 * sinew_clip_sample_morph_weights(); NULL means at rest for either. SLBS takes each twist to be
 * within half a turn of the last update's, so whole turns add up from frame to frame.
 */
SINEW_API void sinew_palette_update(sinew_palette *palette, const sinew_transform *pose,
                                    const float *morph_weights);
/* Before a cut to another pose: the next update takes each twist to be within half a turn of 0. */
SINEW_API void sinew_palette_forget_twist(sinew_palette *palette);

typedef enum sinew_vertex_order {
    SINEW_ORDER_CHARACTER = 0, /* one element a vertex */
    SINEW_ORDER_PREPARED = 1   /* one a slot: the fastest, most of all packed and aligned to 64 */
} sinew_vertex_order;

/* The caller's arrays, in model space. Any may be NULL. Strides are in bytes; 0 means packed. */
typedef struct sinew_deform_output {
    size_t struct_size;
    float *positions; /* xyz */
    size_t position_stride;
    float *normals; /* xyz, of unit length; from the triangles where the character has none */
    size_t normal_stride;
    float *tangents; /* xyz and handedness; untouched if no mesh of the character has any */
    size_t tangent_stride;
    sinew_vertex_order order;
    int reserved; /* 0 */
} sinew_deform_output;

/* Deforms up to `block_count` blocks from `first_block` on; SIZE_MAX means all. Threads may run
   different blocks of one palette into the same arrays at once. */
SINEW_API void sinew_palette_deform(const sinew_palette *palette, const sinew_deform_output *output,
                                    size_t first_block, size_t block_count);

#ifdef __cplusplus
}
#endif

#endif
