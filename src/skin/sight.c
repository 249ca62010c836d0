#include "skin/methods.h"

#include "base/parallel.h"
#include "geometry/primitives.h"
#include "skin/regions.h"

enum { CANDIDATES = 6, VERTICES_A_TASK = 512 };

/* A bone seen at a slant counts as farther: its distance is divided by 1 - SLANT (1 - cosine). */
static const float SLANT = 0.5f;
/* Bones share a vertex until one is this much farther than the best. */
static const float TIE_WIDTH = 0.02f;
/* A vertex that cannot see its best bone takes none that is more than this much farther. */
static const float MOST_DETOUR = 1.1f;
/* Nothing behind the joint where a limb branches off belongs to the limb: straight behind, the
   distance counts longer by this share. */
static const float BEHIND_BRANCH = 0.5f;
/* Beyond this many of its radii a bone's claim weakens, so that a finger takes nothing from a thigh
   that it is fused with. */
static const float REACH = 3.f;
static const float REACH_COST = 0.5f;
static const float LEAST_RADIUS = 0.005f; /* a share of the size */
/* A bone in another shell takes no vertex, and blinds it only if it is this much nearer. */
static const float FOREIGN = 2.f;
/* What hangs on a head has the skin to itself only within a share of the head's radius, and a face
   joint never quite does. That ends at some radii from the head. */
static const float FEATURE_REACH = 0.6f;
static const float FACIAL_REACH = 0.17f;
static const float FACIAL_MOST = 0.65f;
static const float OFF_THE_HEAD = 1.7f;
/* Skin overhangs where the neck below is thinner than these shares of its own distance. */
static const float JAW_BEGINS = 0.92f;
static const float JAW_WHOLE = 0.8f;
/* There it counts as this much nearer to its bone, and so is held more firmly. */
static const float JAW_FIRMNESS = 0.4f;
/* Islands smaller than this share of their bone's main region are mistakes. */
static const float ISLAND_SHARE = 0.1f;

typedef struct candidate {
    int bone;
    float cost, distance;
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

bool sn_vertex_sees(const sn_binding *binding, uint32_t vertex, int bone) {
    const sn_surface *surface = binding->surface;
    const sn_home *home = sn_bone_home(&binding->bones[bone], surface->shells[vertex]);
    if (!home)
        return false;
    const sn_bone *own = &binding->bones[bone];
    vec3 from = surface->positions[vertex], to = sn_bone_nearest(own, from);
    float stretch = SN_BONE_STRETCHES * sn_projection(to, own->head, own->tail);
    bool is_beside = home->is_beside[(int)sn_clamp(stretch, 0, SN_BONE_STRETCHES - 1)];
    line_of_sight line = {surface, vertex, vec3_sub(to, from), is_beside};
    if (!is_beside && vec3_dot(line.direction, surface->normals[vertex]) > 0)
        return false;
    return sn_segment_is_clear(binding->tree, from, to, &(sn_filter){blocks, &line});
}

typedef struct looking {
    const sn_binding *binding;
    sn_sight sight;
} looking;

static candidate appraise(const sn_binding *binding, int b, uint32_t vertex, vec3 point) {
    const sn_surface *surface = binding->surface;
    const sn_bone *bone = &binding->bones[b];
    vec3 place = surface->positions[vertex], offset = vec3_sub(place, point);
    float distance = vec3_length(offset) + 1e-6f * binding->size;
    float facing = vec3_dot(offset, surface->normals[vertex]) / distance;
    float slanted = distance / (1.001f - SLANT * (1 - facing));
    float radii = bone->radius > 0 ? distance / (bone->radius + LEAST_RADIUS * binding->size) : 0;
    float cost = (slanted + sn_bone_remoteness(bone, place) - vec3_length(offset)) *
                 (1 + REACH_COST * sn_max(radii / REACH - 1, 0));
    if (bone->is_branch)
        cost *=
            1 + BEHIND_BRANCH * sn_max(-vec3_dot(offset, sn_bone_direction(bone)) / distance, 0);
    if (!sn_bone_home(bone, surface->shells[vertex]))
        cost *= FOREIGN;
    return (candidate){b, cost, slanted, point};
}

/* The bones of least cost, in rising order. Returns their count. */
static int rank_bones(const sn_binding *binding, uint32_t vertex, candidate *best) {
    vec3 place = binding->surface->positions[vertex];
    float limit = INFINITY;
    int count = 0;
    for (int b = 0; b < binding->bone_count; b++) {
        vec3 point = sn_bone_nearest(&binding->bones[b], place);
        if (vec3_distance_squared(place, point) >= sn_square(limit))
            continue;
        candidate next = appraise(binding, b, vertex, point);
        if (count == CANDIDATES && next.cost >= best[count - 1].cost)
            continue;
        int slot = count < CANDIDATES ? count++ : count - 1;
        for (; slot > 0 && best[slot - 1].cost > next.cost; slot--)
            best[slot] = best[slot - 1];
        best[slot] = next;
        limit = MOST_DETOUR * (1 + TIE_WIDTH) * best[0].cost;
    }
    return count;
}

/* The share of its claim that a bone keeps; the rest goes to the head that it hangs on. */
static float kept_from_skull(const sn_binding *binding, const candidate *seen, uint32_t vertex) {
    const sn_bone *bone = &binding->bones[seen->bone];
    if (bone->skull < 0 || bone->skull == seen->bone)
        return 1;
    const sn_bone *skull = &binding->bones[bone->skull];
    if (skull->radius == 0 || !sn_bone_home(skull, binding->surface->shells[vertex]))
        return 1;
    float reach = skull->radius * (bone->is_facial ? FACIAL_REACH : FEATURE_REACH);
    float distance = vec3_distance(seen->point, binding->surface->positions[vertex]);
    float kept = (bone->is_facial ? FACIAL_MOST : 1) *
                 (1 - sn_smoothstep(reach / 2, 1.5f * reach, distance));
    /* A braid or a long ear is on its own once it has left the head. */
    float radii = sn_bone_distance(skull, seen->point) / skull->radius;
    return sn_lerp(kept, 1, sn_smoothstep(OFF_THE_HEAD, OFF_THE_HEAD + 1, radii));
}

/* How far a vertex overhangs the neck below it, as a jaw does: from 0 to 1. */
static float overhang(const sn_binding *binding, const sn_bone *neck, uint32_t vertex) {
    enum { STEPS = 4 };
    vec3 place = binding->surface->positions[vertex], axis = sn_bone_direction(neck);
    vec3 outward = vec3_reject(vec3_sub(place, neck->head), axis);
    float height = sn_clamp(sn_projection(place, neck->head, neck->tail), 0, 1), narrowest = 1;
    line_of_sight line = {binding->surface, vertex, outward, false};
    for (int step = 0; step < STEPS && vec3_length(outward) > 0; step++) {
        vec3 origin = vec3_lerp(neck->head, neck->tail, height * (float)step / (STEPS - 1));
        sn_hit hit =
            sn_cast_ray(binding->tree, origin, outward, narrowest, &(sn_filter){blocks, &line});
        narrowest = hit.triangle != SN_NONE && hit.from_behind ? hit.distance : narrowest;
    }
    return 1 - sn_smoothstep(JAW_WHOLE, JAW_BEGINS, narrowest);
}

/* The jaw is nearer to the neck's bone than to the head's, but turns with the head. */
static void give_jaw_to_skull(const looking *work, uint32_t vertex, const candidate *best) {
    const sn_binding *binding = work->binding;
    const sn_bone *neck = &binding->bones[best->bone];
    if (neck->carries < 0 ||
        !sn_bone_home(&binding->bones[neck->carries], binding->surface->shells[vertex]))
        return;
    sn_blend *seen = &work->sight.bones[vertex], shared = {0};
    float share = overhang(binding, neck, vertex);
    if (!sn_blend_has_slot(seen, 0))
        work->sight.distances[vertex] =
            vec3_distance(best->point, binding->surface->positions[vertex]);
    work->sight.distances[vertex] *= sn_lerp(1, JAW_FIRMNESS, share);
    sn_blend_mix(&shared, seen, 1 - share);
    sn_blend_add(&shared, neck->carries, share > 0.5f || sn_blend_has_slot(seen, 0) ? share : 0);
    sn_blend_normalise(&shared);
    *seen = shared;
}

static void look_from(const looking *work, uint32_t vertex) {
    const sn_binding *binding = work->binding;
    candidate ranked[CANDIDATES] = {0};
    int count = rank_bones(binding, vertex, ranked);
    sn_blend *seen = &work->sight.bones[vertex];
    float least = 0, limit = MOST_DETOUR * ranked[0].cost;
    for (const candidate *c = ranked; c < ranked + count && c->cost < limit; c++) {
        if (!sn_vertex_sees(binding, vertex, c->bone))
            continue;
        if (least == 0) {
            least = c->cost;
            limit = least * (1 + TIE_WIDTH);
            work->sight.distances[vertex] = c->distance;
        }
        float share = sn_square((limit - c->cost) / (limit - least));
        float kept = kept_from_skull(binding, c, vertex);
        sn_blend_add(seen, c->bone, share * kept);
        sn_blend_add(seen, binding->bones[c->bone].skull, share * (1 - kept));
    }
    sn_blend_normalise(seen);
    /* Level with the head's joint the two tie, and the neck may come second. */
    bool is_tie = count > 1 && sn_blend_value(seen, ranked[1].bone) > 0 &&
                  binding->bones[ranked[1].bone].carries == ranked[0].bone;
    give_jaw_to_skull(work, vertex, &ranked[is_tie]);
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

static void blind_where_cleared(sn_sight *sight, const uint32_t *regions, uint32_t count) {
    for (uint32_t v = 0; v < count; v++)
        if (regions[v] == SN_NONE)
            sight->bones[v] = (sn_blend){0};
}

sn_sight sn_look_for_bones(sn_job *job, const sn_binding *binding) {
    uint32_t count = binding->surface->vertex_count;
    sn_sight sight = {SN_NEW(job, sn_blend, count), SN_NEW(job, float, count)};
    sn_mark mark = sn_scratch_mark(job);
    sn_parallel_for(job, count, VERTICES_A_TASK, look_from_range, &(looking){binding, sight});

    uint32_t *regions = seen_regions(job, binding, &sight);
    sn_clear_islands(job, binding, regions, ISLAND_SHARE);
    blind_where_cleared(&sight, regions, count);
    sn_fill_regions(job, binding, regions);
    sn_clear_strays(job, binding, regions);
    blind_where_cleared(&sight, regions, count);
    sn_release(job, mark);
    return sight;
}

uint32_t *sn_segment_by_sight(sn_job *job, const sn_binding *binding, const sn_sight *sight) {
    uint32_t *regions = seen_regions(job, binding, sight);
    sn_fill_regions(job, binding, regions);
    return regions;
}
