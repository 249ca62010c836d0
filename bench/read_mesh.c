/* Reads OBJ and PLY beside assimp, and shows how the time grows with vertices and with parts. */
#include <assimp/cimport.h>
#include <math.h>
#include <sinew/io.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { RUNS = 7 };

typedef struct sample {
    const char *name;
    int side, part_count; /* each part is a grid of `side` by `side` vertices */
    bool textured;        /* with UVs and normals, and a material for each part */
    bool with_assimp;
} sample;

static void write_grid(FILE *file, sample of, int part) {
    int side = of.side, first = part * side * side + 1;
    fprintf(file, "o part%d\n", part);
    if (of.textured)
        fprintf(file, "usemtl material%d\n", part);
    for (int v = 0; v < side * side; v++) {
        int row = v / side;
        float u = (float)(v % side) / (float)side, w = (float)row / (float)side;
        fprintf(file, "v %f %f %f\n", 40 * cosf(6 * u), 150 * w - 75,
                40 * sinf(6 * u) + (float)part);
        if (of.textured)
            fprintf(file, "vt %f %f\nvn %.4f 0.0000 %.4f\n", u, w, cosf(6 * u), sinf(6 * u));
    }
    for (int v = 0; v < side * (side - 1); v++) {
        const int corners[] = {v, v + side, v + 1, v + 1, v + side, v + side + 1};
        for (int c = 0; c < 6 && v % side < side - 1; c++) {
            int index = first + corners[c];
            fprintf(file, "%s %d", c % 3 == 0 ? "f" : "", index);
            if (of.textured)
                fprintf(file, "/%d/%d", index, index);
            fputs(c % 3 == 2 ? "\n" : "", file);
        }
    }
}

static _Noreturn void fail(const char *message) {
    fprintf(stderr, "bench_read_mesh: %s\n", message);
    exit(EXIT_FAILURE);
}

static sinew_character *read_character(const char *path) {
    sinew_character *character;
    sinew_error error;
    if (sinew_character_read(NULL, path, NULL, &character, &error) != SINEW_OK)
        fail(error.message);
    return character;
}

static void read_with_sinew(const char *path) { sinew_character_destroy(read_character(path)); }

static void read_with_assimp(const char *path) {
    const struct aiScene *scene = aiImportFile(path, 0);
    if (!scene)
        fail(aiGetErrorString());
    aiReleaseImport(scene);
}

/* The least processor time of several runs, in milliseconds. */
static double best_time(void (*read)(const char *), const char *path, int runs) {
    double best = INFINITY;
    for (int run = 0; run < runs; run++) {
        clock_t start = clock();
        read(path);
        best = fmin(best, 1e3 * (double)(clock() - start) / CLOCKS_PER_SEC);
    }
    return best;
}

static void report(sample of, const char *path) {
    double own = best_time(read_with_sinew, path, RUNS);
    printf("%-10s %-22s %8d vertices %6d parts %8.1f ms", path, of.name,
           of.side * of.side * of.part_count, of.part_count, own);
    if (of.with_assimp)
        printf(" %6.1f times as fast as assimp", best_time(read_with_assimp, path, 2) / own);
    printf("\n");
}

static void measure(sample of) {
    FILE *file = fopen("mesh.obj", "w");
    for (int part = 0; file && part < of.part_count; part++)
        write_grid(file, of, part);
    if (!file || fclose(file) != 0)
        fail("cannot write mesh.obj");
    report(of, "mesh.obj");
    if (of.with_assimp) {
        sinew_character *character = read_character("mesh.obj");
        if (sinew_character_write(NULL, character, "mesh.ply", NULL, NULL) != SINEW_OK)
            fail("cannot write mesh.ply");
        sinew_character_destroy(character);
        report(of, "mesh.ply");
    }
    remove("mesh.obj");
    remove("mesh.ply");
}

int main(void) {
    static const sample samples[] = {{"positions", 645, 1, false, true},
                                     {"positions", 2040, 1, false, false},
                                     {"with UVs and normals", 645, 1, true, true},
                                     {"with UVs and normals", 6, 1000, true, false},
                                     {"with UVs and normals", 6, 10000, true, false}};
    char folder[] = "/tmp/sinew-bench-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0)
        fail("cannot make a scratch folder");
    for (size_t s = 0; s < sizeof samples / sizeof *samples; s++)
        measure(samples[s]);
    return rmdir(folder) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
