/*
 * A sculpture is the left half of a body, as lumps of clay that melt into one another.
 *
 * It is meshed on an even grid, which would be too coarse for fingers and faces. So each limb is
 * seen through a lens that enlarges its far end: the grid meets a body with huge hands and a huge
 * head, and the vertices are then carried back. "Grid space" is that of the enlarged body.
 */
#ifndef SAMPLE_SCULPTURE_H
#define SAMPLE_SCULPTURE_H

#include "base/vec3.h"
#include "sample.h"

enum { MOST_LIMBS = 4, MOST_LUMPS = 32, MOST_BEADS = 8, MOST_JOINTS = 40 };

/* A cone with round ends; or, where `radii` is set, an ellipsoid around `from`. */
typedef struct sample_lump {
    vec3 from, to, radii;
    float from_radius, to_radius;
    float melt;     /* the width of the fillet toward the limb's earlier lumps */
    uint32_t color; /* 0xRRGGBB */
} sample_lump;

/* Enlarges nothing before `start`, and by `power` from `length` further along the unit `axis`. */
typedef struct sample_lens {
    vec3 start, axis;
    float length, power; /* a power of 0: no lens */
} sample_lens;

typedef struct sample_limb {
    sample_lump lumps[MOST_LUMPS];
    int lump_count;
    float melt; /* toward the earlier limbs, which it must meet outside any lens */
    sample_lens lens;
    box3 bounds; /* in grid space */
} sample_limb;

/* An ellipsoid that is a piece of its own, such as an eye. */
typedef struct sample_bead {
    vec3 centre, radii;
    vec3 curl; /* how far its two ends along X are bent away */
    float yaw; /* degrees about Y */
    uint32_t color;
} sample_bead;

/* One whose name starts with "left" has a twin on the right. */
typedef struct sample_bone {
    char name[32];
    int parent;
    vec3 head, tail;
    vec3 flex; /* the way that its tail moves when it bends */
} sample_bone;

typedef struct sample_sculpture {
    sample_limb limbs[MOST_LIMBS];
    sample_bead beads[MOST_BEADS];
    sample_bone bones[MOST_JOINTS];
    int limb_count, bead_count, bone_count;
    float cell, detail; /* the grid's cells are `cell / detail` wide */
    /* Lumps of the colour `above_hem` have `below_hem` under that height. */
    float hem;
    uint32_t above_hem, below_hem;
} sample_sculpture;

/* Each fills a sculpture that is zeroed but for its detail. */
void sample_sculpt_person(sample_sculpture *body, const sample_options *options);
void sample_sculpt_fox(sample_sculpture *body);

/* Lumps go to the limb that was begun last. */
void sample_begin_limb(sample_sculpture *body, float melt, sample_lens lens);
void sample_add_cone(sample_sculpture *body, vec3 from, vec3 to, float from_radius, float to_radius,
                     float melt, uint32_t color);
void sample_add_egg(sample_sculpture *body, vec3 centre, vec3 radii, float melt, uint32_t color);
/* Moves the bead along Z onto the front of the first limb, and `lift` further. */
void sample_add_bead(sample_sculpture *body, sample_bead bead, float lift);
/* Returns the bone's number. */
int sample_add_bone(sample_sculpture *body, const char *name, int parent, vec3 head, vec3 tail,
                    vec3 flex);

/* What the whole body, both halves, is like at a point of grid space. */
typedef struct sample_probe {
    vec3 position; /* in model space */
    uint32_t color;
} sample_probe;

/* Roughly the distance to the surface in grid space; negative inside. */
float sample_distance(const sample_sculpture *body, vec3 point);
sample_probe sample_probe_at(const sample_sculpture *body, vec3 point);

#endif
