/* The human and the cartoon. Measures are the human's, in metres; a build stretches them. */
#include "sample/sculpture.h"

#include "base/transform.h"
#include <stdio.h>

enum { SKIN = 0xe9b48f, HAIR = 0x5a3a28, TROUSERS = 0x3d4f75, SHOES = 0xf0ece4, LIPS = 0xa8483f };
enum { WHITE = 0xfafafa, PUPILS = 0x2b211e };

typedef struct build {
    float legs, trunk, arms; /* lengths */
    float width, girth;      /* of the trunk, and of the limbs */
    float head, hands, feet;
    float eyes;
    float cell;
    uint32_t shirt;
} build;

static const build builds[] = {
    [SAMPLE_HUMAN] = {1, 1, 1, 1, 1, 1.1f, 1.05f, 1, 1, 0.0162f, 0x2fa39a},
    [SAMPLE_CARTOON] = {0.52f, 0.68f, 0.66f, 0.9f, 0.95f, 2.1f, 1.1f, 0.95f, 1.35f, 0.0142f,
                        0xee6c4d}};

typedef struct person {
    sample_sculpture *body;
    build build;
    int hips, upper_chest;
} person;

#define HIP_HEIGHT 0.92f
#define ANKLE_HEIGHT 0.08f
static const vec3 FORWARD = {0, 0, 1}, BACKWARD = {0, 0, -1}, UP = {0, 1, 0};

static vec3 on_leg(const person *p, float x, float y, float z) {
    return (vec3){x * p->build.width, ANKLE_HEIGHT + (y - ANKLE_HEIGHT) * p->build.legs,
                  z * p->build.girth};
}

static vec3 trunk_size(const person *p, float x, float y, float z) {
    return (vec3){x * p->build.width, y * p->build.trunk, z * p->build.width};
}

static vec3 on_trunk(const person *p, float x, float y, float z) {
    return vec3_add_scaled(trunk_size(p, x, y - HIP_HEIGHT, z), UP, on_leg(p, 0, HIP_HEIGHT, 0).y);
}

static vec3 head_size(const person *p, float x, float y, float z) {
    float plump = 1 + 0.14f * (p->build.head - 1);
    return vec3_scale((vec3){x * plump, y, z}, p->build.head);
}

/* From the level of the chin. */
static vec3 on_head(const person *p, float x, float y, float z) {
    return vec3_add(on_trunk(p, 0, 1.515f, -0.005f), head_size(p, x, y, z));
}

static void add_spine(person *p) {
    static const char *const names[] = {"hips", "spine", "chest", "upperChest", "neck", "head"};
    const vec3 places[] = {on_trunk(p, 0, 0.96f, -0.005f),  on_trunk(p, 0, 1.06f, -0.005f),
                           on_trunk(p, 0, 1.18f, -0.005f),  on_trunk(p, 0, 1.31f, -0.012f),
                           on_trunk(p, 0, 1.475f, -0.022f), on_head(p, 0, 0.05f, -0.008f),
                           on_head(p, 0, 0.22f, -0.008f)};
    for (int i = 0; i < 6; i++)
        sample_add_bone(p->body, names[i], i - 1, places[i], places[i + 1], FORWARD);
    p->hips = 0;
    p->upper_chest = 3;
}

static void add_trunk(const person *p) {
    sample_sculpture *body = p->body;
    uint32_t shirt = p->build.shirt;
    float w = p->build.width;
    sample_lens lens = {on_trunk(p, 0, 1.46f, 0), UP, 0.06f, sn_max(2.1f / p->build.head, 1.1f)};
    sample_begin_limb(body, 0, lens);
    sample_add_egg(body, on_trunk(p, 0, 0.96f, -0.005f), trunk_size(p, 0.15f, 0.115f, 0.1f), 0,
                   shirt);
    sample_add_egg(body, on_trunk(p, 0.062f, 0.915f, -0.04f), trunk_size(p, 0.08f, 0.09f, 0.08f),
                   0.03f, shirt);
    sample_add_egg(body, on_trunk(p, 0, 1.11f, 0.004f), trunk_size(p, 0.135f, 0.2f, 0.096f), 0.025f,
                   shirt);
    sample_add_egg(body, on_trunk(p, 0, 1.29f, 0), trunk_size(p, 0.152f, 0.165f, 0.11f), 0.025f,
                   shirt);
    sample_add_cone(body, on_trunk(p, 0, 1.415f, -0.02f), on_trunk(p, 0.14f, 1.392f, -0.018f),
                    0.068f * w, 0.047f * w, 0.035f, shirt);
    sample_add_cone(body, on_trunk(p, 0, 1.45f, -0.008f), on_head(p, 0, 0.06f, -0.012f), 0.053f,
                    0.045f, 0.02f, SKIN);
    body->hem = on_trunk(p, 0, 0.985f, 0).y;
    body->above_hem = shirt;
    body->below_hem = TROUSERS;
}

static void add_head_egg(const person *p, vec3 at, vec3 radii, float melt, uint32_t color) {
    sample_add_egg(p->body, on_head(p, at.x, at.y, at.z), head_size(p, radii.x, radii.y, radii.z),
                   melt * p->build.head, color);
}

static void add_head(const person *p) {
    add_head_egg(p, (vec3){0, 0.13f, 0.004f}, (vec3){0.071f, 0.088f, 0.088f}, 0.012f, SKIN);
    add_head_egg(p, (vec3){0, 0.066f, 0.03f}, (vec3){0.058f, 0.064f, 0.062f}, 0.016f,
                 SKIN); /* jaw */
    add_head_egg(p, (vec3){0, 0.089f, 0.094f}, (vec3){0.012f, 0.013f, 0.015f}, 0.014f,
                 SKIN); /* nose */
    add_head_egg(p, (vec3){0.073f, 0.105f, 0}, (vec3){0.011f, 0.022f, 0.014f}, 0.006f,
                 SKIN); /* ear */
    add_head_egg(p, (vec3){0, 0.152f, -0.014f}, (vec3){0.079f, 0.078f, 0.09f}, 0.004f, HAIR);
    add_head_egg(p, (vec3){0, 0.11f, -0.04f}, (vec3){0.062f, 0.06f, 0.055f}, 0.01f, HAIR);
    add_head_egg(p, (vec3){0, 0.198f, 0.04f}, (vec3){0.058f, 0.032f, 0.055f}, 0.012f, HAIR);
}

/* Like add_head_egg(), but a piece of its own, which lies `lift` in front of the face. */
static void add_feature(const person *p, sample_bead bead, float lift) {
    bead.centre = on_head(p, bead.centre.x, bead.centre.y, 0);
    bead.radii = head_size(p, bead.radii.x, bead.radii.y, bead.radii.z);
    bead.curl = vec3_scale(bead.curl, p->build.head);
    sample_add_bead(p->body, bead, lift * p->build.head);
}

static void add_face(const person *p) {
    const float wide = p->build.eyes, tall = wide * wide;
    const vec3 straight = {0, 0, 0}, arch = {0, -0.003f, -0.001f}, smile = {0, 0.006f, -0.0045f};
    add_feature(
        p,
        (sample_bead){
            {0.03f, 0.12f, 0}, {0.013f * wide, 0.0095f * tall, 0.004f}, straight, 24, WHITE},
        -0.0005f);
    add_feature(
        p,
        (sample_bead){
            {0.0298f, 0.1205f, 0}, {0.008f * wide, 0.0085f * tall, 0.003f}, straight, 22, PUPILS},
        0.002f);
    add_feature(p,
                (sample_bead){
                    {0.031f, 0.132f + 0.011f * tall, 0}, {0.016f, 0.003f, 0.003f}, arch, 27, HAIR},
                0.0005f);
    add_feature(p, (sample_bead){{0, 0.055f, 0}, {0.022f, 0.0036f, 0.003f}, smile, 0, LIPS}, 0);
}

static void add_leg(const person *p) {
    sample_sculpture *body = p->body;
    float g = p->build.girth, f = p->build.feet;
    vec3 hip = on_leg(p, 0.088f, HIP_HEIGHT, 0), knee = on_leg(p, 0.115f, 0.5f, 0.022f);
    vec3 ankle = on_leg(p, 0.135f, ANKLE_HEIGHT, -0.025f);
    vec3 heel = {ankle.x, 0.028f, ankle.z - 0.028f * f};
    vec3 ball = {ankle.x + 0.014f * f, 0.024f, ankle.z + 0.125f * f};
    vec3 tip = {ankle.x + 0.018f * f, 0.02f, ankle.z + 0.195f * f};
    int bone = sample_add_bone(body, "leftUpperLeg", p->hips, hip, knee, BACKWARD);
    bone = sample_add_bone(body, "leftLowerLeg", bone, knee, ankle, BACKWARD);
    bone = sample_add_bone(body, "leftFoot", bone, ankle, ball, UP);
    sample_add_bone(body, "leftToes", bone, ball, tip, UP);

    vec3 calf = vec3_add_scaled(vec3_lerp(knee, ankle, 0.3f), BACKWARD, 0.012f);
    vec3 thigh = vec3_add_scaled(vec3_lerp(hip, knee, 0.35f), FORWARD, 0.004f);
    sample_begin_limb(body, 0.02f, (sample_lens){0});
    sample_add_cone(body, hip, thigh, 0.075f * g, 0.078f * g, 0, TROUSERS);
    sample_add_cone(body, thigh, knee, 0.078f * g, 0.055f * g, 0, TROUSERS);
    sample_add_cone(body, knee, calf, 0.055f * g, 0.056f * g, 0, TROUSERS);
    sample_add_cone(body, calf, vec3_add_scaled(ankle, UP, 0.035f), 0.056f * g, 0.04f * g, 0,
                    TROUSERS);
    sample_add_cone(body, heel, ball, 0.037f * f, 0.03f * f, 0.012f, SHOES);
    sample_add_cone(body, ankle, ball, 0.034f * f, 0.028f * f, 0.015f, SHOES);
    sample_add_egg(body, vec3_lerp(ball, tip, 0.1f), (vec3){0.047f * f, 0.03f * f, 0.075f * f},
                   0.015f, SHOES);
}

/* In the hand's frame: x toward the thumb, y toward the fingers, z out of the palm. */
typedef struct finger {
    const char *name;
    vec3 root, direction;
    float length, radius;
} finger;

static const finger fingers[] = {
    {"Thumb", {0.02f, 0.022f, 0.008f}, {0.78f, 0.6f, 0.22f}, 0.1f, 0.0105f},
    {"Index", {0.032f, 0.092f, 0}, {0.24f, 1, 0.04f}, 0.08f, 0.0088f},
    {"Middle", {0.009f, 0.097f, -0.002f}, {0.03f, 1, 0.04f}, 0.087f, 0.009f},
    {"Ring", {-0.0135f, 0.092f, 0}, {-0.18f, 1, 0.04f}, 0.081f, 0.0086f},
    {"Little", {-0.034f, 0.082f, 0.002f}, {-0.43f, 1, 0.04f}, 0.066f, 0.008f}};

static void add_finger(const person *p, affine hand, int hand_bone, const finger *digit) {
    static const char *const parts[] = {"Metacarpal", "Proximal", "Intermediate", "Distal"};
    const float shares[] = {0.43f, 0.31f, 0.26f}, curl = 0.13f, size = p->build.hands;
    bool thumb = digit == fingers;
    vec3 at = affine_point(hand, digit->root), palm = vec3_unit(hand.z);
    vec3 direction = vec3_unit(affine_vector(hand, digit->direction));
    vec3 flex = thumb ? vec3_unit(vec3_sub(hand.z, hand.x)) : palm;
    float radius = digit->radius * size;
    vec3 base = affine_point(hand, (vec3){0.35f * digit->root.x, 0.018f, 0});
    sample_add_cone(p->body, base, at, 0.016f * size, 1.25f * radius, 0.01f, SKIN);
    for (int i = 0, bone = hand_bone; i < 3; i++) {
        char name[sizeof p->body->bones->name];
        snprintf(name, sizeof name, "left%s%s", digit->name, parts[thumb && i < 2 ? i : i + 1]);
        vec3 end = vec3_add_scaled(at, direction, shares[i] * digit->length * size);
        bone = sample_add_bone(p->body, name, bone, at, end, flex);
        bool fleshy = thumb && i == 0;
        sample_add_cone(p->body, at, i < 2 ? end : vec3_add_scaled(end, direction, -radius / 2),
                        fleshy ? 1.6f * radius : radius, 0.94f * radius, fleshy ? 0.012f : 0.001f,
                        SKIN);
        at = end;
        radius *= 0.94f;
        direction = vec3_unit(vec3_add_scaled(direction, flex, curl));
    }
}

static void add_arm(const person *p, sample_arms arms) {
    static const float drops[] = {
        [SAMPLE_A_POSE] = 45, [SAMPLE_T_POSE] = 0, [SAMPLE_ARMS_DOWN] = 70};
    sample_sculpture *body = p->body;
    float drop = sn_radians(drops[arms]), g = p->build.girth, size = p->build.hands;
    vec3 out = {cosf(drop), -sinf(drop), 0}, palm = {out.y, -out.x, 0};
    vec3 along = vec3_unit(vec3_add_scaled(out, FORWARD, 0.17f));
    vec3 shoulder = on_trunk(p, 0.175f, 1.385f, -0.018f);
    vec3 elbow =
        vec3_add_scaled(shoulder, vec3_add_scaled(out, BACKWARD, 0.05f), 0.285f * p->build.arms);
    vec3 wrist = vec3_add_scaled(elbow, along, 0.255f * p->build.arms);
    affine hand = {vec3_scale(vec3_unit(vec3_reject(FORWARD, along)), size),
                   vec3_scale(along, size), vec3_scale(palm, size), wrist};
    int bone = sample_add_bone(body, "leftShoulder", p->upper_chest,
                               on_trunk(p, 0.03f, 1.42f, -0.005f), shoulder, FORWARD);
    bone = sample_add_bone(body, "leftUpperArm", bone, shoulder, elbow, FORWARD);
    bone = sample_add_bone(body, "leftLowerArm", bone, elbow, wrist, FORWARD);
    bone =
        sample_add_bone(body, "leftHand", bone, wrist, affine_point(hand, fingers[2].root), palm);

    vec3 biceps = vec3_lerp(shoulder, elbow, 0.5f), forearm = vec3_lerp(elbow, wrist, 0.27f);
    sample_lens lens = {vec3_lerp(elbow, wrist, 0.7f), along, 0.2f * p->build.arms,
                        body->cell / (0.0056f * size)};
    sample_begin_limb(body, 0.014f, lens);
    sample_add_cone(body, shoulder, vec3_lerp(shoulder, elbow, 0.42f), 0.051f * g, 0.05f * g, 0,
                    p->build.shirt);
    sample_add_cone(body, biceps, elbow, 0.044f * g, 0.036f * g, 0.003f, SKIN);
    sample_add_cone(body, elbow, forearm, 0.036f * g, 0.039f * g, 0, SKIN);
    sample_add_cone(body, forearm, vec3_add_scaled(wrist, along, -0.008f), 0.039f * g,
                    0.023f * size, 0, SKIN);
    for (size_t f = 0; f < sizeof fingers / sizeof *fingers; f++)
        add_finger(p, hand, bone, &fingers[f]);
}

void sample_sculpt_person(sample_sculpture *body, const sample_options *options) {
    person p = {.body = body, .build = builds[options->kind]};
    body->cell = p.build.cell;
    add_spine(&p);
    add_trunk(&p);
    add_head(&p);
    add_face(&p);
    add_leg(&p);
    add_arm(&p, options->arms);
}
