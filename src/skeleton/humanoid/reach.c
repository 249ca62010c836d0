/* A reading may follow an arm into its thumb, a sword or a shield. This leads it back to the hand.
 */
#include "skeleton/humanoid/person.h"

static const float SHEET_WIDTH = 3; /* in radii; a hand is narrower */

static bool is_end_beyond(const sn_path *path, int index, int node) {
    return path->medial->nodes[node].child_count == 0 &&
           sn_medial_meeting(path->medial, path->nodes[0], path->nodes[index], node) ==
               path->nodes[index];
}

/* How much of a path is thick and round, as a forearm is and the plate strapped to it is not. */
static float flesh_along(const sn_path *path) {
    float sum = 0;
    for (int i = 1; i < path->count; i++) {
        const sn_medial_node *node = sn_path_node(path, i);
        sum += (path->places[i] - path->places[i - 1]) * sn_square(node->radius) *
               sn_min(node->radius / node->girth, 1);
    }
    return sum;
}

/* The end of the fleshiest way on from the upper arm. */
static int fleshiest_end(sn_job *job, const sn_limb *arm, float length) {
    const sn_path *path = &arm->path;
    int at = sn_path_index(path, arm->exit + 0.25f * length), best = sn_limb_end(arm);
    float most = 0;
    for (int n = 0; n < path->medial->count; n++) {
        if (!is_end_beyond(path, at, n))
            continue;
        sn_mark mark = sn_scratch_mark(job);
        sn_path way = sn_path_between(job, path->medial, path->nodes[at], n);
        float flesh = flesh_along(&way);
        best = flesh > most ? n : best;
        most = sn_max(most, flesh);
        sn_release(job, mark);
    }
    return best;
}

/* The end of the twig that reaches farthest along the forearm. */
static int farthest_end(const sn_limb *arm, float length) {
    const sn_path *path = &arm->path;
    float fork = arm->exit + 0.6f * length, farthest = -FLT_MAX;
    int at = sn_path_index(path, fork), best = sn_limb_end(arm);
    vec3 from = sn_path_node(path, at)->position,
         along = sn_path_direction(path, fork - 0.08f * length, 0.08f * length);
    for (int n = 0; n < path->medial->count; n++) {
        vec3 offset = vec3_sub(path->medial->nodes[n].position, from);
        float reach = vec3_dot(offset, along) - 0.3f * vec3_length(vec3_reject(offset, along));
        if (reach > farthest && is_end_beyond(path, at, n)) {
            farthest = reach;
            best = n;
        }
    }
    return best;
}

const sn_limb *sn_arm_to_hand(sn_job *job, const sn_limb *arm, const sn_limb *other) {
    const sn_path *path = &arm->path;
    float length = sn_min(arm->length, 1.2f * other->length);
    float from = arm->exit + 0.6f * length, to = arm->exit + 0.9f * length;
    bool is_in_sheet = sn_path_typical(path, SN_WIDTH, from, to) >
                       SHEET_WIDTH * sn_path_typical(path, SN_RADIUS, from, to);
    int end = is_in_sheet ? fleshiest_end(job, arm, length) : farthest_end(arm, length);
    sn_limb limb = {.path = sn_path_between(job, path->medial, path->nodes[0], end)};
    sn_limb_leave_at(&limb, arm->exit);
    return SN_CLONE(job, sn_limb, &limb, 1);
}
