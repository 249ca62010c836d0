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
/* A later candidate must beat an earlier one by this factor, so that rounding does not choose. */
static const float CLEARLY = 0.98f;
/* The triangles from which a floating group looks for its nearest neighbour. */
enum { MOST_SCOUTS = 64 };
/* Among thousands of shells each search is slow, and every third vertex gives joins enough. */
enum { MANY_SHELLS = 2000, CROWD_STRIDE = 3 };

typedef struct contact {
    sn_join join; /* its first vertex is SN_NONE if there is no contact */
    uint32_t shells[2];
    float agreement; /* of the normals */
} contact;

typedef struct joiner {
    const sn_draft *draft;
    const sn_triangle_tree *tree;
    const sn_shells *shells;
    sn_graph edges;
    vec3 *normals;
    float touch_distance;
    contact *contacts; /* one a vertex */
} joiner;

/* Accepts the triangles outside one group, or those inside. */
typedef struct group_filter {
    const uint32_t *groups; /* one a triangle */
    uint32_t group;
    bool inside;
} group_filter;

static bool accepts_by_group(const void *user, uint32_t triangle) {
    const group_filter *f = user;
    return (f->groups[triangle] == f->group) == f->inside;
}

static uint32_t nearest_corner(const sn_draft *draft, sn_hit hit) {
    int nearest = 0;
    for (int k = 1; k < 3; k++)
        nearest = CLEARLY * hit.shares[k] > hit.shares[nearest] ? k : nearest;
    return draft->triangles[3 * (size_t)hit.triangle + nearest];
}

/* Another shell near the vertex, or else one that a long edge from it passes through. */
static sn_hit find_touch(const joiner *j, uint32_t v) {
    const vec3 *positions = j->draft->positions;
    group_filter others = {j->shells->of_triangle, j->shells->of_vertex[v], false};
    sn_filter filter = {accepts_by_group, &others};
    sn_hit hit = sn_first_closest_point(j->tree, positions[v], j->touch_distance, &filter);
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
    uint32_t stride = j->shells->count > MANY_SHELLS ? CROWD_STRIDE : 1;
    for (uint32_t v = (uint32_t)begin; v < end; v++) {
        sn_hit hit = v % stride == 0 ? find_touch(j, v) : (sn_hit){.triangle = SN_NONE};
        j->contacts[v].join.edge.a = SN_NONE;
        if (hit.triangle == SN_NONE)
            continue;
        uint32_t other = nearest_corner(j->draft, hit), a = j->shells->of_vertex[v],
                 b = j->shells->of_vertex[other];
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
static sn_join nearest_beyond(const joiner *j, group_filter side, const uint32_t *triangles,
                              uint32_t count) {
    const sn_draft *draft = j->draft;
    sn_filter filter = {accepts_by_group, &side};
    sn_hit there = {.distance = INFINITY};
    for (uint32_t i = 0; i < count; i += count / MOST_SCOUTS + 1) {
        vec3 scout = sn_face_centre(draft->positions, &draft->triangles[3 * (size_t)triangles[i]]);
        sn_hit hit = sn_first_closest_point(j->tree, scout, CLEARLY * there.distance, &filter);
        there = hit.triangle != SN_NONE ? hit : there;
    }
    side.inside = true;
    sn_hit here = sn_first_closest_point(j->tree, there.point, INFINITY, &filter);
    side.inside = false;
    there = sn_first_closest_point(j->tree, here.point, INFINITY, &filter);
    return (sn_join){
        {nearest_corner(draft, here), nearest_corner(draft, there)}, there.distance, false};
}

/* One round of Borůvka's spanning tree, in which all groups but the largest shell's reach out.
   False if there is only that one. */
static bool join_floating(sn_job *job, const joiner *j, sn_sets *groups, sn_joins *joins) {
    const uint32_t *shells = j->shells->of_vertex;
    uint32_t *of_triangle = SN_NEW(job, uint32_t, j->draft->triangle_count);
    for (uint32_t t = 0; t < j->draft->triangle_count; t++)
        of_triangle[t] = sn_sets_find(groups, j->shells->of_triangle[t]);
    sn_groups members = sn_group_by(job, of_triangle, j->draft->triangle_count, groups->count);
    size_t before = joins->count;
    for (uint32_t g = 1; g < groups->count; g++) {
        uint32_t count = members.first[g + 1] - members.first[g];
        if (count == 0)
            continue;
        sn_join join = nearest_beyond(j, (group_filter){of_triangle, g, false},
                                      &members.items[members.first[g]], count);
        if (sn_sets_unite(groups, shells[join.edge.a], shells[join.edge.b]))
            SN_PUSH(job, *joins, join);
    }
    sn_free(job, members.items);
    sn_free(job, members.first);
    sn_free(job, of_triangle);
    return joins->count > before;
}

sn_joins sn_join_shells(sn_job *job, const sn_draft *draft, const sn_shells *shells,
                        const sn_triangle_tree *tree) {
    sn_joins joins = {0};
    sn_mark mark = sn_scratch_mark(job);
    joiner j = {.draft = draft,
                .tree = tree,
                .shells = shells,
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
