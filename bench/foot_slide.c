/*
 * How far planted feet slide after retargeting, beside the source and beside --no-foot-lock.
 * Usage: bench_foot_slide [CHARACTER MOTION...]; without files, the walk on the sample characters.
 */
#include "sample.h"
#include "scenes/motion.h"
#include "walk.h"

#include <stdio.h>
#include <string.h>

static void measure(sn_job *job, const char *title, const sinew_character *character,
                    const sinew_character *motion) {
    sinew_animate_options unlocked = SINEW_INIT(sinew_animate_options);
    unlocked.no_foot_lock = true;
    playback source = play(job, motion), held = play_retargeted(job, character, motion, NULL),
             loose = play_retargeted(job, character, motion, &unlocked);
    for (int h = SN_UPPER_LEG; h <= SN_FOOT; h++)
        if (source.joints[h] < 0 || held.joints[h] < 0)
            sn_fail(job, SINEW_ERROR_DATA,
                    "%s: the benchmark needs legs with usual names, and a thigh, shin and foot to "
                    "follow them",
                    title);
    foot_slide with = measure_slide(&source, &held), without = measure_slide(&source, &loose);
    printf("%-28s %5d %8.2f %8.2f %+8.2f %+10.2f\n", title, with.steps, 100 * with.source,
           100 * with.result, 100 * (with.result - with.source),
           100 * (without.result - without.source));
}

static void run(sn_job *job, void *arguments) {
    char **paths = arguments;
    printf(
        "Slide of a planted foot, in %% of the leg's length a step\n%-28s %5s %8s %8s %8s %10s\n",
        "", "steps", "source", "result", "added", "if no lock");
    if (!paths[0]) {
        const sinew_character *walk = owned_character(job, walk_character(4));
        measure(job, "the walk on the human", character_of_skeleton(job, sample_skeleton(NULL)),
                walk);
        measure(
            job, "the walk on the cartoon",
            character_of_skeleton(job, sample_skeleton(&(sample_options){.kind = SAMPLE_CARTOON})),
            walk);
        return;
    }
    const sinew_character *character = read_character(job, paths[0]);
    for (char **path = paths + 1; *path; path++)
        measure(job, strrchr(*path, '/') ? strrchr(*path, '/') + 1 : *path, character,
                read_character(job, *path));
}

int main(int count, char **words) {
    sinew_error error = {SINEW_ERROR_ARGUMENT, "usage: bench_foot_slide [CHARACTER MOTION...]"};
    if (count != 2 && sn_run(NULL, &error, run, words + 1) == SINEW_OK)
        return 0;
    fprintf(stderr, "%s\n", error.message);
    return 1;
}
