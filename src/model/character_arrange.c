/* Puts a draft's nodes in order: the skeleton first, and parents before their children. */
#include "base/limits.h"
#include "model/character.h"

static void mark_with_ancestors(const sn_node *nodes, int node, bool *is_joint) {
    for (; node >= 0 && !is_joint[node]; node = nodes[node].parent)
        is_joint[node] = true;
}

static bool *find_joints(sn_job *job, const sinew_character *draft) {
    bool *is_joint = SN_NEW(job, bool, draft->node_count);
    for (int n = 0; n < draft->node_count; n++)
        if (draft->mesh_count == 0 || draft->nodes[n].deforms || draft->nodes[n].role)
            mark_with_ancestors(draft->nodes, n, is_joint);
    for (int n = 0; n < draft->node_count; n++)
        if (draft->nodes[n].twist_source >= 0) {
            mark_with_ancestors(draft->nodes, n, is_joint);
            mark_with_ancestors(draft->nodes, draft->nodes[n].twist_source, is_joint);
        }
    for (int s = 0; s < draft->skin_count; s++)
        for (int j = 0; j < draft->skins[s].joint_count; j++)
            mark_with_ancestors(draft->nodes, draft->skins[s].joints[j], is_joint);
    for (int c = 0; c < draft->clip_count; c++)
        for (int t = 0; t < draft->clips[c].track_count; t++)
            if (draft->clips[c].tracks[t].channel != SN_MORPH_WEIGHTS)
                mark_with_ancestors(draft->nodes, draft->clips[c].tracks[t].node, is_joint);
    return is_joint;
}

/* Numbers `node` after its ancestors, so that nodes which are in order already stay so. */
static void number_from_the_top(sn_job *job, const sn_node *nodes, int node, int *numbers,
                                int *depths, int *next) {
    int chain[SN_MAX_NESTING];
    int length = 0, above = node;
    for (; above >= 0 && numbers[above] < 0 && length < SN_MAX_NESTING;
         above = nodes[above].parent) {
        if (depths[above] < 0)
            sn_fail(job, SINEW_ERROR_FORMAT, "node %d ('%s') is its own ancestor", above,
                    nodes[above].name);
        depths[above] = -1;
        chain[length++] = above;
    }
    int depth = above >= 0 ? depths[above] : 0;
    if (depth + length > SN_MAX_NESTING || (above >= 0 && numbers[above] < 0))
        sn_fail(job, SINEW_ERROR_LIMIT, "node %d ('%s') is nested deeper than the limit of %d",
                node, nodes[node].name, SN_MAX_NESTING);
    while (length-- > 0) {
        numbers[chain[length]] = (*next)++;
        depths[chain[length]] = ++depth;
    }
}

static void renumber(sn_job *job, sinew_character *draft, const int *numbers) {
    sn_node *nodes = SN_NEW(job, sn_node, draft->node_count);
    for (int n = 0; n < draft->node_count; n++) {
        sn_node node = draft->nodes[n];
        node.parent = node.parent < 0 ? -1 : numbers[node.parent];
        node.twist_source = node.twist_source < 0 ? -1 : numbers[node.twist_source];
        nodes[numbers[n]] = node;
    }
    draft->nodes = nodes;

    draft->skins = SN_CLONE(job, sn_skin, draft->skins, draft->skin_count);
    for (int s = 0; s < draft->skin_count; s++) {
        sn_skin *skin = &draft->skins[s];
        skin->joints = SN_CLONE(job, int, skin->joints, skin->joint_count);
        for (int j = 0; j < skin->joint_count; j++)
            skin->joints[j] = numbers[skin->joints[j]];
    }
    draft->clips = SN_CLONE(job, sinew_clip, draft->clips, draft->clip_count);
    for (int c = 0; c < draft->clip_count; c++) {
        sinew_clip *clip = &draft->clips[c];
        clip->tracks = SN_CLONE(job, sn_track, clip->tracks, clip->track_count);
        for (int t = 0; t < clip->track_count; t++)
            clip->tracks[t].node = numbers[clip->tracks[t].node];
    }
}

void sn_character_arrange(sn_job *job, sinew_character *draft) {
    bool *is_joint = find_joints(job, draft);
    int *numbers = SN_NEW(job, int, draft->node_count);
    int *depths = SN_NEW(job, int, draft->node_count);
    for (int n = 0; n < draft->node_count; n++)
        numbers[n] = -1;

    int next = 0;
    for (int n = 0; n < draft->node_count; n++)
        if (is_joint[n])
            number_from_the_top(job, draft->nodes, n, numbers, depths, &next);
    int joint_count = next;
    if (joint_count > SN_MAX_JOINTS)
        sn_fail(job, SINEW_ERROR_LIMIT, "has %d joints; the limit is %d", joint_count,
                SN_MAX_JOINTS);
    for (int n = 0; n < draft->node_count; n++)
        number_from_the_top(job, draft->nodes, n, numbers, depths, &next);

    renumber(job, draft, numbers);
    draft->skeleton = (sinew_skeleton){joint_count, draft->nodes};
    sn_free(job, is_joint);
    sn_free(job, numbers);
    sn_free(job, depths);
}
