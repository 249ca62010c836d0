/* Adds vertices where the parts draw apart (section 6.2.1), and merges the copies elsewhere. */
#include "deform/patch/patcher.h"

static const float LEAST_OPENING = 0.05f; /* of the spacing; less would only make slivers */

/* How far the child's copy lies beyond the parent's, in the units of the rest pose. */
static float opening(const sinew_patcher *patcher, const sn_patch_cut *cut) {
    const sn_patch_hinge *hinge = &patcher->pose.hinges[cut->boundary];
    const vec3 *copies = &patcher->work.positions[cut->site];
    vec3 across = quat_rotate(hinge->parent_twist, cut->across);
    across = vec3_unit(vec3_add(across, quat_rotate(hinge->swing, across)));
    across = affine_vector(patcher->pose.parts[hinge->sides[0].part].matrix, across);
    return vec3_dot(vec3_sub(copies[1], copies[0]), across) /
           sn_max(vec3_dot(across, across), FLT_MIN);
}

static float half_angle(quat swing) { return atan2f(vec3_length(quat_vector(swing)), swing.w); }

static uint32_t count_steps(const sinew_patcher *patcher, const sn_patch_cut *cut) {
    const sn_patch_hinge *hinge = &patcher->pose.hinges[cut->boundary];
    if (cut->capacity == 0 || hinge->sides[0].reach == 0)
        return 0;
    float chord = opening(patcher, cut) / hinge->spacing;
    if (!(chord > LEAST_OPENING))
        return 0;
    float half = sn_max(half_angle(hinge->swing), 1e-3f);
    return (uint32_t)sn_clamp(floorf(chord * half / sinf(half) + 0.5f), 1, (float)cut->capacity);
}

void sn_patch_cut_levers(const sinew_patcher *patcher, const sn_patch_cut *cut, vec3 levers[2]) {
    const sn_patch_hinge *hinge = &patcher->pose.hinges[cut->boundary];
    vec3 lever = vec3_sub(patcher->mesh.sites[cut->site].rest, hinge->sides[0].pivot);
    levers[0] = quat_rotate(hinge->parent_twist, vec3_reject(lever, cut->across));
    levers[1] = quat_rotate(hinge->swing, levers[0]);
}

/* The boundary point turns about the joint by QLERP. The arc keeps that bulge, but runs between the
   two copies as they are, which other boundaries may have moved. */
static void place_arc(const sinew_patcher *patcher, const sn_patch_cut *cut, uint32_t steps) {
    const sn_patch_hinge *hinge = &patcher->pose.hinges[cut->boundary];
    affine matrix = patcher->pose.parts[hinge->sides[0].part].matrix;
    quat swing = hinge->swing;
    vec3 *points = &patcher->work.positions[cut->site];
    vec3 levers[2];
    sn_patch_cut_levers(patcher, cut, levers);
    vec3 start = levers[0], end = levers[1];
    float scale =
        sn_clamp(opening(patcher, cut) / sn_max(vec3_distance(start, end), FLT_MIN), 0, 2);
    float half = sn_max(half_angle(swing), 1e-3f);
    for (uint32_t k = 1; k < steps; k++) {
        float t = (float)k / (float)steps;
        /* These shares, in place of 1 - t and t, space the points evenly. */
        float from = sinf((1 - t) * half), to = sinf(t * half);
        quat turn = quat_scale(swing, to);
        turn.w += from;
        vec3 bulge = vec3_sub(quat_rotate(quat_unit(turn), start), vec3_lerp(start, end, t));
        points[k + 1] = vec3_add_scaled(vec3_lerp(points[0], points[1], t),
                                        affine_vector(matrix, bulge), scale);
    }
}

void sn_patch_place_arcs(sinew_patcher *patcher) {
    for (uint32_t c = 0; c < patcher->mesh.cut_count; c++) {
        const sn_patch_cut *cut = &patcher->mesh.cuts[c];
        vec3 *copies = &patcher->work.positions[cut->site];
        if (patcher->work.steps[c] == 0)
            copies[0] = copies[1] = vec3_lerp(copies[0], copies[1], 0.5f);
        else if (patcher->work.steps[c] > 1)
            place_arc(patcher, cut, patcher->work.steps[c]);
    }
}

static void classify_cut(const sn_patch_cut *cut, uint32_t steps, uint8_t *sets) {
    if (steps > 0)
        sets[0] = SINEW_PATCH_OPENING;
    else if (sets[0] == SINEW_PATCH_REAR || sets[1] == SINEW_PATCH_REAR)
        sets[0] = SINEW_PATCH_IN_BETWEEN;
    for (uint32_t k = 1; k < sn_patch_cut_site_count(cut); k++)
        sets[k] = k > steps ? SINEW_PATCH_UNUSED : k == 1 ? SINEW_PATCH_OPENING : SINEW_PATCH_FRONT;
}

void sn_patch_add_vertices(sinew_patcher *patcher) {
    for (uint32_t c = 0; c < patcher->mesh.cut_count; c++) {
        const sn_patch_cut *cut = &patcher->mesh.cuts[c];
        patcher->work.steps[c] = count_steps(patcher, cut);
        classify_cut(cut, patcher->work.steps[c], &patcher->work.sets[cut->site]);
    }
    sn_patch_place_arcs(patcher);
}
