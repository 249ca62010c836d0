#include "render/camera.h"

#include "render/raster.h"

#define MARGIN 0.06f /* on each side, as a share of the height */
#define WIDEST 1.5f  /* one view's width over its height */

sn_camera sn_camera_from(sinew_view view) {
    /* Degrees about Y from the front toward the character's left, and above the horizon. */
    static const struct {
        float around, above;
    } places[] = {[SINEW_VIEW_FRONT] = {0, 0},           [SINEW_VIEW_SIDE] = {90, 0},
                  [SINEW_VIEW_BACK] = {180, 0},          [SINEW_VIEW_TOP] = {0, 90},
                  [SINEW_VIEW_THREE_QUARTER] = {40, 14}, [SINEW_VIEW_RIGHT] = {-90, 0},
                  [SINEW_VIEW_BOTTOM] = {0, -90}};
    quat turn = quat_mul(quat_about(vec3_axis(1), sn_radians(places[view].around)),
                         quat_about(vec3_axis(0), sn_radians(-places[view].above)));
    return (sn_camera){.right = quat_rotate(turn, (vec3){1, 0, 0}),
                       .down = quat_rotate(turn, (vec3){0, -1, 0}),
                       .forward = quat_rotate(turn, (vec3){0, 0, -1}),
                       .scale = 1,
                       .near = -SN_FAR};
}

void sn_cameras_fit(sn_camera *cameras, const box3 *seen, int count, int height) {
    float span = 1e-20f; /* what the whole height shows */
    for (int i = 0; i < count; i++) {
        vec3 size = box3_size(seen[i]);
        span = sn_max(span, sn_max(size.y / (1 - 2 * MARGIN), size.x / (WIDEST - 2 * MARGIN)));
    }
    for (int i = 0; i < count; i++) {
        sn_camera *camera = &cameras[i];
        affine axes = {camera->right, camera->down, camera->forward, {0, 0, 0}};
        float share = sn_clamp(box3_size(seen[i]).x / span + 2 * MARGIN, 2 * MARGIN, WIDEST);
        camera->target = affine_vector(axes, box3_centre(seen[i]));
        camera->scale = (float)height / span;
        camera->height = height;
        camera->width = (int)ceilf(share * (float)height);
    }
}
