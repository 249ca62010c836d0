/* Poses the target, frame by frame, as its drives say. */
#include "motion/transfer.h"

#include "motion/smooth.h"

enum { FRAMES_A_REPORT = 4096 };
/* A wrist's skin bears this much twist; the forearm takes half of any more. */
static const float WRIST_TWIST = 0.7f;
/* Slower changes of place are travel, and quicker ones sway. */
static const float SWAY_SECONDS = 0.5f;

static quat parent_turn(const sn_body *body, sn_frame frame, int point) {
    int parent = body->points[point].parent;
    return parent < 0 ? quat_identity() : frame.turns[parent];
}

static quat copied_turn(const sn_transfer *transfer, sn_frame from, int point) {
    const sn_drive *drive = &transfer->match.drives[point];
    const sn_point *sources = transfer->match.source->points;
    quat frame = quat_mul(from.turns[drive->sources[0]], sources[drive->sources[0]].frame);
    if (drive->blend > 0)
        frame = sn_quat_slerp(
            frame, quat_mul(from.turns[drive->sources[1]], sources[drive->sources[1]].frame),
            drive->blend);
    return quat_mul(quat_mul(transfer->placement.turn, frame),
                    quat_inverse(transfer->match.target->points[point].frame));
}

static quat relative_turn(const sn_match *match, sn_frame from, int joint) {
    quat turn = quat_mul(quat_inverse(parent_turn(match->source, from, joint)), from.turns[joint]);
    quat bases = quat_mul(match->target->basis, quat_inverse(match->source->basis));
    return quat_mul(quat_mul(bases, turn), quat_inverse(bases));
}

static quat driven_turn(const sn_transfer *transfer, sn_frame from, sn_frame to, int point) {
    const sn_body *body = transfer->match.target;
    const sn_drive *drive = &transfer->match.drives[point];
    quat turn = parent_turn(body, to, point);
    if (drive->kind == SN_DRIVE_NONE || drive->kind == SN_DRIVE_ROLL)
        return turn;
    if (drive->kind == SN_DRIVE_COPY)
        turn = copied_turn(transfer, from, point);
    else if (drive->kind == SN_DRIVE_RELATIVE)
        turn = quat_mul(turn, relative_turn(&transfer->match, from, drive->sources[0]));
    if (drive->aim < 0)
        return turn;
    vec3 bone = quat_rotate(turn, vec3_sub(body->rest[drive->aim], body->rest[point]));
    vec3 wanted = vec3_sub(from.places[drive->aim_to], from.places[drive->aim_from]);
    return quat_mul(sn_quat_between(bone, quat_rotate(transfer->placement.turn, wanted)), turn);
}

/* A forearm, and how far the hand at its end is twisted. */
typedef struct wrist_twist {
    int elbow, hand;
    vec3 axis;
    bool has_helpers;
    float twist; /* carried from frame to frame, so that it does not jump at half a turn */
} wrist_twist;

static wrist_twist find_wrist(const sn_match *match, int side) {
    const sn_body *body = match->target;
    wrist_twist found = {.elbow = body->humanoid[sn_sided(SN_LOWER_ARM, side)],
                         .hand = body->humanoid[sn_sided(SN_HAND, side)]};
    if (!body->is_humanoid || !match->source->is_humanoid || found.elbow < 0 || found.hand < 0 ||
        match->drives[found.elbow].kind != SN_DRIVE_COPY ||
        match->drives[found.hand].kind != SN_DRIVE_COPY)
        return (wrist_twist){.hand = -1};
    found.axis = vec3_direction(body->rest[found.elbow], body->rest[found.hand]);
    for (int j = 0; j < body->skeleton.joint_count; j++)
        found.has_helpers |=
            body->skeleton.joints[j].twist_source == found.hand ||
            (match->drives[j].kind == SN_DRIVE_ROLL && match->drives[j].aim == found.hand);
    return found;
}

static void spread_twist(const sn_transfer *transfer, wrist_twist *wrist, sn_frame frame) {
    quat forearm = frame.turns[wrist->elbow];
    float twist =
        sn_quat_twist(quat_mul(quat_inverse(forearm), frame.turns[wrist->hand]), wrist->axis);
    float unwrapped = wrist->twist + remainderf(twist - wrist->twist, 2 * SN_PI);
    wrist->twist = fabsf(unwrapped) < 1.4f * SN_PI ? unwrapped : twist;
    if (!wrist->has_helpers) {
        float excess = wrist->twist - sn_clamp(wrist->twist, -WRIST_TWIST, WRIST_TWIST);
        frame.turns[wrist->elbow] = quat_mul(forearm, quat_about(wrist->axis, excess / 2));
        return;
    }
    for (int j = 0; j < transfer->match.target->skeleton.joint_count; j++) {
        const sn_drive *drive = &transfer->match.drives[j];
        if (drive->kind == SN_DRIVE_ROLL && drive->aim == wrist->hand)
            frame.turns[j] =
                quat_mul(forearm, quat_about(wrist->axis, drive->blend * wrist->twist));
    }
}

void sn_settle_frame(const sn_transfer *transfer, sn_frame frame) {
    const sn_body *body = transfer->match.target;
    for (int k = 1; k < transfer->carried_count; k++) {
        int point = transfer->carried[k], parent = body->points[point].parent;
        if (transfer->match.drives[point].kind == SN_DRIVE_NONE)
            frame.turns[point] = frame.turns[parent];
        frame.places[point] = sn_body_carry(body, frame, parent, body->rest[point]);
    }
}

static void start_target(sn_job *job, sn_transfer *transfer) {
    const sn_body *body = transfer->match.target;
    transfer->target =
        sn_take_new(job, transfer->source.frame_count, body->count, transfer->source.frame_time);
    transfer->shifts = SN_NEW(job, bool, body->count);
}

static void list_carried(sn_job *job, sn_transfer *transfer) {
    const sn_body *body = transfer->match.target;
    transfer->carried = SN_NEW(job, int, body->count);
    for (int k = 0; k < body->count; k++)
        if (sn_body_holds(body, body->base, body->order[k]))
            transfer->carried[transfer->carried_count++] = body->order[k];
    for (int j = 0; j < body->skeleton.joint_count; j++)
        transfer->shifts[j] =
            j == body->base || body->points[j].parent != body->skeleton.joints[j].parent;
}

static void pose_frame(const sn_transfer *transfer, wrist_twist wrists[2], int f) {
    const sn_body *body = transfer->match.target;
    const sn_placement *placement = &transfer->placement;
    sn_frame from = sn_take_frame(&transfer->source, f), to = sn_take_frame(&transfer->target, f);
    for (int p = 0; p < body->count; p++) {
        to.turns[p] = quat_identity();
        to.places[p] = body->rest[p];
    }
    for (int k = 0; k < transfer->carried_count; k++)
        to.turns[transfer->carried[k]] = driven_turn(transfer, from, to, transfer->carried[k]);
    for (int side = SN_LEFT; side <= SN_RIGHT; side++)
        if (wrists[side].hand >= 0)
            spread_twist(transfer, &wrists[side], to);
    sn_settle_frame(transfer, to);

    vec3 away = vec3_sub(sn_transfer_anchor(transfer, from.places, false), placement->from);
    vec3 wanted =
        vec3_add_scaled(placement->to, quat_rotate(placement->turn, away), placement->scale);
    vec3 shift = vec3_sub(wanted, sn_transfer_anchor(transfer, to.places, true));
    for (int k = 0; k < transfer->carried_count; k++)
        to.places[transfer->carried[k]] = vec3_add(to.places[transfer->carried[k]], shift);
}

void sn_transfer_poses(sn_job *job, sn_transfer *transfer) {
    start_target(job, transfer);
    list_carried(job, transfer);
    wrist_twist wrists[2] = {find_wrist(&transfer->match, SN_LEFT),
                             find_wrist(&transfer->match, SN_RIGHT)};
    for (int f = 0; f < transfer->target.frame_count; f++) {
        if (f % FRAMES_A_REPORT == 0)
            sn_progress(job, "animate",
                        0.3f + 0.3f * (float)f / (float)transfer->target.frame_count);
        pose_frame(transfer, wrists, f);
    }
}

/* The joints of an identical skeleton that leave their place on their parent. */
static void find_shifted(sn_job *job, sn_transfer *transfer, const sinew_clip *clip) {
    const sinew_skeleton *own = &transfer->match.target->skeleton;
    const sinew_skeleton *other = &transfer->match.source->skeleton;
    bool *shifts = SN_NEW(job, bool, other->joint_count);
    for (int t = 0; t < clip->track_count; t++)
        if (clip->tracks[t].channel == SN_TRANSLATION)
            shifts[clip->tracks[t].node] = true;
    for (int j = 0; j < own->joint_count; j++) {
        int twin = sn_matched_source(&transfer->match, j), parent = own->joints[j].parent;
        int above = parent < 0 ? -1 : sn_matched_source(&transfer->match, parent);
        transfer->shifts[j] = twin >= 0 && (shifts[twin] || above != other->joints[twin].parent);
    }
}

void sn_copy_poses(sn_job *job, sn_transfer *transfer, const sinew_clip *clip) {
    const sn_body *body = transfer->match.target, *source = transfer->match.source;
    start_target(job, transfer);
    find_shifted(job, transfer, clip);
    transfer->placement = (sn_placement){.turn = quat_identity(), .scale = transfer->match.scale};
    for (int f = 0; f < transfer->target.frame_count; f++) {
        sn_frame from = sn_take_frame(&transfer->source, f),
                 to = sn_take_frame(&transfer->target, f);
        for (int j = 0; j < body->skeleton.joint_count; j++) {
            int twin = sn_matched_source(&transfer->match, j),
                parent = body->skeleton.joints[j].parent;
            to.turns[j] = twin >= 0     ? from.turns[twin]
                          : parent >= 0 ? to.turns[parent]
                                        : quat_identity();
            if (twin >= 0)
                to.places[j] =
                    vec3_add_scaled(body->rest[j], vec3_sub(from.places[twin], source->rest[twin]),
                                    transfer->match.scale);
            else
                to.places[j] =
                    parent >= 0 ? sn_body_carry(body, to, parent, body->rest[j]) : body->rest[j];
        }
    }
}

void sn_keep_in_place(sn_job *job, sn_transfer *transfer) {
    const sn_body *body = transfer->match.target;
    const sn_take *take = &transfer->target;
    int count = take->frame_count;
    vec3 up = quat_rotate(transfer->placement.turn, transfer->match.source->world_up);
    vec3 *path = SN_NEW(job, vec3, count);
    for (int f = 0; f < count; f++)
        path[f] = vec3_sub(sn_take_frame(take, f).places[body->base], body->rest[body->base]);
    sn_smooth_points(job, path, count, sn_frames_in(SWAY_SECONDS, take->frame_time, count));
    bool *travels = SN_NEW(job, bool, body->skeleton.joint_count);
    for (int j = 0; j < body->skeleton.joint_count; j++) {
        int parent = body->skeleton.joints[j].parent;
        travels[j] = transfer->shifts[j] || (parent >= 0 && travels[parent]);
    }
    for (int f = 0; f < count; f++) {
        vec3 travel = vec3_reject(path[f], up);
        vec3 *places = sn_take_frame(take, f).places;
        for (int j = 0; j < body->skeleton.joint_count; j++)
            places[j] = travels[j] ? vec3_sub(places[j], travel) : places[j];
    }
}
