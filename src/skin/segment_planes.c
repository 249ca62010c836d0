/*
 * Hétroy, Gérot, Lu and Thibert, Simple flexible skinning based on manifold modeling, 2009, section
 * 3.1: regions end at the shortest cut through each joint.
 */
#include "base/parallel.h"
#include "geometry/primitives.h"
#include "geometry/union_find.h"
#include "skin/methods.h"
#include "skin/regions.h"

/* Planes to each side of the one that halves the angle between the two bones. */
enum { TILTS = 5 };

static const float MOST_TILT = 50 * SN_PI / 180;
/* A plane must cross both bones at a cosine of at least this. */
static const float LEAST_CROSSING = 0.1f;
/* A curve encloses the joint if it winds this far round it; open meshes give no whole turns. */
static const float LEAST_TURNS = 0.6f;
/* Enclosing curves up to this much longer than the shortest are clothes, and are cut too. */
static const float LAYER_LENGTH = 2.f;
static const float SLIVER_SHARE = 0.5f; /* of the region's largest piece */
/* A tilted plane must be this much shorter to win, so that rounding decides nothing. */
static const float CLEAR_GAIN = 0.999f;

/* Where a plane crosses a triangle: from the side that `sides[0]` names to the other. */
typedef struct crossing {
    uint32_t sides[2];
    uint32_t curve;
} crossing;

typedef struct curve {
    float length, turn;
} curve;

typedef struct section {
    vec3 origin, normal;
    SN_ARRAY(crossing) crossings;
    curve *curves;
    float shortest; /* of the curves that enclose the origin; INFINITY if none does */
} section;

/* A vertex that lies in the plane counts as beyond it, whatever rounding says. */
static float height_above(const sn_binding *binding, const section *cut, uint32_t vertex) {
    const float margin = 1e-5f;
    return vec3_dot(vec3_sub(binding->surface->positions[vertex], cut->origin), cut->normal) +
           margin * binding->size;
}

static void find_crossings(sn_job *job, const sn_binding *binding, section *cut) {
    const sn_surface *surface = binding->surface;
    bool *beyond = SN_NEW(job, bool, surface->vertex_count);
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        beyond[v] = height_above(binding, cut, v) > 0;
    for (uint32_t first = 0; first < 3 * surface->triangle_count; first += 3) {
        const uint32_t *corners = &surface->triangles[first];
        if (beyond[corners[0]] == beyond[corners[1]] && beyond[corners[0]] == beyond[corners[2]])
            continue;
        crossing found = {0};
        for (uint32_t k = 0; k < 3; k++)
            if (beyond[corners[k]] != beyond[corners[(k + 1) % 3]])
                found.sides[beyond[corners[k]]] = first + k;
        SN_PUSH(job, cut->crossings, found);
    }
}

/* Relative to the origin. */
static vec3 crossing_point(const sn_binding *binding, const section *cut, uint32_t side) {
    const sn_surface *surface = binding->surface;
    uint32_t a = surface->triangles[side], b = surface->triangles[sn_next_corner(side)];
    float at_a = height_above(binding, cut, a), at_b = height_above(binding, cut, b);
    return vec3_sub(vec3_lerp(surface->positions[a], surface->positions[b], at_a / (at_a - at_b)),
                    cut->origin);
}

static bool encloses(curve c) { return fabsf(c.turn) > LEAST_TURNS * 2 * SN_PI; }

static section cut_with_plane(sn_job *job, const sn_binding *binding, vec3 origin, vec3 normal) {
    const sn_surface *surface = binding->surface;
    section cut = {.origin = origin, .normal = normal, .shortest = INFINITY};
    find_crossings(job, binding, &cut);
    uint32_t count = (uint32_t)cut.crossings.count;
    /* Crossings that share a vertex behind the plane lie on one curve. */
    uint32_t *last_at = SN_NEW(job, uint32_t, surface->vertex_count);
    sn_sets sets = sn_sets_create(job, count);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t *sides = cut.crossings.items[i].sides;
        uint32_t behind[2] = {surface->triangles[sides[0]],
                              surface->triangles[sn_next_corner(sides[1])]};
        for (int k = 0; k < 2; k++) {
            if (last_at[behind[k]])
                sn_sets_unite(&sets, i, last_at[behind[k]] - 1);
            last_at[behind[k]] = i + 1;
        }
    }
    cut.curves = SN_NEW(job, curve, count);
    for (uint32_t i = 0; i < count; i++) {
        crossing *c = &cut.crossings.items[i];
        vec3 from = crossing_point(binding, &cut, c->sides[0]);
        vec3 to = crossing_point(binding, &cut, c->sides[1]);
        c->curve = sn_sets_find(&sets, i);
        cut.curves[c->curve].length += vec3_distance(from, to);
        cut.curves[c->curve].turn +=
            atan2f(vec3_dot(vec3_cross(from, to), normal), vec3_dot(from, to));
    }
    for (uint32_t i = 0; i < count; i++)
        if (encloses(cut.curves[i]))
            cut.shortest = sn_min(cut.shortest, cut.curves[i].length);
    return cut;
}

/* The paper starts from a random plane, and we from the halving one, so that results repeat. */
static vec3 shortest_cut_normal(sn_job *job, const sn_binding *binding, const sn_bone *bone) {
    const sn_bone *parent = &binding->bones[bone->parent];
    vec3 onward = sn_bone_direction(bone);
    vec3 inward = vec3_unit_or(vec3_sub(bone->head, sn_bone_middle(parent)), onward);
    vec3 halving = vec3_unit_or(vec3_add(inward, onward), onward), best = halving;
    /* Two bones in a line span no plane to tilt in. */
    int tilts = vec3_length(vec3_cross(inward, onward)) > 1e-2f ? TILTS : 0;
    vec3 hinge = vec3_unit(vec3_cross(inward, onward));
    float shortest = INFINITY;
    for (int i = 0; i <= 2 * tilts; i++) {
        int step = i % 2 ? (i + 1) / 2 : -i / 2;
        vec3 normal = quat_rotate(quat_about(hinge, MOST_TILT * (float)step / TILTS), halving);
        if (sn_min(vec3_dot(normal, inward), vec3_dot(normal, onward)) < LEAST_CROSSING)
            continue;
        sn_mark mark = sn_scratch_mark(job);
        float length = cut_with_plane(job, binding, bone->head, normal).shortest;
        sn_release(job, mark);
        if (length < CLEAR_GAIN * shortest) {
            shortest = length;
            best = normal;
        }
    }
    return best;
}

typedef struct searching {
    const sn_binding *binding;
    vec3 *normals;
} searching;

static void search_range(sn_job *worker, void *shared, size_t begin, size_t end) {
    const searching *work = shared;
    for (size_t b = begin; b < end; b++)
        if (work->binding->bones[b].parent >= 0)
            work->normals[b] = shortest_cut_normal(worker, work->binding, &work->binding->bones[b]);
}

/* Where cuts meet, the nearer bone wins. */
static void claim(const sn_binding *binding, uint32_t *regions, uint32_t vertex, int bone) {
    vec3 place = binding->surface->positions[vertex];
    if (regions[vertex] == SN_NONE ||
        sn_bone_remoteness(&binding->bones[bone], place) <
            sn_bone_remoteness(&binding->bones[regions[vertex]], place))
        regions[vertex] = (uint32_t)bone;
}

/* The vertices along a cut go to the bone on their side. */
static void label_banks(sn_job *job, const sn_binding *binding, int bone, vec3 normal,
                        uint32_t *regions) {
    const uint32_t *triangles = binding->surface->triangles;
    sn_mark mark = sn_scratch_mark(job);
    const sn_bone *own = &binding->bones[bone];
    section cut = cut_with_plane(job, binding, own->head, normal);
    for (size_t i = 0; i < cut.crossings.count; i++) {
        const crossing *c = &cut.crossings.items[i];
        if (!encloses(cut.curves[c->curve]) ||
            cut.curves[c->curve].length > LAYER_LENGTH * cut.shortest)
            continue;
        uint32_t behind = triangles[c->sides[0]], beyond = triangles[sn_next_corner(c->sides[0])];
        /* The plane through a collarbone or a thumb runs on through the parts beside it. */
        int nearest = sn_nearest_bone(binding, binding->surface->positions[beyond]);
        if (own->is_branch ? nearest != bone && nearest != own->parent
                           : sn_bone_steps(binding, bone, nearest, 2) > 2)
            continue;
        claim(binding, regions, behind, own->parent);
        claim(binding, regions, beyond, bone);
    }
    sn_release(job, mark);
}

/* A shell that no plane cuts goes whole to the bone that most of it is nearest to. */
static void label_uncut_shells(sn_job *job, const sn_binding *binding, uint32_t *regions) {
    const sn_surface *surface = binding->surface;
    bool *is_cut = SN_NEW(job, bool, surface->shell_count);
    sn_blend *votes = SN_NEW(job, sn_blend, surface->shell_count);
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        is_cut[surface->shells[v]] |= regions[v] != SN_NONE;
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        if (!is_cut[surface->shells[v]])
            sn_blend_add(&votes[surface->shells[v]],
                         sn_nearest_bone(binding, surface->positions[v]), surface->areas[v]);
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        if (!is_cut[surface->shells[v]])
            regions[v] = votes[surface->shells[v]].bones[0];
}

uint32_t *sn_segment_planes(sn_job *job, const sn_binding *binding, const sn_sight *sight) {
    (void)sight;
    uint32_t *regions = sn_no_regions(job, binding->surface);
    sn_mark mark = sn_scratch_mark(job);
    searching work = {binding, SN_NEW(job, vec3, binding->bone_count)};
    sn_parallel_for(job, binding->bone_count, 1, search_range, &work);
    for (int b = 0; b < binding->bone_count; b++)
        if (binding->bones[b].parent >= 0)
            label_banks(job, binding, b, work.normals[b], regions);
    label_uncut_shells(job, binding, regions);
    sn_fill_regions(job, binding, regions);
    /* Cuts that cross leave slivers between them. */
    sn_clear_islands(job, binding, regions, SLIVER_SHARE);
    sn_fill_regions(job, binding, regions);
    sn_release(job, mark);
    return regions;
}
