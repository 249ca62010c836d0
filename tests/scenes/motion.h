/* Skeletons in disguise, and measures of retargeted motion, for tests and benchmarks. */
#ifndef SCENES_MOTION_H
#define SCENES_MOTION_H

#include "model/character.h"
#include "model/humanoid.h"
#include <sinew/motion.h>

/* The character lives until the job ends. NULL fails the job. */
const sinew_character *owned_character(sn_job *job, sinew_character *character);
const sinew_character *read_character(sn_job *job, const char *path);
/* The motion's first clip on the character. */
const sinew_character *animated_character(sn_job *job, const sinew_character *character,
                                          const sinew_character *motion,
                                          const sinew_animate_options *options,
                                          sinew_animate_report *report);
/* A character that is only this skeleton, which is destroyed. */
const sinew_character *character_of_skeleton(sn_job *job, sinew_skeleton *skeleton);

/* Each changes how a skeleton is written down, and not how its last clip moves. */
typedef struct disguise {
    uint64_t seed;
    bool scrambles;   /* names, roles and the order of siblings */
    bool rolls;       /* gives each joint random axes */
    bool heaps;       /* gives it a zero pose with every bone along X */
    bool drops_feet;  /* hangs the feet from the scene's root */
    float unit;       /* puts it under an armature node of this scale; 0: none */
    const quat *turn; /* of everything; or NULL */
} disguise;

/* Without meshes. `numbers`, if given, gets each joint's new number. */
const sinew_character *disguised(sn_job *job, const sinew_character *character, disguise how,
                                 int *numbers);

/* A character's last clip, played frame by frame. */
typedef struct playback {
    int frame_count, joint_count;
    float frame_time;
    affine *world;
    int joints[SN_HUMANOID_JOINTS]; /* by their names */
} playback;

playback play(sn_job *job, const sinew_character *character);
/* The motion on the character, whose joints are known by those that they follow, not by name. */
playback play_retargeted(sn_job *job, const sinew_character *character,
                         const sinew_character *motion, const sinew_animate_options *options);

static inline affine played(const playback *clip, int frame, int joint) {
    return clip->world[(size_t)frame * clip->joint_count + joint];
}

/* `joint` is from humanoid.h. */
static inline vec3 played_place(const playback *clip, int frame, int joint) {
    return played(clip, frame, clip->joints[joint]).origin;
}

float played_leg_length(const playback *clip);

/* How far planted feet move along the floor, in leg lengths a step. A joint, the ankle or the ball,
   counts as planted while that of `source` is slow; a step is as bad as the worse of the two. */
typedef struct foot_slide {
    int steps;
    float source, result;
} foot_slide;

foot_slide measure_slide(const playback *source, const playback *result);

#endif
