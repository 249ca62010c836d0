#include "io/json_reader.h"

#include "io/text.h"
#include "model/clip.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void release_value(void *value) { json_decref(value); }

void sn_json_check_memory(sn_job *job, bool succeeded) {
    if (!succeeded)
        sn_fail(job, SINEW_ERROR_MEMORY, "out of memory for JSON");
}

static json_t *load(sn_text text, json_error_t *error) {
    json_t *root = json_loadb(text.start, text.length, 0, error);
    /* Extras may hold integers beyond 64 bits, which JavaScript reads as doubles. */
    if (!root && json_error_code(error) == json_error_numeric_overflow)
        root = json_loadb(text.start, text.length, JSON_DECODE_INT_AS_REAL, error);
    return root;
}

/* Jansson says what it expected; this names the usual slips. */
static const char *likely_cause(sn_text text, const json_error_t *error) {
    size_t end = error->position > 0 ? (size_t)error->position : 0;
    if (json_error_code(error) != json_error_invalid_syntax || end == 0 || end > text.length)
        return "";
    const char *last = text.start + end - 1;
    if (*last == '/' || *last == '#')
        return "; JSON has no comments";
    if (strstr(error->text, "'NaN'") || strstr(error->text, "'Infinity'"))
        return "; a number must be finite";
    if (*last != '}' && *last != ']')
        return "";
    while (last > text.start && (unsigned char)last[-1] <= ' ')
        last--;
    return last > text.start && last[-1] == ',' ? "; JSON has no comma after the last item" : "";
}

sn_json sn_json_parse(sn_job *job, sn_bytes bytes) {
    json_error_t error;
    sn_text text = {(const char *)bytes.data, bytes.size};
    json_t *root = load(text, &error);
    if (!root && json_error_code(&error) == json_error_invalid_utf8) {
        sn_warn(job, "line %d is not UTF-8; read such bytes as Windows-1252", error.line);
        text = sn_text_as_utf8(job, text);
        root = load(text, &error);
    }
    if (!root) {
        sn_json_check_memory(job, json_error_code(&error) != json_error_out_of_memory);
        bool too_deep = json_error_code(&error) == json_error_stack_overflow;
        sn_fail(job, too_deep ? SINEW_ERROR_LIMIT : SINEW_ERROR_FORMAT,
                "line %d, column %d of the JSON: %s%s", error.line, error.column, error.text,
                likely_cause(text, &error));
    }
    sn_defer(job, release_value, root);
    if (!json_is_object(root))
        sn_fail(job, SINEW_ERROR_FORMAT, "the JSON is an array, where an object is expected");
    return (sn_json){.job = job, .value = root};
}

sn_json sn_json_parse_file(sn_job *job, sn_bytes file) {
    sn_text text = sn_text_decode(job, file);
    if (text.length == 0)
        sn_fail(job, SINEW_ERROR_FORMAT, "the file is empty");
    return sn_json_parse(job, (sn_bytes){(const uint8_t *)text.start, text.length});
}

static const char *place_of(const sn_json *at) {
    if (!at->parent)
        return "";
    const char *above = place_of(at->parent);
    return at->key ? sn_format(at->job, "%s%s%s", above, *above ? "." : "", at->key)
                   : sn_format(at->job, "%s[%zu]", above, at->index);
}

void sn_json_fail(const sn_json *at, sinew_status code, const char *format, ...) {
    sinew_error cause;
    va_list values;
    va_start(values, format);
    vsnprintf(cause.message, sizeof cause.message, format, values);
    va_end(values);
    sn_fail(at->job, code, "%s%s%s", place_of(at), at->parent ? ": " : "", cause.message);
}

static void expect(const sn_json *at, bool holds, const char *what) {
    if (!holds)
        sn_json_fail(at, SINEW_ERROR_FORMAT, "must be %s", what);
}

sn_json sn_json_member(const sn_json *object, const char *key) {
    json_t *value = json_object_get(object->value, key);
    return (sn_json){object->job, json_is_null(value) ? NULL : value, object, key, 0};
}

static sn_json element(const sn_json *array, int index) {
    return (sn_json){array->job, json_array_get(array->value, index), array, NULL, index};
}

sn_json sn_json_object(const sn_json *object, const char *key) {
    sn_json member = sn_json_member(object, key);
    expect(&member, !member.value || json_is_object(member.value), "an object");
    return member;
}

sn_json sn_json_array(const sn_json *object, const char *key, size_t longest) {
    sn_json member = sn_json_member(object, key);
    expect(&member, !member.value || json_is_array(member.value), "an array");
    if (json_array_size(member.value) > longest)
        sn_json_fail(&member, SINEW_ERROR_LIMIT, "has %zu entries; the limit is %zu",
                     json_array_size(member.value), longest);
    return member;
}

sn_json sn_json_item(const sn_json *array, int index) {
    sn_json item = element(array, index);
    expect(&item, json_is_object(item.value), "an object");
    return item;
}

void sn_json_require(const sn_json *object, const char *key) {
    if (!sn_json_member(object, key).value)
        sn_json_fail(object, SINEW_ERROR_FORMAT, "\"%s\" is missing", key);
}

static size_t as_size(const sn_json *at) {
    double number = json_is_number(at->value) ? json_number_value(at->value) : -1;
    expect(at, number >= 0 && number == floor(number), "a whole number, 0 or more");
    if (number > UINT32_MAX)
        sn_json_fail(at, SINEW_ERROR_LIMIT, "is beyond the limit of %u", UINT32_MAX);
    return (size_t)number;
}

static int as_index(const sn_json *at, int count) {
    size_t index = as_size(at);
    if (index >= (size_t)count)
        sn_json_fail(at, SINEW_ERROR_FORMAT, "index %zu is out of range; there are %d", index,
                     count);
    return (int)index;
}

static float as_float(const sn_json *at) {
    expect(at, json_is_number(at->value), "a number");
    expect(at, fabs(json_number_value(at->value)) <= FLT_MAX, "within the range of a float");
    return (float)json_number_value(at->value);
}

int sn_json_index_item(const sn_json *array, int index, int count) {
    sn_json item = element(array, index);
    return as_index(&item, count);
}

size_t sn_json_size(const sn_json *object, const char *key, size_t absent) {
    sn_json member = sn_json_member(object, key);
    return member.value ? as_size(&member) : absent;
}

int sn_json_index(const sn_json *object, const char *key, int count) {
    sn_json member = sn_json_member(object, key);
    return member.value ? as_index(&member, count) : -1;
}

float sn_json_float(const sn_json *object, const char *key, float absent) {
    sn_json member = sn_json_member(object, key);
    return member.value ? as_float(&member) : absent;
}

bool sn_json_bool(const sn_json *object, const char *key, bool absent) {
    sn_json member = sn_json_member(object, key);
    expect(&member, !member.value || json_is_boolean(member.value), "true or false");
    return member.value ? json_is_true(member.value) : absent;
}

static const char *as_text(const sn_json *at) {
    expect(at, !at->value || json_is_string(at->value), "a string");
    return json_string_value(at->value);
}

const char *sn_json_string(const sn_json *object, const char *key) {
    sn_json member = sn_json_member(object, key);
    const char *text = as_text(&member);
    return text ? SN_CLONE(object->job, char, text, strlen(text) + 1) : NULL;
}

int sn_json_choice(const sn_json *object, const char *key, const char *const *choices, int count,
                   int absent) {
    sn_json member = sn_json_member(object, key);
    const char *text = as_text(&member);
    if (!text)
        return absent;
    for (int c = 0; c < count; c++)
        if (strcmp(text, choices[c]) == 0)
            return c;
    sn_json_fail(&member, SINEW_ERROR_FORMAT, "unknown value '%s'", text);
}

bool sn_json_floats(const sn_json *object, const char *key, float *values, int count) {
    sn_json member = sn_json_member(object, key);
    if (!member.value)
        return false;
    if (!json_is_array(member.value) || json_array_size(member.value) != (size_t)count)
        sn_json_fail(&member, SINEW_ERROR_FORMAT, "must be an array of %d numbers", count);
    for (int i = 0; i < count; i++) {
        sn_json item = element(&member, i);
        values[i] = as_float(&item);
    }
    return true;
}

vec3 sn_json_vec3(const sn_json *object, const char *key, vec3 absent) {
    float v[3];
    return sn_json_floats(object, key, v, 3) ? (vec3){v[0], v[1], v[2]} : absent;
}

quat sn_json_quat(const sn_json *object, const char *key, quat absent) {
    float q[4];
    return sn_json_floats(object, key, q, 4) ? sn_key_rotation((quat){q[0], q[1], q[2], q[3]})
                                             : absent;
}

void sn_json_check_version(const sn_json *object, size_t newest) {
    sn_json_require(object, "version");
    size_t version = sn_json_size(object, "version", 0);
    if (version > newest)
        sn_json_fail(object, SINEW_ERROR_UNSUPPORTED,
                     "version %zu is newer than sinew %s reads (%zu); update sinew", version,
                     SINEW_VERSION, newest);
    if (version < 1)
        sn_json_fail(object, SINEW_ERROR_FORMAT, "versions start at 1");
}
