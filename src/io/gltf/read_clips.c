/* Animations. */
#include "base/limits.h"
#include "io/gltf/reader.h"

#include <string.h>

static float *read_times(gltf_reader *reader, const sn_json *sampler, gltf_accessor *input) {
    if (input->count > SN_MAX_FRAMES)
        sn_json_fail(sampler, SINEW_ERROR_LIMIT, "has %zu keys; the limit is %d", input->count,
                     SN_MAX_FRAMES);
    if (input->times)
        return input->times;
    float *times = sn_gltf_read_floats(reader, input);
    for (size_t k = 1; k < input->count; k++)
        if (times[k] < times[k - 1])
            sn_json_fail(sampler, SINEW_ERROR_FORMAT, "key %zu is earlier than the one before it",
                         k);
    /* Exporters write a jump as two keys at one time. */
    sn_make_times_rise(times, input->count);
    if (input->count > 0 && !isfinite(times[input->count - 1]))
        sn_json_fail(sampler, SINEW_ERROR_FORMAT, "its key times are too large");
    return input->times = times;
}

static void read_keys(gltf_reader *reader, const sn_json *sampler, sn_track *track) {
    gltf_accessor *input = sn_gltf_accessor_of(reader, sampler, "input", 1);
    const gltf_accessor *output = sn_gltf_accessor_of(
        reader, sampler, "output", track->channel == SN_MORPH_WEIGHTS ? 1 : track->width);
    track->interpolation = sn_json_choice(sampler, "interpolation", sn_gltf_interpolations,
                                          SN_COUNT(sn_gltf_interpolations), SN_LINEAR);
    track->times = read_times(reader, sampler, input);
    track->key_count = (uint32_t)input->count;
    if (output->count * output->width != sn_track_value_count(track))
        sn_json_fail(sampler, SINEW_ERROR_FORMAT, "has %zu output values where its keys need %zu",
                     output->count * output->width, sn_track_value_count(track));
    track->values = sn_gltf_read_floats(reader, output);
    if (track->channel == SN_ROTATION) {
        quat *keys = (quat *)track->values;
        bool is_cubic = track->interpolation == SN_CUBIC;
        for (size_t k = is_cubic; k < output->count; k += is_cubic ? 3 : 1)
            keys[k] = sn_key_rotation(keys[k]);
    }
}

/* The channel that a target names, or -1 for one that an extension defines. */
static int channel_of(const sn_json *target) {
    const char *path = json_string_value(sn_json_member(target, "path").value);
    for (int c = 0; path && c < (int)SN_COUNT(sn_gltf_paths); c++)
        if (strcmp(path, sn_gltf_paths[c]) == 0)
            return sn_json_member(target, "node").value ? c : -1;
    return -1;
}

static int track_width(const sinew_character *draft, const sn_track *track) {
    int mesh = draft->nodes[track->node].mesh;
    if (track->channel == SN_MORPH_WEIGHTS)
        return mesh >= 0 ? draft->meshes[mesh].target_count : 0;
    return track->channel == SN_ROTATION ? 4 : 3;
}

static bool has_more(const sn_json *object) {
    return sn_json_member(object, "extras").value || sn_json_member(object, "extensions").value;
}

/* Returns whether the remainder needs the channel. */
static bool read_channel(gltf_reader *reader, const sn_json *spec, const sn_json *sampler,
                         sinew_clip *clip) {
    sn_json target = sn_json_object(spec, "target");
    int channel = channel_of(&target);
    if (channel < 0) {
        sn_gltf_accessor_of(reader, sampler, "input", 1)->is_kept = true;
        sn_gltf_accessor_of(reader, sampler, "output", 0)->is_kept = true;
        return true;
    }
    sn_track track = {.node = sn_json_index(&target, "node", reader->draft.node_count),
                      .channel = channel};
    track.width = track_width(&reader->draft, &track);
    if (track.width > 0)
        read_keys(reader, sampler, &track);
    if (track.key_count == 0)
        return false;
    clip->tracks[clip->track_count++] = track;
    clip->duration = sn_max(clip->duration, track.times[track.key_count - 1]);
    return has_more(spec) || has_more(sampler) || has_more(&target);
}

static sinew_clip read_clip(gltf_reader *reader, const sn_json *spec) {
    sn_job *job = reader->job;
    sn_json channels = sn_json_array(spec, "channels", SN_MAX_NODES);
    sn_json samplers = sn_json_array(spec, "samplers", SN_MAX_NODES);
    sn_json extras, own = sn_gltf_own_extras(spec, &extras);
    const char *name = sn_json_string(spec, "name");
    sinew_clip clip = {.name = name ? name : "",
                       .frame_time = sn_max(sn_json_float(&own, "frameTime", 0), 0),
                       .tracks = SN_NEW(job, sn_track, sn_json_length(&channels)),
                       .origin = (int)spec->index};
    size_t kept = 0;
    for (int c = 0; c < sn_json_length(&channels); c++) {
        sn_json channel = sn_json_item(&channels, c);
        sn_json_require(&channel, "sampler");
        sn_json sampler =
            sn_json_item(&samplers, sn_json_index(&channel, "sampler", sn_json_length(&samplers)));
        if (read_channel(reader, &channel, &sampler, &clip))
            sn_json_check_memory(job,
                                 json_object_set(channel.value, "sampler", sampler.value) == 0 &&
                                     json_array_set(channels.value, kept++, channel.value) == 0);
    }
    while (json_array_size(channels.value) > kept)
        json_array_remove(channels.value, json_array_size(channels.value) - 1);
    SN_GLTF_TAKE(spec, "name", "samplers");
    sn_gltf_take_nested(spec, "extras", "sinew");
    return clip;
}

void sn_gltf_read_clips(gltf_reader *reader) {
    sinew_character *draft = &reader->draft;
    sn_json list = sn_json_array(&reader->root, "animations", SN_MAX_NODES);
    draft->clip_count = sn_json_length(&list);
    draft->clips = SN_NEW(reader->job, sinew_clip, draft->clip_count);
    for (int c = 0; c < draft->clip_count; c++) {
        sn_json spec = sn_json_item(&list, c);
        draft->clips[c] = read_clip(reader, &spec);
    }
}
