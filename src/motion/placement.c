/* Where on the character's floor a clip plays, which way, and how large. */
#include "motion/recognise.h"
#include "motion/transfer.h"

static const float OPENING_SECONDS = 0.5f; /* over which the first heading is averaged */
/* A clip that opens within this angle of its skeleton's forward was meant so, as a boxer's is. */
static const float MEANT_HEADING = 1.1f;
/* A walk goes at least this many leg lengths, within this angle of where it first faces. */
static const float WALK_LENGTH = 1.5f, WALK_ANGLE = 0.45f;

static void pair_legs(sn_transfer *transfer) {
    const sn_body *target = transfer->match.target, *source = transfer->match.source;
    for (int l = 0; l < target->leg_count; l++) {
        const sn_leg *own = &target->legs[l];
        int followed = sn_matched_source(&transfer->match, own->upper);
        for (int k = 0; followed >= 0 && k < source->leg_count; k++)
            if (sn_body_holds(source, source->legs[k].upper, followed)) {
                transfer->legs[transfer->leg_count++] = (sn_leg_pair){own, &source->legs[k]};
                break;
            }
    }
}

vec3 sn_transfer_anchor(const sn_transfer *transfer, const vec3 *places, bool of_target) {
    if (transfer->leg_count == 0)
        return places[of_target ? transfer->match.target->base : transfer->match.source->base];
    vec3 sum = {0};
    for (int l = 0; l < transfer->leg_count; l++) {
        const sn_leg *leg = of_target ? transfer->legs[l].own : transfer->legs[l].other;
        sum = vec3_add(sum, places[leg->upper]);
    }
    return vec3_scale(sum, 1 / (float)transfer->leg_count);
}

/* A humanoid's legs get the source's bends, so their bones count; an animal's keep their own. */
static float find_scale(const sn_transfer *transfer) {
    const sn_body *target = transfer->match.target, *source = transfer->match.source;
    bool by_bones = target->is_humanoid && source->is_humanoid;
    float own = 0, other = 0;
    for (int l = 0; l < transfer->leg_count; l++) {
        sn_leg_pair legs = transfer->legs[l];
        const vec3 *standing = source->rest_is_pose ? source->rest : source->shape;
        own += by_bones ? legs.own->length
                        : vec3_distance(target->rest[legs.own->upper], target->rest[legs.own->end]);
        other += by_bones ? legs.other->length
                          : vec3_distance(standing[legs.other->upper], standing[legs.other->end]);
    }
    if (!(other > 0)) {
        own = target->points[target->base].reach;
        other = source->points[source->base].reach;
    }
    return own > 0 && other > 0 ? own / other : 1;
}

static vec3 anchor_at(const sn_transfer *transfer, int frame) {
    return sn_transfer_anchor(transfer, sn_take_frame(&transfer->source, frame).places, false);
}

/* From the body's left, which stays level also when it bows or lies on its back. */
static vec3 opening_heading(const sn_transfer *transfer, int first) {
    const sn_body *source = transfer->match.source;
    const sn_take *take = &transfer->source;
    vec3 left = {0};
    for (int f = first;
         f < take->frame_count && (float)(f - first) * take->frame_time < OPENING_SECONDS; f++) {
        quat turn = sn_take_frame(take, f).turns[source->base];
        left = vec3_add(
            left, quat_rotate(quat_mul(turn, source->points[source->base].frame), vec3_axis(0)));
    }
    return vec3_unit_or(vec3_cross(left, source->world_up), vec3_perpendicular(source->world_up));
}

/* The direction in the clip that becomes the character's forward. */
static vec3 find_heading(const sn_transfer *transfer, int first, float size) {
    const sn_body *source = transfer->match.source;
    vec3 opening = opening_heading(transfer, first), meant = sn_body_axis(source, 2);
    vec3 travel = vec3_reject(
        vec3_sub(anchor_at(transfer, transfer->source.frame_count - 1), anchor_at(transfer, first)),
        source->world_up);
    if (vec3_length(travel) > WALK_LENGTH * size && vec3_angle(travel, opening) < WALK_ANGLE)
        return travel;
    if (source->rest_is_pose && fabsf(vec3_dot(meant, source->world_up)) < 0.1f &&
        vec3_angle(meant, opening) < MEANT_HEADING)
        return meant;
    return opening;
}

static vec3 at_height(vec3 place, vec3 up, float height) {
    return vec3_add_scaled(vec3_reject(place, up), up, height);
}

void sn_place_motion(sn_transfer *transfer) {
    const sn_body *target = transfer->match.target, *source = transfer->match.source;
    pair_legs(transfer);
    float size = transfer->leg_count > 0 ? transfer->legs[0].other->length
                                         : source->points[source->base].reach;
    /* A T-pose that was put before the capture may stand somewhere else. */
    int first = transfer->source.frame_count > 1 &&
                vec3_distance(anchor_at(transfer, 0), anchor_at(transfer, 1)) > 0.5f * size;
    quat own = sn_frame_along(target->world_up, sn_body_axis(target, 2));
    quat other = sn_frame_along(source->world_up, find_heading(transfer, first, size));
    sn_placement placement = {quat_mul(own, quat_inverse(other)), find_scale(transfer),
                              anchor_at(transfer, first),
                              sn_transfer_anchor(transfer, target->rest, true)};
    if (transfer->leg_count > 0) {
        /* Heights count from a standing ankle, since feet are not in proportion to legs. */
        float own_level = 0, other_level = 0, share = 1 / (float)transfer->leg_count;
        for (int l = 0; l < transfer->leg_count; l++) {
            own_level += share * (transfer->legs[l].own->floor + transfer->legs[l].own->end_height);
            other_level +=
                share * (transfer->legs[l].other->floor + transfer->legs[l].other->end_height);
        }
        placement.from = at_height(placement.from, source->world_up, other_level);
        placement.to = at_height(placement.to, target->world_up, own_level);
    }
    transfer->placement = placement;
}
