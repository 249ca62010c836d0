/* Finding a skeleton for a mesh, and rigging it in one call. Part of sinew::rig. */
#ifndef SINEW_RIG_H
#define SINEW_RIG_H

#include "bind.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum sinew_body {
    SINEW_BODY_AUTO = 0,
    SINEW_BODY_HUMANOID = 1,
    SINEW_BODY_QUADRUPED = 2,
    SINEW_BODY_FREE = 3,    /* follows the shape */
    SINEW_BODY_TEMPLATE = 4 /* only in reports; `template_skeleton` selects it */
} sinew_body;

/* How the curve skeleton is found, to which the joints are then fitted. */
typedef enum sinew_extractor {
    SINEW_EXTRACT_AUTO = 0, /* centred ways through the solid, read in several manners */
    SINEW_EXTRACT_THINNING = 1,
    SINEW_EXTRACT_CONTRACTION = 2,
    SINEW_EXTRACT_PRINCIPAL_AXIS = 3
} sinew_extractor;

/* How the joints of a humanoid or a template are placed along the curve. */
typedef enum sinew_fit {
    SINEW_FIT_ANATOMY = 0, /* at bends and narrows */
    SINEW_FIT_LENGTH = 1   /* at the template's own normalised lengths */
} sinew_fit;

typedef enum sinew_names {
    SINEW_NAMES_MIXAMO = 0,
    SINEW_NAMES_VRM = 1,
    SINEW_NAMES_GODOT = 2,
    SINEW_NAMES_UNITY = 3,
    SINEW_NAMES_UNREAL = 4
} sinew_names;

/* The parts that the principal-axis extractor works on. */
typedef enum sinew_axis_parts {
    SINEW_AXIS_PARTS_AUTO = 0, /* the file's if they divide the body into limbs */
    SINEW_AXIS_PARTS_FILE = 1,
    SINEW_AXIS_PARTS_SEGMENTED = 2
} sinew_axis_parts;

/* What it links a part's joint boundaries to. */
typedef enum sinew_axis_method {
    SINEW_AXIS_PRINCIPAL = 0, /* the part's principal axis */
    SINEW_AXIS_CENTROID = 1,  /* its kernel's centroid */
    SINEW_AXIS_BOUNDARY = 2   /* each other */
} sinew_axis_method;

typedef enum sinew_axis_refinement {
    SINEW_REFINE_BOTH = 0,
    SINEW_REFINE_LOCAL = 1,        /* axes turn toward the part's boundaries */
    SINEW_REFINE_HIERARCHICAL = 2, /* axes turn toward the parent's */
    SINEW_REFINE_NONE = 3
} sinew_axis_refinement;

/* Pointers are borrowed until the call returns. */
typedef struct sinew_skeleton_options {
    size_t struct_size;
    sinew_body body;
    sinew_extractor extractor;
    sinew_fit fit;
    sinew_names names;
    int resolution;  /* voxels along the longest side, 16 to 512; 0: 155 for thinning, else by shape
                      */
    int joint_count; /* control points that contraction leaves; 0: by shape */
    sinew_axis_parts axis_parts;
    sinew_axis_method axis_method;
    sinew_axis_refinement axis_refinement;
    float axis_turn; /* degrees by which one refinement may turn a part's axes; 0: 10 */
    bool axis_minor; /* adds the ends of each part's two minor axes */
    bool no_fingers;
    bool no_extra_chains; /* for tails, ears and wings */
    bool keep_placement;  /* leave a character that lies down or faces away as it is */
    uint32_t reserved;    /* must be 0 */

    /* Pins joints, by their VRM names, to places in the character's model space. */
    size_t marker_count;
    const char *const *marker_joints;
    const sinew_vec3 *marker_positions;

    /* The user's own skeleton, which is fitted instead, keeping its names and hierarchy. */
    const sinew_skeleton *template_skeleton;
} sinew_skeleton_options;

/* What was recognised. Directions are in the input's model space. */
typedef struct sinew_skeleton_report {
    size_t struct_size;
    sinew_body body;
    float confidence; /* 0 to 1: a rough guide, not a probability. Below 0.5 sinew warns. */
    sinew_vec3 up, front;
    int finger_counts[2]; /* left, right */
    int extra_chain_count;
    int symmetric; /* 1 if left and right were made mirror images */
    int moved;     /* 1 if `placement` is not the identity */
    /* The rigid move that stands the character up, +Y up and facing +Z. */
    sinew_transform placement;
    int reserved; /* 0 */
} sinew_skeleton_report;

/* A skeleton that stands in the character's model space; nothing is moved. `report` may be NULL. */
SINEW_API sinew_status sinew_find_skeleton(const sinew_context *context,
                                           const sinew_character *character,
                                           const sinew_skeleton_options *options,
                                           sinew_skeleton **skeleton, sinew_skeleton_report *report,
                                           sinew_error *error);

/* The curve skeleton alone, for an editor to show and snap to: a dense tree of unnamed points, as a
   skeleton whose joints are not rotated. Of the options, those for extracting apply. */
SINEW_API sinew_status sinew_find_curve(const sinew_context *context,
                                        const sinew_character *character,
                                        const sinew_skeleton_options *options,
                                        sinew_skeleton **curve, sinew_error *error);

/* Finds a skeleton, binds the character to it and stands it up. A rig that it had is replaced, with
   a warning. Both options and `report` may be NULL. */
SINEW_API sinew_status sinew_rig(const sinew_context *context, const sinew_character *character,
                                 const sinew_skeleton_options *skeleton_options,
                                 const sinew_bind_options *bind_options, sinew_character **rigged,
                                 sinew_skeleton_report *report, sinew_error *error);

#ifdef __cplusplus
}
#endif

#endif
