/* Curves for limbs that a shape does not show, as in a robe or a statue. They are drawn for a body
   that stands along +Y, and are then treated as any curve skeleton is. */
#include "skeleton/recognition.h"

enum { PELVIS, CHEST, HEAD, FIRST_LIMB, LIMB_POINTS = 3, POINTS = FIRST_LIMB + 4 * LIMB_POINTS };

/* In the box, from -1 to 1 along each axis. Limbs are the left rear and the left front one. */
typedef struct stick_figure {
    vec3 trunk[FIRST_LIMB], limbs[2][LIMB_POINTS];
    const char *joints[2][LIMB_POINTS];
} stick_figure;

static const stick_figure FIGURES[SN_PLAN_COUNT] = {
    {{{0, 0.08f, 0}, {0, 0.5f, 0}, {0, 0.97f, 0}},
     {{{0.35f, -0.05f, 0}, {0.35f, -0.45f, 0}, {0.35f, -0.97f, 0}},
      {{0.7f, 0.58f, 0}, {0.8f, 0.25f, 0}, {0.85f, -0.12f, 0}}},
     {{"UpperLeg", "LowerLeg", "Foot"}, {"UpperArm", "LowerArm", "Hand"}}},
    {{{0, 0.2f, -0.5f}, {0, 0.2f, 0.4f}, {0, 0.5f, 0.95f}},
     {{{0.5f, 0, -0.55f}, {0.5f, -0.45f, -0.55f}, {0.5f, -0.97f, -0.55f}},
      {{0.5f, 0, 0.4f}, {0.5f, -0.45f, 0.4f}, {0.5f, -0.97f, 0.4f}}},
     {{"HindUpperLeg", "HindLowerLeg", "HindFoot"},
      {"FrontUpperLeg", "FrontLowerLeg", "FrontFoot"}}},
};

static vec3 point_in(const sn_shape *shape, box3 box, vec3 place, const char *joint) {
    const vec3 *marker = sn_shape_marker(shape, joint);
    return marker ? *marker
                  : vec3_add_scaled(box3_centre(box), vec3_mul(place, box3_size(box)), 0.5f);
}

static sn_curve stick_curve(sn_job *job, const sn_shape *shape, const stick_figure *figure) {
    box3 box = shape->box;
    sn_curve curve = {POINTS, SN_NEW(job, sn_curve_node, POINTS)};
    for (int n = 0; n < FIRST_LIMB; n++)
        curve.nodes[n] =
            (sn_curve_node){point_in(shape, box, figure->trunk[n],
                                     (const char *[]){"hips", "upperChest", "head"}[n]),
                            0, n - 1};
    for (int n = FIRST_LIMB; n < POINTS; n++) {
        int limb = (n - FIRST_LIMB) / LIMB_POINTS, point = (n - FIRST_LIMB) % LIMB_POINTS;
        vec3 place = figure->limbs[limb / 2][point];
        place.x *= limb % 2 ? -1.f : 1.f;
        const char *joint =
            sn_format(job, "%s%s", limb % 2 ? "right" : "left", figure->joints[limb / 2][point]);
        curve.nodes[n] = (sn_curve_node){point_in(shape, box, place, joint), 0,
                                         point > 0  ? n - 1
                                         : limb / 2 ? CHEST
                                                    : PELVIS};
    }
    return curve;
}

static int thickest_at_height(const sn_medial *medial, float height) {
    int thickest = -1;
    for (int n = 0; n < medial->count; n++)
        if (fabsf(medial->nodes[n].position.y - height) < 2 * medial->spacing &&
            (thickest < 0 || medial->nodes[n].radius > medial->nodes[thickest].radius))
            thickest = n;
    return thickest;
}

sn_curve sn_stand_in_legs(sn_job *job, const sn_shape *shape, const sn_medial *medial) {
    const float crotch = 0.46f, chest = 0.7f, tallest = 0.6f; /* of the height; of the size */
    float floor = shape->box.low.y, height = box3_size(shape->box).y;
    int top = thickest_at_height(medial, floor + chest * height),
        fork = thickest_at_height(medial, floor + crotch * height);
    if (top < 0 || fork < 0 || height < tallest)
        return (sn_curve){0};
    vec3 pelvis = medial->nodes[fork].position,
         under = {pelvis.x, floor + 0.12f * height, pelvis.z};
    if (sn_solid_radius(&shape->solid, under) < 0.3f * medial->nodes[fork].radius)
        return (sn_curve){0};

    sn_curve whole = {medial->count, SN_NEW(job, sn_curve_node, medial->count)};
    for (int n = 0; n < medial->count; n++)
        whole.nodes[n] = (sn_curve_node){medial->nodes[n].position, medial->nodes[n].radius,
                                         medial->nodes[n].parent};
    whole = sn_curve_rerooted(job, &whole, top);
    fork = sn_curve_nearest(&whole, pelvis);
    bool *keep = SN_NEW(job, bool, whole.count);
    for (int n = 0; n < whole.count; n++)
        keep[n] = n == 0 || (keep[whole.nodes[n].parent] && whole.nodes[n].parent != fork);
    sn_curve curve = sn_curve_keeping(job, &whole, keep);
    fork = sn_curve_nearest(&curve, pelvis);

    curve.nodes = sn_resize(job, curve.nodes, (size_t)curve.count + 4, sizeof *curve.nodes);
    box3 box = shape->box;
    vec3 aside = vec3_scale(vec3_axis(box3_size(box).z > 1.2f * box3_size(box).x ? 2 : 0),
                            0.5f * curve.nodes[fork].radius);
    for (int side = -1; side <= 1; side += 2) {
        vec3 thigh = vec3_add_scaled(pelvis, aside, (float)side);
        curve.nodes[curve.count++] =
            (sn_curve_node){{thigh.x, thigh.y - 0.03f * height, thigh.z}, 0, fork};
        curve.nodes[curve.count] =
            (sn_curve_node){{thigh.x, floor + 0.02f * height, thigh.z}, 0, curve.count - 1};
        curve.count++;
    }
    return curve;
}

sn_reading sn_stand_in_reading(sn_job *job, const sn_shape *shape, sn_plan plan) {
    sn_curve curve = stick_curve(job, shape, &FIGURES[plan]);
    sn_medial built = sn_medial_as_drawn(job, &curve, &shape->solid);
    const sn_medial *medial = SN_CLONE(job, sn_medial, &built, 1);

    /* Resampling keeps the order, so the ends come as head, rear pair, front pair. */
    int ends[5] = {0}, count = 0;
    for (int n = 1; n < medial->count && count < 5; n++)
        if (medial->nodes[n].child_count == 0)
            ends[count++] = n;
    int chest = sn_medial_meeting(medial, ends[0], ends[3], ends[4]);
    sn_limb *limbs = SN_NEW(job, sn_limb, 5);
    for (int i = 0; i < 5; i++) {
        limbs[i] = sn_limb_measure(job, medial, i == 1 || i == 2 ? 0 : chest, ends[i]);
        if (i > 0)
            sn_limb_leave_at(&limbs[i], 0.25f * limbs[i].path.length);
    }
    return (sn_reading){
        {&limbs[1], &limbs[2]}, {&limbs[3], &limbs[4]}, &limbs[0], .cost = FLT_MAX / 2};
}
