/*
 * A character as the deformers see it: all meshes in one bind space, weighted to one tree of bones.
 * A bone is a joint that carries weight, with its bind matrix; skins that agree share their bones.
 */
#ifndef SN_DEFORM_BONES_H
#define SN_DEFORM_BONES_H

#include "deform/wide_affine.h"
#include "model/figure.h"

typedef struct sn_bone {
    int joint;  /* -1 for what no joint moves */
    int parent; /* an earlier bone, or -1 */
    affine inverse_bind;
    bool is_rigid; /* carries meshes without a skin, and stands outside the tree */

    /* The rest is set by sn_arrange_bones(), in bind space. */
    quat inverse_bind_rotation;
    vec3 head, tip;
    vec3 centre;   /* of the skin that it carries */
    int end;       /* the one child that continues it; -1 at a leaf or a branch */
    bool is_rider; /* a leaf on its parent's bone, such as a twist helper */
    bool has_children;
} sn_bone;

typedef struct sn_influence {
    int bone;
    float weight;
} sn_influence;

typedef struct sn_bound_mesh {
    sn_figure figure; /* its positions are in bind space */
    vec3 *normals;
    sn_tangent *tangents; /* NULL if no mesh has any */
    affine *to_bind;      /* for each span of the figure, from its mesh's own space */

    int slots;                /* influences a vertex, at least 1 */
    sn_influence *influences; /* strongest first, summing to 1; unused slots have weight 0 */
    int bone_count;
    sn_bone *bones;
} sn_bound_mesh;

sn_bound_mesh sn_bound_mesh_build(sn_job *job, const sinew_character *character);

/* The last step of building: mends the tree, sorts it, and finds the shape of each bone. */
void sn_arrange_bones(sn_job *job, sn_bound_mesh *mesh);

static inline const sn_influence *sn_influences_of(const sn_bound_mesh *mesh, size_t vertex) {
    return &mesh->influences[vertex * mesh->slots];
}

static inline int sn_influence_count(const sn_bound_mesh *mesh, size_t vertex) {
    int count = 1;
    while (count < mesh->slots && sn_influences_of(mesh, vertex)[count].weight > 0)
        count++;
    return count;
}

#endif
