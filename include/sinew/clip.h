/*
 * Playing clips. Sampling allocates nothing and keeps no state, so threads may share a clip.
 * Part of sinew::runtime.
 */
#ifndef SINEW_CLIP_H
#define SINEW_CLIP_H

#include "character.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Never NULL for a clip, but perhaps empty. */
SINEW_API const char *sinew_clip_name(const sinew_clip *clip);
/* The time of the last key, in seconds. */
SINEW_API float sinew_clip_duration(const sinew_clip *clip);
/* Seconds between frames; 0 if the clip's file gave no rate. */
SINEW_API float sinew_clip_frame_time(const sinew_clip *clip);
/* The first clip of that name, or NULL. */
SINEW_API const sinew_clip *sinew_character_find_clip(const sinew_character *character,
                                                      const char *name);

/*
 * Fills `pose`, one transform a joint of the skeleton of the clip's character. What the clip does
 * not animate is at rest, as is everything for a NULL clip. Times outside the keys hold the nearest
 * key; to loop, wrap the time by the duration.
 */
SINEW_API void sinew_clip_sample(const sinew_clip *clip, const sinew_skeleton *skeleton, float time,
                                 sinew_transform *pose);

/*
 * The morph weights of every mesh that has targets, in the order of the scene's nodes. Fills at
 * most `capacity` weights and returns how many there are, so a capacity of 0 asks for the count.
 */
SINEW_API size_t sinew_clip_sample_morph_weights(const sinew_clip *clip,
                                                 const sinew_character *character, float time,
                                                 float *weights, size_t capacity);

#ifdef __cplusplus
}
#endif

#endif
