/* Hips, knees, ankles and toes. */

#include "skeleton/humanoid/person.h"

/* Of a grown person: the legs' share of the length from the soles to the shoulders, and the length
   from hips to shoulders in girths of the chest. Cartoons have less of both. */
static const float LONGEST_LEGS = 0.65f;
static const float LONGEST_TRUNK = 3.4f;
static const float SHORTEST_TRUNK = 1.5f;

static const float ANKLE_HEIGHT = 0.095f; /* of the leg's length */
static const float FOOT_LENGTH = 0.2f;    /* likewise, from under the ankle */
static const float BALL_SHARE = 0.65f;    /* of that */
static const float KNEE_SHARE = 0.5f;     /* from hip to ankle */

/* The level of the crotch: from there on, skin lies between the legs, even if they touch. */
static float find_fork(const sn_limb *leg, const sn_limb *other) {
    enum { LOOKS = 6 };
    float latest = leg->exit + 0.4f * leg->length, stride = leg->path.medial->spacing / 2;
    for (int step = 0; (float)step * stride < latest; step++) {
        float place = (float)step * stride;
        int apart = 0;
        while (apart < LOOKS &&
               sn_path_is_apart(&leg->path, place + 0.25f * leg->length * (float)apart / LOOKS,
                                &other->path, 1.2f * leg->radius))
            apart++;
        if (apart == LOOKS)
            return place;
    }
    return leg->exit;
}

typedef struct leg_axis {
    vec3 hip, down;  /* the thigh's direction */
    vec3 sole, shin; /* where the shin's line leaves the foot, and its direction */
    float corner;    /* the place where the curve turns into the foot */
    float length;
} leg_axis;

static void find_thigh(const sn_person *person, int side, leg_axis *axis) {
    const sn_limb *leg = person->legs[side];
    const sn_path *path = &leg->path;
    float fork = find_fork(leg, person->legs[!side]), rest = path->length - fork;
    float radius = sn_path_typical(path, SN_RADIUS, fork + 0.03f * rest, fork + 0.2f * rest);
    float upper = fork + sn_min(0.7f * radius, 0.12f * rest);
    vec3 top = sn_path_point(path, upper);
    axis->down = vec3_unit_or(vec3_sub(sn_path_point(path, fork + 0.38f * rest), top),
                              vec3_negate(person->up));
    /* A short leg says little of its direction. */
    axis->down =
        vec3_unit(vec3_add_scaled(axis->down, person->up, -0.8f * radius / (0.3f * rest + radius)));

    float lift = upper - fork + 0.75f * radius + 0.18f * sn_path_node(path, 0)->girth;
    float room = sn_solid_exit(&person->shape->solid, top, vec3_negate(axis->down), lift + radius);
    axis->hip = vec3_add_scaled(top, axis->down, -sn_clamp(room - 0.8f * radius, 0, lift));
}

static void find_shin(const sn_person *person, int side, leg_axis *axis) {
    const sn_limb *leg = person->legs[side];
    const sn_path *path = &leg->path;
    float start = sn_path_place(path, axis->hip);
    axis->corner = sn_foot_corner(path, start);
    float length = axis->corner - start,
          lower = axis->corner - sn_min(1.2f * leg->radius, 0.2f * length);
    vec3 low = sn_path_point(path, lower), high = sn_path_point(path, start + 0.55f * length);
    axis->shin = vec3_unit(
        vec3_add_scaled(vec3_sub(low, high), vec3_direction(axis->hip, low), 0.7f * leg->radius));
    float depth =
        sn_solid_exit(&person->shape->solid, low, axis->shin, path->length - lower + leg->radius);
    axis->sole = path->medial->has_drawn_legs ? leg->end : vec3_add_scaled(low, axis->shin, depth);
    axis->length = vec3_distance(axis->hip, high) + vec3_distance(high, axis->sole);
}

/* A skirt or a coat hides the crotch, which shows in a trunk too long for its girth and its legs.
   Legs that are modelled on into a stout body show in a trunk too short. */
static void correct_hips(const sn_person *person, leg_axis axes[2]) {
    vec3 hips = vec3_lerp(axes[0].hip, axes[1].hip, 0.5f),
         shoulders = sn_person_middle(person, SN_UPPER_ARM);
    float trunk = vec3_distance(hips, shoulders), legs = (axes[0].length + axes[1].length) / 2;
    float top = sn_path_place(&person->spine, shoulders);
    float girth = sn_path_typical(&person->spine, SN_GIRTH, top - 0.5f * trunk, top - 0.1f * trunk);
    float rise = sn_min(trunk - LONGEST_TRUNK * girth, LONGEST_LEGS * (trunk + legs) - legs);
    float sink = sn_min(
        sn_max(SHORTEST_TRUNK * girth - trunk, legs - (LONGEST_LEGS + 0.03f) * (trunk + legs)),
        0.55f * legs);
    for (int side = 0; side < 2 && sink > 0; side++) {
        const sn_path *path = &person->legs[side]->path;
        axes[side].hip = sn_path_point(
            path, sn_path_place(path, vec3_add_scaled(axes[side].hip, axes[side].down, sink)));
        axes[side].length -= sink;
    }
    if (rise <= 0)
        return;
    vec3 pelvis = vec3_lerp(hips, shoulders, rise / trunk);
    pelvis = vec3_lerp(pelvis, sn_path_point(&person->spine, sn_path_place(&person->spine, pelvis)),
                       sn_min(4 * rise / trunk, 1));
    vec3 half = vec3_reject(vec3_scale(vec3_sub(axes[0].hip, axes[1].hip), 0.5f),
                            vec3_direction(hips, shoulders));
    vec3 across = vec3_sub(person->joints[SN_UPPER_ARM], shoulders);
    half = vec3_lerp(half, vec3_scale(across, 0.5f),
                     sn_min(3 * rise / trunk, 1) * (vec3_dot(half, across) > 0 ? 1.f : 0));
    for (int side = 0; side < 2; side++) {
        axes[side].hip = vec3_add_scaled(pelvis, half, side == SN_LEFT ? 1.f : -1.f);
        axes[side].length += rise;
    }
}

static void place_foot(sn_person *person, int side, const leg_axis *axis) {
    const sn_limb *leg = person->legs[side];
    const sn_solid *solid = &person->shape->solid;
    float thickness = sn_path_measure(&leg->path, SN_RADIUS, axis->corner);
    float height = sn_clamp(0.9f * thickness, ANKLE_HEIGHT * axis->length, 0.22f * axis->length);
    vec3 ankle = sn_person_place(person, sn_sided(SN_FOOT, side),
                                 vec3_add_scaled(axis->sole, axis->shin, -height));

    vec3 low = vec3_add_scaled(axis->sole, axis->shin, -0.45f * height);
    if (leg->path.medial->has_drawn_legs) {
        vec3 foot = vec3_scale(person->front, FOOT_LENGTH * axis->length);
        sn_person_place(person, sn_sided(SN_TOES, side), vec3_add_scaled(low, foot, BALL_SHARE));
        person->toe_tips[side] = vec3_add(low, foot);
        return;
    }

    /* Its outline just above the sole tells a stubby foot's way; the curve's end a long one's. */
    vec3 outline = vec3_sub(
        sn_solid_section(solid, low, axis->shin, 0.4f * axis->length + 2 * thickness).centre, low);
    vec3 reach = vec3_reject(vec3_sub(leg->end, axis->sole), axis->shin);
    float jut = sn_max(vec3_length(reach) - 1.5f * leg->radius, 0);
    person->feet_ahead[side] =
        vec3_scale(vec3_add_scaled(vec3_scale(outline, 2), vec3_unit(reach), jut), 1 / leg->radius);

    vec3 ahead = vec3_unit(vec3_add_scaled(person->feet_ahead[side], person->front, 0.5f));
    ahead = vec3_unit(vec3_reject(ahead, axis->shin));
    vec3 tip =
        jut > leg->radius
            ? leg->end
            : vec3_add_scaled(low, ahead, sn_solid_exit(solid, low, ahead, 0.5f * axis->length));
    vec3 ball = vec3_lerp(low, tip, BALL_SHARE);
    ball = jut > leg->radius ? sn_path_point(&leg->path, sn_path_place(&leg->path, ball)) : ball;
    ball = sn_person_place(person, sn_sided(SN_TOES, side),
                           vec3_distance(ball, ankle) > 0.2f * height ? ball : axis->sole);
    vec3 along = vec3_unit_or(vec3_sub(ball, low), ahead);
    person->toe_tips[side] =
        vec3_add_scaled(ball, along, sn_max(vec3_distance(ball, tip), 0.2f * height));
}

void sn_place_legs(sn_person *person) {
    leg_axis axes[2];
    for (int side = 0; side < 2; side++) {
        find_thigh(person, side, &axes[side]);
        find_shin(person, side, &axes[side]);
    }
    correct_hips(person, axes);
    vec3 hips[2], ankles[2];
    for (int side = 0; side < 2; side++) {
        hips[side] = sn_person_place(person, sn_sided(SN_UPPER_LEG, side), axes[side].hip);
        place_foot(person, side, &axes[side]);
        ankles[side] = person->joints[sn_sided(SN_FOOT, side)];
    }
    float share = sn_bend_share(person->legs, hips, ankles, KNEE_SHARE);
    for (int side = 0; side < 2; side++)
        sn_person_place(person, sn_sided(SN_LOWER_LEG, side),
                        sn_bend_point(person->legs[side], hips[side], ankles[side], share));
}
