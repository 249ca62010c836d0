/* Where the parts come from: the file, or a segmentation. */
#include "skeleton/principal_axis/components.h"

#include "geometry/hull.h"
#include "geometry/primitives.h"
#include <string.h>

/* A file's parts are limbs if there are this many of some size, and nearly all are short. */
enum { LEAST_LIMBS = 8 };
static const float LIMB_AREA = 0.01f, LONGEST_LIMB = 0.4f, LEAST_SHORT_AREA = 0.9f;

/* A part's area over the square of its boundary's width. A tube with this is 0.6 times as long as
   it is wide; anything shorter has no axis of its own. */
static const float SLICE_AREA = 1.9f;
/* What a slice may add to the hull of its host, in volumes of each. A limb adds more. */
static const float SLICE_GROWTH = 1.4f, HOST_GROWTH = 1.1f;

static bool divides_into_limbs(sn_job *job, const sn_surface *surface,
                               const sn_division *division) {
    box3 *boxes = SN_NEW(job, box3, division->count);
    for (uint32_t p = 0; p < division->count; p++)
        boxes[p] = box3_empty();
    for (size_t c = 0; c < 3 * (size_t)surface->triangle_count; c++) {
        box3 *box = &boxes[division->parts[c / 3]];
        *box = box3_include(*box, surface->positions[surface->triangles[c]]);
    }
    int limbs = 0;
    float short_area = 0, whole = sn_square(surface->span);
    for (uint32_t p = 0; p < division->count; p++) {
        limbs += division->areas[p] >= LIMB_AREA * whole;
        short_area += box3_longest_side(boxes[p]) <= LONGEST_LIMB ? division->areas[p] : 0;
    }
    return limbs >= LEAST_LIMBS && short_area >= LEAST_SHORT_AREA * whole;
}

uint32_t *sn_file_part_labels(sn_job *job, const sn_surface *surface) {
    sn_mark mark = sn_scratch_mark(job);
    sn_division division = sn_divide_surface(job, surface, surface->parts, true);
    uint32_t *labels = divides_into_limbs(job, surface, &division) ? division.parts : NULL;
    SN_RELEASE_KEEPING(job, mark, labels);
    return labels;
}

/* The corners of a convex hull. */
typedef struct lump {
    vec3 *points;
    uint32_t count;
    float volume;
} lump;

static lump hull_of(sn_job *job, const vec3 *points, uint32_t count) {
    sn_mark mark = sn_scratch_mark(job);
    sn_hull hull = sn_convex_hull(job, points, count);
    bool *is_corner = SN_NEW(job, bool, count);
    lump made = {.points = SN_NEW(job, vec3, hull.triangle_count / 2 + 3)};
    for (size_t c = 0; c < 3 * (size_t)hull.triangle_count; c++) {
        uint32_t v = hull.triangles[c];
        if (!is_corner[v] && made.count < hull.triangle_count / 2 + 3)
            made.points[made.count++] = points[v];
        is_corner[v] = true;
        if (c % 3 == 0)
            made.volume += vec3_dot(vec3_sub(points[v], points[0]),
                                    sn_face_normal(points, &hull.triangles[c]));
    }
    SN_RELEASE_KEEPING(job, mark, made.points);
    made.volume /= 6;
    return made;
}

typedef struct merger {
    uint32_t count;
    float *areas;
    lump *lumps;
    uint32_t *hosts;
    box3 *borders;    /* for every pair of parts, as is the next */
    bool *is_refused; /* until one of the two changes */
} merger;

static merger begin_merging(sn_job *job, const sn_surface *surface, const sn_division *division) {
    uint32_t count = division->count;
    merger work = {count,
                   division->areas,
                   SN_NEW(job, lump, count),
                   SN_NEW(job, uint32_t, count),
                   SN_NEW(job, box3, (size_t)count * count),
                   SN_NEW(job, bool, (size_t)count *count)};
    uint32_t *marks = SN_NEW(job, uint32_t, surface->vertex_count);
    for (uint32_t p = 0; p < count; p++) {
        uint32_t point_count;
        const vec3 *points = sn_part_points(job, surface, division, p, marks, &point_count);
        work.lumps[p] = hull_of(job, points, point_count);
        work.hosts[p] = p;
    }
    for (uint32_t i = 0; i < count * count; i++)
        work.borders[i] = box3_empty();
    for (size_t i = 0; i < 2 * (size_t)division->contact_count; i++) {
        const sn_contact *contact = &division->contacts[i / 2];
        box3 *border = &work.borders[contact->parts[i % 2] * count + contact->parts[1 - i % 2]];
        *border = box3_include(*border, contact->point);
    }
    return work;
}

/* The smallest pair of which the first is a slice, so that the slices of a tail gather among
   themselves. False if there is none. */
static bool find_slice(const merger *work, uint32_t *slice, uint32_t *host) {
    float smallest = INFINITY;
    for (uint32_t a = 0; a < work->count; a++)
        for (uint32_t b = 0; work->hosts[a] == a && b < work->count; b++) {
            float width = box3_longest_side(work->borders[a * work->count + b]);
            if (b != a && work->hosts[b] == b && !work->is_refused[a * work->count + b] &&
                width > 0 && work->areas[a] < SLICE_AREA * sn_square(width) &&
                work->areas[a] + work->areas[b] < smallest) {
                smallest = work->areas[a] + work->areas[b];
                *slice = a;
                *host = b;
            }
        }
    return smallest < INFINITY;
}

static void try_merging(sn_job *job, const merger *work, uint32_t slice, uint32_t host) {
    uint32_t count = work->count;
    lump a = work->lumps[slice], b = work->lumps[host];
    vec3 *points = SN_NEW(job, vec3, a.count + b.count);
    memcpy(points, a.points, a.count * sizeof *points);
    memcpy(points + a.count, b.points, b.count * sizeof *points);
    lump both = hull_of(job, points, a.count + b.count);
    sn_free(job, points);
    if (both.volume >
        HOST_GROWTH * sn_max(a.volume, b.volume) + SLICE_GROWTH * sn_min(a.volume, b.volume)) {
        work->is_refused[slice * count + host] = work->is_refused[host * count + slice] = true;
        sn_free(job, both.points);
        return;
    }
    work->lumps[host] = both;
    work->areas[host] += work->areas[slice];
    for (uint32_t p = 0; p < count; p++) {
        work->borders[p * count + host] = work->borders[host * count + p] =
            box3_union(work->borders[host * count + p], work->borders[slice * count + p]);
        work->is_refused[p * count + host] = work->is_refused[host * count + p] = false;
        work->hosts[p] = work->hosts[p] == slice ? host : work->hosts[p];
    }
}

uint32_t *sn_labels_from_regions(sn_job *job, const sn_surface *surface, const uint16_t *regions) {
    uint32_t *labels = SN_NEW(job, uint32_t, surface->triangle_count);
    for (size_t t = 0; t < surface->triangle_count; t++) {
        const uint32_t *v = &surface->triangles[3 * t];
        labels[t] = regions[v[regions[v[1]] == regions[v[2]]]];
    }
    sn_mark mark = sn_scratch_mark(job);
    sn_division division = sn_divide_surface(job, surface, labels, false);
    merger work = begin_merging(job, surface, &division);
    for (uint32_t slice = 0, host = 0; find_slice(&work, &slice, &host);)
        try_merging(job, &work, slice, host);
    for (uint32_t t = 0; t < surface->triangle_count; t++)
        labels[t] = work.hosts[division.parts[t]];
    sn_release(job, mark);
    return labels;
}
