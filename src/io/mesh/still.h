/* A character as it stands at rest, in the conventions of the formats that hold no rig. */
#ifndef SN_IO_MESH_STILL_H
#define SN_IO_MESH_STILL_H

#include "model/figure.h"

/* What one of the figure's spans has beside positions; each may be NULL. */
typedef struct sn_still_span {
    const sn_attribute *uvs, *colors;
    bool has_normals;
} sn_still_span;

typedef struct sn_still {
    sn_figure figure;
    sn_still_span *spans;
    vec3 *normals;            /* of all vertices; NULL if no span has any */
    bool has_uvs, has_colors; /* in some span */
} sn_still;

/* Fails without a triangle, and warns that `format` loses the rig if there is one. */
sn_still sn_still_of(sn_job *job, const sinew_character *character, const char *format);

/* Of a span's vertex: with v pointing up, or zero; as sRGB with alpha, or white. */
void sn_still_uv(const sn_still_span *span, size_t vertex, float uv[2]);
void sn_still_color(const sn_still_span *span, size_t vertex, float color[4]);

#endif
