#include "skin/enclosure.h"

enum { MOST_CROSSINGS = 12, SPOKES = 8, LEAST_SPOKES = 6 };

/* A ray moves on by this share of the size after each crossing. */
static const float CROSSING_STEP = 1e-5f;

typedef struct shell_exit {
    uint32_t shell;
    float distance;
} shell_exit;

/* The shells that a ray leaves without having entered them. Returns their count. */
static int find_exits(const sn_binding *binding, vec3 point, vec3 direction, shell_exit *exits) {
    uint32_t met[MOST_CROSSINGS];
    float travelled = 0;
    int count = 0;
    for (int crossing = 0; crossing < MOST_CROSSINGS; crossing++) {
        sn_hit hit = sn_cast_ray(binding->tree, vec3_add_scaled(point, direction, travelled),
                                 direction, INFINITY, NULL);
        if (hit.triangle == SN_NONE)
            break;
        met[crossing] = sn_triangle_shell(binding->surface, hit.triangle);
        int first = 0;
        while (met[first] != met[crossing])
            first++;
        /* A wall with two faces, as a bracer has, is entered and then left. */
        if (first == crossing && hit.from_behind)
            exits[count++] = (shell_exit){met[crossing], travelled + hit.distance};
        travelled += hit.distance + CROSSING_STEP * binding->size;
    }
    return count;
}

sn_enclosure sn_enclosure_around(const sn_binding *binding, vec3 point, vec3 axis, vec3 across) {
    shell_exit exits[SPOKES * MOST_CROSSINGS];
    int count = 0;
    for (int spoke = 0; spoke < SPOKES; spoke++) {
        /* Off the frame's axes, which in a built mesh run along edges. */
        float angle = 2 * SN_PI * ((float)spoke + 0.5f) / SPOKES;
        count +=
            find_exits(binding, point, quat_rotate(quat_about(axis, angle), across), exits + count);
    }
    sn_enclosure enclosure = {0};
    for (int i = 0; i < count && enclosure.count < SN_MOST_HOMES; i++) {
        int so_far = 0, spokes = 0;
        float inverses = 0; /* a harmonic mean, since a spoke may run down a limb */
        for (int other = 0; other < count; other++)
            if (exits[other].shell == exits[i].shell) {
                so_far += other <= i;
                spokes++;
                inverses += 1 / exits[other].distance;
            }
        if (so_far != LEAST_SPOKES)
            continue;
        float radius = (float)spokes / inverses;
        enclosure.radius = enclosure.count ? sn_min(enclosure.radius, radius) : radius;
        enclosure.shells[enclosure.count++] = exits[i].shell;
    }
    return enclosure;
}

sn_enclosure sn_enclosure_at(const sn_binding *binding, vec3 point, affine frame) {
    sn_enclosure enclosure = sn_enclosure_around(binding, point, frame.y, frame.x);
    if (enclosure.count == 0)
        enclosure = sn_enclosure_around(binding, point, frame.x, frame.z);
    return enclosure.count ? enclosure : sn_enclosure_around(binding, point, frame.z, frame.y);
}

float sn_depth_along(const sn_binding *binding, const sn_enclosure *enclosure, vec3 point,
                     vec3 direction) {
    shell_exit exits[MOST_CROSSINGS];
    for (int i = find_exits(binding, point, direction, exits) - 1; i >= 0; i--)
        for (int k = 0; k < enclosure->count; k++)
            if (enclosure->shells[k] == exits[i].shell)
                return exits[i].distance;
    return 0;
}

static void add_home(sn_bone *bone, uint32_t shell, int stretch, bool is_beside) {
    int slot = 0;
    while (slot < bone->home_count && bone->homes[slot].shell != shell)
        slot++;
    if (slot == SN_MOST_HOMES)
        return;
    bone->home_count = sn_max_int(bone->home_count, slot + 1);
    bone->homes[slot].shell = shell;
    bone->homes[slot].share += 1.f / SN_BONE_STRETCHES;
    bone->homes[slot].is_beside[stretch] = is_beside;
}

void sn_find_homes(const sn_binding *binding, sn_bone *bone, affine frame) {
    vec3 axis = vec3_unit_or(sn_bone_direction(bone), frame.y);
    vec3 aside = fabsf(vec3_dot(frame.x, axis)) < 0.8f ? frame.x : frame.z;
    vec3 across = vec3_unit_or(vec3_reject(aside, axis), vec3_perpendicular(axis));
    for (int stretch = 0; stretch < SN_BONE_STRETCHES; stretch++) {
        vec3 point = vec3_lerp(bone->head, bone->tail, ((float)stretch + 0.5f) / SN_BONE_STRETCHES);
        sn_enclosure enclosure = sn_enclosure_around(binding, point, axis, across);
        bone->radius = sn_max(bone->radius, enclosure.radius);
        for (int i = 0; i < enclosure.count; i++)
            add_home(bone, enclosure.shells[i], stretch, false);
        if (enclosure.count > 0)
            continue;
        /* Beside the mesh, along a sheet, or in a garment with a lining and no body. */
        sn_hit hit = sn_closest_point(binding->tree, point, INFINITY, NULL);
        if (hit.triangle != SN_NONE)
            add_home(bone, sn_triangle_shell(binding->surface, hit.triangle), stretch, true);
    }
}
