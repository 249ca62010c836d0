#include "skeleton/reading.h"

enum { MOST_ENDS = 16, ENDS = MOST_ENDS + 1 /* with the root */, MOST_PAIRS = 40 };

typedef struct pair {
    int ends[2];
    float cost;
} pair;

typedef struct search {
    const sn_shape *shape;
    const sn_medial *medial;
    int end_count, ends[ENDS];
    int meetings[ENDS][ENDS][ENDS];
    const sn_limb **limbs; /* measured on demand, by base node and end */
    int pair_count;
    pair pairs[MOST_PAIRS];
} search;

static const sn_limb *limb_of(sn_job *job, search *work, int base, int end) {
    const sn_limb **known = &work->limbs[(size_t)base * ENDS + end];
    if (!*known) {
        sn_limb limb = sn_limb_measure(job, work->medial, base, work->ends[end]);
        *known = SN_CLONE(job, sn_limb, &limb, 1);
    }
    return *known;
}

static void find_ends(sn_job *job, search *work) {
    work->end_count = sn_prominent_ends(job, work->medial, work->ends, MOST_ENDS);
    work->ends[work->end_count++] = 0; /* a round head has no branch of its own */
    for (int a = 0; a < work->end_count; a++)
        for (int b = a; b < work->end_count; b++)
            for (int c = b; c < work->end_count; c++) {
                int meeting =
                    sn_medial_meeting(work->medial, work->ends[a], work->ends[b], work->ends[c]);
                work->meetings[a][b][c] = work->meetings[a][c][b] = work->meetings[b][a][c] =
                    meeting;
                work->meetings[b][c][a] = work->meetings[c][a][b] = work->meetings[c][b][a] =
                    meeting;
            }
}

static void find_pairs(sn_job *job, search *work) {
    int root = work->end_count - 1;
    for (int a = 0; a < root; a++)
        for (int b = a + 1; b < root; b++) {
            int base = work->meetings[a][b][root];
            const sn_limb *first = limb_of(job, work, base, a),
                          *second = limb_of(job, work, base, b);
            /* Later ends stand out less, and two fingers are as alike as two arms. */
            pair found = {{a, b}, sn_pair_cost(work->shape, first, second) + 0.3f * (float)(a + b)};
            int at = work->pair_count < MOST_PAIRS ? work->pair_count++ : MOST_PAIRS - 1;
            if (work->pairs[at].cost > 0 && work->pairs[at].cost < found.cost)
                continue;
            for (; at > 0 && work->pairs[at - 1].cost > found.cost; at--)
                work->pairs[at] = work->pairs[at - 1];
            work->pairs[at] = found;
        }
}

/* Adds up the ends that the reading leaves unexplained, each measured against its smaller limbs.
   Ears and hats on the head, and one tail, are common and count little. */
static float leftover(sn_job *job, search *work, const sn_reading *reading, const int used[5]) {
    float typical = 0, sum = 0, tail = 0;
    for (int i = 0; i < 2; i++)
        typical += (reading->rear[i]->tubular * reading->rear[i]->radius +
                    reading->front[i]->tubular * reading->front[i]->radius) /
                   4;
    typical = sn_max(typical, 1e-4f);
    for (int end = 0; end < work->end_count - 1; end++) {
        /* It leaves the body where it leaves the way to the nearest end that is used, or earlier.
         */
        const sn_limb *rest = NULL;
        int nearest = 0;
        for (int u = 0; u < 5 + end; u++) {
            const sn_limb *limb =
                limb_of(job, work, work->meetings[end][u < 5 ? used[u] : u - 5][used[u == 0]], end);
            if (!rest || limb->path.count < rest->path.count) {
                rest = limb;
                nearest = u;
            }
        }
        float share = rest->path.count > 1 ? sn_min(rest->tubular * rest->radius / typical, 2) : 0;
        bool is_on_head =
            work->meetings[end][used[4]][used[0]] != reading->head->path.nodes[0] &&
            work->meetings[end][used[4]][used[2]] == work->meetings[end][used[4]][used[0]] &&
            work->meetings[end][used[4]][used[3]] == work->meetings[end][used[4]][used[0]];
        bool is_tail = nearest < 5 && vec3_distance(rest->base, reading->rear[0]->base) <
                                          2 * sn_path_node(&reading->rear[0]->path, 0)->radius;
        tail = is_tail ? sn_max(tail, share) : tail;
        sum += is_on_head ? 0.3f * share : share;
    }
    return sum - 0.7f * tail;
}

static bool reads_alike(const sn_reading *a, const sn_reading *b) {
    const float near = 0.12f;
    for (int i = 0; i < 2; i++) {
        float rear = sn_min(vec3_distance(a->rear[i]->middle, b->rear[0]->middle),
                            vec3_distance(a->rear[i]->middle, b->rear[1]->middle));
        float front = sn_min(vec3_distance(a->front[i]->start, b->front[0]->start),
                             vec3_distance(a->front[i]->start, b->front[1]->start));
        if (rear > near || front > near)
            return false;
    }
    return true;
}

static void offer(sn_readings *readings, sn_plan plan, sn_reading reading, float cost) {
    sn_reading *best = &readings->best[plan], *rival = &readings->rival[plan];
    reading.cost = cost;
    bool is_new = best->cost == FLT_MAX || !reads_alike(best, &reading);
    if (cost < best->cost) {
        *rival = is_new ? *best : *rival;
        *best = reading;
    } else if (is_new && cost < rival->cost) {
        *rival = reading;
    }
}

static void try_reading(sn_job *job, search *work, const int used[5], sn_readings *readings) {
    int a = used[0], b = used[1], head = used[4];
    int pelvis = work->meetings[a][b][head];
    sn_reading reading = {.rear = {limb_of(job, work, pelvis, a), limb_of(job, work, pelvis, b)}};
    for (int i = 0; i < 2; i++) {
        int end = used[2 + i], base = work->meetings[a][head][end];
        if (base != work->meetings[b][head][end]) {
            /* In a round body the ways may fork in any order, but an arm never leaves a free leg.
             */
            const sn_limb *leg = reading.rear[base == pelvis];
            base = base == pelvis ? work->meetings[b][head][end] : base;
            if (sn_path_place(&leg->path, work->medial->nodes[base].position) > leg->exit)
                return;
        }
        reading.front[i] = limb_of(job, work, base, end);
        const sn_limb *neck =
            limb_of(job, work,
                    work->meetings[pelvis == base                         ? a
                                   : base == work->meetings[a][head][end] ? a
                                                                          : b][head][end],
                    head);
        if (!reading.head || neck->path.count < reading.head->path.count)
            reading.head = neck;
    }
    const sn_shape *shape = work->shape;
    float shared = sn_pair_cost(shape, reading.rear[0], reading.rear[1]) +
                   0.7f * sn_pair_cost(shape, reading.front[0], reading.front[1]);
    float costs[SN_PLAN_COUNT] = {shared + sn_humanoid_cost(shape, &reading),
                                  shared + sn_quadruped_cost(shape, &reading)};
    if (costs[0] >= readings->rival[0].cost && costs[1] >= readings->rival[1].cost)
        return;
    reading.leftover = leftover(job, work, &reading, used);
    float extra = 2.5f * reading.leftover + sn_marker_cost(shape, &reading);
    for (int plan = 0; plan < SN_PLAN_COUNT; plan++)
        offer(readings, (sn_plan)plan, reading, costs[plan] + extra);
}

sn_readings sn_no_readings(void) {
    sn_reading none = {.cost = FLT_MAX};
    return (sn_readings){{none, none}, {none, none}};
}

void sn_read_limbs(sn_job *job, const sn_shape *shape, const sn_medial *medial,
                   sn_readings *readings) {
    search *work = SN_NEW(job, search, 1);
    work->shape = shape;
    work->medial = medial;
    work->limbs = sn_alloc(job, (size_t)medial->count * ENDS, sizeof(void *));
    find_ends(job, work);
    find_pairs(job, work);
    for (int r = 0; r < work->pair_count; r++)
        for (int f = 0; f < work->pair_count; f++) {
            const int *rear = work->pairs[r].ends, *front = work->pairs[f].ends;
            unsigned taken = 1U << rear[0] | 1U << rear[1] | 1U << front[0] | 1U << front[1];
            for (int head = 0; head < work->end_count && __builtin_popcount(taken) == 4; head++)
                if (!(taken >> head & 1))
                    try_reading(job, work, (int[]){rear[0], rear[1], front[0], front[1], head},
                                readings);
        }
    sn_free(job, (const void *)work->limbs);
    sn_free(job, work);
}
