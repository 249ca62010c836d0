/* Animations. */
#include "io/gltf/writer.h"

#include <string.h>

enum { CHANNEL_COUNT = SN_COUNT(sn_gltf_paths), REMEMBERED_TIMES = 8 };

typedef struct clip_writer {
    gltf_writer *writer;
    int *last_clip;         /* by node and channel: the last clip that animated it, plus one */
    json_t **kept_channels; /* likewise: what the source has of the current clip's */
    /* Tracks mostly have the same few sets of times, which then share an accessor. */
    const sn_track *recent[REMEMBERED_TIMES];
    int recent_accessors[REMEMBERED_TIMES];
    size_t recent_count;
} clip_writer;

typedef struct channel {
    const sn_track *track; /* NULL for one that an extension defines */
    int node;
    json_t *source;
} channel;

static int add_times(clip_writer *work, const sn_track *track) {
    size_t size = track->key_count * sizeof *track->times;
    for (size_t r = 0; r < REMEMBERED_TIMES && work->recent[r]; r++)
        if (work->recent[r]->key_count == track->key_count &&
            (work->recent[r]->times == track->times ||
             memcmp(work->recent[r]->times, track->times, size) == 0))
            return work->recent_accessors[r];
    float *times = SN_CLONE(work->writer->job, float, track->times, track->key_count);
    sn_make_times_rise(times, track->key_count);
    size_t r = work->recent_count++ % REMEMBERED_TIMES;
    work->recent[r] = track;
    return work->recent_accessors[r] = sn_gltf_add_accessor(
               work->writer->buffer,
               (gltf_array){times, track->key_count, 1, GLTF_FLOAT, GLTF_NO_TARGET, true});
}

static const float *valid_rotations(sn_job *job, const sn_track *track) {
    const quat *keys = (const quat *)track->values;
    size_t count = sn_track_value_count(track) / 4;
    bool is_cubic = track->interpolation == SN_CUBIC;
    quat *mended = NULL;
    for (size_t k = is_cubic; k < count; k += is_cubic ? 3 : 1)
        if (!sn_is_unit_rotation(keys[k])) {
            mended = mended ? mended : SN_CLONE(job, quat, keys, count);
            mended[k] = sn_key_rotation(keys[k]);
        }
    return mended ? (const float *)mended : track->values;
}

static void put_keys(clip_writer *work, const sn_track *given) {
    gltf_writer *writer = work->writer;
    sn_track track = *given;
    if (track.interpolation == SN_CUBIC && track.key_count == 1) { /* a spline needs two */
        track.interpolation = SN_LINEAR;
        track.values += track.width;
    }
    int width = track.channel == SN_MORPH_WEIGHTS ? 1 : track.width;
    gltf_array values = {.data = track.channel == SN_ROTATION ? valid_rotations(writer->job, &track)
                                                              : track.values,
                         .count = sn_track_value_count(&track) / width,
                         .width = width,
                         .component = GLTF_FLOAT};
    sn_put_integer(&writer->json, "input", add_times(work, given));
    sn_put_integer(&writer->json, "output", sn_gltf_add_accessor(writer->buffer, values));
    sn_put_string(&writer->json, "interpolation", sn_gltf_interpolations[track.interpolation]);
}

/* The slot in `kept_channels` of a channel that the model holds, -1 if its node is gone, or
   SN_LEFT_OUT for one of an extension. */
static int slot_of_source_channel(const gltf_writer *writer, const json_t *source) {
    const json_t *target = json_object_get(source, "target");
    const json_t *node = json_object_get(target, "node");
    const char *path = json_string_value(json_object_get(target, "path"));
    for (int c = 0; c < CHANNEL_COUNT && path && json_is_number(node); c++)
        if (strcmp(path, sn_gltf_paths[c]) == 0) {
            int place = writer->nodes.by_origin[(size_t)json_number_value(node)];
            return place < 0 ? -1 : CHANNEL_COUNT * writer->nodes.items[place] + c;
        }
    return SN_LEFT_OUT;
}

/* Leaves out what glTF forbids: empty tracks, two for one target, and weights without targets. */
static channel *list_channels(clip_writer *work, int clip_index, const json_t *sources,
                              size_t *count) {
    gltf_writer *writer = work->writer;
    const sinew_character *draft = &writer->draft;
    const sinew_clip *clip = &draft->clips[clip_index];
    channel *channels = SN_NEW(writer->job, channel, clip->track_count + json_array_size(sources));
    for (int t = 0; t < clip->track_count; t++)
        work->kept_channels[CHANNEL_COUNT * clip->tracks[t].node + clip->tracks[t].channel] = NULL;
    for (size_t c = 0; c < json_array_size(sources); c++) {
        int slot = slot_of_source_channel(writer, json_array_get(sources, c));
        if (slot == SN_LEFT_OUT)
            channels[(*count)++] = (channel){NULL, -1, json_array_get(sources, c)};
        else if (slot >= 0)
            work->kept_channels[slot] = json_array_get(sources, c);
    }
    for (int t = 0; t < clip->track_count; t++) {
        const sn_track *track = &clip->tracks[t];
        int slot = CHANNEL_COUNT * track->node + (int)track->channel, node = track->node;
        if (track->channel == SN_MORPH_WEIGHTS) {
            node = writer->mesh_holders[node];
            int mesh = draft->nodes[node].mesh;
            const json_t *source =
                sn_gltf_source(writer->source, "nodes", draft->nodes[node].origin);
            if (mesh < 0 ? !json_object_get(source, "mesh")
                         : draft->meshes[mesh].target_count != track->width)
                continue;
        }
        if (track->key_count > 0 && work->last_clip[slot] != clip_index + 1)
            channels[(*count)++] = (channel){track, node, work->kept_channels[slot]};
        work->last_clip[slot] = clip_index + 1;
    }
    return channels;
}

static void put_channel(gltf_writer *writer, const channel *item, size_t sampler) {
    sn_json_writer *json = &writer->json;
    json_t *target = json_object_get(item->source, "target");
    sn_put_object(json, NULL);
    sn_put_integer(json, "sampler", (int64_t)sampler);
    sn_put_object(json, "target");
    if (item->track) {
        sn_put_integer(json, "node", writer->nodes.places[item->node]);
        sn_put_string(json, "path", sn_gltf_paths[item->track->channel]);
        SN_PUT_MEMBERS_BUT(json, target, "node", "path");
    } else {
        sn_put_members(json, target, NULL);
    }
    sn_put_end(json);
    SN_PUT_MEMBERS_BUT(json, item->source, "sampler", "target");
    sn_put_end(json);
}

static void put_sampler(clip_writer *work, const channel *item) {
    sn_json_writer *json = &work->writer->json;
    json_t *source = json_object_get(item->source, "sampler");
    sn_put_object(json, NULL);
    if (item->track) {
        put_keys(work, item->track);
        SN_PUT_MEMBERS_BUT(json, source, "input", "output", "interpolation");
    } else {
        sn_put_members(json, source, NULL);
    }
    sn_put_end(json);
}

static void put_clip(clip_writer *work, int index) {
    gltf_writer *writer = work->writer;
    sn_json_writer *json = &writer->json;
    const sinew_clip *clip = &writer->draft.clips[index];
    json_t *source = sn_gltf_source(writer->source, "animations", clip->origin);
    size_t count = 0;
    const channel *channels =
        list_channels(work, index, json_object_get(source, "channels"), &count);
    if (count == 0)
        return;
    sn_put_object(json, NULL);
    sn_put_string(json, "name", clip->name && *clip->name ? clip->name : NULL);
    sn_put_array(json, "channels");
    for (size_t c = 0; c < count; c++)
        put_channel(writer, &channels[c], c);
    sn_put_end(json);
    sn_put_array(json, "samplers");
    for (size_t c = 0; c < count; c++)
        put_sampler(work, &channels[c]);
    sn_put_end(json);
    SN_PUT_MEMBERS_BUT(json, source, "channels", "extras");
    if (sn_gltf_begin_extras(writer, source)) {
        if (clip->frame_time > 0) {
            sn_gltf_begin_own_extras(writer);
            sn_put_float(json, "frameTime", clip->frame_time);
            sn_put_end(json);
        }
        sn_put_end_or_drop(json);
    }
    sn_put_end(json);
}

void sn_gltf_put_clips(gltf_writer *writer) {
    size_t slots = CHANNEL_COUNT * (size_t)writer->draft.node_count;
    clip_writer work = {.writer = writer,
                        .last_clip = SN_NEW(writer->job, int, slots),
                        .kept_channels = SN_NEW(writer->job, json_t *, slots)};
    sn_put_array(&writer->json, "animations");
    for (int c = 0; c < writer->draft.clip_count; c++)
        put_clip(&work, c);
    sn_put_end_or_drop(&writer->json);
}
