/*
 * Times the deformers on one core beside a plain loop and memcpy: positions and normals, four
 * influences, every joint bent and twisted. Larger sizes are copies of the character.
 *
 *     bench_deform [CHARACTER] [--peer LIBRARY.so] [--device gpu]
 *
 * A peer is another skinning library behind one C function, `peer_skin`, of the type skin_fn.
 */
#include "base/job.h"
#include "sample.h"
#include "scenes/random.h"

#include <dlfcn.h>
#include <sinew/bind.h>
#include <sinew/gpu.h>
#include <sinew/io.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { INFLUENCES = 4, METHODS = 3, ROUNDS = 7, MOST_CASES = 32, ALIGNMENT = 64 };
static const size_t SIZES[] = {16000, 160000, 1600000};
static const char *const METHOD_NAMES[] = {"LBS", "DQS", "SLBS"};
static const char *const KERNEL_NAMES[] = {"", "plain", "AVX2", "AVX-512", "NEON"};

/* Matrices are 4 by 4, by columns, and aligned to 64 bytes; all arrays are packed. */
typedef void skin_fn(const float *matrices, size_t joint_count, size_t vertex_count,
                     const uint16_t *joints, const float *weights, const vec3 *positions,
                     const vec3 *normals, vec3 *out_positions, vec3 *out_normals);

typedef struct settings {
    const char *path;
    skin_fn *peer;
    bool on_gpu;
} settings;

typedef struct scene {
    size_t count, joint_count;
    vec3 *positions, *normals, *out_positions, *out_normals;
    uint16_t *joints;
    float *weights, *matrices;
    sinew_transform *pose;
    sinew_character *character;
} scene;

/* One thing to time: a loop, a palette, or else memcpy. */
typedef struct timed_case {
    char name[48];
    skin_fn *loop;
    sinew_palette *palette;
    sinew_gpu_deformer *on_gpu;
    sinew_vertex_order order;
    int lbs_case;                 /* to compare with, or -1 */
    double seconds, pose_seconds; /* the vertices, and the palette before them */
} timed_case;

static void check(sinew_status status, const sinew_error *error) {
    if (status != SINEW_OK) {
        fprintf(stderr, "bench_deform: %s\n", error->message);
        exit(EXIT_FAILURE);
    }
}

static void destroy_character(void *character) { sinew_character_destroy(character); }
static void destroy_deformer(void *deformer) { sinew_deformer_destroy(deformer); }
static void destroy_palette(void *palette) { sinew_palette_destroy(palette); }
static void destroy_gpu(void *gpu) { sinew_gpu_destroy(gpu); }
static void destroy_gpu_deformer(void *deformer) { sinew_gpu_deformer_destroy(deformer); }

static inline __attribute__((always_inline)) void
loop_body(const float *matrices, size_t count, const uint16_t *joints, const float *weights,
          const vec3 *positions, const vec3 *normals, vec3 *out_positions, vec3 *out_normals) {
    for (size_t v = 0; v < count; v++) {
        float m[16] = {0};
        for (size_t i = INFLUENCES * v; i < INFLUENCES * (v + 1); i++)
            for (int k = 0; k < 16; k++)
                m[k] += weights[i] * matrices[16 * joints[i] + k];
        affine blend = {
            {m[0], m[1], m[2]}, {m[4], m[5], m[6]}, {m[8], m[9], m[10]}, {m[12], m[13], m[14]}};
        out_positions[v] = affine_point(blend, positions[v]);
        out_normals[v] = affine_vector(blend, normals[v]);
    }
}

#if defined(__x86_64__)
#define FOR_AVX2 __attribute__((target("avx2,fma")))
#else
#define FOR_AVX2
#endif

static void plain_loop(const float *matrices, size_t joint_count, size_t count,
                       const uint16_t *joints, const float *weights, const vec3 *positions,
                       const vec3 *normals, vec3 *out_positions, vec3 *out_normals) {
    (void)joint_count;
    loop_body(matrices, count, joints, weights, positions, normals, out_positions, out_normals);
}

FOR_AVX2 static void plain_loop_for_avx2(const float *matrices, size_t joint_count, size_t count,
                                         const uint16_t *joints, const float *weights,
                                         const vec3 *positions, const vec3 *normals,
                                         vec3 *out_positions, vec3 *out_normals) {
    (void)joint_count;
    loop_body(matrices, count, joints, weights, positions, normals, out_positions, out_normals);
}

static void *aligned(sn_job *job, size_t size) {
    char *block = sn_alloc(job, size + ALIGNMENT, 1);
    return block + -(uintptr_t)block % ALIGNMENT;
}

static sinew_character *load_character(const char *path) {
    sinew_character *character;
    sinew_error error;
    if (path) {
        check(sinew_character_read(NULL, path, NULL, &character, &error), &error);
        return character;
    }
    sinew_character *mesh = sample_character(NULL);
    sinew_skeleton *skeleton = sample_skeleton(NULL);
    check(sinew_bind(NULL, mesh, skeleton, NULL, &character, &error), &error);
    sinew_skeleton_destroy(skeleton);
    sinew_character_destroy(mesh);
    return character;
}

static void keep_strongest(const uint16_t *joints, float *weights, size_t count,
                           uint16_t *kept_joints, float *kept) {
    float total = 0;
    for (int k = 0; k < INFLUENCES; k++) {
        size_t best = 0;
        for (size_t i = 1; i < count; i++)
            best = weights[i] > weights[best] ? i : best;
        kept_joints[k] = joints[best];
        total += kept[k] = weights[best];
        weights[best] = 0;
    }
    for (int k = 0; total > 0 && k < INFLUENCES; k++)
        kept[k] /= total;
}

static void copy_geometry(sn_job *job, const sinew_character *source, scene *out) {
    size_t count = sinew_character_vertex_count(source);
    size_t slots = sinew_character_influence_count(source);
    sinew_geometry_arrays arrays = {.struct_size = sizeof arrays,
                                    .positions = out->positions,
                                    .normals = out->normals,
                                    .joints = SN_NEW(job, uint16_t, count * slots),
                                    .weights = SN_NEW(job, float, count *slots)};
    sinew_error error;
    check(sinew_character_copy_geometry(NULL, source, &arrays, &error), &error);
    for (size_t v = 0; v < count; v++)
        keep_strongest(&arrays.joints[v * slots], &arrays.weights[v * slots], slots,
                       &out->joints[v * INFLUENCES], &out->weights[v * INFLUENCES]);
    for (size_t v = count; v < out->count; v++) {
        out->positions[v] = out->positions[v - count];
        out->normals[v] = out->normals[v - count];
        for (size_t i = v * INFLUENCES; i < (v + 1) * INFLUENCES; i++) {
            out->joints[i] = out->joints[i - count * INFLUENCES];
            out->weights[i] = out->weights[i - count * INFLUENCES];
        }
    }
}

static void strike_pose(sn_job *job, const sinew_skeleton *skeleton, scene *out) {
    test_random random = {1};
    affine *rest = SN_NEW(job, affine, out->joint_count),
           *world = SN_NEW(job, affine, out->joint_count);
    sinew_skeleton_rest_pose(skeleton, out->pose);
    for (size_t j = 0; j < out->joint_count; j++)
        out->pose[j].rotation =
            quat_mul(out->pose[j].rotation, quat_about(random_direction(&random), 0.6f));
    sinew_skeleton_world_matrices(skeleton, NULL, rest);
    sinew_skeleton_world_matrices(skeleton, out->pose, world);
    for (size_t j = 0; j < out->joint_count; j++) {
        affine m = affine_mul(world[j], sn_affine_inverse(rest[j]));
        const vec3 columns[] = {m.x, m.y, m.z, m.origin};
        for (int c = 0; c < 4; c++)
            memcpy(&out->matrices[16 * j + 4 * c], &columns[c], sizeof(vec3));
        out->matrices[16 * j + 15] = 1;
    }
}

static scene make_scene(sn_job *job, const sinew_character *source, size_t size) {
    const sinew_skeleton *skeleton = sinew_character_skeleton(source);
    size_t own = sinew_character_vertex_count(source), copies = (size + own / 2) / own;
    scene out = {.count = own * (copies ? copies : 1),
                 .joint_count = sinew_skeleton_joint_count(skeleton)};
    out.positions = aligned(job, out.count * sizeof(vec3));
    out.normals = aligned(job, out.count * sizeof(vec3));
    out.joints = aligned(job, out.count * INFLUENCES * sizeof *out.joints);
    out.weights = aligned(job, out.count * INFLUENCES * sizeof *out.weights);
    out.matrices = aligned(job, out.joint_count * 16 * sizeof *out.matrices);
    out.pose = SN_NEW(job, sinew_transform, out.joint_count);
    copy_geometry(job, source, &out);
    strike_pose(job, skeleton, &out);
    const sinew_mesh_desc *mesh = &(sinew_mesh_desc){.struct_size = sizeof *mesh,
                                                     .vertex_count = out.count,
                                                     .triangle_count = 1,
                                                     .indices = (const uint32_t[]){0, 0, 0},
                                                     .positions = &out.positions->x,
                                                     .normals = &out.normals->x,
                                                     .influence_count = INFLUENCES,
                                                     .joints = out.joints,
                                                     .weights = out.weights};
    sinew_error error;
    check(sinew_character_create(NULL, &mesh, 1, skeleton, &out.character, &error), &error);
    sn_defer(job, destroy_character, out.character);
    return out;
}

typedef struct case_list {
    timed_case cases[MOST_CASES];
    int count;
    size_t most_slots;
} case_list;

/* Adds a kernel's cases: each method in each order, or on the GPU. */
static void add_kernel(sn_job *job, const scene *at, sinew_kernel kernel, sinew_gpu *gpu,
                       case_list *list) {
    timed_case *first = &list->cases[list->count];
    int orders = gpu ? 1 : 2;
    for (int method = 0; method < METHODS; method++) {
        sinew_deformer_options options = {sizeof options, (sinew_deform)method, kernel};
        sinew_deformer *deformer;
        timed_case made = {0};
        sinew_error error;
        check(sinew_deformer_create(NULL, at->character, &options, &deformer, &error), &error);
        sn_defer(job, destroy_deformer, deformer);
        check(sinew_palette_create(NULL, deformer, &made.palette, &error), &error);
        sn_defer(job, destroy_palette, made.palette);
        if (gpu)
            check(sinew_gpu_deformer_create(NULL, gpu, deformer, &made.on_gpu, &error), &error);
        sn_defer(job, destroy_gpu_deformer, made.on_gpu);
        size_t slots = sinew_deformer_block_count(deformer) * SINEW_BLOCK_SLOTS;
        list->most_slots = slots > list->most_slots ? slots : list->most_slots;
        for (int i = 0; i < orders; i++) {
            made.order = i == 0 && !gpu ? SINEW_ORDER_PREPARED : SINEW_ORDER_CHARACTER;
            made.lbs_case = method == 0 ? -1 : list->count + i * METHODS;
            snprintf(made.name, sizeof made.name, "%s %s, %s", gpu ? "GPU" : KERNEL_NAMES[kernel],
                     METHOD_NAMES[method],
                     gpu      ? "with read-back"
                     : i == 0 ? "prepared order"
                              : "caller's order");
            first[i * METHODS + method] = made;
        }
    }
    list->count += orders * METHODS;
}

static void run_case(const scene *at, const timed_case *which) {
    sinew_deform_output output = {.struct_size = sizeof output,
                                  .positions = &at->out_positions->x,
                                  .normals = &at->out_normals->x,
                                  .order = which->order};
    sinew_error error;
    if (which->on_gpu) {
        check(sinew_gpu_deformer_apply(NULL, which->on_gpu, which->palette, 0, &error), &error);
        check(sinew_gpu_deformer_read(NULL, which->on_gpu, &output, &error), &error);
    } else if (which->palette) {
        sinew_palette_deform(which->palette, &output, 0, SIZE_MAX);
    } else if (which->loop) {
        which->loop(at->matrices, at->joint_count, at->count, at->joints, at->weights,
                    at->positions, at->normals, at->out_positions, at->out_normals);
    } else {
        memcpy(at->out_positions, at->positions, at->count * sizeof(vec3));
        memcpy(at->out_normals, at->normals, at->count * sizeof(vec3));
    }
}

static double now(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void keep_least(double *least, double value) {
    *least = *least > 0 ? fmin(*least, value) : value;
}

/* The wall clock is the finer one, but the thread's own leaves out what other programs take. */
static void time_once(const scene *at, timed_case *which) {
    double thread_start = now(CLOCK_THREAD_CPUTIME_ID), start = now(CLOCK_MONOTONIC);
    sinew_palette_update(which->palette, at->pose, NULL);
    double posed = now(CLOCK_MONOTONIC);
    run_case(at, which);
    double wall = now(CLOCK_MONOTONIC) - posed,
           thread = now(CLOCK_THREAD_CPUTIME_ID) - thread_start;
    keep_least(&which->seconds, which->on_gpu ? wall : fmin(wall, thread));
    keep_least(&which->pose_seconds, posed - start);
}

/* The best of many runs, in rounds, so that a busy moment hurts all cases alike. */
static void time_cases(const scene *at, case_list *list) {
    const double seconds_a_round = 0.008;
    for (int round = 0; round < ROUNDS; round++)
        for (timed_case *which = list->cases; which < list->cases + list->count; which++) {
            double end = now(CLOCK_MONOTONIC) + seconds_a_round;
            for (int run = 0; run < 2 || now(CLOCK_MONOTONIC) < end; run++)
                time_once(at, which);
        }
}

/* The loop and the peer are handed their matrices, so ratios leave the palette out but for the
 * last. */
static void print_cases(const scene *at, const case_list *list, bool with_peer) {
    printf("\n%zu vertices, %zu joints\n%-30s %9s %7s %7s %10s %9s %13s\n", at->count,
           at->joint_count, "", "ns/vertex", "x loop", "x peer", "palette us", "time/LBS",
           "with palette");
    for (const timed_case *which = list->cases; which < list->cases + list->count; which++) {
        printf("%-30s %9.2f %7.2f", which->name, 1e9 * which->seconds / (double)at->count,
               list->cases[0].seconds / which->seconds);
        if (with_peer)
            printf(" %7.2f", list->cases[2].seconds / which->seconds);
        else
            printf(" %7s", "-");
        if (which->palette)
            printf(" %10.1f", 1e6 * which->pose_seconds);
        if (which->palette && which->lbs_case >= 0) {
            const timed_case *lbs = &list->cases[which->lbs_case];
            printf(" %9.2f %13.2f", which->seconds / lbs->seconds,
                   (which->seconds + which->pose_seconds) / (lbs->seconds + lbs->pose_seconds));
        }
        putchar('\n');
    }
}

static void run(sn_job *job, void *arguments) {
    const settings *wanted = arguments;
    sinew_character *source = load_character(wanted->path);
    sn_defer(job, destroy_character, source);
    if (sinew_character_influence_count(source) == 0 || sinew_character_vertex_count(source) == 0)
        sn_fail(job, SINEW_ERROR_DATA, "%s has no skinned mesh", wanted->path);
    sinew_gpu *gpu = NULL;
    sinew_error error;
    if (wanted->on_gpu)
        check(sinew_gpu_create(NULL, NULL, &gpu, &error), &error);
    sn_defer(job, destroy_gpu, gpu);
    if (gpu)
        printf("GPU: %s\n", sinew_gpu_name(gpu));

    for (size_t s = 0; s < SN_COUNT(SIZES); s++) {
        sn_mark mark = sn_scratch_mark(job);
        scene at = make_scene(job, source, SIZES[s]);
        bool has_avx2 = sinew_kernel_available(SINEW_KERNEL_AVX2);
        case_list list = {{{"plain loop", .loop = has_avx2 ? plain_loop_for_avx2 : plain_loop},
                           {.name = "memcpy"},
                           {"peer", .loop = wanted->peer}},
                          wanted->peer ? 3 : 2,
                          at.count};
        for (int kernel = SINEW_KERNEL_NEON; kernel > SINEW_KERNEL_PLAIN; kernel--)
            if (sinew_kernel_available((sinew_kernel)kernel))
                add_kernel(job, &at, (sinew_kernel)kernel, NULL, &list);
        if (gpu)
            add_kernel(job, &at, SINEW_KERNEL_AUTO, gpu, &list);
        at.out_positions = aligned(job, list.most_slots * sizeof(vec3));
        at.out_normals = aligned(job, list.most_slots * sizeof(vec3));
        time_cases(&at, &list);
        print_cases(&at, &list, wanted->peer != NULL);
        fflush(stdout);
        sn_release(job, mark);
    }
}

static skin_fn *load_peer(const char *path) {
    void *library = dlopen(path, RTLD_NOW), *address = library ? dlsym(library, "peer_skin") : NULL;
    if (!address) {
        fprintf(stderr, "bench_deform: %s\n", dlerror());
        exit(EXIT_FAILURE);
    }
    skin_fn *peer;
    memcpy((void *)&peer, (void *)&address, sizeof peer);
    return peer;
}

int main(int argc, char **argv) {
    settings wanted = {0};
    for (int i = 1; i < argc; i++) {
        const char *value = i + 1 < argc ? argv[i + 1] : "";
        if (strcmp(argv[i], "--peer") == 0 && *value) {
            wanted.peer = load_peer(argv[++i]);
        } else if (strcmp(argv[i], "--device") == 0 &&
                   (!strcmp(value, "gpu") || !strcmp(value, "cpu"))) {
            wanted.on_gpu = strcmp(argv[++i], "gpu") == 0;
        } else if (argv[i][0] != '-' && !wanted.path) {
            wanted.path = argv[i];
        } else {
            fputs("usage: bench_deform [CHARACTER] [--peer LIBRARY.so] [--device gpu]\n", stderr);
            return 2;
        }
    }
    sinew_error error;
    check(sn_run(NULL, &error, run, &wanted), &error);
    return 0;
}
