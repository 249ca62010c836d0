#include "skin/mirror.h"

#include "base/parallel.h"
#include "geometry/primitives.h"

enum { VERTICES_A_TASK = 512, MOST_PLANES = 32 };

/* How far a joint, and the surface, may lie from a mirror image, as shares of the size. */
static const float JOINT_TOLERANCE = 0.004f;
static const float SURFACE_TOLERANCE = 0.003f;
/* The share of the bones that need a partner. */
static const float PAIRED_SHARE = 0.8f;
/* Where bones without one have this much weight, the two sides are left as they are. */
static const float MOST_UNPAIRED = 0.2f;
/* So they are where less than this much of their weight agrees: the image of a thumb may lie on
   the thigh that the other thumb rests on. */
static const float LEAST_AGREEMENT = 0.3f;

typedef struct mirror {
    vec3 point, normal;
    int *partners; /* one a bone: itself on the plane; -1 if it has none */
    int paired;    /* bones with a partner */
} mirror;

static vec3 turn_over(const mirror *plane, vec3 direction) {
    return vec3_add_scaled(direction, plane->normal, -2 * vec3_dot(direction, plane->normal));
}

static vec3 reflect(const mirror *plane, vec3 point) {
    return vec3_add(plane->point, turn_over(plane, vec3_sub(point, plane->point)));
}

/* Tails may be guesses, so they only choose among bones with the same head. */
static int nearest_image(const sn_binding *binding, const mirror *plane, int bone) {
    const sn_bone *own = &binding->bones[bone];
    vec3 head = reflect(plane, own->head), tail = reflect(plane, own->tail);
    float tolerance = JOINT_TOLERANCE * binding->size;
    float least = vec3_distance(head, tail) / 2 + tolerance;
    int nearest = -1;
    for (int b = 0; b < binding->bone_count; b++) {
        const sn_bone *other = &binding->bones[b];
        if (vec3_distance_squared(head, other->head) > sn_square(tolerance))
            continue;
        float gap = vec3_distance(head, other->head) + vec3_distance(tail, other->tail);
        if (gap < least && other->softness == own->softness) {
            least = gap;
            nearest = b;
        }
    }
    return nearest;
}

static mirror mirror_between(sn_job *job, const sn_binding *binding, vec3 a, vec3 b) {
    mirror plane = {vec3_lerp(a, b, 0.5f), vec3_direction(a, b),
                    SN_NEW(job, int, binding->bone_count), 0};
    for (int bone = 0; bone < binding->bone_count; bone++)
        plane.partners[bone] = nearest_image(binding, &plane, bone);
    for (int bone = 0; bone < binding->bone_count; bone++) {
        int partner = plane.partners[bone];
        if (partner >= 0 && plane.partners[partner] == bone)
            plane.paired++;
        else
            plane.partners[bone] = -1;
    }
    return plane;
}

/* Tries the planes between siblings that lie equally far from their parent. */
static mirror find_mirror(sn_job *job, const sn_binding *binding) {
    const sn_bone *bones = binding->bones;
    float tolerance = JOINT_TOLERANCE * binding->size;
    mirror best = {0};
    for (int a = 0, tried = 0; a < binding->bone_count; a++)
        for (int b = 0; b < a && bones[a].parent >= 0; b++) {
            if (bones[b].parent != bones[a].parent)
                continue;
            vec3 fork = bones[bones[a].parent].head, left = bones[a].head, right = bones[b].head;
            if (vec3_distance(left, right) < 2 * tolerance ||
                fabsf(vec3_distance(fork, left) - vec3_distance(fork, right)) > tolerance)
                continue;
            mirror plane = mirror_between(job, binding, left, right);
            if (plane.paired > best.paired)
                best = plane;
            if (best.paired == binding->bone_count || ++tried == MOST_PLANES)
                return best;
        }
    return best;
}

typedef struct mirroring {
    const sn_binding *binding;
    const uint32_t *levels;
    mirror plane;
    const sn_blend *before;
    sn_blend *after;
} mirroring;

static float unpaired_share(const mirror *plane, const sn_blend *blend) {
    float share = 0;
    for (int i = 0; sn_blend_has_slot(blend, i); i++)
        share += plane->partners[blend->bones[i]] < 0 ? blend->values[i] : 0;
    return share;
}

typedef struct looking_glass {
    const mirroring *work;
    uint32_t level;
    vec3 normal; /* of the image */
} looking_glass;

/* Where two thighs touch, each lies on its own image, but faces the other way. */
static bool could_be_image(const void *user, uint32_t triangle) {
    const looking_glass *glass = user;
    const sn_surface *surface = glass->work->binding->surface;
    return glass->work->levels[sn_triangle_shell(surface, triangle)] == glass->level &&
           vec3_dot(sn_face_normal(surface->positions, &surface->triangles[3 * (size_t)triangle]),
                    glass->normal) > 0;
}

static float agreement(const mirror *plane, const sn_blend *own, const sn_blend *image) {
    float shared = 0;
    for (int i = 0; sn_blend_has_slot(image, i); i++)
        shared += sn_min(image->values[i], sn_blend_value(own, plane->partners[image->bones[i]]));
    return shared;
}

static void mirror_vertex(const mirroring *work, size_t v) {
    const sn_surface *surface = work->binding->surface;
    float tolerance = SURFACE_TOLERANCE * work->binding->size;
    looking_glass glass = {work, work->levels[surface->shells[v]],
                           turn_over(&work->plane, surface->normals[v])};
    sn_hit hit =
        sn_first_closest_point(work->binding->tree, reflect(&work->plane, surface->positions[v]),
                               tolerance, &(sn_filter){could_be_image, &glass});
    if (hit.triangle == SN_NONE)
        return;
    sn_blend image = {0};
    sn_mix_at_hit(surface, work->before, &hit, 1, &image);
    float unpaired =
        unpaired_share(&work->plane, &image) + unpaired_share(&work->plane, &work->before[v]);
    float trust = (1 - sn_smoothstep(tolerance / 2, tolerance, hit.distance)) *
                  (1 - sn_smoothstep(0, MOST_UNPAIRED, unpaired)) *
                  sn_smoothstep(LEAST_AGREEMENT, 2 * LEAST_AGREEMENT,
                                agreement(&work->plane, &work->before[v], &image));
    for (int i = 0; sn_blend_has_slot(&image, i); i++)
        if (work->plane.partners[image.bones[i]] >= 0)
            sn_blend_add(&work->after[v], work->plane.partners[image.bones[i]],
                         trust * image.values[i]);
    sn_blend_normalise(&work->after[v]);
}

static void mirror_range(sn_job *worker, void *shared, size_t begin, size_t end) {
    (void)worker;
    for (size_t v = begin; v < end; v++)
        mirror_vertex(shared, v);
}

void sn_mirror_weights(sn_job *job, const sn_binding *binding, const uint32_t *levels,
                       sn_blend *blends) {
    sn_mark mark = sn_scratch_mark(job);
    uint32_t count = binding->surface->vertex_count;
    mirror plane = find_mirror(job, binding);
    if ((float)plane.paired >= PAIRED_SHARE * (float)binding->bone_count)
        sn_parallel_for(
            job, count, VERTICES_A_TASK, mirror_range,
            &(mirroring){binding, levels, plane, SN_CLONE(job, sn_blend, blends, count), blends});
    sn_release(job, mark);
}
