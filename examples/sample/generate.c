/* From a sculpture to a character and a skeleton. */
#include "sample/net.h"

#include "base/transform.h"
#include "model/mesh.h"
#include "render/color.h"
#include <stdio.h>
#include <string.h>

enum { BEAD_RINGS = 5, BEAD_SIDES = 12 };

typedef struct colored_mesh {
    SN_ARRAY(vec3) positions, colors;
    SN_ARRAY(uint32_t) triangles;
} colored_mesh;

typedef struct generation {
    sample_options options;
    sample_sculpture body;
    sinew_character *character;
} generation;

static bool sculpt(generation *work, const sample_options *options) {
    *work = (generation){.options = options ? *options : (sample_options){0}};
    options = &work->options;
    work->body.detail = options->detail == 0 ? 1 : options->detail;
    if ((unsigned)options->kind > SAMPLE_ANIMAL || (unsigned)options->arms > SAMPLE_ARMS_DOWN ||
        !(work->body.detail >= 0.25f && work->body.detail <= 8))
        return false;
    if (options->kind == SAMPLE_ANIMAL)
        sample_sculpt_fox(&work->body);
    else
        sample_sculpt_person(&work->body, options);
    return true;
}

static vec3 mirrored(vec3 point) { return (vec3){-point.x, point.y, point.z}; }

static void add_triangle(sn_job *job, colored_mesh *mesh, uint32_t a, uint32_t b, uint32_t c) {
    const uint32_t corners[] = {a, b, c};
    for (int i = 0; i < 3; i++)
        SN_PUSH(job, mesh->triangles, corners[i]);
}

/* Quads are split along the shorter diagonal, but not across a seam if that can be helped. */
static float diagonal_cost(const colored_mesh *mesh, uint32_t a, uint32_t b) {
    bool seam = vec3_distance(mesh->colors.items[a], mesh->colors.items[b]) > 0;
    return vec3_distance(mesh->positions.items[a], mesh->positions.items[b]) * (seam ? 100.f : 1.f);
}

static colored_mesh mesh_body(sn_job *job, const sample_sculpture *body, float cell) {
    sample_net net = sample_net_build(job, body, cell);
    sample_net_settle(job, &net, body, cell);
    size_t count = net.points.count;
    colored_mesh mesh = {.positions = {SN_NEW(job, vec3, count), count, count},
                         .colors = {SN_NEW(job, vec3, count), count, count}};
    for (size_t v = 0; v < count; v++) {
        sample_probe probe = sample_probe_at(body, net.points.items[v]);
        mesh.positions.items[v] = probe.position;
        mesh.colors.items[v] = sn_color(probe.color);
    }
    for (size_t first = 0; first < net.quads.count; first += 4) {
        const uint32_t *q = &net.quads.items[first];
        int c = diagonal_cost(&mesh, q[0], q[2]) > diagonal_cost(&mesh, q[1], q[3]);
        add_triangle(job, &mesh, q[c], q[c + 1], q[c + 2]);
        add_triangle(job, &mesh, q[c], q[c + 2], q[(c + 3) % 4]);
    }
    return mesh;
}

/* Rings around Z between two poles. `side` is 1 on the left and -1 on the right. */
static void add_bead(sn_job *job, colored_mesh *mesh, const sample_bead *bead, float side) {
    quat turn = quat_about(vec3_axis(1), sn_radians(side * bead->yaw));
    vec3 centre = side < 0 ? mirrored(bead->centre) : bead->centre;
    uint32_t front = (uint32_t)mesh->positions.count, back = front + 1 + BEAD_RINGS * BEAD_SIDES;
    for (int ring = 0; ring <= BEAD_RINGS + 1; ring++)
        for (int s = 0; s < (ring % (BEAD_RINGS + 1) == 0 ? 1 : BEAD_SIDES); s++) {
            float down = SN_PI * (float)ring / (BEAD_RINGS + 1),
                  around = 2 * SN_PI * (float)s / BEAD_SIDES;
            vec3 unit = {sinf(down) * cosf(around), sinf(down) * sinf(around), cosf(down)};
            vec3 offset = vec3_add_scaled(vec3_mul(unit, bead->radii), bead->curl, unit.x * unit.x);
            SN_PUSH(job, mesh->positions, vec3_add(centre, quat_rotate(turn, offset)));
            SN_PUSH(job, mesh->colors, sn_color(bead->color));
        }
    for (uint32_t s = 0; s < BEAD_SIDES; s++) {
        uint32_t here = front + 1 + s, next = front + 1 + (s + 1) % BEAD_SIDES;
        add_triangle(job, mesh, front, here, next);
        for (int ring = 1; ring < BEAD_RINGS; ring++, here += BEAD_SIDES, next += BEAD_SIDES) {
            add_triangle(job, mesh, here, here + BEAD_SIDES, next + BEAD_SIDES);
            add_triangle(job, mesh, here, next + BEAD_SIDES, next);
        }
        add_triangle(job, mesh, back, next, here);
    }
}

static sinew_mesh_desc describe(sn_job *job, const char *name, const colored_mesh *mesh) {
    vec3 *normals = SN_NEW(job, vec3, mesh->positions.count);
    sn_vertex_normals(mesh->positions.items, mesh->positions.count, mesh->triangles.items,
                      mesh->triangles.count / 3, normals);
    return (sinew_mesh_desc){.struct_size = sizeof(sinew_mesh_desc),
                             .name = name,
                             .vertex_count = mesh->positions.count,
                             .triangle_count = mesh->triangles.count / 3,
                             .indices = mesh->triangles.items,
                             .positions = (const float *)mesh->positions.items,
                             .normals = (const float *)normals,
                             .colors = (const float *)mesh->colors.items};
}

static void generate(sn_job *job, void *arguments) {
    generation *work = arguments;
    const sample_sculpture *body = &work->body;
    colored_mesh skin = mesh_body(job, body, body->cell / body->detail), face = {0};
    for (int b = 0; b < body->bead_count; b++) {
        add_bead(job, &face, &body->beads[b], 1);
        if (body->beads[b].centre.x > 0)
            add_bead(job, &face, &body->beads[b], -1);
    }
    const sinew_mesh_desc meshes[] = {describe(job, "body", &skin), describe(job, "face", &face)};
    sinew_character_create(NULL, (const sinew_mesh_desc *const[]){&meshes[0], &meshes[1]},
                           work->options.bare ? 1 : 2, NULL, &work->character, NULL);
}

sinew_character *sample_character(const sample_options *options) {
    generation work;
    if (sculpt(&work, options))
        sn_run(NULL, NULL, generate, &work);
    return work.character;
}

/* The sculpture's bones and then the twins of the left ones. Returns their number. */
static int both_sides(const sample_sculpture *body, sample_bone bones[2 * MOST_JOINTS]) {
    const size_t prefix = strlen("left");
    int count = body->bone_count, twins[MOST_JOINTS];
    for (int b = 0; b < body->bone_count; b++) {
        const sample_bone *left = &body->bones[b];
        bones[b] = *left;
        twins[b] = strncmp(left->name, "left", prefix) == 0 ? count++ : b;
        if (twins[b] == b)
            continue;
        sample_bone *right = &bones[twins[b]];
        *right = (sample_bone){"", twins[left->parent], mirrored(left->head), mirrored(left->tail),
                               mirrored(left->flex)};
        snprintf(right->name, sizeof right->name, "right%.26s", left->name + prefix);
    }
    return count;
}

sinew_skeleton *sample_skeleton(const sample_options *options) {
    generation work;
    if (!sculpt(&work, options))
        return NULL;
    sample_bone bones[2 * MOST_JOINTS];
    const char *names[SN_COUNT(bones)];
    int parents[SN_COUNT(bones)], count = both_sides(&work.body, bones);
    vec3 tails[SN_COUNT(bones)];
    affine world[SN_COUNT(bones)];
    sinew_transform rest[SN_COUNT(bones)];
    for (int b = 0; b < count; b++) {
        const sample_bone *bone = &bones[b];
        vec3 y = vec3_direction(bone->head, bone->tail), z = vec3_unit(vec3_reject(bone->flex, y));
        world[b] = (affine){vec3_cross(y, z), y, z, bone->head};
        affine above = bone->parent < 0 ? affine_identity() : world[bone->parent];
        rest[b] = sn_transform_from_affine(affine_mul(sn_affine_inverse(above), world[b]));
        rest[b].scale = (vec3){1, 1, 1};
        names[b] = bone->name;
        parents[b] = bone->parent;
        tails[b] = (vec3){0, vec3_distance(bone->head, bone->tail), 0};
    }
    sinew_skeleton_desc desc = {sizeof desc, (size_t)count, names, parents, rest, tails, NULL};
    sinew_skeleton *skeleton;
    sinew_skeleton_create(NULL, &desc, &skeleton, NULL);
    return skeleton;
}

sinew_vec3 sample_joint(const sample_options *options, const char *name) {
    generation work;
    sample_bone bones[2 * MOST_JOINTS];
    int count = sculpt(&work, options) ? both_sides(&work.body, bones) : 0;
    for (int b = 0; b < count; b++)
        if (strcmp(bones[b].name, name) == 0)
            return bones[b].head;
    return (vec3){NAN, NAN, NAN};
}
