/*
 * Bobenko and Springborn, A discrete Laplace-Beltrami operator for simplicial surfaces, 2007: the
 * intrinsic Delaunay triangulation has the same shape, and no negative weights inside.
 * Sharp and Crane, A Laplacian for nonmanifold triangle meshes, 2020: mollified lengths.
 */
#include "geometry/laplacian.h"

#include "geometry/sides.h"

/* By this share of the mean edge, two sides of every triangle are longer than the third. */
static const double MOLLIFYING = 1e-4;
/* Flipping nearly always ends after a fraction of this many flips a side. */
enum { MOST_FLIPS = 16 };

/* Triangles known by their sides' lengths alone. Each array has one entry a side. */
typedef struct intrinsic {
    uint32_t side_count;
    uint32_t *vertices;
    uint32_t *twins; /* SN_NONE unless exactly one other side runs the opposite way */
    double *lengths;
} intrinsic;

static void mollify(intrinsic *mesh) {
    double total = 0, least_slack = INFINITY;
    for (uint32_t side = 0; side < mesh->side_count; side++) {
        double slack = mesh->lengths[sn_next_corner(side)] +
                       mesh->lengths[sn_previous_corner(side)] - mesh->lengths[side];
        least_slack = slack < least_slack ? slack : least_slack;
        total += mesh->lengths[side];
    }
    double wanted = total > 0 ? MOLLIFYING * total / mesh->side_count : FLT_EPSILON;
    for (uint32_t side = 0; least_slack < wanted && side < mesh->side_count; side++)
        mesh->lengths[side] += wanted - least_slack;
}

static intrinsic measure(sn_job *job, const vec3 *positions, uint32_t vertex_count,
                         const uint32_t *triangles, uint32_t triangle_count) {
    uint32_t count = 3 * triangle_count;
    intrinsic mesh = {count, SN_CLONE(job, uint32_t, triangles, count),
                      SN_NEW(job, uint32_t, count), SN_NEW(job, double, count)};
    const uint32_t *rings = sn_side_rings(job, vertex_count, triangles, triangle_count);
    for (uint32_t side = 0; side < count; side++) {
        uint32_t twin = sn_twin_side(rings, side);
        mesh.twins[side] = twin != SN_NONE && triangles[twin] != triangles[side] ? twin : SN_NONE;
        vec3 from = positions[triangles[side]], to = positions[triangles[sn_next_corner(side)]];
        double x = (double)to.x - from.x, y = (double)to.y - from.y, z = (double)to.z - from.z;
        mesh.lengths[side] = sqrt(x * x + y * y + z * z);
    }
    sn_free(job, rings);
    mollify(&mesh);
    return mesh;
}

/* Heron's formula. */
static double area_at(const intrinsic *mesh, uint32_t side) {
    const double *lengths = &mesh->lengths[side - side % 3];
    double a = lengths[0], b = lengths[1], c = lengths[2];
    double product = (a + b + c) * (b + c - a) * (a + c - b) * (a + b - c);
    double least = DBL_EPSILON * (a + b + c) * (a + b + c);
    return product > least * least ? sqrt(product) / 4 : least / 4;
}

static double opposite_cotangent(const intrinsic *mesh, uint32_t side) {
    double a = mesh->lengths[side], b = mesh->lengths[sn_next_corner(side)];
    double c = mesh->lengths[sn_previous_corner(side)];
    return (b * b + c * c - a * a) / (4 * area_at(mesh, side));
}

/* Lays the triangle flat, with `side` running from the origin along x, and finds its tip. */
static void lay_flat(const intrinsic *mesh, uint32_t side, double *x, double *y) {
    double a = mesh->lengths[side], b = mesh->lengths[sn_next_corner(side)];
    double c = mesh->lengths[sn_previous_corner(side)];
    *x = (a * a + c * c - b * b) / (2 * a);
    *y = 2 * area_at(mesh, side) / a;
}

static void glue(intrinsic *mesh, uint32_t side, uint32_t twin) {
    mesh->twins[side] = twin;
    if (twin != SN_NONE)
        mesh->twins[twin] = side;
}

/* Turns triangles abc and bad into dbc and cad, whose shared sides were ca and db. */
static void flip(intrinsic *mesh, uint32_t ab) {
    uint32_t ba = mesh->twins[ab], ca = sn_previous_corner(ab), db = sn_previous_corner(ba);
    double cx, cy, dx, dy;
    lay_flat(mesh, ab, &cx, &cy);
    lay_flat(mesh, ba, &dx, &dy);
    double along = mesh->lengths[ab] - dx - cx, across = cy + dy;

    uint32_t beyond_ca = mesh->twins[ca], beyond_db = mesh->twins[db];
    mesh->vertices[ab] = mesh->vertices[db];
    mesh->vertices[ba] = mesh->vertices[ca];
    mesh->lengths[ab] = mesh->lengths[db];
    mesh->lengths[ba] = mesh->lengths[ca];
    mesh->lengths[ca] = mesh->lengths[db] = sqrt(along * along + across * across);
    glue(mesh, ab, beyond_db == ca ? ba : beyond_db);
    glue(mesh, ba, beyond_ca == db ? ab : beyond_ca);
    glue(mesh, ca, db);
}

static bool needs_flip(const intrinsic *mesh, uint32_t side) {
    uint32_t twin = mesh->twins[side];
    return twin != SN_NONE && twin / 3 != side / 3 &&
           opposite_cotangent(mesh, side) + opposite_cotangent(mesh, twin) < -1e-6;
}

static void make_delaunay(sn_job *job, intrinsic *mesh) {
    SN_ARRAY(uint32_t) todo = {0};
    size_t flips_left = (size_t)MOST_FLIPS * mesh->side_count;
    for (uint32_t start = 0; start < mesh->side_count; start++) {
        if (mesh->twins[start] < start)
            SN_PUSH(job, todo, start);
        while (todo.count > 0 && flips_left > 0) {
            uint32_t side = todo.items[--todo.count], twin = mesh->twins[side];
            if (!needs_flip(mesh, side))
                continue;
            flip(mesh, side);
            flips_left--;
            const uint32_t around[] = {side, sn_next_corner(side), twin, sn_next_corner(twin)};
            for (size_t k = 0; k < SN_COUNT(around); k++)
                SN_PUSH(job, todo, around[k]);
        }
    }
}

static void add_weight(sn_laplacian *laplacian, uint32_t a, uint32_t b, float weight) {
    if (a == b)
        return;
    laplacian->weights[sn_graph_slot(&laplacian->graph, a, b)] += weight;
    laplacian->weights[sn_graph_slot(&laplacian->graph, b, a)] += weight;
}

sn_laplacian sn_laplacian_build(sn_job *job, const vec3 *positions, uint32_t vertex_count,
                                const uint32_t *triangles, uint32_t triangle_count,
                                const sn_spring *springs, size_t spring_count) {
    sn_mark mark = sn_scratch_mark(job);
    intrinsic mesh = measure(job, positions, vertex_count, triangles, triangle_count);
    make_delaunay(job, &mesh);
    sn_edge *edges = SN_NEW(job, sn_edge, spring_count);
    for (size_t s = 0; s < spring_count; s++)
        edges[s] = (sn_edge){springs[s].a, springs[s].b};

    sn_laplacian laplacian = {.graph = sn_graph_build(job, vertex_count, mesh.vertices,
                                                      triangle_count, edges, spring_count),
                              .masses = SN_NEW(job, float, vertex_count)};
    laplacian.weights = SN_NEW(job, float, sn_graph_slot_count(&laplacian.graph));
    for (uint32_t side = 0; side < mesh.side_count; side++) {
        laplacian.masses[mesh.vertices[side]] += (float)(area_at(&mesh, side) / 3);
        uint32_t twin = mesh.twins[side];
        if (twin < side)
            continue;
        /* Only edges that cannot flip, such as those on a border, still come out negative. */
        double sum = opposite_cotangent(&mesh, side) +
                     (twin != SN_NONE ? opposite_cotangent(&mesh, twin) : 0);
        add_weight(&laplacian, mesh.vertices[side], mesh.vertices[sn_next_corner(side)],
                   sn_max((float)(sum / 2), 0));
    }
    for (size_t s = 0; s < spring_count; s++)
        add_weight(&laplacian, springs[s].a, springs[s].b, springs[s].weight);
    SN_RELEASE_KEEPING(job, mark, laplacian.graph.first, laplacian.graph.neighbours,
                       laplacian.weights, laplacian.masses);
    return laplacian;
}

sn_matrix sn_laplacian_matrix(sn_job *job, const sn_laplacian *laplacian) {
    const sn_graph *graph = &laplacian->graph;
    sn_matrix matrix = {*graph, SN_NEW(job, double, sn_graph_slot_count(graph)),
                        SN_NEW(job, double, graph->vertex_count)};
    for (uint32_t v = 0; v < graph->vertex_count; v++)
        for (uint32_t slot = graph->first[v]; slot < graph->first[v + 1]; slot++) {
            matrix.values[slot] = -(double)laplacian->weights[slot];
            matrix.diagonal[v] += laplacian->weights[slot];
        }
    return matrix;
}
