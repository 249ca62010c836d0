#include "render/bones.h"

#include "model/joint_names.h"
#include "render/color.h"

enum { LEFT = 0x1f7bf0, RIGHT = 0xf0432e, MIDDLE = 0xffbe1a, IDLE = 0x8a909c };
enum { BALL_RINGS = 6, BALL_SIDES = 10, BONE_SIDES = 4 };

/* Radii: as a share of the bone's length, and their bounds as shares of the picture's size. */
#define GIRTH 0.11f
#define THINNEST 0.0024f
#define THICKEST 0.0135f

static int named_side(const sn_node *joint) {
    return sn_read_joint_name(joint->role ? joint->role : joint->name).side;
}

/* Without sides in the names, they are told by the place: left is +X. */
static void choose_colors(const sinew_skeleton *skeleton, const affine *world,
                          sn_bone_look *looks) {
    const float middle_width = 0.02f; /* to either side, as a share of the skeleton's size */
    bool named = false;
    box3 box = box3_empty();
    for (int j = 0; j < skeleton->joint_count; j++) {
        named = named || named_side(&skeleton->joints[j]) >= 0;
        box = box3_include(box, world[j].origin);
    }
    for (int j = 0; j < skeleton->joint_count; j++) {
        float aside = world[j].origin.x - box3_centre(box).x;
        int side = named_side(&skeleton->joints[j]);
        if (!named && fabsf(aside) > middle_width * box3_longest_side(box))
            side = aside > 0 ? SN_LEFT : SN_RIGHT;
        looks[j].color = sn_color(looks[j].idle      ? IDLE
                                  : side == SN_LEFT  ? LEFT
                                  : side == SN_RIGHT ? RIGHT
                                                     : MIDDLE);
    }
}

/* Whether a stored tail leads elsewhere than to the child, as a head's does beside an ear. */
static bool has_own_way(const sn_node *joint, const sn_node *child) {
    return joint->has_tail && vec3_angle(joint->tail, child->rest.translation) > sn_radians(20);
}

/* A guessed tail runs through the middle of the joint's vertices, and half as far again. */
static void choose_bones(sn_job *job, const sinew_skeleton *skeleton, const affine *world,
                         const sn_figure *figure, sn_weights weights, sn_bone_look *looks) {
    const float overshoot = 1.5f;
    vec3 *pulls = SN_NEW(job, vec3, skeleton->joint_count);
    float *totals = SN_NEW(job, float, skeleton->joint_count);
    for (size_t slot = 0; slot < (size_t)figure->vertex_count * weights.influences; slot++) {
        int j = weights.joints[slot];
        vec3 offset = vec3_sub(figure->positions[slot / weights.influences], world[j].origin);
        pulls[j] = vec3_add_scaled(pulls[j], offset, weights.values[slot]);
        totals[j] += weights.values[slot];
    }
    for (int j = 0; j < skeleton->joint_count; j++) {
        const sn_node *joint = &skeleton->joints[j];
        looks[j].idle = weights.influences > 0 ? totals[j] == 0 && !joint->role : !joint->deforms;
        looks[j].has_tail = joint->has_tail || totals[j] > 0;
        looks[j].tail = joint->tail;
        if (!joint->has_tail && totals[j] > 0)
            looks[j].tail = affine_vector(sn_affine_inverse(world[j]),
                                          vec3_scale(pulls[j], overshoot / totals[j]));
        if (joint->parent >= 0 && joint->twist_source < 0 &&
            !has_own_way(&skeleton->joints[joint->parent], joint))
            looks[joint->parent].has_tail = false;
    }
}

const sn_bone_look *sn_bone_looks(sn_job *job, const sinew_skeleton *skeleton,
                                  const sn_figure *figure, sn_weights weights) {
    sn_bone_look *looks = SN_NEW(job, sn_bone_look, skeleton->joint_count);
    sn_mark mark = sn_scratch_mark(job);
    const affine *world = sn_skeleton_rest_world(job, skeleton);
    choose_bones(job, skeleton, world, figure, weights, looks);
    choose_colors(skeleton, world, looks);
    sn_release(job, mark);
    return looks;
}

static uint32_t add_vertex(sn_model *model, vec3 position, vec3 normal, vec3 color) {
    model->positions[model->vertex_count] = position;
    model->normals[model->vertex_count] = normal;
    model->colors[model->vertex_count] = color;
    return model->vertex_count++;
}

static void add_triangle(sn_model *model, uint32_t a, uint32_t b, uint32_t c) {
    uint32_t *corners = &model->triangles[3 * (size_t)model->triangle_count++];
    corners[0] = a, corners[1] = b, corners[2] = c;
}

static void add_ball(sn_model *model, vec3 centre, float radius, vec3 color) {
    for (int ring = 0; ring <= BALL_RINGS; ring++) {
        float down = SN_PI * (float)ring / BALL_RINGS;
        uint32_t here = model->vertex_count, above = here - BALL_SIDES;
        for (uint32_t side = 0; side < BALL_SIDES; side++) {
            float around = 2 * SN_PI * (float)side / BALL_SIDES;
            vec3 normal = {sinf(down) * cosf(around), cosf(down), sinf(down) * sinf(around)};
            add_vertex(model, vec3_add_scaled(centre, normal, radius), normal, color);
            uint32_t next = (side + 1) % BALL_SIDES;
            if (ring > 0) {
                add_triangle(model, above + side, here + side, here + next);
                add_triangle(model, above + side, here + next, above + next);
            }
        }
    }
}

/* An octahedron with its edges along the joint's axes, so that the roll shows. Without normals, its
   faces are shaded flat. */
static void add_bone(sn_model *model, affine joint, vec3 end, float radius, vec3 color) {
    const float widest_at = 0.2f;
    const vec3 flat = {0, 0, 0};
    vec3 along = vec3_direction(joint.origin, end);
    vec3 axis = fabsf(vec3_dot(vec3_unit(joint.x), along)) < 0.9f ? joint.x : joint.z;
    vec3 across = vec3_unit_or(vec3_reject(axis, along), vec3_perpendicular(along));
    vec3 waist = vec3_lerp(joint.origin, end, widest_at);
    uint32_t head = add_vertex(model, joint.origin, flat, color);
    uint32_t tail = add_vertex(model, end, flat, color);
    for (uint32_t side = 0; side < BONE_SIDES; side++) {
        uint32_t here = add_vertex(model, vec3_add_scaled(waist, across, radius), flat, color);
        uint32_t next = tail + 1 + (side + 1) % BONE_SIDES;
        add_triangle(model, head, next, here);
        add_triangle(model, tail, here, next);
        across = vec3_cross(along, across);
    }
}

static float radius_for(const sn_bone_look *look, float length, float size) {
    return sn_clamp(look->idle ? 0 : GIRTH * length, THINNEST * size, THICKEST * size);
}

static sn_model room_for(sn_job *job, size_t joint_count) {
    size_t vertices = joint_count * ((BALL_RINGS + 1) * BALL_SIDES + 2 * (BONE_SIDES + 2));
    size_t triangles = joint_count * (2 * BALL_RINGS * BALL_SIDES + 4 * BONE_SIDES);
    return (sn_model){.positions = SN_NEW(job, vec3, vertices),
                      .normals = SN_NEW(job, vec3, vertices),
                      .colors = SN_NEW(job, vec3, vertices),
                      .triangles = SN_NEW(job, uint32_t, 3 * triangles)};
}

sn_model sn_bones_model(sn_job *job, const sinew_skeleton *skeleton, const sn_bone_look *looks,
                        const affine *world, float size) {
    sn_model model = room_for(job, skeleton->joint_count);
    float *radii = SN_NEW(job, float, skeleton->joint_count); /* of each joint's thickest bone */
    for (int j = skeleton->joint_count - 1; j >= 0; j--) {
        const sn_node *joint = &skeleton->joints[j];
        vec3 at = world[j].origin;
        if (looks[j].has_tail && joint->twist_source < 0) {
            vec3 end = affine_point(world[j], looks[j].tail);
            radii[j] = radius_for(&looks[j], vec3_distance(at, end), size);
            add_bone(&model, world[j], end, radii[j], looks[j].color);
        }
        int parent = joint->parent;
        if (parent >= 0 && joint->twist_source < 0) {
            float radius =
                radius_for(&looks[parent], vec3_distance(world[parent].origin, at), size);
            add_bone(&model, world[parent], at, radius, looks[parent].color);
            radii[parent] = sn_max(radii[parent], radius);
        }
        float ball = joint->twist_source >= 0 ? 0.7f * THICKEST * size
                                              : sn_max(0.7f * radii[j], 1.2f * THINNEST * size);
        add_ball(&model, at, ball, vec3_lerp(looks[j].color, (vec3){1, 1, 1}, 0.25f));
    }
    return model;
}
