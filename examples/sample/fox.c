/* The four-legged sample, in metres. */
#include "sample/sculpture.h"

enum { FUR = 0xe07b35, PALE = 0xf7efe2, DARK = 0x43322c, EYE = 0x1e1715 };
enum { HIPS, SPINE, CHEST, NECK, HEAD };

static const vec3 FORWARD = {0, 0, 1}, BACKWARD = {0, 0, -1}, DOWN = {0, -1, 0};

/* Bones from each place to the next. */
static void add_chain(sample_sculpture *body, int parent, const char *const *names,
                      const vec3 *places, vec3 flex) {
    for (int i = 0; names[i]; i++)
        parent = sample_add_bone(body, names[i], parent, places[i], places[i + 1], flex);
}

static void add_trunk_and_head(sample_sculpture *body) {
    const vec3 spine[] = {{0, 0.46f, -0.22f}, {0, 0.465f, -0.05f}, {0, 0.46f, 0.12f},
                          {0, 0.49f, 0.25f},  {0, 0.63f, 0.36f},   {0, 0.615f, 0.55f}};
    add_chain(body, -1, (const char *const[]){"hips", "spine", "chest", "neck", "head", NULL},
              spine, DOWN);
    sample_begin_limb(body, 0, (sample_lens){{0, 0.52f, 0.29f}, {0, 0.6f, 0.8f}, 0.1f, 1.5f});
    sample_add_egg(body, (vec3){0, 0.44f, -0.2f}, (vec3){0.078f, 0.085f, 0.11f}, 0, FUR);
    sample_add_cone(body, (vec3){0, 0.445f, -0.15f}, (vec3){0, 0.425f, 0.08f}, 0.07f, 0.088f, 0.03f,
                    FUR);
    sample_add_egg(body, (vec3){0, 0.42f, 0.14f}, (vec3){0.088f, 0.112f, 0.14f}, 0.03f, FUR);
    sample_add_cone(body, (vec3){0, 0.47f, 0.23f}, spine[HEAD], 0.072f, 0.052f, 0.03f, FUR);
    sample_add_cone(body, (vec3){0, 0.42f, 0.245f}, (vec3){0, 0.59f, 0.375f}, 0.055f, 0.037f, 0.02f,
                    PALE);
    sample_add_egg(body, (vec3){0, 0.655f, 0.39f}, (vec3){0.072f, 0.064f, 0.075f}, 0.02f, FUR);
    sample_add_egg(body, (vec3){0, 0.622f, 0.395f}, (vec3){0.074f, 0.04f, 0.058f}, 0.015f, PALE);
    sample_add_cone(body, (vec3){0, 0.645f, 0.44f}, (vec3){0, 0.62f, 0.54f}, 0.034f, 0.016f, 0.02f,
                    FUR);
    sample_add_cone(body, (vec3){0, 0.617f, 0.43f}, (vec3){0, 0.606f, 0.53f}, 0.03f, 0.013f, 0.008f,
                    PALE);
    sample_add_cone(body, (vec3){0.042f, 0.7f, 0.372f}, (vec3){0.058f, 0.745f, 0.37f}, 0.029f,
                    0.02f, 0.012f, FUR);
    sample_add_cone(body, (vec3){0.058f, 0.745f, 0.37f}, (vec3){0.071f, 0.785f, 0.37f}, 0.02f,
                    0.008f, 0.001f, DARK);
    sample_add_bead(
        body, (sample_bead){{0.036f, 0.675f, 0}, {0.011f, 0.012f, 0.007f}, {0, 0, 0}, 35, EYE},
        -0.002f);
    sample_add_bead(
        body, (sample_bead){{0, 0.624f, 0}, {0.014f, 0.011f, 0.012f}, {0, 0, 0}, 0, EYE}, -0.004f);
}

static void add_tail(sample_sculpture *body) {
    const vec3 places[] = {{0, 0.475f, -0.29f},
                           {0, 0.465f, -0.39f},
                           {0, 0.425f, -0.49f},
                           {0, 0.39f, -0.59f},
                           {0, 0.385f, -0.7f}};
    const float radii[] = {0.026f, 0.036f, 0.054f, 0.05f, 0.014f};
    add_chain(body, HIPS, (const char *const[]){"tail1", "tail2", "tail3", "tail4", NULL}, places,
              DOWN);
    sample_begin_limb(body, 0.03f, (sample_lens){0});
    for (int i = 0; i < 4; i++)
        sample_add_cone(body, places[i], places[i + 1], radii[i], radii[i + 1], 0.003f,
                        i < 3 ? FUR : PALE);
}

/* `places` are those of its four joints and of its toes' tip. */
static void add_leg(sample_sculpture *body, const vec3 *places, const float *radii) {
    sample_begin_limb(body, 0.025f, (sample_lens){0});
    for (int i = 0; i < 3; i++)
        sample_add_cone(body, places[i], places[i + 1], radii[i], radii[i + 1], 0.006f,
                        i < 2 ? FUR : DARK);
    sample_add_egg(body, vec3_lerp(places[3], places[4], 0.35f), (vec3){0.027f, 0.024f, 0.04f},
                   0.012f, DARK);
}

void sample_sculpt_fox(sample_sculpture *body) {
    const vec3 hind[] = {{0.055f, 0.42f, -0.22f},
                         {0.07f, 0.28f, -0.16f},
                         {0.07f, 0.145f, -0.27f},
                         {0.07f, 0.024f, -0.25f},
                         {0.07f, 0.016f, -0.2f}};
    const vec3 front[] = {{0.06f, 0.41f, 0.2f},
                          {0.066f, 0.28f, 0.155f},
                          {0.064f, 0.105f, 0.175f},
                          {0.064f, 0.024f, 0.185f},
                          {0.064f, 0.016f, 0.235f}};
    body->cell = 0.0105f;
    add_trunk_and_head(body);
    add_tail(body);
    add_chain(body, HIPS,
              (const char *const[]){"leftUpperLeg", "leftLowerLeg", "leftFoot", "leftToes", NULL},
              hind, BACKWARD);
    add_leg(body, hind, (const float[]){0.056f, 0.034f, 0.019f, 0.017f});
    add_chain(
        body, CHEST,
        (const char *const[]){"leftUpperArm", "leftLowerArm", "leftHand", "leftFingers", NULL},
        front, FORWARD);
    add_leg(body, front, (const float[]){0.043f, 0.028f, 0.018f, 0.017f});
}
