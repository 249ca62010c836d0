/*
 * A character keeps its file's scene, so that writing it loses nothing. Algorithms read it through
 * a figure (figure.h).
 *
 * A stage builds a draft in scratch memory: a shallow copy of its input with some arrays replaced,
 * never written to. Publishing copies the draft into the one block that the caller owns.
 */
#ifndef SN_MODEL_CHARACTER_H
#define SN_MODEL_CHARACTER_H

#include "model/clip.h"
#include "model/material.h"
#include "model/mesh.h"
#include "model/skeleton.h"

typedef struct sn_skin {
    const char *name;
    int joint_count;
    int *joints; /* nodes */
    affine *inverse_binds;
    int origin; /* its index in the file that it was read from, or -1 */
} sn_skin;

struct sinew_character {
    const char *name; /* the file that it was read from, for messages; or NULL */

    /* Parents first. The skeleton's joints are the first nodes, so a joint's number is its node's.
       They are the skins' joints, the animated nodes, and all nodes above those. */
    int node_count;
    sn_node *nodes;
    sinew_skeleton skeleton;

    int mesh_count, skin_count, clip_count, material_count, image_count;
    sn_mesh *meshes;
    sn_skin *skins;
    sinew_clip *clips;
    sn_material *materials;
    sn_image *images;

    /* What a glTF source holds beyond this model, tied to it by the `origin` fields.
       Only the glTF reader and writer look inside. The writer takes the materials from here. */
    sn_bytes gltf_remainder;
};

/* Sorts a draft's nodes into the order above, renumbers all that names them, and sets `skeleton`.
   Nodes that deform or have a role are joints too; readers set `deforms`.
   Without any mesh, every node is a joint. Fails on a cycle. */
void sn_character_arrange(sn_job *job, sinew_character *draft);

/* Copies a draft, and all that it points to, into one block for the caller to destroy. */
sinew_character *sn_character_publish(sn_job *job, const sinew_character *draft);

/* World matrices of all nodes. `pose` has one transform a joint; NULL is the rest pose. */
affine *sn_character_world(sn_job *job, const sinew_character *character,
                           const sinew_transform *pose);

/* The nearest joint at or above `node`, or -1. */
int sn_character_joint_above(const sinew_character *character, int node);

/* One skin of all the skeleton's joints, bound in its rest pose. */
sn_skin *sn_skin_at_rest(sn_job *job, const sinew_skeleton *skeleton);

#endif
