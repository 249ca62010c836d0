/* The triangle tree's layout, shared by its builder and its queries. */
#ifndef SN_GEOMETRY_TRIANGLE_TREE_INTERNAL_H
#define SN_GEOMETRY_TRIANGLE_TREE_INTERNAL_H

#include "geometry/triangle_tree.h"

/* Beyond SN_TREE_DEEPEST levels the builder only halves, which adds 16 levels at most. */
enum { SN_TREE_WIDTH = 4, SN_TREE_DEEPEST = 32, SN_TREE_STACK = 3 * (SN_TREE_DEEPEST + 16) + 4 };

/* Four children, stored lane by lane so that one vector instruction tests them all. */
typedef struct sn_tree_node {
    float bounds[2][3][SN_TREE_WIDTH]; /* low and high, by axis; inside out in unused lanes */
    uint32_t first[SN_TREE_WIDTH];     /* a node, or a leaf's first triangle */
    uint32_t count[SN_TREE_WIDTH];     /* a leaf's triangles; 0: a node; SN_NONE: unused */
} sn_tree_node;

typedef struct sn_tree_triangle {
    vec3 a, b, c;
    uint32_t index;
} sn_tree_triangle;

struct sn_triangle_tree {
    sn_tree_triangle *triangles; /* in the leaves' order, after the nodes */
    sn_tree_node nodes[];        /* the root first */
};

#endif
