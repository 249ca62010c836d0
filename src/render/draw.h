/* Draws a scene as one camera sees it. The bytes do not depend on the number of threads. */
#ifndef SN_RENDER_DRAW_H
#define SN_RENDER_DRAW_H

#include "render/camera.h"
#include "render/model.h"
#include "render/picture.h"

/* A chequered disc that fades toward its rim. In model space, and seen from above. */
typedef struct sn_floor {
    vec3 centre;
    float radius; /* 0: no floor */
    float tile;   /* the side of a square; the squares stay where they are in the world */
} sn_floor;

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
