/* Connects the components into one curve (sections 4.1 and 4.2.2). */
#include "skeleton/principal_axis/components.h"

#include "geometry/triangle_tree.h"

/* In the least reach of a component's box. */
static const float SAME_POINT = 0.25f;  /* a link point this near to a boundary's centroid is it */
static const float END_INSET = 0.4f;    /* ends keep this far from the skin */
static const float LEAST_RADIUS = 0.5f; /* inner layers may lie nearer, but are not the outside */

typedef struct builder {
    const sn_division *division;
    const sn_component *components;
    const sn_triangle_tree *tree;
    SN_ARRAY(sn_curve_node) nodes;
    int *joint_nodes; /* one a component */

    const sn_component *component; /* the one at hand */
    float thickness;
} builder;

static int add_node(sn_job *job, builder *work, vec3 position, int parent) {
    if (parent >= 0 &&
        vec3_distance(position, work->nodes.items[parent].position) < SAME_POINT * work->thickness)
        return parent;
    float radius = sn_closest_point(work->tree, position, INFINITY, NULL).distance;
    SN_PUSH(job, work->nodes,
            (sn_curve_node){position, sn_max(radius, LEAST_RADIUS * work->thickness), parent});
    return (int)work->nodes.count - 1;
}

static void add_joint(sn_job *job, builder *work, int child, int parent) {
    work->joint_nodes[child] = add_node(job, work, work->components[child].joint, parent);
}

static bool is_own_triangle(const void *user, uint32_t triangle) {
    const builder *work = user;
    return work->division->parts[triangle] == work->component->part;
}

/* The part of an axis through the centre that lies inside: up to the component's outermost skin,
   or where it is open to its box, unless a neighbour's skin comes first. */
static sn_axis_segment inner_segment(const builder *work, int axis) {
    const sn_oriented_box *box = &work->component->box;
    sn_axis_segment segment = {.origin = work->component->centre, .direction = box->axes[axis]};
    for (int end = 0; end < 2; end++) {
        float sign = end ? 1.f : -1.f;
        vec3 outward = vec3_scale(segment.direction, sign);
        float length = box->reach[axis] + vec3_dot(vec3_sub(box->centre, segment.origin), outward);
        float start = 1.01f * length;
        sn_hit hit = sn_cast_ray(work->tree, vec3_add_scaled(segment.origin, outward, start),
                                 vec3_negate(outward), start, &(sn_filter){is_own_triangle, work});
        if (hit.triangle != SN_NONE && !hit.from_behind)
            length = start - hit.distance - END_INSET * work->thickness;
        else if ((hit = sn_cast_ray(work->tree, segment.origin, outward, length, NULL)).from_behind)
            length = hit.distance - END_INSET * work->thickness;
        segment.ends[end] = sign * sn_max(length, 0);
    }
    return segment;
}

static int add_on_axis(sn_job *job, builder *work, const sn_axis_segment *axis, float along,
                       int parent) {
    return add_node(job, work, vec3_add_scaled(axis->origin, axis->direction, along), parent);
}

/* Walks from the link point at `node` toward one end, past the points from `from` on. All of the
   paper's connecting rules come to this: the axis is drawn out to an end unless the last link point
   is nearer to it than to the centre. */
static void link_toward_end(sn_job *job, builder *work, const sn_axis_segment *axis,
                            const sn_axis_point *points, int count, int from, int end, float along,
                            int node) {
    for (int k = from; k >= 0 && k < count; k += end ? 1 : -1) {
        if (points[k].link != along)
            node = add_on_axis(job, work, axis, along = points[k].link, node);
        if (points[k].child >= 0)
            add_joint(job, work, points[k].child, node);
    }
    if (fabsf(axis->ends[end] - along) > fabsf(along))
        add_on_axis(job, work, axis, axis->ends[end], node);
}

static void link_to_axis(sn_job *job, builder *work, int entry) {
    const sn_component *component = work->component;
    sn_axis_segment axis = inner_segment(work, 0);
    sn_axis_point *points = SN_NEW(job, sn_axis_point, component->child_count + 1);
    int count = 0;
    for (int c = component->first_child; count < component->child_count; c++)
        points[count++] = (sn_axis_point){.position = work->components[c].joint, .child = c};
    if (entry >= 0)
        points[count++] = (sn_axis_point){.position = component->joint, .child = -1};
    sn_group_on_axis(job, &axis, points, count);

    int start = 0; /* the parent's boundary; at the root, the one linked nearest to the centre */
    for (int k = 0; k < count; k++)
        if (entry >= 0 ? points[k].child < 0 : fabsf(points[k].link) < fabsf(points[start].link))
            start = k;
    float along = count > 0 ? points[start].link : 0;
    int node = add_on_axis(job, work, &axis, along, entry);
    link_toward_end(job, work, &axis, points, count, start, 1, along, node);
    link_toward_end(job, work, &axis, points, count, start - 1, 0, along, node);
}

/* Hangs the ends of the two minor axes from the component's node that is nearest to its centre. */
static void add_minor_axes(sn_job *job, builder *work, int entry, size_t first_node) {
    vec3 centre = work->component->centre;
    int nearest = entry >= 0 ? entry : 0;
    for (size_t n = first_node; n < work->nodes.count; n++)
        if (vec3_distance(work->nodes.items[n].position, centre) <
            vec3_distance(work->nodes.items[nearest].position, centre))
            nearest = (int)n;
    int hub = add_node(job, work, centre, nearest);
    for (int axis = 1; axis < 3; axis++) {
        sn_axis_segment segment = inner_segment(work, axis);
        for (int end = 0; end < 2; end++)
            add_on_axis(job, work, &segment, segment.ends[end], hub);
    }
}

static void connect(sn_job *job, builder *work, int index, const sn_axis_options *options) {
    const sn_component *component = work->component = &work->components[index];
    const float *reach = component->box.reach;
    work->thickness = sn_min(reach[0], sn_min(reach[1], reach[2]));
    int entry = index == 0 ? -1 : work->joint_nodes[index];
    size_t first_node = work->nodes.count;
    if (options->method == SN_AXIS_PRINCIPAL || work->division->count == 1) {
        link_to_axis(job, work, entry);
    } else {
        bool via_centre = options->method == SN_AXIS_CENTROID || index == 0;
        int hub = via_centre ? add_node(job, work, component->centre, entry) : entry;
        for (int c = 0; c < component->child_count; c++)
            add_joint(job, work, component->first_child + c, hub);
    }
    if (options->minor_axes)
        add_minor_axes(job, work, entry, first_node);
}

sn_curve sn_principal_axis_curve(sn_job *job, const sn_surface *surface, const uint32_t *labels,
                                 const sn_axis_options *options) {
    sn_mark mark = sn_scratch_mark(job);
    sn_division division = sn_divide_surface(job, surface, labels, false);
    sn_component *components = sn_build_components(job, surface, &division);
    sn_refine_components(components, (int)division.count, options);
    builder work = {.division = &division,
                    .components = components,
                    .tree = sn_triangle_tree_build(job, surface->positions, surface->triangles,
                                                   surface->triangle_count),
                    .joint_nodes = SN_NEW(job, int, division.count)};
    for (int c = 0; c < (int)division.count; c++)
        connect(job, &work, c, options);
    sn_progress(job, "principal axes", 1);
    SN_RELEASE_KEEPING(job, mark, work.nodes.items);
    return (sn_curve){(int)work.nodes.count, work.nodes.items};
}
