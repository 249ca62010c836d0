/* Finds the shells that say nothing of the body: specks that float, and shells inside another. */
#include "geometry/surface_draft.h"

#include "geometry/union_find.h"
#include <stdlib.h>
#include <string.h>

/* A speck holds less than this share of the area; all specks together, less than the second. */
static const float LARGEST_SPECK = 0.01f, MOST_SPECKS = 0.2f;
/* Its gap is wider than this share of the span, and than this many of its own spans. */
static const float LEAST_GAP = 0.02f, LEAST_OWN_GAP = 1.5f;
/* An inner shell is tested at up to this many triangles, each at its centre and its corners. */
enum { MOST_PROBES = 4096 };
/* Its host is among the largest shells, and has at least this share of the first one's area. */
enum { MOST_HOSTS = 32 };
static const float LEAST_HOST = 0.02f;

static int compare_gaps(const void *first, const void *second) {
    const sn_join *a = first, *b = second;
    if (a->gap != b->gap)
        return a->gap < b->gap ? -1 : 1;
    return (a->edge.a > b->edge.a) - (a->edge.a < b->edge.a);
}

/* Groups the shells from the narrowest gap on, but never across one that leaves a speck. */
static void mark_specks(sn_job *job, const sn_shells *shells, const sn_joins *joins,
                        bool *is_debris) {
    float *areas = SN_CLONE(job, float, shells->areas, shells->count), total = 0, in_specks = 0;
    for (uint32_t s = 0; s < shells->count; s++)
        total += areas[s];
    sn_join *sorted = SN_CLONE(job, sn_join, joins->items, joins->count);
    qsort(sorted, joins->count, sizeof *sorted, compare_gaps);
    sn_sets groups = sn_sets_create(job, shells->count);
    bool *floats = SN_NEW(job, bool, shells->count);
    for (const sn_join *join = sorted; join < sorted + joins->count; join++) {
        uint32_t ends[2] = {sn_sets_find(&groups, shells->of_vertex[join->edge.a]),
                            sn_sets_find(&groups, shells->of_vertex[join->edge.b])};
        for (int k = 0; k < 2 && ends[0] != ends[1]; k++)
            floats[ends[k]] |= areas[ends[k]] < LARGEST_SPECK * total &&
                               join->gap > LEAST_GAP * sqrtf(total) &&
                               join->gap > LEAST_OWN_GAP * sqrtf(areas[ends[k]]);
        if (!floats[ends[0]] && !floats[ends[1]] && sn_sets_unite(&groups, ends[0], ends[1]))
            areas[sn_sets_find(&groups, ends[0])] = areas[ends[0]] + areas[ends[1]];
    }
    for (uint32_t s = 0; s < shells->count; s++)
        in_specks += floats[s] ? areas[s] : 0;
    for (uint32_t s = 0; s < shells->count && in_specks < MOST_SPECKS * total; s++)
        is_debris[s] = floats[sn_sets_find(&groups, s)];
}

/* Accepts the triangles of a range of shells. */
typedef struct shell_filter {
    const uint32_t *triangle_shells;
    uint32_t first, end;
} shell_filter;

static bool accepts_by_shell(const void *user, uint32_t triangle) {
    const shell_filter *f = user;
    return f->triangle_shells[triangle] >= f->first && f->triangle_shells[triangle] < f->end;
}

/* Most of six rays, and one of each opposite pair, meet the host from behind; some may leave
   through a hole. `axes` are the probe's own, so that turning the character changes nothing. */
static bool is_enclosed(const sn_triangle_tree *tree, const sn_filter *host, vec3 point,
                        const vec3 axes[3]) {
    int behind = 0;
    for (int ray = 0; ray < 6; ray++) {
        vec3 direction = ray % 2 ? vec3_negate(axes[ray / 2]) : axes[ray / 2];
        behind += sn_cast_ray(tree, point, direction, INFINITY, host).from_behind;
        if (ray == 1 && behind != 1)
            return behind == 2;
    }
    return behind >= 4;
}

static bool lies_inside(const sn_draft *draft, const sn_triangle_tree *tree, shell_filter host,
                        const uint32_t *triangles, uint32_t count) {
    sn_filter filter = {accepts_by_shell, &host};
    for (uint32_t i = 0; i < count; i += count / MOST_PROBES + 1) {
        const uint32_t *v = &draft->triangles[3 * (size_t)triangles[i]];
        vec3 centre = sn_face_centre(draft->positions, v);
        vec3 axes[3] = {vec3_unit(sn_face_normal(draft->positions, v)),
                        vec3_direction(centre, draft->positions[v[0]])};
        axes[2] = vec3_cross(axes[0], axes[1]);
        if (host.end - host.first > 1) {
            sn_hit hit = sn_cast_ray(tree, centre, axes[0], INFINITY, &filter);
            if (!hit.from_behind)
                hit = sn_cast_ray(tree, centre, vec3_negate(axes[0]), INFINITY, &filter);
            if (!hit.from_behind)
                return false;
            host.first = host.triangle_shells[hit.triangle];
            host.end = host.first + 1;
        }
        for (int k = 0; k < 4 && vec3_dot(axes[0], axes[0]) > 0; k++)
            if (!is_enclosed(tree, &filter, k < 3 ? draft->positions[v[k]] : centre, axes))
                return false;
    }
    return true;
}

/* Rays see only the large shells, or a mass of hair cards would cost each card a walk through all.
 */
static void mark_inner_shells(sn_job *job, const sn_draft *draft, const sn_shells *shells,
                              bool *is_debris) {
    uint32_t host_count = 1;
    while (host_count < shells->count && host_count < MOST_HOSTS &&
           shells->areas[host_count] > LEAST_HOST * shells->areas[0])
        host_count++;
    sn_groups own = sn_group_by(job, shells->of_triangle, draft->triangle_count, shells->count);
    uint32_t count = own.first[host_count];
    uint32_t *triangles = SN_NEW(job, uint32_t, 3 * (size_t)count),
             *hosts = SN_NEW(job, uint32_t, count);
    for (size_t i = 0; i < count; i++) {
        memcpy(&triangles[3 * i], &draft->triangles[3 * (size_t)own.items[i]],
               3 * sizeof *triangles);
        hosts[i] = shells->of_triangle[own.items[i]];
    }
    const sn_triangle_tree *tree = sn_triangle_tree_build(job, draft->positions, triangles, count);
    for (uint32_t s = 1; s < shells->count; s++)
        is_debris[s] =
            is_debris[s] || lies_inside(draft, tree, (shell_filter){hosts, 0, s},
                                        &own.items[own.first[s]], own.first[s + 1] - own.first[s]);
}

bool sn_drop_debris(sn_job *job, sn_draft *draft, const sn_shells *shells, const sn_joins *joins) {
    sn_mark mark = sn_scratch_mark(job);
    bool *is_debris = SN_NEW(job, bool, shells->count), any = false;
    mark_specks(job, shells, joins, is_debris);
    mark_inner_shells(job, draft, shells, is_debris);
    bool *dropped = SN_NEW(job, bool, draft->triangle_count);
    for (size_t t = 0; t < draft->triangle_count; t++)
        any |= dropped[t] = is_debris[shells->of_triangle[t]];
    sn_draft_drop(job, draft, dropped);
    sn_release(job, mark);
    return any;
}
