/* Pictures of characters, drawn on the CPU. Part of sinew::render. */
#ifndef SINEW_PREVIEW_H
#define SINEW_PREVIEW_H

#include "bind.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum sinew_show {
    SINEW_SHOW_AUTO = 0,     /* motion for a GIF; else the skeleton at rest; else the mesh */
    SINEW_SHOW_SKELETON = 1, /* left bones blue, right ones red, controls grey */
    SINEW_SHOW_REGIONS = 2,  /* a segmentation, a colour a joint */
    SINEW_SHOW_WEIGHTS = 3,  /* the joints' colours blended, or one joint as a heat map */
    SINEW_SHOW_MOTION = 4,   /* a clip on a floor: a strip of frames, or an animated GIF */
    SINEW_SHOW_MESH = 5      /* with its materials, vertex colours and textures */
} sinew_show;

/* Of a character that stands along +Y and faces +Z. */
typedef enum sinew_view {
    SINEW_VIEW_FRONT = 0,
    SINEW_VIEW_SIDE = 1, /* its left */
    SINEW_VIEW_BACK = 2,
    SINEW_VIEW_TOP = 3,
    SINEW_VIEW_THREE_QUARTER = 4,
    SINEW_VIEW_RIGHT = 5,
    SINEW_VIEW_BOTTOM = 6
} sinew_view;

#define SINEW_PREVIEW_LEAST_SIZE 32
#define SINEW_PREVIEW_MOST_SIZE 4096
#define SINEW_PREVIEW_MOST_VIEWS 16
#define SINEW_PREVIEW_MOST_FRAMES 1000

struct sinew_poser_options;
struct sinew_pose_desc;

/* All is borrowed until the call returns. Joints are given by their names or VRM names. */
typedef struct sinew_preview_options {
    size_t struct_size;
    sinew_show show;
    int size;        /* the height of each view, in pixels; 0: 720, and 400 for motion */
    int frame_count; /* of a motion; 0: six in a strip, and 25 a second in a GIF */
    float zoom;      /* 2 shows things twice as large, and crops them; 0: 1 */
    int wireframe;   /* not 0: draw the triangles' edges */
    int bones;       /* not 0: draw the skeleton over whatever is shown */

    size_t view_count; /* 0: front and side, and three-quarter for motion */
    const sinew_view *views;
    const char *joint; /* for weights: this joint's alone */
    const char *focus; /* a close-up of this joint */

    const sinew_skeleton *skeleton;    /* for a skeleton or regions at rest: not its own but this */
    const sinew_bind_options *regions; /* how to segment */

    /* From pose.h. Motion plays the pose's clip, or else the first, from the pose's time on. */
    const struct sinew_pose_desc *pose;
    const struct sinew_poser_options *deformer;
} sinew_preview_options;

typedef struct sinew_preview_report {
    size_t struct_size;
    sinew_show show; /* never SINEW_SHOW_AUTO */
    int width, height, frame_count;
} sinew_preview_report;

/* Writes a .png or a .gif, whole or not at all. `report` may be NULL. */
SINEW_API sinew_status sinew_preview_write(const sinew_context *context,
                                           const sinew_character *character, const char *path,
                                           const sinew_preview_options *options,
                                           sinew_preview_report *report, sinew_error *error);

#ifdef __cplusplus
}
#endif

#endif
