/* What a deformer and a palette hold. The kernels and the GPU's shader read the same arrays. */
#ifndef SN_DEFORM_DEFORMER_H
#define SN_DEFORM_DEFORMER_H

#include "deform/twist_spans.h"
#include <sinew/deform.h>
#include <string.h>

/* One value for each slot of a block. */
typedef struct sn_row {
    float slots[SINEW_BLOCK_SLOTS];
} sn_row;

/*
 * A block's rows: position xyz, normal xyz, each morph's displacements (position, normal, perhaps
 * tangent), a progress for each twist, and a weight for each entry, but none for a single one.
 *
 * Its words are places in a palette's values: each morph's weight; each twist's turns, with the
 * matrix into the next twist's frame between two of them; and each entry. A block with twists has
 * its vertices in the frame of the first, so that twisting them is a turn about z.
 */
typedef struct sn_block_header {
    uint32_t first_row, first_word;
    uint16_t entry_count, twist_count;
    uint32_t morph_count;
} sn_block_header;

enum { SN_TANGENT_ROWS = 4, SN_AFFINE_VALUES = 12, SN_DUAL_VALUES = 8 };

/*
 * What a vertex blends. LBS: a bone's matrix. SLBS: that matrix without its twists, after those of
 * `base` and the move out of the frame of `span`. DQS: a dual quaternion on the side of that of
 * `base`, the vertex's strongest bone, followed by a matrix for scale.
 */
typedef struct sn_entry {
    int bone, base, span; /* -1 where unused */
} sn_entry;

/* As `base`: the entry only carries vertices from the frame of span `bone` to that of `span`. */
enum { SN_LINK = -2 };

/* An attribute's array, with its stride resolved. */
typedef struct sn_stream {
    char *start; /* or NULL */
    size_t stride;
    bool is_block_packed; /* a block's slots follow each other without gaps */
} sn_stream;

typedef struct sn_target {
    sn_stream positions, normals, tangents;
    const uint32_t *slot_vertices; /* NULL in the prepared order */
} sn_target;

typedef void sn_kernel_fn(const sinew_palette *palette, const sn_target *target, size_t first_block,
                          size_t end_block);

struct sinew_deformer {
    sinew_deform deform;
    sn_kernel_fn *kernel;
    sinew_skeleton skeleton;
    int bone_count;
    sn_bone *bones;
    sn_twist_bone *twists; /* NULL but for SLBS */

    size_t vertex_count, block_count, row_count, word_count;
    sn_block_header *blocks;
    sn_row *rows;             /* aligned to their size, for which a draft has one to spare */
    size_t first_tangent_row; /* from here on, xyz and handedness for each block; 0: none */
    uint32_t *words;
    uint32_t *slot_vertices, *vertex_slots;

    /* A palette's values: the morph weights, each span's turns, then the entries. */
    size_t morph_count, value_count, entry_count;
    float *rest_morph_weights;
    sn_entry *entries;
};

struct sinew_palette {
    const sinew_deformer *deformer;
    /* Some matrix is more than the kernels' short way allows: a scale for DQS; otherwise a mirror,
       or a scale that differs between axes. */
    bool is_distorted;
    float *values;

    wide_affine *world;     /* one a joint */
    wide_affine *matrices;  /* one a bone, from bind space; all that follows is one a bone too */
    quat *rotations;        /* of those matrices; not for LBS */
    wide_affine *twisted;   /* SLBS: the twists down to the bone. DQS: its scale */
    wide_affine *untwisted; /* SLBS: its matrix without them. DQS: without the scale */
    float *twist_angles;
};

static inline size_t sn_first_entry_place(const sinew_deformer *deformer) {
    return deformer->morph_count + (deformer->twists ? deformer->bone_count : 0);
}

/* Fills all of a draft from `vertex_count` on, in scratch memory; `morph_count` must be set. */
void sn_build_blocks(sn_job *job, const sinew_character *character, const sn_bound_mesh *mesh,
                     sinew_deformer *draft);

/* Both return results for the caller to destroy. */
sinew_deformer *sn_deformer_create(sn_job *job, const sinew_character *character,
                                   const sn_bound_mesh *mesh, sinew_deformer_options options);
sinew_palette *sn_palette_create(sn_job *job, const sinew_deformer *deformer);

sn_kernel_fn sn_kernel_plain, sn_kernel_avx2, sn_kernel_avx512, sn_kernel_neon;

sn_target sn_target_of(const sinew_deformer *deformer, const sinew_deform_output *output);

/* Writes a slot's element, if the caller wants that stream. */
static inline void sn_put(const sn_target *target, const sn_stream *stream, size_t slot,
                          const void *element, size_t size) {
    size_t index = target->slot_vertices ? target->slot_vertices[slot] : slot;
    if (stream->start)
        memcpy(stream->start + index * stream->stride, element, size);
}

#endif
