/*
 * Clips as keyed matrices, the one form that every importer takes. They lie one after another on
 * the document's single time line, and <animation_clip> elements tell them apart.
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
    const char *id;
    float start;
    size_t key_count;
    const float *times;
    const sinew_transform *poses; /* one pose a key */
} sampled_clip;

static void write_sources(const collada_writer *writer, const sampled_clip *clip, int joint) {
    size_t joint_count = (size_t)writer->character->skeleton.joint_count,
           last = clip->key_count - 1;
    const sinew_transform *keys = clip->poses + joint;
    bool is_still = true;
    for (size_t k = 1; k <= last && is_still; k++)
        is_still = sn_same_transform(keys[0], keys[k * joint_count]);
    size_t step = is_still && last > 0 ? last : 1, count = last / step + 1;

    const char *id = SN_TEXT(writer, "%s-%s", clip->id, writer->node_ids[joint]);
    collada_source times = {SN_TEXT(writer, "%s-times", id), count, "float", {"TIME"}};
    collada_source values = {SN_TEXT(writer, "%s-values", id), count, "float4x4", {"TRANSFORM"}};
    collada_source kinds = {SN_TEXT(writer, "%s-kinds", id), count, "name", {"INTERPOLATION"}};
    sn_collada_open_source(writer, &times);
    for (size_t k = 0; k <= last; k += step)
        sn_xml_floats(writer->xml, &(float){clip->start + clip->times[k]}, 1);
    sn_collada_close_source(writer, &times);
    sn_collada_open_source(writer, &values);
    for (size_t k = 0; k <= last; k += step)
        sn_collada_matrix(writer, sn_affine_from_transform(keys[k * joint_count]));
    sn_collada_close_source(writer, &values);
    sn_collada_open_source(writer, &kinds);
    for (size_t k = 0; k < count; k++)
        sn_xml_word(writer->xml, "LINEAR");
    sn_collada_close_source(writer, &kinds);
}

static void write_sampler(const collada_writer *writer, const char *id) {
    SN_OPEN(writer->xml, "sampler", "id", id);
    sn_collada_input(writer, "INPUT", SN_TEXT(writer, "%s-times", id), NULL);
    sn_collada_input(writer, "OUTPUT", SN_TEXT(writer, "%s-values", id), NULL);
    sn_collada_input(writer, "INTERPOLATION", SN_TEXT(writer, "%s-kinds", id), NULL);
    sn_xml_close(writer->xml, 1);
}

/* Keys every joint that any clip moves, or it would keep its pose from the clip before. */
static void write_animation(const collada_writer *writer, int index, float start,
                            const bool *is_animated) {
    sn_mark mark = sn_scratch_mark(writer->job);
    const sinew_clip *source = &writer->character->clips[index];
    const sinew_skeleton *skeleton = &writer->character->skeleton;
    sampled_clip clip = {.id = SN_TEXT(writer, "clip%d", index), .start = start};
    clip.times = sample_times(writer->job, source, &clip.key_count);
    sinew_transform *poses =
        SN_NEW(writer->job, sinew_transform, clip.key_count * skeleton->joint_count);
    for (size_t k = 0; k < clip.key_count; k++)
        sinew_clip_sample(source, skeleton, clip.times[k], poses + k * skeleton->joint_count);
    clip.poses = poses;

    SN_OPEN(writer->xml, "animation", "id", clip.id, "name",
            sn_collada_shown_name(writer, source->name));
    for (int j = 0; j < skeleton->joint_count; j++)
        if (is_animated[j])
            write_sources(writer, &clip, j);
    for (int j = 0; j < skeleton->joint_count; j++)
        if (is_animated[j])
            write_sampler(writer, SN_TEXT(writer, "%s-%s", clip.id, writer->node_ids[j]));
    for (int j = 0; j < skeleton->joint_count; j++)
        if (is_animated[j])
            SN_LEAF(writer->xml, "channel", "source",
                    SN_TEXT(writer, "#%s-%s", clip.id, writer->node_ids[j]), "target",
                    SN_TEXT(writer, "%s/transform", writer->node_ids[j]));
    sn_xml_close(writer->xml, 1);
    sn_release(writer->job, mark);
}

static void write_clip(const collada_writer *writer, int index, float start) {
    const sinew_clip *clip = &writer->character->clips[index];
    char from[SN_NUMBER_ROOM], to[SN_NUMBER_ROOM];
    sn_print_float(from, start);
    sn_print_float(to, start + clip->duration);
    SN_OPEN(writer->xml, "animation_clip", "id", SN_TEXT(writer, "clip-%d", index), "name",
            sn_collada_shown_name(writer, clip->name), "start", from, "end", to);
    SN_LEAF(writer->xml, "instance_animation", "url", SN_TEXT(writer, "#clip%d", index));
    sn_collada_keep_name(writer, clip->name);
    sn_xml_close(writer->xml, 1);
}

void sn_collada_write_clips(const collada_writer *writer) {
    const sinew_character *character = writer->character;
    bool *is_animated = SN_NEW(writer->job, bool, character->node_count);
    float *starts = SN_NEW(writer->job, float, character->clip_count + 1);
    bool has_morphs = false;
    for (int c = 0; c < character->clip_count; c++) {
        const sinew_clip *clip = &character->clips[c];
        for (int t = 0; t < clip->track_count; t++)
            *(clip->tracks[t].channel == SN_MORPH_WEIGHTS ? &has_morphs
                                                          : &is_animated[clip->tracks[t].node]) =
                true;
        /* On whole seconds, so that frames stay on frames. */
        starts[c + 1] = starts[c] + (moves_joints(clip) ? floorf(clip->duration + 1.5f) : 0);
    }
    if (has_morphs)
        sn_warn(writer->job, "left out the animation of morph targets, on which COLLADA's "
                             "importers do not agree");
    if (starts[character->clip_count] == 0)
        return;
    SN_OPEN(writer->xml, "library_animations");
    for (int c = 0; c < character->clip_count; c++)
        if (moves_joints(&character->clips[c]))
            write_animation(writer, c, starts[c], is_animated);
    sn_xml_close(writer->xml, 1);
    SN_OPEN(writer->xml, "library_animation_clips");
    for (int c = 0; c < character->clip_count; c++)
        if (moves_joints(&character->clips[c]))
            write_clip(writer, c, starts[c]);
    sn_xml_close(writer->xml, 1);
}
