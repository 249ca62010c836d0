/*
 * How well a reading fits a body plan. Each term is free within the range that realistic people and
 * cartoons span together, and grows slowly outside it, so that one oddity cannot sink a reading.
 * No term depends on the axes, but for a mild preference for glTF's own up and front.
 */
#include "skeleton/reading.h"

#ifdef SN_DEBUG
#include <stdio.h>
int sn_debug_terms;
#define outside(value, low, high, slack) outside_named(#value, value, low, high, slack)
static float outside_named(const char *name, float value, float low, float high, float slack) {
    float cost = logf(1 + sn_square(sn_max(sn_max(low - value, value - high), 0) / slack));
    if (sn_debug_terms && cost > 0.15f)
        fprintf(stderr, "      %.1f %s=%.2f\n", cost, name, value);
    return cost;
}
#else
/* A heavy-tailed penalty: about 0.7 at `slack` beyond the range. */
static float outside(float value, float low, float high, float slack) {
    return logf(1 + sn_square(sn_max(sn_max(low - value, value - high), 0) / slack));
}
#endif

#define ratio_outside(a, b, low, high, slack) \
    outside(logf(((a) + 1e-4f) / ((b) + 1e-4f)), logf(low), logf(high), slack)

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

/* Whether a leg turns aside at its end, as into a foot. Fingers, ears and horns do not. */
static float foot_cost(const sn_limb *leg) {
    const sn_path *path = &leg->path;
    float span = 0.3f * leg->length;
    vec3 shin = vec3_direction(sn_path_point(path, path->length - 2 * span),
                               sn_path_point(path, path->length - span));
    float jut = vec3_length(
        vec3_reject(vec3_sub(leg->end, sn_path_point(path, path->length - span)), shin));
    return outside(jut / sn_path_measure(path, SN_RADIUS, path->length - span), 1.7f, 99, 0.8f);
}

/* Without a mirror plane between them, two pairs of branches are more often there by chance. */
static float chance_cost(const sn_shape *shape, const pair_mean *rear, const pair_mean *front) {
    const sn_mirror *mirror = sn_shape_mirror_across(
        shape, vec3_add_scaled(rear->across, front->across, vec3_dot(rear->across, front->across)));
    return mirror ? 0 : 1.5f;
}

float sn_humanoid_cost(const sn_shape *shape, const sn_reading *reading) {
    pair_mean legs = mean_of(reading->rear), arms = mean_of(reading->front);
    vec3 head = sn_path_point(&reading->head->path, reading->head->bulb);
    vec3 up = vec3_unit(vec3_add(vec3_sub(head, legs.start), vec3_sub(arms.start, legs.start)));
    float trunk = vec3_dot(vec3_sub(arms.start, legs.start), up);
    float height = legs.length + sn_max(trunk, 0) + 1e-3f; /* to the shoulders */

    float cost =
        humanoid_head_cost(reading, &arms, height) + 0.8f * (1 - up.y) + 0.8f * sn_min(1 - up.y, 1);
    for (int i = 0; i < 2; i++) {
        const sn_limb *leg = reading->rear[i], *arm = reading->front[i];
        cost += outside(-vec3_dot(vec3_direction(leg->start, leg->end), up), 0.7f, 1, 0.3f);
        cost += outside(vec3_dot(vec3_sub(arm->start, legs.start), up) / height, 0.3f, 0.7f, 0.06f);
        cost +=
            0.5f * outside(vec3_dot(vec3_direction(arm->start, arm->middle), up), -1, 0.3f, 0.3f);
    }
    float feet = foot_cost(reading->rear[0]) + foot_cost(reading->rear[1]);
    vec3 spine = vec3_add_scaled(legs.start, up, trunk);
    float opposed =
        -vec3_dot(vec3_unit(vec3_reject(vec3_sub(reading->front[0]->start, spine), up)),
                  vec3_unit(vec3_reject(vec3_sub(reading->front[1]->start, spine), up)));
    return cost + feet +
           chance_cost(shape, &legs, &arms) * (3 - 2 * reading->head->necking + feet) +
           outside(opposed, 0.3f, 1, 0.3f) +
           outside(fabsf(vec3_dot(arms.across, legs.across)), 0.75f, 1, 0.2f) +
           outside(fabsf(vec3_dot(arms.across, up)), 0, 0.35f, 0.2f) +
           outside(fabsf(vec3_dot(legs.across, up)), 0, 0.4f, 0.2f) +
           outside(vec3_dot(vec3_sub(head, arms.start), up) / height, 0.08f, 1.5f, 0.08f) +
           outside(fabsf(vec3_dot(vec3_direction(arms.start, head), arms.across)), 0, 0.3f, 0.2f) +
           2 * ratio_outside(sn_path_node(&reading->rear[0]->path, 0)->radius,
                             sn_path_node(&reading->head->path, 0)->radius, 0.25f, 1.6f, 0.25f) +
           1.5f * outside(legs.length / height, 0.3f, 0.75f, 0.08f) +
           outside(arms.length / height, 0.35f, 1.0f, 0.12f) +
           outside(legs.tubular / legs.length, 0.55f, 1, 0.25f) +
           outside(arms.tubular / arms.length, 0.55f, 1, 0.2f) +
           ratio_outside(legs.radius, arms.radius, 0.9f, 2.2f, 0.25f) +
           ratio_outside(legs.radius, height, 0.025f, 0.3f, 0.3f) +
           ratio_outside(legs.volume, 1, 0.015f, 0.25f, 0.5f) +
           1.5f * outside(arms.flatness, 1, 1.45f, 0.2f) +
           1.5f * outside(legs.flatness, 1, 1.45f, 0.2f);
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
            outside(vec3_dot(vec3_direction(legs[i]->start, legs[i]->end), down), 0.75f, 1, 0.25f);
    /* Feet stand on a floor, which files nearly always put square to an axis. */
    float level = sn_max(fabsf(forward.x), sn_max(fabsf(forward.y), fabsf(forward.z)));
    return cost + chance_cost(shape, &hind, &fore) +
           outside(fabsf(vec3_dot(forward, down)), 0, 0.3f, 0.15f) +
           0.7f * outside(fabsf(forward.y) * (level < 0.97f), 0, 0.2f, 0.1f) +
           outside(vec3_dot(vec3_direction(legs[0]->base, chest), forward), 0.93f, 1, 0.05f) +
           outside(fabsf(vec3_dot(vec3_direction(hind.start, fore.start), down)), 0, 0.35f, 0.15f) +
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
