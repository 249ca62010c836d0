/* Skin weights for a skeleton, whoever made it. Part of sinew::rig. */
#ifndef SINEW_BIND_H
#define SINEW_BIND_H

#include "character.h"

#ifdef __cplusplus
extern "C" {
#endif

/* How the surface is divided into regions, one for each deforming joint. */
typedef enum sinew_segmentation {
    SINEW_SEGMENT_AUTO = 0,
    SINEW_SEGMENT_NEAREST = 1, /* the nearest bone */
    SINEW_SEGMENT_VISIBLE = 2, /* the nearest bone that is reached through the inside */
    SINEW_SEGMENT_GROW = 3,    /* regions grown over the surface from each bone */
    SINEW_SEGMENT_PLANES = 4   /* the shortest cut through each joint */
} sinew_segmentation;

/* How regions become weights. */
typedef enum sinew_weighting {
    SINEW_WEIGHTS_AUTO = 0,     /* the regions, diffused over the surface and through clothes */
    SINEW_WEIGHTS_RIGID = 1,    /* one joint a vertex */
    SINEW_WEIGHTS_GAUSSIAN = 2, /* a bell curve along each bone */
    SINEW_WEIGHTS_ATLAS = 3,    /* regions widened until they overlap */
    SINEW_WEIGHTS_GEODESIC = 4  /* inverse distances over the surface; uses no regions */
} sinew_weighting;

/* How the atlas measures its overlaps. */
typedef enum sinew_distance {
    SINEW_DISTANCE_GEODESIC = 0,
    SINEW_DISTANCE_EUCLIDEAN = 1,
    SINEW_DISTANCE_HARMONIC = 2
} sinew_distance;

/* How the atlas's weights fade toward the edge of a region. */
typedef enum sinew_falloff { SINEW_FALLOFF_CUBIC = 0, SINEW_FALLOFF_LINEAR = 1 } sinew_falloff;

/* Arrays are borrowed until the call returns. Joints are given by their names or VRM names. */
typedef struct sinew_bind_options {
    size_t struct_size;
    sinew_segmentation segmentation;
    sinew_weighting weighting;
    int influences;   /* joints a vertex, 1 to 8; 0: four */
    int twist_joints; /* helpers to add to each limb bone that twists; 0: none */

    /* The width of the blend across a joint, as a share of the limb's diameter to either side:
       0.1 is nearly rigid, 2 is rubbery. For the default weighting and the atlas. 0: 0.5. */
    float softness;
    sinew_distance distance;
    sinew_falloff falloff;

    int gaussian_depth;   /* how many steps along the hierarchy a weight reaches; 0: one */
    float gaussian_width; /* the bell's standard deviation, in bone lengths; 0: 0.25 */
    uint32_t reserved;    /* must be 0 */

    size_t soft_joint_count; /* joints with a softness of their own */
    const char *const *soft_joints;
    const float *soft_joint_values;

    size_t exclude_count; /* patterns, with * and ?, for joints that get no weight */
    const char *const *exclude;
} sinew_bind_options;

/*
 * The character with new weights; nothing is moved. With a NULL `skeleton` it keeps its own, and
 * its clips. Otherwise `skeleton`, which must stand in the character's model space, replaces it.
 */
SINEW_API sinew_status sinew_bind(const sinew_context *context, const sinew_character *character,
                                  const sinew_skeleton *skeleton, const sinew_bind_options *options,
                                  sinew_character **bound, sinew_error *error);

/*
 * The character with the skeleton and the weights of `source`, a rigged body in the same place:
 * for a garment or another level of detail. Of the options, `influences` and `exclude` apply.
 */
SINEW_API sinew_status sinew_bind_from(const sinew_context *context,
                                       const sinew_character *character,
                                       const sinew_character *source,
                                       const sinew_bind_options *options, sinew_character **bound,
                                       sinew_error *error);

/*
 * The segmentation alone. Fills `regions`, which has room for sinew_character_vertex_count()
 * elements, with each vertex's joint. A NULL `skeleton` is the character's own.
 */
SINEW_API sinew_status sinew_segment(const sinew_context *context, const sinew_character *character,
                                     const sinew_skeleton *skeleton,
                                     const sinew_bind_options *options, uint16_t *regions,
                                     sinew_error *error);

#ifdef __cplusplus
}
#endif

#endif
