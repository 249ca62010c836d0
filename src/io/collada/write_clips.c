/*
 * Clips as keyed matrices, the one form that every importer takes. Blender follows only one channel
 * a joint, so the clips lie one after another in it, and <animation_clip> elements tell them apart.
 */
#include "base/limits.h"
#include "io/collada/writer.h"
#include "io/number.h"

#include <sinew/clip.h>

/* Importers blend matrices linearly, which is near enough only between close keys. */
static const float LONGEST_GAP = 1.f / 20;

static bool moves_joints(const sinew_clip *clip) {
    for (int t = 0; t < clip->track_count; t++)
        if (clip->tracks[t].channel != SN_MORPH_WEIGHTS && clip->tracks[t].key_count > 0)
            return true;
    return false;
}

/* The times of all keys, and more between those that lie far apart. */
static float *sample_times(sn_job *job, const sinew_clip *clip, size_t *count) {
    uint32_t key_count;
    const float *keys = sn_key_times(job, clip->tracks, clip->track_count, &key_count);
    SN_ARRAY(float) times = {0};
    SN_PUSH(job, times, 0);
    for (uint32_t k = 0; k < key_count; k++) {
        float last = times.items[times.count - 1], gap = keys[k] - last;
        if (gap < 1e-4f) /* lost in rounding, once the clip has its place on the time line */
            continue;
        if ((float)times.count + gap / LONGEST_GAP > SN_MAX_FRAMES)
            sn_fail(job, SINEW_ERROR_LIMIT, "clip '%s' needs more keys than the limit of %d",
                    clip->name, SN_MAX_FRAMES);
        int steps = gap > LONGEST_GAP ? (int)ceilf(gap * 30 - 0.01f) : 1;
        for (int s = 1; s <= steps; s++)
            SN_PUSH(job, times, s == steps ? keys[k] : last + gap * (float)s / (float)steps);
    }
    *count = times.count;
    return times.items;
}

typedef struct sampled_clip {
    const sinew_clip *source;
    float start; /* on the time line */
    size_t key_count;
    const float *times;
    sinew_transform *poses; /* one pose a key */
} sampled_clip;

typedef SN_ARRAY(sampled_clip) time_line;

static time_line sample_clips(sn_job *job, const sinew_character *character) {
    size_t joint_count = (size_t)character->skeleton.joint_count;
    time_line line = {0};
    float start = 0;
    for (int c = 0; c < character->clip_count; c++) {
        sampled_clip clip = {.source = &character->clips[c], .start = start};
        if (!moves_joints(clip.source))
            continue;
        clip.times = sample_times(job, clip.source, &clip.key_count);
        clip.poses = SN_NEW(job, sinew_transform, clip.key_count * joint_count);
        for (size_t k = 0; k < clip.key_count; k++)
            sinew_clip_sample(clip.source, &character->skeleton, clip.times[k],
                              clip.poses + k * joint_count);
        SN_PUSH(job, line, clip);
        start += floorf(clip.times[clip.key_count - 1] +
                        1.5f); /* whole, so that frames stay on frames */
    }
    return line;
}

typedef struct joint_key {
    float time;
    affine value;
} joint_key;

static bool is_same_matrix(affine a, affine b) {
    return vec3_distance_squared(a.x, b.x) + vec3_distance_squared(a.y, b.y) +
               vec3_distance_squared(a.z, b.z) + vec3_distance_squared(a.origin, b.origin) ==
           0;
}

/* A clip that holds the joint still gets a key at each end. */
static joint_key *keys_of_joint(const collada_writer *writer, const time_line *line, int joint,
                                size_t *count) {
    size_t joint_count = (size_t)writer->character->skeleton.joint_count;
    SN_ARRAY(joint_key) keys = {0};
    for (size_t c = 0; c < line->count; c++) {
        const sampled_clip *clip = &line->items[c];
        size_t first = keys.count;
        bool is_still = true;
        for (size_t k = 0; k < clip->key_count; k++) {
            affine value = sn_collada_local(writer, joint, clip->poses + k * joint_count);
            SN_PUSH(writer->job, keys, (joint_key){clip->start + clip->times[k], value});
            is_still = is_still && is_same_matrix(value, keys.items[first].value);
        }
        if (is_still && clip->key_count > 2) {
            keys.items[first + 1] = keys.items[keys.count - 1];
            keys.count = first + 2;
        }
    }
    *count = keys.count;
    return keys.items;
}

static void write_sources(const collada_writer *writer, const time_line *line, int joint) {
    sn_mark mark = sn_scratch_mark(writer->job);
    size_t count;
    const joint_key *keys = keys_of_joint(writer, line, joint, &count);
    const char *id = writer->node_ids[joint];
    collada_source times = {SN_TEXT(writer, "%s-times", id), count, "float", {"TIME"}};
    collada_source values = {SN_TEXT(writer, "%s-values", id), count, "float4x4", {"TRANSFORM"}};
    collada_source kinds = {SN_TEXT(writer, "%s-kinds", id), count, "name", {"INTERPOLATION"}};
    sn_collada_open_source(writer, &times);
    for (size_t k = 0; k < count; k++)
        sn_xml_floats(writer->xml, &keys[k].time, 1);
    sn_collada_close_source(writer, &times);
    sn_collada_open_source(writer, &values);
    for (size_t k = 0; k < count; k++)
        sn_collada_matrix(writer, keys[k].value);
    sn_collada_close_source(writer, &values);
    sn_collada_open_source(writer, &kinds);
    for (size_t k = 0; k < count; k++)
        sn_xml_word(writer->xml, "LINEAR");
    sn_collada_close_source(writer, &kinds);
    sn_release(writer->job, mark);
}

static void write_sampler(const collada_writer *writer, const char *id) {
    SN_OPEN(writer->xml, "sampler", "id", SN_TEXT(writer, "%s-sampler", id));
    sn_collada_input(writer, "INPUT", SN_TEXT(writer, "%s-times", id), NULL);
    sn_collada_input(writer, "OUTPUT", SN_TEXT(writer, "%s-values", id), NULL);
    sn_collada_input(writer, "INTERPOLATION", SN_TEXT(writer, "%s-kinds", id), NULL);
    sn_xml_close(writer->xml, 1);
}

static void write_animation(const collada_writer *writer, const time_line *line) {
    int joint_count = writer->character->skeleton.joint_count;
    const char *const *ids = writer->node_ids;
    SN_OPEN(
        writer->xml, "animation", "id", "clips", "name",
        sn_collada_shown_name(writer, line->count == 1 ? line->items[0].source->name : "clips"));
    for (int j = 0; j < joint_count; j++)
        if (writer->is_animated[j])
            write_sources(writer, line, j);
    for (int j = 0; j < joint_count; j++)
        if (writer->is_animated[j])
            write_sampler(writer, ids[j]);
    for (int j = 0; j < joint_count; j++)
        if (writer->is_animated[j])
            SN_LEAF(writer->xml, "channel", "source", SN_TEXT(writer, "#%s-sampler", ids[j]),
                    "target", SN_TEXT(writer, "%s/transform", ids[j]));
    sn_xml_close(writer->xml, 1);
}

static void write_clip(const collada_writer *writer, const sampled_clip *clip, size_t number) {
    char start[SN_NUMBER_ROOM], end[SN_NUMBER_ROOM];
    sn_print_float(start, clip->start);
    sn_print_float(end, clip->start + clip->times[clip->key_count - 1]);
    SN_OPEN(writer->xml, "animation_clip", "id", SN_TEXT(writer, "clip%zu", number), "name",
            sn_collada_shown_name(writer, clip->source->name), "start", start, "end", end);
    SN_LEAF(writer->xml, "instance_animation", "url", "#clips");
    sn_collada_keep_name(writer, clip->source->name);
    sn_xml_close(writer->xml, 1);
}

void sn_collada_write_clips(const collada_writer *writer) {
    const sinew_character *character = writer->character;
    bool has_morphs = false;
    for (int c = 0; c < character->clip_count; c++)
        for (int t = 0; t < character->clips[c].track_count; t++)
            has_morphs |= character->clips[c].tracks[t].channel == SN_MORPH_WEIGHTS;
    if (has_morphs)
        sn_warn(writer->job, "left out the animation of morph targets, on which COLLADA's "
                             "importers do not agree");
    time_line line = sample_clips(writer->job, character);
    if (line.count == 0)
        return;
    SN_OPEN(writer->xml, "library_animations");
    write_animation(writer, &line);
    sn_xml_close(writer->xml, 1);
    SN_OPEN(writer->xml, "library_animation_clips");
    for (size_t c = 0; c < line.count; c++)
        write_clip(writer, &line.items[c], c);
    sn_xml_close(writer->xml, 1);
}
