/*
 * Moves each site with its part, and removes it where it overlaps the next part (section 6.1). A
 * removed site's successor lies on the rear arc of its triplet, and inherits its triangles and UVs.
 *
 * The gap between the two copies of a boundary point has three causes. Twist, and any slide of the
 * parts along each other, are spread over a band to both sides. What is left is straight across the
 * boundary: an opening, for the front patch, or an overlap, for the rear one.
 */
#include "deform/patch/patcher.h"

/* In radii of the boundary. */
static const float VISIBLE_BLEND = 0.03f, LEAST_CREASE = 1e-3f;
/* Bounds on how deep vertices are removed, in depths of the intersection of the two surfaces. A box
   alone would take too little where it is tight, and a whole limb at a right angle. */
static const float LEAST_REMOVAL = 1.4f, MOST_REMOVAL = 2;

/* A link in a pose, in the space where its part is at rest. */
typedef struct triplet {
    vec3 foot, inward;
    vec3 across;   /* unit: from this part to the other, halfway between the two */
    vec3 outward;  /* the mean of the two parts' inward directions */
    float opening; /* across; negative for an overlap */
} triplet;

/* How far along `inward` the surface stays inside the other part's oriented box, and beyond its
   joint boundary plane. */
static float overlap_depth(const sn_patch_side *side, vec3 foot, vec3 inward) {
    float depth = FLT_MAX, leaving = -vec3_dot(side->plane_normal, inward);
    if (leaving > 1e-6f)
        depth = (vec3_dot(side->plane_normal, foot) - side->plane_offset) / leaving;
    vec3 start = affine_point(side->to_box, foot), step = affine_vector(side->to_box, inward);
    for (int axis = 0; axis < 3; axis++) {
        float at = vec3_at(start, axis), speed = vec3_at(step, axis);
        float room = sn_max(1 - (speed < 0 ? -at : at), 0.01f);
        depth = sn_min(depth, room / sn_max(fabsf(speed), 1e-20f));
    }
    return depth;
}

/* Whether the site at `depth` is removed; if so, `move` leads from it to its successor. */
static bool fold(const sn_patch_side *side, const triplet *at, sn_patch_arc_shape shape,
                 float depth, vec3 *move) {
    float approach = sn_max(-vec3_dot(at->inward, at->across), 0.05f);
    float crease = sn_min(-at->opening / 2 / approach, side->reach / LEAST_REMOVAL);
    if (!(depth < MOST_REMOVAL * crease) || crease < LEAST_CREASE * side->radius)
        return false;
    float removal = sn_clamp(overlap_depth(side, at->foot, at->inward), LEAST_REMOVAL * crease,
                             sn_min(MOST_REMOVAL * crease, side->reach));
    if (!(depth < removal))
        return false;
    vec3 in_between = vec3_scale(at->across, at->opening / 2);
    vec3 shoulder = vec3_add_scaled(in_between, at->outward, shape.shoulder * crease);
    vec3 apex = vec3_add_scaled(in_between, at->outward, shape.apex * crease);
    vec3 replaced = vec3_scale(at->inward, removal);
    float weight = (removal / crease - shape.shoulder) / (shape.shoulder - shape.apex);
    *move = vec3_add_scaled(sn_patch_half_arc(shoulder, apex, replaced, weight, depth / removal),
                            at->inward, -depth);
    return true;
}

static float band_share(const sn_patch_side *side, float depth, float width) {
    width = sn_min(width * side->radius, side->reach);
    return depth < width ? sn_patch_fade(depth / width) : 0;
}

/* Widens the limb's section about the joint, in a direction that both copies agree on. */
static inline vec3 swell(const sn_patch_side *side, vec3 foot, vec3 inward, float depth) {
    float x = depth / side->swell_reach;
    vec3 lever = vec3_reject(vec3_sub(foot, side->pivot), inward);
    lever = vec3_lerp(lever, affine_vector(side->to_other, lever), sn_patch_fade(x) / 2);
    return vec3_scale(lever, sn_square(1 - x * x));
}

/* What one link does to its site. */
typedef struct effect {
    vec3 move, swell;
    uint8_t set;
} effect;

static effect follow_link(const sn_patch_side *side, const sn_patch_link *link, vec3 rest,
                          sn_patch_arc_shape shape) {
    triplet at = {.foot = link->foot, .inward = link->inward};
    vec3 blend = {0, 0, 0};
    float share = band_share(side, link->depth, sn_patch_twist_band(2 * side->twist));
    if (share > 0) {
        quat twist = quat_about(side->twist_axis, side->twist * share);
        vec3 lever = vec3_sub(rest, side->pivot);
        blend = vec3_sub(quat_rotate(twist, lever), lever);
        at.foot = vec3_add(side->pivot, quat_rotate(twist, vec3_sub(at.foot, side->pivot)));
        at.inward = quat_rotate(twist, at.inward);
    }
    vec3 other_inward = vec3_negate(affine_vector(side->to_other, at.inward));
    vec3 gap = vec3_sub(affine_point(side->to_other, at.foot), at.foot);
    at.across = vec3_direction(at.inward, other_inward);
    at.outward = vec3_lerp(at.inward, other_inward, 0.5f);
    at.opening = side->is_hinge ? vec3_dot(gap, at.across) : 0;
    at.opening *= at.opening > 0 ? link->openness : 1;

    vec3 slide = vec3_add_scaled(gap, at.across, -at.opening);
    share = band_share(side, link->depth,
                       sn_patch_slide_band(2 * side->share * vec3_length(slide) / side->radius));
    blend = vec3_add_scaled(blend, slide, share * side->share);
    effect made = {.move = blend, .set = SINEW_PATCH_RIGID};
    if (vec3_dot(blend, blend) > sn_square(VISIBLE_BLEND * side->radius))
        made.set = SINEW_PATCH_BLENDED;
    if (side->is_hinge)
        made.swell = swell(side, at.foot, at.inward, link->depth);
    vec3 to_arc;
    if (fold(side, &at, shape, link->depth, &to_arc)) {
        made.move = vec3_add(blend, to_arc);
        made.set = SINEW_PATCH_REAR;
    }
    return made;
}

static void place_rigidly(const sinew_patcher *patcher, uint32_t s) {
    const sn_patch_site *site = &patcher->mesh.sites[s];
    const sn_patch_work *work = &patcher->work;
    const sn_patch_placement *part = &patcher->pose.parts[site->part];
    work->positions[s] = work->rigid[s] = affine_point(part->matrix, site->rest);
    work->bends[s] = (sn_patch_bend){.normal = sn_patch_place_normal(part, site->normal)};
    work->is_bent[s] = false;
    work->moved[s] = site->cut != SN_NONE;
    work->sets[s] = SINEW_PATCH_RIGID;
}

/* A site of any part moves as the joint's own part on its side would. */
static void follow_side(const sinew_patcher *patcher, uint32_t number, sn_patch_arc_shape shape) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const sn_patch_work *work = &patcher->work;
    const sn_patch_side side = *sn_patch_side_of(patcher, number);
    const affine matrix = patcher->pose.parts[side.part].matrix;
    uint32_t l = mesh->first_links[number];
    for (uint32_t end = sn_patch_links_within(mesh, number, side.reach); l < end; l++) {
        uint32_t s = mesh->links[l].site;
        effect made = follow_link(&side, &mesh->links[l], mesh->sites[s].rest, shape);
        vec3 move = work->moves[l] = affine_vector(matrix, made.move);
        work->swells[l] = affine_vector(matrix, made.swell);
        work->positions[s] = vec3_add(work->positions[s], move);
        work->moved[s] |= vec3_dot(move, move) > 0;
        if (work->sets[s] != SINEW_PATCH_REAR && made.set != SINEW_PATCH_RIGID)
            work->sets[s] = made.set;
    }
    for (uint32_t end = sn_patch_links_within(mesh, number, side.swell_reach); l < end; l++) {
        const sn_patch_link *link = &mesh->links[l];
        work->moves[l] = (vec3){0, 0, 0};
        work->swells[l] =
            affine_vector(matrix, swell(&side, link->foot, link->inward, link->depth));
    }
}

void sn_patch_classify(sinew_patcher *patcher) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    for (uint32_t s = 0; s < mesh->place_count; s++)
        place_rigidly(patcher, s);
    for (uint32_t i = 0; i < 2 * mesh->cut_count; i++)
        place_rigidly(patcher, mesh->cuts[i / 2].site + i % 2);
    for (uint32_t side = 0; side < 2 * mesh->boundary_count; side++)
        follow_side(patcher, side, sn_patch_arc_shape_of(patcher->options.arc));
}
