#include "scenes/mannequin.h"

const test_joint mannequin_joints[] = {{"hips", -1, {0, 0.95f, 0}},
                                       {"spine", 0, {0, 1.1f, 0}},
                                       {"chest", 1, {0, 1.28f, 0}},
                                       {"neck", 2, {0, 1.5f, 0}},
                                       {"head", 3, {0, 1.6f, 0}},
                                       {"leftUpperArm", 2, {0.16f, 1.4f, 0}},
                                       {"leftLowerArm", 5, {0.45f, 1.4f, -0.02f}},
                                       {"leftHand", 6, {0.72f, 1.4f, 0}},
                                       {"rightUpperArm", 2, {-0.16f, 1.4f, 0}},
                                       {"rightLowerArm", 8, {-0.45f, 1.4f, -0.02f}},
                                       {"rightHand", 9, {-0.72f, 1.4f, 0}},
                                       {"leftUpperLeg", 0, {0.11f, 0.88f, 0}},
                                       {"leftLowerLeg", 11, {0.11f, 0.5f, 0.02f}},
                                       {"leftFoot", 12, {0.11f, 0.08f, 0}},
                                       {"rightUpperLeg", 0, {-0.11f, 0.88f, 0}},
                                       {"rightLowerLeg", 14, {-0.11f, 0.5f, 0.02f}},
                                       {"rightFoot", 15, {-0.11f, 0.08f, 0}},
                                       {0}};

sinew_skeleton skeleton_from_joints(sn_job *job, const test_joint *joints) {
    SN_ARRAY(sn_node) nodes = {0};
    for (const test_joint *joint = joints; joint->name; joint++) {
        sn_node node = sn_node_named(joint->name, joint->parent);
        node.deforms = true;
        node.rest.translation =
            joint->parent < 0 ? joint->place : vec3_sub(joint->place, joints[joint->parent].place);
        SN_PUSH(job, nodes, node);
    }
    return (sinew_skeleton){(int)nodes.count, nodes.items};
}

void shape_add_mannequin(sn_job *job, test_shape *shape, float spacing) {
    SN_ARRAY(test_limb) limbs = {0};
    SN_PUSH(job, limbs, (test_limb){{0, 0.97f, 0}, {0, 1.36f, 0}, 0.14f});
    SN_PUSH(job, limbs, (test_limb){{0, 1.4f, 0}, {0, 1.6f, 0}, 0.055f});
    SN_PUSH(job, limbs, (test_limb){{0, 1.68f, 0.01f}, {0, 1.7f, 0.01f}, 0.1f});
    for (int side = -1; side <= 1; side += 2) {
        float x = (float)side;
        SN_PUSH(job, limbs, (test_limb){{0.1f * x, 1.4f, 0}, {0.45f * x, 1.4f, -0.02f}, 0.055f});
        SN_PUSH(job, limbs, (test_limb){{0.45f * x, 1.4f, -0.02f}, {0.85f * x, 1.4f, 0}, 0.05f});
        SN_PUSH(job, limbs, (test_limb){{0.11f * x, 0.9f, 0}, {0.11f * x, 0.5f, 0.02f}, 0.07f});
        SN_PUSH(job, limbs, (test_limb){{0.11f * x, 0.5f, 0.02f}, {0.11f * x, 0.08f, 0}, 0.07f});
        SN_PUSH(job, limbs, (test_limb){{0.11f * x, 0.06f, 0}, {0.11f * x, 0.06f, 0.18f}, 0.055f});
    }
    shape_add_limbs(job, shape, limbs.items, (int)limbs.count, spacing);
}

static void destroy(void *character) { sinew_character_destroy(character); }

weight_table table_of(sn_job *job, sinew_character *bound) {
    sn_defer(job, destroy, bound);
    sn_figure figure = sn_figure_build(job, bound, NULL);
    sn_weights weights = sn_figure_weights(job, bound, &figure);
    size_t columns = (size_t)bound->skeleton.joint_count;
    float *values = SN_NEW(job, float, columns *figure.vertex_count);
    for (size_t slot = 0; slot < (size_t)figure.vertex_count * weights.influences; slot++)
        values[slot / weights.influences * columns + weights.joints[slot]] += weights.values[slot];
    return (weight_table){bound,        &bound->skeleton, figure.vertex_count,
                          (int)columns, figure.positions, values};
}

weight_table bind_shape(sn_job *job, const test_shape *shape, const sinew_skeleton *skeleton,
                        const sinew_bind_options *options) {
    sinew_character *bound;
    sinew_error error;
    if (sinew_bind(NULL, shape_character(job, shape), skeleton, options, &bound, &error))
        sn_fail(job, error.code, "%s", error.message);
    return table_of(job, bound);
}

float table_weight(const weight_table *table, uint32_t vertex, const char *joint) {
    int column = sinew_skeleton_find_joint(table->skeleton, joint);
    return column < 0 ? NAN : table->values[(size_t)vertex * table->joint_count + column];
}

uint32_t table_nearest(const weight_table *table, vec3 place, uint32_t begin, uint32_t end) {
    uint32_t nearest = begin;
    for (uint32_t v = begin; v < end; v++)
        if (vec3_distance_squared(table->positions[v], place) <
            vec3_distance_squared(table->positions[nearest], place))
            nearest = v;
    return nearest;
}

float table_weight_at(const weight_table *table, vec3 place, const char *joint) {
    return table_weight(table, table_nearest(table, place, 0, table->vertex_count), joint);
}

float table_largest(const weight_table *table, const char *joint) {
    float largest = 0;
    for (uint32_t v = 0; v < table->vertex_count; v++)
        largest = sn_max(largest, table_weight(table, v, joint));
    return largest;
}

float table_difference(const weight_table *a, uint32_t of_a, const weight_table *b, uint32_t of_b) {
    float sum = 0;
    for (int j = 0; j < a->joint_count; j++)
        sum += fabsf(a->values[(size_t)of_a * a->joint_count + j] -
                     b->values[(size_t)of_b * b->joint_count + j]);
    return sum;
}
