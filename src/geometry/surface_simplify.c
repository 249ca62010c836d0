/*
 * Thins a dense draft by half-edge collapses, in passes that allow ever longer edges.
 *
 * A simplifier for rendering leaves a straight limb with a few long slivers, and no vertex where
 * the elbow will be. Weights need evenly spread vertices instead, so here an edge costs its length,
 * plus its error by Garland and Heckbert (Surface simplification using quadric error metrics,
 * 1997), which keeps fingers round. The topology never changes, so no gap closes.
 */
#include "geometry/surface_draft.h"

/* A draft is dense if it has this many times the vertices that are wanted. */
static const double DENSE = 1.6;
/* The longest edge to collapse, times the root of the vertices that a unit of area is left with. */
static const float REACH = 1.05f;
/* How much more it costs to leave the surface than to move along it; squared. */
static const float FIDELITY = 24;
/* A later edge must be this much cheaper to win, so that rounding does not decide between equals.
 */
static const float CLEARLY = 0.97f;
/* The cosine of the most that a triangle may turn. */
static const float LEAST_AGREEMENT = 0.6f;
/* A triangle of worse shape than this is a sliver; the best has 1. */
static const float SLIVER = 0.077f;
/* Vertices with more triangles wait until their neighbours have gone. */
enum { LARGEST_FAN = 32 };
/* Passes beyond the planned ones, for shapes that are mostly detail. */
enum { MOST_EXTRA_PASSES = 6 };
/* In vertices. */
enum { SHELL_ALLOWANCE = 8 };

typedef struct pass {
    sn_draft *draft;
    float most_cost;
    sn_groups corners;
    bool *is_touched;  /* vertices whose `corners` are out of date */
    bool *is_dropped;  /* triangles */
    uint32_t *targets; /* where each vertex went */
    uint8_t *roles;    /* zero between the calls of would_pinch() */
} pass;

/* The triangles around a vertex, each as the two further corners. */
typedef struct fan {
    uint32_t centre;
    int count;
    uint32_t corners[LARGEST_FAN], next[LARGEST_FAN], previous[LARGEST_FAN];
    vec3 to_next[LARGEST_FAN], to_previous[LARGEST_FAN], normals[LARGEST_FAN];
    vec3 normal;
    int border_count;
    uint32_t borders[2]; /* the neighbours along a border or a crowded edge */
} fan;

static bool gather_fan(const pass *p, uint32_t v, fan *f) {
    const uint32_t *triangles = p->draft->triangles, *first = &p->corners.first[v];
    if (first[1] - first[0] > LARGEST_FAN)
        return false;
    int count = 0;
    for (uint32_t i = first[0]; i < first[1]; i++) {
        uint32_t corner = f->corners[count] = p->corners.items[i];
        f->next[count] = triangles[sn_next_corner(corner)];
        f->previous[count] = triangles[sn_previous_corner(corner)];
        if (!p->is_dropped[corner / 3])
            count++;
    }
    const vec3 *positions = p->draft->positions, centre = positions[v];
    vec3 sum = {0, 0, 0};
    for (int k = 0; k < count; k++) {
        vec3 a = vec3_sub(positions[f->next[k]], centre),
             b = vec3_sub(positions[f->previous[k]], centre);
        vec3 normal = vec3_cross(a, b);
        f->to_next[k] = a;
        f->to_previous[k] = b;
        f->normals[k] = normal;
        sum = vec3_add(sum, normal);
    }
    f->centre = v;
    f->count = count;
    f->normal = sum;
    return count > 0;
}

/* Asks the cache for what the next vertices will need, two steps deep: dense meshes do not fit. */
static void look_ahead(const pass *p, uint32_t v) {
    enum { NEAR = 4, FAR = 8 };
    const uint32_t *triangles = p->draft->triangles, *first = p->corners.first;
    if (v + FAR >= p->draft->vertex_count)
        return;
    for (uint32_t i = first[v + FAR]; i < first[v + FAR + 1]; i++)
        __builtin_prefetch(&triangles[p->corners.items[i]]);
    for (uint32_t i = first[v + NEAR]; i < first[v + NEAR + 1]; i++) {
        uint32_t other = triangles[sn_next_corner(p->corners.items[i])];
        __builtin_prefetch(&p->draft->positions[other]);
        __builtin_prefetch(&p->corners.items[first[other]]);
    }
}

static int occurrences(const uint32_t *vertices, int count, uint32_t vertex) {
    int found = 0;
    for (int k = 0; k < count; k++)
        found += vertices[k] == vertex;
    return found;
}

/* False at a corner, where borders end or branch. */
static bool find_borders(fan *f) {
    f->border_count = 0;
    uint32_t difference =
        0; /* of two hashes: zero if each neighbour is as often next as previous */
    for (int k = 0; k < f->count; k++)
        difference += f->next[k] * f->next[k] * 0x9e3779b1u + f->next[k] -
                      f->previous[k] * f->previous[k] * 0x9e3779b1u - f->previous[k];
    for (int k = 0; difference != 0 && k < 2 * f->count; k++) {
        uint32_t other = k < f->count ? f->next[k] : f->previous[k - f->count];
        if (occurrences(f->next, f->count, other) == occurrences(f->previous, f->count, other) ||
            occurrences(f->borders, f->border_count, other) > 0)
            continue;
        if (f->border_count == 2)
            return false;
        f->borders[f->border_count++] = other;
    }
    return f->border_count != 1;
}

/* The mean squared distance from the fan's planes, as a form in the step from its centre. */
typedef struct quadric {
    vec3 squares, products;
} quadric;

static quadric fan_quadric(const fan *f) {
    quadric q = {0};
    float total = FLT_MIN;
    for (int k = 0; k < f->count; k++) {
        vec3 n = f->normals[k];
        float area = vec3_length(n);
        vec3 unit = vec3_scale(n, 1 / (area + FLT_MIN));
        q.squares = vec3_add(q.squares, vec3_mul(unit, n));
        q.products = vec3_add(q.products, vec3_mul(unit, (vec3){n.y, n.z, n.x}));
        total += area;
    }
    return (quadric){vec3_scale(q.squares, 1 / total), vec3_scale(q.products, 2 / total)};
}

static float step_cost(quadric q, vec3 step) {
    float error = vec3_dot(q.squares, vec3_mul(step, step)) +
                  vec3_dot(q.products, vec3_mul(step, (vec3){step.y, step.z, step.x}));
    return vec3_dot(step, step) + FIDELITY * error;
}

/* Lists where the centre may go, and at what cost. On a border it keeps to the border. */
static int list_targets(const pass *p, const fan *f, uint32_t *targets, float *costs) {
    quadric q = fan_quadric(f);
    const vec3 *positions = p->draft->positions;
    for (int k = 0; k < f->border_count; k++) {
        vec3 centre = positions[f->centre], end = positions[f->borders[k]];
        vec3 shortcut = sn_nearest_on_segment(centre, end, positions[f->borders[1 - k]]);
        targets[k] = f->borders[k];
        costs[k] = step_cost(q, vec3_sub(end, centre)) +
                   FIDELITY * vec3_distance_squared(centre, shortcut);
    }
    for (int k = 0; f->border_count == 0 && k < f->count; k++) {
        targets[k] = f->next[k];
        costs[k] = step_cost(q, f->to_next[k]);
    }
    return f->border_count ? f->border_count : f->count;
}

static bool agrees(vec3 a, vec3 b) {
    float dot = vec3_dot(a, b);
    return dot > 0 &&
           (double)dot * dot > (double)sn_square(LEAST_AGREEMENT) * vec3_dot(a, a) * vec3_dot(b, b);
}

/* The triangle's area over the sum of its squared sides, squared; 1 if it is equilateral. */
static float shape_of(vec3 a, vec3 b, vec3 normal) {
    float squares = vec3_dot(a, a) + vec3_dot(b, b) - vec3_dot(a, b);
    return 3 * vec3_dot(normal, normal) / (squares * squares + FLT_MIN);
}

static bool would_fold(const pass *p, const fan *f, uint32_t target) {
    vec3 step = vec3_sub(p->draft->positions[target], p->draft->positions[f->centre]);
    for (int k = 0; k < f->count; k++) {
        if (f->next[k] == target || f->previous[k] == target)
            continue;
        vec3 a = vec3_sub(f->to_next[k], step), b = vec3_sub(f->to_previous[k], step);
        vec3 normal = vec3_cross(a, b);
        float shape = shape_of(a, b, normal);
        bool keeps_facing = agrees(normal, f->normals[k]);
        if (keeps_facing && shape >= SLIVER)
            continue;
        float before = shape_of(f->to_next[k], f->to_previous[k], f->normals[k]);
        if (shape < SLIVER && shape < before / 2)
            return true;
        /* A sliver's own normal means little, so the fan's may vouch for it. */
        if (!keeps_facing && (before >= SLIVER || !agrees(normal, f->normal)))
            return true;
    }
    return false;
}

/* Dey, Edelsbrunner, Guha and Nekhayev, Topology preserving edge contraction, 1999: the two ends
   may share no neighbour but the tips of their edge's triangles, and no far side. */
static bool would_pinch(const pass *p, const fan *f, uint32_t target) {
    enum { TIP = 1, OTHER = 3 };
    uint8_t *roles = p->roles;
    int tip_count = 0, staying = 0, worst = 0;
    for (int k = 0; k < f->count; k++)
        roles[f->next[k]] = roles[f->previous[k]] = OTHER;
    for (int k = 0; k < f->count; k++)
        if (f->next[k] == target || f->previous[k] == target) {
            roles[f->next[k] ^ f->previous[k] ^ target] = TIP;
            tip_count++;
        }
    for (uint32_t i = p->corners.first[target]; i < p->corners.first[target + 1]; i++) {
        uint32_t corner = p->corners.items[i];
        uint32_t a = p->draft->triangles[sn_next_corner(corner)];
        uint32_t b = p->draft->triangles[sn_previous_corner(corner)];
        bool stays = !p->is_dropped[corner / 3] & (a != f->centre) & (b != f->centre);
        worst = sn_max_int(worst, stays * (roles[a] + roles[b]));
        staying += stays;
    }
    for (int k = 0; k < f->count; k++)
        roles[f->next[k]] = roles[f->previous[k]] = 0;
    /* The last triangle of a shell stays too. */
    return worst > TIP || (f->count == tip_count && staying == 0);
}

static void collapse(pass *p, const fan *f, uint32_t target) {
    for (int k = 0; k < f->count; k++) {
        p->draft->triangles[f->corners[k]] = target;
        p->is_dropped[f->corners[k] / 3] = f->next[k] == target || f->previous[k] == target;
    }
    p->targets[f->centre] = target;
    p->is_touched[f->centre] = p->is_touched[target] = true;
}

static void try_vertex(pass *p, uint32_t v) {
    fan f;
    if (p->is_touched[v] || !gather_fan(p, v, &f) || !find_borders(&f))
        return;
    uint32_t targets[LARGEST_FAN];
    float costs[LARGEST_FAN];
    int count = list_targets(p, &f, targets, costs);
    for (;;) {
        int best = -1;
        float bar = p->most_cost;
        for (int k = 0; k < count; k++)
            if (costs[k] < bar && !p->is_touched[targets[k]]) {
                best = k;
                bar = CLEARLY * costs[k];
            }
        if (best < 0)
            return;
        uint32_t target = targets[best];
        if (p->corners.first[target + 1] - p->corners.first[target] <= LARGEST_FAN &&
            !would_fold(p, &f, target) && !would_pinch(p, &f, target)) {
            collapse(p, &f, target);
            return;
        }
        costs[best] = INFINITY;
    }
}

/* Returns the new number of each vertex, or of the one that it went to. */
static uint32_t *run_pass(sn_job *job, sn_draft *draft, float most_cost) {
    uint32_t count = draft->vertex_count;
    sn_mark mark = sn_scratch_mark(job);
    pass p = {.draft = draft,
              .most_cost = most_cost,
              .corners =
                  sn_group_by(job, draft->triangles, 3 * (size_t)draft->triangle_count, count),
              .is_touched = SN_NEW(job, bool, count),
              .is_dropped = SN_NEW(job, bool, draft->triangle_count),
              .targets = SN_NEW(job, uint32_t, count),
              .roles = SN_NEW(job, uint8_t, count)};
    for (uint32_t v = 0; v < count; v++) {
        p.targets[v] = v;
        look_ahead(&p, v);
        try_vertex(&p, v);
    }
    sn_draft_drop(job, draft, p.is_dropped);
    const uint32_t *numbers = sn_draft_renumber(job, draft);
    for (uint32_t v = 0; v < count; v++)
        p.targets[v] = numbers[p.targets[v]];
    SN_RELEASE_KEEPING(job, mark, p.targets, draft->positions);
    return p.targets;
}

/* Beyond what its shells need however coarse they are, lest many small ones starve the body. */
static bool stays_dense(sn_job *job, const sn_draft *draft, uint32_t wanted) {
    sn_mark mark = sn_scratch_mark(job);
    uint32_t shell_count = sn_draft_shells(job, draft).count;
    sn_release(job, mark);
    return draft->vertex_count > DENSE * wanted + (double)SHELL_ALLOWANCE * (shell_count - 1);
}

bool sn_simplify(sn_job *job, sn_draft *draft, uint32_t wanted) {
    if (draft->vertex_count <= DENSE * wanted)
        return false;
    /* Each pass about halves the vertices, and doubles the cost that is allowed. The last of the
       planned ones repeats the final cost, for the vertices whose neighbours were taken. */
    enum { MOST_PASSES = 32 + MOST_EXTRA_PASSES };
    int halvings = (int)ceil(log2((double)draft->vertex_count / wanted)), done = 0;
    float cost = ldexpf(sn_square(REACH * sn_draft_span(draft)) / (float)wanted, 1 - halvings);
    uint32_t *moves[MOST_PASSES], counts[MOST_PASSES];
    do {
        counts[done] = draft->vertex_count;
        moves[done++] = run_pass(job, draft, cost);
        cost *= done == halvings ? 1 : 2;
    } while (done <= halvings
                 ? draft->vertex_count > wanted
                 : done <= halvings + MOST_EXTRA_PASSES && stays_dense(job, draft, wanted));
    /* Chained from the last pass backwards, which touches each pass's vertices only once. */
    while (--done > 0) {
        for (uint32_t v = 0; v < counts[done - 1]; v++)
            if (moves[done - 1][v] != SN_NONE)
                moves[done - 1][v] = moves[done][moves[done - 1][v]];
        sn_free(job, moves[done]);
    }
    sn_draft_move_homes(draft, moves[0]);
    sn_free(job, moves[0]);
    return true;
}
