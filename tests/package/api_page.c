/* Calls each function of docs/c-api.md, whose code the test puts into snippets.h. */
#include "snippets.h"

static sinew_error error;

static void require(bool holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "failed: %s; the last error: %s\n", what, error.message);
        exit(EXIT_FAILURE);
    }
}

#define REQUIRE(condition) require(condition, #condition)

static void *zeroed(size_t count, size_t size) {
    void *memory = calloc(count, size);
    REQUIRE(memory);
    return memory;
}

static void check_weighing(const sinew_character *rigged) {
    size_t vertices = sinew_character_vertex_count(rigged);
    size_t triangles = sinew_character_triangle_count(rigged);
    sinew_geometry_arrays own = SINEW_INIT(sinew_geometry_arrays);
    own.positions = (sinew_vec3 *)zeroed(vertices, sizeof(sinew_vec3));
    own.indices = (uint32_t *)zeroed(3 * triangles, sizeof(uint32_t));
    REQUIRE(sinew_character_copy_geometry(NULL, rigged, &own, &error) == SINEW_OK);
    uint16_t *joints = (uint16_t *)zeroed(4 * vertices, sizeof *joints);
    float *weights = (float *)zeroed(4 * vertices, sizeof *weights);
    REQUIRE(weigh(&own.positions->x, 0, vertices, own.indices, triangles,
                  sinew_character_skeleton(rigged), joints, weights, &error) == SINEW_OK);
    for (const float *w = weights; w < weights + 4 * vertices; w += 4)
        REQUIRE(fabsf(w[0] + w[1] + w[2] + w[3] - 1) < 1e-5f);
}

static void check_playing(const sinew_character *animated) {
    sinew_deformer *deformer;
    sinew_palette *palette;
    REQUIRE(sinew_deformer_create(NULL, animated, NULL, &deformer, &error) == SINEW_OK);
    REQUIRE(sinew_palette_create(NULL, deformer, &palette, &error) == SINEW_OK);
    size_t joints = (size_t)sinew_skeleton_joint_count(sinew_character_skeleton(animated));
    sinew_transform *pose = (sinew_transform *)zeroed(joints, sizeof *pose);
    float *positions = (float *)zeroed(3 * sinew_character_vertex_count(animated), sizeof(float));
    play(animated, palette, 0.1f, pose, positions);
    float earlier = positions[2];
    play(animated, palette, 0.4f, pose, positions);
    REQUIRE(positions[2] != earlier);
}

int main(void) {
    bool wants_to_stop = true;
    sinew_context context = editor_context(&wants_to_stop);
    REQUIRE(!rig_for_godot(&context, "sample.ply", &error) && error.code == SINEW_ERROR_CANCELLED);
    wants_to_stop = false;
    sinew_character *rigged = rig_for_godot(&context, "sample.ply", &error);
    REQUIRE(rigged);
    list_joints(sinew_character_skeleton(rigged));
    check_weighing(rigged);
    sinew_character *animated = add_walk(rigged, "walk.bvh", &error);
    REQUIRE(animated);
    check_playing(animated);
    REQUIRE(bend_elbow(rigged, &error) == SINEW_OK);
    return 0;
}
