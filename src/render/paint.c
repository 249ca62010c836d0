#include "render/paint.h"

#include "render/color.h"

/* Each differs clearly from the two before it, since chains of joints take them in order. */
static const uint32_t palette[] = {0xf2545b, 0x3fa7f5, 0xffd23f, 0x9b5de5, 0x3ccf6e,
                                   0xff8c32, 0x2fd5d0, 0xf266c0, 0xb4dc3c, 0x4f63e8,
                                   0xffb59e, 0x14967f, 0xd7b0ff};

const vec3 *sn_joint_colors(sn_job *job, const sinew_skeleton *skeleton) {
    const uint32_t all = (1u << SN_COUNT(palette)) - 1;
    vec3 *colors = SN_NEW(job, vec3, skeleton->joint_count);
    /* Sets of the palette's colours: a joint's own, and those of its children so far. */
    uint32_t *own = SN_NEW(job, uint32_t, skeleton->joint_count);
    uint32_t *below = SN_NEW(job, uint32_t, skeleton->joint_count);
    size_t next = 0;
    for (int j = 0; j < skeleton->joint_count; j++) {
        int parent = skeleton->joints[j].parent;
        int grandparent = parent < 0 ? -1 : skeleton->joints[parent].parent;
        uint32_t taken = parent < 0 ? 0 : own[parent] | below[parent];
        if (grandparent >= 0)
            taken |= own[grandparent] | below[grandparent];
        while (taken != all && (taken >> next & 1))
            next = (next + 1) % SN_COUNT(palette);
        colors[j] = sn_color(palette[next]);
        own[j] = 1u << next;
        if (parent >= 0)
            below[parent] |= own[j];
        next = (next + 1) % SN_COUNT(palette);
    }
    sn_free(job, own);
    sn_free(job, below);
    return colors;
}

void sn_paint_weights(sn_model *model, sn_weights weights, const vec3 *joint_colors) {
    for (size_t v = 0; v < model->vertex_count; v++) {
        vec3 color = {0, 0, 0};
        for (size_t slot = v * weights.influences; slot < (v + 1) * weights.influences; slot++)
            color =
                vec3_add_scaled(color, joint_colors[weights.joints[slot]], weights.values[slot]);
        model->colors[v] = color;
    }
}

void sn_paint_heat(sn_job *job, sn_model *model, sn_weights weights, int joint) {
    model->heat = SN_NEW(job, float, model->vertex_count);
    for (size_t slot = 0; slot < (size_t)model->vertex_count * weights.influences; slot++)
        if (weights.joints[slot] == joint)
            model->heat[slot / weights.influences] += weights.values[slot];
}

void sn_paint_regions(sn_model *model, const uint16_t *regions, const vec3 *joint_colors) {
    model->hard_colors = true;
    for (uint32_t v = 0; v < model->vertex_count; v++)
        model->colors[v] = joint_colors[regions[v]];
}
