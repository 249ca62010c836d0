/*
 * Traces the boundaries between parts. They cross edges rather than run along them: so exactly two
 * parts meet at a crossing and three at a junction, however ragged the parts are, and a boundary
 * can be smoother than the mesh.
 */
#include "deform/patch/prepare.h"

#include "geometry/primitives.h"

static const float MARGIN = 0.05f; /* the share of an edge that a crossing leaves at either end */
enum { SMOOTHING_PASSES = 8 };

typedef struct tracer {
    const sn_patch_body *body;
    sn_patch_outline outline;
    SN_ARRAY(sn_patch_crossing) crossings;
    SN_ARRAY(sn_patch_stretch) stretches;
    uint32_t edge_crossing_count; /* the junctions come after these */
} tracer;

static void find_crossings(sn_job *job, tracer *work) {
    const sn_patch_body *body = work->body;
    const sn_graph *edges = &body->edges;
    uint32_t *numbers = SN_NEW(job, uint32_t, sn_graph_slot_count(edges));
    for (uint32_t a = 0; a < body->place_count; a++)
        for (uint32_t slot = edges->first[a]; slot < edges->first[a + 1]; slot++) {
            uint32_t b = edges->neighbours[slot];
            if (body->parts[a] == body->parts[b])
                numbers[slot] = SN_NONE;
            if (body->parts[a] >= body->parts[b])
                continue;
            numbers[slot] = numbers[sn_graph_slot(edges, b, a)] = (uint32_t)work->crossings.count;
            SN_PUSH(job, work->crossings, (sn_patch_crossing){.ends = {a, b}});
        }
    work->outline.edge_crossings = numbers;
    work->edge_crossing_count = (uint32_t)work->crossings.count;
}

/* One boundary for each pair of parts that touch. */
static void number_boundaries(sn_job *job, tracer *work) {
    const uint32_t *parts = work->body->parts;
    sn_edge *pairs = SN_NEW(job, sn_edge, work->crossings.count);
    for (size_t c = 0; c < work->crossings.count; c++) {
        const uint32_t *ends = work->crossings.items[c].ends;
        pairs[c] = (sn_edge){parts[ends[0]], parts[ends[1]]};
    }
    sn_graph touching = sn_graph_build(job, (uint32_t)work->body->skeleton->joint_count, NULL, 0,
                                       pairs, work->crossings.count);
    uint32_t *counted = SN_NEW(job, uint32_t, sn_graph_slot_count(&touching));
    sn_patch_outline *outline = &work->outline;
    outline->boundaries = SN_NEW(job, sn_patch_boundary, sn_graph_slot_count(&touching) / 2);
    for (size_t c = 0; c < work->crossings.count; c++) {
        uint32_t *number = &counted[sn_graph_slot(&touching, pairs[c].a, pairs[c].b)];
        if (*number == 0) {
            outline->boundaries[outline->boundary_count] =
                (sn_patch_boundary){.parts = {pairs[c].a, pairs[c].b}};
            *number = ++outline->boundary_count;
        }
        work->crossings.items[c].boundary = *number - 1;
    }
}

/* Adds the stretch from the crossing on the side that starts at `corner` to the crossing `to`. */
static void add_stretch(sn_job *job, tracer *work, uint32_t corner, uint32_t to) {
    const sn_patch_body *body = work->body;
    uint32_t a = body->triangles[corner], b = body->triangles[sn_next_corner(corner)];
    uint32_t from = work->outline.edge_crossings[sn_graph_slot(&body->edges, a, b)];
    bool starts_in_parent = body->parts[a] < body->parts[b];
    SN_PUSH(job, work->stretches,
            (sn_patch_stretch){
                .crossings = {starts_in_parent ? from : to, starts_in_parent ? to : from},
                .triangle = corner / 3,
                .boundary = work->crossings.items[from].boundary});
}

static void trace_triangle(sn_job *job, tracer *work, uint32_t triangle) {
    const sn_patch_body *body = work->body;
    const uint32_t *places = &body->triangles[3 * (size_t)triangle];
    uint32_t parts[3] = {body->parts[places[0]], body->parts[places[1]], body->parts[places[2]]};
    if (parts[0] != parts[1] && parts[1] != parts[2] && parts[2] != parts[0]) {
        uint32_t junction = (uint32_t)work->crossings.count;
        for (uint32_t k = 0; k < 3; k++)
            add_stretch(job, work, 3 * triangle + k, junction);
        uint32_t boundary = work->stretches.items[work->stretches.count - 1].boundary;
        SN_PUSH(job, work->crossings,
                (sn_patch_crossing){.ends = {SN_NONE, SN_NONE}, .boundary = boundary});
        return;
    }
    for (uint32_t k = 0; k < 3; k++)
        if (parts[k] != parts[(k + 1) % 3] && parts[k] != parts[(k + 2) % 3]) {
            uint32_t slot = sn_graph_slot(&body->edges, places[(k + 2) % 3], places[k]);
            add_stretch(job, work, 3 * triangle + k, work->outline.edge_crossings[slot]);
        }
}

static void slide(const sn_patch_body *body, sn_patch_crossing *crossing, float along) {
    crossing->along = sn_clamp(along, MARGIN, 1 - MARGIN);
    crossing->position = vec3_lerp(body->positions[crossing->ends[0]],
                                   body->positions[crossing->ends[1]], crossing->along);
}

static bool is_guided(const sn_patch_body *body, const sn_patch_crossing *crossing) {
    const uint32_t *ends = crossing->ends;
    return body->margins && sn_min(body->margins[ends[0]], body->margins[ends[1]]) >= 0 &&
           sn_max(body->margins[ends[0]], body->margins[ends[1]]) > 0;
}

/* A part turns about the joint of its own bone. Of two that are not one above the other, such as a
   foot that hangs from the root and its shin, the joint next to the boundary is taken. */
static void choose_pivot(const sn_patch_body *body, sn_patch_boundary *boundary, vec3 centroid) {
    uint32_t parent = boundary->parts[0], child = boundary->parts[1];
    bool about_child = sn_skeleton_is_ancestor(body->skeleton, (int)parent, (int)child) ||
                       vec3_distance(body->rest[child].origin, centroid) <=
                           vec3_distance(body->rest[parent].origin, centroid);
    boundary->joint = about_child ? child : parent;
    boundary->pivot = body->rest[boundary->joint].origin;
}

/* Starts each crossing where the margins say, or else as near as its edge allows to the plane
   through the joint, which matters where an edge is as long as a bone. */
static void start_at_joints(sn_job *job, tracer *work) {
    const sn_patch_body *body = work->body;
    struct {
        vec3 middles, directions;
        float count;
    } *sums = sn_alloc(job, work->outline.boundary_count, sizeof *sums);
    for (uint32_t c = 0; c < work->edge_crossing_count; c++) {
        const sn_patch_crossing *crossing = &work->crossings.items[c];
        vec3 a = body->positions[crossing->ends[0]], b = body->positions[crossing->ends[1]];
        uint32_t at = crossing->boundary;
        sums[at].middles = vec3_add(sums[at].middles, vec3_lerp(a, b, 0.5f));
        sums[at].directions = vec3_add(sums[at].directions, vec3_sub(b, a));
        sums[at].count++;
    }
    for (uint32_t b = 0; b < work->outline.boundary_count; b++)
        choose_pivot(body, &work->outline.boundaries[b],
                     vec3_scale(sums[b].middles, 1 / sums[b].count));
    for (uint32_t c = 0; c < work->edge_crossing_count; c++) {
        sn_patch_crossing *crossing = &work->crossings.items[c];
        vec3 a = body->positions[crossing->ends[0]], b = body->positions[crossing->ends[1]];
        vec3 normal = sums[crossing->boundary].directions;
        vec3 pivot = work->outline.boundaries[crossing->boundary].pivot;
        float rise = vec3_dot(vec3_sub(b, a), normal);
        float along = rise > 0 ? vec3_dot(vec3_sub(pivot, a), normal) / rise : 0.5f;
        if (is_guided(body, crossing))
            along = body->margins[crossing->ends[0]] /
                    (body->margins[crossing->ends[0]] + body->margins[crossing->ends[1]]);
        slide(body, crossing, along);
    }
}

static void pull_taut(const sn_patch_body *body, sn_patch_crossing *crossing, vec3 before,
                      vec3 after) {
    vec3 target = sn_nearest_on_segment(crossing->position, before, after);
    slide(body, crossing,
          sn_projection(target, body->positions[crossing->ends[0]],
                        body->positions[crossing->ends[1]]));
}

/* Slides each crossing along its edge toward the line between its neighbours, and puts each
   junction amid its own. A crossing that the margins have placed is smooth already. */
static void smooth(sn_job *job, tracer *work) {
    const sn_patch_body *body = work->body;
    sn_patch_crossing *crossings = work->crossings.items;
    sn_edge *links = SN_NEW(job, sn_edge, work->stretches.count);
    for (size_t s = 0; s < work->stretches.count; s++)
        links[s] =
            (sn_edge){work->stretches.items[s].crossings[0], work->stretches.items[s].crossings[1]};
    uint32_t count = (uint32_t)work->crossings.count;
    sn_graph line = sn_graph_build(job, count, NULL, 0, links, work->stretches.count);
    for (int pass = 0; pass <= SMOOTHING_PASSES; pass++)
        for (uint32_t c = pass == 0 ? work->edge_crossing_count : 0; c < count; c++) {
            const uint32_t *next = &line.neighbours[line.first[c]];
            if (c >= work->edge_crossing_count)
                crossings[c].position = vec3_lerp(
                    vec3_lerp(crossings[next[0]].position, crossings[next[1]].position, 0.5f),
                    crossings[next[2]].position, 1.f / 3);
            else if (line.first[c + 1] - line.first[c] == 2 && !is_guided(body, &crossings[c]))
                pull_taut(body, &crossings[c], crossings[next[0]].position,
                          crossings[next[1]].position);
        }
}

sn_patch_outline sn_patch_trace(sn_job *job, const sn_patch_body *body) {
    tracer work = {.body = body, .crossings.items = SN_NEW(job, sn_patch_crossing, 0)};
    find_crossings(job, &work);
    number_boundaries(job, &work);
    for (uint32_t t = 0; t < body->figure.triangle_count; t++)
        trace_triangle(job, &work, t);
    start_at_joints(job, &work);
    smooth(job, &work);

    sn_patch_outline outline = work.outline;
    outline.crossings = work.crossings.items;
    outline.crossing_count = (uint32_t)work.crossings.count;
    outline.first_junction = work.edge_crossing_count;
    outline.stretches = work.stretches.items;
    outline.stretch_count = (uint32_t)work.stretches.count;
    outline.boundary_stretches = sn_patch_group_stretches(job, &outline, outline.stretch_count);
    return outline;
}

sn_groups sn_patch_group_stretches(sn_job *job, const sn_patch_outline *outline, size_t count) {
    uint32_t *keys = SN_NEW(job, uint32_t, count);
    for (size_t s = 0; s < count; s++)
        keys[s] = outline->stretches[s].boundary;
    return sn_group_by(job, keys, count, outline->boundary_count);
}
