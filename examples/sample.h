/*
 * The project's own characters, generated from blended distance fields. They are in metres, stand
 * on y = 0 and face +Z, with their left toward +X. The body is one closed, symmetric surface with
 * normals and vertex colours; the eyes and the like are small closed pieces in a second mesh.
 */
#ifndef SAMPLE_H
#define SAMPLE_H

#include <sinew/character.h>

typedef enum sample_kind {
    SAMPLE_HUMAN,   /* an adult, 1.76 m tall */
    SAMPLE_CARTOON, /* with a big head and short limbs */
    SAMPLE_ANIMAL   /* a fox; its front legs have the names of arms */
} sample_kind;

typedef enum sample_arms { SAMPLE_A_POSE, SAMPLE_T_POSE, SAMPLE_ARMS_DOWN } sample_arms;

/* Zeroed, or NULL: the human in an A-pose, with some 15,000 vertices. */
typedef struct sample_options {
    sample_kind kind;
    sample_arms arms;
    float detail; /* 0.25 to 8, and the vertices grow with its square; under 0.8 thin parts swell */
    bool bare;    /* the body alone, without the second mesh */
} sample_options;

/* Without a skeleton. NULL if memory runs out or an option is out of range. */
sinew_character *sample_character(const sample_options *options);

/* The joints that the body was built around, with VRM names (and tail1 to tail4), tails, and the
   axes of sinew's own rigs. NULL as above. */
sinew_skeleton *sample_skeleton(const sample_options *options);

/* Where that joint of the skeleton is, in model space; NaNs if there is none. Takes microseconds.
 */
sinew_vec3 sample_joint(const sample_options *options, const char *name);

#endif
