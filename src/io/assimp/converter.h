/* The parts that turn an assimp scene into a character. They trust none of its numbers. */
#ifndef SN_IO_ASSIMP_CONVERTER_H
#define SN_IO_ASSIMP_CONVERTER_H

#include "io/assimp/import.h"

#include <assimp/scene.h>

typedef struct converted_node {
    const struct aiNode *source;
    /* A step of an FBX node's transform, or the scene's root: it is folded into the nodes below. */
    bool is_folded;
    affine geometric; /* what an FBX node applies to its meshes but not to its children */
} converted_node;

typedef struct converter {
    sn_job *job;
    const sn_source *source;
    const struct aiScene *scene;
    const sn_import_notes *notes;
    float unit; /* metres in one of the file's; every length is scaled as it is copied */
    sinew_character draft;
    converted_node *nodes;                          /* beside the draft's, until they are folded */
    sn_name_table *joints_by_name, *meshes_by_name; /* nodes, by assimp's names */
} converter;

/* NULL for FBX. */
const sn_label *sn_assimp_label(const converter *work, const struct aiString *id);
/* UTF-8, and for COLLADA the name that belongs to the id. */
const char *sn_assimp_name(const converter *work, const struct aiString *name);
/* These scale by the unit, and fail on what is not finite. `owner` is for the message. */
vec3 sn_assimp_point(const converter *work, struct aiVector3D point, const char *owner);
affine sn_assimp_matrix(const converter *work, const struct aiMatrix4x4 *matrix, const char *owner);

static inline vec3 sn_assimp_vector(struct aiVector3D v) { return (vec3){v.x, v.y, v.z}; }

/* In this order, after the nodes. */
void sn_assimp_convert_materials(converter *work);
void sn_assimp_convert_meshes(converter *work);
void sn_assimp_convert_clips(converter *work);
void sn_assimp_fold_nodes(converter *work);

/* Merges the vertices that are alike in every respect; assimp gives one for each face's corner.
   Returns the new number of each. With `origins`, the file's number for each, the result is in
   their order; otherwise in that of first use. */
uint32_t *sn_assimp_weld(sn_job *job, sn_vertices *vertices, int target_count, uint32_t *origins);

/* The arrays of one piece of a node's mesh, a vertex for each corner, without weights.
   Gives the file's vertex numbers, or NULL, and fills in the mesh's target names and weights. */
sn_vertices sn_assimp_vertices(const converter *work, int node, const struct aiMesh *piece,
                               sn_mesh *mesh, uint32_t **origins);
int sn_assimp_target_count(const converter *work, const struct aiMesh *piece);

#endif
