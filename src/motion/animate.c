/* sinew_animate(): checks the call, chooses the frames, and runs the steps of transfer.h. */
#include "base/limits.h"
#include "model/clip_frames.h"
#include "motion/loop.h"
#include "motion/transfer.h"

#include <string.h>

static const float HIGHEST_RATE = 10000;
static const double MOST_KEYS = 2e8; /* frames times joints */

typedef struct animate_call {
    const sinew_character *character, *motion;
    int clip;
    const sinew_animate_options *options;
    sinew_character **animated;
    sinew_animate_report *report;
} animate_call;

static sn_clip_frames chosen_frames(sn_job *job, const sinew_clip *clip,
                                    const sinew_animate_options *options) {
    sn_clip_frames frames = sn_frames_of_clip(clip);
    if (frames.count == 0)
        sn_fail(job, SINEW_ERROR_DATA, "clip '%s' moves no joint", sinew_clip_name(clip));
    if ((double)options->first_frame >= frames.count)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "there is no frame %zu: the frames are 0 to %.0f",
                options->first_frame, frames.count - 1);
    frames.start += (double)options->first_frame * frames.step;
    frames.count -= (double)options->first_frame;
    if (options->frame_count > 0)
        frames.count = fmin(frames.count, (double)options->frame_count);
    float rate = options->frames_per_second;
    if (!(rate >= 0 && rate <= HIGHEST_RATE) || (rate > 0 && rate < 1 / HIGHEST_RATE))
        sn_fail(job, SINEW_ERROR_ARGUMENT, "frames_per_second is not between 0 and %d",
                (int)HIGHEST_RATE);
    if (rate > 0) {
        frames.count = floor((frames.count - 1) * frames.step * rate + 0.05) + 1;
        frames.step = 1.0 / rate;
    }
    return frames;
}

static void check_size(sn_job *job, sn_clip_frames frames, int joint_count) {
    if (!(frames.count <= SN_MAX_FRAMES))
        sn_fail(job, SINEW_ERROR_LIMIT, "the clip would have %.0f frames; the limit is %d",
                frames.count, SN_MAX_FRAMES);
    if (frames.count * joint_count > MOST_KEYS)
        sn_fail(job, SINEW_ERROR_LIMIT, "%.0f frames of %d joints are over the limit of %.0f keys",
                frames.count, joint_count, MOST_KEYS);
}

static const sinew_clip *checked_clip(sn_job *job, const animate_call *call) {
    const sinew_character *character = call->character, *motion = call->motion;
    SN_REQUIRE_ARGUMENT(job, character);
    SN_REQUIRE_ARGUMENT(job, motion);
    sn_set_subject(job, character->name);
    if (character->skeleton.joint_count == 0)
        sn_fail(job, SINEW_ERROR_DATA, "has no skeleton to animate; rig it first");
    sn_set_subject(job, motion->name);
    if (motion->clip_count == 0)
        sn_fail(job, SINEW_ERROR_DATA, "has no animation");
    const sinew_clip *clip = sinew_character_clip(motion, call->clip);
    if (!clip)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "has no clip %d, only 0 to %d", call->clip,
                motion->clip_count - 1);
    return clip;
}

static sinew_character with_clip(sn_job *job, const sinew_character *character, sinew_clip clip) {
    sinew_character draft = *character;
    draft.clips = SN_NEW(job, sinew_clip, character->clip_count + 1);
    draft.clip_count = 0;
    for (int c = 0; c < character->clip_count; c++)
        if (*clip.name && strcmp(sinew_clip_name(&character->clips[c]), clip.name) == 0)
            sn_warn(job, "replaces the character's clip '%s'", clip.name);
        else
            draft.clips[draft.clip_count++] = character->clips[c];
    draft.clips[draft.clip_count++] = clip;
    return draft;
}

static int retarget(sn_job *job, sn_transfer *transfer, const sinew_clip *clip,
                    const sinew_animate_options *options) {
    int plants = 0;
    if (transfer->match.method == SINEW_MATCH_IDENTICAL) {
        sn_copy_poses(job, transfer, clip);
    } else {
        if (transfer->match.target->is_humanoid != transfer->match.source->is_humanoid)
            sn_warn(job, "%s is a humanoid and %s is not; joints are paired by structure",
                    transfer->match.source->is_humanoid ? "the motion" : "the character",
                    transfer->match.source->is_humanoid ? "the character" : "the motion");
        sn_place_motion(transfer);
        transfer->margin = sn_extend_loop(job, transfer->match.source, &transfer->source);
        sn_transfer_poses(job, transfer);
        plants = sn_ground_feet(job, transfer, !options->no_foot_lock);
    }
    if (options->in_place)
        sn_keep_in_place(job, transfer);
    sn_trim_take(&transfer->target, transfer->margin);
    return plants;
}

static void animate(sn_job *job, void *arguments) {
    const animate_call *call = arguments;
    sinew_character **animated = call->animated;
    SN_REQUIRE_ARGUMENT(job, animated);
    *animated = NULL;
    sinew_animate_options options;
    sinew_animate_report report;
    sn_read_sized(job, &options, sizeof options, call->options);
    sn_read_sized(job, &report, sizeof report, call->report);
    if (options.pair_count > 0)
        SN_REQUIRE_ARGUMENT(job, options.pairs);
    const sinew_clip *clip = checked_clip(job, call);
    int joint_count = call->character->skeleton.joint_count;
    sn_clip_frames frames = chosen_frames(job, clip, &options);
    check_size(job, frames, sn_max_int(joint_count, call->motion->skeleton.joint_count));

    sn_progress(job, "animate", 0);
    sn_transfer transfer = {.match = sn_match_skeletons(job, call->character, call->motion, clip,
                                                        options.pairs, options.pair_count)};
    transfer.source = sn_body_sample(job, transfer.match.source, clip, frames.start, frames.step,
                                     (int)frames.count);
    report.plant_count = (size_t)retarget(job, &transfer, clip, &options);
    sn_progress(job, "animate", 0.8f);
    sn_take_free(job, &transfer.source);
    sinew_clip result = sn_keys_from_take(job, &transfer);
    sn_take_free(job, &transfer.target);
    result.name = options.name ? options.name : sinew_clip_name(clip);
    sinew_character draft = with_clip(job, call->character, result);
    sn_progress(job, "animate", 1);
    *animated = sn_character_publish(job, &draft);

    for (int j = 0; report.sources && j < joint_count; j++)
        report.sources[j] = sn_matched_source(&transfer.match, j);
    report.frame_count = (size_t)frames.count;
    report.scale = transfer.placement.scale;
    report.match = transfer.match.method;
    sn_write_sized(call->report, &report, sizeof report);
}

sinew_status sinew_animate(const sinew_context *context, const sinew_character *character,
                           const sinew_character *motion, int clip,
                           const sinew_animate_options *options, sinew_character **animated,
                           sinew_animate_report *report, sinew_error *error) {
    return sn_run(context, error, animate,
                  &(animate_call){character, motion, clip, options, animated, report});
}
