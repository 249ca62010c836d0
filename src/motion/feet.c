/*
 * Limbs that point as the source's do, on a body of other proportions, leave its feet sliding and
 * floating. This corrects the height of the hips and then the legs, in the manner of Kovar,
 * Schreiner and Gleicher, "Footskate cleanup for motion capture editing", 2002.
 *
 * Lengths are in legs, and speeds in legs a second.
 */
#include "motion/smooth.h"
#include "motion/transfer.h"

/* A foot is in contact while it is this low and slow, or at any height while it is still. That is
   generous, since in contact it goes on making whatever moves the source's foot makes. */
static const float CONTACT_HEIGHT = 0.07f, CONTACT_SPEED = 1.5f;
/* Below the first speed it is held dead still, and from the second on it follows the source. */
static const float STILL_SPEED = 0.06f, MOVING_SPEED = 0.18f;
static const float MOST_HELD = 0.05f, MOST_OFFSET = 0.3f, MOST_CROUCH = 0.1f;
/* A slow foot this near the floor is on it; the gap is the capture's error. */
static const float NEAR_FLOOR = 0.02f, OFF_FLOOR = 0.07f;
static const float SPEED_SECONDS = 0.04f, RELEASE_SECONDS = 0.25f, HIP_SECONDS = 0.04f;

/* One foot in one frame. */
typedef struct footing {
    float clearance; /* of the source's sole */
    float speed;     /* of the slower of the source's ankle and ball */
    float on_ball;   /* 0 while it pivots on the ankle, 1 on the ball */
    float hold;      /* 1 in contact, fading to 0 in the air */
    /* In the character's units, from where the plain transfer put it: */
    vec3 offset; /* along the floor */
    float lift;  /* to the height that it should have */
    float depth; /* to the floor */
} footing;

typedef struct foot_track {
    sn_leg_pair legs;
    bool bends;
    footing *frames;
} foot_track;

static float speed_of(const sn_transfer *transfer, int point, int f) {
    const sn_take *take = &transfer->source;
    int reach = sn_max_int(sn_frames_in(SPEED_SECONDS, take->frame_time, take->frame_count), 1);
    float slower = FLT_MAX;
    for (int other = f - reach; other <= f + reach; other += 2 * reach)
        if (other >= 0 && other < take->frame_count)
            slower = sn_min(slower, vec3_distance(sn_take_frame(take, f).places[point],
                                                  sn_take_frame(take, other).places[point]));
    return slower == FLT_MAX ? 0 : slower / ((float)reach * take->frame_time);
}

static void observe(sn_job *job, const sn_transfer *transfer, foot_track *foot) {
    const sn_leg *own = foot->legs.own, *other = foot->legs.other;
    const sn_take *take = &transfer->source;
    float *wanted = SN_NEW(job, float, take->frame_count);
    for (int f = 0; f < take->frame_count; f++) {
        footing *now = &foot->frames[f];
        float height = sn_sole_height(transfer->match.source, other, sn_take_frame(take, f));
        float ankle = speed_of(transfer, other->end, f) / other->length;
        float ball = speed_of(transfer, other->ball, f) / other->length;
        now->clearance = sn_max(height - other->floor, 0) / other->length;
        now->speed = sn_min(ankle, ball);
        now->on_ball = sn_smoothstep(0, MOVING_SPEED, ankle - sn_max(ball, STILL_SPEED));
        now->depth = own->floor - sn_sole_height(transfer->match.target, own,
                                                 sn_take_frame(&transfer->target, f));
        wanted[f] = 1 - sn_smoothstep(2 * MOVING_SPEED, CONTACT_SPEED, now->speed);
    }
    sn_smooth(job, wanted, take->frame_count,
              sn_frames_in(HIP_SECONDS / 2, take->frame_time, take->frame_count));
    for (int f = 0; f < take->frame_count; f++) {
        footing *now = &foot->frames[f];
        float grounded = wanted[f] * (1 - sn_smoothstep(NEAR_FLOOR, OFF_FLOOR, now->clearance));
        now->lift = now->depth +
                    (1 - grounded) * now->clearance * other->length * transfer->placement.scale;
    }
    sn_free(job, wanted);
}

static bool in_contact(const footing *now) {
    return now->speed < (now->clearance < CONTACT_HEIGHT ? CONTACT_SPEED : STILL_SPEED);
}

static vec3 pivot_step(const sn_take *take, const sn_leg *leg, int f, float on_ball) {
    const vec3 *now = sn_take_frame(take, f).places, *before = sn_take_frame(take, f - 1).places;
    return vec3_lerp(vec3_sub(now[leg->end], before[leg->end]),
                     vec3_sub(now[leg->ball], before[leg->ball]), on_ball);
}

static vec3 limited(vec3 v, float most) {
    float length = vec3_length(v);
    return length > most ? vec3_scale(v, most / length) : v;
}

/* Offsets with which the pivot moves only as the source's does; of those, the smallest. */
static void hold_contact(const sn_transfer *transfer, foot_track *foot, int first, int end) {
    const sn_placement *placement = &transfer->placement;
    float length = foot->legs.own->length;
    vec3 offset = {0}, held = {0}, mean = {0};
    for (int f = first + 1; f < end; f++) {
        footing *now = &foot->frames[f];
        float on_ball = (now->on_ball + now[-1].on_ball) / 2;
        float still =
            1 - sn_smoothstep(STILL_SPEED, MOVING_SPEED, sn_max(now->speed, now[-1].speed));
        vec3 step = pivot_step(&transfer->source, foot->legs.other, f, on_ball);
        step = vec3_scale(quat_rotate(placement->turn, step), placement->scale);
        step = vec3_reject(step, transfer->match.target->world_up);
        held = limited(vec3_add_scaled(held, step, still), MOST_HELD * length);
        offset = vec3_add(
            offset, vec3_sub(step, pivot_step(&transfer->target, foot->legs.own, f, on_ball)));
        offset = limited(vec3_reject(offset, transfer->match.target->world_up),
                         2 * MOST_OFFSET * length);
        now->offset = vec3_sub(offset, held);
        mean = vec3_add_scaled(mean, now->offset, 1 / (float)(end - first));
    }
    for (int f = first; f < end; f++) {
        foot->frames[f].offset =
            limited(vec3_sub(foot->frames[f].offset, mean), MOST_OFFSET * length);
        foot->frames[f].hold = 1;
    }
}

/* Fades the contacts on either side of the frames from `first` to before `end` into them. */
static void release(const sn_take *take, foot_track *foot, int first, int end) {
    float frames = sn_min(RELEASE_SECONDS / take->frame_time, (float)(end - first + 1));
    for (int f = first; f < end; f++)
        for (int side = 0; side < 2; side++) {
            int edge = side == 0 ? first - 1 : end;
            if (edge < 0 || edge >= take->frame_count)
                continue;
            float share = 1 - sn_smoothstep(0, frames, fabsf((float)(f - edge)));
            footing *now = &foot->frames[f];
            now->offset = vec3_add_scaled(now->offset, foot->frames[edge].offset, share);
            now->hold = sn_max(now->hold, sn_square(share));
        }
}

static int plant(const sn_transfer *transfer, foot_track *foot, int margin) {
    int count = transfer->source.frame_count, plants = 0;
    for (int pass = 0; pass < 2; pass++)
        for (int first = 0, end; first < count; first = end) {
            bool contact = in_contact(&foot->frames[first]);
            for (end = first + 1; end < count && in_contact(&foot->frames[end]) == contact;)
                end++;
            if (pass == 0 && contact)
                hold_contact(transfer, foot, first, end);
            else if (pass == 1 && !contact)
                release(&transfer->source, foot, first, end);
            plants += pass == 0 && contact && end > margin && first < count - margin;
        }
    return plants;
}

/* How far the hips must rise for the leg to meet its corrected foot at the length `span`. */
static float rise_for(const sn_transfer *transfer, const foot_track *foot, int f, float span) {
    const vec3 *places = sn_take_frame(&transfer->target, f).places;
    const footing *now = &foot->frames[f];
    vec3 up = transfer->match.target->world_up;
    vec3 leg =
        vec3_sub(places[foot->legs.own->upper], vec3_add(places[foot->legs.own->end], now->offset));
    float height = vec3_dot(leg, up), aside = vec3_length(vec3_reject(leg, up));
    /* Raising the hips does little for a leg that lies level. */
    float upright = sn_smoothstep(0.3f * span, 0.7f * span, height);
    return now->lift + upright * (sqrtf(sn_max(sn_square(span) - sn_square(aside), 0)) - height);
}

static float span_of(const sn_transfer *transfer, const sn_leg *leg, int f, bool stretched) {
    const vec3 *places = sn_take_frame(&transfer->target, f).places;
    float span = vec3_distance(places[leg->upper], places[leg->end]);
    if (!stretched)
        return span;
    return sn_max(span, 0.998f * (vec3_distance(places[leg->upper], places[leg->middle]) +
                                  vec3_distance(places[leg->middle], places[leg->end])));
}

/* The hips move so that the legs which bear them keep their bends: near a straight knee, a small
   change of length is a large one of angle. */
static float *raise_hips(sn_job *job, const sn_transfer *transfer, const foot_track *feet) {
    int count = transfer->target.frame_count;
    int radius = sn_frames_in(HIP_SECONDS, transfer->target.frame_time, count);
    float *rises = SN_NEW(job, float, count), *crouches = SN_NEW(job, float, count);
    for (int f = 0; f < count; f++) {
        float total = 1e-3f; /* so that the correction fades as the last foot leaves the floor */
        for (const foot_track *foot = feet; foot < feet + transfer->leg_count; foot++) {
            float load = 1 / (1 + sn_square(sn_square(foot->frames[f].clearance / 0.03f)));
            rises[f] +=
                load * rise_for(transfer, foot, f, span_of(transfer, foot->legs.own, f, false));
            total += load;
        }
        rises[f] /= total;
    }
    sn_smooth(job, rises, count, radius);
    for (int f = 0; f < count; f++)
        for (const foot_track *foot = feet; foot < feet + transfer->leg_count; foot++) {
            if (!foot->bends)
                continue;
            float highest = rise_for(transfer, foot, f, span_of(transfer, foot->legs.own, f, true));
            float crouch = sn_clamp(rises[f] - highest, 0, MOST_CROUCH * foot->legs.own->length);
            crouches[f] = sn_max(crouches[f], sn_square(foot->frames[f].hold) * crouch);
        }
    float *eased = SN_CLONE(job, float, crouches, count);
    sn_smooth(job, eased, count, radius);
    for (int f = 0; f < count; f++)
        rises[f] -= sn_max(1.5f * eased[f], crouches[f]);
    return rises;
}

static void correct_frame(const sn_transfer *transfer, const foot_track *feet, int f, float rise) {
    const sn_body *body = transfer->match.target;
    sn_frame frame = sn_take_frame(&transfer->target, f);
    for (const foot_track *foot = feet; foot < feet + transfer->leg_count; foot++)
        rise = foot->bends ? rise : sn_max(rise, foot->frames[f].depth);
    for (const foot_track *foot = feet; foot < feet + transfer->leg_count; foot++) {
        const footing *now = &foot->frames[f];
        if (!foot->bends)
            continue;
        /* A swinging foot keeps some of the source's clearance, however large it is. */
        float lift =
            sn_max(sn_lerp(rise, now->lift, now->hold), sn_lerp(now->depth, now->lift, 0.3f));
        vec3 goal = vec3_add(frame.places[foot->legs.own->end], now->offset);
        sn_reach(body, foot->legs.own, frame, vec3_add_scaled(goal, body->world_up, lift - rise));
    }
    frame.places[body->base] = vec3_add_scaled(frame.places[body->base], body->world_up, rise);
    sn_settle_frame(transfer, frame);
    for (const foot_track *foot = feet; foot < feet + transfer->leg_count; foot++) {
        const sn_leg *leg = foot->legs.own;
        if (leg->toes >= 0 && transfer->match.drives[leg->toes].kind != SN_DRIVE_NONE)
            sn_lift_toes(body, leg, frame);
    }
    sn_settle_frame(transfer, frame);
}

static bool can_bend(const sn_match *match, const sn_leg *leg) {
    return leg->middle >= 0 && match->drives[leg->middle].kind != SN_DRIVE_NONE &&
           sn_body_holds(match->target, leg->upper, leg->middle) &&
           sn_body_holds(match->target, leg->middle, leg->end);
}

int sn_ground_feet(sn_job *job, sn_transfer *transfer, bool lock, int margin) {
    if (transfer->leg_count == 0)
        return 0;
    sn_mark mark = sn_scratch_mark(job);
    foot_track *feet = SN_NEW(job, foot_track, transfer->leg_count);
    int plants = 0;
    for (int l = 0; l < transfer->leg_count; l++) {
        feet[l] = (foot_track){transfer->legs[l],
                               lock && can_bend(&transfer->match, transfer->legs[l].own),
                               SN_NEW(job, footing, transfer->target.frame_count)};
        observe(job, transfer, &feet[l]);
        if (feet[l].bends)
            plants += plant(transfer, &feet[l], margin);
    }
    const float *rises = raise_hips(job, transfer, feet);
    for (int f = 0; f < transfer->target.frame_count; f++)
        correct_frame(transfer, feet, f, rises[f]);
    sn_release(job, mark);
    return plants;
}
