/* Measures the boundaries, and decides which joints can be patched. */
#include "deform/patch/prepare.h"

#include "geometry/eigen.h"
#include "geometry/primitives.h"
#include <stdlib.h>

/* In radii of a boundary. */
static const float DIRECTION_BLUR = 0.8f, TAPER = 0.7f, WIDEST_SPACING = 0.3f;
/* A hinge's boundary is crossed in one direction, more or less, and passes by its joint. */
static const float LEAST_COHERENCE = 0.4f, FARTHEST_PLANE = 0.8f;
enum { MOST_SAMPLES = 128 }; /* of one boundary, where each meets all others */

/* One boundary's stretches. */
typedef struct line {
    uint32_t count;
    sn_patch_stretch **stretches;
    vec3 *middles;
    float *lengths;
} line;

static int compare_floats(const void *a, const void *b) {
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

float sn_patch_median(float *values, size_t count) {
    if (count == 0)
        return 0;
    qsort(values, count, sizeof *values, compare_floats);
    return values[count / 2];
}

static line gather_line(sn_job *job, const sn_patch_body *body, sn_patch_outline *outline,
                        uint32_t boundary) {
    const uint32_t *first = &outline->boundary_stretches.first[boundary];
    uint32_t count = first[1] - first[0];
    line all = {count, SN_NEW(job, sn_patch_stretch *, count), SN_NEW(job, vec3, count),
                SN_NEW(job, float, count)};
    for (uint32_t i = 0; i < count; i++) {
        sn_patch_stretch *stretch =
            &outline->stretches[outline->boundary_stretches.items[first[0] + i]];
        vec3 from = outline->crossings[stretch->crossings[0]].position;
        vec3 to = outline->crossings[stretch->crossings[1]].position;
        vec3 normal =
            sn_face_normal(body->positions, &body->triangles[3 * (size_t)stretch->triangle]);
        stretch->across = vec3_unit(vec3_cross(vec3_direction(from, to), vec3_unit(normal)));
        all.stretches[i] = stretch;
        all.middles[i] = vec3_lerp(from, to, 0.5f);
        all.lengths[i] = sn_max(vec3_distance(from, to), 1e-15f);
    }
    return all;
}

static void fit_plane(const line *all, sn_patch_boundary *boundary) {
    vec3 across = {0, 0, 0};
    float distance = 0;
    boundary->length = 0;
    for (uint32_t i = 0; i < all->count; i++) {
        across = vec3_add_scaled(across, all->stretches[i]->across, all->lengths[i]);
        distance += vec3_distance(all->middles[i], boundary->pivot) * all->lengths[i];
        boundary->length += all->lengths[i];
    }
    across = vec3_scale(across, 1 / boundary->length);
    boundary->radius = sn_max(distance / boundary->length, 1e-15f);

    /* A short line lies in many planes, of which the one that it is crossed through is wanted. */
    vec3 fitted =
        sn_principal_axes(all->middles, all->lengths, all->count, &boundary->centroid).axes[2];
    vec3 crossing = vec3_unit_or(across, fitted);
    float agreement = vec3_dot(fitted, crossing);
    boundary->normal =
        fabsf(agreement) < 0.7f ? crossing : vec3_scale(fitted, agreement < 0 ? -1.f : 1.f);
    float offset = vec3_dot(vec3_sub(boundary->pivot, boundary->centroid), boundary->normal);
    boundary->is_hinge = vec3_length(across) >= LEAST_COHERENCE &&
                         fabsf(offset) <= FARTHEST_PLANE * boundary->radius;
}

static void blur_directions(sn_job *job, const line *all, const sn_patch_boundary *boundary) {
    vec3 *sums = SN_NEW(job, vec3, all->count);
    uint32_t stride = all->count / MOST_SAMPLES + 1;
    float width = sn_square(DIRECTION_BLUR * boundary->radius);
    for (uint32_t i = 0; i < all->count; i++)
        for (uint32_t j = 0; j < all->count; j += stride) {
            float nearness = 1 - vec3_distance_squared(all->middles[i], all->middles[j]) / width;
            if (nearness > 0)
                sums[i] = vec3_add_scaled(sums[i], all->stretches[j]->across,
                                          sn_square(nearness) * all->lengths[j]);
        }
    /* Leaning on the plane keeps the hem of a sleeve, say, from folding the wrong way. */
    for (uint32_t i = 0; i < all->count; i++)
        all->stretches[i]->across =
            vec3_unit_or(vec3_add(vec3_unit(sums[i]), boundary->normal), boundary->normal);
}

/* A patch tapers to a point where it ends against another, so that no hole opens between them. */
static void taper(sn_job *job, const sn_patch_outline *outline, const line *all, float radius) {
    SN_ARRAY(vec3) junctions = {0};
    for (uint32_t i = 0; i < all->count; i++)
        for (int end = 0; end < 2; end++) {
            const sn_patch_crossing *at = &outline->crossings[all->stretches[i]->crossings[end]];
            if (at->boundary != all->stretches[i]->boundary && at->ends[0] == SN_NONE &&
                junctions.count < MOST_SAMPLES)
                SN_PUSH(job, junctions, at->position);
        }
    for (uint32_t i = 0; i < all->count; i++) {
        float nearest = INFINITY;
        for (size_t j = 0; j < junctions.count; j++)
            nearest = sn_min(nearest, vec3_distance(all->middles[i], junctions.items[j]));
        bool is_repeat = all->stretches[i] >= outline->stretches + outline->stretch_count;
        all->stretches[i]->openness = is_repeat ? 0 : sn_smoothstep(0, TAPER * radius, nearest);
    }
}

static float median_edge(sn_job *job, const sn_patch_body *body, const line *all) {
    float *lengths = SN_NEW(job, float, 3 * (size_t)all->count);
    for (size_t i = 0; i < 3 * (size_t)all->count; i++) {
        const uint32_t *places = &body->triangles[3 * (size_t)all->stretches[i / 3]->triangle];
        lengths[i] =
            vec3_distance(body->positions[places[i % 3]], body->positions[places[(i + 1) % 3]]);
    }
    return sn_patch_median(lengths, 3 * (size_t)all->count);
}

uint32_t *sn_patch_main_boundaries(sn_job *job, const sn_patch_boundary *boundaries, uint32_t count,
                                   int joint_count) {
    uint32_t *longest = SN_NEW(job, uint32_t, joint_count);
    for (int j = 0; j < joint_count; j++)
        longest[j] = SN_NONE;
    for (uint32_t b = 0; b < count; b++) {
        uint32_t *so_far = &longest[boundaries[b].joint];
        if (*so_far == SN_NONE || boundaries[b].length > boundaries[*so_far].length)
            *so_far = b;
    }
    return longest;
}

void sn_patch_survey(sn_job *job, const sn_patch_body *body, sn_patch_outline *outline) {
    for (uint32_t b = 0; b < outline->boundary_count; b++) {
        sn_patch_boundary *boundary = &outline->boundaries[b];
        sn_mark mark = sn_scratch_mark(job);
        line all = gather_line(job, body, outline, b);
        fit_plane(&all, boundary);
        blur_directions(job, &all, boundary);
        taper(job, outline, &all, boundary->radius);
        boundary->spacing = sn_clamp(median_edge(job, body, &all), 1e-3f * boundary->radius,
                                     WIDEST_SPACING * boundary->radius);
        sn_release(job, mark);
    }
}
