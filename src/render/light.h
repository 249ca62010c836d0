/* A studio's light, which turns with the camera. Everything is in view space (raster.h). */
#ifndef SN_RENDER_LIGHT_H
#define SN_RENDER_LIGHT_H

#include "render/camera.h"
#include "render/raster.h"

typedef struct sn_light {
    vec3 toward;       /* the key light; unit */
    sn_camera lamp;    /* looks along it, from view space into the shadow map's */
    sn_raster shadows; /* without samples for a light that casts none */
    int width, height;
    float *openness; /* one a pixel: 1 in the open, less in creases; or NULL */
} sn_light;

/* What a surface sends to the eye: its colour times `diffuse`, plus `gloss`. */
typedef struct sn_shade {
    vec3 diffuse;
    float gloss;
} sn_shade;

/* Without shadows. */
sn_light sn_light_plain(void);
/* With the shadows of `model`, whose vertices are at `points`. */
sn_light sn_light_around(sn_job *job, const sn_camera *camera, const sn_model *model,
                         const vec3 *points);

/* How much of the key light reaches a point of a plane, 0 to 1. `facing` is the plane's normal. */
float sn_light_reach(const sn_light *light, vec3 point, vec3 facing);
/* `normal` is the smooth one, and `facing` the triangle's own. Both are unit and face the eye. */
sn_shade sn_light_shade(const sn_light *light, vec3 point, vec3 normal, vec3 facing);

#endif
