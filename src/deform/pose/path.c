#include "deform/pose/path.h"

#include "base/limits.h"
#include "skin/twist.h"
#include <sinew/clip.h>
#include <string.h>

static const float TURN_STEP_DEGREES = 45;
static const float SHORTEST_CLIP_STEP = 1.f / 480; /* seconds */

static void apply_turn(const sn_pose_path *path, const sinew_turn *turn, float share) {
    quat rest = path->skeleton->joints[turn->joint].rest.rotation;
    quat *rotation = &path->pose[turn->joint].rotation;
    vec3 axis = quat_rotate(rest, vec3_unit(turn->axis));
    quat step = quat_about(axis, sn_radians(fmodf(share * turn->degrees, 720)));
    *rotation = quat_unit(quat_mul(step, *rotation));
}

/* Goes to the pose at `time` with the first `turns` turns, which may end in a fraction of one. */
static void visit(sn_pose_path *path, const sinew_pose_desc *desc, float time, double turns,
                  bool first) {
    size_t joint_count = path->skeleton->joint_count;
    if (desc->pose)
        memmove(path->pose, desc->pose, joint_count * sizeof *path->pose);
    else
        sinew_clip_sample(desc->clip, path->skeleton, time, path->pose);
    for (size_t t = 0; (double)t < turns; t++)
        apply_turn(path, &desc->turns[t], sn_min((float)(turns - (double)t), 1));
    if (first)
        memset(path->helper_twists, 0, joint_count * sizeof *path->helper_twists);
    if (desc->turn_count > 0)
        sn_drive_twist_helpers(path->skeleton, path->pose, path->helper_twists);
    path->follower->follow(path->follower_state, path->pose, first);
}

static void walk_turns(sn_pose_path *path, const sinew_pose_desc *desc) {
    visit(path, desc, 0, 0, true);
    for (size_t t = 0; t < desc->turn_count; t++) {
        int steps = (int)(fabsf(desc->turns[t].degrees) / TURN_STEP_DEGREES) + 1;
        for (int step = 1; step <= steps; step++)
            visit(path, desc, 0, (double)t + (double)step / steps, false);
    }
}

/* A joint turns at most half a turn from key to key, so two steps a key see every turn. */
static float clip_step(const sinew_clip *clip) {
    float gap = clip->duration;
    const float *seen = NULL;
    for (const sn_track *track = clip->tracks; track < clip->tracks + clip->track_count; track++) {
        if (track->channel != SN_ROTATION || track->times == seen)
            continue;
        seen = track->times;
        for (uint32_t k = 1; k < track->key_count; k++)
            gap = sn_min(gap, track->times[k] - track->times[k - 1]);
    }
    return sn_max(gap / 2, sn_max(SHORTEST_CLIP_STEP, clip->duration / (2 * SN_MAX_FRAMES)));
}

/* Fowler, Noll and Vo's hash. */
static uint64_t hash_turns(const sinew_pose_desc *desc) {
    const unsigned char *bytes = (const unsigned char *)desc->turns;
    uint64_t hash = 0xCBF29CE484222325u;
    for (size_t i = 0; i < desc->turn_count * sizeof *desc->turns; i++)
        hash = (hash ^ bytes[i]) * 0x100000001B3u;
    return hash;
}

void sn_pose_path_walk(sn_pose_path *path, const sinew_pose_desc *desc) {
    const sinew_clip *clip = desc->clip;
    float time = clip ? (float)fmin(fmax(desc->time, 0), clip->duration) : 0;
    uint64_t turns_hash = hash_turns(desc);
    if (!clip || clip != path->clip || turns_hash != path->turns_hash || time < path->time) {
        walk_turns(path, desc);
        path->step = clip ? clip_step(clip) : 0;
        path->time = 0;
    }
    if (clip && time > 0)
        for (long i = (long)(path->time / path->step) + 1; (float)i * path->step < time; i++)
            visit(path, desc, (float)i * path->step, (double)desc->turn_count, false);
    if (clip)
        visit(path, desc, time, (double)desc->turn_count, false);
    path->clip = clip;
    path->turns_hash = turns_hash;
    path->time = time;
}
