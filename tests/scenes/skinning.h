/* Rigs and poses for the deformers' tests. Needs only sinew::runtime, so that it cross-compiles. */
#ifndef SCENES_SKINNING_H
#define SCENES_SKINNING_H

#include "model/character.h"
#include "scenes/random.h"
#include <sinew/deform.h>

enum { AWKWARD_MORPHS = 2 };

/*
 * A bar with all that makes skinning hard: an armature scaled by 0.01, a bind pose that is not the
 * rest pose, tangents and two morph targets; a copy with 1 to 8 influences that repeat joints, and
 * a vertex with none, whose skin is in a stretched space of its own; and a mirrored prop.
 */
const sinew_character *awkward_character(sn_job *job);

/* Each joint turned by up to `angle` and, if `scale` is not 0, stretched by up to that share. */
sinew_transform *jittered_pose(sn_job *job, const sinew_skeleton *skeleton, test_random *random,
                               float angle, float scale);

/* Both are destroyed when the job ends. */
typedef struct test_deformer {
    sinew_deformer *deformer;
    sinew_palette *palette;
    size_t vertex_count;
} test_deformer;

test_deformer deformer_for(sn_job *job, const sinew_character *character, sinew_deform deform,
                           sinew_kernel kernel);

typedef struct test_vertex {
    vec3 position, normal;
    sn_tangent tangent;
} test_vertex;

sinew_deform_output output_into(test_vertex *vertices);
test_vertex *deformed(sn_job *job, test_deformer by, const sinew_transform *pose,
                      const float *morph_weights);
/* The largest distance between two positions, normals or tangents; infinite if any is NaN. */
float largest_difference(const test_vertex *a, const test_vertex *b, size_t count);

/* How far the kernel strays from the plain one on the awkward character, over all methods, kinds of
   pose and layouts of the output. */
float kernel_error(sn_job *job, sinew_kernel kernel);

#endif
