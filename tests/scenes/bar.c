#include "scenes/bar.h"

enum { BONES = 4, INFLUENCES = 4 };

/* Walks round the square, one side for each unit of `around`. */
static vec3 on_square(float around, float y) {
    float along = 2 * (around - floorf(around)) - 1;
    const vec3 sides[] = {{along, y, -1}, {1, y, along}, {-along, y, 1}, {-1, y, -along}};
    return sides[(int)around];
}

/* The bone at `place`, which counts bones from the foot, and its two neighbours share a vertex. */
static void weigh(float place, uint16_t *joints, float *weights) {
    const float width = 0.25f;
    int own = sn_min_int((int)place, BONES - 1), count = 0;
    float total = 0;
    for (int bone = sn_max_int(own - 1, 0); bone <= sn_min_int(own + 1, BONES - 1); bone++) {
        joints[count] = (uint16_t)bone;
        weights[count] = expf(-sn_square(place - (float)bone - 0.5f) / (2 * sn_square(width)));
        total += weights[count++];
    }
    for (int i = 0; i < count; i++)
        weights[i] /= total;
}

static uint32_t *put_triangle(uint32_t *out, uint32_t a, uint32_t b, uint32_t c) {
    out[0] = a;
    out[1] = b;
    out[2] = c;
    return out + 3;
}

/* The rings' vertices come first, then the middles of the two ends. */
static void triangulate(uint32_t rings, uint32_t around, uint32_t *out) {
    uint32_t last_ring = rings * around, foot = last_ring + around;
    for (uint32_t i = 0; i < last_ring; i++) {
        uint32_t next = i - i % around + (i + 1) % around;
        if ((i / around + i % around) % 2 == 0) {
            out = put_triangle(out, i + around, next, i);
            out = put_triangle(out, i + around, next + around, next);
        } else {
            out = put_triangle(out, next + around, next, i);
            out = put_triangle(out, i + around, next + around, i);
        }
    }
    for (uint32_t i = 0; i < around; i++) {
        out = put_triangle(out, i, (i + 1) % around, foot);
        out = put_triangle(out, last_ring + (i + 1) % around, last_ring + i, foot + 1);
    }
}

static void destroy(void *character) { sinew_character_destroy(character); }

static const sinew_character *skinned(sn_job *job, const sinew_mesh_desc *mesh, float length) {
    sn_node joints[BONES + 1];
    for (int j = 0; j <= BONES; j++) {
        joints[j] = sn_node_named(sn_format(job, "j%d", j), j - 1);
        joints[j].rest.translation.y = j > 0 ? length / BONES : 0;
        joints[j].deforms = true;
    }
    sinew_character *character;
    sinew_error error;
    if (sinew_character_create(NULL, &mesh, 1, &(sinew_skeleton){BONES + 1, joints}, &character,
                               &error) != SINEW_OK)
        sn_fail(job, error.code, "%s", error.message);
    sn_defer(job, destroy, character);
    return character;
}

const sinew_character *bar_character(sn_job *job, test_bar bar) {
    float length = bar.length > 0 ? bar.length : 8;
    uint32_t rings = bar.rings ? bar.rings : 128, steps = bar.side_steps ? bar.side_steps : 16;
    uint32_t around = 4 * steps, count = (rings + 1) * around + 2, triangle_count = 2 * (count - 2);

    vec3 *positions = SN_NEW(job, vec3, count), *normals = SN_NEW(job, vec3, count);
    uint16_t *joints = SN_NEW(job, uint16_t, INFLUENCES * count);
    float *weights = SN_NEW(job, float, INFLUENCES *count);
    uint32_t *triangles = SN_NEW(job, uint32_t, 3 * triangle_count);
    for (uint32_t v = 0; v < count - 2; v++) {
        uint32_t ring = v / around;
        positions[v] = on_square((float)(v % around) / steps, length * ring / rings);
    }
    positions[count - 1].y = length;
    for (uint32_t v = 0; v < count; v++)
        weigh(BONES * positions[v].y / length, &joints[INFLUENCES * v], &weights[INFLUENCES * v]);
    triangulate(rings, around, triangles);
    sn_vertex_normals(positions, count, triangles, triangle_count, normals);

    sinew_mesh_desc mesh = {.struct_size = sizeof mesh,
                            .name = "bar",
                            .vertex_count = count,
                            .triangle_count = triangle_count,
                            .indices = triangles,
                            .positions = &positions->x,
                            .normals = bar.normals ? &normals->x : NULL,
                            .influence_count = INFLUENCES,
                            .joints = joints,
                            .weights = weights};
    return skinned(job, &mesh, length);
}
