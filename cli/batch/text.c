#include "batch/text.h"

#include "files.h"
#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *batch_format(cli_call *call, const char *format, ...) {
    va_list values;
    va_start(values, format);
    size_t room = (size_t)vsnprintf(NULL, 0, format, values) + 1;
    va_end(values);
    char *text = cli_alloc(call, room, 1);
    va_start(values, format);
    vsnprintf(text, room, format, values);
    va_end(values);
    return text;
}

char *batch_join(cli_call *call, const char *folder, const char *name) {
    bool needs_slash = *cli_name_in(folder) != '\0';
    return batch_format(call, "%s%s%s", folder, needs_slash ? "/" : "", name);
}

/* A link to a file keeps its own name and place, as it does for the files that it refers to. */
static char *resolve_folder_of(cli_call *call, const char *path) {
    const char *name = cli_name_in(path);
    char *folder = batch_format(call, "%.*s.", (int)(name - path), path);
    char *resolved = realpath(folder, NULL);
    char *whole = resolved ? batch_join(call, resolved, name) : batch_format(call, "%s", path);
    free(resolved);
    free(folder);
    return whole;
}

char *batch_way_to(cli_call *call, const char *folder, const char *path) {
    char *from = batch_join(call, folder, ""), *to = resolve_folder_of(call, path);
    size_t shared = 0;
    for (size_t i = 0; from[i] && from[i] == to[i]; i++)
        shared = from[i] == '/' ? i + 1 : shared;
    char *way = batch_format(call, "%s", to + shared);
    for (const char *slash = from + shared; (slash = strchr(slash, '/')); slash++) {
        char *longer = batch_join(call, "..", way);
        free(way);
        way = longer;
    }
    free(from);
    free(to);
    return way;
}

/* FNV-1a, whose low bits SplitMix64's finaliser then spreads. */
static const uint64_t FNV_BASIS = 0xcbf29ce484222325, FNV_PRIME = 0x100000001b3;

static uint64_t spread(uint64_t hash) {
    hash = (hash ^ (hash >> 30)) * 0xbf58476d1ce4e5b9;
    hash = (hash ^ (hash >> 27)) * 0x94d049bb133111eb;
    return hash ^ (hash >> 31);
}

uint64_t batch_hash(uint64_t seed, const char *text) {
    uint64_t hash = FNV_BASIS ^ spread(seed);
    for (const unsigned char *at = (const unsigned char *)text; *at; at++)
        hash = (hash ^ *at) * FNV_PRIME;
    return spread(hash);
}

uint64_t batch_hash_name(const char *name) {
    uint64_t hash = FNV_BASIS;
    for (const unsigned char *at = (const unsigned char *)name; *at; at++) {
        bool is_awkward = *at <= ' ' || strchr("\x7f\\:*?\"<>|#%", *at);
        hash = (hash ^ (uint64_t)(is_awkward ? '_' : tolower(*at))) * FNV_PRIME;
    }
    return spread(hash);
}
