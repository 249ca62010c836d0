/* What every segmentation and weighting works from: the surface, and bones in its space. */
#ifndef SN_SKIN_BINDING_H
#define SN_SKIN_BINDING_H

#include "geometry/surface.h"
#include "geometry/triangle_tree.h"
#include "skin/blend.h"
#include <sinew/bind.h>

/* The softness at which a blend is as wide as the limb's diameter. */
#define SN_USUAL_SOFTNESS 0.5f

enum { SN_MOST_HOMES = 8, SN_BONE_STRETCHES = 5 };

/* A shell that a bone runs through; or along, where it is in none. */
typedef struct sn_home {
    uint32_t shell;
    float share;                       /* of the bone's length */
    bool is_beside[SN_BONE_STRETCHES]; /* for each stretch of the bone: outside the shell there */
} sn_home;

/* A joint that gets weight, and the stretch of the body that it moves. */
typedef struct sn_bone {
    int joint;   /* in the skeleton */
    int parent;  /* the bone that it continues, or -1; not always the skeleton's, nor earlier */
    int skull;   /* the head's bone, for that itself and for all that hangs on it; otherwise -1 */
    int carries; /* for a neck, the head's bone; otherwise -1 */
    vec3 head, tail;
    float radius;   /* of the body where it is thickest; 0 if the bone lies outside */
    float softness; /* at its head */
    int home_count;
    sn_home homes[SN_MOST_HOMES];
    bool is_leaf;
    bool is_finger, is_of_hand; /* as far as names tell; a hand includes its fingers */
    bool is_branch;             /* starts away from its parent's tail, as a thigh or an ear does */
    bool is_facial;             /* one of many small joints that shape a face */
    bool must_move;             /* its maker placed it in the body and meant it to deform */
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

/* NULL if the shell is no home of the bone. */
static inline const sn_home *sn_bone_home(const sn_bone *bone, uint32_t shell) {
    for (int i = 0; i < bone->home_count; i++)
        if (bone->homes[i].shell == shell)
            return &bone->homes[i];
    return NULL;
}

static inline bool sn_is_skull(const sn_binding *binding, int bone) {
    return binding->bones[bone].skull == bone;
}

/* Whether `bone` is `ancestor`, or at most `depth` steps below it. */
bool sn_bone_lies_below(const sn_binding *binding, int bone, int ancestor, int depth);

/* The steps along the hierarchy from one bone to the other, or `most` + 1 if there are more. */
int sn_bone_steps(const sn_binding *binding, int a, int b, int most);

/* The blend at a point of one of the surface's triangles, times `share`, is added to `sum`. */
void sn_mix_at_hit(const sn_surface *surface, const sn_blend *blends, const sn_hit *hit,
                   float share, sn_blend *sum);

#endif
