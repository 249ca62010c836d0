/*
 * assimp spreads an FBX node's pivots, offsets and pre-rotation over a chain of helper nodes, and
 * puts the change of axes on a root. This folds them into the real nodes, at rest and in the clips.
 */
#include "io/assimp/converter.h"

#include <sinew/clip.h>
#include <string.h>

enum { LONGEST_CHAIN = 24, JOINT_CHANNELS = 3 };

/* A real node, last, and the folded ones above it, as a skeleton and a clip of their own. */
typedef struct chain {
    int length;
    int members[LONGEST_CHAIN];
    sn_node nodes[LONGEST_CHAIN];
    sn_track tracks[JOINT_CHANNELS * LONGEST_CHAIN];
    int track_count;
} chain;

static void find_chain(const converter *work, int node, chain *found) {
    const sn_node *nodes = work->draft.nodes;
    found->length = 1;
    for (int n = nodes[node].parent; n >= 0 && work->nodes[n].is_folded; n = nodes[n].parent)
        if (++found->length > LONGEST_CHAIN)
            sn_fail(work->job, SINEW_ERROR_FORMAT, "'%s' has too many pivots", nodes[node].name);
    for (int i = found->length - 1; i >= 0; i--, node = nodes[node].parent) {
        found->members[i] = node;
        found->nodes[i] = nodes[node];
    }
}

static sinew_transform product(const sinew_transform *steps, int count) {
    affine all = affine_identity();
    int moving = 0, last = 0;
    for (int i = 0; i < count; i++)
        if (!sn_same_transform(steps[i], transform_identity())) {
            all = affine_mul(all, sn_affine_from_transform(steps[i]));
            moving++;
            last = i;
        }
    return moving > 1 ? sn_transform_from_affine(all) : steps[last];
}

/* assimp 5.2 writes the whole transform into the real node's keys if the only helpers are pre- and
   post-rotations, so those must not count again. It also forgets to invert the post-rotation. */
static void void_doubled_pivots(chain *links, quat *mend) {
    for (int i = 0; i < links->length - 1; i++) {
        if (strstr(links->nodes[i].name, "$_PostRotation"))
            *mend = quat_mul(links->nodes[i].rest.rotation, links->nodes[i].rest.rotation);
        if (links->members[i] > 0)
            links->nodes[i].rest = transform_identity();
    }
}

/* Fills a translation, a rotation and a scale track. */
static void resample(sn_job *job, chain *links, quat mend, sn_track *tracks) {
    const sinew_skeleton skeleton = {links->length, links->nodes};
    const sinew_clip clip = {.track_count = links->track_count, .tracks = links->tracks};
    uint32_t count;
    float *times = sn_key_times(job, links->tracks, links->track_count, &count);
    vec3 *translations = SN_NEW(job, vec3, count), *scales = SN_NEW(job, vec3, count);
    quat *rotations = SN_NEW(job, quat, count);
    for (uint32_t k = 0; k < count; k++) {
        sinew_transform pose[LONGEST_CHAIN];
        sinew_clip_sample(&clip, &skeleton, times[k], pose);
        pose[links->length - 1].rotation = quat_mul(pose[links->length - 1].rotation, mend);
        sinew_transform key = product(pose, links->length);
        if (!vec3_is_finite(key.translation) || !vec3_is_finite(key.scale))
            sn_fail(job, SINEW_ERROR_FORMAT, "a clip moves '%s' to infinity",
                    links->nodes[links->length - 1].name);
        bool is_opposite = k > 0 && quat_dot(key.rotation, rotations[k - 1]) < 0;
        translations[k] = key.translation;
        rotations[k] = sn_key_rotation(quat_scale(key.rotation, is_opposite ? -1 : 1));
        scales[k] = key.scale;
    }
    tracks[0] = (sn_track){0, SN_TRANSLATION, SN_LINEAR, 3, count, times, (float *)translations};
    tracks[1] = (sn_track){0, SN_ROTATION, SN_LINEAR, 4, count, times, (float *)rotations};
    tracks[2] = (sn_track){0, SN_SCALE, SN_LINEAR, 3, count, times, (float *)scales};
}

/* Exporters key every channel of every node; one key says as much as many equal ones. */
static void shorten_if_constant(sn_track *track) {
    for (size_t i = track->width; i < sn_track_value_count(track); i++)
        if (fabsf(track->values[i] - track->values[i % track->width]) >
            1e-6f * fabsf(track->values[i]))
            return;
    track->key_count = 1;
}

static void gather_tracks(const sn_track *const *by_node, chain *links) {
    links->track_count = 0;
    for (int i = 0; i < links->length; i++)
        for (int c = 0; c < JOINT_CHANNELS; c++) {
            const sn_track *track = by_node[JOINT_CHANNELS * links->members[i] + c];
            if (track) {
                links->tracks[links->track_count] = *track;
                links->tracks[links->track_count++].node = i;
            }
        }
}

static void fold_clip(const converter *work, sinew_clip *clip, const int *numbers) {
    const sn_track **by_node =
        SN_NEW(work->job, const sn_track *, JOINT_CHANNELS *(size_t)work->draft.node_count);
    SN_ARRAY(sn_track) tracks = {0};
    for (int t = 0; t < clip->track_count; t++) {
        const sn_track *track = &clip->tracks[t];
        if (track->channel != SN_MORPH_WEIGHTS) {
            by_node[JOINT_CHANNELS * track->node + track->channel] = track;
        } else if (numbers[track->node] >= 0) {
            SN_PUSH(work->job, tracks, *track);
            tracks.items[tracks.count - 1].node = numbers[track->node];
        }
    }
    for (int n = 0; n < work->draft.node_count; n++) {
        chain links;
        if (work->nodes[n].is_folded)
            continue;
        find_chain(work, n, &links);
        gather_tracks(by_node, &links);
        if (links.track_count == 0)
            continue;
        quat mend = quat_identity();
        if (links.tracks[0].node == links.length - 1)
            void_doubled_pivots(&links, &mend);
        sn_track folded[JOINT_CHANNELS];
        resample(work->job, &links, mend, folded);
        for (int c = 0; c < JOINT_CHANNELS; c++) {
            folded[c].node = numbers[n];
            if (c != SN_ROTATION) /* whose keys keep the clip's length */
                shorten_if_constant(&folded[c]);
            SN_PUSH(work->job, tracks, folded[c]);
        }
    }
    sn_free(work->job, by_node);
    clip->tracks = tracks.items;
    clip->track_count = (int)tracks.count;
}

static sn_node folded_node(const converter *work, int node, const int *numbers) {
    chain links;
    sinew_transform steps[LONGEST_CHAIN];
    find_chain(work, node, &links);
    for (int i = 0; i < links.length; i++)
        steps[i] = links.nodes[i].rest;
    sn_node folded = work->draft.nodes[node];
    folded.rest = product(steps, links.length);
    folded.parent = links.nodes[0].parent < 0 ? -1 : numbers[links.nodes[0].parent];
    if (!vec3_is_finite(folded.rest.translation) || !vec3_is_finite(folded.rest.scale))
        sn_fail(work->job, SINEW_ERROR_FORMAT, "'%s' lies at infinity", folded.name);
    return folded;
}

void sn_assimp_fold_nodes(converter *work) {
    sinew_character *draft = &work->draft;
    int *numbers = SN_NEW(work->job, int, draft->node_count), count = 0;
    sn_node *nodes = SN_NEW(work->job, sn_node, draft->node_count);
    for (int n = 0; n < draft->node_count; n++) {
        numbers[n] = work->nodes[n].is_folded ? -1 : count++;
        if (numbers[n] >= 0)
            nodes[numbers[n]] = folded_node(work, n, numbers);
    }
    for (int n = 0; n < count; n++)
        if (nodes[n].twist_source >= 0)
            nodes[n].twist_source = numbers[nodes[n].twist_source];
    for (int c = 0; c < draft->clip_count; c++)
        fold_clip(work, &draft->clips[c], numbers);
    for (int s = 0; s < draft->skin_count; s++)
        for (int j = 0; j < draft->skins[s].joint_count; j++)
            draft->skins[s].joints[j] = numbers[draft->skins[s].joints[j]];
    draft->nodes = nodes;
    draft->node_count = count;
}
