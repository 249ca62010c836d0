/* The public calls of <sinew/bind.h>. */
#include "skin/controls.h"
#include "skin/skin.h"
#include "skin/transfer.h"

#include <string.h>

typedef struct bind_call {
    const sinew_character *character, *source;
    const sinew_skeleton *skeleton;
    const sinew_bind_options *options;
    sinew_character **bound;
    uint16_t *regions;
} bind_call;

/* What all three calls start from. */
typedef struct subject {
    sinew_bind_options options;
    const sinew_skeleton *skeleton;
    sn_figure figure;
    sn_surface surface;
} subject;

static subject prepare(sn_job *job, const sinew_character *character,
                       const sinew_skeleton *skeleton, const sinew_bind_options *options) {
    SN_REQUIRE_ARGUMENT(job, character);
    subject work = {.options = sn_bind_options_read(job, options),
                    .skeleton = skeleton ? skeleton : &character->skeleton};
    sn_set_subject(job, character->name);
    if (work.skeleton->joint_count == 0)
        sn_fail(job, SINEW_ERROR_DATA, "has no skeleton to bind to, and none was given");
    work.figure = sn_figure_build(job, character, NULL);
    work.surface = sn_surface_build(job, &work.figure);
    return work;
}

static void publish(sn_job *job, const bind_call *call, const subject *work, sn_weights weights) {
    const sinew_character *character = call->character;
    if (work->skeleton != &character->skeleton && character->skin_count > 0)
        sn_warn(job, "the rig that it had is replaced");
    sinew_character draft = sn_skin_with_weights(job, character, &work->figure, work->skeleton,
                                                 weights, affine_identity(), &work->options);
    *call->bound = sn_character_publish(job, &draft);
}

static const sinew_skeleton *deforming_skeleton(sn_job *job, const bind_call *call,
                                                const subject *work) {
    return work->skeleton == &call->character->skeleton
               ? sn_skeleton_without_controls(job, call->character, &work->figure)
               : work->skeleton;
}

static void bind_to_skeleton(sn_job *job, void *arguments) {
    const bind_call *call = arguments;
    SN_REQUIRE_ARGUMENT(job, call->bound);
    *call->bound = NULL;
    subject work = prepare(job, call->character, call->skeleton, call->options);
    publish(job, call, &work,
            sn_weigh_figure(job, &work.figure, &work.surface, deforming_skeleton(job, call, &work),
                            &work.options));
}

static void bind_from_source(sn_job *job, void *arguments) {
    const bind_call *call = arguments;
    SN_REQUIRE_ARGUMENT(job, call->bound);
    *call->bound = NULL;
    SN_REQUIRE_ARGUMENT(job, call->source);
    if (call->source->skeleton.joint_count == 0)
        sn_fail(job, SINEW_ERROR_DATA, "%s has no rig to take weights from",
                call->source->name ? call->source->name : "the source");
    subject work = prepare(job, call->character, &call->source->skeleton, call->options);
    publish(job, call, &work,
            sn_transfer_weights(job, &work.figure, &work.surface, call->source, &work.options));
}

static void segment(sn_job *job, void *arguments) {
    const bind_call *call = arguments;
    SN_REQUIRE_ARGUMENT(job, call->regions);
    subject work = prepare(job, call->character, call->skeleton, call->options);
    memcpy(call->regions,
           sn_segment_figure(job, &work.figure, &work.surface, deforming_skeleton(job, call, &work),
                             &work.options),
           work.figure.vertex_count * sizeof *call->regions);
}

sinew_status sinew_bind(const sinew_context *context, const sinew_character *character,
                        const sinew_skeleton *skeleton, const sinew_bind_options *options,
                        sinew_character **bound, sinew_error *error) {
    bind_call call = {
        .character = character, .skeleton = skeleton, .options = options, .bound = bound};
    return sn_run(context, error, bind_to_skeleton, &call);
}

sinew_status sinew_bind_from(const sinew_context *context, const sinew_character *character,
                             const sinew_character *source, const sinew_bind_options *options,
                             sinew_character **bound, sinew_error *error) {
    bind_call call = {.character = character, .source = source, .options = options, .bound = bound};
    return sn_run(context, error, bind_from_source, &call);
}

sinew_status sinew_segment(const sinew_context *context, const sinew_character *character,
                           const sinew_skeleton *skeleton, const sinew_bind_options *options,
                           uint16_t *regions, sinew_error *error) {
    bind_call call = {.character = character, .skeleton = skeleton, .options = options};
    call.regions = regions;
    return sn_run(context, error, segment, &call);
}
