/*
 * A job is one call into the library. It owns all scratch memory, and any failure unwinds straight
 * to sn_run(), which frees that memory and runs the deferred clean-ups. So algorithms neither check
 * allocations nor pass errors up, and no failure can leak. (Lua and Qhull work the same way.)
 *
 * Never unwind through foreign code: a callback from another library must not allocate from the job
 * or fail it, and whatever such a library hands out goes to sn_defer() at once.
 */
#ifndef SN_BASE_JOB_H
#define SN_BASE_JOB_H

#include <sinew/base.h>

#define SN_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define SN_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* An index that names nothing. */
#define SN_NONE UINT32_MAX

typedef struct sn_job sn_job;
typedef void sn_job_fn(sn_job *job, void *arguments);

/* The body of every public call that can fail. `context` and `error` may be NULL. */
sinew_status sn_run(const sinew_context *context, sinew_error *error, sn_job_fn *body,
                    void *arguments);

/* Runs a step that may fail without ending the job; if it does, what it allocated is released.
   Running out of memory and being cancelled still end the job. */
bool sn_try(sn_job *job, sn_job_fn *body, void *arguments, sinew_error *error);

const sinew_context *sn_job_context(const sn_job *job);

/* Messages start in lower case and have no full stop. */
_Noreturn void sn_fail(sn_job *job, sinew_status code, const char *format, ...) SN_PRINTF(3);
void sn_warn(sn_job *job, const char *format, ...) SN_PRINTF(2);
/* Puts "subject: " before later messages, and returns the previous subject. NULL: none. */
const char *sn_set_subject(sn_job *job, const char *subject);
/* Reports progress, and ends the job if the host cancels. `stage` is a literal, such as "read". */
void sn_progress(sn_job *job, const char *stage, float fraction);

#define SN_REQUIRE_ARGUMENT(job, pointer) \
    ((pointer) ? (void)0 : sn_fail(job, SINEW_ERROR_ARGUMENT, "%s is NULL", #pointer))

/* Copies a caller's size-tagged struct, or NULL, over a zeroed one of this version's size. */
void sn_read_sized(sn_job *job, void *own, size_t own_size, const void *given);
/* Fills as much of a caller's size-tagged struct as it has room for. Accepts NULL. */
void sn_write_sized(void *given, const void *own, size_t own_size);

/* Scratch memory: zeroed, aligned as malloc's, never NULL, and freed when the job ends. */
void *sn_alloc(sn_job *job, size_t count, size_t size) __attribute__((returns_nonnull));
void *sn_clone(sn_job *job, const void *items, size_t count, size_t size)
    __attribute__((returns_nonnull));
/* Keeps the content and the block's age, and zeroes what is added. `block` may be NULL. */
void *sn_resize(sn_job *job, void *block, size_t count, size_t size)
    __attribute__((returns_nonnull));
/* Frees a block early. Accepts NULL. */
void sn_free(sn_job *job, const void *block);
char *sn_format(sn_job *job, const char *format, ...) SN_PRINTF(2) __attribute__((returns_nonnull));

#define SN_NEW(job, type, count) ((type *)sn_alloc(job, count, sizeof(type)))
#define SN_CLONE(job, type, items, count) ((type *)sn_clone(job, items, count, sizeof(type)))

/* A growing array, empty when zeroed: `SN_ARRAY(vec3) points = {0}; SN_PUSH(job, points, p);` */
#define SN_ARRAY(type) \
    struct { \
        type *items; \
        size_t count, capacity; \
    }
#define SN_PUSH(job, array, ...) \
    do { \
        if ((array).count == (array).capacity) { \
            (array).capacity = 2 * (array).capacity + 16; \
            (array).items = \
                sn_resize(job, (array).items, (array).capacity, sizeof *(array).items); \
        } \
        (array).items[(array).count] = (__VA_ARGS__); \
        (array).count++; \
    } while (0)

/* Calls `cleanup(object)` when the job ends or an earlier mark is released, even if this fails. */
void sn_defer(sn_job *job, void (*cleanup)(void *), void *object);

/* Releasing a mark frees everything allocated since it was taken, newest first. */
typedef uint64_t sn_mark;
sn_mark sn_scratch_mark(const sn_job *job);
void sn_release(sn_job *job, sn_mark mark);
void sn_release_keeping(sn_job *job, sn_mark mark, const void *const *blocks, size_t count);
/* Releases all but the listed blocks, a function's results. NULLs are ignored. */
#define SN_RELEASE_KEEPING(job, mark, ...) \
    sn_release_keeping(job, mark, (const void *const[]){__VA_ARGS__}, \
                       sizeof((const void *const[]){__VA_ARGS__}) / sizeof(void *))

/* A zeroed block that outlives the job, for the caller to own. Nothing may fail after it. */
void *sn_result_alloc(sn_job *job, size_t size) __attribute__((returns_nonnull));
/* Accepts NULL. */
void sn_result_free(void *block);

#endif
