/* Ties each vertex of the figure to the surface. From its home it walks over the triangles and
   cannot leave them, so it never crosses to the next finger, however near that is. */
#include "geometry/surface_draft.h"

#include "base/parallel.h"
#include "geometry/eigen.h"

/* How many triangles or fans a vertex may walk through, from its home to the nearest point. */
enum { MOST_STEPS = 12 };
/* In the draft's units, which are about a span. */
static const float FARTHEST = 16;

/* Gives a point's shares of a triangle's second and third corners, and its height, as dot products.
 */
typedef struct face_frame {
    vec3 origin, to_second, to_third, normal;
} face_frame;

typedef struct anchoring {
    const sn_draft *draft;
    bool simplified;
    sn_groups corners; /* these three only if simplified */
    const uint32_t *rings;
    face_frame *frames;
    const sn_triangle_tree *tree; /* only if some vertex has no home */
    vec3 middle;
    sn_anchor *anchors;
} anchoring;

static face_frame *make_frames(sn_job *job, const sn_draft *draft) {
    face_frame *frames = SN_NEW(job, face_frame, draft->triangle_count);
    for (size_t t = 0; t < draft->triangle_count; t++) {
        const uint32_t *v = &draft->triangles[3 * t];
        vec3 a = draft->positions[v[0]], normal = sn_face_normal(draft->positions, v);
        vec3 inverse = vec3_scale(normal, 1 / (vec3_dot(normal, normal) + FLT_MIN));
        frames[t] = (face_frame){a, vec3_cross(vec3_sub(draft->positions[v[2]], a), inverse),
                                 vec3_cross(inverse, vec3_sub(draft->positions[v[1]], a)),
                                 vec3_unit(normal)};
    }
    return frames;
}

/* The quick way, which serves most vertices: steps from triangle to triangle until one lies right
   under the point. False at a ridge or a border, or if that one is further off than the home. */
static bool walk_underneath(const anchoring *a, uint32_t home, vec3 point, sn_anchor *anchor) {
    uint32_t t = a->corners.items[a->corners.first[home]] / 3, entered = SN_NONE;
    for (int step = 0; step < MOST_STEPS; step++) {
        const face_frame *frame = &a->frames[t];
        vec3 offset = vec3_sub(point, frame->origin);
        float second = vec3_dot(offset, frame->to_second),
              third = vec3_dot(offset, frame->to_third);
        float first = 1 - second - third;
        if (sn_min(first, sn_min(second, third)) >= 0) {
            const uint32_t *v = &a->draft->triangles[3 * (size_t)t];
            *anchor = (sn_anchor){{v[0], v[1], v[2]}, {first, second, third}};
            return first < 1 && sn_square(vec3_dot(offset, frame->normal)) <
                                    vec3_distance_squared(point, a->draft->positions[home]) / 4;
        }
        uint32_t side =
            3 * t + (first < sn_min(second, third)) + 2 * (second <= sn_min(first, third));
        uint32_t twin = sn_twin_side(a->rings, side);
        if (side == entered || twin == SN_NONE)
            return false;
        entered = twin;
        t = entered / 3;
    }
    return false;
}

/* The sure way: from fan to fan, for as long as that leads nearer. */
static sn_anchor walk_to_nearest(const anchoring *a, uint32_t home, vec3 point) {
    const sn_draft *draft = a->draft;
    sn_anchor best = {{home, home, home}, {1, 0, 0}};
    float least = vec3_distance_squared(point, draft->positions[home]);
    for (int step = 0; step < MOST_STEPS && least > 0; step++) {
        for (uint32_t i = a->corners.first[home]; i < a->corners.first[home + 1]; i++) {
            uint32_t corner = a->corners.items[i];
            sn_anchor anchor = {.vertices = {home, draft->triangles[sn_next_corner(corner)],
                                             draft->triangles[sn_previous_corner(corner)]}};
            vec3 nearest = sn_nearest_on_triangle(
                point, draft->positions[home], draft->positions[anchor.vertices[1]],
                draft->positions[anchor.vertices[2]], anchor.shares);
            if (vec3_distance_squared(point, nearest) < least) {
                least = vec3_distance_squared(point, nearest);
                best = anchor;
            }
        }
        if (best.vertices[0] != home || best.shares[0] > 0)
            break;
        home = best.vertices[best.shares[1] >= best.shares[2] ? 1 : 2];
    }
    return best;
}

/* From very far off, all triangles are about equally close, and the search would try each. */
static sn_anchor anchor_to_closest(const anchoring *a, vec3 point) {
    if (vec3_distance(point, a->middle) > FARTHEST)
        point = vec3_add_scaled(a->middle, vec3_direction(a->middle, point), FARTHEST);
    sn_hit hit = sn_first_closest_point(a->tree, point, INFINITY, NULL);
    const uint32_t *v = &a->draft->triangles[3 * (size_t)hit.triangle];
    return (sn_anchor){{v[0], v[1], v[2]}, {hit.shares[0], hit.shares[1], hit.shares[2]}};
}

static void anchor_range(sn_job *worker, void *shared, size_t begin, size_t end) {
    (void)worker;
    const anchoring *a = shared;
    for (size_t v = begin; v < end; v++) {
        uint32_t home = a->draft->homes[v];
        vec3 point = sn_draft_from_model(a->draft, a->draft->figure->positions[v]);
        if (home == SN_NONE)
            a->anchors[v] = anchor_to_closest(a, point);
        else if (!a->simplified)
            a->anchors[v] = (sn_anchor){{home, home, home}, {1, 0, 0}};
        else if (!walk_underneath(a, home, point, &a->anchors[v]))
            a->anchors[v] = walk_to_nearest(a, home, point);
    }
}

sn_anchor *sn_anchor_figure(sn_job *job, const sn_draft *draft, bool simplified) {
    uint32_t count = draft->figure->vertex_count;
    anchoring a = {
        .draft = draft, .simplified = simplified, .anchors = SN_NEW(job, sn_anchor, count)};
    sn_mark mark = sn_scratch_mark(job);
    if (simplified) {
        a.rings = sn_side_rings(job, draft->vertex_count, draft->triangles, draft->triangle_count);
        a.frames = make_frames(job, draft);
        a.corners = sn_group_by(job, draft->triangles, 3 * (size_t)draft->triangle_count,
                                draft->vertex_count);
    }
    for (uint32_t v = 0; v < count && !a.tree; v++)
        if (draft->homes[v] == SN_NONE)
            a.tree = sn_triangle_tree_build(job, draft->positions, draft->triangles,
                                            draft->triangle_count);
    sn_principal_axes(draft->positions, NULL, draft->vertex_count, &a.middle);
    sn_parallel_for(job, count, 16384, anchor_range, &a);
    sn_release(job, mark);
    return a.anchors;
}
