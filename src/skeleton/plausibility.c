/*
 * How well a reading fits a body plan. Each term is free within the range that realistic people and
 * cartoons span together, and grows slowly outside it, so that one oddity cannot sink a reading.
 * No term depends on the axes, but for a mild preference for glTF's own up and front.
 */
#include "skeleton/reading.h"

/* A heavy-tailed penalty: about 0.7 at `slack` beyond the range. */
static float outside(float value, float low, float high, float slack) {
    return logf(1 + sn_square(sn_max(sn_max(low - value, value - high), 0) / slack));
}

#define ratio_outside(a, b, low, high, slack) \
    outside(logf(((a) + 1e-4f) / ((b) + 1e-4f)), logf(low), logf(high), slack)

static const float HEADLESS_COST = 3; /* robots and eggs do without a head of their own */

static const float CHANCE_COST = 1.5f, CHANCE_FACTOR = 1.3f; /* for limbs that are not mirrored */

static vec3 between(vec3 a, vec3 b) { return vec3_lerp(a, b, 0.5f); }

float sn_pair_cost(const sn_shape *shape, const sn_limb *a, const sn_limb *b) {
    float cost = ratio_outside(a->path.length, b->path.length, 0.9f, 1.11f, 0.15f) +
                 ratio_outside(a->radius, b->radius, 0.85f, 1.18f, 0.2f) +
                 0.5f * ratio_outside(a->volume, b->volume, 0.7f, 1.43f, 0.4f);
    float asymmetry = shape->mirrors.count > 0 ? FLT_MAX : 0;
    for (int m = 0; m < shape->mirrors.count; m++) {
        const sn_mirror *mirror = &shape->mirrors.planes[m];
        float along = sn_min(a->path.length, b->path.length) * 0.7f;
        float gap = vec3_distance(sn_mirror_point(mirror, sn_path_point(&a->path, along)),
                                  sn_path_point(&b->path, along));
        asymmetry = sn_min(asymmetry, outside(gap, 0, 0.03f + a->radius, 0.05f));
    }
    return cost + asymmetry * sn_smoothstep(0.75f, 0.95f, shape->mirrors.planes[0].match);
}

typedef struct pair_mean {
    float length, tubular, radius, flatness, volume;
    vec3 start, end, across;
} pair_mean;

static pair_mean mean_of(const sn_limb *const pair[2]) {
    const sn_limb *a = pair[0], *b = pair[1];
    return (pair_mean){.length = sn_min(a->length, b->length),
                       .tubular = sn_min(a->tubular, b->tubular),
                       .radius = sqrtf(a->radius * b->radius),
                       .flatness = sqrtf(a->girth / a->radius * b->girth / b->radius),
                       .volume = sn_min(a->volume, b->volume),
                       .start = between(a->start, b->start),
                       .end = between(a->end, b->end),
                       .across = vec3_unit(vec3_add_scaled(vec3_sub(a->start, b->start),
                                                           vec3_sub(a->middle, b->middle), 0.25f))};
}

static float humanoid_head_cost(const sn_reading *reading, const pair_mean *arms, float height) {
    const sn_limb *head = reading->head;
    float trunk_radius = sn_max(sn_path_node(&reading->rear[0]->path, 0)->radius,
                                sn_path_node(&head->path, 0)->radius);
    return 1.5f * ratio_outside(head->bulb_volume + 0.005f, 1, 0.045f, 0.7f, 0.5f) +
           1.2f * ratio_outside(head->bulb_radius, arms->radius, 1.4f, 10, 0.3f) +
           ratio_outside(head->bulb_radius, trunk_radius, 0.6f, 10, 0.2f) +
           0.8f * (1 - head->necking) +
           outside((head->bulb - 1.5f * head->bulb_radius) / height, -9, 0.25f, 0.1f);
}

/* A pelvis far larger than the chest may be a skirt. Under raised arms it is rather a big head,
   standing on its ears. */
static float pelvis_cost(const sn_reading *reading, const pair_mean *arms, vec3 up) {
    float pelvis = sn_path_node(&reading->rear[0]->path, 0)->radius,
          chest = sn_path_node(&reading->head->path, 0)->radius;
    float raised = sn_smoothstep(0.2f, 0.6f, vec3_dot(vec3_direction(arms->start, arms->end), up));
    return (2 + 4 * raised) * ratio_outside(pelvis, chest, 0.25f, 1.6f, 0.25f);
}

/* How a leg's end juts out from its shin, in the shin's radii. */
static vec3 foot_of(const sn_limb *leg) {
    const sn_path *path = &leg->path;
    float span = 0.3f * leg->length;
    vec3 ankle = sn_path_point(path, path->length - span),
         shin = vec3_direction(sn_path_point(path, path->length - 2 * span), ankle);
    return vec3_scale(vec3_reject(vec3_sub(leg->end, ankle), shin),
                      1 / sn_path_measure(path, SN_RADIUS, path->length - span));
}

/* Fingers, ears and horns have no feet. */
static float foot_cost(const sn_limb *leg) {
    return outside(vec3_length(foot_of(leg)), 1.7f, FLT_MAX, 0.8f);
}

/* Whether both pairs are mirrored, in the whole shape's plane or, where a prop spoils that, in a
   coordinate plane of their own. Pairs that are not are more often there by chance. */
static bool is_mirrored(const sn_shape *shape, const sn_reading *reading, vec3 across) {
    if (sn_shape_mirror_across(shape, across))
        return true;
    const sn_limb *const *rear = reading->rear, *const *front = reading->front;
    int axis = fabsf(across.x) > 0.9f ? 0 : fabsf(across.y) > 0.9f ? 1 : 2;
    sn_mirror plane = {vec3_axis(axis), vec3_at(between(rear[0]->middle, rear[1]->middle), axis),
                       0};
    return vec3_distance(sn_mirror_point(&plane, rear[0]->middle), rear[1]->middle) < 0.025f &&
           vec3_distance(sn_mirror_point(&plane, front[0]->start), front[1]->start) < 0.035f;
}

/* 1 if the feet touch the side of the shape's box that `down` points to, as they do on a floor. */
static float grounding(const sn_shape *shape, const sn_limb *const *legs, int count, vec3 down) {
    float best = 0;
    for (int axis = 0; axis < 3; axis++) {
        float along = vec3_at(down, axis),
              floor = vec3_at(along < 0 ? shape->box.low : shape->box.high, axis), gap = 0;
        for (int i = 0; i < count; i++)
            gap += fabsf(vec3_at(legs[i]->end, axis) - floor) / (float)count;
        best = sn_max(best,
                      sn_smoothstep(0.5f, 0.75f, fabsf(along)) * sn_smoothstep(0.12f, 0.05f, gap));
    }
    return best;
}

float sn_humanoid_cost(const sn_shape *shape, const sn_reading *reading) {
    pair_mean legs = mean_of(reading->rear), arms = mean_of(reading->front);
    vec3 head = sn_path_point(&reading->head->path, reading->head->bulb);
    vec3 up = vec3_unit(vec3_add(vec3_sub(head, legs.start), vec3_sub(arms.start, legs.start)));
    float trunk = vec3_dot(vec3_sub(arms.start, legs.start), up);
    float height = legs.length + sn_max(trunk, 0) + 1e-3f; /* to the shoulders */

    float head_cost = humanoid_head_cost(reading, &arms, height);
    bool mirrored = is_mirrored(shape, reading, legs.across);
    float cost = (mirrored ? sn_min(head_cost, HEADLESS_COST + 0.15f * head_cost) : head_cost) +
                 2 * (1 - grounding(shape, reading->rear, 2, vec3_negate(up))) + 0.8f * (1 - up.y) +
                 0.8f * sn_min(1 - up.y, 1);
    for (int i = 0; i < 2; i++) {
        const sn_limb *leg = reading->rear[i], *arm = reading->front[i];
        cost += outside(-vec3_dot(vec3_direction(leg->start, leg->end), up), 0.7f, 1, 0.3f);
        cost += outside(vec3_dot(vec3_sub(arm->start, legs.start), up) / height, 0.3f, 0.7f, 0.06f);
        cost += 0.5f * outside(vec3_dot(vec3_direction(arm->start, arm->end), up), -1, 0.2f, 0.25f);
    }
    float feet = foot_cost(reading->rear[0]) + foot_cost(reading->rear[1]);
    vec3 spine = vec3_add_scaled(legs.start, up, trunk);
    float opposed =
        -vec3_dot(vec3_unit(vec3_reject(vec3_sub(reading->front[0]->start, spine), up)),
                  vec3_unit(vec3_reject(vec3_sub(reading->front[1]->start, spine), up)));
    cost += feet + outside(opposed, 0.3f, 1, 0.3f) +
            outside(fabsf(vec3_dot(arms.across, legs.across)), 0.75f, 1, 0.2f) +
            outside(fabsf(vec3_dot(arms.across, up)), 0, 0.35f, 0.2f) +
            outside(fabsf(vec3_dot(legs.across, up)), 0, 0.4f, 0.2f) +
            2 * outside(vec3_dot(vec3_sub(head, arms.start), up) / height, 0.05f, 1.5f, 0.08f) +
            outside(fabsf(vec3_dot(vec3_direction(arms.start, head), arms.across)), 0, 0.3f, 0.2f) +
            pelvis_cost(reading, &arms, up) +
            1.5f * outside(legs.length / height, 0.3f, 0.75f, 0.08f) +
            outside(arms.length / height, 0.35f, 1.0f, 0.12f) +
            outside(legs.tubular / legs.length, 0.55f, 1, 0.25f) +
            outside(arms.tubular / arms.length, 0.55f, 1, 0.2f) +
            ratio_outside(legs.radius, arms.radius, 0.9f, 2.2f, 0.25f) +
            ratio_outside(legs.radius, height, 0.025f, 0.3f, 0.3f) +
            ratio_outside(legs.volume, 1, 0.015f, 0.25f, 0.5f) +
            1.5f * outside(arms.flatness, 1, 1.45f, 0.2f) +
            1.5f * outside(legs.flatness, 1, 1.45f, 0.2f);
    return mirrored ? cost
                    : CHANCE_FACTOR * cost + CHANCE_COST * (3 - 2 * reading->head->necking + feet);
}

float sn_quadruped_cost(const sn_shape *shape, const sn_reading *reading) {
    pair_mean hind = mean_of(reading->rear), fore = mean_of(reading->front);
    const sn_limb *head = reading->head;
    const sn_limb *legs[4] = {reading->rear[0], reading->rear[1], reading->front[0],
                              reading->front[1]};
    vec3 chest = between(legs[2]->base, legs[3]->base);
    vec3 forward = vec3_direction(hind.end, fore.end);
    vec3 down = vec3_unit(vec3_sub(between(hind.end, fore.end), between(legs[0]->base, chest)));
    vec3 skull = sn_path_point(&head->path, head->bulb);
    float height =
        vec3_distance(between(hind.end, fore.end), between(legs[0]->base, chest)) + 1e-3f;

    float cost = 0.8f * (1 + down.y) + 0.8f * sn_min(1 + down.y, 1) + 0.3f * (1 - forward.z);
    for (int i = 0; i < 4; i++)
        cost +=
            outside(vec3_dot(vec3_direction(legs[i]->start, legs[i]->end), down), 0.75f, 1, 0.25f) +
            0.5f *
                outside(vec3_dot(foot_of(legs[i]), forward), 0, FLT_MAX, 1); /* paws point ahead */
    if (!is_mirrored(shape, reading, hind.across))
        cost += CHANCE_COST *
                (1 + 0.5f * outside(vec3_distance(hind.start, fore.start) / height, 0.9f, 9, 0.1f));
    /* Four feet on one floor excuse a crouch or a stretch. */
    float grounded = grounding(shape, legs, 4, down);
    float posture =
        outside(fabsf(vec3_dot(forward, down)), 0, 0.3f, 0.15f) +
        outside(vec3_dot(vec3_direction(legs[0]->base, chest), forward), 0.93f, 1, 0.05f) +
        outside(fabsf(vec3_dot(vec3_direction(hind.start, fore.start), down)), 0, 0.35f, 0.15f);
    float rearing = fabsf(grounding(shape, legs, 2, down) - grounding(shape, legs + 2, 2, down));
    return cost + 2 * (1 - grounded) - (down.y < -0.9f ? grounded : 0) + 4 * rearing +
           (1 - 0.7f * grounded) * posture +
           outside(vec3_distance(hind.start, fore.start) / height, 0.55f, 3, 0.2f) +
           outside(fabsf(vec3_dot(hind.across, fore.across)), 0.75f, 1, 0.2f) +
           outside(fabsf(vec3_dot(hind.across, forward)), 0, 0.5f, 0.25f) +
           outside(fabsf(vec3_dot(fore.across, forward)), 0, 0.5f, 0.25f) +
           ratio_outside(fore.length, hind.length, 0.6f, 1.35f, 0.2f) +
           2 * ratio_outside(vec3_distance(chest, fore.end), vec3_distance(legs[0]->base, hind.end),
                             0.8f, 1.3f, 0.12f) +
           ratio_outside(hind.length, vec3_distance(hind.start, fore.start), 0.3f, 1.6f, 0.25f) +
           ratio_outside(sn_min(hind.volume, fore.volume), 1, 0.012f, 0.2f, 0.3f) +
           ratio_outside(hind.radius, fore.radius, 0.95f, 1.7f, 0.25f) +
           outside(hind.tubular / hind.length, 0.55f, 1, 0.25f) +
           outside(fore.tubular / fore.length, 0.55f, 1, 0.25f) +
           1.5f * outside(fore.flatness, 1, 1.5f, 0.2f) +
           1.5f * outside(hind.flatness, 1, 1.5f, 0.2f) +
           ratio_outside(head->bulb_volume, 1, 0.07f, 0.6f, 0.5f) +
           ratio_outside(head->bulb_radius, fore.radius, 1.5f, 10, 0.3f) +
           outside(vec3_dot(vec3_sub(skull, chest), forward) / height, 0.1f, 3, 0.15f) +
           outside(-vec3_dot(vec3_sub(skull, chest), down) / height, 0.1f, 3, 0.25f);
}
