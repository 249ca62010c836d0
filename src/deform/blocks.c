/* Sorts vertices into blocks that share their bones, and lays out what the kernels read. */
#include "deform/deformer.h"

#include "base/limits.h"
#include <stdlib.h>
#include <string.h>

/* Sorting stays within windows, so that writing in the character's order stays within the cache. */
enum { WINDOW_VERTICES = 32768 };
enum { MOST_BLOCK_BONES = 16 };

/* What all vertices of a block agree on. */
typedef struct block_key {
    int morphing_span;    /* of the figure, or -1 */
    sn_twist_chain chain; /* for DQS, its base is the strongest bone */
} block_key;

typedef struct sorted_vertex {
    block_key key;
    int bone_count;
    int bones[SN_MAX_INFLUENCES]; /* rising */
    uint32_t vertex;
    float progress[SN_MAX_PARTIAL_SPANS];
} sorted_vertex;

/* An entry or a link, among those of one bone. */
typedef struct known_place {
    sn_entry entry;
    uint32_t place, next;
} known_place;

typedef struct builder {
    sn_job *job;
    const sinew_character *character;
    const sn_bound_mesh *mesh;
    sinew_deformer *draft;
    size_t *first_morphs;  /* by node */
    uint32_t *first_known; /* by bone */
    SN_ARRAY(known_place) known;
    SN_ARRAY(sn_block_header) blocks;
    SN_ARRAY(sn_row) rows, tangent_rows;
    SN_ARRAY(uint32_t) words, slot_vertices;
} builder;

/* One block in the making. */
typedef struct block {
    const sorted_vertex *slots[SINEW_BLOCK_SLOTS];
    block_key key;
    int bone_count, bones[MOST_BLOCK_BONES + SN_MAX_INFLUENCES];
    affine to_frame; /* from bind space */
} block;

static sorted_vertex describe_vertex(const builder *work, uint32_t vertex, int span) {
    const sn_bound_mesh *mesh = work->mesh;
    const sinew_character *character = work->character;
    bool morphs =
        character->meshes[character->nodes[mesh->figure.spans[span].node].mesh].target_count;
    sorted_vertex sorted = {.key = {morphs ? span : -1, {.base = -1}},
                            .bone_count = sn_influence_count(mesh, vertex),
                            .vertex = vertex};
    const sn_influence *own = sn_influences_of(mesh, vertex);
    for (int i = 0; i < sorted.bone_count; i++) {
        int at = i;
        for (; at > 0 && sorted.bones[at - 1] > own[i].bone; at--)
            sorted.bones[at] = sorted.bones[at - 1];
        sorted.bones[at] = own[i].bone;
    }
    if (work->draft->deform == SINEW_DEFORM_DQS)
        sorted.key.chain.base = own[0].bone;
    if (work->draft->deform == SINEW_DEFORM_SLBS)
        sorted.key.chain =
            sn_vertex_twist_chain(mesh, work->draft->twists, vertex, sorted.progress);
    return sorted;
}

static int compare_vertices(const void *left, const void *right) {
    const sorted_vertex *a = left, *b = right;
    int order = memcmp(&a->key, &b->key, sizeof a->key);
    for (int i = 0; order == 0 && i < SN_MAX_INFLUENCES; i++)
        order = a->bones[i] - b->bones[i];
    return order ? order : (a->vertex > b->vertex) - (a->vertex < b->vertex);
}

/* Takes vertices from the front of `sorted`, and returns how many. */
static size_t fill_block(block *out, const sorted_vertex *sorted, size_t count) {
    *out = (block){.key = sorted->key};
    size_t taken = 0;
    for (; taken < count && taken < SINEW_BLOCK_SLOTS; taken++) {
        const sorted_vertex *next = &sorted[taken];
        if (memcmp(&next->key, &out->key, sizeof out->key) != 0 ||
            out->bone_count > MOST_BLOCK_BONES)
            break;
        for (int i = 0; i < next->bone_count; i++) {
            int at = 0;
            while (at < out->bone_count && out->bones[at] != next->bones[i])
                at++;
            out->bones[at] = next->bones[i];
            out->bone_count += at == out->bone_count;
        }
    }
    for (size_t slot = 0; slot < SINEW_BLOCK_SLOTS; slot++)
        out->slots[slot] = &sorted[slot < taken ? slot : taken - 1];
    return taken;
}

/* The place of an entry among a palette's values. */
static uint32_t place_of(builder *work, sn_entry entry) {
    uint32_t *first = &work->first_known[entry.bone];
    for (uint32_t k = *first; k != SN_NONE; k = work->known.items[k].next)
        if (memcmp(&work->known.items[k].entry, &entry, sizeof entry) == 0)
            return work->known.items[k].place;
    uint32_t place = (uint32_t)work->draft->value_count;
    work->draft->value_count += SN_AFFINE_VALUES;
    work->draft->value_count += work->draft->deform == SINEW_DEFORM_DQS ? SN_DUAL_VALUES : 0;
    SN_PUSH(work->job, work->known, (known_place){entry, place, *first});
    *first = (uint32_t)work->known.count - 1;
    return place;
}

static void push_vectors(builder *work, const vec3 vectors[SINEW_BLOCK_SLOTS]) {
    for (int axis = 0; axis < 3; axis++) {
        sn_row row;
        for (int slot = 0; slot < SINEW_BLOCK_SLOTS; slot++)
            row.slots[slot] = vec3_at(vectors[slot], axis);
        SN_PUSH(work->job, work->rows, row);
    }
}

static void add_vertices(builder *work, const block *own) {
    const sn_bound_mesh *mesh = work->mesh;
    vec3 positions[SINEW_BLOCK_SLOTS], normals[SINEW_BLOCK_SLOTS];
    sn_row tangents[SN_TANGENT_ROWS];
    for (int slot = SINEW_BLOCK_SLOTS - 1; slot >= 0; slot--) {
        uint32_t v = own->slots[slot]->vertex;
        work->draft->vertex_slots[v] = (uint32_t)work->slot_vertices.count + slot;
        positions[slot] = affine_point(own->to_frame, mesh->figure.positions[v]);
        normals[slot] = affine_vector(own->to_frame, mesh->normals[v]);
        if (!mesh->tangents)
            continue;
        vec3 direction = affine_vector(own->to_frame, mesh->tangents[v].direction);
        for (int axis = 0; axis < 3; axis++)
            tangents[axis].slots[slot] = vec3_at(direction, axis);
        tangents[3].slots[slot] = mesh->tangents[v].handedness;
    }
    for (int slot = 0; slot < SINEW_BLOCK_SLOTS; slot++)
        SN_PUSH(work->job, work->slot_vertices, own->slots[slot]->vertex);
    push_vectors(work, positions);
    push_vectors(work, normals);
    for (int r = 0; mesh->tangents && r < SN_TANGENT_ROWS; r++)
        SN_PUSH(work->job, work->tangent_rows, tangents[r]);
}

/* Whether the displacements, which may be NULL, move any vertex of the block. */
static bool gather_displacements(const block *own, const vec3 *displacements, uint32_t first_vertex,
                                 affine move, vec3 out[SINEW_BLOCK_SLOTS]) {
    bool any = false;
    for (int slot = 0; slot < SINEW_BLOCK_SLOTS; slot++) {
        vec3 given = displacements ? displacements[own->slots[slot]->vertex - first_vertex]
                                   : (vec3){0, 0, 0};
        any |= given.x != 0 || given.y != 0 || given.z != 0;
        out[slot] = affine_vector(move, given);
    }
    return any;
}

static uint32_t add_morphs(builder *work, const block *own) {
    if (own->key.morphing_span < 0)
        return 0;
    const sinew_character *character = work->character;
    const sn_figure_span *span = &work->mesh->figure.spans[own->key.morphing_span];
    const sn_morph_target *targets = sn_span_vertices(character, span)->targets;
    affine move = affine_mul(own->to_frame, work->mesh->to_bind[own->key.morphing_span]);
    affine for_normals = sn_affine_for_normals(move);
    uint32_t count = 0;
    for (int t = 0; t < character->meshes[character->nodes[span->node].mesh].target_count; t++) {
        vec3 moves[3][SINEW_BLOCK_SLOTS];
        bool any = gather_displacements(own, targets[t].positions, span->first, move, moves[0]);
        any |= gather_displacements(own, targets[t].normals, span->first, for_normals, moves[1]);
        any |= gather_displacements(own, targets[t].tangents, span->first, move, moves[2]);
        if (!any)
            continue;
        for (int attribute = 0; attribute < (work->mesh->tangents ? 3 : 2); attribute++)
            push_vectors(work, moves[attribute]);
        SN_PUSH(work->job, work->words, (uint32_t)(work->first_morphs[span->node] + t));
        count++;
    }
    return count;
}

static void add_twists(builder *work, const block *own) {
    const sn_twist_chain *chain = &own->key.chain;
    for (int i = chain->count - 1; i >= 0; i--) {
        sn_row row;
        for (int slot = 0; slot < SINEW_BLOCK_SLOTS; slot++)
            row.slots[slot] = own->slots[slot]->progress[i];
        SN_PUSH(work->job, work->rows, row);
        SN_PUSH(work->job, work->words, (uint32_t)work->draft->morph_count + chain->spans[i]);
        if (i > 0)
            SN_PUSH(work->job, work->words,
                    place_of(work, (sn_entry){chain->spans[i], SN_LINK, chain->spans[i - 1]}));
    }
}

static void add_entries(builder *work, const block *own) {
    const sn_twist_chain *chain = &own->key.chain;
    for (int i = 0; i < own->bone_count; i++) {
        sn_entry entry = {own->bones[i], chain->base, chain->count > 0 ? chain->spans[0] : -1};
        SN_PUSH(work->job, work->words, place_of(work, entry));
        sn_row row = {{0}};
        for (int slot = 0; slot < SINEW_BLOCK_SLOTS; slot++) {
            const sn_influence *influences = sn_influences_of(work->mesh, own->slots[slot]->vertex);
            for (int k = 0; k < own->slots[slot]->bone_count; k++)
                row.slots[slot] += influences[k].bone == entry.bone ? influences[k].weight : 0;
        }
        if (own->bone_count > 1)
            SN_PUSH(work->job, work->rows, row);
    }
}

static void add_block(builder *work, block *own) {
    const sn_twist_chain *chain = &own->key.chain;
    own->to_frame = chain->count > 0
                        ? narrow_affine(wide_rigid_inverse(
                              work->draft->twists[chain->spans[chain->count - 1]].frame))
                        : affine_identity();
    sn_block_header header = {.first_row = (uint32_t)work->rows.count,
                              .first_word = (uint32_t)work->words.count,
                              .entry_count = (uint16_t)own->bone_count,
                              .twist_count = (uint16_t)chain->count};
    add_vertices(work, own);
    header.morph_count = add_morphs(work, own);
    add_twists(work, own);
    add_entries(work, own);
    SN_PUSH(work->job, work->blocks, header);
    if (work->rows.count > UINT32_MAX / SINEW_BLOCK_SLOTS)
        sn_fail(work->job, SINEW_ERROR_LIMIT, "its vertices and morph targets exceed 16 GB");
}

static void add_window(builder *work, sorted_vertex *sorted, size_t count) {
    qsort(sorted, count, sizeof *sorted, compare_vertices);
    for (size_t done = 0; done < count;) {
        block own;
        done += fill_block(&own, sorted + done, count - done);
        add_block(work, &own);
    }
}

static void hand_over(builder *work) {
    sinew_deformer *draft = work->draft;
    draft->block_count = work->blocks.count;
    draft->blocks = work->blocks.items;
    draft->first_tangent_row = work->tangent_rows.count > 0 ? work->rows.count : 0;
    for (size_t r = 0; r < work->tangent_rows.count; r++)
        SN_PUSH(work->job, work->rows, work->tangent_rows.items[r]);
    draft->row_count = work->rows.count;
    SN_PUSH(work->job, work->rows, (sn_row){{0}});
    draft->rows = work->rows.items;
    draft->word_count = work->words.count;
    draft->words = work->words.items;
    draft->slot_vertices = work->slot_vertices.items;
    draft->entry_count = work->known.count;
    draft->entries = SN_NEW(work->job, sn_entry, work->known.count);
    for (size_t e = 0; e < work->known.count; e++)
        draft->entries[e] = work->known.items[e].entry;
}

void sn_build_blocks(sn_job *job, const sinew_character *character, const sn_bound_mesh *mesh,
                     sinew_deformer *draft) {
    builder work = {.job = job,
                    .character = character,
                    .mesh = mesh,
                    .draft = draft,
                    .first_morphs = SN_NEW(job, size_t, character->node_count),
                    .first_known = SN_NEW(job, uint32_t, mesh->bone_count)};
    memset(work.first_known, 0xff, mesh->bone_count * sizeof *work.first_known);
    for (int n = 1; n < character->node_count; n++) {
        int previous = character->nodes[n - 1].mesh;
        work.first_morphs[n] = work.first_morphs[n - 1] +
                               (previous < 0 ? 0 : character->meshes[previous].target_count);
    }
    size_t count = draft->vertex_count = mesh->figure.vertex_count;
    draft->vertex_slots = SN_NEW(job, uint32_t, count);
    draft->value_count = sn_first_entry_place(draft);

    /* Windows of equal size, since a small last one would be mostly padding. */
    size_t window = count / (count / WINDOW_VERTICES + 1) + 1, filled = 0;
    sorted_vertex *sorted = SN_NEW(job, sorted_vertex, window);
    for (int s = 0; s < mesh->figure.span_count; s++)
        for (uint32_t i = 0; i < mesh->figure.spans[s].count; i++) {
            uint32_t vertex = mesh->figure.spans[s].first + i;
            sorted[filled++] = describe_vertex(&work, vertex, s);
            if (filled < window && vertex + 1 < count)
                continue;
            add_window(&work, sorted, filled);
            sn_progress(job, "prepare", (float)(vertex + 1) / (float)count);
            filled = 0;
        }
    sn_free(job, sorted);
    hand_over(&work);
}
