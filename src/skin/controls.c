#include "skin/controls.h"

#include "model/joint_names.h"
#include "skin/names.h"

/* Weights on no more than this share of the likely bones are a placeholder, and say nothing. */
static const float PAINTED_SHARE = 0.5f;
/* A loose joint may have an end marker; with more below it, it is a limb. */
enum { MOST_BELOW_LOOSE = 1 };

typedef struct joint_use {
    bool has_weight, is_below_weight;
    int weighted_branches; /* children with weight on them or below them */
    int descendants;
} joint_use;

/* A prop that hangs on a joint is no weight on it. */
static void mark_weighted(sn_job *job, const sinew_character *character, const sn_figure *figure,
                          joint_use *uses) {
    sn_mark mark = sn_scratch_mark(job);
    sn_weights weights = sn_figure_weights(job, character, figure);
    size_t count = (size_t)weights.influences;
    for (const sn_figure_span *span = figure->spans; span < figure->spans + figure->span_count;
         span++) {
        if (character->nodes[span->node].skin < 0)
            continue;
        for (size_t slot = span->first * count; slot < (span->first + span->count) * count; slot++)
            uses[weights.joints[slot]].has_weight |= weights.values[slot] > 0;
    }
    sn_release(job, mark);
}

static void look_along_hierarchy(const sinew_skeleton *skeleton, joint_use *uses) {
    for (int j = 0; j < skeleton->joint_count; j++) {
        int parent = skeleton->joints[j].parent;
        uses[j].is_below_weight =
            parent >= 0 && (uses[parent].has_weight || uses[parent].is_below_weight);
    }
    for (int j = skeleton->joint_count - 1; j >= 0; j--) {
        int parent = skeleton->joints[j].parent;
        if (parent < 0)
            continue;
        uses[parent].weighted_branches += uses[j].has_weight || uses[j].weighted_branches > 0;
        uses[parent].descendants += uses[j].descendants + 1;
    }
}

/* For a joint without weight, once its parent has been judged. */
static bool is_control(const sn_node *joints, const joint_use *uses, int j) {
    if (sn_read_joint_name(joints[j].name).control)
        return true;
    if (uses[j].is_below_weight || (joints[j].parent >= 0 && joints[joints[j].parent].deforms))
        return false;
    /* A root that carries the body, or a target beside it. Where limbs fork, it may be the hips. */
    return uses[j].weighted_branches == 1 ||
           (uses[j].weighted_branches == 0 && uses[j].descendants <= MOST_BELOW_LOOSE) ||
           sn_name_matches("*root*", joints[j].name);
}

const sinew_skeleton *sn_skeleton_without_controls(sn_job *job, const sinew_character *character,
                                                   const sn_figure *figure) {
    const sinew_skeleton *own = &character->skeleton;
    if (character->skin_count == 0)
        return own;
    joint_use *uses = SN_NEW(job, joint_use, own->joint_count);
    mark_weighted(job, character, figure, uses);
    int painted = 0, bones = 0;
    for (int j = 0; j < own->joint_count; j++) {
        sn_name_meaning name = sn_read_joint_name(own->joints[j].name);
        painted += uses[j].has_weight;
        bones += own->joints[j].deforms && !name.control && !name.end;
    }
    if ((float)painted <= PAINTED_SHARE * (float)bones)
        return own;

    look_along_hierarchy(own, uses);
    sinew_skeleton *skeleton = SN_CLONE(job, sinew_skeleton, own, 1);
    sn_node *joints = skeleton->joints = SN_CLONE(job, sn_node, own->joints, own->joint_count);
    for (int j = 0; j < own->joint_count; j++)
        if (!uses[j].has_weight && !joints[j].has_tail && is_control(joints, uses, j))
            joints[j].deforms = false;
    return skeleton;
}
