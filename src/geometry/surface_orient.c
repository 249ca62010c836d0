/*
 * Turns triangles to agree with their neighbours and to face outward. The file has the last word
 * wherever the shape leaves a doubt, as it does for a lining or the inside of a mouth.
 * The rays follow Takayama, Jacobson, Kavan and Sorkine-Hornung, A simple method for correcting
 * facet orientations in polygon meshes based on ray casting, 2014.
 */
#include "geometry/surface_draft.h"

/* Thousands of patches are hair or scales, for which a few rays do. */
enum { RAYS_A_PATCH = 48, MANY_PATCHES = 1000, FEW_RAYS = 4 };
/* A ray that gets this many spans away has reached the open air. */
static const float OPEN_AIR = 2;
/* Of roundness: a hat has more than the first, and under the second the sign is only rounding. */
static const double CUPPED = 0.02, PRESSED_FLAT = 1e-5;

typedef struct patch_shape {
    vec3 origin; /* any point of it, against rounding */
    double area, volume;
    double normal[3], moment[3]; /* sums by area, of the normals and of the centres */
    double flipped_area;
    uint32_t size;
    bool has_border;
} patch_shape;

static patch_shape *measure_patches(sn_job *job, const sn_draft *draft, sn_patches patches,
                                    const bool *flipped) {
    patch_shape *shapes = SN_NEW(job, patch_shape, patches.count);
    for (uint32_t t = 0; t < draft->triangle_count; t++) {
        const uint32_t *v = &draft->triangles[3 * (size_t)t];
        patch_shape *shape = &shapes[patches.of_triangle[t]];
        if (shape->size++ == 0)
            shape->origin = draft->positions[v[0]];
        vec3 normal = vec3_scale(sn_face_normal(draft->positions, v), flipped[t] ? -0.5f : 0.5f);
        vec3 centre = vec3_sub(sn_face_centre(draft->positions, v), shape->origin);
        float area = vec3_length(normal);
        shape->area += area;
        shape->flipped_area += flipped[t] ? area : 0;
        shape->volume += vec3_dot(centre, normal) / 3;
        for (int k = 0; k < 3; k++) {
            shape->normal[k] += vec3_at(normal, k);
            shape->moment[k] += vec3_at(centre, k) * area;
            shape->has_border |= draft->rings[3 * t + k] == 3 * t + k;
        }
    }
    /* An open patch's volume depends on where it is seen from: take its centre. */
    for (patch_shape *shape = shapes; shape < shapes + patches.count; shape++)
        for (int k = 0; k < 3 && shape->area > 0; k++)
            shape->volume -= shape->moment[k] / shape->area * shape->normal[k] / 3;
    return shapes;
}

/* 0.094 for a ball, and negative if the patch is inside out. */
static double roundness(const patch_shape *shape) {
    return shape->volume / (shape->area * sqrt(shape->area) + DBL_MIN);
}

static bool is_closed(const patch_shape *shape) {
    const double *n = shape->normal;
    return !shape->has_border && sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]) < shape->area / 2 &&
           fabs(roundness(shape)) > PRESSED_FLAT;
}

static bool has_clash(const sn_draft *draft) {
    for (uint32_t side = 0; side < 3 * draft->triangle_count; side++) {
        uint32_t other = draft->rings[side];
        if (other < side && draft->triangles[other] == draft->triangles[side] &&
            draft->rings[other] == side)
            return true;
    }
    return false;
}

/* Marks the triangles that must turn to agree with the first of their patch. */
static void spread_orientation(sn_job *job, const sn_draft *draft, bool *flipped) {
    bool *is_reached = SN_NEW(job, bool, draft->triangle_count);
    uint32_t *queue = SN_NEW(job, uint32_t, draft->triangle_count);
    for (uint32_t seed = 0, next = 0, end = 0; seed < draft->triangle_count; seed++) {
        if (!is_reached[seed])
            queue[end++] = seed;
        is_reached[seed] = true;
        for (; next < end; next++)
            for (uint32_t side = 3 * queue[next]; side < 3 * queue[next] + 3; side++) {
                uint32_t twin = sn_twin_side(draft->rings, side);
                if (twin == SN_NONE || is_reached[twin / 3])
                    continue;
                bool clashes = draft->triangles[twin] == draft->triangles[side];
                flipped[twin / 3] = flipped[side / 3] != clashes;
                is_reached[twin / 3] = true;
                queue[end++] = twin / 3;
            }
    }
}

void sn_orient_patches(sn_job *job, sn_draft *draft) {
    sn_draft_rings(job, draft);
    sn_mark mark = sn_scratch_mark(job);
    bool *flipped = SN_NEW(job, bool, draft->triangle_count);
    if (has_clash(draft))
        spread_orientation(job, draft, flipped);
    sn_patches patches = sn_draft_patches(job, draft);
    const patch_shape *shapes = measure_patches(job, draft, patches, flipped);
    bool *turns = SN_NEW(job, bool, patches.count);
    for (uint32_t p = 0; p < patches.count; p++)
        turns[p] = is_closed(&shapes[p]) ? shapes[p].volume < 0
                                         : shapes[p].flipped_area > 0.501 * shapes[p].area;
    for (uint32_t t = 0; t < draft->triangle_count; t++)
        flipped[t] ^= turns[patches.of_triangle[t]];
    sn_draft_flip(job, draft, flipped);
    sn_release(job, mark);
}

/* The areas of the sampled triangles: all, and those that see the open air from each side. */
typedef struct patch_view {
    uint32_t passed;
    float sampled, front, back;
} patch_view;

static void look_out(const sn_draft *draft, const sn_triangle_tree *tree, const uint32_t *v,
                     float reach, patch_view *view) {
    vec3 centre = sn_face_centre(draft->positions, v);
    vec3 normal = vec3_unit(sn_face_normal(draft->positions, v));
    float area = sn_face_area(draft->positions, v);
    view->sampled += area;
    for (int is_back = 0; is_back < 2; is_back++) {
        vec3 outside = vec3_add_scaled(centre, normal, is_back ? -reach : reach);
        if (sn_segment_is_clear(tree, centre, outside, NULL))
            *(is_back ? &view->back : &view->front) += area;
    }
}

static bool is_inside_out(const patch_shape *shape, const patch_view *view) {
    if (roundness(shape) < -CUPPED && view->back > view->sampled / 2 &&
        view->back >= 0.9f * view->front)
        return true;
    return view->back > 3 * view->front && view->back > 0.3f * view->sampled;
}

bool sn_turn_outward(sn_job *job, sn_draft *draft, const sn_triangle_tree *tree) {
    sn_draft_rings(job, draft);
    sn_mark mark = sn_scratch_mark(job);
    bool *flipped = SN_NEW(job, bool, draft->triangle_count), any = false;
    sn_patches patches = sn_draft_patches(job, draft);
    const patch_shape *shapes = measure_patches(job, draft, patches, flipped);
    patch_view *views = SN_NEW(job, patch_view, patches.count);
    uint32_t most_rays = patches.count > MANY_PATCHES ? FEW_RAYS : RAYS_A_PATCH;
    float reach = OPEN_AIR * sn_draft_span(draft);
    for (size_t t = 0; t < draft->triangle_count; t++) {
        uint32_t p = patches.of_triangle[t], stride = shapes[p].size / most_rays + 1;
        if (!is_closed(&shapes[p]) && views[p].passed++ % stride == 0)
            look_out(draft, tree, &draft->triangles[3 * t], reach, &views[p]);
    }
    for (size_t t = 0; t < draft->triangle_count; t++) {
        flipped[t] = is_inside_out(&shapes[patches.of_triangle[t]], &views[patches.of_triangle[t]]);
        any |= flipped[t];
    }
    sn_draft_flip(job, draft, flipped);
    sn_release(job, mark);
    return any;
}
