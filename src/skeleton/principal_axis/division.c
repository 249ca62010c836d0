#include "skeleton/principal_axis/components.h"

#include "geometry/primitives.h"
#include "geometry/union_find.h"
#include <stdlib.h>

static const float SPECK_AREA = 2e-4f;   /* of the whole surface's */
static const float JOIN_STRENGTH = 0.2f; /* of a join between shells, beside a shared vertex */
enum { MOST_PARTS = 256, MOST_PARTS_A_VERTEX = 8 };

/* Until the end, sets and contacts name triangles. */
typedef struct divider {
    const sn_surface *surface;
    const uint32_t *labels;
    sn_sets sets;
    SN_ARRAY(sn_contact) contacts;
} divider;

static void meet_at_vertex(sn_job *job, divider *work, const sn_groups *corners, uint32_t v) {
    uint32_t seen[MOST_PARTS_A_VERTEX], seen_count = 0;
    for (uint32_t i = corners->first[v]; i < corners->first[v + 1]; i++) {
        uint32_t triangle = corners->items[i] / 3, k = 0;
        while (k < seen_count && work->labels[seen[k]] != work->labels[triangle])
            k++;
        if (k < seen_count) {
            sn_sets_unite(&work->sets, seen[k], triangle);
            continue;
        }
        for (k = 0; k < seen_count; k++)
            SN_PUSH(job, work->contacts,
                    (sn_contact){{seen[k], triangle},
                                 work->surface->positions[v],
                                 sqrtf(work->surface->areas[v])});
        if (seen_count < MOST_PARTS_A_VERTEX)
            seen[seen_count++] = triangle;
    }
}

static void meet_at_join(sn_job *job, divider *work, const sn_groups *corners, sn_edge join) {
    const sn_surface *surface = work->surface;
    uint32_t a = corners->items[corners->first[join.a]] / 3;
    uint32_t b = corners->items[corners->first[join.b]] / 3;
    float length = JOIN_STRENGTH * sqrtf(sn_min(surface->areas[join.a], surface->areas[join.b]));
    if (work->labels[a] == work->labels[b])
        sn_sets_unite(&work->sets, a, b);
    else
        SN_PUSH(
            job, work->contacts,
            (sn_contact){{a, b},
                         vec3_lerp(surface->positions[join.a], surface->positions[join.b], 0.5f),
                         length});
}

static int compare_falling(const void *a, const void *b) {
    return (*(const float *)a < *(const float *)b) - (*(const float *)a > *(const float *)b);
}

/* Joins each part that is too small to its largest neighbour. False if there was none to join. */
static bool absorb_specks(sn_job *job, divider *work) {
    const sn_surface *surface = work->surface;
    sn_mark mark = sn_scratch_mark(job);
    uint32_t *parts = SN_NEW(job, uint32_t, surface->triangle_count);
    uint32_t count = sn_sets_label(&work->sets, parts);
    float *areas = SN_NEW(job, float, count);
    for (size_t t = 0; t < surface->triangle_count; t++)
        areas[parts[t]] += sn_face_area(surface->positions, &surface->triangles[3 * t]);
    float *sorted = SN_CLONE(job, float, areas, count);
    qsort(sorted, count, sizeof *sorted, compare_falling);
    float least =
        sn_max(SPECK_AREA * sn_square(surface->span), count > MOST_PARTS ? sorted[MOST_PARTS] : 0);

    const sn_contact **hosts = SN_NEW(job, const sn_contact *, count);
    float *host_areas = SN_NEW(job, float, count);
    for (size_t i = 0; i < 2 * work->contacts.count; i++) {
        const sn_contact *contact = &work->contacts.items[i / 2];
        uint32_t own = parts[contact->parts[i % 2]], other = parts[contact->parts[1 - i % 2]];
        if (own != other && areas[own] <= least && areas[other] >= host_areas[own]) {
            host_areas[own] = areas[other];
            hosts[own] = contact;
        }
    }
    bool changed = false;
    for (uint32_t p = 0; p < count; p++)
        if (hosts[p])
            changed |= sn_sets_unite(&work->sets, hosts[p]->parts[0], hosts[p]->parts[1]);
    sn_release(job, mark);
    return changed;
}

static int compare_keys(const void *a, const void *b) {
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

static void unite_by_label(sn_job *job, divider *work) {
    uint32_t count = work->surface->triangle_count;
    uint64_t *keys = SN_NEW(job, uint64_t, count);
    for (uint32_t t = 0; t < count; t++)
        keys[t] = (uint64_t)work->labels[t] << 32 | t;
    qsort(keys, count, sizeof *keys, compare_keys);
    for (uint32_t i = 1; i < count; i++)
        if (keys[i] >> 32 == keys[i - 1] >> 32)
            sn_sets_unite(&work->sets, (uint32_t)keys[i], (uint32_t)keys[i - 1]);
    sn_free(job, keys);
}

sn_division sn_divide_surface(sn_job *job, const sn_surface *surface, const uint32_t *labels,
                              bool into_pieces) {
    divider work = {surface, labels, sn_sets_create(job, surface->triangle_count), {0}};
    if (!into_pieces)
        unite_by_label(job, &work);
    sn_groups corners = sn_group_by(job, surface->triangles, 3 * (size_t)surface->triangle_count,
                                    surface->vertex_count);
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        meet_at_vertex(job, &work, &corners, v);
    for (uint32_t j = 0; j < surface->join_count; j++)
        meet_at_join(job, &work, &corners, surface->joins[j]);
    while (absorb_specks(job, &work))
        continue;

    sn_division division = {.parts = work.sets.parents, .contacts = work.contacts.items};
    division.count = sn_sets_label(&work.sets, division.parts);
    division.triangles = sn_group_by(job, division.parts, surface->triangle_count, division.count);
    division.areas = SN_NEW(job, float, division.count);
    for (size_t t = 0; t < surface->triangle_count; t++)
        division.areas[division.parts[t]] +=
            sn_face_area(surface->positions, &surface->triangles[3 * t]);
    for (size_t c = 0; c < work.contacts.count; c++) {
        sn_contact contact = work.contacts.items[c];
        for (int end = 0; end < 2; end++)
            contact.parts[end] = division.parts[contact.parts[end]];
        if (contact.parts[0] != contact.parts[1])
            division.contacts[division.contact_count++] = contact;
    }
    return division;
}
