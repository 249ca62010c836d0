/* Tails, ears and wings: the branches that a body plan leaves over, told by where they grow. */
#include "skeleton/branches.h"
#include "skeleton/growth.h"

static const float TAIL_REACH = 0.05f, EAR_REACH = 0.02f; /* of the body's size */

static bool is_tail(const sn_growth *work, const sn_branch *found) {
    const sn_limb *limb = &found->limb;
    bool is_a_prop = work->mirror && !found->is_central && limb->radius < 0.04f * limb->length;
    vec3 outward = vec3_direction(limb->base, limb->middle);
    return sn_branch_stands_out(found, TAIL_REACH) && found->twin < 0 && !found->is_sheet &&
           !is_a_prop &&
           vec3_dot(outward, work->sketch->front) <
               -0.3f + 0.5f * sn_max(vec3_dot(outward, work->sketch->up), 0);
}

/* Ears stick up or out, and are neither a head's blunt corners nor a hat's brim. */
static bool is_ear(const sn_growth *work, const sn_branch *found) {
    const sn_limb *limb = &found->limb;
    float ahead = vec3_dot(vec3_direction(limb->base, limb->end), work->sketch->front);
    float rising = vec3_dot(vec3_direction(limb->start, limb->end), work->sketch->up);
    bool juts_out =
        vec3_distance(limb->base, limb->end) > 1.7f * sn_path_node(&limb->path, 0)->radius;
    return found->reach > EAR_REACH && juts_out && limb->tubular > 0.15f * limb->length &&
           fabsf(ahead) < 0.7f && limb->radius < 0.5f * sn_path_node(&limb->path, 0)->radius &&
           (rising > 0.5f ||
            (found->twin >= 0 && !found->is_sheet && limb->radius > work->medial->spacing / 2 &&
             sn_branch_stands_out(found, TAIL_REACH)));
}

static bool is_wing(const sn_growth *work, const sn_branch *found) {
    const sn_limb *limb = &found->limb;
    return found->twin >= 0 && found->reach > SN_SHEET_REACH &&
           limb->radius > 0.025f * limb->length &&
           vec3_dot(vec3_direction(limb->base, limb->end), work->sketch->up) > -0.35f;
}

enum { TAIL, EAR, WING, NO_EXTRA };

/* By where it grows. Hems, brims, snouts and props get no joints. */
static int extra_kind(sn_growth *work, const sn_branch *found) {
    int base = found->limb.path.nodes[0], head = work->sketch->head;
    const sn_medial_node *start = &work->medial->nodes[base];
    const sn_sketch_joint *joints = work->sketch->joints.items;
    float to_hips = vec3_distance(start->position, joints[0].position);
    if (to_hips < 2.2f * start->radius &&
        to_hips < vec3_distance(start->position, joints[head].position) && is_tail(work, found)) {
        work->claims[base] = (sn_claim){true, 0, 0};
        return TAIL;
    }
    if (work->claims[base].first > work->claims[base].last)
        return NO_EXTRA;
    int parent = sn_growth_parent_at(work, base);
    if (parent >= head - 1 && is_ear(work, found))
        return EAR;
    return parent > 0 && parent < head && is_wing(work, found) ? WING : NO_EXTRA;
}

/* On a turned head the body's mirror shows no twin, so the other ear is one as long, to the side.
 */
static bool add_uneven_ears(sn_job *job, sn_growth *work, const sn_branch *one) {
    vec3 left = vec3_cross(work->sketch->up, work->sketch->front);
    for (int e = 0; e < work->end_count; e++) {
        sn_branch other = sn_branch_to(job, work, work->ends[e]);
        vec3 across = vec3_sub(one->limb.end, other.limb.end);
        float aside = vec3_dot(across, left);
        if (fabsf(aside) < sn_max(0.8f * vec3_length(across), 0.4f * one->limb.path.length) ||
            vec3_distance(one->limb.base, other.limb.base) >
                sn_path_node(&one->limb.path, 0)->radius ||
            fabsf(one->reach - other.reach) > 0.3f * one->reach || !is_ear(work, &other))
            continue;
        for (int side = 0; side < 2; side++)
            sn_growth_add_single(job, work, (side == SN_LEFT) == (aside > 0) ? one : &other, "Ear",
                                 side);
        return true;
    }
    return false;
}

/* Returns whether it was added. */
static bool add_extra(sn_job *job, sn_growth *work, const sn_branch *found, int kind) {
    sn_sketch *sketch = work->sketch;
    size_t first = sketch->joints.count;
    if (kind != EAR || found->twin >= 0)
        sn_growth_add_branch(job, work, found, (const char *[]){"Tail", "Ear", "Wing"}[kind]);
    else if (!add_uneven_ears(job, work, found))
        return false;
    for (size_t j = first; kind == EAR && j < sketch->joints.count; j++)
        if (sketch->joints.items[j].number == 1)
            sketch->joints.items[j].parent = sketch->head; /* even if it grows from the nape */
    return true;
}

void sn_add_extra_chains(sn_job *job, sn_sketch *sketch, const sn_reading *reading) {
    int head = sketch->head;
    const sn_medial *medial = sn_reading_medial(reading);
    sn_growth work = sn_growth_begin(job, medial, sketch);
    work.anchor = reading->rear[0]->path.nodes[0];
    const sn_path *neck = &reading->head->path;
    const sn_sketch_joint *skull = &sketch->joints.items[head];
    int middle =
        sn_path_index(neck, sn_path_place(neck, vec3_lerp(skull->position, skull->tail, 0.4f)));
    sn_path spine = sn_path_between(job, medial, work.anchor, neck->nodes[middle]);
    sn_growth_claim(&work, &spine, 0, head);
    const sn_limb *limbs[4] = {reading->rear[0], reading->rear[1], reading->front[0],
                               reading->front[1]};
    for (int i = 0; i < 4; i++) {
        sn_path inner = limbs[i]->path;
        inner.count = sn_path_index(&inner, limbs[i]->exit) + 1;
        sn_growth_claim(&work, &inner, 0, head);
        sn_growth_claim(&work, &limbs[i]->path, 0, -1);
    }
    bool done[] = {[NO_EXTRA] = true};
    for (int e = 0; e < work.end_count; e++) {
        sn_branch found = sn_branch_to(job, &work, work.ends[e]);
        int kind = extra_kind(&work, &found);
        done[kind] = done[kind] || add_extra(job, &work, &found, kind);
    }
    sketch->extra_chain_count = work.chain_count;
}
