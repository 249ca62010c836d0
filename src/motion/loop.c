#include "motion/loop.h"

#include <string.h>

static const float SAME_TURN = 0.02f;   /* radians */
static const float SAME_PLACE = 0.005f; /* of the body's reach */
static const float MARGIN_SECONDS = 2;  /* longer than a step, and than any smoothing */
enum { LONGEST_MARGIN = 2000 };

static bool ends_as_it_starts(const sn_body *body, sn_frame first, sn_frame last) {
    vec3 travel = vec3_sub(last.places[body->base], first.places[body->base]);
    if (fabsf(vec3_dot(travel, body->world_up)) > SAME_PLACE * body->points[body->base].reach)
        return false;
    for (int p = 0; p < body->count; p++)
        if (body->points[p].counts &&
            quat_angle(quat_mul(quat_inverse(first.turns[p]), last.turns[p])) > SAME_TURN)
            return false;
    return true;
}

int sn_extend_loop(sn_job *job, const sn_body *body, sn_take *take) {
    int period = take->frame_count - 1;
    sn_frame first = sn_take_frame(take, 0), last = sn_take_frame(take, period);
    if (period < 2 || !ends_as_it_starts(body, first, last))
        return 0;
    int margin = (int)sn_min(MARGIN_SECONDS / take->frame_time, LONGEST_MARGIN);
    vec3 travel = vec3_sub(last.places[body->base], first.places[body->base]);
    sn_take longer =
        sn_take_new(job, take->frame_count + 2 * margin, take->point_count, take->frame_time);
    for (int f = -margin; f <= period + margin; f++) {
        int laps = f < 0 ? (f + 1) / period - 1 : f > period ? (f - 1) / period : 0;
        sn_frame from = sn_take_frame(take, f - laps * period),
                 to = sn_take_frame(&longer, f + margin);
        for (int p = 0; p < take->point_count; p++) {
            to.turns[p] = from.turns[p];
            to.places[p] = vec3_add_scaled(from.places[p], travel, (float)laps);
        }
    }
    sn_take_free(job, take);
    *take = longer;
    return margin;
}

void sn_trim_take(sn_take *take, int count) {
    sn_frame kept = sn_take_frame(take, count);
    take->frame_count -= 2 * count;
    size_t size = (size_t)take->frame_count * (size_t)take->point_count;
    memmove(take->all.turns, kept.turns, size * sizeof *kept.turns);
    memmove(take->all.places, kept.places, size * sizeof *kept.places);
}
