#include "skeleton/principal_axis/components.h"

#include "geometry/primitives.h"
#include "geometry/union_find.h"
#include <stdlib.h>

static const float SPECK_AREA = 2e-4f; /* of the whole surface's */
static const float STRAY_AREA = 0.25f,
                   LAYER_REACH = 0.15f;  /* beside the largest piece of a label */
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
                                 sqrtf(work->surface->areas[v]),
                                 true});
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
                         length,
                         false});
}

/* One of the sets. */
typedef struct piece {
    uint32_t number, triangle, label;
    float area;
    box3 box;
    bool is_speck;
} piece;

/* Fills `numbers` with each triangle's piece. */
static piece *measure_pieces(sn_job *job, const divider *work, uint32_t *numbers, uint32_t *count) {
    const sn_surface *surface = work->surface;
    *count = sn_sets_label(&work->sets, numbers);
    piece *pieces = SN_NEW(job, piece, *count);
    for (uint32_t t = 0, started = 0; t < surface->triangle_count; t++) {
        const uint32_t *corners = &surface->triangles[3 * (size_t)t];
        piece *own = &pieces[numbers[t]];
        if (numbers[t] == started)
            *own = (piece){started++, t, work->labels[t], 0, box3_empty(), false};
        own->area += sn_face_area(surface->positions, corners);
        for (int k = 0; k < 3; k++)
            own->box = box3_include(own->box, surface->positions[corners[k]]);
    }
    return pieces;
}

static int compare_areas(const void *left, const void *right) {
    const piece *a = left, *b = right;
    return a->area != b->area ? (a->area > b->area ? -1 : 1) : a->number < b->number ? -1 : 1;
}

static int compare_labels(const void *left, const void *right) {
    const piece *a = left, *b = right;
    return a->label != b->label ? (a->label < b->label ? -1 : 1) : compare_areas(a, b);
}

/* Joins each speck to its largest neighbour. False if there was none to join. */
static bool absorb_specks(sn_job *job, divider *work, const uint32_t *numbers, const piece *pieces,
                          uint32_t count) {
    const sn_contact **hosts = SN_NEW(job, const sn_contact *, count);
    float *host_areas = SN_NEW(job, float, count);
    for (size_t i = 0; i < 2 * work->contacts.count; i++) {
        const sn_contact *contact = &work->contacts.items[i / 2];
        uint32_t own = numbers[contact->parts[i % 2]], other = numbers[contact->parts[1 - i % 2]];
        if (own != other && pieces[own].is_speck && pieces[other].area >= host_areas[own]) {
            host_areas[own] = pieces[other].area;
            hosts[own] = contact;
        }
    }
    bool changed = false;
    for (uint32_t p = 0; p < count; p++)
        if (hosts[p])
            changed |= sn_sets_unite(&work->sets, hosts[p]->parts[0], hosts[p]->parts[1]);
    return changed;
}

/* Pieces that lie on the largest one of their label, as clothes do, join it. Small ones that lie
   elsewhere are strays, which would drag its axis toward them. */
static void gather_layers(sn_job *job, divider *work, uint32_t *numbers) {
    uint32_t count;
    piece *pieces = measure_pieces(job, work, numbers, &count);
    piece *sorted = SN_CLONE(job, piece, pieces, count);
    qsort(sorted, count, sizeof *sorted, compare_labels);
    const piece *largest = sorted;
    for (uint32_t i = 1; i < count; i++) {
        largest = sorted[i].label == largest->label ? largest : &sorted[i];
        float reach = LAYER_REACH * box3_longest_side(largest->box);
        if (box3_distance_squared(largest->box, box3_centre(sorted[i].box)) <= sn_square(reach))
            sn_sets_unite(&work->sets, largest->triangle, sorted[i].triangle);
        else
            pieces[sorted[i].number].is_speck = sorted[i].area < STRAY_AREA * largest->area;
    }
    absorb_specks(job, work, numbers, pieces, count);
}

static bool absorb_smallest(sn_job *job, divider *work, uint32_t *numbers) {
    sn_mark mark = sn_scratch_mark(job);
    uint32_t count;
    piece *pieces = measure_pieces(job, work, numbers, &count);
    piece *sorted = SN_CLONE(job, piece, pieces, count);
    qsort(sorted, count, sizeof *sorted, compare_areas);
    for (uint32_t i = 0; i < count; i++)
        pieces[sorted[i].number].is_speck =
            i >= MOST_PARTS || sorted[i].area < SPECK_AREA * sn_square(work->surface->span);
    bool changed = absorb_specks(job, work, numbers, pieces, count);
    sn_release(job, mark);
    return changed;
}

sn_division sn_divide_surface(sn_job *job, const sn_surface *surface, const uint32_t *labels,
                              bool into_pieces) {
    divider work = {surface, labels, sn_sets_create(job, surface->triangle_count), {0}};

    sn_groups corners = sn_group_by(job, surface->triangles, 3 * (size_t)surface->triangle_count,
                                    surface->vertex_count);
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        meet_at_vertex(job, &work, &corners, v);
    for (uint32_t j = 0; j < surface->join_count; j++)
        meet_at_join(job, &work, &corners, surface->joins[j]);
    uint32_t *numbers = SN_NEW(job, uint32_t, surface->triangle_count);
    if (!into_pieces)
        gather_layers(job, &work, numbers);
    while (absorb_smallest(job, &work, numbers))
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

vec3 *sn_part_points(sn_job *job, const sn_surface *surface, const sn_division *division,
                     uint32_t part, uint32_t *marks, uint32_t *count) {
    const uint32_t *first = &division->triangles.first[part];
    vec3 *points = SN_NEW(job, vec3, 3 * (size_t)(first[1] - first[0]));
    *count = 0;
    for (size_t c = 3 * (size_t)first[0]; c < 3 * (size_t)first[1]; c++) {
        uint32_t v = surface->triangles[3 * (size_t)division->triangles.items[c / 3] + c % 3];
        if (marks[v] != part + 1)
            points[(*count)++] = surface->positions[v];
        marks[v] = part + 1;
    }
    return points;
}
