/*
 * Ramírez Flores's thesis, algorithms 3.2.1 and 3.2.2: the nearest joint or link, and the nearest
 * that a line reaches through the inside. The thesis walks voxels for that; we cast a ray, which
 * it names as the better way.
 */
#include "base/parallel.h"
#include "skin/methods.h"
#include "skin/regions.h"

enum { VERTICES_A_TASK = 256, MOST_TRIES = 6 };

typedef struct labelling {
    const sn_binding *binding;
    int (*choose)(const sn_binding *binding, uint32_t vertex);
    uint32_t *regions;
} labelling;

static void label_range(sn_job *worker, void *shared, size_t begin, size_t end) {
    (void)worker;
    const labelling *work = shared;
    for (size_t v = begin; v < end; v++)
        work->regions[v] = (uint32_t)work->choose(work->binding, (uint32_t)v);
}

static uint32_t *label_all(sn_job *job, labelling work) {
    work.regions = sn_no_regions(job, work.binding->surface);
    sn_parallel_for(job, work.binding->surface->vertex_count, VERTICES_A_TASK, label_range, &work);
    return work.regions;
}

static int choose_nearest(const sn_binding *binding, uint32_t vertex) {
    return sn_nearest_bone(binding, binding->surface->positions[vertex]);
}

/* Tries the bones from the nearest outward; if none is in sight, the nearest it is. */
static int nearest_visible(const sn_binding *binding, uint32_t vertex) {
    vec3 place = binding->surface->positions[vertex];
    float tried = -1;
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        float least = INFINITY;
        int next = -1;
        for (int b = 0; b < binding->bone_count; b++) {
            float remoteness = sn_bone_remoteness(&binding->bones[b], place);
            if (remoteness > tried && remoteness < least) {
                least = remoteness;
                next = b;
            }
        }
        if (next < 0)
            break;
        if (sn_vertex_sees(binding, vertex, next))
            return next;
        tried = least;
    }
    return choose_nearest(binding, vertex);
}

/* The thesis's clean-up: the parent or a child takes over if it is nearer, in sight or not. */
static int choose_visible(const sn_binding *binding, uint32_t vertex) {
    vec3 place = binding->surface->positions[vertex];
    int seen = nearest_visible(binding, vertex), best = seen;
    for (int b = 0; b < binding->bone_count; b++)
        if ((binding->bones[b].parent == seen || binding->bones[seen].parent == b) &&
            sn_bone_remoteness(&binding->bones[b], place) <
                sn_bone_remoteness(&binding->bones[best], place))
            best = b;
    return best;
}

uint32_t *sn_segment_nearest(sn_job *job, const sn_binding *binding, const sn_sight *sight) {
    (void)sight;
    return label_all(job, (labelling){binding, choose_nearest, NULL});
}

uint32_t *sn_segment_visible(sn_job *job, const sn_binding *binding, const sn_sight *sight) {
    (void)sight;
    return label_all(job, (labelling){binding, choose_visible, NULL});
}
