/*
 * Removes the triangles that are no part of the shape: copies, and the strays that Madaras
 * describes in Extraction of skinning data by mesh contraction with Collada 1.5 support.
 */
#include "geometry/surface_draft.h"

#include "geometry/union_find.h"

/* Solids that share more faces than this are halves of one body. */
enum { LARGEST_WALL = 12 };
/* In triangles. */
enum { LARGEST_STRAY = 4 };
/* A needle's height, as a share of its length; and that of a triangle that is only a line. */
static const float NEEDLE = 0.05f, LINE = 1e-4f;

/* Of the triangles on the same three vertices, the first that faces each way counts. */
typedef enum face_kind { SINGLE, FRONT, BACK, COPY } face_kind;

/* For one edge and one opposite vertex. */
typedef struct first_faces {
    uint32_t ring; /* one more than the edge's last side, while the rest holds */
    uint32_t front;
} first_faces;

static bool classify_faces(sn_job *job, sn_draft *draft, uint8_t *kinds) {
    const uint32_t *rings = draft->rings, *triangles = draft->triangles;
    first_faces *seen = SN_NEW(job, first_faces, draft->vertex_count);
    bool any = false;
    for (uint32_t last = 0; last < 3 * draft->triangle_count; last++)
        for (uint32_t side = last; rings[last] < last;) {
            side = rings[side];
            first_faces *first = &seen[triangles[sn_previous_corner(side)]];
            if (first->ring != last + 1) {
                *first = (first_faces){last + 1, side};
            } else if (kinds[side / 3] == SINGLE) {
                bool is_back =
                    triangles[side] != triangles[first->front] && kinds[first->front / 3] == SINGLE;
                kinds[side / 3] = is_back ? BACK : COPY;
                if (is_back)
                    kinds[first->front / 3] = FRONT;
                any = true;
            }
            if (side == last)
                break;
        }
    sn_free(job, seen);
    return any;
}

/* A connected stretch of two-sided faces. Between two solids it is a wall: each of its edges has
   four faces, and at its rim two of them are the solids' own. */
typedef struct sheet {
    uint32_t size;
    bool has_rim, is_loose;
} sheet;

static bool is_two_sided(uint8_t kind) { return kind == FRONT || kind == BACK; }

static sheet *measure_sheets(sn_job *job, const sn_draft *draft, const uint8_t *kinds,
                             sn_sets *sets) {
    const uint32_t *rings = draft->rings;
    sheet *sheets = SN_NEW(job, sheet, draft->triangle_count);
    for (uint32_t last = 0; last < 3 * draft->triangle_count; last++) {
        uint32_t counts[COPY + 1] = {0}, member = SN_NONE, side = last;
        while (rings[last] < last) {
            side = rings[side];
            counts[kinds[side / 3]]++;
            if (is_two_sided(kinds[side / 3])) {
                member = member == SN_NONE ? side / 3 : member;
                sn_sets_unite(sets, member, side / 3);
            }
            if (side == last)
                break;
        }
        if (member != SN_NONE) {
            sheets[member].has_rim |= counts[SINGLE] > 0;
            sheets[member].is_loose |= counts[SINGLE] + counts[FRONT] + counts[BACK] != 4;
        }
    }
    for (uint32_t t = 0; t < draft->triangle_count; t++) {
        sheet *whole = &sheets[sn_sets_find(sets, t)];
        whole->size += kinds[t] == FRONT;
        whole->has_rim |= sheets[t].has_rim;
        whole->is_loose |= sheets[t].is_loose;
    }
    return sheets;
}

bool sn_drop_duplicates(sn_job *job, sn_draft *draft, bool keep_walls) {
    sn_draft_rings(job, draft);
    sn_mark mark = sn_scratch_mark(job);
    uint8_t *kinds = SN_NEW(job, uint8_t, draft->triangle_count);
    bool has_walls = false;
    if (classify_faces(job, draft, kinds)) {
        sn_sets sets = sn_sets_create(job, draft->triangle_count);
        const sheet *sheets = measure_sheets(job, draft, kinds, &sets);
        bool *dropped = SN_NEW(job, bool, draft->triangle_count);
        for (uint32_t t = 0; t < draft->triangle_count; t++) {
            sheet own = sheets[sn_sets_find(&sets, t)];
            bool is_wall = keep_walls && own.has_rim && !own.is_loose && own.size <= LARGEST_WALL;
            dropped[t] = kinds[t] == COPY || (kinds[t] == BACK && !is_wall);
            has_walls |= is_wall;
        }
        sn_draft_drop(job, draft, dropped);
    }
    sn_release(job, mark);
    return has_walls;
}

/* A small patch with a free edge is a stray if each triangle only spans what is there without it:
   all its corners rest on larger patches, or it is a needle whose two ends do, or a mere line. */
static bool only_spans(const sn_draft *draft, const uint32_t *v, const bool *is_held) {
    int longest = 0;
    float lengths[3];
    for (int k = 0; k < 3; k++) {
        lengths[k] = vec3_distance(draft->positions[v[k]], draft->positions[v[(k + 1) % 3]]);
        longest = lengths[k] > lengths[longest] ? k : longest;
    }
    float slimness = 2 * sn_face_area(draft->positions, v) / sn_square(lengths[longest]);
    int held = is_held[v[0]] + is_held[v[1]] + is_held[v[2]];
    bool has_held_ends = false;
    for (int k = 0; k < 3; k++)
        has_held_ends |=
            is_held[v[k]] && is_held[v[(k + 1) % 3]] && lengths[k] > lengths[longest] / 2;
    return held == 3 || (has_held_ends && slimness < NEEDLE) || slimness < LINE;
}

typedef struct patch_facts {
    uint32_t size;
    bool has_border, is_needed;
} patch_facts;

void sn_cut_strays(sn_job *job, sn_draft *draft) {
    if (!sn_draft_has_border(job, draft))
        return;
    const uint32_t *rings = draft->rings;
    sn_mark mark = sn_scratch_mark(job);
    sn_patches patches = sn_draft_patches(job, draft);
    patch_facts *facts = SN_NEW(job, patch_facts, patches.count);
    for (uint32_t side = 0; side < 3 * draft->triangle_count; side++) {
        facts[patches.of_triangle[side / 3]].size += side % 3 == 0;
        facts[patches.of_triangle[side / 3]].has_border |= rings[side] == side;
    }
    bool *is_held = SN_NEW(job, bool, draft->vertex_count);
    for (uint32_t c = 0; c < 3 * draft->triangle_count; c++)
        is_held[draft->triangles[c]] |= facts[patches.of_triangle[c / 3]].size > LARGEST_STRAY;
    for (size_t t = 0; t < draft->triangle_count; t++) {
        patch_facts *patch = &facts[patches.of_triangle[t]];
        patch->is_needed |= patch->size > LARGEST_STRAY || !patch->has_border ||
                            !only_spans(draft, &draft->triangles[3 * t], is_held);
    }
    bool *dropped = SN_NEW(job, bool, draft->triangle_count);
    for (size_t t = 0; t < draft->triangle_count; t++)
        dropped[t] = !facts[patches.of_triangle[t]].is_needed;
    sn_draft_drop(job, draft, dropped);
    sn_release(job, mark);
}
