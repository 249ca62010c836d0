#include "deform/pose/backend.h"
#include "model/bake.h"

static void prepare(sn_job *job, const sinew_character *character,
                    const sinew_poser_options *options, void **state) {
    if (options->deform != SINEW_DEFORM_LBS || options->preserve_volume)
        sn_fail(job, SINEW_ERROR_UNSUPPORTED, "only plain linear blending is available");
    *state = (void *)character;
}

static sinew_character deform(sn_job *job, void *state, sn_posture posture) {
    return sn_character_baked(job, state, posture.pose);
}

static void destroy(void *state) { (void)state; }

const sn_pose_backend sn_blend_backend = {prepare, NULL, deform, destroy};
