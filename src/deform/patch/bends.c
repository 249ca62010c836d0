/* How the triangles around each site have changed, for its normal and for the volume. */
#include "deform/patch/patcher.h"

/* A site's normal starts as its part would carry it, and gains what its triangles have changed from
   their rigid places. Two parts share a copy of a junction, whose rigid place suits only one. */
static void mend_junction(const sinew_patcher *patcher, uint32_t s) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const vec3 *rigid = patcher->work.rigid;
    for (size_t i = mesh->fans.first[s]; i < mesh->fans.first[s + 1]; i++) {
        uint32_t at[3] = {s, mesh->fans.items[2 * i], mesh->fans.items[2 * i + 1]};
        vec3 was = sn_triangle_normal(rigid[at[0]], rigid[at[1]], rigid[at[2]]);
        vec3 rest = sn_triangle_normal(mesh->sites[at[0]].rest, mesh->sites[at[1]].rest,
                                       mesh->sites[at[2]].rest);
        for (int k = 0; k < 3; k++) {
            vec3 started =
                sn_patch_place_normal(&patcher->pose.parts[mesh->sites[at[k]].part], rest);
            vec3 *normal = &patcher->work.bends[at[k]].normal;
            *normal = vec3_add(*normal, vec3_sub(was, started));
        }
    }
}

void sn_patch_measure_bends(sinew_patcher *patcher) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const vec3 *rigid = patcher->work.rigid, *positions = patcher->work.positions;
    const bool *moved = patcher->work.moved;
    sn_patch_bend *bends = patcher->work.bends;
    for (uint32_t i = 2 * mesh->first_junction; i < 2 * mesh->cut_count; i++)
        mend_junction(patcher, mesh->cuts[i / 2].site + i % 2);
    for (size_t t = 0; t < mesh->triangle_count; t++) {
        const uint32_t *at = &mesh->triangle_sites[3 * t];
        uint32_t a = at[0], b = at[1], c = at[2];
        if (!(moved[a] | moved[b] | moved[c]))
            continue;
        vec3 to_b = vec3_sub(positions[b], positions[a]),
             to_c = vec3_sub(positions[c], positions[a]);
        vec3 was_b = vec3_sub(rigid[b], rigid[a]), was_c = vec3_sub(rigid[c], rigid[a]);
        vec3 now = vec3_cross(to_b, to_c), was = vec3_cross(was_b, was_c);
        vec3 change = vec3_sub(now, was);
        /* Simpson's rule, which is exact for a normal. */
        vec3 sweep =
            vec3_add(vec3_add(was, now), vec3_cross(vec3_add(was_b, to_b), vec3_add(was_c, to_c)));
        for (int k = 0; k < 3; k++) {
            sn_patch_bend *bend = &bends[at[k]];
            *bend = (sn_patch_bend){vec3_add(bend->normal, change), vec3_add(bend->sweep, sweep)};
            patcher->work.is_bent[at[k]] = true;
        }
    }
}
