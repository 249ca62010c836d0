/* Turning a soup into meshes. */
#include "io/mesh/splitter.h"
#include "io/polygon.h"

#include <stdlib.h>
#include <string.h>

/* A part, with its runs and the vertices that they use. */
typedef struct piece {
    sn_soup_part part;
    uint32_t number, first_run, last_run;
    uint32_t lowest, highest;
    size_t index_count;
} piece;

typedef struct assembly {
    sn_soup *soup;
    sn_job *job;
    size_t piece_count;
    piece *pieces;
    uint32_t *next_runs; /* of the same part, or SN_NONE */
    const char **names;
} assembly;

static void measure_run(const sn_soup *soup, const sn_soup_run *run, piece *owner) {
    const uint32_t *corners = soup->corners.items + run->first_corner;
    uint32_t lowest = owner->lowest, highest = owner->highest;
    for (size_t c = 0; c < (size_t)run->size * run->count; c++) {
        lowest = corners[c] < lowest ? corners[c] : lowest;
        highest = corners[c] > highest ? corners[c] : highest;
    }
    owner->lowest = lowest;
    owner->highest = highest;
    owner->index_count += (size_t)run->count * (run->size < 3 ? run->size : 3 * (run->size - 2));
}

static void find_pieces(assembly *work) {
    const sn_soup *soup = work->soup;
    work->piece_count = soup->parts.count;
    work->pieces = SN_NEW(work->job, piece, work->piece_count);
    work->next_runs = SN_NEW(work->job, uint32_t, soup->runs.count);
    for (uint32_t r = 0; r < soup->runs.count; r++) {
        const sn_soup_run *run = &soup->runs.items[r];
        piece *owner = &work->pieces[run->part];
        if (owner->index_count == 0) {
            *owner = (piece){.number = run->part, .first_run = r, .last_run = r, .lowest = SN_NONE};
            memcpy(&owner->part, sn_key_at(&soup->parts, run->part).start, sizeof owner->part);
        }
        work->next_runs[owner->last_run] = r;
        work->next_runs[r] = SN_NONE;
        owner->last_run = r;
        measure_run(soup, run, owner);
    }
}

/* Object 0 is the file itself, whose groups stand for objects. */
static bool is_loose_group(sn_soup_part part) { return part.object == 0 && part.group != SN_NONE; }

/* Widens each piece's range of vertices to its object's. */
static void span_objects(assembly *work) {
    const sn_soup *soup = work->soup;
    uint32_t(*ranges)[2] =
        sn_alloc(work->job, soup->objects.count + soup->names.count, sizeof *ranges);
    for (int pass = 0; pass < 2; pass++)
        for (piece *each = work->pieces; each < work->pieces + work->piece_count; each++) {
            uint32_t *range =
                ranges[is_loose_group(each->part) ? soup->objects.count + each->part.group
                                                  : each->part.object];
            /* Lowest vertices are kept inverted, so that a zeroed range is an empty one. */
            range[0] = ~each->lowest > range[0] ? ~each->lowest : range[0];
            range[1] = each->highest > range[1] ? each->highest : range[1];
            each->lowest = ~range[0];
            each->highest = range[1];
        }
    sn_free(work->job, ranges);
}

static int compare_pieces(const void *left, const void *right) {
    const piece *a = left, *b = right;
    if (a->lowest != b->lowest)
        return a->lowest < b->lowest ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

/* Sorts the pieces by mesh, and in the file's order within each. Pieces whose ranges overlap share
   a mesh; `lowest` becomes its first vertex. Returns the number of meshes. */
static int sort_into_meshes(assembly *work) {
    span_objects(work);
    qsort(work->pieces, work->piece_count, sizeof(piece), compare_pieces);
    int mesh_count = 1;
    uint32_t start = 0, reach = work->pieces[0].highest;
    for (piece *each = work->pieces; each < work->pieces + work->piece_count; each++) {
        if (each->lowest > reach) {
            start = each->lowest;
            mesh_count++;
        }
        reach = each->highest > reach ? each->highest : reach;
        each->lowest = start;
    }
    qsort(work->pieces, work->piece_count, sizeof(piece), compare_pieces);
    return mesh_count;
}

static uint32_t *add_run(sn_splitter *splitter, const sn_soup_run *run, uint32_t *out) {
    const sn_soup *soup = splitter->soup;
    size_t corner = run->first_corner, end = corner + (size_t)run->size * run->count;
    if (run->size <= 3) {
        while (corner < end)
            *out++ = sn_split_corner(splitter, corner++);
        return out;
    }
    for (; corner < end; corner += run->size) {
        sn_triangulate(soup->job, soup->positions.items, soup->corners.items + corner, run->size,
                       out);
        for (uint32_t i = 0; i < 3 * (run->size - 2); i++, out++)
            *out = sn_split_corner(splitter, corner + *out);
    }
    return out;
}

static const char *object_name(const assembly *work, sn_soup_part part) {
    return work->names[is_loose_group(part) ? part.group : work->soup->objects.items[part.object]];
}

static sn_primitive make_primitive(const assembly *work, sn_splitter *splitter, const piece *from) {
    /* One run of triangles, which is usual, turns into indices where it lies. */
    const sn_soup_run *run = &work->soup->runs.items[from->first_run];
    uint32_t *indices = from->first_run == from->last_run && run->size <= 3
                            ? work->soup->corners.items + run->first_corner
                            : SN_NEW(work->job, uint32_t, from->index_count);
    sn_soup_part part = from->part;
    sn_primitive primitive = {.group = part.group != SN_NONE ? work->names[part.group]
                                       : part.object > 0     ? object_name(work, part)
                                                             : NULL,
                              .topology = (sn_topology)part.topology,
                              .index_count = from->index_count,
                              .indices = indices,
                              .material = part.material,
                              .origin = -1};
    for (uint32_t r = from->first_run; r != SN_NONE; r = work->next_runs[r])
        indices = add_run(splitter, &work->soup->runs.items[r], indices);
    return primitive;
}

static bool is_zero(vec3 a) { return a.x == 0 && a.y == 0 && a.z == 0; }

static void fill_missing_normals(sn_job *job, const sn_mesh *mesh) {
    const sn_vertices *vertices = mesh->vertex_sets;
    uint32_t v = 0;
    while (vertices->normals && v < vertices->count && !is_zero(vertices->normals[v]))
        v++;
    if (!vertices->normals || v == vertices->count)
        return;
    sn_mark mark = sn_scratch_mark(job);
    SN_ARRAY(uint32_t) triangles = {0};
    for (const sn_primitive *p = mesh->primitives; p < mesh->primitives + mesh->primitive_count;
         p++)
        for (size_t i = 0; p->topology == SN_TRIANGLES && i < p->index_count; i++)
            SN_PUSH(job, triangles, p->indices[i]);
    vec3 *computed = SN_NEW(job, vec3, vertices->count);
    sn_vertex_normals(vertices->positions, vertices->count, triangles.items, triangles.count / 3,
                      computed);
    for (; v < vertices->count; v++)
        if (is_zero(vertices->normals[v])) /* huge coordinates overflow the computation */
            vertices->normals[v] =
                vec3_is_finite(computed[v]) && !is_zero(computed[v]) ? computed[v] : vec3_axis(1);
    sn_release(job, mark);
}

static bool has_texture(const sn_soup *soup, int material) {
    for (int slot = 0; material >= 0 && slot < SN_TEXTURE_SLOT_COUNT; slot++)
        if (soup->materials[material].images[slot] >= 0)
            return true;
    return false;
}

/* The mesh of `first` and the pieces after it that share its vertices. */
static sn_mesh make_mesh(const assembly *work, const piece *first) {
    const piece *last = work->pieces + work->piece_count, *end = first;
    while (end < last && end->lowest == first->lowest)
        end++;
    uint32_t stop = end < last ? end->lowest : (uint32_t)work->soup->positions.count;
    sn_splitter splitter = sn_splitter_for(work->soup, first->lowest, stop - first->lowest);
    sn_mesh mesh = {.name = object_name(work, first->part),
                    .vertex_set_count = 1,
                    .vertex_sets = SN_NEW(work->job, sn_vertices, 1),
                    .primitives = SN_NEW(work->job, sn_primitive, (size_t)(end - first)),
                    .origin = -1};
    bool needs_uvs = false;
    for (const piece *each = first; each < end; each++) {
        mesh.primitives[mesh.primitive_count++] = make_primitive(work, &splitter, each);
        needs_uvs |= has_texture(work->soup, each->part.material);
        if (object_name(work, each->part) != mesh.name)
            mesh.name = work->names[0];
    }
    *mesh.vertex_sets = sn_splitter_finish(&splitter, needs_uvs);
    fill_missing_normals(work->job, &mesh);
    return mesh;
}

/* Text formats do not say whether colours go up to 1 or to 255. */
static void scale_colors(sn_layer *colors) {
    float most[2] = {0, 0}; /* of red, green and blue; of alpha */
    for (size_t i = 0; i < 4 * colors->count; i++)
        most[i % 4 == 3] = sn_max(most[i % 4 == 3], colors->values[i]);
    for (size_t i = 0; i < 4 * colors->count; i++)
        if (most[i % 4 == 3] >= 2)
            colors->values[i] /= 255;
}

sinew_character sn_soup_character(sn_soup *soup) {
    sn_job *job = soup->job;
    if (soup->triangle_count == 0)
        sn_fail(job, SINEW_ERROR_DATA, "the file has %zu vertices and no triangles%s",
                soup->positions.count,
                soup->positions.count > 0 ? "; is it a point cloud, or cut off?" : "");
    sn_soup_check_limits(job, soup->positions.count, soup->triangle_count);
    scale_colors(&soup->layers[SN_COLORS]);
    assembly work = {
        .soup = soup, .job = job, .names = SN_NEW(job, const char *, soup->names.count)};
    for (uint32_t n = 0; n < soup->names.count; n++)
        work.names[n] = sn_text_name(job, sn_key_at(&soup->names, n));
    find_pieces(&work);

    int count = sort_into_meshes(&work);
    sinew_character draft = {.node_count = count,
                             .nodes = SN_NEW(job, sn_node, count),
                             .mesh_count = count,
                             .meshes = SN_NEW(job, sn_mesh, count),
                             .material_count = soup->material_count,
                             .materials = soup->materials,
                             .image_count = soup->image_count,
                             .images = soup->images};
    const piece *next = work.pieces;
    for (int m = 0; m < count; m++) {
        draft.meshes[m] = make_mesh(&work, next);
        next += draft.meshes[m].primitive_count;
        draft.nodes[m] = sn_node_named(draft.meshes[m].name, -1);
        draft.nodes[m].mesh = m;
    }
    for (int kind = 0; kind < SN_LAYER_COUNT; kind++) {
        sn_free(job, soup->layers[kind].values);
        sn_free(job, soup->layers[kind].picks);
    }
    sn_character_arrange(job, &draft);
    return draft;
}
