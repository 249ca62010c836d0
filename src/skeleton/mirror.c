/* Tries the coordinate planes and the principal planes, and climbs from each to the best match. */
#include "skeleton/mirror.h"

#include "geometry/eigen.h"

enum { SAMPLES = 800 };

static const float SAMPLE_DEPTH =
    2.5f; /* cells: near the skin, where limbs count as the trunk does */
static const float LEAST_MATCH = 0.75f;
static const float HOPELESS_MATCH = 0.35f;

typedef struct samples {
    const sn_solid *solid;
    int count;
    vec3 points[SAMPLES];
    float radii[SAMPLES];
    vec3 mean;
} samples;

static void take_samples(samples *taken) {
    const sn_solid *solid = taken->solid;
    uint64_t shallow = 0, seen = 0;
    for (uint32_t v = 1; v < solid->end; v++)
        shallow += solid->depths[v] <= SAMPLE_DEPTH;
    for (uint32_t v = 1; v < solid->end; v++)
        if (solid->depths[v] <= SAMPLE_DEPTH && seen++ * SAMPLES >= taken->count * shallow &&
            taken->count < SAMPLES) {
            taken->points[taken->count] = sn_solid_centre(solid, v);
            taken->radii[taken->count] = sn_solid_radius(solid, taken->points[taken->count]);
            taken->count++;
        }
}

static sn_mirror matched(const samples *taken, sn_mirror mirror) {
    float sum = 0;
    for (int i = 0; i < taken->count; i++) {
        float own = taken->radii[i],
              other = sn_solid_radius(taken->solid, sn_mirror_point(&mirror, taken->points[i]));
        sum += 2 * own * other / (own * own + other * other);
    }
    mirror.match = sum / (float)taken->count;
    return mirror;
}

static sn_mirror better(const samples *taken, sn_mirror known, sn_mirror tried) {
    tried = matched(taken, tried);
    return tried.match > known.match ? tried : known;
}

/* `stride` is a distance; a turn moves a point at a quarter of the shape's size by as much. */
static sn_mirror climb(const samples *taken, sn_mirror mirror, float stride, bool may_turn) {
    enum { MOST_STEPS = 24 };
    for (int step = 0; step < MOST_STEPS && stride > taken->solid->grid.step / 8; step++) {
        sn_mirror start = mirror;
        vec3 u = vec3_perpendicular(start.normal), pivot = sn_mirror_onto(&start, taken->mean);
        const vec3 turns[2] = {u, vec3_cross(start.normal, u)};
        for (int way = -1; way <= 1; way += 2) {
            mirror = better(taken, mirror,
                            (sn_mirror){start.normal, start.offset + (float)way * stride, 0});
            for (int t = 0; may_turn && t < 2; t++) {
                vec3 normal =
                    vec3_unit(vec3_add_scaled(start.normal, turns[t], 4 * (float)way * stride));
                mirror = better(taken, mirror, (sn_mirror){normal, vec3_dot(normal, pivot), 0});
            }
        }
        stride /= mirror.match > start.match ? 1 : 2;
    }
    return mirror;
}

static void insert(sn_mirrors *found, sn_mirror mirror) {
    /* Of two planes that are nearly one, the earlier stays unless the later is clearly better. */
    for (int m = 0; m < found->count; m++)
        if (fabsf(vec3_dot(found->planes[m].normal, mirror.normal)) > 0.9f) {
            if (mirror.match > found->planes[m].match + 0.02f)
                found->planes[m] = mirror;
            return;
        }
    if (mirror.match >= LEAST_MATCH && found->count < (int)SN_COUNT(found->planes))
        found->planes[found->count++] = mirror;
}

sn_mirrors sn_find_mirrors(sn_job *job, const sn_solid *solid) {
    samples *taken = SN_NEW(job, samples, 1);
    taken->solid = solid;
    take_samples(taken);
    sn_eigen principal = sn_principal_axes(taken->points, NULL, (size_t)taken->count, &taken->mean);

    sn_mirrors found = {0};
    float step = solid->grid.step;
    for (int axis = 0; axis < 3; axis++) {
        /* The box's middle is exact for a bare figure; a prop shifts it more than it does the mean.
         */
        sn_mirror mirror = matched(taken, (sn_mirror){vec3_axis(axis), 0, 0});
        for (int shift = -6; shift <= 6 && mirror.match < 0.99f; shift++)
            mirror = better(taken, mirror,
                            (sn_mirror){vec3_axis(axis),
                                        vec3_at(taken->mean, axis) + 2 * step * (float)shift, 0});
        insert(&found, climb(taken, mirror, step, false));
    }
    for (int axis = 0; axis < 3; axis++) {
        vec3 normal = principal.axes[axis];
        sn_mirror mirror = matched(taken, (sn_mirror){normal, vec3_dot(normal, taken->mean), 0});
        if (mirror.match > HOPELESS_MATCH)
            insert(&found, climb(taken, mirror, 2 * step, true));
    }
    for (int a = 0; a < found.count; a++)
        for (int b = a + 1; b < found.count; b++)
            if (found.planes[b].match > found.planes[a].match) {
                sn_mirror swapped = found.planes[a];
                found.planes[a] = found.planes[b];
                found.planes[b] = swapped;
            }
    sn_free(job, taken);
    return found;
}
