/* A chequered disc under the character, which takes its shadow and fades toward the rim. */
#ifndef SN_RENDER_FLOOR_H
#define SN_RENDER_FLOOR_H

#include "render/light.h"

enum { SN_BACKGROUND = 0xf4f5f7 };

/* In model space, and seen from above. */
typedef struct sn_floor {
    vec3 centre;
    float radius; /* 0: no floor */
    float tile;   /* the side of a square; the squares stay where they are in the world */
} sn_floor;

/* The first row of pixels that shows any of it; the picture's height if none does. */
int sn_floor_horizon(const sn_floor *floor, const sn_camera *camera);

/* For a pixel from the horizon down. */
vec3 sn_floor_color(const sn_floor *floor, const sn_camera *camera, const sn_light *light, int x,
                    int y);

#endif
