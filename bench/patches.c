/*
 * Blending patches on any character: the time of a frame on one core beside linear blending's,
 * whether the frames are closed, and the four arcs compared at one joint.
 *
 * Usage: bench_patches [CHARACTER [MOTION]] [--joint NAME] [--device gpu]
 * Without files, the walk on the sample. The joint, leftLowerLeg by default, turns about its X.
 */
#include "sample.h"
#include "scenes/motion.h"
#include "scenes/patched.h"
#include "scenes/seal.h"
#include "walk.h"

#include <sinew/clip.h>
#include <sinew/gpu_patch.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum { RUNS = 7, RANDOM_POSES = 20 };

typedef struct settings {
    const char *paths[2], *joint;
    bool on_gpu;
} settings;

typedef struct bench {
    const sinew_character *character;
    const sinew_skeleton *skeleton;
    sinew_patcher *patcher;
    sinew_gpu_patcher *gpu_patcher;
    sinew_palette *palette;
    sinew_deform_output blended;
    sinew_patch_frame frame;
    sinew_error error;
} bench;

static void check(sn_job *job, const bench *work, sinew_status status) {
    if (status != SINEW_OK)
        sn_fail(job, status, "%s", work->error.message);
}

/* The time of this thread alone, unless a GPU does the work. */
static double milliseconds(const bench *work) {
    struct timespec now;
    clock_gettime(work->gpu_patcher ? CLOCK_MONOTONIC : CLOCK_THREAD_CPUTIME_ID, &now);
    return 1e3 * (double)now.tv_sec + 1e-6 * (double)now.tv_nsec;
}

static void patch(sn_job *job, bench *work, const sinew_transform *pose) {
    if (!work->gpu_patcher) {
        sinew_patcher_apply(work->patcher, pose, NULL, &work->frame);
        return;
    }
    check(job, work, sinew_gpu_patcher_apply(NULL, work->gpu_patcher, pose, NULL, &work->error));
    check(job, work, sinew_gpu_patcher_read(NULL, work->gpu_patcher, &work->frame, &work->error));
}

static sinew_patch_measures measure(sn_job *job, bench *work, const sinew_patcher *patcher) {
    sinew_patch_measures measures = SINEW_INIT(sinew_patch_measures);
    check(job, work, sinew_patcher_measure(NULL, patcher, &work->frame, &measures, &work->error));
    return measures;
}

static void time_poses(sn_job *job, bench *work, const char *name, const sinew_transform *poses,
                       int count) {
    double total = 0, slowest = 0, blending = 0, worst_volume = 0;
    size_t flaws = 0;
    for (int p = 0; p < count; p++) {
        const sinew_transform *pose = &poses[(size_t)p * work->skeleton->joint_count];
        double best = INFINITY, best_blending = INFINITY;
        for (int r = 0; r < RUNS; r++) {
            double start = milliseconds(work);
            patch(job, work, pose);
            double middle = milliseconds(work);
            sinew_palette_update(work->palette, pose, NULL);
            sinew_palette_deform(work->palette, &work->blended, 0, SIZE_MAX);
            best_blending = fmin(best_blending, milliseconds(work) - middle);
            best = fmin(best, middle - start);
        }
        total += best;
        slowest = fmax(slowest, best);
        blending += best_blending;
        flaws += seal_flaws(job, &work->frame);
        sinew_patch_measures measures = measure(job, work, work->patcher);
        worst_volume = fmax(worst_volume, fabs(measures.volume / measures.rest_volume - 1));
    }
    printf("%-22s %7d %8.2f %11.2f %10.0f %6zu %9.2f\n", name, count, total / count, slowest,
           total / blending, flaws, 100 * worst_volume);
}

static void time_clip(sn_job *job, bench *work) {
    const sinew_clip *clip =
        sinew_character_clip(work->character, sinew_character_clip_count(work->character) - 1);
    float step = sinew_clip_frame_time(clip) > 0 ? sinew_clip_frame_time(clip) : 1.f / 30;
    int count = (int)lroundf(sinew_clip_duration(clip) / step) + 1;
    size_t joint_count = (size_t)work->skeleton->joint_count;
    sinew_transform *poses = SN_NEW(job, sinew_transform, count * joint_count);
    for (int p = 0; p < count; p++)
        sinew_clip_sample(clip, work->skeleton, (float)p * step, &poses[p * joint_count]);
    time_poses(job, work, "the clip", poses, count);
}

/* The worst case: no joint is at rest. */
static void time_random_poses(sn_job *job, bench *work) {
    size_t joint_count = (size_t)work->skeleton->joint_count;
    sinew_transform *poses = SN_NEW(job, sinew_transform, RANDOM_POSES * joint_count);
    for (size_t p = 0; p < RANDOM_POSES; p++)
        memcpy(&poses[p * joint_count], random_pose(job, work->skeleton, 45, p + 1),
               joint_count * sizeof *poses);
    time_poses(job, work, "all joints, up to 45", poses, RANDOM_POSES);
}

static void compare_arcs(sn_job *job, bench *work, int joint) {
    static const char *const names[] = {"reduced", "intersection", "mean", "in-between"};
    printf("\n%s, from 10 to 100 degrees: the largest change of its two parts' volume\n"
           "%-14s %9s %9s %21s %6s\n",
           sinew_skeleton_joint_name(work->skeleton, joint), "arc", "kept, %", "free, %",
           "curvature at 50, 100", "flaws");
    sinew_transform *pose = SN_NEW(job, sinew_transform, work->skeleton->joint_count);
    for (sinew_patch_arc arc = 0; arc <= SINEW_PATCH_ARC_IN_BETWEEN; arc++) {
        double worst[2] = {0, 0}, curvatures[11] = {0};
        size_t flaws = 0;
        for (int volume = SINEW_PATCH_VOLUME_FREE; volume >= 0; volume--) {
            sinew_patcher *patcher = patcher_for(
                job, work->character, (sinew_patch_options){.arc = arc, .volume = volume});
            for (int step = 1; step <= 10; step++) {
                sinew_skeleton_rest_pose(work->skeleton, pose);
                turn_joint(pose, joint, 0, 10 * (float)step);
                sinew_patcher_apply(patcher, pose, NULL, &work->frame);
                sinew_patch_measures measures = measure(job, work, patcher);
                if (fabs(measures.joint_volume_change) > fabs(worst[volume]))
                    worst[volume] = measures.joint_volume_change;
                curvatures[step] = sn_degrees((float)measures.patch_curvature);
                flaws += seal_flaws(job, &work->frame);
            }
        }
        printf("%-14s %+9.3f %+9.2f %14.1f %6.1f %6zu\n", names[arc], 100 * worst[0],
               100 * worst[1], curvatures[5], curvatures[10], flaws);
    }
}

static const sinew_character *load(sn_job *job, const settings *given) {
    if (given->paths[0] && !given->paths[1])
        return read_character(job, given->paths[0]);
    if (given->paths[0])
        return animated_character(job, read_character(job, given->paths[0]),
                                  read_character(job, given->paths[1]), NULL, NULL);
    sinew_skeleton *skeleton = sample_skeleton(NULL);
    sinew_character *rigged = NULL;
    sinew_bind(NULL, owned_character(job, sample_character(NULL)), skeleton, NULL, &rigged, NULL);
    sinew_skeleton_destroy(skeleton);
    return animated_character(job, owned_character(job, rigged),
                              owned_character(job, walk_character(1)), NULL, NULL);
}

static void run(sn_job *job, void *arguments) {
    const settings *given = arguments;
    bench work = {.character = load(job, given), .frame = SINEW_INIT(sinew_patch_frame)};
    work.skeleton = sinew_character_skeleton(work.character);
    size_t vertex_count = sinew_character_vertex_count(work.character);
    clock_t start = clock();
    work.patcher = patcher_for(job, work.character, (sinew_patch_options){0});
    printf("%zu vertices, prepared in %.0f ms of CPU time\n", vertex_count,
           1e3 * (double)(clock() - start) / CLOCKS_PER_SEC);

    sinew_deformer *deformer;
    check(job, &work, sinew_deformer_create(NULL, work.character, NULL, &deformer, &work.error));
    check(job, &work, sinew_palette_create(NULL, deformer, &work.palette, &work.error));
    work.blended = (sinew_deform_output){.struct_size = sizeof work.blended,
                                         .positions = SN_NEW(job, float, 3 * vertex_count),
                                         .normals = SN_NEW(job, float, 3 * vertex_count)};
    sinew_gpu *gpu = NULL;
    if (given->on_gpu) {
        check(job, &work, sinew_gpu_create(NULL, NULL, &gpu, &work.error));
        check(job, &work,
              sinew_gpu_patcher_create(NULL, gpu, work.patcher, &work.gpu_patcher, &work.error));
        printf("on %s, with the time to read each frame back\n", sinew_gpu_name(gpu));
    }
    printf("%-22s %7s %8s %11s %10s %6s %9s\n", "poses", "frames", "mean ms", "slowest ms",
           "times LBS", "flaws", "volume %");
    time_poses(job, &work, "at rest", pose_at_rest(job, work.skeleton), 1);
    if (sinew_character_clip_count(work.character) > 0)
        time_clip(job, &work);
    time_random_poses(job, &work);
    int joint = sinew_skeleton_find_joint(work.skeleton, given->joint);
    if (joint >= 0)
        compare_arcs(job, &work, joint);
    else
        printf("\nThere is no joint '%s'; name one with --joint.\n", given->joint);

    sinew_gpu_patcher_destroy(work.gpu_patcher);
    sinew_gpu_destroy(gpu);
    sinew_palette_destroy(work.palette);
    sinew_deformer_destroy(deformer);
}

int main(int count, char **words) {
    settings given = {.joint = "leftLowerLeg"};
    for (int w = 1; w < count; w++)
        if (strcmp(words[w], "--joint") == 0 && w + 1 < count) {
            given.joint = words[++w];
        } else if (strcmp(words[w], "--device") == 0 && w + 1 < count) {
            given.on_gpu = strcmp(words[++w], "gpu") == 0;
        } else if (words[w][0] != '-' && !given.paths[1]) {
            given.paths[given.paths[0] != NULL] = words[w];
        } else {
            fputs("usage: bench_patches [CHARACTER [MOTION]] [--joint NAME] [--device gpu]\n",
                  stderr);
            return 2;
        }
    sinew_error error;
    if (sn_run(NULL, &error, run, &given) != SINEW_OK)
        fprintf(stderr, "%s\n", error.message);
    return error.code != SINEW_OK;
}
