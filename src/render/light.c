/*
 * Soft shadows: Reeves, Salesin and Cook, "Rendering Antialiased Shadows with Depth Maps", 1987.
 * Creases: McGuire et al., "The Alchemy Screen-Space Ambient Obscurance Algorithm", 2011.
 */
#include "render/light.h"

#include "base/parallel.h"

enum {
    SHADOW_SIDE = 320, /* texels; a coarse map is what makes the shadows soft */
    SHADOW_TAPS = 4,   /* along each axis */
    CREASE_TAPS = 6,   /* pairs of opposite ones */
    PATTERN_SIDE = 3,  /* neighbouring pixels look in different directions, and are then averaged */
    ROWS_A_TASK = 32
};
#define CREASE_REACH 0.035f /* as a share of the picture's height */
#define CREASE_STRENGTH 1.5f

sn_light sn_light_plain(void) {
    return (sn_light){.toward = vec3_unit((vec3){-0.46f, -0.68f, -0.58f})};
}

static void cast_shadows(sn_job *job, sn_light *light, const sn_camera *camera,
                         const sn_model *model, const vec3 *points) {
    sn_camera *lamp = &light->lamp;
    lamp->width = lamp->height = SHADOW_SIDE;
    lamp->target = (vec3){(float)camera->width / 2, (float)camera->height / 2, 0};
    lamp->forward = vec3_negate(light->toward);
    lamp->right = vec3_perpendicular(lamp->forward);
    lamp->down = vec3_cross(lamp->forward, lamp->right);
    lamp->scale = SHADOW_SIDE / (2.4f * sn_max(lamp->target.x, lamp->target.y));

    light->shadows = sn_raster_create(job, 0, 0, SHADOW_SIDE, SHADOW_SIDE, 1);
    vec3 *lit = SN_NEW(job, vec3, model->vertex_count);
    for (uint32_t v = 0; v < model->vertex_count; v++)
        lit[v] = sn_camera_point(lamp, points[v]);
    sn_raster_draw(&light->shadows, model, lit, NULL, model->triangle_count,
                   camera->near * lamp->scale);
    sn_free(job, lit);
}

typedef struct crease_work {
    sn_raster seen;
    float reach; /* pixels */
    int taps[PATTERN_SIDE * PATTERN_SIDE][CREASE_TAPS][2];
    float *noisy, *smooth;
} crease_work;

static float depth_at(const sn_raster *raster, int x, int y) {
    bool inside = x >= 0 && y >= 0 && x < raster->width && y < raster->height;
    return inside ? raster->depths[(size_t)y * raster->width + x] : SN_FAR;
}

/* The sine of the angle under which a neighbour rises toward the eye. */
static float rise(float height, float distance) {
    return height / sqrtf(height * height + distance * distance);
}

/* On a plane, the rises of two opposite neighbours cancel; in a crease they add up. */
static float openness_at(const crease_work *work, int x, int y, float depth) {
    const int pattern = y % PATTERN_SIDE * PATTERN_SIDE + x % PATTERN_SIDE;
    float closed = 0;
    for (int t = 0; t < CREASE_TAPS; t++) {
        int dx = work->taps[pattern][t][0], dy = work->taps[pattern][t][1];
        float distance = sqrtf((float)(dx * dx + dy * dy)) + 0.5f;
        float a = depth - depth_at(&work->seen, x + dx, y + dy);
        float b = depth - depth_at(&work->seen, x - dx, y - dy);
        float nearness = 1 - sn_smoothstep(work->reach, 4 * work->reach, sn_max(a, b));
        closed += sn_max(rise(a, distance) + rise(b, distance) - 0.1f, 0) * nearness;
    }
    return 1 / (1 + CREASE_STRENGTH * closed / CREASE_TAPS);
}

static void sample_creases(sn_job *worker, void *shared, size_t begin, size_t end) {
    (void)worker;
    const crease_work *work = shared;
    for (int y = (int)begin; y < (int)end; y++)
        for (int x = 0; x < work->seen.width; x++) {
            float depth = depth_at(&work->seen, x, y);
            if (depth < SN_FAR)
                work->noisy[(size_t)y * work->seen.width + x] = openness_at(work, x, y, depth);
        }
}

static void smooth_creases(sn_job *worker, void *shared, size_t begin, size_t end) {
    (void)worker;
    const crease_work *work = shared;
    for (int y = (int)begin; y < (int)end; y++)
        for (int x = 0; x < work->seen.width; x++) {
            float depth = depth_at(&work->seen, x, y), sum = 0, count = 0;
            for (int i = 0; depth < SN_FAR && i < PATTERN_SIDE * PATTERN_SIDE; i++) {
                int column = x + i % PATTERN_SIDE - 1, row = y + i / PATTERN_SIDE - 1;
                if (fabsf(depth_at(&work->seen, column, row) - depth) < work->reach) {
                    sum += work->noisy[(size_t)row * work->seen.width + column];
                    count++;
                }
            }
            work->smooth[(size_t)y * work->seen.width + x] = count > 0 ? sum / count : 1;
        }
}

static float *find_creases(sn_job *job, const sn_camera *camera, const sn_model *model,
                           const vec3 *points) {
    const float golden_angle = 2.39996f;
    size_t pixel_count = (size_t)camera->width * camera->height;
    crease_work work = {.reach = CREASE_REACH * (float)camera->height,
                        .smooth = SN_NEW(job, float, pixel_count)};
    const int patterns = SN_COUNT(work.taps);
    for (int i = 0; i < patterns * CREASE_TAPS; i++) {
        float radius = 1 + work.reach * (float)i / (float)(patterns * CREASE_TAPS);
        int *tap = work.taps[i % patterns][i / patterns];
        tap[0] = (int)roundf(radius * cosf(golden_angle * (float)i));
        tap[1] = (int)roundf(radius * sinf(golden_angle * (float)i));
    }
    sn_mark mark = sn_scratch_mark(job);
    work.noisy = SN_NEW(job, float, pixel_count);
    work.seen = sn_raster_create(job, 0, 0, camera->width, camera->height, 1);
    sn_raster_draw(&work.seen, model, points, NULL, model->triangle_count, camera->near);
    sn_parallel_for(job, camera->height, ROWS_A_TASK, sample_creases, &work);
    sn_parallel_for(job, camera->height, ROWS_A_TASK, smooth_creases, &work);
    sn_release(job, mark);
    return work.smooth;
}

sn_light sn_light_around(sn_job *job, const sn_camera *camera, const sn_model *model,
                         const vec3 *points) {
    sn_light light = sn_light_plain();
    light.width = camera->width;
    light.height = camera->height;
    cast_shadows(job, &light, camera, model, points);
    light.openness = find_creases(job, camera, model, points);
    return light;
}

float sn_light_reach(const sn_light *light, vec3 point, vec3 facing) {
    const float lift = 1.5f, fade = 3, steepest = 3; /* texels; texels; depth a texel */
    const float half = SHADOW_TAPS / 2.f;
    if (!light->shadows.depths)
        return 1;
    vec3 tilt = sn_camera_direction(&light->lamp, facing);
    vec3 at = vec3_add_scaled(sn_camera_point(&light->lamp, point), tilt, lift);
    if (!(at.x > half && at.y > half && at.x < SHADOW_SIDE - half && at.y < SHADOW_SIDE - half))
        return 1;
    /* Each tap is compared with the plane's own depth there, so that it does not shade itself. */
    float slope = 1 / sn_max(-tilt.z, 1 / steepest), hidden = 0;
    int left = (int)(at.x - half + 0.5f), top = (int)(at.y - half + 0.5f);
    for (int y = top; y < top + SHADOW_TAPS; y++)
        for (int x = left; x < left + SHADOW_TAPS; x++) {
            float dx = (float)x + 0.5f - at.x, dy = (float)y + 0.5f - at.y;
            float behind = at.z + (dx * tilt.x + dy * tilt.y) * slope -
                           light->shadows.depths[y * SHADOW_SIDE + x];
            hidden += (half - fabsf(dx)) * (half - fabsf(dy)) * sn_clamp(behind / fade, 0, 1);
        }
    return 1 - hidden / sn_square(half * half);
}

static float openness_of(const sn_light *light, vec3 point) {
    if (!light->openness)
        return 1;
    int x = (int)sn_clamp(point.x, 0, (float)light->width - 1);
    int y = (int)sn_clamp(point.y, 0, (float)light->height - 1);
    return light->openness[(size_t)y * light->width + x];
}

sn_shade sn_light_shade(const sn_light *light, vec3 point, vec3 normal, vec3 facing) {
    const vec3 key = {0.66f, 0.63f, 0.58f}, fill = {0.17f, 0.18f, 0.21f};
    const vec3 sky = {0.36f, 0.38f, 0.42f}, ground = {0.2f, 0.19f, 0.18f};
    const vec3 toward_fill = {0.44f, 0, -0.9f}, toward_eye = {0, 0, -1};
    const float shadow_depth = 0.65f, wrap = 0.15f, gloss = 0.07f, rim = 0.05f;

    float open = openness_of(light, point);
    float lit = sn_max((vec3_dot(normal, light->toward) + wrap) / (1 + wrap), 0);
    if (lit > 0)
        lit *= sn_lerp(1, sn_light_reach(light, point, facing), shadow_depth);
    vec3 around = vec3_add_scaled(vec3_lerp(sky, ground, 0.5f + 0.5f * normal.y), fill,
                                  sn_max(vec3_dot(normal, toward_fill), 0));
    float highlight = sn_max(vec3_dot(normal, vec3_unit(vec3_add(light->toward, toward_eye))), 0);
    for (int i = 0; i < 5; i++)
        highlight *= highlight;
    float grazing = 1 - fabsf(normal.z);
    return (sn_shade){vec3_add_scaled(vec3_scale(around, open), key, lit * (0.5f + 0.5f * open)),
                      gloss * highlight * lit + rim * grazing * grazing * grazing * open};
}
