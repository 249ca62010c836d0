/* From a pose to the values that the kernels blend. */
#include "deform/deformer.h"

#include "model/twist_angle.h"
#include <string.h>

/* On squared lengths. Files round their scales, which must not cost the short way. */
static const float SCALE_TOLERANCE = 1e-4f, SKEW_TOLERANCE = 1e-3f;

/* Whether `m` is a rotation times the root of `squared_scale`. */
static bool is_similarity(affine m, float squared_scale, float tolerance) {
    float off = fabsf(vec3_dot(m.x, m.x) - squared_scale) +
                fabsf(vec3_dot(m.y, m.y) - squared_scale) +
                fabsf(vec3_dot(m.z, m.z) - squared_scale) + fabsf(vec3_dot(m.x, m.y)) +
                fabsf(vec3_dot(m.y, m.z)) + fabsf(vec3_dot(m.z, m.x));
    return off <= 3 * tolerance * squared_scale && affine_determinant(m) >= 0;
}

static affine rigid_affine(quat rotation, vec3 from, vec3 to) {
    affine m =
        sn_affine_from_transform((sinew_transform){.rotation = rotation, .scale = {1, 1, 1}});
    m.origin = vec3_sub(to, affine_vector(m, from));
    return m;
}

static affine rigid_inverse(affine m) {
    affine inverse = {
        {m.x.x, m.y.x, m.z.x}, {m.x.y, m.y.y, m.z.y}, {m.x.z, m.y.z, m.z.z}, {0, 0, 0}};
    inverse.origin = vec3_negate(affine_vector(inverse, m.origin));
    return inverse;
}

static void put_affine(float *values, affine m) { memcpy(values, &m, sizeof m); }

static void update_bones(sinew_palette *palette) {
    const sinew_deformer *deformer = palette->deformer;
    bool is_dual = deformer->deform == SINEW_DEFORM_DQS;
    palette->is_distorted = false;
    for (int b = 0; b < deformer->bone_count; b++) {
        const sn_bone *bone = &deformer->bones[b];
        affine world = bone->joint < 0 ? affine_identity() : palette->world[bone->joint];
        affine m = palette->matrices[b] = affine_mul(world, bone->inverse_bind);
        bool is_rigid = is_similarity(m, 1, SCALE_TOLERANCE);
        palette->is_distorted |=
            !is_rigid && (is_dual || !is_similarity(m, vec3_dot(m.x, m.x), SKEW_TOLERANCE));
        /* A scale acts along the joint's axes, so that is where it comes apart from the rotation.
         */
        if (deformer->deform != SINEW_DEFORM_LBS)
            palette->rotations[b] = is_rigid ? sn_quat_from_axes(m.x, m.y, m.z)
                                             : quat_mul(sn_transform_from_affine(world).rotation,
                                                        bone->inverse_bind_rotation);
    }
}

static void update_linear(sinew_palette *palette, float *values) {
    const sinew_deformer *deformer = palette->deformer;
    for (size_t e = 0; e < deformer->entry_count; e++)
        put_affine(values + e * SN_AFFINE_VALUES, palette->matrices[deformer->entries[e].bone]);
}

/* Measures a bone's twist, adds it to its span's turns, and returns it as a move of bind space. */
static affine take_twist(sinew_palette *palette, int b, float *turns) {
    const sinew_deformer *deformer = palette->deformer;
    const sn_bone *bone = &deformer->bones[b];
    int span = deformer->twists[b].span;
    const affine *frame = &deformer->twists[span].frame;
    quat turn = quat_mul(quat_inverse(palette->rotations[bone->parent]), palette->rotations[b]);
    float angle = sn_unwrapped_twist(turn, frame->z, palette->twist_angles[b]);
    palette->twist_angles[b] = angle;
    if (!bone->is_rider)
        turns[span] += angle / (2 * SN_PI);
    return rigid_affine(quat_about(frame->z, angle), frame->origin, frame->origin);
}

static void update_segmented(sinew_palette *palette, float *values) {
    const sinew_deformer *deformer = palette->deformer;
    float *turns = palette->values + deformer->morph_count;
    memset(turns, 0, deformer->bone_count * sizeof *turns);
    for (int b = 0; b < deformer->bone_count; b++) {
        int parent = deformer->bones[b].parent;
        affine twisted = parent < 0 ? affine_identity() : palette->twisted[parent];
        if (deformer->twists[b].span >= 0)
            twisted = affine_mul(twisted, take_twist(palette, b, turns));
        palette->twisted[b] = twisted;
        palette->untwisted[b] = affine_mul(palette->matrices[b], rigid_inverse(twisted));
    }
    for (size_t e = 0; e < deformer->entry_count; e++) {
        sn_entry entry = deformer->entries[e];
        if (entry.base == SN_LINK)
            continue;
        affine m = palette->untwisted[entry.bone];
        if (entry.base >= 0)
            m = affine_mul(m, palette->twisted[entry.base]);
        if (entry.span >= 0)
            m = affine_mul(m, deformer->twists[entry.span].frame);
        put_affine(values + e * SN_AFFINE_VALUES, m);
    }
}

/* The first of the two phases: a skeleton that is scaled but not turned, its joints still joined.
 */
static void split_scales(sinew_palette *palette) {
    const sinew_deformer *deformer = palette->deformer;
    for (int b = 0; b < deformer->bone_count; b++) {
        const sn_bone *bone = &deformer->bones[b];
        vec3 head = bone->parent < 0 ? bone->head
                                     : affine_point(palette->twisted[bone->parent], bone->head);
        palette->untwisted[b] = rigid_affine(palette->rotations[b], head,
                                             affine_point(palette->matrices[b], bone->head));
        palette->twisted[b] =
            affine_mul(rigid_inverse(palette->untwisted[b]), palette->matrices[b]);
    }
}

/* Kavan, Collins, Zara and O'Sullivan, Geometric skinning with approximate dual quaternion
   blending, 2008. */
static void update_dual(sinew_palette *palette, float *values) {
    const sinew_deformer *deformer = palette->deformer;
    if (palette->is_distorted)
        split_scales(palette);
    const affine *rigid = palette->is_distorted ? palette->untwisted : palette->matrices;
    for (size_t e = 0; e < deformer->entry_count; e++) {
        sn_entry entry = deformer->entries[e];
        quat real = palette->rotations[entry.bone];
        real = quat_scale(real, copysignf(1, quat_dot(real, palette->rotations[entry.base])));
        vec3 half = vec3_scale(rigid[entry.bone].origin, 0.5f);
        quat dual[2] = {real, quat_mul((quat){half.x, half.y, half.z, 0}, real)};
        float *out = values + e * (SN_DUAL_VALUES + SN_AFFINE_VALUES);
        memcpy(out, dual, sizeof dual);
        if (palette->is_distorted)
            put_affine(out + SN_DUAL_VALUES, palette->twisted[entry.bone]);
    }
}

void sinew_palette_update(sinew_palette *palette, const sinew_transform *pose,
                          const float *morph_weights) {
    if (!palette)
        return;
    const sinew_deformer *deformer = palette->deformer;
    memcpy(palette->values, morph_weights ? morph_weights : deformer->rest_morph_weights,
           deformer->morph_count * sizeof *palette->values);
    sinew_skeleton_world_matrices(&deformer->skeleton, pose, palette->world);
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
                           .world = SN_NEW(job, affine, deformer->skeleton.joint_count),
                           .matrices = SN_NEW(job, affine, deformer->bone_count),
                           .rotations = SN_NEW(job, quat, deformer->bone_count),
                           .twisted = SN_NEW(job, affine, deformer->bone_count),
                           .untwisted = SN_NEW(job, affine, deformer->bone_count),
                           .twist_angles = SN_NEW(job, float, deformer->bone_count)};
    for (size_t e = 0; e < deformer->entry_count; e++) {
        sn_entry entry = deformer->entries[e];
        if (entry.base == SN_LINK)
            put_affine(draft.values + sn_first_entry_place(deformer) + e * SN_AFFINE_VALUES,
                       affine_mul(rigid_inverse(deformer->twists[entry.span].frame),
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
