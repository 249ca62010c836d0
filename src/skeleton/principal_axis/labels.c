/* Where the parts come from: the file, or a segmentation. */
#include "skeleton/principal_axis/components.h"

/* A file's parts are limbs if there are this many of some size, and nearly all are short. */
enum { LEAST_LIMBS = 8 };
static const float LIMB_AREA = 0.01f, LONGEST_LIMB = 0.4f, LEAST_SHORT_AREA = 0.9f;

/* The square of a boundary's length over the area beside it. A tube with this is as long as its
   radius; anything shorter has no axis of its own. */
static const float SLICE_RATIO = 2 * SN_PI;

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

/* Merges the thinnest slice with the part that makes it one, and returns false if none is left.
   `lengths` holds those of the boundaries, for every pair of parts. */
static bool merge_slice(uint32_t count, float *lengths, float *areas, uint32_t *hosts) {
    uint32_t slice = SN_NONE, host = 0;
    float thinnest = SLICE_RATIO;
    for (uint32_t a = 0; a < count; a++)
        for (uint32_t b = 0; hosts[a] == a && b < count; b++)
            if (b != a && hosts[b] == b &&
                sn_square(lengths[a * count + b]) > thinnest * areas[a]) {
                thinnest = sn_square(lengths[a * count + b]) / areas[a];
                slice = a;
                host = b;
            }
    if (slice == SN_NONE)
        return false;
    areas[host] += areas[slice];
    for (uint32_t p = 0; p < count; p++) {
        lengths[p * count + host] = lengths[host * count + p] += lengths[slice * count + p];
        hosts[p] = hosts[p] == slice ? host : hosts[p];
    }
    return true;
}

uint32_t *sn_labels_from_regions(sn_job *job, const sn_surface *surface, const uint16_t *regions) {
    uint32_t *labels = SN_NEW(job, uint32_t, surface->triangle_count);
    for (size_t t = 0; t < surface->triangle_count; t++) {
        const uint32_t *v = &surface->triangles[3 * t];
        labels[t] = regions[v[regions[v[1]] == regions[v[2]]]];
    }
    sn_mark mark = sn_scratch_mark(job);
    sn_division division = sn_divide_surface(job, surface, labels, false);
    uint32_t count = division.count, *hosts = SN_NEW(job, uint32_t, count);
    for (uint32_t p = 0; p < count; p++)
        hosts[p] = p;
    float *lengths = SN_NEW(job, float, (size_t)count *count);
    for (uint32_t c = 0; c < division.contact_count; c++) {
        const uint32_t *parts = division.contacts[c].parts;
        lengths[parts[0] * count + parts[1]] += division.contacts[c].length;
        lengths[parts[1] * count + parts[0]] += division.contacts[c].length;
    }
    while (merge_slice(count, lengths, division.areas, hosts))
        continue;
    for (uint32_t t = 0; t < surface->triangle_count; t++)
        labels[t] = hosts[division.parts[t]];
    sn_release(job, mark);
    return labels;
}
