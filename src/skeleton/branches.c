#include "skeleton/branches.h"

#include "skeleton/chain.h"

enum { MOST_ENDS = 96 };

/* How far a branch must reach beyond all that has joints already, in the body's size. A sheet, such
   as a wing or a hat's brim, frays into many branches that are no limbs. */
static const float FREE_REACH = 0.03f, TAIL_REACH = 0.05f, EAR_REACH = 0.02f, SHEET_REACH = 0.15f;

typedef struct claim {
    bool taken;
    int first, last; /* the joints that a branch from here may hang from; none if first > last */
} claim;

typedef struct growth {
    const sn_medial *medial;
    const sn_mirror *mirror;
    sn_sketch *sketch;
    claim *claims; /* one a node */
    int anchor;    /* some node that is taken */
    int end_count, ends[MOST_ENDS + 1];
    int chain_count;
} growth;

typedef struct branch {
    sn_limb limb;
    int twin;        /* the end of its mirror image, or -1 */
    bool is_central; /* it lies in the mirror plane */
    bool is_sheet;
    float reach;
} branch;

static growth begin_growth(sn_job *job, const sn_medial *medial, sn_sketch *sketch) {
    growth work = {medial, sketch->mirror, sketch, .claims = SN_NEW(job, claim, medial->count)};
    work.end_count = sn_prominent_ends(job, medial, work.ends, MOST_ENDS);
    work.ends[work.end_count++] = 0;
    return work;
}

static void claim_path(growth *work, const sn_path *path, int first, int last) {
    for (int i = 0; i < path->count; i++)
        if (!work->claims[path->nodes[i]].taken)
            work->claims[path->nodes[i]] = (claim){true, first, last};
}

/* The node where the way to `end` leaves what is taken. */
static int base_of(sn_job *job, const growth *work, int end) {
    sn_mark mark = sn_scratch_mark(job);
    sn_path path = sn_path_between(job, work->medial, end, work->anchor);
    int at = 0;
    while (!work->claims[path.nodes[at]].taken)
        at++;
    int base = path.nodes[at];
    sn_release(job, mark);
    return base;
}

static float reach_beyond_claims(const growth *work, vec3 point) {
    float reach = FLT_MAX;
    for (int n = 0; n < work->medial->count; n++)
        if (work->claims[n].taken)
            reach = sn_min(reach, vec3_distance(point, work->medial->nodes[n].position) -
                                      work->medial->nodes[n].radius);
    return reach;
}

static int find_twin(const growth *work, const sn_limb *limb) {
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

static branch measure_branch(sn_job *job, const growth *work, int base, int end) {
    branch found = {.limb = sn_limb_measure(job, work->medial, base, end), .twin = -1};
    const sn_limb *limb = &found.limb;
    found.is_sheet = sn_path_typical(&limb->path, SN_WIDTH, limb->exit, limb->path.length) >
                     2.4f * limb->radius + work->medial->spacing;
    found.reach =
        sn_max(reach_beyond_claims(work, limb->end), reach_beyond_claims(work, limb->middle));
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

static bool stands_out(const branch *candidate, float reach) {
    const sn_limb *limb = &candidate->limb;
    bool carries_on =
        limb->radius > 0.5f * sn_path_node(&limb->path, 0)->radius && limb->volume > 0.08f;
    return candidate->reach > (candidate->is_sheet ? SHEET_REACH : reach) &&
           (carries_on || limb->tubular > sn_max(reach, 1.5f * limb->radius));
}

static int parent_at(const growth *work, int node) {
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

static void add_chain(sn_job *job, growth *work, const sn_path *path, sn_chain chain,
                      const char *part, int side) {
    int first = (int)work->sketch->joints.count;
    sn_sketch_joint joint = {.parent = parent_at(work, path->nodes[0]),
                             .humanoid = -1,
                             .part = part,
                             .side = side,
                             .number = 1};
    claim_path(work, path, first,
               sn_sketch_add_chain(job, work->sketch, joint, chain.points, chain.count));
    work->chain_count++;
}

static sn_chain chain_for(sn_job *job, const growth *work, const branch *found, float end) {
    const sn_limb *limb = &found->limb;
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

static int side_of(const growth *work, vec3 point) {
    vec3 left = vec3_cross(work->sketch->up, work->sketch->front);
    return sn_mirror_height(work->mirror, point) *
                       (vec3_dot(work->mirror->normal, left) < 0 ? -1.f : 1.f) >
                   0
               ? SN_LEFT
               : SN_RIGHT;
}

/* Adds the branch, and its twin as its exact mirror image. */
static void add_branch(sn_job *job, growth *work, const branch *found, const char *part) {
    sn_chain chain = chain_for(job, work, found, found->limb.path.length);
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

/* "LimbA" to "LimbZ", then "LimbAA". */
static const char *lettered(sn_job *job, const char *word, int index) {
    return index < 26 ? sn_format(job, "%s%c", word, 'A' + index)
                      : sn_format(job, "%s%c%c", word, 'A' + index / 26 - 1, 'A' + index % 26);
}

/* Twins that share a stretch of the mirror plane, as legs share a waist, get it once. */
static bool add_shared_stretch(sn_job *job, growth *work, const branch *found, int *spines) {
    const sn_path *path = &found->limb.path;
    int fork =
        sn_medial_meeting(work->medial, path->nodes[0], sn_limb_end(&found->limb), found->twin);
    if (work->claims[fork].taken ||
        reach_beyond_claims(work, work->medial->nodes[fork].position) < FREE_REACH / 2)
        return false;
    branch shared = measure_branch(job, work, path->nodes[0], fork);
    shared.is_central = true;
    shared.twin = -1;
    add_branch(job, work, &shared, lettered(job, "Spine", (*spines)++));
    return true;
}

sn_sketch sn_fit_free(sn_job *job, const sn_shape *shape, const sn_medial *medial) {
    sn_sketch sketch = {.up = vec3_axis(1), .front = vec3_axis(2)};
    sketch.mirror = shape->mirrors.count > 0 ? &shape->mirrors.planes[0] : NULL;
    growth work = begin_growth(job, medial, &sketch);
    vec3 root = medial->nodes[0].position;
    if (sketch.mirror && fabsf(sn_mirror_height(sketch.mirror, root)) < medial->nodes[0].radius)
        root = sn_mirror_onto(sketch.mirror, root);
    sn_sketch_add(
        job, &sketch,
        (sn_sketch_joint){.position = root,
                          .tail = vec3_add_scaled(root, sketch.up, medial->nodes[0].radius),
                          .parent = -1,
                          .humanoid = -1,
                          .part = "Body",
                          .side = SN_MIDDLE});
    work.claims[0] = (claim){true, 0, 0};

    int spines = 0, limbs = 0;
    for (int pass = 0; pass < 2;
         pass++) /* what lies in the mirror plane first, to hang the rest from */
        for (int e = 0; e < work.end_count; e++) {
            int end = work.ends[e];
            branch found = measure_branch(job, &work, base_of(job, &work, end), end);
            if (!stands_out(&found, FREE_REACH) || (pass == 0 && !found.is_central))
                continue;
            if (found.twin >= 0 && add_shared_stretch(job, &work, &found, &spines))
                found = measure_branch(job, &work, base_of(job, &work, end), end);
            add_branch(job, &work, &found,
                       found.is_central ? lettered(job, "Spine", spines++)
                                        : lettered(job, "Limb", limbs++));
            if (work.chain_count == 1 || (work.chain_count == 2 && found.twin >= 0))
                sketch.joints.items[0].tail =
                    found.twin < 0 ? sketch.joints.items[1].position : sketch.joints.items[0].tail;
        }
    return sketch;
}

sn_sketch sn_sketch_from_curve(sn_job *job, const sn_curve *curve, bool joints_at_ends) {
    sn_sketch sketch = {.up = vec3_axis(1), .front = vec3_axis(2)};
    const int *child_counts = sn_curve_child_counts(job, curve);
    int *joints = SN_NEW(job, int, curve->count);
    bool *has_tail = SN_NEW(job, bool, curve->count);
    for (int n = 0; n < curve->count; n++) {
        const sn_curve_node *node = &curve->nodes[n];
        vec3 onward = sketch.up;
        if (n > 0) {
            onward = vec3_direction(curve->nodes[node->parent].position, node->position);
            if (!has_tail[node->parent])
                sketch.joints.items[joints[node->parent]].tail = node->position;
            has_tail[node->parent] = true;
        }
        if (n == 0 || child_counts[n] > 0 || joints_at_ends)
            joints[n] = sn_sketch_add(
                job, &sketch,
                (sn_sketch_joint){
                    .position = node->position,
                    .tail = vec3_add_scaled(node->position, onward, sn_max(node->radius, 0.01f)),
                    .parent = n > 0 ? joints[node->parent] : -1,
                    .humanoid = -1,
                    .part = n > 0 ? "Joint" : "Body",
                    .side = SN_MIDDLE,
                    .number = (int)sketch.joints.count});
    }
    return sketch;
}

static bool is_tail(const growth *work, const branch *found) {
    const sn_limb *limb = &found->limb;
    bool is_a_prop = work->mirror && !found->is_central && limb->radius < 0.04f * limb->length;
    vec3 outward = vec3_direction(limb->base, limb->middle);
    return stands_out(found, TAIL_REACH) && found->twin < 0 && !found->is_sheet && !is_a_prop &&
           vec3_dot(outward, work->sketch->front) <
               -0.3f + 0.5f * sn_max(vec3_dot(outward, work->sketch->up), 0);
}

/* Ears stick up or out, and are neither a head's blunt corners nor a hat's brim. */
static bool is_ear(const growth *work, const branch *found) {
    const sn_limb *limb = &found->limb;
    float ahead = vec3_dot(vec3_direction(limb->base, limb->end), work->sketch->front);
    float rising = vec3_dot(vec3_direction(limb->start, limb->end), work->sketch->up);
    bool juts_out =
        vec3_distance(limb->base, limb->end) > 1.7f * sn_path_node(&limb->path, 0)->radius;
    return found->twin >= 0 && found->reach > EAR_REACH && juts_out &&
           limb->tubular > 0.15f * limb->length && fabsf(ahead) < 0.7f &&
           limb->radius < 0.5f * sn_path_node(&limb->path, 0)->radius &&
           (rising > 0.5f || (!found->is_sheet && limb->radius > work->medial->spacing / 2 &&
                              stands_out(found, TAIL_REACH)));
}

static bool is_wing(const growth *work, const branch *found) {
    const sn_limb *limb = &found->limb;
    return found->twin >= 0 && found->reach > SHEET_REACH && limb->radius > 0.025f * limb->length &&
           vec3_dot(vec3_direction(limb->base, limb->end), work->sketch->up) > -0.35f;
}

enum { TAIL, EAR, WING, NO_EXTRA };

/* By where it grows. Hems, brims, snouts and props get no joints. */
static int extra_kind(growth *work, const branch *found, int head) {
    int base = found->limb.path.nodes[0];
    const sn_medial_node *start = &work->medial->nodes[base];
    if (vec3_distance(start->position, work->sketch->joints.items[0].position) <
            2.2f * start->radius &&
        is_tail(work, found)) {
        work->claims[base] = (claim){true, 0, 0};
        return TAIL;
    }
    if (work->claims[base].first > work->claims[base].last)
        return NO_EXTRA;
    int parent = parent_at(work, base);
    if (parent >= head - 1 && is_ear(work, found))
        return EAR;
    return parent > 0 && parent < head && is_wing(work, found) ? WING : NO_EXTRA;
}

void sn_add_extra_chains(sn_job *job, sn_sketch *sketch, const sn_reading *reading) {
    int head = sketch->head;
    const sn_medial *medial = sn_reading_medial(reading);
    growth work = begin_growth(job, medial, sketch);
    work.anchor = reading->rear[0]->path.nodes[0];
    const sn_path *neck = &reading->head->path;
    const sn_sketch_joint *skull = &sketch->joints.items[head];
    int middle =
        sn_path_index(neck, sn_path_place(neck, vec3_lerp(skull->position, skull->tail, 0.4f)));
    sn_path spine = sn_path_between(job, medial, work.anchor, neck->nodes[middle]);
    claim_path(&work, &spine, 0, head);
    const sn_limb *limbs[4] = {reading->rear[0], reading->rear[1], reading->front[0],
                               reading->front[1]};
    for (int i = 0; i < 4; i++) {
        sn_path inner = limbs[i]->path;
        inner.count = sn_path_index(&inner, limbs[i]->exit) + 1;
        claim_path(&work, &inner, 0, head);
        claim_path(&work, &limbs[i]->path, 0, -1);
    }
    bool done[] = {[NO_EXTRA] = true};
    for (int e = 0; e < work.end_count; e++) {
        branch found = measure_branch(job, &work, base_of(job, &work, work.ends[e]), work.ends[e]);
        int kind = extra_kind(&work, &found, head);
        if (done[kind])
            continue;
        done[kind] = true;
        size_t first = sketch->joints.count;
        add_branch(job, &work, &found, (const char *[]){"Tail", "Ear", "Wing"}[kind]);
        for (size_t j = first; kind == EAR && j < sketch->joints.count;
             j++) /* even from the nape */
            if (sketch->joints.items[j].number == 1)
                sketch->joints.items[j].parent = head;
    }
    sketch->extra_chain_count = work.chain_count;
}
