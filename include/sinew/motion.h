/* Putting one skeleton's clip on another. Part of sinew::rig. */
#ifndef SINEW_MOTION_H
#define SINEW_MOTION_H

#include "clip.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Joints go by their names, or by their VRM names if they belong to a humanoid. */
typedef struct sinew_joint_pair {
    const char *joint;  /* of the character */
    const char *source; /* of the motion; NULL leaves the joint at rest */
} sinew_joint_pair;

/* Reads the pairs of a map file; docs/motion.md defines it. These two are part of sinew::io. */
SINEW_API sinew_status sinew_joint_pairs_read(const sinew_context *context, const char *path,
                                              sinew_joint_pair **pairs, size_t *count,
                                              sinew_error *error);
/* Accepts NULL. */
SINEW_API void sinew_joint_pairs_destroy(sinew_joint_pair *pairs);

typedef struct sinew_animate_options {
    size_t struct_size;
    const char *name; /* of the new clip, which replaces any of that name; NULL: the source's */
    const sinew_joint_pair *pairs; /* these override the pairs that sinew finds */
    size_t pair_count;
    size_t first_frame, frame_count; /* in the source's frames, from 0; a count of 0: to the end */
    float frames_per_second;         /* 0: a key for each frame of the source */
    bool in_place;                   /* takes out the travel, and keeps the sway */
    bool no_foot_lock;               /* every limb points as the source's does; feet may slide */
    uint8_t reserved[2];
} sinew_animate_options;

/* How the joints of two skeletons were paired. Numbers are permanent. */
typedef enum sinew_match {
    SINEW_MATCH_IDENTICAL = 0, /* one and the same skeleton */
    SINEW_MATCH_NAMES = 1,
    SINEW_MATCH_STRUCTURE = 2
} sinew_match;

typedef struct sinew_animate_report {
    size_t struct_size;
    /* Optional, the caller's: for each joint of the character, the motion's joint that it follows
       most, or -1. */
    int *sources;
    size_t frame_count; /* of the new clip */
    size_t plant_count; /* how often a foot was held still */
    float scale;        /* the character's units for each of the motion's */
    sinew_match match;
} sinew_animate_report;

/*
 * The character with one more clip, its last: clip number `clip` of `motion`, retargeted and
 * starting at time 0. `options` and `report` may be NULL. On failure *animated is NULL.
 */
SINEW_API sinew_status sinew_animate(const sinew_context *context, const sinew_character *character,
                                     const sinew_character *motion, int clip,
                                     const sinew_animate_options *options,
                                     sinew_character **animated, sinew_animate_report *report,
                                     sinew_error *error);

#ifdef __cplusplus
}
#endif

#endif
