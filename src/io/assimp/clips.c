/* Animations, as linear tracks on the nodes before they are folded. */
#include "base/limits.h"
#include "io/assimp/converter.h"
#include "io/number.h"

#include <string.h>

typedef struct clip_converter {
    const converter *work;
    double ticks_per_second;
    float start, end; /* the seconds that the clip takes from the animation */
    sinew_clip clip;
} clip_converter;

static sn_track begin_track(const clip_converter *self, int node, sn_channel channel, int width,
                            unsigned count) {
    sn_job *job = self->work->job;
    if (count > SN_MAX_FRAMES)
        sn_fail(job, SINEW_ERROR_LIMIT, "clip '%s' has %u keys; the limit is %d", self->clip.name,
                count, SN_MAX_FRAMES);
    return (sn_track){node,
                      channel,
                      SN_LINEAR,
                      width,
                      count,
                      SN_NEW(job, float, count),
                      sn_alloc(job, count, (size_t)width * sizeof(float))};
}

static float seconds(const clip_converter *self, double ticks) {
    double time = ticks / self->ticks_per_second;
    if (!(fabs(time) < 1e9))
        sn_fail(self->work->job, SINEW_ERROR_FORMAT, "clip '%s' has a key at no real time",
                self->clip.name);
    return (float)time;
}

/* Keeps the keys within the clip, or the nearest one, and adds the track. */
static void end_track(clip_converter *self, sn_track track) {
    const float slack = 1e-4f;
    for (size_t i = 0; i < sn_track_value_count(&track); i++)
        if (!isfinite(track.values[i]))
            sn_fail(self->work->job, SINEW_ERROR_FORMAT,
                    "clip '%s' has a key that is NaN or infinite", self->clip.name);
    for (; track.key_count > 1 && track.times[0] < self->start - slack; track.key_count--) {
        track.times++;
        track.values += track.width;
    }
    while (track.key_count > 1 && track.times[track.key_count - 1] > self->end + slack)
        track.key_count--;
    if (track.key_count == 0)
        return;
    for (uint32_t k = 0; k < track.key_count; k++)
        track.times[k] = sn_min(track.times[k], self->end) - self->start;
    sn_make_times_rise(track.times, track.key_count);
    self->clip.duration = sn_max(self->clip.duration, track.times[track.key_count - 1]);
    self->clip.tracks[self->clip.track_count++] = track;
}

static void add_vector_track(clip_converter *self, int node, sn_channel channel,
                             const struct aiVectorKey *keys, unsigned count) {
    sn_track track = begin_track(self, node, channel, 3, count);
    float factor = channel == SN_TRANSLATION ? self->work->unit : 1;
    for (unsigned k = 0; k < count; k++) {
        track.times[k] = seconds(self, keys[k].mTime);
        ((vec3 *)track.values)[k] = vec3_scale(sn_assimp_vector(keys[k].mValue), factor);
    }
    end_track(self, track);
}

static void add_node_tracks(clip_converter *self, const struct aiNodeAnim *keys) {
    int node = sn_name_table_find(self->work->joints_by_name, keys->mNodeName.data);
    if (node <= 0)
        return;
    add_vector_track(self, node, SN_TRANSLATION, keys->mPositionKeys, keys->mNumPositionKeys);
    sn_track track = begin_track(self, node, SN_ROTATION, 4, keys->mNumRotationKeys);
    for (unsigned k = 0; k < track.key_count; k++) {
        struct aiQuaternion q = keys->mRotationKeys[k].mValue;
        track.times[k] = seconds(self, keys->mRotationKeys[k].mTime);
        ((quat *)track.values)[k] = sn_key_rotation((quat){q.x, q.y, q.z, q.w});
    }
    end_track(self, track);
    add_vector_track(self, node, SN_SCALE, keys->mScalingKeys, keys->mNumScalingKeys);
}

/* A key names only the targets that are keyed at its time; the others pass through in a line. */
static void fill_between(sn_track *track, int target, int64_t from, uint32_t to) {
    float *column = track->values + target;
    size_t width = (size_t)track->width;
    for (int64_t k = from + 1; k < to; k++) {
        bool is_between =
            from >= 0 && to < track->key_count && track->times[to] > track->times[from];
        float share = is_between ? (track->times[k] - track->times[from]) /
                                       (track->times[to] - track->times[from])
                                 : 0;
        float first = column[(from >= 0 ? (size_t)from : to) * width];
        column[k * width] = is_between ? sn_lerp(first, column[to * width], share) : first;
    }
}

static void add_morph_track(clip_converter *self, const struct aiMeshMorphAnim *keys) {
    const converter *work = self->work;
    char *name = sn_format(work->job, "%s", keys->mName.data);
    if (!work->notes && strrchr(name, '*')) /* FBX: "node*geometry" */
        *strrchr(name, '*') = '\0';
    int node = sn_name_table_find(work->meshes_by_name, name);
    int mesh = node > 0 ? work->draft.nodes[node].mesh : -1;
    int width = mesh >= 0 ? work->draft.meshes[mesh].target_count : 0;
    if (width == 0)
        return;
    sn_track track = begin_track(self, node, SN_MORPH_WEIGHTS, width, keys->mNumKeys);
    int64_t *keyed = SN_NEW(work->job, int64_t, width); /* each target's last key, plus one */
    for (uint32_t k = 0; k < track.key_count; k++) {
        const struct aiMeshMorphKey *key = &keys->mKeys[k];
        track.times[k] = seconds(self, key->mTime);
        for (unsigned i = 0; i < key->mNumValuesAndWeights; i++) {
            unsigned target = key->mValues[i];
            if (target >= (unsigned)width)
                continue;
            track.values[(size_t)k * width + target] =
                (float)fmax(fmin(key->mWeights[i], 1e6), -1e6);
            fill_between(&track, (int)target, keyed[target] - 1, k);
            keyed[target] = k + 1;
        }
    }
    for (int target = 0; target < width; target++)
        if (keyed[target] > 0)
            fill_between(&track, target, keyed[target] - 1, track.key_count);
    end_track(self, track);
}

static sinew_clip convert_clip(const converter *work, const struct aiAnimation *animation) {
    const sn_import_notes *notes = work->notes;
    clip_converter self = {work,
                           animation->mTicksPerSecond > 0 ? animation->mTicksPerSecond : 25,
                           0,
                           FLT_MAX,
                           {.name = "", .origin = -1}};
    int64_t number = -1;
    if (!notes) { /* FBX counts in frames */
        self.clip.name = sn_assimp_name(work, &animation->mName);
        self.clip.frame_time = self.ticks_per_second > 1 ? (float)(1 / self.ticks_per_second) : 0;
    } else if (sn_parse_integer(animation->mName.data, &number) && number >= 0 &&
               number < notes->clip_count) {
        self.clip.name = notes->clips[number].name;
        self.start = notes->clips[number].start;
        self.end = notes->clips[number].end;
    }
    self.clip.tracks =
        SN_NEW(work->job, sn_track,
               3 * (size_t)animation->mNumChannels + animation->mNumMorphMeshChannels);
    for (unsigned c = 0; c < animation->mNumChannels; c++)
        add_node_tracks(&self, animation->mChannels[c]);
    for (unsigned c = 0; c < animation->mNumMorphMeshChannels; c++)
        add_morph_track(&self, animation->mMorphMeshChannels[c]);
    return self.clip;
}

void sn_assimp_convert_clips(converter *work) {
    sinew_character *draft = &work->draft;
    draft->clips = SN_NEW(work->job, sinew_clip, work->scene->mNumAnimations);
    for (unsigned a = 0; a < work->scene->mNumAnimations; a++) {
        sinew_clip clip = convert_clip(work, work->scene->mAnimations[a]);
        if (clip.track_count > 0)
            draft->clips[draft->clip_count++] = clip;
    }
}
