/*
 * Rigid skinning with blending patches: parts move rigidly, and a smooth patch is built around each
 * joint in every frame. A mesh that is closed at rest is closed in every pose. Part of sinew::rig.
 */
#ifndef SINEW_PATCH_H
#define SINEW_PATCH_H

#include "bind.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Where the rigid parts come from. */
typedef enum sinew_patch_parts {
    SINEW_PATCH_PARTS_AUTO = 0,    /* the first of these that fits the character: */
    SINEW_PATCH_PARTS_FILE = 1,    /* its objects and groups, each following one joint */
    SINEW_PATCH_PARTS_WEIGHTS = 2, /* each vertex's strongest joint */
    SINEW_PATCH_PARTS_SEGMENT = 3  /* a segmentation; the choice whenever one is named */
} sinew_patch_parts;

/* The shape of the fold behind a bent joint, from the shallowest to the deepest. */
typedef enum sinew_patch_arc {
    SINEW_PATCH_ARC_REDUCED = 0, /* the reduced-volume intersection point */
    SINEW_PATCH_ARC_INTERSECTION = 1,
    SINEW_PATCH_ARC_MEAN = 2,
    SINEW_PATCH_ARC_IN_BETWEEN = 3
} sinew_patch_arc;

typedef enum sinew_patch_volume {
    SINEW_PATCH_VOLUME_KEEP = 0, /* the limb swells around a joint by what the bend takes */
    SINEW_PATCH_VOLUME_FREE = 1
} sinew_patch_volume;

typedef struct sinew_patch_options {
    size_t struct_size;
    sinew_patch_parts parts;
    sinew_segmentation segmentation;
    sinew_patch_arc arc;
    sinew_patch_volume volume;
} sinew_patch_options;

/* What a vertex is in one frame. From SINEW_PATCH_OPENING on, it belongs to a patch. */
typedef enum sinew_patch_set {
    SINEW_PATCH_UNUSED = 0,     /* no triangle of this frame names it, and its values are zero */
    SINEW_PATCH_RIGID = 1,      /* follows its part, and the swell that keeps the volume */
    SINEW_PATCH_EXTRA = 2,      /* rigid, next to an Opening or a Replaced vertex */
    SINEW_PATCH_REPLACED = 3,   /* rigid, next to a removed one: the rim of a rear patch */
    SINEW_PATCH_OPENING = 4,    /* on a boundary where the parts draw apart */
    SINEW_PATCH_FRONT = 5,      /* added between two Opening vertices */
    SINEW_PATCH_IN_BETWEEN = 6, /* replaces two Middle vertices, where the parts overlap */
    SINEW_PATCH_REAR = 7,       /* on an arc, in place of a vertex removed from the overlap */
    SINEW_PATCH_BLENDED = 8     /* spreads a twist, or a joint that cannot be patched */
} sinew_patch_set;

/* A character's parts and joint boundaries, with room for one frame. For one thread at a time. */
typedef struct sinew_patcher sinew_patcher;

/* The character needs a skeleton but no weights, and may be destroyed afterwards. Each joint that
   cannot be patched, and is blended instead, is named in a warning. */
SINEW_API sinew_status sinew_patcher_create(const sinew_context *context,
                                            const sinew_character *character,
                                            const sinew_patch_options *options,
                                            sinew_patcher **patcher, sinew_error *error);
/* Accepts NULL. */
SINEW_API void sinew_patcher_destroy(sinew_patcher *patcher);

/* A vertex as a blend of three of the character's, which gives it its UVs and colours. */
typedef struct sinew_patch_source {
    uint32_t vertices[3];
    float shares[3];
} sinew_patch_source;

/*
 * A patched mesh. The arrays belong to whatever filled the struct, and last until its next frame.
 * Vertices keep their numbers and sources from frame to frame, and the character's own come first,
 * numbered as by sinew_character_copy_geometry(). Triangles are in the order of their sources.
 */
typedef struct sinew_patch_frame {
    size_t struct_size;
    size_t vertex_count, triangle_count;
    const sinew_vec3 *positions, *normals;
    const sinew_quat *rotations; /* of each normal from rest; for tangents and morph targets */
    const uint8_t *sets;         /* a sinew_patch_set a vertex */
    const sinew_patch_source *sources;
    const uint32_t *indices;          /* three a triangle */
    const uint32_t *triangle_sources; /* the character's triangle whose material each one has */
} sinew_patch_frame;

/*
 * Builds one frame; allocates nothing and cannot fail. A NULL `pose` is the rest pose. `twists` may
 * be NULL; it gives each joint's turn about its bone in radians, which counts the whole turns that
 * a quaternion cannot.
 */
SINEW_API void sinew_patcher_apply(sinew_patcher *patcher, const sinew_transform *pose,
                                   const float *twists, sinew_patch_frame *frame);

/* The frame as meshes with the materials and attributes of `character`, the patcher's own. */
SINEW_API sinew_status sinew_patch_frame_to_character(const sinew_context *context,
                                                      const sinew_character *character,
                                                      const sinew_patch_frame *frame,
                                                      sinew_character **posed, sinew_error *error);

/* A vertex's curvature is the widest angle, in radians, between its normal and a neighbour's. */
typedef struct sinew_patch_measures {
    size_t struct_size;
    size_t patched_joints, blended_joints;
    size_t set_counts[16];      /* vertices, by sinew_patch_set */
    double rest_volume, volume; /* with any holes capped */
    int64_t joint;              /* the one with the largest front patch; -1 if there is none */
    double joint_volume_change; /* of the two parts that meet there, as a share of their own */
    double rest_curvature, part_curvature, patch_curvature; /* medians; 0 without such vertices */
} sinew_patch_measures;

SINEW_API sinew_status sinew_patcher_measure(const sinew_context *context,
                                             const sinew_patcher *patcher,
                                             const sinew_patch_frame *frame,
                                             sinew_patch_measures *measures, sinew_error *error);

#ifdef __cplusplus
}
#endif

#endif
