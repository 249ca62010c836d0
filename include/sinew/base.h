/* What every call shares: status codes, errors, the context, and small value types. */
#ifndef SINEW_BASE_H
#define SINEW_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SINEW_VERSION "0.1.0"

#if defined(__GNUC__)
#define SINEW_API __attribute__((visibility("default")))
#else
#define SINEW_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Numbers are permanent; new codes go last. */
typedef enum sinew_status {
    SINEW_OK = 0,
    SINEW_ERROR_ARGUMENT = 1,    /* the call itself is wrong */
    SINEW_ERROR_FILE = 2,        /* a file cannot be opened, read or written */
    SINEW_ERROR_FORMAT = 3,      /* a file's content is broken */
    SINEW_ERROR_DATA = 4,        /* the mesh, skeleton or clip is unfit for the job */
    SINEW_ERROR_UNSUPPORTED = 5, /* valid, but beyond this version or this machine */
    SINEW_ERROR_LIMIT = 6,       /* larger than a stated limit */
    SINEW_ERROR_MEMORY = 7,
    SINEW_ERROR_SOLVER = 8,
    SINEW_ERROR_CANCELLED = 9
} sinew_status;

/* Caller-owned and optional in every call; its size never changes. */
typedef struct sinew_error {
    sinew_status code;
    char message[508]; /* terminated UTF-8: the file, the place and the cause */
} sinew_error;

/*
 * How a call gets memory and threads, and how it talks back. A NULL context selects every default.
 *
 * Like every struct that starts with `struct_size`, it may gain fields at its end, and a zero field
 * always selects the default. Start from `sinew_context context = SINEW_INIT(sinew_context);`.
 */
typedef struct sinew_context {
    size_t struct_size;
    void *user; /* handed to the four callbacks */

    /* Both or neither, aligned as malloc's. Worker threads call them too. Results are released
       through them, so `user` must outlive the results. */
    void *(*allocate)(void *user, size_t size);
    void (*release)(void *user, void *block);

    /* On the calling thread. `fraction` rises from 0 to 1 within a stage. False cancels. */
    bool (*progress)(void *user, const char *stage, float fraction);
    /* On the calling thread, for what was repaired, left out or guessed. */
    void (*warning)(void *user, const char *message);

    size_t memory_limit; /* bytes that one call may hold at once; 0: no limit */
    size_t thread_count; /* 0: one for each core. Never changes a result. */
} sinew_context;

/* A size-tagged struct with every field at its default. */
#ifdef __cplusplus
#define SINEW_INIT(type) \
    ([]() -> type { \
        auto made = type(); \
        made.struct_size = sizeof made; \
        return made; \
    }())
#else
#define SINEW_INIT(type) ((type){.struct_size = sizeof(type)})
#endif

typedef struct sinew_vec3 {
    float x, y, z;
} sinew_vec3;

/* A rotation of unit length, in glTF's order. */
typedef struct sinew_quat {
    float x, y, z, w;
} sinew_quat;

/* Scales, then rotates, then translates. */
typedef struct sinew_transform {
    sinew_vec3 translation;
    sinew_quat rotation;
    sinew_vec3 scale;
} sinew_transform;

/* An affine matrix as its four columns: the images of the axes and of the origin. */
typedef struct sinew_affine {
    sinew_vec3 x, y, z, origin;
} sinew_affine;

/* The version of the library that is linked, which may be newer than SINEW_VERSION. */
SINEW_API const char *sinew_version(void);

#ifdef __cplusplus
}
#endif

#endif
