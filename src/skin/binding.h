/* What every segmentation and weighting works from: the surface, and bones in its space. */
#ifndef SN_SKIN_BINDING_H
#define SN_SKIN_BINDING_H

#include "geometry/surface.h"
#include "geometry/triangle_tree.h"
#include "skin/blend.h"
#include <sinew/bind.h>

/* The softness at which a blend is as wide as the limb's diameter. */
#define SN_USUAL_SOFTNESS 0.5f

/* A joint that gets weight, and the stretch of the body that it moves. */
typedef struct sn_bone {
    int joint;  /* in the skeleton */
    int parent; /* the bone that it continues, or -1; not always the skeleton's, nor an earlier one
                 */
    vec3 head, tail;
    float radius;   /* of the body around it; 0 if it lies outside */
    float softness; /* at its head */
    bool is_leaf;
    bool must_move; /* its maker placed it in the body and meant it to deform */
} sn_bone;

typedef struct sn_binding {
    const sn_surface *surface;
    const sn_triangle_tree *tree;
    const float *lengths; /* of the surface's joined graph */
    float size;           /* about the longest side, but the same however the surface is turned */

    const sinew_bind_options *options;
    int bone_count;
    sn_bone *bones;
} sn_binding;

/* Without bones. */
sn_binding sn_binding_create(sn_job *job, const sn_surface *surface,
                             const sinew_bind_options *options);

static inline uint32_t sn_triangle_shell(const sn_surface *surface, uint32_t triangle) {
    return surface->shells[surface->triangles[3 * (size_t)triangle]];
}

static inline vec3 sn_bone_nearest(const sn_bone *bone, vec3 point) {
    return sn_nearest_on_segment(point, bone->head, bone->tail);
}

static inline float sn_bone_distance(const sn_bone *bone, vec3 point) {
    return vec3_distance(point, sn_bone_nearest(bone, point));
}

static inline vec3 sn_bone_direction(const sn_bone *bone) {
    return vec3_direction(bone->head, bone->tail);
}

static inline vec3 sn_bone_middle(const sn_bone *bone) {
    return vec3_lerp(bone->head, bone->tail, 0.5f);
}

/* The steps along the hierarchy from one bone to the other, or `most` + 1 if there are more. */
int sn_bone_steps(const sn_binding *binding, int a, int b, int most);

/* How far a ray runs until it has left every shell that it starts in; 0 if it starts in none. */
float sn_depth_along(const sn_binding *binding, vec3 point, vec3 direction);

/* The usual depth around a point, at right angles to the unit vectors `axis`, starting from
   `across`; 0 if the point is not enclosed. */
float sn_depth_around(const sn_binding *binding, vec3 point, vec3 axis, vec3 across);

/* The blend at a point of one of the surface's triangles, times `share`, is added to `sum`. */
void sn_mix_at_hit(const sn_surface *surface, const sn_blend *blends, const sn_hit *hit,
                   float share, sn_blend *sum);

#endif
