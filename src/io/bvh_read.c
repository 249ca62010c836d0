#include "io/bvh.h"

#include "base/limits.h"
#include "io/file.h"
#include "io/scanner.h"
#include <string.h>

enum { MOST_CHANNELS = 9, FRAMES_A_REPORT = 4096 };
static const double SHORTEST_FRAME = 1e-6, LONGEST_FRAME = 3600; /* seconds */

/* Three for each of the first three values of sn_channel. */
static const char *const CHANNEL_NAMES[MOST_CHANNELS] = {"Xposition", "Yposition", "Zposition",
                                                         "Xrotation", "Yrotation", "Zrotation",
                                                         "Xscale",    "Yscale",    "Zscale"};

/* One CHANNELS statement. */
typedef struct channel_list {
    int joint; /* -1 in an End Site */
    int count;
    uint8_t channels[MOST_CHANNELS];
    float *values[3]; /* of the joint's tracks, by sn_channel; or NULL */
} channel_list;

typedef struct bvh_reader {
    sn_job *job;
    sn_scanner text;
    SN_ARRAY(sn_node) joints;
    SN_ARRAY(channel_list) lists;
    size_t width; /* numbers a frame */
} bvh_reader;

/* Takes `word` in any letter case, also where punctuation or a number follows without a space. */
static bool take(sn_scanner *text, const char *word) {
    size_t length = strlen(word);
    if (!sn_scan_skip_space(text) || (size_t)(text->end - text->at) < length ||
        !sn_text_is((sn_text){text->at, length}, word))
        return false;
    char last = sn_lower(word[length - 1]), next = sn_lower(text->at[length]);
    if (last >= 'a' && last <= 'z' && next >= 'a' && next <= 'z')
        return false;
    text->at += length;
    return true;
}

static void expect(sn_scanner *text, const char *word) {
    if (!take(text, word))
        sn_scan_expected(text, sn_format(text->job, "'%s'", word));
}

/* A name is the rest of its line, up to a brace that opens the joint there. */
static sn_text read_name(sn_scanner *text) {
    sn_scanner ahead = *text;
    sn_text name = sn_scan_rest(&ahead);
    for (size_t i = 0; i < name.length; i++)
        if (name.start[i] == '{' && (i + 1 == name.length || sn_ends_number(name.start[i + 1])))
            name.length = i;
    text->at = name.start + name.length;
    while (name.length > 0 && (unsigned char)name.start[name.length - 1] <= ' ')
        name.length--;
    return name;
}

static vec3 read_offset(sn_scanner *text) {
    float parts[3];
    for (int axis = 0; axis < 3; axis++) {
        sn_scan_skip_space(text);
        parts[axis] = sn_scan_float(text, "an offset");
    }
    return (vec3){parts[0], parts[1], parts[2]};
}

static void read_channels(bvh_reader *reader, int joint) {
    sn_scanner *text = &reader->text;
    sn_scan_skip_space(text);
    int64_t count = sn_scan_integer(text, "the number of channels");
    if (count < 0 || count > MOST_CHANNELS)
        sn_scan_fail(text, "a joint has 0 to %d channels, not %lld", MOST_CHANNELS,
                     (long long)count);
    channel_list list = {.joint = joint, .count = (int)count};
    for (int c = 0; c < list.count; c++) {
        while (list.channels[c] < MOST_CHANNELS && !take(text, CHANNEL_NAMES[list.channels[c]]))
            list.channels[c]++;
        if (list.channels[c] == MOST_CHANNELS)
            sn_scan_expected(text, "a channel, such as Xposition or Zrotation");
    }
    reader->width += (size_t)list.count;
    if (list.count > 0)
        SN_PUSH(reader->job, reader->lists, list);
}

static void read_end_site(bvh_reader *reader, int joint) {
    sn_scanner *text = &reader->text;
    read_name(text);
    expect(text, "{");
    vec3 tail = take(text, "OFFSET") ? read_offset(text) : (vec3){0};
    if (take(text, "CHANNELS"))
        read_channels(reader, -1);
    expect(text, "}");
    sn_node *node = &reader->joints.items[joint];
    if (!node->has_tail && vec3_length(tail) > 0) {
        node->has_tail = true;
        node->tail = tail;
    }
}

static void read_joint(bvh_reader *reader, int parent, int depth) {
    sn_scanner *text = &reader->text;
    int joint = (int)reader->joints.count;
    if (joint == SN_MAX_JOINTS || depth == SN_MAX_NESTING)
        sn_fail(reader->job, SINEW_ERROR_LIMIT,
                "line %zu: the limits are %d joints, nested %d deep", sn_scan_line_number(text),
                SN_MAX_JOINTS, SN_MAX_NESTING);
    SN_PUSH(reader->job, reader->joints,
            sn_node_named(sn_text_name(reader->job, read_name(text)), parent));
    reader->joints.items[joint].deforms = true;
    expect(text, "{");
    for (bool has_channels = false; !take(text, "}");) {
        if (take(text, "OFFSET")) {
            reader->joints.items[joint].rest.translation = read_offset(text);
        } else if (!has_channels && take(text, "CHANNELS")) {
            read_channels(reader, joint);
            has_channels = true;
        } else if (take(text, "JOINT")) {
            read_joint(reader, joint, depth + 1);
        } else if (take(text, "End") || take(text, "EndSite")) {
            read_end_site(reader, joint);
        } else {
            sn_scan_expected(text, has_channels ? "JOINT, End Site or '}'"
                                                : "OFFSET, CHANNELS, JOINT, End Site or '}'");
        }
    }
}

/* Counts the frames that are really there. A frame may run over several lines, as long as it ends
   with one, so that a missing number cannot shift all that follow. */
static size_t count_frames(const bvh_reader *reader, int64_t declared) {
    sn_scanner text = reader->text, first_odd = {0};
    size_t total = 0, lines = 0, odd_count = 0;
    bool shifted = false;
    while (sn_scan_skip_space(&text)) {
        size_t count = 0;
        while (sn_scan_word(&text).length > 0)
            count++;
        if (count % reader->width != 0 && !first_odd.at) {
            first_odd = text;
            odd_count = count;
        }
        size_t begun = total % reader->width;
        shifted |= begun + count > reader->width && (begun > 0 || count % reader->width != 0);
        total += count;
        lines++;
    }
    bool wrapped = !shifted && total % reader->width == 0 &&
                   (int64_t)(total / reader->width) == declared && (int64_t)lines > declared;
    if (first_odd.at && !wrapped) {
        sn_scanner rest = first_odd;
        sn_scan_fail(&first_odd, "the frame has %zu numbers, but the joints have %zu channels%s",
                     odd_count, reader->width,
                     sn_scan_skip_space(&rest) ? "" : "; the file is cut short");
    }
    return total / reader->width;
}

static void read_keys(bvh_reader *reader, const channel_list *list, size_t frame) {
    sinew_transform key =
        list->joint < 0 ? transform_identity() : reader->joints.items[list->joint].rest;
    float place[3] = {key.translation.x, key.translation.y, key.translation.z},
          scale[3] = {1, 1, 1};
    for (int c = 0; c < list->count; c++) {
        sn_scan_skip_space(&reader->text);
        float value = sn_scan_float(&reader->text, "a channel's value");
        int kind = list->channels[c] / 3, axis = list->channels[c] % 3;
        if (kind == SN_ROTATION)
            key.rotation = quat_mul(key.rotation, quat_about(vec3_axis(axis), sn_radians(value)));
        else
            (kind == SN_SCALE ? scale : place)[axis] = value;
    }
    if (list->values[SN_TRANSLATION])
        memcpy(list->values[SN_TRANSLATION] + 3 * frame, place, sizeof place);
    if (list->values[SN_SCALE])
        memcpy(list->values[SN_SCALE] + 3 * frame, scale, sizeof scale);
    quat *rotations = (quat *)list->values[SN_ROTATION];
    if (rotations) {
        bool flips = frame > 0 && quat_dot(key.rotation, rotations[frame - 1]) < 0;
        rotations[frame] = quat_scale(quat_unit(key.rotation), flips ? -1.f : 1.f);
    }
}

static void add_tracks(bvh_reader *reader, sinew_clip *clip, float *times, size_t frame_count) {
    clip->tracks = SN_NEW(reader->job, sn_track, 3 * reader->lists.count);
    for (size_t l = 0; l < reader->lists.count; l++) {
        channel_list *list = &reader->lists.items[l];
        for (int c = 0; c < list->count && list->joint >= 0; c++) {
            sn_channel kind = (sn_channel)(list->channels[c] / 3);
            int width = kind == SN_ROTATION ? 4 : 3;
            if (list->values[kind])
                continue;
            list->values[kind] = SN_NEW(reader->job, float, frame_count *width);
            clip->tracks[clip->track_count++] =
                (sn_track){list->joint,           kind,  SN_LINEAR,         width,
                           (uint32_t)frame_count, times, list->values[kind]};
        }
    }
}

/* NULL if there are no frames. */
static sinew_clip *read_motion(bvh_reader *reader) {
    sn_scanner *text = &reader->text;
    expect(text, "Frames");
    take(text, ":");
    int64_t declared = sn_scan_integer(text, "the number of frames");
    if (!take(text, "FrameTime")) {
        expect(text, "Frame");
        expect(text, "Time");
    }
    take(text, ":");
    double frame_time = sn_scan_double(text, "the seconds a frame");
    size_t count = reader->width > 0 ? count_frames(reader, declared) : 0;
    if (count > SN_MAX_FRAMES)
        sn_fail(reader->job, SINEW_ERROR_LIMIT, "has %zu frames; the limit is %d", count,
                SN_MAX_FRAMES);
    if (count == 0 && declared > 0 && reader->width > 0)
        sn_scan_fail(text, "none of the %lld frames follows; the file is cut short",
                     (long long)declared);
    bool timed = frame_time >= SHORTEST_FRAME && frame_time <= LONGEST_FRAME;
    if (count > 1 && !timed)
        sn_scan_fail(text, "the frame time must be from a microsecond to an hour");
    if (count == 0)
        return NULL;
    if ((int64_t)count != declared)
        sn_warn(reader->job, "says that it has %lld frames, but has %zu", (long long)declared,
                count);

    float *times = SN_NEW(reader->job, float, count);
    sinew_clip clip = {.frame_time = timed ? (float)frame_time : 0, .origin = -1};
    add_tracks(reader, &clip, times, count);
    for (size_t f = 0; f < count; f++) {
        if (f % FRAMES_A_REPORT == 0)
            sn_progress(reader->job, "read", (float)f / (float)count);
        clip.duration = times[f] = (float)((double)f * clip.frame_time);
        for (size_t l = 0; l < reader->lists.count; l++)
            read_keys(reader, &reader->lists.items[l], f);
    }
    return clip.track_count > 0 ? SN_CLONE(reader->job, sinew_clip, &clip, 1) : NULL;
}

sinew_character sn_read_bvh(sn_job *job, const sn_source *source) {
    bvh_reader reader = {.job = job,
                         .text = sn_scanner_of(job, sn_text_decode(job, source->bytes), '#')};
    expect(&reader.text, "HIERARCHY");
    expect(&reader.text, "ROOT");
    do
        read_joint(&reader, -1, 0);
    while (take(&reader.text, "ROOT"));

    sinew_character draft = {.node_count = (int)reader.joints.count, .nodes = reader.joints.items};
    if (sn_scan_skip_space(&reader.text)) {
        expect(&reader.text, "MOTION");
        draft.clips = read_motion(&reader);
    }
    if (draft.clips) {
        draft.clip_count = 1;
        draft.clips->name = sn_path_stem(job, source->path);
    }
    sn_character_arrange(job, &draft);
    return draft;
}
