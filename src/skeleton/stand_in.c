/* When a plan is demanded of a shape that shows no limbs, such as a robed statue, a stick figure is
   stood up in its box, drawn to the markers, and then treated as any curve skeleton is. */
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
    box3 box = box3_around(shape->surface->positions, shape->surface->vertex_count);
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

sn_reading sn_stand_in_reading(sn_job *job, const sn_shape *shape, sn_plan plan) {
    sn_curve curve = stick_curve(job, shape, &FIGURES[plan]);
    sn_medial built = sn_medial_build(job, &curve, &shape->solid);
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
