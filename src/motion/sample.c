/* Interpolation as the glTF 2.0 specification defines it in its appendix C. */
#include "motion/sample.h"

#include <string.h>

/* Where a time falls: `along` of the way from `key` to the next, which is `span` seconds later. */
typedef struct key_place {
    size_t key;
    float along, span;
} key_place;

static key_place find_place(const sn_track *track, float time) {
    const float *times = track->times;
    size_t low = 0, high = track->key_count - 1;
    if (!(time > times[low]))
        return (key_place){.key = low};
    if (time >= times[high])
        return (key_place){.key = high};

    /* Most clips have evenly spaced keys, and then this guess ends the search. */
    size_t guess = (size_t)((double)high * (time - times[0]) / (times[high] - times[0]));
    if (guess < high && times[guess] <= time)
        low = guess;
    if (low + 2 < high && times[low + 2] > time)
        high = low + 2;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(times[middle] <= time ? &low : &high) = middle;
    }
    float span = times[high] - times[low];
    float along = track->interpolation == SN_STEP ? 0 : (time - times[low]) / span;
    return (key_place){low, along, span};
}

static float component_at(const sn_track *track, key_place place, size_t component) {
    size_t width = (size_t)track->width;
    float t = place.along;
    if (track->interpolation != SN_CUBIC) {
        const float *value = track->values + place.key * width + component;
        return t > 0 ? sn_lerp(value[0], value[width], t) : value[0];
    }
    const float *value = track->values + (3 * place.key + 1) * width + component;
    if (!(t > 0))
        return value[0];
    float leaving = value[width] * place.span, arriving = value[2 * width] * place.span;
    return sn_lerp(value[0], value[3 * width], t * t * (3 - 2 * t)) +
           t * (1 - t) * ((1 - t) * leaving - t * arriving);
}

static vec3 vector_at(const sn_track *track, key_place place) {
    return (vec3){component_at(track, place, 0), component_at(track, place, 1),
                  component_at(track, place, 2)};
}

static quat rotation_at(const sn_track *track, key_place place) {
    if (track->interpolation == SN_LINEAR && place.along > 0) {
        quat keys[2];
        memcpy(keys, track->values + 4 * place.key, sizeof keys);
        return sn_quat_slerp(keys[0], keys[1], place.along);
    }
    vec3 part = vector_at(track, place);
    return quat_unit((quat){part.x, part.y, part.z, component_at(track, place, 3)});
}

void sn_track_sample(const sn_track *track, float time, float *value) {
    key_place place = find_place(track, time);
    if (track->channel == SN_ROTATION) {
        quat rotation = rotation_at(track, place);
        memcpy(value, &rotation, sizeof rotation);
        return;
    }
    for (int c = 0; c < track->width; c++)
        value[c] = component_at(track, place, (size_t)c);
}

void sinew_clip_sample(const sinew_clip *clip, const sinew_skeleton *skeleton, float time,
                       sinew_transform *pose) {
    sinew_skeleton_rest_pose(skeleton, pose);
    int joint_count = sinew_skeleton_joint_count(skeleton);
    for (int t = 0; clip && t < clip->track_count; t++) {
        const sn_track *track = &clip->tracks[t];
        if (track->node >= joint_count || track->key_count == 0)
            continue;
        key_place place = find_place(track, time);
        if (track->channel == SN_ROTATION)
            pose[track->node].rotation = rotation_at(track, place);
        else if (track->channel == SN_TRANSLATION)
            pose[track->node].translation = vector_at(track, place);
        else if (track->channel == SN_SCALE)
            pose[track->node].scale = vector_at(track, place);
    }
}

static void sample_weights(const sinew_clip *clip, int node, const sn_mesh *mesh, float time,
                           float *weights, size_t count) {
    for (size_t w = 0; w < count; w++)
        weights[w] = mesh->target_weights ? mesh->target_weights[w] : 0;
    for (int t = 0; clip && t < clip->track_count; t++) {
        const sn_track *track = &clip->tracks[t];
        if (track->node != node || track->channel != SN_MORPH_WEIGHTS || track->key_count == 0)
            continue;
        key_place place = find_place(track, time);
        for (size_t w = 0; w < count && w < (size_t)track->width; w++)
            weights[w] = component_at(track, place, w);
    }
}

void sn_sample_morph_weights(const sinew_clip *clip, const sinew_character *character, int node,
                             float time, float *weights) {
    const sn_mesh *mesh = &character->meshes[character->nodes[node].mesh];
    sample_weights(clip, node, mesh, time, weights, (size_t)mesh->target_count);
}

size_t sinew_clip_sample_morph_weights(const sinew_clip *clip, const sinew_character *character,
                                       float time, float *weights, size_t capacity) {
    size_t total = 0;
    for (int n = 0; character && n < character->node_count; n++) {
        if (character->nodes[n].mesh < 0)
            continue;
        const sn_mesh *mesh = &character->meshes[character->nodes[n].mesh];
        size_t count = (size_t)mesh->target_count;
        if (count > 0 && total < capacity)
            sample_weights(clip, n, mesh, time, weights + total,
                           count < capacity - total ? count : capacity - total);
        total += count;
    }
    return total;
}

const char *sinew_clip_name(const sinew_clip *clip) {
    return !clip ? NULL : clip->name ? clip->name : "";
}

float sinew_clip_duration(const sinew_clip *clip) { return clip ? clip->duration : 0; }
float sinew_clip_frame_time(const sinew_clip *clip) { return clip ? clip->frame_time : 0; }

const sinew_clip *sinew_character_find_clip(const sinew_character *character, const char *name) {
    for (int c = 0; name && c < sinew_character_clip_count(character); c++)
        if (strcmp(sinew_clip_name(&character->clips[c]), name) == 0)
            return &character->clips[c];
    return NULL;
}
