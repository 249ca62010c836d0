/* Lengths are in legs, and speeds in legs a second. */
#include "motion/contacts.h"

#include "motion/smooth.h"

/* A foot is in contact while it is this low and slow, or at any height while it rests. That is
   generous, since in contact it goes on making whatever moves the source's foot makes. */
static const float CONTACT_HEIGHT = 0.07f, CONTACT_SPEED = 1.5f;
/* Below the first speed a joint is held dead still, and from the second on it follows the source.
   A foot is flat while both its joints are slower than the third. */
static const float STILL_SPEED = 0.06f, FOLLOWED_SPEED = 0.18f, RESTING_SPEED = 0.3f;
/* A runner's feet are captured less cleanly; above this speed of the hips, the others grow with it.
 */
static const float WALKING_SPEED = 1.8f;
static const float MOST_HELD = 0.05f, MOST_OFFSET = 0.45f;
/* A slow foot this near the floor is on it; the gap is the capture's error. */
static const float NEAR_FLOOR = 0.02f, OFF_FLOOR = 0.07f;
static const float SPEED_SECONDS = 0.04f, RELEASE_SECONDS = 0.25f, ROLL_SECONDS = 0.1f;
static const float MOST_STEADYING = 0.9f;

static float speed_of(const sn_take *take, int point, int f) {
    int reach = sn_max_int(sn_frames_in(SPEED_SECONDS, take->frame_time, take->frame_count), 1);
    float slower = FLT_MAX;
    for (int other = f - reach; other <= f + reach; other += 2 * reach)
        if (other >= 0 && other < take->frame_count)
            slower = sn_min(slower, vec3_distance(sn_take_frame(take, f).places[point],
                                                  sn_take_frame(take, other).places[point]));
    return slower == FLT_MAX ? 0 : slower / ((float)reach * take->frame_time);
}

static float source_clearance(const sn_transfer *transfer, const sn_leg *leg, int f) {
    return sn_sole_height(transfer->match.source, leg, sn_take_frame(&transfer->source, f)) -
           leg->floor;
}

static void watch_source(const sn_transfer *transfer, sn_foot_track *foot) {
    const sn_leg *leg = foot->legs.other;
    const sn_take *take = &transfer->source;
    for (int f = 0; f < take->frame_count; f++) {
        /* Inertial suits drift; where a foot has sunk into the floor, the floor has sunk too. */
        float sunk = 0;
        for (int l = 0; l < transfer->leg_count; l++)
            sunk = sn_min(sunk, source_clearance(transfer, transfer->legs[l].other, f));
        float unit =
            leg->length * sn_max(speed_of(take, leg->upper, f) / (WALKING_SPEED * leg->length), 1);
        foot->frames[f] =
            (sn_footing){.clearance = (source_clearance(transfer, leg, f) - sunk) / leg->length,
                         .ankle_speed = speed_of(take, leg->end, f) / unit,
                         .ball_speed = speed_of(take, leg->ball, f) / unit};
    }
}

static float slower_speed(const sn_footing *now) {
    return sn_min(now->ankle_speed, now->ball_speed);
}
static float faster_speed(const sn_footing *now) {
    return sn_max(now->ankle_speed, now->ball_speed);
}

static bool in_contact(const sn_footing *now) {
    return slower_speed(now) < (now->clearance < CONTACT_HEIGHT ? CONTACT_SPEED : FOLLOWED_SPEED);
}

static bool is_flat(const sn_footing *now) {
    return in_contact(now) && faster_speed(now) < RESTING_SPEED;
}

/* The end of the frames from `first` on for which `test` says the same. */
static int end_of_run(const sn_foot_track *foot, int count, int first,
                      bool (*test)(const sn_footing *)) {
    int end = first + 1;
    while (end < count && test(&foot->frames[end]) == test(&foot->frames[first]))
        end++;
    return end;
}

/* How much of the edge's correction is left at `f`, in a gap of `gap` frames between two runs. */
static float fade(const sn_take *take, float seconds, int gap, int edge, int f) {
    float frames = sn_min(seconds / take->frame_time, (float)(gap + 1));
    return edge < 0 || edge >= take->frame_count
               ? 0
               : 1 - sn_smoothstep(0, frames, fabsf((float)(f - edge)));
}

/* From ankle to ball, in the foot's frame and in legs. */
static vec3 foot_span(const sn_body *body, const sn_leg *leg) {
    vec3 span = vec3_sub(body->rest[leg->ball], body->rest[leg->end]);
    return vec3_scale(quat_rotate(quat_inverse(body->points[leg->end].frame), span),
                      1 / leg->length);
}

/* A wobble that moves a person's toes by a hair rocks a boot as long as its leg. So a flat foot
   wobbles less, by as much as it is larger. */
static float steadying(const sn_transfer *transfer, sn_leg_pair legs) {
    vec3 own = foot_span(transfer->match.target, legs.own),
         other = foot_span(transfer->match.source, legs.other);
    float larger = sn_max(vec3_length(own) / sn_max(vec3_length(other), 0.1f),
                          fabsf(own.y) / sn_max(fabsf(other.y), 0.02f));
    return larger > 1 ? sn_min(1 - 1 / larger, MOST_STEADYING) : 0;
}

static void steady_run(const sn_take *take, int joint, float share, int first, int end,
                       quat *changes) {
    quat mean = {0};
    for (int f = first; f < end; f++)
        mean = sn_add_turn(mean, sn_take_frame(take, f).turns[joint]);
    for (int f = first; f < end; f++) {
        quat back = quat_mul(quat_unit(mean), quat_inverse(sn_take_frame(take, f).turns[joint]));
        changes[f] = sn_quat_slerp(quat_identity(), back, share);
    }
}

static void steady_foot(sn_job *job, const sn_transfer *transfer, const sn_foot_track *foot) {
    const sn_take *take = &transfer->target;
    const sn_leg *leg = foot->legs.own;
    int count = take->frame_count;
    quat *changes = SN_NEW(job, quat, count);
    for (int first = 0, end; first < count; first = end) {
        end = end_of_run(foot, count, first, is_flat);
        if (is_flat(&foot->frames[first]))
            steady_run(take, leg->end, steadying(transfer, foot->legs), first, end, changes);
    }
    for (int first = 0, end; first < count; first = end) {
        end = end_of_run(foot, count, first, is_flat);
        for (int f = first; f < end && !is_flat(&foot->frames[f]); f++) {
            changes[f] = quat_identity();
            for (int edge = first - 1; edge <= end; edge += end - first + 1) {
                float share = fade(take, ROLL_SECONDS, end - first, edge, f);
                if (share > 0)
                    changes[f] =
                        quat_mul(sn_quat_slerp(quat_identity(), changes[edge], share), changes[f]);
            }
        }
    }
    for (int f = 0; f < count; f++) {
        sn_frame frame = sn_take_frame(take, f);
        frame.turns[leg->end] = quat_mul(changes[f], frame.turns[leg->end]);
        if (leg->toes >= 0)
            frame.turns[leg->toes] = quat_mul(changes[f], frame.turns[leg->toes]);
        if (leg->ball != leg->end)
            frame.places[leg->ball] = sn_body_carry(transfer->match.target, frame, leg->end,
                                                    transfer->match.target->rest[leg->ball]);
    }
    sn_free(job, changes);
}

static void find_heights(sn_job *job, const sn_transfer *transfer, sn_foot_track *foot) {
    const sn_take *take = &transfer->target;
    const sn_leg *own = foot->legs.own;
    float *slow = SN_NEW(job, float, take->frame_count);
    for (int f = 0; f < take->frame_count; f++)
        slow[f] = 1 - sn_smoothstep(RESTING_SPEED, CONTACT_SPEED, slower_speed(&foot->frames[f]));
    sn_smooth(job, slow, take->frame_count,
              sn_frames_in(SPEED_SECONDS / 2, take->frame_time, take->frame_count));
    for (int f = 0; f < take->frame_count; f++) {
        sn_footing *now = &foot->frames[f];
        float grounded = slow[f] * (1 - sn_smoothstep(NEAR_FLOOR, OFF_FLOOR, now->clearance));
        now->depth =
            own->floor - sn_sole_height(transfer->match.target, own, sn_take_frame(take, f));
        now->lift = now->depth + (1 - grounded) * now->clearance * foot->legs.other->length *
                                     transfer->placement.scale;
    }
    sn_free(job, slow);
}

/* How the point that the foot pivots on moves from the frame before: 0 is the ankle, 1 the ball. */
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
static void hold_contact(const sn_transfer *transfer, sn_foot_track *foot, int first, int end) {
    const sn_placement *placement = &transfer->placement;
    vec3 up = transfer->match.target->world_up, offset = {0}, held = {0}, mean = {0};
    float length = foot->legs.own->length;
    for (int f = first + 1; f < end; f++) {
        sn_footing *now = &foot->frames[f];
        float ankle = sn_max(now->ankle_speed, now[-1].ankle_speed),
              ball = sn_max(now->ball_speed, now[-1].ball_speed);
        bool flat = is_flat(now) && is_flat(now - 1);
        float on_ball =
            flat ? 0 : sn_smoothstep(-0.1f, 0.1f, (ankle - ball) / (ankle + ball + FLT_MIN));
        float still = 1 - sn_smoothstep(STILL_SPEED, FOLLOWED_SPEED,
                                        flat ? sn_max(ankle, ball) : sn_min(ankle, ball));
        vec3 step = pivot_step(&transfer->source, foot->legs.other, f, on_ball);
        step = vec3_reject(vec3_scale(quat_rotate(placement->turn, step), placement->scale), up);
        vec3 own_step = vec3_reject(pivot_step(&transfer->target, foot->legs.own, f, on_ball), up);
        held = limited(vec3_add_scaled(held, step, still), MOST_HELD * length);
        offset = limited(vec3_add(offset, vec3_sub(step, own_step)), 2 * MOST_OFFSET * length);
        now->offset = vec3_sub(offset, held);
        mean = vec3_add_scaled(mean, now->offset, 1 / (float)(end - first));
    }
    for (int f = first; f < end; f++) {
        foot->frames[f].offset =
            limited(vec3_sub(foot->frames[f].offset, mean), MOST_OFFSET * length);
        foot->frames[f].hold = 1;
    }
}

static void plant(const sn_transfer *transfer, sn_foot_track *foot) {
    int count = transfer->target.frame_count;
    for (int first = 0, end; first < count; first = end) {
        end = end_of_run(foot, count, first, in_contact);
        if (!in_contact(&foot->frames[first]))
            continue;
        hold_contact(transfer, foot, first, end);
        foot->plants += end > transfer->margin && first < count - transfer->margin;
    }
    for (int first = 0, end; first < count; first = end) {
        end = end_of_run(foot, count, first, in_contact);
        for (sn_footing *now = &foot->frames[first]; now < foot->frames + end && !in_contact(now);
             now++)
            for (int edge = first - 1; edge <= end; edge += end - first + 1) {
                float share = fade(&transfer->target, RELEASE_SECONDS, end - first, edge,
                                   (int)(now - foot->frames));
                if (share > 0)
                    now->offset = vec3_add_scaled(now->offset, foot->frames[edge].offset, share);
                now->hold = sn_max(now->hold, sn_square(share));
            }
    }
}

static bool can_bend(const sn_match *match, const sn_leg *leg) {
    return leg->middle >= 0 && match->drives[leg->middle].kind != SN_DRIVE_NONE &&
           sn_body_holds(match->target, leg->upper, leg->middle) &&
           sn_body_holds(match->target, leg->middle, leg->end);
}

sn_foot_track sn_track_foot(sn_job *job, const sn_transfer *transfer, sn_leg_pair legs, bool lock) {
    sn_foot_track foot = {legs, lock && can_bend(&transfer->match, legs.own),
                          SN_NEW(job, sn_footing, transfer->target.frame_count), 0};
    watch_source(transfer, &foot);
    if (foot.locks && transfer->match.drives[legs.own->end].kind != SN_DRIVE_NONE)
        steady_foot(job, transfer, &foot);
    find_heights(job, transfer, &foot);
    if (foot.locks)
        plant(transfer, &foot);
    return foot;
}
