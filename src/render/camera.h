/* Orthographic cameras, so that lengths and angles can be read off a picture. */
#ifndef SN_RENDER_CAMERA_H
#define SN_RENDER_CAMERA_H

#include "base/transform.h"
#include <sinew/preview.h>

typedef struct sn_camera {
    int width, height; /* pixels */
    vec3 target;       /* seen in the middle, at depth 0 */
    vec3 right, down, forward;
    float scale; /* pixels a unit */
    float near;  /* in pixels; what is nearer is cut away, and what is as far behind fades */
} sn_camera;

/* Looks at the origin from that side, with a pixel a unit and a picture of no size. */
sn_camera sn_camera_from(sinew_view view);

static inline vec3 sn_camera_direction(const sn_camera *camera, vec3 direction) {
    return (vec3){vec3_dot(direction, camera->right), vec3_dot(direction, camera->down),
                  vec3_dot(direction, camera->forward)};
}

/* In view space (raster.h). */
static inline vec3 sn_camera_point(const sn_camera *camera, vec3 point) {
    vec3 middle = {(float)camera->width / 2, (float)camera->height / 2, 0};
    return vec3_add_scaled(middle, sn_camera_direction(camera, vec3_sub(point, camera->target)),
                           camera->scale);
}

/* Aims cameras that still look at the origin so that each shows its box, which is in its own view
   space. All get one scale and one height, and each the width that it needs. */
void sn_cameras_fit(sn_camera *cameras, const box3 *seen, int count, int height);

#endif
