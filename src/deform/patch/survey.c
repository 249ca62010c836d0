/* Measures the boundaries and the parts, and decides which joints can be patched. */
#include "deform/patch/prepare.h"

#include "geometry/eigen.h"
#include "geometry/oriented_box.h"
#include "geometry/primitives.h"
#include <stdlib.h>

/* In radii of a boundary. */
static const float DIRECTION_BLUR = 0.8f, TAPER = 0.7f, WIDEST_SPACING = 0.3f;
/* A hinge's boundary is crossed in one direction, more or less, and passes by its joint. */
static const float LEAST_COHERENCE = 0.4f, FARTHEST_PLANE = 0.8f;
static const float LARGEST_BOX_TURN = 0.35f; /* radians */
enum { MOST_SAMPLES = 128 };                 /* of one boundary, where each meets all others */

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

/* Patches taper to a point where three meet, so that no hole opens between them. */
static void taper(sn_job *job, const sn_patch_outline *outline, const line *all, float radius) {
    SN_ARRAY(vec3) junctions = {0};
    for (uint32_t i = 0; i < all->count; i++)
        for (int end = 0; end < 2; end++) {
            const sn_patch_crossing *at = &outline->crossings[all->stretches[i]->crossings[end]];
            if (at->ends[0] == SN_NONE && junctions.count < MOST_SAMPLES)
                SN_PUSH(job, junctions, at->position);
        }
    for (uint32_t i = 0; i < all->count; i++) {
        float nearest = INFINITY;
        for (size_t j = 0; j < junctions.count; j++)
            nearest = sn_min(nearest, vec3_distance(all->middles[i], junctions.items[j]));
        all->stretches[i]->openness = sn_smoothstep(0, TAPER * radius, nearest);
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

/* Toward the child joint or the tail that lies most nearly where the part does. */
static vec3 bone_direction(const sn_patch_body *body, uint32_t joint, vec3 part_centre) {
    const sinew_skeleton *skeleton = body->skeleton;
    vec3 origin = body->rest[joint].origin;
    vec3 toward_part = vec3_direction(origin, part_centre), best = toward_part;
    float closest = 0.7f;
    for (int j = (int)joint; j < skeleton->joint_count; j++) {
        const sn_node *node = &skeleton->joints[j];
        if (j == (int)joint ? !node->has_tail : node->parent != (int)joint)
            continue;
        vec3 end = j == (int)joint ? affine_point(body->rest[j], node->tail) : body->rest[j].origin;
        vec3 direction = vec3_direction(origin, end);
        if (vec3_dot(direction, toward_part) > closest) {
            closest = vec3_dot(direction, toward_part);
            best = direction;
        }
    }
    return best;
}

/* Each box holds its part up to the boundaries, and is refined to lie along the bone. */
static affine *fit_boxes(sn_job *job, const sn_patch_body *body, const sn_patch_outline *outline,
                         vec3 *bones) {
    uint32_t joint_count = (uint32_t)body->skeleton->joint_count;
    size_t count = body->place_count + 2 * (size_t)outline->crossing_count;
    affine *boxes = SN_NEW(job, affine, joint_count);
    sn_mark mark = sn_scratch_mark(job);
    uint32_t *keys = SN_NEW(job, uint32_t, count);
    vec3 *points = SN_NEW(job, vec3, count), *own = SN_NEW(job, vec3, count);
    for (uint32_t p = 0; p < body->place_count; p++) {
        keys[p] = body->parts[p];
        points[p] = body->positions[p];
    }
    for (size_t i = body->place_count; i < count; i++) {
        const sn_patch_crossing *crossing = &outline->crossings[(i - body->place_count) / 2];
        keys[i] = outline->boundaries[crossing->boundary].parts[i % 2];
        points[i] = crossing->position;
    }
    sn_groups parts = sn_group_by(job, keys, count, joint_count);
    for (uint32_t j = 0; j < joint_count; j++) {
        uint32_t size = parts.first[j + 1] - parts.first[j];
        if (size == 0)
            continue;
        for (uint32_t i = 0; i < size; i++)
            own[i] = points[parts.items[parts.first[j] + i]];
        sn_oriented_box box = sn_oriented_box_around(job, own, size);
        bones[j] = bone_direction(body, j, box.centre);
        sn_oriented_box_turn(&box, sn_oriented_box_nearest_axis(&box, bones[j], 0), bones[j], 1,
                             LARGEST_BOX_TURN);
        sn_oriented_box_fit(&box, own, size);
        boxes[j] = sn_oriented_box_to_cube(&box);
    }
    sn_release(job, mark);
    return boxes;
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

static void warn_of_blends(sn_job *job, const sinew_skeleton *skeleton,
                           const sn_patch_outline *outline) {
    const uint32_t *longest = sn_patch_main_boundaries(
        job, outline->boundaries, outline->boundary_count, skeleton->joint_count);
    for (int j = 0; j < skeleton->joint_count; j++) {
        if (longest[j] == SN_NONE || outline->boundaries[longest[j]].is_hinge)
            continue;
        const uint32_t *parts = outline->boundaries[longest[j]].parts;
        sn_warn(job,
                "joint '%s' is blended, not patched: the boundary between its part and that of "
                "'%s' does not go round it",
                skeleton->joints[j].name, skeleton->joints[parts[parts[0] == (uint32_t)j]].name);
    }
}

affine *sn_patch_survey(sn_job *job, const sn_patch_body *body, sn_patch_outline *outline) {
    vec3 *bones = SN_NEW(job, vec3, body->skeleton->joint_count);
    affine *boxes = fit_boxes(job, body, outline, bones);
    for (uint32_t b = 0; b < outline->boundary_count; b++) {
        sn_patch_boundary *boundary = &outline->boundaries[b];
        sn_mark mark = sn_scratch_mark(job);
        line all = gather_line(job, body, outline, b);
        fit_plane(&all, boundary);
        blur_directions(job, &all, boundary);
        taper(job, outline, &all, boundary->radius);
        boundary->spacing = sn_clamp(median_edge(job, body, &all), 1e-3f * boundary->radius,
                                     WIDEST_SPACING * boundary->radius);
        vec3 bone = vec3_unit_or(bones[boundary->joint], boundary->normal);
        boundary->axis = boundary->joint == boundary->parts[1] ? bone : vec3_negate(bone);
        sn_release(job, mark);
    }
    warn_of_blends(job, body->skeleton, outline);
    return boxes;
}
