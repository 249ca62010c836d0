#include "scenes/shapes.h"

#include "base/transform.h"

static uint32_t add_vertex(sn_job *job, test_shape *shape, vec3 position) {
    SN_PUSH(job, shape->positions, position);
    return (uint32_t)shape->positions.count - 1;
}

/* A triangle, if two neighbouring corners are one vertex. */
static void add_quad(sn_job *job, test_shape *shape, uint32_t a, uint32_t b, uint32_t c,
                     uint32_t d) {
    const uint32_t halves[2][3] = {{a, b, c}, {a, c, d}};
    for (int h = 0; h < 2; h++)
        for (int k = 0;
             k < 3 && a != halves[h][1] && a != halves[h][2] && halves[h][1] != halves[h][2]; k++)
            SN_PUSH(job, shape->indices, halves[h][k]);
}

static void end_part(sn_job *job, test_shape *shape) {
    SN_PUSH(job, shape->part_ends, (uint32_t)(shape->indices.count / 3));
}

/* A solid of revolution, built ring by ring. */
typedef struct lathe {
    sn_job *job;
    test_shape *shape;
    vec3 origin, axis;
    uint32_t around;
    uint32_t last_first, last_count; /* the last ring's vertices */
} lathe;

static void connect_ring(lathe *l, uint32_t first, uint32_t count) {
    for (uint32_t i = 0; l->last_count > 0 && i < l->around; i++)
        add_quad(l->job, l->shape, l->last_first + i % l->last_count,
                 l->last_first + (i + 1) % l->last_count, first + (i + 1) % count,
                 first + i % count);
    l->last_first = first;
    l->last_count = count;
}

/* A radius of 0 makes a pole. */
static void add_ring(lathe *l, float height, float radius) {
    uint32_t first = (uint32_t)l->shape->positions.count, count = radius > 0 ? l->around : 1;
    vec3 spoke = vec3_scale(vec3_perpendicular(l->axis), radius);
    for (uint32_t i = 0; i < count; i++) {
        quat turn = quat_about(l->axis, 2 * SN_PI * (float)i / (float)count);
        add_vertex(l->job, l->shape,
                   vec3_add(vec3_add_scaled(l->origin, l->axis, height), quat_rotate(turn, spoke)));
    }
    connect_ring(l, first, count);
}

static void add_cylinder(sn_job *job, test_shape *shape, test_limb limb, int around,
                         int cap_rings) {
    vec3 axis = vec3_unit_or(vec3_sub(limb.to, limb.from), vec3_axis(1));
    lathe l = {job, shape, limb.from, axis, (uint32_t)around, 0, 0};
    float length = vec3_distance(limb.from, limb.to), radius = limb.radius;
    int steps = (int)ceilf(length * (float)around / (2 * SN_PI * radius));
    for (int i = 0; i < cap_rings; i++) {
        float angle = SN_PI / 2 * (float)i / (float)cap_rings;
        add_ring(&l, -radius * cosf(angle), radius * sinf(angle));
    }
    for (int i = 0; i <= steps; i++)
        add_ring(&l, length * (float)i / (float)sn_max_int(steps, 1), radius);
    for (int i = cap_rings - 1; i >= 0; i--) {
        float angle = SN_PI / 2 * (float)i / (float)cap_rings;
        add_ring(&l, length + radius * cosf(angle), radius * sinf(angle));
    }
    end_part(job, shape);
}

void shape_add_capsule(sn_job *job, test_shape *shape, vec3 from, vec3 to, float radius,
                       int around) {
    add_cylinder(job, shape, (test_limb){from, to, radius}, around, (around + 3) / 4);
}

void shape_add_sphere(sn_job *job, test_shape *shape, vec3 centre, float radius, int around) {
    shape_add_capsule(job, shape, centre, centre, radius, around);
}

void shape_add_tube(sn_job *job, test_shape *shape, vec3 from, vec3 to, float radius, int around) {
    add_cylinder(job, shape, (test_limb){from, to, radius}, around, 0);
}

void shape_add_torus(sn_job *job, test_shape *shape, vec3 centre, float ring_radius, float radius,
                     int around) {
    uint32_t first = (uint32_t)shape->positions.count;
    lathe l = {job, shape, centre, vec3_axis(1), (uint32_t)((float)around * ring_radius / radius),
               0,   0};
    for (int i = 0; i < around; i++) {
        float angle = 2 * SN_PI * (float)i / (float)around;
        add_ring(&l, radius * sinf(angle), ring_radius + radius * cosf(angle));
    }
    connect_ring(&l, first, l.around);
    end_part(job, shape);
}

void shape_add_box(sn_job *job, test_shape *shape, box3 box, int cells) {
    uint32_t row = (uint32_t)cells + 1;
    for (int face = 0; face < 6; face++) {
        int axis = face / 2, high = face % 2;
        for (uint32_t i = 0; i < row * row; i++) {
            uint32_t across = i % row, up = i / row;
            float at[3];
            at[axis] = (float)high;
            at[(axis + 2 - high) % 3] = (float)across / (float)cells;
            at[(axis + 1 + high) % 3] = (float)up / (float)cells;
            vec3 offset = vec3_mul(box3_size(box), (vec3){at[0], at[1], at[2]});
            uint32_t v = add_vertex(job, shape, vec3_add(box.low, offset));
            if (across > 0 && up > 0)
                add_quad(job, shape, v - row - 1, v - row, v, v - 1);
        }
    }
    end_part(job, shape);
}

/* Gibson, Constrained elastic surface nets, 1998: a vertex in each cell that the skin crosses. */
typedef struct net {
    const test_limb *limbs;
    int limb_count;
    uint32_t *vertices; /* one more than each cell's; 0: none yet */
} net;

/* The signed distance to the skin, and the way to step onto it. */
static float skin_distance(const net *n, vec3 point, vec3 *outward) {
    float least = INFINITY;
    for (const test_limb *limb = n->limbs; limb < n->limbs + n->limb_count; limb++) {
        vec3 core = sn_nearest_on_segment(point, limb->from, limb->to);
        float distance = vec3_distance(point, core) - limb->radius;
        if (distance < least) {
            least = distance;
            *outward = vec3_direction(core, point);
        }
    }
    return least;
}

static uint32_t cell_vertex(sn_job *job, test_shape *shape, net *n, size_t cell, vec3 middle) {
    if (!n->vertices[cell]) {
        vec3 outward = {0, 0, 0};
        float distance = skin_distance(n, middle, &outward);
        /* Stopping a little short keeps cells that lie one behind the other apart. */
        n->vertices[cell] =
            1 + add_vertex(job, shape, vec3_add_scaled(middle, outward, -0.9f * distance));
    }
    return n->vertices[cell] - 1;
}

void shape_add_limbs(sn_job *job, test_shape *shape, const test_limb *limbs, int limb_count,
                     float spacing) {
    box3 box = box3_empty();
    for (int i = 0; i < 2 * limb_count; i++) {
        float margin = limbs[i / 2].radius + 1.7f * spacing;
        vec3 end = i % 2 ? limbs[i / 2].to : limbs[i / 2].from, pad = {margin, margin, margin};
        box = box3_include(box3_include(box, vec3_add(end, pad)), vec3_sub(end, pad));
    }
    vec3 cells = vec3_scale(box3_size(box), 1 / spacing);
    size_t row = (size_t)cells.x + 1, layer = row * ((size_t)cells.y + 1);
    size_t strides[3] = {1, row, layer}, count = layer * ((size_t)cells.z + 1);
    net n = {limbs, limb_count, SN_NEW(job, uint32_t, count)};
    for (size_t cell = 0; cell < count; cell++) {
        size_t y = cell % layer / row, z = cell / layer;
        vec3 outward, at = {(float)(cell % row), (float)y, (float)z};
        float here = skin_distance(&n, vec3_add_scaled(box.low, at, spacing), &outward);
        for (int axis = 0; axis < 3 && fabsf(here) < 2 * spacing; axis++) {
            vec3 next = vec3_add_scaled(box.low, vec3_add(at, vec3_axis(axis)), spacing);
            if ((here < 0) == (skin_distance(&n, next, &outward) < 0))
                continue;
            int u = (axis + (here < 0 ? 1 : 2)) % 3, v = 3 - axis - u;
            uint32_t quad[4];
            for (int k = 0; k < 4; k++) {
                int back_u = k == 1 || k == 2, back_v = k >= 2;
                vec3 middle = vec3_add(at, (vec3){0.5f, 0.5f, 0.5f});
                middle = vec3_add_scaled(middle, vec3_axis(u), (float)-back_u);
                middle = vec3_add_scaled(middle, vec3_axis(v), (float)-back_v);
                quad[k] =
                    cell_vertex(job, shape, &n, cell - back_u * strides[u] - back_v * strides[v],
                                vec3_add_scaled(box.low, middle, spacing));
            }
            add_quad(job, shape, quad[0], quad[1], quad[2], quad[3]);
        }
    }
    sn_free(job, n.vertices);
    end_part(job, shape);
}

vec3 shape_star_tip(int limb, int limb_count) {
    float angle = 2 * SN_PI * (float)limb / (float)limb_count;
    return (vec3){-sinf(angle), cosf(angle), 0};
}

void shape_add_star(sn_job *job, test_shape *shape, int limb_count, float spacing) {
    test_limb *limbs = SN_NEW(job, test_limb, limb_count + 1);
    for (int i = 0; i < limb_count; i++)
        limbs[i] = (test_limb){.to = shape_star_tip(i, limb_count), .radius = 0.12f};
    limbs[limb_count].radius = 0.25f;
    shape_add_limbs(job, shape, limbs, limb_count + 1, spacing);
}

void shape_transform(test_shape *shape, sinew_transform transform) {
    affine matrix = sn_affine_from_transform(transform);
    for (size_t v = 0; v < shape->positions.count; v++)
        shape->positions.items[v] = affine_point(matrix, shape->positions.items[v]);
}

sn_figure shape_figure(sn_job *job, const test_shape *shape) {
    sn_figure figure = {.vertex_count = (uint32_t)shape->positions.count,
                        .triangle_count = (uint32_t)(shape->indices.count / 3),
                        .positions = shape->positions.items,
                        .triangles = shape->indices.items,
                        .span_count = 1,
                        .part_count = sn_max_int((int)shape->part_ends.count, 1),
                        .spans = SN_NEW(job, sn_figure_span, 1)};
    figure.spans[0].count = figure.vertex_count;
    figure.parts = SN_NEW(job, sn_figure_part, figure.part_count);
    for (int p = 0; p < figure.part_count; p++) {
        uint32_t first = p > 0 ? shape->part_ends.items[p - 1] : 0;
        uint32_t end =
            p + 1 < figure.part_count ? shape->part_ends.items[p] : figure.triangle_count;
        figure.parts[p] = (sn_figure_part){0, p, first, end - first};
    }
    return figure;
}

sn_surface shape_surface(sn_job *job, const test_shape *shape) {
    sn_figure figure = shape_figure(job, shape);
    return sn_surface_build(job, &figure);
}

static void destroy_character(void *character) { sinew_character_destroy(character); }

const sinew_character *shape_character(sn_job *job, const test_shape *shape) {
    const sinew_mesh_desc mesh = {.struct_size = sizeof mesh,
                                  .name = "shape",
                                  .vertex_count = shape->positions.count,
                                  .triangle_count = shape->indices.count / 3,
                                  .indices = shape->indices.items,
                                  .positions = (const float *)shape->positions.items};
    sinew_character *character;
    sinew_error error;
    if (sinew_character_create(NULL, &(const sinew_mesh_desc *){&mesh}, 1, NULL, &character,
                               &error) != SINEW_OK)
        sn_fail(job, error.code, "%s", error.message);
    sn_defer(job, destroy_character, character);
    return character;
}
