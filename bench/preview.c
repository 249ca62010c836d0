/* Times the default picture of the sample, and shows how the time grows with the triangles. */
#include "sample.h"

#include <math.h>
#include <sinew/preview.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { RUNS = 5 };

/* The least processor time of a few runs on one thread, in milliseconds; negative on failure. */
static double time_preview(const sinew_character *character, const sinew_skeleton *skeleton,
                           const char *path) {
    sinew_context context = SINEW_INIT(sinew_context);
    context.thread_count = 1;
    sinew_preview_options options = SINEW_INIT(sinew_preview_options);
    options.skeleton = skeleton;
    double best = INFINITY;
    for (int run = 0; run < RUNS; run++) {
        sinew_error error;
        clock_t start = clock();
        if (sinew_preview_write(&context, character, path, &options, NULL, &error) != SINEW_OK) {
            fprintf(stderr, "bench_preview: %s\n", error.message);
            return -1;
        }
        best = fmin(best, 1000.0 * (double)(clock() - start) / CLOCKS_PER_SEC);
    }
    return best;
}

int main(void) {
    const float details[] = {1, 3, 6};
    char folder[] = "/tmp/sinew-bench-XXXXXX", path[sizeof folder + 16];
    if (!mkdtemp(folder)) {
        perror("bench_preview");
        return EXIT_FAILURE;
    }
    snprintf(path, sizeof path, "%s/picture.png", folder);
    sinew_skeleton *skeleton = sample_skeleton(NULL);
    double first = 0, time = 0;
    printf("The skeleton from the front and the side, 720 pixels high, to PNG, on one core\n");
    printf("%10s %8s %8s\n", "triangles", "ms", "ratio");
    for (size_t i = 0; i < sizeof details / sizeof *details && time >= 0; i++) {
        sinew_character *character = sample_character(&(sample_options){.detail = details[i]});
        time = time_preview(character, skeleton, path);
        first = i == 0 ? time : first;
        if (time >= 0)
            printf("%10zu %8.0f %8.1f\n", sinew_character_triangle_count(character), time,
                   time / first);
        sinew_character_destroy(character);
    }
    sinew_skeleton_destroy(skeleton);
    unlink(path);
    rmdir(folder);
    return time >= 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
