#include "skeleton/principal_axis/components.h"

static const float DEFAULT_LARGEST_TURN = 10 * SN_PI / 180;
/* The one boundary of a foot lies above it, which must not make its height its principal axis. */
static const float LEAST_PROMOTED_REACH = 0.5f;

/* A part that is not this much longer than wide has its principal axis by chance. */
static const float LEAST_ELONGATION = 1.4f;

static void promote(sn_oriented_box *box, int axis) {
    vec3 principal = box->axes[axis];
    box->axes[axis] = box->axes[0];
    box->axes[0] = principal;
}

static void turn_toward(sn_component *component, vec3 joint, float share, float largest) {
    vec3 direction = vec3_direction(component->centre, joint);
    sn_oriented_box_turn(&component->box,
                         sn_oriented_box_nearest_axis(&component->box, direction, 0), direction,
                         share, largest);
}

static float bulk(const sn_component *component) {
    const float *reach = component->box.reach;
    return reach[0] * reach[1] * reach[2];
}

/* From the boundary with the parent, or at the root with the bulkiest child, to the mean of the
   others. The component must have a boundary. */
static vec3 way_through(const sn_component *component, const sn_component *children) {
    const sn_component *entry = component->parent >= 0 ? component : children;
    for (int c = 0; entry != component && c < component->child_count; c++)
        entry = bulk(&children[c]) > bulk(entry) ? &children[c] : entry;
    vec3 onward = component->centre;
    float count = 0;
    for (int c = 0; c < component->child_count; c++)
        if (&children[c] != entry)
            onward = vec3_lerp(onward, children[c].joint, 1 / ++count);
    return vec3_sub(onward, entry->joint);
}

/* Section 5.1. Beyond the paper, a part between two boundaries takes the axis that leads through
   it, and so does a squat one, such as a pelvis, so that neither lies across the body. */
static void refine_locally(sn_component *components, int index, float largest) {
    sn_component *component = &components[index];
    const sn_component *children = &components[component->first_child];
    sn_oriented_box *box = &component->box;
    bool has_parent = component->parent >= 0;
    int count = component->child_count + has_parent;
    if (count == 0)
        return;
    float share = 1 / (float)(count + has_parent);
    if (has_parent)
        turn_toward(component, component->joint, 2 * share, largest);
    for (int c = 0; c < component->child_count; c++)
        turn_toward(component, children[c].joint, share, largest);

    vec3 way = way_through(component, children);
    int axis = sn_oriented_box_nearest_axis(box, way, 0);
    bool is_squat = box->reach[0] < LEAST_ELONGATION * sn_max(box->reach[1], box->reach[2]);
    if (is_squat && count > 1)
        sn_oriented_box_turn(box, axis, way, 1, SN_PI);
    if (count == 1 ? box->reach[axis] >= LEAST_PROMOTED_REACH * box->reach[0]
                   : count == 2 || is_squat)
        promote(box, axis);
}

/* Section 5.2: the principal axis first, then a roll about it for the nearest pair of the others.
 */
static void follow_parent(sn_oriented_box *box, const sn_oriented_box *parent, float largest) {
    int matched = sn_oriented_box_nearest_axis(parent, box->axes[0], 0);
    sn_oriented_box_turn(box, 0, parent->axes[matched], 1, largest);
    vec3 direction = vec3_reject(parent->axes[(matched + 1) % 3], box->axes[0]);
    sn_oriented_box_turn(box, sn_oriented_box_nearest_axis(box, direction, 1), direction, 1,
                         largest);
}

void sn_refine_components(sn_component *components, int count, const sn_axis_options *options) {
    float largest = options->largest_turn > 0 ? options->largest_turn : DEFAULT_LARGEST_TURN;
    sn_axis_refinement refinement = options->refinement;
    for (int c = 0; c < count; c++) {
        sn_component *component = &components[c];
        if (refinement == SN_REFINE_BOTH || refinement == SN_REFINE_LOCAL)
            refine_locally(components, c, largest);
        if ((refinement == SN_REFINE_BOTH || refinement == SN_REFINE_HIERARCHICAL) && c > 0)
            follow_parent(&component->box, &components[component->parent].box, largest);
        sn_oriented_box_fit(&component->box, component->points, component->point_count);
    }
}
