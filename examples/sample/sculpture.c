#include "sample/sculpture.h"

#include <stdio.h>

#define SOLE_ROUNDING 0.012f
#define THINNEST 0.85f /* a radius in cells; a thinner lump could slip through the grid */

static float lens_shrink(const sample_lens *lens, float along) {
    return sn_lerp(1, 1 / lens->power, sn_min(along / lens->length, 1));
}

/* From grid space to model space. Lengths there are `*shrink` times as long. */
static vec3 through_lens(const sample_lens *lens, vec3 point, float *shrink) {
    vec3 offset = vec3_sub(point, lens->start);
    float along = vec3_dot(offset, lens->axis);
    *shrink = 1;
    if (lens->power == 0 || along <= 0)
        return point;
    *shrink = lens_shrink(lens, along);
    float lag = sn_min(along, lens->length) * (1 - *shrink) / 2;
    return vec3_add_scaled(vec3_add_scaled(lens->start, offset, *shrink), lens->axis, lag);
}

/* No point of grid space lies further from the lens's start than its full power puts it. */
static void include_ball(sample_limb *limb, vec3 centre, float radius) {
    const sample_lens *lens = &limb->lens;
    vec3 offset = vec3_sub(centre, lens->start);
    bool enlarged = lens->power > 0 && vec3_dot(offset, lens->axis) > -radius;
    float powers[] = {1, enlarged ? lens->power : 1};
    for (int i = 0; i < 2; i++)
        for (int sign = -1; sign <= 1; sign += 2) {
            vec3 corner = vec3_add_scaled(offset, (vec3){1, 1, 1}, (float)sign * radius);
            limb->bounds =
                box3_include(limb->bounds, vec3_add_scaled(lens->start, corner, powers[i]));
        }
}

void sample_begin_limb(sample_sculpture *body, float melt, sample_lens lens) {
    body->limbs[body->limb_count++] =
        (sample_limb){.melt = melt, .lens = lens, .bounds = box3_empty()};
}

/* The radius, or as much more as a coarse grid needs at that point of the last limb. */
static float thick_enough(const sample_sculpture *body, vec3 point, float radius) {
    const sample_lens *lens = &body->limbs[body->limb_count - 1].lens;
    float along = vec3_dot(vec3_sub(point, lens->start), lens->axis);
    float shrink = lens->power > 0 && along > 0 ? lens_shrink(lens, along) : 1;
    return sn_max(radius, THINNEST * shrink * body->cell / body->detail);
}

static void add_lump(sample_sculpture *body, sample_lump lump) {
    sample_limb *limb = &body->limbs[body->limb_count - 1];
    limb->lumps[limb->lump_count++] = lump;
    include_ball(limb, lump.from, lump.from_radius + lump.melt / 4);
    include_ball(limb, lump.to, lump.to_radius + lump.melt / 4);
}

void sample_add_cone(sample_sculpture *body, vec3 from, vec3 to, float from_radius, float to_radius,
                     float melt, uint32_t color) {
    add_lump(body, (sample_lump){from,
                                 to,
                                 {0, 0, 0},
                                 thick_enough(body, from, from_radius),
                                 thick_enough(body, to, to_radius),
                                 melt,
                                 color});
}

void sample_add_egg(sample_sculpture *body, vec3 centre, vec3 radii, float melt, uint32_t color) {
    float longest = sn_max(radii.x, sn_max(radii.y, radii.z));
    add_lump(body, (sample_lump){centre, centre, radii, longest, longest, melt, color});
}

int sample_add_bone(sample_sculpture *body, const char *name, int parent, vec3 head, vec3 tail,
                    vec3 flex) {
    sample_bone *bone = &body->bones[body->bone_count];
    *bone = (sample_bone){.parent = parent, .head = head, .tail = tail, .flex = flex};
    snprintf(bone->name, sizeof bone->name, "%s", name);
    return body->bone_count++;
}

static float lump_distance(const sample_lump *lump, vec3 point) {
    if (lump->radii.x == 0) {
        float t = sn_clamp(sn_projection(point, lump->from, lump->to), 0, 1);
        return vec3_distance(point, vec3_lerp(lump->from, lump->to, t)) -
               sn_lerp(lump->from_radius, lump->to_radius, t);
    }
    /* The ellipsoid's equation over the length of its gradient. */
    vec3 inverse = {1 / lump->radii.x, 1 / lump->radii.y, 1 / lump->radii.z};
    vec3 scaled = vec3_mul(vec3_sub(point, lump->from), inverse);
    float level = vec3_length(scaled), slope = vec3_length(vec3_mul(scaled, inverse));
    return slope > 0 ? level * (level - 1) / slope : -lump->from_radius;
}

/* The smaller of two distances, rounded off where they differ by less than `width`. */
static float melted(float a, float b, float width) {
    float overlap = sn_max(width - fabsf(a - b), 0);
    return sn_min(a, b) - (overlap > 0 ? overlap * overlap / (4 * width) : 0);
}

/* In model space. */
static float limb_distance(const sample_limb *limb, vec3 point) {
    float distance = FLT_MAX;
    for (int i = 0; i < limb->lump_count; i++)
        distance = melted(distance, lump_distance(&limb->lumps[i], point), limb->lumps[i].melt);
    return distance;
}

void sample_add_bead(sample_sculpture *body, sample_bead bead, float lift) {
    const int steps = 24;
    bead.centre.z = body->limbs[0].bounds.high.z;
    for (int step = 0; step < steps; step++)
        bead.centre.z -= limb_distance(&body->limbs[0], bead.centre);
    bead.centre.z += lift;
    body->beads[body->bead_count++] = bead;
}

float sample_distance(const sample_sculpture *body, vec3 point) {
    float distance = FLT_MAX;
    point.x = fabsf(point.x);
    for (int i = 0; i < body->limb_count; i++) {
        const sample_limb *limb = &body->limbs[i];
        vec3 boxed = vec3_min(vec3_max(point, limb->bounds.low), limb->bounds.high);
        if (vec3_distance(point, boxed) > sn_max(distance, 0) + limb->melt)
            continue;
        float shrink;
        vec3 position = through_lens(&limb->lens, point, &shrink);
        distance = melted(distance, limb_distance(limb, position) / shrink, limb->melt);
    }
    return -melted(-distance, point.y, SOLE_ROUNDING); /* the floor flattens the soles */
}

sample_probe sample_probe_at(const sample_sculpture *body, vec3 point) {
    sample_probe probe = {point, 0};
    float least = FLT_MAX, shrink;
    for (int i = 0; i < body->limb_count; i++) {
        const sample_limb *limb = &body->limbs[i];
        vec3 position =
            through_lens(&limb->lens, (vec3){fabsf(point.x), point.y, point.z}, &shrink);
        for (int l = 0; l < limb->lump_count; l++) {
            float distance = lump_distance(&limb->lumps[l], position) / shrink;
            if (distance < least) {
                least = distance;
                probe = (sample_probe){position, limb->lumps[l].color};
            }
        }
    }
    probe.position.x = point.x < 0 ? -probe.position.x : probe.position.x;
    if (probe.color == body->above_hem && probe.position.y < body->hem)
        probe.color = body->below_hem;
    return probe;
}
