/* Measures each part (section 3), and hangs the parts in a tree. */
#include "skeleton/principal_axis/components.h"

#include "geometry/hull.h"
#include "geometry/paths.h"
#include "geometry/primitives.h"

/* A kernel counts if it holds a ball of this share of the part's least reach. A thinner one lies
   wherever a few wrinkles leave room, not in the middle. */
static const float LEAST_KERNEL = 0.4f;

/* The part is open at its boundaries, so its box closes the kernel. Without a kernel, the centre
 * stays as it is. */
static void find_kernel_centroid(sn_job *job, const sn_surface *surface, const sn_groups *triangles,
                                 sn_component *component) {
    const uint32_t *first = &triangles->first[component->part];
    const sn_oriented_box *box = &component->box;
    sn_half_space *spaces = SN_NEW(job, sn_half_space, first[1] - first[0] + 6);
    uint32_t count = 0;
    for (uint32_t i = first[0]; i < first[1]; i++) {
        const uint32_t *corners = &surface->triangles[3 * (size_t)triangles->items[i]];
        vec3 normal = vec3_unit(sn_face_normal(surface->positions, corners));
        if (vec3_dot(normal, normal) > 0)
            spaces[count++] =
                (sn_half_space){normal, vec3_dot(normal, surface->positions[corners[0]])};
    }
    for (int face = 0; face < 6; face++) {
        vec3 normal = vec3_scale(box->axes[face / 2], face % 2 ? -1.f : 1.f);
        spaces[count++] =
            (sn_half_space){normal, vec3_dot(normal, box->centre) + box->reach[face / 2]};
    }
    float margin = LEAST_KERNEL * sn_min(box->reach[0], sn_min(box->reach[1], box->reach[2]));
    sn_hull kernel = sn_intersect_half_spaces(job, spaces, count, box->centre, margin);
    sn_hull_moments(&kernel, &component->centre, &(sn_eigen){0});
}

static sn_component measure_part(sn_job *job, const sn_surface *surface,
                                 const sn_division *division, uint32_t part, uint32_t *marks) {
    sn_component component = {.part = part};
    component.points = sn_part_points(job, surface, division, part, marks, &component.point_count);
    sn_mark mark = sn_scratch_mark(job);
    component.box =
        sn_oriented_box_around(job, component.points, component.point_count, &component.centre);
    find_kernel_centroid(job, surface, &division->triangles, &component);
    sn_release(job, mark);
    return component;
}

/* All contacts between two parts. */
typedef struct border {
    vec3 moment; /* the centroid times the length */
    float length;
    bool is_shared;
} border;

typedef struct neighbourhood {
    sn_graph graph;
    border *borders; /* one a slot */
} neighbourhood;

static neighbourhood find_neighbours(sn_job *job, const sn_division *division) {
    sn_edge *edges = SN_NEW(job, sn_edge, division->contact_count);
    for (uint32_t c = 0; c < division->contact_count; c++)
        edges[c] = (sn_edge){division->contacts[c].parts[0], division->contacts[c].parts[1]};
    neighbourhood found = {
        .graph = sn_graph_build(job, division->count, NULL, 0, edges, division->contact_count)};
    found.borders = SN_NEW(job, border, sn_graph_slot_count(&found.graph));
    for (size_t i = 0; i < 2 * (size_t)division->contact_count; i++) {
        const sn_contact *contact = &division->contacts[i / 2];
        border *sum = &found.borders[sn_graph_slot(&found.graph, contact->parts[i % 2],
                                                   contact->parts[1 - i % 2])];
        float length = sn_max(contact->length, 1e-9f);
        sum->moment = vec3_add_scaled(sum->moment, contact->point, length);
        sum->length += length;
        sum->is_shared |= contact->is_shared;
    }
    return found;
}

/* From centre to centre, and dearer through a border that is short for the part that it enters: a
   hand that rests on the hip still hangs from its arm. */
static float *step_costs(sn_job *job, const neighbourhood *near, const sn_component *parts) {
    const sn_graph *graph = &near->graph;
    float *longest = SN_NEW(job, float, graph->vertex_count);
    float *costs = SN_NEW(job, float, sn_graph_slot_count(graph));
    for (uint32_t p = 0; p < graph->vertex_count; p++)
        for (uint32_t slot = graph->first[p]; slot < graph->first[p + 1]; slot++)
            longest[p] = sn_max(longest[p], near->borders[slot].length);
    for (uint32_t p = 0; p < graph->vertex_count; p++)
        for (uint32_t slot = graph->first[p]; slot < graph->first[p + 1]; slot++) {
            uint32_t next = graph->neighbours[slot];
            const border *between = &near->borders[slot];
            vec3 centroid = vec3_scale(between->moment, 1 / between->length);
            costs[slot] = (vec3_distance(parts[p].centre, centroid) +
                           vec3_distance(centroid, parts[next].centre)) *
                          sn_square(sn_min(longest[p], longest[next]) / between->length);
        }
    return costs;
}

/* The part that is large and near the middle of the body. */
static uint32_t choose_root(const sn_division *division, const sn_component *parts) {
    vec3 middle = {0, 0, 0};
    float total = 0, best = -1;
    for (uint32_t p = 0; p < division->count; p++) {
        total += division->areas[p];
        middle = vec3_lerp(middle, parts[p].centre, division->areas[p] / sn_max(total, FLT_MIN));
    }
    uint32_t root = 0;
    for (uint32_t p = 0; p < division->count; p++) {
        float size = sqrtf(division->areas[p]);
        float fitness = size / (vec3_distance(parts[p].centre, middle) + 0.05f * sqrtf(total));
        if (fitness > best) {
            best = fitness;
            root = p;
        }
    }
    return root;
}

/* An arm meets both the shoulder and the chest behind it; its boundary is the two together. A loose
   part may touch the next in one spot of its skin, so there the nearest point of its axis counts.
 */
static vec3 joint_centroid(const neighbourhood *near, const uint32_t *parents,
                           const sn_component *own) {
    uint32_t part = own->part;
    border sum = near->borders[sn_graph_slot(&near->graph, part, parents[part])];
    uint32_t above = parents[parents[part]];
    uint32_t slot = above == SN_NONE ? SN_NONE : sn_graph_slot(&near->graph, part, above);
    if (slot != SN_NONE) {
        sum.moment = vec3_add(sum.moment, near->borders[slot].moment);
        sum.length += near->borders[slot].length;
    }
    vec3 centroid = vec3_scale(sum.moment, 1 / sum.length);
    if (sum.is_shared)
        return centroid;
    vec3 offset = vec3_sub(centroid, own->centre);
    vec3 axis = own->box.axes[sn_oriented_box_nearest_axis(&own->box, offset, 0)];
    return vec3_add_scaled(own->centre, axis, vec3_dot(offset, axis));
}

sn_component *sn_build_components(sn_job *job, const sn_surface *surface,
                                  const sn_division *division) {
    sn_component *parts = SN_NEW(job, sn_component, division->count);
    uint32_t *marks = SN_NEW(job, uint32_t, surface->vertex_count);
    for (uint32_t p = 0; p < division->count; p++) {
        sn_progress(job, "principal axes", (float)p / (float)division->count);
        parts[p] = measure_part(job, surface, division, p, marks);
    }
    neighbourhood near = find_neighbours(job, division);
    sn_paths paths = sn_paths_create(job, &near.graph, step_costs(job, &near, parts));
    uint32_t root = choose_root(division, parts);
    sn_paths_add_source(&paths, root, 0, 0);
    sn_paths_search(&paths, INFINITY, NULL);
    if (paths.reached_count < division->count)
        sn_fail(job, SINEW_ERROR_DATA, "its parts do not hang together");

    sn_groups children = sn_group_by(job, paths.previous, division->count, division->count);
    sn_component *components = SN_NEW(job, sn_component, division->count);
    components[0] = parts[root];
    components[0].parent = -1;
    for (int c = 0, count = 1; c < count; c++) {
        const uint32_t *first = &children.first[components[c].part];
        components[c].first_child = count;
        components[c].child_count = (int)(first[1] - first[0]);
        for (uint32_t i = first[0]; i < first[1]; i++, count++) {
            components[count] = parts[children.items[i]];
            components[count].parent = c;
            components[count].joint = joint_centroid(&near, paths.previous, &components[count]);
        }
    }
    return components;
}
