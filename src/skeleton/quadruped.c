#include "skeleton/quadruped.h"

#include "skeleton/chain.h"

enum { HIND, FORE, LEG_JOINTS = 4, TRUNK_JOINTS = 4 };

static const char *const TRUNK_PARTS[TRUNK_JOINTS] = {"Hips", "Spine", "Chest", "UpperChest"};
static const char *const LEG_PARTS[2][LEG_JOINTS] = {
    {"HindUpperLeg", "HindLowerLeg", "HindFoot", "HindToes"},
    {"FrontUpperLeg", "FrontLowerLeg", "FrontFoot", "FrontToes"}};

typedef struct leg {
    vec3 top; /* level with the spine, above the leg */
    vec3 points[LEG_JOINTS + 1];
} leg;

typedef struct animal {
    const sn_shape *shape;
    const sn_reading *reading;
    sn_path spine;  /* from the pelvis to the end of the head */
    leg legs[2][2]; /* hind and fore; left and right */
    sn_sketch sketch;
} animal;

static leg fit_leg(sn_job *job, const animal *beast, const sn_limb *limb, int pair) {
    const sn_path *path = &limb->path;
    const sn_medial_node *base = sn_path_node(path, 0);
    vec3 up = beast->sketch.up, left = vec3_cross(up, beast->sketch.front);
    /* The curve swerves to the middle of the trunk, but the bones stay under the flank. */
    vec3 under = sn_path_point(path, 0.8f * limb->exit);
    vec3 top = vec3_add_scaled(
        under, up, vec3_dot(vec3_sub(base->position, under), up) + 0.15f * base->radius);
    float aside = vec3_dot(vec3_sub(limb->start, base->position), left);
    top = vec3_add_scaled(top, left, 0.8f * aside - vec3_dot(vec3_sub(top, base->position), left));
    while (sn_solid_radius(&beast->shape->solid, top) < 0.3f * base->radius &&
           vec3_distance(top, base->position) > 0.1f * base->radius)
        top = vec3_lerp(top, base->position, 0.2f);

    float corner = sn_max(sn_foot_corner(path, 0), limb->exit + 0.75f * limb->length);
    sn_chain chain =
        sn_chain_along(job, path, pair == HIND ? 0 : 0.2f * limb->exit, corner, LEG_JOINTS - 1);
    leg fitted = {.top = top};
    for (int j = 0; j < LEG_JOINTS; j++)
        fitted.points[j] = chain.points[j];
    fitted.points[0] = pair == HIND ? top : vec3_lerp(top, chain.points[1], 0.4f);
    fitted.points[LEG_JOINTS] = limb->end;
    return fitted;
}

static void mirror_legs(const sn_mirror *mirror, const sn_solid *solid, leg pair[2]) {
    for (int j = 1; j < LEG_JOINTS; j++)
        if (mirror->match < 0.97f &&
            !sn_solid_voxel_at(solid, sn_mirror_point(mirror, pair[SN_LEFT].points[j])))
            return;
    pair[SN_RIGHT].top = sn_mirror_point(mirror, pair[SN_LEFT].top);
    for (int j = 0; j <= LEG_JOINTS; j++)
        pair[SN_RIGHT].points[j] = sn_mirror_point(mirror, pair[SN_LEFT].points[j]);
}

static void fit_legs(sn_job *job, animal *beast) {
    vec3 left = vec3_cross(beast->sketch.up, beast->sketch.front);
    for (int pair = HIND; pair <= FORE; pair++) {
        const sn_limb *const *limbs = pair == HIND ? beast->reading->rear : beast->reading->front;
        int first = vec3_dot(vec3_sub(limbs[0]->start, limbs[1]->start), left) < 0;
        for (int side = 0; side < 2; side++)
            beast->legs[pair][side] = fit_leg(job, beast, limbs[side ^ first], pair);
        if (beast->sketch.mirror)
            mirror_legs(beast->sketch.mirror, &beast->shape->solid, beast->legs[pair]);
    }
}

static int add_central(sn_job *job, animal *beast, const char *part, int number, vec3 position,
                       vec3 tail) {
    const sn_mirror *mirror = beast->sketch.mirror;
    vec3 left = vec3_cross(beast->sketch.up, beast->sketch.front);
    return sn_sketch_add(
        job, &beast->sketch,
        (sn_sketch_joint){.position = mirror ? sn_mirror_onto(mirror, position) : position,
                          .tail = mirror ? sn_mirror_onto(mirror, tail) : tail,
                          .bend = vec3_cross(left, vec3_sub(tail, position)),
                          .parent = (int)beast->sketch.joints.count - 1,
                          .humanoid = -1,
                          .part = part,
                          .side = SN_MIDDLE,
                          .number = number});
}

/* A neck may be as thick as the head, so this is the last thick place before the snout tapers. */
static float find_skull(const sn_limb *head) {
    const float taper = 0.4f;
    const sn_path *path = &head->path;
    float best = head->bulb, highest = -FLT_MAX;
    for (int i = sn_path_index(path, head->bulb); i < path->count; i++) {
        float radius = sn_path_node(path, i)->radius;
        if (radius > 0.45f * head->bulb_radius && radius + taper * path->places[i] > highest) {
            highest = radius + taper * path->places[i];
            best = path->places[i];
        }
    }
    return best;
}

/* Returns the head's joint. */
static int add_spine(sn_job *job, animal *beast) {
    const sn_path *spine = &beast->spine;
    const sn_limb *head = beast->reading->head;
    vec3 up = beast->sketch.up;
    vec3 hips = vec3_lerp(beast->legs[HIND][0].top, beast->legs[HIND][1].top, 0.5f);
    float withers = spine->length - head->path.length;
    float bulb = find_skull(head), radius = sn_path_measure(&head->path, SN_RADIUS, bulb);
    float skull = withers + sn_max(bulb - 0.4f * radius, 0.6f * bulb);
    float neck =
        withers + sn_min(0.6f * sn_path_node(&head->path, 0)->radius, (skull - withers) / 2);
    sn_chain necks = sn_chain_along(job, spine, neck, skull, 0);

    vec3 points[TRUNK_JOINTS + 1] = {hips};
    for (int j = 1; j < TRUNK_JOINTS; j++) {
        float place = sn_path_place(spine, vec3_lerp(hips, sn_path_point(spine, withers),
                                                     (float)j / (TRUNK_JOINTS - 0.7f)));
        /* The spine runs under the back, above the middle of the belly. */
        points[j] = vec3_add_scaled(sn_path_point(spine, place), up,
                                    0.2f * sn_path_measure(spine, SN_RADIUS, place));
        if (place <= 0)
            points[j] = vec3_lerp(hips, necks.points[0], (float)j / TRUNK_JOINTS);
    }
    points[TRUNK_JOINTS] = necks.points[0];
    for (int j = 0; j < TRUNK_JOINTS; j++)
        add_central(job, beast, TRUNK_PARTS[j], 0, points[j], points[j + 1]);
    for (int j = 0; j + 1 < necks.count; j++)
        add_central(job, beast, "Neck", j == 0 ? 0 : j + 1, necks.points[j], necks.points[j + 1]);

    vec3 centre = sn_path_point(&head->path, bulb);
    vec3 snout =
        vec3_add_scaled(centre, beast->sketch.front,
                        sn_solid_exit(&beast->shape->solid, centre, beast->sketch.front, 0.5f));
    return add_central(job, beast, "Head", 0, necks.points[necks.count - 1], snout);
}

static void add_leg(sn_job *job, animal *beast, int pair, int side) {
    const leg *fitted = &beast->legs[pair][side];
    vec3 left = vec3_cross(beast->sketch.up, beast->sketch.front);
    sn_sketch_joint joint = {
        .parent = pair == HIND ? 0 : TRUNK_JOINTS - 1, .humanoid = -1, .side = side};
    for (int j = pair == HIND ? 0 : -1; j < LEG_JOINTS; j++) {
        joint.part = j < 0 ? "FrontShoulder" : LEG_PARTS[pair][j];
        joint.position = j < 0 ? fitted->top : fitted->points[j];
        joint.tail = fitted->points[j + 1];
        /* A hind knee folds backward, an elbow forward. */
        joint.bend = vec3_cross(pair == HIND ? left : vec3_negate(left),
                                vec3_sub(joint.tail, joint.position));
        joint.parent = sn_sketch_add(job, &beast->sketch, joint);
    }
}

sn_sketch sn_fit_quadruped(sn_job *job, const sn_shape *shape, const sn_reading *reading) {
    animal beast = {shape, reading, .sketch = {.has_front = true}};
    beast.spine = sn_path_between(job, sn_reading_medial(reading), reading->rear[0]->path.nodes[0],
                                  sn_limb_end(reading->head));
    vec3 forward = {0}, up = {0};
    for (int i = 0; i < 2; i++) {
        forward = vec3_add(forward, vec3_sub(reading->front[i]->end, reading->rear[i]->end));
        up = vec3_add(up, vec3_add(vec3_sub(reading->front[i]->base, reading->front[i]->end),
                                   vec3_sub(reading->rear[i]->base, reading->rear[i]->end)));
    }
    const sn_mirror *mirror = beast.sketch.mirror =
        sn_shape_mirror_across(shape, vec3_cross(up, forward));
    beast.sketch.front =
        vec3_unit_or(mirror ? vec3_reject(forward, mirror->normal) : forward, vec3_axis(2));
    up = vec3_reject(mirror ? vec3_reject(up, mirror->normal) : up, beast.sketch.front);
    beast.sketch.up = vec3_unit_or(up, vec3_perpendicular(beast.sketch.front));

    fit_legs(job, &beast);
    beast.sketch.head = add_spine(job, &beast);
    for (int leg_index = 0; leg_index < 4; leg_index++)
        add_leg(job, &beast, leg_index / 2 ? HIND : FORE, leg_index % 2);
    return beast.sketch;
}
