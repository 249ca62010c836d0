/*
 * Characters: meshes with their materials, and perhaps a skeleton, weights and clips. A motion file
 * is a character without meshes. Immutable: each stage returns a new one. Part of sinew::runtime.
 */
#ifndef SINEW_CHARACTER_H
#define SINEW_CHARACTER_H

#include "skeleton.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sinew_character sinew_character;
typedef struct sinew_clip sinew_clip;

/* One triangle mesh, borrowed until the call returns. Strides are in bytes; 0 means packed. */
typedef struct sinew_mesh_desc {
    size_t struct_size;
    const char *name; /* optional */
    size_t vertex_count, triangle_count;
    const uint32_t *indices; /* three a triangle */
    const float *positions;  /* xyz, in any unit */
    size_t position_stride;
    const float *normals; /* optional: xyz */
    size_t normal_stride;
    const float *colors; /* optional: linear rgb */
    size_t color_stride;
    size_t influence_count; /* optional, with a skeleton: joints and weights a vertex, packed */
    const uint16_t *joints;
    const float *weights;
    const float *tangents; /* optional: xyz and handedness */
    size_t tangent_stride;
    size_t target_count;                  /* optional: morph targets */
    const float *const *target_positions; /* for each target, packed xyz displacements */
    const float *const *target_normals;   /* optional: likewise */
} sinew_mesh_desc;

/* Copies the meshes, and the skeleton if there is one, in whose rest pose they must stand. */
SINEW_API sinew_status sinew_character_create(const sinew_context *context,
                                              const sinew_mesh_desc *const *meshes,
                                              size_t mesh_count, const sinew_skeleton *skeleton,
                                              sinew_character **character, sinew_error *error);
/* Accepts NULL. */
SINEW_API void sinew_character_destroy(sinew_character *character);

/* Over all meshes, in the file's order; a mesh that is placed twice counts twice. */
SINEW_API size_t sinew_character_vertex_count(const sinew_character *character);
SINEW_API size_t sinew_character_triangle_count(const sinew_character *character);
/* The most joints that one vertex can name; 0 without weights. */
SINEW_API size_t sinew_character_influence_count(const sinew_character *character);

/* Owned by the character; NULL if it has no joints. */
SINEW_API const sinew_skeleton *sinew_character_skeleton(const sinew_character *character);
SINEW_API int sinew_character_clip_count(const sinew_character *character);
/* Owned by the character; NULL when out of range. */
SINEW_API const sinew_clip *sinew_character_clip(const sinew_character *character, int index);

/* The caller's arrays, sized by the counts above. Any may be NULL. */
typedef struct sinew_geometry_arrays {
    size_t struct_size;
    sinew_vec3 *positions; /* one a vertex, in model space, at rest */
    sinew_vec3 *normals;   /* one a vertex; computed where the file has none */
    uint32_t *indices;     /* three a triangle */
    uint16_t *joints;      /* `influence_count` a vertex, numbered as in the skeleton */
    float *weights;        /* `influence_count` a vertex */
} sinew_geometry_arrays;

SINEW_API sinew_status sinew_character_copy_geometry(const sinew_context *context,
                                                     const sinew_character *character,
                                                     const sinew_geometry_arrays *arrays,
                                                     sinew_error *error);

#ifdef __cplusplus
}
#endif

#endif
