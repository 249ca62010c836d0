/* Draws a scene as one camera sees it. The bytes do not depend on the number of threads. */
#ifndef SN_RENDER_DRAW_H
#define SN_RENDER_DRAW_H

#include "render/floor.h"
#include "render/picture.h"

typedef struct sn_scene {
    sn_model body;
    sn_model bones; /* seen through the body; may be empty */
    sn_floor floor;
    bool wireframe;
    bool pale; /* the body stands back for the bones */
} sn_scene;

/* Fills the camera's width and height of `picture`, from the pixel at `left` and `top`. */
void sn_draw(sn_job *job, const sn_scene *scene, const sn_camera *camera, sn_picture *picture,
             int left, int top);

#endif
