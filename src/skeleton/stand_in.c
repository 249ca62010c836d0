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

/* Of a person's height. */
static const float CROTCH = 0.46f, CHEST_HEIGHT = 0.7f, ANKLE_RADIUS = 0.025f,
                   THIGH_RADIUS = 0.045f, PELVIS_RADIUS = 0.07f;
static const float LEG_VOLUME = 0.15f; /* of the body's */

static int thickest_at_height(const sn_medial *medial, float height) {
    int thickest = -1;
    for (int n = 0; n < medial->count; n++)
        if (fabsf(medial->nodes[n].position.y - height) < 2 * medial->spacing &&
            (thickest < 0 || medial->nodes[n].radius > medial->nodes[thickest].radius))
            thickest = n;
    return thickest;
}

/* Whether there is solid all round at the point's height. A gown is hollow near its open hem. */
static bool is_walled_in(const sn_solid *solid, vec3 point, float reach) {
    enum { DIRECTIONS = 12 };
    int steps = (int)(2 * reach / solid->grid.step);
    for (int d = 0; d < DIRECTIONS; d++) {
        float angle = 2 * SN_PI * (float)d / DIRECTIONS;
        vec3 stride = vec3_scale((vec3){cosf(angle), 0, sinf(angle)}, solid->grid.step / 2);
        int step = 0;
        while (step < steps &&
               !sn_solid_voxel_at(solid, vec3_add_scaled(point, stride, (float)step)))
            step++;
        if (step == steps)
            return false;
    }
    return true;
}

static sn_curve with_legs(sn_job *job, const sn_shape *shape, const sn_medial *medial) {
    const float tallest = 0.6f; /* of the size */
    float floor = shape->box.low.y, height = box3_size(shape->box).y;
    int top = thickest_at_height(medial, floor + CHEST_HEIGHT * height),
        fork = thickest_at_height(medial, floor + CROTCH * height);
    if (top < 0 || fork < 0 || height < tallest)
        return (sn_curve){0};
    vec3 pelvis = medial->nodes[fork].position,
         under = {pelvis.x, floor + 0.12f * height, pelvis.z};
    if (sn_solid_radius(&shape->solid, under) < 0.3f * medial->nodes[fork].radius &&
        !is_walled_in(&shape->solid, under, height / 2))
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
                            sn_min(0.5f * curve.nodes[fork].radius, 0.06f * height));
    for (int side = -1; side <= 1; side += 2) {
        vec3 thigh = vec3_add_scaled(pelvis, aside, (float)side);
        curve.nodes[curve.count++] =
            (sn_curve_node){{thigh.x, thigh.y - 0.03f * height, thigh.z}, 0, fork};
        curve.nodes[curve.count] =
            (sn_curve_node){{thigh.x, floor + 0.005f * height, thigh.z}, 0, curve.count - 1};
        curve.count++;
    }
    return curve;
}

const sn_medial *sn_stand_in_legs(sn_job *job, const sn_shape *shape, const sn_medial *medial) {
    sn_curve curve = with_legs(job, shape, medial);
    if (curve.count == 0)
        return NULL;
    sn_medial legged = sn_medial_as_drawn(job, &curve, &shape->solid);
    legged.has_drawn_legs = true;
    /* Resampling keeps the order, so the legs come last. They are a person's, however wide the
     * gown. */
    float height = box3_size(shape->box).y;
    for (int n = legged.count - 1, ends = 0; n > 0; n--) {
        sn_medial_node *node = &legged.nodes[n];
        ends += node->child_count == 0;
        if (ends > 2 || node->child_count > 1)
            break;
        float level = (node->position.y - shape->box.low.y) / (CROTCH * height);
        node->radius = node->girth = node->width =
            height * sn_lerp(ANKLE_RADIUS, THIGH_RADIUS, level);
        node->below = LEG_VOLUME * level;
    }
    sn_medial_node *fork = &legged.nodes[sn_medial_nearest(
        &legged, curve.nodes[curve.nodes[curve.count - 2].parent].position)];
    fork->radius = sn_min(fork->radius, PELVIS_RADIUS * height);
    return SN_CLONE(job, sn_medial, &legged, 1);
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
