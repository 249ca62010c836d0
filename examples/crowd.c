/*
 * Plays a crowd as a game would, through sinew::runtime alone: one deformer for all, one palette
 * each, and nothing allocated in a frame.
 *
 *     crowd [LAST_FRAME.obj]
 */
#include "walk.h"

#include <math.h>
#include <sinew/clip.h>
#include <sinew/deform.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { ROWS = 10, WALKERS = ROWS * ROWS, FRAMES = 60, FRAMES_A_SECOND = 60 };
enum { MOST_JOINTS = 128, RINGS = 12, AROUND = 12, TUBE_VERTICES = RINGS * AROUND };
enum { TUBE_INDICES = 6 * (RINGS - 1) * AROUND };
static const float PI = 3.14159265f, SPACING = 110, THICKNESS = 5,
                   HEAD_HEIGHT = 20; /* centimetres */

/* The game's own asset: here a tube around each bone. */
typedef struct model {
    size_t vertex_count, index_count;
    sinew_vec3 positions[MOST_JOINTS * TUBE_VERTICES];
    uint16_t joints[MOST_JOINTS * TUBE_VERTICES][2];
    float weights[MOST_JOINTS * TUBE_VERTICES][2];
    uint32_t indices[MOST_JOINTS * TUBE_INDICES];
} model;

static _Noreturn void fail(const char *message) {
    fprintf(stderr, "crowd: %s\n", message);
    exit(EXIT_FAILURE);
}

static void *checked(void *memory) {
    if (!memory)
        fail("out of memory");
    return memory;
}

static void add_tube(model *out, int joint, int child, sinew_vec3 from, sinew_vec3 to) {
    sinew_vec3 span = {to.x - from.x, to.y - from.y, to.z - from.z};
    float heading = atan2f(span.z, span.x), climb = atan2f(span.y, hypotf(span.x, span.z));
    for (int i = 0; i < TUBE_VERTICES; i++) {
        int ring = i / AROUND;
        float along = (float)ring / (RINGS - 1), angle = 2 * PI * (float)(i % AROUND) / AROUND;
        float radius = ring % (RINGS - 1) == 0 ? 0 : THICKNESS;
        float up = radius * cosf(angle), side = radius * sinf(angle), back = up * sinf(climb);
        uint32_t v = (uint32_t)out->vertex_count++, next = v - i % AROUND + (i + 1) % AROUND;
        out->positions[v] =
            (sinew_vec3){from.x + along * span.x - back * cosf(heading) - side * sinf(heading),
                         from.y + along * span.y + up * cosf(climb),
                         from.z + along * span.z - back * sinf(heading) + side * cosf(heading)};
        out->joints[v][0] = (uint16_t)joint;
        out->joints[v][1] = (uint16_t)child;
        out->weights[v][1] = fmaxf(2 * along - 1.5f, 0);
        out->weights[v][0] = 1 - out->weights[v][1];
        const uint32_t quad[] = {v, next, v + AROUND, next, next + AROUND, v + AROUND};
        for (int corner = 0; ring + 1 < RINGS && corner < 6; corner++)
            out->indices[out->index_count++] = quad[corner];
    }
}

static void build_model(const sinew_skeleton *skeleton, model *out) {
    sinew_affine world[MOST_JOINTS];
    if (sinew_skeleton_joint_count(skeleton) > MOST_JOINTS)
        fail("too many joints");
    sinew_skeleton_world_matrices(skeleton, NULL, world);
    for (int j = 0; j < sinew_skeleton_joint_count(skeleton); j++) {
        int parent = sinew_skeleton_joint_parent(skeleton, j);
        if (parent >= 0)
            add_tube(out, parent, j, world[parent].origin, world[j].origin);
    }
    int head = sinew_skeleton_find_joint(skeleton, "Head");
    if (head < 0)
        fail("the skeleton has no head");
    sinew_vec3 neck = world[head].origin;
    add_tube(out, head, head, neck, (sinew_vec3){neck.x, neck.y + HEAD_HEIGHT, neck.z});
}

/* At load time. The indices are renumbered once, so that frames can use the prepared order. */
static sinew_deformer *prepare(const sinew_skeleton *skeleton, model *asset) {
    sinew_mesh_desc mesh = SINEW_INIT(sinew_mesh_desc);
    mesh.vertex_count = asset->vertex_count;
    mesh.triangle_count = asset->index_count / 3;
    mesh.indices = asset->indices;
    mesh.positions = (const float *)asset->positions;
    mesh.influence_count = 2;
    mesh.joints = (const uint16_t *)asset->joints;
    mesh.weights = (const float *)asset->weights;
    sinew_deformer_options options = SINEW_INIT(sinew_deformer_options);
    options.deform = SINEW_DEFORM_SLBS;

    const sinew_mesh_desc *meshes[] = {&mesh};
    sinew_character *character;
    sinew_deformer *deformer;
    sinew_error error;
    if (sinew_character_create(NULL, meshes, 1, skeleton, &character, &error) != SINEW_OK ||
        sinew_deformer_create(NULL, character, &options, &deformer, &error) != SINEW_OK)
        fail(error.message);
    sinew_character_destroy(character);
    for (size_t i = 0; i < asset->index_count; i++)
        asset->indices[i] = sinew_deformer_vertex_slots(deformer)[asset->indices[i]];
    return deformer;
}

typedef struct walker {
    sinew_palette *palette;
    sinew_vec3 *positions, *normals; /* a game would map its vertex buffer here */
} walker;

/* In each frame. Walkers share nothing that changes, so each could be a job of its own. */
static void play(const sinew_character *motion, const walker *one, int number, float time) {
    const sinew_clip *clip = sinew_character_clip(motion, 0);
    sinew_transform pose[MOST_JOINTS];
    sinew_clip_sample(clip, sinew_character_skeleton(motion),
                      fmodf(time + 0.37f * (float)number, sinew_clip_duration(clip)), pose);
    int row = number / ROWS;
    pose[0].translation.x += SPACING * (float)(number % ROWS);
    pose[0].translation.z = SPACING * ((float)row + time);
    sinew_palette_update(one->palette, pose, NULL);

    sinew_deform_output output = SINEW_INIT(sinew_deform_output);
    output.positions = (float *)one->positions;
    output.normals = (float *)one->normals;
    output.order = SINEW_ORDER_PREPARED;
    sinew_palette_deform(one->palette, &output, 0, SIZE_MAX);
}

static void write_obj(const char *path, const walker *crowd, size_t slots, const model *asset) {
    FILE *file = fopen(path, "w");
    if (!file)
        fail("cannot write the file");
    for (size_t w = 0; w < WALKERS; w++) {
        for (const sinew_vec3 *p = crowd[w].positions; p < crowd[w].positions + slots; p++)
            fprintf(file, "v %.2f %.2f %.2f\n", p->x, p->y, p->z);
        size_t first = w * slots + 1;
        for (const uint32_t *i = asset->indices; i < asset->indices + asset->index_count; i += 3)
            fprintf(file, "f %zu %zu %zu\n", first + i[0], first + i[1], first + i[2]);
    }
    if (fclose(file) != 0)
        fail("cannot write the file");
}

int main(int argc, char **argv) {
    sinew_character *motion = checked(walk_character(1));
    model *asset = checked(calloc(1, sizeof *asset));
    build_model(sinew_character_skeleton(motion), asset);
    sinew_deformer *deformer = prepare(sinew_character_skeleton(motion), asset);

    size_t slots = sinew_deformer_block_count(deformer) * SINEW_BLOCK_SLOTS;
    walker crowd[WALKERS];
    for (walker *one = crowd; one < crowd + WALKERS; one++) {
        sinew_error error;
        if (sinew_palette_create(NULL, deformer, &one->palette, &error) != SINEW_OK)
            fail(error.message);
        one->positions = checked(aligned_alloc(64, slots * sizeof(sinew_vec3)));
        one->normals = checked(aligned_alloc(64, slots * sizeof(sinew_vec3)));
    }

    clock_t start = clock();
    for (int frame = 0; frame < FRAMES; frame++)
        for (int w = 0; w < WALKERS; w++)
            play(motion, &crowd[w], w, (float)frame / FRAMES_A_SECOND);
    printf("%d walkers of %zu vertices: %.2f ms a frame on one core\n", WALKERS,
           asset->vertex_count, 1e3 * (double)(clock() - start) / CLOCKS_PER_SEC / FRAMES);
    if (argc > 1)
        write_obj(argv[1], crowd, slots, asset);

    for (walker *one = crowd; one < crowd + WALKERS; one++) {
        sinew_palette_destroy(one->palette);
        free(one->positions);
        free(one->normals);
    }
    sinew_deformer_destroy(deformer);
    sinew_character_destroy(motion);
    free(asset);
    return 0;
}
