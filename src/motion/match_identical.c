/* A clip that was made for this very skeleton needs no retargeting, and must get none. */
#include "motion/match.h"

#include <stdlib.h>
#include <string.h>

static const float TOLERANCE = 5e-4f; /* of the body's reach */

static int compare_names(const void *a, const void *b) {
    const sn_node *first = *(const sn_node *const *)a, *second = *(const sn_node *const *)b;
    int order = strcmp(first->name, second->name);
    return order ? order : (first > second) - (first < second);
}

int *sn_namesakes(sn_job *job, const sinew_skeleton *from, const sinew_skeleton *among) {
    int *found = SN_NEW(job, int, from->joint_count);
    const sn_node **sorted = SN_NEW(job, const sn_node *, among->joint_count);
    for (int j = 0; j < among->joint_count; j++)
        sorted[j] = &among->joints[j];
    qsort(sorted, among->joint_count, sizeof(const sn_node *), compare_names);
    for (int j = 0; j < from->joint_count; j++) {
        const char *name = from->joints[j].name;
        int low = 0, high = among->joint_count;
        while (low < high) {
            int middle = (low + high) / 2;
            if (strcmp(sorted[middle]->name, name) < 0)
                low = middle + 1;
            else
                high = middle;
        }
        bool same = *name && low < among->joint_count && strcmp(sorted[low]->name, name) == 0;
        found[j] = same ? (int)(sorted[low] - among->joints) : -1;
    }
    sn_free(job, sorted);
    return found;
}

/* The nearest joint above a source joint that has a twin, or -1. */
static int twinned_parent(const sn_body *source, const int *twins, int joint) {
    do
        joint = source->skeleton.joints[joint].parent;
    while (joint >= 0 && twins[joint] < 0);
    return joint;
}

/* The ratio of sizes if the twins are joined and placed alike; otherwise 0. */
static float congruence(const sn_body *target, const sn_body *source, const int *twins) {
    float lengths[2] = {0};
    for (int pass = 0; pass < 2; pass++)
        for (int j = 0; j < source->skeleton.joint_count; j++) {
            int above = twins[j] < 0 ? -1 : twinned_parent(source, twins, j);
            if (above < 0)
                continue;
            vec3 own = vec3_sub(target->rest[twins[j]], target->rest[twins[above]]);
            vec3 other = vec3_sub(source->rest[j], source->rest[above]);
            if (pass == 0) {
                lengths[0] += vec3_length(own);
                lengths[1] += vec3_length(other);
            } else if (!sn_skeleton_is_ancestor(&target->skeleton, twins[above], twins[j]) ||
                       !(vec3_distance(own, vec3_scale(other, lengths[0] / lengths[1])) <=
                         TOLERANCE * target->points[target->base].reach)) {
                return 0;
            }
        }
    return lengths[1] > 0 ? lengths[0] / lengths[1] : 0;
}

static bool covers_clip(const sn_body *source, const sinew_clip *clip, const int *twins) {
    for (int t = 0; t < clip->track_count; t++) {
        const sn_track *track = &clip->tracks[t];
        if (track->channel == SN_ROTATION && twins[track->node] < 0 &&
            source->points[track->node].counts && !source->points[track->node].is_end &&
            sn_body_holds(source, source->base, track->node))
            return false;
    }
    return true;
}

bool sn_match_identical(sn_job *job, sn_match *match, const sinew_clip *clip) {
    const sn_body *target = match->target, *source = match->source;
    int count = source->skeleton.joint_count;
    int *twins = sn_namesakes(job, &source->skeleton, &target->skeleton);
    float scale = covers_clip(source, clip, twins) ? congruence(target, source, twins) : 0;
    if (!(scale > 0) && count == target->skeleton.joint_count) { /* perhaps only renamed */
        for (int j = 0; j < count; j++)
            twins[j] = j;
        scale = congruence(target, source, twins);
    }
    if (!(scale > 0))
        return false;
    for (int j = 0; j < count; j++)
        if (twins[j] >= 0)
            match->drives[twins[j]] = sn_drive_of(SN_DRIVE_COPY, j);
    match->method = SINEW_MATCH_IDENTICAL;
    match->scale = scale;
    return true;
}
