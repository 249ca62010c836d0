/* Free skeletons: a chain for whatever branches a body has. */
#include "skeleton/branches.h"
#include "skeleton/growth.h"

static const float FREE_REACH = 0.03f; /* of the body's size */

/* "LimbA" to "LimbZ", then "LimbAA". */
static const char *lettered(sn_job *job, const char *word, int index) {
    return index < 26 ? sn_format(job, "%s%c", word, 'A' + index)
                      : sn_format(job, "%s%c%c", word, 'A' + index / 26 - 1, 'A' + index % 26);
}

/* Twins that share a stretch of the mirror plane, as legs share a waist, get it once. */
static bool add_shared_stretch(sn_job *job, sn_growth *work, const sn_branch *found, int *spines) {
    const sn_path *path = &found->limb.path;
    int fork =
        sn_medial_meeting(work->medial, path->nodes[0], sn_limb_end(&found->limb), found->twin);
    if (work->claims[fork].taken ||
        sn_growth_reach(work, work->medial->nodes[fork].position) < FREE_REACH / 2)
        return false;
    sn_branch shared = sn_branch_measure(job, work, path->nodes[0], fork);
    shared.is_central = true;
    shared.twin = -1;
    sn_growth_add_branch(job, work, &shared, lettered(job, "Spine", (*spines)++));
    return true;
}

sn_sketch sn_fit_free(sn_job *job, const sn_shape *shape, const sn_medial *medial) {
    sn_sketch sketch = {.up = vec3_axis(1), .front = vec3_axis(2)};
    sketch.mirror = shape->mirrors.count > 0 ? &shape->mirrors.planes[0] : NULL;
    sn_growth work = sn_growth_begin(job, medial, &sketch);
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
    work.claims[0] = (sn_claim){true, 0, 0};

    int spines = 0, limbs = 0;
    for (int pass = 0; pass < 2;
         pass++) /* what lies in the mirror plane first, to hang the rest from */
        for (int e = 0; e < work.end_count; e++) {
            int end = work.ends[e];
            sn_branch found = sn_branch_to(job, &work, end);
            if (!sn_branch_stands_out(&found, FREE_REACH) || (pass == 0 && !found.is_central))
                continue;
            if (found.twin >= 0 && add_shared_stretch(job, &work, &found, &spines))
                found = sn_branch_to(job, &work, end);
            sn_growth_add_branch(job, &work, &found,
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
