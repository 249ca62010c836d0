/* Bodies of capsules around joints that tests list, and their weights as plain tables. */
#ifndef SCENES_MANNEQUIN_H
#define SCENES_MANNEQUIN_H

#include "scenes/shapes.h"
#include <sinew/bind.h>

/* Lists end with a zeroed one. */
typedef struct test_joint {
    const char *name;
    int parent;
    vec3 place; /* in model space */
} test_joint;

/* As other people's files have them: no tails, roles or flags, and unturned frames. */
sinew_skeleton skeleton_from_joints(sn_job *job, const test_joint *joints);

/* One closed skin, 1.8 tall and facing +Z, with its arms spread. Its legs are 0.07 thick, at
   x = -0.11 and 0.11, and its trunk 0.14. */
void shape_add_mannequin(sn_job *job, test_shape *shape, float spacing);
/* Its joints, with VRM names. */
extern const test_joint mannequin_joints[];

/* A bound character's weights, with a column for every joint. */
typedef struct weight_table {
    const sinew_character *character; /* the job destroys it */
    const sinew_skeleton *skeleton;
    uint32_t vertex_count;
    int joint_count;
    vec3 *positions;
    float *values;
} weight_table;

weight_table table_of(sn_job *job, sinew_character *bound);
/* Fails the job if binding does. `options` may be NULL. */
weight_table bind_shape(sn_job *job, const test_shape *shape, const sinew_skeleton *skeleton,
                        const sinew_bind_options *options);

float table_weight(const weight_table *table, uint32_t vertex, const char *joint);
/* Of the vertices from `begin` up to `end`. */
uint32_t table_nearest(const weight_table *table, vec3 place, uint32_t begin, uint32_t end);
/* At the vertex nearest to `place`. */
float table_weight_at(const weight_table *table, vec3 place, const char *joint);
float table_largest(const weight_table *table, const char *joint);
/* The summed differences of two vertices' weights, 0 to 2. */
float table_difference(const weight_table *a, uint32_t of_a, const weight_table *b, uint32_t of_b);

#endif
