/*
 * Finds the nearest triangle at each point of a grid, from either side. Points are in view space:
 * x to the right, y down and z away, all in pixels.
 */
#ifndef SN_RENDER_RASTER_H
#define SN_RENDER_RASTER_H

#include "render/model.h"

#define SN_FAR 1e9f /* the depth where nothing is seen */

/* A window on a grid with `density` samples along a pixel. All in samples. */
typedef struct sn_raster {
    int left, top, width, height, density;
    float *depths;
    uint32_t *triangles; /* where something is seen */
} sn_raster;

sn_raster sn_raster_create(sn_job *job, int left, int top, int width, int height, int density);

/* Draws the listed triangles, or with a NULL list the first `count`, as far as they lie behind
   `near`. `points` are the model's vertices in view space. */
void sn_raster_draw(sn_raster *raster, const sn_model *model, const vec3 *points,
                    const uint32_t *list, size_t count, float near);

#endif
