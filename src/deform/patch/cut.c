/* Cuts the mesh along its boundaries, and makes room for the points of the arcs. */
#include "deform/patch/prepare.h"

#include "base/limits.h"
#include "geometry/primitives.h"

static const float WIDEST_BEND = 2.2f; /* radians; beyond it, an arc's points grow sparser */
enum { MOST_STEPS = 24 };

typedef struct cutter {
    const sn_patch_body *body;
    const sn_patch_outline *outline;
    const vec3 *normals;
    sn_patch_mesh mesh;
    SN_ARRAY(sn_patch_vertex) vertices;
    SN_ARRAY(sinew_patch_source) sources;
    SN_ARRAY(uint32_t) triangles, triangle_sources;
    sn_graph edges;          /* between the figure's vertices, so that its seams stay seams */
    uint32_t *edge_vertices; /* one a slot: the first vertex of the edge's cut; 0: none yet */
} cutter;

static uint32_t arc_capacity(const sn_patch_boundary *boundary, vec3 position) {
    float length = WIDEST_BEND * vec3_distance(position, boundary->pivot);
    return boundary->is_hinge ? (uint32_t)sn_clamp(ceilf(length / boundary->spacing), 1, MOST_STEPS)
                              : 0;
}

static void make_cuts(sn_job *job, cutter *work) {
    const sn_patch_outline *outline = work->outline;
    sn_patch_mesh *mesh = &work->mesh;
    mesh->cuts = SN_NEW(job, sn_patch_cut, mesh->cut_count);
    size_t site_count = work->body->place_count;
    for (uint32_t c = 0; c < mesh->cut_count; c++) {
        const sn_patch_crossing *crossing = &outline->crossings[c];
        sn_patch_cut *cut = &mesh->cuts[c];
        *cut = (sn_patch_cut){.site = (uint32_t)site_count};
        if (crossing->boundary != SN_NONE) {
            cut->boundary = crossing->boundary;
            cut->capacity = arc_capacity(&outline->boundaries[cut->boundary], crossing->position);
        }
        site_count += sn_patch_cut_site_count(cut);
    }
    if (site_count > SN_MAX_VERTICES)
        sn_fail(job, SINEW_ERROR_LIMIT, "its patches need %zu vertices; the limit is %d",
                site_count, SN_MAX_VERTICES);
    mesh->site_count = (uint32_t)site_count;
    for (uint32_t s = 0; s < outline->stretch_count; s++)
        for (int end = 0; end < 2; end++) {
            const sn_patch_stretch *stretch = &outline->stretches[s];
            sn_patch_cut *cut = &mesh->cuts[stretch->crossings[end]];
            if (cut->boundary == stretch->boundary)
                cut->across = vec3_add(cut->across, stretch->across);
        }
    for (uint32_t c = 0; c < mesh->cut_count; c++)
        mesh->cuts[c].across = vec3_unit(mesh->cuts[c].across);
}

/* The copies at a junction get their parts when its triangle is cut. */
static void make_sites(sn_job *job, cutter *work) {
    const sn_patch_body *body = work->body;
    sn_patch_mesh *mesh = &work->mesh;
    mesh->sites = SN_NEW(job, sn_patch_site, mesh->site_count);
    for (uint32_t p = 0; p < body->place_count; p++)
        mesh->sites[p] =
            (sn_patch_site){.rest = body->positions[p], .part = body->parts[p], .cut = SN_NONE};
    for (uint32_t c = 0; c < mesh->cut_count; c++) {
        const sn_patch_crossing *crossing = &work->outline->crossings[c];
        for (uint32_t k = 0; k < sn_patch_cut_site_count(&mesh->cuts[c]); k++) {
            uint32_t end = crossing->ends[k == 1];
            mesh->sites[mesh->cuts[c].site + k] =
                (sn_patch_site){.rest = crossing->position,
                                .part = end == SN_NONE ? 0 : body->parts[end],
                                .cut = c};
        }
    }
}

static void add_vertex(sn_job *job, cutter *work, sinew_patch_source source, uint32_t site) {
    vec3 normal = {0, 0, 0};
    for (int k = 0; k < 3; k++)
        normal = vec3_add_scaled(normal, work->normals[source.vertices[k]], source.shares[k]);
    SN_PUSH(job, work->vertices,
            (sn_patch_vertex){vec3_unit_or(normal, work->normals[source.vertices[0]]), site});
    SN_PUSH(job, work->sources, source);
}

static uint32_t add_cut_vertices(sn_job *job, cutter *work, uint32_t cut,
                                 sinew_patch_source source) {
    uint32_t first = (uint32_t)work->vertices.count;
    if (first > SN_MAX_VERTICES)
        sn_fail(job, SINEW_ERROR_LIMIT, "its patches need more than %d vertices", SN_MAX_VERTICES);
    for (uint32_t k = 0; k < sn_patch_cut_site_count(&work->mesh.cuts[cut]); k++)
        add_vertex(job, work, source, work->mesh.cuts[cut].site + k);
    return first;
}

/* The copy, in the part of vertex `own`, of the cut on its edge to vertex `other`. */
static uint32_t edge_vertex(sn_job *job, cutter *work, uint32_t own, uint32_t other) {
    const sn_patch_body *body = work->body;
    uint32_t slot = sn_graph_slot(&body->edges, body->places[own], body->places[other]);
    uint32_t cut = work->outline->edge_crossings[slot];
    const sn_patch_crossing *crossing = &work->outline->crossings[cut];
    bool in_child = body->places[own] == crossing->ends[1];
    uint32_t from = in_child ? other : own, to = in_child ? own : other;
    uint32_t *first = &work->edge_vertices[sn_graph_slot(&work->edges, from, to)];
    if (*first == 0)
        *first = add_cut_vertices(
            job, work, cut,
            (sinew_patch_source){{from, to, to}, {1 - crossing->along, crossing->along, 0}});
    return *first + in_child;
}

static void add_triangle(sn_job *job, cutter *work, uint32_t source, uint32_t a, uint32_t b,
                         uint32_t c) {
    SN_PUSH(job, work->triangles, a);
    SN_PUSH(job, work->triangles, b);
    SN_PUSH(job, work->triangles, c);
    SN_PUSH(job, work->triangle_sources, source);
}

static const sn_patch_site *site_of(const cutter *work, uint32_t vertex) {
    return &work->mesh.sites[work->vertices.items[vertex].site];
}

/* Fills the next segment from a copy of each of its cuts. */
static void add_segment(cutter *work, uint32_t a, uint32_t b) {
    sn_patch_mesh *mesh = &work->mesh;
    const sn_patch_stretch *stretch = &work->outline->stretches[mesh->segment_count];
    sn_patch_segment *segment = &mesh->segments[mesh->segment_count++];
    segment->triangle = stretch->triangle;
    bool in_order = site_of(work, a)->cut == stretch->crossings[0];
    for (int end = 0; end < 2; end++) {
        uint32_t vertex = in_order == (end == 0) ? a : b, cut = stretch->crossings[end];
        uint32_t site = work->vertices.items[vertex].site;
        bool is_open = work->outline->crossings[cut].boundary == stretch->boundary;
        uint32_t copy = is_open ? site - mesh->cuts[cut].site : 0;
        segment->cuts[end] = is_open ? cut : SN_NONE;
        segment->sites[end] = site - copy;
        segment->vertices[end] = vertex - copy;
        mesh->triangle_capacity += is_open ? mesh->cuts[cut].capacity : 0;
    }
}

/* Vertex `a` lies in one part, and `b` and `c` in another. */
static void cut_corner_off(sn_job *job, cutter *work, uint32_t triangle, uint32_t a, uint32_t b,
                           uint32_t c) {
    uint32_t ab = edge_vertex(job, work, a, b), ac = edge_vertex(job, work, a, c);
    uint32_t ba = edge_vertex(job, work, b, a), ca = edge_vertex(job, work, c, a);
    add_triangle(job, work, triangle, a, ab, ac);
    bool from_b = vec3_distance(site_of(work, b)->rest, site_of(work, ca)->rest) <
                  vec3_distance(site_of(work, c)->rest, site_of(work, ba)->rest);
    add_triangle(job, work, triangle, ba, b, from_b ? ca : c);
    add_triangle(job, work, triangle, from_b ? b : ba, c, ca);
    add_segment(work, ab, ac);
}

/* Two of the three parts share a copy of the junction, or all if no patch passes through it. */
static void cut_in_three(sn_job *job, cutter *work, uint32_t triangle, const uint32_t *v) {
    const sn_patch_stretch *three = &work->outline->stretches[work->mesh.segment_count];
    uint32_t junction = sn_patch_junction_of(work->outline, three);
    uint32_t ring = work->outline->crossings[junction].boundary;
    sn_patch_site *copies = &work->mesh.sites[work->mesh.cuts[junction].site];
    sinew_patch_source source = {{v[0], v[1], v[2]}, {0, 0, 0}};
    sn_nearest_on_triangle(work->outline->crossings[junction].position, site_of(work, v[0])->rest,
                           site_of(work, v[1])->rest, site_of(work, v[2])->rest, source.shares);
    uint32_t centre = add_cut_vertices(job, work, junction, source);
    for (uint32_t k = 0; k < 3; k++) {
        uint32_t next = edge_vertex(job, work, v[k], v[(k + 1) % 3]);
        uint32_t previous = edge_vertex(job, work, v[k], v[(k + 2) % 3]);
        uint32_t on_ring = work->vertices.items[three[k].boundary == ring ? next : previous].site;
        uint32_t copy =
            ring == SN_NONE ? 0 : on_ring - work->mesh.cuts[work->mesh.sites[on_ring].cut].site;
        copies[copy].part = copies[ring == SN_NONE ? 1 : copy].part = site_of(work, v[k])->part;
        add_triangle(job, work, triangle, v[k], next, centre + copy);
        add_triangle(job, work, triangle, v[k], centre + copy, previous);
        add_segment(work, next, centre + copy);
    }
}

static void cut_triangle(sn_job *job, cutter *work, uint32_t triangle) {
    const uint32_t *v = &work->body->figure.triangles[3 * (size_t)triangle];
    uint32_t a = site_of(work, v[0])->part, b = site_of(work, v[1])->part;
    uint32_t c = site_of(work, v[2])->part;
    if (a == b && b == c) {
        add_triangle(job, work, triangle, v[0], v[1], v[2]);
    } else if (a != b && b != c && c != a) {
        cut_in_three(job, work, triangle, v);
    } else {
        int lone = b == c ? 0 : c == a ? 1 : 2;
        cut_corner_off(job, work, triangle, v[lone], v[(lone + 1) % 3], v[(lone + 2) % 3]);
    }
}

static void make_fans(sn_job *job, sn_patch_mesh *mesh) {
    size_t corner_count = 3 * (size_t)mesh->triangle_count;
    uint32_t *sites = mesh->triangle_sites = SN_NEW(job, uint32_t, corner_count);
    for (size_t c = 0; c < corner_count; c++)
        sites[c] = mesh->vertices[mesh->triangles[c]].site;
    sn_groups corners = sn_group_by(job, sites, corner_count, mesh->site_count);
    mesh->fans = (sn_groups){corners.first, SN_NEW(job, uint32_t, 2 * corner_count)};
    for (uint32_t s = 0; s < mesh->site_count; s++) {
        vec3 sum = {0, 0, 0};
        float areas = 0;
        for (size_t i = corners.first[s]; i < corners.first[s + 1]; i++) {
            uint32_t b = mesh->fans.items[2 * i] = sites[sn_next_corner(corners.items[i])];
            uint32_t c = mesh->fans.items[2 * i + 1] = sites[sn_previous_corner(corners.items[i])];
            vec3 normal =
                sn_triangle_normal(mesh->sites[s].rest, mesh->sites[b].rest, mesh->sites[c].rest);
            sum = vec3_add(sum, normal);
            areas += vec3_length(normal);
        }
        if (vec3_length(sum) > 0.1f * areas)
            mesh->sites[s].normal = sum;
    }

    sn_free(job, corners.items);
}

sn_patch_mesh sn_patch_cut_mesh(sn_job *job, const sn_patch_body *body,
                                const sn_patch_outline *outline, const vec3 *normals) {
    const sn_figure *figure = &body->figure;
    uint32_t all_stretches = outline->boundary_stretches.first[outline->boundary_count];
    cutter work = {
        .body = body,
        .outline = outline,
        .normals = normals,
        .vertices = {SN_NEW(job, sn_patch_vertex, figure->vertex_count), 0, figure->vertex_count},
        .mesh = {.place_count = body->place_count,
                 .first_junction = outline->first_junction,
                 .cut_count = outline->crossing_count,
                 .segments = SN_NEW(job, sn_patch_segment, all_stretches),
                 .repeat_count = all_stretches - outline->stretch_count,
                 .boundary_count = outline->boundary_count,
                 .boundaries = outline->boundaries,
                 .boundary_segments = outline->boundary_stretches},
        .edges = sn_graph_build(job, figure->vertex_count, figure->triangles,
                                figure->triangle_count, NULL, 0)};
    work.edge_vertices = SN_NEW(job, uint32_t, sn_graph_slot_count(&work.edges));
    make_cuts(job, &work);
    make_sites(job, &work);
    for (uint32_t v = 0; v < figure->vertex_count; v++)
        add_vertex(job, &work, (sinew_patch_source){{v, v, v}, {1, 0, 0}}, body->places[v]);
    for (uint32_t t = 0; t < figure->triangle_count; t++)
        cut_triangle(job, &work, t);
    for (uint32_t s = outline->stretch_count; s < all_stretches; s++) {
        const uint32_t *ends = outline->stretches[s].crossings;
        work.mesh.segments[s] = (sn_patch_segment){
            .cuts = {SN_NONE, SN_NONE},
            .sites = {work.mesh.cuts[ends[0]].site, work.mesh.cuts[ends[1]].site}};
    }

    sn_patch_mesh mesh = work.mesh;
    mesh.vertex_count = (uint32_t)work.vertices.count;
    mesh.vertices = work.vertices.items;
    mesh.sources = work.sources.items;
    mesh.triangle_count = (uint32_t)work.triangle_sources.count;
    mesh.triangle_capacity += mesh.triangle_count;
    mesh.triangles = work.triangles.items;
    mesh.triangle_sources = work.triangle_sources.items;
    make_fans(job, &mesh);
    return mesh;
}
