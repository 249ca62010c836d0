/* From a pose to the values that the kernels blend. */
#include "deform/deformer.h"

#include "model/twist_angle.h"
#include <string.h>

/* On squared lengths. Files round their scales, which must not cost the short way. */
static const float SCALE_TOLERANCE = 2e-4f, SKEW_TOLERANCE = 2e-3f;

/* Whether `m` is a rotation times the root of `squared_scale`. */
static inline bool is_similarity(wide_affine m, float squared_scale, float tolerance) {
    /* The rows are unit and at right angles if the columns are. */
    wide_affine turned = {.x = {m.x[1], m.x[2], m.x[0], 0},
                          .y = {m.y[1], m.y[2], m.y[0], 0},
                          .z = {m.z[1], m.z[2], m.z[0], 0}};
    wide_column lengths = m.x * m.x + m.y * m.y + m.z * m.z - squared_scale;
    wide_column angles = m.x * turned.x + m.y * turned.y + m.z * turned.z;
    wide_column off = lengths * lengths + angles * angles;
    return off[0] + off[1] + off[2] <= sn_square(tolerance * squared_scale) &&
           affine_determinant(narrow_affine(m)) >= 0;
}

static inline wide_affine rotation_matrix(quat q) {
    wide_column twice = 2 * (wide_column){q.x, q.y, q.z, 0};
    float diagonal = 2 * q.w * q.w - 1, x = 2 * q.w * q.x, y = 2 * q.w * q.y, z = 2 * q.w * q.z;
    return (wide_affine){.x = twice * q.x + (wide_column){diagonal, z, -y, 0},
                         .y = twice * q.y + (wide_column){-z, diagonal, x, 0},
                         .z = twice * q.z + (wide_column){y, -x, diagonal, 0}};
}

static inline wide_affine rigid_move(quat rotation, wide_column from, wide_column to) {
    wide_affine m = rotation_matrix(rotation);
    m.origin = to - wide_vector(m, from);
    return m;
}

static void update_world(sinew_palette *palette, const sinew_transform *pose) {
    const sinew_skeleton *skeleton = &palette->deformer->skeleton;
    for (int j = 0; j < skeleton->joint_count; j++) {
        const sinew_transform *own = pose ? &pose[j] : &skeleton->joints[j].rest;
        wide_affine turn = rotation_matrix(own->rotation);
        wide_affine local = {turn.x * own->scale.x, turn.y * own->scale.y, turn.z * own->scale.z,
                             widen_vec3(own->translation)};
        int parent = skeleton->joints[j].parent;
        palette->world[j] = parent < 0 ? local : wide_mul(palette->world[parent], local);
    }
}

/* A scale acts along the joint's axes, so that is where it comes apart from the rotation. */
static quat scaled_bone_rotation(const sinew_palette *palette, const sn_bone *bone) {
    affine world = bone->joint < 0 ? affine_identity() : narrow_affine(palette->world[bone->joint]);
    return quat_mul(sn_transform_from_affine(world).rotation, bone->inverse_bind_rotation);
}

static void update_bones(sinew_palette *palette) {
    const sinew_deformer *deformer = palette->deformer;
    palette->is_distorted = false;
    for (int b = 0; b < deformer->bone_count; b++) {
        const sn_bone *bone = &deformer->bones[b];
        wide_affine m = widen_affine(bone->inverse_bind);
        palette->matrices[b] = m = bone->joint < 0 ? m : wide_mul(palette->world[bone->joint], m);
        bool is_rigid = is_similarity(m, 1, SCALE_TOLERANCE);
        vec3 x = narrow_vec3(m.x);
        if (!is_rigid && (deformer->deform == SINEW_DEFORM_DQS ||
                          !is_similarity(m, vec3_dot(x, x), SKEW_TOLERANCE)))
            palette->is_distorted = true;
        if (deformer->deform != SINEW_DEFORM_LBS)
            palette->rotations[b] = is_rigid
                                        ? sn_quat_from_axes(x, narrow_vec3(m.y), narrow_vec3(m.z))
                                        : scaled_bone_rotation(palette, bone);
    }
}

static void update_linear(sinew_palette *palette, float *values) {
    const sinew_deformer *deformer = palette->deformer;
    for (size_t e = 0; e < deformer->entry_count; e++)
        wide_store(values + e * SN_AFFINE_VALUES, palette->matrices[deformer->entries[e].bone]);
}

/* Measures a bone's twist, adds it to its span's turns, and returns it as a move of bind space. */
static wide_affine take_twist(sinew_palette *palette, int b, float *turns) {
    const sinew_deformer *deformer = palette->deformer;
    const sn_bone *bone = &deformer->bones[b];
    int span = deformer->twists[b].span;
    const wide_affine *frame = &deformer->twists[span].frame;
    vec3 axis = narrow_vec3(frame->z);
    quat turn = quat_mul(quat_inverse(palette->rotations[bone->parent]), palette->rotations[b]);
    float angle = sn_unwrapped_twist(turn, axis, palette->twist_angles[b]);
    palette->twist_angles[b] = angle;
    if (!bone->is_rider)
        turns[span] += angle * (1 / (2 * SN_PI));
    return rigid_move(sn_twist_part(turn, axis), frame->origin, frame->origin);
}

static void update_twists(sinew_palette *palette) {
    const sinew_deformer *deformer = palette->deformer;
    const wide_affine identity = widen_affine(affine_identity());
    float *turns = palette->values + deformer->morph_count;
    memset(turns, 0, deformer->bone_count * sizeof *turns);
    /* Two loops, so that the slow measuring of one bone never waits for its parent's. */
    for (int b = 0; b < deformer->bone_count; b++)
        palette->twisted[b] =
            deformer->twists[b].span < 0 ? identity : take_twist(palette, b, turns);
    for (int b = 0; b < deformer->bone_count; b++) {
        int parent = deformer->bones[b].parent;
        if (parent >= 0)
            palette->twisted[b] = wide_mul(palette->twisted[parent], palette->twisted[b]);
        palette->untwisted[b] =
            wide_mul(palette->matrices[b], wide_rigid_inverse(palette->twisted[b]));
    }
}

static void update_segmented(sinew_palette *palette, float *values) {
    const sinew_deformer *deformer = palette->deformer;
    const wide_affine identity = widen_affine(affine_identity());
    update_twists(palette);
    /* Neighbouring entries mostly differ in their bone alone. */
    sn_entry last = {.base = -1, .span = -1};
    wide_affine before = identity;
    for (size_t e = 0; e < deformer->entry_count; e++) {
        sn_entry entry = deformer->entries[e];
        if (entry.base == SN_LINK)
            continue;
        if (entry.base != last.base || entry.span != last.span) {
            before = entry.base < 0 ? identity : palette->twisted[entry.base];
            if (entry.span >= 0)
                before = wide_mul(before, deformer->twists[entry.span].frame);
            last = entry;
        }
        wide_store(values + e * SN_AFFINE_VALUES, wide_mul(palette->untwisted[entry.bone], before));
    }
}

static wide_column wide_point(wide_affine m, wide_column point) {
    return wide_vector(m, point) + m.origin;
}

/* The first of the two phases: a skeleton that is scaled but not turned, its joints still joined.
 */
static void split_scales(sinew_palette *palette) {
    const sinew_deformer *deformer = palette->deformer;
    for (int b = 0; b < deformer->bone_count; b++) {
        int parent = deformer->bones[b].parent;
        wide_column head = widen_vec3(deformer->bones[b].head);
        palette->untwisted[b] = rigid_move(
            palette->rotations[b], parent < 0 ? head : wide_point(palette->twisted[parent], head),
            wide_point(palette->matrices[b], head));
        palette->twisted[b] =
            wide_mul(wide_rigid_inverse(palette->untwisted[b]), palette->matrices[b]);
    }
}

/* Kavan, Collins, Zara and O'Sullivan, Geometric skinning with approximate dual quaternion
   blending, 2008. */
static void update_dual(sinew_palette *palette, float *values) {
    const sinew_deformer *deformer = palette->deformer;
    if (palette->is_distorted)
        split_scales(palette);
    const wide_affine *rigid = palette->is_distorted ? palette->untwisted : palette->matrices;
    for (size_t e = 0; e < deformer->entry_count; e++) {
        sn_entry entry = deformer->entries[e];
        quat q = palette->rotations[entry.bone];
        wide_column real = (wide_column){q.x, q.y, q.z, q.w} *
                           copysignf(1, quat_dot(q, palette->rotations[entry.base]));
        /* Half the translation, as a quaternion, times the real part. */
        wide_column half = rigid[entry.bone].origin * 0.5f, minus = -real;
        wide_column dual = half[0] * (wide_column){real[3], minus[2], real[1], minus[0]} +
                           half[1] * (wide_column){real[2], real[3], minus[0], minus[1]} +
                           half[2] * (wide_column){minus[1], real[0], real[3], minus[2]};
        float *out = values + e * (SN_DUAL_VALUES + SN_AFFINE_VALUES);
        memcpy(out, &real, sizeof real);
        memcpy(out + 4, &dual, sizeof dual);
        if (palette->is_distorted)
            wide_store(out + SN_DUAL_VALUES, palette->twisted[entry.bone]);
    }
}

void sinew_palette_update(sinew_palette *palette, const sinew_transform *pose,
                          const float *morph_weights) {
    if (!palette)
        return;
    const sinew_deformer *deformer = palette->deformer;
    memcpy(palette->values, morph_weights ? morph_weights : deformer->rest_morph_weights,
           deformer->morph_count * sizeof *palette->values);
    update_world(palette, pose);
    update_bones(palette);
    float *entries = palette->values + sn_first_entry_place(deformer);
    if (deformer->deform == SINEW_DEFORM_LBS)
        update_linear(palette, entries);
    else if (deformer->deform == SINEW_DEFORM_DQS)
        update_dual(palette, entries);
    else
        update_segmented(palette, entries);
}

void sinew_palette_forget_twist(sinew_palette *palette) {
    if (palette)
        memset(palette->twist_angles, 0, palette->deformer->bone_count * sizeof(float));
}

static void pack_palette(sn_packer *packer, const void *source) {
    sinew_palette *palette = sn_pack_editable(packer, source, 1, sizeof *palette);
    const sinew_deformer *deformer = palette->deformer;
    SN_PACK(packer, palette->values, deformer->value_count);
    SN_PACK(packer, palette->world, deformer->skeleton.joint_count);
    SN_PACK(packer, palette->matrices, deformer->bone_count);
    SN_PACK(packer, palette->rotations, deformer->bone_count);
    SN_PACK(packer, palette->twisted, deformer->bone_count);
    SN_PACK(packer, palette->untwisted, deformer->bone_count);
    SN_PACK(packer, palette->twist_angles, deformer->bone_count);
}

sinew_palette *sn_palette_create(sn_job *job, const sinew_deformer *deformer) {
    sinew_palette draft = {.deformer = deformer,
                           .values = SN_NEW(job, float, deformer->value_count),
                           .world = SN_NEW(job, wide_affine, deformer->skeleton.joint_count),
                           .matrices = SN_NEW(job, wide_affine, deformer->bone_count),
                           .rotations = SN_NEW(job, quat, deformer->bone_count),
                           .twisted = SN_NEW(job, wide_affine, deformer->bone_count),
                           .untwisted = SN_NEW(job, wide_affine, deformer->bone_count),
                           .twist_angles = SN_NEW(job, float, deformer->bone_count)};
    for (size_t e = 0; e < deformer->entry_count; e++) {
        sn_entry entry = deformer->entries[e];
        if (entry.base == SN_LINK)
            wide_store(draft.values + sn_first_entry_place(deformer) + e * SN_AFFINE_VALUES,
                       wide_mul(wide_rigid_inverse(deformer->twists[entry.span].frame),
                                deformer->twists[entry.bone].frame));
    }
    sinew_palette_update(&draft, NULL, NULL);
    return sn_pack(job, pack_palette, &draft);
}

typedef struct create_call {
    const sinew_deformer *deformer;
    sinew_palette **palette;
} create_call;

static void create(sn_job *job, void *arguments) {
    const create_call *call = arguments;
    const sinew_deformer *deformer = call->deformer;
    sinew_palette **palette = call->palette;
    SN_REQUIRE_ARGUMENT(job, palette);
    *palette = NULL;
    SN_REQUIRE_ARGUMENT(job, deformer);
    *palette = sn_palette_create(job, deformer);
}

sinew_status sinew_palette_create(const sinew_context *context, const sinew_deformer *deformer,
                                  sinew_palette **palette, sinew_error *error) {
    return sn_run(context, error, create, &(create_call){deformer, palette});
}

void sinew_palette_destroy(sinew_palette *palette) { sn_result_free(palette); }
