/*
 * Adjusts the normals around the patches (section 6.3), and writes the vertices. The file's normals
 * are turned as far as the mean of the triangles' has, so that hard edges stay hard.
 */
#include "deform/patch/patcher.h"

static bool is_removed(uint8_t set) {
    return set == SINEW_PATCH_REAR || set == SINEW_PATCH_IN_BETWEEN;
}

static quat qlerp(quat a, quat b, float t) {
    a = quat_scale(a, 1 - t);
    b = quat_scale(b, quat_dot(a, b) < 0 ? -t : t);
    return quat_unit((quat){a.x + b.x, a.y + b.y, a.z + b.z, a.w + b.w});
}

static vec3 fan_normal(const sinew_patcher *patcher, uint32_t s) {
    const sn_groups *fans = &patcher->mesh.fans;
    const vec3 *positions = patcher->work.positions;
    vec3 normal = {0, 0, 0};
    for (size_t i = fans->first[s]; i < fans->first[s + 1]; i++)
        normal = vec3_add(normal, sn_triangle_normal(positions[s], positions[fans->items[2 * i]],
                                                     positions[fans->items[2 * i + 1]]));
    return normal;
}

static quat rigid_turn(const sinew_patcher *patcher, uint32_t s) {
    return patcher->pose.parts[patcher->mesh.sites[s].part].rotation;
}

static quat adjusted(quat rigid, vec3 rest_normal, vec3 normal) {
    return quat_mul(sn_quat_between(quat_rotate(rigid, rest_normal), normal), rigid);
}

/* Merged copies have the triangles of both. */
static quat merged_turn(const sinew_patcher *patcher, uint32_t s) {
    const sn_patch_site *sites = patcher->mesh.sites;
    return adjusted(qlerp(rigid_turn(patcher, s), rigid_turn(patcher, s + 1), 0.5f),
                    vec3_add(sites[s].normal, sites[s + 1].normal),
                    vec3_add(fan_normal(patcher, s), fan_normal(patcher, s + 1)));
}

/* A copy's own triangles may all be slivers, so those of the vertices next to it count too. */
static quat opening_turn(const sinew_patcher *patcher, uint32_t s) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    vec3 rest_normal = mesh->sites[s].normal, normal = fan_normal(patcher, s);
    for (size_t i = mesh->fans.first[s]; i < mesh->fans.first[s + 1]; i++) {
        uint32_t next = mesh->fans.items[2 * i];
        if (mesh->sites[next].cut == SN_NONE) {
            rest_normal = vec3_add(rest_normal, mesh->sites[next].normal);
            normal = vec3_add(normal, fan_normal(patcher, next));
        }
    }
    return adjusted(rigid_turn(patcher, s), rest_normal, normal);
}

static void turn_site(const sinew_patcher *patcher, uint32_t s) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const sn_patch_work *work = &patcher->work;
    const sn_patch_site *site = &mesh->sites[s];
    bool moved = work->moved[s], next_to_removed = false;
    for (size_t i = 2 * (size_t)mesh->fans.first[s]; i < 2 * (size_t)mesh->fans.first[s + 1]; i++) {
        moved |= work->moved[mesh->fans.items[i]];
        next_to_removed |= is_removed(work->sets[mesh->fans.items[i]]);
    }
    if (next_to_removed && work->sets[s] == SINEW_PATCH_RIGID)
        work->sets[s] = SINEW_PATCH_REPLACED;
    if (site->cut != SN_NONE && work->steps[site->cut] == 0)
        work->turns[s] = merged_turn(patcher, s);
    else if (site->cut != SN_NONE)
        work->turns[s] = opening_turn(patcher, s);
    else if (moved)
        work->turns[s] = adjusted(rigid_turn(patcher, s), site->normal, fan_normal(patcher, s));
    else
        work->turns[s] = rigid_turn(patcher, s);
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

/* An arc's points lie between the turns of its ends. */
static quat turn_on_arc(const sinew_patcher *patcher, uint32_t s) {
    uint32_t cut = patcher->mesh.sites[s].cut, first = patcher->mesh.cuts[cut].site;
    return qlerp(patcher->work.turns[first], patcher->work.turns[first + 1],
                 (float)(s - first - 1) / (float)patcher->work.steps[cut]);
}

void sn_patch_adjust_normals(sinew_patcher *patcher) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const sn_patch_work *work = &patcher->work;
    const sn_patch_output *output = &patcher->output;
    for (uint32_t s = 0; s < mesh->site_count; s++)
        if (work->sets[s] != SINEW_PATCH_UNUSED && work->sets[s] != SINEW_PATCH_FRONT)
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
        output->rotations[v] =
            work->sets[s] == SINEW_PATCH_FRONT ? turn_on_arc(patcher, s) : work->turns[s];
        output->positions[v] = work->positions[s];
        output->normals[v] = quat_rotate(output->rotations[v], mesh->vertices[v].normal);
    }
}
