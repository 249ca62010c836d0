/* Vertex data as the Khronos validator wants it. */
#include "io/gltf/writer.h"

/* The validator allows 0.00674 for the sake of quantised vectors; we mend what is clearly off. */
static bool is_unit(vec3 v) { return fabsf(vec3_dot(v, v) - 1) < 1e-3f; }

static vec3 made_unit(vec3 v, int fallback_axis) {
    float largest = sn_max(fabsf(v.x), sn_max(fabsf(v.y), fabsf(v.z)));
    return largest >= FLT_MIN ? vec3_unit(vec3_scale(v, 1 / largest)) : vec3_axis(fallback_axis);
}

const vec3 *sn_gltf_valid_normals(sn_job *job, const sn_vertices *vertices) {
    vec3 *mended = NULL;
    for (uint32_t v = 0; vertices->normals && v < vertices->count; v++)
        if (!is_unit(vertices->normals[v])) {
            mended = mended ? mended : SN_CLONE(job, vec3, vertices->normals, vertices->count);
            mended[v] = made_unit(mended[v], 1);
        }
    return mended ? mended : vertices->normals;
}

const sn_tangent *sn_gltf_valid_tangents(sn_job *job, const sn_vertices *vertices) {
    sn_tangent *mended = NULL;
    for (uint32_t v = 0; vertices->tangents && v < vertices->count; v++) {
        sn_tangent tangent = vertices->tangents[v];
        if (is_unit(tangent.direction) && fabsf(tangent.handedness) == 1)
            continue;
        mended = mended ? mended : SN_CLONE(job, sn_tangent, vertices->tangents, vertices->count);
        mended[v] = (sn_tangent){made_unit(tangent.direction, 0), tangent.handedness < 0 ? -1 : 1};
    }
    return mended ? mended : vertices->tangents;
}

const float *sn_gltf_valid_colors(sn_job *job, const float *values, size_t count) {
    float *mended = NULL;
    for (size_t i = 0; i < count; i++)
        if (values[i] < 0 || values[i] > 1) {
            mended = mended ? mended : SN_CLONE(job, float, values, count);
            mended[i] = sn_clamp(values[i], 0, 1);
        }
    return mended ? mended : values;
}

/* Packs one vertex's weights to the front, each joint once, and returns how many there are. */
static int gather_weights(const sn_weights *from, size_t vertex, uint16_t *joints, double *values) {
    int count = 0;
    for (size_t i = vertex * from->influences; i < (vertex + 1) * from->influences; i++) {
        if (!(from->values[i] > 0))
            continue;
        int slot = 0;
        while (slot < count && joints[slot] != from->joints[i])
            slot++;
        if (slot == count)
            values[count++] = 0;
        joints[slot] = from->joints[i];
        values[slot] += from->values[i];
    }
    if (count == 0) { /* glTF has no way to say "no weight" */
        joints[0] = 0;
        values[count++] = 1;
    }
    return count;
}

sn_weights sn_gltf_valid_weights(sn_job *job, const sn_vertices *vertices) {
    int slots = (int)sn_gltf_aligned((size_t)sn_max_int(vertices->weights.influences, 1));
    size_t count = vertices->count;
    sn_weights valid = {slots, SN_NEW(job, uint16_t, count * slots),
                        SN_NEW(job, float, count *slots)};
    uint16_t *joints = SN_NEW(job, uint16_t, slots);
    double *values = SN_NEW(job, double, slots);
    for (size_t v = 0; v < count; v++) {
        int used = gather_weights(&vertices->weights, v, joints, values);
        double sum = 0;
        for (int i = 0; i < used; i++)
            sum += values[i];
        /* Rounding each quotient errs by less than 3e-8, and the validator allows 2e-7 a weight.
           Weights that are that good already keep their bits. */
        sum = fabs(sum - 1) < 3e-8 * used ? 1 : sum;
        for (int i = 0; i < used; i++) {
            size_t slot = ((size_t)i / 4 * count + v) * 4 + i % 4;
            valid.values[slot] = (float)(values[i] / sum);
            valid.joints[slot] = valid.values[slot] > 0 ? joints[i] : 0;
        }
    }
    sn_free(job, joints);
    sn_free(job, values);
    return valid;
}
