/* A character made ready to be shown in one way, in any number of poses. */
#ifndef SN_RENDER_STAGE_H
#define SN_RENDER_STAGE_H

#include "render/bones.h"
#include "render/draw.h"
#include <sinew/pose.h>

typedef struct sn_stage {
    const sinew_character *character;
    const sinew_preview_options *options; /* with `show` decided */
    const sinew_skeleton *skeleton;       /* perhaps without joints */
    int focus;                            /* or -1 */

    sn_model rest;             /* painted */
    sinew_pose_desc pose;      /* for motion, with its clip chosen */
    sinew_poser *poser;        /* NULL if no mesh is posed */
    const sn_bone_look *looks; /* NULL if no bones are drawn */
} sn_stage;

/* The character in one pose. */
typedef struct sn_shot {
    sn_model body;
    const affine *world; /* one a joint */
} sn_shot;

/* Fails if the character lacks what the options ask to see. Borrows both. */
sn_stage sn_stage_build(sn_job *job, const sinew_character *character,
                        const sinew_preview_options *options);

/* `time` is in the pose's clip. */
sn_shot sn_stage_shoot(sn_job *job, const sn_stage *stage, double time);

/* `size` is the length that the picture's height shows. */
sn_scene sn_stage_scene(sn_job *job, const sn_stage *stage, const sn_shot *shot, float size);

#endif
