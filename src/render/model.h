/* What the renderer draws: triangles with their colours and textures. Colours are linear. */
#ifndef SN_RENDER_MODEL_H
#define SN_RENDER_MODEL_H

#include "model/figure.h"
#include "render/texture.h"

typedef struct sn_finish {
    vec3 color;
    const sn_texture *texture; /* or NULL */
    bool cut_out;              /* the texture's alpha makes holes */
} sn_finish;

/* A coat of paint: it hides `cover` of what is under it, and adds its colour. */
typedef struct sn_tint {
    vec3 color;
    float cover;
} sn_tint;

typedef struct sn_model {
    uint32_t vertex_count, triangle_count;
    vec3 *positions;
    vec3 *normals; /* may point to either side */
    uint32_t *triangles;

    vec3 *colors;               /* one a vertex */
    bool hard_colors;           /* a point takes the colour that most of it has, and not a blend */
    float *heat;                /* one a vertex, 0 to 1, shown instead of the colours; or NULL */
    sn_uv *uvs;                 /* one a vertex where there are finishes */
    const sn_finish **finishes; /* one a triangle; or NULL */
    sn_tint *tints;             /* one a vertex; or NULL */
} sn_model;

/* A point of a triangle, as the shares of its second and third corner. */
typedef struct sn_spot {
    uint32_t triangle;
    float second, third;
} sn_spot;

/* The figure of a character that stands as it is, all in the colour of clay. */
sn_model sn_model_of(sn_job *job, const sinew_character *character, const sn_figure *figure);

/* The file's normals, or else ones that flipped faces do not spoil. Not of unit length. */
vec3 *sn_model_normals(sn_job *job, const sinew_character *character, const sn_figure *figure);
/* Puts on the vertex colours and the materials. An image that cannot be read gives a warning. */
void sn_model_dress(sn_job *job, sn_model *model, const sinew_character *character,
                    const sn_figure *figure);

vec3 sn_model_color(const sn_model *model, sn_spot spot);
bool sn_model_has_hole(const sn_model *model, sn_spot spot);

/* The box around the triangles, without specks that lie far from the rest. */
box3 sn_model_bounds(const sn_model *model);

#endif
