/* Nodes, and the skeletons made of them. */
#ifndef SN_MODEL_SKELETON_H
#define SN_MODEL_SKELETON_H

#include "base/pack.h"
#include "base/transform.h"
#include <sinew/skeleton.h>

/* A joint, or any other node of a character's scene. Start from sn_node_named(). */
typedef struct sn_node {
    const char *name;     /* UTF-8, never NULL, perhaps empty and perhaps not unique */
    const char *role;     /* what sinew recognised it as: a VRM name for humanoids; or NULL */
    int parent;           /* -1 at a root */
    sinew_transform rest; /* relative to the parent */
    vec3 tail;            /* the bone's end, in this node's frame */

    int twist_source;  /* for a twist helper, the joint whose twist it follows; otherwise -1 */
    float twist_share; /* and how much of that twist it takes */

    int mesh, skin; /* in the character's lists, or -1; always -1 in a skeleton of its own */
    int origin;     /* its index in the file that it was read from, or -1 */

    bool deforms;        /* may carry weight; false for armature nodes, controls and end markers */
    bool has_tail;       /* most formats store none */
    bool has_attachment; /* holds what the model does not, such as a camera, so stages keep it */
} sn_node;

struct sinew_skeleton {
    int joint_count;
    sn_node *joints; /* parents first; there may be several roots */
};

sn_node sn_node_named(const char *name, int parent);

/* Whether two transforms hold the very same numbers. */
bool sn_same_transform(sinew_transform a, sinew_transform b);

/* World matrices of the rest pose, in scratch memory. */
affine *sn_skeleton_rest_world(sn_job *job, const sinew_skeleton *skeleton);
bool sn_skeleton_is_ancestor(const sinew_skeleton *skeleton, int ancestor, int joint);

/* Packs the nodes and their names, and returns the copy. */
sn_node *sn_pack_nodes(sn_packer *packer, const sn_node *nodes, int count);
/* Copies a draft, and all that it points to, into one block for the caller to destroy. */
sinew_skeleton *sn_skeleton_publish(sn_job *job, const sinew_skeleton *draft);

#endif
