#include "skeleton/props.h"

#include "geometry/primitives.h"
#include "geometry/triangle_tree.h"

/* A prop is a shell that is long and thin, in the shape's size. So are a robot's limbs at times,
   but a body without those reads worse. */
static const float SHORTEST_PROP = 0.15f, THICKEST_PROP = 0.045f, LEAST_SLENDERNESS = 8;
static const float WRAPPED_DEPTH = 0.13f; /* of its length: a helmet is thin, but holds a head */
static const float LEAST_BODY = 0.3f;     /* of the area */

/* A plinth fills a side of the box: a slab far wider than the ankles on it. */
static const float HIGHEST_PLINTH = 0.25f, LEAST_PLINTH_AREA = 0.03f, PLINTH_OVERHANG = 3;

/* Costs of readings. */
static const float DOUBTFUL_COST = 3, CLEAR_GAIN = 2, TOLERATED_LOSS = 1.5f;

/* Whether three quarters of the shell have their far side within `thickest`, or none at all. */
static bool is_thin(sn_job *job, const sn_surface *surface, const uint32_t *corners, uint32_t count,
                    float thickest) {
    enum { RAYS = 32 };
    sn_mark mark = sn_scratch_mark(job);
    float area = 0, passed = 0;
    for (size_t t = 0; t < count; t++)
        area += sn_face_area(surface->positions, &corners[3 * t]);
    const sn_triangle_tree *tree = sn_triangle_tree_build(job, surface->positions, corners, count);
    int rays = 0, long_rays = 0;
    for (size_t t = 0; t < count; t++) {
        const uint32_t *face = &corners[3 * t];
        passed += sn_face_area(surface->positions, face);
        for (; rays < RAYS && passed > area * ((float)rays + 0.5f) / RAYS; rays++) {
            vec3 inward = vec3_negate(vec3_unit(sn_face_normal(surface->positions, face)));
            vec3 from = vec3_add_scaled(sn_face_centre(surface->positions, face), inward, 1e-4f);
            sn_hit hit = sn_cast_ray(tree, from, inward, INFINITY, NULL);
            long_rays += hit.triangle != SN_NONE && hit.distance > thickest;
        }
    }
    sn_release(job, mark);
    return 4 * long_rays <= RAYS;
}

static bool is_prop_shell(sn_job *job, const sn_shape *shape, const uint32_t *corners,
                          uint32_t count) {
    box3 box = sn_faces_box(shape->surface->positions, corners, count);
    float length = vec3_length(box3_size(box));
    return count > 0 && length > SHORTEST_PROP &&
           sn_solid_radius(&shape->solid, box3_centre(box)) < WRAPPED_DEPTH * length &&
           is_thin(job, shape->surface, corners, count,
                   sn_min(THICKEST_PROP, length / LEAST_SLENDERNESS));
}

static void mark_thin_shells(sn_job *job, const sn_shape *shape, bool *is_prop) {
    const sn_surface *surface = shape->surface;
    uint32_t *shells = SN_NEW(job, uint32_t, surface->triangle_count);
    for (uint32_t t = 0; t < surface->triangle_count; t++)
        shells[t] = sn_triangle_shell(surface, t);
    sn_groups groups = sn_group_by(job, shells, surface->triangle_count, surface->shell_count);
    uint32_t *corners = SN_NEW(job, uint32_t, 3 * (size_t)surface->triangle_count); /* by shell */
    for (size_t c = 0; c < 3 * (size_t)surface->triangle_count; c++)
        corners[c] = surface->triangles[3 * (size_t)groups.items[c / 3] + c % 3];
    for (uint32_t shell = 0; shell < surface->shell_count; shell++) {
        uint32_t first = groups.first[shell], end = groups.first[shell + 1];
        if (is_prop_shell(job, shape, &corners[3 * (size_t)first], end - first))
            for (uint32_t i = first; i < end; i++)
                is_prop[groups.items[i]] = true;
    }
}

typedef struct plinth {
    vec3 up;
    float top, area; /* `top` is a height along `up` */
} plinth;

static plinth plinth_under(sn_job *job, const sn_shape *shape, vec3 up) {
    enum { GAP = 2, ANKLES = 3 }; /* in cells: the rounded edge, and the stretch above it */
    const sn_solid *solid = &shape->solid;
    float step = solid->grid.step;
    float floor = sn_min(vec3_dot(shape->box.low, up), vec3_dot(shape->box.high, up));
    int highest = (int)(HIGHEST_PLINTH * fabsf(vec3_dot(box3_size(shape->box), up)) / step);
    int levels = highest + GAP + ANKLES;
    float *areas = SN_NEW(job, float, levels);
    for (uint32_t v = 1; v < solid->end; v++) {
        int level = sn_max_int((int)((vec3_dot(sn_solid_centre(solid, v), up) - floor) / step), 0);
        if (level < levels)
            areas[level] += step * step;
    }
    plinth found = {.up = up};
    for (int level = 0; level < highest; level++) {
        float above = 0;
        for (int i = 0; i < ANKLES; i++)
            above = sn_max(above, areas[level + GAP + i]);
        if (areas[level] > sn_max(LEAST_PLINTH_AREA, PLINTH_OVERHANG * above))
            found = (plinth){up, floor + (float)(level + 1) * step, areas[level]};
    }
    return found;
}

static void mark_plinth(sn_job *job, const sn_shape *shape, bool *is_prop) {
    plinth widest = {0};
    for (int side = 0; side < 6; side++) {
        plinth found =
            plinth_under(job, shape, vec3_scale(vec3_axis(side / 2), side % 2 ? -1.f : 1.f));
        widest = found.area > widest.area ? found : widest;
    }
    const sn_surface *surface = shape->surface;
    for (size_t t = 0; widest.area > 0 && t < surface->triangle_count; t++) {
        float top = -FLT_MAX;
        for (size_t c = 0; c < 3; c++)
            top =
                sn_max(top, vec3_dot(surface->positions[surface->triangles[3 * t + c]], widest.up));
        is_prop[t] |= top < widest.top;
    }
}

/* A copy of the surface that keeps all its vertices. NULL if that would be all of it, or scraps. */
static const sn_surface *without_props(sn_job *job, const sn_surface *surface,
                                       const bool *is_prop) {
    sn_surface *bare = SN_CLONE(job, sn_surface, surface, 1);
    bare->triangles = SN_NEW(job, uint32_t, 3 * (size_t)surface->triangle_count);
    bare->triangle_count = 0;
    float area = 0;
    for (size_t t = 0; t < surface->triangle_count; t++) {
        if (is_prop[t])
            continue;
        for (size_t c = 0; c < 3; c++)
            bare->triangles[3 * (size_t)bare->triangle_count + c] = surface->triangles[3 * t + c];
        bare->triangle_count++;
        area += sn_face_area(surface->positions, &surface->triangles[3 * t]);
    }
    return bare->triangle_count < surface->triangle_count &&
                   area > LEAST_BODY * sn_square(surface->span)
               ? bare
               : NULL;
}

/* Whether a limb of the reading ends in something that the bare shape lacks. */
static bool strays(const sn_reading *reading, const sn_shape *bare) {
    const sn_limb *limbs[] = {reading->rear[0], reading->rear[1], reading->front[0],
                              reading->front[1]};
    for (size_t i = 0; i < SN_COUNT(limbs); i++) {
        const sn_path *path = &limbs[i]->path;
        int outside = 0;
        for (int n = sn_path_index(path, 0.7f * path->length); n < path->count; n++)
            outside += !sn_solid_voxel_at(&bare->solid, sn_path_node(path, n)->position);
        if (outside > 2 + path->count / 10)
            return true;
    }
    return false;
}

sn_recognition sn_recognise_under_props(sn_job *job, const sn_recognition *dressed,
                                        sinew_body wanted, int resolution) {
    const sn_shape *shape = dressed->shape;
    bool *is_prop = SN_NEW(job, bool, shape->surface->triangle_count);
    if (shape->surface->shell_count > 1)
        mark_thin_shells(job, shape, is_prop);
    if (dressed->reading.cost > DOUBTFUL_COST)
        mark_plinth(job, shape, is_prop);
    const sn_surface *surface = without_props(job, shape->surface, is_prop);
    if (!surface)
        return *dressed;

    sn_shape built = sn_shape_build(job, surface, resolution);
    built.marker_count = shape->marker_count;
    built.markers = shape->markers;
    bool has_strayed = dressed->body != SINEW_BODY_FREE && strays(&dressed->reading, &built);
    if (!has_strayed && dressed->reading.cost < DOUBTFUL_COST)
        return *dressed;
    sn_recognition bare = sn_recognise_body(job, SN_CLONE(job, sn_shape, &built, 1), NULL, wanted);
    float gain = dressed->reading.cost - bare.reading.cost;
    if (bare.body == SINEW_BODY_FREE || gain < (has_strayed ? -TOLERATED_LOSS : CLEAR_GAIN))
        return *dressed;
    if (bare.body != dressed->body || !sn_reads_alike(&bare.reading, &dressed->reading))
        return bare;
    bare.branches = dressed->branches; /* wings and tails are thin too */
    return has_strayed ? bare : *dressed;
}
