/*
 * The vector kernel, written once: kernel_plain.c with a vertex in each lane. An instruction set's
 * file includes it after defining
 *
 *     KERNEL                      the function's name
 *     TARGET                      the attribute that enables the instructions
 *     lanes, LANES                a vector of floats with + - * /, and how many it holds
 *     load(p), splat(x)           p is aligned
 *     mul_add(a, b, c)            c + a b
 *     mul_sub(a, b, c)            c - a b
 *     nearest_whole(x)
 *     root(x)
 *     flip_sign(x, by)            -x where `by` is negative
 *     store_triples(p, x, y, z), store_quadruples(p, x, y, z, w)     interleaved; p is unaligned
 */
#ifndef SN_DEFORM_KERNEL_VECTOR_H
#define SN_DEFORM_KERNEL_VECTOR_H

#include "deform/deformer.h"

#if defined(__SANITIZE_ADDRESS__) /* where seven instrumented copies take long to compile */
#define STEP static inline TARGET
#else
#define STEP static inline __attribute__((always_inline)) TARGET
#endif

typedef struct vector {
    lanes x, y, z;
} vector;

typedef struct matrix {
    vector x, y, z, origin;
} matrix;

typedef struct vertices {
    vector position, normal, tangent;
    lanes handedness;
} vertices;

/* Walks through LANES slots of a block's rows, and through its words. */
typedef struct reader {
    const float *row;
    const uint32_t *word;
    const float *values;
} reader;

/* Constant in each copy of the loop, so that none pays for what it leaves out. */
typedef struct variant {
    bool is_dual, is_distorted, with_tangents;
    bool is_packed; /* positions and normals, both packed in the prepared order */
} variant;

STEP lanes next_lanes(reader *in) {
    in->row += SINEW_BLOCK_SLOTS;
    return load(in->row - SINEW_BLOCK_SLOTS);
}

STEP const float *next_values(reader *in) { return in->values + *in->word++; }

STEP vector next_vector(reader *in) {
    lanes x = next_lanes(in), y = next_lanes(in), z = next_lanes(in);
    return (vector){x, y, z};
}

STEP vector splat_vector(const float *v) { return (vector){splat(v[0]), splat(v[1]), splat(v[2])}; }

STEP matrix splat_matrix(const float *m) {
    return (matrix){splat_vector(m), splat_vector(m + 3), splat_vector(m + 6), splat_vector(m + 9)};
}

STEP vector scaled(vector a, lanes s) { return (vector){a.x * s, a.y * s, a.z * s}; }

STEP vector add_scaled(vector a, vector b, lanes s) {
    return (vector){mul_add(b.x, s, a.x), mul_add(b.y, s, a.y), mul_add(b.z, s, a.z)};
}

STEP lanes add_dot(lanes sum, vector a, vector b) {
    return mul_add(a.z, b.z, mul_add(a.y, b.y, mul_add(a.x, b.x, sum)));
}

STEP vector cross(vector a, vector b) {
    return (vector){mul_sub(a.z, b.y, a.y * b.z), mul_sub(a.x, b.z, a.z * b.x),
                    mul_sub(a.y, b.x, a.x * b.y)};
}

STEP vector add_cross(vector sum, vector a, vector b) {
    return (vector){mul_sub(a.z, b.y, mul_add(a.y, b.z, sum.x)),
                    mul_sub(a.x, b.z, mul_add(a.z, b.x, sum.y)),
                    mul_sub(a.y, b.x, mul_add(a.x, b.y, sum.z))};
}

/* The zero vector stays zero. The divider is idle otherwise, and unlike the estimates of an inverse
   root it gives the same bits on every processor. */
STEP vector unit(vector a) { return scaled(a, splat(1) / root(add_dot(splat(1e-36f), a, a))); }

STEP vector turned(matrix m, vector v) {
    return add_scaled(add_scaled(scaled(m.x, v.x), m.y, v.y), m.z, v.z);
}

STEP void transform(vertices *v, matrix m, bool is_distorted) {
    vector p = v->position;
    v->position = add_scaled(add_scaled(add_scaled(m.origin, m.x, p.x), m.y, p.y), m.z, p.z);
    v->tangent = turned(m, v->tangent);
    if (!is_distorted) {
        v->normal = turned(m, v->normal);
        return;
    }
    matrix cofactors = {cross(m.y, m.z), cross(m.z, m.x), cross(m.x, m.y), m.origin};
    lanes determinant = add_dot(splat(0), m.x, cofactors.x);
    v->normal = scaled(turned(cofactors, v->normal), flip_sign(splat(1), determinant));
    v->handedness = flip_sign(v->handedness, determinant);
}

STEP void morph(vertices *v, reader *in, bool has_tangents) {
    float weight = *next_values(in);
    if (weight == 0) {
        in->row += (has_tangents ? 9 : 6) * SINEW_BLOCK_SLOTS;
        return;
    }
    v->position = add_scaled(v->position, next_vector(in), splat(weight));
    v->normal = add_scaled(v->normal, next_vector(in), splat(weight));
    if (has_tangents)
        v->tangent = add_scaled(v->tangent, next_vector(in), splat(weight));
}

STEP vector about_z(vector v, lanes sine, lanes cosine) {
    return (vector){mul_sub(v.y, sine, v.x * cosine), mul_add(v.x, sine, v.y * cosine), v.z};
}

/* Minimax fits to the sine and cosine of pi t, for t up to a half either way; good to 6e-7. */
STEP void sine_and_cosine(lanes t, lanes *sine, lanes *cosine) {
    static const float SINE[] = {-0.55463449f, 2.5418984f, -5.1671427f, 3.141582f};
    static const float COSINE[] = {0.22008017f, -1.3320937f, 4.0584513f, -4.9347955f, 1};
    lanes squared = t * t;
    *sine = splat(SINE[0]);
    for (size_t i = 1; i < SN_COUNT(SINE); i++)
        *sine = mul_add(*sine, squared, splat(SINE[i]));
    *sine *= t;
    *cosine = splat(COSINE[0]);
    for (size_t i = 1; i < SN_COUNT(COSINE); i++)
        *cosine = mul_add(*cosine, squared, splat(COSINE[i]));
}

STEP void twist(vertices *v, reader *in) {
    float span_turns = *next_values(in);
    lanes turns = splat(span_turns) * next_lanes(in), sine, cosine;
    if (fabsf(span_turns) <= 0.25f) {
        sine_and_cosine(turns + turns, &sine, &cosine);
    } else { /* by way of the half angle */
        sine_and_cosine(turns - nearest_whole(turns), &sine, &cosine);
        lanes twice_sine = sine + sine, half_sine = sine;
        sine = twice_sine * cosine;
        cosine = mul_sub(twice_sine, half_sine, splat(1));
    }
    v->position = about_z(v->position, sine, cosine);
    v->normal = about_z(v->normal, sine, cosine);
    v->tangent = about_z(v->tangent, sine, cosine);
}

STEP matrix blend_matrices(reader in, int count, int offset) {
    matrix sum = splat_matrix(next_values(&in) + offset);
    if (count == 1)
        return sum;
    lanes weight = next_lanes(&in);
    sum = (matrix){scaled(sum.x, weight), scaled(sum.y, weight), scaled(sum.z, weight),
                   scaled(sum.origin, weight)};
    for (int e = 1; e < count; e++) {
        const float *m = next_values(&in) + offset;
        weight = next_lanes(&in);
        sum.x = add_scaled(sum.x, splat_vector(m), weight);
        sum.y = add_scaled(sum.y, splat_vector(m + 3), weight);
        sum.z = add_scaled(sum.z, splat_vector(m + 6), weight);
        sum.origin = add_scaled(sum.origin, splat_vector(m + 9), weight);
    }
    return sum;
}

STEP void transform_by_duals(vertices *v, reader in, int count) {
    const float *q = next_values(&in);
    lanes weight = count == 1 ? splat(1) : next_lanes(&in);
    vector real = scaled(splat_vector(q), weight), dual = scaled(splat_vector(q + 4), weight);
    lanes real_w = splat(q[3]) * weight, dual_w = splat(q[7]) * weight;
    for (int e = 1; e < count; e++) {
        q = next_values(&in);
        weight = next_lanes(&in);
        real = add_scaled(real, splat_vector(q), weight);
        real_w = mul_add(splat(q[3]), weight, real_w);
        dual = add_scaled(dual, splat_vector(q + 4), weight);
        dual_w = mul_add(splat(q[7]), weight, dual_w);
    }
    /* Dividing by the squared length once does for normalising both factors. */
    lanes factor = splat(2) / add_dot(real_w * real_w, real, real);
    vector arm = add_cross(add_scaled(dual, v->position, real_w), real, v->position);
    vector shift = add_cross(add_scaled(scaled(dual, real_w), real, -dual_w), real, arm);
    v->position = add_scaled(v->position, shift, factor);
    arm = add_cross(scaled(v->normal, real_w), real, v->normal);
    v->normal = add_scaled(v->normal, cross(real, arm), factor);
    arm = add_cross(scaled(v->tangent, real_w), real, v->tangent);
    v->tangent = add_scaled(v->tangent, cross(real, arm), factor);
}

STEP void scatter(const sn_target *target, const sn_stream *stream, size_t slot,
                  const float *packed, size_t width) {
    if (target->slot_vertices) {
#pragma GCC unroll 16
        for (size_t i = 0; i < LANES; i++)
            sn_put(target, stream, slot + i, packed + i * width, width * sizeof(float));
    } else {
        for (size_t i = 0; i < LANES; i++)
            sn_put(target, stream, slot + i, packed + i * width, width * sizeof(float));
    }
}

STEP void put_vectors(const sn_target *target, const sn_stream *stream, size_t slot, vector v) {
    _Alignas(lanes) float packed[3 * LANES];
    if (stream->is_block_packed) {
        store_triples((float *)stream->start + 3 * slot, v.x, v.y, v.z);
    } else {
        store_triples(packed, v.x, v.y, v.z);
        scatter(target, stream, slot, packed, 3);
    }
}

STEP void put_tangents(const sn_target *target, size_t slot, vector v, lanes handedness) {
    _Alignas(lanes) float packed[4 * LANES];
    if (target->tangents.is_block_packed) {
        store_quadruples((float *)target->tangents.start + 4 * slot, v.x, v.y, v.z, handedness);
    } else {
        store_quadruples(packed, v.x, v.y, v.z, handedness);
        scatter(target, &target->tangents, slot, packed, 4);
    }
}

STEP vertices deform_lanes(const sinew_deformer *deformer, const float *values, size_t index,
                           int lane, variant kind) {
    sn_block_header block = deformer->blocks[index];
    vertices v = {0};
    if (kind.with_tangents) {
        size_t row = deformer->first_tangent_row + index * SN_TANGENT_ROWS;
        reader in = {.row = deformer->rows[row].slots + lane};
        v.tangent = next_vector(&in);
        v.handedness = next_lanes(&in);
    }
    reader in = {deformer->rows[block.first_row].slots + lane, &deformer->words[block.first_word],
                 values};
    v.position = next_vector(&in);
    v.normal = next_vector(&in);
    for (uint32_t m = 0; m < block.morph_count; m++)
        morph(&v, &in, deformer->first_tangent_row > 0);
    if (!kind.is_dual && block.twist_count > 0) {
        twist(&v, &in);
        for (int t = 1; t < block.twist_count; t++) {
            transform(&v, splat_matrix(next_values(&in)), false);
            twist(&v, &in);
        }
    }
    if (!kind.is_dual || kind.is_distorted)
        transform(&v, blend_matrices(in, block.entry_count, kind.is_dual ? SN_DUAL_VALUES : 0),
                  kind.is_distorted);
    if (kind.is_dual)
        transform_by_duals(&v, in, block.entry_count);
    return v;
}

STEP void deform_blocks(const sinew_palette *palette, const sn_target *shared_target, size_t first,
                        size_t end, variant kind) {
    /* Copies, since for all that the compiler knows, a store could change the originals. */
    const sinew_deformer deformer = *palette->deformer;
    sn_target target = *shared_target;
    target.positions.is_block_packed |= kind.is_packed;
    target.normals.is_block_packed |= kind.is_packed;
    const float *values = palette->values;
    for (size_t index = first; index < end; index++)
        for (int lane = 0; lane < SINEW_BLOCK_SLOTS; lane += LANES) {
            vertices v = deform_lanes(&deformer, values, index, lane, kind);
            size_t slot = index * SINEW_BLOCK_SLOTS + lane;
            if (kind.is_packed || target.positions.start)
                put_vectors(&target, &target.positions, slot, v.position);
            if (kind.is_packed || target.normals.start)
                put_vectors(&target, &target.normals, slot, unit(v.normal));
            if (kind.with_tangents)
                put_tangents(&target, slot, unit(v.tangent), v.handedness);
        }
}

STEP void deform_undistorted(const sinew_palette *palette, const sn_target *target, size_t first,
                             size_t end, bool is_dual) {
    if (target->tangents.start)
        deform_blocks(palette, target, first, end, (variant){is_dual, .with_tangents = true});
    else if (target->positions.is_block_packed && target->normals.is_block_packed)
        deform_blocks(palette, target, first, end, (variant){is_dual, .is_packed = true});
    else
        deform_blocks(palette, target, first, end, (variant){.is_dual = is_dual});
}

TARGET void KERNEL(const sinew_palette *palette, const sn_target *target, size_t first_block,
                   size_t end_block) {
    bool is_dual = palette->deformer->deform == SINEW_DEFORM_DQS;
    if (palette->is_distorted)
        deform_blocks(palette, target, first_block, end_block,
                      (variant){is_dual, true, .with_tangents = target->tangents.start != NULL});
    else if (is_dual)
        deform_undistorted(palette, target, first_block, end_block, true);
    else
        deform_undistorted(palette, target, first_block, end_block, false);
}

#endif
