#include "render/patched.h"

#include "render/color.h"

enum { FRONT = 0xff8a1f, REAR = 0x2f8cf5, BLENDED = 0xb48cf0 };

static void paint_vertex(sn_model *model, size_t v, const sn_model *rest,
                         const sinew_patch_source *source) {
    int largest = 0;
    for (int i = 0; i < 3; i++) {
        uint32_t from = source->vertices[i];
        float share = source->shares[i];
        if (share == 0)
            continue;
        largest = share > source->shares[largest] ? i : largest;
        model->colors[v] = vec3_add_scaled(model->colors[v], rest->colors[from], share);
        if (rest->heat)
            model->heat[v] += share * rest->heat[from];
        if (rest->uvs)
            model->uvs[v] = (sn_uv){model->uvs[v].u + share * rest->uvs[from].u,
                                    model->uvs[v].v + share * rest->uvs[from].v};
    }
    if (rest->hard_colors)
        model->colors[v] = rest->colors[source->vertices[largest]];
}

sn_model sn_model_patched(sn_job *job, const sn_model *rest, const sinew_patch_frame *frame) {
    size_t count = frame->vertex_count;
    sn_model model = {.vertex_count = (uint32_t)count,
                      .triangle_count = (uint32_t)frame->triangle_count,
                      .positions = SN_CLONE(job, vec3, frame->positions, count),
                      .normals = SN_CLONE(job, vec3, frame->normals, count),
                      .triangles =
                          SN_CLONE(job, uint32_t, frame->indices, 3 * frame->triangle_count),
                      .colors = SN_NEW(job, vec3, count),
                      .hard_colors = rest->hard_colors,
                      .heat = rest->heat ? SN_NEW(job, float, count) : NULL,
                      .uvs = rest->uvs ? SN_NEW(job, sn_uv, count) : NULL};
    for (size_t v = 0; v < count; v++)
        if (frame->sets[v] != SINEW_PATCH_UNUSED)
            paint_vertex(&model, v, rest, &frame->sources[v]);
        else if (model.triangle_count > 0) /* it could lie anywhere, and widen the picture */
            model.positions[v] = frame->positions[frame->indices[0]];
    if (rest->finishes) {
        model.finishes = SN_NEW(job, const sn_finish *, frame->triangle_count);
        for (size_t t = 0; t < frame->triangle_count; t++)
            model.finishes[t] = rest->finishes[frame->triangle_sources[t]];
    }
    return model;
}

void sn_tint_patches(sn_job *job, sn_model *model, const sinew_patch_frame *frame) {
    const float strength = 0.9f;
    model->tints = SN_NEW(job, sn_tint, model->vertex_count);
    for (size_t v = 0; v < model->vertex_count; v++) {
        int set = frame->sets[v];
        uint32_t color = set == SINEW_PATCH_BLENDED      ? BLENDED
                         : set >= SINEW_PATCH_IN_BETWEEN ? REAR
                                                         : FRONT;
        if (set >= SINEW_PATCH_OPENING)
            model->tints[v] = (sn_tint){vec3_scale(sn_color(color), strength), strength};
    }
}
