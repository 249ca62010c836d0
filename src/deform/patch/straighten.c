/*
 * Moves the boundaries of a segmentation to where they bend best: along a smooth line, and through
 * the joint. Each kink in a boundary would become a ridge across the front patch.
 */
#include "deform/patch/prepare.h"

#include "geometry/primitives.h"

/* In radii of the boundary, if it goes round its joint; a shorter one moves less. */
static const float BLUR = 1.0f, FARTHEST_SHIFT = 0.35f, FARTHEST_CHANGE = 0.7f;
enum { MOST_SAMPLES = 96 };

typedef struct sample {
    vec3 middle, across;
    float length;
} sample;

typedef struct straightener {
    const sn_patch_body *body;
    sn_groups part_places;
    bool *is_on_edge; /* of an edge that a boundary crosses, which may be long */
    float *nearest;   /* each place's distance to the boundary that has decided its part */
    uint32_t *parts;
    float *margins;

    sample samples[MOST_SAMPLES];
    uint32_t sample_count;
} straightener;

static box3 take_samples(straightener *work, const sn_patch_outline *outline, uint32_t b) {
    const sn_groups *stretches = &outline->boundary_stretches;
    uint32_t stride = (stretches->first[b + 1] - stretches->first[b]) / MOST_SAMPLES + 1;
    box3 bounds = box3_empty();
    work->sample_count = 0;
    for (uint32_t i = stretches->first[b]; i < stretches->first[b + 1]; i += stride) {
        const sn_patch_stretch *stretch = &outline->stretches[stretches->items[i]];
        vec3 from = outline->crossings[stretch->crossings[0]].position;
        vec3 to = outline->crossings[stretch->crossings[1]].position;
        float length = sn_max(vec3_distance(from, to) / outline->boundaries[b].length, 1e-6f);
        work->samples[work->sample_count++] =
            (sample){vec3_lerp(from, to, 0.5f), stretch->across, length};
        bounds = box3_include(box3_include(bounds, from), to);
    }
    return bounds;
}

/* How far `point` lies on the child's side of the plane that fits the boundary near it. */
static float height_above(const straightener *work, vec3 point, float radius, float *distance) {
    vec3 offset = {0, 0, 0}, across = {0, 0, 0};
    float total = 0, least = INFINITY;
    for (uint32_t i = 0; i < work->sample_count; i++) {
        const sample *near = &work->samples[i];
        float squared = vec3_distance_squared(point, near->middle);
        float nearness = 1 / (1 + squared / sn_square(BLUR * radius));
        float weight = near->length * nearness * nearness * nearness;
        offset = vec3_add_scaled(offset, vec3_sub(point, near->middle), weight);
        across = vec3_add_scaled(across, near->across, weight);
        total += weight;
        least = sn_min(least, squared);
    }
    *distance = sqrtf(least);
    return total > 0 ? vec3_dot(offset, vec3_unit(across)) / total : 0;
}

static void straighten_boundary(straightener *work, const sn_patch_boundary *boundary,
                                box3 bounds) {
    float radius = boundary->radius;
    float freedom = radius * sn_square(sn_min(boundary->length / (2 * SN_PI * radius), 1));
    float shift =
        sn_clamp(vec3_dot(vec3_sub(boundary->pivot, boundary->centroid), boundary->normal),
                 -FARTHEST_SHIFT * freedom, FARTHEST_SHIFT * freedom);
    for (int side = 0; side < 2; side++) {
        const uint32_t *first = &work->part_places.first[boundary->parts[side]];
        for (uint32_t i = first[0]; i < first[1]; i++) {
            uint32_t p = work->part_places.items[i];
            vec3 point = work->body->positions[p];
            if (!work->is_on_edge[p] && box3_distance_squared(bounds, point) > sn_square(radius))
                continue;
            float distance, height = height_above(work, point, radius, &distance) - shift;
            if (distance >= work->nearest[p])
                continue;
            work->nearest[p] = distance;
            bool may_change = boundary->is_hinge && distance < FARTHEST_CHANGE * freedom;
            int new_side = may_change ? height > 0 : side;
            work->parts[p] = boundary->parts[new_side];
            work->margins[p] = boundary->is_hinge && new_side == (height > 0) ? fabsf(height) : -1;
        }
    }
}

void sn_patch_straighten(sn_job *job, sn_patch_body *body) {
    uint32_t count = body->place_count;
    float *margins = SN_NEW(job, float, count);
    sn_mark mark = sn_scratch_mark(job);
    sn_patch_outline outline = sn_patch_trace(job, body);
    sn_patch_survey(job, body, &outline);
    straightener work = {
        .body = body,
        .part_places = sn_group_by(job, body->parts, count, (uint32_t)body->skeleton->joint_count),
        .is_on_edge = SN_NEW(job, bool, count),
        .nearest = SN_NEW(job, float, count),
        .parts = body->parts,
        .margins = margins};
    for (uint32_t p = 0; p < count; p++) {
        work.nearest[p] = INFINITY;
        margins[p] = -1;
    }
    for (uint32_t c = 0; c < outline.crossing_count; c++)
        for (int end = 0; end < 2 && outline.crossings[c].ends[end] != SN_NONE; end++)
            work.is_on_edge[outline.crossings[c].ends[end]] = true;
    for (uint32_t b = 0; b < outline.boundary_count; b++)
        straighten_boundary(&work, &outline.boundaries[b], take_samples(&work, &outline, b));
    body->margins = margins;
    sn_release(job, mark);
}
