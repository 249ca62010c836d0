/*
 * Ramírez Flores and Susín, Segmentation-based skinning, 2015, section 3: region growing, the
 * belonging test and region merging, each linear in the vertices for one bone.
 */
#include "skin/methods.h"
#include "skin/regions.h"

typedef struct growing {
    const sn_binding *binding;
    vec3 *normals;     /* each averaged with its neighbours' */
    uint32_t *regions; /* the best candidate so far */
    float *distances;  /* to that */
    int *visitors;     /* one more than the last bone to reach each vertex */
    uint32_t *queue;
} growing;

static vec3 *smoothed_normals(sn_job *job, const sn_surface *surface) {
    vec3 *normals = SN_CLONE(job, vec3, surface->normals, surface->vertex_count);
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        for (uint32_t slot = surface->edges.first[v]; slot < surface->edges.first[v + 1]; slot++)
            normals[v] = vec3_add(normals[v], surface->normals[surface->edges.neighbours[slot]]);
    return normals;
}

/* Along the bone; or beyond its end, but short of its child; or, for a root, behind it. */
static bool is_candidate(const sn_binding *binding, int bone, int child, vec3 place) {
    const sn_bone *own = &binding->bones[bone];
    float delta = sn_projection(place, own->head, own->tail);
    if (delta < 0)
        return own->parent < 0;
    return delta <= 1 || child < 0 ||
           sn_projection(place, binding->bones[child].head, binding->bones[child].tail) < 0;
}

/* The child that starts nearest to the bone's end, or -1. */
static int next_bone(const sn_binding *binding, int bone) {
    int next = -1;
    float least = INFINITY;
    for (int b = 0; b < binding->bone_count; b++) {
        float gap = vec3_distance(binding->bones[b].head, binding->bones[bone].tail);
        if (binding->bones[b].parent == bone && gap < least) {
            least = gap;
            next = b;
        }
    }
    return next;
}

static bool faces_away(const growing *work, const sn_bone *bone, uint32_t v) {
    vec3 place = work->binding->surface->positions[v];
    return vec3_dot(vec3_sub(place, sn_bone_nearest(bone, place)), work->normals[v]) >= 0;
}

/* The nearest bone that the vertex faces away from wins. End bones need not pass that test. */
static void test_belonging(const growing *work, int bone, uint32_t v) {
    const sn_bone *own = &work->binding->bones[bone];
    float distance = sn_bone_remoteness(own, work->binding->surface->positions[v]);
    if ((own->is_leaf || faces_away(work, own, v)) &&
        (work->regions[v] == SN_NONE || distance < work->distances[v])) {
        work->regions[v] = (uint32_t)bone;
        work->distances[v] = distance;
    }
}

static uint32_t find_seed(const growing *work, int bone, int child) {
    const sn_surface *surface = work->binding->surface;
    const sn_bone *own = &work->binding->bones[bone];
    uint32_t seed = SN_NONE;
    float least = INFINITY;
    for (uint32_t v = 0; v < surface->vertex_count; v++) {
        float distance = vec3_distance_squared(sn_bone_middle(own), surface->positions[v]);
        if (distance < least && is_candidate(work->binding, bone, child, surface->positions[v]) &&
            faces_away(work, own, v)) {
            least = distance;
            seed = v;
        }
    }
    return seed;
}

static void grow(const growing *work, int bone) {
    const sn_surface *surface = work->binding->surface;
    int child = next_bone(work->binding, bone);
    uint32_t seed = find_seed(work, bone, child), queued = 0;
    if (seed == SN_NONE)
        return;
    work->visitors[seed] = bone + 1;
    work->queue[queued++] = seed;
    for (uint32_t next = 0; next < queued; next++) {
        uint32_t v = work->queue[next];
        test_belonging(work, bone, v);
        for (uint32_t slot = surface->joined.first[v]; slot < surface->joined.first[v + 1];
             slot++) {
            uint32_t other = surface->joined.neighbours[slot];
            if (work->visitors[other] != bone + 1 &&
                is_candidate(work->binding, bone, child, surface->positions[other]))
                work->queue[queued++] = other;
            work->visitors[other] = bone + 1;
        }
    }
}

/* Each region keeps its largest piece in each shell. Another piece joins the neighbour with which
   it shares most edges. */
static void merge_regions(sn_job *job, const sn_binding *binding, uint32_t *regions) {
    const sn_surface *surface = binding->surface;
    uint32_t count = surface->vertex_count;
    const uint32_t *pieces = sn_clear_islands(job, binding, regions, 1);
    sn_blend *votes = SN_NEW(job, sn_blend, count);
    for (uint32_t v = 0; v < count; v++)
        for (uint32_t slot = surface->edges.first[v];
             regions[v] == SN_NONE && slot < surface->edges.first[v + 1]; slot++)
            if (regions[surface->edges.neighbours[slot]] != SN_NONE)
                sn_blend_add(&votes[pieces[v]], (int)regions[surface->edges.neighbours[slot]], 1);
    for (uint32_t v = 0; v < count; v++)
        if (sn_blend_has_slot(&votes[pieces[v]], 0))
            regions[v] = votes[pieces[v]].bones[0];
    sn_fill_regions(job, binding, regions);
}

uint32_t *sn_segment_grow(sn_job *job, const sn_binding *binding, const sn_sight *sight) {
    (void)sight;
    uint32_t count = binding->surface->vertex_count;
    uint32_t *regions = sn_no_regions(job, binding->surface);
    sn_mark mark = sn_scratch_mark(job);
    growing work = {binding,
                    smoothed_normals(job, binding->surface),
                    regions,
                    SN_NEW(job, float, count),
                    SN_NEW(job, int, count),
                    SN_NEW(job, uint32_t, count)};
    for (int b = 0; b < binding->bone_count; b++) {
        sn_progress(job, "regions", (float)b / (float)binding->bone_count);
        grow(&work, b);
    }
    sn_fill_regions(job, binding, regions);
    merge_regions(job, binding, regions);
    /* The paper has one shell. With many, a stray piece may be the largest in its own. */
    sn_clear_strays(job, binding, regions);
    sn_fill_regions(job, binding, regions);
    sn_release(job, mark);
    return regions;
}
