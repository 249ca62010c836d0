/*
 * Adjusts the normals around the patches (section 6.3), and writes the vertices. The file's normals
 * are turned as far as the mean of the triangles' has, so that hard edges stay hard.
 */
#include "deform/patch/patcher.h"

static bool is_removed(uint8_t set) {
    return set == SINEW_PATCH_REAR || set == SINEW_PATCH_IN_BETWEEN;
}

static void turn_site(const sinew_patcher *patcher, uint32_t s) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const sn_patch_work *work = &patcher->work;
    const uint32_t *fan = &mesh->fans.items[2 * (size_t)mesh->fans.first[s]];
    size_t count = 2 * (size_t)(mesh->fans.first[s + 1] - mesh->fans.first[s]);
    quat rigid = work->turns[s] = patcher->pose.parts[mesh->sites[s].part].rotation;
    bool moved = work->moved[s], next_to_removed = false;
    for (size_t i = 0; i < count; i++) {
        moved |= work->moved[fan[i]];
        next_to_removed |= is_removed(work->sets[fan[i]]);
    }
    if (next_to_removed && work->sets[s] == SINEW_PATCH_RIGID)
        work->sets[s] = SINEW_PATCH_REPLACED;
    if (!moved || count == 0)
        return;
    vec3 normal = {0, 0, 0};
    for (size_t i = 0; i < count; i += 2)
        normal = vec3_add(normal, sn_triangle_normal(work->positions[s], work->positions[fan[i]],
                                                     work->positions[fan[i + 1]]));
    work->turns[s] =
        quat_mul(sn_quat_between(quat_rotate(rigid, mesh->sites[s].normal), normal), rigid);
}

static uint8_t final_set(const sinew_patcher *patcher, uint32_t s) {
    const sn_groups *fans = &patcher->mesh.fans;
    const uint8_t *sets = patcher->work.sets;
    for (size_t i = 2 * (size_t)fans->first[s];
         sets[s] == SINEW_PATCH_RIGID && i < 2 * (size_t)fans->first[s + 1]; i++)
        if (sets[fans->items[i]] == SINEW_PATCH_REPLACED ||
            sets[fans->items[i]] == SINEW_PATCH_OPENING)
            return SINEW_PATCH_EXTRA;
    return sets[s];
}

static quat qlerp(quat a, quat b, float t) {
    a = quat_scale(a, 1 - t);
    b = quat_scale(b, quat_dot(a, b) < 0 ? -t : t);
    return quat_unit((quat){a.x + b.x, a.y + b.y, a.z + b.z, a.w + b.w});
}

/* Merged copies share their turns, and an arc's points lie between those of its ends. */
static quat turn_at_cut(const sinew_patcher *patcher, uint32_t s) {
    uint32_t c = patcher->mesh.sites[s].cut, steps = patcher->work.steps[c];
    const sn_patch_cut *cut = &patcher->mesh.cuts[c];
    const quat *turns = &patcher->work.turns[cut->site];
    uint32_t k = s - cut->site;
    if (steps > 0)
        return k < 2 ? turns[k] : qlerp(turns[0], turns[1], (float)(k - 1) / (float)steps);
    quat mean = qlerp(turns[0], turns[1], 0.5f);
    return cut->copies == 3 ? qlerp(mean, turns[2], 1.f / 3) : mean;
}

void sn_patch_adjust_normals(sinew_patcher *patcher) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const sn_patch_work *work = &patcher->work;
    const sn_patch_output *output = &patcher->output;
    for (uint32_t s = 0; s < mesh->site_count; s++)
        turn_site(patcher, s);
    for (uint32_t v = 0; v < mesh->vertex_count; v++) {
        uint32_t s = mesh->vertices[v].site, cut = mesh->sites[s].cut;
        output->sets[v] = final_set(patcher, s);
        output->stand_ins[v] = v;
        if (output->sets[v] == SINEW_PATCH_UNUSED) {
            uint32_t first = output->stand_ins[v] = v - (s - mesh->cuts[cut].site);
            output->positions[v] = output->positions[first];
            output->normals[v] = output->normals[first];
            output->rotations[v] = output->rotations[first];
            continue;
        }
        output->rotations[v] = cut == SN_NONE ? work->turns[s] : turn_at_cut(patcher, s);
        output->positions[v] = work->positions[s];
        output->normals[v] = quat_rotate(output->rotations[v], mesh->vertices[v].normal);
    }
}
