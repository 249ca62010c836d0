#include "skeleton/recognition.h"

#include "base/parallel.h"
#include "skeleton/tracing.h"
#include <string.h>

/* Costs of readings. Below the first, no other tracing is tried; above the second, a body is free.
 */
static const float CLEAR_COST = 2, FREE_COST = 12;

static const float HOPELESS_COST = 30; /* a stand-in serves a forced plan better */

static const float ROBE_MARGIN = 3; /* by which drawn legs must beat real ones */

enum { MOST_NODES = 16384, MOST_TRACINGS = 3 };

typedef struct inquiry {
    const sn_shape *shape;
    sinew_body wanted;
    sn_readings readings;
    int medial_count;
    const sn_medial *medials[MOST_TRACINGS];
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

static const sn_medial *read_medial(sn_job *job, inquiry *asked, sn_medial built) {
    const sn_medial *medial = SN_CLONE(job, sn_medial, &built, 1);
    asked->medials[asked->medial_count++] = medial;
    if (asked->wanted != SINEW_BODY_FREE)
        sn_read_limbs(job, asked->shape, medial, &asked->readings);
    return medial;
}

static const sn_medial *read_curve(sn_job *job, inquiry *asked, sn_curve curve) {
    return read_medial(job, asked, sn_medial_build(job, &curve, &asked->shape->solid));
}

typedef struct tracing_task {
    const sn_solid *solid;
    vec3 root;
    sn_walls walls;
    sn_medial medial; /* has room for MOST_NODES */
} tracing_task;

static void run_tracings(sn_job *worker, void *shared, size_t begin, size_t end) {
    for (tracing_task *task = (tracing_task *)shared + begin; task != (tracing_task *)shared + end;
         task++) {
        sn_curve curve = sn_trace_curve(worker, task->solid, task->root, task->walls);
        curve.count = sn_min_int(curve.count, MOST_NODES / 2); /* long branches come first */
        sn_medial medial = sn_medial_build(worker, &curve, task->solid);
        medial.nodes =
            memcpy(task->medial.nodes, medial.nodes, (size_t)medial.count * sizeof *medial.nodes);
        task->medial = medial;
    }
}

/* Returns the tree for a free skeleton. */
static const sn_medial *read_tracings(sn_job *job, inquiry *asked) {
    const sn_solid *solid = &asked->shape->solid;
    vec3 root = sn_trace_root(solid);
    bool is_free = asked->wanted == SINEW_BODY_FREE;
    const sn_medial *medial = read_curve(
        job, asked, sn_trace_curve(job, solid, root, is_free ? SN_WALLS_FREE : SN_WALLS_DEAR));
    const sn_reading *best = likeliest(asked);
    if (is_free || best->cost < CLEAR_COST + (asked->shape->mirrors.count == 0 ? 1.5f : 0))
        return medial;

    /* From the top of the chest, an arm that lies against the body is entered at its shoulder. */
    vec3 chest =
        best->cost < FLT_MAX ? sn_path_point(&best->head->path, 0.6f * best->head->narrow) : root;
    tracing_task tasks[] = {
        {solid, root, SN_WALLS_FREE, {.nodes = SN_NEW(job, sn_medial_node, MOST_NODES)}},
        {solid, chest, SN_WALLS_NEAR_ROOT, {.nodes = SN_NEW(job, sn_medial_node, MOST_NODES)}}};
    sn_parallel_for(job, SN_COUNT(tasks), 1, run_tracings, tasks);
    medial = read_medial(job, asked, tasks[0].medial);
    read_medial(job, asked, tasks[1].medial);
    return medial;
}

static void read_robe(sn_job *job, inquiry *asked) {
    inquiry robed = {asked->shape, SINEW_BODY_HUMANOID, .readings = sn_no_readings()};
    for (int m = 0; m < asked->medial_count; m++) {
        const sn_medial *legged = sn_stand_in_legs(job, asked->shape, asked->medials[m]);
        if (legged)
            sn_read_limbs(job, asked->shape, legged, &robed.readings);
    }
    if (likeliest(&robed)->cost < asked->readings.best[SN_PLAN_HUMANOID].cost - ROBE_MARGIN) {
        asked->readings.best[SN_PLAN_HUMANOID] = *likeliest(&robed);
        asked->readings.rival[SN_PLAN_HUMANOID] = robed.readings.rival[SN_PLAN_HUMANOID];
    }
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

sn_recognition sn_recognise_body(sn_job *job, const sn_shape *shape, const sn_curve *curve,
                                 sinew_body wanted) {
    inquiry asked = {shape, wanted, .readings = sn_no_readings()};
    sn_recognition found = {SINEW_BODY_FREE, shape,
                            curve ? read_curve(job, &asked, *curve) : read_tracings(job, &asked),
                            .confidence = 1};
    if (wanted == SINEW_BODY_FREE)
        return found;
    if (wanted != SINEW_BODY_QUADRUPED && likeliest(&asked)->cost > CLEAR_COST + ROBE_MARGIN)
        read_robe(job, &asked);

    sn_plan plan = likeliest_plan(&asked);
    found.reading = *likeliest(&asked);

    if (wanted == SINEW_BODY_AUTO && found.reading.cost > FREE_COST) {
        found.confidence = sureness(sn_min(found.reading.cost - FREE_COST, 20) - 1);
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
    found.branches = found.reading;
    weigh_doubts(&asked, plan, &found);
    return found;
}
