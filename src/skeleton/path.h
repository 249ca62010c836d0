/* The way between two nodes of a medial tree. A place on it is its distance from the start. */
#ifndef SN_SKELETON_PATH_H
#define SN_SKELETON_PATH_H

#include "skeleton/medial.h"

typedef struct sn_path {
    const sn_medial *medial;
    int count; /* at least 1 */
    int *nodes;
    float *places;
    float length;
} sn_path;

sn_path sn_path_between(sn_job *job, const sn_medial *medial, int from, int to);

static inline const sn_medial_node *sn_path_node(const sn_path *path, int index) {
    return &path->medial->nodes[path->nodes[index]];
}

/* The last node at or before `place`. Places beyond the ends are clamped, here and below. */
int sn_path_index(const sn_path *path, float place);
vec3 sn_path_point(const sn_path *path, float place);
/* The unit direction from `span` before the place to `span` after it. */
vec3 sn_path_direction(const sn_path *path, float place, float span);
/* The place nearest to `point`. */
float sn_path_place(const sn_path *path, vec3 point);

typedef enum sn_measure { SN_RADIUS, SN_GIRTH, SN_WIDTH } sn_measure;

float sn_path_measure(const sn_path *path, sn_measure measure, float place);
/* The median over a stretch. */
float sn_path_typical(const sn_path *path, sn_measure measure, float from, float to);
/* The place of the largest value over a stretch. */
float sn_path_peak(const sn_path *path, sn_measure measure, float from, float to);

/* The share of the whole volume that lies beyond the place, twigs too. */
float sn_path_volume_from(const sn_path *path, float place);

/* How far the stretch strays from its chord: the integral of the squared distance. */
float sn_path_straying(const sn_path *path, float from, float to);

/* Whether skin lies between the place and the nearest point of `other`, at least `gap` away: two
   limbs are then separate there, even if they touch. */
bool sn_path_is_apart(const sn_path *path, float place, const sn_path *other, float gap);

#endif
