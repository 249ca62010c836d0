#include "skin/methods.h"

#include "base/parallel.h"
#include "geometry/primitives.h"
#include "skin/regions.h"

enum { CANDIDATES = 6, VERTICES_A_TASK = 512 };

/* A bone seen at a slant counts as farther: its distance is divided by 1 - SLANT (1 - cosine). */
static const float SLANT = 0.5f;
/* Bones share a vertex until one is this much farther than the best. */
static const float TIE_WIDTH = 0.05f;
/* A vertex that cannot see its best bone takes none that is more than this much farther. */
static const float MOST_DETOUR = 2.f;
/* A point beyond a bone's end counts as farther by this share of the overshoot. */
static const float OVERSHOOT = 0.1f;
static const float RADIUS_POWER = 0.f;
static const float LEAST_FACING = 0.f;
/* Islands smaller than this share of their bone's main region are mistakes. */
static const float ISLAND_SHARE = 0.1f;

typedef struct candidate {
    int bone;
    float cost, facing;
    vec3 point;
} candidate;

typedef struct line_of_sight {
    const sn_surface *surface;
    uint32_t vertex;
    vec3 direction;
    bool may_leave;
} line_of_sight;

static bool blocks(const void *user, uint32_t triangle) {
    const line_of_sight *line = user;
    const sn_surface *surface = line->surface;
    const uint32_t *corners = &surface->triangles[3 * (size_t)triangle];
    if (surface->shells[corners[0]] != surface->shells[line->vertex] ||
        corners[0] == line->vertex || corners[1] == line->vertex || corners[2] == line->vertex)
        return false;
    return !line->may_leave ||
           vec3_dot(sn_face_normal(surface->positions, corners), line->direction) < 0;
}

static bool sees(const sn_binding *binding, uint32_t vertex, vec3 point, bool may_leave) {
    vec3 from = binding->surface->positions[vertex];
    line_of_sight line = {binding->surface, vertex, vec3_sub(point, from), may_leave};
    return sn_segment_is_clear(binding->tree, from, point, &(sn_filter){blocks, &line});
}

bool sn_vertex_sees(const sn_binding *binding, uint32_t vertex, vec3 point) {
    return sees(binding, vertex, point, true);
}

typedef struct looking {
    const sn_binding *binding;
    const vec3 *directions;
    const float *scales;
    sn_sight sight;
} looking;

/* The bones of least cost, in rising order. */
static int rank_bones(const looking *work, uint32_t vertex, candidate *best) {
    const sn_binding *binding = work->binding;
    vec3 place = binding->surface->positions[vertex], normal = binding->surface->normals[vertex];
    int count = 0;
    for (int b = 0; b < binding->bone_count; b++) {
        vec3 point = sn_bone_nearest(&binding->bones[b], place), offset = vec3_sub(place, point);
        float distance = vec3_length(offset) + 1e-6f * binding->size;
        if (count == CANDIDATES && distance * work->scales[b] >= best[count - 1].cost)
            continue;
        float facing = vec3_dot(offset, normal) / distance;
        float cost = (distance + OVERSHOOT * fabsf(vec3_dot(offset, work->directions[b]))) *
                     work->scales[b] / (1.001f - SLANT * (1 - facing));
        if (count == CANDIDATES && cost >= best[count - 1].cost)
            continue;
        int slot = count < CANDIDATES ? count++ : count - 1;
        for (; slot > 0 && best[slot - 1].cost > cost; slot--)
            best[slot] = best[slot - 1];
        best[slot] = (candidate){b, cost, facing, point};
    }
    return count;
}

static void look_from(const looking *work, uint32_t vertex) {
    const sn_binding *binding = work->binding;
    candidate ranked[CANDIDATES];
    int count = rank_bones(work, vertex, ranked);
    sn_blend *seen = &work->sight.bones[vertex];
    float least = 0, limit = MOST_DETOUR * ranked[0].cost;
    for (const candidate *c = ranked; c < ranked + count && c->cost < limit; c++) {
        bool is_outside = binding->bones[c->bone].radius == 0;
        if ((c->facing < LEAST_FACING && !is_outside) ||
            !sees(binding, vertex, c->point, is_outside))
            continue;
        if (least == 0) {
            least = c->cost;
            limit = least * (1 + TIE_WIDTH);
            work->sight.distances[vertex] = c->cost / work->scales[c->bone];
        }
        sn_blend_add(seen, c->bone, sn_square((limit - c->cost) / (limit - least)));
    }
    sn_blend_normalise(seen);
}

static void look_from_range(sn_job *worker, void *shared, size_t begin, size_t end) {
    (void)worker;
    for (size_t v = begin; v < end; v++)
        look_from(shared, (uint32_t)v);
}

static uint32_t *seen_regions(sn_job *job, const sn_binding *binding, const sn_sight *sight) {
    uint32_t *regions = sn_no_regions(job, binding->surface);
    for (uint32_t v = 0; v < binding->surface->vertex_count; v++)
        if (sn_blend_has_slot(&sight->bones[v], 0))
            regions[v] = sight->bones[v].bones[0];
    return regions;
}

sn_sight sn_look_for_bones(sn_job *job, const sn_binding *binding) {
    uint32_t count = binding->surface->vertex_count;
    sn_sight sight = {SN_NEW(job, sn_blend, count), SN_NEW(job, float, count)};
    sn_mark mark = sn_scratch_mark(job);
    vec3 *directions = SN_NEW(job, vec3, binding->bone_count);
    float *scales = SN_NEW(job, float, binding->bone_count);
    for (int b = 0; b < binding->bone_count; b++) {
        directions[b] = sn_bone_direction(&binding->bones[b]);
        scales[b] = powf(binding->bones[b].radius / binding->size + 0.01f, -RADIUS_POWER);
    }
    sn_parallel_for(job, count, VERTICES_A_TASK, look_from_range,
                    &(looking){binding, directions, scales, sight});

    uint32_t *regions = seen_regions(job, binding, &sight);
    sn_clear_islands(job, binding, regions, ISLAND_SHARE);
    for (uint32_t v = 0; v < count; v++)
        if (regions[v] == SN_NONE)
            sight.bones[v] = (sn_blend){0};
    sn_release(job, mark);
    return sight;
}

uint32_t *sn_segment_by_sight(sn_job *job, const sn_binding *binding, const sn_sight *sight) {
    uint32_t *regions = seen_regions(job, binding, sight);
    sn_fill_regions(job, binding, regions);
    return regions;
}
