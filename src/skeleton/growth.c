#include "skeleton/growth.h"

#include "skeleton/chain.h"

sn_growth sn_growth_begin(sn_job *job, const sn_medial *medial, sn_sketch *sketch) {
    sn_growth work = {medial, sketch->mirror, sketch,
                      .claims = SN_NEW(job, sn_claim, medial->count)};
    work.end_count = sn_prominent_ends(job, medial, work.ends, SN_GROWTH_ENDS);
    work.ends[work.end_count++] = 0;
    return work;
}

void sn_growth_claim(sn_growth *work, const sn_path *path, int first, int last) {
    for (int i = 0; i < path->count; i++)
        if (!work->claims[path->nodes[i]].taken)
            work->claims[path->nodes[i]] = (sn_claim){true, first, last};
}

/* The node where the way to `end` leaves what is taken. */
static int base_of(sn_job *job, const sn_growth *work, int end) {
    sn_mark mark = sn_scratch_mark(job);
    sn_path path = sn_path_between(job, work->medial, end, work->anchor);
    int at = 0;
    while (!work->claims[path.nodes[at]].taken)
        at++;
    int base = path.nodes[at];
    sn_release(job, mark);
    return base;
}

float sn_growth_reach(const sn_growth *work, vec3 point) {
    float reach = FLT_MAX;
    for (int n = 0; n < work->medial->count; n++)
        if (work->claims[n].taken)
            reach = sn_min(reach, vec3_distance(point, work->medial->nodes[n].position) -
                                      work->medial->nodes[n].radius);
    return reach;
}

static int find_twin(const sn_growth *work, const sn_limb *limb) {
    vec3 image = sn_mirror_point(work->mirror, limb->end);
    float least = 0.25f * limb->length + limb->radius;
    int twin = -1;
    for (int n = 0; n < work->medial->count; n++) {
        float distance = vec3_distance(work->medial->nodes[n].position, image);
        if (distance < least && !work->claims[n].taken && n != sn_limb_end(limb)) {
            least = distance;
            twin = n;
        }
    }
    if (twin < 0)
        return -1;
    /* The two corners of one blunt end mirror each other too. */
    int fork = sn_medial_meeting(work->medial, limb->path.nodes[0], sn_limb_end(limb), twin);
    const sn_medial_node *shared = &work->medial->nodes[fork];
    return fork != twin && vec3_distance(shared->position, limb->end) >
                               sn_min(2.5f * shared->radius, 0.5f * limb->path.length)
               ? twin
               : -1;
}

sn_branch sn_branch_measure(sn_job *job, const sn_growth *work, int base, int end) {
    sn_branch found = {.limb = sn_limb_measure(job, work->medial, base, end), .twin = -1};
    const sn_limb *limb = &found.limb;
    found.is_sheet = sn_path_typical(&limb->path, SN_WIDTH, limb->exit, limb->path.length) >
                     2.4f * limb->radius + work->medial->spacing;
    found.reach = sn_max(sn_growth_reach(work, limb->end), sn_growth_reach(work, limb->middle));
    if (work->mirror) {
        float most = sn_max(limb->girth, 0.015f);
        float aside = fabsf(sn_mirror_height(work->mirror, limb->end));
        found.twin =
            aside > sn_max(1.3f * limb->radius, work->medial->spacing) ? find_twin(work, limb) : -1;
        found.is_central = found.twin < 0 &&
                           fabsf(sn_mirror_height(work->mirror, limb->middle)) < most &&
                           aside < 2 * most + 0.15f * limb->length;
    }
    return found;
}

sn_branch sn_branch_to(sn_job *job, const sn_growth *work, int end) {
    return sn_branch_measure(job, work, base_of(job, work, end), end);
}

bool sn_branch_stands_out(const sn_branch *candidate, float reach) {
    const sn_limb *limb = &candidate->limb;
    bool carries_on =
        limb->radius > 0.5f * sn_path_node(&limb->path, 0)->radius && limb->volume > 0.08f;
    return candidate->reach > (candidate->is_sheet ? SN_SHEET_REACH : reach) &&
           (carries_on || limb->tubular > sn_max(reach, 1.5f * limb->radius));
}

int sn_growth_parent_at(const sn_growth *work, int node) {
    const sn_sketch_joint *joints = work->sketch->joints.items;
    vec3 point = work->medial->nodes[node].position;
    int nearest = work->claims[node].first;
    float least = FLT_MAX;
    for (int j = work->claims[node].first; j <= work->claims[node].last; j++) {
        float distance =
            vec3_distance(point, sn_nearest_on_segment(point, joints[j].position, joints[j].tail));
        nearest = distance < least ? j : nearest;
        least = sn_min(least, distance);
    }
    return nearest;
}

static void add_chain(sn_job *job, sn_growth *work, const sn_path *path, sn_chain chain,
                      const char *part, int side) {
    int first = (int)work->sketch->joints.count;
    sn_sketch_joint joint = {.parent = sn_growth_parent_at(work, path->nodes[0]),
                             .humanoid = -1,
                             .part = part,
                             .side = side,
                             .number = 1};
    sn_growth_claim(work, path, first,
                    sn_sketch_add_chain(job, work->sketch, joint, chain.points, chain.count));
    work->chain_count++;
}

static sn_chain chain_for(sn_job *job, const sn_growth *work, const sn_branch *found) {
    const sn_limb *limb = &found->limb;
    float end = limb->path.length;
    /* A limb hinges just inside the trunk. What is nearly as thick as the trunk carries it on. */
    float base = sn_path_node(&limb->path, 0)->radius;
    float start = found->is_central || limb->radius > 0.6f * base
                      ? sn_min(limb->exit, 0.9f * base)
                      : sn_min(0.75f * limb->exit, 0.8f * base);
    sn_chain chain = sn_chain_along(job, &limb->path, sn_min(start, 0.5f * end), end, 0);
    for (int i = 0; found->is_central && i < chain.count; i++)
        chain.points[i] = sn_mirror_onto(work->mirror, chain.points[i]);
    return chain;
}

static int side_of(const sn_growth *work, vec3 point) {
    vec3 left = vec3_cross(work->sketch->up, work->sketch->front);
    return sn_mirror_height(work->mirror, point) *
                       (vec3_dot(work->mirror->normal, left) < 0 ? -1.f : 1.f) >
                   0
               ? SN_LEFT
               : SN_RIGHT;
}

void sn_growth_add_single(sn_job *job, sn_growth *work, const sn_branch *found, const char *part,
                          int side) {
    sn_branch aside = *found;
    aside.is_central = false;
    add_chain(job, work, &found->limb.path, chain_for(job, work, &aside), part, side);
}

void sn_growth_add_branch(sn_job *job, sn_growth *work, const sn_branch *found, const char *part) {
    sn_chain chain = chain_for(job, work, found);
    if (found->twin < 0) {
        add_chain(job, work, &found->limb.path, chain, part, SN_MIDDLE);
        return;
    }
    sn_path other =
        sn_path_between(job, work->medial, base_of(job, work, found->twin), found->twin);
    int side = side_of(work, found->limb.end);
    add_chain(job, work, &found->limb.path, chain, part, side);
    for (int i = 0; i < chain.count; i++)
        chain.points[i] = sn_mirror_point(work->mirror, chain.points[i]);
    add_chain(job, work, &other, chain, part, !side);
}
