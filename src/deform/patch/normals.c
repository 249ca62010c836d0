/*
 * Adjusts the normals around the patches (section 6.3), and writes the vertices. The file's normals
 * are turned as far as the mean of the triangles' has, so that hard edges stay hard.
 */
#include "deform/patch/patcher.h"

/* A merged copy has its set in the site before it. */
static uint8_t *set_of(uint8_t *sets, uint32_t s) {
    return &sets[s - (sets[s] == SINEW_PATCH_UNUSED)];
}

/* Marks the rigid neighbours of each site in the sets `a` and `b`. */
static void spread_set(const sinew_patcher *patcher, uint8_t a, uint8_t b, uint8_t mark) {
    const sn_groups *fans = &patcher->mesh.fans;
    uint8_t *sets = patcher->work.sets;
    for (uint32_t s = 0; s < patcher->mesh.site_count; s++) {
        if (*set_of(sets, s) != a && *set_of(sets, s) != b)
            continue;
        for (size_t i = 2 * (size_t)fans->first[s]; i < 2 * (size_t)fans->first[s + 1]; i++)
            if (*set_of(sets, fans->items[i]) == SINEW_PATCH_RIGID)
                *set_of(sets, fans->items[i]) = mark;
    }
}

static quat qlerp(quat a, quat b, float t) {
    b = quat_scale(b, quat_dot(a, b) < 0 ? -t : t);
    a = quat_scale(a, 1 - t);
    return quat_unit((quat){a.x + b.x, a.y + b.y, a.z + b.z, a.w + b.w});
}

/* `rigid`, and then the shortest turn on to `normal`. */
static inline quat adjusted(quat rigid, vec3 rest_normal, vec3 normal) {
    vec3 from = quat_rotate(rigid, vec3_unit(rest_normal)), to = vec3_unit(normal);
    vec3 axis = vec3_cross(from, to);
    return quat_mul(quat_unit((quat){axis.x, axis.y, axis.z, 1 + vec3_dot(from, to)}), rigid);
}

static quat rigid_turn(const sinew_patcher *patcher, uint32_t s) {
    return patcher->pose.parts[patcher->mesh.sites[s].part].rotation;
}

/* Merged copies have the triangles of both. */
static quat merged_turn(const sinew_patcher *patcher, uint32_t s) {
    const sn_patch_site *sites = patcher->mesh.sites;
    return adjusted(qlerp(rigid_turn(patcher, s), rigid_turn(patcher, s + 1), 0.5f),
                    vec3_add(sites[s].normal, sites[s + 1].normal),
                    vec3_add(patcher->work.bends[s].normal, patcher->work.bends[s + 1].normal));
}

/* A copy's own triangles may all be slivers, so those of the vertices next to it count too. */
static quat opening_turn(const sinew_patcher *patcher, uint32_t s) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    vec3 rest_normal = mesh->sites[s].normal, normal = patcher->work.bends[s].normal;
    for (size_t i = mesh->fans.first[s]; i < mesh->fans.first[s + 1]; i++) {
        uint32_t next = mesh->fans.items[2 * i];
        if (mesh->sites[next].cut == SN_NONE) {
            rest_normal = vec3_add(rest_normal, mesh->sites[next].normal);
            normal = vec3_add(normal, patcher->work.bends[next].normal);
        }
    }
    return adjusted(rigid_turn(patcher, s), rest_normal, normal);
}

/* An arc's points lie between the turns of its ends. */
static void turn_cut(const sinew_patcher *patcher, uint32_t c) {
    uint32_t first = patcher->mesh.cuts[c].site, steps = patcher->work.steps[c];
    quat *turns = &patcher->work.turns[first];
    turns[0] = steps == 0 ? merged_turn(patcher, first) : opening_turn(patcher, first);
    if (steps > 0)
        turns[1] = opening_turn(patcher, first + 1);
    for (uint32_t k = 1; k < steps; k++)
        turns[k + 1] = qlerp(turns[0], turns[1], (float)k / (float)steps);
}

static void write_vertices(const sinew_patcher *patcher) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const sn_patch_work *work = &patcher->work;
    const sn_patch_output *output = &patcher->output;
    uint32_t first = 0; /* the last in use; for a merged copy, the other copy */
    for (uint32_t v = 0; v < mesh->vertex_count; v++) {
        uint32_t s = mesh->vertices[v].site;
        uint8_t set = work->sets[s], last_set = output->sets[v];
        first = set == SINEW_PATCH_UNUSED ? first : v;
        output->stand_ins[v] = first;
        output->sets[v] = set;
        if (set == SINEW_PATCH_UNUSED) {
            if (last_set == SINEW_PATCH_UNUSED)
                continue;
            output->positions[v] = output->normals[v] = (vec3){0, 0, 0};
            output->rotations[v] = (quat){0, 0, 0, 0};
        } else {
            output->positions[v] = work->positions[s];
            output->normals[v] = quat_rotate(work->turns[s], mesh->vertices[v].normal);
            output->rotations[v] = work->turns[s];
        }
    }
}

void sn_patch_adjust_normals(sinew_patcher *patcher) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const sn_patch_work *work = &patcher->work;
    spread_set(patcher, SINEW_PATCH_REAR, SINEW_PATCH_IN_BETWEEN, SINEW_PATCH_REPLACED);
    spread_set(patcher, SINEW_PATCH_REPLACED, SINEW_PATCH_OPENING, SINEW_PATCH_EXTRA);

    for (uint32_t s = 0; s < mesh->place_count; s++) {
        quat rigid = rigid_turn(patcher, s);
        work->turns[s] = work->is_bent[s]
                             ? adjusted(rigid, mesh->sites[s].normal, work->bends[s].normal)
                             : rigid;
    }
    for (uint32_t c = 0; c < mesh->cut_count; c++)
        turn_cut(patcher, c);
    write_vertices(patcher);
}
