#include "deform/gpu/patch_layout.h"

#include <string.h>

/* The table at the start of the rest data. */
enum {
    SITES,
    LINKS,
    SITE_FIRST_LINKS,
    SITE_LINKS,
    FIRST_FANS,
    FANS,
    CUTS,
    SEGMENTS,
    BOUNDARY_SEGMENTS,
    VERTICES,
    TRIANGLES,
    SLOTS,
    CHUNKS,
    FIRST_CHUNKS,
    HINGES,
    LINK_WORK,
    STEPS,
    TALLIES,
    AMOUNTS,
    INDICES,
    TABLE_SIZE
};
enum { WORD = sizeof(uint32_t), SITE_WORK_WORDS = 16, LINK_WORK_WORDS = 6 };
enum { LINKS_A_CHUNK = 64, SEGMENTS_A_CHUNK = 8 };

_Static_assert(sizeof(sn_patch_site) / WORD == 8 && sizeof(sn_patch_link) / WORD == 10 &&
                   sizeof(sn_patch_cut) / WORD == 6 && sizeof(sn_patch_segment) / WORD == 7 &&
                   sizeof(sn_patch_vertex) / WORD == 4 && sizeof(sn_patch_side) / WORD == 41 &&
                   sizeof(sn_patch_hinge) / WORD == 91 && sizeof(sn_patch_placement) / WORD == 25 &&
                   sizeof(sn_gpu_patch_vertex) / WORD == 11,
               "the shaders read and write these by their words");

typedef struct chunk {
    uint32_t boundary; /* SN_NONE for links */
    uint32_t begin, end;
} chunk;

typedef SN_ARRAY(chunk) chunk_list;

static void add_chunks(sn_job *job, chunk_list *chunks, chunk whole, uint32_t size) {
    for (uint32_t at = whole.begin; at < whole.end; at += size)
        SN_PUSH(job, *chunks,
                (chunk){whole.boundary, at, whole.end - at < size ? whole.end : at + size});
}

static chunk_list plan_sums(sn_job *job, const sn_patch_mesh *mesh, uint32_t *first_chunks) {
    chunk_list chunks = {0};
    const uint32_t *links = mesh->first_links, *segments = mesh->boundary_segments.first;
    for (uint32_t b = 0; b < mesh->boundary_count; b++) {
        add_chunks(job, &chunks, (chunk){SN_NONE, links[2 * b], links[2 * b + 2]}, LINKS_A_CHUNK);
        add_chunks(job, &chunks, (chunk){b, segments[b], segments[b + 1]}, SEGMENTS_A_CHUNK);
        first_chunks[b + 1] = (uint32_t)chunks.count;
    }
    return chunks;
}

/* The first slot of each of the parts' triangles, and then of each segment, in the CPU's order. */
static uint32_t *plan_slots(sn_job *job, const sn_patch_mesh *mesh, uint32_t *slot_sources) {
    uint32_t *slots = SN_NEW(job, uint32_t, mesh->triangle_count + mesh->segment_count);
    uint32_t next = 0, s = 0;
    for (uint32_t t = 0; t < mesh->triangle_count; t++) {
        uint32_t source = mesh->triangle_sources[t], first = next;
        for (; s < mesh->segment_count && mesh->segments[s].triangle == source; s++) {
            slots[mesh->triangle_count + s] = next;
            for (int end = 0; end < 2; end++)
                if (mesh->segments[s].cuts[end] != SN_NONE)
                    next += mesh->cuts[mesh->segments[s].cuts[end]].capacity;
        }
        slots[t] = next++;
        while (first < next)
            slot_sources[first++] = source;
    }
    return slots;
}

static sn_groups links_by_site(sn_job *job, const sn_patch_mesh *mesh) {
    uint32_t *sites = SN_NEW(job, uint32_t, mesh->link_count);
    for (uint32_t l = 0; l < mesh->link_count; l++)
        sites[l] = mesh->links[l].site;
    return sn_group_by(job, sites, mesh->link_count, mesh->site_count);
}

static void join_rest(sn_job *job, const sn_patch_mesh *mesh, sn_gpu_patch_plan *plan) {
    uint32_t *first_chunks = SN_NEW(job, uint32_t, mesh->boundary_count + 1);
    chunk_list chunks = plan_sums(job, mesh, first_chunks);
    plan->chunk_count = (uint32_t)chunks.count;
    sn_groups site_links = links_by_site(job, mesh);
    size_t segments = mesh->segment_count + mesh->repeat_count;
    size_t sites = mesh->site_count, triangles = mesh->triangle_count;
    const struct {
        const void *items;
        size_t count, size;
    } arrays[] = {[SITES] = {mesh->sites, sites, sizeof *mesh->sites},
                  [LINKS] = {mesh->links, mesh->link_count, sizeof *mesh->links},
                  [SITE_FIRST_LINKS] = {site_links.first, sites + 1, WORD},
                  [SITE_LINKS] = {site_links.items, mesh->link_count, WORD},
                  [FIRST_FANS] = {mesh->fans.first, sites + 1, WORD},
                  [FANS] = {mesh->fans.items, 6 * triangles, WORD},
                  [CUTS] = {mesh->cuts, mesh->cut_count, sizeof *mesh->cuts},
                  [SEGMENTS] = {mesh->segments, segments, sizeof *mesh->segments},
                  [BOUNDARY_SEGMENTS] = {mesh->boundary_segments.items, segments, WORD},
                  [VERTICES] = {mesh->vertices, mesh->vertex_count, sizeof *mesh->vertices},
                  [TRIANGLES] = {mesh->triangles, 3 * triangles, WORD},
                  [SLOTS] = {plan_slots(job, mesh, plan->slot_sources),
                             triangles + mesh->segment_count, WORD},
                  [CHUNKS] = {chunks.items, chunks.count, sizeof(chunk)},
                  [FIRST_CHUNKS] = {first_chunks, mesh->boundary_count + 1, WORD}};
    size_t used = TABLE_SIZE;
    plan->rest_size = used * WORD;
    for (size_t a = 0; a < SN_COUNT(arrays); a++)
        plan->rest_size += arrays[a].count * arrays[a].size;
    plan->rest = sn_alloc(job, plan->rest_size, 1);
    for (size_t a = 0; a < SN_COUNT(arrays); a++) {
        plan->rest[a] = (uint32_t)used;
        if (arrays[a].count > 0)
            memcpy(&plan->rest[used], arrays[a].items, arrays[a].count * arrays[a].size);
        used += arrays[a].count * arrays[a].size / WORD;
    }
}

sn_gpu_patch_plan sn_gpu_plan_patches(sn_job *job, const sinew_patcher *patcher) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    sn_gpu_patch_plan plan = {.hinges_at =
                                  patcher->skeleton.joint_count * sizeof(sn_patch_placement),
                              .indices_at = mesh->vertex_count * sizeof(sn_gpu_patch_vertex),
                              .slot_sources = SN_NEW(job, uint32_t, mesh->triangle_capacity)};
    join_rest(job, mesh, &plan);
    plan.rest[HINGES] = (uint32_t)(plan.hinges_at / WORD);
    plan.pose_size = plan.hinges_at + mesh->boundary_count * sizeof(sn_patch_hinge);
    plan.rest[INDICES] = (uint32_t)(plan.indices_at / WORD);
    plan.result_size = plan.indices_at + 3 * sizeof(uint32_t) * mesh->triangle_capacity;

    const size_t work_words[] = {(size_t)LINK_WORK_WORDS * mesh->link_count, mesh->cut_count,
                                 2 * (size_t)plan.chunk_count, mesh->boundary_count};
    size_t used = (size_t)SITE_WORK_WORDS * mesh->site_count;
    for (size_t a = 0; a < SN_COUNT(work_words); a++) {
        plan.rest[LINK_WORK + a] = (uint32_t)used;
        used += work_words[a];
    }
    plan.work_size = used * WORD;
    return plan;
}
