#include "skin/carry.h"

#include "base/parallel.h"

#include <string.h>

enum { VERTICES_A_TASK = 4096 };

/* A bone whose largest weight is below the first is given the second on one vertex. */
static const float STARVED = 0.02f;
static const float RATION = 0.2f;
/* That vertex had better lie on its own limb, within so many steps, than on the skirt beside it. */
enum { OWN_LIMB = 4 };
static const float OTHER_LIMB_COST = 100.f;

typedef struct carrying {
    const sn_binding *binding;
    const sn_figure *figure;
    const sn_blend *blends;
    sn_weights weights; /* by bone, until the end */
} carrying;

static void store(const carrying *work, size_t vertex, const sn_blend *blend) {
    int count = work->weights.influences;
    memcpy(&work->weights.joints[vertex * count], blend->bones, count * sizeof *blend->bones);
    memcpy(&work->weights.values[vertex * count], blend->values, count * sizeof *blend->values);
}

static void carry_range(sn_job *worker, void *shared, size_t begin, size_t end) {
    (void)worker;
    const carrying *work = shared;
    for (size_t v = begin; v < end; v++) {
        const sn_anchor *anchor = &work->binding->surface->anchors[v];
        sn_blend blend = {0};
        for (int k = 0; k < 3; k++)
            sn_blend_mix(&blend, &work->blends[anchor->vertices[k]], anchor->shares[k]);
        sn_blend_cut(&blend, work->weights.influences);
        store(work, v, &blend);
    }
}

static bool share_an_anchor(const sn_surface *surface, uint32_t a, uint32_t b) {
    const sn_anchor *first = &surface->anchors[a], *second = &surface->anchors[b];
    for (int k = 0; k < 3; k++)
        if (first->vertices[k] != second->vertices[k] || first->shares[k] != second->shares[k])
            return false;
    return true;
}

/* The corner of a triangle nearest to the bone that is no other bone's last; or SN_NONE. */
static uint32_t spare_vertex(const carrying *work, int bone, const uint32_t *peaks) {
    const sn_surface *surface = work->binding->surface;
    vec3 middle = sn_surface_to_model(surface, sn_bone_middle(&work->binding->bones[bone]));
    uint32_t nearest = SN_NONE;
    float least = INFINITY;
    for (size_t corner = 0; corner < 3 * (size_t)work->figure->triangle_count; corner++) {
        uint32_t v = work->figure->triangles[corner];
        float distance = vec3_distance_squared(middle, work->figure->positions[v]);
        int owner = work->weights.joints[(size_t)v * work->weights.influences];
        if (distance < least && sn_bone_steps(work->binding, owner, bone, OWN_LIMB) > OWN_LIMB)
            distance *= sn_square(OTHER_LIMB_COST);
        bool is_spare = distance < least;
        for (int b = 0; is_spare && b < work->binding->bone_count; b++)
            is_spare = peaks[b] == SN_NONE || !share_an_anchor(surface, v, peaks[b]);
        if (is_spare) {
            least = distance;
            nearest = v;
        }
    }
    return nearest;
}

static void give_ration(const carrying *work, int bone, uint32_t vertex) {
    size_t count = (size_t)work->weights.influences;
    sn_blend blend = {0};
    for (size_t slot = vertex * count; slot < (vertex + 1) * count - 1; slot++)
        sn_blend_add(&blend, work->weights.joints[slot], work->weights.values[slot]);
    sn_blend_normalise(&blend);
    sn_blend_add(&blend, bone, RATION / (1 - RATION));
    sn_blend_normalise(&blend);
    for (uint32_t v = 0; v < work->figure->vertex_count; v++)
        if (share_an_anchor(work->binding->surface, v, vertex))
            store(work, v, &blend);
}

/* On a coarse mesh a short bone can fall between the vertices, and tools then take it for unused.
 */
static void feed_starved_bones(sn_job *job, const carrying *work) {
    const sn_binding *binding = work->binding;
    size_t count = (size_t)work->weights.influences;
    uint32_t *peaks = SN_NEW(job, uint32_t, binding->bone_count);
    float *largest = SN_NEW(job, float, binding->bone_count);
    for (size_t slot = 0; slot < work->figure->vertex_count * count; slot++) {
        uint16_t bone = work->weights.joints[slot];
        if (work->weights.values[slot] > largest[bone]) {
            largest[bone] = work->weights.values[slot];
            peaks[bone] = (uint32_t)(slot / count);
        }
    }
    for (int b = 0; b < binding->bone_count; b++)
        if (largest[b] < STARVED)
            peaks[b] = SN_NONE;
    for (int b = 0; b < binding->bone_count; b++) {
        if (peaks[b] != SN_NONE || !binding->bones[b].must_move)
            continue;
        peaks[b] = spare_vertex(work, b, peaks);
        if (peaks[b] != SN_NONE)
            give_ration(work, b, peaks[b]);
    }
}

sn_weights sn_carry_weights(sn_job *job, const sn_binding *binding, const sn_figure *figure,
                            const sn_blend *blends, int influences) {
    size_t slots = (size_t)figure->vertex_count * influences;
    carrying work = {
        binding, figure, blends,
        (sn_weights){influences, SN_NEW(job, uint16_t, slots), SN_NEW(job, float, slots)}};
    sn_parallel_for(job, figure->vertex_count, VERTICES_A_TASK, carry_range, &work);
    feed_starved_bones(job, &work);
    for (size_t slot = 0; slot < slots; slot++)
        if (work.weights.values[slot] > 0)
            work.weights.joints[slot] = (uint16_t)binding->bones[work.weights.joints[slot]].joint;
    return work.weights;
}
