#include "geometry/triangle_tree_internal.h"

#include "geometry/primitives.h"

/* Triangles overlap their neighbours by this share of their size, so no ray slips between them. */
static const float OVERLAP = 1e-4f;
/* The share of a segment, at each end, in which triangles do not block it. */
static const float END_MARGIN = 1e-4f;

/* Distances that differ by less than this share are about equal. */
static const float TIE = 2e-3f;

/* The children that a query has yet to visit; of one node's, the nearest is on top. */
typedef struct stack {
    int size;
    struct pending {
        uint32_t first, count;
        float distance;
    } items[SN_TREE_STACK];
} stack;

static inline void start_at_root(stack *todo) {
    todo->size = 1;
    todo->items[0] = (struct pending){0, 0, 0};
}

static inline void push_children(stack *todo, const sn_tree_node *node, const float *distances,
                                 const float *limits) {
    int bottom = todo->size;
    for (int lane = 0; lane < SN_TREE_WIDTH; lane++) {
        if (!(distances[lane] <= limits[lane]) || node->count[lane] == SN_NONE)
            continue;
        int place = todo->size++;
        for (; place > bottom && todo->items[place - 1].distance < distances[lane]; place--)
            todo->items[place] = todo->items[place - 1];
        todo->items[place] =
            (struct pending){node->first[lane], node->count[lane], distances[lane]};
    }
}

typedef struct ray {
    vec3 origin, direction;
    float start, end;
    float from[3], inverse[3];
    int backward[3];
} ray;

static ray make_ray(vec3 origin, vec3 direction, float start, float end) {
    ray r = {.origin = origin, .direction = direction, .start = start, .end = end};
    for (int axis = 0; axis < 3; axis++) {
        float step = vec3_at(direction, axis);
        r.from[axis] = vec3_at(origin, axis);
        r.inverse[axis] = 1 / (fabsf(step) > 1e-20f ? step : 1e-20f);
        r.backward[axis] = r.inverse[axis] < 0;
    }
    return r;
}

static inline void push_crossed(stack *todo, const sn_tree_node *node, const ray *r) {
    float enters[SN_TREE_WIDTH], leaves[SN_TREE_WIDTH];
#pragma omp simd
    for (int lane = 0; lane < SN_TREE_WIDTH; lane++) {
        float enter = r->start, leave = r->end;
        for (int axis = 0; axis < 3; axis++) {
            float near = node->bounds[r->backward[axis]][axis][lane] - r->from[axis];
            float far = node->bounds[1 - r->backward[axis]][axis][lane] - r->from[axis];
            enter = sn_max(near * r->inverse[axis], enter);
            leave = sn_min(far * r->inverse[axis], leave);
        }
        enters[lane] = enter;
        leaves[lane] = leave * (1 + 4 * FLT_EPSILON);
    }
    push_children(todo, node, enters, leaves);
}

/* Möller and Trumbore, Fast, minimum storage ray/triangle intersection, 1997. */
static inline bool crosses(const ray *r, const sn_tree_triangle *triangle, sn_hit *hit) {
    vec3 ab = vec3_sub(triangle->b, triangle->a), ac = vec3_sub(triangle->c, triangle->a);
    vec3 offset = vec3_sub(r->origin, triangle->a);
    vec3 across = vec3_cross(r->direction, ac), along = vec3_cross(offset, ab);
    float facing = vec3_dot(ab, across);
    if (facing == 0)
        return false;
    float inverse = 1 / facing;
    float of_b = vec3_dot(offset, across) * inverse, of_c = vec3_dot(r->direction, along) * inverse;
    float of_a = 1 - of_b - of_c, distance = vec3_dot(ac, along) * inverse;
    if (!(sn_min(of_a, sn_min(of_b, of_c)) >= -OVERLAP && distance > r->start && distance < r->end))
        return false;
    *hit = (sn_hit){.triangle = triangle->index,
                    .distance = distance,
                    .point = vec3_add_scaled(r->origin, r->direction, distance),
                    .shares = {sn_max(of_a, 0), sn_max(of_b, 0), sn_max(of_c, 0)},
                    .from_behind = facing < 0};
    return true;
}

static sn_hit trace(const sn_triangle_tree *tree, ray r, const sn_filter *filter, bool any) {
    sn_hit first = {.triangle = SN_NONE, .distance = INFINITY};
    stack todo;
    start_at_root(&todo);
    while (todo.size > 0) {
        struct pending next = todo.items[--todo.size];
        if (next.distance > r.end)
            continue;
        if (next.count == 0)
            push_crossed(&todo, &tree->nodes[next.first], &r);
        for (uint32_t i = next.first; i < next.first + next.count; i++) {
            sn_hit hit;
            if (!crosses(&r, &tree->triangles[i], &hit) || !sn_filter_accepts(filter, hit.triangle))
                continue;
            if (any)
                return hit;
            first = hit;
            r.end = hit.distance;
        }
    }
    return first;
}

sn_hit sn_cast_ray(const sn_triangle_tree *tree, vec3 origin, vec3 direction, float reach,
                   const sn_filter *filter) {
    return trace(tree, make_ray(origin, direction, 0, reach), filter, false);
}

bool sn_segment_is_clear(const sn_triangle_tree *tree, vec3 from, vec3 to,
                         const sn_filter *filter) {
    ray r = make_ray(from, vec3_sub(to, from), END_MARGIN, 1 - END_MARGIN);
    return trace(tree, r, filter, true).triangle == SN_NONE;
}

/* `reach` and the distances are squared. */
static inline void push_near(stack *todo, const sn_tree_node *node, vec3 point, float reach) {
    const float at[3] = {point.x, point.y, point.z};
    float distances[SN_TREE_WIDTH], limits[SN_TREE_WIDTH];
#pragma omp simd
    for (int lane = 0; lane < SN_TREE_WIDTH; lane++) {
        float squared = 0;
        for (int axis = 0; axis < 3; axis++) {
            float low = node->bounds[0][axis][lane], high = node->bounds[1][axis][lane];
            squared += sn_square(at[axis] - sn_min(sn_max(at[axis], low), high));
        }
        distances[lane] = squared;
        limits[lane] = reach;
    }
    push_children(todo, node, distances, limits);
}

/* Of hits whose distances differ by less than the share `tie`, the first triangle's wins. */
static sn_hit find_closest(const sn_triangle_tree *tree, vec3 point, float radius,
                           const sn_filter *filter, float tie) {
    float noise = tie * tie * vec3_length(point); /* for points that lie on several triangles */
    sn_hit closest = {.triangle = SN_NONE, .distance = INFINITY};
    float reach = radius * radius;
    stack todo;
    start_at_root(&todo);
    while (todo.size > 0) {
        struct pending next = todo.items[--todo.size];
        if (next.distance > reach)
            continue;
        if (next.count == 0)
            push_near(&todo, &tree->nodes[next.first], point, reach);
        for (uint32_t i = next.first; i < next.first + next.count; i++) {
            const sn_tree_triangle *t = &tree->triangles[i];
            box3 box = box3_include(box3_include((box3){t->a, t->a}, t->b), t->c);
            if (box3_distance_squared(box, point) > reach || !sn_filter_accepts(filter, t->index))
                continue;
            sn_hit hit = {.triangle = t->index};
            hit.point = sn_nearest_on_triangle(point, t->a, t->b, t->c, hit.shares);
            vec3 offset = vec3_sub(point, hit.point);
            if (vec3_dot(offset, offset) > reach)
                continue;
            hit.distance = vec3_length(offset);
            float as_close = hit.distance * (1 + tie) + noise;
            reach = sn_min(reach, sn_square(as_close));
            hit.from_behind = vec3_dot(offset, sn_triangle_normal(t->a, t->b, t->c)) < 0;
            if (as_close < closest.distance || hit.triangle < closest.triangle)
                closest = hit;
        }
    }
    return closest;
}

sn_hit sn_closest_point(const sn_triangle_tree *tree, vec3 point, float radius,
                        const sn_filter *filter) {
    return find_closest(tree, point, radius, filter, 0);
}

sn_hit sn_first_closest_point(const sn_triangle_tree *tree, vec3 point, float radius,
                              const sn_filter *filter) {
    return find_closest(tree, point, radius, filter, TIE);
}
