#include "skeleton/limb.h"

/* Outside the base's ball, and no longer much thicker than the rest of the way. */
static float find_exit(const sn_path *path) {
    const sn_medial_node *base = sn_path_node(path, 0);
    int at = 0;
    while (at < path->count - 1 &&
           vec3_distance(sn_path_node(path, at)->position, base->position) < 0.9f * base->radius)
        at++;
    float from = path->places[at];
    float thick = 1.35f * sn_path_typical(path, SN_RADIUS, from, sn_lerp(from, path->length, 0.6f));
    while (at < path->count - 1 && sn_path_node(path, at)->radius > thick)
        at++;
    return path->places[at];
}

static float tubular_length(const sn_path *path, float from) {
    float span = 2 * path->medial->spacing, sum = 0;
    for (int i = sn_path_index(path, from) + 1; i < path->count; i++) {
        float place = path->places[i];
        float slope = (sn_path_measure(path, SN_RADIUS, place - span) -
                       sn_path_measure(path, SN_RADIUS, place)) /
                      span;
        sum += (place - path->places[i - 1]) * sn_clamp(1 - 2 * slope, 0, 1);
    }
    return sum;
}

static float thickness(const sn_medial_node *node) { return sqrtf(node->radius * node->girth); }

static void find_bulb(sn_limb *limb) {
    const sn_path *path = &limb->path;
    float whole =
              sn_path_volume_from(path, sn_min(limb->exit, 0.5f * sn_path_node(path, 0)->radius)),
          least = FLT_MAX, thickest = 0;
    for (int i = path->count - 1; i >= 0; i--) {
        float here = thickness(sn_path_node(path, i));
        thickest = sn_max(thickest, here);
        /* A horn or a hat's tip narrows too, but little lies beyond it. */
        if (i > 0 && sn_path_volume_from(path, path->places[i]) < 0.3f * whole)
            continue;
        float ratio =
            here / thickest + 0.5f * here / sn_max(thickness(sn_path_node(path, 0)), here);
        if (ratio <= least) {
            least = ratio;
            limb->narrow = path->places[i];
        }
    }
    limb->bulb = sn_path_peak(path, SN_RADIUS, limb->narrow, path->length);
    limb->bulb_radius = sn_path_measure(path, SN_RADIUS, limb->bulb);
    limb->necking = sn_smoothstep(
        0.98f, 0.8f, sn_path_measure(path, SN_RADIUS, limb->narrow) / limb->bulb_radius);
    limb->bulb_volume = sn_path_volume_from(path, limb->narrow);
}

void sn_limb_leave_at(sn_limb *limb, float exit) {
    const sn_path *path = &limb->path;
    limb->exit = exit;
    limb->length = sn_max(path->length - exit, path->medial->spacing / 2);
    limb->tubular = tubular_length(path, exit);
    limb->volume = sn_path_volume_from(path, exit);
    float most = sn_lerp(exit, path->length, 0.8f);
    limb->radius = sn_path_typical(path, SN_RADIUS, exit, most);
    limb->girth = sn_path_typical(path, SN_GIRTH, exit, most);
    limb->base = sn_path_point(path, 0);
    limb->start = sn_path_point(path, exit);
    limb->middle = sn_path_point(path, exit + limb->length / 2);
    limb->end = sn_path_point(path, path->length);
    find_bulb(limb);
}

sn_limb sn_limb_measure(sn_job *job, const sn_medial *medial, int base, int end) {
    sn_limb limb = {.path = sn_path_between(job, medial, base, end)};
    sn_limb_leave_at(&limb, find_exit(&limb.path));
    return limb;
}

int sn_prominent_ends(sn_job *job, const sn_medial *medial, int *ends, int most) {
    sn_mark mark = sn_scratch_mark(job);
    float *merits = SN_NEW(job, float, most);
    int count = 0;
    for (int n = 1; n < medial->count; n++) {
        const sn_medial_node *node = &medial->nodes[n];
        if (node->parent > 0 && medial->nodes[node->parent].end == node->end)
            continue;
        sn_limb limb = sn_limb_measure(job, medial, node->parent, node->end);
        float merit = (limb.tubular + 0.3f * limb.length) * sqrtf(limb.volume * limb.radius);
        int at = count < most ? count++ : most;
        for (; at > 0 && merits[at - 1] < merit; at--)
            if (at < most) {
                merits[at] = merits[at - 1];
                ends[at] = ends[at - 1];
            }
        if (at < most) {
            merits[at] = merit;
            ends[at] = node->end;
        }
    }
    sn_release(job, mark);
    return count;
}

float sn_foot_corner(const sn_path *path, float start) {
    enum { STEPS = 24 };
    float length = path->length - start, best = path->length, least = FLT_MAX;
    for (int step = 0; step < STEPS; step++) {
        float corner = start + length * sn_lerp(0.55f, 0.97f, (float)step / (STEPS - 1));
        float cost =
            sn_path_straying(path, sn_min(sn_lerp(start, corner, 0.62f), start + 0.47f * length),
                             corner) +
            sn_path_straying(path, corner, path->length) +
            1e-5f * length * sn_square(length) *
                sn_square(((corner - start) / length - 0.82f) / 0.1f);
        if (cost < least) {
            least = cost;
            best = corner;
        }
    }
    return best;
}
