/*
 * The picture is made in bands. Each is rasterised with 3 x 3 samples a pixel; colours and lines
 * are found for each sample, and the light once for each triangle that a pixel shows.
 */
#include "render/draw.h"

#include "base/parallel.h"
#include "render/color.h"
#include <string.h>

enum {
    DENSITY = 3,
    BAND_ROWS = 16,
    OUTLINE = 2, /* its width in samples, and so the overlap of the bands */
    CACHED_FACETS = 256
};
#define MIST_START 0.7f /* behind a close-up, as a share of the room in front of it */

/* A model in view space, with its triangles sorted into the bands that they touch. */
typedef struct view_layer {
    const sn_model *model;
    vec3 *points;
    size_t *band_starts;
    uint32_t *band_triangles;
    sn_light light;
    float far;          /* what lies behind it is left out */
    float outline_step; /* pixels of depth that make an outline */
    bool wireframe;
    float paleness;
} view_layer;

typedef struct drawing {
    const sn_scene *scene;
    const sn_camera *camera;
    view_layer body, bones;
    sn_picture *picture;
    int left, top;
    int horizon; /* the first row that shows floor */
    uint8_t background[3];
} drawing;

/* A triangle, ready for shading. */
typedef struct view_facet {
    uint32_t triangle;
    vec3 origin, facing, normals[3];
    float second[2], third[2]; /* how the shares of these corners change with x and y */
    int lit_pixel;             /* the pixel that `shade` was found for */
    sn_shade shade;
} view_facet;

/* One layer's part of a band. */
typedef struct layer_band {
    const view_layer *layer;
    const sn_camera *camera;
    int left, right; /* the pixels that the raster covers */
    sn_raster raster;
    view_facet *facets;
} layer_band;

static bool bands_touched(const view_layer *layer, const sn_camera *camera, size_t triangle,
                          int *first, int *last) {
    const uint32_t *corners = &layer->model->triangles[3 * triangle];
    vec3 a = layer->points[corners[0]], b = layer->points[corners[1]],
         c = layer->points[corners[2]];
    vec3 low = vec3_min(a, vec3_min(b, c)), high = vec3_max(a, vec3_max(b, c));
    float bottom = (float)camera->height - 1;
    *first = (int)sn_clamp(low.y - 1, 0, bottom) / BAND_ROWS;
    *last = (int)sn_clamp(high.y + 1, 0, bottom) / BAND_ROWS;
    return high.x > 0 && high.y > -1 && low.x < (float)camera->width && low.y < bottom + 2;
}

static view_layer prepare_layer(sn_job *job, const sn_model *model, const sn_camera *camera) {
    int band_count = (camera->height + BAND_ROWS - 1) / BAND_ROWS, first, last;
    view_layer made = {.model = model,
                       .points = SN_NEW(job, vec3, model->vertex_count),
                       .band_starts = SN_NEW(job, size_t, band_count + 2)};
    for (uint32_t v = 0; v < model->vertex_count; v++)
        made.points[v] = sn_camera_point(camera, model->positions[v]);
    for (uint32_t t = 0; t < model->triangle_count; t++)
        if (bands_touched(&made, camera, t, &first, &last))
            for (int band = first; band <= last; band++)
                made.band_starts[band + 2]++;
    for (int band = 0; band < band_count; band++)
        made.band_starts[band + 2] += made.band_starts[band + 1];
    made.band_triangles = SN_NEW(job, uint32_t, made.band_starts[band_count + 1]);
    for (uint32_t t = 0; t < model->triangle_count; t++)
        if (bands_touched(&made, camera, t, &first, &last))
            for (int band = first; band <= last; band++)
                made.band_triangles[made.band_starts[band + 1]++] = t;
    return made;
}

/* Covers only the columns that the layer has something in, which may be none. */
static layer_band rasterise(sn_job *job, const view_layer *layer, const sn_camera *camera,
                            int band) {
    const uint32_t *list = &layer->band_triangles[layer->band_starts[band]];
    size_t count = layer->band_starts[band + 1] - layer->band_starts[band];
    float left = (float)camera->width, right = 0;
    for (size_t i = 0; i < 3 * count; i++) {
        float x = layer->points[layer->model->triangles[3 * (size_t)list[i / 3] + i % 3]].x;
        left = sn_min(left, x);
        right = sn_max(right, x + 1);
    }
    layer_band made = {.layer = layer,
                       .camera = camera,
                       .left = (int)sn_max(left, 0),
                       .right = (int)sn_min(right, (float)camera->width)};
    made.right = sn_max_int(made.right, made.left);
    made.raster =
        sn_raster_create(job, made.left * DENSITY - OUTLINE, band * BAND_ROWS * DENSITY - OUTLINE,
                         (made.right - made.left) * DENSITY + 2 * OUTLINE,
                         BAND_ROWS * DENSITY + 2 * OUTLINE, DENSITY);
    sn_raster_draw(&made.raster, layer->model, layer->points, list, count, camera->near);
    made.facets = SN_NEW(job, view_facet, CACHED_FACETS);
    for (int i = 0; i < CACHED_FACETS; i++)
        made.facets[i].triangle = SN_NONE;
    return made;
}

static view_facet *facet_of(layer_band *band, uint32_t triangle) {
    const float crease = 0.3f; /* a corner's normal with a smaller cosine is not this face's */
    view_facet *made = &band->facets[triangle % CACHED_FACETS];
    if (made->triangle == triangle)
        return made;
    const sn_model *model = band->layer->model;
    const uint32_t *corners = &model->triangles[3 * (size_t)triangle];
    vec3 origin = band->layer->points[corners[0]];
    vec3 a = vec3_sub(band->layer->points[corners[1]], origin);
    vec3 b = vec3_sub(band->layer->points[corners[2]], origin);
    vec3 across = vec3_cross(a, b);
    float unit = fabsf(across.z) > 1e-12f ? 1 / across.z : 0;
    *made = (view_facet){.triangle = triangle,
                         .origin = origin,
                         .facing = vec3_unit(across.z > 0 ? vec3_negate(across) : across),
                         .second = {b.y * unit, -b.x * unit},
                         .third = {-a.y * unit, a.x * unit},
                         .lit_pixel = -1};
    for (int c = 0; c < 3; c++) {
        vec3 normal = vec3_unit(sn_camera_direction(band->camera, model->normals[corners[c]]));
        float cosine = vec3_dot(normal, made->facing);
        made->normals[c] = fabsf(cosine) < crease ? made->facing
                           : cosine < 0           ? vec3_negate(normal)
                                                  : normal;
    }
    return made;
}

/* Whether the depth jumps away beside a sample, as it does not on any slope. */
static bool on_outline(const layer_band *band, size_t sample) {
    const float *depth = &band->raster.depths[sample];
    ptrdiff_t row = (ptrdiff_t)OUTLINE * band->raster.width;
    float limit = 2 * depth[0] + band->layer->outline_step;
    return depth[-row] + depth[row] > limit || depth[-OUTLINE] + depth[OUTLINE] > limit;
}

static bool on_wire(const view_facet *facet, sn_spot spot) {
    const float half_width = 0.3f; /* pixels */
    const float *b = facet->second, *c = facet->third;
    float limit = half_width * half_width;
    return sn_square(spot.second) < limit * (b[0] * b[0] + b[1] * b[1]) ||
           sn_square(spot.third) < limit * (c[0] * c[0] + c[1] * c[1]) ||
           sn_square(1 - spot.second - spot.third) <
               limit * (sn_square(b[0] + c[0]) + sn_square(b[1] + c[1]));
}

/* `x` and `y` count the samples of the whole picture, here and below. */
static size_t sample_at(const layer_band *band, int x, int y) {
    return (size_t)(y - band->raster.top) * band->raster.width + (x - band->raster.left);
}

static vec3 sample_color(layer_band *band, int x, int y, int pixel) {
    const float outline_shade = 0.3f, wire_shade = 0.35f, thickest_mist = 0.9f;
    const view_layer *layer = band->layer;
    size_t sample = sample_at(band, x, y);
    view_facet *facet = facet_of(band, band->raster.triangles[sample]);
    vec3 point = {((float)x + 0.5f) / DENSITY, ((float)y + 0.5f) / DENSITY,
                  band->raster.depths[sample]};
    float dx = point.x - facet->origin.x, dy = point.y - facet->origin.y;
    sn_spot spot = {facet->triangle, sn_clamp(facet->second[0] * dx + facet->second[1] * dy, 0, 1),
                    sn_clamp(facet->third[0] * dx + facet->third[1] * dy, 0, 1)};
    if (facet->lit_pixel != pixel) {
        vec3 normal = vec3_scale(facet->normals[0], 1 - spot.second - spot.third);
        normal = vec3_add_scaled(normal, facet->normals[1], spot.second);
        normal = vec3_add_scaled(normal, facet->normals[2], spot.third);
        facet->shade = sn_light_shade(&layer->light, point, vec3_unit(normal), facet->facing);
        facet->lit_pixel = pixel;
    }
    vec3 color = vec3_mul(sn_model_color(layer->model, spot), facet->shade.diffuse);
    color = vec3_add_scaled(color, (vec3){1, 1, 1}, facet->shade.gloss);
    if (on_outline(band, sample))
        color = vec3_scale(color, outline_shade);
    else if (layer->wireframe && on_wire(facet, spot))
        color = vec3_scale(color, wire_shade);
    float mist = sn_clamp(-point.z / band->camera->near - MIST_START, 0, 1) * thickest_mist;
    return vec3_lerp(color, sn_color(SN_BACKGROUND), sn_max(layer->paleness, mist));
}

/* A bit for each of the pixel's samples that the layer covers. */
static unsigned coverage(const layer_band *band, int x, int y) {
    if (x < band->left || x >= band->right)
        return 0;
    const float *depths = &band->raster.depths[sample_at(band, x * DENSITY, y * DENSITY)];
    unsigned covered = 0;
    for (int row = 0; row < DENSITY; row++, depths += band->raster.width)
        for (int column = 0; column < DENSITY; column++)
            covered |= (unsigned)(depths[column] < band->layer->far) << (row * DENSITY + column);
    return covered;
}

static void store(uint8_t *pixel, vec3 color) {
    pixel[0] = sn_to_srgb(color.x);
    pixel[1] = sn_to_srgb(color.y);
    pixel[2] = sn_to_srgb(color.z);
}

static void draw_pixel(const drawing *work, layer_band *body, layer_band *bones, int x, int y) {
    uint8_t *pixel = sn_picture_pixel(work->picture, work->left + x, work->top + y);
    unsigned on_bones = coverage(bones, x, y), covered = on_bones | coverage(body, x, y);
    if (!covered && y < work->horizon) {
        memcpy(pixel, work->background, sizeof work->background);
        return;
    }
    vec3 sum = {0, 0, 0};
    int empty = DENSITY * DENSITY;
    for (int s = 0; covered >> s; s++)
        if (covered >> s & 1) {
            sum = vec3_add(sum,
                           sample_color(on_bones >> s & 1 ? bones : body, x * DENSITY + s % DENSITY,
                                        y * DENSITY + s / DENSITY, y * work->camera->width + x));
            empty--;
        }
    if (empty > 0)
        sum = vec3_add_scaled(sum,
                              y < work->horizon ? sn_color(SN_BACKGROUND)
                                                : sn_floor_color(&work->scene->floor, work->camera,
                                                                 &work->body.light, x, y),
                              (float)empty);
    store(pixel, vec3_scale(sum, 1.f / (DENSITY * DENSITY)));
}

static void draw_band(sn_job *worker, void *shared, size_t begin, size_t end) {
    const drawing *work = shared;
    layer_band body = rasterise(worker, &work->body, work->camera, (int)begin / BAND_ROWS);
    layer_band bones = rasterise(worker, &work->bones, work->camera, (int)begin / BAND_ROWS);
    for (int y = (int)begin; y < (int)end; y++)
        for (int x = 0; x < work->camera->width; x++)
            draw_pixel(work, &body, &bones, x, y);
}

void sn_draw(sn_job *job, const sn_scene *scene, const sn_camera *camera, sn_picture *picture,
             int left, int top) {
    sn_mark mark = sn_scratch_mark(job);
    drawing work = {.scene = scene, .camera = camera, .picture = picture, .left = left, .top = top};
    work.horizon = sn_floor_horizon(&scene->floor, camera);
    store(work.background, sn_color(SN_BACKGROUND));
    work.body = prepare_layer(job, &scene->body, camera);
    work.body.light = sn_light_around(job, camera, &scene->body, work.body.points);
    work.body.outline_step = sn_max(0.015f * (float)camera->height, 6);
    work.body.far = SN_FAR;
    work.body.wireframe = scene->wireframe;
    work.body.paleness = scene->pale ? 0.15f : 0;
    work.bones = prepare_layer(job, &scene->bones, camera);
    work.bones.far = -MIST_START * camera->near; /* faded bones would blot out the body */
    work.bones.light = sn_light_plain();
    work.bones.outline_step = work.body.outline_step;
    sn_parallel_for(job, camera->height, BAND_ROWS, draw_band, &work);
    sn_release(job, mark);
}
