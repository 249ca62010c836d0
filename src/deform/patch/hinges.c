/* Reduces a pose to what each boundary needs of it: a twist about the bone, and a swing. */
#include "deform/patch/patcher.h"

static const float STILL = 1e-4f; /* in radians, and in radii of the boundary */

/* In radii. The last is how far along the bone a boundary is reckoned to stray from its joint. */
static const float LEAST_SWELL_REACH = 1.5f, FOLD_REACH = 2.8f, STRAY = 0.5f;

static affine turn_about(vec3 pivot, quat rotation) {
    affine turn = sn_affine_from_transform((sinew_transform){{0, 0, 0}, rotation, {1, 1, 1}});
    turn.origin = vec3_sub(pivot, affine_vector(turn, pivot));
    return turn;
}

/* In radii: how far the parts' joints have come apart. */
static float drift_of(const sn_patch_boundary *boundary, affine relative) {
    return vec3_distance(affine_point(relative, boundary->pivot), boundary->pivot) /
           boundary->radius;
}

/* Turning or scaling; about the angle, while that is small. */
static float strain_of(affine relative) {
    affine one = affine_identity();
    return sn_max(vec3_distance(relative.x, one.x),
                  sn_max(vec3_distance(relative.y, one.y), vec3_distance(relative.z, one.z)));
}

/* `relative` takes the other part's rest space to this one's, and `inverse` back. */
static sn_patch_side make_side(const sn_patch_mesh *mesh, const sn_patch_boundary *boundary,
                               int side, affine relative, affine inverse, vec3 axis, float twist) {
    vec3 normal = affine_vector(sn_affine_for_normals(relative), boundary->normal);
    normal = vec3_scale(vec3_unit(normal), side ? -1.f : 1.f);
    float share = side ? boundary->child_share : 1 - boundary->child_share;
    return (sn_patch_side){
        .to_other = affine_mul(relative, turn_about(boundary->pivot, quat_about(axis, -twist))),
        .to_box = affine_mul(mesh->boxes[boundary->parts[!side]], inverse),
        .plane_normal = normal,
        .plane_offset = vec3_dot(normal, affine_point(relative, boundary->centroid)),
        .pivot = boundary->pivot,
        .radius = boundary->radius,
        .twist_axis = axis,
        .twist = twist * share,
        .share = share,
        .part = boundary->parts[side],
        .is_hinge = boundary->is_hinge};
}

/* Deep enough for the twist, the slide and the fold, and no deeper, which saves much work. */
static void set_reach(const sn_patch_boundary *boundary, float twist, sn_patch_hinge *hinge) {
    affine untwisted = hinge->sides[0].to_other;
    float slide = drift_of(boundary, untwisted) + STRAY * strain_of(untwisted);
    if (slide + fabsf(twist) < STILL)
        return;
    float fold =
        FOLD_REACH * vec3_length(quat_vector(hinge->swing)) / sn_max(hinge->swing.w, 0.01f);
    float reach = sn_max(
        sn_max(sn_patch_twist_band(2 * hinge->sides[0].twist), sn_patch_slide_band(slide)), fold);
    reach = sn_min(reach, SN_PATCH_REACH);
    for (int side = 0; side < 2; side++) {
        hinge->sides[side].reach = boundary->radius * reach;
        hinge->sides[side].swell_reach =
            boundary->radius * (boundary->is_hinge ? sn_max(reach, LEAST_SWELL_REACH) : reach);
    }
}

static sn_patch_hinge make_hinge(const sinew_patcher *patcher, const sn_patch_boundary *boundary,
                                 const sn_patch_placement *parts, const float *twists) {
    const sn_patch_placement *parent = &parts[boundary->parts[0]];
    const sn_patch_placement *child = &parts[boundary->parts[1]];
    quat rotation = quat_mul(quat_inverse(parent->rotation), child->rotation);
    /* A blend is a twist about whichever axis the parts turn about. */
    vec3 axis =
        boundary->is_hinge ? boundary->axis : vec3_unit_or(quat_vector(rotation), boundary->axis);
    float twist = sn_quat_twist(rotation, axis);
    if (twists && boundary->is_hinge &&
        patcher->skeleton.joints[boundary->parts[1]].parent == (int)boundary->parts[0]) {
        float turns = roundf((twists[boundary->parts[1]] - twist) / (2 * SN_PI));
        twist += isfinite(turns) ? 2 * SN_PI * turns : 0;
    }
    quat swing = quat_mul(rotation, quat_about(axis, -twist));

    affine down = affine_mul(sn_affine_inverse(parent->matrix), child->matrix);
    affine up = sn_affine_inverse(down);
    sn_patch_hinge hinge = {
        .sides = {make_side(&patcher->mesh, boundary, 0, down, up, axis, twist),
                  make_side(&patcher->mesh, boundary, 1, up, down, axis, -twist)},
        .parent_twist = quat_about(axis, twist * (1 - boundary->child_share)),
        .swing = quat_scale(swing, swing.w < 0 ? -1.f : 1.f),
        .spacing = boundary->spacing};
    set_reach(boundary, twist, &hinge);
    return hinge;
}

void sn_patch_read_pose(const sinew_patcher *patcher, const sinew_transform *pose,
                        const float *twists, const sn_patch_pose *posed) {
    sinew_skeleton_world_matrices(&patcher->skeleton, pose, posed->world);
    for (int j = 0; j < patcher->skeleton.joint_count; j++) {
        affine matrix = affine_mul(posed->world[j], patcher->inverse_rest[j]);
        posed->parts[j] =
            (sn_patch_placement){matrix,
                                 sn_transform_from_affine(matrix).rotation,
                                 {vec3_cross(matrix.y, matrix.z), vec3_cross(matrix.z, matrix.x),
                                  vec3_cross(matrix.x, matrix.y)}};
    }
    for (uint32_t b = 0; b < patcher->mesh.boundary_count; b++)
        posed->hinges[b] = make_hinge(patcher, &patcher->mesh.boundaries[b], posed->parts, twists);
}
