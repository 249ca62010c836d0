#include "render/floor.h"

#include "render/color.h"

enum { DARK_TILE = 0xd5d8de, LIGHT_TILE = 0xe4e6ea };
#define SHADOW_DEPTH 0.45f
#define FADING_RIM 0.1f /* along the picture's edges, as a share of its height */

int sn_floor_horizon(const sn_floor *floor, const sn_camera *camera) {
    if (floor->radius == 0)
        return camera->height;
    float reach = floor->radius * camera->scale * fabsf(camera->forward.y);
    return (int)sn_clamp(sn_camera_point(camera, floor->centre).y - reach, 0,
                         (float)camera->height);
}

/* The mean of a wave of -1 and 1 that flips at each whole number, over `width` around `at`. */
static float square_wave(float at, float width) {
    float from = at - width / 2, to = at + width / 2;
    return (fabsf(from - 2 * floorf(from / 2) - 1) - fabsf(to - 2 * floorf(to / 2) - 1)) / width;
}

/* -1 to 1, averaged over the pixel. `offset` from the centre and `up` are in view space. */
static float chequer_at(const sn_floor *floor, const sn_camera *camera, vec3 offset, vec3 up) {
    float tile = floor->tile * camera->scale, chequer = 1;
    for (int axis = 0; axis < 3; axis += 2) {
        vec3 along = sn_camera_direction(camera, vec3_axis(axis));
        float pixel = fabsf(along.x) + fabsf(along.y - along.z * up.y / up.z);
        float start = vec3_at(floor->centre, axis) / floor->tile;
        start -= 2 * floorf(start / 2); /* far from the origin, it would swallow the rest */
        chequer *= square_wave(start + vec3_dot(offset, along) / tile, pixel / tile);
    }
    return chequer;
}

vec3 sn_floor_color(const sn_floor *floor, const sn_camera *camera, const sn_light *light, int x,
                    int y) {
    vec3 up = sn_camera_direction(camera, vec3_axis(1));
    vec3 centre = sn_camera_point(camera, floor->centre);
    vec3 offset = {(float)x + 0.5f - centre.x, (float)y + 0.5f - centre.y, 0};
    offset.z = -vec3_dot(offset, up) / up.z;
    float rim = FADING_RIM * (float)camera->height;
    float shown =
        (1 - sn_smoothstep(0.5f, 1, vec3_length(offset) / (floor->radius * camera->scale))) *
        sn_smoothstep(0, rim, (float)sn_min_int(x, camera->width - 1 - x)) *
        sn_smoothstep(0, rim / 3, (float)sn_min_int(y, camera->height - 1 - y));
    if (!(shown > 0))
        return sn_color(SN_BACKGROUND);
    vec3 color = vec3_lerp(sn_color(DARK_TILE), sn_color(LIGHT_TILE),
                           0.5f + 0.5f * chequer_at(floor, camera, offset, up));
    float lit = sn_lerp(1, sn_light_reach(light, vec3_add(centre, offset), up), SHADOW_DEPTH);
    return vec3_lerp(sn_color(SN_BACKGROUND), vec3_scale(color, lit), shown);
}
