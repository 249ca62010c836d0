#include "skeleton/reading.h"

enum { MOST_ENDS = 16, ENDS = MOST_ENDS + 1 /* with the root */, MOST_PAIRS = 40 };

/* Of a limb that is left over. Animals have more horns, tusks and manes than people. */
static const float LEFTOVER_COSTS[SN_PLAN_COUNT] = {2.5f, 2};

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

/* The branch that leads to `end` from the limbs and from the ends that stand out more. */
static const sn_limb *own_branch(sn_job *job, search *work, const int used[5], int end) {
    const sn_limb *shortest = NULL;
    for (int i = 1; i < 5 + end; i++) {
        const sn_limb *limb =
            limb_of(job, work, work->meetings[end][i < 5 ? used[i] : i - 5][used[0]], end);
        shortest = !shortest || limb->path.count < shortest->path.count ? limb : shortest;
    }
    return shortest;
}

static bool is_on_head(const sn_limb *branch, const sn_limb *head) {
    float place = sn_path_place(&head->path, branch->base);
    bool is_beside =
        vec3_distance(sn_path_point(&head->path, place), branch->base) < 1.5f * head->bulb_radius;
    return is_beside &&
           place > sn_max(head->narrow,
                          0.7f * sn_min(head->bulb_radius, sn_path_node(&head->path, 0)->radius));
}

/* 1 for what leaves the pelvis midway between the legs, and in another direction than they do. */
static float tail_likeness(const sn_limb *branch, const sn_reading *reading) {
    const sn_limb *const *legs = reading->rear;
    vec3 pelvis = legs[0]->base, outward = vec3_direction(branch->base, branch->middle);
    vec3 down = vec3_direction(pelvis, vec3_lerp(legs[0]->middle, legs[1]->middle, 0.5f));
    float aside = fabsf(vec3_dot(outward, vec3_direction(legs[0]->start, legs[1]->start)));
    if (vec3_distance(branch->base, pelvis) > 2.5f * sn_path_node(&legs[0]->path, 0)->radius)
        return 0;
    return sn_smoothstep(0.95f, 0.8f, vec3_dot(outward, down)) * sn_smoothstep(0.7f, 0.4f, aside);
}

static bool is_in_hand(const sn_limb *branch, const sn_reading *reading) {
    for (int i = 0; i < 2; i++) {
        const sn_limb *arm = reading->front[i];
        float place = sn_path_place(&arm->path, branch->base);
        if (place > arm->exit + 0.4f * arm->length &&
            vec3_distance(sn_path_point(&arm->path, place), branch->base) < 2 * arm->radius)
            return true;
    }
    return false;
}

/* The mean of a reading's four limbs. */
typedef struct usual_limb {
    float length, radius, volume;
} usual_limb;

/* About 1 for a branch as large as a limb; more if it is shaped like one, and yet more if it also
   runs beside the legs, as the fingers of a lone hand do. */
static float branch_weight(const sn_limb *branch, usual_limb usual, const sn_reading *reading) {
    const float large_volume = 0.06f;
    float size = sn_max(branch->tubular * branch->radius / (usual.length * usual.radius),
                        0.5f * branch->volume / sn_max(usual.volume, large_volume));
    float likeness = sn_smoothstep(0.35f, 0.7f, branch->tubular / usual.length) *
                     sn_smoothstep(0.35f, 0.65f, branch->radius / usual.radius) *
                     sn_smoothstep(1.8f, 1.4f, branch->girth / branch->radius);
    vec3 down = vec3_direction(vec3_add(reading->rear[0]->start, reading->rear[1]->start),
                               vec3_add(reading->rear[0]->end, reading->rear[1]->end));
    return sn_min(size, 2.5f) +
           likeness * (1.3f + 2 * sn_smoothstep(
                                      0.75f, 0.9f,
                                      vec3_dot(vec3_direction(branch->start, branch->end), down)));
}

/* Adds up the branches that the reading leaves unexplained. Ears and hats, props in a hand, and one
   tail are common and count little. */
static float leftover(sn_job *job, search *work, const sn_reading *reading, const int used[5]) {
    usual_limb usual = {1e-4f, 1e-4f, 0};
    for (int i = 0; i < 4; i++) {
        const sn_limb *limb = i < 2 ? reading->rear[i] : reading->front[i - 2];
        usual = (usual_limb){usual.length + limb->tubular / 4, usual.radius + limb->radius / 4,
                             usual.volume + limb->volume / 4};
    }
    float sum = 0, tail = 0;
    int large_on_head = 0;
    for (int end = 0; end < work->end_count - 1; end++) {
        const sn_limb *branch = own_branch(job, work, used, end);
        float weight = branch->path.count > 1 ? branch_weight(branch, usual, reading) : 0;
        if (weight < 0.02f)
            continue;
        if (is_on_head(branch,
                       reading->head)) /* without a neck, the "head" may be half of a spider */
            weight *= weight > 1 && ++large_on_head > 2
                          ? 0.7f
                          : sn_lerp(weight > 1.5f ? 0.8f : 0.35f, 0.12f, reading->head->necking);
        else if (weight < 1 && is_in_hand(branch, reading))
            weight *= 0.3f;
        else
            tail = sn_max(tail, weight * tail_likeness(branch, reading));
        sum += weight;
    }
    return sum - 0.92f * tail;
}

bool sn_reads_alike(const sn_reading *a, const sn_reading *b) {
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
    bool is_new = best->cost == FLT_MAX || !sn_reads_alike(best, &reading);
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
                    work->meetings[base == work->meetings[a][head][end] ? b : a][head][end], head);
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
    float marked = sn_marker_cost(shape, &reading);
    for (int plan = 0; plan < SN_PLAN_COUNT; plan++)
        offer(readings, (sn_plan)plan, reading,
              costs[plan] + marked + LEFTOVER_COSTS[plan] * reading.leftover);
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
