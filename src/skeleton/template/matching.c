/* Any template on any curve: the segment matching of Ramirez Flores's thesis, sections 2.4 and 2.5,
   for any number of limbs, and with the limb ends found unaided. */
#include "skeleton/template/fitting.h"

enum { MOST_ENDS = 48, MOST_SAMPLES = 200 };

static const float SHORTEST_LIMB = 0.1f, FARTHEST_MATCH = 0.35f; /* in the body's size */

static box3 medial_box(const sn_medial *medial) {
    box3 box = box3_empty();
    for (int n = 0; n < medial->count; n++)
        box = box3_include(box, medial->nodes[n].position);
    return box;
}

static affine overlay(const sn_fitting *fitting, quat turn) {
    box3 own = box3_empty(), wanted = medial_box(fitting->medial);
    for (int p = 0; p < fitting->count; p++)
        if (fitting->points[p].is_body)
            own = box3_include(own, quat_rotate(turn, fitting->points[p].rest));
    float scale = vec3_length(box3_size(wanted)) / sn_max(vec3_length(box3_size(own)), 1e-12f);
    return sn_affine_from_transform(
        (sinew_transform){vec3_add_scaled(box3_centre(wanted), box3_centre(own), -scale),
                          turn,
                          {scale, scale, scale}});
}

void sn_template_lay_over(sn_fitting *fitting, quat turn) {
    affine move = overlay(fitting, turn);
    fitting->turn = turn;
    for (int p = 0; p < fitting->count; p++)
        fitting->points[p].rest = affine_point(move, fitting->points[p].rest);
}

/* The mean distance from the curve to the bones, and from the joints to the curve. */
static float misfit(const sn_fitting *fitting, affine move, vec3 *moved) {
    const sn_medial *medial = fitting->medial;
    float to_curve = 0, to_bones = 0, joints = 0, samples = 0;
    for (int p = 0; p < fitting->count; p++) {
        moved[p] = affine_point(move, fitting->points[p].rest);
        if (fitting->points[p].is_body && p % (fitting->count / MOST_SAMPLES + 1) == 0) {
            to_curve += vec3_distance(moved[p],
                                      medial->nodes[sn_medial_nearest(medial, moved[p])].position);
            joints++;
        }
    }
    for (int n = 0; n < medial->count; n += medial->count / MOST_SAMPLES + 1) {
        vec3 point = medial->nodes[n].position;
        float least = 1;
        for (int p = 0; p < fitting->count; p++)
            if (fitting->points[p].is_body && fitting->points[p].parent >= 0)
                least = sn_min(least, vec3_distance(point, sn_nearest_on_segment(
                                                               point, moved[p],
                                                               moved[fitting->points[p].parent])));
        to_bones += least;
        samples++;
    }
    return to_curve / sn_max(joints, 1) + to_bones / samples;
}

quat sn_template_best_turn(sn_job *job, const sn_fitting *fitting, quat upright) {
    const float doubt = 1.4f; /* by which a turn must fit better than none */
    vec3 *moved = SN_NEW(job, vec3, fitting->count);
    quat best = upright;
    float least = misfit(fitting, overlay(fitting, upright), moved) / doubt;
    for (int i = 0; i < 36; i++) {
        vec3 y = vec3_scale(vec3_axis(i % 3), i / 3 % 2 ? -1.f : 1.f),
             z = vec3_scale(vec3_axis(i / 6 % 3), i / 18 ? -1.f : 1.f);
        if (vec3_dot(y, z) != 0)
            continue;
        quat turn = quat_mul(upright, sn_quat_from_axes(vec3_cross(y, z), y, z));
        float cost = misfit(fitting, overlay(fitting, turn), moved);
        best = cost < least ? turn : best;
        least = sn_min(least, cost);
    }
    sn_free(job, moved);
    return best;
}

int *sn_template_farthest_ends(sn_job *job, const sn_fitting *fitting, float **lengths) {
    const sn_template_point *points = fitting->points;
    int *ends = SN_NEW(job, int, fitting->count);
    *lengths = SN_NEW(job, float, fitting->count);
    for (int p = 0; p < fitting->count; p++)
        ends[p] = p;
    for (int p = fitting->count - 1; p >= 0; p--) {
        int parent = points[p].parent;
        if (parent < 0 || !points[ends[p]].is_body)
            continue;
        float length = (*lengths)[p] + vec3_distance(points[p].rest, points[parent].rest);
        if (length >= (*lengths)[parent]) {
            (*lengths)[parent] = length;
            ends[parent] = ends[p];
        }
    }
    return ends;
}

/* A branch by its end, and its length from where it leaves a longer one. */
typedef struct loose_end {
    int end;
    float length;
} loose_end;

static loose_end medial_branch(const sn_medial *medial, int end) {
    int start = end;
    while (start > 0 && medial->nodes[medial->nodes[start].parent].end == end)
        start = medial->nodes[start].parent;
    return (loose_end){end, medial->nodes[start].reach};
}

void sn_template_match_ends(sn_job *job, sn_fitting *fitting) {
    sn_template_point *points = fitting->points;
    float *lengths;
    const int *farthest = sn_template_farthest_ends(job, fitting, &lengths);
    SN_ARRAY(loose_end) limbs = {0};
    for (int p = 0; p < fitting->count; p++) {
        int parent = points[p].parent;
        bool starts_branch = parent < 0 || farthest[parent] != farthest[p];
        float length =
            lengths[p] + (parent < 0 ? 0 : vec3_distance(points[p].rest, points[parent].rest));
        if (starts_branch && points[farthest[p]].is_body && length > SHORTEST_LIMB)
            SN_PUSH(job, limbs, (loose_end){farthest[p], length});
    }
    int ends[MOST_ENDS], end_count = sn_prominent_ends(job, fitting->medial, ends, MOST_ENDS);
    loose_end branches[MOST_ENDS] = {{0}};
    for (int e = 0; e < end_count; e++)
        branches[e] = medial_branch(fitting->medial, ends[e]);

    /* The nearest pair first. A twig, such as a toe, is no match for a limb. */
    for (;;) {
        float least = FARTHEST_MATCH;
        loose_end *limb = NULL, *branch = NULL;
        for (loose_end *l = limbs.items; l && l != limbs.items + limbs.count; l++)
            for (loose_end *b = branches; b != branches + end_count && points[l->end].node < 0;
                 b++) {
                if (b->end < 0 || b->length < 0.3f * sn_min(l->length, 0.3f))
                    continue;
                float cost =
                    vec3_distance(points[l->end].rest, fitting->medial->nodes[b->end].position) +
                    0.05f * (float)(b - branches) / (float)limbs.count;
                if (cost < least && cost < l->length + SHORTEST_LIMB / 2) {
                    least = cost;
                    limb = l;
                    branch = b;
                }
            }
        if (!limb)
            break;
        points[limb->end].node = branch->end;
        branch->end = -1;
    }
}

static void place_stretch(sn_job *job, sn_fitting *fitting, const int *stretch, int count) {
    sn_template_point *points = fitting->points;
    sn_path path = sn_path_between(job, fitting->medial, points[stretch[0]].node,
                                   points[stretch[count - 1]].node);
    float total = 1e-9f, along = 0;
    for (int i = 1; i < count; i++)
        total += vec3_distance(points[stretch[i - 1]].rest, points[stretch[i]].rest);
    for (int i = 0; i < count; i++) {
        along += i > 0 ? vec3_distance(points[stretch[i - 1]].rest, points[stretch[i]].rest) : 0;
        /* Two forks of the template may be one of the curve; then they keep their own distance. */
        if (path.length > 0.2f * total || i == 0) {
            points[stretch[i]].position = sn_path_point(&path, path.length * along / total);
            points[stretch[i]].is_placed = true;
        }
    }
}

/* A fork lies where the ways to three matched ends meet: two under it, and one elsewhere. */
static void match_forks(sn_job *job, sn_fitting *fitting) {
    sn_template_point *points = fitting->points;
    int(*under)[3] =
        sn_alloc(job, (size_t)fitting->count, sizeof *under); /* nodes, counted from 1 */
    for (int p = fitting->count - 1; p >= 0; p--) {
        under[p][0] = points[p].node >= 0 ? points[p].node + 1 : under[p][0];
        for (int i = 0; i < 3 && under[p][0] && points[p].parent >= 0; i++)
            if (!under[points[p].parent][i]) {
                under[points[p].parent][i] = under[p][0];
                break;
            }
    }
    int *elsewhere = SN_NEW(job, int, fitting->count);
    for (int p = 0; p < fitting->count; p++) {
        int parent = points[p].parent;
        if (parent >= 0)
            elsewhere[p] = !under[parent][1] ? elsewhere[parent]
                                             : under[parent][under[parent][0] == under[p][0]];
        if (!under[p][1] || points[p].node >= 0)
            continue;
        int third = elsewhere[p]  ? elsewhere[p] - 1
                    : under[p][2] ? under[p][2] - 1
                                  : sn_medial_nearest(fitting->medial, points[p].rest);
        points[p].node =
            sn_medial_meeting(fitting->medial, under[p][0] - 1, under[p][1] - 1, third);
    }
}

void sn_template_follow_curve(sn_job *job, sn_fitting *fitting) {
    sn_template_point *points = fitting->points;
    match_forks(job, fitting);
    int *stretch = SN_NEW(job, int, fitting->count);
    for (int p = fitting->count - 1; p >= 0; p--) {
        if (points[p].node < 0)
            continue;
        int count = 1, above = points[p].parent;
        stretch[0] = p;
        for (; above >= 0 && points[above].node < 0 && points[above].is_body;
             above = points[above].parent)
            stretch[count++] = above;
        if (above >= 0 && points[above].node >= 0) {
            stretch[count++] = above;
        } else if (count > 1) { /* a chain that starts at the root, as a snake's does */
            sn_template_point *top = &points[stretch[count - 1]];
            top->node = sn_medial_nearest(fitting->medial, top->rest);
        }
        place_stretch(job, fitting, stretch, count);
    }
}
