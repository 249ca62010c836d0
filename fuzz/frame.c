#include "frame.h"

#include "model/figure.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MEMORY_LIMIT = 1 << 28,
    WRITE_EVERY = 16, /* by the input's size: files are slow */
    MOST_WRITTEN_VERTICES = 10000,
};

#define DEMAND(condition) ((condition) ? (void)0 : broken(#condition))

static _Noreturn void broken(const char *what) {
    fprintf(stderr, "broken: %s\n", what);
    abort();
}

static void check_name(sn_job *job, const char *name) {
    DEMAND(!name || strcmp(name, sn_text_name(job, sn_text_of(name))) == 0);
}

static void check_vertices(const sn_vertices *vertices) {
    for (uint32_t v = 0; v < vertices->count; v++) {
        DEMAND(vec3_is_finite(vertices->positions[v]));
        DEMAND(!vertices->normals || vec3_is_finite(vertices->normals[v]));
    }
    for (int a = 0; a < vertices->attribute_count; a++)
        for (size_t i = 0; i < (size_t)vertices->count * vertices->attributes[a].width; i++)
            DEMAND(isfinite(vertices->attributes[a].values[i]));
}

static void check_mesh(sn_job *job, const sinew_character *character, const sn_mesh *mesh) {
    check_name(job, mesh->name);
    for (int s = 0; s < mesh->vertex_set_count; s++)
        check_vertices(&mesh->vertex_sets[s]);
    for (int p = 0; p < mesh->primitive_count; p++) {
        const sn_primitive *primitive = &mesh->primitives[p];
        check_name(job, primitive->group);
        DEMAND(primitive->material >= -1 && primitive->material < character->material_count);
        DEMAND(primitive->topology != SN_TRIANGLES || primitive->index_count % 3 == 0);
        for (size_t i = 0; i < primitive->index_count; i++)
            DEMAND(primitive->indices[i] < mesh->vertex_sets[primitive->vertex_set].count);
    }
}

static void check_character(sn_job *job, void *arguments) {
    const sinew_character *character = arguments;
    for (int n = 0; n < character->node_count; n++) {
        const sn_node *node = &character->nodes[n];
        check_name(job, node->name);
        DEMAND(node->parent >= -1 && node->parent < n);
        DEMAND(node->mesh < character->mesh_count && node->skin < character->skin_count);
    }
    for (int m = 0; m < character->mesh_count; m++)
        check_mesh(job, character, &character->meshes[m]);
    for (int m = 0; m < character->material_count; m++) {
        check_name(job, character->materials[m].name);
        for (int slot = 0; slot < SN_TEXTURE_SLOT_COUNT; slot++)
            DEMAND(character->materials[m].images[slot] < character->image_count);
    }
    sn_figure figure = sn_figure_build(job, character, NULL);
    sn_figure_normals(job, character, &figure, NULL);
    sn_figure_weights(job, character, &figure);
}

/* A writer may refuse a character, but what it does write must hold the same triangles. */
static void check_round_trip(const sinew_context *context, const sinew_character *character,
                             const char *path) {
    sinew_character *copy;
    sinew_error error;
    if (sinew_character_write(context, character, path, NULL, NULL) != SINEW_OK)
        return;
    if (sinew_character_read(context, path, NULL, &copy, &error) == SINEW_OK)
        DEMAND(sinew_character_triangle_count(copy) == sinew_character_triangle_count(character));
    else if (error.code != SINEW_ERROR_MEMORY)
        broken(error.message);
    sinew_character_destroy(copy);
}

/* The last three hold no triangles, or would be read back by assimp. */
static void check_writing(const sinew_context *context, const sinew_character *character,
                          size_t choice) {
    static const char *const paths[] = {"written.glb", "written.obj",  "written.ply",
                                        "written.dae", "written.json", "written.bvh"};
    choice %= SN_COUNT(paths);
    if (choice < 3)
        check_round_trip(context, character, paths[choice]);
    else
        sinew_character_write(context, character, paths[choice], NULL, NULL);
}

typedef struct trial {
    sn_bytes input;
    sn_reader_fn *read;
    sinew_character *character;
} trial;

static void read_input(sn_job *job, void *arguments) {
    trial *run = arguments;
    size_t size = run->input.size;
    sn_source source = {.bytes = {memcpy(sn_alloc(job, size + 1, 1), run->input.data, size), size}};
    sinew_character draft = run->read(job, &source);
    run->character = sn_character_publish(job, &draft);
}

static void ignore_warning(void *user, const char *message) {
    (void)user;
    DEMAND(*message);
}

int fuzz_read(const uint8_t *data, size_t size, sn_reader_fn *read) {
    if (size == 0)
        return 0;
    sinew_context context = SINEW_INIT(sinew_context);
    context.memory_limit = MEMORY_LIMIT;
    context.warning = ignore_warning;
    trial run = {.input = {data, size}, .read = read};
    sinew_error error;
    if (sn_run(&context, &error, read_input, &run) != SINEW_OK) {
        DEMAND(*error.message && error.code != SINEW_ERROR_ARGUMENT);
        return 0;
    }
    if (sn_run(&context, NULL, check_character, run.character) == SINEW_OK &&
        size % WRITE_EVERY == 0 &&
        sinew_character_vertex_count(run.character) < MOST_WRITTEN_VERTICES)
        check_writing(&context, run.character, size / WRITE_EVERY);
    sinew_character_destroy(run.character);
    return 0;
}
