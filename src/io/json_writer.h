/*
 * Writes JSON straight to text. A tree of Jansson's values takes about 800 bytes an accessor, which
 * a model of 10,000 parts cannot afford, and prints floats with 17 digits.
 */
#ifndef SN_IO_JSON_WRITER_H
#define SN_IO_JSON_WRITER_H

#include "io/json_reader.h"

enum { SN_JSON_DEEPEST = 8 };

/* Start from `{.job = job}`. In every call `key` is NULL inside an array and at the top. */
typedef struct sn_json_writer {
    sn_job *job;
    int line_depth; /* members down to this depth get lines of their own; 0: no white space */
    char *text;     /* not terminated */
    size_t length, capacity;
    int depth;
    struct {
        size_t start, count;
        char closer;
    } open[SN_JSON_DEEPEST];
} sn_json_writer;

void sn_put_object(sn_json_writer *out, const char *key);
void sn_put_array(sn_json_writer *out, const char *key);
void sn_put_end(sn_json_writer *out);
/* Ends the object or array, or takes it back if it is empty. Returns whether it stays. */
bool sn_put_end_or_drop(sn_json_writer *out);

/* A NULL string or value writes nothing. Strings are UTF-8. */
void sn_put_string(sn_json_writer *out, const char *key, const char *text);
void sn_put_value(sn_json_writer *out, const char *key, const json_t *value);
void sn_put_integer(sn_json_writer *out, const char *key, int64_t value);
void sn_put_bool(sn_json_writer *out, const char *key, bool value);
void sn_put_float(sn_json_writer *out, const char *key, float value);
void sn_put_floats(sn_json_writer *out, const char *key, const float *values, int count);
void sn_put_vec3(sn_json_writer *out, const char *key, vec3 value);
void sn_put_quat(sn_json_writer *out, const char *key, quat value);

/* The members of `object`, which may be NULL, but for those in a list that ends with NULL. */
void sn_put_members(sn_json_writer *out, json_t *object, const char *const *except);
#define SN_PUT_MEMBERS_BUT(out, object, ...) \
    sn_put_members(out, object, (const char *const[]){__VA_ARGS__, NULL})

#endif
