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

static float seconds(const clip_converter *self, double ticks) {
    double time = ticks / self->ticks_per_second;
    if (!(fabs(time) < 1e9))
        sn_fail(self->work->job, SINEW_ERROR_FORMAT, "clip '%s' has a key at no real time",
                self->clip.name);
    return (float)time;
}

/* A track with the times of the keys within the clip, or of the nearest one, and the number of the
   first. Each kind of key is `stride` bytes that start with its time. */
static sn_track begin_track(const clip_converter *self, sn_track track, const void *keys,
                            size_t stride, unsigned *first) {
    const float slack = 1e-4f;
    sn_job *job = self->work->job;
    if (track.key_count > SN_MAX_FRAMES)
        sn_fail(job, SINEW_ERROR_LIMIT, "clip '%s' has %u keys; the limit is %d", self->clip.name,
                track.key_count, SN_MAX_FRAMES);
    float *all = SN_NEW(job, float, track.key_count);
    for (size_t k = 0; k < track.key_count; k++)
        all[k] = seconds(self, *(const double *)((const char *)keys + k * stride));
    for (*first = 0; track.key_count > 1 && all[*first] < self->start - slack; track.key_count--)
        ++*first;
    while (track.key_count > 1 && all[*first + track.key_count - 1] > self->end + slack)
        track.key_count--;
    track.times = SN_NEW(job, float, track.key_count);
    for (size_t k = 0; k < track.key_count; k++)
        track.times[k] = sn_min(all[*first + k], self->end) - self->start;
    sn_free(job, all);
    sn_make_times_rise(track.times, track.key_count);
    track.values = sn_alloc(job, track.key_count, (size_t)track.width * sizeof(float));
    return track;
}

static void end_track(clip_converter *self, sn_track track) {
    for (size_t i = 0; i < sn_track_value_count(&track); i++)
        if (!isfinite(track.values[i]))
            sn_fail(self->work->job, SINEW_ERROR_FORMAT,
                    "clip '%s' has a key that is NaN or infinite", self->clip.name);
    if (track.key_count == 0)
        return;
    self->clip.duration = sn_max(self->clip.duration, track.times[track.key_count - 1]);
    self->clip.tracks[self->clip.track_count++] = track;
}

static void add_vector_track(clip_converter *self, int node, sn_channel channel,
                             const struct aiVectorKey *keys, unsigned count) {
    unsigned first;
    sn_track track = {.node = node, .channel = channel, .width = 3, .key_count = count};
    track = begin_track(self, track, keys, sizeof *keys, &first);
    float factor = channel == SN_TRANSLATION ? self->work->unit : 1;
    for (unsigned k = 0; k < track.key_count; k++)
        ((vec3 *)track.values)[k] = vec3_scale(sn_assimp_vector(keys[first + k].mValue), factor);
    end_track(self, track);
}

static void add_rotation_track(clip_converter *self, int node, const struct aiQuatKey *keys,
                               unsigned count) {
    unsigned first;
    sn_track track = {.node = node, .channel = SN_ROTATION, .width = 4, .key_count = count};
    track = begin_track(self, track, keys, sizeof *keys, &first);
    for (unsigned k = 0; k < track.key_count; k++) {
        struct aiQuaternion q = keys[first + k].mValue;
        ((quat *)track.values)[k] = sn_key_rotation((quat){q.x, q.y, q.z, q.w});
    }
    end_track(self, track);
}

static void add_node_tracks(clip_converter *self, const struct aiNodeAnim *keys) {
    int node = sn_name_table_find(self->work->joints_by_name, keys->mNodeName.data);
    if (node <= 0)
        return;
    add_vector_track(self, node, SN_TRANSLATION, keys->mPositionKeys, keys->mNumPositionKeys);
    add_rotation_track(self, node, keys->mRotationKeys, keys->mNumRotationKeys);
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
    unsigned first;
    sn_track track = {
        .node = node, .channel = SN_MORPH_WEIGHTS, .width = width, .key_count = keys->mNumKeys};
    track = begin_track(self, track, keys->mKeys, sizeof *keys->mKeys, &first);
    int64_t *keyed = SN_NEW(work->job, int64_t, width); /* each target's last key, plus one */
    for (uint32_t k = 0; k < track.key_count; k++) {
        const struct aiMeshMorphKey *key = &keys->mKeys[first + k];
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

static void add_clip(converter *work, const struct aiAnimation *animation, const char *name,
                     float start, float end) {
    double rate = animation->mTicksPerSecond > 0 ? animation->mTicksPerSecond : 25;
    clip_converter self = {work, rate, start, end, {.name = name, .origin = -1}};
    if (!work->notes && rate > 1) /* FBX counts in frames */
        self.clip.frame_time = (float)(1 / rate);
    self.clip.tracks =
        SN_NEW(work->job, sn_track,
               3 * (size_t)animation->mNumChannels + animation->mNumMorphMeshChannels);
    for (unsigned c = 0; c < animation->mNumChannels; c++)
        add_node_tracks(&self, animation->mChannels[c]);
    for (unsigned c = 0; c < animation->mNumMorphMeshChannels; c++)
        add_morph_track(&self, animation->mMorphMeshChannels[c]);
    if (self.clip.track_count > 0)
        work->draft.clips[work->draft.clip_count++] = self.clip;
}

/* The number that a COLLADA animation was named, before which assimp may put another and '_'. */
static int64_t number_of(const struct aiAnimation *animation) {
    const char *name = animation->mName.data, *suffix = strrchr(name, '_');
    int64_t number = -1;
    sn_parse_integer(suffix ? suffix + 1 : name, &number);
    return number;
}

void sn_assimp_convert_clips(converter *work) {
    const sn_import_notes *notes = work->notes;
    struct aiAnimation *const *animations = work->scene->mAnimations;
    size_t count = work->scene->mNumAnimations;
    work->draft.clips = SN_NEW(work->job, sinew_clip, notes ? (size_t)notes->clip_count : count);
    for (size_t a = 0; !notes && a < count; a++)
        add_clip(work, animations[a], sn_assimp_name(work, &animations[a]->mName), 0, FLT_MAX);
    for (int c = 0; notes && c < notes->clip_count; c++) {
        const struct sn_noted_clip *clip = &notes->clips[c];
        size_t a = 0;
        while (a < count && number_of(animations[a]) != clip->animation)
            a++;
        if (a < count)
            add_clip(work, animations[a], clip->name, clip->start, clip->end);
    }
}
