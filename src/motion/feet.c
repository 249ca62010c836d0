/*
 * Limbs that point as the source's do, on a body of other proportions, leave its feet sliding and
 * floating. This moves the hips and then the legs, in the manner of Kovar, Schreiner and Gleicher,
 * "Footskate cleanup for motion capture editing", 2002.
 *
 * The hips go first, so that the legs which bear them can keep their bends: near a straight knee,
 * a small change of length is a large one of angle.
 */
#include "motion/contacts.h"
#include "motion/smooth.h"

static const float BEARING_HEIGHT = 0.03f; /* in legs; a foot this high bears half as much */
static const float MOST_CROUCH = 0.2f;     /* in legs */
static const float RISE_SECONDS = 0.04f, SWAY_SECONDS = 0.06f;
static const float SWAY_SHARE = 0.7f;      /* of the feet's offsets that the hips take over */
static const float SWING_CLEARANCE = 0.3f; /* the share of the source's that any foot keeps */
static const float STRAIGHTEST = 0.998f;   /* of a leg's length */

/* In legs: how far a foot may miss the floor, unseen, rather than bend a straight knee. */
static const float SLACK = 0.005f, NEARLY_STRAIGHT = 0.97f;

typedef struct grounding {
    const sn_transfer *transfer;
    sn_foot_track feet[SN_MOST_LEGS];
    int foot_count, frame_count;
    vec3 up;
    vec3 *sways;  /* of the hips, along the floor */
    float *rises; /* and above it */
} grounding;

static float load_on(const sn_footing *foot) {
    return 1 / (1 + sn_square(sn_square(foot->clearance / BEARING_HEIGHT)));
}

/* Never near zero, so that the hips' correction fades as the last foot leaves the floor. */
static float total_load(const grounding *ground, int f) {
    float total = 0;
    for (int l = 0; l < ground->foot_count; l++)
        total += load_on(&ground->feet[l].frames[f]);
    return sn_max(total, 0.05f);
}

static int frames_in(const grounding *ground, float seconds) {
    return sn_frames_in(seconds, ground->transfer->target.frame_time, ground->frame_count);
}

static void sway_hips(sn_job *job, grounding *ground) {
    for (int f = 0; f < ground->frame_count; f++)
        for (int l = 0; l < ground->foot_count; l++) {
            const sn_footing *foot = &ground->feet[l].frames[f];
            ground->sways[f] = vec3_add_scaled(ground->sways[f], foot->offset,
                                               SWAY_SHARE * load_on(foot) / total_load(ground, f));
        }
    sn_smooth_points(job, ground->sways, ground->frame_count, frames_in(ground, SWAY_SECONDS));
}

/* How far the hips must rise for the leg to meet its corrected foot as long as it is, or stretched.
 */
static float rise_for(const grounding *ground, const sn_foot_track *foot, int f, bool stretched) {
    const vec3 *places = sn_take_frame(&ground->transfer->target, f).places;
    const sn_leg *own = foot->legs.own;
    vec3 leg = vec3_sub(places[own->upper], places[own->end]);
    float span = vec3_length(leg);
    if (stretched)
        span = sn_max(span, STRAIGHTEST * (vec3_distance(places[own->upper], places[own->middle]) +
                                           vec3_distance(places[own->middle], places[own->end])));
    leg = vec3_add(leg, vec3_sub(ground->sways[f], foot->frames[f].offset));
    float height = vec3_dot(leg, ground->up), aside = vec3_length(vec3_reject(leg, ground->up));
    float needed = sqrtf(sn_max(sn_square(span) - sn_square(aside), 0)) - height;
    /* Lowering the hips does little for a leg that lies level. */
    float upright = sn_smoothstep(0.2f * own->length, 0.5f * own->length, height);
    return foot->frames[f].lift +
           (stretched && needed > 0 ? 1 : upright * foot->frames[f].hold) * needed;
}

static void raise_hips(sn_job *job, grounding *ground) {
    for (int f = 0; f < ground->frame_count; f++)
        for (const sn_foot_track *foot = ground->feet; foot < ground->feet + ground->foot_count;
             foot++)
            ground->rises[f] += rise_for(ground, foot, f, false) * load_on(&foot->frames[f]) /
                                total_load(ground, f);
    sn_smooth(job, ground->rises, ground->frame_count, frames_in(ground, RISE_SECONDS));
}

/* Lowers the hips, easing in and out, wherever a planted foot is still out of reach. */
static void crouch(sn_job *job, grounding *ground) {
    float *needed = SN_NEW(job, float, ground->frame_count);
    for (int f = 0; f < ground->frame_count; f++)
        for (const sn_foot_track *foot = ground->feet; foot < ground->feet + ground->foot_count;
             foot++)
            if (foot->locks) {
                float length = foot->legs.own->length;
                float excess = ground->rises[f] - rise_for(ground, foot, f, true);
                excess = sn_clamp(excess - SLACK * length, 0, MOST_CROUCH * length);
                needed[f] = sn_max(needed[f], foot->frames[f].hold * excess);
            }
    float *eased = SN_CLONE(job, float, needed, ground->frame_count);
    sn_smooth(job, eased, ground->frame_count, frames_in(ground, RISE_SECONDS));
    for (int f = 0; f < ground->frame_count; f++)
        ground->rises[f] -= sn_max(1.5f * eased[f], needed[f]);
}

/* How much higher the foot goes, so that its leg need not change its length. */
static float slack_for(const grounding *ground, const sn_foot_track *foot, int f) {
    const vec3 *places = sn_take_frame(&ground->transfer->target, f).places;
    const sn_leg *leg = foot->legs.own;
    float span = vec3_distance(places[leg->upper], places[leg->end]) / leg->length;
    float slack = SLACK * leg->length, spare = ground->rises[f] - rise_for(ground, foot, f, false);
    return sn_clamp(spare, -slack, slack) *
           sn_smoothstep(NEARLY_STRAIGHT - SLACK, 1 - 2 * SLACK, span);
}

static void correct_frame(const grounding *ground, int f) {
    const sn_transfer *transfer = ground->transfer;
    const sn_body *body = transfer->match.target;
    const sn_foot_track *end = ground->feet + ground->foot_count;
    sn_frame frame = sn_take_frame(&transfer->target, f);
    float rise = ground->rises[f];
    for (const sn_foot_track *foot = ground->feet; foot < end; foot++)
        rise = foot->locks ? rise : sn_max(rise, foot->frames[f].depth);
    for (const sn_foot_track *foot = ground->feet; foot < end; foot++) {
        const sn_footing *now = &foot->frames[f];
        float lift = sn_max(sn_lerp(rise, now->lift, now->hold),
                            sn_lerp(now->depth, now->lift, SWING_CLEARANCE));
        lift += now->hold * slack_for(ground, foot, f);
        /* A foot in the air goes along with the hips. */
        vec3 shift = vec3_add_scaled(now->offset, ground->sways[f], -now->hold);
        shift = vec3_add_scaled(shift, ground->up, lift - rise);
        if (foot->locks)
            sn_reach(body, foot->legs.own, frame,
                     vec3_add(frame.places[foot->legs.own->end], shift));
    }
    frame.places[body->base] =
        vec3_add(frame.places[body->base], vec3_add_scaled(ground->sways[f], ground->up, rise));
    sn_settle_frame(transfer, frame);
    for (const sn_foot_track *foot = ground->feet; foot < end; foot++) {
        const sn_leg *leg = foot->legs.own;
        if (leg->toes >= 0 && transfer->match.drives[leg->toes].kind != SN_DRIVE_NONE)
            sn_lift_toes(body, leg, frame);
    }
    sn_settle_frame(transfer, frame);
}

int sn_ground_feet(sn_job *job, const sn_transfer *transfer, bool lock) {
    if (transfer->leg_count == 0)
        return 0;
    sn_mark mark = sn_scratch_mark(job);
    int count = transfer->target.frame_count, plants = 0;
    grounding ground = {.transfer = transfer,
                        .foot_count = transfer->leg_count,
                        .frame_count = count,
                        .up = transfer->match.target->world_up,
                        .sways = SN_NEW(job, vec3, count),
                        .rises = SN_NEW(job, float, count)};
    for (int l = 0; l < transfer->leg_count; l++) {
        ground.feet[l] = sn_track_foot(job, transfer, transfer->legs[l], lock);
        plants += ground.feet[l].plants;
    }
    sway_hips(job, &ground);
    raise_hips(job, &ground);
    crouch(job, &ground);
    for (int f = 0; f < count; f++)
        correct_frame(&ground, f);
    sn_release(job, mark);
    return plants;
}
