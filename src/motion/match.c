/* Chooses how two skeletons are matched, and applies the pairs that the caller gave. */
#include "motion/match.h"

#include "motion/calibrate.h"
#include "motion/recognise.h"

typedef struct given_pair {
    int joint, source;
} given_pair;

typedef struct match_call {
    const sinew_character *character, *motion;
    const sinew_clip *clip;
    SN_ARRAY(given_pair) pairs;
} match_call;

/* The joint of humanoid.h that `point` is, or -1. Hips and spines go by length instead. */
static int slot_of(const sn_body *body, int point) {
    for (int h = SN_HEAD; point >= 0 && h < SN_HUMANOID_JOINTS; h++)
        if (body->humanoid[h] == point)
            return h;
    return -1;
}

static void give_slot(sn_body *body, int slot, int joint) {
    body->humanoid[slot] = joint;
    bool has_limbs = true;
    for (int side = SN_LEFT; side <= SN_RIGHT; side++)
        has_limbs &= body->humanoid[sn_sided(SN_UPPER_ARM, side)] >= 0 &&
                     body->humanoid[sn_sided(SN_UPPER_LEG, side)] >= 0;
    body->is_humanoid |= has_limbs;
}

/* Pairing a joint with one that is known tells what it is, and so how to calibrate it. */
static void learn_from_pairs(const match_call *call, sn_body *target, sn_body *source) {
    bool target_known = target->is_humanoid, source_known = source->is_humanoid;
    for (size_t p = 0; p < call->pairs.count; p++) {
        given_pair pair = call->pairs.items[p];
        int own = slot_of(target, pair.joint), other = slot_of(source, pair.source);
        if (target_known && own >= 0 && other < 0 && pair.source >= 0)
            give_slot(source, own, pair.source);
        else if (source_known && other >= 0 && own < 0 &&
                 (!target->by_names || target->humanoid[other] < 0))
            give_slot(target, other, pair.joint);
    }
}

static void impose_pairs(const match_call *call, sn_match *match, bool humanoids) {
    for (size_t p = 0; p < call->pairs.count; p++) {
        given_pair pair = call->pairs.items[p];
        int own = slot_of(match->target, pair.joint), other = slot_of(match->source, pair.source);
        sn_drive *drive = &match->drives[pair.joint];
        if (pair.source == sn_matched_source(match, pair.joint) && pair.source >= 0)
            continue;
        if (pair.source < 0)
            *drive = sn_drive_of(SN_DRIVE_NONE, -1);
        else if (humanoids && own >= 0 && other >= 0)
            *drive = sn_humanoid_drive(match, own, other);
        else
            *drive = sn_drive_of(drive->kind == SN_DRIVE_COPY ? SN_DRIVE_COPY : SN_DRIVE_RELATIVE,
                                 pair.source);
    }
}

static void settle(sn_job *job, sn_body *body) {
    if (body->is_humanoid)
        sn_settle_humanoid(job, body);
    else
        sn_settle_creature(job, body);
}

static void match_unlike_skeletons(sn_job *job, const match_call *call, sn_match *match) {
    sn_body *target = match->target, *source = match->source;
    learn_from_pairs(call, target, source);
    settle(job, target);
    settle(job, source);
    bool humanoids = target->is_humanoid && source->is_humanoid;
    if (humanoids) {
        sn_calibrate_humanoid(job, target);
        sn_calibrate_humanoid(job, source);
        sn_match_humanoids(job, match);
    } else {
        sn_calibrate_creature(job, target, false);
        sn_calibrate_creature(job, source, target->is_humanoid != source->is_humanoid);
        sn_match_chains(job, match);
    }
    match->method = humanoids && target->by_names && source->by_names ? SINEW_MATCH_NAMES
                                                                      : SINEW_MATCH_STRUCTURE;
    impose_pairs(call, match, humanoids);
}

static sn_match match_once(sn_job *job, const match_call *call) {
    /* A skeleton without a mesh may show its build only in a clip of its own. */
    const sinew_character *character = call->character;
    const sinew_clip *own = character->mesh_count == 0 ? sinew_character_clip(character, 0) : NULL;
    sn_match match = {.target = sn_body_create(job, character, own),
                      .source = sn_body_create(job, call->motion, call->clip)};
    match.drives = SN_NEW(job, sn_drive, match.target->count);
    sn_body_identify(job, match.target);
    sn_body_identify(job, match.source);
    if (call->pairs.count == 0 && sn_match_identical(job, &match, call->clip)) {
        settle(job, match.source);
        match.source->world_up = sn_find_world_up(match.source);
    } else {
        match_unlike_skeletons(job, call, &match);
    }
    return match;
}

static bool is_ascii(const char *name) {
    while (*name && (unsigned char)*name < 0x80)
        name++;
    return !*name;
}

static int find_joint(sn_job *job, const sn_body *body, const char *name, const char *whose) {
    int joint = sinew_skeleton_find_joint(&body->skeleton, name), role = sn_humanoid_by_role(name);
    if (joint < 0 && role >= 0 && sn_body_is_joint(body, body->humanoid[role]))
        joint = body->humanoid[role];
    if (joint < 0)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "the map names '%s', which is no joint of the %s%s",
                name, whose,
                is_ascii(name) ? "" : "; accents must have the same Unicode form in both");
    return joint;
}

sn_match sn_match_skeletons(sn_job *job, const sinew_character *character,
                            const sinew_character *motion, const sinew_clip *clip,
                            const sinew_joint_pair *pairs, size_t pair_count) {
    match_call call = {.character = character, .motion = motion, .clip = clip};
    sn_match match = match_once(job, &call);
    /* Pairs that were found anyway change nothing, so a reported map gives the same clip again. */
    for (size_t p = 0; p < pair_count; p++) {
        SN_REQUIRE_ARGUMENT(job, pairs[p].joint);
        given_pair pair = {find_joint(job, match.target, pairs[p].joint, "character"), -1};
        if (pairs[p].source)
            pair.source = find_joint(job, match.source, pairs[p].source, "motion");
        if (pair.source != sn_matched_source(&match, pair.joint))
            SN_PUSH(job, call.pairs, pair);
    }
    return call.pairs.count > 0 ? match_once(job, &call) : match;
}
