/* One vertex at a time: the reference for the vector kernels, and the kernel of last resort. */
#include "deform/deformer.h"

#include <string.h>

typedef struct vertex {
    vec3 position, normal;
    sn_tangent tangent;
} vertex;

/* Walks through one slot of a block's rows, and through its words. */
typedef struct reader {
    const sn_row *row;
    const uint32_t *word;
    const float *values;
    int slot;
} reader;

static float next_float(reader *in) { return in->row++->slots[in->slot]; }
static const float *next_values(reader *in) { return in->values + *in->word++; }

static vec3 next_vector(reader *in) {
    float x = next_float(in), y = next_float(in), z = next_float(in);
    return (vec3){x, y, z};
}

static void morph(vertex *v, reader *in, bool has_tangents) {
    float weight = *next_values(in);
    v->position = vec3_add_scaled(v->position, next_vector(in), weight);
    v->normal = vec3_add_scaled(v->normal, next_vector(in), weight);
    if (has_tangents)
        v->tangent.direction = vec3_add_scaled(v->tangent.direction, next_vector(in), weight);
}

static void transform(vertex *v, affine m, bool is_distorted) {
    v->position = affine_point(m, v->position);
    v->normal = affine_vector(is_distorted ? sn_affine_for_normals(m) : m, v->normal);
    v->tangent.direction = affine_vector(m, v->tangent.direction);
    if (is_distorted && affine_determinant(m) < 0)
        v->tangent.handedness = -v->tangent.handedness;
}

static void twist(vertex *v, reader *in, bool is_linked) {
    float angle = 2 * SN_PI * *next_values(in) * next_float(in);
    float sine = sinf(angle), cosine = cosf(angle);
    affine m = {{cosine, sine, 0}, {-sine, cosine, 0}, {0, 0, 1}, {0, 0, 0}};
    transform(v, m, false);
    if (is_linked) {
        memcpy(&m, next_values(in), sizeof m);
        transform(v, m, false);
    }
}

/* Blends `width` values from `offset` on in each entry. */
static void blend(reader in, int entry_count, int offset, int width, void *out) {
    float sums[SN_AFFINE_VALUES] = {0};
    for (int e = 0; e < entry_count; e++) {
        const float *values = next_values(&in) + offset;
        float weight = entry_count > 1 ? next_float(&in) : 1;
        for (int i = 0; i < width; i++)
            sums[i] += weight * values[i];
    }
    memcpy(out, sums, width * sizeof *sums);
}

static affine from_dual(quat real, quat dual) {
    vec3 shift =
        vec3_scale(quat_vector(quat_mul(dual, quat_inverse(real))), 2 / quat_dot(real, real));
    return sn_affine_from_transform((sinew_transform){shift, quat_unit(real), {1, 1, 1}});
}

static vertex deform_slot(const sinew_palette *palette, size_t index, int slot) {
    const sinew_deformer *deformer = palette->deformer;
    const sn_block_header *block = &deformer->blocks[index];
    vertex v = {0};
    if (deformer->first_tangent_row) {
        reader in = {.row = &deformer->rows[deformer->first_tangent_row + index * SN_TANGENT_ROWS],
                     .slot = slot};
        v.tangent.direction = next_vector(&in);
        v.tangent.handedness = next_float(&in);
    }
    reader in = {&deformer->rows[block->first_row], &deformer->words[block->first_word],
                 palette->values, slot};
    v.position = next_vector(&in);
    v.normal = next_vector(&in);
    for (uint32_t m = 0; m < block->morph_count; m++)
        morph(&v, &in, deformer->first_tangent_row > 0);
    for (int t = 0; t < block->twist_count; t++)
        twist(&v, &in, t + 1 < block->twist_count);

    bool is_dual = deformer->deform == SINEW_DEFORM_DQS;
    if (!is_dual || palette->is_distorted) {
        affine m;
        blend(in, block->entry_count, is_dual ? SN_DUAL_VALUES : 0, SN_AFFINE_VALUES, &m);
        transform(&v, m, palette->is_distorted);
    }
    if (is_dual) {
        quat dual[2];
        blend(in, block->entry_count, 0, SN_DUAL_VALUES, dual);
        transform(&v, from_dual(dual[0], dual[1]), false);
    }
    v.normal = vec3_unit(v.normal);
    v.tangent.direction = vec3_unit(v.tangent.direction);
    return v;
}

void sn_kernel_plain(const sinew_palette *palette, const sn_target *target, size_t first_block,
                     size_t end_block) {
    for (size_t slot = first_block * SINEW_BLOCK_SLOTS; slot < end_block * SINEW_BLOCK_SLOTS;
         slot++) {
        vertex v = deform_slot(palette, slot / SINEW_BLOCK_SLOTS, (int)(slot % SINEW_BLOCK_SLOTS));
        sn_put(target, &target->positions, slot, &v.position, sizeof v.position);
        sn_put(target, &target->normals, slot, &v.normal, sizeof v.normal);
        sn_put(target, &target->tangents, slot, &v.tangent, sizeof v.tangent);
    }
}
