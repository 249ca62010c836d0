#include "io/json_writer.h"

#include "io/number.h"

#include <stdio.h>
#include <string.h>

static char *room_for(sn_json_writer *out, size_t size) {
    if (size > out->capacity - out->length) {
        out->capacity = 2 * out->capacity + size + 4096;
        out->text = sn_resize(out->job, out->text, out->capacity, 1);
    }
    return out->text + out->length;
}

static void append(sn_json_writer *out, const char *text, size_t size) {
    memcpy(room_for(out, size), text, size);
    out->length += size;
}

static void append_quoted(sn_json_writer *out, const char *text) {
    append(out, "\"", 1);
    while (*text) {
        size_t plain = 0;
        while ((unsigned char)text[plain] >= ' ' && text[plain] != '"' && text[plain] != '\\')
            plain++;
        append(out, text, plain);
        text += plain;
        if (*text) {
            char escape[sizeof "\\u0000"];
            bool is_control = (unsigned char)*text < ' ';
            int size =
                snprintf(escape, sizeof escape, is_control ? "\\u%04x" : "\\%c", *text++ & 0x7f);
            append(out, escape, (size_t)size);
        }
    }
    append(out, "\"", 1);
}

static void break_line(sn_json_writer *out) {
    append(out, "\n", 1);
    for (int level = 0; level < out->depth; level++)
        append(out, "  ", 2);
}

static void begin_member(sn_json_writer *out, const char *key) {
    size_t spaced = out->line_depth > 0;
    if (out->depth == 0)
        return;
    bool has_line = out->depth <= out->line_depth;
    if (out->open[out->depth - 1].count++ > 0)
        append(out, ", ", has_line ? 1 : 1 + spaced);
    if (has_line)
        break_line(out);
    if (key) {
        append_quoted(out, key);
        append(out, ": ", 1 + spaced);
    }
}

static void begin_group(sn_json_writer *out, const char *key, const char *brackets) {
    if (out->depth == SN_JSON_DEEPEST)
        sn_fail(out->job, SINEW_ERROR_LIMIT, "JSON is nested too deeply to write");
    out->open[out->depth].start = out->length;
    out->open[out->depth].count = 0;
    out->open[out->depth].closer = brackets[1];
    begin_member(out, key);
    append(out, brackets, 1);
    out->depth++;
}

void sn_put_object(sn_json_writer *out, const char *key) { begin_group(out, key, "{}"); }
void sn_put_array(sn_json_writer *out, const char *key) { begin_group(out, key, "[]"); }

void sn_put_end(sn_json_writer *out) {
    out->depth--;
    if (out->depth < out->line_depth && out->open[out->depth].count > 0)
        break_line(out);
    append(out, &out->open[out->depth].closer, 1);
    if (out->depth == 0 && out->line_depth > 0)
        append(out, "\n", 1);
}

bool sn_put_end_or_drop(sn_json_writer *out) {
    if (out->open[out->depth - 1].count > 0) {
        sn_put_end(out);
        return true;
    }
    out->length = out->open[--out->depth].start;
    out->open[out->depth - 1].count--;
    return false;
}

void sn_put_string(sn_json_writer *out, const char *key, const char *text) {
    if (!text)
        return;
    begin_member(out, key);
    append_quoted(out, text);
}

void sn_put_value(sn_json_writer *out, const char *key, const json_t *value) {
    const size_t flags = JSON_ENCODE_ANY | (out->line_depth > 0 ? 0 : JSON_COMPACT);
    if (!value)
        return;
    begin_member(out, key);
    size_t size = json_dumpb(value, NULL, 0, flags);
    sn_json_check_memory(out->job,
                         size > 0 && json_dumpb(value, room_for(out, size), size, flags) == size);
    out->length += size;
}

void sn_put_integer(sn_json_writer *out, const char *key, int64_t value) {
    begin_member(out, key);
    size_t size = sn_print_integer(room_for(out, SN_NUMBER_ROOM), value);
    out->length += size;
}

void sn_put_bool(sn_json_writer *out, const char *key, bool value) {
    sn_put_value(out, key, json_boolean(value));
}

void sn_put_float(sn_json_writer *out, const char *key, float value) {
    begin_member(out, key);
    size_t size = sn_print_float(room_for(out, SN_NUMBER_ROOM), value);
    out->length += size;
}

void sn_put_floats(sn_json_writer *out, const char *key, const float *values, int count) {
    sn_put_array(out, key);
    for (int i = 0; i < count; i++)
        sn_put_float(out, NULL, values[i]);
    sn_put_end(out);
}

void sn_put_vec3(sn_json_writer *out, const char *key, vec3 value) {
    sn_put_floats(out, key, (float[]){value.x, value.y, value.z}, 3);
}

void sn_put_quat(sn_json_writer *out, const char *key, quat value) {
    sn_put_floats(out, key, (float[]){value.x, value.y, value.z, value.w}, 4);
}

void sn_put_members(sn_json_writer *out, json_t *object, const char *const *except) {
    const char *key;
    json_t *value;
    json_object_foreach(object, key, value) {
        const char *const *skipped = except;
        while (skipped && *skipped && strcmp(*skipped, key) != 0)
            skipped++;
        if (!skipped || !*skipped)
            sn_put_value(out, key, value);
    }
}
