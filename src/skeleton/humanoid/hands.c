/* Fingers: each hand is cut out, voxelised finely, and traced from the wrist as a small body. */
#include "base/parallel.h"
#include "geometry/eigen.h"
#include "geometry/union_find.h"
#include "skeleton/humanoid/person.h"
#include "skeleton/tracing.h"

enum { HAND_CELLS = 60, MOST_ENDS = 14 };

/* In the hand's length. */
static const float CUT_RADIUS = 1.15f, CUT_REACH = 1.6f, SHORTEST_FINGER = 0.13f,
                   THINNEST_FINGER = 0.018f;

static const float STEEPEST_FINGER = 0.3f; /* the growth of its radius along its length */

typedef struct finger {
    sn_path path; /* from the wrist */
    float web;    /* the place from which it is free of its neighbours */
    float radius;
    float across; /* where it lies among the others */
} finger;

typedef struct hand_search {
    const sn_person *person;
    int side;
    vec3 wrist, along;
    float length;
    int count;
    finger fingers[SN_FINGERS];
} hand_search;

/* The triangles around the hand, without the pieces that run on out of the cut elsewhere than at
   the forearm: a thigh that it rests on, or a sword. */
static sn_surface cut_out_hand(sn_job *job, const hand_search *hand) {
    sn_surface cut = *hand->person->shape->surface;
    vec3 centre = vec3_add_scaled(hand->wrist, hand->along, hand->length / 2);
    vec3 elbow = hand->person->joints[sn_sided(SN_LOWER_ARM, hand->side)];
    float forearm = 2.5f * hand->person->arms[hand->side]->girth + 0.15f * hand->length;
    SN_ARRAY(uint32_t) near = {0};
    SN_ARRAY(uint32_t) leaving = {0};
    sn_sets pieces = sn_sets_create(job, cut.vertex_count);
    for (uint32_t t = 0; t < cut.triangle_count; t++) {
        const uint32_t *corners = &cut.triangles[3 * (size_t)t];
        int inside = 0;
        bool leaves = false;
        for (int c = 0; c < 3; c++) {
            vec3 point = cut.positions[corners[c]];
            bool is_inside =
                vec3_distance_squared(point, centre) < sn_square(CUT_RADIUS * hand->length);
            inside += is_inside;
            leaves |=
                !is_inside &&
                vec3_distance(point, sn_nearest_on_segment(point, elbow, hand->wrist)) > forearm;
        }
        if (inside == 0)
            continue;
        SN_PUSH(job, near, t);
        sn_sets_unite(&pieces, corners[0], corners[1]);
        sn_sets_unite(&pieces, corners[0], corners[2]);
        if (leaves)
            SN_PUSH(job, leaving, corners[0]);
    }
    bool *is_foreign = SN_NEW(job, bool, cut.vertex_count);
    for (size_t i = 0; i < leaving.count; i++)
        is_foreign[sn_sets_find(&pieces, leaving.items[i])] = true;
    const uint32_t *all = cut.triangles;
    cut.triangles = SN_NEW(job, uint32_t, 3 * near.count);
    cut.triangle_count = 0;
    for (size_t i = 0; i < near.count; i++) {
        const uint32_t *corners = &all[3 * (size_t)near.items[i]];
        if (is_foreign[sn_sets_find(&pieces, corners[0])])
            continue;
        for (int c = 0; c < 3; c++)
            cut.triangles[3 * cut.triangle_count + c] = corners[c];
        cut.triangle_count++;
    }
    return cut;
}

static sn_solid voxelise_hand(sn_job *job, const hand_search *hand, const sn_surface *cut) {
    box3 box = box3_include(box3_empty(),
                            vec3_add_scaled(hand->wrist, hand->along, -0.15f * hand->length));
    vec3 centre = vec3_add_scaled(hand->wrist, hand->along, hand->length / 2);
    for (size_t i = 0; i < 3 * (size_t)cut->triangle_count; i++) {
        vec3 point = cut->positions[cut->triangles[i]];
        if (vec3_dot(vec3_sub(point, hand->wrist), hand->along) > -0.15f * hand->length &&
            vec3_distance(point, centre) < CUT_RADIUS * hand->length)
            box = box3_include(box, point);
    }
    float step = sn_max(hand->length, box3_longest_side(box) / 1.3f) / HAND_CELLS;
    sn_voxels voxels = sn_voxels_build(job, cut, box, step);
    sn_voxels_tie(job, &voxels);
    return sn_solid_from_voxels(job, voxels);
}

/* A finger is free where skin lies between it and the other. Where the other lies not beside it but
   behind, as for a spread thumb, it is free for as long as it stays thin. */
static bool is_free(const finger *own, const finger *other, float place) {
    const sn_path *path = &own->path;
    vec3 toward = vec3_sub(
        sn_path_point(&other->path, sn_path_place(&other->path, sn_path_point(path, place))),
        sn_path_point(path, place));
    bool is_far = vec3_length(toward) > 3 * own->radius;
    bool is_behind =
        vec3_dot(vec3_unit(toward), sn_path_direction(path, place, own->radius)) < -0.45f;
    return (is_far && sn_path_measure(path, SN_WIDTH, place) < 2.1f * own->radius) ||
           (is_far && is_behind && sn_path_measure(path, SN_RADIUS, place) < 1.3f * own->radius) ||
           sn_path_is_apart(path, place, &other->path, 1.3f * own->radius);
}

static float find_web(const finger *own, const finger *other) {
    float stride = own->path.medial->spacing / 2;
    int steps = (int)(own->radius / stride); /* the very tip may curl any way */
    while ((float)(steps + 1) * stride < own->path.length &&
           is_free(own, other, own->path.length - (float)(steps + 1) * stride))
        steps++;
    return own->path.length - (float)steps * stride;
}

/* The corner of a block thickens all the way from its tip. */
static bool is_corner(const finger *digit) {
    const sn_path *path = &digit->path;
    float free = path->length - digit->web;
    return sn_path_measure(path, SN_RADIUS, digit->web + 0.1f * free) -
               sn_path_measure(path, SN_RADIUS, digit->web + 0.7f * free) >
           STEEPEST_FINGER * 0.6f * free;
}

static void consider_end(sn_job *job, hand_search *hand, const sn_medial *medial, int end) {
    finger found = {.path = sn_path_between(job, medial, 0, end)};
    const sn_path *path = &found.path;
    found.radius = sn_path_typical(path, SN_RADIUS, 0.75f * path->length, 0.95f * path->length);
    float ahead = vec3_dot(vec3_sub(medial->nodes[end].position, hand->wrist), hand->along);
    if (ahead < -0.05f * hand->length || path->length < 0.3f * hand->length ||
        found.radius < THINNEST_FINGER * hand->length)
        return;
    /* Only a mitten, which comes first or second, is flat. */
    if (hand->count >= 2 && sn_path_typical(path, SN_GIRTH, 0.75f * path->length,
                                            0.95f * path->length) > 2.4f * found.radius)
        return;
    for (int f = 0; f < hand->count; f++)
        found.web = sn_max(found.web, find_web(&found, &hand->fingers[f]));
    /* A mitten's corner, or a knuckle of a fist, is no longer than it is wide. */
    float free = path->length - found.web;

    if (free < SHORTEST_FINGER * hand->length || free < 1.7f * found.radius)
        return;
    if (hand->count > 0 && is_corner(&found))
        return;
    for (int f = 0; f < hand->count; f++)
        hand->fingers[f].web = sn_max(hand->fingers[f].web, find_web(&hand->fingers[f], &found));
    hand->fingers[hand->count++] = found;
}

/* Whether two fingers at least point away from the wrist, and one reaches the hand's far end. What
   sticks out of a fist, a block or a hilt points any way. */
static bool is_open(const hand_search *hand, float far_end) {
    int stretched = 0;
    float reach = 0;
    for (const finger *digit = hand->fingers; digit < hand->fingers + hand->count; digit++) {
        vec3 web = sn_path_point(&digit->path, digit->web),
             tip = sn_path_point(&digit->path, digit->path.length);
        stretched += vec3_dot(vec3_direction(web, tip), hand->along) > 0.15f;
        reach = sn_max(reach, vec3_dot(vec3_sub(tip, hand->wrist), hand->along));
    }
    return stretched >= 2 && reach > 0.75f * far_end;
}

static vec3 free_middle(const finger *digit) {
    return sn_path_point(&digit->path, sn_lerp(digit->web, digit->path.length, 0.3f));
}

/* A thumb leaves the palm earlier than the finger beside it, and points away from the others. */
static float thumb_likeness(const hand_search *hand, int outer, int inner) {
    const finger *own = &hand->fingers[outer], *beside = &hand->fingers[inner];
    vec3 ends[2] = {sn_path_point(&own->path, own->path.length),
                    sn_path_point(&beside->path, beside->path.length)};
    vec3 aside = vec3_direction(free_middle(beside), free_middle(own));
    return (beside->path.length - own->path.length + beside->web - own->web) / hand->length +
           0.5f * (vec3_angle(vec3_sub(ends[0], hand->wrist), hand->along) -
                   vec3_angle(vec3_sub(ends[1], hand->wrist), hand->along)) +
           0.08f * vec3_dot(aside, hand->person->front);
}

/* Sorts the fingers from the thumb's side, and returns the direction of that side. */
static vec3 sort_fingers(hand_search *hand) {
    vec3 middles[SN_FINGERS], mean;
    for (int f = 0; f < hand->count; f++)
        middles[f] = vec3_reject(free_middle(&hand->fingers[f]), hand->along);
    vec3 across = sn_principal_axes(middles, NULL, (size_t)hand->count, &mean).axes[0];
    for (int round = 0; round < 2; round++) {
        for (int f = 0; f < hand->count; f++) {
            finger moved = hand->fingers[f];
            moved.across = vec3_dot(free_middle(&moved), across);
            int at = f;
            for (; at > 0 && hand->fingers[at - 1].across < moved.across; at--)
                hand->fingers[at] = hand->fingers[at - 1];
            hand->fingers[at] = moved;
        }
        if (thumb_likeness(hand, 0, 1) >= thumb_likeness(hand, hand->count - 1, hand->count - 2))
            break;
        across = vec3_negate(across);
    }
    return across;
}

static void place_finger(const finger *digit, bool is_thumb, vec3 joints[SN_FINGER_JOINTS + 1]) {
    const sn_path *path = &digit->path;
    float length = path->length, web = sn_clamp(digit->web, 0.45f * length, 0.75f * length);
    /* A knuckle lies in the palm, short of the web; a thumb's first joint is near the wrist. */
    float first = is_thumb ? 0.25f * length : web - 0.27f * (length - web);
    float second = sn_lerp(first, length, is_thumb ? 0.38f : 0.42f),
          third = sn_lerp(first, length, 0.7f);
    joints[0] = sn_path_point(path, first);
    joints[1] = sn_path_point(path, second);
    joints[2] = sn_path_point(path, third);
    joints[3] = sn_path_point(path, length);
    if (!is_thumb) {
        /* In the palm the curves run together, so the knuckle follows the finger's own line. */
        vec3 line = vec3_add_scaled(
            sn_path_point(path, web),
            sn_path_direction(path, (web + second) / 2, (second - first) / 3), first - web);
        if (sn_solid_radius(path->medial->solid, line) > digit->radius / 2)
            joints[0] = line;
    }
}

static void find_hand(sn_job *job, const sn_person *person, int side, sn_hand *found) {
    hand_search hand = {
        .person = person, .side = side, .wrist = person->joints[sn_sided(SN_HAND, side)]};
    hand.along = vec3_direction(hand.wrist, found->tip);
    hand.length = vec3_distance(hand.wrist, found->tip);
    if (hand.length < 0.01f)
        return;
    /* The body's voxels are too coarse for fingers, so its curve often ends short of them. */
    sn_surface cut = cut_out_hand(job, &hand);
    float reach = 0;
    for (size_t i = 0; i < 3 * (size_t)cut.triangle_count; i++)
        reach = sn_max(reach,
                       vec3_dot(vec3_sub(cut.positions[cut.triangles[i]], hand.wrist), hand.along));
    hand.length = sn_clamp(reach, hand.length, CUT_REACH * hand.length);
    if (cut.triangle_count < 12)
        return;
    sn_solid solid = voxelise_hand(job, &hand, &cut);
    if (solid.end < 2)
        return;
    sn_curve curve = sn_trace_curve(job, &solid, hand.wrist, SN_WALLS_DEAR);
    sn_medial medial = sn_medial_build(job, &curve, &solid);
    int ends[MOST_ENDS], end_count = sn_prominent_ends(job, &medial, ends, MOST_ENDS);
    for (int e = 0; e < end_count && hand.count < SN_FINGERS; e++)
        consider_end(job, &hand, &medial, ends[e]);
    if (!is_open(&hand, sn_min(reach, hand.length)))
        return;

    vec3 thumb_side = sort_fingers(&hand);
    int first = hand.count == SN_FINGERS || thumb_likeness(&hand, 0, 1) > 0.2f ? 0 : 1;
    vec3 tips = {0};
    for (int f = 0; f < hand.count; f++) {
        found->has[first + f] = true;
        place_finger(&hand.fingers[f], first + f == 0, found->fingers[first + f]);
        tips = first + f > 0 ? vec3_add(tips, found->fingers[first + f][0]) : tips;
    }
    found->finger_count = hand.count;
    found->tip = vec3_scale(tips, 1 / (float)(hand.count - (first == 0))); /* the knuckles */
    vec3 along = vec3_direction(hand.wrist, found->tip);
    if (hand.count - (first == 0) >= 3)
        thumb_side = vec3_sub(found->fingers[1][0], found->fingers[first + hand.count - 1][0]);
    found->palm =
        vec3_unit(side == SN_LEFT ? vec3_cross(along, thumb_side) : vec3_cross(thumb_side, along));
}

static void find_hands(sn_job *worker, void *shared, size_t begin, size_t end) {
    sn_person *person = shared;
    for (size_t side = begin; side < end; side++)
        find_hand(worker, person, (int)side, &person->hands[side]);
}

static sn_hand mirrored_hand(const sn_mirror *mirror, sn_hand hand) {
    for (int f = 0; f < SN_FINGERS; f++)
        for (int j = 0; j <= SN_FINGER_JOINTS; j++)
            hand.fingers[f][j] = sn_mirror_point(mirror, hand.fingers[f][j]);
    hand.tip = sn_mirror_point(mirror, hand.tip);
    hand.palm = sn_mirror_vector(mirror, hand.palm);
    return hand;
}

static bool lies_inside(const sn_solid *solid, const sn_hand *hand) {
    for (int f = 0; f < SN_FINGERS; f++)
        if (hand->has[f] && !sn_solid_voxel_at(solid, hand->fingers[f][SN_FINGER_JOINTS - 1]))
            return false;
    return true;
}

void sn_find_hands(sn_job *job, sn_person *person) {
    bool are_alike = person->arm_mirror && person->arm_mirror->match > 0.99f;
    sn_parallel_for(job, are_alike ? 1 : 2, 1, find_hands, person);
    if (!person->arm_mirror)
        return;
    int clearer = person->hands[SN_RIGHT].finger_count > person->hands[SN_LEFT].finger_count
                      ? SN_RIGHT
                      : SN_LEFT;
    sn_hand image = mirrored_hand(person->arm_mirror, person->hands[clearer]);
    if (are_alike || lies_inside(&person->shape->solid, &image))
        person->hands[!clearer] = image;
}
