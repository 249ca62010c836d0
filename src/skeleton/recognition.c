#include "skeleton/recognition.h"

#include "skeleton/tracing.h"

/* Costs of readings. Below the first, no other tracing is tried; above the second, a body is free.
 */
static const float CLEAR_COST = 2, FREE_COST = 12;
static const float SQUARE_ALLOWANCE =
    2; /* for what stands on two mirrored legs, as modelled characters do */
static const float HOPELESS_COST = 30; /* a stand-in serves a forced plan better */

typedef struct inquiry {
    const sn_shape *shape;
    sinew_body wanted;
    sn_readings readings;
} inquiry;

static sn_plan likeliest_plan(const inquiry *asked) {
    if (asked->wanted == SINEW_BODY_HUMANOID || asked->wanted == SINEW_BODY_QUADRUPED)
        return asked->wanted == SINEW_BODY_HUMANOID ? SN_PLAN_HUMANOID : SN_PLAN_QUADRUPED;
    const sn_reading *best = asked->readings.best;
    return best[SN_PLAN_QUADRUPED].cost < best[SN_PLAN_HUMANOID].cost ? SN_PLAN_QUADRUPED
                                                                      : SN_PLAN_HUMANOID;
}

static const sn_reading *likeliest(const inquiry *asked) {
    return &asked->readings.best[likeliest_plan(asked)];
}

static const sn_medial *read_curve(sn_job *job, inquiry *asked, const sn_curve *curve) {
    sn_medial built = sn_medial_build(job, curve, &asked->shape->solid);
    const sn_medial *medial = SN_CLONE(job, sn_medial, &built, 1);
    if (asked->wanted != SINEW_BODY_FREE)
        sn_read_limbs(job, asked->shape, medial, &asked->readings);
    return medial;
}

static const sn_medial *read_tracing(sn_job *job, inquiry *asked, vec3 root, sn_walls walls) {
    sn_curve curve = sn_trace_curve(job, &asked->shape->solid, root, walls);
    return read_curve(job, asked, &curve);
}

/* Returns the tree for a free skeleton. */
static const sn_medial *read_tracings(sn_job *job, inquiry *asked) {
    vec3 root = sn_trace_root(&asked->shape->solid);
    if (asked->wanted == SINEW_BODY_FREE)
        return read_tracing(job, asked, root, SN_WALLS_FREE);
    const sn_medial *medial = read_tracing(job, asked, root, SN_WALLS_DEAR);
    if (likeliest(asked)->cost < CLEAR_COST)
        return medial;
    medial = read_tracing(job, asked, root, SN_WALLS_FREE);
    /* From the top of the chest, an arm that lies against the body is entered at its shoulder. */
    const sn_reading *best = likeliest(asked);
    if (best->cost >= CLEAR_COST && best->cost < FLT_MAX)
        read_tracing(job, asked, sn_path_point(&best->head->path, 0.6f * best->head->narrow),
                     SN_WALLS_NEAR_ROOT);
    return medial;
}

static bool stands_square(const sn_shape *shape, const sn_reading *reading) {
    const sn_limb *const *legs = reading->rear;
    const sn_mirror *mirror =
        sn_shape_mirror_across(shape, vec3_sub(legs[0]->start, legs[1]->start));
    vec3 down = vec3_direction(reading->head->base, vec3_lerp(legs[0]->end, legs[1]->end, 0.5f));
    float lowest = sn_shape_extent(shape, down) -
                   sn_min(vec3_dot(legs[0]->end, down), vec3_dot(legs[1]->end, down));
    return mirror && lowest < 0.08f &&
           sn_max(fabsf(down.x), sn_max(fabsf(down.y), fabsf(down.z))) > 0.95f;
}

static float sureness(float margin) { return 1 / (1 + expf(-sn_clamp(margin, -20, 20) / 1.5f)); }

static void weigh_doubts(const inquiry *asked, sn_plan plan, sn_recognition *found) {
    bool is_human = plan == SN_PLAN_HUMANOID, may_differ = asked->wanted == SINEW_BODY_AUTO;
    float cost = found->reading.cost;
    const struct {
        float confidence;
        const char *doubt;
    } doubts[] = {
        {sureness(FREE_COST - 2 - cost),
         is_human ? "the limbs fit a humanoid poorly; markers for head, leftHand, rightHand, "
                    "leftFoot and rightFoot would settle them"
                  : "the limbs fit a quadruped poorly; markers for head, leftFrontFoot and "
                    "leftHindFoot would settle them"},
        {sureness(sn_min(asked->readings.rival[plan].cost - cost, 20) - 0.5f),
         is_human ? "other parts could be the limbs as well; markers for leftHand and leftFoot "
                    "would settle it"
                  : "the other end could be the head as well; a marker for head would settle it"},
        {may_differ ? sureness(sn_min(asked->readings.best[!plan].cost - cost, 20) - 1.5f) : 1,
         "it could be a humanoid or a quadruped; a marker for leftHand or leftFrontFoot would "
         "settle it"},
    };
    found->confidence = 1;
    for (size_t i = 0; i < SN_COUNT(doubts); i++)
        if (doubts[i].confidence < found->confidence) {
            found->confidence = doubts[i].confidence;
            found->doubt = found->confidence < 0.5f ? doubts[i].doubt : NULL;
        }
}

#ifdef SN_DEBUG
#include <stdio.h>
#include <stdlib.h>
extern int sn_debug_terms;
static void debug(const inquiry *asked) {
    if (!getenv("SN_DEBUG"))
        return;
    fprintf(stderr, "COST h %.1f (%.1f) q %.1f (%.1f)\n", sn_min(asked->readings.best[0].cost, 99),
            sn_min(asked->readings.rival[0].cost, 99), sn_min(asked->readings.best[1].cost, 99),
            sn_min(asked->readings.rival[1].cost, 99));
    const sn_reading *r = likeliest(asked);
    if (r->cost == FLT_MAX)
        return;
    sn_debug_terms = 1;
    fprintf(stderr, "    leftover %.2f\n", r->leftover);
    sn_pair_cost(asked->shape, r->rear[0], r->rear[1]);
    fprintf(stderr, "    ^rear\n");
    sn_pair_cost(asked->shape, r->front[0], r->front[1]);
    fprintf(stderr, "    ^front\n");
    (likeliest_plan(asked) ? sn_quadruped_cost : sn_humanoid_cost)(asked->shape, r);
    sn_debug_terms = 0;
    FILE *f = fopen(getenv("SN_DEBUG"), "w");
    const sn_medial *m = sn_reading_medial(r);
    for (int i = 0; i < m->count; i++) {
        vec3 p = sn_surface_to_model(asked->shape->surface, m->nodes[i].position);
        int tag = 0;
        const sn_limb *l[5] = {r->rear[0], r->rear[1], r->front[0], r->front[1], r->head};
        for (int k = 0; k < 5; k++)
            for (int j = 0; j < l[k]->path.count; j++)
                if (l[k]->path.nodes[j] == i &&
                    l[k]->path.places[j] >= (k == 4 ? l[k]->narrow : l[k]->exit))
                    tag = k / 2 + 1;
        fprintf(f, "%g %g %g %d %d\n", p.x, p.y, p.z, m->nodes[i].parent, tag);
    }
    fclose(f);
}
#endif

sn_recognition sn_recognise_body(sn_job *job, const sn_shape *shape, const sn_curve *curve,
                                 sinew_body wanted) {
    inquiry asked = {shape, wanted, sn_no_readings()};
    sn_recognition found = {SINEW_BODY_FREE,
                            curve ? read_curve(job, &asked, curve) : read_tracings(job, &asked),
                            .confidence = 1};
    if (wanted == SINEW_BODY_FREE)
        return found;
#ifdef SN_DEBUG
    debug(&asked);
#endif
    sn_plan plan = likeliest_plan(&asked);
    found.reading = *likeliest(&asked);
    float free_cost =
        FREE_COST + (found.reading.cost < FLT_MAX && stands_square(shape, &found.reading)
                         ? SQUARE_ALLOWANCE
                         : 0);
    if (wanted == SINEW_BODY_AUTO && found.reading.cost > free_cost) {
        found.confidence = sureness(sn_min(found.reading.cost - free_cost, 20) - 1);
        if (found.confidence < 0.5f)
            found.doubt =
                plan == SN_PLAN_HUMANOID
                    ? "it could be a humanoid too; a marker for leftHand would make it one"
                    : "it could be a quadruped too; a marker for leftFrontFoot would make it one";
        return found;
    }
    found.body = plan == SN_PLAN_HUMANOID ? SINEW_BODY_HUMANOID : SINEW_BODY_QUADRUPED;
    if (found.reading.cost > HOPELESS_COST)
        found.reading = sn_stand_in_reading(job, shape, plan);
    found.medial = sn_reading_medial(&found.reading);
    weigh_doubts(&asked, plan, &found);
    return found;
}
