/* Writes one of the sample characters to a file. */
#include "sample.h"

#include <sinew/bind.h>
#include <sinew/io.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char usage[] =
    "usage: sample OUT [--kind human|cartoon|animal] [--arms a|t|down] [--detail 0.25..8]\n"
    "                  [--bare] [--rigged]\n"
    "  OUT       a .glb, .gltf, .obj or .ply\n"
    "  --bare    the body alone, without eyes, brows and mouth\n"
    "  --rigged  bound to the skeleton that it was built around\n";

typedef struct request {
    const char *path;
    sample_options options;
    bool rigged;
} request;

/* Of the three words, or -1. */
static int choice(const char *word, const char *first, const char *second, const char *third) {
    return !strcmp(word, first) ? 0 : !strcmp(word, second) ? 1 : !strcmp(word, third) ? 2 : -1;
}

static bool read_value(const char *option, const char *value, sample_options *options) {
    if (strcmp(option, "--detail") == 0) {
        char *end;
        options->detail = strtof(value, &end);
        return !*end && options->detail >= 0.25f && options->detail <= 8;
    }
    int kind = strcmp(option, "--kind") == 0 ? choice(value, "human", "cartoon", "animal") : -1;
    int arms = strcmp(option, "--arms") == 0 ? choice(value, "a", "t", "down") : -1;
    if (kind >= 0)
        options->kind = (sample_kind)kind;
    if (arms >= 0)
        options->arms = (sample_arms)arms;
    return kind >= 0 || arms >= 0;
}

static bool read_request(char **words, request *wanted) {
    for (; *words; words++) {
        if (strcmp(*words, "--bare") == 0)
            wanted->options.bare = true;
        else if (strcmp(*words, "--rigged") == 0)
            wanted->rigged = true;
        else if (**words != '-' && !wanted->path)
            wanted->path = *words;
        else if (words[1] && read_value(words[0], words[1], &wanted->options))
            words++;
        else
            return false;
    }
    return wanted->path != NULL;
}

int main(int count, char **words) {
    request wanted = {0};
    if (count < 2 || !read_request(words + 1, &wanted)) {
        fputs(usage, stderr);
        return 2;
    }
    sinew_error error = {SINEW_ERROR_MEMORY, "out of memory"};
    sinew_character *mesh = sample_character(&wanted.options), *rigged = NULL;
    sinew_skeleton *skeleton = sample_skeleton(&wanted.options);
    sinew_status status = mesh && skeleton ? SINEW_OK : error.code;
    if (status == SINEW_OK && wanted.rigged)
        status = sinew_bind(NULL, mesh, skeleton, NULL, &rigged, &error);
    if (status == SINEW_OK)
        status = sinew_character_write(NULL, rigged ? rigged : mesh, wanted.path, NULL, &error);
    if (status != SINEW_OK)
        fprintf(stderr, "sample: %s\n", error.message);
    sinew_character_destroy(rigged);
    sinew_character_destroy(mesh);
    sinew_skeleton_destroy(skeleton);
    return status == SINEW_OK ? 0 : 1;
}
