/* Checked access to Jansson's values. Each failure names its place, as in "nodes[3].mesh". */
#ifndef SN_IO_JSON_READER_H
#define SN_IO_JSON_READER_H

#include "base/job.h"
#include "base/transform.h"
#include "model/material.h"

#include <jansson.h>

/* A value and the way to it. It must not outlive the one that it was taken from. */
typedef struct sn_json {
    sn_job *job;
    json_t *value; /* NULL if absent or null; an absent object or array counts as empty */
    const struct sn_json *parent;
    const char *key; /* NULL in an array */
    size_t index;
} sn_json;

/* Parses an object from UTF-8. It is freed with the job's scratch memory. */
sn_json sn_json_parse(sn_job *job, sn_bytes bytes);
/* Likewise from a source's bytes, in any encoding that sn_text_decode() and sn_text_name() know. */
sn_json sn_json_parse_file(sn_job *job, sn_bytes file);
/* Jansson's calls return NULL or -1 when memory runs out. */
void sn_json_check_memory(sn_job *job, bool succeeded);

_Noreturn void sn_json_fail(const sn_json *at, sinew_status code, const char *format, ...)
    SN_PRINTF(3);

/* The member of any type. */
sn_json sn_json_member(const sn_json *object, const char *key);
sn_json sn_json_object(const sn_json *object, const char *key);
sn_json sn_json_array(const sn_json *object, const char *key, size_t longest);
static inline int sn_json_length(const sn_json *array) {
    return (int)json_array_size(array->value);
}
/* An element that is an object. */
sn_json sn_json_item(const sn_json *array, int index);
/* An element that is an index below `count`. */
int sn_json_index_item(const sn_json *array, int index, int count);

/* Fails if the object has no such member. */
void sn_json_require(const sn_json *object, const char *key);

/* These give `absent`, or -1, NULL or false, for a member that is not there. */
size_t sn_json_size(const sn_json *object, const char *key, size_t absent);
int sn_json_index(const sn_json *object, const char *key, int count);
float sn_json_float(const sn_json *object, const char *key, float absent);
bool sn_json_bool(const sn_json *object, const char *key, bool absent);
/* A copy in scratch memory. */
const char *sn_json_string(const sn_json *object, const char *key);
/* The position of a string among `choices`. */
int sn_json_choice(const sn_json *object, const char *key, const char *const *choices, int count,
                   int absent);
bool sn_json_floats(const sn_json *object, const char *key, float *values, int count);
vec3 sn_json_vec3(const sn_json *object, const char *key, vec3 absent);
/* Of unit length. */
quat sn_json_quat(const sn_json *object, const char *key, quat absent);

/* Demands a "version" from 1 to `newest`. */
void sn_json_check_version(const sn_json *object, size_t newest);

#endif
