/*
 * A vertex that lies near the source, and faces the same way, takes the weights there. The others
 * are filled in from those. After Abdrashitov, Raichstat, Monsen and Hill, Robust skin weights
 * transfer via weight inpainting, 2023, with a trust that fades where they have a threshold.
 */
#include "skin/transfer.h"

#include "base/parallel.h"
#include "geometry/primitives.h"
#include "skin/carry.h"
#include "skin/names.h"
#include "skin/spread.h"

enum { VERTICES_A_TASK = 256 };

/* Gaps as shares of the source's size: one that counts as none, one that is trusted no more than
   any greater, and one that no garment has all over. */
static const float SNUG = 1e-4f, LOOSE = 0.05f, APART = 0.25f;
/* The cosines between two normals at which trust begins, and is whole. */
static const float ASKEW = 0.3f, PARALLEL = 0.8f;
/* What is left of the trust in a bad match, for shells that have no better. */
static const float LEAST_TRUST = 1e-4f;
/* Where shells are joined, as much as one more edge. */
static const float JOIN_WEIGHT = 1.f;

typedef struct matching {
    const sn_surface *surface;
    sn_figure body; /* the source, in the surface's space, with only its weighted triangles */
    sn_weights weights;
    const bool *excluded;
    const sn_triangle_tree *tree;
    float size;
    sn_blend *sources;
    float *grips, *gaps;
} matching;

static sn_blend blend_at(const matching *work, uint32_t vertex) {
    sn_blend blend = {0};
    size_t count = (size_t)work->weights.influences;
    for (size_t slot = vertex * count; slot < (vertex + 1) * count; slot++)
        if (!work->excluded[work->weights.joints[slot]])
            sn_blend_add(&blend, work->weights.joints[slot], work->weights.values[slot]);
    sn_blend_normalise(&blend);
    return blend;
}

static void prepare_body(sn_job *job, matching *work, const sinew_character *source) {
    sn_figure *body = &work->body;
    *body = sn_figure_build(job, source, NULL);
    work->weights = sn_figure_weights(job, source, body);
    bool *is_weighted = SN_NEW(job, bool, body->vertex_count);
    for (uint32_t v = 0; v < body->vertex_count; v++) {
        body->positions[v] = sn_surface_from_model(work->surface, body->positions[v]);
        is_weighted[v] = blend_at(work, v).values[0] > 0;
    }
    size_t kept = 0;
    double area = 0;
    for (size_t t = 0; t < body->triangle_count; t++) {
        const uint32_t *corners = &body->triangles[3 * t];
        if (!is_weighted[corners[0]] || !is_weighted[corners[1]] || !is_weighted[corners[2]])
            continue;
        area += sn_face_area(body->positions, corners);
        for (int k = 0; k < 3; k++)
            body->triangles[kept++] = corners[k];
    }
    if (!(area > 0 && area < 1e18))
        sn_fail(job, SINEW_ERROR_DATA, "%s has no weighted triangles to take weights from",
                source->name ? source->name : "the source");
    body->triangle_count = (uint32_t)(kept / 3);
    work->size = (float)sqrt(area); /* for a person, a little under the height */
    work->tree =
        sn_triangle_tree_build(job, body->positions, body->triangles, body->triangle_count);
}

static void match_range(sn_job *worker, void *shared, size_t begin, size_t end) {
    const matching *work = shared;
    for (size_t v = begin; v < end; v++) {
        sn_hit hit = sn_closest_point(work->tree, work->surface->positions[v], INFINITY, NULL);
        if (hit.triangle == SN_NONE)
            sn_fail(worker, SINEW_ERROR_DATA, "the source lies too far from the mesh");
        const uint32_t *corners = &work->body.triangles[3 * (size_t)hit.triangle];
        for (int k = 0; k < 3; k++) {
            sn_blend corner = blend_at(work, corners[k]);
            sn_blend_mix(&work->sources[v], &corner, hit.shares[k]);
        }
        float gap = hit.distance / work->size;
        /* Either way round, since the lining of a coat faces the body. */
        float agreement = fabsf(vec3_dot(vec3_unit(sn_face_normal(work->body.positions, corners)),
                                         work->surface->normals[v]));
        float trust = gap < SNUG ? 1
                                 : (1 - sn_smoothstep(0, LOOSE, gap)) *
                                       sn_smoothstep(ASKEW, PARALLEL, agreement);
        work->gaps[v] = gap;
        work->grips[v] = (trust + LEAST_TRUST) / sn_square(sn_max(gap, SNUG) * work->size);
    }
}

static sn_laplacian joined_laplacian(sn_job *job, const sn_surface *surface) {
    sn_spring *springs = SN_NEW(job, sn_spring, surface->join_count);
    for (uint32_t i = 0; i < surface->join_count; i++)
        springs[i] = (sn_spring){surface->joins[i].a, surface->joins[i].b, JOIN_WEIGHT};
    return sn_laplacian_build(job, surface->positions, surface->vertex_count, surface->triangles,
                              surface->triangle_count, springs, surface->join_count);
}

sn_weights sn_transfer_weights(sn_job *job, const sn_figure *figure, const sn_surface *surface,
                               const sinew_character *source, const sinew_bind_options *options) {
    sn_mark mark = sn_scratch_mark(job);
    sn_progress(job, "weights", 0);
    uint32_t count = surface->vertex_count;
    matching work = {.surface = surface,
                     .excluded = sn_excluded_joints(job, &source->skeleton, options),
                     .sources = SN_NEW(job, sn_blend, count),
                     .grips = SN_NEW(job, float, count),
                     .gaps = SN_NEW(job, float, count)};
    prepare_body(job, &work, source);
    sn_parallel_for(job, count, VERTICES_A_TASK, match_range, &work);

    sn_laplacian laplacian = joined_laplacian(job, surface);
    float least_gap = INFINITY;
    for (uint32_t v = 0; v < count; v++) {
        work.grips[v] *= laplacian.masses[v];
        least_gap = sn_min(least_gap, work.gaps[v]);
    }
    if (least_gap > APART)
        sn_fail(job, SINEW_ERROR_DATA,
                "lies nowhere near %s; the two must stand in one place and have the same units",
                source->name ? source->name : "the source");

    sn_binding joints = {.surface = surface,
                         .bone_count = source->skeleton.joint_count,
                         .bones = SN_NEW(job, sn_bone, source->skeleton.joint_count)};
    for (int j = 0; j < joints.bone_count; j++)
        joints.bones[j].joint = j;
    const sn_blend *blends =
        sn_spread_weights(job, &laplacian, work.grips, work.sources, joints.bone_count);
    sn_weights weights = sn_carry_weights(job, &joints, figure, blends, options->influences);
    SN_RELEASE_KEEPING(job, mark, weights.joints, weights.values);
    return weights;
}
