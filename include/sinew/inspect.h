/* What is in a character, and what is wrong with it. Part of sinew::rig. */
#ifndef SINEW_INSPECT_H
#define SINEW_INSPECT_H

#include "character.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Owns the facts below, whose structs may gain fields at their ends. Immutable. */
typedef struct sinew_inspection sinew_inspection;

/* All meshes together, at rest, with the vertices that share a place taken as one. */
typedef struct sinew_surface_facts {
    sinew_vec3 low, high; /* the box around them; zero without vertices */
    size_t places;        /* distinct vertices */
    size_t pieces;        /* connected parts */
    size_t unused_vertices;
    size_t open_edges, holes;    /* edges with one triangle, and the borders that they form */
    size_t non_manifold_edges;   /* with more than two */
    size_t degenerate_triangles; /* without area */
    size_t duplicate_triangles;  /* on an earlier one's corners, whichever way they face */
    size_t flipped_triangles;    /* against their neighbours, or inward on a closed part */
} sinew_surface_facts;

typedef struct sinew_skin_facts {
    size_t influences;           /* the most joints that move one vertex */
    size_t unweighted_vertices;  /* that no joint moves */
    size_t bad_sums;             /* vertices with a negative weight, or a sum 0.1% or more off 1 */
    size_t split_seams;          /* places on one surface whose vertices differ in their weights */
    size_t islands, idle_joints; /* over all joints */
    /* The root mean square change of edge length, as a share of the root mean square length, in
       eight fixed poses that turn every joint by up to 30 degrees; with linear blend skinning. */
    double stretch;
} sinew_skin_facts;

typedef struct sinew_mesh_facts {
    const char *name; /* never NULL, as all names here */
    size_t vertices, triangles, morph_targets;
    size_t placements; /* how often the scene shows it */
    bool has_normals, has_uvs, has_colors, has_weights;
} sinew_mesh_facts;

typedef struct sinew_material_facts {
    const char *name;
    float color[4]; /* linear, with alpha */
    size_t textures, missing_textures;
} sinew_material_facts;

typedef struct sinew_joint_facts {
    sinew_vec3 position; /* at rest, in model space */
    size_t vertices;     /* that it has weight on */
    size_t islands;      /* patches of its weight apart from the first on each piece */
    double stretch;      /* as above, of the edges where it is the strongest joint */
    bool idle;           /* meant to deform, but neither it nor any joint below it has weight */
} sinew_joint_facts;

/* Faults in the character are no failure. On failure *inspection is NULL. */
SINEW_API sinew_status sinew_inspect(const sinew_context *context, const sinew_character *character,
                                     sinew_inspection **inspection, sinew_error *error);
/* Accepts NULL. */
SINEW_API void sinew_inspection_destroy(sinew_inspection *inspection);

SINEW_API const sinew_surface_facts *sinew_inspection_surface(const sinew_inspection *inspection);
/* NULL unless the character has both vertices and joints. */
SINEW_API const sinew_skin_facts *sinew_inspection_skin(const sinew_inspection *inspection);

/* NULL past the last. Joints are numbered as in the character's skeleton. */
SINEW_API const sinew_mesh_facts *sinew_inspection_mesh(const sinew_inspection *inspection,
                                                        int mesh);
SINEW_API const sinew_material_facts *sinew_inspection_material(const sinew_inspection *inspection,
                                                                int material);
SINEW_API const sinew_joint_facts *sinew_inspection_joint(const sinew_inspection *inspection,
                                                          int joint);

#ifdef __cplusplus
}
#endif

#endif
