/*
 * Makes one graph of many shells, after Madaras, Extraction of skinning data by mesh contraction
 * with Collada 1.5 support. Shells that overlap or lie in layers are joined wherever they touch.
 * Those that only face each other, like two boots, are joined if nothing else holds them. What
 * still floats is joined where it comes nearest.
 */
#include "geometry/surface_draft.h"

#include "base/parallel.h"
#include "geometry/union_find.h"
#include <stdlib.h>

/* As a share of the span: about a centimetre on a person. */
static const float TOUCH_DISTANCE = 0.008f;
/* Two shells face each other if the mean cosine between their normals is below this. */
static const float FACING = -0.4f;
/* Distances that differ by less than this share count as equal. */
static const float TIE = 2e-3f;
/* The vertices from which a floating group looks for its nearest neighbour. */
enum { MOST_SCOUTS = 64 };

typedef struct contact {
    sn_join join; /* its first vertex is SN_NONE if there is no contact */
    uint32_t shells[2];
    float agreement; /* of the normals */
} contact;

typedef struct joiner {
    const sn_draft *draft;
    const sn_triangle_tree *tree;
    const uint32_t *shells;
    sn_graph edges;
    vec3 *normals;
    float touch_distance;
    contact *contacts; /* one a vertex */
} joiner;

/* Accepts the triangles before `end` that are outside one group of vertices, or those inside. */
typedef struct group_filter {
    const uint32_t *triangles, *groups;
    uint32_t group;
    bool inside;
    uint32_t end;
} group_filter;

static bool accepts_by_group(const void *user, uint32_t triangle) {
    const group_filter *f = user;
    return triangle < f->end &&
           (f->groups[f->triangles[3 * (size_t)triangle]] == f->group) == f->inside;
}

/* Of points that are about equally close, as mirror images are, takes that on the first triangle.
   Otherwise rounding would choose, and the joins would change when the character is turned. */
static sn_hit first_closest(const sn_triangle_tree *tree, vec3 point, float radius,
                            group_filter side) {
    sn_filter filter = {accepts_by_group, &side};
    sn_hit best = sn_closest_point(tree, point, radius, &filter);
    radius = best.distance * (1 + TIE) + TIE * TIE;
    for (sn_hit hit = best; hit.triangle != SN_NONE;) {
        best = hit;
        side.end = hit.triangle;
        hit = sn_closest_point(tree, point, radius, &filter);
    }
    return best;
}

static uint32_t nearest_corner(const sn_draft *draft, sn_hit hit) {
    int nearest = 0;
    for (int k = 1; k < 3; k++)
        nearest = hit.shares[k] > hit.shares[nearest] + 10 * TIE ? k : nearest;
    return draft->triangles[3 * (size_t)hit.triangle + nearest];
}

/* Another shell near the vertex, or else one that a long edge from it passes through. */
static sn_hit find_touch(const joiner *j, uint32_t v) {
    const vec3 *positions = j->draft->positions;
    group_filter others = {j->draft->triangles, j->shells, j->shells[v], false, SN_NONE};
    sn_filter filter = {accepts_by_group, &others};
    sn_hit hit = first_closest(j->tree, positions[v], j->touch_distance, others);
    for (uint32_t s = j->edges.first[v]; hit.triangle == SN_NONE && s < j->edges.first[v + 1];
         s++) {
        vec3 step = vec3_sub(positions[j->edges.neighbours[s]], positions[v]);
        if (vec3_length(step) > 2 * j->touch_distance) {
            hit = sn_cast_ray(j->tree, positions[v], step, 0.501f, &filter);
            hit.distance = 0;
        }
    }
    return hit;
}

static void find_contacts(sn_job *worker, void *shared, size_t begin, size_t end) {
    (void)worker;
    const joiner *j = shared;
    for (uint32_t v = (uint32_t)begin; v < end; v++) {
        sn_hit hit = find_touch(j, v);
        j->contacts[v].join.edge.a = SN_NONE;
        if (hit.triangle == SN_NONE)
            continue;
        uint32_t other = nearest_corner(j->draft, hit), a = j->shells[v], b = j->shells[other];
        j->contacts[v] = (contact){{{v, other}, hit.distance, true},
                                   {a < b ? a : b, a < b ? b : a},
                                   vec3_dot(j->normals[v], j->normals[other])};
    }
}

static int order_of(uint32_t a, uint32_t b) { return (a > b) - (a < b); }

static int compare_contacts(const void *first, const void *second) {
    const contact *a = first, *b = second;
    int order = order_of(a->shells[0], b->shells[0]);
    order = order ? order : order_of(a->shells[1], b->shells[1]);
    return order ? order : order_of(a->join.edge.a, b->join.edge.a);
}

/* All the contacts between two shells. */
typedef struct meeting {
    uint32_t first, count;
    bool is_facing;
} meeting;

static int compare_meetings(const void *first, const void *second) {
    const meeting *a = first, *b = second;
    int order = order_of(a->is_facing, b->is_facing);
    order = order ? order : order_of(b->count, a->count);
    return order ? order : order_of(a->first, b->first);
}

static void join_touching(sn_job *job, joiner *j, sn_sets *groups, sn_joins *joins) {
    uint32_t count = 0, meeting_count = 0;
    contact *contacts = j->contacts;
    sn_parallel_for(job, j->draft->vertex_count, 1024, find_contacts, j);
    for (uint32_t v = 0; v < j->draft->vertex_count; v++)
        if (contacts[v].join.edge.a != SN_NONE)
            contacts[count++] = contacts[v];
    qsort(contacts, count, sizeof *contacts, compare_contacts);

    meeting *meetings = SN_NEW(job, meeting, count);
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        float agreement = 0;
        for (; end < count && contacts[end].shells[0] == contacts[first].shells[0] &&
               contacts[end].shells[1] == contacts[first].shells[1];
             end++)
            agreement += contacts[end].agreement;
        meetings[meeting_count++] =
            (meeting){first, end - first, agreement < FACING * (float)(end - first)};
    }
    qsort(meetings, meeting_count, sizeof *meetings, compare_meetings);
    for (const meeting *m = meetings; m < meetings + meeting_count; m++) {
        const uint32_t *pair = contacts[m->first].shells;
        bool is_kept = sn_sets_unite(groups, pair[0], pair[1]) || !m->is_facing;
        for (uint32_t i = m->first; is_kept && i < m->first + m->count; i++)
            SN_PUSH(job, *joins, contacts[i].join);
    }
}

/* The shortest way out of a group: from its best scout, then to and fro. */
static sn_join nearest_beyond(const joiner *j, const uint32_t *groups, const uint32_t *members,
                              uint32_t count) {
    const sn_draft *draft = j->draft;
    group_filter side = {draft->triangles, groups, groups[members[0]], false, SN_NONE};
    sn_hit there = {.distance = INFINITY};
    for (uint32_t i = 0; i < count; i += count / MOST_SCOUTS + 1) {
        sn_hit hit = first_closest(j->tree, draft->positions[members[i]],
                                   (1 - 5 * TIE) * there.distance, side);
        there = hit.triangle != SN_NONE ? hit : there;
    }
    side.inside = true;
    sn_hit here = first_closest(j->tree, there.point, INFINITY, side);
    side.inside = false;
    there = first_closest(j->tree, here.point, INFINITY, side);
    return (sn_join){
        {nearest_corner(draft, here), nearest_corner(draft, there)}, there.distance, false};
}

/* One round of Borůvka's spanning tree, in which all groups but the largest shell's reach out.
   False if there is only that one. */
static bool join_floating(sn_job *job, const joiner *j, sn_sets *groups, sn_joins *joins) {
    uint32_t *of_vertex = SN_NEW(job, uint32_t, j->draft->vertex_count);
    for (uint32_t v = 0; v < j->draft->vertex_count; v++)
        of_vertex[v] = sn_sets_find(groups, j->shells[v]);
    sn_groups members = sn_group_by(job, of_vertex, j->draft->vertex_count, groups->count);
    size_t before = joins->count;
    for (uint32_t g = 1; g < groups->count; g++) {
        uint32_t count = members.first[g + 1] - members.first[g];
        if (count == 0)
            continue;
        sn_join join = nearest_beyond(j, of_vertex, &members.items[members.first[g]], count);
        if (sn_sets_unite(groups, j->shells[join.edge.a], j->shells[join.edge.b]))
            SN_PUSH(job, *joins, join);
    }
    sn_free(job, members.items);
    sn_free(job, members.first);
    sn_free(job, of_vertex);
    return joins->count > before;
}

sn_joins sn_join_shells(sn_job *job, const sn_draft *draft, const sn_shells *shells,
                        const sn_triangle_tree *tree) {
    sn_joins joins = {0};
    sn_mark mark = sn_scratch_mark(job);
    joiner j = {.draft = draft,
                .tree = tree,
                .shells = shells->of_vertex,
                .edges = sn_graph_build(job, draft->vertex_count, draft->triangles,
                                        draft->triangle_count, NULL, 0),
                .normals = SN_NEW(job, vec3, draft->vertex_count),
                .touch_distance = TOUCH_DISTANCE * sn_draft_span(draft),
                .contacts = SN_NEW(job, contact, draft->vertex_count)};
    sn_vertex_normals(draft->positions, draft->vertex_count, draft->triangles,
                      draft->triangle_count, j.normals);
    sn_sets groups = sn_sets_create(job, shells->count);
    join_touching(job, &j, &groups, &joins);
    while (join_floating(job, &j, &groups, &joins))
        continue;
    SN_RELEASE_KEEPING(job, mark, joins.items);
    return joins;
}
