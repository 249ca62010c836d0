/*
 * The time that retargeting takes, files aside, beside the time to merely play the result, and how
 * both grow. Usage: bench_retarget [CHARACTER MOTION]; without files, the walk on the sample.
 */
#include "sample.h"
#include "scenes/motion.h"
#include "walk.h"

#include <sinew/bind.h>
#include <stdio.h>
#include <time.h>

enum { RUNS = 9 };

static double milliseconds(void) { return 1000.0 * (double)clock() / CLOCKS_PER_SEC; }

static const sinew_character *rigged_sample(sn_job *job) {
    sinew_skeleton *skeleton = sample_skeleton(NULL);
    sinew_character *rigged = NULL;
    sinew_bind(NULL, owned_character(job, sample_character(NULL)), skeleton, NULL, &rigged, NULL);
    sinew_skeleton_destroy(skeleton);
    return owned_character(job, rigged);
}

static void measure(sn_job *job, const sinew_character *character, const sinew_character *motion,
                    float rate) {
    sinew_animate_options options = SINEW_INIT(sinew_animate_options);
    sinew_animate_report report = SINEW_INIT(sinew_animate_report);
    options.frames_per_second = rate;
    double retargeting = INFINITY, playing = INFINITY;
    for (int r = 0; r < RUNS; r++) {
        sn_mark mark = sn_scratch_mark(job);
        double start = milliseconds();
        const sinew_character *result =
            animated_character(job, character, motion, &options, &report);
        double middle = milliseconds();
        play(job, result);
        retargeting = fmin(retargeting, middle - start);
        playing = fmin(playing, milliseconds() - middle);
        sn_release(job, mark);
    }
    printf("%8zu %10.1f %14.1f %14.1f\n", report.frame_count, retargeting,
           1000 * retargeting / (double)report.frame_count, retargeting / playing);
}

static void run(sn_job *job, void *arguments) {
    char **paths = arguments;
    const sinew_character *character =
        paths[0] ? read_character(job, paths[0]) : rigged_sample(job);
    printf("%d joints, %zu vertices; CPU time, the best of %d\n%8s %10s %14s %14s\n",
           character->skeleton.joint_count, sinew_character_vertex_count(character), RUNS, "frames",
           "ms", "ms for 1,000", "times playing");
    if (!paths[0]) {
        for (int frames = 1000; frames <= 100000; frames *= 10)
            measure(job, character,
                    owned_character(job, walk_character(frames / WALK_FRAMES_A_CYCLE + 1)), 0);
        return;
    }
    const sinew_character *motion = read_character(job, paths[1]);
    float seconds = sn_max(sinew_clip_duration(sinew_character_clip(motion, 0)), 1);
    measure(job, character, motion, 999 / seconds);
    measure(job, character, motion, 9999 / seconds);
}

int main(int count, char **words) {
    sinew_error error = {SINEW_ERROR_ARGUMENT, "usage: bench_retarget [CHARACTER MOTION]"};
    if ((count == 1 || count == 3) && sn_run(NULL, &error, run, words + 1) == SINEW_OK)
        return 0;
    fprintf(stderr, "%s\n", error.message);
    return 1;
}
