#include "io/mesh/still.h"

#include "io/mesh/color.h"

static const sn_attribute *attribute_of(const sn_vertices *vertices, const char *name, int width) {
    const sn_attribute *attribute = sn_vertices_attribute(vertices, name);
    return attribute && attribute->width >= width ? attribute : NULL;
}

sn_still sn_still_of(sn_job *job, const sinew_character *character, const char *format) {
    sn_still still = {.figure = sn_figure_build(job, character, NULL)};
    if (still.figure.triangle_count == 0)
        sn_fail(job, SINEW_ERROR_DATA, "%s holds only meshes, and there is no triangle to write",
                format);
    if (character->skin_count > 0 || character->clip_count > 0)
        sn_warn(job, "%s holds no skeleton, weights or motion; only the mesh at rest is written",
                format);
    still.spans = SN_NEW(job, sn_still_span, still.figure.span_count);
    for (int s = 0; s < still.figure.span_count; s++) {
        const sn_vertices *vertices = sn_span_vertices(character, &still.figure.spans[s]);
        still.spans[s] =
            (sn_still_span){attribute_of(vertices, "TEXCOORD_0", 2),
                            attribute_of(vertices, "COLOR_0", 3), vertices->normals != NULL};
        still.has_uvs |= still.spans[s].uvs != NULL;
        still.has_colors |= still.spans[s].colors != NULL;
        if (vertices->normals && !still.normals)
            still.normals = sn_figure_normals(job, character, &still.figure, NULL);
    }
    return still;
}

void sn_still_uv(const sn_still_span *span, size_t vertex, float uv[2]) {
    const float *own = span->uvs ? &span->uvs->values[vertex * span->uvs->width] : NULL;
    uv[0] = own ? own[0] : 0;
    uv[1] = own ? 1 - own[1] : 0;
}

void sn_still_color(const sn_still_span *span, size_t vertex, float color[4]) {
    int width = span->colors ? span->colors->width : 0;
    for (int i = 0; i < 4; i++) {
        float value = i < width ? span->colors->values[vertex * width + i] : 1;
        color[i] = i < 3 ? sn_srgb_from_linear(value) : sn_clamp(value, 0, 1);
    }
}
